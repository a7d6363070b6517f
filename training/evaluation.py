"""Measuring a model on gold that it has not seen, and the tables of docs/grading.md in Markdown."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.grading.model import Model
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import LIKELY
from training.alignment import Ints
from training.examples import finds_of
from training.gold import WRITINGS, Gold
from training.queries import Mask, Query, QuerySampler

_Floats = NDArray[np.float64]

_FEWEST_SENTENCES = 3


@dataclass(frozen=True, eq=False)
class GradedHits:
    """One query's hits, each with its score and whether it is right."""

    query: Query
    passage: Ints
    score: _Floats
    right: Mask

    def by_sentence(self, threshold: float) -> tuple[float, float, float]:
        """Return precision, recall and F1, where a sentence is found if a hit has this score or more."""
        found, wanted = set(self.passage[self.score >= threshold]), set(self.passage[self.right])
        both = len(found & wanted)
        return both / max(len(found), 1), both / len(wanted), 2 * both / (len(found) + len(wanted))


def grade_queries(gold: Gold, queries: Iterable[Query], model: Model, writing: str) -> Iterator[GradedHits]:
    """Yield the graded hits of each query that is right in at least three sentences."""
    letters = Letters(gold.written(writing), gold.letters.starts, gold.letters.index)
    for query in queries:
        batches = finds_of(query.term, letters)
        if not batches:
            continue
        starts, hit = np.unique(np.concatenate([finds.start for finds in batches]), return_inverse=True)
        score = np.bincount(hit, np.concatenate([word_grader.score_words(finds, model) for finds in batches]))
        right = np.bincount(hit, np.concatenate([query.is_right(finds) for finds in batches])) > 0
        passage = gold.passage_at(starts)
        if len(set(passage[right])) >= _FEWEST_SENTENCES:
            yield GradedHits(query, passage, np.minimum(score, 1), right)


def macro_averages(results: Iterable[GradedHits], threshold: float) -> _Floats:
    """Return precision, recall and F1, each averaged over the queries."""
    means: _Floats = np.mean([result.by_sentence(threshold) for result in results] or [(0, 0, 0)], axis=0)
    return means


def calibration_bins(results: list[GradedHits]) -> Iterator[tuple[float, int, float, float]]:
    """Yield, for each tenth of the scores, its lower end, its hits, their mean score and the share right."""
    score = np.concatenate([result.score for result in results])
    right = np.concatenate([result.right for result in results])
    tenth = np.minimum(score * 10, 9).astype(np.int64)
    for number in np.unique(tenth).tolist():
        within = tenth == number
        yield number / 10, int(within.sum()), float(score[within].mean()), float(right[within].mean())


_QUERIES = 2_000
_PARTICLES = ("ca", "api", "iti", "eva", "na", "tu", "hi", "vA", "iva")
_THRESHOLDS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)
_USUAL = WRITINGS[:3]


def tables(gold: Gold, model: Model) -> Iterator[str]:
    """Yield the lines of three tables: F1 by threshold, the calibration, and F1 by kind of query."""
    ask = QuerySampler(gold)
    words = list(ask.words(len(gold.spellings)))
    long = [query for query in words if len(query.term.words[0]) > 3]
    results = {
        writing: list(islice(grade_queries(gold, long, model, writing), _QUERIES)) for writing in _USUAL
    }

    yield from _head("F1 of words at", *map(str, _THRESHOLDS))
    for writing, some in results.items():
        yield _row(writing, *(f"{macro_averages(some, threshold)[2]:.3f}" for threshold in _THRESHOLDS))

    if pooled := [result for some in results.values() for result in some]:
        yield from _head("Score", "Hits", "Mean score", "Share right")
        for low, count, score, right in calibration_bins(pooled):
            yield _row(f"{low:.1f} to {low + 0.1:.1f}", f"{count:,}", f"{score:.3f}", f"{right:.3f}")

    yield from _head("Query", "Queries", "F1 of all hits", *(f"F1 {writing}" for writing in _USUAL))
    for particle in _PARTICLES:
        yield _figures(f"*{render(particle)}*", gold, [ask.word(particle)], model)
    for length in (2, 3):
        short = [query for query in words if len(query.term.words[0]) == length]
        yield _figures(f"words of {length} letters", gold, short, model)
    yield _figures("compounds and words as written", gold, list(ask.as_written(_QUERIES)), model)
    yield _figures("wildcards", gold, list(ask.wildcards(_QUERIES // 4)), model)
    yield _figures("`exact:`", gold, list(ask.exact_words(_QUERIES // 4)), model)
    yield _figures("`loose:` in popular spellings", gold, list(ask.popular_spellings(_QUERIES // 4)), model)


def _figures(name: str, gold: Gold, queries: list[Query], model: Model) -> str:
    """Return the row of F1 scores for one kind of query."""
    results: list[list[GradedHits]] = [
        list(grade_queries(gold, queries, model, writing)) for writing in _USUAL
    ]
    scores = [macro_averages(results[0], 0)[2], *(macro_averages(some, LIKELY)[2] for some in results)]
    return _row(name, f"{len(results[0]):,}", *(f"{score:.3f}" for score in scores))


def _head(*names: str) -> list[str]:
    """Return the lines that open a Markdown table."""
    return ["", _row(*names), "|" + "---|" * len(names)]


def _row(*cells: str) -> str:
    """Return a row of a Markdown table."""
    return f"| {' | '.join(cells)} |"
