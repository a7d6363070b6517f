"""CSV and TSV, as data sets and spreadsheets write them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.columns import rows_of, words_in
from sandhi_index.analyzers.readers.formats.common.tables import read_table
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable

_DELIMITERS = "\t,;|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.I)
_HEADER = re.compile(
    r"[A-Za-z\"][\w \"().#-]{0,40}(?:([\t,;])[\w \"().#-]{0,40})(?:\1[\w \"().#-]{0,40}){0,60}\n"
)
_USUAL_NAMES = frozenset({"text", "sanskrit", "verse", "shloka", "sloka", "sutra", "mantra", "devanagari"})
_SAMPLE_ROWS = 60

Grid = list[tuple[int, list[str]]]


class _BrokenQuote(Exception):
    """A quotation mark that is never closed. The argument is the line where its row begins."""


def claims(file: File) -> bool:
    """Return whether the file is named as a table, or has a header and rows of one width."""
    if file.suffix in (".csv", ".tsv", ".tab", ".psv"):
        return not file.head.startswith(("<!", "<html", "<?xml"))
    # Excel calls a table .txt if it has tabs.
    header = _HEADER.match(file.head)
    if not header or _USUAL_NAMES.isdisjoint(words_in(header[0])):
        return False
    widths = [len(cells) for _, cells in _sample_rows(file.head, header[1])]
    return len(widths) > 1 and 10 * widths.count(widths[0]) >= 9 * len(widths)


def read(file: File) -> Content:
    """Read a table, with the delimiter that it declares or that fits best."""
    text = file.text.replace("\f", " ")
    if declared := _DECLARED.match(text):
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _detect_delimiter(text)
    notes: list[str] = []
    if delimiter is None:
        grid = _one_column(text)
    else:
        grid = _parse_grid(file.name, text, delimiter)
        _warn_of_long_rows(grid, delimiter, notes)
    return read_table(file, rows_of(grid), notes)


def _rows(
    text: str, delimiter: str, *, has_quotes: bool = True, strict: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and cells of each row that is no blank or comment. May raise `_BrokenQuote`."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_SIZE))
    reader = csv.reader(
        (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text)),
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=strict,
    )
    line = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)) and not (line < _SAMPLE_ROWS and cells[0].startswith("# ")):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _BrokenQuote(line) from None


def _sample_rows(text: str, delimiter: str) -> Grid:
    """Return the first rows as this delimiter cuts them, or none if their quoting is broken."""
    with suppress(_BrokenQuote):
        return list(islice(_rows(text[:200_000], delimiter), _SAMPLE_ROWS))
    return []


def _detect_delimiter(text: str) -> str | None:
    """Return the delimiter that cuts the most rows into the same number of cells, or None.

    A | counts only under a header, as it is more often a daṇḍa.
    """
    shares = {}
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in _sample_rows(text, delimiter)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        has_names = any(
            len(cells) > 1 and all(map(str.strip, cells[1:-1] or cells)) and "".join(cells).isascii()
            for cells in rows[:4]
        )
        if 2 * widths.total() > len(rows) and (delimiter != "|" or has_names):
            shares[delimiter] = (max(widths.values()) + widths.total()) / len(rows)
    return max(shares, key=shares.__getitem__, default=None)


def _one_column(text: str) -> Grid:
    """Return the rows of a table that has no delimiter, each as one cell."""
    try:
        return list(_rows(text, "\x1f", strict=True))
    except _BrokenQuote:
        return list(_rows(text, "\x1f", has_quotes=False))


def _parse_grid(name: str, text: str, delimiter: str) -> Grid:
    """Return all rows, trying looser quoting if the strict one fails. Raise `Unreadable` if none fits."""
    try:
        return list(_rows(text, delimiter, strict=True))
    except _BrokenQuote as error:
        line = error.args[0]
    # TSV often has no quoting, and " is a letter in Velthuis. People also leave a space after a quote.
    for grid in (
        list(_rows(text, delimiter, has_quotes=False)),
        list(_rows(text, delimiter)) if text.count('"') % 2 == 0 else [],
    ):
        widths = Counter(len(cells) for _, cells in grid)
        is_quoted = any(
            cell.startswith('"') and cell.rstrip().endswith('"') for _, row in grid for cell in row
        )
        if grid and 20 * max(widths.values()) >= 19 * len(grid) and (delimiter == "\t" or not is_quoted):
            return grid
    raise Unreadable(
        name, f'has a " in the row at line {line} that is never closed. Mend it there, or download it again.'
    )


def _warn_of_long_rows(grid: Grid, delimiter: str, notes: list[str]) -> None:
    """Add a warning if rows have too many cells, as their text or reference may be in the wrong column."""
    widths = [len(cells) for _, cells in grid]
    usual = max(widths[0], Counter(widths).most_common(1)[0][0]) if widths else 0
    if long := [line for line, cells in grid if any(map(str.strip, cells[usual:]))]:
        notes.append(
            f"{WARNING}{len(long):,} of its rows have too many cells, the first in line {long[0]}, and may "
            f"be misread. Put quotation marks around each cell that holds {delimiter!r}."
        )


FORMAT = Format("CSV or TSV", claims, read, rank=14)
