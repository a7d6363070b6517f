"""Writes letters and passages in the reader's script, and widens a hit to whole written syllables."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.schemes import UnknownScheme, normalise_name
from sandhi_index.analyzers.scripts.signs import script_of
from sandhi_index.analyzers.scripts.spelling import SpelledText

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
        """Return what is written for each of some SLP1 letters, which is nothing for an inherent a."""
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
        """Take the virāma off the last piece and return the vowel's sign, with Tamil's raised number."""
        pieces[-1], _, raised = pieces[-1].partition(self.virama)
        sign = self.vowel_signs[vowel]
        if not sign:
            pieces[-1] += raised
            return ""
        return sign[0] + raised + sign[1:]


def _from_devanagari(script: str) -> dict[str, str]:
    """Return the table from Devanagari's characters to those of another script."""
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
    """Return how the script of this name writes each letter."""
    kept_apart = _KEPT_APART.get(script, {})
    if script == "iast":
        return Script(dict(zip(_KEYS, _IAST.split(), strict=True)), kept_apart, {}, "")
    table = {} if script == "devanagari" else _from_devanagari(script)
    letters = {key: table.get(letter, letter) for key, letter in zip(_KEYS, _DEVANAGARI, strict=True)}
    signs = {vowel: table.get(sign, sign) for vowel, sign in zip(VOWELS, _VOWEL_SIGNS, strict=True)}
    return Script(letters, kept_apart, signs, table.get(_VIRAMA, _VIRAMA))


_ALIASES = {"deva": "devanagari", "nagari": "devanagari", "odia": "oriya", "roman": "iast", "latin": "iast"}
_FOREIGN_WORD = f"(?<![A-Za-z])[A-Za-z]*{s.FOREIGN}[A-Za-z{s.FOREIGN}]*"


def resolve_script(name: str) -> str:
    """Return our name for an output script, however the user spelled it, or raise `UnknownScheme`."""
    names = {**_ALIASES, **{normalise_name(title): script for script, title in SCRIPTS.items()}}
    script = names.get(normalise_name(name), normalise_name(name))
    if script not in SCRIPTS:
        raise UnknownScheme(f"There is no script named {name!r}. Choose one of {', '.join(SCRIPTS)}.")
    return script


def render(slp1: str, script: str = "iast") -> str:
    """Return SLP1 letters written in a script. What is no letter stays as it is."""
    return "".join(script_table(script).write(slp1))


@lru_cache(maxsize=1 << 12)
def to_iast(slp1: str) -> str:
    """Return SLP1 letters in IAST. It is `render` with a cache, for short strings that recur."""
    return render(slp1)


def _is_written_in(text: str, scheme: str, script: str) -> bool:
    """Return whether a text is already in a script, and so can keep its accents and capitals."""
    scripts = {script_of(character) or scheme for character in set(text) if character.isalpha()}
    return scripts <= {script}


def _is_double_danda(character: str) -> bool:
    return "DOUBLE" in unicodedata.name(character, "")


def _split_into_units(text: str, spelled: SpelledText) -> Iterator[tuple[int, int, str, bool]]:
    """Yield (start, end, value, is_copied) for each letter of a text and each thing between letters.

    A letter's value is in SLP1. A copied unit's is the text as written.
    """
    letters = re.sub(_FOREIGN_WORD, lambda word: s.FOREIGN * len(word[0]), spelled.letters)
    done = 0
    for index in range(1, len(letters)):
        start = int(spelled.places[index]) - 1
        if done < start:
            yield done, start, text[done:start], True
        letter = letters[index]
        if letter == s.EDGE:
            return
        end = spelled.end_of(index) - 1
        if letter == s.SPACE and spelled.signs[start + 1] == s.DOUBTFUL_VISARGA:
            continue
        if letter == s.FOREIGN:
            yield start, end, text[max(start, done) : end], True
        elif letter == s.SPACE or (letter == s.JOIN and text[start] not in ":_{"):
            yield start, end, text[start], True
        elif letter == s.STOP:
            # Two single daṇḍas are one double one, which the first of them writes.
            is_double = letters[index + 1] == s.STOP or _is_double_danda(text[start])
            yield start, end, "" if letters[index - 1] == s.STOP else "||" if is_double else "|", False
        elif letter != s.JOIN:
            yield start, end, letter, False
        done = max(done, end)


def _write_units(units: Sequence[tuple[int, int, str, bool]], script: Script) -> list[str]:
    """Return what a script writes for each unit. Copied units keep their text, but digits become 0 to 9."""
    written = script.write([" " if copied else unit for _, _, unit, copied in units])
    return [
        piece if not copied else str(int(unit)) if unit.isdecimal() else unit
        for (_, _, unit, copied), piece in zip(units, written, strict=True)
    ]


def transcribe(
    text: str, scheme: str, script: str, spans: Sequence[tuple[int, int]] = ()
) -> tuple[str, list[tuple[int, int]]]:
    """Return a passage in another script, and the new offsets of some spans of it.

    Spacing, punctuation and words with foreign letters stay as they are, digits become 0 to 9, and accents
    are left out.
    """
    if _is_written_in(text, scheme, script):
        return text, list(spans)
    units = list(_split_into_units(text, SpelledText.of((text,), scheme)))
    pieces = _write_units(units, script_table(script))
    offsets = list(accumulate(map(len, pieces), initial=0))
    starts, ends = [unit[0] for unit in units], [unit[1] for unit in units]
    moved = []
    for start, end in spans:
        first = bisect_right(ends, start)
        last = max(bisect_left(starts, end), first) if start < end else first
        if 0 < first < last and not pieces[first]:
            first -= 1  # an inherent a is written by its consonant
        moved.append((offsets[first], offsets[last]))
    return "".join(pieces), moved


_VIRAMA_CLASS = 9
_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
_RAISED = "²³⁴₂₃₄"


def _is_tamil(character: str) -> bool:
    return "\u0b80" <= character <= "\u0bff"


def _is_inside_syllable(text: str, place: int) -> bool:
    """Return whether a break before `text[place]` would split a conjunct, or a letter from its marks."""
    before, after = text[place - 1], text[place]
    category = unicodedata.category(after)
    if category[0] == "M" or after in _JOINERS or (after in _RAISED and _is_tamil(before)):
        return True
    if category != "Lo":
        return False
    if before == "\N{MALAYALAM LETTER DOT REPH}":
        return True
    # Accents may stand between the virāma and the next consonant. A non-joiner ends the conjunct.
    for character in reversed(text[max(place - 4, 0) : place]):
        if unicodedata.combining(character) == _VIRAMA_CLASS:
            return not _is_tamil(character) or text[place - 2 : place + 1] in ("க்ஷ", "ஸ்ர", "ஶ்ர")
        if character != _JOINERS[0] and not unicodedata.combining(character):
            break
    return False


def widen_to_syllables(text: str, start: int, end: int) -> tuple[int, int]:
    """Return the least span around `text[start:end]` that splits no conjunct or combining sequence."""
    while 0 < start < len(text) and _is_inside_syllable(text, start):
        start -= 1
    while 0 < end < len(text) and _is_inside_syllable(text, end):
        end += 1
    return start, end
