"""How much work a query will be, judged on a specimen of the library and by the query's plan."""

from functools import cache
from typing import NamedTuple

from sandhi_index.errors import QueryError
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import searched_files
from sandhi_index.library.store import ORDER_BITS
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.passage_sets import of_rising
from sandhi_index.matching.terms import Term
from sandhi_index.query import plan
from sandhi_index.query.evaluation import evaluate
from sandhi_index.query.filters import REF
from sandhi_index.query.tree import AllOf, AnyOf, Nearby, Node, Sought, Without, all_sought, filters_in

# Fewer hits than this in the specimen say too little about the library.
_LEAST_EVIDENCE = 30
_EVIDENCE_FOR_TOTALS = 200
_PASSAGES_AROUND = 3
"""About how many are searched for each that holds the rarer word of a NEAR."""


class _Work(NamedTuple):
    hits: float  # in the specimen
    share: float  # of the library's passages that are left


class Totals(NamedTuple):
    likely: int
    possible: int


def estimated_totals(index: OpenIndex, tree: Node) -> Totals | None:
    """The query's hits in the specimen, scaled to the library; None if they are too few to go by."""
    words = plan.apart_from_filters(tree)[1]
    if filters_in(words) or any(scope.name == REF for scope in filters_in(tree)):
        return None
    letters, scale = index.specimen
    hits = evaluate(words, [letters])
    # A word's rate in other works says nothing of its rate in those that are searched.
    if (searched := searched_files(index, tree)) is not None:
        hits = hits.where(searched[index.specimen_ids[hits.passage] >> ORDER_BITS])
    if len(hits) < _EVIDENCE_FOR_TOTALS:
        return None
    likely = int(hits.likely.sum())
    return Totals(roughly(likely * scale), roughly((len(hits) - likely) * scale))


def roughly(count: float) -> int:
    """To two figures."""
    whole = round(count)
    return round(whole, 2 - len(str(whole)))


def estimate(index: OpenIndex, tree: Node) -> int:
    """About how many hits must be worked through; 0 if they are few."""
    letters, scale = index.specimen

    @cache
    def seen(term: Term) -> _Work:
        hits = find(term, [letters], graded=False)
        return _Work(len(hits), len(of_rising(hits.passage)) / max(len(letters), 1))

    def work(node: Node, share: float) -> _Work:
        if not all_sought(node):
            return _Work(0, share * share_searched(index, node))
        if isinstance(node, Sought):
            return _Work(*(share * figure for figure in seen(node.term)))
        if isinstance(node, Without):
            return _Work(work(node.part, share).hits, share)
        if isinstance(node, AnyOf):
            each = [work(part, share) for part in node.parts]
            return _Work(sum(one.hits for one in each), min(sum(one.share for one in each), share))
        assert isinstance(node, AllOf | Nearby)
        total, left = 0.0, share
        for part in plan.in_order(node.parts, lambda term: seen(term).hits):
            hits, left = work(part, min(left * _PASSAGES_AROUND, share) if isinstance(node, Nearby) else left)
            total += hits
        return _Work(total, left)

    hits = work(tree, 1).hits
    return round(hits * scale) if hits >= _LEAST_EVIDENCE or scale == 1 else 0


def share_searched(index: OpenIndex, tree: Node) -> float:
    """The share of the library's letters that lie in the files which the query's filters let through."""
    searched = searched_files(index, tree)
    if searched is None:
        return 1
    letters = [file.letters for file in index.files]
    return sum(count for count, kept in zip(letters, searched, strict=True) if kept) / max(sum(letters), 1)


def refuse_if_broad(index: OpenIndex, tree: Node, max_hits: int | None) -> None:
    if max_hits is not None and (hits := estimate(index, tree)) > max_hits:
        about = roughly(hits)
        raise QueryError(
            f"The words of this query occur about {about if about > max_hits else hits:,} times, "
            f"and the limit here is {max_hits:,}. Use a longer word or a phrase, or add work:NAME."
        )
