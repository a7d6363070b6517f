"""The `read` command."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.console import paint, sanitize, width
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.library.catalogue.works import Work
from sandhi_index.library.search.hits import Passage
from sandhi_index.query.filters import COMMENTARY

_PASSAGE_FIELDS = ("ref", "line", "position", "text", "layer")

_DEFAULT_PASSAGES = 20
_WIDEST_REFERENCE = 24
_WIDEST_TEXT = 100
_COMMENTARY_INDENT = "    "


def read(
    work: Annotated[
        str,
        typer.Argument(
            metavar="WORK",
            help="A title, a siglum, an author, a part of a title, or a file's name.",
            show_default=False,
        ),
    ],
    ref: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="REF", help="Where to begin, such as 3.56. [default: the start]", show_default=False
        ),
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Annotated[int | None, options.limit("passages", _DEFAULT_PASSAGES)] = None,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="Skip the first N passages.")] = 0,
    script: options.Script = None,
    output: options.Format = OutputFormat.text,
) -> None:
    """Print a work from a reference onwards.

    \b
      sandhi-index read manusmṛti 3.56
      sandhi-index read BhG 2.47
      sandhi-index read bhagavadgita 2 --limit 72 --script devanagari
    """
    most = _DEFAULT_PASSAGES * (output is OutputFormat.text) if limit is None else limit
    place = console.decode_argument(" ".join(ref or ()))
    excerpt = open_library(index, sample).read(
        console.decode_argument(work), place, limit=most, offset=offset
    )
    for notice in excerpt.notices:
        console.notice(notice)
    passages = [passage.in_script(script) if script else passage for passage in excerpt.passages]
    if output is not OutputFormat.text:
        tables.save(passages, _PASSAGE_FIELDS, output)
        return
    console.say(*_heading(excerpt.work), "")
    console.write(f"{line}\n" for line in _passage_lines(passages))
    if excerpt.following:
        console.say(paint(f"--offset {offset + most} goes on from here; --limit 0 shows all.", console.DIM))
    elif not passages:
        console.say("The work has no passage so far on." if offset else "The file has no passages.")


def _heading(work: Work) -> Iterator[str]:
    """Yield the lines with a work's title, author and edition."""
    yield paint(sanitize(work.work), console.BOLD) + paint(f"  {sanitize(work.author)}".rstrip(), console.DIM)
    if work.edition:
        yield paint(tables.truncate(sanitize(work.edition), console.columns()), console.DIM)


def _passage_lines(passages: Sequence[Passage]) -> Iterator[str]:
    """Yield the passages as wrapped lines, with their references in the left margin.

    Where a root text stands with its commentary, it is in bold type and the commentary is indented.
    """
    is_layered = len({passage.layer for passage in passages}) > 1
    refs = [sanitize(passage.ref.strip() or f"line {passage.line}") for passage in passages]
    margin = min(max(map(width, refs), default=0), _WIDEST_REFERENCE) + 2
    room = max(min(console.columns() - margin, _WIDEST_TEXT), 20)
    wrapper = textwrap.TextWrapper(room, break_long_words=False, break_on_hyphens=False)
    for passage, ref in zip(passages, refs, strict=True):
        is_commentary = passage.layer == COMMENTARY
        wrapper.initial_indent = wrapper.subsequent_indent = _COMMENTARY_INDENT * (
            is_layered and is_commentary
        )
        lines = [part for line in passage.text.split("\n") for part in wrapper.wrap(sanitize(line).strip())]
        if is_layered and not is_commentary:
            lines = [paint(line, console.BOLD) for line in lines]
        if width(ref) > margin - 2 or not lines:
            yield paint(ref, console.REFERENCE)
        else:
            yield paint(ref, console.REFERENCE) + " " * (margin - width(ref)) + lines.pop(0)
        yield from (" " * margin + line for line in lines)
        yield ""
