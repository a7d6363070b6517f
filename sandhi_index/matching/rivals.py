"""Several finds at one place are rival readings of one hit."""

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.kernel.slots import Places


def best_of_each(place: Places, score: NDArray[np.float32]) -> tuple[Places | slice, NDArray[np.float32]]:
    """For each run of equal places, the row with the best score, and the scores' sum."""
    differs = place[1:] != place[:-1]
    if differs.all():
        return slice(None), score
    firsts = np.flatnonzero(np.concatenate([[True], differs]))
    run = np.concatenate([[0], differs.cumsum()])
    tops = np.flatnonzero(score == np.maximum.reduceat(score, firsts)[run])
    best = tops[np.concatenate([[True], run[tops[1:]] != run[tops[:-1]]])]
    return best, np.minimum(np.add.reduceat(score, firsts), np.float32(1))
