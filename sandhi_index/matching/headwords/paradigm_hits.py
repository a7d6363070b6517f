"""From the places where a headword's forms may start to its graded hits."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.candidates import Candidates
from sandhi_index.matching.headwords.grader import Evidence, evidence_of, scores
from sandhi_index.matching.headwords.paradigm_pattern import Matched, ParadigmPattern, paradigm_pattern
from sandhi_index.matching.kernel.resources import map_on_cores
from sandhi_index.matching.kernel.slots import Places
from sandhi_index.matching.matches import Reading, best_of_each
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.inflection import Inflections
from sandhi_index.morphology.parses import in_words

Scores = NDArray[np.float32]

_AT_ONCE = 1 << 15
"""Candidates. Each may start a dozen forms, so a whole batch of a short verb's would take too much memory."""


class Placed(NamedTuple):
    """Hits in order of place, which has the text's number in its high half."""

    place: Places
    length: Places
    score: Scores
    reading: Places
    readings: list[Reading]


def hits_among(
    term: Term, open_edges: bool, analyser: int, batches: Iterable[Candidates], graded: bool
) -> Iterator[Placed]:
    """The hits in lots, so that a common verb's millions are never all in hand as wide numbers."""
    pattern = paradigm_pattern(term, open_edges, analyser)
    waiting: list[Placed] = []
    for found in map_on_cores(partial(_hits_in, pattern, graded), _in_parts(batches), _is_large):
        if found is None:
            continue
        # A lot may end only where no hit reaches on into the next.
        if waiting and all((one.place + one.length).max() <= found.place[0] for one in waiting):
            yield _one_for_each_word(waiting)
            waiting = []
        waiting.append(found)
    if waiting:
        yield _one_for_each_word(waiting)


def _in_parts(batches: Iterable[Candidates]) -> Iterator[Candidates]:
    for cells, at, texts, places in batches:
        for first in range(0, len(at), _AT_ONCE):
            some = slice(first, first + _AT_ONCE)
            yield Candidates(cells, at[some], texts[some], places[some])


def _is_large(batch: Candidates) -> bool:
    return len(batch.at) > _AT_ONCE // 2


def _hits_in(pattern: ParadigmPattern, graded: bool, batch: Candidates) -> Placed | None:
    found = one_for_each_form(pattern.match(batch.cells, batch.at))
    if not len(found.row):
        return None
    start = batch.at[found.row]
    if graded:
        evidence = [_evidence(word, pattern.sought[headword]) for headword, word, _ in found.forms]
        score = scores(batch.cells, start, found.end, found.row, found.form, evidence)
    else:
        score = np.zeros(len(start), np.float32)
    best, score = best_of_each(found.row, score)
    row = found.row[best]
    place = (batch.texts[row] << 32) + batch.places[row]
    return Placed(place, (found.end - start)[best], score, *_readings(pattern, found, best))


def _one_for_each_word(parts: list[Placed]) -> Placed:
    place, length, score = (np.concatenate([part[n] for part in parts]) for n in range(3))
    firsts = accumulate((len(part.readings) for part in parts), initial=0)
    reading = np.concatenate([part.reading + first for part, first in zip(parts, firsts, strict=False)])
    kept, score = without_overlaps(place, length, score)
    numbers: dict[Reading, int] = {}
    renumbered = np.array([numbers.setdefault(one, len(numbers)) for part in parts for one in part.readings])
    return Placed(place[kept], length[kept], score, renumbered[reading[kept]], list(numbers))


def one_for_each_form(found: Matched) -> Matched:
    """In order of place, and at each the longer forms first. Of one form's matches, the shortest stays."""
    ranked = sorted(range(len(found.forms)), key=lambda n: (-len(found.forms[n].word), found.forms[n]))
    form = found.row * len(ranked) + np.argsort(ranked)[found.form]
    rules = np.array([len(variant.rules) for variant in found.variants], np.int64)
    order = np.lexsort([rules[found.head] + rules[found.tail], found.end, form])
    order = order[np.diff(form[order], prepend=-1) != 0]
    row, end, form, head, tail = (column[order] for column in found[:5])
    return Matched(row, end, form, head, tail, found.forms, found.variants)


def without_overlaps(place: Places, length: Places, score: Scores) -> tuple[Places, Scores]:
    """One hit for each word: *agacchat* holds *gacchat*. The best stays, and takes the others' scores.

    Two words may share a merged vowel, so one common cell is no overlap.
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
    return evidence_of(word, inflections, packaged_lexicon())


def _readings(pattern: ParadigmPattern, found: Matched, rows: Places | slice) -> tuple[Places, list[Reading]]:
    """Each row's number among the readings, and those."""
    size = len(found.variants)
    codes, among = np.unique(
        (found.form[rows] * size + found.head[rows]) * size + found.tail[rows], return_inverse=True
    )
    readings = []
    for code in codes.tolist():
        form, head, tail = code // size**2, found.variants[code // size % size], found.variants[code % size]
        number, word, remark = found.forms[form]
        rules, remarks = head.rules + tail.rules, head.remarks + (remark,) * bool(remark) + tail.remarks
        readings.append(_reading(word, pattern.sought[number], rules, remarks))
    return among, readings


@lru_cache(maxsize=1 << 14)
def _reading(
    word: str, inflections: Inflections, rules: tuple[str, ...], remarks: tuple[str, ...]
) -> Reading:
    headword, parses = inflections.headword, _evidence(word, inflections).parses
    return Reading(
        word,
        tuple(dict.fromkeys(rules)),
        in_words(parses),
        tuple(dict.fromkeys(remarks)),
        headword=headword.cited_as or headword.word,
        grammar=parses,
    )
