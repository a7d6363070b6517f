"""The `collocates` command."""

from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.arguments import Output, in_script
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.hit_tables import Limit, Query, finish, rows_wanted, search
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.library.research.collocates import MAX_HITS, Collocate
from sandhi_index.library.research.pooled_collocates import PooledCollocate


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
