"""How often a query is found in each work, author, genre or other group of files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.lookup import fold_name
from sandhi_index.library.catalogue.works import MODEL_DATES, Work
from sandhi_index.library.research.statistics import log_likelihood, log_ratio, rate
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scope import SearchScope
from sandhi_index.query.dates import Years, years_of
from sandhi_index.query.filters import FACETS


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
    """The files that make one row of a table."""

    name: str
    author: str
    files: Sequence[int]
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
    for query, found, searched in answers:
        tallies.append(tally := _Tally(query, found, searched, groups, by_name=bool(names)))
        notices += [*searched.date_notices(), *searched.size_notices()]
        notices += searched.duplicate_notices(found, tally.duplicates)
    shown = [
        n
        for n, group in enumerate(groups)
        if names or any(tally.rows[n].syllables for tally in tallies) or not _are_duplicates(index, group)
    ]
    members = [number for n in shown for number in groups[n].files]
    are_apart = len(members) == len(set(members))
    if not are_apart:
        notices.append(f"A work with more than one {by} counts in the row of each.")
    if by == "century":
        notices.append("A work counts in the century in which the middle of its range of dates falls.")
        notices += [MODEL_DATES] * any(work.model_labelled for work in index.works)

    counts = Counts()
    for tally in tallies:
        rows = [tally.rows[n] for n in shown]
        counts += _with_significance(*rows) if len(rows) == 2 and are_apart else rows
    counts.notices = tuple(dict.fromkeys(notices))
    counts.totals = tuple(tally.total for tally in tallies)
    counts.groups = [groups[n] for n in shown]
    return counts


class _Tally:
    """One query's rows."""

    def __init__(
        self, query: str, found: HitTable, searched: SearchScope, groups: Sequence[Group], by_name: bool
    ) -> None:
        self._query = query
        columns = (*found.tally(found.files, len(searched.index.files)), searched.syllables)
        self._columns = [column.tolist() for column in columns]
        # A row that was asked for by name is a search of its own, which may be for a duplicate.
        everywhere = set() if by_name else searched.duplicates()
        counted = [
            set(group.files) - (searched.duplicates(group.files) if by_name else everywhere)
            for group in groups
        ]
        every = set().union(*counted)
        self.duplicates = {
            number for group in groups for number in group.files if self._columns[2][number]
        } - every
        self.rows = [
            self._row(group.name, group.author, files) for group, files in zip(groups, counted, strict=True)
        ]
        self.total = self._row("all", "", every)

    def _row(self, name: str, author: str, files: set[int]) -> Count:
        likely, possible, size = (sum(map(column.__getitem__, files)) for column in self._columns)
        return Count(self._query, name, author, size, likely, possible, rate(likely, size))


def _are_duplicates(index: OpenIndex, group: Group) -> bool:
    """Return whether every file of a group is marked as a duplicate."""
    return all(index.works[number].duplicate_of for number in group.files)


def _all_groups(index: OpenIndex, by: str) -> list[Group]:
    """Return a group for each value of a fact: by name, or centuries by time, with the unknown last."""
    if by not in index.groups:
        members: dict[tuple[str, str], list[int]] = {}
        for name, numbers in index.lookup.files_by(by).items():
            for number in numbers:  # two authors may each have a work of one title
                author = index.works[number].author if by == "work" else ""
                members.setdefault((name, author), []).append(number)
        groups = [_group(index.works, by, name, numbers) for (name, _), numbers in members.items()]
        groups.sort(key=lambda group: (not group.name, fold_name(group.name), group.name, group.author))
        if by == "century":
            groups.sort(key=lambda group: (0, group.years.first) if group.years else (1, 0))
        index.groups[by] = groups
    return list(index.groups[by])


def _named_groups(index: OpenIndex, by: str, names: Sequence[str]) -> list[Group]:
    """Return one group for each name, in that order. Raise if a name fits nothing."""
    groups, meanings = [], []
    for name in names:
        values = index.lookup.named(by, name)
        if not values:
            raise SandhiIndexError(
                f"No {by} in the index is called {name!r}. `sandhi-index catalogue` lists them."
            )
        label = values[0] if len(values) == 1 else f"{name} ({len(values)} {by}s)"
        groups.append(_group(index.works, by, label, index.lookup.having(by, values).nonzero()[0].tolist()))
        meanings.append(values)
    if len(groups) == 2 and (shared := [value for value in meanings[0] if value in meanings[1]]):
        raise SandhiIndexError(
            f"{names[0]!r} and {names[1]!r} both name {shared[0]}, "
            "so they can't be compared. Type more of each name."
        )
    return groups


def _group(works: Sequence[Work], by: str, name: str, numbers: Sequence[int]) -> Group:
    """Make a group of these files, with their common author and the span of their dates."""
    authors = {works[number].author for number in numbers}
    author = authors.pop() if len(authors) == 1 else ""
    if by == "author" and name in works[numbers[0]].values(by):
        author = name
    if by == "century":
        return Group(name, author, numbers, years_of(name))
    dates = [years for number in numbers if (years := works[number].years)]
    span = Years(min(years.first for years in dates), max(years.last for years in dates)) if dates else None
    return Group(name, author, numbers, span)


def _with_significance(one: Count, other: Count) -> list[Count]:
    """Return the two rows, each with its log-likelihood and log ratio against the other."""

    def against(row: Count, rival: Count) -> Count:
        figures = (row.likely, row.syllables, rival.likely, rival.syllables)
        return replace(row, log_likelihood=log_likelihood(*figures), log_ratio=log_ratio(*figures))

    if one.syllables and other.syllables and (one.likely or other.likely):
        return [against(one, other), against(other, one)]
    return [one, other]
