"""Find a Sanskrit word in a library of e-texts, however sandhi has changed it.

The names in `__all__` are the public API. Each is imported on first use, so that a host
pays only for what it touches.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sandhi_index.analyzers.errors import QueryError, SandhiIndexError
    from sandhi_index.analyzers.whoosh_analyzer import SanskritAnalyzer
    from sandhi_index.library.hits import Hit
    from sandhi_index.library.library import Library
    from sandhi_index.library.results import Results
    from sandhi_index.plugin.field import SandhiField
    from sandhi_index.plugin.highlight import SandhiHighlighter
    from sandhi_index.plugin.losses import SandhiWarning
    from sandhi_index.plugin.parser import SandhiPlugin, SandhiQueryParser
    from sandhi_index.plugin.spans import SandhiSpan, sandhi_spans
    from sandhi_index.words import Form, Joined, forms, join

__all__ = [
    "Form",
    "Hit",
    "Joined",
    "Library",
    "QueryError",
    "Results",
    "SandhiField",
    "SandhiHighlighter",
    "SandhiIndexError",
    "SandhiPlugin",
    "SandhiQueryParser",
    "SandhiSpan",
    "SandhiWarning",
    "SanskritAnalyzer",
    "forms",
    "join",
    "sandhi_spans",
]

_HOMES = {
    "Form": "words",
    "Hit": "library.hits",
    "Joined": "words",
    "Library": "library.library",
    "QueryError": "analyzers.errors",
    "Results": "library.results",
    "SandhiField": "plugin.field",
    "SandhiHighlighter": "plugin.highlight",
    "SandhiIndexError": "analyzers.errors",
    "SandhiPlugin": "plugin.parser",
    "SandhiQueryParser": "plugin.parser",
    "SandhiSpan": "plugin.spans",
    "SandhiWarning": "plugin.losses",
    "SanskritAnalyzer": "analyzers.whoosh_analyzer",
    "forms": "words",
    "join": "words",
    "sandhi_spans": "plugin.spans",
}

if not TYPE_CHECKING:  # a type checker should still report a misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
