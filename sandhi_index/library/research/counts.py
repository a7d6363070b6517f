"""How often a query is found in each work, author or file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.research.statistics import log_likelihood, log_ratio, rate
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.names import bare
from sandhi_index.library.search.open_index import Facet, OpenIndex
from sandhi_index.library.store import IndexedFile


@dataclass(frozen=True, slots=True)
class Count:
    """A query's hits in one work, author or file. `rate` and the comparison rest on the likely hits."""

    query: str
    name: str
    author: str
    syllables: int
    likely: int
    possible: int
    rate: float
    log_likelihood: float | None = None
    log_ratio: float | None = None  # positive where the query is more frequent than in the other row


@dataclass(frozen=True)
class Group:
    """The files that make one row of a table."""

    name: str
    author: str
    files: Sequence[int]
    syllables: int


def groups_of(index: OpenIndex, by: Facet, only: str | Iterable[str] = ()) -> list[Group]:
    """Every work, author or file by name; or one group for each name in `only`, in that order."""
    if by not in get_args(Facet):
        raise SandhiIndexError(f"Hits can't be counted by {by!r}. Choose work, author or source.")
    if names := [only] if isinstance(only, str) else list(only):
        return _named_groups(index, by, names)
    if by not in index.groups:
        index.groups[by] = _all_groups(index.files, by)
    return list(index.groups[by])


def _all_groups(files: Sequence[IndexedFile], by: Facet) -> list[Group]:
    members: dict[tuple[str, str], list[int]] = {}
    for number, file in enumerate(files):
        members.setdefault((getattr(file, by), file.author), []).append(number)
    names = sorted(members, key=lambda names: (not names[0], bare(names[0]), names))
    return [_group(files, name, members[name, author]) for name, author in names]


def _named_groups(index: OpenIndex, by: Facet, names: Sequence[str]) -> list[Group]:
    groups = []
    for name in names:
        files = np.flatnonzero(index.files_named(by, name)).tolist()
        if not files:
            raise SandhiIndexError(
                f"No {by} in the index is called {name!r}. `sandhi-index info` lists them."
            )
        found = {getattr(index.files[number], by) for number in files}
        label = found.pop() if len(found) == 1 else f"{name} ({len(found)} {by}s)"
        groups.append(_group(index.files, label, files))
    if len(groups) == 2 and (shared := set(groups[0].files) & set(groups[1].files)):
        raise SandhiIndexError(
            f"{names[0]!r} and {names[1]!r} both name {getattr(index.files[min(shared)], by)}, "
            "so they can't be compared. Type more of each name."
        )
    return groups


def _group(files: Sequence[IndexedFile], name: str, numbers: Sequence[int]) -> Group:
    authors = {files[number].author for number in numbers}
    syllables = sum(files[number].syllables for number in numbers)
    return Group(name, authors.pop() if len(authors) == 1 else "", numbers, syllables)


def counts_of(
    query: str,
    found: HitTable,
    groups: Sequence[Group],
    files: Sequence[IndexedFile],
    searched: NDArray[np.bool_] | None,
) -> list[Count]:
    """One row a group. Exactly two rows are also compared.

    Only the files that were `searched` give a row its size: in the others, having no hits is no evidence.
    """
    likely_in, possible_in = (column.tolist() for column in found.tally(found.files, len(files)))
    rows = []
    for group in groups:
        likely = sum(map(likely_in.__getitem__, group.files))
        possible = sum(map(possible_in.__getitem__, group.files))
        size = group.syllables
        if searched is not None:
            size = sum(files[number].syllables for number in group.files if searched[number])
        rows.append(Count(query, group.name, group.author, size, likely, possible, rate(likely, size)))
    if len(rows) == 2 and all(row.syllables for row in rows) and any(row.likely for row in rows):
        return [_compared(*rows), _compared(*reversed(rows))]
    return rows


def _compared(row: Count, other: Count) -> Count:
    figures = (row.likely, row.syllables, other.likely, other.syllables)
    return replace(row, log_likelihood=log_likelihood(*figures), log_ratio=log_ratio(*figures))
