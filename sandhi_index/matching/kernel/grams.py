"""The substring index of one text: its sampled places, sorted by the letters that stand there.

Only every second place is kept, which halves the size. A string is then looked up twice, once for
each way that it can lie against the sample.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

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
    """Bytes for one sampled place."""
    return 3 if cell_count <= STRIDE << 24 else 4


@dataclass(frozen=True, eq=False)
class GramIndex:
    """The places of `grams[n]` are `entries[firsts[n] : firsts[n + 1]]`, counted in strides."""

    grams: NDArray[np.uint32]
    firsts: NDArray[np.uint32]
    entries: NDArray[np.uint32]
    """A view in which entries of three bytes overlap; `mask` cuts each to its own."""
    mask: int

    def spans(self, bounds: Bounds) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For each range of grams, its first entry and its number of entries."""
        edges = self.firsts[self.grams.searchsorted(bounds)].astype(np.int64)
        return edges[::2], edges[1::2] - edges[::2]

    def count(self, bounds: Bounds) -> int:
        """The number of entries in all these ranges."""
        edges: list[int] = self.firsts.take(self.grams.searchsorted(bounds)).tolist()
        return sum(edges[1::2]) - sum(edges[::2])

    def places(self, bounds: Bounds, shifts: NDArray[np.int64]) -> NDArray[np.int64]:
        """The sampled places in these ranges of grams, each moved by its range's shift."""
        firsts, counts = self.spans(bounds)
        ends = counts.cumsum()
        rows = np.arange(ends[-1]) + (firsts - ends + counts).repeat(counts)
        places = shifts.repeat(counts)
        places += (self.entries[rows] & self.mask) * np.int64(STRIDE)
        return places


def places_in_all(
    indexes: Sequence[GramIndex], bounds: Bounds, shifts: NDArray[np.int64], most: int
) -> NDArray[np.int64] | None:
    """As `GramIndex.places`, with each index's number in the high half; None if they are over `most`."""
    edges = np.array([index.firsts.take(index.grams.searchsorted(bounds)) for index in indexes], np.int64)
    firsts, counts = edges[:, ::2].ravel(), (edges[:, 1::2] - edges[:, ::2]).ravel()
    ends = counts.cumsum()
    if ends[-1] > most:
        return None
    rows = np.arange(ends[-1]) + (firsts - ends + counts).repeat(counts)
    cuts = pairwise([0, *ends[len(shifts) - 1 :: len(shifts)].tolist()])
    entries = [
        index.entries[rows[low:high]] & index.mask for index, (low, high) in zip(indexes, cuts, strict=True)
    ]
    places: NDArray[np.int64] = ((np.arange(len(indexes))[:, None] << 32) + shifts).ravel().repeat(counts)
    places += np.concatenate(entries).astype(np.int64) * STRIDE
    return places


def grams_at(cells: Cells, start: int, count: int, step: int, length: int) -> NDArray[np.uint32]:
    """The grams at `count` places. `cells` must run on for a gram's length past the last."""
    keys = KEY.take(cells[start : start + (count - 1) * step + length])
    grams = np.zeros(count, np.uint32)
    for offset in range(length):
        grams <<= LETTER_BITS
        grams |= keys[offset::step][:count]
    return grams


def build(cells: Cells) -> tuple[NDArray[np.uint32], NDArray[np.uint32], Iterator[bytes]]:
    """The grams, their first entries, and the entries as they are stored, a block at a time."""
    count = (len(cells) - LENGTH) // STRIDE + 1
    pairs = np.empty(count, "<u8")
    halves = pairs.view("<u4").reshape(count, 2)
    for first in range(0, count, _CHUNK):
        block = halves[first : first + _CHUNK]
        block[:, 0] = np.arange(first, first + len(block), dtype=np.uint32)
        block[:, 1] = grams_at(cells, first * STRIDE, len(block), STRIDE, LENGTH)
    pairs.sort()
    firsts = np.concatenate([[0], np.flatnonzero(halves[1:, 1] != halves[:-1, 1]) + 1, [count]])
    stored = pairs.view(np.uint8).reshape(count, 8)[:, : entry_size(len(cells))]
    blocks = (stored[first : first + _CHUNK].tobytes() for first in range(0, count, _CHUNK))
    return halves[firsts[:-1], 1], firsts.astype("<u4"), blocks
