"""Labelled finds, made by running the real matcher over the gold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from unittest import mock

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import find
from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.grading.word_grader import Finds
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.patterns import compiler
from sandhi_index.matching.terms import Term
from training.alignment import Ints
from training.gold import Gold
from training.queries import Mask, Query, search_likelihood

_MOST_WRONG = 24
"""About how many wrong finds of a rare word are kept in a block. They then weigh more."""
_HEAVIEST, _LIGHTEST = 2, 0.06
_COMMON, _SHARE_OF_COMMON = 100, 0.3
"""More is kept of a word that a block has this often, as the linear model has to grade most of its finds."""


@dataclass(frozen=True, eq=False)
class Examples:
    """Labelled finds, one a row. The rival readings of a place stand together; `opens` marks the first."""

    readings: list[tuple[Term, str]]
    reading: Ints
    start: Ints
    end: Ints
    opens: Mask
    right: Mask
    weight: NDArray[np.float32]

    @staticmethod
    def concatenate(parts: "Sequence[Examples]") -> "Examples":
        """Return the examples of all the parts, in order."""
        if not parts:  # a small gold file may have nothing for a quota
            numbers, flags = np.zeros(0, np.int64), np.zeros(0, np.bool_)
            return Examples([], numbers, numbers, numbers, flags, flags, np.zeros(0, np.float32))
        firsts = np.cumsum([0, *(len(part.readings) for part in parts)])
        return Examples(
            [reading for part in parts for reading in part.readings],
            np.concatenate([part.reading + first for part, first in zip(parts, firsts, strict=False)]),
            np.concatenate([part.start for part in parts]),
            np.concatenate([part.end for part in parts]),
            np.concatenate([part.opens for part in parts]),
            np.concatenate([part.right for part in parts]),
            np.concatenate([part.weight for part in parts]),
        )


def finds_of(term: Term, letters: Letters) -> list[Finds]:
    """Return the batches that the matcher would hand to the grader, or none if it refuses the term."""
    batches = []

    def record(finds: Finds) -> NDArray[np.float32]:
        batches.append(finds)
        return np.zeros(len(finds.start), np.float32)

    # Formulas are told by the shipped weights, on which new ones must not depend.
    with (
        mock.patch.object(word_grader, "score_words", record),
        mock.patch.object(compiler, "split_formula", lambda _: None),
    ):
        try:
            find(term, [letters])
        except QueryError:
            return []
    # Threads may have handed them over in any order.
    return sorted(batches, key=lambda finds: (int(finds.place[0]), len(finds.place), list(finds.words)))


def sample_examples(gold: Gold, queries: Iterable[Query], *, kept: float = 1, absent: float = 0) -> Examples:
    """Return a labelled sample of each query's finds, thinned to a share `kept`.

    `absent` is the least worth of a block, which counts where the block lacks the word.
    """
    chance = np.random.default_rng(0)
    block_starts = gold.letters.starts[np.flatnonzero(np.diff(gold.block)) + 1].astype(np.int64)
    parts = []
    for query in queries:
        if batches := finds_of(query.term, gold.letters):
            found = Examples.concatenate([_label(query, finds) for finds in batches])
            parts.append(_sample(found, block_starts, kept, absent, chance))
    return Examples.concatenate(parts)


def _label(query: Query, finds: Finds) -> Examples:
    """Return a batch of finds as examples of weight 1, each labelled right or wrong."""
    return Examples(
        [(query.term, word) for word in finds.words],
        finds.word,
        finds.start,
        finds.end,
        np.diff(finds.place, prepend=-1) != 0,
        query.is_right(finds),
        np.ones(len(finds.start), np.float32),
    )


def _sample(
    found: Examples, block_starts: Ints, kept: float, absent: float, chance: np.random.Generator
) -> Examples:
    """Return a weighted sample of places, in which a rare word counts nearly as much as a common one."""
    firsts = np.flatnonzero(found.opens)
    right = np.logical_or.reduceat(found.right, firsts)
    block = block_starts.searchsorted(found.start[firsts], "right")
    rights = np.bincount(block[right], minlength=len(block_starts) + 1)
    wrongs = np.bincount(block[~right], minlength=len(block_starts) + 1)

    weight = np.maximum(search_likelihood(rights), absent) * np.maximum(
        (3 / np.maximum(rights, 3)) ** 0.75, _LIGHTEST
    )
    share = np.maximum(weight**0.7, _SHARE_OF_COMMON * (rights >= _COMMON))
    wrong_share = share * np.minimum(np.maximum(_MOST_WRONG, 4 * rights) / np.maximum(wrongs, 1), 1)
    weight = np.minimum(weight, _HEAVIEST * wrong_share)
    chances = np.where(right, share[block], wrong_share[block])

    place = found.opens.cumsum() - 1
    rows = np.flatnonzero((chance.random(len(firsts)) < kept * chances)[place])
    used, reading = np.unique(found.reading[rows], return_inverse=True)
    return Examples(
        [found.readings[number] for number in used.tolist()],
        reading,
        found.start[rows],
        found.end[rows],
        found.opens[rows],
        found.right[rows],
        (weight[block] / chances)[place[rows]].astype(np.float32),
    )
