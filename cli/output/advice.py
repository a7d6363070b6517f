"""Advice on a query, as lines on standard error."""

import shlex
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sandhi_index.cli.output import console, phrases
from sandhi_index.library.library import Library
from sandhi_index.query.advice import Advice, is_guessed, is_poor
from sandhi_index.query.question import Question

_MOST_WITH_LEADS = 8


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


def say_leads(library: Library, questions: Sequence[Question], is_narrowed: bool) -> None:
    """What the words of a count leave out, unless that is counted too. Each is searched again for this."""
    counted = {question.query for question in questions}
    where = "In the whole library: " * is_narrowed
    for question in questions if len(questions) <= _MOST_WITH_LEADS else ():
        if any(term.kind == "word" for term in library.read_query(question.query, scheme=question.scheme)):
            leads = library.ask(replace(question, at_a_glance=True)).leads
            say_advice(
                replace(one, message=where + one.message) for one in leads if one.instead not in counted
            )


def advise_on_table(query: str, scheme: str | None, likely: int, possible: int) -> None:
    """A table shows no passages, from which a reader would see that the query was misread."""
    for term in Library.read_query(query, scheme=scheme):
        if is_guessed(term.scheme, scheme):
            console.notice(phrases.reading(term, None))
    say_advice(Library.slips_in(Question(query, scheme=scheme), poor=is_poor(likely, possible)))
