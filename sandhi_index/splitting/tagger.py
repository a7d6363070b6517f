"""A small convolutional network that tells, for each letter, whether a word ends there, and how."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import EDGE, KEY, Cells

Floats = NDArray[np.float32]
Ints = NDArray[np.intp]
Arrays = Mapping[str, NDArray[Any]]

TABLE_BITS = 18
EMBEDDING = 32
GROUPS = 3
WIDTH = GROUPS * EMBEDDING
DILATIONS = (1, 3, 9, 2)
MARGIN = 20
"""No output depends on a letter that is further away than this."""

# The n-grams around a letter, as (length, letters before it, with their gaps). Each three are summed.
_NGRAMS = (
    *((1, 0, True), (2, 1, True), (3, 1, True)),
    *((3, 1, False), (4, 2, False), (4, 2, True)),
    *((5, 2, False), (6, 3, False), (8, 4, False)),
)
_LETTERS_AT_ONCE = 768
"""The states of so many letters fit in the processor's cache."""
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_BEFORE, _AFTER = 4, 3
"""Every n-gram lies in a window of eight letters."""
_VISIBLE = np.array(
    [
        [(1 << 8 * (_BEFORE + 1 + after)) - (1 << 8 * (_BEFORE - before)) for after in range(4)]
        for before in range(5)
    ],
    np.uint64,
)


def room_of(cells: Cells) -> Ints:
    """Return how many cells of its own passage stand before each cell (first row) and after it.

    An edge belongs to the passage that it ends. The network sees nothing beyond, so a passage is split alike
    in any batch.
    """
    bounds = np.concatenate([[-1], np.flatnonzero(cells[:-1] == EDGE), [len(cells) - 1]])
    places, sizes = np.arange(len(cells)), np.diff(bounds)
    return np.array([places - 1 - bounds[:-1].repeat(sizes), bounds[1:].repeat(sizes) - places], np.intp)


def ngram_rows(cells: Cells, room: Ints) -> Ints:
    """Return the row of the embedding table for each kind of n-gram (first axis) at each letter."""
    windows, visible = {}, _VISIBLE[np.minimum(room[0], _BEFORE), np.minimum(room[1], _AFTER)]
    for with_gaps, letters in ((True, cells), (False, KEY[cells])):
        padded = bytes(_BEFORE) + letters.tobytes() + bytes(_AFTER)
        windows[with_gaps] = np.ndarray((len(cells),), "<u8", padded, strides=(1,)) & visible
    rows = np.empty((len(_NGRAMS), len(cells)), np.uint64)
    for kind, (length, before, with_gaps) in enumerate(_NGRAMS):
        ngrams = windows[with_gaps] >> np.uint64(8 * (_BEFORE - before)) & np.uint64((1 << 8 * length) - 1)
        rows[kind] = ngrams + np.uint64(kind + 1 << 56)
    rows *= _SCATTER
    return ((rows ^ rows >> np.uint64(29)) * _SCATTER >> np.uint64(64 - TABLE_BITS)).astype(np.intp)


def with_neighbours(states: Floats, distance: int, room: Ints) -> Floats:
    """Return each row between the rows that stand `distance` before and after it: a convolution's input."""
    stacked = np.empty((len(states), 3, WIDTH), np.float32)
    stacked[distance:, 0] = states[:-distance]
    stacked[:, 1] = states
    stacked[:-distance, 2] = states[distance:]
    stacked[room[0] < distance, 0] = stacked[room[1] < distance, 2] = 0
    return stacked.reshape(len(states), -1)


def log_softmax(logits: Floats) -> Floats:
    shifted: Floats = logits - logits.max(axis=1, keepdims=True)
    shifted -= np.log(np.exp(shifted).sum(axis=1, keepdims=True))
    return shifted


class Tagger:
    """The trained network. `training/splitter/tagger.py` has the same layers with their gradients."""

    def __init__(self, arrays: Arrays) -> None:
        self._table, self._scale = arrays["ngrams"], arrays["ngram_scale"]
        self._layers = list(zip(DILATIONS, arrays["layers"], arrays["layer_biases"], strict=True))
        self._cut, self._cut_bias = arrays["cut"], arrays["cut_bias"]
        self._heads, self._head_biases = arrays["heads"], arrays["head_biases"]
        self._head_ends = arrays["head_sizes"].cumsum()

    def tag(self, cells: Cells, min_logit: float) -> tuple[Floats, Ints, list[Floats]]:
        """Return the log odds of a cut at each cell, the places that reach `min_logit`, and what is there.

        The places include the edges. For each there are log probabilities, given a cut: of its kind, and then
        of each facet of the grammar of the word that it ends.
        """
        padded = np.pad(cells, MARGIN)
        logits, places, heads = np.empty(len(cells), np.float32), [], []
        for start in range(0, len(cells), _LETTERS_AT_ONCE):
            own = slice(start, start + _LETTERS_AT_ONCE)
            states = self._states(padded[start : own.stop + 2 * MARGIN])[MARGIN:-MARGIN]
            logits[own] = states @ self._cut + self._cut_bias
            chosen = np.flatnonzero((logits[own] > min_logit) | (cells[own] == EDGE))
            places.append(start + chosen)
            heads.append(states[chosen] @ self._heads + self._head_biases)
        parts = np.split(np.concatenate(heads), self._head_ends[:-1], axis=1)
        return logits, np.concatenate(places), [log_softmax(part) for part in parts]

    def _states(self, cells: Cells) -> Floats:
        """Return the last layer's vector for each letter."""
        room = room_of(cells)
        vectors = self._table.take(ngram_rows(cells, room), axis=0).reshape(GROUPS, -1, len(cells), EMBEDDING)
        sums = vectors.sum(axis=1, dtype=np.int16).transpose(1, 0, 2).reshape(len(cells), WIDTH)
        states: Floats = sums.astype(np.float32)
        states *= self._scale
        for distance, weights, bias in self._layers:
            change = with_neighbours(states, distance, room) @ weights
            change += bias
            states += np.maximum(change, 0, out=change)
        return states
