"""The hits of a query of several words, gathered by passage."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.stretches import lengths_of

_BY_MERIT = ("grade", "best")


def rows_by_passage(
    found: HitTable, ordered: Integers, sort: str, offset: int, limit: int
) -> Iterator[Integers]:
    """Each passage's rows. A passage comes where its first hit does in `ordered`, but by standing first."""
    firsts = ordered[np.sort(np.unique(found.passages[ordered], return_index=True)[1])]
    if found.standing is not None and sort in _BY_MERIT:
        firsts = firsts[np.lexsort([~_fill_their_passage(found)[firsts], -found.standing[firsts]])]
    passages = found.passages[firsts[offset : offset + limit if limit else None]]
    return map(
        np.arange, found.passages.searchsorted(passages), found.passages.searchsorted(passages, "right")
    )


def _fill_their_passage(found: HitTable) -> NDArray[np.bool_]:
    """Which hits stand in a passage that is mostly the query: a verse, and not the prose that quotes it."""
    lengths = lengths_of(found.texts, found.passages)
    passage = (np.diff(found.passages, prepend=-1) != 0).cumsum() - 1
    filled: NDArray[np.bool_] = (
        2 * np.bincount(passage, found.matches.end - found.matches.start)[passage] > lengths
    )
    return filled
