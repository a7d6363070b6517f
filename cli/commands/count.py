"""The `count` command."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Annotated

import typer

from sandhi_index.cli.advice import advise_on_table
from sandhi_index.cli.arguments import Output, open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.commands.query_list import read_queries, report_bad_line
from sandhi_index.cli.output import console, tables
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.library import Library
from sandhi_index.library.research.counts import Count
from sandhi_index.library.research.statistics import rate, significance
from sandhi_index.library.search.run import INCOMPLETE

Table = list[Count]  # the rows of one query

_NOT_SEARCHED = ("–", "–", "–")


class By(str, Enum):
    work = "work"
    author = "author"
    source = "source"


class Order(str, Enum):
    by_title = "title"
    rate = "rate"
    hits = "hits"


def count(
    queries: Annotated[
        list[str] | None, typer.Argument(metavar="QUERY", help="One or more queries.", show_default=False)
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    by: Annotated[
        By | None,
        typer.Option(help="What a row is: a work, an author or a file. [default: work]", show_default=False),
    ] = None,
    work: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A row for this work only. Give two to compare them."),
    ] = None,
    author: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The same for an author.")] = None,
    sort: Annotated[
        Order | None,
        typer.Option(help="Order the rows, by the first query. [default: title]", show_default=False),
    ] = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
    from_file: Annotated[
        str | None, typer.Option(metavar="FILE", help="Take more queries from FILE.")
    ] = None,
) -> None:
    """Tabulate hits against works or authors.

    Each argument is one query. The rate is likely hits per 100,000 syllables. Works without hits are listed
    too. Two works or authors are also compared, by log-likelihood and log ratio.

    \b
      sandhi-index count eva iti '"tat tvam asi"'
      sandhi-index count khalu --author kālidāsa --author bhāsa
    """
    if work and author:
        raise SandhiIndexError("A table is of works or of authors. Give --work or --author, not both.")
    named = By.work if work else By.author if author else None
    if named and by and by is not named:
        raise SandhiIndexError(
            f"--{named.value} names a row, so it doesn't go with --by {by.value}. "
            f"To search only there, add {named.value}:NAME to the query."
        )
    by = named or by or By.work
    asked = [("", console.as_typed(query)) for query in queries or ()]
    asked += read_queries(from_file) if from_file is not None else []
    if not asked:
        raise QueryError("There is no query. Give some words, as in: sandhi-index count eva iti")
    library = open_library(index, sample)
    only = [console.as_typed(name) for name in work or author or ()]
    typed = list(_readable(asked, scheme))
    rows = library.count(typed, by=by.value, only=only, rules=rules.value, scheme=scheme)
    size = len(rows) // max(len(typed), 1)
    by_query = [rows[n * size : (n + 1) * size] for n in range(len(typed))]
    if not library.info().complete:
        console.notice(INCOMPLETE)
    if by_query:
        _print(typed, _sorted(by_query, sort), by, output, total=not only)
    for query, table in zip(typed, by_query, strict=True):
        advise_on_table(query, scheme, sum(row.likely for row in table), sum(row.possible for row in table))
    raise typer.Exit(0 if len(typed) == len(asked) else 2)


def _readable(asked: Sequence[tuple[str, str]], scheme: str | None) -> Iterator[str]:
    """A bad line of a file is reported and left out. A bad argument is an error."""
    for place, query in asked:
        try:
            Library.read_query(query, scheme=scheme)
        except QueryError as error:
            if not place:
                raise QueryError(f"{query:.40}: {error}") if len(asked) > 1 else error from None
            report_bad_line(place, query, error)
        else:
            yield query


def _print(queries: Sequence[str], by_query: list[Table], by: By, output: Output, total: bool) -> None:
    if output is not Output.text:
        tables.save((row for table in by_query for row in table), Count, output)
        return
    _print_table(queries, by_query, by, total)
    if len(by_query[0]) == 2 and any(all(row.syllables for row in table) for table in by_query):
        _print_comparison(by_query)


def _sorted(by_query: list[Table], order: Order | None) -> list[Table]:
    if order not in (Order.rate, Order.hits):
        return by_query
    keys = [row.rate if order is Order.rate else row.likely for row in by_query[0]]
    places = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
    return [[table[place] for place in places] for table in by_query]


def _print_table(queries: Sequence[str], by_query: list[Table], by: By, total: bool) -> None:
    def figures(counts: Sequence[Count]) -> tuple[str, ...]:
        likely, possible = sum(one.likely for one in counts), sum(one.possible for one in counts)
        size = sum(one.syllables for one in counts)
        return (f"{likely:,}", f"{possible:,}", f"{rate(likely, size):,.1f}") if size else _NOT_SEARCHED

    rows = []
    sizes = [max(one.syllables for one in row) for row in zip(*by_query, strict=True)]
    for size, row in zip(sizes, zip(*by_query, strict=True), strict=True):
        name, author = row[0].name or "(unknown)", row[0].author
        label = f"{name} · {author}" if author and by is By.work else name
        if size or not total:
            rows.append([label, f"{size:,}", *(x for one in row for x in figures([one]))])
    if total and len(rows) > 1:
        rows.append(["all", f"{sum(sizes):,}", *(x for table in by_query for x in figures(table))])
    header = [by.value, "syllables", *("likely", "possible", "rate") * len(queries)]
    above = ["", "", *(x for query in queries for x in (query, "", ""))]
    tables.show(header, rows, "~" + ">" * (len(header) - 1), above)
    console.say("", console.paint("The rate is likely hits per 100,000 syllables.", console.DIM))


def _print_comparison(by_query: list[Table]) -> None:
    rows = []
    for first, second in by_query:
        if first.log_likelihood is None or first.log_ratio is None:
            rows.append((first.query, "", "", "", "no likely hits to compare"))
            continue
        level = significance(first.log_likelihood)
        higher = max(first, second, key=lambda row: row.rate).name or "(unknown)"
        figures = (f"{first.log_likelihood:,.2f}", f"{first.log_ratio:+.2f}", f"< {level}" if level else "")
        rows.append((first.query, *figures, higher if level else "neither, beyond chance"))
    console.say()
    tables.show(("query", "log-likelihood", "log ratio", "p", "more frequent in"), rows, "~>><~")
