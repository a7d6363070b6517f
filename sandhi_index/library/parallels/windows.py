"""The letters around a place in a batch, read on through the neighbouring passages of its file."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.library.store import Batch, Integers
from sandhi_index.parallels.alignment import Window
from sandhi_index.parallels.votes import Votes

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
