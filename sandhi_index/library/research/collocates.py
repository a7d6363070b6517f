"""The written words that keep a query's company."""

import heapq
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sandhi_index.analyzers.scripts.output import in_iast
from sandhi_index.analyzers.scripts.signs import AVAGRAHA
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.library.research.fingerprints import as_written, spelt
from sandhi_index.library.research.frequencies import frequency, least_frequencies
from sandhi_index.library.research.neighbours import all_neighbours, fingerprints_of
from sandhi_index.library.research.statistics import log_dice
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.hits import pieces_of
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS
from sandhi_index.matching.kernel.stretches import stretches

MAX_HITS = 30_000
"""Of more hits than this, an even sample is read."""
MAX_CANDIDATES = 300
"""How many of the neighbours are looked up in the whole library."""
LEAST_TOGETHER = 2

_SPELLINGS_READ = 5


@dataclass(frozen=True, slots=True)
class Collocate:
    """A written word, with how many likely hits it stands near and how often the library has it."""

    text: str
    together: int
    frequency: int
    log_dice: float
    estimated: bool  # `together` was scaled up from a sample of the hits


def collocates_of(index: OpenIndex, found: HitTable, window: int, limit: int) -> list[Collocate]:
    """The strongest first."""
    found = found.where(found.likely)
    total, found = len(found), sampled(found)
    near = all_neighbours(found, window)
    if not len(near.hit):
        return []
    hit, word, start, end = near.hit, near.word, near.start, near.end
    words, examples, counts = np.unique(word, return_index=True, return_counts=True)
    together = np.rint(counts * (total / len(found))).astype(np.int64)
    # A word can't score higher than this, so most need no look-up, and the commonest are spared theirs.
    ceilings = np.where(counts >= LEAST_TOGETHER, together / (total + least_frequencies(index, words)), 0)

    best: list[tuple[float, int, int]] = []
    for n in np.argsort(-ceilings, kind="stable")[: max(MAX_CANDIDATES, limit)].tolist():
        if not ceilings[n] or (len(best) >= limit and ceilings[n] < best[0][0]):
            break
        at = examples[n]
        letters = _letters_at(found, hit[at], start[at], end[at])
        if in_library := frequency(index, int(words[n]), letters):
            heapq.heappush(best, (together[n] / (total + in_library), n, in_library))
            if len(best) > limit:
                heapq.heappop(best)

    table = []
    for _, n, in_library in best:
        rows = np.flatnonzero(word == words[n])
        rows = rows[np.lexsort((start[rows], found.ids[hit[rows]]))]
        rows = rows[:: math.ceil(len(rows) / _SPELLINGS_READ)]
        text = _label(index, found, int(words[n]), list(zip(hit[rows], start[rows], end[rows], strict=True)))
        count = int(together[n])
        table.append(Collocate(text, count, in_library, log_dice(count, total, in_library), total > MAX_HITS))
    return sorted(table, key=lambda row: (-row.log_dice, row.text))


def sampled(found: HitTable) -> HitTable:
    """At most `MAX_HITS` of the hits, evenly spaced through the library."""
    if len(found) <= MAX_HITS:
        return found
    by_place = np.argsort(found.ids, kind="stable")
    return found.where(np.sort(by_place[np.arange(MAX_HITS) * len(found) // MAX_HITS]))


def _letters_at(found: HitTable, hit: int, start: int, end: int) -> str:
    (lot,) = stretches(found.texts, found.passages[hit : hit + 1], np.array([start]), np.array([end + 1]))
    return spelt(lot.cells, as_written(lot.cells)[:-1])


def _label(index: OpenIndex, found: HitTable, word: int, places: Sequence[tuple[int, int, int]]) -> str:
    """A word as most of these places spell it, in IAST. Its cells alone lack the doubled consonants."""
    pieces = pieces_of(index.snapshot, [int(found.ids[hit]) for hit, _, _ in places])
    labels: Counter[str] = Counter()
    for hit, first, last in places:
        number = int(found.ids[hit])
        piece, analysis = pieces[number]
        start, end = analysis.span(int(first), int(last))
        scheme = index.files[number >> ORDER_BITS].scheme
        letters = letters_of(piece.text[start:end], scheme)
        label = in_iast(re.sub("[^A-Za-z']", "", letters.replace(AVAGRAHA, "'")))
        if word in fingerprints_of(label):
            labels[label] += 1
    return labels.most_common(1)[0][0] if labels else in_iast(_letters_at(found, *places[0]))
