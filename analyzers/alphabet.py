"""The letters of a passage as the index keeps them: one byte, a *cell*, for each letter.

The low six bits of a cell are the letter's code, and the high two say what stood before it.
Spaces are thus evidence that never blocks a match. These values are part of the index format.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.uint8]

VOWELS = "aAiIuUfFxXeEoO"
CONSONANTS = "kKgGNcCjJYwWqQRtTdDnpPbBmyrlvSzsh"
LETTERS = VOWELS + CONSONANTS + "MH"
"""The alphabet in SLP1, in the order of the codes."""

EDGE = 0
"""The cell that stands between two passages."""
CODE = {letter: code for code, letter in enumerate(LETTERS, start=1)}
CLASS_NASAL = len(LETTERS) + 1
"""Matches as M, but was written as a nasal: it tells *tān dṛṣṭvā* from *tāṃ dṛṣṭvā*."""
SIBILANT_VISARGA = CLASS_NASAL + 1
"""Matches as H, but was written as a sibilant."""
FOREIGN = SIBILANT_VISARGA + 1
"""A letter that is no Sanskrit. It matches nothing."""

GAP_SHIFT = 6
CODE_MASK = (1 << GAP_SHIFT) - 1


class Gap(IntEnum):
    """What stood before a letter. Of several things, the highest counts."""

    NONE = 0
    SPACE = 1  # also a hyphen, a dot, a digit or other punctuation
    AVAGRAHA = 2
    STOP = 3  # a daṇḍa


def _match_keys() -> Cells:
    """Return the table from each cell to the code of the letter that it matches as."""
    keys: Cells = np.arange(256, dtype=np.uint8)
    keys &= CODE_MASK
    keys[keys == CLASS_NASAL] = CODE["M"]
    keys[keys == SIBILANT_VISARGA] = CODE["H"]
    return keys


KEY = _match_keys()
"""For each cell, the code of the letter that it matches as."""
IS_VOWEL = np.isin(KEY, [CODE[vowel] for vowel in VOWELS])
"""For each cell, whether it is a vowel, and so a syllable."""

_SPELLING = bytes(f"#{LETTERS}".ljust(256, "_").encode()[key] for key in KEY)


def letters_in(cells: bytes) -> str:
    """Return the folded SLP1 letter of each cell; `#` is an edge and `_` a foreign letter."""
    return cells.translate(_SPELLING).decode("ascii")
