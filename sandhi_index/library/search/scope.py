"""The part of a library that was searched: its files, its size, and what to say about it."""

from __future__ import annotations

from collections.abc import Collection, Iterable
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
    pieces_of_file,
    searched_sections,
    section_mask_getter,
    sections_matching,
)
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS
from sandhi_index.query.filters import FACTS, NONE, REF
from sandhi_index.query.selection import Restriction
from sandhi_index.query.tree import AllOf, AnyOf, Filter, Node, filters_in


@dataclass(frozen=True)
class SearchScope:
    """The part of a library that some results come from."""

    index: OpenIndex
    tree: Node
    kept: Mask | None = None  # the sections left by narrowing

    @cached_property
    def sections(self) -> Mask | None:
        """A mask of the searched sections, or None for all."""
        sections = searched_sections(self.index, self.tree)
        if sections is None or self.kept is None:
            return self.kept if sections is None else sections
        return sections & self.kept

    @cached_property
    def files(self) -> Mask | None:
        """A mask of the files that have a searched section, or None for all."""
        return None if self.sections is None else self.index.sections.files_with(self.sections)

    def narrowed(self, restrictions: Iterable[Restriction]) -> SearchScope:
        """Keep only the sections that meet the restrictions on works. Dates are as in a query."""
        tree, kept = self.tree, self.kept
        for fact, values, _ in restrictions:
            if fact not in FACTS:
                continue
            if FACTS[fact].match == "years" and values:
                scopes = tuple(Filter(fact, value or NONE) for value in values)
                mask = np.logical_or.reduce([sections_matching(self.index, scope) for scope in scopes])
                tree = AllOf((tree, AnyOf(scopes)))  # so that `date_notices` knows of it
            else:
                mask = self.index.lookup.having(fact, values)
            kept = mask if kept is None else kept & mask
        return replace(self, tree=tree, kept=kept)

    @cached_property
    def syllables(self) -> NDArray[np.int64]:
        """The number of syllables searched in each section; 0 for one that was left out."""
        sizes = np.array([section.syllables for section in self.index.sections.all], np.int64)
        if self.sections is not None:
            sizes[~self.sections] = 0
        if self._has_references and not self.size_notices():
            for number in np.flatnonzero(sizes).tolist():
                sizes[number] = self._syllables_in(number)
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

    def _syllables_in(self, number: int) -> int:
        """Count the syllables of those of a section's pieces that the query's filters accept."""
        index, file = self.index, self.index.sections.all[number].file
        pieces = [piece for lot in pieces_of_file(index, file) for piece in lot]
        is_own = index.sections.numbers((file << ORDER_BITS) + np.arange(len(pieces))) == number

        def mask_of(scope: Filter) -> Mask:
            if scope.name == REF:
                return at_reference(pieces, scope.text)
            return np.full(len(pieces), sections_matching(index, scope)[number])

        chosen = compress(pieces, is_own & could_be(self.tree, len(pieces), mask_of))
        texts = [piece.text[slice(*piece.own_text)] if piece.own_text else piece.text for piece in chosen]
        cells = np.frombuffer(b"".join(cells_of_all(texts, index.files[file].scheme)), np.uint8)
        return int(IS_VOWEL[cells].sum())

    def includes(self, section: int) -> bool:
        return self.sections is None or bool(self.sections[section])

    def duplicates(self, sections: Iterable[int]) -> set[int]:
        """Return those of some sections that duplicate one in this scope. Tables leave them out."""
        if not self.index.catalogue.has_duplicates:
            return set()
        return {one for one in sections if any(map(self.includes, self.index.sections.originals(one)))}

    @cached_property
    def counted(self) -> Mask:
        """A mask of the sections that tables count: those searched, without their duplicates."""
        size = len(self.index.sections.all)
        counted = np.ones(size, bool) if self.sections is None else self.sections.copy()
        counted[list(self.duplicates(range(size)))] = False
        return counted

    def in_duplicates(self, found: HitTable, whole_files: bool = False) -> Mask:
        """Return a mask of the hits that tables leave out.

        In a table of `whole_files`, a row keeps its duplicate layer, as it doesn't select the original.
        """
        if not self.index.catalogue.has_duplicates:
            return np.zeros(len(found), bool)
        sections = self.index.sections
        if whole_files:
            return ~sections.files_with(self.counted)[found.files]
        numbers = sections.numbers(found.ids)
        is_duplicate = np.zeros(len(sections.all), bool)
        is_duplicate[list(self.duplicates(np.flatnonzero(np.bincount(numbers)).tolist()))] = True
        return is_duplicate[numbers]

    def duplicate_notices(self, duplicates: Collection[int], hits: int) -> tuple[str, ...]:
        """Return the notice that some duplicate sections, with so many hits, are left out."""
        if not duplicates:
            return ()
        sections = [self.index.sections.all[number] for number in duplicates]
        are_files = all(section.syllables == self.index.files[section.file].syllables for section in sections)
        if len(sections) > 1:
            what = (
                f"{len(sections):,} files{' or layers' * (not are_files)} are marked as duplicates, and are"
            )
        else:
            part = "" if are_files else f"The {sections[0].work.layer} in "
            what = f"{part}{file_name(sections[0].work.source)} is marked as a duplicate, and is"
        if not hits:
            return (f"{what} left out of this table.",)
        return (
            f"{what} left out of this table, with {hits:,} hit{'s' * (hits > 1)}. A search still finds them.",
        )

    def order_notices(self, found: HitTable) -> tuple[str, ...]:
        """Return the caveats on sorting these hits by date."""
        tally = np.bincount(self.index.sections.numbers(found.ids))
        works = {number: self.index.sections.all[number].work for number in np.flatnonzero(tally).tolist()}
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
        if not asked or self.sections is None:
            return []
        from sandhi_index.query.dates import years_of

        mask_of, undated = section_mask_getter(index), index.lookup.having("date", [""])
        but_for_dates = could_be(tree, len(undated), lambda scope: None if scope in asked else mask_of(scope))
        notices = []

        def files(sections: Mask) -> int:
            return int(index.sections.files_with(sections).sum())

        if left_out := files(undated & but_for_dates & ~self.sections):
            notices.append(
                f"{_files(left_out)} no date, and can't be chosen by one. "
                f"To search the undated works, use date:{NONE}."
            )
        if included := files(undated & self.sections):
            notices.append(f"Of those searched, {_files(included)} no date.")
        dated = [
            index.sections.all[number].work for number in np.flatnonzero(self.sections & ~undated).tolist()
        ]
        ranges = [years for scope in asked if (years := years_of(scope.text))]
        spans = [years for work in dated if (years := work.years) and any(map(years.overlaps, ranges))]
        bounded = [
            one.work.has_loose_bound and any(one.work.years and one.work.years.overlaps(r) for r in ranges)
            for one in index.sections.all
        ]
        if unsure := files(np.array(bounded, bool) & but_for_dates & ~self.sections):
            notices.append(f"Of those left out, {_files(unsure)} only a bound for a date, and may fit.")
        if partly := sum(not any(map(years.lies_in, ranges)) for years in spans):
            notices.append(f"Of those searched, {_files(partly)} a range of dates that only partly fits.")
        return notices + [MODEL_DATES] * any(one.work.model_labelled for one in index.sections.all)


def _files(count: int) -> str:
    return "1 file has" if count == 1 else f"{count:,} files have"
