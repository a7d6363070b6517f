"""How likely it is that a find is really the word."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import EDGE, GAP_SHIFT, Cells
from sandhi_index.matching.terms import Term

LIKELY = 0.5
"""A hit with this score or more is graded likely."""
REACH = 24
"""How many cells a grade may look at on each side of a find."""


@dataclass(frozen=True, eq=False)
class Finds:
    """Places where the grammar allows a term: find n is `cells[start[n] : end[n]]`, read as `words[word[n]]`.

    `REACH` cells can be read on each side of a find; those beyond an EDGE belong to another passage.
    Finds with the same `place` are rival readings of one hit. They stand together, in order of place.
    """

    term: Term
    cells: Cells
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    place: NDArray[np.int64]
    word: NDArray[np.int64]
    words: Sequence[str]


def scores(finds: Finds) -> NDArray[np.float32]:
    """For each find, the chance that it is the word. The scores of one place add up to the hit's."""
    opens = (finds.cells[finds.start] >> GAP_SHIFT > 0) | (finds.cells[finds.start - 1] == EDGE)
    closes = (finds.cells[finds.end] >> GAP_SHIFT > 0) | (finds.cells[finds.end] == EDGE)
    return (0.2 + 0.35 * opens + 0.35 * closes).astype(np.float32)
