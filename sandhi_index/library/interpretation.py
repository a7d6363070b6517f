"""Read a query as the person who typed it most likely meant it. A program always gets what it asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from sandhi_index.errors import QueryError
from sandhi_index.library.results import Results
from sandhi_index.library.search.run import parse
from sandhi_index.query.advice import Suggestion, loose_query, means_a_scheme, phrase_and_conjunction
from sandhi_index.query.selection import Selection

Search = Callable[[Selection], Results]


def interpret(selection: Selection, search: Search, *, loose: bool) -> tuple[Results, Suggestion | None]:
    """Return the results to show for a query, and what to say if they are those of another one.

    Plain words that stand side by side somewhere are taken as that phrase. With `loose`, plain letters that
    can't be read, or have no hits, are taken to lack their diacritics. The choice rests on all the query's
    hits, so that every row and every choice of works keeps it.
    """
    results, note = _interpret(selection.unrestricted(), search, loose and not selection.scheme)
    return results._select(replace(selection, query=results.query)), note


def as_phrase_if_adjacent(selection: Selection, search: Search) -> tuple[Results, Suggestion] | None:
    """Return the results of several plain words as a phrase, if that has a likely hit, and the way back."""
    tree = parse(selection.query, scheme=selection.scheme, rules=selection.rules)
    if queries := phrase_and_conjunction(selection.query, tree):
        with suppress(QueryError):
            if (results := search(replace(selection, query=queries[0]))).likely:
                message = "These words stand side by side, so they are taken as a phrase."
                return results, Suggestion("anywhere", message, queries[1])
    return None


def _interpret(selection: Selection, search: Search, loose: bool) -> tuple[Results, Suggestion | None]:
    query = selection.query

    def attempt(other: str | None) -> Results | None:
        with suppress(QueryError):
            return search(replace(selection, query=other)) if other else None
        return None

    def loosened(because: str) -> tuple[Results, Suggestion] | None:
        if not loose or not (anywhere := loose_query(query)):
            return None
        phrase = attempt(loose_query(f'"{query}"')) if " " in query and not set(query) & set(':"()') else None
        if not (results := phrase if phrase and phrase.likely else attempt(anywhere)):
            return None
        return results, Suggestion(
            "loosened", f"{query} {because}. Showing {results.query}, which ignores diacritics."
        )

    try:
        if phrase := as_phrase_if_adjacent(selection, search):
            return phrase
        results = search(selection)
    except QueryError:
        # If a scheme was meant, the error asks which.
        if not means_a_scheme(query) and (instead := loosened("can't be read as it is typed")):
            return instead
        raise
    return (None if results else loosened("has no hits as it is typed")) or (results, None)
