"""A table's rows, and what the names of its columns suggest."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sandhi_index.analyzers.readers.interface import Unreadable

KEY = "(key)"
"""Ends the name of a column that holds the keys of a JSON object, such as "2.47" or "sf36:1.1"."""

_WORD = re.compile(r"[A-Z]?[a-zāīūṛṇṭḍśṣṃḥ]+|[A-Z]+(?![a-z])|[\u0900-\u0963]+")
_NUMBER = re.compile(r"[\w ]{0,12}\d[\d.,:_ -]*[a-f]{0,2}")
_TITLE_ROWS = 12
_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class Row:
    cells: Mapping[str, str]
    """The cells that are not empty, by their column's name."""
    line: int
    outer: "Row | None" = None
    """The record that holds this one, as a chapter holds its verses."""

    def get(self, column: str) -> str:
        row: Row | None = self
        while row and column not in row.cells:
            row = row.outer
        return row.cells[column] if row else ""

    def columns(self) -> list[str]:
        return [*(self.outer.columns() if self.outer else ()), *self.cells]


@lru_cache(maxsize=4096)
def words_in(name: str) -> tuple[str, ...]:
    """`HinMeaning` has hin and meaning, and `verses.text_sa` has verses, text and sa."""
    return tuple(word.lower() for word in _WORD.findall(name[-200:]))


def own_name(column: str) -> str:
    """Without the names of the records around it."""
    return column.rpartition(".")[2]


def listed(columns: Iterable[str]) -> str:
    names = [f'"{" ".join(name.split())[: 2 * _LONGEST_NAME]}"' for name in columns]
    return ", ".join(names[:12]) + ", …" * (len(names) > 12)


def chosen(file: str, choice: str, columns: Sequence[str], option: str) -> list[str]:
    """The columns that a user named or numbered. Several are given with commas between them."""

    def find(name: str) -> str | None:
        wanted = name.strip().casefold()
        for spelled in (str.casefold, lambda column: own_name(column).casefold().strip("()")):
            if found := [column for column in columns if spelled(column) == wanted]:
                return found[-1]
        is_number = re.fullmatch("[0-9]{1,6}", wanted) and 0 < int(wanted) <= len(columns)
        return columns[int(wanted) - 1] if is_number else None

    names = [choice] if find(choice) else choice.split(",")
    if missing := [name.strip() for name in names if not find(name)]:
        raise Unreadable(
            file, f"has no column {listed(missing)}. Give {option} one of its own: {listed(columns)}."
        )
    return list(filter(None, map(find, names)))


def rows_of(grid: Sequence[tuple[int, list[str]]]) -> list[Row]:
    """Rows from lines of cells, under the header if there is one. Without one, columns are numbered."""
    grid = [(line, [cell.strip() for cell in cells]) for line, cells in grid]
    grid = [(line, cells) for line, cells in grid if any(cells)]
    at = header_at([cells for _, cells in grid[: 4 * _TITLE_ROWS]])
    header = [] if at is None else grid[at][1]
    names: dict[str, None] = {}
    for place in range(max((len(cells) for _, cells in grid), default=0)):
        name = " ".join(header[place].split()) if place < len(header) else ""
        names[name if name and name not in names else f"{name or 'column'} {place + 1}"] = None
    return [
        Row({name: cell for name, cell in zip(names, cells, strict=False) if cell}, line)
        for line, cells in grid[0 if at is None else at + 1 :]
        if cells != header
    ]


def header_at(grid: Sequence[Sequence[str]]) -> int | None:
    """The first row that is about as full as the others, if it holds only names. A title may stand above."""
    filled = [[cell for cell in cells if cell.strip()] for cells in grid]
    usual = sorted(map(len, filled))[len(filled) // 2] if filled else 0
    best = None
    for at, cells in enumerate(filled[:_TITLE_ROWS]):
        if cells and all(_is_name(cell.strip(), alone=usual == 1) for cell in cells):
            if best is None or len(cells) > len(filled[best]):
                best = at
            if len(cells) >= usual:
                break
        elif len(cells) >= usual and (best is not None or not all(map(str.isascii, cells)) or at > 3):
            break
    return best if best is not None and 2 * len(filled[best]) > usual else None


def _is_name(cell: str, *, alone: bool) -> bool:
    if len(cell) > _LONGEST_NAME or re.search(r"[|।॥]|//", cell):
        return False
    if _NUMBER.fullmatch(cell):
        return re.fullmatch(r"(?i:p[aā]da|line|half|part|text|col(?:umn)?|unnamed)[ _:]*\d", cell) is not None
    return len(cell.split()) <= (1 if alone else 5 if cell.isascii() else 2) and (
        cell.isascii() or len(cell) < 20
    )
