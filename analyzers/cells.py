"""Packs spelled letters into cells, and applies the spelling folds to them."""

import numpy as np
from numpy.typing import NDArray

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
from sandhi_index.analyzers.folds import VERSION, folds_in
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.spelling import array, byte_table, flags

_GAPS = s.GAPS.encode()
_IS_GAP = byte_table({s.GAPS: 1})
_CODES = byte_table({**CODE, s.EDGE: EDGE}, default=FOREIGN)
_GAP_BITS = array(
    byte_table({s.SPACE: Gap.SPACE, s.AVAGRAHA: Gap.AVAGRAHA, s.STOP: Gap.STOP}, default=Gap.NONE)
) << np.uint8(GAP_SHIFT)

_DROPPED = CODE_MASK
_DROPPED_CELLS = bytes(range(_DROPPED, 256, 1 << GAP_SHIFT))
_FOLDED = {"": _DROPPED, "M": CLASS_NASAL, "H": SIBILANT_VISARGA}

# A fold acts only on a letter that is followed by one of its own family, and depends only on the letter
# before it and the three after it. So the folds are run once for each such window, not over the text.
_FAMILIES = ("kKgGN", "cCjJY", "wWqQR", "tTdDnM", "pPbBmv", "y", "l", "S", "z", "s")
_FAMILY = byte_table({chr(CODE[letter]): n for n, letters in enumerate(_FAMILIES, 1) for letter in letters})
_WINDOW = 5

# The windows met so far, as a hash table. An entry is a window and its code in one number, so that threads
# can share the table, and a collision only costs a second look at the folds.
_SLOT_BITS = 16
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_KNOWN = {version: np.zeros(1 << _SLOT_BITS, dtype=np.uint64) for version in range(1, VERSION + 1)}

# How a fold sees a cell: all that is no consonant alike, and after a daṇḍa with the high bit set.
_LETTER_OF = ("a" * (1 + len(VOWELS)) + LETTERS[len(VOWELS) :]).ljust(1 << GAP_SHIFT, "a")
_SEEN = (_LETTER_OF * Gap.STOP + s.attached(_LETTER_OF)).encode("latin-1")

# A passage opens with no gap but an avagraha.
_OPENING = array(bytes(c if c >> GAP_SHIFT == Gap.AVAGRAHA else c & CODE_MASK for c in range(256)))


def _folded(window: int, version: int) -> int:
    """The code that the folds give the second letter of a window, or 0 if they leave it."""
    before, letter, *after = window.to_bytes(_WINDOW, "little")
    # No pattern of the folds knows a letter with the high bit, so they stop at a daṇḍa by themselves.
    letters = ("a" if letter & 0x80 else chr(before & 0x7F)) + chr(letter & 0x7F) + "".join(map(chr, after))
    place, code = 1, 0
    for spelling, folded in folds_in(version):
        starts = [found.start() for found in spelling.finditer(letters)]
        if place in starts:
            code = _FOLDED[folded]
            if code == _DROPPED:
                break
        if starts:
            place -= 0 if folded else sum(start < place for start in starts)
            letters = spelling.sub(folded, letters)
    return code


def _folded_all(windows: NDArray[np.uint64], version: int) -> Cells:
    slots = (windows * _SCATTER >> 64 - _SLOT_BITS).view(np.int64)
    known = _KNOWN[version].take(slots)
    unknown = (known >> 8 != windows).nonzero()[0]
    if len(unknown):
        new = windows[unknown].tolist()
        entries = {window: window << 8 | _folded(window, version) for window in set(new)}
        _KNOWN[version][slots[unknown]] = known[unknown] = [entries[window] for window in new]
    return known.astype(np.uint8)


def _gaps(letters: bytes, count: int) -> Cells:
    """The gap bits of each letter."""
    places = flags(letters, _IS_GAP).nonzero()[0]
    gaps = np.zeros(count, dtype=np.uint8)
    np.maximum.at(gaps, places - np.arange(len(places)), _GAP_BITS.take(array(letters).take(places)))
    return gaps


def _fold(codes: Cells, gaps: Cells, version: int) -> None:
    family = array(codes.tobytes().translate(_FAMILY))
    places = ((family[:-1] == family[1:]) & family[1:].astype(np.bool_)).nonzero()[0]
    padded = (codes | gaps).tobytes() + bytes(8)
    eights = np.ndarray((len(codes),), dtype="<u8", buffer=padded, strides=(1,))[places - 1]
    windows = np.frombuffer(eights.tobytes().translate(_SEEN), dtype="<u8") & (1 << 8 * _WINDOW) - 1
    folded = _folded_all(windows, version)
    codes[places] = np.where(folded, folded, codes[places])
    # Two letters in a row may be dropped, so the gaps are handed on in order.
    dropped = places[folded == _DROPPED]
    while len(dropped := dropped[gaps[dropped] > gaps[dropped + 1]]):
        gaps[dropped + 1] = gaps[dropped]
        dropped = dropped[codes[dropped + 1] == _DROPPED] + 1


def _cells(letters: bytes, version: int) -> tuple[list[bytes], Cells]:
    """The cells of each passage, and the code of every letter and edge, with those that a fold drops."""
    codes = array(letters.translate(_CODES, _GAPS)).copy()
    gaps = _gaps(letters, len(codes))
    _fold(codes, gaps, version)
    cells = array((codes | gaps).tobytes().translate(None, _DROPPED_CELLS)).copy()
    edges = (cells & CODE_MASK == EDGE).nonzero()[0]
    cells[edges] = EDGE
    firsts = edges[:-1] + 1
    cells[firsts] = _OPENING.take(cells[firsts])
    return cells.tobytes().split(bytes([EDGE]))[1:-1], codes


def pack(letters: str, version: int = VERSION) -> list[bytes]:
    """The cells of each passage. The letters start and end with an edge."""
    return _cells(letters.encode(), version)[0]


def pack_with_sources(letters: str, version: int = VERSION) -> tuple[list[bytes], NDArray[np.intp]]:
    """The same, and the index in `letters` of every cell, the edges included."""
    spelled = letters.encode()
    passages, codes = _cells(spelled, version)
    return passages, (~flags(spelled, _IS_GAP)).nonzero()[0][codes != _DROPPED]
