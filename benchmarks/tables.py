"""What the benchmark reports."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One of our measurements, as a ratio to a peer's."""

    work: str
    ours: str
    peer: str
    ratio: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def number(value: float) -> str:
    """Three significant digits, and never an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:.6f}".rstrip("0").rstrip(".")


def duration(seconds: float) -> str:
    return f"{number(seconds * 1e3)} ms" if seconds < 1 else f"{number(seconds)} s"


def megabytes(size: float) -> str:
    return f"{number(size / 1e6)} MB"


def times(ours: float, theirs: float) -> str:
    return f"{number(ours / theirs)}×" if theirs else "–"


def timed_against(work: str, ours: float, peer: str, theirs: float) -> Figure:
    return Figure(work, duration(ours), f"{peer}: {duration(theirs)}", times(ours, theirs))


def print_tables(results: Sequence[Figure | Table]) -> None:
    figures = [(row.work, row.ours, row.peer, row.ratio) for row in results if isinstance(row, Figure)]
    tables = [Table(("Work", "sandhi-index", "Beside", "Ratio"), figures)]
    for table in tables + [table for table in results if isinstance(table, Table)]:
        if table.rows:
            print()
            for row in (table.header, ["---"] * len(table.header), *table.rows):
                print(f"| {' | '.join(row)} |")
