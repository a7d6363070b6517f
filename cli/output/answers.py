"""The options of the `query` command, and the loop that runs its queries."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sandhi_index.cli.output import console
from sandhi_index.cli.output.messages import report_bad_line
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.library.search.ordering import Sort
from sandhi_index.query.advice import loose_query, means_a_scheme
from sandhi_index.query.request import SearchRequest

DEFAULT_HITS = 20
_MAX_HITS_FOR_ESTIMATE = 200


@dataclass(frozen=True)
class QueryOptions:
    """The options of one `query` command. `question` is a template, into which each query is put."""

    library: Library
    question: SearchRequest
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
        return self.question.likely

    @property
    def scheme(self) -> str | None:
        return self.question.scheme

    def search(self, query: str) -> Results:
        """Run one query with these options, showing progress if it is slow."""
        # A first page of text may show estimated totals. A count or an export needs exact ones.
        may_estimate = (
            self.output is OutputFormat.text
            and 0 < self.hit_limit <= _MAX_HITS_FOR_ESTIMATE
            and not (self.count or self.offset)
        )
        may_estimate &= self.sort in ("grade", "best")
        question, narrowing = (
            replace(self.question, query=query, first_page=may_estimate),
            self.question.narrowing,
        )
        with _HitCounter() as counter:
            if not (narrowing and self.either_collocate):
                return self.library._search(question, progress=counter)
            results = self.library._search(
                replace(question, narrowing=None, first_page=False), progress=counter
            )
        return results._narrowed_by(replace(narrowing, pooled=True)) or results._narrowed_by(narrowing)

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
                results = _search_with_loose_retry(self.options, query)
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


def _search_with_loose_retry(options: QueryOptions, query: str) -> Results:
    """Search for a query, and again as `loose:` if it can't be read or has no hits.

    Only text output is retried, since a program must get what it asked for.
    """

    def retry(because: str) -> Results | None:
        as_asked = options.output is not OutputFormat.text or options.scheme or options.question.narrowing
        if not as_asked and (loose := loose_query(query)):
            with suppress(QueryError):
                if results := options.search(loose):
                    console.notice(f"{query} {because}. Showing {loose}, which ignores diacritics.")
                    return results
        return None

    try:
        results = options.search(query)
    except QueryError:
        # If a scheme was meant, the error asks which.
        if not means_a_scheme(query) and (instead := retry("can't be read as it is typed")):
            return instead
        raise
    if results or results.left_out:
        return results
    return retry("has no hits as it is typed") or results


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
