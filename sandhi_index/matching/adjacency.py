"""Joining the hits of terms that stand side by side, as in `"lemma:dharma lemma:car"`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, GAP_SHIFT, KEY, Cells
from sandhi_index.matching.kernel.arrays import Indices, copy_stretches
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import Matches, Reading

_MOST_BETWEEN = 2
"""A hit may stop short of letters that sandhi adds to its word: the ś of tāṃś ca, an n of tasminn api."""
_IS_ADDED = np.isin(KEY, [CODE[letter] for letter in "MHmnNRSzsryvlctk"])
_IS_NEVER_SHARED = np.isin(KEY, [CODE[letter] for letter in "aiu"])


def side_by_side(first: Matches, second: Matches, texts: Sequence[Letters]) -> Matches:
    """Return a hit for each of `first` that one of `second` directly follows, with the lower score."""
    places = (second.passage.astype(np.int64) << 32) + second.start
    ends = (first.passage.astype(np.int64) << 32) + first.end
    low, high = places.searchsorted(ends - 2), places.searchsorted(ends + _MOST_BETWEEN, "right")
    counts = high - low
    left = np.arange(len(first)).repeat(counts)
    right = np.arange(len(left)) + (low - counts.cumsum() + counts).repeat(counts)
    kept = (second.start[right] >= first.start[left]) & (second.end[right] >= first.end[left])
    kept &= (second.start[right] > first.start[left]) | (second.end[right] > first.end[left])
    left, right = left[kept], right[kept]
    kept = _meet(texts, first.passage[left], first.end[left], second.start[right])
    left, right = left[kept], right[kept]

    score = np.minimum(first.score[left], second.score[right])
    order = np.lexsort([-score, first.start[left], first.passage[left]])
    best = order[np.diff(left[order], prepend=-1) != 0]
    left, right = left[best], right[best]
    size = len(second.readings)
    pairs, reading = np.unique(
        first.reading[left].astype(np.int64) * size + second.reading[right], return_inverse=True
    )
    readings = [
        _joined(first.readings[pair // size], second.readings[pair % size]) for pair in pairs.tolist()
    ]
    return Matches(
        first.passage[left],
        first.start[left],
        second.end[right],
        score[best],
        reading.astype(np.int32),
        readings,
    )


def _meet(texts: Sequence[Letters], passages: Indices, ends: Indices, starts: Indices) -> NDArray[np.bool_]:
    """Return a mask of the pairs in which sandhi explains the letters that two hits share or leave out."""
    meet: NDArray[np.bool_] = ends == starts
    rows = np.flatnonzero(~meet)
    if not len(rows):
        return meet
    low, high = np.minimum(ends, starts)[rows], np.where(ends > starts, starts + 2, starts)[rows]
    for lot in copy_stretches(texts, *(column.astype(np.int64) for column in (passages[rows], low, high))):
        some = rows[lot.rows]
        one, last = lot.cells[lot.bounds[:-1]], lot.cells[lot.bounds[1:] - 1]
        is_ar = (KEY[one] == CODE["a"]) & (KEY[last] == CODE["r"])  # maharṣi
        is_shared = is_ar | ((ends[some] - starts[some] == 1) & ~_IS_NEVER_SHARED[one])
        meet[some] = np.where(ends[some] > starts[some], is_shared, _ends_a_word(one) & _ends_a_word(last))
    return meet


def _ends_a_word(cells: Cells) -> NDArray[np.bool_]:
    """Return a mask of the cells that sandhi may have added to the word before them."""
    ends: NDArray[np.bool_] = _IS_ADDED[cells] & (cells >> GAP_SHIFT == 0)
    return ends


def _joined(first: Reading, second: Reading) -> Reading:
    """Return the reading of two words in a row."""
    return Reading(
        f"{first.word} {second.word}",
        tuple(dict.fromkeys(first.rules + second.rules)),
        " + ".join(filter(None, (first.note, second.note))),
        tuple(dict.fromkeys(first.remarks + second.remarks)),
    )
