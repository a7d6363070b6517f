"""How often a written word stands in a whole library."""

from functools import partial
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CLASS_NASAL, CODE_MASK, GAP_SHIFT
from sandhi_index.errors import QueryError
from sandhi_index.library.research.fingerprints import Fingerprints
from sandhi_index.library.research.neighbours import words_in
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import files_in
from sandhi_index.library.store import Batch, Integers
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.stretches import CELLS_AT_ONCE, by_text, stretches
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.parsing.library_syntax import parse

# The letters of a shorter word stand inside millions of others, so one count of all such words is cheaper
# than a search for each.
_SHORT = 5
_PACKED = np.dtype("<u8")

_short_words: WeakKeyDictionary[Batch, tuple[Fingerprints, Integers]] = WeakKeyDictionary()


def frequency(index: OpenIndex, word: int, letters: str) -> int:
    """`word` is the fingerprint of the SLP1 `letters`. A lone letter, or what is no Sanskrit, gives 0."""
    letters = letters.lstrip("'")
    if len(letters) < 2 or not letters.isalpha():
        return 0
    try:
        query = parse(f"exact:{letters}", scheme="slp1")
    except QueryError:
        return 0
    batches = index.snapshot.batches(query, partial(files_in, index))
    if len(letters) <= _SHORT:
        return sum(_looked_up(batch, word) for batch in batches)
    return sum(_searched(batch, word, letters) for batch in batches)


def least_frequencies(index: OpenIndex, words: Fingerprints) -> NDArray[np.float64]:
    """A cautious floor for each word's frequency, from the library's specimen."""
    letters, scale = index.specimen
    lots = stretches([letters], np.arange(len(letters)))
    seen = np.sort(np.concatenate([words_in(lot.cells, lot.bounds)[1] for lot in lots]))
    counts = np.searchsorted(seen, words, side="right") - np.searchsorted(seen, words)
    floors: NDArray[np.float64] = np.maximum((counts - 4 * np.sqrt(counts)) * scale * 0.7, 1)
    return floors


def _searched(batch: Batch, word: int, letters: str) -> int:
    matches = find(Term((letters,), "exact"), batch.texts, graded=False)
    opens_a_word = matches.start == 0
    for text, rows, numbers in by_text(batch.texts, matches.passage):
        opens_a_word[rows] |= text.cells[text.starts[numbers] + matches.start[rows]] >> GAP_SHIFT > 0
    matches = matches.where(opens_a_word)
    matches = matches.where(batch.owns(matches.passage, matches.start))
    # With the next cell, a longer word gets another fingerprint.
    lots = stretches(batch.texts, matches.passage, matches.start, matches.end + 1)
    return sum(int(np.count_nonzero(_first_words(lot.cells, lot.bounds) == word)) for lot in lots)


def _first_words(cells: NDArray[np.uint8], bounds: Integers) -> Fingerprints:
    firsts, prints = words_in(cells, bounds)
    return prints[np.searchsorted(firsts, bounds[:-1])]


def _looked_up(batch: Batch, word: int) -> int:
    if batch not in _short_words:
        _short_words[batch] = _count_short_words(batch)
    words, counts = _short_words[batch]
    return int(counts[words == word].sum())


def _count_short_words(batch: Batch) -> tuple[Fingerprints, Integers]:
    """A word may be listed more than once."""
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
    """Each short word of some passages as a number: its cells, and the next if the last was folded."""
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
