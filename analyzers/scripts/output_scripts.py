"""The scripts that results can be written in."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS

SCRIPTS = {
    "iast": "IAST",
    "devanagari": "Devanagari",
    "bengali": "Bengali",
    "grantha": "Grantha",
    "gujarati": "Gujarati",
    "kannada": "Kannada",
    "malayalam": "Malayalam",
    "oriya": "Oriya",
    "sharada": "Sharada",
    "sinhala": "Sinhala",
    "tamil": "Tamil",
    "telugu": "Telugu",
    "iso": "ISO 15919",
    "hk": "Harvard-Kyoto",
    "itrans": "ITRANS",
    "slp1": "SLP1",
    "velthuis": "Velthuis",
}
"""The name of each script, and its title."""

_KEYS = (*LETTERS, "'", "|", "||", "~", "Z", "V")
_IAST = """a ā i ī u ū ṛ ṝ ḷ ḹ e ai o au k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n p ph b bh m
    y r l v ś ṣ s h ṃ ḥ ' | || m̐ ẖ ḫ"""
_DEVANAGARI = [*"अआइईउऊऋॠऌॡएऐओऔकखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसहंःऽ।॥ँᳵᳶ"]
_VOWEL_SIGNS = ["", *"ािीुूृॄॢॣेैोौ"]
_VIRAMA = "्"
_CONSONANTS = frozenset(CONSONANTS)
_READ_AS_ONE = frozenset(("ai", "au", *(stop + "h" for stop in "kgcjwqtdpb")))
_KEPT_APART = {
    "iast": {"i": "ï", "u": "ü"},
    "iso": {"i": ":i", "u": ":u", "h": ":h"},
    "itrans": {"i": "_i", "u": "_u", "h": "_h"},
    "velthuis": {"i": "{}i", "u": "{}u", "h": "{}h"},
}


class Script(NamedTuple):
    """How a script writes each SLP1 letter."""

    letters: dict[str, str]
    kept_apart: dict[str, str]
    """In Latin letters: the second of two letters that would otherwise be read as one."""
    vowel_signs: dict[str, str]
    virama: str

    def write(self, letters: Sequence[str]) -> list[str]:
        """What is written for each of some letters, which is nothing for an inherent a."""
        pieces: list[str] = []
        before = ""
        for letter in letters:
            piece = self.letters.get(letter, letter)
            if self.virama and before in _CONSONANTS and letter in self.vowel_signs:
                piece = self._vowel_after(pieces, letter)
            elif self.virama and letter in _CONSONANTS:
                piece = piece[0] + self.virama + piece[1:]
            elif piece == "m̐" and before in ("y", "l", "v"):
                piece = piece[1:]  # the semivowel itself is nasal
            elif before + letter in _READ_AS_ONE:
                piece = self.kept_apart.get(letter, piece)
            pieces.append(piece)
            before = letter
        return pieces

    def _vowel_after(self, pieces: list[str], vowel: str) -> str:
        """Take the virāma off the last piece. Tamil's raised number goes after the vowel's sign."""
        pieces[-1], _, raised = pieces[-1].partition(self.virama)
        sign = self.vowel_signs[vowel]
        if not sign:
            pieces[-1] += raised
            return ""
        return sign[0] + raised + sign[1:]


def _from_devanagari(script: str) -> dict[str, str]:
    # This import takes a quarter of a second, which is why IAST and Devanagari have tables here.
    from indic_transliteration import sanscript

    scheme = sanscript.SCHEMES["tamil_superscripted" if script == "tamil" else script]
    groups = ("vowels", "vowel_marks", "yogavaahas", "virama", "consonants", "symbols")
    table = {letter: written for group in groups for letter, written in scheme.get(group, {}).items()}
    table["ᳵ"], table["ᳶ"] = {"iso": ("ẖ", "ḫ"), "slp1": ("Z", "V")}.get(script, (table["ः"], table["ः"]))
    if script == "iso":
        table |= {"।": "|", "॥": "||"}
    if not scheme.is_roman:
        # The tables stand in for the signs that a script lacks with dots and brackets, which read otherwise.
        table |= {sign: sign for sign in "ऽ।॥" if not table[sign].isalpha() and table[sign][0].isascii()}
    return table


@cache
def script_table(script: str) -> Script:
    kept_apart = _KEPT_APART.get(script, {})
    if script == "iast":
        return Script(dict(zip(_KEYS, _IAST.split(), strict=True)), kept_apart, {}, "")
    table = {} if script == "devanagari" else _from_devanagari(script)
    letters = {key: table.get(letter, letter) for key, letter in zip(_KEYS, _DEVANAGARI, strict=True)}
    signs = {vowel: table.get(sign, sign) for vowel, sign in zip(VOWELS, _VOWEL_SIGNS, strict=True)}
    return Script(letters, kept_apart, signs, table.get(_VIRAMA, _VIRAMA))
