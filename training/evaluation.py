"""Measuring a model on gold that it has not seen."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.grading.model import Model
from sandhi_index.matching.kernel.letters import Letters
from training.alignment import Ints
from training.examples import finds_of
from training.gold import Gold
from training.queries import Mask, Query

Chances = NDArray[np.float64]

_FEWEST_SENTENCES = 3


@dataclass(frozen=True, eq=False)
class Graded:
    """One row for each hit of a query."""

    query: Query
    passage: Ints
    score: Chances
    right: Mask

    def by_sentence(self, threshold: float) -> tuple[float, float, float]:
        """Precision, recall and F1, where a sentence is found if it has a hit with this score or more."""
        found, wanted = set(self.passage[self.score >= threshold]), set(self.passage[self.right])
        both = len(found & wanted)
        return both / max(len(found), 1), both / len(wanted), 2 * both / (len(found) + len(wanted))


def graded(gold: Gold, queries: Iterable[Query], model: Model, writing: str) -> Iterator[Graded]:
    """The hits of each query that is right in at least three sentences."""
    letters = Letters(gold.written(writing), gold.letters.starts, gold.letters.index)
    for query in queries:
        batches = finds_of(query.term, letters)
        if not batches:
            continue
        starts, hit = np.unique(np.concatenate([finds.start for finds in batches]), return_inverse=True)
        score = np.bincount(hit, np.concatenate([word_grader.scores(finds, model) for finds in batches]))
        right = np.bincount(hit, np.concatenate([query.is_right(finds) for finds in batches])) > 0
        passage = gold.passage_at(starts)
        if len(set(passage[right])) >= _FEWEST_SENTENCES:
            yield Graded(query, passage, np.minimum(score, 1), right)


def averages(results: Iterable[Graded], threshold: float) -> Chances:
    """Precision, recall and F1, each averaged over the queries."""
    means: Chances = np.mean([result.by_sentence(threshold) for result in results] or [(0, 0, 0)], axis=0)
    return means


def calibration(results: list[Graded]) -> Iterator[tuple[float, int, float, float]]:
    """For each tenth of the scores: its lower end, its hits, their mean score, and the share right."""
    score = np.concatenate([result.score for result in results])
    right = np.concatenate([result.right for result in results])
    tenth = np.minimum(score * 10, 9).astype(np.int64)
    for number in np.unique(tenth).tolist():
        within = tenth == number
        yield number / 10, int(within.sum()), float(score[within].mean()), float(right[within].mean())
