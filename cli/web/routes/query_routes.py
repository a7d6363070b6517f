"""How a query is read, and what else its reader may want."""

from collections.abc import Iterable
from dataclasses import replace

from flask import Blueprint

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.web import parameters
from sandhi_index.cli.web.json_records import parallel_record
from sandhi_index.cli.web.replies import Record, advice_records, record, refusal
from sandhi_index.cli.web.routes.asking import answer, as_evidence, desk
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library
from sandhi_index.library.search.query_text import parse
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import Advice, is_quotation, slips
from sandhi_index.query.question import Question
from sandhi_index.query.term_reader import QueryTerm, terms_of
from sandhi_index.query.tree import AllOf

_LONG_RUN = 20
"""So many letters are a line of text, though it was printed without spaces."""

routes = Blueprint("queries", __name__)


@routes.get("/read")
def read() -> Record | tuple[Record, int]:
    query, scheme, script = parameters.required("q"), parameters.scheme(), parameters.script()
    try:
        tree = parse(query, scheme=scheme)
    except QueryError as error:
        return {**refusal(error), **_offers(slips(query, AllOf(()), scheme, poor=True))}, 400
    terms = terms_of(tree)
    return {
        "terms": [_term(term, script) for term in terms],
        "quotation": is_quotation(query, tree) or any(len(term.text) >= _LONG_RUN for term in terms),
        **_offers(Library.slips_in(Question(query, scheme=scheme))),
    }


def _offers(advice: Iterable[Advice]) -> Record:
    sound = [one for one in advice if one.instead is None or _is_valid(one.instead)]
    return {"instead": [one.instead for one in sound if one.instead], "advice": advice_records(sound)}


def _is_valid(query: str) -> bool:
    try:
        parse(query)
    except QueryError:
        return False
    return True


def _term(term: QueryTerm, script: str | None) -> Record:
    traits = KINDS[term.kind]
    return {
        **record(term, ("typed", "text", "kind", "scheme")),
        **record(traits, ("sought", "plain_letters", "one_word", "by_headword")),
        "scheme_title": SCRIPTS.get(term.scheme, term.scheme.title()),
        "shown": term.text if traits.plain_letters else in_script(term.text, script),
    }


@routes.get("/leads")
def leads() -> Record:
    """These take further searches, so a page of hits doesn't wait for them."""
    names, script = desk().public_names(), parameters.script()
    asked = replace(parameters.search(names), narrowing=None)
    advice, nearest = answer(
        asked, lambda results: ((results or as_evidence(results)).leads, results.nearest)
    )
    return {
        "advice": advice_records(advice),
        "nearest": [parallel_record(names.in_row(one), script) for one in nearest],
    }
