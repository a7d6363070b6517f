"""Packs spelled letters into cells, and applies the spelling folds to them."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.alphabet import (
    CLASS_NASAL,
    CODE,
    CODE_MASK,
    EDGE,
    FOREIGN,
    GAP_SHIFT,
    LETTERS,
    SIBILANT_VISARGA,
    VOWELS,
    Cells,
    Gap,
)
from sandhi_index.analyzers.folds import FOLDS
from sandhi_index.analyzers.spelling import array, byte_table, flags

_GAPS = s.GAPS.encode()
_IS_GAP = byte_table({s.GAPS: 1})
_IS_LETTER = byte_table({s.GAPS: 0}, default=1)
_CODES = byte_table({**CODE, s.EDGE: EDGE}, default=FOREIGN)
_GAP_BITS = byte_table(
    {s.SPACE: Gap.SPACE << GAP_SHIFT, s.AVAGRAHA: Gap.AVAGRAHA << GAP_SHIFT, s.STOP: Gap.STOP << GAP_SHIFT}
)
_DROPPED = CODE_MASK
_FOLDED = {"": _DROPPED, "M": CLASS_NASAL, "H": SIBILANT_VISARGA}

# Every fold acts on a letter that is followed by one of its own family, and looks no further than this.
_FAMILIES = ("kKgGN", "cCjJY", "wWqQR", "tTdDn", "pPbBmv", "y", "l", "S", "z", "s")
_BEHIND, _AHEAD = 1, 3
_FAMILY = {letters: number for number, letters in enumerate(_FAMILIES, start=1)}
_AS_FIRST = byte_table(_FAMILY, default=0xFE)
_AS_SECOND = byte_table(_FAMILY, default=0xFF)

# How a fold sees a cell: all vowels alike, and a letter after a daṇḍa set apart by the high bit.
_SEEN_AS = "".join("a" if letter in VOWELS else letter for letter in LETTERS)
_SEEN = f"a{_SEEN_AS}".ljust(1 << GAP_SHIFT, "a").encode() * 3
_SEEN += bytes(letter | 0x80 for letter in _SEEN[: 1 << GAP_SHIFT])


@lru_cache(maxsize=1 << 15)
def _folded(window: bytes) -> int:
    """The code that the folds give the letter at `_BEHIND`, or 0 if they leave it."""
    seen = window.decode("latin-1")
    behind = "" if window[_BEHIND] & 0x80 else "".join(chr(sign & 0x7F) for sign in window[:_BEHIND])
    # A letter after a daṇḍa is in no pattern of the folds, so they stop there by themselves.
    letters, place = behind + chr(window[_BEHIND] & 0x7F) + seen[_BEHIND + 1 :], len(behind)
    for spelling, folded in FOLDS:
        starts = [found.start() for found in spelling.finditer(letters)]
        if place in starts:
            return _FOLDED[folded]
        if starts:
            place -= 0 if folded else sum(start < place for start in starts)
            letters = spelling.sub(folded, letters)
    return 0


def _gaps(letters: bytes, count: int) -> Cells:
    """The gap bits of each letter."""
    places = flags(letters, _IS_GAP).nonzero()[0]
    gaps = np.zeros(count, dtype=np.uint8)
    np.maximum.at(gaps, places - np.arange(len(places)), array(letters.translate(_GAP_BITS))[places])
    return gaps


def _fold(codes: Cells, gaps: Cells) -> None:
    seen = (codes | gaps).tobytes().translate(_SEEN)
    firsts = array(seen.translate(_AS_FIRST_ANYWHERE))
    places = (firsts[:-1] == array(seen.translate(_AS_SECOND))[1:]).nonzero()[0].tolist()
    for place in places:
        if code := _folded(seen[place - _BEHIND : place + _AHEAD + 1]):
            codes[place] = code
            if code == _DROPPED and gaps[place] > gaps[place + 1]:
                gaps[place + 1] = gaps[place]


_AS_FIRST_ANYWHERE = _AS_FIRST[:128] * 2


def _cells(letters: bytes) -> tuple[Cells, Cells]:
    codes = array(letters.translate(_CODES, _GAPS)).copy()
    gaps = _gaps(letters, len(codes))
    _fold(codes, gaps)
    return codes, gaps


_IS_DROPPED = bytes(range(_DROPPED, 256, 1 << GAP_SHIFT))
_EDGES = bytes(EDGE if cell & CODE_MASK == EDGE else cell for cell in range(256))
_OPENING = [bytes([cell if cell >> GAP_SHIFT == Gap.AVAGRAHA else cell & CODE_MASK]) for cell in range(256)]


def _split(codes: Cells, gaps: Cells) -> list[bytes]:
    passages = (codes | gaps).tobytes().translate(_EDGES, _IS_DROPPED).split(bytes([EDGE]))[1:-1]
    return [cells and _OPENING[cells[0]] + cells[1:] for cells in passages]


def pack(letters: str) -> list[bytes]:
    """The cells of each passage. The letters start and end with an edge."""
    return _split(*_cells(letters.encode()))


def pack_with_sources(letters: str) -> tuple[list[bytes], NDArray[np.intp]]:
    """The same, and the index in `letters` of every cell, the edges included."""
    spelled = letters.encode()
    codes, gaps = _cells(spelled)
    return _split(codes, gaps), flags(spelled, _IS_LETTER).nonzero()[0][codes != _DROPPED]
