"""The words that stand near a query's hits more often than chance would have it."""

import heapq
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import inf
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CLASS_NASAL, CODE_MASK, GAP_SHIFT, KEY
from sandhi_index.analyzers.scripts.output import to_iast
from sandhi_index.analyzers.scripts.signs import AVAGRAHA
from sandhi_index.analyzers.scripts.spelling import letters_of
from sandhi_index.errors import QueryError
from sandhi_index.library.research.neighbours import (
    Fingerprints,
    Neighbours,
    all_neighbours,
    as_written,
    fingerprints,
    fingerprints_of,
    rows_beside,
    to_slp1,
    words_in,
)
from sandhi_index.library.research.statistics import log_dice
from sandhi_index.library.research.written_forms import restore_doubling
from sandhi_index.library.search.filtering import files_matching
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.hits import pieces_of
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS, Batch, Integers
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.arrays import (
    CELLS_AT_ONCE,
    copy_stretches,
    distinct,
    group_by_text,
    passage_lengths,
)
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import packaged_lexicon
from sandhi_index.morphology.resolving import identify_word
from sandhi_index.plugin.library_syntax import parse

# The letters of a shorter word stand inside millions of others, so one count of all such words is cheaper
# than a search for each.
_SHORT = 5
_PACKED = np.dtype("<u8")

_short_words: WeakKeyDictionary[Batch, tuple[Fingerprints, Integers]] = WeakKeyDictionary()


def _word_frequency(index: OpenIndex, word: int, letters: str) -> int:
    """Count a written word in the whole library. `word` is the fingerprint of the SLP1 `letters`.

    A lone letter, or what is no Sanskrit, gives 0.
    """
    letters = letters.lstrip("'")
    if len(letters) < 2 or not letters.isalpha():
        return 0
    try:
        query = parse(f"exact:{letters}", scheme="slp1")
    except QueryError:
        return 0
    batches = index.snapshot.batches(query, partial(files_matching, index))
    if len(letters) <= _SHORT:
        return sum(_count_by_table(batch, word) for batch in batches)
    return sum(_count_by_search(batch, word, letters) for batch in batches)


def _frequency_floors(index: OpenIndex, words: Fingerprints) -> NDArray[np.float64]:
    """Return a cautious lower bound for each word's frequency, from the library's sample."""
    letters, scale = index.sample
    lots = copy_stretches([letters], np.arange(len(letters)))
    seen = np.sort(np.concatenate([words_in(lot.cells, lot.bounds)[1] for lot in lots]))
    counts = np.searchsorted(seen, words, side="right") - np.searchsorted(seen, words)
    floors: NDArray[np.float64] = np.maximum((counts - 4 * np.sqrt(counts)) * scale * 0.7, 1)
    return floors


def _count_by_search(batch: Batch, word: int, letters: str) -> int:
    """Count a long written word in a batch, by searching for it."""
    matches = find(Term((letters,), "exact"), batch.texts, graded=False)
    opens_a_word = matches.start == 0
    for text, rows, numbers in group_by_text(batch.texts, matches.passage):
        opens_a_word[rows] |= text.cells[text.starts[numbers] + matches.start[rows]] >> GAP_SHIFT > 0
    matches = matches.where(opens_a_word)
    matches = matches.where(batch.owns(matches.passage, matches.start))
    # With the next cell, a longer word gets another fingerprint.
    lots = copy_stretches(batch.texts, matches.passage, matches.start, matches.end + 1)
    return sum(int(np.count_nonzero(_first_words(lot.cells, lot.bounds) == word)) for lot in lots)


def _first_words(cells: NDArray[np.uint8], bounds: Integers) -> Fingerprints:
    """Return the fingerprint of the first word of each stretch."""
    firsts, prints = words_in(cells, bounds)
    return prints[np.searchsorted(firsts, bounds[:-1])]


def _count_by_table(batch: Batch, word: int) -> int:
    """Count a short written word in a batch, from a cached table of all such words."""
    if batch not in _short_words:
        _short_words[batch] = _count_short_words(batch)
    words, counts = _short_words[batch]
    return int(counts[words == word].sum())


def _count_short_words(batch: Batch) -> tuple[Fingerprints, Integers]:
    """Return the fingerprints of a batch's short words, and their counts. One may be listed twice."""
    packed, counts = np.zeros(0, _PACKED), np.zeros(0, np.int64)
    first = 0
    for text in batch.texts:
        marks = np.arange(0, text.starts[-1], CELLS_AT_ONCE, dtype=text.starts.dtype)
        cuts = sorted({*np.searchsorted(text.starts, marks).tolist(), len(text)})
        lots = [_packed_short_words(batch, text, first, low, high) for low, high in pairwise(cuts)]
        more, times = np.unique(np.concatenate([packed[:0], *lots]), return_counts=True)
        packed, counts = np.concatenate((packed, more)), np.concatenate((counts, times))
        first += len(text)
    packed, rows = np.unique(packed, return_inverse=True)
    bounds = np.arange(len(packed) + 1) * _PACKED.itemsize
    words = _first_words(packed.view(np.uint8), bounds) if len(packed) else packed
    return words, np.bincount(rows, counts, len(packed)).astype(np.int64)


def _packed_short_words(batch: Batch, text: Letters, first: int, low: int, high: int) -> Fingerprints:
    """Pack each short word of some passages into a number: its cells, and the next if the last was folded."""
    origin = int(text.starts[low])
    starts = text.starts[low : high + 1].astype(np.int64) - origin
    opens = text.cells[origin : origin + starts[-1] + 1] >= 1 << GAP_SHIFT
    opens[starts] = opens[starts[1:] - 1] = True
    firsts = np.flatnonzero(opens)
    sizes = np.diff(firsts)
    short = np.flatnonzero((sizes > 1) & (sizes <= _SHORT))
    firsts, sizes = firsts[short], sizes[short]
    passages = np.repeat(np.arange(high - low), np.diff(np.searchsorted(firsts, starts)))
    owned = batch.owns(passages + first + low, firsts - starts[passages])
    eights = np.ndarray(starts[-1], _PACKED, text.cells, origin, (1,))
    masks = np.array([(1 << 8 * size) - 1 for size in range(_SHORT + 2)], _PACKED)
    sizes += text.cells[origin + firsts + sizes - 1] & CODE_MASK >= CLASS_NASAL
    words: Fingerprints = (eights[firsts] & masks[sizes])[owned]
    return words


MAX_HITS = 30_000
"""Of more hits than this, an even sample chooses the rows. They are then counted on all the hits."""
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
    estimated: bool  # the rows were chosen by a sample of the hits; their counts are exact


def collocates_of(index: OpenIndex, found: HitTable, window: int, limit: int) -> list[Collocate]:
    """Return the written words near the likely hits, by falling logDice."""
    likely = found.where(found.likely)
    total, found = len(unique := likely.without_repeats()), _sample_hits(unique)
    near = all_neighbours(found, window)
    if not len(near.hit):
        return []
    hit, word, start, end = near.hit, near.word, near.start, near.end
    words, examples, counts = np.unique(word, return_index=True, return_counts=True)
    together = np.rint(counts * (total / len(found))).astype(np.int64)
    # A word can't score higher than this, so most need no look-up, and the commonest are spared theirs.
    ceilings = np.where(counts >= LEAST_TOGETHER, together / (total + _frequency_floors(index, words)), 0)

    best: list[tuple[float, int, int]] = []
    for n in np.argsort(-ceilings, kind="stable")[: max(MAX_CANDIDATES, limit)].tolist():
        if not ceilings[n] or (len(best) >= limit and ceilings[n] < best[0][0]):
            break
        at = examples[n]
        letters = _letters_at(found, hit[at], start[at], end[at])
        if in_library := _word_frequency(index, int(words[n]), letters):
            heapq.heappush(best, (together[n] / (total + in_library), n, in_library))
            if len(best) > limit:
                heapq.heappop(best)

    frequencies = {}
    for _, n, in_library in best:
        rows = np.flatnonzero(word == words[n])
        rows = rows[np.lexsort((start[rows], found.ids[hit[rows]]))]
        rows = rows[:: math.ceil(len(rows) / _SPELLINGS_READ)]
        text = _label(index, found, int(words[n]), list(zip(hit[rows], start[rows], end[rows], strict=True)))
        frequencies[text] = in_library
    counts_by_text = zip(
        frequencies, _count_beside(likely, [[text] for text in frequencies], window), strict=True
    )
    table = [
        Collocate(text, count, frequencies[text], log_dice(count, total, frequencies[text]), total > MAX_HITS)
        for text, count in counts_by_text
        if count
    ]
    return sorted(table, key=lambda row: (-row.log_dice, row.text))


def _count_beside(found: HitTable, groups: Sequence[Iterable[str]], window: int) -> list[int]:
    """Count the hits that each group of written words opens."""
    return [len(found.where(rows).without_repeats()) for rows in rows_beside(found, groups, window)]


def _sample_hits(found: HitTable) -> HitTable:
    """Return at most `MAX_HITS` of the hits, evenly spaced through the library."""
    if len(found) <= MAX_HITS:
        return found
    by_place = np.argsort(found.ids, kind="stable")
    return found.where(np.sort(by_place[np.arange(MAX_HITS) * len(found) // MAX_HITS]))


def _letters_at(found: HitTable, hit: int, start: int, end: int) -> str:
    """Return the SLP1 letters of some cells in a hit's passage."""
    (lot,) = copy_stretches(
        found.texts, found.passages[hit : hit + 1], np.array([start]), np.array([end + 1])
    )
    return to_slp1(lot.cells, as_written(lot.cells)[:-1])


def _label(index: OpenIndex, found: HitTable, word: int, places: Sequence[tuple[int, int, int]]) -> str:
    """Return a word in IAST as most of these places spell it. Its cells alone lack doubled consonants."""
    pieces = pieces_of(index.snapshot, [int(found.ids[hit]) for hit, _, _ in places])
    labels: Counter[str] = Counter()
    for hit, first, last in places:
        number = int(found.ids[hit])
        piece, analysis = pieces[number]
        start, end = analysis.span(int(first), int(last))
        scheme = index.files[number >> ORDER_BITS].scheme
        letters = letters_of(piece.text[start:end], scheme)
        label = to_iast(re.sub("[^A-Za-z']", "", letters.replace(AVAGRAHA, "'")))
        if word in fingerprints_of(label):
            labels[label] += 1
    return labels.most_common(1)[0][0] if labels else to_iast(_letters_at(found, *places[0]))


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

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(map(to_iast, self.words.values()))


def pooled_collocates_of(index: OpenIndex, found: HitTable, window: int, limit: int) -> list[PooledCollocate]:
    """Return the headwords near the likely hits, by falling logDice, with particles and pronouns last."""
    likely = with_contexts(found.where(found.likely))
    total, found = len(unique := likely.without_repeats()), _sample_hits(unique)
    pools, pool = _pool_neighbours(found, window)
    if not pools:
        return []
    counts = np.bincount(pool, minlength=len(pools))
    together = np.rint(counts * (total / len(found))).astype(np.int64).tolist()
    # A pool can't score higher than its ceiling, so most need no look-up.
    floors = _frequency_floors(index, np.array([word for one in pools for word in one.words], np.uint64))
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
        if in_library := _pool_frequency(
            index, pools[n], together[n] / best[0][0][1] - total + 1 if has_rival else inf
        ):
            heapq.heappush(
                best, ((ceilings[n][0], together[n] / (total + in_library)), pools[n].name, n, in_library)
            )
            if len(best) > limit:
                heapq.heappop(best)
    forms = [pools[n].forms for _, _, n, _ in best]
    rows = [
        (
            pools[n].is_particle,
            PooledCollocate(
                to_iast(name),
                count,
                in_library,
                log_dice(count, total, in_library),
                total > MAX_HITS,
                written,
            ),
        )
        for (_, name, n, in_library), written, count in zip(
            best, forms, _count_beside(likely, forms, window), strict=True
        )
        if count
    ]
    return [row for _, row in sorted(rows, key=lambda pair: (pair[0], -pair[1].log_dice, pair[1].text))]


def pooled_forms(found: HitTable, text: str, window: int) -> tuple[str, ...]:
    """Return the written words that the table of these hits pools under a headword."""
    pools, _ = _pool_neighbours(
        _sample_hits(with_contexts(found.where(found.likely)).without_repeats()), window
    )
    return next((pool.forms for pool in pools if to_iast(pool.name) == text), ())


def with_contexts(found: HitTable) -> HitTable:
    """Return the hits with their `contexts`, so that a repeated passage counts once, however it is spaced."""
    first = np.maximum(found.matches.start - _REPEATED, 0)
    last = np.minimum(found.matches.end + _REPEATED, passage_lengths(found.texts, found.passages))
    prints = (found.matches.start - first).astype(np.uint64)
    for lot in copy_stretches(found.texts, found.passages, first, last):
        letters = KEY[lot.cells]
        prints[lot.rows] += fingerprints(letters, letters, lot.bounds[:-1])
    return replace(found, contexts=prints)


def _pool_neighbours(found: HitTable, window: int) -> tuple[list[_Pool], Integers]:
    """Group the hits' neighbours by headword. Return the pools, and a pool's number for each hit near it."""
    near = all_neighbours(found, window)
    words, examples, among, counts = np.unique(
        near.word, return_index=True, return_inverse=True, return_counts=True
    )
    chosen = np.argsort(-counts, kind="stable")[:MAX_WORDS]
    spellings = _spellings(found, near, examples[chosen])
    written = {
        letters: identify_word(letters, packaged_lexicon())
        for letters in sorted(spellings)
        if _is_word(letters)
    }
    numbers: dict[str, int] = {}
    pools: list[_Pool] = []
    pool_of = np.full(len(words), -1)
    for n, letters in zip(chosen.tolist(), spellings, strict=True):
        if letters in written:
            headword, word, is_particle = written[letters]
            letters = restore_doubling(word, letters)
            name = headword.word if headword else letters
            if (number := numbers.setdefault(name, len(pools))) == len(pools):
                pools.append(_Pool(name, is_particle))
            pools[number].words[int(words[n])] = letters
            pool_of[n] = number
    pool = pool_of[among]
    pairs = distinct((near.hit * len(words) + pool)[pool >= 0])
    return pools, pairs % max(len(words), 1)


def _is_word(letters: str) -> bool:
    return len(letters := letters.lstrip("'")) > 1 and letters.isalpha()


def _spellings(found: HitTable, near: Neighbours, rows: Integers) -> list[str]:
    """Return the SLP1 letters of these neighbours."""
    order = np.argsort(found.passages[near.hit[rows]], kind="stable")
    rising = rows[order]
    letters = list(
        _letters(found.texts, found.passages[near.hit[rising]], near.start[rising], near.end[rising])
    )
    return [letters[n] for n in np.argsort(order).tolist()]


def _letters(texts: list[Letters], passages: Integers, starts: Integers, ends: Integers) -> Iterator[str]:
    """Yield the SLP1 letters of each stretch, with its nasals as written."""
    for lot in copy_stretches(
        texts, passages, starts, ends + 1
    ):  # the next cell tells which nasal was written
        codes = as_written(lot.cells)
        for first, last in zip(lot.bounds.tolist(), (lot.bounds[1:] - 1).tolist(), strict=False):
            yield to_slp1(lot.cells[first:last], codes[first:last])


def _pool_frequency(index: OpenIndex, pool: _Pool, most: float) -> int:
    """Count a group's written words in the library, and stop once the count is over `most`."""
    count = 0
    for word, letters in pool.words.items():
        count += _word_frequency(index, word, letters)
        if count > most:
            break
    return count
