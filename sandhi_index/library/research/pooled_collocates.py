"""The headwords that keep a query's company."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import KEY
from sandhi_index.analyzers.scripts.output import in_iast
from sandhi_index.library.research.collocates import LEAST_TOGETHER, MAX_CANDIDATES, Collocate, sampled
from sandhi_index.library.research.fingerprints import as_written, fingerprints, spelt
from sandhi_index.library.research.frequencies import frequency, least_frequencies
from sandhi_index.library.research.neighbours import Neighbours, all_neighbours
from sandhi_index.library.research.statistics import log_dice
from sandhi_index.library.research.written_forms import doubled_as
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import Integers
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.stretches import distinct, lengths_of, stretches
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.written_words import written_word

MAX_WORDS = 8_000
"""Of more written words than this near the hits, the rarest are left out."""
_REPEATED = 40
"""Two hits are one passage's if so many letters on each side are the same, or all as far as its edges."""


@dataclass(frozen=True, slots=True)
class PooledCollocate(Collocate):
    """A headword or, where that can't be told, a written word."""

    forms: tuple[str, ...]  # as they are written near the hits, the commonest first


@dataclass
class _Pool:
    """The written words that are counted as one."""

    name: str
    is_particle: bool
    words: dict[int, str] = field(default_factory=dict)
    """Their letters, by fingerprint."""


def pooled_collocates_of(index: OpenIndex, found: HitTable, window: int, limit: int) -> list[PooledCollocate]:
    """The strongest first, but particles and pronouns after all others."""
    found = found.where(found.likely)
    found = found.where(_unrepeated(found))
    total, found = len(found), sampled(found)
    pools, _, pool = _pooled(found, window)
    if not pools:
        return []
    counts = np.bincount(pool, minlength=len(pools))
    together = np.rint(counts * (total / len(found))).astype(np.int64).tolist()
    # A pool can't score higher than its ceiling, so most need no look-up.
    floors = least_frequencies(index, np.array([word for one in pools for word in one.words], np.uint64))
    floors = np.add.reduceat(floors, np.cumsum([0, *(len(one.words) for one in pools[:-1])]))
    ceilings = {
        n: (not pools[n].is_particle, together[n] / (total + floors[n]))
        for n in np.flatnonzero(counts >= LEAST_TOGETHER).tolist()
    }

    best: list[tuple[tuple[bool, float], str, int, int]] = []
    for n in sorted(ceilings, key=ceilings.__getitem__, reverse=True)[: max(MAX_CANDIDATES, limit)]:
        if len(best) >= limit and ceilings[n] < best[0][0]:
            break
        has_rival = len(best) >= limit and best[0][0][0] == ceilings[n][0]
        if in_library := _frequency(
            index, pools[n], together[n] / best[0][0][1] - total + 1 if has_rival else inf
        ):
            heapq.heappush(
                best, ((ceilings[n][0], together[n] / (total + in_library)), pools[n].name, n, in_library)
            )
            if len(best) > limit:
                heapq.heappop(best)
    return [
        PooledCollocate(
            in_iast(name),
            together[n],
            in_library,
            log_dice(together[n], total, in_library),
            total > len(found),
            tuple(map(in_iast, pools[n].words.values())),
        )
        for _, name, n, in_library in sorted(best, key=lambda row: (not row[0][0], -row[0][1], row[1]))
    ]


def rows_beside_pooled(found: HitTable, text: str, window: int) -> NDArray[np.bool_]:
    """The hits that a row of the table counts."""
    rows = np.flatnonzero(found.likely)
    rows = rows[_unrepeated(found.where(rows))]
    pools, hit, pool = _pooled(found.where(rows), window)
    beside = np.zeros(len(found), np.bool_)
    beside[rows[hit[np.isin(pool, [n for n, one in enumerate(pools) if in_iast(one.name) == text])]]] = True
    return beside


def _unrepeated(found: HitTable) -> Integers:
    """The rows of the hits whose surroundings no earlier hit has, however they are spaced."""
    first = np.maximum(found.matches.start - _REPEATED, 0)
    last = np.minimum(found.matches.end + _REPEATED, lengths_of(found.texts, found.passages))
    prints = (found.matches.start - first).astype(np.uint64)
    for lot in stretches(found.texts, found.passages, first, last):
        letters = KEY[lot.cells]
        prints[lot.rows] += fingerprints(letters, letters, lot.bounds[:-1])
    by_place = np.argsort(found.ids, kind="stable")
    return np.sort(by_place[np.unique(prints[by_place], return_index=True)[1]])


def _pooled(found: HitTable, window: int) -> tuple[list[_Pool], Integers, Integers]:
    """The pools, and each pair of a hit and a pool in its window."""
    near = all_neighbours(found, window)
    words, examples, among, counts = np.unique(
        near.word, return_index=True, return_inverse=True, return_counts=True
    )
    chosen = np.argsort(-counts, kind="stable")[:MAX_WORDS]
    spellings = _spellings(found, near, examples[chosen])
    written = {
        letters: written_word(letters, packaged_lexicon())
        for letters in sorted(spellings)
        if _is_word(letters)
    }
    numbers: dict[str, int] = {}
    pools: list[_Pool] = []
    pool_of = np.full(len(words), -1)
    for n, letters in zip(chosen.tolist(), spellings, strict=True):
        if letters in written:
            headword, word, is_particle = written[letters]
            letters = doubled_as(word, letters)
            name = headword.word if headword else letters
            if (number := numbers.setdefault(name, len(pools))) == len(pools):
                pools.append(_Pool(name, is_particle))
            pools[number].words[int(words[n])] = letters
            pool_of[n] = number
    pool = pool_of[among]
    pairs = distinct((near.hit * len(words) + pool)[pool >= 0])
    return pools, pairs // max(len(words), 1), pairs % max(len(words), 1)


def _is_word(letters: str) -> bool:
    return len(letters := letters.lstrip("'")) > 1 and letters.isalpha()


def _spellings(found: HitTable, near: Neighbours, rows: Integers) -> list[str]:
    order = np.argsort(found.passages[near.hit[rows]], kind="stable")
    rising = rows[order]
    letters = list(
        _letters(found.texts, found.passages[near.hit[rising]], near.start[rising], near.end[rising])
    )
    return [letters[n] for n in np.argsort(order).tolist()]


def _letters(texts: list[Letters], passages: Integers, starts: Integers, ends: Integers) -> Iterator[str]:
    for lot in stretches(texts, passages, starts, ends + 1):  # the next cell tells which nasal was written
        codes = as_written(lot.cells)
        for first, last in zip(lot.bounds.tolist(), (lot.bounds[1:] - 1).tolist(), strict=False):
            yield spelt(lot.cells[first:last], codes[first:last])


def _frequency(index: OpenIndex, pool: _Pool, most: float) -> int:
    """How often the library has the pool's written words. The count stops once it is over `most`."""
    count = 0
    for word, letters in pool.words.items():
        count += frequency(index, word, letters)
        if count > most:
            break
    return count
