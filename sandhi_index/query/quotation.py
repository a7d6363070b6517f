"""A query taken as a text whose parallels are sought."""

import re

from sandhi_index.matching.terms import KINDS
from sandhi_index.query.filters import FILTERS

# A filter with the operators and brackets that go with it.
_FILTER = re.compile(
    rf"""(?<!\S)(?:(?:AND|OR|NOT)\s+|\(){{0,8}}(?:{"|".join(FILTERS)}):"""
    r"""(?:"[^"]*"|\[[^]]*\]|[^\s()]+)\)*"""
)
_PREFIX = re.compile(rf"(?<!\S)(?:{'|'.join(KINDS)}):")


def text_and_filters(query: str) -> tuple[str, str]:
    """The words without their prefixes or enclosing quotes, and the filters as a query of their own."""
    filters = " ".join(_FILTER.findall(query)).removeprefix("AND ")
    text = _PREFIX.sub("", _FILTER.sub("", query)).strip()
    return (text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text), filters
