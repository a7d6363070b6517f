"""Aligning a text with a window of the library, with its halves in either order, and grading the result."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.parallels.likeness import fold_confusables

_MIN_RUN = 3
"""Fewer equal letters in a row are likely to be chance."""
_EDITS_IF_UNRELATED = 0.5
_EDITS_IF_STRAY = 0.62
_END_SLACK = 12
_LONGEST_STRAY_END = 60
"""An end with no counterpart is still set against what stands there, if it is no longer than a line."""
_MIN_LETTERS_IN_PASSAGE = 5
_MIN_SHARE_IN_PASSAGE = 0.6
_MIN_HALF = 12
_PIVOT_SLACK = 5
_MIN_SWAP_GAIN = 0.15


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
    """The text corresponds to `window[start:end]`, once its first `pivot` letters are moved to its end."""

    start: int
    end: int
    edits: int  # not counting exchanges of similar letters
    core: Core
    unrelated: int  # the letters of an end that is no more like its counterpart than any text would be
    pivot: int = 0


def align(cells: bytes, window: Window, anchor: int, place: int) -> Alignment | None:
    """Return the best alignment that has letter `anchor` of the text near `place` in the window, or None."""
    sought, window_letters = fold_confusables(cells), fold_confusables(window.cells)
    unswapped = _align_within_passages(sought, window_letters, window, place - anchor, place)
    if unswapped is None:
        return None
    best = unswapped
    for pivot in _pivots(cells, unswapped.core):
        moved = (anchor - pivot) % len(cells)
        other = _align_within_passages(
            sought[pivot:] + sought[:pivot], window_letters, window, place - moved, place
        )
        gain = _MIN_SWAP_GAIN * len(cells) if best is unswapped else 0
        if other and other.edits + gain < best.edits:
            best = other._replace(pivot=pivot)
    return best


def swap_halves(cells: bytes, pivot: int) -> bytes:
    """Return the cells from `pivot` on, a daṇḍa, and then those before it."""
    return cells[pivot:] + bytes([cells[0] | Gap.STOP << GAP_SHIFT]) + cells[1:pivot]


def _pivots(cells: bytes, core: Core) -> list[int]:
    """Return up to two places at which the text's second half may begin, if only one half has matched."""
    length = len(cells)
    if core.score < _MIN_HALF or not length // 4 <= core.last - core.first <= 3 * length // 4:
        return []
    border = core.last if core.first < length - core.last else core.first
    near = range(max(border - _PIVOT_SLACK, _MIN_HALF), min(border + _PIVOT_SLACK, length - _MIN_HALF) + 1)
    ranked = sorted(near, key=lambda at: (-(cells[at] >> GAP_SHIFT), abs(at - border)))
    return ranked[:2]


def _align_within_passages(
    sought: bytes, window_letters: bytes, window: Window, start: int, place: int
) -> Alignment | None:
    """Align the text from about `start`, entering a neighbouring passage only if part of it is there."""
    low, high = 0, len(window_letters)
    while found := _align_between(sought, window_letters, window.cells, start, low, high):
        crossed = [cut for cut in window.cuts if found.start < cut < found.end]
        if not crossed:
            break
        blocks = Levenshtein.editops(sought, window_letters[found.start : found.end]).as_matching_blocks()
        runs = [(found.start + b.b, found.start + b.b + b.size) for b in blocks if b.size >= _MIN_RUN - 1]
        if crossed[0] <= place and not _is_matched(runs, found.start, crossed[0]):
            low = crossed[0]
        elif place < crossed[-1] and not _is_matched(runs, crossed[-1], found.end):
            high = crossed[-1]
        else:
            break
    return found


def _is_matched(runs: list[tuple[int, int]], start: int, end: int) -> bool:
    """Whether the runs of equal letters cover enough of the window from `start` to `end`."""
    equal = sum(max(min(last, end) - max(first, start), 0) for first, last in runs)
    return equal == end - start >= _MIN_RUN or equal >= max(
        _MIN_LETTERS_IN_PASSAGE, _MIN_SHARE_IN_PASSAGE * (end - start)
    )


def _align_between(
    sought: bytes, window_letters: bytes, cells: bytes, start: int, low: int, high: int
) -> Alignment | None:
    """Align the text from about `start`, between `low` and `high`. Return None if there is no core.

    rapidfuzz aligns whole strings, so this finds the core first, and then the best length for each end.
    """
    core = _find_core(sought, window_letters, start, low, high)
    if core is None:
        return None
    head, tail = sought[: core.first], sought[core.last :]
    start, end = core.start, core.end
    if head:
        starts = [start - length for length in _end_lengths(len(head), start - low)]
        start = _best_end(head, [window_letters[at : core.start] for at in starts], starts, cells)
    if tail:
        ends = [end + length for length in _end_lengths(len(tail), high - end)]
        end = _best_end(tail, [window_letters[core.end : at] for at in ends], ends, cells)
    outer = (
        (len(head), Levenshtein.distance(head, window_letters[start : core.start])),
        (len(tail), Levenshtein.distance(tail, window_letters[core.end : end])),
    )
    unrelated = sum(length for length, edits in outer if edits > max(_EDITS_IF_UNRELATED * length, _MIN_RUN))
    head_strays, tail_strays = (n > _LONGEST_STRAY_END and edits > _EDITS_IF_STRAY * n for n, edits in outer)
    start, end = core.start if head_strays else start, core.end if tail_strays else end
    return Alignment(start, end, Levenshtein.distance(sought, window_letters[start:end]), core, unrelated)


def _find_core(sought: bytes, window_letters: bytes, start: int, low: int, high: int) -> Core | None:
    """Return the best-scoring local part of the text's alignment from `start`, or None if there is none."""
    skipped = max(low - start, 0)
    start += skipped
    part = window_letters[start : min(start + len(sought) - skipped, high)]
    best = None
    first = origin = last = end = score = 0
    for block in Levenshtein.editops(sought[skipped : skipped + len(part)], part).as_matching_blocks():
        a, b, size = block.a, block.b, block.size
        score -= max(a - last, b - end)
        last, end = a + size, b + size
        if score <= 0:
            if size < _MIN_RUN:
                continue
            first, origin, score = a, b, 0
        score += size
        if size >= _MIN_RUN and (best is None or score > best[-1]):
            best = (skipped + first, skipped + last, start + origin, start + end, score)
    return best and Core(*best)


def _end_lengths(length: int, room: int) -> range:
    """Return the lengths to try for the counterpart of an end with `length` letters, up to `room`."""
    slack = min(length, _END_SLACK) + length // 8
    longest = min(length + slack + 1, room)
    return range(min(max(length - slack, 0), longest), longest + 1, 1 + length // 100)


def _best_end(end: bytes, counterparts: list[bytes], stops: list[int], cells: bytes) -> int:
    """Return the one of `stops` whose counterpart is closest to `end`. A tie goes to a word boundary."""
    edits = list(map(Levenshtein.distance, repeat(end), counterparts))
    fewest = min(edits)

    def tie_breaker(n: int) -> tuple[bool, int]:
        """Return the tie-breaker of counterpart n: whether it stops inside a word, and how its length
        differs.
        """
        in_a_word = 0 < stops[n] < len(cells) and not cells[stops[n]] >> GAP_SHIFT
        return in_a_word, abs(len(end) - len(counterparts[n]))

    return stops[min((n for n, count in enumerate(edits) if count == fewest), key=tie_breaker)]


# Grading. The thresholds are higher for a short text, which matches more by chance.


_TEXT_LENGTHS = (10, 20, 40, 70)
_LIKELY = (0.9, 0.78, 0.73, 0.72)
_POSSIBLE = (0.8, 0.66, 0.55, 0.44)

_SWAP_PENALTY = 0.05
_MAX_UNRELATED_SHARE = 0.4
_MAX_SIMILARITY_IF_UNRELATED = 0.7

SHARED_LINE_SCORE = 30
"""A core with this score is about half a śloka, and is worth showing whatever else the text holds."""


def similarity_of(agreement: float, alignment: Alignment, letters: int) -> float:
    """Return the similarity that is reported, from 0 to 1 in hundredths, and 1 only if nothing differs.

    Swapped halves cost a little. An unrelated half caps it, since any two lines agree in a third of their
    letters, which would make a verse with another second half likely.
    """
    exact = agreement - _SWAP_PENALTY * bool(alignment.pivot)
    if alignment.unrelated > _MAX_UNRELATED_SHARE * letters:
        exact = min(exact, _MAX_SIMILARITY_IF_UNRELATED)
    return 1.0 if exact == 1 else min(max(round(exact, 2), 0), 0.99)


def likely_threshold(letters: int) -> float:
    """Return the similarity at which a parallel of a text with so many letters is graded likely."""
    return float(np.interp(letters, _TEXT_LENGTHS, _LIKELY))


def possible_threshold(letters: int) -> float:
    """Return the similarity at which a parallel of a text with so many letters is shown at all."""
    return float(np.interp(letters, _TEXT_LENGTHS, _POSSIBLE))
