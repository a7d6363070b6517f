"""The NEAR test: which hits have a partner within so many syllables.

The distance between two hits is the number of vowels that stand between them.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.matching.kernel.arrays import Integers, copy_stretches, distinct
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet, expand_ranges
from sandhi_index.matching.matches import Matches

Scores = NDArray[np.float32]
NO_PARTNER = -1.0

# No Sanskrit syllable is this long, so hits that are farther apart in letters need no counting.
_LONGEST_SYLLABLE = 8


def max_letters_apart(syllables: int) -> int:
    """Return the most letters that can stand between two hits that are within so many syllables."""
    return (syllables + 1) * _LONGEST_SYLLABLE


class RunningText:
    """All the passages laid end to end, so that distances can be measured across them.

    A pair may straddle neighbouring passages with the same value in `works`. Where a long passage was cut,
    `overlaps` says how many of a piece's last cells the next one repeats. It stores one number a passage.
    """

    def __init__(
        self,
        texts: Sequence[Letters],
        works: Integers | None = None,
        overlaps: Mapping[int, int] | None = None,
    ) -> None:
        self._texts = texts
        self._work_starts = None if works is None else np.flatnonzero(works[1:] != works[:-1]) + 1
        self._firsts = firsts = np.zeros(sum(map(len, texts)) + 1, np.int64)
        done = 1
        for text in texts:
            firsts[done : done + len(text)] = np.diff(text.starts) - 1
            done += len(text)
        cuts, repeated = np.array(sorted((overlaps or {}).items()), np.int64).reshape(-1, 2).T
        firsts[cuts + 1] -= repeated
        firsts.cumsum(out=firsts)
        # Any other passage ends where the next starts. A last row stands for no cut.
        self._cuts, self._cut_ends = np.append(cuts, len(firsts)), np.append(firsts[cuts + 1] + repeated, 0)

    def around(self, passages: PassageSet, syllables: int) -> PassageSet:
        """Return these passages, and at least all those in which a hit of theirs could have a partner."""
        if self._work_starts is None:
            return passages
        reach, firsts, cuts, cut_ends = max_letters_apart(syllables), self._firsts, self._cuts, self._cut_ends
        low = firsts[passages] - reach
        first = np.minimum(firsts[1:].searchsorted(low), cuts[cut_ends[:-1].searchsorted(low)])
        high = np.maximum(firsts[passages + 1], cut_ends[cuts.searchsorted(passages, "right") - 1]) + reach
        return expand_ranges(first, firsts[:-1].searchsorted(high, "right"))

    def best_partners(self, hits: Matches, others: Matches, syllables: int) -> Scores:
        """Return, for each hit, the best score among the others within `syllables`, or `NO_PARTNER`.

        Partners stand in either order. They may share one letter, as words do that sandhi has merged, but a
        hit is not near itself.
        """
        if not len(hits) or not len(others):
            return np.full(len(hits), NO_PARTNER, np.float32)
        reach = max_letters_apart(syllables)
        starts, ends, parted = self._half_letter_spans(hits, reach)
        other_starts, other_ends, other_parted = self._half_letter_spans(others, reach)
        edges = np.concatenate((starts // 2, (ends + 1) // 2, other_starts // 2, (other_ends + 1) // 2))
        marks, firsts = np.unique(edges, return_index=True)
        padding = np.concatenate((parted, parted, other_parted, other_parted))[firsts]

        # The syllables before each mark. A gap that no pair can span needs no reading.
        gaps = np.full(len(marks), syllables + 1)
        if len(short := np.flatnonzero(np.diff(marks) <= reach)):
            places = marks - padding
            gaps[short + 1] = self._count_vowels(places[short], places[short + 1])
        before = gaps.cumsum()

        def best_from(own: Integers, theirs: Integers, direction: int) -> Scores:
            """Look from one edge of each hit towards the facing edges of the others."""
            order = (direction * theirs).argsort(kind="stable")
            near, far = (own + (direction > 0)) // 2, (theirs[order] + (direction < 0)) // 2
            near_syllables, far_syllables = (direction * before[marks.searchsorted(at)] for at in (near, far))
            first = (direction * theirs[order]).searchsorted(direction * own)
            last = np.minimum(
                far_syllables.searchsorted(near_syllables + syllables, "right"),
                (direction * far).searchsorted(direction * near + reach, "right"),
            )
            return _range_maxima(others.score[order], first, last)

        return np.maximum(best_from(ends, other_starts, 1), best_from(starts, other_ends, -1))

    def _half_letter_spans(self, hits: Matches, reach: int) -> tuple[Integers, Integers, Integers]:
        """Return the hits' starts and ends in half letters, and the padding before each one's work.

        A span runs from the middle of its first letter to the middle of its last, since a partner may
        share those. The padding, in letters, moves each work out of reach of the one before.
        """
        starts = self._work_starts
        works = hits.passage if starts is None else starts.searchsorted(hits.passage, "right")
        parted = works.astype(np.int64) * (reach + 1)
        firsts, shares = self._firsts[hits.passage] + parted, hits.end - hits.start > 1
        return 2 * (firsts + hits.start) + shares, 2 * (firsts + hits.end) - shares, parted

    def _count_vowels(self, lows: Integers, highs: Integers) -> Integers:
        """Count the vowels in each stretch `[low, high)`, reading each cell at most once."""
        first, last = self._passage_at(lows), self._passage_at(highs - 1)
        order = first.argsort()
        crossed = expand_ranges(first[order] + 1, last[order] + 1)
        marks = distinct(np.concatenate((lows, highs, self._firsts[crossed])))
        low_marks, high_marks = np.searchsorted(marks, lows), np.searchsorted(marks, highs)
        order = low_marks.argsort()
        wanted = expand_ranges(low_marks[order], high_marks[order])
        passages = self._passage_at(marks[wanted])
        starts, ends = marks[wanted] - self._firsts[passages], marks[wanted + 1] - self._firsts[passages]
        vowels = np.zeros(len(marks), np.int64)
        for lot in copy_stretches(self._texts, passages, starts, ends):
            running = np.concatenate(([0], np.cumsum(IS_VOWEL[lot.cells])))
            vowels[wanted[lot.rows] + 1] = np.diff(running[lot.bounds])
        before = np.cumsum(vowels)
        between: Integers = before[high_marks] - before[low_marks]
        return between

    def _passage_at(self, places: Integers) -> Integers:
        """Return the passage that holds each position of the running text."""
        return np.searchsorted(self._firsts[:-1], places, side="right") - 1


def _range_maxima(scores: Scores, firsts: Integers, ends: Integers) -> Scores:
    """Return the maximum of `scores[first:end]` for each range, by a sparse table; `NO_PARTNER` if empty."""
    maxima, lengths, width = np.full(len(firsts), NO_PARTNER, np.float32), ends - firsts, 1
    while len(rows := np.flatnonzero(lengths >= width)):
        maxima[rows] = np.maximum(scores[firsts[rows]], scores[ends[rows] - width])
        scores, width = np.maximum(scores[:-width], scores[width:]), 2 * width
    return maxima
