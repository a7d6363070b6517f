"""Find the most promising places for a text in a library, and align it with them."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap, letters_in
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.normalise import Analysis, analyze
from sandhi_index.analyzers.scripts.schemes import scheme_named
from sandhi_index.errors import QueryError
from sandhi_index.library.search.scopes import Mask, may_be, pieces_in
from sandhi_index.library.search.searched import Searched
from sandhi_index.library.store import Batch, Integers
from sandhi_index.parallels.alignment import Alignment, Core, Window, align, similarity_of, swapped
from sandhi_index.parallels.collation import Collation, collate, widened
from sandhi_index.parallels.votes import Votes, compared, strongest, votes_for
from sandhi_index.query.filters import REF
from sandhi_index.query.limits import MAX_LENGTH
from sandhi_index.query.pasted import without_references
from sandhi_index.query.pasted_terms import Surroundings
from sandhi_index.query.term_reader import shown
from sandhi_index.query.tree import Filter, filters_in

# -- The text whose parallels are sought.


LEAST_LETTERS = 10


class UnusableText(QueryError):
    """A text that is empty, too short, too long or no Sanskrit."""


@dataclass(frozen=True)
class Wording:
    text: str
    scheme: str
    _analyses: dict[int, Analysis] = field(default_factory=dict, compare=False, repr=False)

    def analysis(self, analyser: int = VERSION) -> Analysis:
        """The text is compared with each file in the spelling that the file was indexed in."""
        if analyser not in self._analyses:
            self._analyses[analyser] = analyze(self.text, self.scheme, analyser)
        return self._analyses[analyser]


def read_wording(pasted: str, scheme: str | None = None) -> Wording:
    """A text as pasted, less its numbers and references. Raises `UnusableText` if it can't have parallels."""
    if not pasted.strip():
        raise UnusableText("The text is empty. Give a pāda, a verse or a paragraph.")
    if len(pasted) > MAX_LENGTH:
        raise UnusableText(
            f"The text has {len(pasted):,} characters, and the limit is {MAX_LENGTH:,}. Give a part of it."
        )
    text = re.sub(" {2,}", " ", without_references(pasted)).strip()
    wording = Wording(text, scheme_named(scheme or Surroundings.of(text, None).scheme or "iast"))
    letters = letters_in(wording.analysis().cells)
    if letters.count("_") > len(letters) / 4 or ("\ufffd" in text and len(letters) < LEAST_LETTERS):
        raise UnusableText(
            f"{shown(text)} can't be read as Sanskrit. Type it in IAST or an Indian script, or say "
            "which scheme it is in."
        )
    if len(letters) < LEAST_LETTERS:
        raise UnusableText(
            f"{shown(pasted.strip())} is too short to have parallels. Give {LEAST_LETTERS} letters or more, "
            "or search for it as a word."
        )
    return wording


# -- The letters around a place in a batch, read on through the neighbouring passages of its file.


_AFTER_A_STOP = Gap.STOP << GAP_SHIFT


class Part(NamedTuple):
    """From `at` on, a window holds the cells of piece `number`, starting with its cell `first`."""

    at: int
    number: int
    first: int


@dataclass(frozen=True)
class Vicinity:
    """A window, and the pieces that it was read from."""

    window: Window
    parts: list[Part]
    place: int  # in the window

    def parts_of(self, start: int, end: int) -> list[Part]:
        """The parts that some cells of the window lie in."""
        first, last = (bisect_right(self.parts, at, key=lambda part: part.at) for at in (start, end - 1))
        return self.parts[first - 1 : last]


class BatchReader:
    """Finds the pieces and the letters at the places that votes name."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._bases = np.cumsum([0, *map(len, batch.texts)]).tolist()
        self._own_starts, self._own_ends = batch.spans()
        self._runs = batch.runs()

    def pieces_at(self, votes: Votes) -> Integers:
        """The number of the piece at each place. The votes are in the batch's order."""
        numbers = np.empty(len(votes.places), np.int64)
        edges = votes.texts.searchsorted(np.arange(len(self._bases))).tolist()
        for text, base, low, high in zip(self.batch.texts, self._bases, edges, edges[1:], strict=False):
            # With another type of number, numpy would convert the whole table first.
            found = text.starts.searchsorted(votes.places[low:high].astype(text.starts.dtype), "right")
            numbers[low:high] = base + (found - 1).clip(0, len(text) - 1)
        return numbers

    def lengths(self, numbers: Integers) -> Integers:
        return self._own_ends[numbers] - self._own_starts[numbers]

    def around(self, text: int, number: int, place: int, reach: int) -> Vicinity:
        """Up to `reach` cells on each side. The overlap of a long passage's pieces is read once."""
        letters, base = self.batch.texts[text], self._bases[text]
        ahead = place - letters.starts.item(number - base) - self._own_starts.item(number)
        run = self._runs.item(number)
        while ahead < reach and number > base and self._runs.item(number - 1) == run:
            number -= 1
            ahead += self._own_ends.item(number) - self._own_starts.item(number)
        skipped = max(ahead - reach, 0)
        place = ahead - skipped
        cells, cuts, parts = bytearray(), [], []
        for piece in range(number, self._bases[text + 1]):
            if len(cells) >= place + reach or self._runs.item(piece) != run:
                break
            own, end = self._own_starts.item(piece), self._own_ends.item(piece)
            first, skipped = own + skipped, max(own + skipped - end, 0)
            if first < end:
                at, origin = len(cells), letters.starts.item(piece - base)
                cells += letters.cells.data[origin + first : origin + min(end, first + place + reach - at)]
                parts.append(Part(at, piece, first))
                if at and not first:
                    cuts.append(at)
                    cells[at] |= _AFTER_A_STOP
        return Vicinity(Window(bytes(cells), cuts), parts, place)


# -- A text aligned with a stretch of a library, before any of the library's text has been read.


_LONGEST_WORD = 10
_ROOM_FOR_SANDHI = 0.2
"""The share of a text's letters that undone sandhi can change; much less where few words are shared."""


@dataclass(frozen=True)
class NearMatch:
    wording: Wording
    analyser: int
    around: Vicinity
    alignment: Alignment
    parts: list[Part]  # of the pieces that it lies in
    ids: list[int]  # of the same
    passage_letters: int  # in all of them
    is_partial: bool = False  # whether only the alignment's core is compared

    @cached_property
    def cells(self) -> bytes:
        """The text's cells, with its halves in the order of the parallel's."""
        cells, pivot = self.wording.analysis(self.analyser).cells, self.alignment.pivot
        if self.is_partial:
            return cells[self.alignment.core.first : self.alignment.core.last]
        return swapped(cells, pivot) if pivot else cells

    def core(self) -> "NearMatch":
        """The match of just the part that agrees best. Its halves must not be swapped."""
        found, window = self.alignment, self.around.window.cells
        first, last = _whole_words(self.cells, found.core.first, found.core.last)
        start, end = _whole_words(window, found.core.start, found.core.end)
        start, end = max(start, found.start), min(end, found.end)
        parts = self.around.parts_of(start, end)
        ids = [self.ids[self.parts.index(part)] for part in parts]
        alignment = Alignment(start, end, found.edits, Core(first, last, start, end, found.core.score), 0)
        return replace(self, alignment=alignment, parts=parts, ids=ids, is_partial=True)

    def reaches(self, similarity: float) -> bool:
        """Whether it is that close. Most are plainly not, and need no collation."""
        is_in_reach = self.alignment.edits <= (1 - similarity + _ROOM_FOR_SANDHI * similarity**2) * len(
            self.cells
        )
        return is_in_reach and self.similarity >= similarity

    @cached_property
    def collation(self) -> Collation:
        return collate(self.cells, self.around.window.cells, self.alignment.start, self.alignment.end)

    @cached_property
    def similarity(self) -> float:
        return similarity_of(self.collation.agreement, self.alignment, len(self.cells))

    @property
    def bounds(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The piece's id and the cell at which it starts, and at which it ends."""
        first, last, found = self.parts[0], self.parts[-1], self.alignment
        start, end = first.first + found.start - first.at, last.first + found.end - last.at
        return (self.ids[0], start), (self.ids[-1], end)


def _whole_words(cells: bytes, start: int, end: int) -> tuple[int, int]:
    """But not a long compound, or a line that is written without spaces."""
    first, last = widened(cells, start, end)
    return first if start - first <= _LONGEST_WORD else start, last if last - end <= _LONGEST_WORD else end


def ranked(matches: Iterable[NearMatch]) -> Iterator[NearMatch]:
    """The closest first, then the shortest; none that overlaps an earlier one or has the same passages."""
    taken: dict[int, list[NearMatch]] = {}
    for match in sorted(matches, key=lambda match: (-match.similarity, match.passage_letters, match.ids)):
        start, end = match.bounds
        rivals = (rival for piece in match.ids for rival in taken.get(piece, ()))
        if not any(r.ids == match.ids or (r.bounds[0] < end and start < r.bounds[1]) for r in rivals):
            for piece in match.ids:
                taken.setdefault(piece, []).append(match)
            yield match


# -- From a text to the most promising places in the part of a library that is searched, and their alignment.


_SPARE = 10
"""Places aligned beyond twice those asked for, as the rough order isn't the final one."""
_BY_VOTES = 10
_ROOM_BY_VOTES = 0.07
_MOST_IN_A_PIECE = 3
_LEAST_FROM_A_CLUSTER = 200
_MOST_FROM_A_CLUSTER = 3000
_ENOUGH_ALLOWED = 0.9


def near_matches(searched: Searched, wording: Wording, most: int, least: float) -> Iterator[NearMatch]:
    """The alignments at the most promising places, good or bad.

    `most` is how many are wanted, or 0 for all, and `least` the share of the letters that a place must have.
    """
    cells = wording.analysis().cells
    wanted = min(max(4 * most, _LEAST_FROM_A_CLUSTER), _MOST_FROM_A_CLUSTER) if most else _MOST_FROM_A_CLUSTER
    batch = searched.index.snapshot.resembling(cells, searched.files, wanted)
    reader = BatchReader(batch)
    votes, numbers = _shortlist(searched, reader, cells, most, least)
    # The text may lie on either side of a place, if its halves are swapped, and may have grown.
    reach = len(cells) + len(cells) // 4 + 16
    for text, number, place, anchor in zip(
        votes.texts.tolist(), numbers.tolist(), votes.places.tolist(), votes.anchors.tolist(), strict=True
    ):
        analyser = batch.texts[text].analyser
        around = reader.around(text, number, place, reach)
        if found := align(wording.analysis(analyser).cells, around.window, anchor, around.place):
            parts = around.parts_of(found.start, found.end)
            pieces = np.array([part.number for part in parts])
            ids, letters = batch.ids(pieces).tolist(), int(reader.lengths(pieces).sum())
            yield NearMatch(wording, analyser, around, found, parts, ids, letters)


def _shortlist(
    searched: Searched, reader: BatchReader, cells: bytes, most: int, least: float
) -> tuple[Votes, Integers]:
    """The places to align, and the piece at each."""
    votes = _strongest_in_files(searched, reader, votes_for(cells, reader.batch.texts), len(cells))
    shares, has_a_line = compared(cells, reader.batch.texts, votes)
    near = (shares >= least - _ROOM_BY_VOTES) | has_a_line
    votes, shares, has_a_line = votes.rows(near), shares[near], has_a_line[near]
    numbers = reader.pieces_at(votes)
    fits = _at_references(searched, reader.batch, numbers)
    by_share = np.lexsort((reader.lengths(numbers), -shares))
    by_share = by_share[(fits & ((shares >= least) | has_a_line))[by_share]]
    # Swapped halves, a heavily altered verse, or one line of a long text have many votes but a small share.
    by_votes = (-votes.weights).argsort(kind="stable")
    by_votes = by_votes[fits[by_votes]][:_BY_VOTES]

    # A long text has votes all along its parallel, and one alignment serves for them all.
    spots = (votes.places - votes.anchors) // max(len(cells) // 4, 1)
    rows: dict[tuple[int, int], int] = {}
    in_piece: Counter[int] = Counter()
    for row in by_share.tolist():
        if most and len(rows) >= 2 * most + _SPARE:
            break
        # A passage is given once, so one that often repeats the text must leave room for others.
        in_piece[numbers.item(row)] += 1
        if in_piece[numbers.item(row)] <= _MOST_IN_A_PIECE:
            rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    for row in by_votes.tolist():
        rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    chosen = np.array(list(rows.values()), np.intp)
    return votes.rows(chosen), numbers[chosen]


def _strongest_in_files(searched: Searched, reader: BatchReader, votes: Votes, letters: int) -> Votes:
    """Finding the file of every vote is slow, and needless if few of the strongest are left out."""

    def is_searched(some: Votes) -> Mask:
        files = reader.batch.files()[reader.pieces_at(some)]
        return files >= 0 if searched.files is None else (files >= 0) & searched.files[files]

    best = strongest(votes, letters)
    kept = is_searched(best)
    if kept.sum() >= _ENOUGH_ALLOWED * len(kept):
        return best.rows(kept)
    return strongest(votes.rows(is_searched(votes)), letters)


def _at_references(searched: Searched, batch: Batch, numbers: Integers) -> Mask:
    """Which of some pieces a `ref:` lets through. The other filters have chosen the files already."""
    if all(scope.name != REF for scope in filters_in(searched.tree)):
        return np.ones(len(numbers), np.bool_)

    def mask_of(scope: Filter) -> Mask:
        return np.isin(numbers, pieces_in(searched.index, scope, batch, np.unique(numbers)))

    return may_be(searched.tree, len(numbers), mask_of)
