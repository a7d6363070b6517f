"""The NEAR test: which hits have a partner within so many syllables.

The distance between two hits is the number of vowels that stand between them.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet, spanned
from sandhi_index.matching.kernel.stretches import Integers, distinct, passage_lengths, stretches
from sandhi_index.matching.matches import Matches

Mask = NDArray[np.bool_]

# No Sanskrit syllable is this long, so hits that are farther apart in letters need no counting.
LETTERS_A_SYLLABLE = 8


def reach_of(syllables: int) -> int:
    """The most letters that can stand between two hits so near."""
    return (syllables + 1) * LETTERS_A_SYLLABLE


class RunningText:
    """All the passages laid end to end. Making one costs by the corpus, and using it by the hits.

    A pair may straddle neighbouring passages with the same value in `works`. `overlaps` says for each
    passage how many of its last cells the next one repeats, because a long passage was cut there.
    """

    def __init__(
        self, texts: Sequence[Letters], works: Integers | None = None, overlaps: Integers | None = None
    ) -> None:
        self._texts = texts
        lengths = passage_lengths(texts)
        steps = lengths if overlaps is None else lengths - overlaps
        self._firsts = np.cumsum(steps) - steps
        self._ends = self._firsts + lengths
        self._works = (
            None if works is None else np.cumsum(np.diff(works, prepend=works[:1]) != 0, dtype=np.int32)
        )

    def around(self, passages: PassageSet, syllables: int) -> PassageSet:
        """These passages, and at least all those in which a hit of theirs could have a partner."""
        if self._works is None:
            return passages
        reach = reach_of(syllables)
        firsts = self._ends.searchsorted(self._firsts[passages] - reach)
        return spanned(firsts, self._firsts.searchsorted(self._ends[passages] + reach, "right"))

    def partnered(self, hits: Matches, others: Matches, syllables: int) -> Mask:
        """Which hits stand within `syllables` of one of the others, in either order.

        Partners may share one letter, as words do that sandhi has merged, but a hit is not near itself.
        """
        if not len(hits) or not len(others):
            return np.zeros(len(hits), np.bool_)
        reach = reach_of(syllables)
        starts, ends, parted = self._halves(hits, reach)
        other_starts, other_ends = map(np.sort, self._halves(others, reach)[:2])
        far = 2 * reach + 4
        next_starts = np.append(other_starts, ends.max() + far)[np.searchsorted(other_starts, ends)]
        last_ends = np.append(other_ends, -far)[np.searchsorted(other_ends, starts, side="right") - 1]
        parted = np.tile(parted, 2)
        lows = (np.concatenate((ends, last_ends)) + 1) // 2 - parted
        highs = np.concatenate((next_starts, starts)) // 2 - parted
        close: Mask = highs - lows <= syllables
        doubtful = np.flatnonzero(~close & (highs - lows <= reach))
        if len(doubtful):
            close[doubtful] = self._vowels_between(lows[doubtful], highs[doubtful]) <= syllables
        return close[: len(hits)] | close[len(hits) :]

    def _halves(self, hits: Matches, reach: int) -> tuple[Integers, Integers, Integers]:
        """Starts and ends in half letters, from the middle of the edge letters that a partner may share.

        Each work is moved out of reach of the one before it. The third array says by how many letters.
        """
        works = hits.passage if self._works is None else self._works[hits.passage]
        parted = works.astype(np.int64) * (reach + 1)
        firsts, shares = self._firsts[hits.passage] + parted, hits.end - hits.start > 1
        return 2 * (firsts + hits.start) + shares, 2 * (firsts + hits.end) - shares, parted

    def _vowels_between(self, lows: Integers, highs: Integers) -> Integers:
        """Reads each cell at most once, however the stretches overlap."""
        first, last = self._passage_at(lows), self._passage_at(highs - 1)
        order = first.argsort()
        crossed = spanned(first[order] + 1, last[order] + 1)
        marks = distinct(np.concatenate((lows, highs, self._firsts[crossed])))
        low_marks, high_marks = np.searchsorted(marks, lows), np.searchsorted(marks, highs)
        order = low_marks.argsort()
        wanted = spanned(low_marks[order], high_marks[order])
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
