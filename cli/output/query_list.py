"""A list of queries in a file, however it was saved."""

import codecs
import re
import sys

from sandhi_index.cli.output import console
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.paths import paths_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_queries(name: str) -> list[tuple[str, str]]:
    """Each line that isn't blank, after its place for a message. `-` is standard input."""
    if name == "-" and sys.stdin is None:
        raise SandhiIndexError("Standard input is closed. Name a file of queries.")
    try:
        data = sys.stdin.buffer.read() if name == "-" else paths_of(name)[0].read_bytes()
    except OSError as error:
        raise SandhiIndexError(f"{name} can't be read: {error.strerror}. Name a file of queries.") from None
    name = "standard input" if name == "-" else name
    # A byte that is no UTF-8 spoils only its own line, which the parser then reports.
    lines = re.split("\r\n|\r|\n", data.decode(_encoding(data), "replace"))
    trimmed = (line.replace("\ufeff", "").strip() for line in lines)
    queries = [(f"{name}, line {number}", line) for number, line in enumerate(trimmed, start=1) if line]
    if not queries:
        raise SandhiIndexError(f"{name} holds no queries. Write one on each line.")
    return queries


def report_bad_line(place: str, query: str, error: QueryError) -> None:
    advice = " The line isn't UTF-8: save the file as UTF-8." * ("\ufffd" in query)
    console.error(f"{place}: {error}{advice}")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, the high bytes give UTF-16 away: Latin letters and Indian scripts lie below U+0E00.
    for high, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        low_pages = sum(byte < 0x0E or byte == 0x1E for byte in high)
        if len(data) % 2 == 0 and low_pages > 0.8 * len(high) and (0 in data or not _is_plain(data)):
            return encoding
    return "utf-8"


def _is_plain(data: bytes) -> bool:
    """Whether bytes can be short lines of UTF-8, whose line ends look like high bytes too."""
    return b"\t" not in data and all(byte >= 0x20 or byte in b"\r\n" for byte in data)
