"""The text that LaTeX would print, gathered into paragraphs, verses and headings."""

import re

from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.passages.spacing import squeezed
from sandhi_index.analyzers.readers.sources.decoding import clean

_EMPTY_LINES = re.compile(r"\n{2,}")
_NUMBERED = re.compile(r"[/|।॥] ?\d")
_STOPS_APART = re.compile(r"\n([/|।॥]+)(?=\n|\Z)")


class Blocks:
    def __init__(self) -> None:
        self.collector = Collector()
        self.is_printing = True
        self.ref = ""
        """The id of the verse that is open. Nothing ends its block until it is closed."""
        self.label = ""
        """A number that the source gives the block, which yields to a printed one."""
        self._parts: list[str] = []
        self._line = 0
        self._set_aside: list[tuple[list[str], int]] = []

    def write(self, text: str, line: int) -> None:
        if self._set_aside or self.is_printing:
            self._parts.append(text)
            if not self._line and not text.isspace():
                self._line = line

    def end_source_line(self) -> None:
        """TeX prints a space for it. After a daṇḍa, a line break is easier to read."""
        ends_in_stop = bool(self._parts) and self._parts[-1].rstrip().endswith(("/", "|", "।", "॥"))
        self.write("\n" if ends_in_stop else " ", 0)

    def end_paragraph(self) -> None:
        if self.ref or self._set_aside:
            self.write("\n", 0)
        else:
            self.end_block()

    def end_block(self) -> None:
        if self._set_aside:
            return
        line = self._line
        if text := self._taken():
            if ref := self.ref or ("" if _NUMBERED.search(text) else self.label):
                self.collector.add_whole(text, line, ref)
            else:
                self.collector.add(text, line)
            self.label = ""

    def begin_field(self) -> None:
        """What is written until `end_field` is a heading or a name."""
        self._set_aside.append((self._parts, self._line))
        self._parts, self._line = [], 0

    def end_field(self) -> str:
        if not self._set_aside:
            return ""
        text = " ".join(self._taken().split())
        self._parts, self._line = self._set_aside.pop()
        return text

    def finish(self) -> Collector:
        while self._set_aside:
            self.end_field()
        self.end_block()
        return self.collector

    def _taken(self) -> str:
        text = squeezed(clean("".join(self._parts).replace("\f", " "))).strip()
        self._parts, self._line = [], 0
        return _STOPS_APART.sub(r" \1", _EMPTY_LINES.sub("\n", text))
