"""The hits of a search, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.grading import LIKELY
from sandhi_index.morphology.parses import Parse


class Reading(NamedTuple):
    """What a hit is taken to be."""

    word: str
    """In SLP1, before sandhi: the query, a stem's case form, or a loose word's real spelling."""
    rules: tuple[str, ...]
    note: str = ""
    """For a stem, the case and number."""
    remarks: tuple[str, ...] = ()
    """Where the text parts from the query other than by plain sandhi: "sandhi undone: ā as a + a"."""
    headword: str = ""
    """In SLP1, for a search by headword."""
    grammar: tuple[Parse, ...] = ()
    """What the word can be as a form of its headword, the likeliest first."""


@dataclass(frozen=True, eq=False)
class Matches:
    """One row a hit. `start` and `end` count cells within the passage, and `reading` indexes `readings`."""

    passage: NDArray[np.int32]
    start: NDArray[np.int32]
    end: NDArray[np.int32]
    score: NDArray[np.float32]
    reading: NDArray[np.int32]
    readings: Sequence[Reading]

    def __len__(self) -> int:
        return len(self.passage)

    @property
    def likely(self) -> NDArray[np.bool_]:
        return self.score >= LIKELY

    def where(self, rows: NDArray[Any] | slice) -> "Matches":
        """The hits that a mask, some row numbers or a slice picks."""
        return Matches(
            self.passage[rows],
            self.start[rows],
            self.end[rows],
            self.score[rows],
            self.reading[rows],
            self.readings,
        )

    def reduced_to(self, kept: NDArray[np.bool_]) -> "Matches":
        """As `where`, but without a copy of millions of hits: these arrays are overwritten."""
        count = int(np.count_nonzero(kept))
        for column in (self.passage, self.start, self.end, self.score, self.reading):
            column[:count] = column[kept]
        return self.where(slice(count))

    @staticmethod
    def concatenate(parts: "Sequence[Matches]") -> "Matches":
        """The hits of all the parts, in the order given."""
        if len(parts) == 1:
            return parts[0]
        parts, none = sharing_readings(parts), np.empty(0, np.int32)
        return Matches(
            np.concatenate([none, *(part.passage for part in parts)]),
            np.concatenate([none, *(part.start for part in parts)]),
            np.concatenate([none, *(part.end for part in parts)]),
            np.concatenate([np.empty(0, np.float32), *(part.score for part in parts)]),
            np.concatenate([none, *(part.reading for part in parts)]),
            parts[0].readings if parts else [],
        )


def sharing_readings(parts: Sequence[Matches]) -> Sequence[Matches]:
    """The same hits, with one list of readings for all the parts."""
    if all(part.readings is parts[0].readings for part in parts):
        return parts
    numbers: dict[Reading, int] = {}
    tables = [[numbers.setdefault(reading, len(numbers)) for reading in part.readings] for part in parts]
    readings = list(numbers)
    return [
        replace(part, reading=np.array(table, np.int32)[part.reading], readings=readings)
        for part, table in zip(parts, tables, strict=True)
    ]
