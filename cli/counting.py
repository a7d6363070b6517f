"""The `count` command."""

from collections.abc import Sequence
from enum import Enum
from typing import Annotated

import typer

from sandhi_index.analyzers.errors import QueryError, SandhiIndexError
from sandhi_index.cli import console, options, tables
from sandhi_index.cli.options import RuleChoice
from sandhi_index.cli.shared import Output, open_library
from sandhi_index.library.research.counts import Count
from sandhi_index.library.research.statistics import rate, significance
from sandhi_index.library.search import INCOMPLETE

Table = list[Count]  # the rows of one query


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
    by: Annotated[By, typer.Option(help="What a row is: a work, an author or a file.")] = By.work,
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
    by = By.work if work else By.author if author else by
    typed = [console.as_typed(query) for query in queries or ()]
    if from_file is not None:
        from sandhi_index.cli.querylist import read_queries

        typed += [query for _, query in read_queries(from_file)]
    if not typed:
        raise QueryError("There is no query. Give some words, as in: sandhi-index count eva iti")
    library = open_library(index, sample)
    only = [console.as_typed(name) for name in work or author or ()]
    rows = library.count(typed, by=by.value, only=only, rules=rules.value, scheme=scheme)
    size = len(rows) // len(typed)
    by_query = _sorted([rows[n * size : (n + 1) * size] for n in range(len(typed))], sort)
    if not library.info().complete:
        console.notice(INCOMPLETE)
    if output is not Output.text:
        tables.save((row for table in by_query for row in table), Count, output)
        return
    _print_table(typed, by_query, by, total=not only)
    if size == 2:
        _print_comparison(by_query)


def _sorted(by_query: list[Table], order: Order | None) -> list[Table]:
    if order not in (Order.rate, Order.hits):
        return by_query
    keys = [row.rate if order is Order.rate else row.likely for row in by_query[0]]
    places = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
    return [[table[place] for place in places] for table in by_query]


def _print_table(queries: Sequence[str], by_query: list[Table], by: By, total: bool) -> None:
    def figures(likely: int, possible: int, syllables: int) -> tuple[str, ...]:
        return f"{likely:,}", f"{possible:,}", f"{rate(likely, syllables):,.1f}"

    rows = []
    for row in zip(*by_query, strict=True):
        name, author, size = row[0].name or "(unknown)", row[0].author, row[0].syllables
        label = f"{name} · {author}" if author and by is By.work else name
        rows.append(
            [label, f"{size:,}", *(x for one in row for x in figures(one.likely, one.possible, size))]
        )
    if total and len(rows) > 1:
        size = sum(row.syllables for row in by_query[0])
        sums = ((sum(row.likely for row in table), sum(row.possible for row in table)) for table in by_query)
        rows.append(["all", f"{size:,}", *(x for pair in sums for x in figures(*pair, size))])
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
