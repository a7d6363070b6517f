"""In which order the parts of a query are sought: filters, then the rarest words, and last NOT and ref:.

Each part is then looked for only in the passages that the parts before it have left.
"""

import math
from collections.abc import Callable, Iterable

from sandhi_index.matching.terms import Term
from sandhi_index.query.filters import REF
from sandhi_index.query.tree import AllOf, AnyOf, Filter, Negation, Node, Proximity, TermNode, term_nodes

Effort = Callable[[Term], float]


def narrows(node: Node) -> bool:
    """Return whether the passages that satisfy a node can be listed without going through them all."""
    if isinstance(node, AllOf):
        return any(map(narrows, node.parts))
    if isinstance(node, AnyOf):
        return all(map(narrows, node.parts))
    return not isinstance(node, Negation) and not (isinstance(node, Filter) and node.name == REF)


def cheapest_first(parts: Iterable[Node], effort: Effort) -> list[Node]:
    """Sort the parts of an AND or a NEAR, the cheapest first. One that narrows precedes any that doesn't."""
    parts = list(parts)
    if sum(bool(term_nodes(part)) for part in parts) < 2:  # then no word need be weighed
        return sorted(parts, key=lambda part: (not narrows(part), bool(term_nodes(part))))
    return sorted(parts, key=lambda part: (not narrows(part), _effort_of(part, effort)))


def _effort_of(node: Node, effort: Effort) -> float:
    """Estimate the cost of evaluating a node."""
    if isinstance(node, TermNode):
        return effort(node.term)
    if isinstance(node, Negation):
        return _effort_of(node.part, effort)
    if isinstance(node, AnyOf):
        return sum(_effort_of(part, effort) for part in node.parts)
    if isinstance(node, AllOf | Proximity):
        words = [part for part in node.parts if term_nodes(part) and narrows(part)]
        return min((_effort_of(part, effort) for part in words or node.parts), default=math.inf)
    return -1 if isinstance(node, Filter) else math.inf


def split_filters(node: Node) -> tuple[list[Node], Node]:
    """Split a query into the parts of its AND that hold no word, and the rest."""
    if not isinstance(node, AllOf):
        return [], node
    filters = [part for part in node.parts if not term_nodes(part)]
    rest = tuple(part for part in node.parts if term_nodes(part))
    return filters, rest[0] if len(rest) == 1 else AllOf(rest)


def is_term_union(node: Node) -> bool:
    """Return whether a node is a term or an OR of terms, so that every hit of its words is in the answer."""
    return isinstance(node, TermNode) or (isinstance(node, AnyOf) and all(map(is_term_union, node.parts)))
