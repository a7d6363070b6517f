"""How often a query is found in each work, author, genre or other group of files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import fold_name
from sandhi_index.library.catalogue.works import MODEL_DATES
from sandhi_index.library.research.statistics import log_likelihood, log_ratio, rate
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scope import SearchScope
from sandhi_index.query.dates import Years, years_of
from sandhi_index.query.filters import FACETS
from sandhi_index.query.selection import Restriction


@dataclass(frozen=True, slots=True)
class Count:
    """A query's hits in one group of files. `rate` and the comparison rest on the likely hits."""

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
    """The sections that make one row of a table."""

    name: str
    author: str
    sections: Sequence[int]
    restriction: Restriction  # what opens the row
    years: Years | None  # a century's own, or else all that the dates of the works span


class Counts(list[Count]):
    """The rows for each query in turn, with what a reader of them should be told."""

    notices: tuple[str, ...] = ()
    totals: tuple[Count, ...] = ()
    """One for each query. A file counts once here, though it is in the row of each of its authors or tags."""
    groups: Sequence[Group] = ()
    """What each query's rows are of, in their order."""


def counts_of(
    index: OpenIndex,
    answers: Iterable[tuple[str, HitTable, SearchScope]],
    by: str,
    only: str | Iterable[str] = (),
) -> Counts:
    """Return a row for each query and each value of a fact, or each name in `only`. Compare two rows."""
    if by not in FACETS:
        raise SandhiIndexError(f"Hits can't be counted by {by!r}. Choose one of {', '.join(FACETS)}.")
    names = [only] if isinstance(only, str) else list(only)
    groups = _named_groups(index, by, names) if names else _all_groups(index, by)
    tallies, notices = [], []
    for query, found, scope in answers:
        tallies.append(_Tally(query, found, scope))
        notices += [*scope.date_notices(), *scope.size_notices()]
        notices += [] if len(found) else scope.misreading_notices()
    shown = [
        n
        for n, group in enumerate(groups)
        if names
        or not _are_duplicates(index, group)
        or any(tally.has_original_text(group) for tally in tallies)
    ]
    for tally in tallies:
        said = tally.finish([groups[n] for n in shown], groups)
        notices += [
            f"{tally.total.query}: {one}" if len(tallies) > 1 and "hit" in one else one for one in said
        ]
    if by == "author":
        searched = [
            groups[n]
            for n, *rows in zip(shown, *(one.rows for one in tallies), strict=True)
            if names or any(row.syllables for row in rows)
        ]
        notices += _joint_author_notices(index, names, searched)
    if by == "work" and len(groups) > len(names) > 0:
        notices.append(_namesakes_notice(groups))
    members = [number for n in shown for number in groups[n].sections]
    are_apart = len(members) == len(set(members))
    if not are_apart:
        notices.append(f"A work with more than one {by} counts in the row of each.")
    if by == "century":
        notices.append("A work counts in the century in which the middle of its range of dates falls.")
        if any(one.work.has_loose_bound for one in index.sections.all):
            notices.append('A work that the GRETIL catalogue dates only as "before 700" has no century.')
        notices += [MODEL_DATES] * any(one.work.model_labelled for one in index.sections.all)

    counts = Counts()
    for tally in tallies:
        rows = tally.rows
        counts += _with_significance(*rows) if len(rows) == 2 and are_apart else rows
    counts.notices = tuple(dict.fromkeys(notices))
    counts.totals = tuple(tally.total for tally in tallies)
    counts.groups = [groups[n] for n in shown]
    return counts


class _Tally:
    """One query's rows. Each is a selection of its own, which counts a duplicate if it lacks the original."""

    rows: list[Count]
    total: Count

    def __init__(self, query: str, found: HitTable, scope: SearchScope) -> None:
        self._query, self._scope = query, scope
        self._found = None if found.contexts is None else found
        sections = scope.index.sections
        columns = (*found.tally(sections.numbers(found.ids), len(sections.all)), scope.syllables)
        self._likely, self._possible, self._syllables = (column.tolist() for column in columns)

    def has_original_text(self, group: Group) -> bool:
        """Return whether some of a group's sections were searched, and their originals were not."""
        searched = set(filter(self._scope.includes, group.sections))
        return searched != self._scope.duplicates(searched)

    def finish(self, shown: Sequence[Group], groups: Sequence[Group]) -> list[str]:
        """Count the `shown` groups and their total. Return notices on the duplicates among all `groups`."""
        counted = [self._counted(group.sections) for group in shown]
        self.rows = [
            self._row(one.name, one.author, sections) for one, sections in zip(shown, counted, strict=True)
        ]
        searched = {number for group in groups for number in group.sections if self._scope.includes(number)}
        in_total, in_rows = self._counted(searched), set().union(*counted)
        self.total = self._row("all", "", in_total)
        left_out = searched - in_rows
        notices = [*self._scope.duplicate_notices(left_out, sum(map(self._hits, left_out)))]
        if any(map(self._hits, in_rows - in_total)):
            notices.append("A duplicate counts in a row that lacks its original, but not in the total.")
        return notices

    def _hits(self, number: int) -> int:
        return int(self._likely[number] + self._possible[number])

    def _counted(self, sections: Iterable[int]) -> set[int]:
        """Return those of some sections that were searched, without the duplicates of others among them."""
        searched, index = set(filter(self._scope.includes, sections)), self._scope.index
        if len(searched) < 2 or not index.catalogue.has_duplicates:
            return searched
        return {number for number in searched if searched.isdisjoint(index.sections.originals(number))}

    def _row(self, name: str, author: str, sections: set[int]) -> Count:
        columns = (self._likely, self._possible, self._syllables)
        likely, possible, size = (sum(map(column.__getitem__, sections)) for column in columns)
        if likely > 1 and self._found is not None:  # a passage that two of the sections repeat counts once
            is_own = np.isin(self._scope.index.sections.numbers(self._found.ids), list(sections))
            likely = len(self._found.where(is_own).without_repeats())
        return Count(self._query, name, author, size, likely, possible, rate(likely, size))


def _joint_author_notices(index: OpenIndex, names: Sequence[str], groups: Sequence[Group]) -> list[str]:
    """Return what to say of the works whose authors' shares can't be told apart."""
    if not names:
        said = "Where its authors' shares can't be told apart, a work counts in one row for them all."
        return [said] * any("; " in group.name for group in groups)
    counted = {value for group in groups for value in group.restriction.values}
    return [
        f"{name} also has a share that can't be told apart in the works of: {', '.join(joint)}. "
        f"These are not counted; author:{name} in a query includes them."
        for name in names
        if (joint := [value for value in index.lookup.shared_by(name) if value not in counted])
    ]


def _namesakes_notice(groups: Sequence[Group]) -> str:
    titles = [group.name for group in groups]
    example = next((group for group in groups if titles.count(group.name) > 1), groups[0])
    return (
        f"Several works are called {example.name}, and each has its own row. "
        f'For one alone, name it as "{example.restriction.values[0]}".'
    )


def _are_duplicates(index: OpenIndex, group: Group) -> bool:
    """Return whether every section of a group is marked as a duplicate."""
    return all(index.sections.originals(number) for number in group.sections)


def _all_groups(index: OpenIndex, by: str) -> list[Group]:
    """Return a group for each value of a fact: by name, or centuries by time, with the unknown last."""
    if by not in index.groups:
        members = index.lookup.sections_by_work() if by == "work" else index.lookup.sections_by(by)
        groups = [_group(index, by, [name], numbers) for name, numbers in members.items()]
        groups.sort(key=lambda group: (not group.name, fold_name(group.name), group.name, group.author))
        if by == "century":
            groups.sort(key=lambda group: (0, group.years.first) if group.years else (1, 0))
        index.groups[by] = groups
    return list(index.groups[by])


def _named_groups(index: OpenIndex, by: str, names: Sequence[str]) -> list[Group]:
    """Return a group for each name, in that order, and for each work of a shared title.

    Raise if a name fits nothing.
    """
    groups, meanings = [], []
    for name in names:
        values = index.lookup.works_named(name) if by == "work" else index.lookup.named(by, name)
        if not values:
            raise SandhiIndexError(
                f"No {by} in the index is called {name!r}. `sandhi-index catalogue` lists them."
            )
        sections = np.flatnonzero(index.lookup.having(by, values)).tolist()
        if len(values) == 1 or (
            by == "work" and len({index.sections.all[number].work.work for number in sections}) == 1
        ):
            groups += [
                _group(index, by, [value], np.flatnonzero(index.lookup.having(by, [value])).tolist())
                for value in values
            ]
        else:
            groups.append(_group(index, by, values, sections, f"{name} ({len(values)} {by}s)"))
        meanings.append(values)
    if len(names) == 2 and (shared := [value for value in meanings[0] if value in meanings[1]]):
        raise SandhiIndexError(
            f"{names[0]!r} and {names[1]!r} both name {shared[0]}, "
            "so they can't be compared. Type more of each name."
        )
    return groups


def _group(index: OpenIndex, by: str, values: Sequence[str], numbers: Sequence[int], name: str = "") -> Group:
    """Make a group of the sections with these values, with their common author and span of dates."""
    works = {number: index.sections.all[number].work for number in numbers}
    name = name or (works[numbers[0]].work if by == "work" else values[0])
    restriction = Restriction(by, tuple(values))
    authors = {works[number].author for number in numbers}
    author = authors.pop() if len(authors) == 1 else ""
    if by == "author" and name in works[numbers[0]].values(by):
        author = name
    if by == "century":
        return Group(name, author, numbers, restriction, years_of(name))
    dates = [years for number in numbers if (years := works[number].years)]
    span = Years(min(years.first for years in dates), max(years.last for years in dates)) if dates else None
    return Group(name, author, numbers, restriction, span)


def _with_significance(one: Count, other: Count) -> list[Count]:
    """Return the two rows, each with its log-likelihood and log ratio against the other."""

    def against(row: Count, rival: Count) -> Count:
        figures = (row.likely, row.syllables, rival.likely, rival.syllables)
        return replace(row, log_likelihood=log_likelihood(*figures), log_ratio=log_ratio(*figures))

    if one.syllables and other.syllables and (one.likely or other.likely):
        return [against(one, other), against(other, one)]
    return [one, other]
