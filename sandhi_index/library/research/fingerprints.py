"""Tell written words apart in numpy, by a 64-bit number each."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import (
    CLASS_NASAL,
    CODE,
    CODE_MASK,
    GAP_SHIFT,
    KEY,
    SIBILANT_VISARGA,
    Cells,
    Gap,
    letters_in,
)
from sandhi_index.library.store import Integers

Fingerprints = NDArray[np.uint64]

_PLACES = 1 << 10
_NASAL_BEFORE = {"N": "kKgGN", "Y": "cCjJY", "R": "wWqQR", "n": "tTdDn", "m": "pPbBmv"}


@cache
def _written() -> Cells:
    """By a cell and the next: the letter that was written, which a fold may have turned into ṃ or ḥ."""
    table = np.repeat(KEY[:, None], 256, axis=1)
    codes = np.arange(256) & CODE_MASK
    for nasal, followers in _NASAL_BEFORE.items():
        table[np.ix_(codes == CLASS_NASAL, np.isin(codes, [CODE[x] for x in followers]))] = CODE[nasal]
    for sibilant in "Szs":
        table[np.ix_(codes == SIBILANT_VISARGA, codes == CODE[sibilant])] = CODE[sibilant]
    return table


@cache
def _salts() -> Fingerprints:
    """A random number for each letter at each place in a word, and 0 for no letter."""
    salts = np.random.default_rng(0).integers(1 << 64, size=(_PLACES, CODE_MASK + 1), dtype=np.uint64)
    salts[:, 0] = 0
    return salts


def as_written(cells: Cells) -> Cells:
    """The codes of the letters as they were written, but for doubled consonants."""
    return _written()[cells, np.append(cells[1:], np.uint8(0))]


def fingerprints(cells: Cells, codes: Cells, firsts: Integers) -> Fingerprints:
    """One number for each word, given where each starts. An avagraha before a word is part of it."""
    places = np.arange(len(codes)) - np.repeat(firsts, np.diff(firsts, append=len(codes)))
    sums: Fingerprints = np.add.reduceat(_salts()[places & (_PLACES - 1), codes], firsts)
    sums += cells[firsts] >> GAP_SHIFT == Gap.AVAGRAHA
    return sums


def spelt(cells: Cells, codes: Cells) -> str:
    """One word in SLP1."""
    return "'" * int(cells[0] >> GAP_SHIFT == Gap.AVAGRAHA) + letters_in(codes.tobytes())
