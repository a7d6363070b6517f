"""The driver of both graders: a cascade of two models, and a softmax over the rival finds of a place.

A linear model scores every find, and a small network scores again those that it leaves in doubt.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.grading.model import UNIT, Logits, Model
from sandhi_index.matching.grading.readings import ReadingFeatures
from sandhi_index.matching.kernel.arrays import Indices, Positions

MARGIN_OF_DOUBT = 4 * UNIT
"""The linear model is in doubt where its logit is nearer than this to 0, or to a rival's."""
_LARGEST_LOGIT = 12 * UNIT


def cascade_logits(
    model: Model,
    cells: Cells,
    start: Positions,
    end: Positions,
    place: Positions,
    reading: Indices,
    readings: ReadingFeatures,
    margin: Logits | int = MARGIN_OF_DOUBT,
) -> tuple[Logits, Indices]:
    """Return each find's logit, and the rows that the network scored.

    Find n is `cells[start[n] : end[n]]`, read as column `reading[n]` of `readings`. Finds with the same
    `place` are rivals, and stand together. `margin` is one for all the finds, or one for each.
    """
    logits = model.linear_logits(cells, start, end, reading, readings)
    contends, is_unsure = logits > -margin, logits < margin
    # However sure the linear model is of two rivals, it can't choose between them.
    if (opens := _first_at_each_place(place)) is not None:
        firsts, hit = np.flatnonzero(opens), opens.cumsum() - 1
        contends &= logits > np.maximum.reduceat(logits, firsts)[hit] - margin
        is_unsure |= np.add.reduceat(contends, firsts, dtype=np.int64)[hit] > 1
    rows = (contends & is_unsure).nonzero()[0]
    logits[rows] = model.network_logits(cells, start[rows], end[rows], reading[rows], readings)
    return logits, rows


def softmax_by_place(logits: Logits, place: Positions) -> NDArray[np.float32]:
    """Convert logits to probabilities, by a softmax over the rival finds of each place and "none"."""
    weight = total = _exponentials().take(logits + _LARGEST_LOGIT, mode="clip")
    if (opens := _first_at_each_place(place)) is not None:
        total = np.add.reduceat(weight, np.flatnonzero(opens))[opens.cumsum() - 1]
    shares: NDArray[np.float32] = (weight / (total + _exponentials()[_LARGEST_LOGIT])).astype(np.float32)
    return shares


@cache
def _exponentials() -> NDArray[np.float64]:
    """Return exp of each step of the logit, scaled to whole numbers so that their sums are exact."""
    step = 1.0317434074991028  # e ** (1 / UNIT), as exp may differ in its last bit between machines
    return np.full(2 * _LARGEST_LOGIT + 1, step).cumprod().round()


def _first_at_each_place(place: Positions) -> NDArray[np.bool_] | None:
    """Return a mask of the finds that are the first at their place, or None if all are."""
    repeats = place[1:] == place[:-1]
    return np.concatenate([[True], ~repeats]) if np.count_nonzero(repeats) else None
