"""Find a Sanskrit word in a library of e-texts, however sandhi has changed it.

The names in `__all__` are the public API. Each is imported on first use, so that a host
pays only for what it touches.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sandhi_index.analyzers.whoosh_analyzer import SanskritAnalyzer
    from sandhi_index.errors import QueryError, SandhiIndexError
    from sandhi_index.grammar.joining import Form, Joined, forms, join
    from sandhi_index.library.library import Library
    from sandhi_index.library.results import Results
    from sandhi_index.library.search.hits import Hit
    from sandhi_index.plugin.field import SandhiField
    from sandhi_index.plugin.highlighter import SandhiHighlighter, sandhi_spans
    from sandhi_index.plugin.parser import SandhiPlugin, SandhiQueryParser
    from sandhi_index.plugin.search.losses import SandhiWarning
    from sandhi_index.query.spans import SandhiSpan
    from sandhi_index.splitting.text import SplitWord, split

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
    "SplitWord",
    "forms",
    "join",
    "sandhi_spans",
    "split",
]

_HOMES = {
    "Form": "grammar.joining",
    "Hit": "library.search.hits",
    "Joined": "grammar.joining",
    "Library": "library.library",
    "QueryError": "errors",
    "Results": "library.results",
    "SandhiField": "plugin.field",
    "SandhiHighlighter": "plugin.highlighter",
    "SandhiIndexError": "errors",
    "SandhiPlugin": "plugin.parser",
    "SandhiQueryParser": "plugin.parser",
    "SandhiSpan": "query.spans",
    "SandhiWarning": "plugin.search.losses",
    "SanskritAnalyzer": "analyzers.whoosh_analyzer",
    "SplitWord": "splitting.text",
    "forms": "grammar.joining",
    "join": "grammar.joining",
    "sandhi_spans": "plugin.highlighter",
    "split": "splitting.text",
}

# In a checkout, analyzers/ and cli/ stand beside this folder. Installed, they are inside it.
if not os.path.isdir(os.path.join(__path__[0], "analyzers")):  # noqa: PTH112, PTH118 (pathlib is slow to import)
    __path__.append(os.path.dirname(__path__[0]))  # noqa: PTH120

if not TYPE_CHECKING:  # a type checker should still report a misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
