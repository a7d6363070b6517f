"""The cells around each find, in a row of 64: 24 before it, its first 8, its last 8, and 24 after it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE_MASK, EDGE, GAP_SHIFT, Cells, Gap
from sandhi_index.matching.kernel.arrays import Indices, Positions, bit_count

Bits = NDArray[np.integer[Any]]
"""Unsigned 64-bit numbers, with a bit for each cell of a window."""

REACH = 24
"""How many cells a grade may look at on each side of a find."""
INSIDE = 8
START, END, WIDTH = REACH, REACH + 2 * INSIDE, 2 * (REACH + INSIDE)
UNSEEN = CODE_MASK
"""Stands for each cell beyond an edge or a daṇḍa. Where a find is shorter than 8 cells, the rest are 0."""
BEFORE = np.uint64((1 << START) - 1)

_UP_TO_START = np.uint64((2 << START) - 1)
_HALF = WIDTH // 2
_STOP = Gap.STOP << GAP_SHIFT
_NO_SPACE = 255 - (Gap.SPACE << GAP_SHIFT)
_COLUMN = np.arange(WIDTH)
_ROW = np.arange(REACH + 1)[:, None]
_FROM = np.where(_COLUMN == _ROW, _NO_SPACE, 255 * (_COLUMN > _ROW)).astype(np.uint8)
_UNTIL = (255 * (_COLUMN < END + _ROW)).astype(np.uint8)
_OWN = np.where(
    (_COLUMN == END - _ROW) & (_COLUMN >= _HALF),
    _NO_SPACE,
    255 * ((np.minimum(START + _ROW, _HALF) > _COLUMN) | (np.maximum(END - _ROW, _HALF) <= _COLUMN)),
).astype(np.uint8)
_OUTSIDE = (UNSEEN * ((_COLUMN < START) | (_COLUMN >= END))).astype(np.uint8)


def windows(cells: Cells, start: Positions, end: Positions) -> Cells:
    """Return each find's window. A daṇḍa beside the find looks like an edge, and one inside like a space."""
    halves = np.ndarray(len(cells) - _HALF + 1, f"V{_HALF}", cells, strides=(1,))
    places = np.empty((len(start), 2), np.int64)
    places[:, 0], places[:, 1] = start - REACH, end - INSIDE
    rows: Cells = halves[places].view(np.uint8)

    is_stop = rows >= _STOP
    edges, stops = pack_bits(rows == EDGE), pack_bits(is_stop)
    first = highest_bit((edges & BEFORE) << 1 | (stops & _UP_TO_START) | 1)
    after = lowest_bit((edges | stops) >> END | 1 << REACH)
    rows -= is_stop.view(np.uint8) * np.uint8(_STOP - (Gap.SPACE << GAP_SHIFT))
    seen = _FROM.take(first, axis=0)
    seen &= _UNTIL.take(after, axis=0)
    rows &= seen
    rows &= _OWN.take(end - start, axis=0, mode="clip")
    rows |= (seen == 0).view(np.uint8) * _OUTSIDE
    return rows


def pack_bits(flags: NDArray[np.bool_]) -> Bits:
    """Pack rows of 64 flags into numbers, the first flag in the lowest bit."""
    return np.packbits(flags.ravel(), bitorder="little").view("<u8")


def lowest_bit(numbers: Bits) -> NDArray[np.uint8]:
    """Return the index of each number's lowest set bit."""
    places: NDArray[np.uint8] = bit_count((numbers - 1) & ~numbers)
    return places


def highest_bit(numbers: Bits) -> Indices:
    """Return the index of each number's highest set bit, for numbers from 1 to 2 ** 53."""
    return (numbers.view(np.int64).astype(np.float64).view(np.int64) >> 52) - 1023
