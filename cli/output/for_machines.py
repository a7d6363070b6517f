"""The answers to queries as JSON Lines, CSV or TSV. All that isn't a row goes to standard error."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from sandhi_index.cli.output import console, phrases
from sandhi_index.cli.output.answers import Answers, Request
from sandhi_index.cli.output.tables import save
from sandhi_index.library.export import HIT_FIELDS
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit


def print_answers(asked: Answers) -> None:
    request = asked.request
    answers = iter(asked)
    first = list(islice(answers, 1))  # so that an error comes before the header
    answers = _explained(request, chain(first, answers))
    if request.count:
        save(answers, ("query", "likely", "possible"), request.output)
        return
    # A script may read the columns by their places, so later ones are added at the end.
    first_release = HIT_FIELDS.index("note") + 1
    columns = (
        *HIT_FIELDS[:first_release],
        *("before", "after") * bool(request.context),
        *HIT_FIELDS[first_release:],
    )
    if not asked.listed:
        (results,) = answers
        save(_rows(request, results), columns, request.output)
        console.notice(_totals(request, results), "total")
    else:
        save(chain.from_iterable(_listed(request, results) for results in answers), columns, request.output)


def _explained(request: Request, answers: Iterator[Results]) -> Iterator[Results]:
    for results in answers:
        if request.explain:
            for term in request.library.read_query(results.query, scheme=request.scheme):
                console.notice(phrases.reading(term, request.script), "query")
        yield results


def _listed(request: Request, results: Results) -> Iterator[Any]:
    """Where every hit is printed, the rows themselves give the totals."""
    yield from _rows(request, results)
    if request.offset or 0 < request.most < len(results):
        console.notice(f"{results.query}: {_totals(request, results)}", "total")


def _totals(request: Request, results: Results) -> str:
    left = max(len(results) - request.offset, 0)
    return phrases.totals(results, request.likely, min(request.most or left, left), request.offset)


def _rows(request: Request, results: Results) -> Iterator[Any]:
    hits = request.hits(results)
    if script := request.script:
        hits = (hit.in_script(script) for hit in hits)
    return (_InContext(request, hit) for hit in hits) if request.context else hits


class _InContext:
    """A hit, with the texts of the passages before and after its own."""

    def __init__(self, request: Request, hit: Hit) -> None:
        self._hit = hit
        around = [one.in_script(request.script) if request.script else one for one in request.around(hit)]
        self.before = [passage.text for passage in around if passage.position < hit.position]
        self.after = [passage.text for passage in around if passage.position > hit.position]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._hit, name)
