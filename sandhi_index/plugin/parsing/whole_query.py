"""A whole query as one node, so that a plugin can read it in more ways than one, and catch its errors."""

import re
from dataclasses import dataclass
from typing import Any

from whoosh.qparser import QueryParser, syntax
from whoosh.query import NullQuery, Query

from sandhi_index.plugin.parsing.operator_nodes import NearGroup
from sandhi_index.plugin.parsing.stock import (
    leaves,
    query_from,
    searchable,
    stock_query,
    with_stock,
    without_stop_words,
)
from sandhi_index.query.limits import MAX_TERMS

_NO_TEXT = re.compile("[\ud800-\udfff]")
_WORD = re.compile(r"[\w\u0300-\u036f\u0900-\u0963\u0981-\u0d63]+")


@dataclass(frozen=True)
class Parsers:
    """Three copies of a host's parser. This is also the tagger that takes the whole text."""

    ours: QueryParser
    lenient: QueryParser
    """With Whoosh's syntax and our words."""
    stock: QueryParser
    """With Whoosh's words too, but for those under NOT and those in a SandhiField."""
    forgiving: bool

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        return WholeQueryNode(self, text[pos:]).set_range(pos, len(text))

    def query(self, text: str) -> Query:
        if not self.forgiving:
            return self._read(text)
        text = _NO_TEXT.sub(" ", text)
        try:
            return self._read(text)
        except Exception:  # ours are QueryErrors, but Whoosh's own fields and plugins raise anything
            return self._guessed(text)

    def _read(self, text: str) -> Query:
        nodes = QueryParser.process(self.ours, text)
        ours = without_stop_words(query_from(self.ours, nodes)).normalize()
        has_near = _has_near(nodes)
        ours = searchable(self.ours, ours, keeps_near=has_near and not self.forgiving)
        # Whoosh would take our prefixes and NEAR for words.
        if has_near or any(getattr(node, "prefix", None) for node in leaves(nodes)):
            return ours
        return with_stock(ours, stock_query(self.stock, text))

    def _guessed(self, text: str) -> Query:
        ours = stock_query(self.lenient, text)
        # Bare words are the last resort, but never at the cost of a filter that the host has added.
        if ours is None and ":" not in text:
            words = (word.lower() if word.isupper() else word for word in _WORD.findall(text)[:MAX_TERMS])
            ours = stock_query(self.lenient, " ".join(words))
        return with_stock(without_stop_words(ours or NullQuery).normalize(), stock_query(self.stock, text))


class WholeQueryNode(syntax.SyntaxNode):
    def __init__(self, parsers: Parsers, text: str) -> None:
        self.parsers = parsers
        self.source = text

    def r(self) -> str:
        return f"sandhi {self.source!r}"

    def query(self, parser: QueryParser) -> Query:
        return self.parsers.query(self.source)


def _has_near(node: Any) -> bool:
    return isinstance(node, NearGroup) or (isinstance(node, syntax.GroupNode) and any(map(_has_near, node)))
