"""The nodes that stand around words in the syntax tree, and the filters that make them."""

from itertools import groupby
from typing import Any

from whoosh.qparser import QueryParser, plugins, syntax
from whoosh.qparser.common import attach
from whoosh.query import And, Not, NullQuery, Or, Query

from sandhi_index.errors import QueryError
from sandhi_index.plugin.conjunction import Conjunction
from sandhi_index.plugin.parsing.nodes import SanskritNode
from sandhi_index.plugin.parsing.stock import leaves
from sandhi_index.plugin.queries import (
    Everything,
    Excluded,
    Near,
    SandhiTerm,
    Scope,
    positive_terms,
)
from sandhi_index.query.pasted_terms import span_in_syllables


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
