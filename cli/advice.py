"""Slips in typing a query that give a plausible but wrong answer, and what to type instead."""

import re
from collections.abc import Sequence

from sandhi_index.cli.output import console, phrases
from sandhi_index.cli.request import loosened, means_a_scheme
from sandhi_index.library.library import Library
from sandhi_index.query.understood import QueryTerm

_ASCII_SCHEMES = ("hk", "itrans", "velthuis", "slp1")
_PHRASE = "For them side by side, use double quotes: '\"tat tvam asi\"', or `query --phrase`."


def guessed(terms: Sequence[QueryTerm], scheme: str | None) -> list[QueryTerm]:
    """The terms whose scheme was a guess, which is always shown, as it may be wrong."""
    return [term for term in terms if term.scheme in _ASCII_SCHEMES and not scheme]


def advise(query: str, terms: Sequence[QueryTerm], *, poor: bool) -> None:
    """The answer is `poor` if so few hits are likely that the word may lack its diacritics."""
    bare = [term.typed for term in terms if term.typed in query.split()]
    if operator := next((word for word in bare if re.fullmatch("(?i)and|or|not|near", word)), None):
        console.notice(f"{operator} was sought as a word. For the operator, write {operator.upper()}.")
    elif len(terms) > 1 and (minus := next((word for word in bare if word.startswith("-")), None)):
        console.notice(f"A minus leaves nothing out. For that, write NOT {minus[1:]}.")
    elif len(bare) > 1 and set(query.split()) == set(bare):
        console.notice(f"These words were sought anywhere in one passage. {_PHRASE}")
    elif poor and not means_a_scheme(query) and (loose := loosened(query)):
        console.notice(f"If the word has diacritics, type them, or search for {loose}")


def mostly_possible(likely: int, possible: int) -> bool:
    return possible > 4 * likely


def advise_on_table(query: str, scheme: str | None, likely: int, possible: int) -> None:
    """A table shows no passages, from which a reader would see that the query was misread."""
    terms = Library.read_query(query, scheme=scheme)
    for term in guessed(terms, scheme):
        console.notice(phrases.reading(term, None))
    advise(query, terms, poor=not scheme and (not likely or mostly_possible(likely, possible)))
