"""The orders of a concordance. Ties fall back on place, so none depends on an index's layout."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, CONSONANTS, GAP_SHIFT, KEY, VOWELS
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.stretches import by_text

Sort = Literal["grade", "score", "place", "left", "right"]
SORTS: tuple[Sort, ...] = get_args(Sort)

_LETTERS_A_KEY = 10
_POSSIBLE = 1 << 62


def first_rows(found: HitTable, sort: Sort, count: int) -> Integers:
    """The first `count` rows in an order. Only the rows that can be among them are sorted."""
    if sort not in SORTS:
        raise SandhiIndexError(f"There is no order named {sort!r}. Choose one of {', '.join(SORTS)}.")
    rows = np.arange(len(found))
    key = _key(found, sort)
    if 0 < count < len(found):
        rows = np.flatnonzero(key <= np.partition(key, count - 1)[count - 1])
    # The sort is stable, which keeps the hits of one piece in their order.
    keys = [key[rows]]
    if sort in ("left", "right"):
        keys.append(_context(found.where(rows), sort, _LETTERS_A_KEY))
    if sort not in ("grade", "place"):
        keys.append(found.ids[rows])
    return rows[np.lexsort(keys[::-1])[:count]]


def _key(found: HitTable, sort: Sort) -> NDArray[np.int64] | NDArray[np.float32]:
    if sort == "place":
        return found.ids
    if sort == "grade":
        return np.where(found.likely, found.ids, found.ids | _POSSIBLE)
    if sort == "score":
        return -found.matches.score
    return _context(found, sort, 0)


def _context(found: HitTable, side: Sort, skip: int) -> NDArray[np.int64]:
    """Ten letters beside each hit, read away from it, as a number that sorts as a dictionary does."""
    ranks = np.full(CODE_MASK + 1, CODE_MASK, np.uint8)
    ranks[[0, *(CODE[letter] for letter in f"{VOWELS}MH{CONSONANTS}")]] = range(len(CODE) + 1)
    rank_of_cell = ranks[KEY]
    keys = np.zeros(len(found), np.int64)
    for letters, rows, numbers in by_text(found.texts, found.passages):
        opening = letters.starts[numbers].astype(np.int64)
        if side == "left":
            step, at = -1, opening + found.matches.start[rows] - 1
            room = at - opening + 1
        else:
            step, at = 1, opening + found.matches.end[rows]
            room = letters.starts[numbers + 1].astype(np.int64) - 1 - at
        key = keys[rows]
        for distance in range(skip, skip + _LETTERS_A_KEY):
            key <<= GAP_SHIFT
            key |= rank_of_cell[letters.cells.take(at + step * distance, mode="clip")] * (distance < room)
    return keys
