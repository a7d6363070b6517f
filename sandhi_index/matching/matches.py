"""The hits of a search, as arrays, and how rival finds and batches are merged into them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.kernel.resources import release_memory
from sandhi_index.morphology.parses import Parse

LIKELY = 0.4
"""A hit with this score or more is graded likely. It gave the best F1 on held-out works."""


class Reading(NamedTuple):
    """What a hit is taken to be: the word before sandhi, with the sūtras that changed it."""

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
        """A mask of the hits that are graded likely."""
        return self.score >= LIKELY

    def where(self, rows: NDArray[Any] | slice) -> "Matches":
        """Return the hits that a mask, some row numbers or a slice picks."""
        return Matches(
            self.passage[rows],
            self.start[rows],
            self.end[rows],
            self.score[rows],
            self.reading[rows],
            self.readings,
        )

    def filter_in_place(self, kept: NDArray[np.bool_]) -> "Matches":
        """Return the hits that a mask keeps, overwriting these arrays so as not to copy millions."""
        count = int(np.count_nonzero(kept))
        for column in (self.passage, self.start, self.end, self.score, self.reading):
            column[:count] = column[kept]
        return self.where(slice(count))

    @staticmethod
    def concatenate(parts: "Sequence[Matches]") -> "Matches":
        """Return the hits of all the parts, in the order given."""
        if len(parts) == 1:
            return parts[0]
        parts, none = _share_readings(parts), np.empty(0, np.int32)
        return Matches(
            np.concatenate([none, *(part.passage for part in parts)]),
            np.concatenate([none, *(part.start for part in parts)]),
            np.concatenate([none, *(part.end for part in parts)]),
            np.concatenate([np.empty(0, np.float32), *(part.score for part in parts)]),
            np.concatenate([none, *(part.reading for part in parts)]),
            parts[0].readings if parts else [],
        )


def _share_readings(parts: Sequence[Matches]) -> Sequence[Matches]:
    """Return the same parts, renumbered to share one list of readings."""
    if all(part.readings is parts[0].readings for part in parts):
        return parts
    numbers: dict[Reading, int] = {}
    tables = [[numbers.setdefault(reading, len(numbers)) for reading in part.readings] for part in parts]
    readings = list(numbers)
    return [
        replace(part, reading=np.array(table, np.int32)[part.reading], readings=readings)
        for part, table in zip(parts, tables, strict=True)
    ]


_MERGED_AT_ONCE = 1 << 16
_WORTH_GIVING_BACK = 1 << 20
_SAMPLING_STEP = 256
"""The ranges of passages to merge are chosen from a sample of one hit in this many."""


def best_at_each_place(
    place: Positions, score: NDArray[np.float32] | None
) -> tuple[Indices | slice, NDArray[np.float32]]:
    """Return, for each run of equal places, the row with the best score and the scores' sum, up to 1.

    Without scores, the first row of each run is taken, and scores 0.
    """
    if score is None:
        score = np.zeros(len(place), np.float32)
    differs = place[1:] != place[:-1]
    if differs.all():
        return slice(None), score
    firsts = np.flatnonzero(np.concatenate([[True], differs]))
    run = np.concatenate([[0], differs.cumsum()])
    tops = np.flatnonzero(score == np.maximum.reduceat(score, firsts)[run])
    best = tops[np.concatenate([[True], run[tops[1:]] != run[tops[:-1]]])]
    return best, np.minimum(np.add.reduceat(score, firsts), np.float32(1))


def merge_hits(parts: list[Matches], *, are_rivals: bool) -> Matches:
    """Merge the hits of several batches or branches, each in order, into one hit a place.

    With `are_rivals`, the scores at one place are added; else the best stands for them all. Millions of
    hits are merged a range of passages at a time, and `parts` is emptied as they are used up.
    """
    total = sum(map(len, parts))
    if len(parts) < 2 or total <= _MERGED_AT_ONCE:
        return _merge_at_once(parts, are_rivals)
    parts[:] = _share_readings([part for part in parts if len(part)])
    sampled = np.sort(np.concatenate([part.passage[::_SAMPLING_STEP] for part in parts]))
    passage, start, end, reading = np.empty((4, total), np.int32)
    whole = Matches(passage, start, end, np.empty(total, np.float32), reading, parts[0].readings)
    done = 0
    for limit in (*sampled[:: _MERGED_AT_ONCE // _SAMPLING_STEP].tolist(), np.iinfo(np.int32).max):
        cuts = [int(part.passage.searchsorted(np.int32(limit))) for part in parts]
        firsts = [part.where(slice(cut)) for part, cut in zip(parts, cuts, strict=True) if cut]
        some = _merge_at_once(firsts, are_rivals)
        for column in ("passage", "start", "end", "score", "reading"):
            getattr(whole, column)[done : done + len(some)] = getattr(some, column)
        if done // _WORTH_GIVING_BACK < (done + len(some)) // _WORTH_GIVING_BACK:
            release_memory()
        done += len(some)
        rests = zip(parts, cuts, strict=True)
        parts[:] = [part.where(slice(cut, None)) if cut else part for part, cut in rests if cut < len(part)]
    return whole.where(slice(done))


def _merge_at_once(parts: Sequence[Matches], are_rivals: bool) -> Matches:
    """Merge parts as `merge_hits` does, in one step."""
    hits = Matches.concatenate(parts)
    if len(parts) < 2:
        return hits
    place = hits.passage.astype(np.int64) << 32
    place += hits.start
    if (place[1:] > place[:-1]).all():
        return hits
    order = place.argsort(kind="stable")
    best, score = best_at_each_place(place[order], hits.score[order])
    kept = hits.where(order[best])
    return replace(kept, score=score) if are_rivals else kept
