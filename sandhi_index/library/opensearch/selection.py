"""Which pieces of a library a query needs.

The cluster selects *seeds*. Every piece with a hit is a seed, a part of a seed's passage, or within
the reach of a NEAR from those; the snapshot fetches these surroundings by their ids.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from whoosh.query import And, Not, Or, Query

from sandhi_index.library.opensearch.dsl import Selector, all_of, any_of
from sandhi_index.library.opensearch.grams import FIELD, Json
from sandhi_index.matching.near import LETTERS_A_SYLLABLE
from sandhi_index.plugin.queries import Near, SandhiTerm, Scope

Mask = NDArray[np.bool_]

_CUT: Json = {"term": {"cut": True}}
_MOST_TERMS = 60_000
"""A stock cluster takes 65,536 in one `terms` query."""


class SeedSelector(Selector):
    def __init__(
        self,
        tree: Query,
        numbers: Sequence[int],
        files_in: Callable[[Scope], Mask],
        count: Callable[[Json], int],
    ) -> None:
        super().__init__(tree, FIELD)
        self._numbers = np.array(numbers, np.int64)
        self._files_in = files_in
        self._count = count

    def _together(self, query: Query) -> Json | None:
        scopes = [part for part in query.subqueries if all(isinstance(leaf, Scope) for leaf in part.leaves())]
        within = [self._in_files(reduce(np.logical_and, map(self._files, scopes)))] if scopes else []
        needed = [(part, selected) for part in query.subqueries if (selected := self._selected(part))]
        if not needed:
            return None
        # The seeds of a NEAR may lie in another passage than the rest, so it can't be required with them.
        apart = [selected for part, selected in needed if isinstance(query, Near) or any(_nears(part))]
        together = [selected for _, selected in needed if not any(selected is one for one in apart)]
        if len(together) > 1:
            # The words of a passage that was cut may be in different pieces.
            together = [all_of([together[0], any_of([_CUT, all_of(together[1:])])])]
        ways = [all_of([way, *within]) for way in (*together, *apart)]
        return min(ways, key=self._count) if len(ways) > 1 else ways[0]

    def _files(self, query: Query) -> Mask:
        if isinstance(query, Not):
            return ~self._files(query.query)
        if isinstance(query, And | Or):
            masks = map(self._files, query.subqueries)
            return reduce(np.logical_and if isinstance(query, And) else np.logical_or, masks)
        return self._files_in(query)

    def _in_files(self, files: Mask) -> Json:
        numbers = self._numbers[files].tolist()
        lots = (numbers[first : first + _MOST_TERMS] for first in range(0, len(numbers), _MOST_TERMS))
        return any_of({"terms": {"file": lot}} for lot in lots)


def needs_surroundings(tree: Query) -> bool:
    """Whether a hit can depend on anything outside its piece."""
    if isinstance(tree, Or):
        return any(map(needs_surroundings, tree.subqueries))
    return not isinstance(tree, SandhiTerm)


def reaches(tree: Query) -> list[int]:
    """By how many letters to widen the seeds, once for each step."""
    nears = list(_nears(tree))
    widest = max(((near.syllables + 1) * LETTERS_A_SYLLABLE for near in nears), default=0)
    # With several, some steps lead from a seed to a hit, and as many from there to all that it depends on.
    return [widest] * (len(nears) if len(nears) < 2 else 2 * _depth(tree))


def _nears(query: Query) -> Iterator[Near]:
    if isinstance(query, Near):
        yield query
    for child in query.children():
        yield from _nears(child)


def _depth(query: Query) -> int:
    return isinstance(query, Near) + max(map(_depth, query.children()), default=0)
