"""Training the tagger, by backpropagation written out in numpy."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.splitting.tagger import (
    DILATIONS,
    EMBEDDING,
    GROUPS,
    TABLE_BITS,
    WIDTH,
    Floats,
    Ints,
    log_softmax,
    ngram_rows,
    room_of,
    with_neighbours,
)
from training.compiling import compiled
from training.splitter.corpus import Corpus

_BATCH = 1024
"""In letters."""
_PASSAGES_AT_ONCE = 5_000
_RATE, _EMBEDDING_RATE = 0.002, 0.06
_WARM_UP = 300
_DROPOUT = np.array([0, 0, 0.02, 0.02, 0.1, 0.1, 0.2, 0.3, 0.4], np.float32)[:, None]
"""By kind of n-gram. A new work has many long ones that were never seen."""
_GRAMMAR_WEIGHT = 0.3


class Adam:
    """Named weights with their optimiser's state."""

    def __init__(self, weights: dict[str, Any]) -> None:
        self.weights = {name: np.asarray(values, np.float32) for name, values in weights.items()}
        self._moments = {
            name: np.zeros((2, values.size), np.float32) for name, values in self.weights.items()
        }
        self._steps = 0

    def step(self, gradients: dict[str, Floats], rate: float) -> None:
        self._steps += 1
        rate *= min(1, self._steps / _WARM_UP)
        for name, gradient in gradients.items():
            _adam(self.weights[name].reshape(-1), gradient.reshape(-1), *self._moments[name], rate)


@compiled
def _adam(weights: Floats, gradient: Floats, mean: Floats, square: Floats, rate: float) -> None:
    for n in range(len(weights)):
        # The small terms keep a dead unit's moments from becoming subnormal numbers, which are slow.
        mean[n] += np.float32(0.1) * (gradient[n] - mean[n]) + np.float32(1e-20)
        square[n] += np.float32(0.01) * (gradient[n] * gradient[n] - square[n]) + np.float32(1e-20)
        step = mean[n] / (np.sqrt(square[n]) + np.float32(1e-6)) + np.float32(0.02) * weights[n]
        weights[n] -= np.float32(rate) * step


@compiled
def embed(table: Floats, rows: Ints, groups: int) -> Floats:
    """Return for each column of `rows` the sums of its vectors, group beside group. Row -1 is left out."""
    width = table.shape[1]
    sums = np.zeros((rows.shape[1], groups, width), np.float32)
    for kind in range(len(rows)):
        group = kind * groups // len(rows)
        for n in range(rows.shape[1]):
            row = rows[kind, n]
            if row >= 0:
                for dimension in range(width):
                    sums[n, group, dimension] += table[row, dimension]
    return sums.reshape(rows.shape[1], groups * width)


@compiled
def update_embeddings(table: Floats, squares: Floats, rows: Ints, gradient: Floats, rate: float) -> None:
    """Take one step of Adagrad, with one sum of squares for each row of the table."""
    width = table.shape[1]
    groups = gradient.shape[1] // width
    grouped, kinds = gradient.reshape(len(gradient), groups, width), len(rows) // groups
    for n in range(rows.shape[1]):
        for group in range(groups):
            square = np.float32(0)
            for dimension in range(width):
                square += grouped[n, group, dimension] * grouped[n, group, dimension]
            if square < 1e-5:
                continue
            for kind in range(group * kinds, (group + 1) * kinds):
                row = rows[kind, n]
                if row >= 0:
                    squares[row] += square / width
                    step = np.float32(rate) / np.sqrt(squares[row])
                    for dimension in range(width):
                        table[row, dimension] -= step * grouped[n, group, dimension]


def quantised(table: Floats) -> tuple[NDArray[np.int8], Floats]:
    """Return the table as small integers, which compress well, and the value of a unit."""
    scale = np.float32(max(table.std() / 8, np.abs(table).max() / 400))
    return np.clip(np.rint(table / scale), -127, 127).astype(np.int8), np.array(scale)


class TaggerTrainer:
    def __init__(self, corpus: Corpus, facets: Ints) -> None:
        """`facets` has a row for each of the corpus's tokens."""
        self._corpus, self._facets = corpus, facets
        self._random = random = np.random.default_rng(0)
        self._sizes = np.array([len(corpus.cuts), *facets.max(axis=0) + 1])
        self._table = random.standard_normal((1 << TABLE_BITS, EMBEDDING), np.float32) * np.float32(0.01)
        self._squares = np.full(len(self._table), 0.02, np.float32)
        self._dense = Adam(
            {
                "layers": random.normal(0, (3 * WIDTH) ** -0.5, (len(DILATIONS), 3 * WIDTH, WIDTH)),
                "layer_biases": np.zeros((len(DILATIONS), WIDTH)),
                "cut": random.normal(0, 0.1, WIDTH),
                "cut_bias": [-1.5],
                "heads": random.normal(0, 0.1, (WIDTH, self._sizes.sum())),
                "head_biases": np.zeros(self._sizes.sum()),
            }
        )

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the weights as `Tagger` takes them."""
        table, scale = quantised(self._table)
        dense = {name: values.copy() for name, values in self._dense.weights.items()}
        return {"ngrams": table, "ngram_scale": scale, "head_sizes": self._sizes, **dense}

    def train(self, passages: Ints, rates: tuple[float, float], say: Callable[[str], None]) -> None:
        """Go through the passages once, while the learning rate falls from one share to the other."""
        corpus = self._corpus
        for first in range(0, len(passages), _PASSAGES_AT_ONCE):
            cells, words, places = corpus.sample(passages[first : first + _PASSAGES_AT_ONCE], self._random)
            targets = np.column_stack([corpus.cut_kind[words], self._facets[corpus.token[words]]])
            rate = rates[0] + (rates[1] - rates[0]) * first / len(passages)
            edges = np.flatnonzero(cells == 0)
            bounds = np.unique([*edges[edges.searchsorted(np.arange(0, len(cells), _BATCH))], edges[-1]])
            losses = np.zeros(1 + len(self._sizes))
            for start, end in pairwise(bounds):
                own = slice(*places.searchsorted([start, end], "right"))
                losses += self._step(cells[start : end + 1], places[own] - start, targets[own], rate)
            if first % (10 * _PASSAGES_AT_ONCE) == 0:
                say(f"tagger: {first:,} of {len(passages):,}, losses a word {(losses / len(words)).round(3)}")

    def _step(self, cells: Cells, places: Ints, targets: Ints, rate: float) -> list[float]:
        weights = self._dense.weights
        room = room_of(cells)
        rows = ngram_rows(cells, room)
        rows[self._random.random(rows.shape, np.float32) < _DROPOUT] = -1
        states, layers = embed(self._table, rows, GROUPS), []
        for n, distance in enumerate(DILATIONS):
            inputs = with_neighbours(states, distance, room)
            change = inputs @ weights["layers"][n]
            layers.append((inputs, change))
            _add_rectified(states, change, weights["layer_biases"][n])

        cut_error = 1 / (1 + np.exp(-np.clip(states @ weights["cut"] + weights["cut_bias"], -15, 15)))
        cut_error[places] -= 1
        cut_error[cells == 0] = 0
        losses = [-np.log1p(1e-6 - np.abs(cut_error)).sum()]
        at_cuts, each = states[places], np.arange(len(places))
        head_error = at_cuts @ weights["heads"] + weights["head_biases"]
        for n, part in enumerate(np.split(head_error, self._sizes.cumsum()[:-1], axis=1)):
            logs = log_softmax(part)
            losses.append(-logs[each, targets[:, n]].sum())
            part[:] = np.exp(np.maximum(logs, -25))
            part[each, targets[:, n]] -= 1
            part *= _GRAMMAR_WEIGHT if n else 1

        gradients = {
            "cut": cut_error @ states,
            "cut_bias": cut_error.sum(keepdims=True),
            "heads": at_cuts.T @ head_error,
            "head_biases": head_error.sum(axis=0),
            "layers": np.empty_like(weights["layers"]),
            "layer_biases": np.zeros_like(weights["layer_biases"]),
        }
        error = cut_error[:, None] * weights["cut"]
        error[places] += head_error @ weights["heads"].T
        for n, (inputs, change) in reversed(list(enumerate(layers))):
            _through_rectifier(error, change, gradients["layer_biases"][n])
            np.matmul(inputs.T, change, out=gradients["layers"][n])
            _add_from_neighbours(
                error, np.matmul(change, weights["layers"][n].T, out=inputs), DILATIONS[n], room
            )
        self._dense.step(gradients, _RATE * rate)
        update_embeddings(self._table, self._squares, rows, error, _EMBEDDING_RATE * min(1, 2 * rate))
        return losses


@compiled
def _add_rectified(states: Floats, change: Floats, bias: Floats) -> None:
    for n in range(len(states)):
        for unit in range(WIDTH):
            change[n, unit] = max(change[n, unit] + bias[unit], np.float32(0))
            states[n, unit] += change[n, unit]


@compiled
def _through_rectifier(error: Floats, change: Floats, bias_gradient: Floats) -> None:
    """Replace a layer's output with the gradient at its input."""
    for n in range(len(error)):
        for unit in range(WIDTH):
            change[n, unit] = error[n, unit] * np.float32(change[n, unit] > 0)
            bias_gradient[unit] += change[n, unit]


@compiled
def _add_from_neighbours(error: Floats, stacked: Floats, distance: int, room: Ints) -> None:
    """Add the gradient that comes back through `with_neighbours`."""
    parts = stacked.reshape(len(error), 3, WIDTH)
    for n in range(len(error)):
        for side in range(3):
            other = n + (side - 1) * distance
            if n - room[0, n] <= other <= n + room[1, n]:
                for unit in range(WIDTH):
                    error[other, unit] += parts[n, side, unit]
