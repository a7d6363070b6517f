"""What a host's field is: one of ours or an ordinary one, and in which scheme it reads its texts."""

from typing import Any

from sandhi_index.analyzers.scripts.schemes import likeliest_scheme
from sandhi_index.plugin.column import LettersColumn


def is_sandhi_field(field: Any) -> bool:
    """Whether a field of a Whoosh schema is a SandhiField."""
    return isinstance(getattr(field, "column_type", None), LettersColumn)


def sanskrit_tokenizer(field: Any) -> Any:
    """Return the SanskritAnalyzer that a field's analyzer is or starts with, if any."""
    first = next(iter(getattr(field.analyzer, "items", None) or [field.analyzer]))
    if type(first).__module__.startswith("whoosh."):
        return None
    from sandhi_index.analyzers.whoosh_analyzer import SanskritAnalyzer

    return first if isinstance(first, SanskritAnalyzer) else None


def scheme_of(field: Any, text: str) -> str:
    """Return the transliteration scheme in which a field reads one of its texts."""
    if is_sandhi_field(field):
        return str(field.scheme)
    tokenizer = sanskrit_tokenizer(field)
    if tokenizer is None:
        return "iast"
    return str(tokenizer.scheme or likeliest_scheme(text))


def as_text(value: Any) -> str:
    """Return a field's value as a string. Whoosh also takes a list of words for a text field."""
    return " ".join(value) if isinstance(value, list | tuple) else str(value)
