"""Plain text: whatever no other format claims."""

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.front_matter import (
    described,
    front_matter,
    without_catalogue,
)
from sandhi_index.analyzers.readers.formats.common.light_markup import unescaped, without_html
from sandhi_index.analyzers.readers.passages.collector import Collector, without_trailing_spaces


def read(file: File) -> Content:
    text, catalogue = without_catalogue(without_trailing_spaces(file.text))
    if start := gretil.header_end(text):
        work, author = gretil.work_and_author(file.head.partition("\n")[0])
        edition = ""
    elif catalogue:
        _, work, author, edition = described(catalogue)
    else:
        start, work, author, edition = front_matter(text)
    body = text[start:]
    if "<" in body and ("</" in body or "<br" in body):  # copied from a page's source
        body = unescaped(without_html(body))
    collector = Collector()
    collector.add_lines(body, text.count("\n", 0, start) + 1)
    return Content(
        collector,
        work,
        author,
        edition,
        keeps_lines=True,
        notes=["left out: the header"] if start or catalogue else [],
    )


FORMAT = Format("plain text", lambda file: True, read, rank=100)
