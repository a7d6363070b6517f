"""From a text to the stretches of a library that align with it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.parallels.windows import BatchReader, Part, Vicinity
from sandhi_index.library.parallels.wording import Wording
from sandhi_index.library.store import Integers, Snapshot
from sandhi_index.parallels import closeness
from sandhi_index.parallels.alignment import Alignment, Core, align, swapped
from sandhi_index.parallels.collation import Collation, collate, widened
from sandhi_index.parallels.shortlist import compared, strongest
from sandhi_index.parallels.votes import Votes, votes_for

Mask = NDArray[np.bool_]

_SPARE = 10
"""Places aligned beyond those asked for, as the rough order isn't the final one."""
_BY_VOTES = 10
_LONGEST_WORD = 10
_MOST_FROM_A_CLUSTER = 3000
_LEAST_FROM_A_CLUSTER = 200
_ROOM_FOR_SANDHI = 0.1
_ROOM_FOR_ORDER = 0.07
_LEAST_SHARE = 0.6
_ENOUGH_ALLOWED = 0.9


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
        is_in_reach = self.alignment.edits <= (1 - similarity + _ROOM_FOR_SANDHI) * len(self.cells)
        return is_in_reach and self.similarity >= similarity

    @cached_property
    def collation(self) -> Collation:
        return collate(self.cells, self.around.window.cells, self.alignment.start, self.alignment.end)

    @cached_property
    def similarity(self) -> float:
        return closeness.similarity_of(self.collation.agreement, self.alignment, len(self.cells))

    @property
    def bounds(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The piece's id and the cell at which it starts, and at which it ends."""
        first, last, found = self.parts[0], self.parts[-1], self.alignment
        return (self.ids[0], first.first + found.start - first.at), (
            self.ids[-1],
            last.first + found.end - last.at,
        )


def _whole_words(cells: bytes, start: int, end: int) -> tuple[int, int]:
    """But not a long compound, or a line that is written without spaces."""
    first, last = widened(cells, start, end)
    return first if start - first <= _LONGEST_WORD else start, last if last - end <= _LONGEST_WORD else end


def closest(snapshot: Snapshot, wording: Wording, files: Mask | None, most: int) -> list[NearMatch]:
    """At least the `most` closest that are worth showing, or all for 0; the closest first, one a passage."""
    least = closeness.least_possible(len(wording.analysis().cells))
    worthy = (
        match
        for match in near_matches(snapshot, wording, files, most, max(least, _LEAST_SHARE))
        if match.alignment.core.score >= closeness.SHARED_LINE or match.reaches(least)
    )
    return list(ranked(worthy))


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


def near_matches(
    snapshot: Snapshot, wording: Wording, files: Mask | None, most: int, least: float
) -> Iterator[NearMatch]:
    """The alignments at the most promising places, good or bad.

    `most` is how many are wanted, or 0 for all, and `least` the share of the letters that a place must have.
    """
    cells = wording.analysis().cells
    wanted = min(max(4 * most, _LEAST_FROM_A_CLUSTER), _MOST_FROM_A_CLUSTER) if most else _MOST_FROM_A_CLUSTER
    batch = snapshot.resembling(cells, files, wanted)
    reader = BatchReader(batch)
    # A dead piece has the file -1, and so meets the last entry.
    allowed = np.append(np.ones(len(snapshot.files), np.bool_) if files is None else files, False)
    votes, numbers = _strongest_allowed(votes_for(cells, batch.texts), reader, allowed, len(cells))
    shares, has_a_line = compared(cells, batch.texts, votes)
    order = np.lexsort((reader.lengths(numbers), -shares))
    rows = order[((shares >= least) | has_a_line)[order]].tolist()
    # Swapped halves, a heavily altered verse, or one line of a long text have many votes but a small share.
    by_votes = (-votes.weights).argsort(kind="stable")[:_BY_VOTES]
    by_votes = by_votes[(shares[by_votes] >= least - _ROOM_FOR_ORDER) | has_a_line[by_votes]]
    rows = list(dict.fromkeys(rows[: 2 * most + _SPARE if most else None] + by_votes.tolist()))
    reach, step = len(cells) + len(cells) // 4 + 16, max(len(cells) // 4, 1)
    tried = set()
    for row in rows:
        text, place, anchor = votes.texts.item(row), votes.places.item(row), votes.anchors.item(row)
        # A long text has votes all along its parallel, and one alignment serves for them all.
        if (spot := (text, (place - anchor) // step)) in tried:
            continue
        tried.add(spot)
        analyser = batch.texts[text].analyser
        around = reader.around(text, numbers.item(row), place, reach)
        if found := align(wording.analysis(analyser).cells, around.window, anchor, around.place):
            parts = around.parts_of(found.start, found.end)
            pieces = np.array([part.number for part in parts])
            ids, letters = batch.ids(pieces).tolist(), int(reader.lengths(pieces).sum())
            yield NearMatch(wording, analyser, around, found, parts, ids, letters)


def _strongest_allowed(
    votes: Votes, reader: BatchReader, allowed: Mask, letters: int
) -> tuple[Votes, Integers]:
    """With the piece at each place. Finding the pieces of all the votes is slow, and mostly needless."""
    files = reader.batch.files()
    best = strongest(votes, letters)
    is_allowed = allowed[files[reader.pieces_at(best)]]
    if is_allowed.sum() >= _ENOUGH_ALLOWED * len(is_allowed):
        best = best.rows(is_allowed)
    else:
        best = strongest(votes.rows(allowed[files[reader.pieces_at(votes)]]), letters)
    return best, reader.pieces_at(best)
