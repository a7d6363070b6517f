"""What stands where on a page. Distances run to the right and downwards, in any one unit."""

from collections import Counter
from dataclasses import dataclass, field

WIDE_GAP = 1.5
"""In sizes of type. No space between two words is so wide."""


@dataclass(slots=True)
class Span:
    """Some characters of one size with no wide gap between them. It ends in a space if one follows."""

    text: str
    left: float
    right: float
    size: float


@dataclass(slots=True)
class Line:
    spans: list[Span]
    bottom: float
    size: float = 0
    """That of most of its characters."""
    opens_block: bool = False

    def __post_init__(self) -> None:
        if not self.size:
            sizes: Counter[float] = Counter()
            for span in self.spans:
                sizes[span.size] += len(span.text)
            self.size = max(sizes, key=sizes.__getitem__, default=0)

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans).strip()


@dataclass
class Page:
    position: int
    """In the file or the scanned book, from 1."""
    lines: list[Line] = field(default_factory=list)
    """In reading order."""
    number: str = ""
    """As printed, if that is known."""
    label: str = ""
    """What the file calls the page. It yields to a number that is printed on it."""
