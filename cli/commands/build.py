"""The commands that change an index: `build` and `remove`."""

import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.info import not_reread_notice
from sandhi_index.cli.output import console
from sandhi_index.cli.output.console import plural, sanitize
from sandhi_index.cli.output.messages import scheme_title
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.build.report import BuildReport, Progress
from sandhi_index.library.paths import to_paths

_PATHS_HELP = "Files, folders or archives."
_Paths = Annotated[list[str], typer.Argument(metavar="PATH", help=_PATHS_HELP, show_default=False)]

_MAX_PATHS_SHOWN = 10

_WORDS_IN_PROBLEM_KEY = 5
_MAX_SIMILAR_PROBLEMS = 5
_HOW_TO_LIST_ALL = {
    "skipped": "To list them all, run it again with: 2> skipped.txt",
    "warning": "`sandhi-index info --format csv` has every file's notes.",
}


def _expand_wildcards(names: Sequence[str]) -> list[Path]:
    """Return the paths with `*` and `?` expanded, which Windows' shells leave to the program."""
    import glob

    paths = []
    for path in to_paths(names):
        is_pattern = ("*" in str(path) or "?" in str(path)) and not os.path.lexists(path)
        matches = sorted(glob.glob(str(path))) if is_pattern else []  # noqa: PTH207
        paths += [*map(Path, matches)] or [path]
    return paths


def _paths_to_show(sources: Sequence[str]) -> list[str]:
    """Return the lines that list some paths: the first few in a terminal, and all in a pipe."""
    if len(sources) <= _MAX_PATHS_SHOWN + 1 or not sys.stdout.isatty():
        return [*map(sanitize, sources)]
    return [*map(sanitize, sources[:_MAX_PATHS_SHOWN]), f"and {len(sources) - _MAX_PATHS_SHOWN:,} more"]


def build(
    paths: Annotated[
        list[str] | None, typer.Argument(metavar="PATH", help=_PATHS_HELP, show_default=False)
    ] = None,
    index: options.Index = None,
    scheme: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="How the files are written: iast (any Unicode script), hk, itrans, velthuis, slp1 or wx. "
            "[default: detected for each file]",
        ),
    ] = None,
    text_column: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="In tables and JSON, the column or key with the text: its name, its number from 1, "
            "or several with commas. [default: detected]",
        ),
    ] = None,
    ref_column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column or key with the references. [default: detected]"),
    ] = None,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SELECTOR",
            help="In XML and HTML, elements that are not text, as a CSS selector: note, span.gloss, "
            "'lg[source=other]'. Can be repeated.",
            show_default=False,
        ),
    ] = None,
    ref_pattern: Annotated[
        str | None,
        typer.Option(
            metavar="REGEX", help="What a reference looks like, as a regular expression. [default: detected]"
        ),
    ] = None,
) -> None:
    """Index files, folders and archives.

    It reads TEI, HTML, EPUB, ITRANS, Markdown, wikitext, plain text, Word, LaTeX, CoNLL-U, CSV, TSV, JSON,
    PDF, ALTO, hOCR and PAGE files, also inside zip and tar archives. A file that can't be read is named and
    skipped, and one that may have been misread gets a warning.

    Run it again to add new files and replace changed ones. It is safe to stop at any moment, and searches
    work meanwhile. It also upgrades an index that an older sandhi-index built; with no PATH, only that.
    """
    library = open_library(index)
    if not paths:
        if scheme or text_column or ref_column or leave_out or ref_pattern:
            raise SandhiIndexError("An option for reading needs the files that it is for. Name them too.")
        library.info()  # a missing index is an error that says how to make one
    try:
        with _progress_bar() as progress:
            report = library.build(
                _expand_wildcards(paths or ()),
                scheme=scheme,
                text_column=text_column,
                ref_column=ref_column,
                leave_out=leave_out or None,
                ref_pattern=ref_pattern,
                progress=progress,
            )
    except KeyboardInterrupt:
        console.notice("Stopped. The index is whole; run the same command again to finish it.")
        raise
    _print_problems(report)
    _print_unused_selectors(report, leave_out or ())
    _print_upgrade(report)
    if paths and not (report.added or report.replaced or report.unchanged):
        raise SandhiIndexError(
            f"No text could be read in {', '.join(paths)}. Name files or folders of e-texts."
        )
    info = library.info()
    files = info.files
    if paths:
        _print_summary(report)
    elif not info.complete:
        console.notice("An earlier build was stopped. To finish it, run build with the same paths as then.")
    elif not report.upgraded:
        console.say("There is nothing to upgrade. To add texts or take in changes, name them: build PATH")
    passages = plural(sum(file.passages for file in files), "passage")
    console.say(f"The index at {sanitize(library.location)} holds {plural(len(files), 'file')}, {passages}.")


@contextmanager
def _progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    """Show a progress bar and yield the callback that updates it, or None outside a terminal."""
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
    # Leave room for the ^C that a terminal echoes, which would wrap the line and leave it on the screen.
    screen = Console(stderr=True, width=Console(stderr=True).width - 3)
    with bars.Progress(*columns, console=screen, transient=True, expand=True) as bar:
        task = bar.add_task("Looking for files", total=None)

        def advance(now: Progress) -> None:
            files = (
                f"{now.files:,} of {now.total_files:,} files"
                if now.total_files
                else plural(now.files, "file")
            )
            doing = f"{files}, {now.bytes / 1e6:,.0f} MB  {sanitize(Path(now.source).name)}"
            bar.update(task, completed=now.bytes, total=now.total_bytes, description=doing)

        yield advance


def _print_problems(report: BuildReport) -> None:
    """Print the files that were skipped, got a warning, or no longer exist."""
    kept = " The index keeps its earlier text."
    _print_by_kind("skipped", [(file.source, file.reason + kept * file.kept) for file in report.skipped])
    renewed = set(report.renewed)
    read_again = [file for file in report.upgraded if file.source not in renewed]
    warnings = [
        (read.source, f"{read.source}: {note.removeprefix(WARNING)}")
        for read in dict.fromkeys((*report.added, *report.replaced, *read_again))
        for note in read.notes
        if note.startswith(WARNING)
    ]
    _print_by_kind("warning", warnings)
    if report.gone:
        for source in _paths_to_show(report.gone):
            console.notice(source, "gone", console.BOLD)
        console.notice("Files that have gone are still searched. `sandhi-index remove PATH` drops them.")


def _print_unused_selectors(report: BuildReport, selectors: Sequence[str]) -> None:
    """Warn of each selector that fits nothing in any of the files that were read."""
    from sandhi_index.analyzers.readers.sources.selectors import reason_for

    read = (*report.added, *report.replaced)
    notes = [*(note for file in read for note in file.notes), *(file.reason for file in report.skipped)]
    for selector in filter(None, map(str.strip, selectors if read else ())):
        if not any(f"left out: {reason_for(selector)}" in note for note in notes):
            message = (
                f"--leave-out {selector} fits no element in these files. Check it against their XML or HTML."
            )
            console.notice(message, "warning", console.BOLD)


def _print_by_kind(label: str, problems: list[tuple[str, str]]) -> None:
    """Print (source, message) pairs, with similar messages together.

    Messages are similar if they begin with the same words after the source. A terminal gets a few of each
    kind, and a file gets all.
    """
    kinds: dict[tuple[str, ...], list[str]] = {}
    for source, line in problems:
        words = re.sub("[0-9]+", "", line.removeprefix(source)).split()
        kinds.setdefault(tuple(words[:_WORDS_IN_PROBLEM_KEY]), []).append(line)
    for lines in kinds.values():
        if len(lines) > _MAX_SIMILAR_PROBLEMS + 1 and sys.stderr.isatty():
            rest = f"and {len(lines) - _MAX_SIMILAR_PROBLEMS:,} more like these. {_HOW_TO_LIST_ALL[label]}"
            lines = [*lines[:_MAX_SIMILAR_PROBLEMS], rest]
        for line in lines:
            console.notice(line, label, console.BOLD)


def _print_upgrade(report: BuildReport) -> None:
    """Print how many files of an older index were upgraded, and how."""
    if not report.upgraded:
        return
    renewed = len(report.renewed)
    ways = (len(report.upgraded) - renewed, "read again"), (renewed, "renewed from the text in the index")
    console.say(
        console.paint(f"Upgraded {plural(len(report.upgraded), 'file')}: ", console.BOLD)
        + ", ".join(f"{count:,} {way}" for count, way in ways if count)
        + "."
    )
    if kept := sum(file.readers < readers.VERSION for file in report.upgraded):
        console.notice(not_reread_notice(kept))


def _print_summary(report: BuildReport) -> None:
    """Print how much text was read, in which formats, and how many files were new or changed."""
    read = (*report.added, *report.replaced)
    if read:
        passages = plural(sum(file.passages for file in read), "passage")
        syllables = plural(sum(file.syllables for file in read), "syllable")
        console.say(
            console.paint(f"Read {plural(len(read), 'file')}: {passages}, {syllables}.", console.BOLD)
        )
        kinds = Counter((file.format, file.scheme) for file in read)
        for (format, scheme), count in kinds.most_common():
            console.say(f"  {count:>{len(str(len(read))) + 1},}  {format}, {scheme_title(scheme)}")
    counts = {
        "new": report.added,
        "replaced": report.replaced,
        "unchanged": report.unchanged,
        "skipped": report.skipped,
    }
    counts |= {name: part for name, part in (("repaired", report.repaired), ("gone", report.gone)) if part}
    console.say(", ".join(f"{len(part):,} {name}" for name, part in counts.items()) + ".")


def remove(paths: _Paths, index: options.Index = None) -> None:
    """Drop files from the index.

    Name files, folders or archives as they were given to `build`; they need not exist any more. The files
    themselves are never touched.
    """
    removed = open_library(index).remove(_expand_wildcards(paths))
    console.say(
        f"Removed {plural(len(removed), 'file')} from the index:",
        *(f"  {x}" for x in _paths_to_show(removed)),
    )
