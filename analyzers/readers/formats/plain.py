"""Plain text: whatever no other format claims."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.front_matter import (
    metadata_from,
    read_front_matter,
    without_catalogue,
)
from sandhi_index.analyzers.readers.formats.common.light_markup import unescape_entities, without_html
from sandhi_index.analyzers.readers.interface import WARNING
from sandhi_index.analyzers.readers.passages.collector import Collector, without_trailing_spaces

_ENDING = re.compile(r"\.[a-z][a-z0-9]{0,9}")
_PLAIN_ENDINGS = {
    ".txt",
    ".text",
    ".utf",
    ".utf8",
    ".uni",
    ".asc",
    ".iast",
    ".hk",
    ".slp",
    ".slp1",
    ".skt",
    ".san",
}
_SIGNS = {
    "begin with a command": re.compile(r"\s*(?:\\[A-Za-z]+\b|[.@][A-Za-z]{2,12}[ {]|#\+)"),
    "begin with a tag": re.compile(r"\s*</?[A-Za-z][\w:]*[^<>]*>"),
    "begin with the name of a field": re.compile(
        r"""\s*(?:[-{] ?)?["']?[a-z_]{2,20}["']? ?[:=](?: |$|["'])"""
    ),
    "are rows of a table": re.compile(r"(?:[^\t]*\t){3}|(?:[^,]*,(?! )){3}|(?:[^;]*;(?! )){3}|\s*\|.*\|.*\|"),
    "are code": re.compile(r"\s*(?:INSERT INTO|CREATE TABLE|def |var |const |\d\d:\d\d:\d\d[,.]\d+ -->)"),
}


def read(file: File) -> Content:
    """Read a plain text without its header, and warn if it seems to be in another format."""
    text, catalogue = without_catalogue(without_trailing_spaces(file.text))
    if start := gretil.header_end(text):
        work, author = gretil.work_and_author(file.head.partition("\n")[0])
        edition = gretil.edition_in(text[:start])
    elif catalogue:
        _, work, author, edition = metadata_from(catalogue)
    else:
        start, work, author, edition = read_front_matter(text)
    body = text[start:]
    if "<" in body and ("</" in body or "<br" in body):  # copied from a page's source
        body = unescape_entities(without_html(body))
    collector = Collector()
    collector.add_lines(body, text.count("\n", 0, start) + 1)
    if start or catalogue:
        file.left_out.add("the header", "\n".join([text[:start], *catalogue.values()]), 0)
    notes = []
    if sign := _sign_of_another_format(file, body):
        notes.append(
            f"{WARNING}it was read as plain text, but {sign}. If it is in another format, convert it to TEI "
            "or plain text. If not, name it .txt."
        )
    return Content(collector, work, author, edition, keeps_lines=True, notes=notes)


def _sign_of_another_format(file: File, text: str) -> str:
    """Return, in words for a warning, what suggests that a file is not plain text, or ""."""
    if _ENDING.fullmatch(file.suffix) and file.suffix not in _PLAIN_ENDINGS:
        return f"its name ends in {file.suffix}"
    lines = [line for line in text[:20_000].split("\n") if line.strip()]
    for sign, pattern in _SIGNS.items():
        count = sum(1 for line in lines if pattern.match(line))
        if count >= 3 and 3 * count > len(lines):
            return f"many of its lines {sign}"
    return ""


FORMAT = Format("plain text", lambda file: True, read, rank=100)
