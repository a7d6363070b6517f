"""Sections: the unit that has a title, an author and a date, and that filters, counts and duplicates go by.

A section is one layer of a file: its root text, or a commentary. Most files are one section. The readers
find each passage's layer. The catalogue gives the layers their facts, and their passages where the readers
fail.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.library.catalogue.works import Catalogue, Work
from sandhi_index.library.store import ORDER_BITS, ORDER_MASK, Integers, Snapshot, decode_layers
from sandhi_index.query.filters import COMMENTARY, TEXT

Mask = NDArray[np.bool_]

_PIECES_AT_ONCE = 1 << 16


class Section(NamedTuple):
    """One layer of one file."""

    file: int
    name: str  # text, commentary or commentary:NAME
    work: Work  # its facts, whose `layer` is text or commentary
    syllables: int
    root: str = ""  # for a commentary, the title of the text that it explains, if the catalogue has that
    is_undivided: bool = False  # it is a whole file, whose layers, if it has several, were not told apart


class _FileSections(NamedTuple):
    sections: list[Section]
    of_pieces: NDArray[np.uint8] | None  # each piece's index in `sections`; None if there is only one


class Sections:
    """The sections of one commit. They are numbered straight through its files."""

    def __init__(self, snapshot: Snapshot, catalogue: Catalogue) -> None:
        self._snapshot = snapshot
        self._catalogue = catalogue
        self._by_file: dict[int, _FileSections] = {}
        self._originals: dict[int, frozenset[int]] = {}

    def at(self, piece: int) -> Section:
        """Return the section of the piece with this id, without looking at any other file."""
        sections, of_pieces = self._of_file(piece >> ORDER_BITS)
        return sections[0 if of_pieces is None else of_pieces[piece & ORDER_MASK]]

    @cached_property
    def all(self) -> tuple[Section, ...]:
        return tuple(one for file in range(len(self._snapshot.files)) for one in self._of_file(file).sections)

    @cached_property
    def files(self) -> Integers:
        """The number of each section's file."""
        return np.array([section.file for section in self.all], np.int64)

    def numbers(self, pieces: Integers) -> Integers:
        """Return the number of the section of each of the pieces with these ids."""
        if len(self.all) == len(self._snapshot.files):
            return pieces >> ORDER_BITS
        firsts, offsets, table = self._table
        numbers = np.empty(len(pieces), np.int64)
        for start in range(0, len(pieces), _PIECES_AT_ONCE):  # millions at once would take several copies
            some = pieces[start : start + _PIECES_AT_ONCE]
            offset = offsets[files := some >> ORDER_BITS]
            layers = table[offset + (some & ORDER_MASK) * (offset > 0)]
            numbers[start : start + len(some)] = firsts[files] + layers
        return numbers

    def files_with(self, sections: Mask) -> Mask:
        """Return a mask of the files that have any of these sections."""
        files = np.zeros(len(self._snapshot.files), bool)
        files[self.files[sections]] = True
        return files

    def sigla_of(self, section: Section) -> tuple[str, ...]:
        """Return those of a file's sigla that are this section's. The root text's stands first in a file."""
        sigla, (first, *later) = (
            self._snapshot.files[section.file].sigla,
            self._of_file(section.file).sections,
        )
        if later and first.name == TEXT:
            sigla = sigla[:1] if section is first else sigla[1:]
        of_file = self._catalogue.work(section.file).sigla if section is first else ""
        return (*sigla, *filter(None, map(str.strip, of_file.split(";"))))

    def with_commentaries(self, sections: Mask) -> Mask:
        """Add to a mask of sections the commentaries on the root texts among them."""
        if not self._commentaries:
            return sections
        chosen = (self.all[number].work for number in np.flatnonzero(sections).tolist())
        titles = {work.work for work in chosen if work.layer == TEXT}
        wider = sections.copy()
        wider[[number for number, root in self._commentaries.items() if root in titles]] = True
        return wider

    @cached_property
    def _commentaries(self) -> dict[int, str]:
        """The title of each commentary's root text."""
        return {number: section.root for number, section in enumerate(self.all) if section.root}

    def originals(self, number: int) -> frozenset[int]:
        """Return the sections that this one duplicates, those which they duplicate, and so on."""
        if number not in self._originals:
            found: set[int] = set()
            waiting = [number]
            while waiting:
                more = set(self._duplicated_by(self.all[waiting.pop()])) - found
                found |= more
                waiting += more
            # Of sections that are marked as one another's duplicates, the first is the original.
            if number in found:
                found = {other for other in found if other < number}
            self._originals[number] = frozenset(found)
        return self._originals[number]

    def _duplicated_by(self, section: Section) -> list[int]:
        """Return the sections of the file in `duplicate_of` that hold this layer. That file may lack it."""
        file = self._catalogue.number_of(section.work.duplicate_of) if section.work.duplicate_of else None
        if file is None:
            return []
        first = int(self.files.searchsorted(file))
        theirs = list(enumerate(self._of_file(file).sections, first))
        return (
            [number for number, other in theirs if other.name == section.name]
            or [number for number, other in theirs if other.work.layer == section.work.layer]
            or [number for number, other in theirs if other.is_undivided]
        )

    @cached_property
    def _table(self) -> tuple[Integers, Integers, NDArray[np.uint8]]:
        """Each file's first section, and where its `of_pieces` start in one table; 0 if it has none."""
        maps = [self._of_file(file).of_pieces for file in range(len(self._snapshot.files))]
        sizes = np.array([0 if one is None else len(one) for one in maps], np.int64)
        table = np.concatenate([np.zeros(1, np.uint8), *(one for one in maps if one is not None)])
        return (
            self.files.searchsorted(np.arange(len(maps))),
            (sizes.cumsum() - sizes + 1) * (sizes > 0),
            table,
        )

    def _of_file(self, number: int) -> _FileSections:
        if number not in self._by_file:
            self._by_file[number] = self._divide(number)
        return self._by_file[number]

    def _divide(self, number: int) -> _FileSections:
        """Return a file's sections, from what its reader found and what the catalogue says."""
        file, whole = self._snapshot.files[number], self._catalogue.work(number)
        rows = self._catalogue.layer_rows(number)

        def section(name: str, syllables: int) -> Section:
            kind, _, commentator = name.partition(":")
            work = rows.get(name) or rows.get(kind) or whole
            author = commentator if commentator and name not in rows else work.author
            work = replace(
                work, layer=kind, author=author, duplicate_of=work.duplicate_of or whole.duplicate_of
            )
            root = rows[TEXT].work if kind == COMMENTARY and TEXT in rows else ""
            return Section(number, name, work, syllables, root)

        if only := next((name for name, row in rows.items() if row.passages.casefold() == "all"), None):
            return _FileSections([section(only, file.syllables)], None)
        names, syllables, of_pieces = decode_layers(file)
        if listed := {name: row.passages for name, row in rows.items() if row.passages}:
            names, syllables, of_pieces = self._by_references(number, names, of_pieces, listed)
        if len(names) > 1 or listed:
            sections = [section(name, size) for name, size in zip(names, syllables, strict=True)]
            return _FileSections(sections, of_pieces if len(names) > 1 else None)
        kind = COMMENTARY if rows.keys() - {TEXT} else names[0].partition(":")[0]
        work = replace(whole if rows.keys() != {TEXT} else section(TEXT, 0).work, layer=kind)
        return _FileSections([Section(number, kind, work, file.syllables, is_undivided=True)], None)

    def _by_references(
        self, number: int, names: list[str], of_pieces: NDArray[np.uint8], listed: dict[str, str]
    ) -> tuple[list[str], list[int], NDArray[np.uint8]]:
        """Return a file's layers as `decode_layers` does, after giving some the passages that are `listed`.

        A listed layer has no other passages. Those that it loses go to the text, or else to the commentary.
        """
        from sandhi_index.query.references import typed_reference

        ids = range(number << ORDER_BITS, (number << ORDER_BITS) + len(of_pieces))
        places = {
            name: [place for typed in text.split(";") if (place := typed_reference(typed.strip()))]
            for name, text in listed.items()
        }
        rest = COMMENTARY if TEXT in listed else TEXT
        sizes: dict[str, int] = {}
        layers = []
        for piece, cells, found in zip(
            self._snapshot.pieces(ids), self._snapshot.cells(ids), of_pieces.tolist(), strict=True
        ):
            name = next(
                (name for name, own in places.items() if any(place.includes(piece.ref) for place in own)),
                rest if names[found] in listed else names[found],
            )
            own_cells = np.frombuffer(cells, np.uint8)[slice(*piece.own_cells or (None,))]
            sizes[name] = sizes.get(name, 0) + int(IS_VOWEL[own_cells].sum())
            layers.append(name)
        names = sorted(sizes, key=lambda name: name != TEXT)
        return names, [sizes[name] for name in names], np.array(list(map(names.index, layers)), np.uint8)
