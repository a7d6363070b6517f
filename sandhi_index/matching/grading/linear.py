"""The linear model's input: a few hashed features of the nearest letters, cheap enough for millions.

Eight cells are read as one 64-bit number, the cell of the find itself in the lowest byte.
"""

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.grading.readings import WordTrait
from sandhi_index.matching.grading.vocabulary import Hashes
from sandhi_index.matching.kernel.arrays import Indices, Positions

BITS = 20

_BEFORE, _AFTER, _INSIDE, _SPACING = range(4)
# What is read, how many cells of it, whether spaces count, and the trait that it is joined with.
_FEATURES = (
    (_BEFORE, 2, True, WordTrait.HEAD),
    (_BEFORE, 4, True, WordTrait.HEAD),
    (_BEFORE, 2, True, WordTrait.FIRST_WORD),
    (_BEFORE, 3, False, WordTrait.FIRST_WORD),
    (_BEFORE, 4, False, WordTrait.FIRST_WORD),
    (_BEFORE, 6, False, WordTrait.HEAD),
    (_AFTER, 2, True, WordTrait.TAIL),
    (_AFTER, 4, True, WordTrait.TAIL),
    (_AFTER, 2, True, WordTrait.LAST_WORD),
    (_AFTER, 3, False, WordTrait.LAST_WORD),
    (_AFTER, 4, False, WordTrait.LAST_WORD),
    (_AFTER, 6, False, WordTrait.TAIL),
    (_INSIDE, 8, True, WordTrait.FIRST_LENGTH),
    (_SPACING, 8, True, WordTrait.RARITY),
    (_SPACING, 8, True, WordTrait.WHOLE),
)


def _each_byte(value: int, count: int = 8) -> np.uint64:
    """Return a number whose lowest `count` bytes each hold the value."""
    return np.uint64(int.from_bytes(bytes([value]) * count, "little"))


_SOURCES = np.array([source for source, *_ in _FEATURES])
_MASKS = np.array([[_each_byte(255 if spaces else 63, count)] for _, count, spaces, _ in _FEATURES])
_TRAITS = np.array([trait for *_, trait in _FEATURES])
_FACTORS = np.full((len(_FEATURES), 1), 0x9E3779B97F4A7C15, np.uint64).cumprod(axis=0)
_SPREAD = np.uint64(0xD6E8FEB86659FD93)
_LOW, _HIGH, _GAPS = _each_byte(1), _each_byte(128), _each_byte(192)
_INNER_GAPS = np.array([_each_byte(192, max(length - 1, 0)) for length in range(10)])


def linear_features(
    cells: Cells, start: Positions, end: Positions, reading: Indices, traits: Hashes
) -> Indices:
    """Return a row for each feature, with each find's index into a table of 2 ** BITS weights."""
    eights = np.ndarray(len(cells) - 7, "<u8", cells, strides=(1,))
    read = np.empty((4, len(start)), np.uint64)
    read[_BEFORE] = eights[start - 7].byteswap()
    read[_AFTER] = eights[end - 1]
    _hide_other_sentences(read[:2])
    read[_INSIDE] = eights[start + 1] & _INNER_GAPS.take(end - start, mode="clip")
    spaced = (read[_BEFORE] | read[_AFTER]) & _GAPS != 0
    opens = (read[_BEFORE] & 0xC0 != 0) | (read[_BEFORE] < 256)
    closes = (read[_AFTER] & 0xC000 != 0) | (read[_AFTER] < 256)
    read[_SPACING] = spaced.view(np.uint8) + 2 * opens.view(np.uint8) + 4 * closes.view(np.uint8)

    salts = traits[_TRAITS] * _SPREAD
    hashes = read.take(_SOURCES, axis=0)
    hashes &= _MASKS
    hashes += salts if salts.shape[1] == 1 else salts.take(reading, axis=1)
    hashes *= _FACTORS
    hashes >>= 64 - BITS
    return hashes.view(np.int64)


def _hide_other_sentences(sides: NDArray[np.uint64]) -> None:
    """Clear the cells beyond an edge or a daṇḍa, and the daṇḍa itself, so that the two look alike."""
    stops = sides & (sides << 1) & _HIGH
    sides ^= stops | (stops >> 1)
    stops[_BEFORE] <<= 8  # a daṇḍa stands before its cell, so leftwards that cell is still seen
    stops[_AFTER] &= ~np.uint64(255)
    stops |= (sides - _LOW) & ~sides & _HIGH
    stops &= -stops
    sides &= (stops >> 7) - 1
