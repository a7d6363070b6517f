"""An AND that follows the query's plan, and leaves the scoring to Whoosh."""

import copy
from typing import Any

from whoosh.query import And, Or, Query

from sandhi_index.plugin.queries import Finding, tree_of
from sandhi_index.query import tree


class Conjunction(And):
    """AND as the parser makes it. It grades a word only in the documents that have the other words too."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, And) and (self.subqueries, self.boost) == (other.subqueries, other.boost)

    def __hash__(self) -> int:
        return hash(And(self.subqueries, self.boost))

    def __repr__(self) -> str:
        return repr(And(self.subqueries, self.boost))

    def matcher(self, searcher: Any, context: Any = None) -> Any:
        asked: dict[str, list[tree.Node]] = {}
        for part in self.subqueries:
            if fieldname := _only_field(part):
                asked.setdefault(fieldname, []).append(tree_of(part))

        def narrowed(query: Query) -> Query:
            if not isinstance(query, Finding):
                return query.apply(narrowed)
            parts = asked.get(query.fieldname, [])
            if not parts or parts == [tree_of(query)]:
                return query
            query = copy.copy(query)
            query.beside = tree.AllOf(tuple(parts))
            return query

        return And(list(map(narrowed, self.subqueries)), self.boost).matcher(searcher, context)


def _only_field(query: Query) -> str | None:
    """The field in which every document that the query matches has a hit of it, if there is one."""
    if isinstance(query, Finding):
        return None if query.stock else query.fieldname
    fields = set(map(_only_field, query.children())) if isinstance(query, And | Or) else set()
    return fields.pop() if len(fields) == 1 else None
