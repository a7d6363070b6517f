"""What the routes share: the desk at which they ask, and the totals that head an answer."""

from collections.abc import Callable, Iterable

from flask import current_app, request

from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.web.desk import Answer, Desk
from sandhi_index.cli.web.replies import Record, UnknownName, record
from sandhi_index.errors import QueryError
from sandhi_index.library.catalogue.works import MODEL_DATES
from sandhi_index.library.results import Results
from sandhi_index.query.question import Question

_IN_SANSKRIT = ("form", "word", "headword", "collocate")


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found


def answer(asked: Question, use: Callable[[Results], Answer], slow: bool = False) -> Answer:
    return desk().answer(asked, use, slow=slow, abandoned=abandoned())


def abandoned() -> Callable[[], bool]:
    """Tells, in any thread, whether this request's reader has left."""
    has_left: Callable[[], bool] = request.environ.get("waitress.client_disconnected", lambda: False)
    return has_left


def as_evidence(results: Results) -> Results:
    """Refuses a filter that fits no work, whose lack of hits would be blamed on the word."""
    try:
        return results.as_evidence()
    except QueryError as error:
        raise UnknownName(str(error), cause=results.notices[0]) from None


def totals(results: Results, script: str | None, notices: Iterable[str] = ()) -> Record:
    if request.args.get("century") and any(work.model_labelled for work in desk().library.catalogue()):
        notices = [*notices, MODEL_DATES]
    return {
        **record(results, ("query", "likely", "possible", "left_out")),
        "notices": list(dict.fromkeys([*results.notices, *notices])),
        "narrowed": {
            name: in_script(request.args[name], script) for name in _IN_SANSKRIT if request.args.get(name)
        },
    }
