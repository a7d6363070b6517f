"""A catalogue's file as rows of text, however a spreadsheet saved it."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sandhi_index.analyzers.readers.interface import Unreadable
from sandhi_index.analyzers.readers.sources.decoding import clean_text, decode
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.works import COLUMNS
from sandhi_index.library.export import unescape_formula

_DELIMITERS = ",;\t|"
_OTHER_NAMES = {
    "file": "source",
    "title": "work",
    "authors": "author",
    "dates": "date",
    "tag": "tags",
    "siglum": "sigla",
}
_LINES_ABOVE_THE_HEADER = 100
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SAVE_AS = 'In the spreadsheet, choose Save As, then "CSV UTF-8".'

_Cells = Sequence[str | None]  # None for a cell that is left out, which changes nothing


@dataclass(frozen=True)
class SheetRow:
    number: int  # as the spreadsheet shows it
    cells: dict[str, str]
    fault: str = ""


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    unknown_columns: list[str]
    encoding: str


def normalise_cell(text: str) -> str:
    """Undo what a spreadsheet may do to a value: line breaks, spaces, the form of diacritics."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub(" ", clean_text(text)).split()))


def read_sheet(name: str, data: bytes) -> Sheet:
    """Parse a catalogue in CSV, TSV or JSON Lines, in any encoding."""
    if data.startswith(_WORKBOOKS):
        raise SandhiIndexError(f"{name} is a workbook, and a catalogue must be CSV. {_SAVE_AS}")
    try:
        decoded = decode(name, data)
    except Unreadable as error:
        raise SandhiIndexError(f"{name} can't be read as a table. {_SAVE_AS}") from error
    records = (
        _json_records(decoded.text) if decoded.text.lstrip().startswith('{"') else _records(decoded.text)
    )
    header = next(records, None)
    if header is None:
        raise SandhiIndexError(
            f"{name} has no header row with a column called source. "
            "Start from: sandhi-index catalogue --format csv"
        )
    names = [name or "" for name in header[1]]
    columns = [_column(name) for name in names]
    if twice := [column for column in COLUMNS if columns.count(column) > 1]:
        raise SandhiIndexError(f"{name} has two columns for {twice[0]}. Delete or rename one.")
    rows = [
        _row(number, cells, columns, fault)
        for number, cells, fault in records
        if fault or "".join(filter(None, cells)).strip()
    ]
    unknown = [
        normalise_cell(name)
        for name, column in zip(names, columns, strict=True)
        if name.strip() and not column
    ]
    # Where every diacritic has turned into a question mark, nothing else shows that it was not UTF-8.
    is_lossy = data.isascii() and b"\0" not in data and re.search(rb"\?[A-Za-z]|[A-Za-z]\?", data)
    return Sheet(rows, unknown, "ascii" if is_lossy else decoded.encoding)


def _column(name: str) -> str:
    """Return the catalogue's column that a heading means, or ""."""
    key = re.sub("[ -]", "_", normalise_cell(name).casefold())
    return key if key in COLUMNS else _OTHER_NAMES.get(key, "")


def _row(number: int, cells: _Cells, columns: list[str], fault: str) -> SheetRow:
    if "".join(filter(None, cells[len(columns) :])).strip():
        fault = "it has more cells than the header. Put quotes around a text that holds the separator."
    values = {
        column: normalise_cell(unescape_formula(cell))
        for column, cell in zip(columns, cells, strict=False)
        if column and cell is not None
    }
    return SheetRow(number, values, fault)


def _records(text: str) -> Iterator[tuple[int, _Cells, str]]:
    """Yield the header and the rows of a CSV or TSV file, each with its number and any fault."""
    lines = text.split("\n")
    if not (found := _header(lines)):
        return
    first, delimiter = found
    stream = io.StringIO("\n".join(lines[first:]))
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    number = first + 1
    while True:
        start = stream.tell()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            # Go on from the next line, as a quote that is never closed would swallow the rest.
            stream.seek(start)
            stream.readline()
            yield number, [], "a quotation mark is out of place or never closed."
        else:
            yield number, cells, ""
        number += 1


def _header(lines: list[str]) -> tuple[int, str] | None:
    """Return the number of the line that names the most columns, and its delimiter."""
    found = []
    for number, line in enumerate(lines[:_LINES_ABOVE_THE_HEADER]):
        for delimiter in _DELIMITERS:
            columns = {_column(cell.strip().strip('"')) for cell in line[:10_000].split(delimiter)} - {""}
            if "source" in columns:
                found.append((len(columns), number, delimiter))
    return max(found, key=lambda one: one[0])[1:] if found else None


def _json_records(text: str) -> Iterator[tuple[int, _Cells, str]]:
    """Yield the header and the rows of a JSON Lines file. A key that a line lacks gives no cell."""
    objects = {}
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            objects[number] = json.loads(line.strip() or "{}")
        except (ValueError, RecursionError):
            objects[number] = None
    names = list(dict.fromkeys(key for one in objects.values() if isinstance(one, dict) for key in one))
    if "source" not in map(_column, names):
        return
    yield 0, names, ""
    for number, one in objects.items():
        if isinstance(one, dict):
            yield number, [_as_text(one[name]) if name in one else None for name in names], ""
        else:
            yield number, [], "it is no JSON object."


def _as_text(value: object) -> str:
    return "" if value is None else "; ".join(map(str, value)) if isinstance(value, list) else str(value)
