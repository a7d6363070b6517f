"""What several commands need once their arguments are read."""

from enum import Enum
from typing import TYPE_CHECKING

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.cli.output import console
from sandhi_index.errors import SandhiIndexError

if TYPE_CHECKING:
    from sandhi_index.library.library import Library


class Output(str, Enum):
    text = "text"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"


def open_library(index: str | None, sample: bool = False) -> "Library":
    from sandhi_index.library.library import Library

    if sample and index is not None:
        raise SandhiIndexError("--sample and --index both name what to search. Give only one of them.")
    return Library.sample() if sample else Library(index)


def in_script(iast: str, script: str | None) -> str:
    return transcribe(iast, "iast", script)[0] if script and script != "iast" else iast


def in_iast(typed: str, scheme: str | None) -> str:
    """A word in any script or scheme, as the library's tables spell it."""
    from sandhi_index.analyzers.scripts.output import render
    from sandhi_index.analyzers.scripts.typed import read_typed

    return render("".join(read_typed(console.as_typed(typed), scheme).words))
