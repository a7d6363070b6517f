"""The `build` command."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sandhi_index.analyzers.readers.model import WARNING
from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.path_lists import Paths, expanded, first_few
from sandhi_index.cli.output import console, phrases
from sandhi_index.cli.output.console import harmless, plural
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.build.report import BuildReport, Progress


def build(
    paths: Paths,
    index: options.Index = None,
    scheme: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="How the files are written: iast (any Unicode script), hk, itrans, velthuis or slp1. "
            "[default: detected for each file]",
        ),
    ] = None,
) -> None:
    """Index files, folders and archives.

    It reads TEI, HTML, ITRANS, Markdown, plain text and Word files, also inside zip and tar archives. A file
    that can't be read is named and skipped.

    Run it again to add new files and replace changed ones. It is safe to stop at any moment, and searches
    work meanwhile.
    """
    library = open_library(index)
    try:
        with _progress_bar() as progress:
            report = library.build(expanded(paths), scheme=scheme, progress=progress)
    except KeyboardInterrupt:
        console.notice("Stopped. The index is whole; run the same command again to finish it.")
        raise
    _print_problems(report)
    if not (report.added or report.replaced or report.unchanged):
        raise SandhiIndexError(
            f"No text could be read in {', '.join(paths)}. Name files or folders of e-texts."
        )
    _print_summary(report)
    files = library.info().files
    passages = plural(sum(file.passages for file in files), "passage")
    console.say(f"The index at {harmless(library.location)} holds {plural(len(files), 'file')}, {passages}.")


@contextmanager
def _progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as bars
    from rich.console import Console
    from rich.table import Column

    name = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    columns = (
        bars.BarColumn(bar_width=24),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False, table_column=name),
    )
    # The margin takes the ^C that a terminal echoes, which would else wrap the line and leave it behind.
    screen = Console(stderr=True, width=Console(stderr=True).width - 3)
    with bars.Progress(*columns, console=screen, transient=True, expand=True) as bar:
        task = bar.add_task("Looking for files", total=None)

        def advance(now: Progress) -> None:
            files = (
                f"{now.files:,} of {now.total_files:,} files"
                if now.total_files
                else plural(now.files, "file")
            )
            doing = f"{files}, {now.bytes / 1e6:,.0f} MB  {harmless(Path(now.source).name)}"
            bar.update(task, completed=now.bytes, total=now.total_bytes, description=doing)

        yield advance


def _print_problems(report: BuildReport) -> None:
    for file in report.skipped:
        console.notice(
            file.reason + " The index keeps its earlier text." * file.kept, "skipped", console.BOLD
        )
    for read in (*report.added, *report.replaced):
        for note in read.notes:
            if note.startswith(WARNING):
                console.notice(f"{read.source}: {note.removeprefix(WARNING)}", "warning", console.BOLD)
    if report.gone:
        for source in first_few(report.gone):
            console.notice(source, "gone", console.BOLD)
        console.notice("Files that have gone are still searched. `sandhi-index remove PATH` drops them.")


def _print_summary(report: BuildReport) -> None:
    read = (*report.added, *report.replaced)
    if read:
        passages = plural(sum(file.passages for file in read), "passage")
        syllables = plural(sum(file.syllables for file in read), "syllable")
        console.say(
            console.paint(f"Read {plural(len(read), 'file')}: {passages}, {syllables}.", console.BOLD)
        )
        kinds = Counter((file.format, file.scheme) for file in read)
        for (format, scheme), count in kinds.most_common():
            console.say(f"  {count:>{len(str(len(read))) + 1},}  {format}, {phrases.scheme_title(scheme)}")
    counts = {
        "new": report.added,
        "replaced": report.replaced,
        "unchanged": report.unchanged,
        "skipped": report.skipped,
    }
    counts |= {name: part for name, part in (("repaired", report.repaired), ("gone", report.gone)) if part}
    console.say(", ".join(f"{len(part):,} {name}" for name, part in counts.items()) + ".")
