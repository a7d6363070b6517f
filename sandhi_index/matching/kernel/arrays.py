"""Array types and operations that numpy lacks: counting bits, and copying stretches of many passages.

Passages are numbered straight through `texts`, as in `Matches`, and are asked for in rising order.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.kernel.letters import Letters

Positions = NDArray[np.int64]
"""Offsets of cells in a buffer."""
Indices = NDArray[np.int64]
"""Row numbers in another array, a list or a table."""


_BITS_OF_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)


def count_bits_by_bytes(numbers: NDArray[Any]) -> NDArray[np.uint8]:
    """Count the set bits of non-negative numbers, for numpy 1, which has no `bitwise_count`."""
    numbers = np.asarray(numbers)
    by_byte = _BITS_OF_BYTE.take(numbers.ravel().view(np.uint8)).reshape(*numbers.shape, numbers.itemsize)
    counts: NDArray[np.uint8] = by_byte.sum(axis=-1, dtype=np.uint8)
    return counts


bit_count: Callable[[NDArray[Any]], NDArray[np.uint8]] = getattr(np, "bitwise_count", count_bits_by_bytes)


Integers = NDArray[np.integer[Any]]
Number = TypeVar("Number", bound=np.integer[Any])

CELLS_AT_ONCE = 1 << 19


class Stretches(NamedTuple):
    """Some rows of a request: the nth is `cells[bounds[n] : bounds[n + 1]]`."""

    rows: slice
    cells: Cells
    bounds: NDArray[np.int64]


def group_by_text(texts: Sequence[Letters], passages: Integers) -> Iterator[tuple[Letters, slice, Integers]]:
    """Yield each text that holds some of the passages, their rows, and their numbers within it."""
    firsts = np.cumsum([0, *map(len, texts)])
    cuts = pairwise(np.searchsorted(passages, firsts).tolist())
    for letters, first, (low, high) in zip(texts, firsts, cuts, strict=False):
        if low < high:
            yield letters, slice(low, high), passages[low:high] - first


def passage_lengths(texts: Sequence[Letters], passages: Integers) -> NDArray[np.int64]:
    """Return the number of cells in each of some passages."""
    lengths = np.empty(len(passages), np.int64)
    for letters, rows, numbers in group_by_text(texts, passages):
        lengths[rows] = letters.starts[numbers + 1] - letters.starts[numbers] - 1
    return lengths


def copy_stretches(
    texts: Sequence[Letters], passages: Integers, starts: Integers | None = None, ends: Integers | None = None
) -> Iterator[Stretches]:
    """Yield cells `[start, end)` of each passage, or all its cells, in chunks of bounded size."""
    for letters, rows, numbers in group_by_text(texts, passages):
        opening = letters.starts[numbers].astype(np.int64)
        first = opening if starts is None else opening + starts[rows]
        last = letters.starts[numbers + 1].astype(np.int64) - 1 if ends is None else opening + ends[rows]
        sizes = last - first
        bounds = np.concatenate(([0], np.cumsum(sizes)))
        cuts = np.searchsorted(bounds[:-1], np.arange(0, bounds[-1] + 1, CELLS_AT_ONCE)).tolist()
        for low, high in pairwise(sorted({*cuts, len(sizes)})):
            shifts = np.repeat(first[low:high] - bounds[low:high], sizes[low:high])
            cells = letters.cells[np.arange(bounds[low], bounds[high]) + shifts]
            yield Stretches(
                slice(rows.start + low, rows.start + high), cells, bounds[low : high + 1] - bounds[low]
            )


def distinct(numbers: NDArray[Number]) -> NDArray[Number]:
    """Return the sorted distinct numbers. On millions, this sort is much faster than `np.unique`."""
    ordered = np.sort(numbers)
    firsts = np.ones(len(ordered), bool)
    firsts[1:] = ordered[1:] != ordered[:-1]
    return ordered[firsts]
