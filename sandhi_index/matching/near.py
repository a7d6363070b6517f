"""The NEAR test: which hits have a partner within so many syllables.

The distance between two hits is the number of vowels that stand between them.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.stretches import Integers, distinct, passage_lengths, stretches
from sandhi_index.matching.matches import Matches

Mask = NDArray[np.bool_]

# No Sanskrit syllable is this long, so hits that are farther apart in letters need no counting.
LETTERS_A_SYLLABLE = 8


def near(
    left: Matches,
    right: Matches,
    syllables: int,
    texts: Sequence[Letters],
    works: Integers | None = None,
    overlaps: Integers | None = None,
) -> tuple[Mask, Mask]:
    """For each side, which of its hits stand within `syllables` of a hit of the other, in either order.

    Partners may share one letter, as words do that sandhi has merged, but a hit is not near itself.
    A pair may straddle neighbouring passages with the same value in `works`. `overlaps` says for each
    passage how many of its last cells the next one repeats, because a long passage was cut there.
    """
    if not len(left) or not len(right):
        return np.zeros(len(left), bool), np.zeros(len(right), bool)
    line = _Line(texts, works, overlaps, syllables)
    return line.partnered(left, right), line.partnered(right, left)


class _Line:
    """All the passages laid end to end, with a gap too wide to cross wherever a pair may not straddle."""

    def __init__(
        self, texts: Sequence[Letters], works: Integers | None, overlaps: Integers | None, syllables: int
    ) -> None:
        self._texts = texts
        self._syllables = syllables
        self._reach = (syllables + 1) * LETTERS_A_SYLLABLE
        self._lengths = passage_lengths(texts) - (0 if overlaps is None else overlaps)
        apart = np.ones(len(self._lengths) - 1, bool) if works is None else works[1:] != works[:-1]
        self._firsts = np.concatenate(([0], np.cumsum(self._lengths[:-1] + apart * (self._reach + 1))))

    def partnered(self, hits: Matches, others: Matches) -> Mask:
        starts, ends = self._halves(hits)
        other_starts, other_ends = map(np.sort, self._halves(others))
        far = 2 * self._reach + 4
        next_starts = np.append(other_starts, ends.max() + far)[np.searchsorted(other_starts, ends)]
        last_ends = np.append(other_ends, -far)[np.searchsorted(other_ends, starts, side="right") - 1]
        lows, highs = np.concatenate((ends, last_ends)), np.concatenate((next_starts, starts))
        close = self._close((lows + 1) // 2, highs // 2)
        return close[: len(hits)] | close[len(hits) :]

    def _halves(self, hits: Matches) -> tuple[Integers, Integers]:
        """Starts and ends in half letters, from the middle of the edge letters that a partner may share."""
        firsts, shares = self._firsts[hits.passage], hits.end - hits.start > 1
        return 2 * (firsts + hits.start) + shares, 2 * (firsts + hits.end) - shares

    def _close(self, lows: Integers, highs: Integers) -> Mask:
        """Whether few enough vowels stand in each `[low, high)`."""
        close: Mask = highs - lows <= self._syllables
        doubtful = np.flatnonzero(~close & (highs - lows <= self._reach))
        if len(doubtful):
            close[doubtful] = self._vowels_between(lows[doubtful], highs[doubtful]) <= self._syllables
        return close

    def _vowels_between(self, lows: Integers, highs: Integers) -> Integers:
        """Reads each cell at most once, however the stretches overlap."""
        first, last = self._passage_at(lows), self._passage_at(highs - 1)
        crossed = np.flatnonzero(_covered(first + 1, last + 1, len(self._firsts)))
        marks = distinct(np.concatenate((lows, highs, self._firsts[crossed])))
        low_marks, high_marks = np.searchsorted(marks, lows), np.searchsorted(marks, highs)
        wanted = np.flatnonzero(_covered(low_marks, high_marks, len(marks)))
        passages = self._passage_at(marks[wanted])
        starts, ends = marks[wanted] - self._firsts[passages], marks[wanted + 1] - self._firsts[passages]
        vowels = np.zeros(len(marks), np.int64)
        for lot in stretches(self._texts, passages, starts, ends):
            running = np.concatenate(([0], np.cumsum(IS_VOWEL[lot.cells])))
            vowels[wanted[lot.rows] + 1] = np.diff(running[lot.bounds])
        before = np.cumsum(vowels)
        between: Integers = before[high_marks] - before[low_marks]
        return between

    def _passage_at(self, places: Integers) -> Integers:
        return np.searchsorted(self._firsts, places, side="right") - 1


def _covered(lows: Integers, highs: Integers, size: int) -> Mask:
    """Which of the numbers below `size` lie in some `[low, high)`."""
    depth = np.cumsum(np.bincount(lows, minlength=size + 1) - np.bincount(highs, minlength=size + 1))
    return depth[:size] > 0
