"""An AND that follows the query's plan, and leaves the scoring to Whoosh."""

import copy
from typing import Any

from whoosh.query import And, Or, Query

from sandhi_index.plugin.queries import HitQuery, to_tree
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
        """Return Whoosh's AND matcher, after telling each word what the others require of its field."""
        required: dict[str, list[tree.Node]] = {}
        for part in self.subqueries:
            if fieldname := _required_field(part):
                required.setdefault(fieldname, []).append(to_tree(part))

        def restrict(query: Query) -> Query:
            """Return a copy of a subquery whose words have `beside` set."""
            if not isinstance(query, HitQuery):
                return query.apply(restrict)
            parts = required.get(query.fieldname, [])
            if not parts or parts == [to_tree(query)]:
                return query
            query = copy.copy(query)
            query.beside = tree.AllOf(tuple(parts))
            return query

        return And(list(map(restrict, self.subqueries)), self.boost).matcher(searcher, context)


def _required_field(query: Query) -> str | None:
    """Return the one field in which every matching document has a hit, or None if there is none."""
    if isinstance(query, HitQuery):
        return None if query.stock else query.fieldname
    fields = set(map(_required_field, query.children())) if isinstance(query, And | Or) else set()
    return fields.pop() if len(fields) == 1 else None
