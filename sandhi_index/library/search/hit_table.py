"""All the hits of a query, as arrays."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.store import ORDER_BITS, Batch, Integers
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import Matches

_ODD = np.uint64(0x9E3779B97F4A7C15)  # spreads the numbers of groups over all the bits of a hash


@dataclass(frozen=True)
class HitTable:
    """One row a hit. A piece's rows stand together, by their start, but pieces are in no fixed order."""

    batches: Sequence[Batch]
    matches: Matches
    passages: Integers  # rising numbers that count straight through `texts`
    ids: NDArray[np.int64]
    standing: Integers | None = None  # only for an AND or a NEAR: see `Evaluation.standing`
    contexts: NDArray[np.uint64] | None = None
    """A hash of the letters around each hit, if hits that share them are to count once."""

    @classmethod
    def of(cls, parts: Sequence[tuple[Batch, Matches]]) -> HitTable:
        """Join the hits of several batches into one table."""
        ids = [batch.ids(matches.passage) for batch, matches in parts]
        batches = [batch for batch, _ in parts]
        if len(parts) == 1:
            return cls(batches, parts[0][1], parts[0][1].passage, ids[0])
        passages = [
            part[1].passage + first for part, first in zip(parts, _batch_starts(batches), strict=False)
        ]
        none = np.zeros(0, np.int64)
        matches = Matches.concatenate([matches for _, matches in parts])
        return cls(batches, matches, np.concatenate([none, *passages]), np.concatenate([none, *ids]))

    def __len__(self) -> int:
        return len(self.ids)

    def where(self, rows: NDArray[np.bool_] | Integers) -> HitTable:
        """Return the rows that a mask or some rising indices choose."""
        return replace(
            self,
            matches=self.matches.where(rows),
            passages=self.passages[rows],
            ids=self.ids[rows],
            standing=None if self.standing is None else self.standing[rows],
            contexts=None if self.contexts is None else self.contexts[rows],
        )

    def without_repeats(self) -> HitTable:
        """Return only the first, by place, of the hits that share their `contexts`."""
        if self.contexts is None:
            return self
        by_place = np.argsort(self.ids, kind="stable")
        return self.where(np.sort(by_place[np.unique(self.contexts[by_place], return_index=True)[1]]))

    @cached_property
    def likely(self) -> NDArray[np.bool_]:
        return self.matches.likely

    @property
    def texts(self) -> list[Letters]:
        return [letters for batch in self.batches for letters in batch.texts]

    @property
    def files(self) -> NDArray[np.int64]:
        """The number of each hit's file."""
        return self.ids >> ORDER_BITS

    def cells(self, rows: Integers) -> list[bytes]:
        """Return the cells of the piece that holds each of these hits."""
        texts = self.texts
        firsts = list(accumulate(map(len, texts), initial=0))
        cells = {}
        for passage in (passages := self.passages[rows].tolist()):
            if passage not in cells:
                number = bisect_right(firsts, passage) - 1
                cells[passage] = texts[number][passage - firsts[number]]
        return [cells[passage] for passage in passages]

    def offsets(self) -> NDArray[np.int64]:
        """Return how many of its file's letters stand before each hit."""
        offsets = self.matches.start.astype(np.int64)
        cuts = np.searchsorted(self.passages, _batch_starts(self.batches))
        for batch, (low, high) in zip(self.batches, pairwise(cuts), strict=True):
            offsets[low:high] += batch.offsets(self.matches.passage[low:high])
        return offsets

    def tally(self, groups: Integers, size: int) -> tuple[Integers, Integers]:
        """Count the likely and the possible hits in each of `size` groups, given each hit's group.

        Hits that share their `contexts` count once in each group.
        """
        is_likely = self.likely
        if self.contexts is not None:
            firsts = np.unique(self.contexts + groups.astype(np.uint64) * _ODD, return_index=True)[1]
            groups, is_likely = groups[firsts], is_likely[firsts]
        likely = np.bincount(groups[is_likely], minlength=size)
        return likely, np.bincount(groups, minlength=size) - likely


def _batch_starts(batches: Sequence[Batch]) -> NDArray[np.int64]:
    """Return the number of each batch's first piece, and last the number of all pieces."""
    return np.cumsum([0, *(sum(map(len, batch.texts)) for batch in batches)])
