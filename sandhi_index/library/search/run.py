"""Run a parsed query over the batches of any back end, or estimate its hits from a sample."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from sandhi_index.errors import QueryError
from sandhi_index.library.search.filtering import (
    Mask,
    files_matching,
    filter_notices,
    fitted_notices,
    pieces_matching,
    searched_sections,
)
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import OUTDATED_NOTICE, Batch
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.arrays import passage_lengths
from sandhi_index.matching.kernel.passage_sets import PassageSet, dedupe_sorted, expand_ranges
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import RuleSet, Term
from sandhi_index.query import plan
from sandhi_index.query.evaluation import Corpus, Evaluation, evaluate
from sandhi_index.query.filters import REF
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Filter,
    Negation,
    Node,
    Proximity,
    TermNode,
    filters_in,
    term_nodes,
)

if TYPE_CHECKING:
    from sandhi_index.matching.near import RunningText


def parse(query: str, *, scheme: str | None = None, rules: RuleSet = "all") -> Node:
    """Return the tree of a query. A bare word skips Whoosh's parser, which is slow to import."""
    if _is_a_bare_word(query) and rules in ("all", "paper"):
        with suppress(QueryError):  # the parser has the last word on what can't be read
            return read_term(query, rules=rules, scheme=scheme)
    from sandhi_index.plugin import library_syntax

    return library_syntax.parse(query, scheme=scheme, rules=rules)


def _is_a_bare_word(query: str) -> bool:
    """Return whether the query is letters alone, with no capital: operators and sigla have those."""
    return query == query.lower() and all(
        unicodedata.category(sign) in ("Ll", "Lo", "Mn", "Mc") for sign in query
    )


# A folder's batch is its whole index, and outlives the query.
_running_texts: "WeakKeyDictionary[Batch, RunningText]" = WeakKeyDictionary()


class BatchCorpus(Corpus):
    """A batch of an index's pieces, as the evaluator sees it."""

    def __init__(self, index: OpenIndex, batch: Batch) -> None:
        super().__init__(batch.texts)
        self._index = index
        self._batch = batch

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        matches = super().find(term, within, graded)
        owned = self._batch.owns(matches.passage, matches.start)
        return matches if owned.all() else matches.filter_in_place(owned)

    def chosen_by(self, part: Filter, within: PassageSet | None) -> PassageSet:
        return pieces_matching(self._index, part, self._batch, within)

    def whole(self, passages: PassageSet) -> PassageSet:
        units = self._batch.units()
        if not len(units) or units[-1] - units[0] == len(units) - 1:  # no passage was cut
            return passages
        return expand_ranges(
            units.searchsorted(units[passages]), units.searchsorted(units[passages], "right")
        )

    def unit_of(self, passages: PassageSet) -> PassageSet:
        return self._batch.units()[passages]

    @cached_property
    def running_text(self) -> "RunningText":
        from sandhi_index.matching.near import RunningText

        batch = self._batch
        if batch not in _running_texts:
            _running_texts[batch] = RunningText(batch.texts, batch.runs(), _overlaps(batch))
        return _running_texts[batch]


def _overlaps(batch: Batch) -> dict[int, int]:
    """Return, for each piece of a cut passage but the last, how many of its cells the next piece repeats."""
    units = batch.units()
    cuts = np.flatnonzero(units[1:] == units[:-1])
    if not len(cuts):
        return {}
    starts, ends = batch.spans()
    repeated = passage_lengths(batch.texts, cuts) - ends[cuts] + starts[cuts + 1]
    return dict(zip(cuts.tolist(), repeated.tolist(), strict=True))


# Fewer hits than this in the sample say too little about the library.
_MIN_SAMPLE_HITS = 30
_MIN_SAMPLE_HITS_FOR_TOTALS = 200
_PASSAGES_AROUND = 3
"""About how many are searched for each that holds the rarer word of a NEAR."""


class _Cost(NamedTuple):
    """The estimated cost of one part of a query."""

    hits: float  # in the sample
    share: float  # of the library's passages that are left


class Totals(NamedTuple):
    """The numbers of likely and of possible hits."""

    likely: int
    possible: int


def sample_hits(index: OpenIndex, tree: Node, sections: Mask | None = None) -> Matches | None:
    """Return the query's hits in the library's sample, or in some `sections`; None if it can't be told."""
    words = plan.split_filters(tree)[1]
    if filters_in(words) or any(scope.name == REF for scope in filters_in(tree)):
        return None
    hits = evaluate(words, [index.sample[0]])
    # A word's rate in other works says nothing of its rate in those that are searched.
    searched = searched_sections(index, tree) if sections is None else sections
    if searched is None:
        return hits
    return hits.where(searched[index.sections.numbers(index.sample_ids[hits.passage])])


def estimated_totals(index: OpenIndex, tree: Node) -> Totals | None:
    """Scale the query's hits in the sample up to the library. Return None if they are too few."""
    hits, scale = sample_hits(index, tree), index.sample[1]
    if hits is None or len(hits) < _MIN_SAMPLE_HITS_FOR_TOTALS:
        return None
    likely = int(hits.likely.sum())
    return Totals(round_estimate(likely * scale), round_estimate((len(hits) - likely) * scale))


def round_estimate(count: float) -> int:
    """Round to two significant figures, or three after a leading 1 or 2, which is at most 2% off."""
    digits = str(whole := round(count))
    return round(whole, 2 + (digits[0] in "12") - len(digits))


def estimate_work(index: OpenIndex, tree: Node) -> int:
    """Estimate how many hits a search must work through, following its plan; 0 if they are few."""
    letters, scale = index.sample

    @cache
    def seen(term: Term) -> _Cost:
        hits = find(term, [letters], graded=False)
        return _Cost(len(hits), len(dedupe_sorted(hits.passage)) / max(len(letters), 1))

    def work(node: Node, share: float) -> _Cost:
        if not term_nodes(node):
            return _Cost(0, share * share_searched(index, node))
        if isinstance(node, TermNode):
            return _Cost(*(share * figure for figure in seen(node.term)))
        if isinstance(node, Negation):
            return _Cost(work(node.part, share).hits, share)
        if isinstance(node, AnyOf):
            each = [work(part, share) for part in node.parts]
            return _Cost(sum(one.hits for one in each), min(sum(one.share for one in each), share))
        assert isinstance(node, AllOf | Proximity)
        total, left = 0.0, share
        for part in plan.cheapest_first(node.parts, lambda term: seen(term).hits):
            hits, left = work(
                part, min(left * _PASSAGES_AROUND, share) if isinstance(node, Proximity) else left
            )
            total += hits
        return _Cost(total, left)

    hits = work(tree, 1).hits
    return round(hits * scale) if hits >= _MIN_SAMPLE_HITS or scale == 1 else 0


def share_searched(index: OpenIndex, tree: Node) -> float:
    """Return the share of the library that is in sections which the query's filters accept."""
    searched = searched_sections(index, tree)
    if searched is None:
        return 1
    sizes = np.array([section.syllables for section in index.sections.all], np.int64)
    return float(sizes[searched].sum() / max(sizes.sum(), 1))


def refuse_if_broad(index: OpenIndex, tree: Node, max_hits: int | None) -> None:
    """Raise `QueryError` if the query's words are estimated to have more than `max_hits` hits."""
    if max_hits is not None and (hits := estimate_work(index, tree)) > max_hits:
        about = round_estimate(hits)
        raise QueryError(
            f"The words of this query occur about {about if about > max_hits else hits:,} times, "
            f"and the limit here is {max_hits:,}. Use a longer word or a phrase, or add work:NAME."
        )


INCOMPLETE = "A build is running or was stopped, so some files may be missing. To finish it, run build again."

_ENOUGH_FOR_A_PAGE = 1_000
_WORTH_STOPPING = 4
"""A search for a first page ends early only if the whole search would take this many times as long."""


class Outcome(NamedTuple):
    """The outcome of running a query."""

    found: HitTable
    estimate: Totals | None = None
    """The totals of the whole library, if only some of it was searched."""


def run_query(
    index: OpenIndex,
    tree: Node,
    progress: Callable[[int], None] | None = None,
    *,
    first_page: bool = False,
) -> Outcome:
    """Evaluate a query on every batch, and return its hits.

    With `first_page`, stop once there are enough hits for a page, and estimate the totals.
    """
    parts, standings, estimate = [], [], None
    total = 0
    for batch in index.snapshot.batches(tree, partial(files_matching, index)):
        # A folder has one batch, so only a search of a cluster can end here.
        if first_page and total >= _ENOUGH_FOR_A_PAGE:
            first_page, expected = False, estimated_totals(index, tree)
            if expected and sum(expected) > _WORTH_STOPPING * total:
                estimate = expected
                break
        evaluation = Evaluation(tree, BatchCorpus(index, batch))
        matches = evaluation.hits()
        if len(matches):
            parts.append((batch, matches))
            total += len(matches)
            if (standing := evaluation.standing(matches)) is not None:
                standings.append(standing)
        if progress:
            progress(total)
    found = HitTable.of(parts)
    return Outcome(replace(found, standing=np.concatenate(standings)) if standings else found, estimate)


def state_notices(index: OpenIndex) -> list[str]:
    """Return warnings about the index itself: that it is unfinished, empty or outdated."""
    if not index.snapshot.is_complete():
        return [INCOMPLETE]
    if not index.snapshot.files:
        return ["The index holds no files. Add some with: sandhi-index build PATH"]
    return [OUTDATED_NOTICE] if index.snapshot.is_outdated() else []


def notices_for(index: OpenIndex, tree: Node) -> tuple[str, ...]:
    """Return all that a reader should be told about a query's filters, its headwords and the index."""
    return (
        *filter_notices(index, tree),
        *fitted_notices(index, tree),
        *_range_notices(tree),
        *headword_notices(tree),
        *state_notices(index),
    )


def _range_notices(tree: Node) -> list[str]:
    """Return how each `ref:3-56` is read, as some editions write chapter 3, verse 56 so."""
    ranges = (re.fullmatch(r"(\d+)-(\d+)", one.text) for one in filters_in(tree) if one.name == REF)
    return [
        f"ref:{found[0]} means {found[1]} to {found[2]}. For one place, write ref:{found[1]}.{found[2]}"
        for found in ranges
        if found
    ]


def headword_notices(tree: Node) -> list[str]:
    """Return sentences on which headword or stem each word was taken for, where that isn't obvious."""
    if not (words := [sought for sought in term_nodes(tree) if sought.term.traits.one_word]):
        return []
    from sandhi_index.query.headwords import resolution_of

    return [notice for found in filter(None, map(resolution_of, words)) for notice in found.notices]


def require_matching_filters(index: OpenIndex, tree: Node) -> None:
    """Raise if a filter matches no work, since a table of zeros would look like evidence."""
    if said := filter_notices(index, tree):
        raise QueryError(f"{said[0]} `sandhi-index info` lists the names.")
