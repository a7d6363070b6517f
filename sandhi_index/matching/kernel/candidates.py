"""The places worth testing for a branch, gathered from all the texts into batches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.grading import REACH
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.chosen import ChosenPassages
from sandhi_index.matching.kernel.letters import MARGIN, Letters
from sandhi_index.matching.kernel.needles import Anchor, anchors_of, ranges
from sandhi_index.matching.kernel.passage_sets import of_rising
from sandhi_index.matching.kernel.slots import Places
from sandhi_index.matching.patterns.compiler import Branch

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
    at: Places
    texts: Places
    places: Places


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
    waiting: list[Places] = []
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


def _if_few(anchor: Anchor, texts: Sequence[Letters]) -> Places | None:
    """The places in all the texts at once, as `_gathered` takes them; None if they overfill a batch."""
    indexes = [text.index for text in texts if text.index is not None]
    found = grams.places_in_all(indexes, *anchor.lookups, BATCH) if len(indexes) == len(texts) else None
    if found is None:
        return None
    found.sort()
    places, ends = found & _PLACE, np.array([len(text.cells) - MARGIN for text in texts])
    kept = (places >= MARGIN) & (places < ends.take(found >> 32, mode="clip"))
    return of_rising(found[kept]).astype(np.int64, copy=False)


def _gathered(found: Places, texts: Sequence[Letters], before: int, width: int) -> Candidates:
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


def _places(anchor: Anchor, text: Letters) -> Iterator[Places]:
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
