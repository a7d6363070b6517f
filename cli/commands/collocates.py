"""The `collocates` command."""

from sandhi_index.cli.arguments import Output, in_script
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.hit_tables import Limit, Query, finish, rows_wanted, search
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.library.research.collocates import MAX_HITS, Collocate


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
    results = search(query, index, sample, False, scheme, rules)
    words = [
        Collocate(in_script(word.text, script), word.together, word.frequency, word.log_dice, word.estimated)
        for word in results.collocates(rows_wanted(limit, output), window=window)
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
    finish(results, False, output, remark)
