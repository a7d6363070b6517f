"""How close a parallel must be to be shown, and to be likely. Chance gives a short text more."""

import numpy as np

_LETTERS = (10, 20, 40, 70)
_LIKELY = (0.9, 0.78, 0.73, 0.72)
_POSSIBLE = (0.8, 0.66, 0.55, 0.44)

COST_OF_A_SWAP = 0.05
SHARED_LINE = 30
"""A core with this score is about half a śloka, and is worth showing whatever else the text holds."""


def least_likely(letters: int) -> float:
    return float(np.interp(letters, _LETTERS, _LIKELY))


def least_possible(letters: int) -> float:
    return float(np.interp(letters, _LETTERS, _POSSIBLE))
