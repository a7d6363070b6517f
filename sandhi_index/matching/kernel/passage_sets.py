"""Sets of passages, as sorted arrays of their numbers. An operation costs by the set's size alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

PassageSet = NDArray[np.integer[Any]]

NO_PASSAGES: PassageSet = np.zeros(0, np.int64)


def dedupe_sorted(numbers: PassageSet) -> PassageSet:
    """Return the distinct numbers of a sorted array."""
    firsts = np.ones(len(numbers), np.bool_)
    firsts[1:] = numbers[1:] != numbers[:-1]
    return numbers[firsts]


def in_set(numbers: PassageSet, chosen: PassageSet) -> NDArray[np.bool_]:
    """Return a mask of the numbers that are in a set."""
    if not len(chosen):
        return np.zeros(len(numbers), np.bool_)
    found: NDArray[np.bool_] = chosen.take(chosen.searchsorted(numbers), mode="clip") == numbers
    return found


def intersect(one: PassageSet, other: PassageSet | None) -> PassageSet:
    """Return the passages that are in both sets. None stands for all passages."""
    if other is None:
        return one
    fewer, more = sorted((one, other), key=len)
    return fewer[in_set(fewer, more)]


def union(sets: list[PassageSet]) -> PassageSet:
    """Return the passages that are in any of the sets."""
    return dedupe_sorted(np.sort(np.concatenate([NO_PASSAGES, *sets]), kind="stable"))


def expand_ranges(firsts: PassageSet, ends: PassageSet) -> PassageSet:
    """Return the numbers in any range `[first, end)`. The firsts are sorted, and ranges may overlap."""
    if not len(firsts):
        return NO_PASSAGES
    ends = np.maximum.accumulate(np.maximum(ends, firsts).astype(np.int64))
    firsts = np.maximum(firsts, np.concatenate([firsts[:1], ends[:-1]]))
    lengths = ends - firsts
    numbers: PassageSet = np.arange(lengths.sum()) + (ends - lengths.cumsum()).repeat(lengths)
    return numbers


def consecutive_runs(chosen: PassageSet) -> tuple[PassageSet, PassageSet]:
    """Return the first number and the end of each run of consecutive numbers in a non-empty set."""
    breaks = np.flatnonzero(chosen[1:] != chosen[:-1] + 1)
    return chosen[np.concatenate([[0], breaks + 1])], chosen[np.append(breaks, len(chosen) - 1)] + 1
