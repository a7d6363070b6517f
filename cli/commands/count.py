"""The `count` command."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library, read_queries
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.messages import (
    print_advice,
    print_count_leads,
    print_table_advice,
    report_bad_line,
)
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.catalogue.names import work_name
from sandhi_index.library.catalogue.works import MODEL_DATES
from sandhi_index.library.interpretation import as_phrase_if_adjacent
from sandhi_index.library.library import Library
from sandhi_index.library.research.counts import Count, Counts
from sandhi_index.library.research.statistics import significance
from sandhi_index.query.advice import has_few_hits
from sandhi_index.query.filters import FACETS, FACTS
from sandhi_index.query.selection import Selection

_QueryRows = list[Count]  # the rows of one query

_NOT_SEARCHED = ("–", "–", "–")


_GroupBy = Enum("By", {name: name for name in FACETS}, type=str)  # type: ignore[misc]


class _RowOrder(str, Enum):
    by_title = "title"
    rate = "rate"
    hits = "hits"
    date = "date"


def count(
    queries: Annotated[
        list[str] | None, typer.Argument(metavar="QUERY", help="One or more queries.", show_default=False)
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    by: Annotated[
        _GroupBy | None,
        typer.Option(help="What a row is. A source is a file. [default: work]", show_default=False),
    ] = None,
    work: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A row for this work only. Give two to compare them."),
    ] = None,
    author: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The same for an author.")] = None,
    sort: Annotated[
        _RowOrder | None,
        typer.Option(help="Order the rows, by the first query. [default: title]", show_default=False),
    ] = None,
    limit: Annotated[
        int, typer.Option("--limit", "-n", min=0, metavar="N", help="Show the first N rows; 0 means all.")
    ] = 0,
    likely: options.Likely = False,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
    from_file: Annotated[
        str | None, typer.Option(metavar="FILE", help="Take more queries from FILE.")
    ] = None,
) -> None:
    """Tabulate hits against works, authors, genres or centuries.

    Each argument is one query. The rate is likely hits per 100,000 syllables. Works without hits are listed
    too. Two works or authors are also compared, by log-likelihood and log ratio.

    \b
      sandhi-index count eva iti '"tat tvam asi"'
      sandhi-index count khalu --author kālidāsa --author bhāsa
      sandhi-index count stem:sphoṭa --by century
    """
    if work and author:
        raise SandhiIndexError("A table is of works or of authors. Give --work or --author, not both.")
    named = "work" if work else "author" if author else None
    if named and by and by.value != named:
        raise SandhiIndexError(
            f"--{named} names a row, so it doesn't go with --by {by.value}. "
            f"To search only there, add {named}:NAME to the query."
        )
    fact = named or (by.value if by else "work")
    asked = [("", console.decode_argument(query)) for query in queries or ()]
    asked += read_queries(from_file) if from_file is not None else []
    if not asked:
        raise QueryError("There is no query. Give some words, as in: sandhi-index count eva iti")
    library = open_library(index, sample)
    only = [console.decode_argument(name) for name in work or author or ()]
    typed = list(_valid_queries(asked, scheme))
    notes = []
    for n, query in enumerate(typed) if output is OutputFormat.text else ():
        if phrase := as_phrase_if_adjacent(
            Selection(query, rules=rules.value, scheme=scheme), library._search
        ):
            typed[n] = phrase[0].query
            notes.append(phrase[1])
    rows = library.count(typed, by=fact, only=only, likely=likely, rules=rules.value, scheme=scheme)
    size = len(rows.groups)
    by_query = [rows[n * size : (n + 1) * size] for n in range(len(typed))]
    numbers = _sorted_row_numbers(rows, sort)
    if output is OutputFormat.text and not only:  # hide the rows that every query's filters left out
        numbers = [n for n in numbers if any(table[n].syllables for table in by_query)]
    shown = [[table[n] for n in numbers[: limit or None]] for table in by_query]
    if shown and output is not OutputFormat.text:
        tables.save((row for table in shown for row in table), Count, output)
    elif shown:
        is_dated = sort is _RowOrder.date and fact != "century"
        dates = [str(rows.groups[n].years or "no date") for n in numbers] if is_dated else []
        _print_table(shown, () if only else rows.totals, fact, dates, likely)
        if any(row.log_likelihood is not None for row in rows):
            _print_comparison(by_query)
    notices = list(rows.notices)
    if sort is _RowOrder.date and any(work.model_labelled for work in library.catalogue()):
        notices.append(MODEL_DATES)
    if shown and len(shown[0]) < len(numbers):
        notices.append(f"Showing {len(shown[0]):,} of {len(numbers):,} rows; --limit 0 shows all.")
    with console.each_notice_once():
        print_advice(notes)
        for notice in notices:
            console.notice(notice)
        for total in rows.totals:
            few_hits = has_few_hits(total.likely, total.possible)
            print_table_advice(total.query, scheme, few_hits, output is OutputFormat.text)
        if output is OutputFormat.text:
            selections = [Selection(query, rules=rules.value, scheme=scheme) for query in typed]
            print_count_leads(library, selections, bool(only))
    raise typer.Exit(0 if len(typed) == len(asked) else 2)


def _valid_queries(asked: Sequence[tuple[str, str]], scheme: str | None) -> Iterator[str]:
    """Yield the queries that parse. Report and skip a bad line of a file; raise on a bad argument."""
    for place, query in asked:
        try:
            Library.read_query(query, scheme=scheme)
        except QueryError as error:
            if not place:
                raise QueryError(f"{query:.40}: {error}") if len(asked) > 1 else error from None
            report_bad_line(place, query, error)
        else:
            yield query


def _sorted_row_numbers(rows: Counts, order: _RowOrder | None) -> list[int]:
    """Return the numbers of the first query's rows, in the order that --sort asks for."""

    def key(n: int) -> tuple[float, ...]:
        if order is _RowOrder.date:
            years = rows.groups[n].years
            return (0, years.middle, years.first) if years else (1,)
        return (-rows[n].rate if order is _RowOrder.rate else -rows[n].likely,)

    numbers = list(range(len(rows.groups) if rows else 0))
    return numbers if order in (None, _RowOrder.by_title) else sorted(numbers, key=key)


def _print_table(
    by_query: list[_QueryRows], totals: Sequence[Count], by: str, dates: Sequence[str], only_likely: bool
) -> None:
    """Print a row for each group, with three columns for each query, and a row of totals."""
    dated = bool(dates)

    def line(label: str, date: str, counts: Sequence[Count]) -> list[str]:
        size = max(one.syllables for one in counts)
        return [
            label,
            *[date] * dated,
            f"{size:,}",
            *(figure for one in counts for figure in _count_cells(one, only_likely)),
        ]

    rows = []
    for n, counts in enumerate(zip(*by_query, strict=True)):
        first = counts[0]
        name = first.name or FACTS[by].unknown
        label = f"{name} · {first.author}" if first.author and by == "work" else name
        rows.append(line(label, dates[n] if dated else "", counts))
    queries = [total.query for total in totals] or [table[0].query for table in by_query]
    if totals and (len(rows) != 1 or totals[0].syllables != by_query[0][0].syllables):
        rows.append(line("all", "", totals))
    header = [by, *["date"] * dated, "syllables", *("likely", "possible", "rate") * len(queries)]
    above = [*[""] * (2 + dated), *(x for query in queries for x in (query, "", ""))]
    tables.show(header, rows, ("~" + "<" * dated).ljust(len(header), ">"), above)
    console.say("", console.paint("The rate is likely hits per 100,000 syllables.", console.DIM))


def _count_cells(count: Count, only_likely: bool) -> tuple[str, ...]:
    """Return the likely, possible and rate cells, or dashes if the group was not searched."""
    if not count.syllables:
        return _NOT_SEARCHED
    return f"{count.likely:,}", "–" if only_likely else f"{count.possible:,}", f"{count.rate:,.1f}"


def _print_comparison(by_query: list[_QueryRows]) -> None:
    """Print, for each query, whether its rates in the two groups differ significantly."""
    rows = []
    for first, second in by_query:
        if first.log_likelihood is None or first.log_ratio is None:
            rows.append((first.query, "", "", "", "no likely hits to compare"))
            continue
        level = significance(first.log_likelihood)
        most = max(first, second, key=lambda row: row.rate)
        higher = work_name(most.name, most.author) if first.name == second.name else most.name or "(unknown)"
        figures = (f"{first.log_likelihood:,.2f}", f"{first.log_ratio:+.2f}", f"< {level}" if level else "")
        rows.append((first.query, *figures, higher if level else "neither, beyond chance"))
    console.say()
    tables.show(("query", "log-likelihood", "log ratio", "p", "more frequent in"), rows, "~>><~")
