"""The written words around hits: the letters between two spaces, hyphens or daṇḍas, with their sandhi.

So that numpy can compare them, each word is hashed to a 64-bit *fingerprint*.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import (
    CLASS_NASAL,
    CODE,
    CODE_MASK,
    GAP_SHIFT,
    KEY,
    SIBILANT_VISARGA,
    Cells,
    Gap,
    letters_in,
)
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.arrays import copy_stretches, distinct

Fingerprints = NDArray[np.uint64]

_PLACES = 1 << 10
_NASAL_BEFORE = {"N": "kKgGN", "Y": "cCjJY", "R": "wWqQR", "n": "tTdDn", "m": "pPbBmv"}


@cache
def _unfolding_table() -> Cells:
    """Return a table, by a cell and the next, of the letter that was written before folding to ṃ or ḥ."""
    table = np.repeat(KEY[:, None], 256, axis=1)
    codes = np.arange(256) & CODE_MASK
    for nasal, followers in _NASAL_BEFORE.items():
        table[np.ix_(codes == CLASS_NASAL, np.isin(codes, [CODE[x] for x in followers]))] = CODE[nasal]
    for sibilant in "Szs":
        table[np.ix_(codes == SIBILANT_VISARGA, codes == CODE[sibilant])] = CODE[sibilant]
    return table


@cache
def _salts() -> Fingerprints:
    """Return a random number for each letter at each place in a word, and 0 for no letter."""
    salts = np.random.default_rng(0).integers(1 << 64, size=(_PLACES, CODE_MASK + 1), dtype=np.uint64)
    salts[:, 0] = 0
    return salts


def as_written(cells: Cells) -> Cells:
    """Return the codes of the letters as they were written, except for doubled consonants."""
    return _unfolding_table()[cells, np.append(cells[1:], np.uint8(0))]


def fingerprints(cells: Cells, codes: Cells, firsts: Integers) -> Fingerprints:
    """Hash each word, given where each starts. An avagraha before a word is part of it."""
    places = np.arange(len(codes)) - np.repeat(firsts, np.diff(firsts, append=len(codes)))
    sums: Fingerprints = np.add.reduceat(_salts()[places & (_PLACES - 1), codes], firsts)
    sums += cells[firsts] >> GAP_SHIFT == Gap.AVAGRAHA
    return sums


def to_slp1(cells: Cells, codes: Cells) -> str:
    """Return one word's cells as SLP1."""
    return "'" * int(cells[0] >> GAP_SHIFT == Gap.AVAGRAHA) + letters_in(codes.tobytes())


MAX_WINDOW = 20


@dataclass(frozen=True)
class Neighbours:
    """One row for each word in the window of a hit."""

    hit: Integers
    word: Fingerprints
    start: Integers  # cells in the hit's passage
    end: Integers


def neighbours(found: HitTable, window: int) -> Iterator[Neighbours]:
    """Yield, in chunks, the distinct words around each hit in its passage, without the hit's own."""
    if not 1 <= window <= MAX_WINDOW:
        raise SandhiIndexError(f"The window must be 1 to {MAX_WINDOW} words, not {window}.")
    passages = distinct(found.passages)
    steps = np.arange(1, window + 1)
    for lot in copy_stretches(found.texts, passages):
        firsts, prints = words_in(lot.cells, lot.bounds)
        here = passages[lot.rows]
        hits = np.arange(
            np.searchsorted(found.passages, here[0]), np.searchsorted(found.passages, here[-1] + 1)
        )
        row = np.searchsorted(here, found.passages[hits])
        opening, closing = lot.bounds[row], lot.bounds[row + 1]
        first = np.searchsorted(firsts, opening + found.matches.start[hits], side="right") - 1
        last = np.searchsorted(firsts, opening + found.matches.end[hits]) - 1
        around = np.hstack((first[:, None] - steps, last[:, None] + steps))
        low, high = np.searchsorted(firsts, opening), np.searchsorted(firsts, closing)
        rows, columns = np.nonzero((around >= low[:, None]) & (around < high[:, None]))
        words = around[rows, columns]
        _, once = np.unique(prints[words] + (rows.astype(np.uint64) << np.uint64(1)), return_index=True)
        rows, words = rows[once], words[once]
        ends = np.append(firsts[1:], len(lot.cells))
        yield Neighbours(
            hits[rows], prints[words], firsts[words] - opening[rows], ends[words] - opening[rows]
        )


def all_neighbours(found: HitTable, window: int) -> Neighbours:
    """Return all the chunks of `neighbours` as one."""
    none = np.zeros(0, np.int64)
    lots = [Neighbours(none, none.astype(np.uint64), none, none), *neighbours(found, window)]
    return Neighbours(*(np.concatenate([vars(lot)[name] for lot in lots]) for name in vars(lots[0])))


def words_in(cells: Cells, bounds: Integers) -> tuple[Integers, Fingerprints]:
    """Return where each word of some passages starts, and its fingerprint."""
    opens = np.append(cells >> GAP_SHIFT > 0, False)
    opens[bounds] = True
    firsts = np.flatnonzero(opens[:-1])
    return firsts, fingerprints(cells, as_written(cells), firsts)


def rows_beside(found: HitTable, groups: Sequence[Iterable[str]], window: int) -> list[Integers]:
    """Return, for each group of written words, the sorted rows of the hits that have one in their window."""
    wanted = [np.array([n for word in group for n in fingerprints_of(word)], np.uint64) for group in groups]
    every = np.concatenate([np.zeros(0, np.uint64), *wanted])
    hits: list[Integers] = [np.zeros(0, np.int64)]
    words = [every[:0]]
    for lot in neighbours(found, window):
        is_wanted = np.isin(lot.word, every)
        hits.append(lot.hit[is_wanted])
        words.append(lot.word[is_wanted])
    hit, word = np.concatenate(hits), np.concatenate(words)
    return [np.unique(hit[np.isin(word, group)]) for group in wanted]


def fingerprints_of(word: str) -> set[int]:
    """Return a word's fingerprint under each version of the analyser; none if it isn't one word."""
    found = set()
    for version in range(1, VERSION + 1):
        cells = np.frombuffer(cells_of(word, version=version), np.uint8)
        if len(cells) and len(prints := words_in(cells, np.array([0]))[1]) == 1:
            found.add(int(prints[0]))
    return found
