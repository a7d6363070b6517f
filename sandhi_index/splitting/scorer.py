"""Scores each analysis of each edge of a lattice, by the tagger and the vocabulary's counts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT
from sandhi_index.splitting.lattice import Lattice
from sandhi_index.splitting.tagger import Arrays, Floats, Ints
from sandhi_index.splitting.vocabulary import Analyses, FormTable

TABLE_BITS = 14
_KEPT = 4
"""So many attested analyses of an edge are scored, and so many guessed ones."""
_RARE_FORM = 3
"""A form with fewer tokens may well have an analysis that was not seen."""
_COMMON = 100
"""A form, a headword or a rule that is so common has an embedding of its own."""
_ROWS_AT_ONCE = 512
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


class EdgeAnalyses(NamedTuple):
    """The analyses of a lattice's edges, whose `word` is the edge. Every edge has at least one."""

    form: Ints
    """For each edge, its number in the vocabulary, or -1."""
    firsts: Ints
    """For each edge, the row of its first analysis."""
    analyses: Analyses
    features: Floats
    """One row an analysis. The first column is the tagger's own log probability for the edge."""
    embeddings: Ints
    """Rows of the embedding table, one column an analysis."""


def candidates_of(lattice: Lattice, vocabulary: FormTable) -> EdgeAnalyses:
    """Return the likeliest analyses of each edge of a lattice, with the features that score them."""
    arrays, words, nodes = vocabulary.arrays, lattice.words, lattice.nodes
    form = vocabulary.find_forms(words)
    form_count = np.where(form >= 0, arrays["form_count"][form], 0)

    def facet_logs(some: Analyses) -> Floats:
        columns = (
            arrays["tag_facets"].take(some.tag, axis=0)
            + (lattice.target[some.word] * nodes.facets.shape[1])[:, None]
        )
        logs: Floats = np.maximum(nodes.facets.take(columns), -12)
        return logs

    def class_count(some: Analyses) -> Ints:
        return np.where(
            some.headword >= 0, arrays["class_count"][some.headword, arrays["tag_class"][some.tag]], 0
        )

    def likeliest(some: Analyses, bonus: Floats | float) -> Analyses:
        prior = _log(some.support) + facet_logs(some) @ np.full(4, 0.7, np.float32) + bonus
        order = np.argsort(some.word * 128.0 - prior, kind="stable")
        return some.take(order[_ranks(some.word) < _KEPT])

    guessed = vocabulary.guessed(words, np.flatnonzero(form_count < _RARE_FORM))
    unknown = np.flatnonzero(form < 0)
    zeros = np.zeros_like(unknown)
    parts = (
        likeliest(vocabulary.attested(form), 0),
        likeliest(guessed, 3 * (guessed.headword >= 0) + 2 * np.minimum(_log(class_count(guessed)), 2)),
        Analyses(unknown, zeros - 1, zeros, zeros, zeros),
    )
    analyses = Analyses(*map(np.concatenate, zip(*parts, strict=True)))
    analyses = analyses.take(np.argsort(analyses.word, kind="stable"))
    edge, headword, tag, rule, count = analyses

    is_attested, has_headword = rule < 0, headword >= 0
    headword_count = arrays["headword_count"][headword] * has_headword
    rule_types = arrays["rule_types"][rule] * ~is_attested
    opening, closing = nodes.log_probability[lattice.source], nodes.log_probability[lattice.target]
    by_edge = (
        *(closing + lattice.uncut, closing, opening, np.exp(closing), np.exp(opening), np.exp(lattice.uncut)),
        *(form >= 0, _log(form_count), _log(arrays["form_works"][form] * (form >= 0)), _log(words.lengths)),
    )
    by_analysis = (
        *(is_attested, _log(count * is_attested), count * is_attested / (1 + form_count[edge])),
        *(has_headword, _log(headword_count), _log(arrays["headword_works"][headword] * has_headword)),
        *(_log(class_count(analyses)), _log(count * ~is_attested), _log(rule_types)),
        _log(arrays["rule_ending_size"][rule] * ~is_attested),
    )
    features = np.hstack([_columns(by_edge)[edge], _columns(by_analysis), facet_logs(analyses)])

    starts, ends = words.starts, words.starts + words.lengths
    gaps = lattice.cells.take(nodes.place + lattice.kinds.written_size[nodes.kind], mode="clip") >> GAP_SHIFT
    cuts, status = nodes.kind * 4 + gaps, is_attested.astype(np.intp) + has_headword
    keys = (
        tag,
        cuts[lattice.source][edge],
        np.minimum(cuts, lattice.kinds.edge * 4)[lattice.target][edge],  # not how the next passage opens
        np.minimum(words.lengths, 16)[edge] * 3 + status,
        words.hashes(starts, np.minimum(starts + 2, ends))[edge] * ~is_attested,
        words.hashes(np.maximum(ends - 3, starts), ends)[edge] * ~is_attested,
        (words.whole() * (form_count >= _COMMON))[edge],
        arrays["headword_hash"][headword] * (headword_count >= _COMMON),
        np.where(rule_types >= _COMMON, arrays["rule_hash"][rule], (rule == 0).astype(np.uint64)),
    )
    hashes = np.stack([key.astype(np.uint64) + np.uint64(n << 40) for n, key in enumerate(keys)]) * _SCATTER
    embeddings = (hashes >> np.uint64(64 - TABLE_BITS)).astype(np.intp)
    return EdgeAnalyses(form, np.flatnonzero(np.diff(edge, prepend=-1)), analyses, features, embeddings)


def _log(counts: NDArray[np.integer]) -> Floats:
    logs: Floats = np.log(counts.astype(np.float32) + 1)
    return logs


def _columns(values: tuple[NDArray[np.generic], ...]) -> Floats:
    return np.array(values, np.float32).T


def _ranks(groups: Ints) -> Ints:
    """Return each row's position among the rows of its group. The groups are sorted."""
    rows = np.arange(len(groups))
    return rows - np.maximum.accumulate(rows * (np.diff(groups, prepend=-1) != 0))


def analysis_scores(candidates: EdgeAnalyses, arrays: Arrays) -> Floats:
    """Return each analysis's score: the tagger's own, corrected by a network with two hidden layers."""
    scores, table = candidates.features[:, 0].copy(), arrays["scorer_table"]
    for start in range(0, len(scores), _ROWS_AT_ONCE):
        own = slice(start, start + _ROWS_AT_ONCE)
        first = candidates.features[own] @ arrays["scorer_first"]
        first += arrays["scorer_first_bias"]
        first[:, : table.shape[1]] += table.take(candidates.embeddings[:, own], axis=0).sum(axis=0)
        second = np.maximum(first, 0, out=first) @ arrays["scorer_second"]
        second += arrays["scorer_second_bias"]
        scores[own] += np.maximum(second, 0, out=second) @ arrays["scorer_output"]
    return scores


def edge_scores(
    lattice: Lattice, candidates: EdgeAnalyses, scores: Floats
) -> tuple[NDArray[np.float64], Floats]:
    """Return each edge's score over all its analyses, and each analysis's share of it."""
    best = np.maximum.reduceat(scores, candidates.firsts)
    shares = np.exp(scores - best[candidates.analyses.word])
    sums = np.add.reduceat(shares, candidates.firsts)
    totals = (best + np.log(sums)).astype(np.float64)
    # What has no letters is no word: it may only lead from a changed last letter to the passage's end.
    is_empty, is_last = lattice.words.lengths == 0, lattice.nodes.kind[lattice.target] >= lattice.kinds.edge
    totals[is_empty] = np.where(is_last[is_empty], 0, -50)
    return totals, (shares / sums[candidates.analyses.word]).astype(np.float32)
