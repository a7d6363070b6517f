"""What a module in formats/ is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

from sandhi_index.analyzers.readers.interface import LeftOut, ReadOptions
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.sources.decoding import DecodedText, decode
from sandhi_index.analyzers.readers.sources.file_names import suffix_of


@dataclass(frozen=True)
class File:
    """A file to be read: its name, its bytes, and what the user said about how to read it."""

    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    left_out: LeftOut = field(default_factory=LeftOut, compare=False)
    """Where its reader records each piece of text that it leaves out on purpose."""

    @cached_property
    def suffix(self) -> str:
        """The name's ending in lower case, not counting one for compression."""
        return suffix_of(self.name)

    @cached_property
    def decoded(self) -> DecodedText:
        """The text with its encoding, decoded on first use."""
        return decode(self.name, self.data)

    @property
    def text(self) -> str:
        """The decoded text. Raises `Unreadable` for a binary file."""
        return self.decoded.text

    @cached_property
    def head(self) -> str:
        """The beginning of the text, enough to tell the format by."""
        return self.text[:20_000].lstrip()


@dataclass(frozen=True)
class Content:
    """A file's text with its markup removed, and what the file says about itself."""

    collector: Collector
    work: str = ""
    author: str = ""
    edition: str = ""
    keeps_lines: bool = False
    scheme: str | None = None
    """The scheme, if the file declares it beyond doubt."""
    encoding: str | None = None
    """The encoding, if the reader did not use `File.text`."""
    line_of: Callable[[int], int] | None = None
    """Maps the line numbers given to the collector to those of the file, if they differ."""
    unit: str = "line"
    notes: list[str] = field(default_factory=list)
    paged: bool = False
    """Whether the file is a book's pages, so that every reference names its page."""


@dataclass(frozen=True)
class Format:
    """A file format: how to recognise a file (`claims`) and read it. Each is its module's `FORMAT`."""

    name: str
    claims: Callable[[File], bool]
    read: Callable[[File], Content]
    rank: int = 50
    """Lower ranks are asked first. A binary format needs one below 10, where decoding begins."""
    raw_text: Callable[[File], str] = attrgetter("text")
    """All of a file's text, by the simplest means and with any markup, to check `read` against."""
    raw_unit: str = "line"
    """What a line of that text is in the file, or "" if it is nothing that a user could find."""
