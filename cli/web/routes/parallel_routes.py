"""The passages that hold nearly a text."""

from flask import Blueprint, Response, request

from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.json_records import parallel_record
from sandhi_index.cli.web.replies import Record, download
from sandhi_index.cli.web.routes.asking import abandoned, desk
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS
from sandhi_index.query.question import text_and_filters

MOST_PARALLELS = 200

_A_VERSE = 400
"""Characters. A longer text takes its turn with the other slow work."""

routes = Blueprint("parallels", __name__)


@routes.get("/parallels")
def parallels() -> Record | Response:
    library, names = desk().library, desk().public_names()
    script, scheme, format = parameters.script(), parameters.scheme(), parameters.reply_format()
    query = parameters.required("q")
    text, filters = text_and_filters(query)
    choices = [one for one in (filters, request.args.get("within", "").strip()) if one]
    within = " ".join(f"({one})" for one in choices)
    if format == "json":
        limit = parameters.number("limit", 20, 1, MOST_PARALLELS)
    else:
        limit = parameters.number("limit", 0)
    found = desk().do(
        lambda: library.parallels(text, limit=limit, within=within, scheme=scheme),
        slow=len(text) > _A_VERSE or not 0 < limit <= MOST_PARALLELS,
        abandoned=abandoned(),
    )
    if format != "json":
        rows = (names.in_row(one.in_script(script) if script else one) for one in found)
        return download(rows, PARALLEL_FIELDS, format, text, "parallels")
    likely = sum(one.grade == "likely" for one in found)
    return {
        "query": query,
        "likely": likely,
        "possible": len(found) - likely,
        "has_more": found.has_more,
        "notices": found.notices,
        "parallels": [parallel_record(names.in_row(one), script) for one in found],
    }
