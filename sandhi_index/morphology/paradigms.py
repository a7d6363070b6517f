"""A stem's forms as a table for people: any script in, IAST out."""

from dataclasses import dataclass

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.errors import QueryError
from sandhi_index.grammar.joining import read_words
from sandhi_index.morphology.declension import declension


@dataclass(frozen=True)
class Inflected:
    """One cell of a stem's paradigm. The form in compounds has no gender and no number."""

    text: str
    gender: str
    case: str
    number: str


def paradigm(stem: str, *, scheme: str | None = None) -> list[Inflected]:
    """The case forms that `stem:` looks for. Needs the `stem` extra."""
    letters, *others = read_words(stem, "all", scheme)
    if others:
        raise QueryError("a stem is one word. Leave out the space.")
    return [Inflected(render(cell.word), cell.gender, cell.case, cell.number) for cell in declension(letters)]
