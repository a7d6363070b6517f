"""Signs whose meaning depends on their neighbours. No rule here changes the length of the signs."""

import re
from collections.abc import Callable

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.signs import attached

# A rule: a sign without which it can't apply, a pattern, and what to put for it. A pattern starts with a
# plain sign wherever it can, and looks behind from there, as `re` finds such a start ten times faster.
_Rule = tuple[str, str, str | Callable[[re.Match[str]], str]]

_LATIN_VOWEL = f"[{VOWELS}{s.LATIN_I}{s.LATIN_U}{s.MERGED_A}]"
_LATIN_LETTER = f"[{LETTERS}{s.LATIN_H}{s.LATIN_I}{s.LATIN_U}{s.FOREIGN}]"
_SYLLABLE_END = f"[{s.AKSHARAS}{s.VOWEL_SIGNS}]"
_AFTER_HYPHEN = f"{s.BLANK}*{s.NEWLINE}[{s.BLANK}{s.NEWLINE}]*"
_TAMIL_ROWS = {"k": "KgG", "c": "CjJ", "j": "JjJ", "w": "WqQ", "t": "TdD", "p": "PbB"}


def _all(sign: str) -> Callable[[re.Match[str]], str]:
    return lambda found: sign * len(found[0])


def _one(sign: str) -> Callable[[re.Match[str]], str]:
    return lambda found: sign.ljust(len(found[0]), s.SILENT)


def _tamil_stop(found: re.Match[str]) -> str:
    stop, vowel, number = found.groups()
    row = _TAMIL_ROWS[chr(ord(stop) - 0x80)]
    return attached(row[s.RAISED.index(number)]) + vowel + s.SILENT


def _tamil_vowel(found: re.Match[str]) -> str:
    virama, written = found.groups()
    vowel = {attached("ru"): "f", attached("rU"): "F", attached("lu"): "x", attached("lU"): "X"}[written]
    return (attached(vowel) if virama else vowel).ljust(len(found[0]), s.SILENT)


def _doubled(found: re.Match[str]) -> str:
    consonant = chr(ord(found[1]) - 0x80)
    return consonant.lower() if consonant in "KGCJWQTDPB" else consonant


_LATIN_RULES: tuple[_Rule, ...] = (
    # A program that hyphenates takes bh for two letters.
    (s.NEWLINE, f"{s.HYPHEN}(?<=[kgcjwqtdpb].){_AFTER_HYPHEN}(?={s.LATIN_H})", _all(s.SILENT)),
    (s.NEWLINE, s.HYPHEN + _AFTER_HYPHEN, _all(s.JOIN)),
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
    (s.MODIFIER_APOSTROPHE, attached("m") + s.VIRAMA + s.MODIFIER_APOSTROPHE, _one("M")),
    (s.MODIFIER_APOSTROPHE, _TAMIL_VOCALIC, _tamil_vowel),
    (s.COLON, f":(?<={_SYLLABLE_END}:)", "H"),
    ("s", _S_FOR_AVAGRAHA, _all(s.AVAGRAHA)),
    *((s.BLANK + stroke, _STROKES_FOR_DANDA, _all(s.STOP)) for stroke in ("l", s.LATIN_I)),
    (s.VIRAMA + "M", f"([{attached('ylv')}]{s.VIRAMA})M", r"M\1"),  # l̐l is ṃll
    (s.VIRAMA + "M", f"(?:{attached('g')}{s.VIRAMA}){{1,2}}M", _one("M")),  # the Yajurveda's gṃ and ggṃ
    (attached(s.VEDIC_L), attached(s.VEDIC_L + "ah"), _one(attached("Q"))),
    (attached(s.SOUTHERN_L), attached(s.SOUTHERN_L + "ah"), _one(attached("Q"))),
    (s.ADDAK, f"{s.ADDAK}(?=([{s.AKSHARAS}]))", _doubled),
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


def _apply(rules: tuple[_Rule, ...], signs: str) -> str:
    for needed, pattern, replacement in rules:
        if needed in signs:
            signs = re.sub(pattern, replacement, signs)
    return signs


def settle_soft_hyphens(signs: str) -> str:
    """At a line's end a soft hyphen is a hyphen. Anywhere else it is nothing."""
    return _apply(((s.SOFT_HYPHEN, f"{s.SOFT_HYPHEN}(?={_AFTER_HYPHEN})", s.HYPHEN),), signs)


def settle_signs(signs: str) -> str:
    """The rules that come before two signs are read as one letter."""
    signs = _apply(_LATIN_RULES, signs)
    return signs if signs.isascii() else _apply(_INDIAN_RULES, signs)


def settle_letters(letters: str) -> str:
    """The rules that need the inherent vowels written out."""
    return _apply(_LETTER_RULES, letters)
