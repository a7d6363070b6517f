"""A search request, the same from the terminal and from the page."""

import re
from dataclasses import dataclass

from sandhi_index.matching.terms import KINDS, RuleSet
from sandhi_index.query.filters import FILTERS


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
class SearchRequest:
    """A query with its options."""

    query: str
    likely: bool = False
    rules: RuleSet = "all"
    scheme: str | None = None
    narrowing: Narrowing | None = None
    first_page: bool = False
    """Whether a first page with estimated totals will do, where exact ones would be long in coming."""


# A filter with the operators and brackets that go with it.
_FILTER = re.compile(
    rf"""(?<!\S)(?:(?:AND|OR|NOT)\s+|\(){{0,8}}(?:{"|".join(FILTERS)}):"""
    r"""(?:"[^"]*"|\[[^]]*\]|[^\s()]+)\)*"""
)
_PREFIX = re.compile(rf"(?<!\S)(?:{'|'.join(KINDS)}):")


def text_and_filters(query: str) -> tuple[str, str]:
    """Split a query into its text, without prefixes or enclosing quotes, and its filters as a query."""
    filters = " ".join(_FILTER.findall(query)).removeprefix("AND ")
    text = _PREFIX.sub("", _FILTER.sub("", query)).strip()
    return (text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text), filters
