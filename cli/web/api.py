"""The routes of the JSON API. Each reads its parameters, asks the library, and shapes the answer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import NotFound

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.cli.arguments import in_script
from sandhi_index.cli.web import marking, parameters
from sandhi_index.cli.web.desk import Answer, Desk
from sandhi_index.cli.web.replies import Record, download, record, sutras
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.library import Library
from sandhi_index.library.research.collocates import MAX_CANDIDATES, Collocate
from sandhi_index.library.research.counts import Count
from sandhi_index.library.research.dispersion import Dispersion
from sandhi_index.library.research.export import FORMATS, HIT_FIELDS, ExportFormat, fields_of
from sandhi_index.library.research.statistics import significance
from sandhi_index.library.research.written_forms import Word, WrittenForm
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.library.search.ordering import SORTS
from sandhi_index.library.search.results import Results
from sandhi_index.library.store import StoreError
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import OPERATORS, loosened
from sandhi_index.query.filters import FACETS
from sandhi_index.query.question import Question
from sandhi_index.query.understood import QueryTerm

MOST_HITS_A_PAGE = 200
MOST_PASSAGES = 50
MOST_PARTS = 100
MOST_QUERIES = 8
MOST_NAMES = 50

_REACH = 160

api = Blueprint("api", __name__, url_prefix="/api")


@api.get("/library")
def library() -> Record:
    info, public_names = _desk().library.info(), _desk().public_names()
    columns = ("work", "author", "passages", "syllables")
    files = [{"source": public_names.name_of(file.source), **record(file, columns)} for file in info.files]
    return {"complete": info.complete, "files": files}


@api.get("/read")
def read() -> Record | tuple[Record, int]:
    query, scheme, script = parameters.required("q"), parameters.scheme(), parameters.script()
    loose = [other] if not scheme and (other := loosened(query)) and _is_valid(other) else []
    try:
        terms = Library.read_query(query, scheme=scheme)
    except QueryError as error:
        return {"error": str(error), "instead": loose}, 400
    words = query.split()
    bare_words = (
        len(words) > 1 and words == [term.typed for term in terms] and not set(words) & set(OPERATORS)
    )
    phrase = f'"{" ".join(words)}"'
    return {
        "terms": [_term(term, script) for term in terms],
        "instead": [phrase] * (bare_words and _is_valid(phrase)) + loose,
    }


def _is_valid(query: str) -> bool:
    try:
        Library.read_query(query)
    except QueryError:
        return False
    return True


def _term(term: QueryTerm, script: str | None) -> Record:
    return {
        **record(term, ("typed", "text", "kind", "scheme")),
        "scheme_title": SCRIPTS.get(term.scheme, term.scheme.title()),
        "shown": term.text if KINDS[term.kind].plain_letters else in_script(term.text, script),
    }


@api.get("/search")
def search() -> Record | Response:
    public_names, script, format = _desk().public_names(), parameters.script(), _format()
    asked = parameters.search(public_names)
    sort, offset = parameters.choice("sort", SORTS), parameters.number("offset", 0)

    def named(hit: Hit) -> Hit:
        return replace(hit, source=public_names.name_of(hit.source))

    if format != "json":
        limit = parameters.number("limit", 0)
        hits = _answer(asked, lambda results: results.stream(limit, offset=offset, sort=sort))
        rows = (named(hit.in_script(script) if script else hit) for hit in hits)
        return download(rows, HIT_FIELDS, format, asked.query, "hits")

    limit = parameters.number("limit", 20, 1, MOST_HITS_A_PAGE)
    results, page = _answer(asked, lambda results: (results, results.hits(limit, offset=offset, sort=sort)))
    return {
        **_totals(results, script),
        "hits": [_hit(named(hit), script) for hit in page],
        "sutras": sutras((rule for hit in page for rule in hit.rules), script),
    }


def _hit(hit: Hit, script: str | None) -> Record:
    return {
        **record(hit, (*HIT_FIELDS, "position")),
        "excerpt": marking.excerpt(hit.text, hit.start, hit.end, hit.scheme, script, _REACH),
        "shown": in_script(hit.word, script),
    }


@api.get("/context")
def context() -> Record:
    name, position = parameters.required("source"), parameters.number("position", None)
    before, after = (parameters.number(side, 2, 0, MOST_PASSAGES) for side in ("before", "after"))
    start, end, script = parameters.number("start", 0), parameters.number("end", 0), parameters.script()
    try:
        source = _desk().public_names().source_of(name)
        # One more on each side tells whether the work goes on.
        found = _desk().library.context(source, position, before=before + 1, after=after + 1)
    except StoreError:
        raise
    except SandhiIndexError:
        raise NotFound(f"{name} has no passage {position}. Search again for the hit.") from None
    return {
        "passages": [
            _passage(one, *((start, end) if one.position == position else (0, 0)), script)
            for one in found
            if position - before <= one.position <= position + after
        ],
        "more_before": found[0].position < position - before,
        "more_after": found[-1].position > position + after,
    }


def _passage(passage: Passage, start: int, end: int, script: str | None) -> Record:
    start, end = (min(max(at - passage.offset, 0), len(passage.text)) for at in (start, end))
    parts: Sequence[str]
    if start < end:
        parts = marking.marked(passage.text, start, end, passage.scheme, script)
    else:
        parts = [(passage.in_script(script) if script else passage).text]
    return {**record(passage, ("ref", "line", "position")), "parts": parts}


@api.get("/counts")
def counts() -> Record | Response:
    public_names, format = _desk().public_names(), _format()
    by = parameters.choice("by", FACETS)
    only = parameters.several("only", MOST_NAMES)
    if by == "source":
        only = [public_names.source_of(name) for name in only]
    queries = parameters.several("q", MOST_QUERIES) or [parameters.required("q")]
    rows: list[Count] = []
    notices: list[str] = []
    for query in queries:
        asked = parameters.search(public_names, query)
        table, said = _answer(
            asked, lambda results: (results.as_evidence().counts(by, only=only), results.notices)
        )
        rows += (
            [replace(row, name=public_names.name_of(row.name)) for row in table] if by == "source" else table
        )
        notices += said
    columns = fields_of(Count)
    if format != "json":
        return download(rows, columns, format, " ".join(queries), "counts")
    records = [
        {**record(row, columns), "p": significance(row.log_likelihood) if row.log_likelihood else None}
        for row in rows
    ]
    return {"notices": list(dict.fromkeys(notices)), "rows": records}


@api.get("/forms")
def forms() -> Record | Response:
    limit = parameters.number("limit", 0)
    return _table("forms", WrittenForm, lambda results: results.forms(limit))


@api.get("/words")
def words() -> Record | Response:
    limit = parameters.number("limit", 0)
    return _table("words", Word, lambda results: results.words()[: limit or None])


@api.get("/dispersion")
def dispersion() -> Record | Response:
    public_names = _desk().public_names()
    parts, limit = parameters.number("parts", 20, 1, MOST_PARTS), parameters.number("limit", 0)

    def rows(results: Results) -> list[Dispersion]:
        works = results.dispersion(parts)[: limit or None]
        return [replace(row, source=public_names.name_of(row.source)) for row in works]

    return _table("dispersion", Dispersion, rows)


@api.get("/collocates")
def collocates() -> Record | Response:
    limit, window = parameters.number("limit", 20, 1, MAX_CANDIDATES), parameters.window()
    return _table(
        "collocates", Collocate, lambda results: results.collocates(limit, window=window), slow=True
    )


def _table(
    what: str, kind: type, make: Callable[[Results], Iterable[Any]], slow: bool = False
) -> Record | Response:
    """A table about the hits of one query. Where its rows have a `text`, that is Sanskrit in IAST."""
    asked, script, format = parameters.search(_desk().public_names()), parameters.script(), _format()
    results, rows = _answer(asked, lambda results: (results, list(make(results))), slow)
    columns = fields_of(kind)
    if format != "json":
        if "text" in columns:
            rows = [replace(row, text=in_script(row.text, script)) for row in rows]
        return download(rows, columns, format, asked.query, what)
    records = [record(row, columns) for row in rows]
    if "text" in columns:
        records = [{**one, "shown": in_script(one["text"], script)} for one in records]
    reply = {**_totals(results, script), "rows": records}
    if "rules" in columns:
        reply["sutras"] = sutras((rule for row in rows for rule in row.rules), script)
    return reply


def _totals(results: Results, script: str | None) -> Record:
    names = (name for name in ("form", "word", "collocate") if request.args.get(name))
    return {
        **record(results, ("query", "likely", "possible", "left_out", "notices")),
        "narrowed": {name: in_script(request.args[name], script) for name in names},
    }


def _format() -> ExportFormat | Literal["json"]:
    formats: Sequence[ExportFormat | Literal["json"]] = ("json", *FORMATS)
    return parameters.choice("format", formats)


def _answer(asked: Question, use: Callable[[Results], Answer], slow: bool = False) -> Answer:
    abandoned = request.environ.get("waitress.client_disconnected", lambda: False)
    return _desk().answer(asked, use, slow=slow, abandoned=abandoned)


def _desk() -> Desk:
    desk: Desk = current_app.extensions["desk"]
    return desk
