"""A grader's weights, and the arithmetic that turns features into logits (log odds).

All of it is done on whole numbers. The network's are held in float32, for the sake of BLAS, and are small
enough for every sum to be exact. So a grade is the same on any machine and in any batch.
"""

from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading import features
from sandhi_index.matching.grading.linear import linear_features
from sandhi_index.matching.grading.readings import ReadingFeatures
from sandhi_index.matching.grading.vocabulary import Vocabulary
from sandhi_index.matching.kernel.arrays import Indices, Positions

Floats = NDArray[np.float32]
Logits = NDArray[np.int64]
"""Log odds, in steps of 1 / UNIT."""

WEIGHTS = Path(__file__).with_name("weights")
UNIT = 32
"""Log odds are counted in steps of 1 / UNIT."""
DIMENSIONS = 16
LARGEST_INPUT = 511
LARGEST_HIDDEN = 1023
SHIFT = 1 << 8
"""A layer's sums are divided by this."""
EXACT = 1 << 24
"""float32 holds every whole number up to this."""

_CHUNK = 4096
"""How many finds the network takes at once. With fewer, two threads mostly wait for each other."""
_BLOCK = 16
"""How many go into one matrix product. For more BLAS would start threads, which stall on a busy machine."""


@dataclass(frozen=True, eq=False)
class Model:
    """The weights of the linear model and of the network, and the vocabulary's two arrays.

    `first`, `second` and `output` are the network's layers. In each, the last column is the bias.
    """

    linear: NDArray[np.int8]
    embeddings: NDArray[np.int8]
    first: Floats
    second: Floats
    output: Floats
    shifts: NDArray[np.uint8]
    entries: NDArray[np.uint16]

    @classmethod
    def load(cls, folder: Path) -> "Model":
        """Memory-map the weights in a folder."""
        return cls(**load_arrays(folder, [field.name for field in fields(cls)]))

    def save(self, folder: Path) -> None:
        """Write the weights to a folder. Each file is replaced whole, as a search may have it mapped."""
        folder.mkdir(parents=True, exist_ok=True)
        for field in fields(self):
            draft = folder / f"{field.name}.new.npy"
            np.save(draft, getattr(self, field.name))
            draft.replace(folder / f"{field.name}.npy")

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The counts of words in the training corpus."""
        return Vocabulary(self.shifts, self.entries)

    def largest_sum(self) -> float:
        """Return the most that a layer's sum can reach, whatever the input."""
        embedded = features.GROUPS * DIMENSIONS
        inputs = [LARGEST_INPUT] * embedded + [15] * (self.first.shape[1] - embedded - 1) + [1]
        sums = [abs(self.first) @ inputs]
        sums += [
            abs(layer) @ ([LARGEST_HIDDEN] * (layer.shape[1] - 1) + [1])
            for layer in (self.second, self.output)
        ]
        return float(np.concatenate(sums).max())

    def linear_logits(
        self, cells: Cells, start: Positions, end: Positions, reading: Indices, readings: ReadingFeatures
    ) -> Logits:
        """Return the linear model's logit for each find."""
        logits = np.empty(len(start), np.int64)
        for first in range(0, len(start), 2 * _CHUNK):
            some = slice(first, first + 2 * _CHUNK)
            found = linear_features(cells, start[some], end[some], reading[some], readings.traits)
            logits[some] = self.linear.take(found).sum(axis=0, dtype=np.int16)
        return logits

    def network_logits(
        self, cells: Cells, start: Positions, end: Positions, reading: Indices, readings: ReadingFeatures
    ) -> Logits:
        """Return the network's logit for each find."""
        logits = np.empty(len(start), np.int64)
        for first in range(0, len(start), _CHUNK):
            some = slice(first, first + _CHUNK)
            found = features.network_features(
                cells, start[some], end[some], reading[some], readings, self.vocabulary
            )
            logits[some] = self._network(found)
        return logits

    def _network(self, found: features.Features) -> Floats:
        """Run the network on a chunk of features, and return its logits."""
        count, embedded = found.counts.shape[1], features.GROUPS * DIMENSIONS
        vectors = self.embeddings.take(found.embedded, axis=0).reshape(features.GROUPS, -1, count, DIMENSIONS)
        sums = _clip(vectors.sum(axis=1, dtype=np.int16), -LARGEST_INPUT, LARGEST_INPUT)
        inputs = np.empty((self.first.shape[1], -(-count // _BLOCK) * _BLOCK), np.float32)
        inputs[:embedded].reshape(features.GROUPS, DIMENSIONS, -1)[:, :, :count] = sums.swapaxes(1, 2)
        inputs[embedded:-1, :count] = found.counts
        inputs[:, count:] = 0
        inputs[-1] = 1
        values = inputs.reshape(len(inputs), -1, _BLOCK).swapaxes(0, 1)
        for layer in (self.first, self.second):
            hidden = np.empty((len(values), len(layer) + 1, _BLOCK), np.float32)
            np.matmul(layer, values, out=hidden[:, :-1])
            hidden[:, -1] = SHIFT
            hidden *= 1 / SHIFT
            values = _clip(np.rint(hidden, out=hidden), 0, LARGEST_HIDDEN)
        logits: Floats = np.rint((self.output @ values).ravel()[:count] / SHIFT)
        return logits


@cache
def word_model() -> Model:
    """Return the word grader's shipped model."""
    return Model.load(WEIGHTS)


def load_arrays(folder: Path, names: list[str]) -> dict[str, NDArray[Any]]:
    """Memory-map the named arrays of weights. Raise SandhiIndexError if one is missing or damaged."""
    try:
        return {name: np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r")) for name in names}
    except (OSError, ValueError, EOFError) as error:
        raise SandhiIndexError(
            f"the grader's weights in {folder} are missing or damaged. Install sandhi-index again."
        ) from error


def _clip(values: NDArray[Any], low: int, high: int) -> NDArray[Any]:
    """Clip the values to a range, in place."""
    bound = values.dtype.type
    return values.clip(bound(low), bound(high), out=values)
