"""What the commands that tabulate the hits of one query share."""

from typing import Annotated

import typer

from sandhi_index.cli.arguments import Output, open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, phrases
from sandhi_index.cli.output.advice import advise_on_table, say_advice
from sandhi_index.library.search.results import Results
from sandhi_index.query.question import Question

Query = Annotated[
    list[str], typer.Argument(metavar="QUERY", help="As for the query command.", show_default=False)
]
_ROWS_AS_TEXT = 30
Limit = Annotated[int | None, options.limit("rows", _ROWS_AS_TEXT)]


def search(
    query: list[str], index: str | None, sample: bool, likely: bool, scheme: str | None, rules: RuleChoice
) -> Results:
    library = open_library(index, sample)
    results = library.ask(Question(console.as_typed(" ".join(query)), likely, rules.value, scheme))
    for notice in results.notices:
        console.notice(notice)
    advise_on_table(results.query, scheme, results.likely, results.possible + results.left_out)
    return results


def rows_wanted(limit: int | None, output: Output) -> int:
    return _ROWS_AS_TEXT * (output is Output.text) if limit is None else limit


def finish(results: Results, likely: bool, output: Output, remark: str) -> None:
    for notice in results.table_notices:
        console.notice(notice)
    totals = f"{phrases.totals(results, likely)} {remark}".rstrip()
    if output is Output.text:
        console.say(console.paint(totals, console.BOLD))
        console.flush()
        say_advice(results.leads)
    else:
        console.notice(totals, "total")
    raise typer.Exit(0 if results else 1)
