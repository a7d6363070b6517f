"""The schemes that Sanskrit is typed in, and how to tell which one a text uses."""

import re
from collections.abc import Iterable

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.characters import INDIAN_SCRIPTS
from sandhi_index.analyzers.english import is_english
from sandhi_index.analyzers.errors import SandhiIndexError
from sandhi_index.analyzers.phonotactics import strangeness
from sandhi_index.analyzers.spelling import letters_of

__all__ = ["SCHEMES", "AmbiguousScheme", "UnknownScheme", "detect_scheme", "is_english", "scheme_named"]

SCHEMES = {"iast": "IAST", "hk": "Harvard-Kyoto", "itrans": "ITRANS", "velthuis": "Velthuis", "slp1": "SLP1"}
"""Our name for each scheme, and its title. "iast" stands for every Unicode writing."""

_ALIASES = {
    **{name: name for name in SCHEMES},
    **dict.fromkeys(("harvardkyoto", "kyotoharvard", "kh"), "hk"),
    **dict.fromkeys(("slp",), "slp1"),
    **dict.fromkeys(("itx",), "itrans"),
    **dict.fromkeys(("unicode", "iso", "iso15919", "roman", "latin", "deva", "nagari", "odia"), "iast"),
    **dict.fromkeys(map(str.lower, INDIAN_SCRIPTS), "iast"),
}

# What IAST never has: doubled vowels, sh, letters that it lacks, punctuation as part of a letter, and
# capitals inside a word of small letters.
_MARK = r"""aa|ii|uu|sh|[zfqwx]|[RL]\^[iI]|[~"][nN]|"s|\.[rsnmhtdl]|[a-z][A-Z]|[A-Z]{2}[a-z]"""
_SAMPLE_LINES = 300
_SAMPLE_WIDTH = 300
_LEAST_SHARE_MARKED = 0.1


class UnknownScheme(SandhiIndexError, ValueError):
    """A name that is no scheme or script of ours."""


class AmbiguousScheme(SandhiIndexError):
    """A text that reads as Sanskrit in two schemes, but differently."""


def plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def scheme_named(name: str) -> str:
    """Our name for a scheme, however the user spelled it."""
    try:
        return _ALIASES[plain_name(name)]
    except KeyError:
        choices = "iast (which also reads ISO 15919 and the Indian scripts), hk, itrans, velthuis or slp1"
        raise UnknownScheme(f"There is no scheme named {name!r}. Choose {choices}.") from None


def has_marks(text: str) -> bool:
    """Whether a text shows a mark of one of the ASCII schemes."""
    return re.search(_MARK, text) is not None


def best_readings(text: str, schemes: Iterable[str]) -> dict[str, str]:
    """The schemes in which a text is most like Sanskrit, with its letters; one scheme for each reading."""
    readings: dict[str, tuple[int, str, str]] = {}
    for scheme in schemes:
        letters = letters_of(text, scheme)
        bare = letters.translate(dict.fromkeys(map(ord, s.GAPS)))
        readings.setdefault(bare, (strangeness(letters), scheme, letters))
    least = min(strange for strange, _, _ in readings.values())
    return {scheme: letters for strange, scheme, letters in readings.values() if strange == least}


def _sample(text: str) -> list[str]:
    """Lines from all over a text."""
    if len(text) <= _SAMPLE_LINES * _SAMPLE_WIDTH // 4:
        return text.splitlines()
    starts = range(0, len(text), len(text) // (_SAMPLE_LINES // 4))
    return [line for start in starts for line in text[start : start + _SAMPLE_WIDTH].splitlines()]


def detect_scheme(text: str, *, name: str) -> str:
    """The scheme of a file's body. `name` is the file's, for the message if two readings remain."""
    body = "\n".join(line for line in _sample(text) if not is_english(line))
    words = [word for word in body.split() if any(map(str.isalpha, word))]
    plain = [word for word in words if word.isascii()]
    marked = sum(map(has_marks, plain))
    if marked <= len(words) - len(plain) or marked < _LEAST_SHARE_MARKED * len(words):
        return "iast"
    first, *others = best_readings(body, list(SCHEMES)[1:])
    if others:
        raise AmbiguousScheme(
            f"{name} looks like {SCHEMES[first]} or {SCHEMES[others[0]]}. "
            f"Choose with --scheme {first} or --scheme {others[0]}."
        )
    return first


def likeliest_scheme(text: str, preferred: str | None = None) -> str:
    """The scheme of a text where there is no one to ask."""
    try:
        return detect_scheme(text, name="")
    except AmbiguousScheme:
        return preferred or "hk"
