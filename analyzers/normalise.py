"""Text to cells, and cells back to places in the text as written."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.analyzers.cells import pack, pack_with_sources
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.spelling import Spelled, signs_of, spell

# Characters in one pass: enough to hide numpy's fixed costs, and few enough to stay in the cache.
_BATCH = 1 << 16


@dataclass(frozen=True, eq=False)
class Analysis:
    """A passage and its cells."""

    text: str
    cells: bytes
    _spelled: Spelled = field(repr=False)
    _sources: NDArray[np.intp] = field(repr=False)
    """The index among the spelled letters of the edge before the passage, and then of each cell."""

    def span(self, start: int, end: int) -> tuple[int, int]:
        """The code points of the text in which the cells from `start` up to `end` are written."""
        if not 0 <= start <= end <= len(self.cells):
            raise IndexError(f"cells {start} to {end} are not among the passage's {len(self.cells)}")
        spelled = self._spelled
        origin = int(spelled.places[self._sources[0]]) + 1
        if start == len(self.cells):
            return len(self.text), len(self.text)
        first, last = self._first_letter(start, alone=end - start == 1), self._last_letter(end - 1)
        left = spelled.start_of(first) - origin
        if end - start == 1:
            last = int(self._sources[end])
        return left, left if start == end else spelled.end_of(last) - origin

    def _leading_up_to(self, cell: int) -> tuple[int, str]:
        """What was spelled between a cell and the one before: gaps, and halves that a fold dropped."""
        after = int(self._sources[cell]) + 1
        return after, self._spelled.letters[after : self._sources[cell + 1]]

    def _first_letter(self, cell: int, *, alone: bool) -> int:
        after, between = self._leading_up_to(cell)
        if self.cells[cell] >> GAP_SHIFT == Gap.AVAGRAHA:
            return after + between.index(s.AVAGRAHA)
        halves = between.lstrip(s.GAPS) if alone else between.rpartition(s.SPACE)[2].lstrip(s.GAPS)
        return after + len(between) - len(halves)

    def _last_letter(self, cell: int) -> int:
        after, between = self._leading_up_to(cell)
        halves = between.lstrip(s.GAPS)
        if s.SPACE not in halves:
            return after + len(between)
        return after + len(between) - len(halves) + len(halves.partition(s.SPACE)[0].rstrip(s.GAPS)) - 1


def _batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    ends = list(accumulate(map(len, texts), initial=0))
    start = 0
    while start < len(texts):
        end = bisect_left(ends, ends[start] + _BATCH, lo=start + 1)
        yield texts[start:end]
        start = end


def cells_of_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[bytes]:
    """The cells of each text. Much faster than one text at a time."""
    cells: list[bytes] = []
    for batch in _batches(texts):
        cells += pack(spell(signs_of(batch, scheme, version)), version)
    return cells


def cells_of(text: str, scheme: str = "iast", version: int = VERSION) -> bytes:
    """A text's folded letters, one byte each, with the gaps before them."""
    return cells_of_all((text,), scheme, version)[0]


def analyze_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[Analysis]:
    """The cells of each text, with the way back to the text as written."""
    analyses = []
    for batch in _batches(texts):
        spelled = Spelled.of(batch, scheme, version)
        passages, sources = pack_with_sources(spelled.letters, version)
        edge = 0
        for text, cells in zip(batch, passages, strict=True):
            analyses.append(Analysis(text, cells, spelled, sources[edge : edge + len(cells) + 1]))
            edge += len(cells) + 1
    return analyses


def analyze(text: str, scheme: str = "iast", version: int = VERSION) -> Analysis:
    """A text's cells, with the way back to the text as written."""
    return analyze_all((text,), scheme, version)[0]
