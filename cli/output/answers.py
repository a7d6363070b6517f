"""What `query` was asked, and the running of its queries one after another."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sandhi_index.cli.output import console
from sandhi_index.cli.output.arguments import Output
from sandhi_index.cli.output.query_list import report_bad_line
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.library.search.ordering import Sort
from sandhi_index.query.advice import loosened, means_a_scheme
from sandhi_index.query.question import Question

HITS_AS_TEXT = 20
_MOST_AT_A_GLANCE = 200


@dataclass(frozen=True)
class Request:
    """How to show the answers. Each query is put in the place of the `question`'s."""

    library: Library
    question: Question
    output: Output = Output.text
    limit: int | None = None
    offset: int = 0
    count: bool = False
    order: Sort | None = None
    full: bool = False
    context: int = 0
    explain: bool = False
    script: str | None = None
    either_collocate: bool = False  # a reader may have the word from the pooled table or the written one

    @property
    def most(self) -> int:
        """How many hits to print, or 0 for all. A saved list is never short unless that was asked for."""
        return HITS_AS_TEXT * (self.output is Output.text) if self.limit is None else self.limit

    @property
    def sort(self) -> Sort:
        return self.order or ("best" if self.output is Output.text else "grade")

    @property
    def likely(self) -> bool:
        return self.question.likely

    @property
    def scheme(self) -> str | None:
        return self.question.scheme

    def search(self, query: str) -> Results:
        # A reader's first page needn't wait for exact totals; a count or a saved list must.
        glance = (
            self.output is Output.text
            and 0 < self.most <= _MOST_AT_A_GLANCE
            and not (self.count or self.offset)
        )
        glance &= self.sort in ("grade", "best")
        question, narrowing = replace(self.question, query=query, at_a_glance=glance), self.question.narrowing
        with _Ticker() as ticker:
            if not (narrowing and self.either_collocate):
                return self.library.ask(question, progress=ticker)
            results = self.library.ask(replace(question, narrowing=None, at_a_glance=False), progress=ticker)
        return results.narrowed_by(replace(narrowing, pooled=True)) or results.narrowed_by(narrowing)

    def hits(self, results: Results) -> Iterator[Hit]:
        return results.stream(self.most, offset=self.offset, sort=self.sort)

    def around(self, hit: Hit) -> list[Passage]:
        return self.library.context(hit.source, hit.position, before=self.context, after=self.context)


class Answers:
    """Gives each query's results. In a list, a bad line is reported and the rest still run."""

    def __init__(self, request: Request, queries: Sequence[tuple[str, str]], listed: bool) -> None:
        self.request = request
        self.listed = listed
        self.status = 1
        self._queries = queries
        self._said: set[str] = set()

    def __iter__(self) -> Iterator[Results]:
        for place, query in self._queries:
            try:
                results = self._search(query)
            except QueryError as error:
                if not self.listed:
                    raise
                report_bad_line(place, query, error)
                self.status = 2
                continue
            by_date = results.date_notices if self.request.sort == "date" else ()
            for notice in (*results.notices, *by_date):
                if notice not in self._said:
                    self._said.add(notice)
                    console.notice(notice)
            if len(results) and self.status == 1:
                self.status = 0
            yield results

    def _search(self, query: str) -> Results:
        try:
            results = self.request.search(query)
        except QueryError:
            # If a scheme was meant, the error asks which.
            if not means_a_scheme(query) and (
                instead := self._loosely(query, "can't be read as it is typed")
            ):
                return instead
            raise
        if results or results.left_out:
            return results
        return self._loosely(query, "has no hits as it is typed") or results

    def _loosely(self, query: str, because: str) -> Results | None:
        """Only a reader is shown another query's hits: a program must get what it asked for."""
        request = self.request
        as_asked = request.output is not Output.text or request.scheme or request.question.narrowing
        if not as_asked and (loose := loosened(query)):
            with suppress(QueryError):
                if results := request.search(loose):
                    console.notice(f"{query} {because}. Showing {loose}, which ignores diacritics.")
                    return results
        return None


class _Ticker:
    """Counts hits in a terminal while a slow search runs, as one on a cluster may be."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 1
        self._shown = ""

    def __enter__(self) -> "_Ticker":
        return self

    def __call__(self, hits: int) -> None:
        if time.monotonic() > self._due and sys.stderr.isatty():
            self._shown = f"Searching: {hits:,} hits so far"
            print(f"\r{self._shown}", end="", file=sys.stderr, flush=True)

    def __exit__(self, *error: object) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)
