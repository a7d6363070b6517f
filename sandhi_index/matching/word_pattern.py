"""The pattern of a word or phrase: walk the candidates through a branch's slots, and grade what fits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.candidates import (
    Candidates,
)
from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.grading.readings import word_key
from sandhi_index.matching.interface import BatchHits, Pattern, Scores
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.matches import Reading, best_at_each_place
from sandhi_index.matching.patterns.compiler import Branch, compile_term
from sandhi_index.matching.patterns.slots import Slot
from sandhi_index.matching.patterns.variants import Variant
from sandhi_index.matching.terms import Term

_Path = tuple[Variant, ...]
"""The variant that a match took in each slot."""

_LARGEST_CODE = 1 << 62
_CODES_IN_A_TABLE = 1 << 12


class _Walk(NamedTuple):
    """The matches of a branch: each one's candidate, its span of cells, and its index in `paths`."""

    candidate: Indices
    start: Positions
    end: Positions
    path: Indices
    paths: list[_Path]


class _Choices:
    """The variant that each match has taken in each slot so far, as the digits of one number."""

    def __init__(self, count: int) -> None:
        self.codes = np.zeros(count, np.int64)
        self.paths: list[_Path] = [()]
        self._slots: list[Slot] = []
        self._limit = 1

    def take(self, rows: Indices, slot: Slot, variant: Indices) -> None:
        """Keep only the matches in `rows`, and append the variant that each took in this slot."""
        self.codes = self.codes[rows]
        if self._limit * len(slot.variants) > _LARGEST_CODE:
            self.decode()
        if len(slot.variants) > 1:
            self.codes *= len(slot.variants)
            self.codes += variant
        self._slots.append(slot)
        self._limit *= len(slot.variants)

    def decode(self) -> None:
        """Decode the distinct codes into `paths`, and replace each code by the index of its path."""
        taken, self.codes = _factorize(self.codes, self._limit)
        self.paths = list(map(self._path, taken))
        self._slots, self._limit = [], len(taken)

    def _path(self, code: int) -> _Path:
        """Return the variants that a code stands for."""
        steps = []
        for slot in reversed(self._slots):
            code, variant = divmod(code, len(slot.variants))
            steps.append(slot.variants[variant])
        return (*self.paths[code], *reversed(steps))


def _walk(branch: Branch, first: int, batch: Candidates) -> _Walk:
    """Match a batch against the slots from the anchor's to the last, then back to the first."""
    candidate, start, end = np.arange(len(batch.at)), batch.at, batch.at
    choices = _Choices(len(candidate))
    for number in (*range(first, len(branch.slots)), *range(first - 1, -1, -1)):
        slot, leftwards = branch.slots[number], number < first
        rows, variant = slot.fit(batch.cells, start if leftwards else end, leftwards=leftwards)
        if not len(rows):
            return _Walk(rows, rows, rows, rows, [])
        candidate, start, end = candidate[rows], start[rows], end[rows]
        if leftwards:
            start -= slot.lengths[variant]
        else:
            end += slot.lengths[variant]
        choices.take(rows, slot, variant)
        if len(rows) > 2 * len(batch.at):  # wildcards can reach one place in many ways
            kept = _distinct_rows(start, end, choices)
            candidate, start, end, choices.codes = (
                candidate[kept],
                start[kept],
                end[kept],
                choices.codes[kept],
            )
    choices.decode()
    ahead = len(branch.slots) - first
    paths = [(*reversed(path[ahead:]), *path[:ahead]) for path in choices.paths] if first else choices.paths
    return _Walk(candidate, start, end, choices.codes, paths)


def _factorize(codes: NDArray[np.int64], limit: int) -> tuple[list[int], Indices]:
    """Return the distinct codes in order, and each code's index among them. All are below `limit`."""
    if limit > max(_CODES_IN_A_TABLE, len(codes)):
        ordered = np.sort(codes)
        taken = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        return taken.tolist(), taken.searchsorted(codes)
    taken = np.bincount(codes).nonzero()[0]
    numbers = np.empty(limit, np.int64)
    numbers[taken] = np.arange(len(taken))
    return taken.tolist(), numbers[codes]


def _distinct_rows(start: Positions, end: Positions, choices: _Choices) -> Indices:
    """Return one row for each group of matches that read the same cells as the same query letters."""
    choices.decode()
    numbers: dict[str, int] = {}
    sources = ("|".join([variant.source for variant in path]) for path in choices.paths)
    source = np.array([numbers.setdefault(one, len(numbers)) for one in sources])
    keys = np.stack([choices.codes, source[choices.codes], end, start])
    order = np.lexsort(keys)
    ordered = keys[1:, order]
    kept: Indices = order[np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])]
    return kept


class WordFinds(NamedTuple):
    """The finds of one batch, with each one's index in `readings`."""

    finds: word_grader.Finds
    reading: Indices
    readings: list[Reading]


class WordPattern(Pattern[WordFinds]):
    """A word, a phrase, or the spellings or case forms that a term expands to."""

    def __init__(self, term: Term, open_edges: bool, analyser: int) -> None:
        self._term = term
        self._compiled = compile_term(term, open_edges, analyser)
        self.branches = self._compiled.branches

    def match(self, branch: Branch, anchor_slot: int, batch: Candidates) -> WordFinds | None:
        """Return the finds of a branch in order of place, one for each distinct word at a place."""
        found = _walk(branch, anchor_slot, batch)
        if not found.paths:
            return None
        readings = list(map(self._compiled.reading, found.paths))
        words, word_of = _distinct_words([reading.word for reading in readings])

        # Of the finds of one word at one place, keep the shortest, then the one with fewest rules.
        place = (
            (batch.texts[found.candidate] << 32) + (batch.places - batch.at)[found.candidate] + found.start
        )
        start, end, path_of = found.start, found.end, found.path
        if (place[1:] <= place[:-1]).any():
            lengths = np.empty(len(readings), np.int64)
            lengths[path_of] = end - start
            keys = [
                (word, reading.word, length, _simplicity_key(reading))
                for word, length, reading in zip(word_of.tolist(), lengths.tolist(), readings, strict=True)
            ]
            rank = np.argsort(sorted(range(len(readings)), key=keys.__getitem__))
            order = (place * len(readings) + rank[path_of]).argsort(kind="stable")
            place, read_as = place[order], word_of[path_of[order]]
            first = np.concatenate([[True], (place[1:] != place[:-1]) | (read_as[1:] != read_as[:-1])])
            if not first.all():
                place, order = place[first], order[first]
            start, end, path_of = start[order], end[order], path_of[order]

        finds = word_grader.Finds(self._term, batch.cells, start, end, place, word_of[path_of], words)
        return WordFinds(finds, path_of, readings)

    def score(self, found: WordFinds) -> Scores:
        """Return the word grader's probability for each find."""
        return word_grader.score_words(found.finds)

    def resolve(self, found: WordFinds, score: Scores | None) -> BatchHits:
        """Return one hit for each place, with the best find's reading and the sum of the finds' scores."""
        finds = found.finds
        best, score = best_at_each_place(finds.place, score)
        length = (finds.end - finds.start)[best]
        return BatchHits(finds.place[best], length, score, found.reading[best], found.readings)


def _distinct_words(sources: list[str]) -> tuple[list[str], Indices]:
    """Return the distinct words, and each source's index among them.

    Spellings of one word, such as tad and tat, count as one, so that they don't compete for a hit.
    """
    first_with_key: dict[str, str] = {}
    alike = {word: first_with_key.setdefault(word_key(word), word) for word in sorted(set(sources))}
    numbers = {word: number for number, word in enumerate(first_with_key.values())}
    return list(numbers), np.array([numbers[alike[source]] for source in sources], np.int64)


def _simplicity_key(reading: Reading) -> tuple[object, ...]:
    """Return a sort key that puts first the reading with the fewest remarks and rules.

    Its last parts break ties, so that every batch chooses the same reading.
    """
    return len(reading.remarks), len(reading.rules), reading.rules, reading.remarks
