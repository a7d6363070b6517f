"""Training the scorer as a conditional random field, on works that the tagger and the vocabulary lack."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.folds import fold
from sandhi_index.splitting.lattice import CutKinds, Lattice
from sandhi_index.splitting.scorer import TABLE_BITS, EdgeAnalyses, candidates_of, edge_scores
from sandhi_index.splitting.tagger import Arrays, Floats, Ints, Tagger
from sandhi_index.splitting.vocabulary import FormTable, Spellings
from training.splitter.corpus import Corpus
from training.splitter.tagger import Adam, embed, update_embeddings
from training.splitter.vocabulary import tags_of

_PASSAGES = 48
_EPOCHS = 4
_EMBEDDING, _FIRST, _SECOND = 24, 64, 32
_RATE, _EMBEDDING_RATE = 0.004, 0.02
_DROPOUT = 0.15

Mask = NDArray[np.bool_]


class Batch(NamedTuple):
    lattice: Lattice
    candidates: EdgeAnalyses
    is_gold: Mask
    """For each edge."""
    is_reachable: Mask
    """For each edge, whether its stretch of the lattice holds the gold's path."""
    targets: tuple[Mask, Mask]
    """The analyses with the gold's headword, and those with its tag too."""


def batches_of(corpus: Corpus, passages: Ints, arrays: Arrays) -> Iterator[Batch]:
    tagger, vocabulary, random = Tagger(arrays), FormTable(arrays), np.random.default_rng(0)
    kinds = CutKinds(vocabulary.lines("cuts"))
    tags = tags_of(corpus)[1] + 1
    headwords = Spellings.of(list(map(cache(fold), (token.headword for token in corpus.tokens)))).whole()
    for some in np.array_split(random.permutation(passages), -(-len(passages) // _PASSAGES)):
        cells, words, places = corpus.sample(some, random)
        lattice = Lattice.of(cells, tagger, kinds)
        candidates = candidates_of(lattice, vocabulary)

        gold_kind = np.full(len(cells), -1)
        gold_kind[places] = corpus.cut_kind[words]
        is_cut = (gold_kind >= 0) | (cells == 0)
        place, kind, source, target = lattice.nodes.place, lattice.nodes.kind, lattice.source, lattice.target
        is_gold_node, rank = (gold_kind[place] == kind) | (kind >= kinds.edge), is_cut.cumsum()[place]
        is_gold = is_gold_node[source] & is_gold_node[target] & (rank[target] == rank[source] + 1)
        covered = np.bincount(lattice.stretch, (target - source) * is_gold)
        is_reachable = (covered == np.diff(lattice.bottlenecks))[lattice.stretch]

        edge, headword, tag, rule, _ = candidates.analyses
        token = corpus.token[words[places[:-1].searchsorted(place[target])]][edge]
        spellings = lattice.words
        stem_size = np.maximum(spellings.lengths[edge] - arrays["rule_ending_size"][rule], 1)
        stems = spellings.hashes(
            start := spellings.starts[edge], (start + stem_size).clip(max=len(spellings.codes))
        )
        made = stems + spellings.powers[stem_size - 1] * arrays["rule_hash"][rule]
        has_headword = np.where(headword >= 0, arrays["headword_hash"][headword], made) == headwords[token]
        targets = [np.ones(len(edge), np.bool_)]
        for is_right in (has_headword, has_headword & (tag == tags[token])):
            has_any = np.logical_or.reduceat(is_right, candidates.firsts)[edge]
            targets.append(np.where(has_any, is_right, targets[-1]))
        yield Batch(lattice, candidates, is_gold, is_reachable, (targets[1], targets[2]))


def train_scorer(batches: list[Batch], say: Callable[[str], None]) -> dict[str, NDArray[Any]]:
    """Return the weights as `analysis_scores` takes them."""
    random = np.random.default_rng(0)
    sample = np.concatenate([batch.candidates.features for batch in batches[:50]])
    mean, spread = sample.mean(axis=0), sample.std(axis=0) + np.float32(0.01)
    table, squares = (
        np.zeros((1 << TABLE_BITS, _EMBEDDING), np.float32),
        np.full(1 << TABLE_BITS, 0.05, np.float32),
    )
    dense = Adam(
        {
            "first": random.normal(0, len(mean) ** -0.5, (len(mean), _FIRST)),
            "first_bias": np.zeros(_FIRST),
            "second": random.normal(0, (_FIRST / 2) ** -0.5, (_FIRST, _SECOND)),
            "second_bias": np.zeros(_SECOND),
            "output": random.normal(0, 0.1, _SECOND),
        }
    )
    weights = dense.weights
    for epoch in range(_EPOCHS):
        loss = 0.0
        for step, number in enumerate(random.permutation(len(batches))):
            batch = batches[number]
            features, rows = (batch.candidates.features - mean) / spread, batch.candidates.embeddings
            is_dropped = random.random((len(rows), len(batch.is_gold)), np.float32) < _DROPOUT
            rows = np.where(is_dropped[:, batch.candidates.analyses.word], -1, rows)
            first = features @ weights["first"] + weights["first_bias"]
            first[:, :_EMBEDDING] += embed(table, rows, 1) / np.float32(1 - _DROPOUT)
            first = np.maximum(first, 0)
            second = np.maximum(first @ weights["second"] + weights["second_bias"], 0)
            batch_loss, error = _loss(batch, second @ weights["output"] + batch.candidates.features[:, 0])
            loss += batch_loss

            active = np.flatnonzero(np.abs(error) > 1e-4)
            error, features, first, second = error[active], features[active], first[active], second[active]
            second_error = error[:, None] * weights["output"] * (second > 0)
            first_error = second_error @ weights["second"].T * (first > 0)
            gradients = {
                "output": error @ second,
                "second": first.T @ second_error,
                "second_bias": second_error.sum(axis=0),
                "first": features.T @ first_error,
                "first_bias": first_error.sum(axis=0),
            }
            rate = 1 - (epoch + step / len(batches)) / _EPOCHS
            dense.step(gradients, _RATE * rate)
            rows, first_error = np.ascontiguousarray(rows[:, active]), first_error[:, :_EMBEDDING].copy()
            update_embeddings(table, squares, rows, first_error, _EMBEDDING_RATE * rate)
        say(f"scorer: epoch {epoch + 1} of {_EPOCHS}, loss a batch {loss / len(batches):.2f}")
    # Fold the features' scaling into the first layer.
    weights["first"] /= spread[:, None]
    weights["first_bias"] -= mean @ weights["first"]
    return {
        "scorer_table": table,
        **{f"scorer_{name}": one for name, one in weights.items()},
    }


def _loss(batch: Batch, scores: Floats) -> tuple[float, Floats]:
    """Return the loss of the gold's cuts, and the gradient of the whole loss at each analysis."""
    candidates, edge = batch.candidates, batch.candidates.analyses.word
    totals, shares = edge_scores(batch.lattice, candidates, scores)
    posteriors = batch.lattice.posteriors(totals)
    is_word = batch.lattice.words.lengths > 0
    error = ((posteriors - batch.is_gold) * batch.is_reachable * is_word)[edge] * shares
    for is_target in batch.targets:
        wanted = (shares + 1e-20) * is_target
        wanted /= np.add.reduceat(wanted, candidates.firsts)[edge]
        error += (batch.is_gold & is_word)[edge] * (shares - wanted) / len(batch.targets)
    return -np.log(posteriors[batch.is_gold & batch.is_reachable] + 1e-9).sum(), error.astype(np.float32)
