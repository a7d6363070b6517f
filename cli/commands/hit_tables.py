"""The commands that tabulate the hits of one query: `written`, `dispersion` and `collocates`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.messages import (
    describe_totals,
    in_script,
    print_advice,
    print_sutras,
    print_table_advice,
)
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.library.interpretation import interpret
from sandhi_index.library.research.collocates import MAX_HITS, Collocate, PooledCollocate
from sandhi_index.library.research.dispersion import MAX_PARTS, Dispersion
from sandhi_index.library.research.written_forms import WrittenForm
from sandhi_index.library.results import Results
from sandhi_index.query.advice import has_few_hits
from sandhi_index.query.selection import Selection

_QueryWords = Annotated[
    list[str], typer.Argument(metavar="QUERY", help="As for the query command.", show_default=False)
]
_DEFAULT_ROWS = 30
_RowLimit = Annotated[int | None, options.limit("rows", _DEFAULT_ROWS)]

_BARS = "·▁▂▃▄▅▆▇█"


def _search(
    query: list[str],
    index: str | None,
    sample: bool,
    likely: bool,
    scheme: str | None,
    rules: RuleChoice,
    output: OutputFormat,
) -> Results:
    """Run the query, print its notices and any hints about typos, and return its results."""
    library, is_text = open_library(index, sample), output is OutputFormat.text
    selection = Selection(console.decode_argument(" ".join(query)), likely, rules.value, scheme)
    results, note = (
        interpret(selection, library._search, loose=False) if is_text else (library._search(selection), None)
    )
    print_advice([note] if note else [])
    for notice in results.notices:
        console.notice(notice)
    few_hits = has_few_hits(results.likely, results.possible + results.left_out)
    print_table_advice(results.query, scheme, few_hits, is_text)
    return results


def _row_limit(limit: int | None, output: OutputFormat) -> int:
    """Return how many rows to give, or 0 for all. Only text output is cut by default."""
    return _DEFAULT_ROWS * (output is OutputFormat.text) if limit is None else limit


def _print_totals_and_exit(
    results: Results, likely: bool, output: OutputFormat, remark: str, whole_files: bool = False
) -> None:
    """Print the table's notices, the totals and `remark`. Exit with 0, or 1 if there are no hits."""
    for notice in results._duplicate_notices(whole_files):
        console.notice(notice)
    totals = f"{describe_totals(results, likely)} {remark}".rstrip()
    if output is OutputFormat.text:
        console.say(console.paint(totals, console.BOLD))
        console.flush()
        print_advice(results._suggestions)
    else:
        console.notice(totals, "total")
    raise typer.Exit(0 if results else 1)


def collocates(
    query: _QueryWords,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: _RowLimit = None,
    window: options.Window = 5,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
    pooled: Annotated[
        bool | None,
        typer.Option(
            "--pooled/--written",
            help="Count a headword's forms as one, or each written word apart. [default: pooled as text]",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Rank the words that keep a query's company.

    They stand near at least two likely hits, and are ranked by log Dice. A headword's forms are pooled,
    a repeated passage counts once, and particles and pronouns come last.
    `query QUERY --collocate WORD` shows those hits.
    """
    pooled = output is OutputFormat.text if pooled is None else pooled
    results = _search(query, index, sample, False, scheme, rules, output)
    found = results.collocates(_row_limit(limit, output), window=window, pooled=pooled)
    words = [_collocate_in_script(word, script) for word in found]
    if output is not OutputFormat.text:
        tables.save(words, PooledCollocate if pooled else Collocate, output)
    elif words:
        header = ("word", "together", "in the library", "log Dice", *["written as"] * pooled)
        tables.show(header, map(_collocate_cells, words), "~>>>" + "~" * pooled)
        console.say()
    if not words:
        remark = "No word stands near two likely hits." if results else ""
    elif words[0].estimated:
        remark = f"The words were chosen around {MAX_HITS:,} of the likely ones, and counted around all."
    else:
        remark = f"Add --collocate WORD{' --written' * (not pooled)} to `query` to read a pair."
    _print_totals_and_exit(results, False, output, remark)


def _collocate_in_script(word: Collocate, script: str | None) -> Collocate:
    if isinstance(word, PooledCollocate):
        word = replace(word, forms=tuple(in_script(form, script) for form in word.forms))
    return replace(word, text=in_script(word.text, script))


def _collocate_cells(word: Collocate) -> list[str]:
    """Return a collocate's row of the text table."""
    row = [
        word.text,
        f"{word.together:,}",
        f"{word.frequency:,}",
        f"{word.log_dice:.2f}",
    ]
    return [*row, ", ".join(word.forms)] if isinstance(word, PooledCollocate) else row


def dispersion(
    query: _QueryWords,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: _RowLimit = None,
    parts: Annotated[
        int, typer.Option(min=1, max=MAX_PARTS, metavar="N", help="Cut each work into N parts.")
    ] = 20,
    likely: options.Likely = False,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
) -> None:
    """Show where in each work the hits fall.

    The bars run from a work's start to its end, and show its likely hits. Evenness is Juilland's D: 1 for an
    even spread, 0 for hits all in one part.
    """
    results = _search(query, index, sample, likely, scheme, rules, output)
    works = results.dispersion(parts)
    shown = works[: _row_limit(limit, output) or None]
    if output is not OutputFormat.text:
        tables.save(shown, Dispersion, output)
    elif shown:
        rows = [
            (
                row.work,
                _sparkline(row.likely_parts),
                f"{row.likely:,}",
                f"{row.possible:,}",
                "" if row.evenness is None else f"{row.evenness:.2f}",
            )
            for row in shown
        ]
        ends = f"start{'end':>{parts - 5}}" if parts > 8 else ""
        tables.show(("work", ends, "likely", "possible", "evenness"), rows, "~<>>>")
        console.say()
    cut = f"Showing {len(shown):,} of {len(works):,} works with hits; --limit 0 shows all."
    _print_totals_and_exit(results, likely, output, cut * (len(shown) < len(works)), whole_files=True)


def _sparkline(parts: Sequence[int]) -> str:
    """Return one block character for each count, scaled to the largest."""
    return "".join(_BARS[math.ceil(part * (len(_BARS) - 1) / (max(parts) or 1))] for part in parts)


def written(
    query: _QueryWords,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: _RowLimit = None,
    likely: options.Likely = False,
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
) -> None:
    """Count the forms in which a word is written.

    Each form comes with the sūtras that lead to it. `query QUERY --form FORM` shows its hits.
    """
    results = _search(query, index, sample, likely, scheme, rules, output)
    forms = [
        WrittenForm(in_script(form.text, script), form.likely, form.possible, form.rules)
        for form in results.forms(_row_limit(limit, output))
    ]
    if output is not OutputFormat.text:
        tables.save(forms, WrittenForm, output)
    elif forms:
        rows = [(form.text, f"{form.likely:,}", f"{form.possible:,}", " ".join(form.rules)) for form in forms]
        tables.show(("written", "likely", "possible", "sūtras"), rows, "<>><" if explain else "<>>~")
        if explain:
            print_sutras((rule for form in forms for rule in form.rules), script)
        console.say()
    rest = len(results) - sum(results.in_duplicates) - sum(form.likely + form.possible for form in forms)
    _print_totals_and_exit(
        results, likely, output, f"Rarer forms have {rest:,} of them; --limit 0 shows all." * (rest > 0)
    )
