"""The one record of a file's facts, from which hits, filters and tables take theirs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING

from sandhi_index.library.store import IndexedFile
from sandhi_index.query.filters import FACTS

if TYPE_CHECKING:
    from sandhi_index.query.dates import Years

MODEL_LABELLED = "model-labelled"
MODEL_DATES = (
    "The dates of the GRETIL catalogue are model-labelled: a language model gave them, as broad ranges. "
    "Check any that you rely on."
)


@dataclass(frozen=True, slots=True)
class Work:
    """A row of the catalogue. Every column is text, and is empty if nothing is known."""

    source: str
    work: str
    author: str = ""
    date: str = ""  # as it was typed
    genre: str = ""
    tags: str = ""
    edition: str = ""
    duplicate_of: str = ""  # the source of a file that contains this one
    dated_by: str = ""  # on whose word the date rests
    # No column: it names those in which the catalogue has struck out what the header says.
    denied: tuple[str, ...] = field(default=(), repr=False)

    @property
    def years(self) -> Years | None:
        if not self.date:
            return None
        from sandhi_index.query.dates import years_of

        return years_of(self.date)

    @property
    def century(self) -> str:
        return years.century if (years := self.years) else ""

    @property
    def model_labelled(self) -> bool:
        """Whoever shows such a date must say so."""
        return bool(self.date) and self.dated_by == MODEL_LABELLED

    def values(self, fact: str) -> tuple[str, ...]:
        """Its authors, say, each once. A work that has none has the one value ""."""
        text, separators = getattr(self, FACTS[fact].column), FACTS[fact].separators
        if not separators or not text:
            return (text,)
        return tuple(dict.fromkeys(filter(None, map(str.strip, re.split(f"[{separators}]", text))))) or ("",)


COLUMNS = tuple(column.name for column in fields(Work) if column.repr)
_IN_HEADERS = [column for column in COLUMNS if column in IndexedFile.__slots__]


def header_of(file: IndexedFile) -> dict[str, str]:
    """The facts that a file gives about itself."""
    return {column: getattr(file, column) for column in _IN_HEADERS}


def corrected(file: IndexedFile, work: Work) -> IndexedFile:
    """A file's record with the catalogue's facts in place of its header's."""
    changes = {
        column: getattr(work, column)
        for column in _IN_HEADERS
        if getattr(work, column) != getattr(file, column)
    }
    return replace(file, **changes) if changes else file
