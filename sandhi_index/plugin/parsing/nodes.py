"""A Sanskrit word or phrase in Whoosh's syntax tree, and the query that it builds."""

import copy
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from whoosh.qparser import QueryParser, plugins, syntax
from whoosh.qparser.common import attach
from whoosh.query import And, Not, NullQuery, Or, Query, Term

from sandhi_index.analyzers.scripts.typed import likeliest_reading
from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS, RuleSet
from sandhi_index.plugin.conjunction import Conjunction
from sandhi_index.plugin.parsing import lexing
from sandhi_index.plugin.parsing.stock import has_terms, leaves, query_from, searchable, stock_query
from sandhi_index.plugin.queries import (
    Everything,
    Excluded,
    Near,
    SandhiTerm,
    Scope,
    positive_terms,
    query_of,
)
from sandhi_index.query.pasted import has_letter
from sandhi_index.query.pasted_terms import Surroundings, TermReader, span_in_syllables
from sandhi_index.query.term_reader import shown

# -- A Sanskrit word or phrase in Whoosh's syntax tree, and the query that it builds.


@dataclass(frozen=True)
class Options:
    """How one parser reads Sanskrit."""

    fields: Container[str]
    prefixes: tuple[str, ...]
    rules: RuleSet
    scheme: str | None
    likely: bool
    forgiving: bool
    stock: QueryParser
    """The same parser without our plugins."""


class SanskritNode(syntax.WordNode):
    """A word or a phrase, with `source` as it stands in the query."""

    prefix: str | None = None
    shared = False
    """Whether a field that isn't Sanskrit looks for it too, and so may answer where we can't read it."""
    fault: str | None = None
    """Why it can't be searched, even if it is good Sanskrit."""
    stray_prefix: str | None = None
    """The name before its colon, if that was meant for a prefix."""
    excluded = False
    """Whether it stands under a NOT."""
    original: Any = None
    """The node of Whoosh's that it took the place of."""
    around = Surroundings()

    def __init__(self, text: str, source: str, options: Options) -> None:
        super().__init__(text)
        self.source = source
        self.options = options

    def r(self) -> str:
        return f"{self.prefix or 'sandhi'} {self.text!r}"

    def query(self, parser: QueryParser) -> Query | None:
        fieldname = self.fieldname or parser.fieldname
        if self.prefix and self.prefix not in KINDS:
            return attach(self._scope(self.prefix), self)
        if fieldname not in self.options.fields:
            query = self._as_stock(parser, fieldname)
        elif self.source == "*" and not self.prefix:
            query = Everything(fieldname)
        elif self.prefix or not (self.shared or self.options.forgiving or has_terms(parser, fieldname)):
            self._refuse_stray_syntax(parser)
            query = self._read(fieldname, self.text, self.options.scheme)
        else:
            query = self._sanskrit_or_not(parser, fieldname)
        return attach(query and query.with_boost(self.boost), self)

    def _sanskrit_or_not(self, parser: QueryParser, fieldname: str) -> Query | None:
        """Where other words can be found too, a word that is no Sanskrit is no error."""
        is_ordinary = has_terms(parser, fieldname)
        if not (self.shared or self.options.forgiving):
            self._refuse_stray_syntax(parser, with_fault=False)
        sanskrit = None if self.source in lexing.OPERATORS else self._if_sanskrit(fieldname)
        if sanskrit and self.fault and not (is_ordinary or self.options.forgiving):
            raise QueryError(self.fault)
        if is_ordinary:
            return _with_own_terms(sanskrit, self._as_stock(parser, fieldname))
        if sanskrit or self.shared or self.around.pasted or not has_letter(self.text):
            return sanskrit
        # No SandhiField has such a term.
        return None if self.source in lexing.OPERATORS else Term(fieldname, self.text)

    def _read(self, fieldname: str, text: str, scheme: str | None) -> Query | None:
        options = self.options
        reader = TermReader(self.prefix or "word", options.rules, scheme, options.likely, not self.excluded)
        if self.source == self.text:
            node = reader.word(text, self.around)
        else:
            node = reader.words(text) if self.source[0] == "'" else reader.phrase(text.strip())
        return query_of(fieldname, node) if node else None

    def _if_sanskrit(self, fieldname: str) -> Query | None:
        """With no one to ask, a doubt about the scheme goes to the likeliest."""
        if self.stray_prefix:
            return None
        with suppress(QueryError):
            return self._read(fieldname, self.text, self.options.scheme)
        with suppress(QueryError):
            return self._read(fieldname, *likeliest_reading(self.text, self.options.scheme))
        return None

    def _scope(self, name: str) -> Scope:
        if self.fault or not self.text.strip():
            raise QueryError(self.fault or f"{name}: needs a name right after it, as in {name}:gītā")
        return Scope(name, self.text.strip())

    def _refuse_stray_syntax(self, parser: QueryParser, with_fault: bool = True) -> None:
        if self.fault and with_fault:
            raise QueryError(self.fault)
        if self.source in lexing.OPERATORS:
            raise QueryError(f"{self.source} needs a word on each side. Add one, or take {self.source} out.")
        if self.stray_prefix:
            raise QueryError(self._about_prefix(parser, self.stray_prefix))

    def _about_prefix(self, parser: QueryParser, name: str) -> str:
        fields = parser.schema.names() if parser.schema else []
        if name in fields:
            return f"{name}: needs its value right after it, with no space."
        others = [] if "work" in self.options.prefixes else [f for f in fields if f != parser.fieldname]
        known = ", ".join(f"{prefix}:" for prefix in (*self.options.prefixes, *others))
        way_out = f"Use one of {known}" if known else "Leave it out"
        return f"{shown(name + ':')} is no prefix. {way_out} (and type a visarga as ḥ or H)."

    def _as_stock(self, parser: QueryParser, fieldname: str) -> Query | None:
        """What Whoosh makes of the same text, without its boost."""
        if self.prefix:
            return None
        stock = self.options.stock
        if self.original or not has_terms(parser, fieldname) or lexing.NAME.match(self.source):
            node = copy.copy(self.original) or syntax.WordNode(self.text)
            node.fieldname, node.boost = fieldname, 1.0
            return searchable(parser, query_from(stock, node.set_range(self.startchar, self.endchar)))
        query = stock_query(stock, f"{fieldname}:({self.source})")
        for leaf in query.leaves() if query else ():
            attach(leaf, self)
        return query


def _with_own_terms(sanskrit: Query | None, stock: Query | None) -> Query | None:
    if sanskrit is None or stock is None:
        return sanskrit or stock
    first = sanskrit[0] if isinstance(sanskrit, Or) else sanskrit
    if not isinstance(first, SandhiTerm):
        return Or([sanskrit, stock])
    first.stock = stock
    return sanskrit


# -- The nodes that stand around words in the syntax tree, and the filters that make them.


class BreakNode(syntax.MarkerNode):
    """Where a passage may end, in a pasted text of so many characters."""

    def __init__(self, length: int) -> None:
        self.length = length


class PassagesGroup(syntax.GroupNode):
    """The parts of a pasted text: all in one passage, or in passages that follow each other."""

    merging = False

    def query(self, parser: QueryParser) -> Query:
        parts = [part for node in self.nodes if (part := node.query(parser).normalize()) is not NullQuery]
        together = parser.group.qclass(parts)
        if len(parts) < 2 or not isinstance(together, And):
            return together
        scopes = [one for part in parts for one in _conjuncts(part) if isinstance(one, Scope)]
        nears = _nears(parts, span_in_syllables(self.kwargs["length"]))
        return Or([together, *(And([near, *scopes]) for near in nears)])


def _conjuncts(query: Query) -> list[Query]:
    return list(query.children()) if isinstance(query, And) else [query]


class EverythingNode(syntax.SyntaxNode):
    def query(self, parser: QueryParser) -> Query:
        return Everything(None)


class ExcludedGroup(syntax.NotGroup):
    qclass = Excluded


class ConjunctionGroup(syntax.AndGroup):
    qclass = Conjunction


class NearMarker(syntax.MarkerNode):
    def __init__(self, syllables: int) -> None:
        self.syllables = syllables
        self.text = f"NEAR/{syllables}"


class NearGroup(syntax.GroupNode):
    merging = False

    def query(self, parser: QueryParser) -> Query:
        nears = _nears([node.query(parser) for node in self.nodes], self.kwargs["syllables"])
        if not nears:
            raise QueryError(
                "NEAR needs Sanskrit words of one field on both sides, as in: rāmaḥ NEAR/20 sītā"
            )
        return attach(nears[0].with_boost(self.boost) if len(nears) == 1 else Or(nears, self.boost), self)


def _nears(sides: list[Any], syllables: int) -> list[Query]:
    """One NEAR for each field that all sides search."""

    def chained(parts: list[Any]) -> Any:
        half = len(parts) // 2
        return Near([chained(parts[:half]), chained(parts[half:])], syllables) if half else parts[0]

    fields = dict.fromkeys(term.fieldname for term in positive_terms(And([side for side in sides if side])))
    rows = [[_within(side, fieldname) for side in sides] for fieldname in fields]
    return [chained(row) for row in rows if all(map(_has_hits, row))]


def _has_hits(side: Query | None) -> bool:
    return side is not None and next(positive_terms(side), None) is not None


def _within(query: Any, fieldname: str) -> Query | None:
    """What a query asks of one Sanskrit field, or None if that field alone can't satisfy it."""
    if isinstance(query, SandhiTerm | Near):
        return query if query.fieldname == fieldname else None
    if query is None or isinstance(query, Scope):
        return query
    parts = [_within(child, fieldname) for child in query.children()]
    kept = [part for part in parts if part is not None]
    if not kept:
        return None
    if isinstance(query, Not):
        return Excluded(kept[0])
    if isinstance(query, And):
        return And(kept, query.boost) if len(kept) == len(parts) else None
    return Or(kept, query.boost)


def across_passages(parser: QueryParser, group: Any) -> Any:
    """Gather each run of words that has a passage's end inside it, and drop the marks of those ends."""
    result = group.empty_copy()
    for is_text, nodes in groupby(group, lambda node: not isinstance(node, syntax.Operator | NearMarker)):
        run = [
            across_passages(parser, node) if isinstance(node, syntax.GroupNode) else node for node in nodes
        ]
        breaks = [node for node in run if isinstance(node, BreakNode)]
        parts = [list(part) for ends, part in groupby(run, breaks.__contains__) if not ends]
        if is_text and len(parts) > 1:
            result.append(PassagesGroup(list(map(parser.group, parts)), length=breaks[0].length))
        else:
            result.extend(node for part in parts for node in part)
    return result


def mend_operators(parser: QueryParser, node: Any, everywhere: bool = False) -> Any:
    """Give NOT our meaning. Avoid a bare Every, and AndNot and Require, which return wrong documents."""
    if not isinstance(node, syntax.GroupNode):
        return node
    if not everywhere and not any(isinstance(leaf, SanskritNode) for leaf in leaves(node)):
        return node
    every = plugins.EveryPlugin.EveryNode
    node.nodes = [
        EverythingNode().set_range(n.startchar, n.endchar)
        if isinstance(n, every)
        else mend_operators(parser, n, everywhere)
        for n in node
    ]
    if isinstance(node, syntax.NotGroup | syntax.AndNotGroup):
        for leaf in leaves(node[-1]) if node else ():
            leaf.excluded = True
    if isinstance(node, syntax.NotGroup):
        return ExcludedGroup(node.nodes)
    if isinstance(node, syntax.AndNotGroup):
        return ConjunctionGroup([node[0], ExcludedGroup([node[1]])])
    if isinstance(node, syntax.RequireGroup):
        return ConjunctionGroup(node.nodes)
    if type(node) is syntax.AndGroup:
        return ConjunctionGroup(node.nodes, node.boost)
    return node
