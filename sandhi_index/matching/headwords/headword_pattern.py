"""The pattern of a search by headword: match its forms, grade them, and keep one hit a word."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.candidates import Candidates
from sandhi_index.matching.headwords.grader import Evidence, evidence_of, score_forms
from sandhi_index.matching.headwords.lookup import inflections_for
from sandhi_index.matching.headwords.paradigm_matcher import FormMatches, ParadigmMatcher, SandhiOptions
from sandhi_index.matching.interface import BatchHits, Pattern, Scores
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.matches import Reading, best_at_each_place
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.inflection import Inflections
from sandhi_index.morphology.parses import describe_parses


class HeadwordFinds(NamedTuple):
    """The forms that were matched in one batch, in order of place."""

    batch: Candidates
    matched: FormMatches


class HeadwordPattern(Pattern[HeadwordFinds]):
    """All the forms of the headwords that a term stands for. Its one branch says only how they begin."""

    batch_limit = 1 << 15  # each candidate may start a dozen forms, so more would take too much memory

    def __init__(self, term: Term, open_edges: bool, analyser: int) -> None:
        sandhi = SandhiOptions(term.rules, open_edges, analyser)
        self._matcher = ParadigmMatcher(inflections_for(term), sandhi, respelt=term.rules == "all")
        self.branches = (Branch((self._matcher.openings,)),)

    def match(self, branch: Branch, anchor_slot: int, batch: Candidates) -> HeadwordFinds | None:
        """Return one find for each form that starts at a candidate."""
        matched = shortest_of_each_form(self._matcher.match(batch.cells, batch.at))
        return HeadwordFinds(batch, matched) if len(matched.row) else None

    def score(self, found: HeadwordFinds) -> Scores:
        """Return the headword grader's probability for each find."""
        batch, matched = found
        evidence = [_evidence(word, self._matcher.paradigms[headword]) for headword, word, _ in matched.forms]
        words = [form.word for form in matched.forms]
        return score_forms(
            batch.cells, batch.at[matched.row], matched.end, matched.row, matched.form, words, evidence
        )

    def resolve(self, found: HeadwordFinds, score: Scores | None) -> BatchHits:
        """Return one hit for each place, with the best form's reading and the sum of the forms' scores."""
        batch, matched = found
        best, score = best_at_each_place(matched.row, score)
        row = matched.row[best]
        place, length = (batch.texts[row] << 32) + batch.places[row], matched.end[best] - batch.at[row]
        return BatchHits(place, length, score, *_readings(self._matcher, matched, best))

    def resolve_overlaps(self, batches: Iterable[BatchHits]) -> Iterator[BatchHits]:
        """Yield one hit for each written word, a few batches at a time so as to bound the memory."""
        waiting: list[BatchHits] = []
        for hits in batches:
            # Batches can be resolved apart only where no hit reaches from one into the next.
            if waiting and all((one.place + one.length).max() <= hits.place[0] for one in waiting):
                yield _join_batches(waiting)
                waiting = []
            waiting.append(hits)
        if waiting:
            yield _join_batches(waiting)


def _join_batches(parts: list[BatchHits]) -> BatchHits:
    """Join the hits of some batches, and keep the best of those that overlap."""
    place, length, score = (np.concatenate([part[n] for part in parts]) for n in range(3))
    firsts = accumulate((len(part.readings) for part in parts), initial=0)
    reading = np.concatenate([part.reading + first for part, first in zip(parts, firsts, strict=False)])
    kept, score = drop_overlaps(place, length, score)
    numbers: dict[Reading, int] = {}
    renumbered = np.array([numbers.setdefault(one, len(numbers)) for part in parts for one in part.readings])
    return BatchHits(place[kept], length[kept], score, renumbered[reading[kept]], list(numbers))


def shortest_of_each_form(found: FormMatches) -> FormMatches:
    """Return the shortest match of each form at each place, by place and then longest form first."""
    ranked = sorted(range(len(found.forms)), key=lambda n: (-len(found.forms[n].word), found.forms[n]))
    form = found.row * len(ranked) + np.argsort(ranked)[found.form]
    rules = np.array([len(variant.rules) for variant in found.variants], np.int64)
    order = np.lexsort([rules[found.head] + rules[found.tail], found.end, form])
    order = order[np.diff(form[order], prepend=-1) != 0]
    row, end, form, head, tail = (column[order] for column in found[:5])
    return FormMatches(row, end, form, head, tail, found.forms, found.variants)


def drop_overlaps(place: Positions, length: NDArray[np.int64], score: Scores) -> tuple[Indices, Scores]:
    """Return the rows and scores of one hit for each written word: *agacchat* holds *gacchat*.

    The best of overlapping hits stays, and takes the others' scores. Two words may share a merged vowel,
    so one common cell is no overlap.
    """
    winner = np.arange(len(place))
    first, step = np.arange(len(place)), 1
    while len(first := first[first + step < len(place)]):
        first = first[place[first + step] < place[first] + length[first] - 1]
        second = first + step
        wins = score[first] >= score[second]
        loser, better = np.where(wins, second, first), np.where(wins, first, second)
        for some in (wins, ~wins):  # a hit may lose to both its neighbours
            improves = some & ((winner[loser] == loser) | (score[better] > score[winner[loser]]))
            winner[loser[improves]] = better[improves]
        step += 1
    kept = np.flatnonzero(winner == np.arange(len(place)))
    return kept, np.minimum(np.bincount(winner, score, len(place))[kept], 1).astype(np.float32)


@lru_cache(maxsize=1 << 14)
def _evidence(word: str, inflections: Inflections) -> Evidence:
    """Return the shipped lexicon's evidence for a form, cached."""
    return evidence_of(word, inflections, packaged_lexicon())


def _readings(
    pattern: ParadigmMatcher, found: FormMatches, rows: Indices | slice
) -> tuple[Indices, list[Reading]]:
    """Return each row's index among the distinct readings, and those readings."""
    size = len(found.variants)
    codes, among = np.unique(
        (found.form[rows] * size + found.head[rows]) * size + found.tail[rows], return_inverse=True
    )
    readings = []
    for code in codes.tolist():
        form, head, tail = code // size**2, found.variants[code // size % size], found.variants[code % size]
        number, word, remark = found.forms[form]
        rules, remarks = head.rules + tail.rules, head.remarks + (remark,) * bool(remark) + tail.remarks
        readings.append(_reading(word, pattern.paradigms[number], rules, remarks))
    return among, readings


@lru_cache(maxsize=1 << 14)
def _reading(
    word: str, inflections: Inflections, rules: tuple[str, ...], remarks: tuple[str, ...]
) -> Reading:
    """Return the reading of a form, with its headword and parses."""
    headword, parses = inflections.headword, _evidence(word, inflections).parses
    return Reading(
        word,
        tuple(dict.fromkeys(rules)),
        describe_parses(parses),
        tuple(dict.fromkeys(remarks)),
        headword=headword.cited_as or headword.word,
        grammar=parses,
    )
