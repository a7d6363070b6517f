"""What the search driver in `finder.py` asks of a compiled term: match, score and resolve.

`word_pattern.py` implements it for words and phrases, and `headwords/` for whole paradigms.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.candidates import Candidates
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.matches import Reading
from sandhi_index.matching.patterns.compiler import Branch

Scores = NDArray[np.float32]
Found = TypeVar("Found")
"""A pattern's own record of its finds in one batch."""


class BatchHits(NamedTuple):
    """Hits in order of `place`: the position in a text, with that text's number in the high 32 bits."""

    place: Positions
    length: NDArray[np.int64]
    score: Scores
    reading: Indices
    """Each hit's index in `readings`."""
    readings: list[Reading]


class Pattern(ABC, Generic[Found]):
    """A term compiled for the cells of one analyser. Its methods may run on several threads at once."""

    branches: tuple[Branch, ...]
    """One of these matches wherever the term does, so they choose the candidates."""
    batch_limit = sys.maxsize
    """The most candidates that `match` takes at once."""

    @abstractmethod
    def match(self, branch: Branch, anchor_slot: int, batch: Candidates) -> Found | None:
        """Return the finds at a batch of candidates for one slot of a branch, or None if there are none."""

    @abstractmethod
    def score(self, found: Found) -> Scores:
        """Return the probability that each find is really the term."""

    @abstractmethod
    def resolve(self, found: Found, score: Scores | None) -> BatchHits:
        """Return one hit for each place, read as its best find. Without scores, every hit scores 0."""

    def resolve_overlaps(self, batches: Iterable[BatchHits]) -> Iterable[BatchHits]:
        """Return the hits of successive batches without those that only repeat an overlapping hit."""
        return batches
