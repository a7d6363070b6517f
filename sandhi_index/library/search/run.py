"""Run a parsed query over the batches of any back end."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import QueryError
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import files_in, mistakes
from sandhi_index.library.store import Batch, Integers
from sandhi_index.matching.finder import find
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.query.evaluation import evaluate
from sandhi_index.query.tree import (
    Filter,
    Node,
    all_sought,
)

INCOMPLETE = "A build is running or was stopped, so some files may be missing. To finish it, run build again."

# Fewer hits than this in the specimen say too little about the library.
_LEAST_EVIDENCE = 30


def run(
    index: OpenIndex, tree: Node, likely: bool = False, progress: Callable[[int], None] | None = None
) -> tuple[HitTable, int]:
    """The hits, and how many more there would be without `likely`."""
    parts = []
    total = left_out = 0
    for batch in index.snapshot.batches(tree, partial(files_in, index)):
        search = _searcher(index, tree, batch)
        matches = search(likely=likely)
        left_out += len(search(likely=False)) - len(matches) if likely else 0
        if len(matches):
            parts.append((batch, matches))
            total += len(matches)
        if progress:
            progress(total)
    return HitTable.of(parts), left_out


def _searcher(index: OpenIndex, tree: Node, batch: Batch) -> Callable[..., Matches]:
    """Evaluates the query in one batch. However often it is called, each term is sought once."""
    found: dict[Term, Matches] = {}

    def hits_of(term: Term) -> Matches:
        if term not in found:
            matches = find(term, batch.texts)
            owned = batch.owns(matches.passage, matches.start)
            found[term] = matches if owned.all() else matches.where(owned)
        return found[term]

    def scope(part: Filter) -> NDArray[np.bool_]:
        # A dead piece has the file -1, and so meets the last entry.
        return np.append(files_in(index, part), False)[batch.files()]

    return partial(
        evaluate,
        tree,
        batch.texts,
        scope=scope,
        units=batch.units,
        works=batch.runs,
        overlaps=lambda: _overlaps(batch),
        finder=hits_of,
    )


def _overlaps(batch: Batch) -> Integers | None:
    """For each piece of a cut passage, how many of its last cells the next piece repeats."""
    from sandhi_index.matching.kernel.stretches import passage_lengths

    units = batch.units()
    cuts = np.flatnonzero(units[1:] == units[:-1])
    if not len(cuts):
        return None
    starts, ends = batch.spans()
    overlaps = np.zeros(len(units), np.int64)
    overlaps[cuts] = passage_lengths(batch.texts)[cuts] - ends[cuts] + starts[cuts + 1]
    return overlaps


def estimate(index: OpenIndex, tree: Node) -> int:
    """About how many hits the query's terms have, judged by a specimen of the library; 0 if they are few."""
    letters, scale = index.specimen
    seen = sum(len(find(leaf.term, [letters], graded=False)) for leaf in all_sought(tree))
    return round(seen * scale) if seen >= _LEAST_EVIDENCE or scale == 1 else 0


def refuse_if_broad(index: OpenIndex, tree: Node, max_hits: int | None) -> None:
    if max_hits is not None and (hits := estimate(index, tree)) > max_hits:
        about = round(hits, 2 - len(str(hits)))
        raise QueryError(
            f"The words of this query occur about {about if about > max_hits else hits:,} times, "
            f"and the limit here is {max_hits:,}. Use a longer word or a phrase."
        )


def notices_for(index: OpenIndex, tree: Node) -> tuple[str, ...]:
    """What a reader should know before trusting the totals."""
    notices = mistakes(index, tree)
    if not index.snapshot.is_complete():
        notices.append(INCOMPLETE)
    elif not index.snapshot.files:
        notices.append("The index holds no files. Add some with: sandhi-index build PATH")
    return tuple(notices)
