"""The library's works, and reading in them."""

from flask import Blueprint, request
from werkzeug.exceptions import NotFound

from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.json_records import context_record, work_record
from sandhi_index.cli.web.replies import Record, record
from sandhi_index.cli.web.routes.asking import abandoned, desk
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.works import MODEL_DATES
from sandhi_index.library.reading import Excerpt
from sandhi_index.library.store import StoreError

MOST_PASSAGES = 50

routes = Blueprint("works", __name__)


@routes.get("/library")
def library() -> Record:
    info, names = desk().library.info(), desk().public_names()
    works = {work.source: work for work in desk().library.catalogue()}
    return {
        "complete": info.complete,
        "files": [
            {**work_record(works[file.source], names), **record(file, ("passages", "syllables"))}
            for file in info.files
            if file.source in works  # a build may finish between the two calls
        ],
        "notices": [MODEL_DATES] * any(work.model_labelled for work in works.values()),
    }


@routes.get("/work")
def work() -> Record:
    library, names, script = desk().library, desk().public_names(), parameters.script()
    source, ref = names.source_of(parameters.required("source")), request.args.get("ref", "").strip()
    limit, position = parameters.number("limit", 20, 1, MOST_PASSAGES), parameters.number("position", 0)

    def find() -> Excerpt:
        """A reference may stand twice in a work, and a position may change with a build. So both are used."""
        there = library.read(source, limit=limit, offset=position)
        if not ref or (there.passages and there.passages[0].ref.strip() == ref):
            return there
        return library.read(source, ref, limit=limit)

    found = desk().do(find, abandoned=abandoned())
    return {
        **work_record(found.work, names),
        "passages": [context_record(passage, (), script) for passage in found.passages],
        "following": found.following and record(found.following, ("ref", "position")),
        "notices": found.notices,
    }


@routes.get("/context")
def context() -> Record:
    name, position = parameters.required("source"), parameters.number("position", None)
    before, after = (parameters.number(side, 2, 0, MOST_PASSAGES) for side in ("before", "after"))
    marks, script = parameters.marks(), parameters.script()
    try:
        source = desk().public_names().source_of(name)
        # One more on each side tells whether the work goes on.
        found = desk().library.context(source, position, before=before + 1, after=after + 1)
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
