"""The `read` command."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.arguments import Output, open_library
from sandhi_index.cli.output.console import harmless, paint, width
from sandhi_index.library.catalogue.works import Work
from sandhi_index.library.search.hits import Passage

PASSAGE_FIELDS = ("ref", "line", "position", "text")

_PASSAGES_AS_TEXT = 20
_WIDEST_REFERENCE = 24
_WIDEST_TEXT = 100


def read(
    work: Annotated[
        str,
        typer.Argument(metavar="WORK", help="A title, a part of one, or a file's name.", show_default=False),
    ],
    ref: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="REF", help="Where to begin, such as 3.56. [default: the start]", show_default=False
        ),
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Annotated[int | None, options.limit("passages", _PASSAGES_AS_TEXT)] = None,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="Skip the first N passages.")] = 0,
    script: options.Script = None,
    output: options.Format = Output.text,
) -> None:
    """Print a work from a reference onwards.

    \b
      sandhi-index read manusmṛti 3.56
      sandhi-index read bhagavadgita 2 --limit 72 --script devanagari
    """
    most = _PASSAGES_AS_TEXT * (output is Output.text) if limit is None else limit
    place = console.as_typed(" ".join(ref or ()))
    excerpt = open_library(index, sample).read(console.as_typed(work), place, limit=most, offset=offset)
    for notice in excerpt.notices:
        console.notice(notice)
    passages = [passage.in_script(script) if script else passage for passage in excerpt.passages]
    if output is not Output.text:
        tables.save(passages, PASSAGE_FIELDS, output)
        return
    console.say(*_heading(excerpt.work), "")
    console.write(f"{line}\n" for line in _lines(passages))
    if excerpt.following:
        console.say(paint(f"--offset {offset + most} goes on from here; --limit 0 shows all.", console.DIM))
    elif not passages:
        console.say("The work has no passage so far on." if offset else "The file has no passages.")


def _heading(work: Work) -> Iterator[str]:
    yield paint(harmless(work.work), console.BOLD) + paint(f"  {harmless(work.author)}".rstrip(), console.DIM)
    if work.edition:
        yield paint(tables.shortened(harmless(work.edition), console.columns()), console.DIM)


def _lines(passages: Sequence[Passage]) -> Iterator[str]:
    refs = [harmless(passage.ref.strip() or f"line {passage.line}") for passage in passages]
    margin = min(max(map(width, refs), default=0), _WIDEST_REFERENCE) + 2
    room = max(min(console.columns() - margin, _WIDEST_TEXT), 20)
    wrapper = textwrap.TextWrapper(room, break_long_words=False, break_on_hyphens=False)
    for passage, ref in zip(passages, refs, strict=True):
        lines = [part for line in passage.text.split("\n") for part in wrapper.wrap(harmless(line).strip())]
        if width(ref) > margin - 2 or not lines:
            yield paint(ref, console.REFERENCE)
        else:
            yield paint(ref, console.REFERENCE) + " " * (margin - width(ref)) + lines.pop(0)
        yield from (" " * margin + line for line in lines)
        yield ""
