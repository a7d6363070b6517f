"""The evidence of an avagraha at the start of a find: the text has an a there, though it isn't written.

To the models an avagraha is one more kind of gap, which they have seen before few words. So such a find is
graded again with the a written out, as *tato avidyā* for *tato 'vidyā*.
"""

from collections.abc import Callable, Sequence

import numpy as np

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, GAP_SHIFT, IS_VOWEL, Cells, Gap
from sandhi_index.matching.grading.model import UNIT, Logits
from sandhi_index.matching.grading.window import REACH
from sandhi_index.matching.kernel.arrays import Indices, Positions

_IS_ELIDED = (np.arange(256) >> GAP_SHIFT == Gap.AVAGRAHA) & ~IS_VOWEL
_SPACE = Gap.SPACE << GAP_SHIFT
_MOST_WITHOUT_THE_A = -2 * UNIT
"""The DCS often files a negating a as a word, so the models can take the rest for one. No reader would."""

Grader = Callable[[Cells, Positions, Positions, Indices], Logits]
"""Returns the logits of some finds, given other cells, their starts and ends there, and their rows."""


def weigh_avagrahas(
    logits: Logits,
    cells: Cells,
    start: Positions,
    end: Positions,
    reading: Indices,
    words: Sequence[str],
    grade: Grader,
) -> None:
    """Correct the logits of the finds at an avagraha, in place. Find n is read as `words[reading[n]]`.

    A word in a- or ā- can only gain by it, and any other is at best possible.
    """
    own = cells[start]
    is_merged = (own & CODE_MASK == CODE["A"]) & _IS_ELIDED.take(cells[start + 1])  # tathā'pi
    rows = np.flatnonzero(_IS_ELIDED.take(own) | is_merged)
    if not len(rows):
        return
    initial = np.array([CODE.get(word[0], 0) for word in words], np.uint8)[reading[rows]]
    has_a, after = (initial == CODE["a"]) | (initial == CODE["A"]), start[rows] + is_merged[rows]
    # An open start may stand for the a, and the vowel of a clipped 'ti is no a.
    fits = np.where(has_a, end[rows] > after, (initial > 0) & ~IS_VOWEL[initial])
    rows, initial, has_a, after = rows[fits], initial[fits], has_a[fits], after[fits]
    if not len(rows):
        return
    lengths = end[rows] - after
    steps = np.arange(-REACH, lengths.max() + REACH + 1)
    written = cells.take(after[:, None] + steps - (steps > 0), mode="clip")
    written[:, REACH] = np.where(has_a, initial, CODE["a"]) | _SPACE
    written[:, REACH + 1] &= CODE_MASK
    vowel = np.arange(len(rows)) * len(steps) + REACH
    again = grade(written.ravel(), vowel + ~has_a, vowel + 1 + lengths, rows)
    lower = np.minimum(logits[rows], again).clip(max=_MOST_WITHOUT_THE_A)
    logits[rows] = np.where(has_a, np.maximum(logits[rows], again), lower)
