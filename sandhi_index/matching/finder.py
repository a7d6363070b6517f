"""The search driver: from a term to its graded hits.

It takes candidates from the index in batches, has the term's `Pattern` match, score and resolve each
batch, and merges the hits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import accumulate, groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.folds import VERSION
from sandhi_index.errors import QueryError
from sandhi_index.matching.adjacency import side_by_side
from sandhi_index.matching.candidates import (
    Candidates,
    ChosenPassages,
    batches,
    choose_anchor,
    estimate_candidates,
)
from sandhi_index.matching.interface import BatchHits, Pattern
from sandhi_index.matching.kernel.arrays import Positions, distinct
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet
from sandhi_index.matching.kernel.resources import map_on_cores
from sandhi_index.matching.matches import Matches, merge_hits
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.terms import Term
from sandhi_index.matching.word_pattern import WordPattern

MOST_HITS = 60_000_000
"""About a gigabyte of hits."""
_WORTH_THREADS = 20_000
"""From a batch of this many candidates on, the search uses threads."""
_SCANNED_FOR_A_LOOKUP = 4
"""Taking one place from the index costs as much as scanning this many cells."""
_SCANNED_AT_NO_COST = 30_000
"""Below this many cells, a scan is faster than the index."""


def check_term(term: Term) -> None:
    """Raise the QueryError that a search for the term would raise, if any."""
    for part in term.parts or (term,):
        pattern_of(part, False, VERSION)


def estimate_cost(term: Term, texts: Sequence[Letters]) -> float:
    """Estimate how many candidates a search of all the texts would test."""
    if not texts:
        return 0
    if term.parts:
        return min(estimate_cost(part, texts) for part in term.parts)
    return sum(
        estimate_candidates(branch, texts) for branch in pattern_of(term, False, texts[0].analyser).branches
    )


def find(
    term: Term,
    texts: Sequence[Letters],
    *,
    within: PassageSet | None = None,
    open_edges: bool = False,
    graded: bool = True,
) -> Matches:
    """Return every hit of the term, in order. Passages are numbered straight through the texts.

    `within` names the only passages to look in. With `open_edges` a passage's edge counts as any
    neighbour, as when the passages are single words. Without `graded`, every score is 0.
    """
    if not texts:
        check_term(term)
    if term.parts:
        found: dict[Term, Matches] = {}
        for one in sorted(dict.fromkeys(term.parts), key=lambda one: estimate_cost(one, texts)):
            found[one] = find(one, texts, within=within, open_edges=open_edges, graded=graded)
            within = distinct(found[one].passage.astype(np.int64))
        return reduce(
            lambda left, right: side_by_side(left, right, texts), map(found.__getitem__, term.parts)
        )
    parts, count, first = [], 0, 0
    for analyser, run in groupby(texts, lambda text: text.analyser):
        alike = list(run)
        search = _Search(term, pattern_of(term, open_edges, analyser), graded)
        end = first + sum(map(len, alike))
        chosen = None if within is None else within[slice(*within.searchsorted([first, end]))]
        for part in (
            search.everywhere(alike, first) if chosen is None else search.within(alike, first, chosen)
        ):
            parts.append(part)
            count += len(part)
            if count > MOST_HITS:
                raise QueryError(f"a term has over {MOST_HITS:,} hits. Search for a longer word or a phrase.")
        first = end
    return merge_hits(parts, are_rivals=bool(term.traits.expansion))


class _Job(NamedTuple):
    """The arguments of one call of `Pattern.match`."""

    branch: Branch
    anchor_slot: int
    batch: Candidates


class _Search(NamedTuple):
    """One term's search of texts that the same analyser made."""

    term: Term
    pattern: Pattern[Any]
    graded: bool

    def everywhere(
        self, texts: Sequence[Letters], first: int, chosen: ChosenPassages | None = None
    ) -> Iterator[Matches]:
        """Yield each batch's hits in the texts, or in their `chosen` passages, numbered from `first`."""
        first_passages = list(accumulate(map(len, texts), initial=first))
        if first_passages[-1] == first:
            return
        done = map_on_cores(
            self._run, self._jobs(texts, chosen), lambda job: len(job.batch.at) >= _WORTH_THREADS
        )
        for hits in self.pattern.resolve_overlaps(filter(None, done)):
            passage, start = _to_passage_offsets(hits.place, texts, first_passages)
            end, reading = start + hits.length.astype(np.int32), hits.reading.astype(np.int32)
            yield Matches(passage, start, end, hits.score, reading, hits.readings)

    def within(self, texts: Sequence[Letters], first: int, passages: PassageSet) -> Iterator[Matches]:
        """Yield the hits in some passages: by scanning a copy of them, or by the index if that is cheaper."""
        if not len(passages):
            return
        chosen = ChosenPassages(texts, passages - first)
        touched = [text for text in texts if text in chosen]
        to_scan = chosen.size * len(self.pattern.branches)
        if to_scan > _SCANNED_AT_NO_COST and to_scan > _SCANNED_FOR_A_LOOKUP * estimate_cost(
            self.term, touched
        ):
            yield from self.everywhere(texts, first, chosen)
            return
        for hits in self.everywhere([chosen.copy()], 0):
            yield replace(hits, passage=passages[hits.passage].astype(np.int32))

    def _jobs(self, texts: Sequence[Letters], chosen: ChosenPassages | None) -> Iterator[_Job]:
        """Yield each branch's candidates, in batches no larger than the pattern takes."""
        limit = self.pattern.batch_limit
        for branch in self.pattern.branches:
            anchor = choose_anchor(branch, texts)
            for cells, at, numbers, places in batches(branch, anchor, texts, chosen):
                for first in range(0, len(at), limit):
                    some = slice(first, first + limit)
                    yield _Job(branch, anchor.slot, Candidates(cells, at[some], numbers[some], places[some]))

    def _run(self, job: _Job) -> BatchHits | None:
        """Match, score and resolve one batch. Return None if it has no hit."""
        found = self.pattern.match(*job)
        if found is None:
            return None
        return self.pattern.resolve(found, self.pattern.score(found) if self.graded else None)


def _to_passage_offsets(
    place: Positions, texts: Sequence[Letters], first_passages: list[int]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Convert sorted places, as in `BatchHits`, to passage numbers and offsets in the passages."""
    low, high = place.item(0) >> 32, place.item(-1) >> 32
    bounds = place.searchsorted(np.arange(low, high + 2) << 32).tolist()
    within, passages, openings = place.astype(np.uint32), [], []
    for text, first, end in zip(texts[low:], bounds, bounds[1:], strict=False):
        passages.append(text.starts[1:].searchsorted(within[first:end], "right"))
        openings.append(text.starts.take(passages[-1]))
    passage = np.concatenate(passages, dtype=np.int32)
    passage += np.array(first_passages[low : high + 1], np.int32).repeat(list(map(len, passages)))
    return passage, (within - np.concatenate(openings)).view(np.int32)


@lru_cache(maxsize=256)
def pattern_of(term: Term, open_edges: bool = False, analyser: int = VERSION) -> Pattern[Any]:
    """Return a term's pattern for one analyser's cells. With `open_edges`, an edge is any neighbour."""
    if term.traits.by_headword:  # imported late: a search for a word should not pay for loading the lexicon
        from sandhi_index.matching.headwords.headword_pattern import HeadwordPattern

        return HeadwordPattern(term, open_edges, analyser)
    return WordPattern(term, open_edges, analyser)
