"""The tables of docs/grading.md, in Markdown."""

from collections.abc import Iterator
from itertools import islice

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.grading.model import Model
from sandhi_index.matching.matches import LIKELY
from training.evaluation import Graded, averages, calibration, graded
from training.gold import WRITINGS, Gold
from training.queries import Query, Questioner

_QUERIES = 2_000
_PARTICLES = ("ca", "api", "iti", "eva", "na", "tu", "hi", "vA", "iva")
_THRESHOLDS = (0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6)
_USUAL = WRITINGS[:3]


def tables(gold: Gold, model: Model) -> Iterator[str]:
    """F1 by threshold, the calibration, the short words, and the other kinds of query."""
    ask = Questioner(gold)
    words = list(ask.words(len(gold.spellings)))
    long = [query for query in words if len(query.term.words[0]) > 3]
    results = {writing: list(islice(graded(gold, long, model, writing), _QUERIES)) for writing in _USUAL}

    yield from _head("F1 of words at", *map(str, _THRESHOLDS))
    for writing, some in results.items():
        yield _row(writing, *(f"{averages(some, threshold)[2]:.3f}" for threshold in _THRESHOLDS))

    if pooled := [result for some in results.values() for result in some]:
        yield from _head("Score", "Hits", "Mean score", "Share right")
        for low, count, score, right in calibration(pooled):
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
    results: list[list[Graded]] = [list(graded(gold, queries, model, writing)) for writing in _USUAL]
    scores = [averages(results[0], 0)[2], *(averages(some, LIKELY)[2] for some in results)]
    return _row(name, f"{len(results[0]):,}", *(f"{score:.3f}" for score in scores))


def _head(*names: str) -> list[str]:
    return ["", _row(*names), "|" + "---|" * len(names)]


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
