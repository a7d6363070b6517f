"""Where each gold word stands among its sentence's letters."""

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, GAP_SHIFT, IS_VOWEL, KEY, Cells, Gap
from training.compiling import compiled

Ints = NDArray[np.int64]

_SKIP, _SKIP_AT_JOIN, _SPACE_INSIDE = 12, 6, 10
_SPACE = int(Gap.SPACE)
_A, _E, _O = CODE["a"], CODE["e"], CODE["o"]
_VISARGA = CODE["H"]


def _substitution_costs() -> Ints:
    """Return the cost of aligning each letter with each other: low where sandhi swaps them."""
    costs = np.where(IS_VOWEL[:64, None] == IS_VOWEL[None, :64], 10, 30)
    for vowels, semivowel in (("iI", "y"), ("uU", "v"), ("fF", "r")):
        costs[[CODE[vowel] for vowel in vowels], CODE[semivowel]] = 5
    np.fill_diagonal(costs, 0)
    return costs


_COSTS = _substitution_costs()


@compiled
def _align_letters(text: Cells, letters: Cells, opens: NDArray[np.bool_]) -> Ints:
    """Return each letter's position in the text by the cheapest alignment, or -1 if sandhi dropped it."""
    cost = np.empty((len(letters) + 1, len(text) + 1), np.int32)
    step = np.empty((len(letters) + 1, len(text) + 1), np.int8)
    cost[0] = np.arange(len(text) + 1) * _SKIP
    for i in range(len(letters)):
        lose = _SKIP_AT_JOIN if (opens[i] and IS_VOWEL[letters[i]]) or letters[i] == _VISARGA else _SKIP
        cost[i + 1, 0], step[i + 1, 0] = cost[i, 0] + lose, 1
        for j in range(len(text)):
            kept = cost[i, j] + _COSTS[letters[i], KEY[text[j]]]
            if text[j] >> GAP_SHIFT == _SPACE and not opens[i]:
                kept += _SPACE_INSIDE
            lost, added = cost[i, j + 1] + lose, cost[i + 1, j] + _SKIP
            best = min(kept, lost, added)
            cost[i + 1, j + 1], step[i + 1, j + 1] = best, 0 if kept == best else 1 if lost == best else 2
    places = np.full(len(letters), -1)
    i, j = len(letters), len(text)
    while i:
        taken = step[i, j]
        if taken == 0:
            places[i - 1] = j - 1
        i -= taken != 2
        j -= taken != 1
    return places


@compiled
def align(cells: Cells, starts: Ints, letters: Cells, offsets: Ints, firsts: Ints) -> tuple[Ints, Ints]:
    """Return each word's first cell and the cell after its last. A merged vowel belongs to both words.

    Passage n starts at `starts[n]` and its first word is `firsts[n]`; word w starts at
    `letters[offsets[w]]`.
    """
    start, end = np.zeros(len(offsets) - 1, np.int64), np.zeros(len(offsets) - 1, np.int64)
    opens = np.zeros(len(letters) + 1, np.bool_)
    opens[offsets] = True
    for n in range(len(firsts) - 1):
        low, high = offsets[firsts[n]], offsets[firsts[n + 1]]
        places = _align_letters(cells[starts[n] : starts[n + 1] - 1], letters[low:high], opens[low:high])
        reached = starts[n]
        for w in range(firsts[n], firsts[n + 1]):
            own = places[offsets[w] - low : offsets[w + 1] - low]
            kept = own[own >= 0] + starts[n]
            first, last = (kept[0], kept[-1] + 1) if len(kept) else (reached, reached)
            if w > firsts[n]:
                end[w - 1] = max(end[w - 1], first)
            reached = last
            if len(own):
                head, tail, before = letters[offsets[w]], letters[offsets[w + 1] - 1], cells[first - 1]
                elided = head == _A and (KEY[before] == _E or KEY[before] == _O)
                if own[0] < 0 and IS_VOWEL[head] and IS_VOWEL[before] and not elided:
                    first -= 1
                if own[-1] < 0 and IS_VOWEL[tail] and IS_VOWEL[cells[last]]:
                    last += 1
            start[w], end[w] = first, last
    return start, end
