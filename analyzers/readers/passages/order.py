"""Whether numbers run in order, as a work's own do and those of its quotations don't."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sandhi_index.analyzers.readers.passages.notation import numbers_of

Numbers = tuple[int, ...]

_GAP = 3
"""A verse or two may be missing, or have lost its number."""
_NEIGHBOURS = 3
"""Two counts may take turns, as those of a treatise's verses and of its examples do."""
_STRETCH, _STRETCHES = 40, 5


class ReferenceOrder(NamedTuple):
    moves: int
    """How often the number changes from one reference to the next."""
    steps: int
    """How many of those lead to the next verse or the next chapter."""
    forward: int
    """How many are steps, or leaps ahead."""

    @property
    def is_strict(self) -> bool:
        return self.moves > 0 and 10 * self.steps >= 7 * self.moves

    @property
    def is_fair(self) -> bool:
        """A selection from a work leaps, but only ahead."""
        return self.moves > 0 and (2 * self.steps > self.moves or 10 * self.forward >= 8 * self.moves)


def is_next(before: Numbers, after: Numbers) -> bool:
    """Whether `after` is the next verse, or the beginning of the next chapter."""
    for level, (old, new) in enumerate(zip(before, after, strict=False)):
        if old != new:
            return 0 < new - old <= _GAP and (level + 1 == len(after) or after[level + 1] <= _GAP)
    return before != after


def order_of(refs: Sequence[str]) -> ReferenceOrder:
    """Judged by a few stretches, from the beginning of a long file to its end."""
    moves = steps = forward = 0
    for start in range(0, len(refs), max(_STRETCH, len(refs) // _STRETCHES)):
        places = list(map(numbers_of, refs[start : start + _STRETCH + 1]))
        for at, (before, after) in enumerate(pairwise(places)):
            if before != after:
                earlier = places[max(at - 1, 0) : at + 1]
                is_step = any(is_next(place, after) for place in earlier) or (
                    _is_beginning(after) and before[-1:] > (_GAP,)
                )
                moves += 1
                steps += is_step
                forward += is_step or after > before
    return ReferenceOrder(moves, steps, forward)


def strays_among(refs: Sequence[str], order: ReferenceOrder) -> list[int]:
    """The places of the references that fit none of their neighbours: misprints, or another work's."""
    places = [(int(ref),) if ref.isdecimal() and len(ref) < 10 else numbers_of(ref) for ref in refs]
    strays = []
    for at, place in enumerate(places):
        earlier = places[max(at - _NEIGHBOURS, 0) : at]
        if earlier and (earlier[-1] == place or is_next(earlier[-1], place)):
            continue
        later = places[at + 1 : at + 1 + _NEIGHBOURS]
        is_between = max(earlier, default=place) <= place <= min(later, default=place)
        is_between &= bool(earlier and later) or 2 * order.steps <= order.moves
        if not (
            is_between
            or _is_beginning(place)
            or any(is_next(other, place) for other in earlier)
            or any(is_next(place, other) for other in later)
        ):
            strays.append(at)
    return strays


def _is_beginning(place: Numbers) -> bool:
    return max(place, default=0) <= 1
