"""A mark in a text that may be a reference, and the parts that it can play."""

from enum import Enum, auto
from typing import NamedTuple


class Role(Enum):
    LEADING = auto()
    CLOSING = auto()
    TRAILING = auto()
    """Ends a line without daṇḍas around it: the text's own number, or that of a work quoted."""
    ASIDE = auto()
    """A citation or a page number within a line."""
    PAGE = auto()
    HEADING = auto()
    """Never found in a text: a heading is cited by the section that it opens."""
    GIVEN = auto()
    """Never found in a text: the markup or a column states it, and it is believed."""


class ReferenceMark(NamedTuple):
    start: int
    end: int
    ref: str
    role: Role
