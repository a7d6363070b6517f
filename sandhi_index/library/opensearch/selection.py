"""Which pieces of a library a query needs.

The cluster selects *seeds*. Every piece with a hit is a seed, a part of a seed's passage, or within
the reach of a NEAR from those; the snapshot fetches these surroundings by their ids.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.opensearch.dsl import EVERY_ANALYSER, Selector, all_of, any_of
from sandhi_index.library.opensearch.grams import FIELD, Json
from sandhi_index.matching.near import reach_of
from sandhi_index.query.filters import REF
from sandhi_index.query.tree import AllOf, AnyOf, Filter, Nearby, Node, Sought, Without, nodes_in, parts_of

Mask = NDArray[np.bool_]

_CUT: Json = {"term": {"cut": True}}
_MOST_TERMS = 60_000
"""A stock cluster takes 65,536 in one `terms` query."""


class SeedSelector(Selector):
    def __init__(
        self,
        tree: Node,
        numbers: Sequence[int],
        files_in: Callable[[Filter], Mask],
        count: Callable[[Json], int],
        analysers: Iterable[int] = EVERY_ANALYSER,
    ) -> None:
        super().__init__(tree, FIELD, analysers)
        self._numbers = np.array(numbers, np.int64)
        self._files_in = files_in
        self._count = count

    def _together(self, query: AllOf | Nearby) -> Json | None:
        scopes = [part for part in query.parts if _is_only_filters(part)]
        within = [self._in_files(reduce(np.logical_and, map(self._files, scopes)))] if scopes else []
        needed = [(part, selected) for part in query.parts if (selected := self._selected(part))]
        if not needed:
            return None
        # The seeds of a NEAR may lie in another passage than the rest, so it can't be required with them.
        apart = [selected for part, selected in needed if isinstance(query, Nearby) or _nears(part)]
        together = [selected for _, selected in needed if not any(selected is one for one in apart)]
        if len(together) > 1:
            # The words of a passage that was cut may be in different pieces.
            together = [all_of([together[0], any_of([_CUT, all_of(together[1:])])])]
        ways = [all_of([way, *within]) for way in (*together, *apart)]
        return min(ways, key=self._count) if len(ways) > 1 else ways[0]

    def _files(self, query: Node) -> Mask:
        if isinstance(query, Without):
            return ~self._files(query.part)
        if isinstance(query, AllOf | AnyOf):
            masks = map(self._files, query.parts)
            return reduce(np.logical_and if isinstance(query, AllOf) else np.logical_or, masks)
        assert isinstance(query, Filter)
        return self._files_in(query)

    def _in_files(self, files: Mask) -> Json:
        numbers = self._numbers[files].tolist()
        lots = (numbers[first : first + _MOST_TERMS] for first in range(0, len(numbers), _MOST_TERMS))
        return any_of({"terms": {"file": lot}} for lot in lots)


def needs_surroundings(tree: Node) -> bool:
    """Whether a hit can depend on anything outside its piece."""
    if isinstance(tree, AnyOf):
        return any(map(needs_surroundings, tree.parts))
    return not isinstance(tree, Sought)


def reaches(tree: Node) -> list[int]:
    """By how many letters to widen the seeds, once for each step."""
    nears = _nears(tree)
    widest = max((reach_of(near.syllables) for near in nears), default=0)
    # With several, some steps lead from a seed to a hit, and as many from there to all that it depends on.
    return [widest] * (len(nears) if len(nears) < 2 else 2 * _depth(tree))


def _is_only_filters(query: Node) -> bool:
    return all(
        isinstance(node, Filter) and node.name != REF for node in nodes_in(query) if not parts_of(node)
    )


def _nears(query: Node) -> list[Nearby]:
    return [node for node in nodes_in(query) if isinstance(node, Nearby)]


def _depth(query: Node) -> int:
    return isinstance(query, Nearby) + max(map(_depth, parts_of(query)), default=0)
