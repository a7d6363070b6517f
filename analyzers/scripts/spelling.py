"""Spells passages out in SLP1 letters and gaps, and keeps the offset at which each was written.

`signs_of` gives each character its sign. `spell` then applies combining marks, resolves the signs that
depend on their neighbours, joins digraphs and writes out inherent vowels. The rules for those steps come
first in this file, and the steps themselves last.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS, Cells
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.habits import retyped, signs_meant
from sandhi_index.analyzers.scripts.signs import BLOCK, attached, unicode_signs

# Apostrophes: an avagraha or a quotation mark?


_LONGEST_QUOTATION = 400
_APOSTROPHE = s.APOSTROPHE
_NO_LETTER = f"[{s.SPACE}{s.STOP}{s.EDGE}]"
_CONSONANT = f"[{CONSONANTS}MH]"
_BEFORE = f"[{VOWELS}H{s.STOP}{s.EDGE}]"

_CLOSING = f"{_APOSTROPHE}(?<![ {_APOSTROPHE}].){_APOSTROPHE}?(?={_NO_LETTER})"
_OPENING = f"{_APOSTROPHE}(?<={_NO_LETTER}.){_APOSTROPHE}?(?=[A-Za-z{s.FOREIGN}])"
# so 'ham and so'ham, or after any wide gap; then so' ham and so ' ham.
_AVAGRAHA = (
    f"{_APOSTROPHE}(?:(?:(?<={_BEFORE}.)|(?<={_BEFORE}[ {s.JOIN}].)|(?<=[ {s.JOIN}]{{2}}.))"
    f"(?={_APOSTROPHE}?{_CONSONANT})"
    f"|(?:(?<=[eoA].)|(?<=[eoA] .))(?={_APOSTROPHE}?[ {s.JOIN}]+{_CONSONANT}))"
)


def _without_quotation_marks(letters: str) -> str:
    """Replace with spaces each pair of apostrophes that encloses a quotation."""
    resolved = bytearray(letters, "ascii")
    searched = 0
    for closing in re.finditer(_CLOSING, letters):
        end = closing.start()
        start = max(searched, end - _LONGEST_QUOTATION, letters.rfind(s.EDGE, searched, end))
        openings = list(re.compile(_OPENING).finditer(letters, start, end))
        searched = end
        if openings:
            # The last mark that can't well be an avagraha opened the quotation, or else just the last.
            opening = max(
                openings, key=lambda o: (letters[o.start() - 2 : o.start()] not in ("e ", "o "), o.end())
            )
            for found in (opening, closing):
                resolved[found.start() : found.end()] = s.SPACE.encode() * len(found[0])
    return resolved.decode("ascii")


def _resolve_apostrophes(letters: str) -> str:
    """Make each apostrophe an avagraha or a space. The letters start and end with an edge."""
    if _APOSTROPHE not in letters:
        return letters
    letters = re.sub(_AVAGRAHA, s.AVAGRAHA, _without_quotation_marks(letters))
    if _APOSTROPHE not in letters:
        return letters
    return letters.replace(s.AVAGRAHA + _APOSTROPHE, s.AVAGRAHA * 2).replace(_APOSTROPHE, s.SPACE)


# Signs whose meaning depends on their neighbours. No rule here changes the number of signs.


# A rule: a sign without which it can't apply, a pattern, and what to put for it. A pattern starts with a
# plain sign wherever it can, and looks behind from there, as `re` finds such a start ten times faster.
_Rule = tuple[str, str, str | Callable[[re.Match[str]], str]]

_LATIN_VOWEL = f"[{VOWELS}{s.LATIN_I}{s.LATIN_U}{s.MERGED_A}]"
_LATIN_LETTER = f"[{LETTERS}{s.LATIN_H}{s.LATIN_I}{s.LATIN_U}{s.FOREIGN}]"
_SYLLABLE_END = f"[{s.AKSHARAS}{s.VOWEL_SIGNS}]"
_AFTER_HYPHEN = f"{s.BLANK}*{s.NEWLINE}[{s.BLANK}{s.NEWLINE}]*"
_TAMIL_ROWS = {"k": "KgG", "c": "CjJ", "j": "JjJ", "w": "WqQ", "t": "TdD", "p": "PbB"}


def _fill_with(sign: str) -> Callable[[re.Match[str]], str]:
    """Return a `re.sub` replacement that puts this sign for every character of a match."""
    return lambda found: sign * len(found[0])


def _replace_padded(sign: str) -> Callable[[re.Match[str]], str]:
    """Return a `re.sub` replacement that puts this sign once, padded with silent ones."""
    return lambda found: sign.ljust(len(found[0]), s.SILENT)


def _tamil_stop(found: re.Match[str]) -> str:
    """Return the signs of a Tamil stop whose raised number says which of its row it is: க³ is ga."""
    stop, vowel, number = found.groups()
    row = _TAMIL_ROWS[chr(ord(stop) - 0x80)]
    return attached(row[s.RAISED.index(number)]) + vowel + s.SILENT


def _tamil_vowel(found: re.Match[str]) -> str:
    """Return the signs of the vocalic r or l that Tamil writes as ru or lu with an apostrophe."""
    virama, written = found.groups()
    vowel = {attached("ru"): "f", attached("rU"): "F", attached("lu"): "x", attached("lU"): "X"}[written]
    return (attached(vowel) if virama else vowel).ljust(len(found[0]), s.SILENT)


def _addak_consonant(found: re.Match[str]) -> str:
    """Return the consonant that a Gurmukhi addak stands for: the next one, without aspiration."""
    consonant = chr(ord(found[1]) - 0x80)
    return consonant.lower() if consonant in "KGCJWQTDPB" else consonant


_LATIN_RULES: tuple[_Rule, ...] = (
    # A program that hyphenates takes bh for two letters.
    (s.NEWLINE, f"{s.HYPHEN}(?<=[kgcjwqtdpb].){_AFTER_HYPHEN}(?={s.LATIN_H})", _fill_with(s.SILENT)),
    (s.NEWLINE, s.HYPHEN + _AFTER_HYPHEN, _fill_with(s.JOIN)),
    (s.COLON, f":(?:(?<=a:)(?=[{s.LATIN_I}{s.LATIN_U}])|(?<=[kgcjwqtdpb]:)(?={s.LATIN_H}))", s.JOIN),
    (s.LATIN_L, f"{s.LATIN_L}(?<={_LATIN_VOWEL}.)(?!k)", "q"),  # īḷe and samrāḷ, but not the sūtra ṛḷk
    (s.CANDRABINDU, f"[mM]{s.CANDRABINDU}", "M" + s.SILENT),
    (s.CANDRABINDU, f"([ylv]){s.CANDRABINDU}", r"M\1"),
)

_TAMIL_STOP = f"([{attached(''.join(_TAMIL_ROWS))}])([{s.VOWEL_SIGNS}{s.VIRAMA}]{{0,2}})"
_TAMIL_VOCALIC = f"({s.VIRAMA}?)([{attached('rl')}][{attached('uU')}]){s.MODIFIER_APOSTROPHE}"
_S_FOR_AVAGRAHA = f"s(?:s?(?=[{s.AKSHARAS}])|(?<={_SYLLABLE_END}s)s?(?!{_LATIN_LETTER}(?<!M)))"
_INDIAN_END = f"[{s.AKSHARAS}{s.VOWEL_SIGNS}{s.VIRAMA}]"
_STROKES = f"[l{s.LATIN_I}]{{1,2}}"
_STROKES_FOR_DANDA = (
    f"{s.BLANK}(?:(?<={_INDIAN_END}.)|(?<={_INDIAN_END}[MH].)){_STROKES}"
    f"(?:[{s.BLANK}{s.SPACE}]{{1,16}}{_STROKES})?(?=[{s.BLANK}{s.SPACE}{s.NEWLINE}{s.EDGE}])"
)

_INDIAN_RULES: tuple[_Rule, ...] = (
    *((number, f"{_TAMIL_STOP}({number})", _tamil_stop) for number in s.RAISED),
    (s.MODIFIER_APOSTROPHE, attached("m") + s.VIRAMA + s.MODIFIER_APOSTROPHE, _replace_padded("M")),
    (s.MODIFIER_APOSTROPHE, _TAMIL_VOCALIC, _tamil_vowel),
    (s.COLON, f":(?<={_SYLLABLE_END}:)", "H"),
    ("s", _S_FOR_AVAGRAHA, _fill_with(s.AVAGRAHA)),
    *((s.BLANK + stroke, _STROKES_FOR_DANDA, _fill_with(s.STOP)) for stroke in ("l", s.LATIN_I)),
    (s.VIRAMA + "M", f"([{attached('ylv')}]{s.VIRAMA})M", r"M\1"),  # l̐l is ṃll
    (
        s.VIRAMA + "M",
        f"(?:{attached('g')}{s.VIRAMA}){{1,2}}M",
        _replace_padded("M"),
    ),  # the Yajurveda's gṃ and ggṃ
    (attached(s.VEDIC_L), attached(s.VEDIC_L + "ah"), _replace_padded(attached("Q"))),
    (attached(s.SOUTHERN_L), attached(s.SOUTHERN_L + "ah"), _replace_padded(attached("Q"))),
    (s.ADDAK, f"{s.ADDAK}(?=([{s.AKSHARAS}]))", _addak_consonant),
)

_LETTER_RULES: tuple[_Rule, ...] = (
    # The southern scripts write ḷ for many an l (maṅgaḷa). The Vedic ḻ mostly follows these vowels (īḻe).
    (s.SOUTHERN_L, f"{s.SOUTHERN_L}(?<=[iIfe].)", "q"),
    (s.SOUTHERN_L, s.SOUTHERN_L, "l"),
    (s.OM, f"{s.OM}(?=[{s.SPACE}{s.JOIN}]*[{CONSONANTS}])", "M"),
    (s.OM, s.OM, "m"),
    (s.ONLY_V, s.ONLY_V, "v"),
    # In Devanagari, śṛ and kḷ look like these, which no word has.
    ("Srf", "Srf", f"S{s.JOIN}f"),
    ("klf", "klf", f"k{s.JOIN}x"),
)


def _apply_rules(rules: tuple[_Rule, ...], signs: str) -> str:
    """Apply each rule to the signs, in order."""
    for needed, pattern, replacement in rules:
        if needed in signs:
            signs = re.sub(pattern, replacement, signs)
    return signs


def _resolve_soft_hyphens(signs: str) -> str:
    """Make a soft hyphen at a line's end a hyphen. Any other is ignored later."""
    return _apply_rules(((s.SOFT_HYPHEN, f"{s.SOFT_HYPHEN}(?={_AFTER_HYPHEN})", s.HYPHEN),), signs)


def _resolve_signs(signs: str) -> str:
    """Apply the context rules that must run before two signs are joined into one letter."""
    signs = _apply_rules(_LATIN_RULES, signs)
    return signs if signs.isascii() else _apply_rules(_INDIAN_RULES, signs)


def _resolve_letters(letters: str) -> str:
    """Apply the context rules that need the inherent vowels written out."""
    return _apply_rules(_LETTER_RULES, letters)


# b and v in Bengali and Oriya, which write both with one letter.


# v is many times as common, so it is enough to know where b stands. A row is a pattern in SLP1 with `_`
# for the letter in question, which is V wherever else it stands. What comes before `_` has one length.
_WITH_B = """
    _[dDjB] [^a]m_ [^s]am_ ul_[aA] _r[aA]hm _rU _raDn [^I]_raV [^I]_ruV _fh _fMh
    _[aA]h[uUV] _ahi[rzHS] _Ahy _[aA]haV _Aho _aho[rH] _arh _Arh
    _[aA][nM]D _adD _aDn _aDir ni_aDy _[uO]dD _[uo]D _odD _uB[uU] [^s]_AD _AQ _IBats
    [^rs]_aB[UO] _aBr _aBaYj _iBe _iBar _iBy(?!A)
    [^ejsharIuE]_al[aAeOoy](?!ya|mV|gn) [^ekD]a_al[aAeOoy](?!ya|mV|gn) [uO]r_al [^Aj]_al[iI]
    [^ja]_Al[^mu] [^r]a_Al [^ru]_AR[^Ii] _Ij _i[nM]d[uU] _i[mM]V _ilV _Azp _adar _iqAl _akul _arVar
    [^s]_ast[ie] _udV d_ud r_ud[aeA] ku_er il_iz Si_i[rk] pi_[aeA]
"""


@cache
def _b_pattern() -> re.Pattern[str]:
    """Return the pattern that matches the letter b-or-v where it is b."""
    rows = ("(?<={}.)(?={})".format(*row.split("_")) for row in _WITH_B.split())
    return re.compile(f"{s.B_OR_V}(?:{'|'.join(rows)})")


def _resolve_b_and_v_in(passage: str) -> str:
    """Make each b-or-v of one passage one or the other."""
    if s.ONLY_V in passage:
        return passage.replace(s.B_OR_V, "b")
    # The spaces give the rows something to look back at.
    return _b_pattern().sub("b", "   " + passage)[3:].replace(s.B_OR_V, "v")


def _resolve_b_and_v(letters: str) -> str:
    """Make each b-or-v one or the other. A passage that has a letter for v alone means b by it."""
    return s.EDGE.join(map(_resolve_b_and_v_in, letters.split(s.EDGE)))


# From text to signs, and from signs to letters.


def byte_table(values: Mapping[str, int], default: int | None = 0) -> bytes:
    """Return a table for `bytes.translate` that maps every sign in a key to that key's value.

    Other bytes map to `default`, or to themselves if that is None.
    """
    table = bytearray(range(256)) if default is None else bytearray([default]) * 256
    for signs, value in values.items():
        for sign in signs:
            table[ord(sign)] = value
    return bytes(table)


def _replacement_table(values: Mapping[str, str]) -> bytes:
    """Return a table for `bytes.translate` that replaces these signs and keeps all others."""
    return byte_table({old: ord(new) for old, new in values.items()}, default=None)


def _pair_table(pairs: Mapping[str, str]) -> Cells:
    """Return a table from two signs, as one 16-bit number, to the sign that they make, or 0."""
    table = np.zeros(1 << 16, dtype=np.uint8)
    table[[ord(first) | ord(second) << 8 for first, second in map(tuple, pairs)]] = list(
        map(ord, pairs.values())
    )
    return table


@cache
def _combining_table() -> Cells:
    """Return the pair table for a letter and its combining mark."""
    return _pair_table(s.MARKED)


_PAIRS = _pair_table(s.PAIRS)
_MAX_MARKS = 4
_PART_OF_A_LETTER = s.MARKS + s.VIRAMA + s.CANDRABINDU
_EDGE = ord(s.EDGE)
_IGNORED_SIGNS = (s.SILENT + s.BRACKET + s.SOFT_HYPHEN).encode()
_MARKS = s.MARKS.encode()
_IS_MARK = byte_table({s.MARKS: 1})
_SECOND_LETTER = byte_table(
    {s.AKSHARAS: ord("a"), s.OM: ord(s.OM), s.KSHA: ord("z"), s.DOUBTFUL_VISARGA: ord("H")}
    | {s.NASAL_VOWELS: ord("M")}
)
_TAKES_NO_VOWEL = byte_table({s.VOWEL_SIGNS + s.VIRAMA: 0}, default=0xFF)
_FIRST_LETTER = _replacement_table(
    {sign: chr(ord(sign) - 0x80) for sign in s.AKSHARAS + s.VOWEL_SIGNS}
    | {s.VIRAMA: "\0", s.OM: "o", s.KSHA: "k", s.DOUBTFUL_VISARGA: s.SPACE}
    | dict(zip(s.NASAL_VOWELS, "aiueo", strict=True))
)
_PLAIN = _replacement_table(
    {s.LATIN_H: "h", s.LATIN_I: "i", s.LATIN_U: "u", s.LATIN_L: "x", s.MERGED_A: "A", s.CANDRABINDU: "M"}
    | {s.LONG_R: "r", s.LONG_L: "l", s.VEDIC_L: "q", s.MODIFIER_APOSTROPHE: s.APOSTROPHE, s.ADDAK: s.JOIN}
    | {s.BLANK + s.NEWLINE + s.HYPHEN + s.COLON + s.RAISED: s.SPACE}
)


def byte_array(signs: bytes) -> Cells:
    """Return a read-only numpy view of some bytes."""
    return np.frombuffer(signs, dtype=np.uint8)


def byte_mask(signs: bytes, table: bytes) -> NDArray[np.bool_]:
    """Return, for each byte, whether a `byte_table` of zeros and ones maps it to one."""
    return np.frombuffer(signs.translate(table), dtype=np.bool_)


def _adjacent_pairs(signs: bytes) -> NDArray[np.uint16]:
    """Return each sign with the next one, as one 16-bit number."""
    return np.ndarray((len(signs) - 1,), dtype="<u2", buffer=signs, strides=(1,))


@cache
def _all_but(signs: bytes) -> bytes:
    """Return a table that maps these signs to 0 and all others to 1."""
    return byte_table({signs.decode("latin-1"): 0}, default=1)


class _SignBuffer:
    """Signs that are being turned into letters and, if asked for, the offset in the text of each."""

    def __init__(self, signs: str, track_places: bool) -> None:
        self.signs = signs.encode("latin-1")
        self.places = np.arange(len(signs)) if track_places else None

    def drop(self, unwanted: bytes) -> None:
        """Remove every sign that is among `unwanted`."""
        if not any(map(self.signs.__contains__, unwanted)):
            return
        kept = self.signs.translate(None, unwanted)
        if self.places is not None:
            self.places = self.places[byte_mask(self.signs, _all_but(unwanted))]
        self.signs = kept

    def merge(self, firsts: NDArray[np.intp], merged: Cells) -> None:
        """Replace the sign at each of `firsts`, and the one after it, with one sign of `merged`."""
        signs = byte_array(self.signs).copy()
        signs[firsts] = merged
        signs[1:][firsts] = 0
        self.signs = signs.tobytes()
        self.drop(b"\0")

    def apply_marks(self) -> None:
        """Merge each combining mark into its letter. One that changes no letter is dropped."""
        for _ in range(_MAX_MARKS):
            if not any(map(self.signs.__contains__, _MARKS)):
                return
            marks = byte_mask(self.signs, _IS_MARK)
            bases = (marks[1:] > marks[:-1]).nonzero()[0]
            marked = _combining_table().take(_adjacent_pairs(self.signs)[bases])
            self.merge(bases, np.where(marked, marked, byte_array(self.signs)[bases]))
        self.drop(_MARKS)

    def join_pairs(self) -> None:
        """Merge each two signs that are one letter, such as kh and ai."""
        pairs = _adjacent_pairs(self.signs)
        merged = np.concatenate([_PAIRS.take(pairs[at : at + BLOCK]) for at in range(0, len(pairs), BLOCK)])
        firsts = merged.astype(np.bool_).nonzero()[0]
        if len(firsts):
            self.merge(firsts, merged[firsts])

    def write_out_vowels(self) -> None:
        """Give each consonant of an Indian script its inherent a, unless another vowel or none is marked."""
        both = np.empty((len(self.signs), 2), dtype=np.uint8)
        both[:, 0] = byte_array(self.signs.translate(_FIRST_LETTER))
        seconds = byte_array(self.signs.translate(_SECOND_LETTER))
        both[:-1, 1] = seconds[:-1] & byte_array(self.signs.translate(_TAKES_NO_VOWEL))[1:]
        both[-1, 1] = 0
        self.signs = both.tobytes()
        if self.places is not None:
            self.places = self.places.repeat(2)
        self.drop(b"\0")


def signs_of(texts: Sequence[str], scheme: str, version: int = VERSION) -> str:
    """Return the signs of some passages, with an edge before, between and after them."""
    joined = retyped(texts, scheme, version)
    if scheme == "iast":
        signs = unicode_signs(joined)
    else:
        from sandhi_index.analyzers.scripts.ascii_schemes import ascii_signs

        signs = ascii_signs(joined, scheme)
    edged = bytearray(signs, "latin-1")
    for place, meant in signs_meant(texts, joined, scheme, version):
        edged[place : place + len(meant)] = meant.encode()
    for edges, letters in enumerate(accumulate(map(len, texts), initial=0)):
        edged[edges + letters] = _EDGE
    return edged.decode("latin-1")


def _spell(signs: str, track_places: bool) -> tuple[str, NDArray[np.intp] | None]:
    """Return the letters of some signs and, with `track_places`, the index of the sign where each starts."""
    stream = _SignBuffer(_resolve_soft_hyphens(signs), track_places)
    stream.drop(_IGNORED_SIGNS)
    stream.apply_marks()
    resolved = _resolve_signs(stream.signs.decode("latin-1"))
    stream.signs = resolved.encode("latin-1")
    if s.SILENT in resolved:
        stream.drop(_IGNORED_SIGNS)
    stream.join_pairs()
    if not resolved.isascii() or any(map(resolved.__contains__, s.TWO_LETTERS)):
        stream.write_out_vowels()
    letters = stream.signs.translate(_PLAIN).decode("ascii")
    if s.B_OR_V in letters:
        letters = _resolve_b_and_v(letters)
    return _resolve_apostrophes(_resolve_letters(letters)), stream.places


def spell(signs: str) -> str:
    """Return the unfolded SLP1 letters that some signs stand for, among gaps, edges and foreign letters."""
    return _spell(signs, track_places=False)[0]


def _spell_with_places(signs: str) -> tuple[str, NDArray[np.intp]]:
    """Return what `spell` does, and for each letter or gap the index of the sign at which it starts."""
    letters, places = _spell(signs, track_places=True)
    assert places is not None
    return letters, places


def letters_of(text: str, scheme: str, version: int = VERSION) -> str:
    """Return one text as unfolded SLP1 letters and gaps."""
    return spell(signs_of((text,), scheme, version))[1:-1]


class SpelledText(NamedTuple):
    """Passages as letters and gaps, with the index of the sign at which each starts."""

    signs: str
    letters: str
    places: NDArray[np.intp]

    @classmethod
    def of(cls, texts: Sequence[str], scheme: str, version: int = VERSION) -> "SpelledText":
        """Spell some passages, keeping where each letter was written."""
        signs = signs_of(texts, scheme, version)
        return cls(signs, *_spell_with_places(signs))

    def start_of(self, letter: int) -> int:
        """Return the index of the first sign of the letter at this index."""
        start = int(self.places[letter])
        while self.signs[start] in _PART_OF_A_LETTER and self.signs[start - 1] != s.EDGE:
            start -= 1
        return start

    def end_of(self, letter: int) -> int:
        """Return the index after the last sign of the letter at this index, its combining marks included."""
        start = self.places[letter]
        end = int(self.places[letter + 1 if self.places[letter + 1] > start else letter + 2])
        while self.signs[end - 1] in (s.BRACKET, s.SOFT_HYPHEN):
            end -= 1
        while self.signs[end] in _PART_OF_A_LETTER:
            end += 1
        return end
