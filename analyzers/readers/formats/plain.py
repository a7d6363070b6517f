"""Plain text: whatever no other format claims."""

from sandhi_index.analyzers.readers import gretil
from sandhi_index.analyzers.readers.collector import Collector, without_trailing_spaces
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.front_matter import front_matter


def read(file: File) -> Content:
    text = without_trailing_spaces(file.text)
    if start := gretil.header_end(text):
        work, author = gretil.work_and_author(file.head.partition("\n")[0])
    else:
        start, work, author = front_matter(text)
    collector = Collector()
    collector.add_lines(text[start:], text.count("\n", 0, start) + 1)
    return Content(collector, work, author, keeps_lines=True, notes=["left out: the header"] if start else [])


FORMAT = Format("plain text", lambda file: True, read, rank=100)
