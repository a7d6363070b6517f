"""Where in each work the hits fall."""

from dataclasses import dataclass

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.research.statistics import evenness
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex

MAX_PARTS = 1000


@dataclass(frozen=True, slots=True)
class Dispersion:
    """The hits in one file, cut into parts with equally many letters."""

    work: str
    author: str
    source: str
    likely: int
    possible: int
    evenness: float | None  # Juilland's D of the likely hits
    likely_parts: tuple[int, ...]
    possible_parts: tuple[int, ...]


def dispersion_of(found: HitTable, index: OpenIndex, parts: int) -> list[Dispersion]:
    """Return one row for each file with hits, the file with most likely hits first."""
    if not 1 <= parts <= MAX_PARTS:
        raise SandhiIndexError(f"A work can be cut into 1 to {MAX_PARTS} parts, not {parts}.")
    present = np.flatnonzero(np.bincount(found.files))
    works = map(index.work, present.tolist())
    rows = np.searchsorted(present, found.files)
    letters = np.array([index.snapshot.files[number].letters for number in present.tolist()], np.int64)
    tallies = found.tally(rows * parts + found.offsets() * parts // letters[rows], len(present) * parts)
    likely_parts, possible_parts = (map(tuple, tally.reshape(-1, parts).tolist()) for tally in tallies)
    table = (
        Dispersion(work.work, work.author, work.source, sum(sure), sum(unsure), evenness(sure), sure, unsure)
        for work, sure, unsure in zip(works, likely_parts, possible_parts, strict=True)
    )
    return sorted(table, key=lambda row: (-row.likely, -row.possible))
