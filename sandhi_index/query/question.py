"""What a reader asks, the same in the terminal and on the page."""

from dataclasses import dataclass

from sandhi_index.matching.terms import RuleSet


@dataclass(frozen=True)
class Narrowing:
    """Which row of a table the hits are to stand behind. These are the arguments of `Results.narrow`."""

    facts: tuple[tuple[str, str | tuple[str, ...]], ...] = ()
    """The name of a fact about a work, such as its author, and the value, or values, that it may have."""
    form: str | None = None
    word: str | None = None
    headword: str | None = None
    collocate: str | None = None
    window: int = 5
    pooled: bool = False
    """Whether `collocate` is a row of the table that pools the forms of a headword."""


@dataclass(frozen=True)
class Question:
    query: str
    likely: bool = False
    rules: RuleSet = "all"
    scheme: str | None = None
    narrowing: Narrowing | None = None
    at_a_glance: bool = False
    """Whether a first page with estimated totals will do, where exact ones would be long in coming."""
