"""From a query as typed to its tree. Importing Whoosh's parser takes longer than a search for one word."""

import unicodedata
from contextlib import suppress

from sandhi_index.errors import QueryError
from sandhi_index.matching.terms import RuleSet
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import Node


def parse(query: str, *, scheme: str | None = None, rules: RuleSet = "all") -> Node:
    if _is_a_bare_word(query) and rules in ("all", "paper"):
        with suppress(QueryError):  # the parser has the last word on what can't be read
            return read_term(query, rules=rules, scheme=scheme)
    from sandhi_index.plugin import library_syntax

    return library_syntax.parse(query, scheme=scheme, rules=rules)


def _is_a_bare_word(query: str) -> bool:
    """Letters alone, and no capital: an operator and a siglum have those."""
    return query == query.lower() and all(
        unicodedata.category(sign) in ("Ll", "Lo", "Mn", "Mc") for sign in query
    )
