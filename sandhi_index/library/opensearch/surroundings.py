"""Add to some pieces the others that their hits can depend on."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.opensearch.fetched_batch import FetchedPieces
from sandhi_index.library.store import ORDER_BITS, ORDER_MASK, IndexedFile, Integers
from sandhi_index.matching.kernel.passage_sets import spanned

Fetch = Callable[[NDArray[np.int64]], FetchedPieces]


def surrounded(
    seeds: FetchedPieces, reaches: Sequence[int], files: Sequence[IndexedFile], fetch: Fetch
) -> FetchedPieces:
    """The seeds' whole passages, and for each reach in turn, the whole passages within so many letters."""
    found = _whole_passages(seeds, fetch)
    for reach in reaches:
        found = _whole_passages(_within(found, reach, files, fetch), fetch)
    return found


def _whole_passages(found: FetchedPieces, fetch: Fetch) -> FetchedPieces:
    cut = found.places["parts"] > 1
    firsts = (found.ids - found.places["part"])[cut]
    return _with_ranges(found, firsts, firsts + found.places["parts"][cut], fetch)


def _within(found: FetchedPieces, reach: int, files: Sequence[IndexedFile], fetch: Fetch) -> FetchedPieces:
    """The neighbours' lengths are known only once they are here, so guess, and go on where that is short."""
    seeds = found.ids
    records = [files[number] for number in (seeds >> ORDER_BITS).tolist()]
    file_starts = seeds & ~ORDER_MASK
    file_ends = file_starts + [file.pieces for file in records]
    steps = np.array([reach * file.pieces // max(file.letters, 1) + 1 for file in records], np.int64)
    low, high = _own_letters(found, seeds)
    low, high = low - reach, high + reach
    firsts, ends = seeds, seeds + 1
    while True:
        short_before = (firsts > file_starts) & (_own_letters(found, firsts)[0] >= low)
        short_after = (ends < file_ends) & (_own_letters(found, ends - 1)[1] <= high)
        if not (short_before.any() or short_after.any()):
            return found
        firsts = np.maximum(firsts - steps * short_before, file_starts)
        ends = np.minimum(ends + steps * short_after, file_ends)
        found = _with_ranges(found, firsts, ends, fetch)
        steps *= 2


def _own_letters(found: FetchedPieces, ids: Integers) -> tuple[Integers, Integers]:
    """Where the own spans of some pieces start and end among their files' letters."""
    places = found.places[found.ids.searchsorted(ids)]
    return places["offset"] + places["start"], places["offset"] + places["end"]


def _with_ranges(found: FetchedPieces, firsts: Integers, ends: Integers, fetch: Fetch) -> FetchedPieces:
    order = firsts.argsort()
    wanted = spanned(firsts[order], ends[order]).astype(np.int64, copy=False)
    missing = np.setdiff1d(wanted, found.ids, assume_unique=True)
    return found + fetch(missing) if len(missing) else found
