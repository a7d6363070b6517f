"""Needles: short strings, one of which stands in every match. Indexes look these up, not the pattern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, EDGE, FOREIGN
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.slots import Slot
from sandhi_index.matching.patterns.compiler import Branch, pattern_of
from sandhi_index.matching.patterns.variants import MARKS
from sandhi_index.matching.terms import Term

_LENGTH = grams.LENGTH + grams.STRIDE - 1
"""A needle this long holds a whole gram, however it lies against the index's sample."""
_MOST_NEEDLES = 400
_MOST_ANCHORS = 8
_CODES = bytes(CODE.get(chr(byte), EDGE) for byte in range(256))
_WEIGHTS = 1 << grams.LETTER_BITS * np.arange(grams.LENGTH - 1, -1, -1)
_EVERY_LETTER = np.arange(FOREIGN + 1)[:, None] * _WEIGHTS[0]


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
        on = _shortest([needle[: grams.LENGTH] for needle in self.needles])
        past = _shortest([needle[1:] for needle in long])
        bounds = ranges([*on, *past, *short])
        ahead = (bounds[len(on) + len(past) :].ravel() >> grams.LETTER_BITS) + _EVERY_LETTER
        shifts = np.array([0, -1, 1]).repeat([len(on), len(past), ahead.size // 2]) - self.offset
        return np.concatenate([bounds[: len(on) + len(past)].ravel(), ahead.ravel()]).astype(
            np.uint32
        ), shifts


def ranges(starts: Sequence[str]) -> NDArray[np.int64]:
    """For each string, the first gram that starts with it and the one after the last."""
    codes = "".join([start.ljust(grams.LENGTH, "#") for start in starts]).encode().translate(_CODES)
    bounds = np.empty((len(starts), 2), np.int64)
    bounds[:, 0] = np.frombuffer(codes, np.uint8).reshape(-1, grams.LENGTH) @ _WEIGHTS
    bounds[:, 1] = bounds[:, 0] + [1 << grams.LETTER_BITS * (grams.LENGTH - len(start)) for start in starts]
    return bounds


@lru_cache(maxsize=512)
def anchors_of(branch: Branch) -> list[Anchor]:
    """The promising ways to find a branch's candidates. An index can tell which is the rarest."""
    whole = [
        Anchor(number, offset, (letters[offset : offset + _LENGTH],))
        for number, slot in enumerate(branch.slots)
        if len(slot.variants) == 1 and "?" not in (letters := slot.variants[0].bare)
        for offset in range(len(letters) - _LENGTH + 1)
    ]
    if whole:
        return whole[:: -(-len(whole) // _MOST_ANCHORS)]
    found = [
        Anchor(number, 0, _needles(branch.slots[number:], _LENGTH)) for number in range(len(branch.slots))
    ]
    found.sort(key=lambda anchor: sum(8.0 ** -len(needle) for needle in anchor.needles))
    best = min(map(len, found[0].needles))
    return [
        anchor for anchor in found[:3] if min(map(len, anchor.needles)) >= best - 1 and all(anchor.needles)
    ] or found[:1]


def _needles(slots: Sequence[Slot], length: int) -> tuple[str, ...]:
    """The first letters, up to `length`, of whatever these slots match."""
    growing, done = {""}, set[str]()
    for slot in slots:
        last = slot is slots[-1]
        endings = {
            (variant.bare, variant.after[0] if last and variant.after else "") for variant in slot.variants
        }
        longer = {(start + letters, after) for start in growing for letters, after in endings}
        if len({text[:length] for text, _ in longer}) + len(done) > _MOST_NEEDLES and growing != {""}:
            break
        growing = set()
        for text, after in longer:
            known = text.replace("*", "?").partition("?")[0][:length]
            if len(known) < len(text) or len(known) == length:
                done.add(known)
            elif after and {"'", "|"}.isdisjoint(after) and len(known) < length - 2:
                done.update(known + letter for letter in after if letter not in MARKS)
            else:
                growing.add(known)
        if not growing:
            break
    return tuple(_shortest([*done, *growing]))


def _shortest(strings: list[str]) -> list[str]:
    """In order, and without those that another one starts."""
    kept: list[str] = []
    for string in sorted(strings):
        if not kept or not string.startswith(kept[-1]):
            kept.append(string)
    return kept


def needles(term: Term, analyser: int = VERSION) -> frozenset[str]:
    """Folded SLP1 strings, one of which is in the letters of every passage with a hit."""
    return frozenset(
        needle.partition("#")[0]
        for branch in pattern_of(term, False, analyser).branches
        for needle in anchors_of(branch)[0].needles
    )
