"""The hits of a query of several words, gathered by passage."""

from collections.abc import Iterator

import numpy as np

from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.store import Integers

_BY_MERIT = ("grade", "best")


def rows_by_passage(
    found: HitTable, ordered: Integers, sort: str, offset: int, limit: int
) -> Iterator[Integers]:
    """Each passage's rows. A passage comes where its first hit does in `ordered`, but by standing first."""
    firsts = ordered[np.sort(np.unique(found.passages[ordered], return_index=True)[1])]
    if found.standing is not None and sort in _BY_MERIT:
        firsts = firsts[np.argsort(-found.standing[firsts], kind="stable")]
    passages = found.passages[firsts[offset : offset + limit if limit else None]]
    return map(
        np.arange, found.passages.searchsorted(passages), found.passages.searchsorted(passages, "right")
    )
