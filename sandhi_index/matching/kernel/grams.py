"""The substring index of one text: its sampled places, sorted by the letters that stand there.

Only every second place is kept, which halves the size. A string is then looked up twice, once for
each way that it can lie against the sample.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT, KEY, Cells

VERSION = 1
STRIDE = 2
LENGTH = 5
"""Letters in a gram."""
LETTER_BITS = GAP_SHIFT

_CHUNK = 1 << 18

Bounds = NDArray[np.uint32]
"""Ranges of grams, as a flat array of each range's first gram and the one after its last."""


def entry_size(cell_count: int) -> int:
    """Return the bytes that one sampled position takes in the index of a text of this size."""
    return 3 if cell_count <= STRIDE << 24 else 4


class GramIndex:
    """A text's substring index: the positions of `grams[n]` are `entries[firsts[n] : firsts[n + 1]]`.

    Positions are counted in strides. Each is stored in `size` bytes, and one more byte follows the last.
    """

    def __init__(
        self, grams: NDArray[np.uint32], firsts: NDArray[np.uint32], stored: memoryview, size: int
    ) -> None:
        self.grams = grams
        self.firsts = firsts
        self.stored, self.size = stored, size
        self.entries: NDArray[np.uint32] = np.ndarray((len(stored) - 1) // size, "<u4", stored, 0, (size,))
        """A view in which entries of three bytes overlap; `mask` cuts each to its own."""
        self.mask = (1 << 8 * size) - 1

    def spans(self, bounds: Bounds) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return, for each range of grams, its first entry and its number of entries."""
        edges = self.firsts[self.grams.searchsorted(bounds)].astype(np.int64)
        return edges[::2], edges[1::2] - edges[::2]

    def places(self, bounds: Bounds, shifts: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return the sampled positions in these ranges of grams, each moved by its range's shift."""
        firsts, counts = self.spans(bounds)
        ends = counts.cumsum()
        rows = np.arange(ends[-1]) + (firsts - ends + counts).repeat(counts)
        places = shifts.repeat(counts)
        places += (self.entries[rows] & self.mask) * np.int64(STRIDE)
        return places


def places_in_all(
    indexes: Sequence[GramIndex], bounds: Bounds, shifts: NDArray[np.int64], most: int
) -> NDArray[np.int64] | None:
    """Return the `places` of several indexes, each with its index's number in the high 32 bits.

    Return None if they are more than `most`. One call for all saves a typical word a twentieth of its time.
    """
    edges = np.array([index.firsts.take(index.grams.searchsorted(bounds)) for index in indexes], np.int64)
    firsts, ends = edges.reshape(-1, 2).T
    counts, size = ends - firsts, indexes[0].size
    if (total := int(counts.sum())) > most or any(index.size != size for index in indexes):
        return None
    # Most ranges are empty, and the others are copied as they lie.
    filled = counts.nonzero()[0]
    numbers, ranges = np.divmod(filled, len(shifts))
    runs = zip(
        numbers.tolist(), (firsts[filled] * size).tolist(), (ends[filled] * size).tolist(), strict=True
    )
    stored = b"".join([*(indexes[number].stored[first:end] for number, first, end in runs), b"\0"])
    places: NDArray[np.int64] = np.ndarray(total, "<u4", stored, 0, (size,)).astype(np.int64)
    places &= indexes[0].mask
    places *= STRIDE
    places += ((numbers << 32) + shifts[ranges]).repeat(counts[filled])
    return places


def grams_at(cells: Cells, start: int, count: int, step: int, length: int) -> NDArray[np.uint32]:
    """Return the grams at `count` positions. `cells` must run on for a gram's length past the last."""
    keys = KEY.take(cells[start : start + (count - 1) * step + length])
    # numpy is several times faster on adjacent items, so each way of lying against the step is copied once.
    lanes = [keys[first::step].copy() for first in range(step)] if step > 1 else [keys]
    grams = np.zeros(count, np.uint32)
    for offset in range(length):
        grams <<= LETTER_BITS
        grams |= lanes[offset % step][offset // step :][:count]
    return grams


def build(cells: Cells) -> tuple[NDArray[np.uint32], NDArray[np.uint32], Iterator[bytes]]:
    """Index the cells. Return the distinct grams, each one's first entry, and the entries in blocks."""
    count = (len(cells) - LENGTH) // STRIDE + 1
    pairs = np.empty(count, "<u8")
    halves = pairs.view("<u4").reshape(count, 2)
    for first in range(0, count, _CHUNK):
        block = halves[first : first + _CHUNK]
        block[:, 0] = np.arange(first, first + len(block), dtype=np.uint32)
        block[:, 1] = grams_at(cells, first * STRIDE, len(block), STRIDE, LENGTH)
    pairs.sort()
    firsts = np.concatenate([[0], np.flatnonzero(halves[1:, 1] != halves[:-1, 1]) + 1, [count]])
    columns = pairs.view(np.uint8).reshape(count, 8).T[: entry_size(len(cells))]
    blocks = (np.stack(list(columns[:, at : at + _CHUNK]), 1).tobytes() for at in range(0, count, _CHUNK))
    return halves[firsts[:-1], 1], firsts.astype("<u4"), blocks


def minimal_prefixes(strings: Iterable[str]) -> list[str]:
    """Return the strings in order, without those that have another of them as a prefix."""
    kept: list[str] = []
    for string in sorted(strings):
        if not kept or not string.startswith(kept[-1]):
            kept.append(string)
    return kept
