"""The commands that tabulate the hits of one query: `written`, `dispersion` and `collocates`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.cli.output.arguments import Output, in_script, open_library
from sandhi_index.cli.output.phrases import advise_on_table, say_advice
from sandhi_index.library.research.collocates import MAX_HITS, Collocate, PooledCollocate
from sandhi_index.library.research.dispersion import MAX_PARTS, Dispersion
from sandhi_index.library.research.written_forms import WrittenForm
from sandhi_index.library.results import Results
from sandhi_index.query.question import Question

# -- What the commands that tabulate the hits of one query share.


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


# -- The `collocates` command.


def collocates(
    query: Query,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Limit = None,
    window: options.Window = 5,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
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
    pooled = output is Output.text if pooled is None else pooled
    results = search(query, index, sample, False, scheme, rules)
    found = results.collocates(rows_wanted(limit, output), window=window, pooled=pooled)
    words = [_in_script(word, script) for word in found]
    if output is not Output.text:
        tables.save(words, PooledCollocate if pooled else Collocate, output)
    elif words:
        header = ("word", "together", "in the library", "log Dice", *["written as"] * pooled)
        tables.show(header, map(_row, words), "~>>>" + "~" * pooled)
        console.say()
    if not words:
        remark = "No word stands near two likely hits." if results else ""
    elif words[0].estimated:
        remark = f"The words were counted around {MAX_HITS:,} of the likely ones."
    else:
        remark = f"Add --collocate WORD{' --written' * (not pooled)} to `query` to read a pair."
    finish(results, False, output, remark)


def _in_script(word: Collocate, script: str | None) -> Collocate:
    if isinstance(word, PooledCollocate):
        word = replace(word, forms=tuple(in_script(form, script) for form in word.forms))
    return replace(word, text=in_script(word.text, script))


def _row(word: Collocate) -> list[str]:
    row = [
        word.text,
        f"{'≈' * word.estimated}{word.together:,}",
        f"{word.frequency:,}",
        f"{word.log_dice:.2f}",
    ]
    return [*row, ", ".join(word.forms)] if isinstance(word, PooledCollocate) else row


# -- The `dispersion` command.


_BARS = "·▁▂▃▄▅▆▇█"


def dispersion(
    query: Query,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Limit = None,
    parts: Annotated[
        int, typer.Option(min=1, max=MAX_PARTS, metavar="N", help="Cut each work into N parts.")
    ] = 20,
    likely: options.Likely = False,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """Show where in each work the hits fall.

    The bars run from a work's start to its end, and show its likely hits. Evenness is Juilland's D: 1 for an
    even spread, 0 for hits all in one part.
    """
    results = search(query, index, sample, likely, scheme, rules)
    works = results.dispersion(parts)
    shown = works[: rows_wanted(limit, output) or None]
    if output is not Output.text:
        tables.save(shown, Dispersion, output)
    elif shown:
        rows = [
            (
                row.work,
                _bars(row.likely_parts),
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
    finish(results, likely, output, cut * (len(shown) < len(works)))


def _bars(parts: Sequence[int]) -> str:
    return "".join(_BARS[math.ceil(part * (len(_BARS) - 1) / (max(parts) or 1))] for part in parts)


# -- The `written` command.


def written(
    query: Query,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Limit = None,
    likely: options.Likely = False,
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """Count the forms in which a word is written.

    Each form comes with the sūtras that lead to it. `query QUERY --form FORM` shows its hits.
    """
    results = search(query, index, sample, likely, scheme, rules)
    forms = [
        WrittenForm(in_script(form.text, script), form.likely, form.possible, form.rules)
        for form in results.forms(rows_wanted(limit, output))
    ]
    if output is not Output.text:
        tables.save(forms, WrittenForm, output)
    elif forms:
        rows = [(form.text, f"{form.likely:,}", f"{form.possible:,}", " ".join(form.rules)) for form in forms]
        tables.show(("written", "likely", "possible", "sūtras"), rows, "<>><" if explain else "<>>~")
        if explain:
            phrases.say_sutras((rule for form in forms for rule in form.rules), script)
        console.say()
    rest = len(results) - sum(form.likely + form.possible for form in forms)
    finish(results, likely, output, f"Rarer forms have {rest:,} of them; --limit 0 shows all." * (rest > 0))
