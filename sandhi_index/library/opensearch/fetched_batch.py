"""A page of candidates, ready for the matcher."""

from binascii import a2b_base64
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.opensearch.documents import PLACE
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import ORDER_BITS, Integers
from sandhi_index.matching.kernel.letters import Letters


@dataclass(frozen=True)
class FetchedPieces:
    """Live pieces, each once and in the order of their ids."""

    ids: NDArray[np.int64]
    places: NDArray[np.void]  # of `PLACE`
    cells: Sequence[bytes]

    @classmethod
    def of(cls, hits: Iterable[Json], positions: Mapping[int, int]) -> "FetchedPieces":
        """`positions` says where each live file number stands among the snapshot's files."""
        # Some versions leave out the padding, and too much of it does no harm.
        values = [a2b_base64(hit["fields"]["cells"][0] + "==") for hit in hits]
        places = np.frombuffer(b"".join([value[: PLACE.itemsize] for value in values]), PLACE)
        files = np.array([positions.get(number, -1) for number in places["file"].tolist()], np.int64)
        every = cls(
            files << ORDER_BITS | places["order"], places, [value[PLACE.itemsize :] for value in values]
        )
        return every.where(files >= 0)

    def where(self, kept: NDArray[np.bool_]) -> "FetchedPieces":
        rows = np.flatnonzero(kept)
        rows = rows[self.ids[rows].argsort()]
        return FetchedPieces(self.ids[rows], self.places[rows], [self.cells[row] for row in rows.tolist()])

    def __add__(self, others: "FetchedPieces") -> "FetchedPieces":
        ids = np.concatenate([self.ids, others.ids])
        both = FetchedPieces(ids, np.concatenate([self.places, others.places]), [*self.cells, *others.cells])
        return both.where(np.ones(len(ids), np.bool_))

    def __len__(self) -> int:
        return len(self.ids)


class FetchedBatch:
    def __init__(self, candidates: FetchedPieces, analysers: Integers) -> None:
        """`analysers` has the version of each of the snapshot's files."""
        versions = analysers[candidates.ids >> ORDER_BITS].tolist()
        runs = groupby(zip(versions, candidates.cells, strict=True), itemgetter(0))
        self.texts = [Letters.of(map(itemgetter(1), run), analyser=version) for version, run in runs]
        self._ids = candidates.ids
        self._places = candidates.places

    def owns(self, numbers: Integers, starts: Integers) -> NDArray[np.bool_]:
        first, end = self.spans()
        return (first[numbers] <= starts) & (starts < end[numbers])

    def ids(self, numbers: Integers) -> NDArray[np.int64]:
        return self._ids[numbers]

    def offsets(self, numbers: Integers) -> NDArray[np.int64]:
        offsets: NDArray[np.int64] = self._places["offset"][numbers]
        return offsets

    def files(self) -> Integers:
        return self._ids >> ORDER_BITS

    def spans(self) -> tuple[Integers, Integers]:
        return self._places["start"], self._places["end"]

    def units(self) -> Integers:
        return _rising(self._ids - self._places["part"])

    def runs(self) -> Integers:
        return _rising(self._ids - np.arange(len(self._ids)))


def _rising(values: Integers) -> Integers:
    """A number that goes up by one wherever the values change."""
    return np.cumsum(np.diff(values, prepend=values[:1]) != 0)
