"""Spells passages out in SLP1 letters and gaps, and keeps where each of them was written."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.scripts import habits
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.apostrophes import settle_apostrophes
from sandhi_index.analyzers.scripts.characters import BLOCK, unicode_signs
from sandhi_index.analyzers.scripts.context import settle_letters, settle_signs, settle_soft_hyphens


def byte_table(values: Mapping[str, int], default: int | None = 0) -> bytes:
    """A table for `bytes.translate`. Each key lists signs. With no default, the rest stay as they are."""
    table = bytearray(range(256)) if default is None else bytearray([default]) * 256
    for signs, value in values.items():
        for sign in signs:
            table[ord(sign)] = value
    return bytes(table)


def _replacing(values: Mapping[str, str]) -> bytes:
    return byte_table({old: ord(new) for old, new in values.items()}, default=None)


def _pair_table(pairs: Mapping[str, str]) -> Cells:
    table = np.zeros(1 << 16, dtype=np.uint8)
    table[[ord(first) | ord(second) << 8 for first, second in map(tuple, pairs)]] = list(
        map(ord, pairs.values())
    )
    return table


@cache
def _marked() -> Cells:
    return _pair_table(s.MARKED)


_PAIRS = _pair_table(s.PAIRS)
_MOST_MARKS = 4
_PART_OF_A_LETTER = s.MARKS + s.VIRAMA + s.CANDRABINDU
_EDGE = ord(s.EDGE)
_UNREAD = (s.SILENT + s.BRACKET + s.SOFT_HYPHEN).encode()
_MARKS = s.MARKS.encode()
_IS_MARK = byte_table({s.MARKS: 1})
_SECOND_LETTER = byte_table(
    {s.AKSHARAS: ord("a"), s.OM: ord(s.OM), s.KSHA: ord("z"), s.DOUBTFUL_VISARGA: ord("H")}
)
_TAKES_NO_VOWEL = byte_table({s.VOWEL_SIGNS + s.VIRAMA: 0}, default=0xFF)
_FIRST_LETTER = _replacing(
    {sign: chr(ord(sign) - 0x80) for sign in s.AKSHARAS + s.VOWEL_SIGNS}
    | {s.VIRAMA: "\0", s.OM: "o", s.KSHA: "k", s.DOUBTFUL_VISARGA: s.SPACE}
)
_PLAIN = _replacing(
    {s.LATIN_H: "h", s.LATIN_I: "i", s.LATIN_U: "u", s.LATIN_L: "x", s.MERGED_A: "A", s.CANDRABINDU: "M"}
    | {s.LONG_R: "r", s.LONG_L: "l", s.VEDIC_L: "q", s.MODIFIER_APOSTROPHE: s.APOSTROPHE, s.ADDAK: s.JOIN}
    | {s.BLANK + s.NEWLINE + s.HYPHEN + s.COLON + s.RAISED: s.SPACE}
)


def array(signs: bytes) -> Cells:
    return np.frombuffer(signs, dtype=np.uint8)


def flags(signs: bytes, table: bytes) -> NDArray[np.bool_]:
    return np.frombuffer(signs.translate(table), dtype=np.bool_)


def _pairs(signs: bytes) -> NDArray[np.uint16]:
    """Each sign with the next one, as one number."""
    return np.ndarray((len(signs) - 1,), dtype="<u2", buffer=signs, strides=(1,))


@cache
def _all_but(signs: bytes) -> bytes:
    return byte_table({signs.decode("latin-1"): 0}, default=1)


class _Stream:
    """Signs on their way to being letters, and if asked for, the place in the text of each."""

    def __init__(self, signs: str, placed: bool) -> None:
        self.signs = signs.encode("latin-1")
        self.places = np.arange(len(signs)) if placed else None

    def drop(self, unwanted: bytes) -> None:
        if not any(map(self.signs.__contains__, unwanted)):
            return
        kept = self.signs.translate(None, unwanted)
        if self.places is not None:
            self.places = self.places[flags(self.signs, _all_but(unwanted))]
        self.signs = kept

    def merge(self, firsts: NDArray[np.intp], merged: Cells) -> None:
        """Put one sign for each of these signs and the one after it."""
        signs = array(self.signs).copy()
        signs[firsts] = merged
        signs[1:][firsts] = 0
        self.signs = signs.tobytes()
        self.drop(b"\0")

    def apply_marks(self) -> None:
        for _ in range(_MOST_MARKS):
            if not any(map(self.signs.__contains__, _MARKS)):
                return
            marks = flags(self.signs, _IS_MARK)
            bases = (marks[1:] > marks[:-1]).nonzero()[0]
            marked = _marked().take(_pairs(self.signs)[bases])
            self.merge(bases, np.where(marked, marked, array(self.signs)[bases]))
        self.drop(_MARKS)

    def join_pairs(self) -> None:
        pairs = _pairs(self.signs)
        merged = np.concatenate([_PAIRS.take(pairs[at : at + BLOCK]) for at in range(0, len(pairs), BLOCK)])
        firsts = merged.astype(np.bool_).nonzero()[0]
        if len(firsts):
            self.merge(firsts, merged[firsts])

    def write_out_vowels(self) -> None:
        """Give each consonant of an Indian script its inherent a, unless another vowel or none is marked."""
        both = np.empty((len(self.signs), 2), dtype=np.uint8)
        both[:, 0] = array(self.signs.translate(_FIRST_LETTER))
        seconds = array(self.signs.translate(_SECOND_LETTER))
        both[:-1, 1] = seconds[:-1] & array(self.signs.translate(_TAKES_NO_VOWEL))[1:]
        both[-1, 1] = 0
        self.signs = both.tobytes()
        if self.places is not None:
            self.places = self.places.repeat(2)
        self.drop(b"\0")


def signs_of(texts: Sequence[str], scheme: str, version: int = VERSION) -> str:
    """The signs of some passages, with an edge before, between and after them."""
    joined = "\n".join(("", *texts, ""))
    if scheme == "iast":
        signs = unicode_signs(joined)
    else:
        from sandhi_index.analyzers.scripts.ascii_schemes import ascii_signs

        signs = ascii_signs(joined, scheme)
    edged = bytearray(signs, "latin-1")
    for place, meant in habits.habits_in(texts, joined, scheme) if version >= habits.SINCE else ():
        edged[place : place + len(meant)] = meant.encode()
    for edges, letters in enumerate(accumulate(map(len, texts), initial=0)):
        edged[edges + letters] = _EDGE
    return edged.decode("latin-1")


def _spell(signs: str, placed: bool) -> tuple[str, NDArray[np.intp] | None]:
    stream = _Stream(settle_soft_hyphens(signs), placed)
    stream.drop(_UNREAD)
    stream.apply_marks()
    settled = settle_signs(stream.signs.decode("latin-1"))
    stream.signs = settled.encode("latin-1")
    if s.SILENT in settled:
        stream.drop(_UNREAD)
    stream.join_pairs()
    if not settled.isascii() or any(map(settled.__contains__, (s.OM, s.KSHA, s.DOUBTFUL_VISARGA))):
        stream.write_out_vowels()
    letters = stream.signs.translate(_PLAIN).decode("ascii")
    if s.B_OR_V in letters:
        from sandhi_index.analyzers.scripts.bengali import settle_b_and_v

        letters = settle_b_and_v(letters)
    return settle_apostrophes(settle_letters(letters)), stream.places


def spell(signs: str) -> str:
    """The unfolded SLP1 letters that some signs stand for, among gaps, edges and foreign letters."""
    return _spell(signs, placed=False)[0]


def spell_with_places(signs: str) -> tuple[str, NDArray[np.intp]]:
    """The same, and for each letter or gap the index of the sign at which it starts."""
    letters, places = _spell(signs, placed=True)
    assert places is not None
    return letters, places


def letters_of(text: str, scheme: str, version: int = VERSION) -> str:
    """One text, spelled."""
    return spell(signs_of((text,), scheme, version))[1:-1]


class Spelled(NamedTuple):
    """Passages as letters and gaps, with the way back to what was written."""

    signs: str
    letters: str
    places: NDArray[np.intp]

    @classmethod
    def of(cls, texts: Sequence[str], scheme: str, version: int = VERSION) -> "Spelled":
        signs = signs_of(texts, scheme, version)
        return cls(signs, *spell_with_places(signs))

    def start_of(self, letter: int) -> int:
        start = int(self.places[letter])
        while self.signs[start] in _PART_OF_A_LETTER and self.signs[start - 1] != s.EDGE:
            start -= 1
        return start

    def end_of(self, letter: int) -> int:
        start = self.places[letter]
        end = int(self.places[letter + 1 if self.places[letter + 1] > start else letter + 2])
        while self.signs[end - 1] in (s.BRACKET, s.SOFT_HYPHEN):
            end -= 1
        while self.signs[end] in _PART_OF_A_LETTER:
            end += 1
        return end
