"""Advice on a query, as lines on standard error."""

import shlex
import sys
from collections.abc import Iterable

from sandhi_index.cli.output import console, phrases
from sandhi_index.library.library import Library
from sandhi_index.query.advice import Advice, is_guessed, is_poor
from sandhi_index.query.question import Question


def say_advice(advice: Iterable[Advice]) -> None:
    for one in advice:
        if one.kind == "phrase":
            console.notice(f"{one.message} For that, add --phrase, or use double quotes.")
        elif one.kind == "parallels":
            console.notice(f"{one.message} Give them to: sandhi-index parallels")
        elif one.instead and one.kind != "operator":
            console.notice(f"{one.message} Search for {_for_a_shell(one.instead)}")
        else:
            console.notice(one.message)


def _for_a_shell(query: str) -> str:
    is_safe = sys.platform == "win32" or not set(query) & set("\"'()*?[]")
    return query if is_safe else shlex.quote(query)


def advise_on_table(query: str, scheme: str | None, likely: int, possible: int) -> None:
    """A table shows no passages, from which a reader would see that the query was misread."""
    for term in Library.read_query(query, scheme=scheme):
        if is_guessed(term.scheme, scheme):
            console.notice(phrases.reading(term, None))
    say_advice(Library.slips_in(Question(query, scheme=scheme), poor=is_poor(likely, possible)))
