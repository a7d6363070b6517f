"""The places worth testing for a branch, gathered from all the texts into batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, EDGE, FOREIGN, Cells
from sandhi_index.analyzers.scripts.spelling import byte_table
from sandhi_index.matching.grading.window import REACH
from sandhi_index.matching.kernel import grams, prefixes
from sandhi_index.matching.kernel.arrays import Indices, Positions, by_text
from sandhi_index.matching.kernel.letters import MARGIN, Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet, of_rising, runs_of, spanned
from sandhi_index.matching.kernel.slots import Slot
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.patterns.variants import MARKS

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


_CELLS_WORTH_A_SLICE = 128
"""Copying a run of passages by itself costs as much as picking out this many cells one by one."""


class ChosenPassages:
    def __init__(self, texts: Sequence[Letters], chosen: PassageSet) -> None:
        self._parts = [(text, numbers) for text, _, numbers in by_text(texts, chosen)]
        self._ranges: dict[Letters, tuple[PassageSet, PassageSet]] = {}
        for text, numbers in self._parts:
            firsts, ends = runs_of(numbers)
            self._ranges[text] = text.starts[firsts].astype(np.int64), text.starts[ends].astype(np.int64)
        self.size = sum(int((ends - firsts).sum()) for firsts, ends in self._ranges.values())
        """Their cells, with the edge after each passage."""

    def __contains__(self, text: Letters) -> bool:
        return text in self._ranges

    def hold(self, text: Letters, places: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which places of a text lie in a chosen passage."""
        firsts, ends = self._ranges[text]
        run = firsts.searchsorted(places, "right") - 1
        held: NDArray[np.bool_] = (run >= 0) & (places < ends[run])
        return held

    def copy(self) -> Letters:
        """A text without an index, whose nth passage is the nth chosen one."""
        margin = np.zeros(MARGIN, np.uint8)
        cells, lengths = [margin], [np.array([MARGIN], np.uint32)]
        for text, numbers in self._parts:
            firsts, ends = self._ranges[text]
            lengths.append(text.starts[numbers + 1] - text.starts[numbers])
            if int(lengths[-1].sum()) < _CELLS_WORTH_A_SLICE * len(firsts):
                cells.append(text.cells[spanned(firsts, ends)])
            else:
                cells += [
                    text.cells[first:end] for first, end in zip(firsts.tolist(), ends.tolist(), strict=True)
                ]
        starts = np.concatenate(lengths).cumsum(dtype=np.uint32)
        return Letters(np.concatenate([*cells, margin]), starts, None, self._parts[0][0].analyser)


BATCH = 1 << 15
"""About how many candidates are in hand at once: it bounds the memory, and keeps the arrays in the cache."""
_IN_PLACE = 4
"""A batch whose cells need no copying can be this many times as large."""
_FEW = 1 << 12
_FEW_ENOUGH = 3_000
"""So many candidates are tested sooner than a rarer anchor is found."""
_PLACE = (1 << 32) - 1
_SCAN_LENGTH = 3
_SCAN_CHUNK = 1 << 18


class Candidates(NamedTuple):
    """Candidate n is at `at[n]` in `cells`, which is place `places[n]` of the text `texts[n]`."""

    cells: Cells
    at: Positions
    texts: Indices
    places: Positions


def choose_anchor(branch: Branch, texts: Sequence[Letters]) -> Anchor:
    """The anchor with the fewest places, or the first that has few enough."""
    return _rarest(branch, texts)[1]


def places_to_test(branch: Branch, texts: Sequence[Letters]) -> float:
    """About how many candidates a branch has."""
    return _rarest(branch, texts)[0]


def _rarest(branch: Branch, texts: Sequence[Letters]) -> tuple[float, Anchor]:
    sizes = [len(text.cells) for text in texts]
    index, weighed = texts[sizes.index(max(sizes))].index, []
    for anchor in anchors_of(branch):
        if index is None:
            share = sum(8.0 ** -len(needle) for needle in anchor.needles)
        else:
            _, counts = index.spans(anchor.lookups[0])
            share = int(counts.sum()) / (grams.STRIDE * len(index.entries))
        weighed.append((share * sum(sizes), anchor))
        if weighed[-1][0] <= _FEW_ENOUGH:
            break
    return min(weighed, key=itemgetter(0))


def batches(
    branch: Branch, anchor: Anchor, texts: Sequence[Letters], chosen: ChosenPassages | None = None
) -> Iterator[Candidates]:
    """Every place where the anchor's slot may start, once each and in order.

    A text with many candidates is read where it lies. Where each has few, the cells around them are
    copied together, so that the fixed cost of numpy's calls is paid once, not once a text.
    """
    before = REACH + sum(slot.longest for slot in branch.slots[: anchor.slot])
    width = branch.reach + 2 * REACH
    if chosen is None and len(texts) > 1 and width <= MARGIN and (few := _if_few(anchor, texts)) is not None:
        if len(few):
            yield _gathered(few, texts, before, width)
        return
    waiting: list[Positions] = []
    for number, text in enumerate(texts):
        if chosen is not None and text not in chosen:
            continue
        for places in _places(anchor, text):
            if chosen is not None:
                places = places[chosen.hold(text, places)]
            if not len(places):
                continue
            direct = len(places) > _FEW or width > MARGIN or len(texts) == 1
            if waiting and (direct or sum(map(len, waiting)) > BATCH):
                yield _gathered(np.concatenate(waiting), texts, before, width)
                waiting = []
            if direct:
                for some in np.array_split(places, -(-len(places) // (_IN_PLACE * BATCH))):
                    yield Candidates(text.cells, some, np.full(len(some), number), some)
            else:
                waiting.append(places + (number << 32))
    if waiting:
        yield _gathered(np.concatenate(waiting), texts, before, width)


def _if_few(anchor: Anchor, texts: Sequence[Letters]) -> Positions | None:
    """The places in all the texts at once, as `_gathered` takes them; None if they overfill a batch."""
    indexes = [text.index for text in texts if text.index is not None]
    found = grams.places_in_all(indexes, *anchor.lookups, BATCH) if len(indexes) == len(texts) else None
    if found is None:
        return None
    found.sort()
    places, ends = found & _PLACE, np.array([len(text.cells) - MARGIN for text in texts])
    kept = (places >= MARGIN) & (places < ends.take(found >> 32, mode="clip"))
    return of_rising(found[kept]).astype(np.int64, copy=False)


def _gathered(found: Positions, texts: Sequence[Letters], before: int, width: int) -> Candidates:
    """The places are in order, and have their text's number in the high half."""
    numbers, places = found >> 32, found & _PLACE
    cuts, firsts = pairwise(numbers.searchsorted(np.arange(len(texts) + 1)).tolist()), places - before
    windows = [
        text.windows(width)[firsts[low:high]]
        for text, (low, high) in zip(texts, cuts, strict=True)
        if low < high
    ]
    cells = np.frombuffer(b"".join([some.data for some in windows]), np.uint8)
    return Candidates(cells, np.arange(before, len(cells), width), numbers, places)


def _places(anchor: Anchor, text: Letters) -> Iterator[Positions]:
    first, end = MARGIN, len(text.cells) - MARGIN
    if text.index is not None:
        places = text.index.places(*anchor.lookups)
        places.sort()
        keep = (places >= first) & (places < end)
        keep[1:] &= places[1:] != places[:-1]
        yield places[keep]
        return
    wanted = _scan_table(anchor)
    for start in range(first + anchor.offset, end, _SCAN_CHUNK):
        found = grams.grams_at(text.cells, start, min(_SCAN_CHUNK, end - start), 1, _SCAN_LENGTH)
        yield np.flatnonzero(wanted.take(found)) + (start - anchor.offset)


def _scan_table(anchor: Anchor) -> NDArray[np.bool_]:
    """Which short grams can start a needle."""
    wanted = np.zeros(1 << grams.LETTER_BITS * _SCAN_LENGTH, np.bool_)
    starts = list({needle[:_SCAN_LENGTH] for needle in anchor.needles})
    for low, high in (
        (ranges(starts) >> grams.LETTER_BITS * (grams.LENGTH - _SCAN_LENGTH)).reshape(-1, 2).tolist()
    ):
        wanted[low:high] = True
    return wanted
