"""Letters that scribes, editors and dialects confuse, which count as only a small difference."""

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, letters_in

_ALIKE = ("aA", "iI", "uU", "fF", "eE", "oO", "MmnRYN", "sSzH", "vb", "tw", "TW", "dq", "DQ")
_TO_FIRST = str.maketrans({letter: group[0] for group in _ALIKE for letter in group})
_BLURRED = letters_in(bytes(range(256))).translate(_TO_FIRST).encode()

# What to look up in a letter's place. Each costs time, so these are only the commonest exchanges.
_EXCHANGES = {
    "a": "A",
    "A": "a",
    "i": "I",
    "I": "i",
    "u": "U",
    "U": "u",
    "e": "E",
    "o": "O",
    "v": "b",
    "b": "v",
    "M": "mn",
    "m": "M",
    "n": "RM",
    "R": "n",
    "s": "Sz",
    "S": "sz",
    "z": "sS",
    "H": "s",
}


def _exchange_table() -> NDArray[np.uint32]:
    """Build `EXCHANGES` from the letters in `_EXCHANGES`."""
    table = np.zeros((CODE_MASK + 1, 2), np.uint32)
    for letter, others in _EXCHANGES.items():
        table[CODE[letter], : len(others)] = [CODE[other] for other in others]
    return table


EXCHANGES = _exchange_table()
"""For each letter's code, the codes of up to two others; 0 where there is none."""


def fold_confusables(cells: bytes) -> bytes:
    """Return one byte for each cell, without its gap, and the same byte for letters that are confused."""
    return cells.translate(_BLURRED)
