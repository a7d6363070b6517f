"""The options of the `query` command, and the loop that runs its queries."""

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from sandhi_index.cli.output import console
from sandhi_index.cli.output.messages import print_advice, report_bad_line
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError
from sandhi_index.library.interpretation import interpret
from sandhi_index.library.library import Library
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.library.search.ordering import Sort
from sandhi_index.query.selection import Selection

DEFAULT_HITS = 20
_MAX_HITS_FOR_ESTIMATE = 200


@dataclass(frozen=True)
class QueryOptions:
    """The options of one `query` command. `selection` is a template, into which each query is put."""

    library: Library
    selection: Selection
    output: OutputFormat = OutputFormat.text
    limit: int | None = None
    offset: int = 0
    count: bool = False
    order: Sort | None = None
    full: bool = False
    context: int = 0
    explain: bool = False
    script: str | None = None
    either_collocate: bool = False  # try --collocate as a headword first, then as a written word

    @property
    def hit_limit(self) -> int:
        """How many hits to print, or 0 for all. Only text output is cut by default."""
        return DEFAULT_HITS * (self.output is OutputFormat.text) if self.limit is None else self.limit

    @property
    def sort(self) -> Sort:
        """The order that --sort names, or else the output format's default."""
        return self.order or ("best" if self.output is OutputFormat.text else "grade")

    @property
    def likely(self) -> bool:
        return self.selection.likely

    @property
    def scheme(self) -> str | None:
        return self.selection.scheme

    def search(self, query: str) -> Results:
        """Run one query with these options, showing progress if it is slow.

        Only text is for a person, so only there is the query interpreted.
        """
        # A first page of text may show estimated totals. A count or an export needs exact ones.
        may_estimate = (
            self.output is OutputFormat.text
            and 0 < self.hit_limit <= _MAX_HITS_FOR_ESTIMATE
            and not (self.count or self.offset)
        )
        may_estimate &= self.sort in ("grade", "best")
        selection = replace(self.selection, query=query)
        may_estimate &= not selection.restrictions
        with _HitCounter() as counter:
            search = partial(self.library._search, progress=counter, first_page=may_estimate)
            if self.output is OutputFormat.text:
                results, note = interpret(selection, search, loose=not selection.restrictions)
            else:
                results, note = search(selection), None
        print_advice([note] if note else [])
        if self.either_collocate and not results:
            written = (
                one._replace(by="collocate") if one.by == "pooled" else one for one in selection.restrictions
            )
            return results._select(replace(selection, query=results.query, restrictions=tuple(written)))
        return results

    def hits(self, results: Results) -> Iterator[Hit]:
        """Return the hits that --limit, --offset and --sort select."""
        return results.stream(self.hit_limit, offset=self.offset, sort=self.sort)

    def passages_around(self, hit: Hit) -> list[Passage]:
        """Return a hit's passage, with the --context passages before and after it."""
        return self.library.context(hit.source, hit.position, before=self.context, after=self.context)


class QueryRunner:
    """Iterates over each query's results, printing notices and keeping the exit `status`.

    If the queries are `listed` in a file, a bad line is reported and the rest still run.
    """

    def __init__(self, options: QueryOptions, queries: Sequence[tuple[str, str]], listed: bool) -> None:
        self.options = options
        self.listed = listed
        self.status = 1
        self._queries = queries
        self._printed_notices: set[str] = set()

    def __iter__(self) -> Iterator[Results]:
        for place, query in self._queries:
            try:
                results = self.options.search(query)
            except QueryError as error:
                if not self.listed:
                    raise
                report_bad_line(place, query, error)
                self.status = 2
                continue
            by_date = results.date_notices if self.options.sort == "date" else ()
            for notice in (*results.notices, *by_date):
                if notice not in self._printed_notices:
                    self._printed_notices.add(notice)
                    console.notice(notice)
            if len(results) and self.status == 1:
                self.status = 0
            yield results


class _HitCounter:
    """A progress callback that shows the hits so far in a terminal, once a search has taken a second."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 1
        self._shown = ""

    def __enter__(self) -> "_HitCounter":
        return self

    def __call__(self, hits: int) -> None:
        if time.monotonic() > self._due and sys.stderr.isatty():
            self._shown = f"Searching: {hits:,} hits so far"
            print(f"\r{self._shown}", end="", file=sys.stderr, flush=True)

    def __exit__(self, *error: object) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
