"""Query DSL that selects a query's candidates. It uses only `bool`, `terms`, `prefix` and `exists`."""

from collections.abc import Iterable

from sandhi_index.analyzers.folds import VERSION
from sandhi_index.library.opensearch.clauses import Choice, Conditions, conditions_of
from sandhi_index.library.opensearch.grams import LENGTH, Json, as_indexed
from sandhi_index.matching.terms import Term
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Nearby,
    Node,
    Sought,
    shown_sought,
)

EVERY_ANALYSER = range(1, VERSION + 1)
"""A host's own index may hold documents of any version."""
MOST_CLAUSES = 512
"""Half of a stock cluster's limit. The rest is for the query around ours."""


def all_of(parts: Iterable[Json]) -> Json:
    first, *others = parts
    return {"bool": {"filter": [first, *others]}} if others else first


def any_of(parts: Iterable[Json]) -> Json:
    choices = list(parts)
    if len(choices) < 2:
        return choices[0] if choices else {"match_none": {}}
    return {"bool": {"should": choices, "minimum_should_match": 1}}


class Selector:
    """Selects documents that each hold one whole passage."""

    def __init__(self, tree: Node, field: str, analysers: Iterable[int] = EVERY_ANALYSER) -> None:
        self._analysers = sorted(set(analysers)) or [VERSION]
        self._tree = tree
        self._field = field
        self._clauses_a_term = max(MOST_CLAUSES // len(list(shown_sought(tree))), 1)

    def candidates(self) -> Json:
        """A hit belongs to a positive term, even where the query can be satisfied without any."""
        return self._selected(self._tree) or any_of(map(self._term, shown_sought(self._tree)))

    def _selected(self, query: Node) -> Json | None:
        """None if no word is needed. That goes for NOT too: only a likely hit excludes, and we grade."""
        if isinstance(query, Sought):
            return self._term(query)
        if isinstance(query, AnyOf):
            parts = [self._selected(part) for part in query.parts]
            return any_of(filter(None, parts)) if all(parts) else None
        if isinstance(query, AllOf | Nearby):
            return self._together(query)
        return None

    def _together(self, query: AllOf | Nearby) -> Json | None:
        needed = list(filter(None, map(self._selected, query.parts)))
        return all_of(needed) if needed else None

    def _term(self, leaf: Sought) -> Json:
        branches = self._branches(leaf.term)
        if not all(branches):
            return {"exists": {"field": self._field}}
        return any_of(all_of(map(self._choice, conditions)) for conditions in branches)

    def _branches(self, term: Term) -> tuple[Conditions, ...]:
        """Those of every analyser that may have made a document's letters."""
        distinct = {conditions_of(term, self._clauses_a_term, analyser) for analyser in self._analysers}
        if len(distinct) == 1:
            return distinct.pop()
        share = max(self._clauses_a_term // len(self._analysers), 1)
        each = (conditions_of(term, share, analyser) for analyser in self._analysers)
        return tuple(dict.fromkeys(conditions for branches in each for conditions in branches))

    def _choice(self, choice: Choice) -> Json:
        choice = tuple(map(as_indexed, choice))
        whole = [gram for gram in choice if len(gram) == LENGTH]
        starts: list[Json] = [{"prefix": {self._field: gram}} for gram in choice if len(gram) < LENGTH]
        return any_of([{"terms": {self._field: whole}}, *starts] if whole else starts)
