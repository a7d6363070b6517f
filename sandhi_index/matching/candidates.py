"""Candidates: the positions at which a branch is worth testing.

A needle is a short string that a match may hold, and an anchor is a set of needles of which every match
holds one. The rarest anchor is looked up in each text's index, or scanned for, and its positions are
gathered into batches.
"""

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
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.arrays import Indices, Positions, group_by_text
from sandhi_index.matching.kernel.grams import minimal_prefixes
from sandhi_index.matching.kernel.letters import MARGIN, Letters
from sandhi_index.matching.kernel.passage_sets import (
    PassageSet,
    consecutive_runs,
    dedupe_sorted,
    expand_ranges,
)
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.patterns.slots import Slot
from sandhi_index.matching.patterns.variants import MARKS

_NEEDLE_LENGTH = grams.LENGTH + grams.STRIDE - 1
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
    """Sorted, and none a prefix of another. `#` is a passage's edge."""

    @cached_property
    def lookups(self) -> tuple[grams.Bounds, NDArray[np.int64]]:
        """The ranges of grams to read from an index, and the shift from each to the slot's start."""
        # A match that starts between two sampled places is found from the next one, which costs the
        # needle its first letter. A short needle is found from the one before, whatever letter is there.
        long = [needle for needle in self.needles if len(needle) >= grams.LENGTH]
        short = [needle for needle in self.needles if len(needle) < grams.LENGTH]
        on = minimal_prefixes([needle[: grams.LENGTH] for needle in self.needles])
        past = minimal_prefixes([needle[1:] for needle in long])
        bounds, shifts = _gram_ranges([*on, *past]), [0] * len(on) + [-1] * len(past)
        if short:
            ahead = (_gram_ranges(short) >> grams.LETTER_BITS) + _EVERY_LETTER
            bounds, shifts = np.concatenate([bounds, ahead.ravel()]), shifts + [1] * (ahead.size // 2)
        return bounds, np.array(shifts, np.int64) - self.offset


def _gram_ranges(starts: Sequence[str]) -> grams.Bounds:
    """Return, for each prefix, the first gram that starts with it and the one after the last."""
    padded = [start + _FIRST[len(start) :] + start + _LAST[len(start) :] for start in starts]
    codes = np.frombuffer("".join(padded).encode().translate(_CODES), np.uint8)
    bounds: grams.Bounds = codes.reshape(-1, grams.LENGTH + 1).dot(_WEIGHTS)
    return bounds


def anchors_of(branch: Branch) -> Iterator[Anchor]:
    """Yield the anchors that could find a branch's candidates, the most promising first."""
    return (_anchor(branch, slot, offset) for slot, offset in _anchor_sites(branch))


@lru_cache(maxsize=512)
def _anchor_sites(branch: Branch) -> list[tuple[int, int | None]]:
    """Return the slots worth anchoring on, each with an offset if a whole needle stands there."""
    whole: list[tuple[int, int | None]] = [
        (number, offset)
        for number, slot in enumerate(branch.slots)
        if len(slot.unmarked_variants) == 1 and "?" not in slot.unmarked_variants[0]
        for offset in range(slot.longest - _NEEDLE_LENGTH + 1)
    ]
    if whole:
        return whole[:: -(-len(whole) // _MOST_ANCHORS)]
    # Needles take long to list, so first choose the slots from which they will be long and few.
    outlooks = sorted(
        [(_estimate_needles(branch.slots[number:]), number) for number in range(len(branch.slots))]
    )
    lacking = outlooks[0][0][0]
    return [
        (number, None)
        for (own, _), number in outlooks[: 2 + (len(outlooks) > 4)]
        if own <= lacking + (0 < lacking < _NEEDLE_LENGTH - 1)
    ]


@lru_cache(maxsize=1024)
def _anchor(branch: Branch, slot: int, offset: int | None) -> Anchor:
    """Return the anchor at an offset in a slot or, without an offset, at the start of its matches."""
    if offset is None:
        return Anchor(slot, 0, _needles(branch.slots[slot:]))
    return Anchor(slot, offset, (branch.slots[slot].unmarked_variants[0][offset : offset + _NEEDLE_LENGTH],))


class _Prefixes(NamedTuple):
    """The prefixes of a slot's matches, up to a needle's length."""

    going_on: tuple[str, ...]
    """Whole matches, which the next slot's letters follow."""
    ended: tuple[str, ...]
    shortest: int


@lru_cache(maxsize=4096)
def _slot_prefixes(slot: Slot, length: int, is_last: bool) -> _Prefixes:
    """Return the prefixes of a slot's matches, cut to `length` letters or at a wildcard."""
    going_on, ended = set[str](), set[str]()
    for variant, bare in zip(slot.variants, slot.unmarked_variants, strict=True):
        known = bare.replace("*", "?").partition("?")[0][:length]
        after = variant.after[0] if is_last and variant.after else ""
        if len(known) < len(bare) or len(known) == length:
            ended.add(known)
        elif after and {"'", "|"}.isdisjoint(after) and len(known) < length - 2:
            ended.update(known + letter for letter in after.strip(MARKS))
        else:
            (ended if is_last else going_on).add(known)
    return _Prefixes(tuple(going_on), tuple(minimal_prefixes(ended)), min(map(len, going_on | ended)))


def _estimate_needles(slots: Sequence[Slot]) -> tuple[int, int]:
    """Estimate how many letters the shortest needle from these slots lacks, and the needles' number."""
    lacking, count = _NEEDLE_LENGTH, 1
    for slot in slots:
        going_on, ended, shortest = _slot_prefixes(slot, lacking, slot is slots[-1])
        if count > 1 and count * (len(going_on) + len(ended)) > _MOST_NEEDLES:
            break
        lacking, count = lacking - shortest, count * (len(going_on) + len(ended))
        if not going_on or any(len(start) == shortest for start in ended):
            break
    return lacking, count


def _needles(slots: Sequence[Slot]) -> tuple[str, ...]:
    """Return the prefixes, up to a needle's length, of whatever these slots match in turn."""
    growing, done = [""], list[str]()
    for number, slot in enumerate(slots):
        starts = {
            length: _slot_prefixes(slot, _NEEDLE_LENGTH - length, number == len(slots) - 1)
            for length in set(map(len, growing))
        }
        ended = [start + more for start in growing for more in starts[len(start)].ended]
        going_on = [start + more for start in growing for more in starts[len(start)].going_on]
        if number and len(done) + len(ended) + len(going_on) > _MOST_NEEDLES:
            break
        done += ended
        if not (growing := going_on):
            break
    return tuple(minimal_prefixes(done + growing))


_CELLS_WORTH_A_SLICE = 128
"""Copying a run of passages by itself costs as much as picking out this many cells one by one."""


class ChosenPassages:
    """The passages to which a search is confined, as ranges of cells in their texts."""

    def __init__(self, texts: Sequence[Letters], chosen: PassageSet) -> None:
        self._parts = [(text, numbers) for text, _, numbers in group_by_text(texts, chosen)]
        self._ranges: dict[Letters, tuple[PassageSet, PassageSet]] = {}
        for text, numbers in self._parts:
            firsts, ends = consecutive_runs(numbers)
            self._ranges[text] = text.starts[firsts].astype(np.int64), text.starts[ends].astype(np.int64)
        self.size = sum(int((ends - firsts).sum()) for firsts, ends in self._ranges.values())
        """The number of their cells, with the edge after each passage."""

    def __contains__(self, text: Letters) -> bool:
        return text in self._ranges

    def contain(self, text: Letters, places: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Return a mask of the positions in a text that lie in a chosen passage."""
        firsts, ends = self._ranges[text]
        run = firsts.searchsorted(places, "right") - 1
        held: NDArray[np.bool_] = (run >= 0) & (places < ends[run])
        return held

    def copy(self) -> Letters:
        """Return the chosen passages, in order, as one new text without an index."""
        margin = np.zeros(MARGIN, np.uint8)
        cells, lengths = [margin], [np.array([MARGIN], np.uint32)]
        for text, numbers in self._parts:
            firsts, ends = self._ranges[text]
            lengths.append(text.starts[numbers + 1] - text.starts[numbers])
            if int(lengths[-1].sum()) < _CELLS_WORTH_A_SLICE * len(firsts):
                cells.append(text.cells[expand_ranges(firsts, ends)])
            else:
                cells += [
                    text.cells[first:end] for first, end in zip(firsts.tolist(), ends.tolist(), strict=True)
                ]
        starts = np.concatenate(lengths).cumsum(dtype=np.uint32)
        return Letters(np.concatenate([*cells, margin]), starts, None, self._parts[0][0].analyser)


BATCH = 1 << 15
"""About how many candidates are in hand at once: it bounds the memory, and keeps the arrays in the cache."""
_IN_PLACE_FACTOR = 4
"""A batch whose cells need no copying can be this many times as large."""
_MOST_COPIED = 1 << 12
"""The most candidates of one text that are copied into a shared batch."""
_FEW_ENOUGH = 3_000
"""Below this many candidates, testing them is faster than looking for a rarer anchor."""
_POSITION_MASK = (1 << 32) - 1
_SCAN_LENGTH = 3
_SCAN_CHUNK = 1 << 18


class Candidates(NamedTuple):
    """Candidate n is at `at[n]` in `cells`, which is place `places[n]` of the text `texts[n]`."""

    cells: Cells
    at: Positions
    texts: Indices
    places: Positions


def choose_anchor(branch: Branch, texts: Sequence[Letters]) -> Anchor:
    """Return the anchor with the fewest candidates, or the first that has few enough."""
    return _rarest_anchor(branch, texts)[1]


def estimate_candidates(branch: Branch, texts: Sequence[Letters]) -> float:
    """Estimate how many candidates a branch has in the texts."""
    return _rarest_anchor(branch, texts)[0]


def _rarest_anchor(branch: Branch, texts: Sequence[Letters]) -> tuple[float, Anchor]:
    """Return the estimated number of candidates of the best anchor, and that anchor.

    The estimate comes from the largest text's index or, without one, from the needles' lengths.
    """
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
    """Yield every position at which the anchor's slot may start, once each, in order and in batches.

    A text with many candidates is read where it lies. Where each has few, the cells around them are copied
    together, so that the fixed cost of numpy's calls is paid once, not once a text.
    """
    before = REACH + sum(slot.longest for slot in branch.slots[: anchor.slot])
    width = branch.reach + 2 * REACH
    if (
        chosen is None
        and len(texts) > 1
        and width <= MARGIN
        and (few := _few_positions(anchor, texts)) is not None
    ):
        if len(few):
            yield _gather_batch(few, texts, before, width)
        return
    waiting: list[Positions] = []
    for number, text in enumerate(texts):
        if chosen is not None and text not in chosen:
            continue
        for places in _anchor_positions(anchor, text):
            if chosen is not None:
                places = places[chosen.contain(text, places)]
            if not len(places):
                continue
            direct = len(places) > _MOST_COPIED or width > MARGIN or len(texts) == 1
            if waiting and (direct or sum(map(len, waiting)) > BATCH):
                yield _gather_batch(np.concatenate(waiting), texts, before, width)
                waiting = []
            if direct:
                for some in np.array_split(places, -(-len(places) // (_IN_PLACE_FACTOR * BATCH))):
                    yield Candidates(text.cells, some, np.full(len(some), number), some)
            else:
                waiting.append(places + (number << 32))
    if waiting:
        yield _gather_batch(np.concatenate(waiting), texts, before, width)


def _few_positions(anchor: Anchor, texts: Sequence[Letters]) -> Positions | None:
    """Return an anchor's positions in all the texts, for `_gather_batch`; None if they overfill a batch."""
    indexes = [text.index for text in texts if text.index is not None]
    found = grams.places_in_all(indexes, *anchor.lookups, BATCH) if len(indexes) == len(texts) else None
    if found is None:
        return None
    found.sort()
    places, ends = found & _POSITION_MASK, np.array([len(text.cells) - MARGIN for text in texts])
    kept = (places >= MARGIN) & (places < ends.take(found >> 32, mode="clip"))
    return dedupe_sorted(found[kept]).astype(np.int64, copy=False)


def _gather_batch(found: Positions, texts: Sequence[Letters], before: int, width: int) -> Candidates:
    """Return one batch with a copy of the `width` cells around each position.

    The positions are in order, and have their text's number in the high 32 bits.
    """
    numbers, places = found >> 32, found & _POSITION_MASK
    cuts, firsts = pairwise(numbers.searchsorted(np.arange(len(texts) + 1)).tolist()), places - before
    windows = [
        text.windows(width)[firsts[low:high]]
        for text, (low, high) in zip(texts, cuts, strict=True)
        if low < high
    ]
    cells = np.frombuffer(b"".join([some.data for some in windows]), np.uint8)
    return Candidates(cells, np.arange(before, len(cells), width), numbers, places)


def _anchor_positions(anchor: Anchor, text: Letters) -> Iterator[Positions]:
    """Yield an anchor's positions in one text: from its index or, without one, by a scan."""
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
    """Return a table that says, for each short gram, whether a needle can start with it."""
    wanted = np.zeros(1 << grams.LETTER_BITS * _SCAN_LENGTH, np.bool_)
    starts = list({needle[:_SCAN_LENGTH] for needle in anchor.needles})
    for low, high in (
        (_gram_ranges(starts) >> grams.LETTER_BITS * (grams.LENGTH - _SCAN_LENGTH)).reshape(-1, 2).tolist()
    ):
        wanted[low:high] = True
    return wanted
