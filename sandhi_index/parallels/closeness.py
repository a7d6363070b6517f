"""How close a parallel must be to be shown, and to be likely. Chance gives a short text more."""

import numpy as np

from sandhi_index.parallels.alignment import Alignment

_LETTERS = (10, 20, 40, 70)
_LIKELY = (0.9, 0.78, 0.73, 0.72)
_POSSIBLE = (0.8, 0.66, 0.55, 0.44)

_COST_OF_A_SWAP = 0.05
_MOST_UNRELATED = 0.4
_MOST_IF_HALF_UNRELATED = 0.7

SHARED_LINE = 30
"""A core with this score is about half a śloka, and is worth showing whatever else the text holds."""


def similarity_of(agreement: float, alignment: Alignment, letters: int) -> float:
    """In hundredths, and 1 only if nothing differs.

    Any two lines agree in a third of their letters, which would make a verse with another second half likely.
    """
    exact = agreement - _COST_OF_A_SWAP * bool(alignment.pivot)
    if alignment.unrelated > _MOST_UNRELATED * letters:
        exact = min(exact, _MOST_IF_HALF_UNRELATED)
    return 1.0 if exact == 1 else min(max(round(exact, 2), 0), 0.99)


def least_likely(letters: int) -> float:
    return float(np.interp(letters, _LETTERS, _LIKELY))


def least_possible(letters: int) -> float:
    return float(np.interp(letters, _LETTERS, _POSSIBLE))
