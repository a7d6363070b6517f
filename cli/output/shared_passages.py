"""What a work shares with the rest of the library: the works, and the pairs of passages."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from sandhi_index.cli.arguments import Output
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.collation import collated
from sandhi_index.library.library import Library
from sandhi_index.library.parallels.comparison import PAIR_FIELDS, Comparison, Pair, SharedWork

_MOST_WORKS = 30
_MOST_NAMES = 3


def print_comparison(
    library: Library, name: str, within: str | None, most: int | None, script: str | None, output: Output
) -> int:
    """`most` is how many pairs to give: 0 for all, and None for only the works. Gives the exit status."""
    streams_pairs = output is not Output.text and most is not None
    # A bar would be torn by rows that go to the same screen.
    with _progress_bar(sys.stderr.isatty() and not (streams_pairs and sys.stdout.isatty())) as progress:
        comparison = library.compare(name, within=within, progress=progress)
        for notice in comparison.notices:
            console.notice(notice)
        pairs = (pair.in_script(script) if script else pair for pair in comparison.pairs)
        first = [] if most is None else list(islice(pairs, 1 if streams_pairs else most or None))
        if streams_pairs:
            tables.save(islice(chain(first, pairs), most or None), PAIR_FIELDS, output)
            return 0 if first else 1
        works = comparison.by_work(chain(first, comparison.pairs))
    if output is Output.text:
        _print(comparison, works, first, every_work=not most)
    else:
        tables.save(works, SharedWork, output)
    return 0 if works else 1


def _print(comparison: Comparison, works: list[SharedWork], pairs: list[Pair], every_work: bool) -> None:
    names = list(dict.fromkeys(console.harmless(file.work) for file in comparison.files))
    title = ", ".join(names[:_MOST_NAMES]) + f" and {len(names) - _MOST_NAMES} more" * (
        len(names) > _MOST_NAMES
    )
    title += f" ({console.plural(sum(file.passages for file in comparison.files), 'passage')})"
    for pair in pairs:
        console.say(*collated(pair, pair.query_citation), "")
    if not works:
        console.say(console.paint(f"{title} shares no passage with another file.", console.BOLD))
        return
    listed = works if every_work else works[:_MOST_WORKS]
    rows = [(row.work, row.author, f"{row.passages:,}", f"{row.share:.1%}", _files(row)) for row in listed]
    tables.show(("work", "author", "passages", "share", "file"), rows, "~~>>~")
    total = sum(row.pairs for row in works)
    summary = f"{title} has {console.plural(total, 'parallel')} in {console.plural(len(works), 'work')}."
    if pairs and (len(pairs) < total or len(listed) < len(works)):
        summary += " --limit 0 shows all, and --format csv saves them."
    console.say("", console.paint(summary, console.BOLD))


def _files(row: SharedWork) -> str:
    return Path(row.sources[0]).name if len(row.sources) == 1 else console.plural(len(row.sources), "file")


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[int, int], None] | None]:
    if not shown:
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.BarColumn(bar_width=24),
        bars.MofNCompleteColumn(),
        "passages",
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
