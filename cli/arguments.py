"""Turn arguments into what the commands work on: a library, a word in IAST, a list of queries.

This is apart from `commands/options.py` so that `shortcut.py` can use it without importing Typer.
"""

import codecs
import re
import sys
from typing import TYPE_CHECKING

from sandhi_index.cli.output import console
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.paths import to_paths

if TYPE_CHECKING:
    from sandhi_index.library.library import Library

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def open_library(index: str | None, sample: bool = False) -> "Library":
    """Return the library that --index or --sample names, or else the default one."""
    from sandhi_index.library.library import Library

    if sample and index is not None:
        raise SandhiIndexError("--sample and --index both name what to search. Give only one of them.")
    return Library.sample() if sample else Library(index)


def to_iast(typed: str, scheme: str | None) -> str:
    """Convert a word typed in any script or scheme to IAST, as the library's tables spell it."""
    from sandhi_index.analyzers.scripts.output import render
    from sandhi_index.analyzers.scripts.typed import read_typed

    return render("".join(read_typed(console.decode_argument(typed), scheme).words))


def read_queries(name: str) -> list[tuple[str, str]]:
    """Return (location, query) for each line of a file that isn't blank. `-` is standard input.

    The location, such as "list.txt, line 3", is for error messages.
    """
    if name == "-" and sys.stdin is None:
        raise SandhiIndexError("Standard input is closed. Name a file of queries.")
    try:
        data = sys.stdin.buffer.read() if name == "-" else to_paths(name)[0].read_bytes()
    except OSError as error:
        raise SandhiIndexError(f"{name} can't be read: {error.strerror}. Name a file of queries.") from None
    name = "standard input" if name == "-" else name
    # An invalid byte spoils only its own line, which the parser then reports.
    lines = re.split("\r\n|\r|\n", data.decode(_detect_encoding(data), "replace"))
    trimmed = (line.replace("\ufeff", "").strip() for line in lines)
    queries = [(f"{name}, line {number}", line) for number, line in enumerate(trimmed, start=1) if line]
    if not queries:
        raise SandhiIndexError(f"{name} holds no queries. Write one on each line.")
    return queries


def _detect_encoding(data: bytes) -> str:
    """Return the encoding of a query file: UTF-8, UTF-16 or UTF-32."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a byte order mark, UTF-16 shows in its high bytes: our letters lie below U+0E00, or in U+1Exx.
    for high, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        low_pages = sum(byte < 0x0E or byte == 0x1E for byte in high)
        if (
            len(data) % 2 == 0
            and low_pages > 0.8 * len(high)
            and (0 in data or not _has_only_text_bytes(data))
        ):
            return encoding
    return "utf-8"


def _has_only_text_bytes(data: bytes) -> bool:
    """Return whether the only control bytes are line ends.

    In very short lines of UTF-8, those could be mistaken for the high bytes of UTF-16.
    """
    return b"\t" not in data and all(byte >= 0x20 or byte in b"\r\n" for byte in data)
