"""The `dispersion` command."""

import math
from collections.abc import Sequence
from typing import Annotated

import typer

from sandhi_index.cli.arguments import Output
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.hit_tables import Limit, Query, finish, rows_wanted, search
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.library.research.dispersion import MAX_PARTS, Dispersion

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
