"""Print tables: aligned for reading, or as CSV, TSV or JSON Lines."""

from collections.abc import Iterable, Sequence
from enum import Enum
from itertools import zip_longest
from textwrap import wrap
from typing import TYPE_CHECKING, Any, cast

from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.cli.output import console

if TYPE_CHECKING:
    pass


ELLIPSIS = "…"


class OutputFormat(str, Enum):
    """The values of --format."""

    text = "text"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"


def save(rows: Iterable[Any], columns: Sequence[str] | type, output: OutputFormat) -> None:
    """Write rows to standard output as CSV, TSV or JSON Lines.

    `columns` are the attributes to write, or the class of the rows to write them all.
    """
    from sandhi_index.library.export import ExportFormat, export, fields_of

    names = fields_of(columns) if isinstance(columns, type) else columns
    console.write(export(rows, names, cast(ExportFormat, output.value)))


def show(header: Sequence[str], rows: Iterable[Sequence[str]], align: str, above: Sequence[str] = ()) -> None:
    """Print a table with aligned columns.

    `align` has a sign for each column: `<` for left, `>` for right, or `~` for left and cut to fit.
    `above` is a first line of headings, whose entries may reach over the empty ones after them.
    """
    table = [[console.sanitize(cell) for cell in row] for row in (header, *rows)]
    widths = [max(console.width(row[n]) for row in table) for n in range(len(align))]
    headings = [(n, console.sanitize(heading)) for n, heading in enumerate(above) if heading]
    for n, (column, heading) in enumerate(headings, start=1):
        end = headings[n][0] if n < len(headings) else len(align)
        widths[column] += max(console.width(heading) - sum(widths[column:end]) - 2 * (end - column - 1), 0)
    _shrink(widths, align)
    if headings:
        line = ""
        for column, heading in headings:
            line += " " * (sum(widths[:column]) + 2 * column - console.width(line)) + heading
        console.say(console.paint(line, console.BOLD))
    lines = ["  ".join(map(_pad_cell, row, widths, align)).rstrip() for row in table]
    console.say(console.paint(lines[0], console.DIM), *lines[1:])


def show_wrapped(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table in which the columns after the first are wrapped instead of cut."""
    widths = [max(console.width(row[n]) for row in (header, *rows)) for n in range(len(header))]
    _shrink(widths, "<".ljust(len(header), "~"))
    lines = (
        line
        for first, *rest in rows
        for line in zip_longest([first], *map(wrap, rest, widths[1:]), fillvalue="")
    )
    show(header, lines, "<" * len(header))


def _shrink(widths: list[int], align: str) -> None:
    """Reduce the `widths` of the widest `~` columns in place, until the table fits or they are narrow."""
    yielding = [n for n, sign in enumerate(align) if sign == "~"]
    for _ in range(sum(widths) + 2 * (len(widths) - 1) - console.columns() if yielding else 0):
        widest = max(yielding, key=widths.__getitem__)
        if widths[widest] <= 14:
            break
        widths[widest] -= 1


def _pad_cell(text: str, width: int, sign: str) -> str:
    """Return a cell cut and padded to its column's width."""
    text = truncate(text, width)
    padding = " " * (width - console.width(text))
    return padding + text if sign == ">" else text + padding


def truncate(text: str, room: int) -> str:
    """Cut a text to `room` columns at the end of a syllable, adding an ellipsis if it was cut."""
    end = count_fitting(text, room)
    if end == len(text):
        return text
    end = count_fitting(text, room - 1)
    return text[: widen_to_syllables(text, end, end)[0]].rstrip() + ELLIPSIS


def count_fitting(characters: str, room: int) -> int:
    """Return how many of the first characters fit into `room` columns."""
    for count, character in enumerate(characters):
        room -= console.character_width(character)
        if room < 0:
            return count
    return len(characters)
