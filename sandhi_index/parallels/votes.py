"""Finding candidate places for a text in a library, by the votes of the rare n-grams that the two share.

A shared n-gram (a run of letters) votes for the place at which the text would then start. Votes for nearly
the same place add up, whatever passage they lie in, so a verse that is cut in two is found like any other.
The places with the most votes are then compared roughly, to choose those that are worth aligning.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist, cpdist

from sandhi_index.analyzers.alphabet import KEY, Cells
from sandhi_index.matching.kernel import grams
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.parallels.likeness import EXCHANGES, fold_confusables

_Int64s = NDArray[np.int64]

_BAND_BITS = 4
"""Votes up to twice 2 ** this many letters apart are for the same place: a variant shifts what follows."""
_RUN_BITS = 16
_TEXT_SHIFT = 33
_PLACE_OFFSET = 1 << 14
"""Added to a place, as the text may start before a library's first letter."""

# The time goes into reading the places of runs. The rarest are read, up to this share of the library.
_SHARE_READ = 1 / 1300
_MIN_READ = 50_000
_VERSE_LETTERS = 80
_MAX_BUDGET_SCALE = 3
_ALWAYS_READ = 4
_LONGEST_WITH_EXCHANGES = 300


class Votes(NamedTuple):
    """Candidate places, as parallel arrays, with the total weight of the votes for each.

    In row n, letter `anchors[n]` of the text lies at `places[n]` in the library's text `texts[n]`.
    """

    texts: _Int64s
    places: _Int64s
    anchors: _Int64s
    weights: NDArray[np.float64]

    def rows(self, rows: NDArray[np.intp] | NDArray[np.bool_]) -> "Votes":
        """Return the rows that some indices or a mask select."""
        return Votes(self.texts[rows], self.places[rows], self.anchors[rows], self.weights[rows])


def votes_for(cells: bytes, texts: Sequence[Letters]) -> Votes:
    """Return every place that two or more of the text's n-grams vote for, in the library's order."""
    runs, anchors, is_exact = _ngrams_of(cells)
    indexes = [text.index or _build_index(text) for text in texts]
    bounds = np.stack([runs, runs + 1], axis=1).ravel()
    spans = [index.spans(bounds) for index in indexes]
    counts = sum((some for _, some in spans), np.zeros(len(runs), np.int64))
    size = sum(len(text.cells) for text in texts)
    # A rare misspelling of a common word is no better evidence than the word.
    frequency = np.where(is_exact, counts, np.bincount(anchors, counts)[anchors])
    weights = np.log1p(size / (frequency + 1))
    read = _rarest_ngrams(counts, anchors, is_exact, size, len(cells))
    if not len(read):
        return Votes(counts[read], counts[read], anchors[read], weights[read])
    anchors, weights = anchors[read], weights[read]
    labels = (_PLACE_OFFSET - anchors) << _RUN_BITS | np.arange(len(read))
    ballots = [
        _cast_votes(index, firsts[read], some[read], labels) + (number << _TEXT_SHIFT + _RUN_BITS)
        for number, (index, (firsts, some)) in enumerate(zip(indexes, spans, strict=True))
    ]
    return _count_votes(np.concatenate(ballots), anchors, weights)


def _ngrams_of(cells: bytes) -> tuple[NDArray[np.uint32], _Int64s, NDArray[np.bool_]]:
    """Return the text's n-grams in sorted order, where each starts, and whether it is as written.

    Unless the text is long, each n-gram is also given with one letter exchanged for a similar one.
    """
    array = np.frombuffer(cells, np.uint8)
    count = len(cells) - grams.LENGTH + 1
    runs, anchors = grams.grams_at(array, 0, count, 1, grams.LENGTH), np.arange(count)
    if len(cells) <= _LONGEST_WITH_EXCHANGES:
        keys = KEY.take(array)[anchors[:, None] + np.arange(grams.LENGTH)]
        others = EXCHANGES[keys]
        run, letter, _ = some = others.nonzero()
        changes = (others[some] ^ keys[run, letter]) << grams.LETTER_BITS * (grams.LENGTH - 1 - letter)
        runs = np.concatenate([runs, runs[run] ^ changes.astype(np.uint32)])
        anchors = np.concatenate([anchors, run])
    order = runs.argsort(kind="stable")
    return runs[order], anchors[order], order < count


def _build_index(text: Letters) -> grams.GramIndex:
    """Build an n-gram index for letters that have none, such as the candidates that a cluster sends."""
    found, firsts, entries = grams.build(text.cells)
    stored = memoryview(b"".join([*entries, b"\0"]))
    return grams.GramIndex(found, firsts, stored, grams.entry_size(len(text.cells)))


def _rarest_ngrams(
    counts: _Int64s, anchors: _Int64s, is_exact: NDArray[np.bool_], size: int, length: int
) -> NDArray[np.intp]:
    """Return the indices of the rarest n-grams that the library has, as many as the budget allows."""
    # A pāda with one wrong word has few runs left, so even its common ones are needed.
    scale = (
        (length / _VERSE_LETTERS) ** 0.5
        if length > _VERSE_LETTERS
        else min(_VERSE_LETTERS / length, _MAX_BUDGET_SCALE)
    )
    budget = max(size * _SHARE_READ, _MIN_READ) * scale
    # An exchanged run is the less likely to be the one that the library has.
    order = (counts * np.where(is_exact, 1, 3)).argsort(kind="stable")
    order = order[counts[order] > 0]
    chosen = counts[order].cumsum() <= budget
    # The index keeps every second place, so a phrase of common words needs runs at both odd and even ones.
    for parity in range(grams.STRIDE):
        rows = np.flatnonzero(is_exact[order] & (anchors[order] % grams.STRIDE == parity))
        chosen[rows[:_ALWAYS_READ]] = True
    return np.sort(order[chosen])


def _cast_votes(index: grams.GramIndex, firsts: _Int64s, counts: _Int64s, labels: _Int64s) -> _Int64s:
    """Return the votes in one index that have another vote nearby, sorted.

    Each is one integer, for a quick sort: the place voted for, and in the low bits the n-gram's number.
    """
    ends = counts.cumsum()
    rows = np.arange(ends[-1]) + (firsts - ends + counts).repeat(counts)
    ballots: _Int64s = (index.entries[rows] & index.mask).astype(np.int64) * (grams.STRIDE << _RUN_BITS)
    ballots += labels.repeat(counts)
    ballots.sort()
    close = ballots[1:] - ballots[:-1] < 1 << _BAND_BITS + _RUN_BITS
    has_neighbour = np.zeros(len(ballots), np.bool_)
    has_neighbour[1:] = close
    has_neighbour[:-1] |= close
    return ballots.compress(has_neighbour)


def _count_votes(ballots: _Int64s, anchors: _Int64s, weights: NDArray[np.float64]) -> Votes:
    """Sum the votes over each pair of neighbouring bands of places, and return the local maxima."""
    runs, starts = ballots & (1 << _RUN_BITS) - 1, ballots >> _RUN_BITS
    bands = starts >> _BAND_BITS
    firsts = np.flatnonzero(np.diff(bands, prepend=-1))
    touches = np.append(np.diff(bands[firsts]) == 1, False)[: len(firsts)]
    ends = np.append(firsts, len(ballots))[np.arange(len(firsts)) + 1 + touches]
    sums = np.concatenate([[0], weights[runs].cumsum()])
    totals = sums[ends] - sums[firsts]
    is_peak = np.ones(len(firsts), np.bool_)
    is_peak[:-1] = ~touches[:-1] | (totals[:-1] >= totals[1:])
    is_peak[1:] &= ~touches[:-1] | (totals[1:] > totals[:-1])
    firsts, ends = firsts[is_peak], ends[is_peak]
    starts, at = starts[(firsts + ends) // 2], np.concatenate([[0], anchors[runs].cumsum()])
    centres = (at[ends] - at[firsts]) // (ends - firsts)
    places = (starts & (1 << _TEXT_SHIFT) - 1) - _PLACE_OFFSET + centres
    return Votes(starts >> _TEXT_SHIFT, places.clip(0), centres, totals[is_peak])


# Choosing the places that are worth aligning


# How many places to compare, by the text's letters. A pāda's votes say little, but it is quick to compare.
_TEXT_LENGTHS = (20, 40, 80, 400)
_PLACES_COMPARED = (6000, 1500, 800, 300)
_MAX_LETTERS_COMPARED = 800_000
_STRONG_VOTE_SHARE = 0.4
"""A place with this share of the best one's votes is compared too: a stock phrase has thousands."""
_SLACK = 4
_LINE_LETTERS = 36
_MIN_LINE_SHARE = 0.8


def top_candidates(votes: Votes, letters: int) -> Votes:
    """Return the places with the most votes for a text of so many letters, still in the library's order."""
    least = int(np.interp(letters, _TEXT_LENGTHS, _PLACES_COMPARED))
    if len(votes.weights) <= least:
        return votes
    strong = int((votes.weights >= _STRONG_VOTE_SHARE * votes.weights.max()).sum())
    count = max(min(strong, _MAX_LETTERS_COMPARED // letters), least)
    return votes.rows(np.sort(votes.weights.argpartition(-count)[-count:]))


def rough_similarities(
    cells: bytes, texts: Sequence[Letters], votes: Votes
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Return, for each place, the share of the text's letters found there in order, and if a line matches.

    Both are measured by the longest common subsequence, which is far cheaper than an alignment.
    """
    length, starts = len(cells), votes.places - votes.anchors - _SLACK
    windows = _read_windows(texts, votes, starts, length + 2 * _SLACK)
    shares = cdist([fold_confusables(cells)], windows, scorer=LCSseq.similarity)[0] / length
    if length <= _LINE_LETTERS:
        return shares, shares >= _MIN_LINE_SHARE
    firsts = (votes.anchors - _LINE_LETTERS // 2).clip(0, length - _LINE_LETTERS)
    lines = _as_bytes(np.frombuffer(cells, np.uint8)[firsts[:, None] + np.arange(_LINE_LETTERS)])
    windows = _read_windows(texts, votes, starts + firsts, _LINE_LETTERS + 2 * _SLACK)
    return shares, cpdist(lines, windows, scorer=LCSseq.similarity) >= _MIN_LINE_SHARE * _LINE_LETTERS


def _read_windows(
    texts: Sequence[Letters], votes: Votes, starts: NDArray[np.int64], width: int
) -> list[bytes]:
    """Return `width` letters of the library from each of `starts`, with similar letters made equal."""
    rows = np.empty((len(starts), width), np.uint8)
    edges = votes.texts.searchsorted(np.arange(len(texts) + 1)).tolist()
    for text, low, high in zip(texts, edges, edges[1:], strict=False):
        rows[low:high] = text.cells.take(starts[low:high, None] + np.arange(width), mode="clip")
    return _as_bytes(rows)


def _as_bytes(rows: Cells) -> list[bytes]:
    """Return each row of cells as a byte string, with similar letters made equal."""
    each: list[bytes] = np.frombuffer(fold_confusables(rows.tobytes()), f"S{rows.shape[1]}").tolist()
    return each
