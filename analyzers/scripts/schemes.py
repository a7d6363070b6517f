"""The schemes that Sanskrit is typed in, and how to tell which one a text uses."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.english import is_english
from sandhi_index.analyzers.scripts.phonotactics import IMPOSSIBLE_PENALTY, phonotactic_penalty
from sandhi_index.analyzers.scripts.signs import INDIAN_SCRIPTS, script_of
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.errors import SandhiIndexError

__all__ = ["SCHEMES", "AmbiguousScheme", "UnknownScheme", "detect_scheme", "is_english", "resolve_scheme"]

SCHEMES = {
    "iast": "IAST",
    "hk": "Harvard-Kyoto",
    "itrans": "ITRANS",
    "velthuis": "Velthuis",
    "slp1": "SLP1",
    "wx": "WX",
}
"""Our name for each scheme, and its title. "iast" stands for every Unicode writing."""

_ALIASES = {
    **{name: name for name in SCHEMES},
    **dict.fromkeys(("harvardkyoto", "kyotoharvard", "kh"), "hk"),
    **dict.fromkeys(("slp",), "slp1"),
    **dict.fromkeys(("itx",), "itrans"),
    **dict.fromkeys(("unicode", "iso", "iso15919", "roman", "latin", "deva", "nagari", "odia"), "iast"),
    **dict.fromkeys(map(str.lower, INDIAN_SCRIPTS), "iast"),
}

# A scheme's marks: spellings that it has and IAST never does. If two schemes read alike, the first is named.
_INNER_CAPITAL = r"[a-z][A-Z]|[A-Z]{2}[a-z]|\bR[gjtdkcN]"
_MARKS = {
    "hk": f"z|{_INNER_CAPITAL}",
    "itrans": rf"aa|ii|uu|[sS]h|chh|[wx]|[RL]\^[iI]|~[nN]|N\^|\.[nmN]|[eoA]\.a|\\[`']|{_INNER_CAPITAL}",
    "velthuis": r"""[aA]a|[iI]i|[uU]u|~n|"[sn]|\.[rsnmhtdl]|[eo] ?\.a""",
    "slp1": f"[fqwxz]|{_INNER_CAPITAL}",
    "wx": "[wxWX]",  # its t and d, which hardly a line lacks
}
_ANY_MARK = "|".join(dict.fromkeys("|".join(_MARKS[name] for name in _MARKS if name != "wx").split("|")))
# What a scheme can read, but its users seldom write, while those of another scheme do.
_PUNCTUATED = r"""\.[rstdlnmh]|["~][snN]"""
_UNUSUAL_SPELLINGS = {
    "iast": _PUNCTUATED,
    "hk": _PUNCTUATED,
    "itrans": r"""\.[rstdln]|(?<!\\)"[sn]|cch(?!h)|[EOY](?<!GY)(?<!\bO)|C(?!h)|(?<!R)R(?![R^])""",
    "velthuis": "[A-Z]",
    "slp1": _PUNCTUATED,
    "wx": f"{_PUNCTUATED}|[tTdD](?<![RN].)|z",
}
_NO_GAPS = dict.fromkeys(map(ord, s.GAPS))

_SAMPLE_PLACES = 100
_SAMPLE_WIDTH = 300
_MIN_SHARE_MARKED = 0.1
_MIN_MARKED_WORDS = 3
_LETTERS_PER_PENALTY = 5


class UnknownScheme(SandhiIndexError, ValueError):
    """A name that is no scheme or script of ours."""


class AmbiguousScheme(SandhiIndexError):
    """A text that reads as Sanskrit in two schemes, but differently."""


def normalise_name(name: str) -> str:
    """Return a name in lower case, with only its letters and digits."""
    return "".join(filter(str.isalnum, name.lower()))


def resolve_scheme(name: str) -> str:
    """Return our name for a scheme, however the user spelled it, or raise `UnknownScheme`."""
    try:
        return _ALIASES[normalise_name(name)]
    except KeyError:
        choices = "iast (which also reads ISO 15919 and the Indian scripts), hk, itrans, velthuis, slp1 or wx"
        raise UnknownScheme(f"There is no scheme named {name!r}. Choose {choices}.") from None


class SchemeReading(NamedTuple):
    """A text as one scheme reads it. The lower its penalty, the more it looks like Sanskrit."""

    penalty: float
    scheme: str
    text: str
    letters: str


def has_scheme_marks(text: str) -> bool:
    """Return whether a text has a spelling that an ASCII scheme uses and IAST doesn't."""
    return re.search(_ANY_MARK, text) is not None


def read_in(text: str, scheme: str) -> SchemeReading:
    """Read a text in one scheme, with a penalty for what is unlike Sanskrit or unusual in that scheme."""
    letters = letters_of(text, scheme)
    unidiomatic = len(re.findall(_UNUSUAL_SPELLINGS[scheme], text))
    return SchemeReading(phonotactic_penalty(letters) + unidiomatic, scheme, text, letters)


def candidate_readings(text: str) -> list[SchemeReading]:
    """Return the text as read in each ASCII scheme whose marks it shows."""
    return [read_in(text, scheme) for scheme, marks in _MARKS.items() if re.search(marks, text)]


def without_gaps(letters: str) -> str:
    """Return spelled letters without their spaces, avagrahas and daṇḍas."""
    return letters.translate(_NO_GAPS)


def best_readings(readings: Sequence[SchemeReading]) -> list[SchemeReading]:
    """Return the readings with the lowest penalty, without those that repeat another's letters."""
    least = min(reading.penalty for reading in readings)
    best: dict[str, SchemeReading] = {}
    for reading in readings:
        if reading.penalty == least:
            best.setdefault(without_gaps(reading.letters), reading)
    return list(best.values())


def _sample_lines(text: str) -> list[str]:
    """Return lines from evenly spaced places in a text, or all of a short one."""
    if len(text) <= _SAMPLE_PLACES * _SAMPLE_WIDTH:
        return text.splitlines()
    starts = range(0, len(text), len(text) // _SAMPLE_PLACES)
    return [line for start in starts for line in text[start : start + _SAMPLE_WIDTH].splitlines()]


def _latin_part(text: str) -> str:
    """Return a text without its words in Indian scripts, which every scheme reads alike."""
    if text.isascii():
        return text
    return re.sub(r"\S+", lambda word: "" if any(map(script_of, word[0][:3])) else word[0], text)


def _has_enough_marks(text: str, indian_words: int) -> bool:
    """Return whether the marks of an ASCII scheme are the rule in a text, and not a stray siglum or two."""
    words = [word for word in text.split() if word.lower().islower() or not word.isascii()]
    plain = [word for word in words if word.isascii()]
    # A reference such as BhP_1.1 has a capital inside, and the x of a lacuna is no letter.
    marked = sum(has_scheme_marks(word) and not re.search("[_0-9]|^[x\\W]+$", word) for word in plain)
    written = sum(any(map(str.isalpha, word)) for word in words if not word.isascii())
    if indian_words > len(words):  # the Latin may be just a few names and sigla
        is_more_than_stray = marked >= _MIN_MARKED_WORDS or marked >= _MIN_SHARE_MARKED * indian_words
        return marked > written and is_more_than_stray and _MIN_MARKED_WORDS * marked >= len(words)
    return marked > written and marked >= _MIN_SHARE_MARKED * len(words)


def _best_ascii_readings(text: str) -> list[SchemeReading]:
    """Return the best readings of a sample of a text in the ASCII schemes; none if it is IAST."""
    lines = _sample_lines(text)
    if not has_scheme_marks("\n".join(lines)):
        return []
    whole = "\n".join(line for line in lines if not is_english(line))
    body = _latin_part(whole)
    latin_words = len(body.split())
    indian_words = len(whole.split()) - latin_words
    if not _has_enough_marks(body, indian_words):
        return []
    best = best_readings(candidate_readings(body))
    if len(best) > 1 and indian_words > latin_words:  # not worth refusing the file for
        return []
    # Sigla and stray foreign words show marks too, but no scheme makes Sanskrit of them.
    tolerable = min(read_in(body, "iast").penalty, len(body) // _LETTERS_PER_PENALTY)
    return best if best[0].penalty <= max(tolerable, IMPOSSIBLE_PENALTY - 1) else []


def _first_difference(text: str, one: str, other: str) -> str:
    """Return the first word of a text that two schemes read differently."""
    words = text.split()
    return next((word for word in words if letters_of(word, one) != letters_of(word, other)), words[0])


def detect_scheme(text: str, *, name: str) -> str:
    """Return the scheme of a file's text. Raise `AmbiguousScheme`, with the file's `name`, if two fit."""
    readings = _best_ascii_readings(text)
    if len(readings) > 1:
        one, other = readings[0].scheme, readings[1].scheme
        word = _first_difference(readings[0].text, one, other)
        raise AmbiguousScheme(
            f"{name} looks like {SCHEMES[one]} or {SCHEMES[other]}, and they read {word[:40]!r} differently. "
            f"Choose with --scheme {one} or --scheme {other}."
        )
    return readings[0].scheme if readings else "iast"


def likeliest_scheme(text: str, preferred: str | None = None) -> str:
    """Return the likeliest scheme of a text, without ever raising. `preferred` settles a tie."""
    schemes = [reading.scheme for reading in _best_ascii_readings(text)] or ["iast"]
    return preferred if preferred and preferred in schemes else schemes[0]


def better_scheme(text: str, chosen: str) -> str | None:
    """Return a scheme in which a text is far more like Sanskrit than in the chosen one, if there is one."""
    for best in _best_ascii_readings(text)[:1]:
        if read_in(best.text, chosen).penalty > 2 * best.penalty + 2 * IMPOSSIBLE_PENALTY:
            return best.scheme
    return None
