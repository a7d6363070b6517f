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
    """Its argument is the line where the row begins."""


def claims(file: File) -> bool:
    if file.suffix in (".csv", ".tsv", ".tab", ".psv"):
        return not file.head.startswith(("<!", "<html", "<?xml"))
    # Excel calls a table .txt if it has tabs.
    header = _HEADER.match(file.head)
    if not header or _USUAL_NAMES.isdisjoint(words_in(header[0])):
        return False
    widths = [len(cells) for _, cells in _sample(file.head, header[1])]
    return len(widths) > 1 and 10 * widths.count(widths[0]) >= 9 * len(widths)


def read(file: File) -> Content:
    text = file.text.replace("\f", " ")
    if declared := _DECLARED.match(text):
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
    notes: list[str] = []
    if delimiter is None:
        grid = _one_column(text)
    else:
        grid = _grid(file.name, text, delimiter)
        _warn_of_long_rows(grid, delimiter, notes)
    return read_table(file, rows_of(grid), notes)


def _rows(
    text: str, delimiter: str, *, has_quotes: bool = True, strict: bool = False
) -> Iterator[tuple[int, list[str]]]:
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


def _sample(text: str, delimiter: str) -> Grid:
    with suppress(_BrokenQuote):
        return list(islice(_rows(text[:200_000], delimiter), _SAMPLE_ROWS))
    return []


def _delimiter(text: str) -> str | None:
    """The one that cuts the most rows into the same number of cells. A | is more often a daṇḍa."""
    shares = {}
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in _sample(text, delimiter)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        has_names = any(
            len(cells) > 1 and all(map(str.strip, cells[1:-1] or cells)) and "".join(cells).isascii()
            for cells in rows[:4]
        )
        if 2 * widths.total() > len(rows) and (delimiter != "|" or has_names):
            shares[delimiter] = (max(widths.values()) + widths.total()) / len(rows)
    return max(shares, key=shares.__getitem__, default=None)


def _one_column(text: str) -> Grid:
    try:
        return list(_rows(text, "\x1f", strict=True))
    except _BrokenQuote:
        return list(_rows(text, "\x1f", has_quotes=False))


def _grid(name: str, text: str, delimiter: str) -> Grid:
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
    """A row with too many cells has its text or its reference in the wrong column."""
    widths = [len(cells) for _, cells in grid]
    usual = max(widths[0], Counter(widths).most_common(1)[0][0]) if widths else 0
    if long := [line for line, cells in grid if any(map(str.strip, cells[usual:]))]:
        notes.append(
            f"{WARNING}{len(long):,} of its rows have too many cells, the first in line {long[0]}, and may "
            f"be misread. Put quotation marks around each cell that holds {delimiter!r}."
        )


FORMAT = Format("CSV or TSV", claims, read, rank=14)
