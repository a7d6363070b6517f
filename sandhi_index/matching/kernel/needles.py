"""Needles: short strings, one of which stands in every match. Indexes look these up, not the pattern."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, EDGE, FOREIGN
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.scripts.spelling import byte_table
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.slots import Slot
from sandhi_index.matching.patterns import prefixes
from sandhi_index.matching.patterns.compiler import Branch, pattern_of
from sandhi_index.matching.patterns.variants import MARKS
from sandhi_index.matching.terms import Term

_LENGTH = grams.LENGTH + grams.STRIDE - 1
"""A needle this long holds a whole gram, however it lies against the index's sample."""
_MOST_NEEDLES = 600
_MOST_ANCHORS = 8
# A gram's letters, and one more digit that is added to the whole.
_FIRST, _LAST = "#" * (grams.LENGTH + 1), "~" * grams.LENGTH + "+"
_CODES = byte_table({**CODE, "~": CODE_MASK, "+": 1}, default=EDGE)
_WEIGHTS = np.array([*(1 << grams.LETTER_BITS * n for n in reversed(range(grams.LENGTH))), 1], np.uint32)
_EVERY_LETTER = np.arange(FOREIGN + 1, dtype=np.uint32)[:, None] * _WEIGHTS[0]


@dataclass(frozen=True, eq=False)
class Anchor:
    """In every match of a branch, one of the needles stands `offset` cells after the start of a slot."""

    slot: int
    offset: int
    needles: tuple[str, ...]
    """In order, none the start of another. `#` is a passage's edge."""

    @cached_property
    def lookups(self) -> tuple[grams.Bounds, NDArray[np.int64]]:
        """Ranges of grams to read from a sampled index, and the way from each to the slot's start."""
        # A match that starts between two sampled places is found from the next one, which costs the
        # needle its first letter. A short needle is found from the one before, whatever letter is there.
        long = [needle for needle in self.needles if len(needle) >= grams.LENGTH]
        short = [needle for needle in self.needles if len(needle) < grams.LENGTH]
        on = prefixes.shortest([needle[: grams.LENGTH] for needle in self.needles])
        past = prefixes.shortest([needle[1:] for needle in long])
        bounds, shifts = ranges([*on, *past]), [0] * len(on) + [-1] * len(past)
        if short:
            ahead = (ranges(short) >> grams.LETTER_BITS) + _EVERY_LETTER
            bounds, shifts = np.concatenate([bounds, ahead.ravel()]), shifts + [1] * (ahead.size // 2)
        return bounds, np.array(shifts, np.int64) - self.offset


def ranges(starts: Sequence[str]) -> grams.Bounds:
    """For each string, the first gram that starts with it and then the one after the last."""
    padded = [start + _FIRST[len(start) :] + start + _LAST[len(start) :] for start in starts]
    codes = np.frombuffer("".join(padded).encode().translate(_CODES), np.uint8)
    bounds: grams.Bounds = codes.reshape(-1, grams.LENGTH + 1).dot(_WEIGHTS)
    return bounds


def anchors_of(branch: Branch) -> Iterator[Anchor]:
    """The promising ways to find a branch's candidates, the best guess first."""
    return (_anchor(branch, slot, offset) for slot, offset in _promising(branch))


@lru_cache(maxsize=512)
def _promising(branch: Branch) -> list[tuple[int, int | None]]:
    """Slots, each with an offset if a whole needle stands there in every match."""
    whole: list[tuple[int, int | None]] = [
        (number, offset)
        for number, slot in enumerate(branch.slots)
        if len(slot.bares) == 1 and "?" not in slot.bares[0]
        for offset in range(slot.longest - _LENGTH + 1)
    ]
    if whole:
        return whole[:: -(-len(whole) // _MOST_ANCHORS)]
    # Needles take long to list, so first choose the slots from which they will be long and few.
    outlooks = sorted([(_outlook(branch.slots[number:]), number) for number in range(len(branch.slots))])
    lacking = outlooks[0][0][0]
    return [
        (number, None)
        for (own, _), number in outlooks[: 2 + (len(outlooks) > 4)]
        if own <= lacking + (0 < lacking < _LENGTH - 1)
    ]


@lru_cache(maxsize=1024)
def _anchor(branch: Branch, slot: int, offset: int | None) -> Anchor:
    if offset is None:
        return Anchor(slot, 0, _needles(branch.slots[slot:]))
    return Anchor(slot, offset, (branch.slots[slot].bares[0][offset : offset + _LENGTH],))


class _Starts(NamedTuple):
    """What a slot's matches start with, up to a needle's length."""

    going_on: tuple[str, ...]
    """Whole matches, which the next slot's letters follow."""
    ended: tuple[str, ...]
    shortest: int


@lru_cache(maxsize=4096)
def _starts(slot: Slot, length: int, is_last: bool) -> _Starts:
    going_on, ended = set[str](), set[str]()
    for variant, bare in zip(slot.variants, slot.bares, strict=True):
        known = bare.replace("*", "?").partition("?")[0][:length]
        after = variant.after[0] if is_last and variant.after else ""
        if len(known) < len(bare) or len(known) == length:
            ended.add(known)
        elif after and {"'", "|"}.isdisjoint(after) and len(known) < length - 2:
            ended.update(known + letter for letter in after.strip(MARKS))
        else:
            (ended if is_last else going_on).add(known)
    return _Starts(tuple(going_on), tuple(prefixes.shortest(ended)), min(map(len, going_on | ended)))


def _outlook(slots: Sequence[Slot]) -> tuple[int, int]:
    """About how many letters the shortest needle from these slots would lack, and how many there would be."""
    lacking, count = _LENGTH, 1
    for slot in slots:
        going_on, ended, shortest = _starts(slot, lacking, slot is slots[-1])
        if count > 1 and count * (len(going_on) + len(ended)) > _MOST_NEEDLES:
            break
        lacking, count = lacking - shortest, count * (len(going_on) + len(ended))
        if not going_on or any(len(start) == shortest for start in ended):
            break
    return lacking, count


def _needles(slots: Sequence[Slot]) -> tuple[str, ...]:
    """The first letters of whatever these slots match."""
    growing, done = [""], list[str]()
    for number, slot in enumerate(slots):
        starts = {
            length: _starts(slot, _LENGTH - length, number == len(slots) - 1)
            for length in set(map(len, growing))
        }
        ended = [start + more for start in growing for more in starts[len(start)].ended]
        going_on = [start + more for start in growing for more in starts[len(start)].going_on]
        if number and len(done) + len(ended) + len(going_on) > _MOST_NEEDLES:
            break
        done += ended
        if not (growing := going_on):
            break
    return tuple(prefixes.shortest(done + growing))


def needles(term: Term, analyser: int = VERSION) -> frozenset[str]:
    """Folded SLP1 strings, one of which is in the letters of every passage with a hit."""
    return frozenset(
        needle.partition("#")[0]
        for branch in pattern_of(term, False, analyser).branches
        for needle in next(anchors_of(branch)).needles
    )
