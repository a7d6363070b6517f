"""Turns text into cells, and maps cells back to offsets in the text as written.

The text is first spelled out in SLP1 letters and gaps (`scripts/spelling.py`). Here those are folded, with
numpy, and packed into one cell for each letter.
"""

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
from sandhi_index.analyzers.scripts.spelling import (
    SpelledText,
    byte_array,
    byte_mask,
    byte_table,
    signs_of,
    spell,
)

_GAPS = s.GAPS.encode()
_IS_GAP = byte_table({s.GAPS: 1})
_CODES = byte_table({**CODE, s.EDGE: EDGE}, default=FOREIGN)
_GAP_BITS = byte_array(
    byte_table({s.SPACE: Gap.SPACE, s.AVAGRAHA: Gap.AVAGRAHA, s.STOP: Gap.STOP}, default=Gap.NONE)
) << np.uint8(GAP_SHIFT)

_DROPPED = CODE_MASK
_DROPPED_CELLS = bytes(range(_DROPPED, 256, 1 << GAP_SHIFT))
_CODE_OF_REPLACEMENT = {"": _DROPPED, "M": CLASS_NASAL, "H": SIBILANT_VISARGA}

# A fold acts only on a letter that is followed by one of its own family, and depends only on the letter
# before it and the three after it. So the folds are run once for each such window, not over the text.
_FAMILIES = ("kKgGN", "cCjJY", "wWqQR", "tTdDnM", "pPbBmv", "y", "l", "S", "z", "s")
_FAMILY = byte_table({chr(CODE[letter]): n for n, letters in enumerate(_FAMILIES, 1) for letter in letters})
_WINDOW = 5

# The windows met so far, as a hash table. An entry is a window and its code in one number, so that threads
# can share the table, and a collision only costs a second look at the folds.
_SLOT_BITS = 16
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_FOLD_CACHE = {version: np.zeros(1 << _SLOT_BITS, dtype=np.uint64) for version in range(1, VERSION + 1)}

# Each cell as the folds' patterns take it: "a" if it is no consonant, and with the high bit after a daṇḍa.
_LETTER_OF = ("a" * (1 + len(VOWELS)) + LETTERS[len(VOWELS) :]).ljust(1 << GAP_SHIFT, "a")
_AS_FOLD_INPUT = (_LETTER_OF * Gap.STOP + s.attached(_LETTER_OF)).encode("latin-1")

# A passage's first cell keeps no gap, unless that is an avagraha.
_AS_FIRST_CELL = byte_array(bytes(c if c >> GAP_SHIFT == Gap.AVAGRAHA else c & CODE_MASK for c in range(256)))


def _fold_window(window: int, version: int) -> int:
    """Return the code that the folds give the second letter of a window, or 0 if they leave it."""
    before, letter, *after = window.to_bytes(_WINDOW, "little")
    # No pattern of the folds knows a letter with the high bit, so they stop at a daṇḍa by themselves.
    letters = ("a" if letter & 0x80 else chr(before & 0x7F)) + chr(letter & 0x7F) + "".join(map(chr, after))
    place, code = 1, 0
    for spelling, folded in folds_in(version):
        starts = [found.start() for found in spelling.finditer(letters)]
        if place in starts:
            code = _CODE_OF_REPLACEMENT[folded]
            if code == _DROPPED:
                break
        if starts:
            place -= 0 if folded else sum(start < place for start in starts)
            letters = spelling.sub(folded, letters)
    return code


def _fold_windows(windows: NDArray[np.uint64], version: int) -> Cells:
    """Return `_fold_window` of each window, from the cache where possible."""
    slots = (windows * _HASH_MULTIPLIER >> 64 - _SLOT_BITS).view(np.int64)
    known = _FOLD_CACHE[version].take(slots)
    unknown = (known >> 8 != windows).nonzero()[0]
    if len(unknown):
        new = windows[unknown].tolist()
        entries = {window: window << 8 | _fold_window(window, version) for window in set(new)}
        _FOLD_CACHE[version][slots[unknown]] = known[unknown] = [entries[window] for window in new]
    return known.astype(np.uint8)


def _gap_bits(letters: bytes, count: int) -> Cells:
    """Return, for each of `count` letters, the bits of the strongest gap before it."""
    places = byte_mask(letters, _IS_GAP).nonzero()[0]
    gaps = np.zeros(count, dtype=np.uint8)
    np.maximum.at(gaps, places - np.arange(len(places)), _GAP_BITS.take(byte_array(letters).take(places)))
    return gaps


def _fold_in_place(codes: Cells, gaps: Cells, version: int) -> None:
    """Apply the folds to `codes`. A dropped letter becomes `_DROPPED`, and its gap moves to the next."""
    family = byte_array(codes.tobytes().translate(_FAMILY))
    places = ((family[:-1] == family[1:]) & family[1:].astype(np.bool_)).nonzero()[0]
    padded = (codes | gaps).tobytes() + bytes(8)
    eights = np.ndarray((len(codes),), dtype="<u8", buffer=padded, strides=(1,))[places - 1]
    windows = np.frombuffer(eights.tobytes().translate(_AS_FOLD_INPUT), dtype="<u8") & (1 << 8 * _WINDOW) - 1
    folded = _fold_windows(windows, version)
    codes[places] = np.where(folded, folded, codes[places])
    # Two letters in a row may be dropped, so the gaps are handed on in order.
    dropped = places[folded == _DROPPED]
    while len(dropped := dropped[gaps[dropped] > gaps[dropped + 1]]):
        gaps[dropped + 1] = gaps[dropped]
        dropped = dropped[codes[dropped + 1] == _DROPPED] + 1


def _pack_with_codes(letters: bytes, version: int) -> tuple[list[bytes], Cells]:
    """Return the cells of each passage, and the code of every letter and edge, dropped ones included."""
    codes = byte_array(letters.translate(_CODES, _GAPS)).copy()
    gaps = _gap_bits(letters, len(codes))
    _fold_in_place(codes, gaps, version)
    cells = byte_array((codes | gaps).tobytes().translate(None, _DROPPED_CELLS)).copy()
    edges = (cells & CODE_MASK == EDGE).nonzero()[0]
    cells[edges] = EDGE
    firsts = edges[:-1] + 1
    cells[firsts] = _AS_FIRST_CELL.take(cells[firsts])
    return cells.tobytes().split(bytes([EDGE]))[1:-1], codes


def _pack(letters: str, version: int = VERSION) -> list[bytes]:
    """Return the cells of each passage in some spelled letters, which start and end with an edge."""
    return _pack_with_codes(letters.encode(), version)[0]


def _pack_with_sources(letters: str, version: int = VERSION) -> tuple[list[bytes], NDArray[np.intp]]:
    """Return the cells of each passage, and the index in `letters` of every cell and edge."""
    spelled = letters.encode()
    passages, codes = _pack_with_codes(spelled, version)
    return passages, (~byte_mask(spelled, _IS_GAP)).nonzero()[0][codes != _DROPPED]


# Characters in one pass: enough to hide numpy's fixed costs, and few enough to stay in the cache.
_BATCH_CHARACTERS = 1 << 16


@dataclass(frozen=True, eq=False)
class Analysis:
    """A passage, its cells, and the map from those back to its text."""

    text: str
    cells: bytes
    _spelled: SpelledText = field(repr=False)
    _sources: NDArray[np.intp] = field(repr=False)
    """The index among the spelled letters of the edge before the passage, and then of each cell."""

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Return the offsets in the text between which the cells from `start` up to `end` are written."""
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

    def _spelled_before(self, cell: int) -> tuple[int, str]:
        """Return the spelled letters between a cell and the one before it, after the index of their start.

        They are gaps, and halves of doubled consonants that a fold dropped.
        """
        after = int(self._sources[cell]) + 1
        return after, self._spelled.letters[after : self._sources[cell + 1]]

    def _first_letter(self, cell: int, *, alone: bool) -> int:
        """Return the index of the spelled letter at which a span starts if this is its first cell.

        It takes in an avagraha and dropped halves in the same word, or in any word if the cell is `alone`.
        """
        after, between = self._spelled_before(cell)
        if self.cells[cell] >> GAP_SHIFT == Gap.AVAGRAHA:
            return after + between.index(s.AVAGRAHA)
        halves = between.lstrip(s.GAPS) if alone else between.rpartition(s.SPACE)[2].lstrip(s.GAPS)
        return after + len(between) - len(halves)

    def _last_letter(self, cell: int) -> int:
        """Return the index of the spelled letter at which a span ends if this is its last cell.

        Where a doubled consonant stands across a space (tat tvam), that is its first half.
        """
        after, between = self._spelled_before(cell)
        halves = between.lstrip(s.GAPS)
        if s.SPACE not in halves:
            return after + len(between)
        return after + len(between) - len(halves) + len(halves.partition(s.SPACE)[0].rstrip(s.GAPS)) - 1


def _batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """Yield the texts in runs of about `_BATCH_CHARACTERS` characters."""
    ends = list(accumulate(map(len, texts), initial=0))
    start = 0
    while start < len(texts):
        end = bisect_left(ends, ends[start] + _BATCH_CHARACTERS, lo=start + 1)
        yield texts[start:end]
        start = end


def cells_of_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[bytes]:
    """Return the cells of each text. This is much faster than one text at a time."""
    cells: list[bytes] = []
    for batch in _batches(texts):
        cells += _pack(spell(signs_of(batch, scheme, version)), version)
    return cells


def cells_of(text: str, scheme: str = "iast", version: int = VERSION) -> bytes:
    """Return a text's cells: its folded letters, one byte each, with the gaps before them."""
    return cells_of_all((text,), scheme, version)[0]


def analyze_all(texts: Sequence[str], scheme: str = "iast", version: int = VERSION) -> list[Analysis]:
    """Return the cells of each text, with the map back to the text as written."""
    analyses = []
    for batch in _batches(texts):
        spelled = SpelledText.of(batch, scheme, version)
        passages, sources = _pack_with_sources(spelled.letters, version)
        edge = 0
        for text, cells in zip(batch, passages, strict=True):
            analyses.append(Analysis(text, cells, spelled, sources[edge : edge + len(cells) + 1]))
            edge += len(cells) + 1
    return analyses


def analyze(text: str, scheme: str = "iast", version: int = VERSION) -> Analysis:
    """Return a text's cells, with the map back to the text as written."""
    return analyze_all((text,), scheme, version)[0]
