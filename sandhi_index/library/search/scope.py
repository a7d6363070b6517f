"""The part of a library that was searched: its files, its size, and what to say about it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.library.catalogue.works import MODEL_DATES, file_name
from sandhi_index.library.search.filtering import (
    MOST_PIECES_READ,
    Mask,
    at_reference,
    could_be,
    file_mask_getter,
    files_matching,
    pieces_of_file,
    searched_files,
)
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import Piece
from sandhi_index.query.filters import FACTS, NONE, REF
from sandhi_index.query.selection import Restriction
from sandhi_index.query.tree import AllOf, AnyOf, Filter, Node, filters_in


@dataclass(frozen=True)
class SearchScope:
    """The part of a library that some results come from."""

    index: OpenIndex
    tree: Node
    kept: Mask | None = None  # the files left by narrowing

    @cached_property
    def files(self) -> Mask | None:
        """A mask of the searched files, or None for all."""
        files = searched_files(self.index, self.tree)
        if files is None or self.kept is None:
            return self.kept if files is None else files
        return files & self.kept

    def narrowed(self, restrictions: Iterable[Restriction]) -> SearchScope:
        """Keep only the files that meet the restrictions on works. Dates are as in a query."""
        tree, kept = self.tree, self.kept
        for fact, values, _ in restrictions:
            if fact not in FACTS:
                continue
            if FACTS[fact].match == "years" and values:
                scopes = tuple(Filter(fact, value or NONE) for value in values)
                files = np.logical_or.reduce([files_matching(self.index, scope) for scope in scopes])
                tree = AllOf((tree, AnyOf(scopes)))  # so that `date_notices` knows of it
            else:
                files = self.index.lookup.having(fact, values)
            kept = files if kept is None else kept & files
        return replace(self, tree=tree, kept=kept)

    @cached_property
    def syllables(self) -> NDArray[np.int64]:
        """The number of syllables searched in each file; 0 for a file that was left out."""
        sizes = np.array([file.syllables for file in self.index.files], np.int64)
        if self.files is not None:
            sizes[~self.files] = 0
        if self._has_references and not self.size_notices():
            masks = {scope: files_matching(self.index, scope) for scope in filters_in(self.tree)}
            for number in np.flatnonzero(sizes).tolist():
                lots = pieces_of_file(self.index, number)
                sizes[number] = sum(self._syllables_in(number, pieces, masks) for pieces in lots)
        return sizes

    @property
    def _has_references(self) -> bool:
        return any(scope.name == REF for scope in filters_in(self.tree))

    def misreading_notices(self) -> list[str]:
        """Return a notice, for a search with no hits, if any file searched had a warning when it was read."""
        files = self.index.snapshot.files
        warned = [
            file
            for number, file in enumerate(files)
            if any(note.startswith(WARNING) for note in file.notes)
            and (self.files is None or self.files[number])
        ]
        if not warned:
            return []
        name, others = PurePath(warned[0].source).name, len(warned) - 1
        which = f"{name} and {others:,} more of the files searched" if others else name
        return [f"{which} may have been misread. `sandhi-index info {name}` says how."]

    def size_notices(self) -> list[str]:
        """Return a warning if `ref:` spans too many passages for their syllables to be counted."""
        if not self._has_references or self.files is None:
            return []
        if sum(file.pieces for file in compress(self.index.files, self.files)) <= MOST_PIECES_READ:
            return []
        return [
            "With ref: in so many works, the syllables and rates are of whole files. "
            "For those of the chosen passages, add work:NAME."
        ]

    def _syllables_in(self, number: int, pieces: list[Piece], masks: Mapping[Filter, Mask]) -> int:
        """Count the syllables of those of a file's pieces that the query's filters accept."""

        def mask_of(scope: Filter) -> Mask:
            if scope.name == REF:
                return at_reference(pieces, scope.text)
            return np.full(len(pieces), masks[scope][number])

        chosen = [pieces[n] for n in np.flatnonzero(could_be(self.tree, len(pieces), mask_of)).tolist()]
        texts = [piece.text[slice(*piece.own_text)] if piece.own_text else piece.text for piece in chosen]
        cells = np.frombuffer(b"".join(cells_of_all(texts, self.index.files[number].scheme)), np.uint8)
        return int(IS_VOWEL[cells].sum())

    def duplicates(self, files: Iterable[int]) -> set[int]:
        """Return those of some files that duplicate a file in this scope. Tables leave them out."""
        catalogue = self.index.catalogue
        if not catalogue.has_duplicates:
            return set()
        return {number for number in files if any(map(self.includes, catalogue.originals(number)))}

    def includes(self, number: int) -> bool:
        return self.files is None or bool(self.files[number])

    def in_duplicates(self, found: HitTable) -> Mask:
        """Return a mask of the hits that tables leave out."""
        if not self.index.catalogue.has_duplicates:
            return np.zeros(len(found), bool)
        tally = np.bincount(found.files)
        is_duplicate = np.zeros(len(tally), bool)
        is_duplicate[list(self.duplicates(np.flatnonzero(tally).tolist()))] = True
        return is_duplicate[found.files]

    def duplicate_notices(self, duplicates: Collection[int], hits: int) -> tuple[str, ...]:
        """Return the notice that some duplicates, with so many hits, are left out."""
        if not duplicates:
            return ()
        if len(duplicates) == 1:
            what = f"{file_name(self.index.work(min(duplicates)).source)} is marked as a duplicate, and is"
        else:
            what = f"{len(duplicates):,} files are marked as duplicates, and are"
        if not hits:
            return (f"{what} left out of this table.",)
        return (
            f"{what} left out of this table, with {hits:,} hit{'s' * (hits > 1)}. A search still finds them.",
        )

    def order_notices(self, found: HitTable) -> tuple[str, ...]:
        """Return the caveats on sorting these hits by date."""
        tally = np.bincount(found.files)
        works = {number: self.index.work(number) for number in np.flatnonzero(tally).tolist()}
        notices = [MODEL_DATES] * any(work.model_labelled for work in works.values())
        if undated := int(tally[[number for number, work in works.items() if not work.years]].sum()):
            notices.append(f"Works with no date come last, with {undated:,} of the hits.")
        return tuple(notices)

    def date_notices(self) -> list[str]:
        """Return the caveats on a date filter: which files it left out, and how sure the dates are."""
        index, tree = self.index, self.tree
        asked = {
            scope for scope in filters_in(tree) if scope.name == "date" and scope.text.casefold() != NONE
        }
        if not asked or self.files is None:
            return []
        from sandhi_index.query.dates import years_of

        mask_of, undated = file_mask_getter(index), index.lookup.having("date", [""])
        but_for_dates = could_be(tree, len(undated), lambda scope: None if scope in asked else mask_of(scope))
        notices = []
        if left_out := int((undated & but_for_dates & ~self.files).sum()):
            notices.append(
                f"{_files(left_out)} no date, and can't be chosen by one. "
                f"To search the undated works, use date:{NONE}."
            )
        if included := int((undated & self.files).sum()):
            notices.append(f"Of those searched, {_files(included)} no date.")
        dated = [index.works[number] for number in np.flatnonzero(self.files & ~undated).tolist()]
        ranges = [years for scope in asked if (years := years_of(scope.text))]
        spans = [years for work in dated if (years := work.years) and any(map(years.overlaps, ranges))]
        if partly := sum(not any(map(years.lies_in, ranges)) for years in spans):
            notices.append(f"Of those searched, {_files(partly)} a range of dates that only partly fits.")
        return notices + [MODEL_DATES] * any(work.model_labelled for work in index.works)


def _files(count: int) -> str:
    return "1 file has" if count == 1 else f"{count:,} files have"
