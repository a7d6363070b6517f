"""Where in each work the hits fall."""

from dataclasses import dataclass

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.research.statistics import evenness
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.hits import hits_at
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import Integers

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
    present = np.flatnonzero(np.bincount(found.files))
    works = map(index.work, present.tolist())
    rows = np.searchsorted(present, found.files)
    totals = (tally.tolist() for tally in found.tally(rows, len(present)))
    by_part = found.tally(rows * parts + part_numbers(found, index, parts), len(present) * parts)
    columns = (*totals, *(map(tuple, tally.reshape(-1, parts).tolist()) for tally in by_part))
    table = (
        Dispersion(work.work, work.author, work.source, likely, possible, evenness(sure), sure, unsure)
        for work, likely, possible, sure, unsure in zip(works, *columns, strict=True)
    )
    return sorted(table, key=lambda row: (-row.likely, -row.possible))


def part_numbers(found: HitTable, index: OpenIndex, parts: int) -> Integers:
    """Return the part of its file, from 0, in which each hit stands."""
    if not 1 <= parts <= MAX_PARTS:
        raise SandhiIndexError(f"A work can be cut into 1 to {MAX_PARTS} parts, not {parts}.")
    letters = np.array([file.letters for file in index.files], np.int64)
    return found.offsets() * parts // letters[found.files]


def part_references(found: HitTable, index: OpenIndex, source: str, parts: int) -> list[tuple[str, ...]]:
    """Return, for each part of a file, the references of its first and last hit: none, one or two."""
    found = found.where(found.files == index.catalogue.number_of(source))
    order = np.argsort(found.ids, kind="stable")
    bounds = part_numbers(found, index, parts)[order].searchsorted(np.arange(parts + 1))
    filled = np.flatnonzero(np.diff(bounds))
    hits = hits_at(index, "", found, order[np.concatenate((bounds[filled], bounds[filled + 1] - 1))])
    cited = [hit.ref or f"line {hit.line}" for hit in hits]
    ends = dict(zip(filled.tolist(), zip(cited, cited[len(filled) :], strict=False), strict=True))
    return [tuple(dict.fromkeys(ends.get(part, ()))) for part in range(parts)]
