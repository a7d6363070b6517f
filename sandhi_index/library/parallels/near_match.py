"""A text aligned with a stretch of a library, before any of the library's text has been read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from sandhi_index.library.parallels.windows import Part, Vicinity
from sandhi_index.library.parallels.wording import Wording
from sandhi_index.parallels import closeness
from sandhi_index.parallels.alignment import Alignment, Core, swapped
from sandhi_index.parallels.collation import Collation, collate, widened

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
        return closeness.similarity_of(self.collation.agreement, self.alignment, len(self.cells))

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
