"""The hits of a query: one by one, by passage or by headword."""

from dataclasses import replace

from flask import Blueprint, Response

from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.json_records import hit_record, passage_record
from sandhi_index.cli.web.replies import Record, advice_records, download, record, sutras
from sandhi_index.cli.web.routes.asking import answer, desk, totals
from sandhi_index.library.export import HIT_FIELDS
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.ordering import SORTS, Sort

MOST_HITS_A_PAGE = 200
HITS_A_HEADWORD = 3

routes = Blueprint("hits", __name__)


@routes.get("/search")
def search() -> Record | Response:
    names, script, format = desk().public_names(), parameters.script(), parameters.reply_format()
    asked = parameters.search(names)
    sort, offset = parameters.choice("sort", SORTS), parameters.number("offset", 0)
    if format != "json":
        limit = parameters.number("limit", 0)
        hits = answer(asked, lambda results: results.stream(limit, offset=offset, sort=sort))
        rows = (names.in_row(hit.in_script(script) if script else hit) for hit in hits)
        return download(rows, HIT_FIELDS, format, asked.query, "hits")

    limit = parameters.number("limit", 20, 1, MOST_HITS_A_PAGE)
    wanted = parameters.choice("group", ("hit", "passage", "headword"))
    # Any other page needs all the hits to be in its right order.
    if parameters.flag("glance") and not (offset or asked.narrowing) and wanted != "headword":
        asked = replace(asked, at_a_glance=sort in ("grade", "best"))

    def page_of(results: Results) -> Record:
        """Where the query has no such groups, its hits stand alone."""
        headwords = results.headwords() if wanted == "headword" else []
        if headwords:
            shown = headwords[offset : offset + limit]
            groups = [_first_hits(results, row.text, sort) for row in shown]
            page = {
                "group": "headword",
                "group_count": len(headwords),
                "headwords": [
                    {**record(row, ("text", "likely", "possible")), "shown": in_script(row.text, script)}
                    for row in shown
                ],
                "hits": [hit_record(names.in_row(hit), script) for hits in groups for hit in hits],
            }
        elif wanted == "passage" and results.passage_count is not None:
            groups = list(results.by_passage(limit, offset=offset, sort=sort))
            page = {
                "group": "passage",
                "group_count": results.passage_count,
                "hits": [passage_record(list(map(names.in_row, hits)), script) for hits in groups],
            }
        else:
            groups = [results.hits(limit, offset=offset, sort=sort)]
            page = {
                "group": "hit",
                "group_count": len(results),
                "hits": [hit_record(names.in_row(hit), script) for hit in groups[0]],
            }
        cited = (rule for hits in groups for hit in hits for rule in hit.rules)
        return {**page, "sutras": sutras(cited, script)}

    results, page = answer(asked, lambda results: (results, page_of(results)))
    return {
        **totals(results, script, results.date_notices if sort == "date" else ()),
        "estimate": results.estimate and results.estimate._asdict(),
        # What narrowing has left says nothing of how the query was typed.
        "advice": advice_records(() if asked.narrowing else results.slips),
        **page,
    }


def _first_hits(results: Results, headword: str, sort: Sort) -> list[Hit]:
    return results.narrow(headword=headword).hits(HITS_A_HEADWORD, sort=sort)
