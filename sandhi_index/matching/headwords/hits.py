"""From the places where a headword's forms may start to its graded hits."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.headwords.evidence import Evidence, evidence_of, readings_of
from sandhi_index.matching.headwords.grader import scores
from sandhi_index.matching.headwords.paradigm_pattern import Matched, ParadigmPattern, paradigm_pattern
from sandhi_index.matching.kernel.candidates import Candidates
from sandhi_index.matching.kernel.slots import Places
from sandhi_index.matching.matches import Reading
from sandhi_index.matching.rivals import best_of_each
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.inflection import Inflections
from sandhi_index.morphology.lexicon import packaged_lexicon
from sandhi_index.morphology.parses import in_words

Scores = NDArray[np.float32]


class Placed(NamedTuple):
    """Hits in order of place, which has the text's number in its high half."""

    place: Places
    length: NDArray[np.int32]
    score: Scores
    reading: NDArray[np.int32]
    readings: list[Reading]


def hits_among(
    term: Term, open_edges: bool, analyser: int, batches: Iterable[Candidates], graded: bool
) -> Placed:
    pattern = paradigm_pattern(term, open_edges, analyser)
    numbers: dict[Reading, int] = {}
    parts = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.float32), np.zeros(0, np.int64))]
    for batch in batches:
        found = one_for_each_form(pattern.match(batch.cells, batch.at))
        if not len(found.row):
            continue
        evidence = [_evidence(word, pattern.sought[headword]) for headword, word, _ in found.forms]
        start = batch.at[found.row]
        if graded:
            score = scores(batch.cells, start, found.end, found.row, found.form, readings_of(evidence))
        else:
            score = np.zeros(len(start), np.float32)
        best, score = best_of_each(found.row, score)
        row = found.row[best]
        reading = _readings(pattern, found, best, evidence, numbers)
        parts.append(
            ((batch.texts[row] << 32) + batch.places[row], (found.end - start)[best], score, reading)
        )
    place, length, score, reading = (np.concatenate(column) for column in zip(*parts, strict=True))
    kept, score = without_overlaps(place, length, score)
    return Placed(
        place[kept], length[kept].astype(np.int32), score, reading[kept].astype(np.int32), list(numbers)
    )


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


def _readings(
    pattern: ParadigmPattern,
    found: Matched,
    rows: Places | slice,
    evidence: list[Evidence],
    numbers: dict[Reading, int],
) -> Places:
    """The number of each row's reading, which is added to `numbers` if it is new."""
    size = len(found.variants)
    codes, among = np.unique(
        (found.form[rows] * size + found.head[rows]) * size + found.tail[rows], return_inverse=True
    )
    plain: dict[int, Reading] = {}
    readings = []
    for code in codes.tolist():
        form, head, tail = code // size**2, found.variants[code // size % size], found.variants[code % size]
        if form not in plain:
            (number, word, remark), parses = found.forms[form], evidence[form].parses
            headword = pattern.sought[number].headword
            plain[form] = Reading(
                word,
                (),
                in_words(parses),
                (remark,) * bool(remark),
                headword=headword.cited_as or headword.word,
                grammar=parses,
            )
        rules, remarks = (
            dict.fromkeys(head.rules + tail.rules),
            dict.fromkeys(head.remarks + plain[form].remarks + tail.remarks),
        )
        reading = plain[form]._replace(rules=tuple(rules), remarks=tuple(remarks))
        readings.append(numbers.setdefault(reading, len(numbers)))
    numbered: Places = np.array(readings, np.int64)[among]
    return numbered
