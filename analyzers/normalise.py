"""Text to cells, and cells back to places in the text as written."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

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
from sandhi_index.analyzers.scripts.spelling import Spelled, array, byte_table, flags, signs_of, spell

# -- Packs spelled letters into cells, and applies the spelling folds to them.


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


# -- Text to cells, and cells back to places in the text as written.


# Characters in one pass: enough to hide numpy's fixed costs, and few enough to stay in the cache.
_BATCH = 1 << 16


@dataclass(frozen=True, eq=False)
class Analysis:
    """A passage and its cells."""

    text: str
    cells: bytes
    _spelled: Spelled = field(repr=False)
    _sources: NDArray[np.intp] = field(repr=False)
    """The index among the spelled letters of the edge before the passage, and then of each cell."""

    def span(self, start: int, end: int) -> tuple[int, int]:
        """The code points of the text in which the cells from `start` up to `end` are written."""
        if not 0 <= start <= end <= len(self.cells):
            raise IndexError(f"cells {start} to {end} are not among the passage's {len(self.cells)}")
        spelled = self._spelled
        origin = int(spelled.places[self._sources[0]]) + 1
        if start == len(self.cells):
            return len(self.text), len(self.text)
        first, last = self._first_letter(start, alone=end - start == 1), self._last_letter(end - 1)
        left = spelled.start_of(first) - origin
        if end - start == 1:
            last = int(self._sources[end])
        return left, left if start == end else spelled.end_of(last) - origin

    def _leading_up_to(self, cell: int) -> tuple[int, str]:
        """What was spelled between a cell and the one before: gaps, and halves that a fold dropped."""
        after = int(self._sources[cell]) + 1
        return after, self._spelled.letters[after : self._sources[cell + 1]]

    def _first_letter(self, cell: int, *, alone: bool) -> int:
        after, between = self._leading_up_to(cell)
        if self.cells[cell] >> GAP_SHIFT == Gap.AVAGRAHA:
            return after + between.index(s.AVAGRAHA)
        halves = between.lstrip(s.GAPS) if alone else between.rpartition(s.SPACE)[2].lstrip(s.GAPS)
        return after + len(between) - len(halves)

    def _last_letter(self, cell: int) -> int:
        after, between = self._leading_up_to(cell)
        halves = between.lstrip(s.GAPS)
        if s.SPACE not in halves:
            return after + len(between)
        return after + len(between) - len(halves) + len(halves.partition(s.SPACE)[0].rstrip(s.GAPS)) - 1


def _batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    ends = list(accumulate(map(len, texts), initial=0))
    start = 0
    while start < len(texts):
        end = bisect_left(ends, ends[start] + _BATCH, lo=start + 1)
        yield texts[start:end]
        start = end


def cells_of_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[bytes]:
    """The cells of each text. Much faster than one text at a time."""
    cells: list[bytes] = []
    for batch in _batches(texts):
        cells += pack(spell(signs_of(batch, scheme, version)), version)
    return cells


def cells_of(text: str, scheme: str = "iast", version: int = VERSION) -> bytes:
    """A text's folded letters, one byte each, with the gaps before them."""
    return cells_of_all((text,), scheme, version)[0]


def analyze_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[Analysis]:
    """The cells of each text, with the way back to the text as written."""
    analyses = []
    for batch in _batches(texts):
        spelled = Spelled.of(batch, scheme, version)
        passages, sources = pack_with_sources(spelled.letters, version)
        edge = 0
        for text, cells in zip(batch, passages, strict=True):
            analyses.append(Analysis(text, cells, spelled, sources[edge : edge + len(cells) + 1]))
            edge += len(cells) + 1
    return analyses


def analyze(text: str, scheme: str = "iast", version: int = VERSION) -> Analysis:
    """A text's cells, with the way back to the text as written."""
    return analyze_all((text,), scheme, version)[0]
