"""The `written`, `dispersion` and `collocates` commands: tables about the hits of one query."""

import math
from collections.abc import Sequence
from typing import Annotated

import typer

from sandhi_index.cli import console, options, phrases, tables
from sandhi_index.cli.advice import advise_on_table
from sandhi_index.cli.options import RuleChoice
from sandhi_index.cli.shared import Output, in_script, open_library
from sandhi_index.library.research.collocates import MAX_HITS, Collocate
from sandhi_index.library.research.dispersion import MAX_PARTS, Dispersion
from sandhi_index.library.research.written import WrittenForm
from sandhi_index.library.results import Results

Query = Annotated[
    list[str], typer.Argument(metavar="QUERY", help="As for the query command.", show_default=False)
]
Limit = Annotated[
    int | None,
    typer.Option(
        "--limit", "-n", min=0, metavar="N", help="Show N rows; 0 means all. [default: 30 as text, else all]"
    ),
]

_ROWS_AS_TEXT = 30
_BARS = "·▁▂▃▄▅▆▇█"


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
    results = _search(query, index, sample, likely, scheme, rules)
    forms = [
        WrittenForm(in_script(form.text, script), form.likely, form.possible, form.rules)
        for form in results.forms(_rows_wanted(limit, output))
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
    _finish(results, likely, output, f"Rarer forms have {rest:,} of them; --limit 0 shows all." * (rest > 0))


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
    results = _search(query, index, sample, likely, scheme, rules)
    works = results.dispersion(parts)
    shown = works[: _rows_wanted(limit, output) or None]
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
    _finish(results, likely, output, cut * (len(shown) < len(works)))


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
) -> None:
    """Rank the words that keep a query's company.

    They are the written words, between spaces, that stand near at least two likely hits, ranked by log Dice.
    `query QUERY --collocate WORD` shows those hits.
    """
    results = _search(query, index, sample, False, scheme, rules)
    words = [
        Collocate(in_script(word.text, script), word.together, word.frequency, word.log_dice, word.estimated)
        for word in results.collocates(_rows_wanted(limit, output), window=window)
    ]
    if output is not Output.text:
        tables.save(words, Collocate, output)
    elif words:
        rows = [
            (
                word.text,
                f"{'≈' * word.estimated}{word.together:,}",
                f"{word.frequency:,}",
                f"{word.log_dice:.2f}",
            )
            for word in words
        ]
        tables.show(("word", "together", "in the library", "log Dice"), rows, "~>>>")
        console.say()
    if not words:
        remark = "No word stands near two likely hits." if results else ""
    elif words[0].estimated:
        remark = f"The words were counted around {MAX_HITS:,} of the likely ones."
    else:
        remark = "Add --collocate WORD to `query` to read a pair."
    _finish(results, False, output, remark)


def _search(
    query: list[str], index: str | None, sample: bool, likely: bool, scheme: str | None, rules: RuleChoice
) -> Results:
    library = open_library(index, sample)
    results = library.search(
        console.as_typed(" ".join(query)), likely=likely, rules=rules.value, scheme=scheme
    )
    for notice in results.notices:
        console.notice(notice)
    advise_on_table(results.query, scheme, results.likely, results.possible + results.left_out)
    return results


def _rows_wanted(limit: int | None, output: Output) -> int:
    return _ROWS_AS_TEXT * (output is Output.text) if limit is None else limit


def _bars(parts: Sequence[int]) -> str:
    return "".join(_BARS[math.ceil(part * (len(_BARS) - 1) / (max(parts) or 1))] for part in parts)


def _finish(results: Results, likely: bool, output: Output, remark: str) -> None:
    totals = f"{phrases.totals(results, likely)} {remark}".rstrip()
    if output is Output.text:
        console.say(console.paint(totals, console.BOLD))
    else:
        console.notice(totals, "total")
    raise typer.Exit(0 if results else 1)
