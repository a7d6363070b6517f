"""The tables about a query's hits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from flask import Blueprint, Response

from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.replies import Record, download, record, sutras
from sandhi_index.cli.web.routes.asking import answer, as_evidence, desk, totals
from sandhi_index.library.export import fields_of
from sandhi_index.library.research.collocates import MAX_CANDIDATES, Collocate, PooledCollocate
from sandhi_index.library.research.counts import Count
from sandhi_index.library.research.dispersion import Dispersion
from sandhi_index.library.research.statistics import significance
from sandhi_index.library.research.written_forms import Word, WrittenForm
from sandhi_index.library.results import Results
from sandhi_index.query.filters import FACETS
from sandhi_index.query.question import Narrowing, Question

MOST_PARTS = 100
MOST_QUERIES = 8
MOST_NAMES = 50

routes = Blueprint("tables", __name__)


@routes.get("/counts")
def counts() -> Record | Response:
    names, format = desk().public_names(), parameters.reply_format()
    by = parameters.choice("by", FACETS)
    only = parameters.several("only", MOST_NAMES)
    if by == "source":
        only = [names.source_of(name) for name in only]
    queries = parameters.several("q", MOST_QUERIES) or [parameters.required("q")]
    answers = [
        answer(
            parameters.search(names, query),
            lambda results: (results, as_evidence(results).counts(by, only=only)),
        )
        for query in queries
    ]
    tables = [table for _, table in answers]
    rows = [
        replace(row, name=names.name_of(row.name)) if by == "source" else row
        for table in tables
        for row in table
    ]
    columns = fields_of(Count)
    if format != "json":
        return download(rows, columns, format, " ".join(queries), "counts")
    records = [
        {**record(row, columns), "p": significance(row.log_likelihood) if row.log_likelihood else None}
        for row in rows
    ]
    if by == "century":
        for one, group in zip(records, (group for table in tables for group in table.groups), strict=True):
            one["years"] = group.years and asdict(group.years)
    of_searches = [notice for results, _ in answers for notice in results.notices]
    return {
        **_notices(of_searches, [notice for table in tables for notice in table.notices]),
        "rows": records,
        "totals": [
            record(total, ("query", "syllables", "likely", "possible", "rate"))
            for table in tables
            for total in table.totals
        ],
    }


def _notices(of_search: Sequence[str], of_table: Iterable[str]) -> Record:
    """Those that only say how a table was counted are named again, so that they can stand apart."""
    own = [notice for notice in dict.fromkeys(of_table) if notice not in of_search]
    return {"notices": [*dict.fromkeys(of_search), *own], "table_notices": own}


@routes.get("/facets")
def facets() -> Record:
    """Each fact is counted without its own narrowing, so that a second value can be chosen."""
    asked, works = parameters.search(desk().public_names()), desk().library.catalogue()
    known = [fact for fact in FACETS if fact != "source" and any(any(work.values(fact)) for work in works)]
    return {"facets": [_facet(asked, fact) for fact in known]}


def _facet(asked: Question, fact: str) -> Record:
    if narrowing := asked.narrowing:
        narrowing = replace(narrowing, facts=tuple(pair for pair in narrowing.facts if pair[0] != fact))
        asked = replace(asked, narrowing=None if narrowing == Narrowing() else narrowing)
    table = answer(asked, lambda results: results.counts(fact))
    rows = [
        record(row, ("name", "author", "likely", "possible")) for row in table if row.likely or row.possible
    ]
    return {"by": fact, "rows": rows, "notices": table.notices}


@routes.get("/forms")
def forms() -> Record | Response:
    limit = parameters.number("limit", 0)
    return _table("forms", WrittenForm, lambda results: (results.forms(limit), results.table_notices))


@routes.get("/words")
def words() -> Record | Response:
    limit = parameters.number("limit", 0)
    return _table("words", Word, lambda results: (results.words()[: limit or None], ()))


@routes.get("/headwords")
def headwords() -> Record | Response:
    limit = parameters.number("limit", 0)
    return _table("headwords", Word, lambda results: (results.headwords()[: limit or None], ()))


@routes.get("/dispersion")
def dispersion() -> Record | Response:
    names = desk().public_names()
    parts, limit = parameters.number("parts", 20, 1, MOST_PARTS), parameters.number("limit", 0)
    return _table(
        "dispersion",
        Dispersion,
        lambda results: (
            map(names.in_row, results.dispersion(parts)[: limit or None]),
            results.table_notices,
        ),
    )


@routes.get("/collocates")
def collocates() -> Record | Response:
    limit, window = parameters.number("limit", 20, 1, MAX_CANDIDATES), parameters.window()
    pooled = parameters.flag("pooled")
    return _table(
        "collocates",
        PooledCollocate if pooled else Collocate,
        lambda results: (results.collocates(limit, window=window, pooled=pooled), results.table_notices),
        slow=True,
    )


def _table(
    what: str, kind: type, make: Callable[[Results], tuple[Iterable[Any], Iterable[str]]], slow: bool = False
) -> Record | Response:
    """`make` gives the rows and their notices. Where the rows have a `text`, that is Sanskrit in IAST."""
    asked, script = parameters.search(desk().public_names()), parameters.script()
    format = parameters.reply_format()
    results, (made, notices) = answer(asked, lambda results: (results, make(results)), slow)
    rows, columns = list(made), fields_of(kind)
    shown = [_in_script(row, script) for row in rows] if "text" in columns else rows
    if format != "json":
        return download(shown, columns, format, asked.query, what)
    records = [record(row, columns) for row in rows]
    for column, name in (("text", "shown"), ("forms", "shown_forms")):
        if column in columns:
            for one, row in zip(records, shown, strict=True):
                one[name] = getattr(row, column)
    reply = totals(results, script)
    reply |= {**_notices(reply["notices"], notices), "rows": records}
    if "rules" in columns:
        reply["sutras"] = sutras((rule for row in rows for rule in row.rules), script)
    return reply


def _in_script(row: Any, script: str | None) -> Any:
    if isinstance(row, PooledCollocate):
        row = replace(row, forms=tuple(in_script(form, script) for form in row.forms))
    return replace(row, text=in_script(row.text, script))
