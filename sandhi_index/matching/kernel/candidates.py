"""The places worth testing for a branch, gathered from all the texts into batches."""

from collections.abc import Iterator, Sequence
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
_SCAN_LENGTH = 3
_SCAN_CHUNK = 1 << 18


class Candidates(NamedTuple):
    """Candidate n is at `at[n]` in `cells`, which is place `places[n]` of the text `texts[n]`."""

    cells: Cells
    at: Places
    texts: Places
    places: Places


def choose_anchor(branch: Branch, texts: Sequence[Letters]) -> Anchor:
    """The anchor with the fewest places in the largest text."""
    anchors = anchors_of(branch)
    return anchors[0] if len(anchors) == 1 else anchors[int(shares_of(anchors, texts).argmin())]


def shares_of(anchors: Sequence[Anchor], texts: Sequence[Letters]) -> NDArray[np.float64]:
    """For each anchor, about what share of all places are its candidates."""
    index = max(texts, key=lambda text: len(text.cells)).index
    if index is None:
        return np.array([sum(8.0 ** -len(needle) for needle in anchor.needles) for anchor in anchors])
    starts = [list(dict.fromkeys(needle[: grams.LENGTH] for needle in anchor.needles)) for anchor in anchors]
    _, counts = index.spans(ranges([start for some in starts for start in some]).ravel().astype(np.uint32))
    firsts = np.cumsum([0, *map(len, starts[:-1])])
    shares: NDArray[np.float64] = np.add.reduceat(counts, firsts) / len(index.entries)
    return shares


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
        if few:
            yield _gathered(few, texts, before, width)
        return
    waiting: list[tuple[int, Places]] = []
    for number, text in enumerate(texts):
        if chosen is not None and text not in chosen:
            continue
        for places in _places(anchor, text):
            if chosen is not None:
                places = places[chosen.hold(text, places)]
            if not len(places):
                continue
            direct = len(places) > _FEW or width > MARGIN or len(texts) == 1
            if waiting and (direct or sum(len(some) for _, some in waiting) > BATCH):
                yield _gathered(waiting, texts, before, width)
                waiting = []
            if direct:
                for some in np.array_split(places, -(-len(places) // (_IN_PLACE * BATCH))):
                    yield Candidates(text.cells, some, np.full(len(some), number), some)
            else:
                waiting.append((number, places))
    if waiting:
        yield _gathered(waiting, texts, before, width)


def _if_few(anchor: Anchor, texts: Sequence[Letters]) -> list[tuple[int, Places]] | None:
    """The places in each text that has any, from all their indexes at once; None if they overfill a batch."""
    indexes = [text.index for text in texts if text.index is not None]
    found = grams.places_in_all(indexes, *anchor.lookups, BATCH) if len(indexes) == len(texts) else None
    if found is None:
        return None
    found.sort()
    found = of_rising(found).astype(np.int64, copy=False)
    limits = [
        (number << 32 | MARGIN, number << 32 | len(text.cells) - MARGIN) for number, text in enumerate(texts)
    ]
    cuts, within = found.searchsorted(limits).tolist(), found & 0xFFFFFFFF
    return [(number, within[low:high]) for number, (low, high) in enumerate(cuts) if low < high]


def _gathered(
    found: list[tuple[int, Places]], texts: Sequence[Letters], before: int, width: int
) -> Candidates:
    cells = np.concatenate([texts[number].windows(width)[places - before] for number, places in found])
    numbers = np.array([number for number, _ in found]).repeat([len(places) for _, places in found])
    at = np.arange(before, cells.nbytes, width)
    return Candidates(cells.view(np.uint8), at, numbers, np.concatenate([places for _, places in found]))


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
    for low, high in (ranges(starts) >> grams.LETTER_BITS * (grams.LENGTH - _SCAN_LENGTH)).tolist():
        wanted[low:high] = True
    return wanted
