"""Parse a library's query."""

import unicodedata
from contextlib import suppress

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import Node


def parse(query: str, *, scheme: str | None = None, rules: RuleSet = "all") -> Node:
    """Return the tree of a query. A bare word skips Whoosh's parser, which is slow to import."""
    if _is_a_bare_word(query) and rules in ("all", "paper"):
        with suppress(QueryError):  # the parser has the last word on what can't be read
            return read_term(query, rules=rules, scheme=scheme)
    from sandhi_index.plugin import library_syntax

    return library_syntax.parse(query, scheme=scheme, rules=rules)


def _is_a_bare_word(query: str) -> bool:
    """Return whether the query is letters alone, with no capital: operators and sigla have those."""
    return query == query.lower() and all(
        unicodedata.category(sign) in ("Ll", "Lo", "Mn", "Mc") for sign in query
    )
