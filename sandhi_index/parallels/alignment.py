"""Which letters of a stretch of the library answer to a text, with its halves in either order."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.parallels.likeness import blurred

# -- Which letters of a stretch of the library answer to a text, with its halves in either order.


_FOOTHOLD = 3
"""Fewer equal letters in a row are likely to be chance."""
_EDITS_IF_UNRELATED = 0.5
_EDITS_IF_STRAY = 0.62
_END_SLACK = 12
_LONGEST_STRAY_END = 60
"""An end with no counterpart is still set against what stands there, if it is no longer than a line."""
_LEAST_IN_A_PASSAGE = 5
_LEAST_SHARE_IN_A_PASSAGE = 0.6
_LEAST_HALF = 12
_PIVOT_SLACK = 5
_GAIN_OF_A_SWAP = 0.15


class Window(NamedTuple):
    """A stretch of one file's cells. Each of its passages but the first begins at one of `cuts`."""

    cells: bytes
    cuts: Sequence[int] = ()


class Core(NamedTuple):
    """The part of an alignment that agrees best: `text[first:last]` and `window[start:end]`."""

    first: int
    last: int
    start: int
    end: int
    score: int  # equal letters less edits


class Alignment(NamedTuple):
    """The text answers to `window[start:end]`, once its first `pivot` letters are moved to its end."""

    start: int
    end: int
    edits: int  # not counting a letter for one that is alike
    core: Core
    unrelated: int  # the letters of an end that is no more like its counterpart than any text would be
    pivot: int = 0


def align(cells: bytes, window: Window, anchor: int, place: int) -> Alignment | None:
    """The best alignment in which letter `anchor` of the text is at about `place` in the window."""
    sought, there = blurred(cells), blurred(window.cells)
    straight = _within_passages(sought, there, window, place - anchor, place)
    if straight is None:
        return None
    best = straight
    for pivot in _pivots(cells, straight.core):
        moved = (anchor - pivot) % len(cells)
        other = _within_passages(sought[pivot:] + sought[:pivot], there, window, place - moved, place)
        gain = _GAIN_OF_A_SWAP * len(cells) if best is straight else 0
        if other and other.edits + gain < best.edits:
            best = other._replace(pivot=pivot)
    return best


def swapped(cells: bytes, pivot: int) -> bytes:
    """The cells from `pivot` on, a daṇḍa, and then those before it."""
    return cells[pivot:] + bytes([cells[0] | Gap.STOP << GAP_SHIFT]) + cells[1:pivot]


def _pivots(cells: bytes, core: Core) -> list[int]:
    """Where the second half may begin, if only one end of the text has been matched."""
    length = len(cells)
    if core.score < _LEAST_HALF or not length // 4 <= core.last - core.first <= 3 * length // 4:
        return []
    border = core.last if core.first < length - core.last else core.first
    near = range(
        max(border - _PIVOT_SLACK, _LEAST_HALF), min(border + _PIVOT_SLACK, length - _LEAST_HALF) + 1
    )
    ranked = sorted(near, key=lambda at: (-(cells[at] >> GAP_SHIFT), abs(at - border)))
    return ranked[:2]


def _within_passages(sought: bytes, there: bytes, window: Window, start: int, place: int) -> Alignment | None:
    """An alignment that runs into a neighbouring passage only if a part of the text is really there."""
    low, high = 0, len(there)
    while found := _aligned(sought, there, window.cells, start, low, high):
        crossed = [cut for cut in window.cuts if found.start < cut < found.end]
        if not crossed:
            break
        blocks = Levenshtein.editops(sought, there[found.start : found.end]).as_matching_blocks()
        runs = [(found.start + b.b, found.start + b.b + b.size) for b in blocks if b.size >= _FOOTHOLD - 1]
        if crossed[0] <= place and not _is_matched(runs, found.start, crossed[0]):
            low = crossed[0]
        elif place < crossed[-1] and not _is_matched(runs, crossed[-1], found.end):
            high = crossed[-1]
        else:
            break
    return found


def _is_matched(runs: list[tuple[int, int]], start: int, end: int) -> bool:
    equal = sum(max(min(last, end) - max(first, start), 0) for first, last in runs)
    return equal == end - start >= _FOOTHOLD or equal >= max(
        _LEAST_IN_A_PASSAGE, _LEAST_SHARE_IN_A_PASSAGE * (end - start)
    )


def _aligned(sought: bytes, there: bytes, cells: bytes, start: int, low: int, high: int) -> Alignment | None:
    """rapidfuzz aligns whole strings, so find the core first, and then the best length for each end."""
    core = _core(sought, there, start, low, high)
    if core is None:
        return None
    head, tail = sought[: core.first], sought[core.last :]
    start, end = core.start, core.end
    if head:
        starts = [start - length for length in _lengths(len(head), start - low)]
        start = _best_end(head, [there[at : core.start] for at in starts], starts, cells)
    if tail:
        ends = [end + length for length in _lengths(len(tail), high - end)]
        end = _best_end(tail, [there[core.end : at] for at in ends], ends, cells)
    outer = (
        (len(head), Levenshtein.distance(head, there[start : core.start])),
        (len(tail), Levenshtein.distance(tail, there[core.end : end])),
    )
    unrelated = sum(length for length, edits in outer if edits > max(_EDITS_IF_UNRELATED * length, _FOOTHOLD))
    head_strays, tail_strays = (n > _LONGEST_STRAY_END and edits > _EDITS_IF_STRAY * n for n, edits in outer)
    start, end = core.start if head_strays else start, core.end if tail_strays else end
    return Alignment(start, end, Levenshtein.distance(sought, there[start:end]), core, unrelated)


def _core(sought: bytes, there: bytes, start: int, low: int, high: int) -> Core | None:
    skipped = max(low - start, 0)
    start += skipped
    part = there[start : min(start + len(sought) - skipped, high)]
    best = None
    first = origin = last = end = score = 0
    for block in Levenshtein.editops(sought[skipped : skipped + len(part)], part).as_matching_blocks():
        a, b, size = block.a, block.b, block.size
        score -= max(a - last, b - end)
        last, end = a + size, b + size
        if score <= 0:
            if size < _FOOTHOLD:
                continue
            first, origin, score = a, b, 0
        score += size
        if size >= _FOOTHOLD and (best is None or score > best[-1]):
            best = (skipped + first, skipped + last, start + origin, start + end, score)
    return best and Core(*best)


def _lengths(length: int, room: int) -> range:
    slack = min(length, _END_SLACK) + length // 8
    longest = min(length + slack + 1, room)
    return range(min(max(length - slack, 0), longest), longest + 1, 1 + length // 100)


def _best_end(end: bytes, counterparts: list[bytes], stops: list[int], cells: bytes) -> int:
    """Where the closest counterpart stops. Of equally close ones, one that stops between words is best."""
    edits = list(map(Levenshtein.distance, repeat(end), counterparts))
    fewest = min(edits)

    def misfit(n: int) -> tuple[bool, int]:
        in_a_word = 0 < stops[n] < len(cells) and not cells[stops[n]] >> GAP_SHIFT
        return in_a_word, abs(len(end) - len(counterparts[n]))

    return stops[min((n for n, count in enumerate(edits) if count == fewest), key=misfit)]


# -- How close a parallel must be to be shown, and to be likely. Chance gives a short text more.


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
