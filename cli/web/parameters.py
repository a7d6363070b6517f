"""Read and validate the current request's parameters. A bad one raises HTTP 400."""

import re
from collections.abc import Sequence
from typing import Literal, TypeVar, get_args

from flask import request
from werkzeug.exceptions import BadRequest

from sandhi_index.analyzers.scripts.output import resolve_script
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.cli.web.marking import HighlightSpan
from sandhi_index.cli.web.public_names import PublicNames
from sandhi_index.cli.web.replies import MAX_MARKS, BadNarrowing
from sandhi_index.errors import QueryError
from sandhi_index.library.export import FORMATS, ExportFormat
from sandhi_index.library.research.neighbours import MAX_WINDOW
from sandhi_index.matching.terms import RuleSet
from sandhi_index.query.dates import years_of
from sandhi_index.query.filters import FACTS, NONE
from sandhi_index.query.selection import DEFAULT_WINDOW, Facts, Restriction, Selection, restrictions_for

MAX_NUMBER = 2**31 - 1
SANSKRIT_PARAMETERS = ("form", "word", "headword", "collocate")
_MAX_ROWS = 20
_MAX_VALUES = 1000

_Choice = TypeVar("_Choice", bound=str)


def required(name: str) -> str:
    """Return a parameter that must be present."""
    if name not in request.args:
        raise BadRequest(f"The parameter {name} is missing.")
    return request.args[name]


def number(name: str, default: int | None, least: int = 0, most: int = MAX_NUMBER) -> int:
    """Return a whole number from `least` to `most`. It is required if the default is None."""
    if default is not None and not request.args.get(name):
        return default
    given = required(name)
    if not (given.isascii() and given.isdigit() and len(given) <= 10 and least <= int(given) <= most):
        raise BadRequest(f"{name} must be a whole number from {least:,} to {most:,}, not {given[:40]!r}.")
    return int(given)


def choice(name: str, choices: Sequence[_Choice]) -> _Choice:
    """Return a parameter that must be one of `choices`, of which the first is the default."""
    given = request.args.get(name) or choices[0]
    for one in choices:
        if one == given:
            return one
    raise BadRequest(f"{name} can't be {given[:40]!r}. Choose one of {', '.join(choices)}.")


def flag(name: str) -> bool:
    """Return a boolean parameter, which is false by default."""
    return choice(name, ("0", "1", "false", "true")) in ("1", "true")


def reply_format() -> ExportFormat | Literal["json"]:
    """Return the `format` parameter: json, or a format to download."""
    formats: Sequence[ExportFormat | Literal["json"]] = ("json", *FORMATS)
    return choice("format", formats)


def marks() -> list[HighlightSpan]:
    """Return the spans to highlight: from `marks=0-4-likely 9-15-possible`, or `start` and `end`."""
    found = []
    for given in request.args.get("marks", "").split()[:MAX_MARKS]:
        if not (parts := re.fullmatch("([0-9]{1,10})-([0-9]{1,10})-(likely|possible)", given)):
            raise BadRequest(f"Each of the marks must be such as 0-4-likely, not {given[:40]!r}.")
        found.append(HighlightSpan(int(parts[1]), int(parts[2]), parts[3]))
    return found or [HighlightSpan(number("start", 0), number("end", 0), "likely")]


def script() -> str | None:
    """Return the script in which to show Sanskrit, or None to show it as written."""
    return resolve_script(name) if (name := request.args.get("script")) else None


def scheme() -> str | None:
    """Return the scheme in which the query is typed, or None to detect it."""
    return resolve_scheme(name) if (name := request.args.get("scheme")) else None


def window() -> int:
    """Return how many words on each side of a hit count as its collocates."""
    return number("window", DEFAULT_WINDOW, 1, MAX_WINDOW)


def repeated(name: str, most: int) -> list[str]:
    """Return the distinct values of a parameter that may be given up to `most` times."""
    given = list(dict.fromkeys(request.args.getlist(name)))
    if len(given) > most:
        raise BadRequest(f"{name} can be given at most {most} times, not {len(given)}.")
    return given


def selection(public_names: PublicNames, query: str | None = None, but: str | None = None) -> Selection:
    """Return the selection that the parameters describe.

    `query` takes the place of `q`, and `but` names a fact whose own parameter and rows are to be ignored.
    """
    rules: RuleSet = choice("rules", get_args(RuleSet))
    return Selection(
        query=required("q") if query is None else query,
        likely=flag("likely"),
        rules=rules,
        scheme=scheme(),
        restrictions=_restrictions(public_names, but),
    )


def rows() -> dict[str, Restriction]:
    """Return the restriction that each `row` stands for."""
    try:
        return {row: Restriction.parse(row) for row in repeated("row", _MAX_ROWS)}
    except QueryError as error:
        raise BadNarrowing(str(error)) from None


def _check_date(date: str) -> None:
    """Raise if a date can't be read.

    The library's own message would teach the syntax of a query, which this parameter doesn't take.
    """
    if date and date.casefold() != NONE and years_of(date) is None:
        raise BadNarrowing(
            f"{date[:40]!r} can't be read as a date. Write it as 400, 8th c. or 200 BCE to 100 CE, "
            "the earlier year first."
        )


def _restrictions(public_names: PublicNames, but: str | None) -> tuple[Restriction, ...]:
    """Return the restrictions by facts, form, word, headword or collocate, and then those of each `row`."""
    # An empty value stands for the works that lack the fact.
    facts: dict[str, list[str]] = {name: repeated(name, _MAX_VALUES) for name in FACTS if name != but}
    facts["source"] = [name for name in facts["source"] if name]
    for date in facts["date"]:
        _check_date(date)
    chosen: Facts = {
        name: values[0] if len(values) == 1 else values for name, values in facts.items() if values
    }
    form, word, headword, collocate = (request.args.get(name) or None for name in SANSKRIT_PARAMETERS)
    restrictions = restrictions_for(
        chosen,
        form,
        word,
        headword,
        collocate,
        window() if collocate else DEFAULT_WINDOW,
        flag("pooled") if collocate else False,
    )
    restrictions += [row for row in rows().values() if row.by != but]
    return tuple(
        one._replace(values=tuple(map(public_names.source_of, one.values))) if one.by == "source" else one
        for one in restrictions
    )
