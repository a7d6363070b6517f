"""Our nodes in Whoosh's syntax tree, the queries that they build, and the filters that place them."""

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
from sandhi_index.plugin import lexing
from sandhi_index.plugin.conjunction import Conjunction
from sandhi_index.plugin.queries import (
    Everything,
    Excluded,
    Near,
    SandhiTerm,
    Scope,
    from_tree,
    positive_terms,
)
from sandhi_index.plugin.stock_parser import has_terms, leaves, make_searchable, query_from, stock_query
from sandhi_index.query.pasted import has_letter
from sandhi_index.query.pasted_terms import TermReader, WordContext, span_in_syllables
from sandhi_index.query.term_reader import quote_input


@dataclass(frozen=True)
class ParserOptions:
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
    """The error message if it can't be searched, even as good Sanskrit."""
    stray_prefix: str | None = None
    """The name before its colon, if that was meant for a prefix."""
    excluded = False
    """Whether it stands under a NOT."""
    original: Any = None
    """The node of Whoosh's that it took the place of."""
    around = WordContext()
    """What the rest of the query shows, such as that it was pasted from a text."""

    def __init__(self, text: str, source: str, options: ParserOptions) -> None:
        super().__init__(text)
        self.source = source
        self.options = options

    def r(self) -> str:
        """Return the node's label in Whoosh's debugging output."""
        return f"{self.prefix or 'sandhi'} {self.text!r}"

    def query(self, parser: QueryParser) -> Query | None:
        """Return the node's query: a filter, a sandhi search, or Whoosh's own for another field."""
        fieldname = self.fieldname or parser.fieldname
        if self.prefix and self.prefix not in KINDS:
            return attach(self._scope(self.prefix), self)
        if fieldname not in self.options.fields:
            query = self._stock_query(parser, fieldname)
        elif self.source == "*" and not self.prefix:
            query = Everything(fieldname)
        elif self.prefix or not (self.shared or self.options.forgiving or has_terms(parser, fieldname)):
            self._check_syntax(parser)
            query = self._sandhi_query(fieldname, self.text, self.options.scheme)
        else:
            query = self._lenient_query(parser, fieldname)
        return attach(query and query.with_boost(self.boost), self)

    def _lenient_query(self, parser: QueryParser, fieldname: str) -> Query | None:
        """Return the query where other words can be found too, so that non-Sanskrit is no error."""
        is_ordinary = has_terms(parser, fieldname)
        if not (self.shared or self.options.forgiving):
            self._check_syntax(parser, with_error=False)
        sanskrit = None if self.source in lexing.OPERATORS else self._try_sandhi_query(fieldname)
        if sanskrit and self.fault and not (is_ordinary or self.options.forgiving):
            raise QueryError(self.fault)
        if is_ordinary:
            return _combine_with_stock(sanskrit, self._stock_query(parser, fieldname))
        if sanskrit or self.shared or self.around.pasted or not has_letter(self.text):
            return sanskrit
        # No SandhiField has such a term.
        return None if self.source in lexing.OPERATORS else Term(fieldname, self.text)

    def _sandhi_query(self, fieldname: str, text: str, scheme: str | None) -> Query | None:
        """Return the sandhi query for a word or phrase. Raise QueryError if it is not Sanskrit."""
        options = self.options
        reader = TermReader(self.prefix or "word", options.rules, scheme, options.likely, not self.excluded)
        if self.source == self.text:
            node = reader.word(text, self.around)
        else:
            node = reader.words(text) if self.source[0] == "'" else reader.phrase(text.strip())
        return from_tree(fieldname, node) if node else None

    def _try_sandhi_query(self, fieldname: str) -> Query | None:
        """Return the sandhi query, or None if the text is not Sanskrit.

        An ambiguous scheme is taken to be the likeliest one, as the user can't be asked.
        """
        if self.stray_prefix:
            return None
        with suppress(QueryError):
            return self._sandhi_query(fieldname, self.text, self.options.scheme)
        with suppress(QueryError):
            return self._sandhi_query(fieldname, *likeliest_reading(self.text, self.options.scheme))
        return None

    def _scope(self, name: str) -> Scope:
        """Return the filter `name:text`, or raise if it has no value."""
        if self.fault or not self.text.strip():
            raise QueryError(self.fault or f"{name}: needs a name right after it, as in {name}:gītā")
        return Scope(name, self.text.strip())

    def _check_syntax(self, parser: QueryParser, with_error: bool = True) -> None:
        """Raise if the node is a lone operator, has an unknown prefix, or carries an error."""
        if self.fault and with_error:
            raise QueryError(self.fault)
        if self.source in lexing.OPERATORS:
            raise QueryError(f"{self.source} needs a word on each side. Add one, or take {self.source} out.")
        if self.stray_prefix:
            raise QueryError(self._prefix_message(parser, self.stray_prefix))

    def _prefix_message(self, parser: QueryParser, name: str) -> str:
        """Return the error message for a `name:` that is unknown or lacks its value."""
        fields = parser.schema.names() if parser.schema else []
        if name in fields:
            return f"{name}: needs its value right after it, with no space."
        others = [] if "work" in self.options.prefixes else [f for f in fields if f != parser.fieldname]
        known = ", ".join(f"{prefix}:" for prefix in (*self.options.prefixes, *others))
        way_out = f"Use one of {known}" if known else "Leave it out"
        return f"{quote_input(name + ':')} is no prefix. {way_out} (and type a visarga as ḥ or H)."

    def _stock_query(self, parser: QueryParser, fieldname: str) -> Query | None:
        """Return the query that Whoosh makes of the same text, without its boost."""
        if self.prefix:
            return None
        stock = self.options.stock
        if self.original or not has_terms(parser, fieldname) or lexing.NAME.match(self.source):
            node = copy.copy(self.original) or syntax.WordNode(self.text)
            node.fieldname, node.boost = fieldname, 1.0
            return make_searchable(parser, query_from(stock, node.set_range(self.startchar, self.endchar)))
        query = stock_query(stock, f"{fieldname}:({self.source})")
        for leaf in query.leaves() if query else ():
            attach(leaf, self)
        return query


def _combine_with_stock(sanskrit: Query | None, stock: Query | None) -> Query | None:
    """Combine a word's sandhi query with Whoosh's own query for it, so that either may match."""
    if sanskrit is None or stock is None:
        return sanskrit or stock
    first = sanskrit[0] if isinstance(sanskrit, Or) else sanskrit
    if not isinstance(first, SandhiTerm):
        return Or([sanskrit, stock])
    first.stock = stock
    return sanskrit


# The operators and groups around the words.


class BreakNode(syntax.MarkerNode):
    """Marks where a passage may end in a pasted text. `length` is the whole text's, in characters."""

    def __init__(self, length: int) -> None:
        self.length = length


class _PassagesGroup(syntax.GroupNode):
    """The parts of a pasted text: all in one passage, or in passages that follow each other."""

    merging = False

    def query(self, parser: QueryParser) -> Query:
        """Return a query for the parts all in one passage, or else NEAR one another."""
        parts = [part for node in self.nodes if (part := node.query(parser).normalize()) is not NullQuery]
        together = parser.group.qclass(parts)
        if len(parts) < 2 or not isinstance(together, And):
            return together
        scopes = [one for part in parts for one in _conjuncts(part) if isinstance(one, Scope)]
        nears = _near_queries(parts, span_in_syllables(self.kwargs["length"]))
        return Or([together, *(And([near, *scopes]) for near in nears)])


def _conjuncts(query: Query) -> list[Query]:
    """Return the operands of an AND, or else the query alone."""
    return list(query.children()) if isinstance(query, And) else [query]


class _EverythingNode(syntax.SyntaxNode):
    """`*:*`, built as our Everything instead of Whoosh's Every."""

    def query(self, parser: QueryParser) -> Query:
        return Everything(None)


class _ExcludedGroup(syntax.NotGroup):
    """A NOT under which only likely hits exclude."""

    qclass = Excluded


class _ConjunctionGroup(syntax.AndGroup):
    """An AND that is built as our Conjunction."""

    qclass = Conjunction


class NearMarker(syntax.MarkerNode):
    """A `NEAR/n` operator that has not yet been given its operands."""

    def __init__(self, syllables: int) -> None:
        self.syllables = syllables
        self.text = f"NEAR/{syllables}"


class NearGroup(syntax.GroupNode):
    """A NEAR with its two operands."""

    merging = False

    def query(self, parser: QueryParser) -> Query:
        nears = _near_queries([node.query(parser) for node in self.nodes], self.kwargs["syllables"])
        if not nears:
            raise QueryError(
                "NEAR needs Sanskrit words of one field on both sides, as in: rāmaḥ NEAR/20 sītā"
            )
        return attach(nears[0].with_boost(self.boost) if len(nears) == 1 else Or(nears, self.boost), self)


def _near_queries(sides: list[Any], syllables: int) -> list[Query]:
    """Return one query that joins all the sides by NEAR for each field that they all search."""

    def join_near(parts: list[Any]) -> Any:
        """Join queries by NEAR in a balanced tree."""
        half = len(parts) // 2
        return Near([join_near(parts[:half]), join_near(parts[half:])], syllables) if half else parts[0]

    fields = dict.fromkeys(term.fieldname for term in positive_terms(And([side for side in sides if side])))
    rows = [[_restrict_to_field(side, fieldname) for side in sides] for fieldname in fields]
    return [join_near(row) for row in rows if all(map(_has_positive_term, row))]


def _has_positive_term(side: Query | None) -> bool:
    """Whether a query has a Sanskrit word that is under no NOT."""
    return side is not None and next(positive_terms(side), None) is not None


def _restrict_to_field(query: Any, fieldname: str) -> Query | None:
    """Return the part of a query on one Sanskrit field, or None if that field alone can't satisfy it."""
    if isinstance(query, SandhiTerm | Near):
        return query if query.fieldname == fieldname else None
    if query is None or isinstance(query, Scope):
        return query
    parts = [_restrict_to_field(child, fieldname) for child in query.children()]
    kept = [part for part in parts if part is not None]
    if not kept:
        return None
    if isinstance(query, Not):
        return Excluded(kept[0])
    if isinstance(query, And):
        return And(kept, query.boost) if len(kept) == len(parts) else None
    return Or(kept, query.boost)


def group_passages(parser: QueryParser, group: Any) -> Any:
    """Replace each run of words that has BreakNodes inside it by a PassagesGroup, and drop the breaks."""
    result = group.empty_copy()
    for is_text, nodes in groupby(group, lambda node: not isinstance(node, syntax.Operator | NearMarker)):
        run = [group_passages(parser, node) if isinstance(node, syntax.GroupNode) else node for node in nodes]
        breaks = [node for node in run if isinstance(node, BreakNode)]
        parts = [list(part) for ends, part in groupby(run, breaks.__contains__) if not ends]
        if is_text and len(parts) > 1:
            result.append(_PassagesGroup(list(map(parser.group, parts)), length=breaks[0].length))
        else:
            result.extend(node for part in parts for node in part)
    return result


def rewrite_operators(parser: QueryParser, node: Any, everywhere: bool = False) -> Any:
    """Replace Whoosh's AND, NOT, ANDNOT, REQUIRE and `*:*` nodes by ours, and return the tree.

    Only groups with a Sanskrit word are changed, unless `everywhere`. Our NOT excludes by likely hits
    alone, and Whoosh's Every, AndNot and Require can return wrong documents.
    """
    if not isinstance(node, syntax.GroupNode):
        return node
    if not everywhere and not any(isinstance(leaf, SanskritNode) for leaf in leaves(node)):
        return node
    every = plugins.EveryPlugin.EveryNode
    node.nodes = [
        _EverythingNode().set_range(n.startchar, n.endchar)
        if isinstance(n, every)
        else rewrite_operators(parser, n, everywhere)
        for n in node
    ]
    if isinstance(node, syntax.NotGroup | syntax.AndNotGroup):
        for leaf in leaves(node[-1]) if node else ():
            leaf.excluded = True
    if isinstance(node, syntax.NotGroup):
        return _ExcludedGroup(node.nodes)
    if isinstance(node, syntax.AndNotGroup):
        return _ConjunctionGroup([node[0], _ExcludedGroup([node[1]])])
    if isinstance(node, syntax.RequireGroup):
        return _ConjunctionGroup(node.nodes)
    if type(node) is syntax.AndGroup:
        return _ConjunctionGroup(node.nodes, node.boost)
    return node
