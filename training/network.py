"""The linear model and the network in floating point, their gradients, and their rounding to a `Model`."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading import features
from sandhi_index.matching.grading.linear import BITS
from sandhi_index.matching.grading.model import (
    DIMENSIONS,
    EXACT,
    SHIFT,
    UNIT,
    Floats,
    Model,
)
from sandhi_index.matching.grading.vocabulary import Bytes, Hashes, Vocabulary
from training.compiling import compiled
from training.queries import Mask

HIDDEN = (64, 32)
LAYER_RATE, EMBEDDING_RATE, LINEAR_RATE = 6e-3, 0.15, 0.3
EMBEDDING_DAMPING = 0.03
DROPOUT = 0.12
"""The share of the embeddings that is left out of each example, lest they learn it by heart."""

_DROPPED = 1 << features.BITS
_EMBEDDED = features.GROUPS * DIMENSIONS
_STEPS = 64
"""Whole numbers to one, in an embedding or a hidden layer."""
_COUNT_SCALE = 1 / 8


class TrainingBatch(NamedTuple):
    """The features and labels of some finds, one a row, with rivals together as in `Examples`."""

    linear: Hashes
    embedded: Hashes
    counts: Bytes
    opens: Mask
    right: Mask
    weight: Floats


class Network:
    """Both models while they are trained. AdaGrad trains the hashed tables, and Adam the layers."""

    def __init__(self, counts: int = features.COUNTS) -> None:
        self._chance = chance = np.random.default_rng(0)
        sizes = (_EMBEDDED + counts, *HIDDEN, 1)
        self._layers = [
            chance.normal(0, inputs**-0.5, (inputs + 1, outputs)).astype(np.float32)
            for inputs, outputs in pairwise(sizes)
        ]
        self._moments = [np.zeros((2, *layer.shape), np.float32) for layer in self._layers]
        self._embeddings = np.zeros((_DROPPED + 1, DIMENSIONS), np.float32)
        self._embedding_squares = np.full(1 << features.BITS, EMBEDDING_DAMPING, np.float32)
        self._linear = np.zeros((1 << BITS, 2), np.float32)
        self._step = 0

    def learn(self, batch: TrainingBatch, pace: float) -> tuple[float, float]:
        """Take one step at a share `pace` of the full rate. Return each model's loss before it."""
        linear_loss, slope = log_loss(
            _linear_logits(self._linear, batch.linear), batch.opens, batch.right, batch.weight
        )
        _update_linear(self._linear, batch.linear, slope, LINEAR_RATE * pace**0.5)

        is_dropped = self._chance.random(batch.embedded.shape, np.float32) < DROPOUT
        embedded = np.where(is_dropped, np.uint32(_DROPPED), batch.embedded)
        values = [_inputs(self._embeddings, embedded, batch.counts)]
        for layer in self._layers[:-1]:
            values.append(np.maximum(values[-1] @ layer[:-1] + layer[-1], 0))
        odds = values[-1] @ self._layers[-1][:-1] + self._layers[-1][-1]
        loss, slope = log_loss(odds[:, 0], batch.opens, batch.right, batch.weight)

        self._step += 1
        rate = LAYER_RATE * pace * min(1, self._step / 300)
        slope = slope[:, None]
        for layer, moments, inputs in reversed(list(zip(self._layers, self._moments, values, strict=True))):
            gradient = np.concatenate([inputs.T @ slope, slope.sum(axis=0, keepdims=True)])
            slope = (
                slope @ layer[:_EMBEDDED].T if inputs is values[0] else (slope @ layer[:-1].T) * (inputs > 0)
            )
            _adam(layer.ravel(), gradient.ravel(), moments[0].ravel(), moments[1].ravel(), rate)
        _update_embeddings(
            self._embeddings, self._embedding_squares, embedded, slope, EMBEDDING_RATE * pace**0.5
        )
        return linear_loss, loss

    def quantize(self, vocabulary: Vocabulary, scale: float = 1, bias: float = 0) -> Model:
        """Return the model in whole numbers, with the network's logits scaled and then shifted."""
        first, second, output = (layer.T * SHIFT for layer in self._layers)
        first[:, :_EMBEDDED] *= 1 - DROPOUT
        first[:, _EMBEDDED:-1] *= _COUNT_SCALE * _STEPS
        output *= scale
        output[:, -1] += bias * SHIFT
        for layer in (first, second, output):
            layer[:, -1] *= _STEPS
        model = Model(
            _to_int8(self._linear[:, 0] * UNIT),
            _to_int8(self._embeddings[:_DROPPED] * _STEPS),
            np.ascontiguousarray(np.rint(first)),
            np.ascontiguousarray(np.rint(second)),
            np.ascontiguousarray(np.rint(output * UNIT / _STEPS)),
            vocabulary.shifts,
            vocabulary.entries,
        )
        if model.largest_sum() >= EXACT:
            raise SandhiIndexError("the weights grew too large for exact sums. Train at a lower rate.")
        return model


def _to_int8(values: Floats) -> NDArray[np.int8]:
    """Round values to signed bytes, clipping them."""
    return np.rint(values).clip(-127, 127).astype(np.int8)


@compiled
def log_loss(odds: Floats, opens: Mask, right: Mask, weight: Floats) -> tuple[float, Floats]:
    """Return the log loss of a softmax over each place's readings and "none", and its gradient."""
    chances = np.exp(np.minimum(np.maximum(odds, -20), 20))
    slope = np.empty(len(odds), np.float32)
    loss, first = 0.0, 0
    for end in range(1, len(odds) + 1):
        if end == len(odds) or opens[end]:
            total, wanted = 1.0, 0.0
            for row in range(first, end):
                total += chances[row]
                wanted += chances[row] * right[row]
            loss += weight[first] * np.log(total / (wanted if wanted else 1.0))
            for row in range(first, end):
                slope[row] = weight[row] * (
                    chances[row] / total - (chances[row] / wanted if right[row] else 0)
                )
            first = end
    return loss, slope


@compiled
def _linear_logits(table: Floats, places: Hashes) -> Floats:
    """Return the linear model's logit for each row of feature indices."""
    odds = np.zeros(len(places), np.float32)
    for row in range(len(places)):
        for place in places[row]:
            odds[row] += table[place, 0]
    return odds


@compiled
def _update_linear(table: Floats, places: Hashes, slope: Floats, rate: float) -> None:
    """Take an AdaGrad step on the linear model. A table row is a weight and its squared gradients."""
    for row in range(len(places)):
        for place in places[row]:
            table[place, 1] += slope[row] ** 2
            table[place, 0] -= rate * slope[row] / np.sqrt(table[place, 1] + 0.1)


@compiled
def _inputs(embeddings: Floats, places: Hashes, counts: Bytes) -> Floats:
    """Return the first layer's input: the embeddings summed by group, then the scaled counts."""
    inputs = np.zeros((len(places), _EMBEDDED + counts.shape[1]), np.float32)
    size = places.shape[1] * DIMENSIONS // _EMBEDDED
    for row in range(len(places)):
        for feature in range(places.shape[1]):
            vector, total = embeddings[places[row, feature]], inputs[row, feature // size * DIMENSIONS :]
            for dimension in range(DIMENSIONS):
                total[dimension] += vector[dimension]
        for count in range(counts.shape[1]):
            inputs[row, _EMBEDDED + count] = counts[row, count] * np.float32(_COUNT_SCALE)
    return inputs


@compiled
def _update_embeddings(
    embeddings: Floats, squares: Floats, places: Hashes, slope: Floats, rate: float
) -> None:
    """Take an AdaGrad step on the embeddings that the batch used."""
    size = places.shape[1] * DIMENSIONS // _EMBEDDED
    for row in range(len(places)):
        for group in range(_EMBEDDED // DIMENSIONS):
            gradient = slope[row, group * DIMENSIONS : (group + 1) * DIMENSIONS]
            square = np.float32(0)
            for dimension in range(DIMENSIONS):
                square += gradient[dimension] ** 2 / DIMENSIONS
            if square < 1e-9:
                continue
            for place in places[row, group * size : (group + 1) * size]:
                if place == _DROPPED:
                    continue
                squares[place] += square
                step, vector = np.float32(rate) / np.sqrt(squares[place]), embeddings[place]
                for dimension in range(DIMENSIONS):
                    vector[dimension] -= step * gradient[dimension]


@compiled
def _adam(weights: Floats, gradient: Floats, mean: Floats, square: Floats, rate: float) -> None:
    """Take an Adam step, with weight decay, on one layer in place."""
    for n in range(len(weights)):
        # The small terms keep a dead unit's moments from sinking to subnormal numbers, which are slow.
        mean[n] += np.float32(0.1) * (gradient[n] - mean[n]) + np.float32(1e-20)
        square[n] += np.float32(0.005) * (gradient[n] ** 2 - square[n]) + np.float32(1e-20)
        weights[n] -= np.float32(rate) * (
            mean[n] / (np.sqrt(square[n]) + np.float32(1e-6)) + np.float32(0.02) * weights[n]
        )
