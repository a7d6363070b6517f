"""One commit of an index, with what searches derive from it and share."""

import weakref
from functools import cached_property
from typing import Any

import numpy as np

from sandhi_index.analyzers import folds
from sandhi_index.library.catalogue.lookup import Lookup
from sandhi_index.library.catalogue.names import Names
from sandhi_index.library.catalogue.works import Catalogue, Work, corrected
from sandhi_index.library.search.sections import Sections
from sandhi_index.library.store import ORDER_BITS, IndexedFile, Integers, Snapshot
from sandhi_index.matching.kernel.letters import Letters

_SAMPLE_PIECES = 1500


class OpenIndex:
    """Keeps a snapshot open for as long as a library or any of its results needs it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.groups: dict[str, Any] = {}  # the rows of a table of counts, by what they are of
        weakref.finalize(self, snapshot.close)

    @cached_property
    def files(self) -> tuple[IndexedFile, ...]:
        """Every file's record, with the catalogue's title and author. A plain search needs only a few."""
        return tuple(map(corrected, self.snapshot.files, self.works))

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.snapshot.files, self.snapshot.catalogue)

    def work(self, number: int) -> Work:
        """Return the facts of one whole file, with the catalogue's corrections to its header."""
        return self.catalogue.work(number)

    @cached_property
    def works(self) -> tuple[Work, ...]:
        return tuple(map(self.work, range(len(self.snapshot.files))))

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.snapshot, self.catalogue)

    @cached_property
    def lookup(self) -> Lookup:
        """Finds sections by their facts."""
        sections = self.sections.all
        works = [section.work for section in sections]
        titles = [self.work(section.file).work for section in sections]
        return Lookup(works, Names(works, list(map(self.sections.sigla_of, sections)), titles), titles)

    @cached_property
    def sample_ids(self) -> Integers:
        """The ids of the sample's pieces, evenly spaced through the library."""
        firsts = np.cumsum([0, *(file.pieces for file in self.snapshot.files)])
        count = min(int(firsts[-1]), _SAMPLE_PIECES)
        places = np.arange(count) * firsts[-1] // max(count, 1)
        files = np.searchsorted(firsts, places, side="right") - 1
        ids: Integers = files << ORDER_BITS | places - firsts[files]
        return ids

    @cached_property
    def sample(self) -> tuple[Letters, float]:
        """The letters of an evenly spaced sample of pieces, and the factor that scales it to the library."""
        cells = self.snapshot.cells(self.sample_ids.tolist())
        # One version for all is near enough, as the sample gives only estimates.
        oldest = min((file.analyser for file in self.snapshot.files), default=folds.VERSION)
        pieces = sum(file.pieces for file in self.snapshot.files)
        return Letters.of(cells, analyser=oldest), pieces / max(len(cells), 1)
