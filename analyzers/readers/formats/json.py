"""JSON and JSON Lines: lists of records, records within records, and maps from an id to its text."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.columns import KEY, TableRow, rows_of
from sandhi_index.analyzers.readers.formats.common.tables import read_table
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.notation import siglum_of
from sandhi_index.analyzers.readers.sources.decoding import clean_text

_OPENING = re.compile(r'(?:\[\s*)?\{\s*"[^"\n]{0,200}"\s*:')
_BETWEEN = re.compile(r"[\s,]*")
_ID = re.compile(
    r"(?!(?i:p[aā]da|line|half|part|text|slp)[ _]?\d$)(?:[\w.-]{1,80}:)?[^\d]{0,24}\d[\w.:,*/ –-]{0,30}"
)
_NUMBER = re.compile("[0-9०-९]{1,9}")
# A code fence from a chat or a README, and comments above the data.
_WRAPPING = re.compile(r"\A(?:\s*(?:```|//).*){1,100}|^```\s*\Z", re.M)
_LINES_OF_A_VERSE = 8
_MOST_FIELDS = 40
_VERSE_END = re.compile(r"(?:॥|\|\||//|।।)[\d\s.|/।॥]*$")


def claims(file: File) -> bool:
    """Return whether the file is named as JSON, or begins with an object."""
    return file.suffix in (".json", ".jsonl", ".ndjson") or _OPENING.match(file.head) is not None


def read(file: File) -> Content:
    """Flatten the file's records into rows, and read those as a table."""
    notes: list[str] = []
    records = _Records(file.name)
    values = list(_parse_values(file, notes))
    if len(values) > 1 and all(isinstance(value, list) for _, value in values):
        values = [(1, [value for _, value in values])]
    if len(values) == 1:
        records.add_document(values[0][1])
        return read_table(file, records.rows, notes, unit="record")
    for line, value in values:
        records.line = line
        records.add(value, "", None, {})
    return read_table(file, records.rows, notes)


def _parse_values(file: File, notes: list[str]) -> Iterator[tuple[int, Any]]:
    """Yield the line and value of each top-level JSON value. Raise `Unreadable` if the file is not JSON.

    Broken lines of JSON Lines give a warning. Numbers stay strings, since verse 1.10 is not verse 1.1.
    """
    decoder = json.JSONDecoder(
        object_pairs_hook=_without_repeated_keys,
        parse_float=str,
        parse_int=str,
        parse_constant=lambda name: None,
        strict=False,
    )
    text = _WRAPPING.sub(lambda found: "\n" * found[0].count("\n"), file.text)
    broken: list[str] = []
    count = at = counted = 0
    line = 1
    # In JSON Lines, one broken record spoils no other.
    is_lines = re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text) is not None
    while (at := _skip_separators(text, at)) < len(text):
        line += text.count("\n", counted, at)
        counted = at
        end = text.find("\n", at) if is_lines else -1
        rest, start = (text[at : end if end >= 0 else None], 0) if is_lines else (text, at)
        try:
            value, stop = decoder.raw_decode(rest, start)
        except RecursionError:
            raise _too_deep_error(file.name) from None
        except json.JSONDecodeError as error:
            broken.append(f"{_error_cause(error)} in line {line if is_lines else error.lineno}")
            if not is_lines or (len(broken) > 10 and len(broken) > count):
                count = 0
                break
            at += len(rest)
        else:
            count += 1
            at += stop - start
            yield line, value
    if broken and not count:
        raise Unreadable(file.name, f"is not valid JSON ({broken[0]}). Mend it there, or download it again.")
    if broken:
        notes.append(
            f"{WARNING}{len(broken):,} of its lines are not valid JSON ({broken[0]}), and were left out."
        )


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any] | list[dict[str, Any]]:
    """Return an object, or a list of them with a new one wherever a key recurs with another value."""
    if len(whole := dict(pairs)) == len(pairs):
        return whole
    parts: list[dict[str, Any]] = [{}]
    for key, value in pairs:
        if parts[-1].setdefault(key, value) != value:
            parts.append({key: value})
    return parts if len(parts) > 1 else whole


def _error_cause(error: json.JSONDecodeError) -> str:
    """Return the cause of a JSON error in words for a message."""
    before = error.doc[max(error.pos - 200, 0) : error.pos].rstrip()
    is_named = "trailing comma" in error.msg  # from Python 3.13 on, which points at the comma itself
    if is_named or (before.endswith(",") and error.doc.startswith(("}", "]"), error.pos)):
        return "a comma after the last item"
    return error.msg.removesuffix(" at")


def _skip_separators(text: str, at: int) -> int:
    """Return the offset after any white space and commas at `at`."""
    return found.end() if (found := _BETWEEN.match(text, at)) else at


def _too_deep_error(name: str) -> Unreadable:
    """Return the error for a file whose records nest past the limit."""
    return Unreadable(name, f"nests its records past the limit of {limits.JSON_DEPTH}. Flatten it.")


def _clean_string(value: object) -> str:
    """Return a JSON string as clean text, and "" for any other value. An escape may stand for anything."""
    if not isinstance(value, str):
        return ""
    if value.isascii() and value.isprintable():
        return value.strip()
    return clean_text(value.encode(errors="replace").decode()).replace("\f", " ").strip()


def _is_flat(values: list[Any]) -> bool:
    """Return whether a list holds no lists or objects."""
    return not any(isinstance(value, dict | list) for value in values)


def _is_map(value: dict[str, Any]) -> bool:
    """Return whether an object's keys are ids, such as "2.47", and not the names of fields."""
    ids = sum(_ID.fullmatch(key) is not None for key in value)
    return 2 * ids > len(value) or (len(value) > _MOST_FIELDS and len(set(map(type, value.values()))) == 1)


def _ordered_keys(value: dict[str, Any]) -> list[str]:
    """Return an object's keys, sorted by number if they share one siglum. Many tools put 10 before 2."""
    if len(set(map(siglum_of, value))) > 1:
        return list(value)
    return sorted(value, key=lambda key: ([int(number) for number in _NUMBER.findall(key)], key))


class _Records:
    """Flattens records into rows. A column is named by the path to it, as in `chapters.verses.text`."""

    def __init__(self, name: str) -> None:
        self.rows: list[TableRow] = []
        self.line: int | None = None
        """In JSON Lines, the line that is being read. Else each row has its place in its list."""
        self._name = name
        self._depth = 0
        self._count = 0

    def add_document(self, value: Any) -> None:
        """Add the rows of a file's only value, be it a grid or records."""
        if grid := _grid_of(value):
            first = 0 if isinstance(value, dict) else 1
            self.rows = rows_of(
                [(at, list(map(_clean_string, cells))) for at, cells in enumerate(grid, first)]
            )
        else:
            self.add(value, "", None, {})

    def add(self, value: Any, path: str, outer: TableRow | None, cells: dict[str, str]) -> None:
        """Add the rows of a value at `path`, inside the row `outer`. `cells` holds the key that led to it."""
        self._depth += 1
        if self._depth > limits.JSON_DEPTH:
            raise _too_deep_error(self._name)
        if isinstance(value, list) and not (self._depth > 1 and _is_verse(value)):
            holder = self._add_row(cells, outer) if cells else outer
            for item in value:
                self.add(item, path, holder, {})
        elif isinstance(value, dict) and _is_map(value):
            holder = self._add_row(cells, outer) if cells else outer
            column = f"{path}.{KEY}" if path else KEY
            column = column.replace(KEY, f"{self._depth}.{KEY}") if holder and holder.get(column) else column
            for key in _ordered_keys(value):
                self.add(value[key], path, holder, {column: _clean_string(key)})
        else:
            inner: list[tuple[str, Any]] = []
            self._split_fields(value, path, cells, inner, self._depth)
            self._count += not inner or len(cells) > 3
            row = self._add_row(cells, outer)
            for name, item in inner:
                self.add(item, name, row, {})
        self._depth -= 1

    def _add_row(self, cells: dict[str, str], outer: TableRow | None) -> TableRow:
        """Add a row with these cells, and return it."""
        self.rows.append(TableRow(cells, self.line or max(self._count, 1), outer))
        return self.rows[-1]

    def _split_fields(
        self, value: Any, path: str, cells: dict[str, str], inner: list[tuple[str, Any]], depth: int
    ) -> None:
        """Put a record's own fields in `cells`, and its lists and maps of records in `inner`."""
        if depth > limits.JSON_DEPTH:
            raise _too_deep_error(self._name)
        if isinstance(value, dict) and not _is_map(value):
            for key, item in value.items():
                name = " ".join(_clean_string(key)[:60].split())
                self._split_fields(item, f"{path[-200:]}.{name}" if path else name, cells, inner, depth + 1)
        elif isinstance(value, list) and _is_verse(value):
            if text := "\n".join(filter(None, map(_clean_string, value))):
                cells[path or "(value)"] = text
        elif isinstance(value, dict | list):
            inner.append((path, value))
        elif text := _clean_string(value):
            cells[path or "(value)"] = text


def _is_verse(value: list[Any]) -> bool:
    """Return whether a list holds the lines of one verse, and not several verses."""
    if len(value) > _LINES_OF_A_VERSE or not _is_flat(value):
        return False
    return not any(isinstance(line, str) and _VERSE_END.search(line[-30:]) for line in value[:-1])


def _grid_of(value: Any) -> list[list[Any]] | None:
    """Return the rows of a table kept as a list of lists, or by columns as pandas keeps it, else None."""
    if isinstance(value, list):
        is_grid = all(isinstance(row, list) and _is_flat(row) for row in value)
        return value if is_grid and len(set(map(len, value))) == 1 else None
    if not isinstance(value, dict) or _is_map(value):
        return None
    if isinstance(names := value.get("columns"), list) and isinstance(rows := value.get("data"), list):
        return _grid_of([names, *rows])
    columns = [
        list(column.values()) if isinstance(column, dict) and "0" in column else column
        for column in value.values()
    ]
    is_grid = all(isinstance(column, list) and _is_flat(column) for column in columns)
    if is_grid and len(columns) > 1 and len(set(map(len, columns))) == 1:
        return [list(value), *map(list, zip(*columns, strict=True))]
    return None


FORMAT = Format("JSON", claims, read, rank=13)
