"""Reads one word or phrase of a query, in whatever script or scheme it was typed."""

from dataclasses import dataclass

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.characters import script_of
from sandhi_index.analyzers.errors import QueryError
from sandhi_index.analyzers.schemes import SCHEMES, best_readings, has_marks, scheme_named
from sandhi_index.analyzers.spelling import letters_of


@dataclass(frozen=True)
class Typed:
    """What the user typed, as it was understood."""

    words: tuple[str, ...]
    """In SLP1, unfolded, with any avagraha (`'`) and wildcards (`*`, `?`)."""
    scheme: str
    """How it was read, for showing: "iast", "hk", "devanagari", "kannada" and so on."""


def read_typed(text: str, scheme: str | None = None) -> Typed:
    """Read a word or a phrase. Raises `QueryError` if it is empty, no Sanskrit, or ambiguous."""
    import re

    if scheme:
        scheme = scheme_named(scheme)
    else:
        scheme = (
            next(iter(best_readings(text, list(SCHEMES)[1:])))
            if text.isascii() and has_marks(text)
            else "iast"
        )
    words = []
    for word in re.split(r"[\s|/।॥]+", text):
        parts = re.split(r"([*?])", word)
        letters = "".join(part if part in ("*", "?") else letters_of(part, scheme) for part in parts)
        if s.FOREIGN in letters:
            raise QueryError(f"{word!r} has letters that are no Sanskrit.")
        if letters := re.sub("[ =!]", "", letters):
            words.append(letters)
    if not words:
        raise QueryError("The query has no letters. Type a Sanskrit word.")
    return Typed(tuple(words), next(filter(None, map(script_of, text)), scheme))
