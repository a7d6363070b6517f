"""Print parallels: those of one text with the differing words marked, or all those of a work."""

import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.console import DIM, paint, sanitize
from sandhi_index.cli.output.tables import ELLIPSIS, OutputFormat, truncate
from sandhi_index.library.library import Library
from sandhi_index.library.parallels.comparison import PAIR_FIELDS, Comparison, Pair, SharedWork
from sandhi_index.library.parallels.parallel import Parallel

_MAX_WIDTH = 120
_CONTEXT = 30
_LONGEST_MARK = 150
_INDENT = " " * 7
# Placeholders for colour codes, which would count as width in wrapping. `sanitize` removes them from texts.
_OPEN, _CLOSE, _AROUND, _INSIDE = "\x01\x02\x03\x04"
_STYLES = {_OPEN: console.LIKELY, _CLOSE: "", _AROUND: DIM, _INSIDE: ""}

_MAX_WORKS = 30
_MAX_NAMES = 3


def print_parallels(parallels: Iterable[Parallel], script: str | None = None) -> None:
    """Print each parallel, with a heading before the first one that is only possible."""
    was_likely = True
    for parallel in parallels:
        if was_likely and parallel.grade == "possible":
            console.say(paint("── possible: only partly the same, or alike by chance", DIM), "")
        was_likely = parallel.grade == "likely"
        console.say(*_collation_lines(parallel.in_script(script) if script else parallel), "")


def _collation_lines(parallel: Parallel, label: str = "") -> Iterator[str]:
    """Yield a parallel's similarity and citation, then both texts, or one if nothing differs.

    `label` is the citation of the text that was searched for, if it comes from the library.
    """
    mark = "?" if parallel.grade == "possible" else " "
    heading = paint(sanitize(parallel.citation), console.BOLD)
    if label:
        heading = f"{paint(sanitize(label), console.REFERENCE)} ≈ {heading}"
    notes = [truncate(sanitize(parallel.author), 40), "(halves swapped)" * parallel.swapped]
    yield f"{mark}{parallel.similarity:.2f}  {heading}  {paint('  '.join(filter(None, notes)), DIM)}".rstrip()
    if parallel.differences:
        sought = _mark_differences(parallel.sought, sorted(one[:2] for one in parallel.differences))
        yield from _wrap_and_paint(sought, "here" if label else "yours")
    yield from _wrap_and_paint(_match_in_context(parallel), "there" if parallel.differences else "")


def _match_in_context(parallel: Parallel) -> str:
    """Return the matching text with its differences marked, and a little dimmed context."""
    text = parallel.text
    start, end = widen_to_syllables(text, parallel.start, parallel.end)
    first, last = widen_to_syllables(text, max(start - _CONTEXT, 0), min(end + _CONTEXT, len(text)))
    if first and (space := text.find(" ", first, start)) >= 0:
        first = space + 1
    if last < len(text) and (space := text.rfind(" ", end, last)) >= 0:
        last = space
    match = _mark_differences(
        text[start:end], [(one.start - start, one.end - start) for one in parallel.differences]
    )
    before = ELLIPSIS * (first > 0) + sanitize(text[first:start])
    after = sanitize(text[end:last]) + ELLIPSIS * (last < len(text))
    return f"{_AROUND}{before}{_INSIDE}{match}{_AROUND}{after}"


def _mark_differences(text: str, spans: Sequence[tuple[int, int]]) -> str:
    """Return the text with «» around each span.

    An empty span is where the other text has an extra word, and gets no mark.
    """
    text, parts, done = sanitize(text), [], 0
    for span in spans:
        start, end = widen_to_syllables(text, *span)
        if span[0] < span[1] and done < end:
            parts += [text[done:start], f"{_OPEN}«{_abridge(text[max(start, done) : end])}»{_CLOSE}"]
            done = end
    return "".join([*parts, text[done:]])


def _abridge(words: str) -> str:
    """Cut the middle out of a long difference, such as the rest of a paragraph that shares one verse."""
    if len(words) <= _LONGEST_MARK:
        return words
    start, end = widen_to_syllables(words, _CONTEXT, len(words) - _CONTEXT)
    return f"{words[:start]} {ELLIPSIS} {words[end:]}"


def _wrap_and_paint(text: str, label: str) -> Iterator[str]:
    """Yield a text as wrapped lines after a label, turning its placeholders into colours."""
    room = min(console.columns() - 1, _MAX_WIDTH) - len(_INDENT)
    wrapped = textwrap.wrap(re.sub(" {2,}", " ", text), room, break_long_words=False, break_on_hyphens=False)
    style = ""
    for line in wrapped:
        painted = []
        for part in re.split(f"([{''.join(_STYLES)}])", line):
            if part in _STYLES:
                style = _STYLES[part]
            else:
                painted.append(paint(part, style) if style else part)
        yield paint(f" {label:{len(_INDENT) - 1}}", DIM) + "".join(painted)
        label = ""


# A whole work compared with the rest of the library


def print_comparison(
    library: Library,
    name: str,
    within: str | None,
    most: int | None,
    script: str | None,
    output: OutputFormat,
) -> int:
    """Print or export what a work shares with the rest of the library. Return the exit status.

    `most` is how many pairs of passages to give: 0 for all, and None for only the table of works.
    """
    streams_pairs = output is not OutputFormat.text and most is not None
    # Rows printed to the same terminal would break up the progress bar.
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
    if output is OutputFormat.text:
        _print_shared_works(comparison, works, first, every_work=not most)
    else:
        tables.save(works, SharedWork, output)
    return 0 if works else 1


def _print_shared_works(
    comparison: Comparison, works: list[SharedWork], pairs: list[Pair], every_work: bool
) -> None:
    """Print the pairs of passages, the table of works and the totals."""
    names = list(map(console.sanitize, comparison.titles))
    title = ", ".join(names[:_MAX_NAMES]) + f" and {len(names) - _MAX_NAMES} more" * (len(names) > _MAX_NAMES)
    title += f" ({console.plural(comparison.passages, 'passage')})"
    for pair in pairs:
        console.say(*_collation_lines(pair, pair.query_citation), "")
    if not works:
        console.say(console.paint(f"{title} shares no passage with another file.", console.BOLD))
        return
    listed = works if every_work else works[:_MAX_WORKS]
    rows = [
        (row.work, row.author, f"{row.passages:,}", f"{row.share:.1%}", _files_label(row)) for row in listed
    ]
    tables.show(("work", "author", "passages", "share", "file"), rows, "~~>>~")
    total = sum(row.pairs for row in works)
    summary = f"{title} has {console.plural(total, 'parallel')} in {console.plural(len(works), 'work')}."
    if pairs and (len(pairs) < total or len(listed) < len(works)):
        summary += " --limit 0 shows all, and --format csv saves them."
    console.say("", console.paint(summary, console.BOLD))


def _files_label(row: SharedWork) -> str:
    """Return the name of a work's file, or the number of its files if it has several."""
    return Path(row.sources[0]).name if len(row.sources) == 1 else console.plural(len(row.sources), "file")


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[int, int], None] | None]:
    """Show a progress bar and yield the callback that updates it, or None if it is not `shown`."""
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
