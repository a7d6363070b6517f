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
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.errors import QueryError
from sandhi_index.library.search.filtering import Mask, could_be, pieces_matching
from sandhi_index.library.search.scope import SearchScope
from sandhi_index.library.store import Batch, Integers
from sandhi_index.parallels.alignment import Alignment, Core, Window, align, similarity_of, swap_halves
from sandhi_index.parallels.collation import Collation, collate, widen_to_words
from sandhi_index.parallels.votes import Votes, rough_similarities, top_candidates, votes_for
from sandhi_index.query.filters import REF
from sandhi_index.query.limits import MAX_LENGTH
from sandhi_index.query.pasted import without_references
from sandhi_index.query.pasted_terms import WordContext
from sandhi_index.query.term_reader import quote_input
from sandhi_index.query.tree import Filter, filters_in

_MIN_LETTERS = 10


class UnusableText(QueryError):
    """A text that is empty, too short, too long or no Sanskrit."""


@dataclass(frozen=True)
class QueryText:
    """The text whose parallels are sought, with its scheme."""

    text: str
    scheme: str
    _analyses: dict[int, Analysis] = field(default_factory=dict, compare=False, repr=False)

    def analysis(self, analyser: int = VERSION) -> Analysis:
        """Return the text's analysis by one version of the analyser, to suit the file it is compared with."""
        if analyser not in self._analyses:
            self._analyses[analyser] = analyze(self.text, self.scheme, analyser)
        return self._analyses[analyser]


def read_query_text(pasted: str, scheme: str | None = None) -> QueryText:
    """Return a pasted text without its numbers and references, and with its scheme.

    Raise `UnusableText` if it can't have parallels.
    """
    if not pasted.strip():
        raise UnusableText("The text is empty. Give a pāda, a verse or a paragraph.")
    if len(pasted) > MAX_LENGTH:
        raise UnusableText(
            f"The text has {len(pasted):,} characters, and the limit is {MAX_LENGTH:,}. Give a part of it."
        )
    text = re.sub(" {2,}", " ", without_references(pasted)).strip()
    query_text = QueryText(text, resolve_scheme(scheme or WordContext.of(text, None).scheme or "iast"))
    letters = letters_in(query_text.analysis().cells)
    if letters.count("_") > len(letters) / 4 or ("\ufffd" in text and len(letters) < _MIN_LETTERS):
        raise UnusableText(
            f"{quote_input(text)} can't be read as Sanskrit. Type it in IAST or an Indian script, or say "
            "which scheme it is in."
        )
    if len(letters) < _MIN_LETTERS:
        raise UnusableText(
            f"{quote_input(pasted.strip())} is too short to have parallels. "
            f"Give {_MIN_LETTERS} letters or more, "
            "or search for it as a word."
        )
    return query_text


# Reading the letters around a candidate place


_AFTER_A_STOP = Gap.STOP << GAP_SHIFT


class WindowPart(NamedTuple):
    """From `at` on, a window holds the cells of piece `number`, starting with its cell `first`."""

    at: int
    number: int
    first: int


@dataclass(frozen=True)
class CandidateWindow:
    """The window around a candidate place, and the pieces that it was read from."""

    window: Window
    parts: list[WindowPart]
    place: int  # in the window

    def parts_of(self, start: int, end: int) -> list[WindowPart]:
        """Return the parts that the window's cells from `start` to `end` lie in."""
        first, last = (bisect_right(self.parts, at, key=lambda part: part.at) for at in (start, end - 1))
        return self.parts[first - 1 : last]


class _WindowReader:
    """Finds the pieces and the letters at the places that votes name."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._bases = np.cumsum([0, *map(len, batch.texts)]).tolist()
        self._own_starts, self._own_ends = batch.spans()
        self._runs = batch.runs()

    def pieces_at(self, votes: Votes) -> Integers:
        """Return the number of the piece at each place. The votes must be in the batch's order."""
        numbers = np.empty(len(votes.places), np.int64)
        edges = votes.texts.searchsorted(np.arange(len(self._bases))).tolist()
        for text, base, low, high in zip(self.batch.texts, self._bases, edges, edges[1:], strict=False):
            # With another type of number, numpy would convert the whole table first.
            found = text.starts.searchsorted(votes.places[low:high].astype(text.starts.dtype), "right")
            numbers[low:high] = base + (found - 1).clip(0, len(text) - 1)
        return numbers

    def lengths(self, numbers: Integers) -> Integers:
        """Return how many cells each of these pieces has, without its overlap with others."""
        return self._own_ends[numbers] - self._own_starts[numbers]

    def around(self, text: int, number: int, place: int, reach: int) -> CandidateWindow:
        """Read up to `reach` cells on each side of a place, through the neighbouring passages of its file.

        The overlap of a long passage's pieces is read once.
        """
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
                parts.append(WindowPart(at, piece, first))
                if at and not first:
                    cuts.append(at)
                    cells[at] |= _AFTER_A_STOP
        return CandidateWindow(Window(bytes(cells), cuts), parts, place)


# Near matches and their ranking


_LONGEST_WORD = 10
_ROOM_FOR_SANDHI = 0.2
"""The share of a text's letters that undone sandhi can change; much less where few words are shared."""


@dataclass(frozen=True)
class NearMatch:
    """A text aligned with a window of the library's cells, before any stored text has been read."""

    query_text: QueryText
    analyser: int
    around: CandidateWindow
    alignment: Alignment
    parts: list[WindowPart]  # of the pieces that it lies in
    ids: list[int]  # of the same
    passage_letters: int  # in all of them
    is_partial: bool = False  # whether only the alignment's core is compared

    @cached_property
    def cells(self) -> bytes:
        """The text's cells, with its halves in the order of the parallel's."""
        cells, pivot = self.query_text.analysis(self.analyser).cells, self.alignment.pivot
        if self.is_partial:
            return cells[self.alignment.core.first : self.alignment.core.last]
        return swap_halves(cells, pivot) if pivot else cells

    def core(self) -> "NearMatch":
        """Return the match of just the part that agrees best. Its halves must not be swapped."""
        found, window = self.alignment, self.around.window.cells
        first, last = _whole_words(self.cells, found.core.first, found.core.last)
        start, end = _whole_words(window, found.core.start, found.core.end)
        start, end = max(start, found.start), min(end, found.end)
        parts = self.around.parts_of(start, end)
        ids = [self.ids[self.parts.index(part)] for part in parts]
        alignment = Alignment(start, end, found.edits, Core(first, last, start, end, found.core.score), 0)
        return replace(self, alignment=alignment, parts=parts, ids=ids, is_partial=True)

    def reaches(self, similarity: float) -> bool:
        """Whether the match has at least this similarity. Too many edits rule it out without a collation."""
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
        """The start and the end of the match, each as a piece's id and a cell in that piece."""
        first, last, found = self.parts[0], self.parts[-1], self.alignment
        start, end = first.first + found.start - first.at, last.first + found.end - last.at
        return (self.ids[0], start), (self.ids[-1], end)


def _whole_words(cells: bytes, start: int, end: int) -> tuple[int, int]:
    """Return a span widened to whole words, but not through a long compound or a line without spaces."""
    first, last = widen_to_words(cells, start, end)
    return first if start - first <= _LONGEST_WORD else start, last if last - end <= _LONGEST_WORD else end


def rank_matches(matches: Iterable[NearMatch]) -> Iterator[NearMatch]:
    """Yield the matches, the closest first and then the shortest.

    One that overlaps an earlier match, or lies in just the same passages, is left out.
    """
    taken: dict[int, list[NearMatch]] = {}
    for match in sorted(matches, key=lambda match: (-match.similarity, match.passage_letters, match.ids)):
        start, end = match.bounds
        rivals = (rival for piece in match.ids for rival in taken.get(piece, ()))
        if not any(r.ids == match.ids or (r.bounds[0] < end and start < r.bounds[1]) for r in rivals):
            for piece in match.ids:
                taken.setdefault(piece, []).append(match)
            yield match


# Finding near matches


_EXTRA_PLACES = 10
"""Places aligned beyond twice those asked for, as the rough order isn't the final one."""
_KEPT_BY_VOTES = 10
_SHARE_MARGIN = 0.07
_MAX_PER_PIECE = 3
_MIN_CLUSTER_CANDIDATES = 200
_MAX_CLUSTER_CANDIDATES = 3000
_MIN_SHARE_KEPT = 0.9


def near_matches(
    searched: SearchScope, query_text: QueryText, most: int, least: float
) -> Iterator[NearMatch]:
    """Yield the text's alignments at the most promising places, whether close or not.

    `most` is how many are wanted, or 0 for all, and `least` the share of the letters that a place must
    have.
    """
    cells = query_text.analysis().cells
    wanted = (
        min(max(4 * most, _MIN_CLUSTER_CANDIDATES), _MAX_CLUSTER_CANDIDATES)
        if most
        else _MAX_CLUSTER_CANDIDATES
    )
    batch = searched.index.snapshot.similar_pieces(cells, searched.files, wanted)
    reader = _WindowReader(batch)
    votes, numbers = _shortlist(searched, reader, cells, most, least)
    # The text may lie on either side of a place, if its halves are swapped, and may have grown.
    reach = len(cells) + len(cells) // 4 + 16
    for text, number, place, anchor in zip(
        votes.texts.tolist(), numbers.tolist(), votes.places.tolist(), votes.anchors.tolist(), strict=True
    ):
        analyser = batch.texts[text].analyser
        around = reader.around(text, number, place, reach)
        if found := align(query_text.analysis(analyser).cells, around.window, anchor, around.place):
            parts = around.parts_of(found.start, found.end)
            pieces = np.array([part.number for part in parts])
            ids, letters = batch.ids(pieces).tolist(), int(reader.lengths(pieces).sum())
            yield NearMatch(query_text, analyser, around, found, parts, ids, letters)


def _shortlist(
    searched: SearchScope, reader: _WindowReader, cells: bytes, most: int, least: float
) -> tuple[Votes, Integers]:
    """Return the places that are worth aligning, and the number of the piece at each."""
    votes = _top_candidates_in_files(searched, reader, votes_for(cells, reader.batch.texts), len(cells))
    shares, has_a_line = rough_similarities(cells, reader.batch.texts, votes)
    near = (shares >= least - _SHARE_MARGIN) | has_a_line
    votes, shares, has_a_line = votes.rows(near), shares[near], has_a_line[near]
    numbers = reader.pieces_at(votes)
    fits = _ref_filter_mask(searched, reader.batch, numbers)
    by_share = np.lexsort((reader.lengths(numbers), -shares))
    by_share = by_share[(fits & ((shares >= least) | has_a_line))[by_share]]
    # Swapped halves, a heavily altered verse, or one line of a long text have many votes but a small share.
    by_votes = (-votes.weights).argsort(kind="stable")
    by_votes = by_votes[fits[by_votes]][:_KEPT_BY_VOTES]

    # A long text has votes all along its parallel, and one alignment serves for them all.
    spots = (votes.places - votes.anchors) // max(len(cells) // 4, 1)
    rows: dict[tuple[int, int], int] = {}
    in_piece: Counter[int] = Counter()
    for row in by_share.tolist():
        if most and len(rows) >= 2 * most + _EXTRA_PLACES:
            break
        # A passage is given once, so one that often repeats the text must leave room for others.
        in_piece[numbers.item(row)] += 1
        if in_piece[numbers.item(row)] <= _MAX_PER_PIECE:
            rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    for row in by_votes.tolist():
        rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    chosen = np.array(list(rows.values()), np.intp)
    return votes.rows(chosen), numbers[chosen]


def _top_candidates_in_files(
    searched: SearchScope, reader: _WindowReader, votes: Votes, letters: int
) -> Votes:
    """Return the places with the most votes among the files that are searched.

    Finding the file of every vote is slow, so that is done only if the filters drop many of the strongest.
    """

    def is_searched(some: Votes) -> Mask:
        pieces = reader.pieces_at(some)
        kept: Mask = reader.batch.files()[pieces] >= 0
        if searched.sections is not None:
            kept[kept] = searched.sections[searched.index.sections.numbers(reader.batch.ids(pieces[kept]))]
        return kept

    best = top_candidates(votes, letters)
    kept = is_searched(best)
    if kept.sum() >= _MIN_SHARE_KEPT * len(kept):
        return best.rows(kept)
    return top_candidates(votes.rows(is_searched(votes)), letters)


def _ref_filter_mask(searched: SearchScope, batch: Batch, numbers: Integers) -> Mask:
    """Return a mask of the pieces that pass any `ref:` filter. The other filters act on whole files."""
    if all(scope.name != REF for scope in filters_in(searched.tree)):
        return np.ones(len(numbers), np.bool_)

    def mask_of(scope: Filter) -> Mask:
        return np.isin(numbers, pieces_matching(searched.index, scope, batch, np.unique(numbers)))

    return could_be(searched.tree, len(numbers), mask_of)
