"""Paths as `build` and `remove` take them and print them."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from sandhi_index.cli.output.console import harmless
from sandhi_index.library.paths import paths_of

PATHS_HELP = "Files, folders or archives."
Paths = Annotated[list[str], typer.Argument(metavar="PATH", help=PATHS_HELP, show_default=False)]

_MOST_NAMED = 10


def expanded(names: Sequence[str]) -> list[Path]:
    """Windows' shells leave `*` to the program."""
    import glob

    paths = []
    for path in paths_of(names):
        is_pattern = ("*" in str(path) or "?" in str(path)) and not os.path.lexists(path)
        matches = sorted(glob.glob(str(path))) if is_pattern else []  # noqa: PTH207
        paths += [*map(Path, matches)] or [path]
    return paths


def first_few(sources: Sequence[str]) -> list[str]:
    """A terminal gets the first few, and a pipe all."""
    if len(sources) <= _MOST_NAMED + 1 or not sys.stdout.isatty():
        return [*map(harmless, sources)]
    return [*map(harmless, sources[:_MOST_NAMED]), f"and {len(sources) - _MOST_NAMED:,} more"]
