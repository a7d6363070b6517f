"""Which of a host's fields hold Sanskrit, and in which scheme."""

from typing import Any

from whoosh.fields import TEXT
from whoosh.qparser import QueryParser, plugins

from sandhi_index.plugin.field import SandhiField


def default_fields(parser: QueryParser) -> list[str]:
    several = (plugin for plugin in parser.plugins if isinstance(plugin, plugins.MultifieldPlugin))
    return [name for plugin in several for name in plugin.fieldnames] or [parser.fieldname]


def sanskrit_fields(parser: QueryParser) -> frozenset[str]:
    """Those that the schema declares so, and the default text fields unless it declares one of them."""
    defaults, schema = default_fields(parser), parser.schema
    if not schema:
        return frozenset(defaults)
    declared = frozenset(name for name in schema.names(defaults) if _is_declared(schema[name]))
    if not declared.isdisjoint(defaults):
        return declared
    return declared.union(
        name for name in defaults if name and name in schema and isinstance(schema[name], TEXT)
    )


def _is_declared(field: Any) -> bool:
    return isinstance(field, SandhiField) or (
        isinstance(field, TEXT) and sanskrit_tokenizer(field) is not None
    )


def sanskrit_tokenizer(field: Any) -> Any:
    """The SanskritAnalyzer that a field's analyzer is or starts with, if any."""
    first = next(iter(getattr(field.analyzer, "items", None) or [field.analyzer]))
    if type(first).__module__.startswith("whoosh."):
        return None
    from sandhi_index.analyzers.whoosh_analyzer import SanskritAnalyzer

    return first if isinstance(first, SanskritAnalyzer) else None


def scheme_of(field: Any, text: str) -> str:
    """The scheme in which a field reads one of its texts."""
    if isinstance(field, SandhiField):
        return field.scheme
    tokenizer = sanskrit_tokenizer(field)
    if tokenizer is None:
        return "iast"
    from sandhi_index.analyzers.schemes import likeliest_scheme

    return str(tokenizer.scheme or likeliest_scheme(text))
