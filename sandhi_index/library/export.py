"""Hits and tables as CSV, TSV or JSON Lines, for the command line and the web page alike."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any, Literal, get_args

from sandhi_index.errors import SandhiIndexError
from sandhi_index.morphology.parses import describe_parses

ExportFormat = Literal["jsonl", "csv", "tsv"]
FORMATS: tuple[ExportFormat, ...] = get_args(ExportFormat)

HIT_FIELDS = (
    *("query", "source", "line", "work", "ref", "text", "start", "end", "match", "grade", "score", "rules"),
    *("author", "citation", "word", "note", "headword", "grammar", "remarks", "edition", "layer"),
)

# The lists whose items have spaces of their own. Any other list is joined by spaces.
_AS_TEXT: dict[str, Callable[[Any], str]] = {"grammar": describe_parses, "remarks": "; ".join}

# What would steer a terminal, or pass for the end of a line.
_CONTROLS = "\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff"
_IN_JSON = re.compile(f"[{_CONTROLS}]")
_IN_CSV = re.compile(f"[\x00-\x09\x0b-\x1f{_CONTROLS}]")
_IN_TSV = re.compile(f"[\x00-\x1f{_CONTROLS}]")
_FORMULA = re.compile(r"\s*[=+\-@]")
# Excel splits a CSV at semicolons where the comma is the decimal mark.
_NEEDS_QUOTES = re.compile('[",;\n]')
_BYTE_ORDER_MARK = "\ufeff"  # without it, Excel takes UTF-8 for the local code page

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def fields_of(kind: type) -> tuple[str, ...]:
    """Return the columns of a table whose rows are of this class. For hits, use `HIT_FIELDS`."""
    return tuple(field.name for field in fields(kind))


def export(rows: Iterable[Any], columns: Sequence[str], format: ExportFormat) -> Iterator[str]:
    """Yield the lines of a file, each with its line end, to be written as UTF-8 with `newline=""`."""
    if format not in FORMATS:
        raise SandhiIndexError(f"There is no format named {format!r}. Choose one of {', '.join(FORMATS)}.")
    records = map(attrgetter(*columns), rows)
    if len(columns) == 1:
        records = ((value,) for value in records)  # type: ignore[assignment]
    if format == "jsonl":
        return (_json_line(dict(zip(columns, record, strict=True))) for record in records)
    return _delimited_lines(records, columns, format)


def as_json(column: str, value: Any) -> Any:
    """Convert a value for JSON: each reading in `grammar` becomes an object."""
    return [parse._asdict() for parse in value] if column == "grammar" else value


def _json_line(record: dict[str, Any]) -> str:
    if record.get("grammar"):
        record["grammar"] = as_json("grammar", record["grammar"])
    line = _encode(record)
    return (line if line.isprintable() else _IN_JSON.sub(lambda m: f"\\u{ord(m[0]):04x}", line)) + "\n"


def _delimited_lines(
    records: Iterable[Sequence[Any]], columns: Sequence[str], format: ExportFormat
) -> Iterator[str]:
    """Yield the header and the rows of a CSV or TSV file."""
    cell, between, end = (_csv_cell, ",", "\r\n") if format == "csv" else (_tsv_cell, "\t", "\n")
    yield _BYTE_ORDER_MARK * (format == "csv") + between.join(columns) + end
    lists = [(place, _AS_TEXT[column]) for place, column in enumerate(columns) if column in _AS_TEXT]
    for record in records:
        values = list(record)
        for place, as_text in lists:
            values[place] = as_text(values[place]) if values[place] else ""
        yield between.join(map(cell, values)) + end


def _cell_text(value: Any, controls: re.Pattern[str]) -> str:
    """Format a value for a spreadsheet: a number as a number, and text never as a formula."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(round(value, 4))
    text = controls.sub(" ", value if isinstance(value, str) else " ".join(map(str, value)))
    return f"'{text}" if _FORMULA.match(text) else text


def _csv_cell(value: Any) -> str:
    text = _cell_text(value, _IN_CSV)
    return _quoted(text) if _NEEDS_QUOTES.search(text) else text


def _tsv_cell(value: Any) -> str:
    text = _cell_text(value, _IN_TSV)
    return _quoted(text) if text.startswith('"') else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def unescape_formula(cell: str) -> str:
    """Remove the apostrophe that kept a spreadsheet from taking a cell for a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
