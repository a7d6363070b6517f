"""The routes of the JSON API. Each reads its parameters, asks the library, and builds the reply."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import NotFound

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.cli.output.messages import in_script
from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.replies import (
    JsonObject,
    UnmatchedFilter,
    advice_records,
    context_record,
    download,
    error_record,
    file_record,
    hit_record,
    parallel_record,
    passage_record,
    record,
    sutra_texts,
)
from sandhi_index.cli.web.scheduler import Reply, SearchScheduler
from sandhi_index.cli.web.transliteration import names_in_script
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.catalogue.works import MODEL_DATES, Work
from sandhi_index.library.export import HIT_FIELDS, fields_of
from sandhi_index.library.interpretation import interpret
from sandhi_index.library.library import Library
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS
from sandhi_index.library.reading import Excerpt
from sandhi_index.library.research.collocates import MAX_CANDIDATES, Collocate, PooledCollocate
from sandhi_index.library.research.counts import Count, Group
from sandhi_index.library.research.dispersion import Dispersion
from sandhi_index.library.research.statistics import significance
from sandhi_index.library.research.written_forms import Word, WrittenForm
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.ordering import SORTS, Sort
from sandhi_index.library.search.run import parse
from sandhi_index.library.store import StoreError
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import Suggestion, is_quotation, text_and_filters, typo_hints
from sandhi_index.query.filters import FACETS
from sandhi_index.query.selection import EVERY_ROW, Restriction, Selection
from sandhi_index.query.term_reader import QueryTerm, terms_of
from sandhi_index.query.tree import AllOf

api = Blueprint("api", __name__)


_MAX_HITS_PER_PAGE = 200
_HITS_PER_HEADWORD = 3

_QUOTATION_LENGTH = 20
"""A term of this many letters is taken for a line of text that was printed without spaces."""

_MAX_PARTS = 100
_MAX_QUERIES = 8
_MAX_NAMES = 50

_MAX_PARALLELS = 200

_MAX_FAST_TEXT_LENGTH = 400
"""A text of more characters than this is queued with the slow work."""

_MAX_PASSAGES = 50


def _scheduler() -> SearchScheduler:
    """Return the current application's scheduler."""
    found: SearchScheduler = current_app.extensions["scheduler"]
    return found


def _works() -> list[Work]:
    """Return the facts that hits can have: those of each layer of each file."""
    return [section.work for section in _scheduler().library._index().sections.all]


def _with_results(
    selection: Selection, use: Callable[[Results], Reply], slow: bool = False, first_page: bool = False
) -> Reply:
    """Search through the scheduler, and return `use(results)`."""
    return _scheduler().search(
        selection, use, slow=slow, first_page=first_page, abandoned=_disconnect_check()
    )


def _disconnect_check() -> Callable[[], bool]:
    """Return a function that tells, in any thread, whether this request's client has left."""
    has_left: Callable[[], bool] = request.environ.get("waitress.client_disconnected", lambda: False)
    return has_left


def _require_matching_filters(results: Results) -> Results:
    """Return the results, or raise if a filter matches no work.

    Otherwise the lack of hits would be blamed on the word.
    """
    try:
        return results._require_matching_filters()
    except QueryError as error:
        raise UnmatchedFilter(str(error), cause=results.notices[0]) from None


def _totals_record(results: Results, script: str | None, notices: Iterable[str] = ()) -> JsonObject:
    """Return the fields that begin a reply: the query, its totals, its notices and its narrowing."""
    by_century = any(one.by == "century" for one in results._selection.restrictions)
    if by_century and any(work.model_labelled for work in _works()):
        notices = [*notices, MODEL_DATES]
    return {
        **record(results, ("query", "likely", "possible", "left_out")),
        "in_duplicates": results.in_duplicates._asdict(),
        "notices": list(dict.fromkeys([*results.notices, *notices])),
        "narrowed": {
            name: in_script(request.args[name], script)
            for name in parameters.SANSKRIT_PARAMETERS
            if request.args.get(name)
        },
        "shown_rows": {
            row: in_script(restriction.values[0], script)
            for row, restriction in parameters.rows().items()
            if restriction.by in (*parameters.SANSKRIT_PARAMETERS, "pooled")
        },
    }


# Hits


@api.get("/search")
def get_search() -> JsonObject | Response:
    """Return a page of a query's hits, or download them."""
    names, script, format = _scheduler().public_names(), parameters.script(), parameters.reply_format()
    selection = parameters.selection(names)
    sort, offset = parameters.choice("sort", SORTS), parameters.number("offset", 0)
    if format != "json":
        limit = parameters.number("limit", 0)
        hits = _with_results(selection, lambda results: results.stream(limit, offset=offset, sort=sort))
        rows = (names.with_public_source(hit.in_script(script) if script else hit) for hit in hits)
        return download(rows, HIT_FIELDS, format, selection.query, "hits")

    limit = parameters.number("limit", 20, 1, _MAX_HITS_PER_PAGE)
    wanted = parameters.choice("group", ("hit", "passage", "headword"))
    # Only a plain first page can come from a search that stops early. The others need every hit sorted.
    first_page = (
        parameters.flag("glance") and not offset and wanted != "headword" and sort in ("grade", "best")
    )

    def page_of(results: Results) -> JsonObject:
        """Return the page grouped as asked, or as single hits if the query has no such groups."""
        headwords = results.headwords() if wanted == "headword" else []
        if headwords:
            shown = headwords[offset : offset + limit]
            groups = [_first_hits(results, row.text, sort) for row in shown]
            page = {
                "group": "headword",
                "group_count": len(headwords),
                "headwords": [
                    {
                        **record(row, ("text", "likely", "possible")),
                        "shown": in_script(row.text, script),
                        "opens": [str(Restriction("headword", (row.text,)))],
                    }
                    for row in shown
                ],
                "hits": [
                    hit_record(names.with_public_source(hit), script) for hits in groups for hit in hits
                ],
            }
        elif wanted == "passage" and results._passage_count is not None:
            groups = list(results._by_passage(limit, offset=offset, sort=sort))
            page = {
                "group": "passage",
                "group_count": results._passage_count,
                "hits": [
                    passage_record(list(map(names.with_public_source, hits)), script) for hits in groups
                ],
            }
        else:
            groups = [results.hits(limit, offset=offset, sort=sort)]
            page = {
                "group": "hit",
                "group_count": len(results),
                "hits": [hit_record(names.with_public_source(hit), script) for hit in groups[0]],
            }
        cited = (rule for hits in groups for hit in hits for rule in hit.rules)
        return {**page, "sutras": sutra_texts(cited, script)}

    results, page = _with_results(
        selection, lambda results: (results, page_of(results)), first_page=first_page
    )
    return {
        **_totals_record(results, script, results.date_notices if sort == "date" else ()),
        "estimate": results._estimate and results._estimate._asdict(),
        "advice": advice_records(
            results._typo_hints if selection.chooses_only_works else (), script, selection.scheme
        ),
        **page,
    }


def _first_hits(results: Results, headword: str, sort: Sort) -> list[Hit]:
    """Return the first few hits of one headword."""
    return results.narrow(headword=headword).hits(_HITS_PER_HEADWORD, sort=sort)


# How a query is read, and suggestions


@api.get("/read")
def get_read() -> JsonObject | tuple[JsonObject, int]:
    """Return how a query is read, and suggested corrections, without searching."""
    query, scheme, script = parameters.required("q"), parameters.scheme(), parameters.script()
    try:
        tree = parse(query, scheme=scheme)
    except QueryError as error:
        return {
            **error_record(error),
            **_suggestions_record(typo_hints(query, AllOf(()), scheme, few_hits=True)),
        }, 400
    terms = terms_of(tree)
    return {
        "terms": [_term_record(term, script) for term in terms],
        "quotation": is_quotation(query, tree) or any(len(term.text) >= _QUOTATION_LENGTH for term in terms),
        **_suggestions_record(Library._typo_hints(Selection(query, scheme=scheme))),
    }


def _suggestions_record(advice: Iterable[Suggestion]) -> JsonObject:
    """Return advice as JSON, leaving out any whose suggested query doesn't parse."""
    valid = [one for one in advice if one.instead is None or _is_valid(one.instead)]
    return {"instead": [one.instead for one in valid if one.instead], "advice": advice_records(valid)}


def _is_valid(query: str) -> bool:
    """Return whether a query parses."""
    try:
        parse(query)
    except QueryError:
        return False
    return True


def _term_record(term: QueryTerm, script: str | None) -> JsonObject:
    """Return a query term as JSON: what was typed, how it was read, and how it is searched for."""
    traits = KINDS[term.kind]
    return {
        **record(term, ("typed", "text", "kind", "scheme")),
        **record(traits, ("sought", "plain_letters", "one_word", "by_headword")),
        "scheme_title": SCRIPTS.get(term.scheme, term.scheme.title()),
        "shown": term.text if traits.plain_letters else in_script(term.text, script),
    }


@api.get("/interpret")
def get_interpret() -> JsonObject:
    """Return the query to show for what a person typed, and what to say if it is another one."""
    results, note = interpret(
        parameters.selection(_scheduler().public_names()).unrestricted(),
        lambda selection: _with_results(selection, lambda results: results, first_page=True),
        loose=True,
    )
    tried_loose = not results or bool(note and note.kind == "loosened")
    return {
        "query": results.query,
        "advice": advice_records([note] if note else []),
        "tried": ["phrase", *["loose"] * tried_loose],
    }


@api.get("/leads")
def get_leads() -> JsonObject:
    """Return other spellings and forms to try, and the nearest passages.

    These take further searches, so they have their own route and a page of hits doesn't wait for them.
    """
    names, script = _scheduler().public_names(), parameters.script()
    selection = parameters.selection(names)
    advice, nearest = _with_results(
        selection,
        lambda results: (
            (results or _require_matching_filters(results))._suggestions,
            results._nearest_parallels,
        ),
    )
    return {
        "advice": advice_records(advice, script, selection.scheme),
        "nearest": [parallel_record(names.with_public_source(one), script) for one in nearest],
    }


# Tables about the hits


@api.get("/counts")
def get_counts() -> JsonObject | Response:
    """Return or download the hit counts of one or more queries by work, author or another fact."""
    names, format = _scheduler().public_names(), parameters.reply_format()
    by = parameters.choice("by", FACETS)
    only = parameters.repeated("only", _MAX_NAMES)
    if by == "source":
        only = [names.source_of(name) for name in only]
    queries = parameters.repeated("q", _MAX_QUERIES) or [parameters.required("q")]
    answers = [
        _with_results(
            parameters.selection(names, query),
            lambda results: (results, _require_matching_filters(results).counts(by, only=only)),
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
    for one, group in zip(records, (group for table in tables for group in table.groups), strict=True):
        one["opens"] = _opens(group.restriction)
        one["value"] = group.restriction.values[0] if by == "work" else one["name"]
        if by == "century":
            one["years"] = group.years and asdict(group.years)
    of_searches = [notice for results, _ in answers for notice in results.notices]
    return {
        **_notices_record(of_searches, [notice for table in tables for notice in table.notices]),
        "rows": records,
        "totals": [
            {
                **record(total, ("query", "syllables", "likely", "possible", "rate")),
                "opens": _opens(Restriction(by, _all_values(table.groups)) if only else EVERY_ROW),
            }
            for table in tables
            for total in table.totals
        ],
    }


def _all_values(groups: Iterable[Group]) -> tuple[str, ...]:
    return tuple(value for group in groups for value in group.restriction.values)


def _opens(*restrictions: Restriction) -> list[str]:
    """Return the values of `row` that, added to this request's parameters, select the hits of a row."""
    name_of = _scheduler().public_names().name_of
    return [
        str(one._replace(values=tuple(map(name_of, one.values))) if one.by == "source" else one)
        for one in restrictions
    ]


def _notices_record(of_search: Sequence[str], of_table: Iterable[str]) -> JsonObject:
    """Return all the notices, and separately those that only say how a table was counted."""
    own = [notice for notice in dict.fromkeys(of_table) if notice not in of_search]
    return {"notices": [*dict.fromkeys(of_search), *own], "table_notices": own}


@api.get("/facets")
def get_facets() -> JsonObject:
    """Return the hit counts by each catalogue fact that any work has, and by layer if there are both."""
    works = _works()
    known = [fact for fact in FACETS if fact != "source" and any(any(work.values(fact)) for work in works)]
    if "layer" in known and len({work.layer for work in works}) == 1:
        known.remove("layer")
    return {"facets": [_facet_record(fact) for fact in known]}


def _facet_record(fact: str) -> JsonObject:
    """Return the counts by one fact, ignoring its own narrowing so that a second value can be chosen."""
    selection = parameters.selection(_scheduler().public_names(), but=fact)
    table = _with_results(selection, lambda results: results.counts(fact))
    rows = [
        {
            **record(row, ("name", "author", "likely", "possible")),
            "value": group.restriction.values[0],
            "opens": _opens(group.restriction),
        }
        for row, group in zip(table, table.groups, strict=True)
        if row.likely or row.possible
    ]
    return {"by": fact, "rows": rows, "notices": table.notices}


@api.get("/forms")
def get_forms() -> JsonObject | Response:
    """Return or download the hit counts by written form."""
    limit = parameters.number("limit", 0)
    return _table_reply(
        "forms", WrittenForm, lambda results: (results.forms(limit), results.table_notices), _link_by("form")
    )


@api.get("/words")
def get_words() -> JsonObject | Response:
    """Return or download the hit counts by the word before sandhi."""
    limit = parameters.number("limit", 0)
    return _table_reply(
        "words", Word, lambda results: (results.words()[: limit or None], ()), _link_by("word")
    )


@api.get("/headwords")
def get_headwords() -> JsonObject | Response:
    """Return or download the hit counts by headword."""
    limit = parameters.number("limit", 0)
    return _table_reply(
        "headwords", Word, lambda results: (results.headwords()[: limit or None], ()), _link_by("headword")
    )


@api.get("/dispersion")
def get_dispersion() -> JsonObject | Response:
    """Return or download where in each work the hits fall."""
    names = _scheduler().public_names()
    parts, limit = parameters.number("parts", 20, 1, _MAX_PARTS), parameters.number("limit", 0)

    def links(results: Results, row: Dispersion) -> JsonObject:
        file = Restriction("source", (names.source_of(row.source),))
        return {
            "opens": _opens(file),
            "parts_open": [str(Restriction("part", (str(part),), parts)) for part in range(parts)],
            "part_refs": results._part_references(file.values[0], parts) if parameters.flag("refs") else None,
        }

    return _table_reply(
        "dispersion",
        Dispersion,
        lambda results: (
            map(names.with_public_source, results.dispersion(parts)[: limit or None]),
            results._duplicate_notices(whole_files=True),
        ),
        links,
    )


@api.get("/collocates")
def get_collocates() -> JsonObject | Response:
    """Return or download the words that stand near the hits."""
    limit, window = parameters.number("limit", 20, 1, MAX_CANDIDATES), parameters.window()
    pooled = parameters.flag("pooled")
    return _table_reply(
        "collocates",
        PooledCollocate if pooled else Collocate,
        lambda results: (results.collocates(limit, window=window, pooled=pooled), results.table_notices),
        lambda _, row: {
            "opens": _opens(
                Restriction("pooled", (row.text, *row.forms), window)
                if pooled
                else Restriction("collocate", (row.text,), window)
            )
        },
        slow=True,
    )


def _link_by(by: str) -> Callable[[Results, Any], JsonObject]:
    """Return the function that gives the link of a row, in a table of the hits by form, word or headword."""
    return lambda _, row: {"opens": _opens(Restriction(by, (row.text,)))}


def _table_reply(
    what: str,
    kind: type,
    make: Callable[[Results], tuple[Iterable[Any], Iterable[str]]],
    links: Callable[[Results, Any], JsonObject],
    slow: bool = False,
) -> JsonObject | Response:
    """Run the request's search and return a table about it, as JSON or as a download named `what`.

    `make` returns the rows, of class `kind`, and their notices. A row's `text`, if it has one, is IAST.
    `links` returns the fields that open a row.
    """
    selection, script = parameters.selection(_scheduler().public_names()), parameters.script()
    format = parameters.reply_format()
    results, (made, notices) = _with_results(selection, lambda results: (results, make(results)), slow)
    rows, columns = list(made), fields_of(kind)
    shown = [_row_in_script(row, script) for row in rows] if "text" in columns else rows
    if format != "json":
        return download(shown, columns, format, selection.query, what)
    records = [{**record(row, columns), **links(results, row)} for row in rows]
    for column, name in (("text", "shown"), ("forms", "shown_forms")):
        if column in columns:
            for one, row in zip(records, shown, strict=True):
                one[name] = getattr(row, column)
    reply = _totals_record(results, script)
    reply |= {**_notices_record(reply["notices"], notices), "rows": records}
    if "rules" in columns:
        reply["sutras"] = sutra_texts((rule for row in rows for rule in row.rules), script)
    return reply


def _row_in_script(row: Any, script: str | None) -> Any:
    """Return a copy of a row with its Sanskrit in the chosen script."""
    if isinstance(row, PooledCollocate):
        row = replace(row, forms=tuple(in_script(form, script) for form in row.forms))
    return replace(row, text=in_script(row.text, script))


# Parallels


@api.get("/parallels")
def get_parallels() -> JsonObject | Response:
    """Return or download the passages that nearly match a text."""
    library, names = _scheduler().library, _scheduler().public_names()
    script, scheme, format = parameters.script(), parameters.scheme(), parameters.reply_format()
    query = parameters.required("q")
    text, filters = text_and_filters(query)
    choices = [one for one in (filters, request.args.get("within", "").strip()) if one]
    within = " ".join(f"({one})" for one in choices)
    if format == "json":
        limit = parameters.number("limit", 20, 1, _MAX_PARALLELS)
    else:
        limit = parameters.number("limit", 0)
    found = _scheduler().run(
        lambda: library.parallels(text, limit=limit, within=within, scheme=scheme),
        slow=len(text) > _MAX_FAST_TEXT_LENGTH or not 0 < limit <= _MAX_PARALLELS,
        abandoned=_disconnect_check(),
    )
    if format != "json":
        rows = (names.with_public_source(one.in_script(script) if script else one) for one in found)
        return download(rows, PARALLEL_FIELDS, format, text, "parallels")
    likely = sum(one.grade == "likely" for one in found)
    return {
        "query": query,
        "likely": likely,
        "possible": len(found) - likely,
        "has_more": found.has_more,
        "notices": found.notices,
        "parallels": [parallel_record(names.with_public_source(one), script) for one in found],
    }


# Works and their passages


@api.get("/library")
def get_library() -> JsonObject:
    """Return every file's catalogue entry and size."""
    index, names = _scheduler().library._index(), _scheduler().public_names()
    return {
        "complete": index.snapshot.is_complete(),
        "files": [
            {**file_record(index, number, names), **record(file, ("passages", "syllables"))}
            for number, file in enumerate(index.files)
        ],
        "notices": [MODEL_DATES] * any(work.model_labelled for work in (*index.works, *_works())),
    }


@api.get("/names")
def get_names() -> JsonObject:
    """Return how the chosen script writes the titles, authors and genres of the files and their layers."""
    index, script = _scheduler().library._index(), parameters.script()
    works = [*index.works, *_works()]
    names = {name for work in works for fact in ("work", "author", "genre") for name in work.values(fact)}
    names |= {*(work.author for work in works), *index.lookup.work_names}
    names |= {section.root for section in index.sections.all}
    return {"shown": names_in_script(names - {""}, script) if script else {}}


@api.get("/work")
def get_work() -> JsonObject:
    """Return a work's passages from a reference or a position on."""
    library, names, script = _scheduler().library, _scheduler().public_names(), parameters.script()
    source, ref = names.source_of(parameters.required("source")), request.args.get("ref", "").strip()
    limit, position = parameters.number("limit", 20, 1, _MAX_PASSAGES), parameters.number("position", 0)

    def find() -> Excerpt:
        """Read from the position if the reference is there, or else from the reference.

        A reference may stand twice in a work, and a position may change with a build.
        """
        there = library.read(source, limit=limit, offset=position)
        if not ref or (there.passages and there.passages[0].ref.strip() == ref):
            return there
        return library.read(source, ref, limit=limit)

    found = _scheduler().run(find, abandoned=_disconnect_check())
    index = library._index()
    if (number := index.catalogue.number_of(source)) is None:
        raise NotFound("A build has just removed this file from the library.")
    return {
        **file_record(index, number, names),
        "passages": [context_record(passage, (), script) for passage in found.passages],
        "following": found.following and record(found.following, ("ref", "position")),
        "notices": found.notices,
    }


@api.get("/context")
def get_context() -> JsonObject:
    """Return a passage with its marks, and the passages before and after it."""
    name, position = parameters.required("source"), parameters.number("position", None)
    before, after = (parameters.number(side, 2, 0, _MAX_PASSAGES) for side in ("before", "after"))
    marks, script = parameters.marks(), parameters.script()
    try:
        source = _scheduler().public_names().source_of(name)
        # One more on each side tells whether the work goes on.
        found = _scheduler().library.context(source, position, before=before + 1, after=after + 1)
    except StoreError:
        raise
    except SandhiIndexError:
        raise NotFound(f"{name} has no passage {position}. Search again for the hit.") from None
    return {
        "passages": [
            context_record(one, marks if one.position == position else (), script)
            for one in found
            if position - before <= one.position <= position + after
        ],
        "more_before": found[0].position < position - before,
        "more_after": found[-1].position > position + after,
    }
