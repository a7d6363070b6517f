"""Counting the gold's words into a vocabulary."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import KEY, Cells
from sandhi_index.matching.grading import vocabulary
from sandhi_index.matching.grading.readings import form_hash, word_key
from sandhi_index.matching.grading.vocabulary import Hashes, Vocabulary, word_hash
from training.alignment import Ints
from training.compiling import compiled
from training.gold import Gold

_LONGEST = 22


class _Tally(NamedTuple):
    """Row n adds `times[n]` to a count of `hashes[entry[n]]`, from the fold `fold[n]`."""

    entry: Ints
    fold: Ints
    times: Ints


class FoldCounts:
    """The gold's counts by fold, so that a fold's examples can see a vocabulary without their own works."""

    def __init__(self, gold: Gold) -> None:
        fold, work = gold.fold[gold.passage], gold.work[gold.passage]
        self._share = np.bincount(fold) / len(fold)
        powers = vocabulary.powers(1, _LONGEST)
        end = np.minimum(gold.end, gold.start + _LONGEST)
        beginnings, token = _prefix_hashes(KEY[gold.letters.cells], gold.start, end, powers)
        is_whole = np.append(token[1:] != token[:-1], True)

        keys = [word_key(word) for word in gold.spellings]
        pairs, pair = np.unique(gold.lemma * len(keys) + gold.word, return_inverse=True)
        forms = [
            form_hash(gold.spellings[both // len(keys)], keys[both % len(keys)]) for both in pairs.tolist()
        ]
        words = [
            np.array([word_hash(word) for word in keys], np.uint32)[gold.word],
            np.array([form_hash(stem, "") for stem in gold.spellings], np.uint32)[gold.lemma],
            np.array(forms, np.uint32)[pair],
        ]
        firsts = [_count_pairs(beginnings, fold[token]), *(_count_pairs(some, fold) for some in words)]
        seconds = [_count_pairs(beginnings[is_whole], fold[token[is_whole]])]
        fold_of_work = np.zeros(work.max() + 1, np.int64)
        fold_of_work[work] = fold
        for some in words:
            hashes, works, _ = _count_pairs(some, work)
            seconds.append(_count_pairs(hashes, fold_of_work[works]))
        self._hashes = np.unique(np.concatenate([hashes for hashes, _, _ in firsts]))
        self._tallies = [
            _Tally(
                np.concatenate([self._hashes.searchsorted(hashes) for hashes, _, _ in parts]),
                np.concatenate([folds for _, folds, _ in parts]),
                np.concatenate([counts for _, _, counts in parts]),
            )
            for parts in (firsts, seconds)
        ]

    def vocabulary(self, *without: int) -> Vocabulary:
        """Return the vocabulary of all but some folds, with its counts scaled up to the whole."""
        scale = 1 / (1 - self._share[list(without)].sum())
        first, second = (
            np.bincount(tally.entry, tally.times * ~np.isin(tally.fold, without), len(self._hashes))
            for tally in self._tallies
        )
        kept = np.flatnonzero(first)
        return build_vocabulary(
            self._hashes[kept], _log_counts(first[kept] * scale), _log_counts(second[kept] * scale)
        )


def build_vocabulary(hashes: Hashes, first: Ints, second: Ints) -> Vocabulary:
    """Build a vocabulary from distinct sorted hashes and their two counts."""
    bucket, slot, check = vocabulary.addresses(hashes)
    sizes = np.bincount(bucket, minlength=1 << vocabulary.BUCKET_BITS)
    entries = check | (first << 4 | second).astype(np.uint16)
    firsts = np.concatenate([[0], sizes.cumsum()])
    return Vocabulary(
        *_place_entries((-sizes).argsort(kind="stable"), firsts, slot, entries, 1 << vocabulary.SLOT_BITS)
    )


def _log_counts(counts: NDArray[np.float64]) -> Ints:
    """Return counts as the vocabulary keeps them: 3 + log2, up to 15, and 0 for none."""
    return np.where(counts > 0, np.minimum(3 + np.log2(np.maximum(counts, 1)) + 0.3, 15), 0).astype(np.int64)


def _count_pairs(hashes: Hashes, group: Ints) -> tuple[Hashes, Ints, Ints]:
    """Return each distinct pair of a hash and a group, with how often it occurs."""
    pairs, counts = np.unique(hashes.astype(np.int64) << 24 | group, return_counts=True)
    return (pairs >> 24).astype(np.uint32), pairs & (1 << 24) - 1, counts


@compiled
def _prefix_hashes(letters: Cells, start: Ints, end: Ints, powers: Hashes) -> tuple[Hashes, Ints]:
    """Return the hash of each prefix of each token, and that token."""
    hashes = np.empty((end - start).sum(), np.uint32)
    tokens = np.empty(len(hashes), np.int64)
    row = 0
    for token in range(len(start)):
        total = 0
        for step in range(end[token] - start[token]):
            total += int(letters[start[token] + step]) * int(powers[step])
            hashes[row], tokens[row] = total & 0xFFFFFFFF, token
            row += 1
    return hashes, tokens


@compiled
def _place_entries(
    buckets: Ints, firsts: Ints, slot: Hashes, entries: NDArray[np.uint16], size: int
) -> tuple[NDArray[np.uint8], NDArray[np.uint16]]:
    """Return the shifts and the table, giving each bucket in turn the shift that finds most free slots.

    An entry that finds no free slot is left out.
    """
    shifts, table = np.zeros(len(buckets), np.uint8), np.zeros(size, np.uint16)
    for bucket in buckets:
        fewest = size
        for shift in range(256):
            taken = 0
            for row in range(firsts[bucket], firsts[bucket + 1]):
                taken += table[slot[row] ^ shift] != 0
            if taken < fewest:
                fewest, shifts[bucket] = taken, shift
            if not taken:
                break
        for row in range(firsts[bucket], firsts[bucket + 1]):
            if not table[slot[row] ^ shifts[bucket]]:
                table[slot[row] ^ shifts[bucket]] = entries[row]
    return shifts, table
