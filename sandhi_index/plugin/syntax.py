"""The pieces of syntax around the words. Each is a Whoosh plugin that a host can remove."""

import re
from collections.abc import Callable
from enum import IntEnum
from itertools import pairwise
from typing import Any

from whoosh.qparser import QueryParser, syntax
from whoosh.qparser.plugins import GroupPlugin, OperatorsPlugin, Plugin

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import KINDS
from sandhi_index.plugin import lexing
from sandhi_index.plugin.nodes import NearGroup, NearMarker, SanskritNode
from sandhi_index.query.filters import FILTERS
from sandhi_index.query.limits import MAX_DEPTH, MAX_DISTANCE

Filters = list[tuple[Callable[[QueryParser, Any], Any], int]]
Taggers = list[tuple[Any, int]]

_TOKEN_START, _TOKEN_END = rf"(?<![^\s(){lexing.QUOTES}])", rf"(?![^\s(){lexing.QUOTES}])"


class TaggerPriority(IntEnum):
    """The priorities of our taggers. Whoosh's run from -5 (operators) to 1 (ranges), then 100 (spaces)."""

    WHOLE_QUERY = -1000
    PASTED = -30
    MARKERS = -20
    CONTESTED_WORDS = -10
    WORDS = 50


class FilterPriority(IntEnum):
    """The priorities of our syntax tree filters, named for where they run among Whoosh's."""

    BEFORE_GROUPS = -10
    BEFORE_WILDCARDS = 40
    AFTER_MULTIFIELD = 120
    PASSAGES = 570
    BEFORE_NEAR = 580
    BEFORE_OPERATORS = 590
    AFTER_OPERATORS = 700


class PrefixPlugin(Plugin):
    """`name:` before a word, a phrase or a bracket. A field of that name in the schema comes first."""

    name: str
    example: str

    class Marker(syntax.MarkerNode):
        """The node of a prefix that has not yet been applied to what follows it."""

        def __init__(self, plugin: "PrefixPlugin") -> None:
            self.plugin = plugin

    def taggers(self, parser: QueryParser) -> Taggers:
        return []  # SandhiPlugin tags the marker, as it knows where the field is Sanskrit

    def _apply(self, node: Any) -> None:
        """Set this prefix on every Sanskrit word under a node that has none yet."""
        if isinstance(node, syntax.GroupNode):
            for child in node:
                self._apply(child)
        elif isinstance(node, SanskritNode) and not node.prefix:
            node.prefix = self.name


class KindPlugin(PrefixPlugin):
    """The prefix of a kind of term."""

    def __init__(self) -> None:
        self.example = KINDS[self.name].example


class ExactPlugin(KindPlugin):
    """`exact:dharmo`: these letters, with no sandhi."""

    name = "exact"


class StemPlugin(KindPlugin):
    """`stem:rājan`: every case form."""

    name = "stem"


class LemmaPlugin(KindPlugin):
    """`lemma:gam`: every form of a headword."""

    name = "lemma"


class RootPlugin(KindPlugin):
    """`root:gam`: every form of a root, also with preverbs."""

    name = "root"


class LoosePlugin(KindPlugin):
    """`loose:krishna`: without diacritics."""

    name = "loose"


KIND_PLUGINS = tuple(KindPlugin.__subclasses__())


class ScopePlugin(PrefixPlugin):
    """`work:gītā`, for a library to resolve."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.example = FILTERS.get(name, "gītā")


def apply_prefixes(parser: QueryParser, group: Any) -> Any:
    """Give each prefix to the node after it, inner ones first."""
    result = group.empty_copy()
    pending: PrefixPlugin | None = None
    for node in group:
        if isinstance(node, syntax.GroupNode):
            node = apply_prefixes(parser, node)
        if pending and isinstance(node, syntax.GroupNode | SanskritNode):
            pending._apply(node)
            pending = None
        elif pending and not isinstance(node, syntax.FieldnameNode):
            break
        if isinstance(node, PrefixPlugin.Marker):
            pending = node.plugin
        else:
            result.append(node)
    if pending:
        name = pending.name
        raise QueryError(
            f"{name}: needs a word right after it, with no space, as in {name}:{pending.example}"
        )
    return result


class NearPlugin(Plugin):
    """`a NEAR/20 b`: within 20 syllables. It binds tighter than NOT, AND and OR."""

    _EXPR = re.compile(rf"{_TOKEN_START}NEAR(?:/([^\s(){lexing.QUOTES}]*))?{_TOKEN_END}")

    def taggers(self, parser: QueryParser) -> Taggers:
        return [(self, TaggerPriority.MARKERS)]

    def filters(self, parser: QueryParser) -> Filters:
        return [(self._group_operands, FilterPriority.BEFORE_OPERATORS)]

    def match(self, parser: QueryParser, text: str, pos: int) -> Any:
        """Return a marker for a `NEAR/n` at `pos`, or None. Raise if its distance is missing or too large."""
        found = self._EXPR.match(text, pos)
        if not found:
            return None
        distance = found[1] or ""
        if not distance.isdecimal() or int(distance) > MAX_DISTANCE:
            raise QueryError(
                f"NEAR needs a number of syllables up to {MAX_DISTANCE}, as in: rāmaḥ NEAR/20 sītā"
            )
        return NearMarker(int(distance)).set_range(pos, found.end())

    def _group_operands(self, parser: QueryParser, group: Any) -> Any:
        """Replace each NEAR marker and the nodes on either side by a NearGroup."""
        result = group.empty_copy()
        nodes = (
            self._group_operands(parser, node) if isinstance(node, syntax.GroupNode) else node
            for node in group
        )
        for node in nodes:
            if isinstance(node, NearMarker):
                sides = [result.pop() if result else None, next(nodes, None)]
                if not all(map(_is_operand, sides)):
                    raise _infix_operand_error(node.text)
                node = NearGroup(sides, syllables=node.syllables)
                if _near_depth(node) > MAX_DEPTH:
                    raise QueryError(f"A query may chain {MAX_DEPTH} NEARs. Join the rest with AND.")
            result.append(node)
        return result


class StrictPlugin(Plugin):
    """Refuses what Whoosh would guess at: an empty query, unbalanced brackets and a dangling operator."""

    def filters(self, parser: QueryParser) -> Filters:
        return [
            (self._check_brackets, FilterPriority.BEFORE_GROUPS),
            (self._check_operands, FilterPriority.BEFORE_NEAR),
        ]

    def _check_brackets(self, parser: QueryParser, nodes: Any) -> Any:
        """Raise if the query is empty or its brackets don't balance."""
        if all(node.is_ws() for node in nodes):
            raise QueryError("The query is empty. Type a word, such as dharmaḥ.")
        depth = 0
        for node in nodes:
            depth += isinstance(node, GroupPlugin.OpenBracket) - isinstance(node, GroupPlugin.CloseBracket)
            if depth < 0:
                raise QueryError("A closing bracket has no opening one. Add the ( or take the ) out.")
        if depth:
            raise QueryError("An opening bracket is never closed. Add the ) or take the ( out.")
        return nodes

    def _check_operands(self, parser: QueryParser, group: Any) -> Any:
        """Raise if a pair of brackets is empty or an operator lacks an operand."""
        if not group:
            raise QueryError("A pair of brackets is empty. Put a word between them, or take them out.")
        for before, node, after in zip([None, *group], group, [*group[1:], None], strict=False):
            if isinstance(node, syntax.GroupNode):
                self._check_operands(parser, node)
            elif isinstance(node, syntax.PrefixOperator) and not _is_operand(after):
                raise _prefix_operand_error(node.text)
            elif isinstance(node, syntax.InfixOperator) and not (
                _is_operand(before) and (_is_operand(after) or isinstance(after, syntax.PrefixOperator))
            ):
                raise _infix_operand_error(node.text)
        return group


def check_adjacent_operators(parser: QueryParser, group: Any) -> Any:
    """Raise if one operator directly follows another, except for a NOT after AND, OR and the like.

    Even a forgiving parser must, as Whoosh takes the second for the first's operand, and then fails.
    """
    for before, node in pairwise([None, *group]):
        if isinstance(node, syntax.GroupNode):
            check_adjacent_operators(parser, node)
        elif isinstance(before, syntax.Operator) and isinstance(node, syntax.Operator):
            if isinstance(before, syntax.PrefixOperator):
                raise _prefix_operand_error(before.text)
            if not isinstance(node, syntax.PrefixOperator):
                raise _infix_operand_error(before.text)
    return group


class EdgeOperatorsPlugin(OperatorsPlugin):
    """Whoosh's operators, also at a query's ends and beside a bracket, where it would take them for words."""

    def __init__(self) -> None:
        names = ("And", "Or", "Not", "AndNot", "AndMaybe", "Require")
        super().__init__(**{name: f"{_TOKEN_START}{name.upper()}{_TOKEN_END}" for name in names})


def _is_operand(node: Any) -> bool:
    return node is not None and not isinstance(node, syntax.Operator | NearMarker)


def _near_depth(node: Any) -> int:
    """Return how deeply NEARs are nested under a node."""
    if not isinstance(node, syntax.GroupNode):
        return 0
    return isinstance(node, NearGroup) + max(map(_near_depth, node), default=0)


def _prefix_operand_error(operator: str) -> QueryError:
    """Return the error for a prefix operator with no word after it."""
    return QueryError(f"{operator} needs a word after it, as in: rāmaḥ {operator} sītā")


def _infix_operand_error(operator: str) -> QueryError:
    """Return the error for an infix operator that lacks a word on one side."""
    return QueryError(f"{operator} needs a word on each side, as in: rāmaḥ {operator} sītā")
