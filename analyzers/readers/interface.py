"""What the readers take and give: sources in, documents of passages out."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from sandhi_index.errors import SandhiIndexError

WARNING = "warning: "
"""Begins a note that a build should show, because text may be missing or misread."""


@dataclass(slots=True)  # a frozen one takes three times as long to make, and a library has millions
class SourcePassage:
    """A verse, a sūtra or a paragraph."""

    text: str
    """As written, without markup and references. Lines end in a line feed."""
    ref: str
    """How the edition cites it; empty if it doesn't."""
    line: int
    """Where it starts in the file, from 1."""
    layer: str = "text"
    """`text`, `commentary`, or `commentary:NAME` where the file names each of several commentators."""


@dataclass(frozen=True)
class Document:
    """One file, and how it was read."""

    work: str
    author: str
    format: str
    encoding: str
    scheme: str
    keeps_lines: bool
    """Whether each line feed in a passage stands for one line of the file."""
    passages: Sequence[SourcePassage]
    notes: tuple[str, ...] = ()
    """What was left out or guessed."""
    edition: str = ""
    """The printed edition that the file's header names."""
    convention: str = ""
    """How the file gives its references, in a few words."""
    sigla: tuple[str, ...] = ()
    """The sigla of the file's own references, the root text's first."""


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about how to read a file. What is None is detected."""

    scheme: str | None = None
    """For files in ASCII."""
    text_column: str | None = None
    ref_column: str | None = None
    """These two name columns of a table, or keys of a record."""
    leave_out: tuple[str, ...] | None = None
    """CSS selectors for the elements of XML or HTML that are no text."""
    ref_pattern: str | None = None
    """A regular expression for the file's references."""


@dataclass
class Omission:
    """All that a reader left out of a file for one reason."""

    texts: list[str] = field(default_factory=list)
    count: int = 0
    doubtful_texts: list[str] = field(default_factory=list)
    """Those of the texts that may be the work itself."""


class LeftOut(dict[str, Omission]):
    """What a reader left out on purpose, by reason. Sanskrit that is neither here nor indexed was lost."""

    def add(self, reason: str, text: str, count: int = 1, *, doubtful: bool = False) -> None:
        """Record some text, as the file has it, with or without its markup.

        `reason` completes "left out: ...", and `count` is how many such things the text is, or 0 if they are
        not counted. A `doubtful` reason may fit the work itself too, as "notes" fits a commentary.
        """
        omission = self.get(reason) or self.setdefault(reason, Omission())
        omission.texts.append(text)
        omission.count += count
        if doubtful:
            omission.doubtful_texts.append(text)

    def add_removed(self, reason: str, before: str, after: str, count: int = 0) -> str:
        """Record the words that one step took out of a text, and return the text `after` it.

        The reason is doubtful, as nothing else says what the step should have taken.
        """
        if count or before != after:
            remaining = Counter(after.split())
            removed = []
            for word in before.split():
                remaining[word] -= 1
                if remaining[word] < 0:
                    removed.append(word)
            if removed or count:
                self.add(reason, " ".join(removed), count, doubtful=True)
        return after

    def merge(self, other: "LeftOut") -> None:
        """Add all that another has recorded."""
        for reason, omission in other.items():
            self.add(reason, "\n".join(omission.texts), omission.count)
            self[reason].doubtful_texts += omission.doubtful_texts

    def notes(self) -> list[str]:
        """Return a note for each reason."""
        return [
            f"left out: {reason}" + (f" ({omission.count:,})" if omission.count else "")
            for reason, omission in self.items()
        ]


class Unreadable(SandhiIndexError):
    """A file that can't be read. The message names the file, the cause and the way out."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(name, reason)
        self.name = name
        self.reason = reason
        """The rest of the sentence that the name begins: "is a PDF. ..."."""

    def __str__(self) -> str:
        return f"{self.name} {self.reason}"


@dataclass(frozen=True)
class SourceFile:
    """A file on disk or in an archive, not yet read."""

    name: str
    """Its resolved path. A member's is the archive's, a slash, and its path inside."""
    stamp: str
    """Changes when the content may have."""
    size: int
    archive: str | None
    """The name of the outermost archive that holds it."""
    load: Callable[[], bytes] = field(repr=False, compare=False)

    def read(self) -> bytes:
        """Return the content, or raise `Unreadable`. Call it before the walk moves on to the next file."""
        return self.load()


@dataclass(frozen=True)
class Skipped:
    """A file or folder that was not read, and why."""

    name: str
    reason: str
    """The rest of the sentence that the name begins, as in Unreadable."""
