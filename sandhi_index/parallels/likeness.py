"""Letters that scribes, editors and dialects put for one another, so that one for the other counts little."""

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
    table = np.zeros((CODE_MASK + 1, 2), np.uint32)
    for letter, others in _EXCHANGES.items():
        table[CODE[letter], : len(others)] = [CODE[other] for other in others]
    return table


EXCHANGES = _exchange_table()
"""For each letter's code, the codes of up to two others; 0 where there is none."""


def blurred(cells: bytes) -> bytes:
    """One byte for each cell, and the same byte for letters that are alike."""
    return cells.translate(_BLURRED)
