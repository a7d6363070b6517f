"""Counting the set bits of whole arrays, also on numpy 1, which has no `bitwise_count`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_BITS_OF_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)


def counted_by_bytes(numbers: NDArray[Any]) -> NDArray[np.uint8]:
    """For numbers that are not negative."""
    numbers = np.asarray(numbers)
    by_byte = _BITS_OF_BYTE.take(numbers.ravel().view(np.uint8)).reshape(*numbers.shape, numbers.itemsize)
    counts: NDArray[np.uint8] = by_byte.sum(axis=-1, dtype=np.uint8)
    return counts


bit_count: Callable[[NDArray[Any]], NDArray[np.uint8]] = getattr(np, "bitwise_count", counted_by_bytes)
