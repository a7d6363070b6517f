"""The one meaning of AND, OR, NOT and NEAR, over whole arrays of hits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.query.term_reader import shown
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Filter,
    Foreign,
    Nearby,
    Node,
    Sought,
    Without,
    require_a_word,
    shown_sought,
)

Mask = NDArray[np.bool_]
ByPassage = Callable[[], NDArray[Any] | None]


def evaluate(
    query: Node,
    texts: Sequence[Letters],
    *,
    likely: bool = False,
    scope: Callable[[Filter], Mask] | None = None,
    units: ByPassage | None = None,
    works: ByPassage | None = None,
    overlaps: ByPassage | None = None,
    finder: Callable[[Term], Matches] | None = None,
) -> Matches:
    """The hits of the query's positive terms in the passages that satisfy it, one hit a place.

    The hooks are asked only when needed. `scope` gives the passages of a `work:` or `author:`. `units` is
    equal for the pieces of one cut passage, which satisfy a query together. NEAR crosses into neighbours with
    equal `works`, less their `overlaps`. `finder` stands in for `find`.
    """

    def hits_of(term: Term) -> Matches:
        return finder(term) if finder else find(term, texts)

    if isinstance(query, Sought):
        return _graded(hits_of(query.term), likely or query.likely)
    require_a_word(query)
    evaluation = _Evaluation(texts, cache(hits_of), scope, _once(units), _once(works), _once(overlaps))
    return evaluation.hits(query, likely)


def one_a_place(parts: Sequence[Matches]) -> Matches:
    """The hits of several terms in order, with only the best of those that start at one letter."""
    if len(parts) == 1:
        return parts[0]
    hits = Matches.concatenate(parts)
    places = hits.passage.astype(np.int64) << 32 | hits.start
    order = np.lexsort((-hits.score, places))
    return hits.where(order[np.diff(places[order], prepend=-1) != 0])


@dataclass
class _Evaluation:
    texts: Sequence[Letters]
    hits_of: Callable[[Term], Matches]
    scope: Callable[[Filter], Mask] | None
    units: ByPassage
    works: ByPassage
    overlaps: ByPassage
    _pairs: dict[tuple[Nearby, bool], Matches] = field(default_factory=dict)

    def hits(self, query: Node, likely: bool) -> Matches:
        terms = dict.fromkeys((leaf.term, likely or leaf.likely) for leaf in shown_sought(query))
        hits = one_a_place([_graded(self.hits_of(term), only_likely) for term, only_likely in terms])
        return hits.where(self._satisfied(query, hits.passage, likely))

    def _satisfied(self, query: Node, passages: NDArray[np.int32], likely: bool) -> Mask:
        if isinstance(query, Sought | Nearby):
            holders = self._partners(query, likely).passage
            units = self.units()
            return np.isin(passages, holders) if units is None else np.isin(units[passages], units[holders])
        if isinstance(query, Without):
            return ~self._satisfied(query.part, passages, likely=True)
        if isinstance(query, AllOf | AnyOf):
            masks: Iterable[Mask] = (self._satisfied(part, passages, likely) for part in query.parts)
            return reduce(np.logical_and if isinstance(query, AllOf) else np.logical_or, masks)
        if isinstance(query, Filter) and self.scope:
            return self.scope(query)[passages]
        typed = query.text if isinstance(query, Foreign) else f"{query.name}:{query.text}"
        raise QueryError(f"{shown(typed)} can't be used here. Use words, phrases, AND, OR, NOT and NEAR.")

    def _partners(self, query: Node, likely: bool) -> Matches:
        """The hits by which a query is near another: for a NEAR, only those that are near each other."""
        if isinstance(query, Sought):
            return _graded(self.hits_of(query.term), likely or query.likely)
        if isinstance(query, AnyOf) and all(isinstance(part, Sought | Nearby) for part in query.parts):
            return one_a_place([self._partners(part, likely) for part in query.parts])
        if not isinstance(query, Nearby):
            return self.hits(query, likely)
        if (query, likely) not in self._pairs:
            from sandhi_index.matching.near import near

            left, right = (self._partners(side, likely) for side in query.parts)
            masks = near(left, right, query.syllables, self.texts, self.works(), self.overlaps())
            self._pairs[query, likely] = one_a_place([left.where(masks[0]), right.where(masks[1])])
        return self._pairs[query, likely]


def _graded(hits: Matches, likely: bool) -> Matches:
    return hits.where(hits.likely) if likely else hits


def _once(hook: ByPassage | None) -> ByPassage:
    return cache(hook) if hook else lambda: None
