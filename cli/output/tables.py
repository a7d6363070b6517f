"""Tables: aligned for reading, or in a format for saving."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from textwrap import wrap
from typing import Any, cast

from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.cli.output import console
from sandhi_index.cli.output.arguments import Output

ELLIPSIS = "…"


def save(rows: Iterable[Any], columns: Sequence[str] | type, output: Output) -> None:
    """`columns` are the attributes to write, or the class of the rows to write them all."""
    from sandhi_index.library.export import ExportFormat, export, fields_of

    names = fields_of(columns) if isinstance(columns, type) else columns
    console.write(export(rows, names, cast(ExportFormat, output.value)))


def show(header: Sequence[str], rows: Iterable[Sequence[str]], align: str, above: Sequence[str] = ()) -> None:
    """`align` has a sign for each column: `<`, `>`, or `~` for one on the left that may be cut to fit.

    `above` is a first line of headings, whose entries may reach over the empty ones after them.
    """
    table = [[console.harmless(cell) for cell in row] for row in (header, *rows)]
    widths = [max(console.width(row[n]) for row in table) for n in range(len(align))]
    headings = [(n, console.harmless(heading)) for n, heading in enumerate(above) if heading]
    for n, (column, heading) in enumerate(headings, start=1):
        end = headings[n][0] if n < len(headings) else len(align)
        widths[column] += max(console.width(heading) - sum(widths[column:end]) - 2 * (end - column - 1), 0)
    _shrink(widths, align)
    if headings:
        line = ""
        for column, heading in headings:
            line += " " * (sum(widths[:column]) + 2 * column - console.width(line)) + heading
        console.say(console.paint(line, console.BOLD))
    lines = ["  ".join(map(_cell, row, widths, align)).rstrip() for row in table]
    console.say(console.paint(lines[0], console.DIM), *lines[1:])


def show_wrapped(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A table of which nothing may be cut: the columns after the first take more lines instead."""
    widths = [max(console.width(row[n]) for row in (header, *rows)) for n in range(len(header))]
    _shrink(widths, "<".ljust(len(header), "~"))
    lines = (
        line
        for first, *rest in rows
        for line in zip_longest([first], *map(wrap, rest, widths[1:]), fillvalue="")
    )
    show(header, lines, "<" * len(header))


def _shrink(widths: list[int], align: str) -> None:
    """Take from the widest columns that may be cut, but leave them readable."""
    yielding = [n for n, sign in enumerate(align) if sign == "~"]
    for _ in range(sum(widths) + 2 * (len(widths) - 1) - console.columns() if yielding else 0):
        widest = max(yielding, key=widths.__getitem__)
        if widths[widest] <= 14:
            break
        widths[widest] -= 1


def _cell(text: str, width: int, sign: str) -> str:
    text = shortened(text, width)
    padding = " " * (width - console.width(text))
    return padding + text if sign == ">" else text + padding


def shortened(text: str, room: int) -> str:
    """As much of the start of a text as fits."""
    end = fitting(text, room)
    if end == len(text):
        return text
    end = fitting(text, room - 1)
    return text[: whole_syllables(text, end, end)[0]].rstrip() + ELLIPSIS


def fitting(characters: str, room: int) -> int:
    """How many of some characters fit into so many columns."""
    for count, character in enumerate(characters):
        room -= console.character_width(character)
        if room < 0:
            return count
    return len(characters)
