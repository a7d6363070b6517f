"""The answers to queries as text: how the query was read, the concordance, then the totals."""

from collections.abc import Iterable, Sequence

from sandhi_index.cli.output import console, phrases
from sandhi_index.cli.output.advice import say_advice
from sandhi_index.cli.output.answers import Answers, Request
from sandhi_index.cli.output.concordance import Concordance, Layout
from sandhi_index.cli.output.groups import Groups, by_group, groups_of, print_groups
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.results import Results
from sandhi_index.query.advice import is_guessed
from sandhi_index.query.understood import QueryTerm


def print_answers(asked: Answers) -> None:
    request = asked.request
    for number, results in enumerate(asked):
        query = console.harmless(results.query)
        if asked.listed and request.count and not request.explain:
            console.say(f"{query}: {phrases.totals(results, request.likely)}")
            continue
        if asked.listed:
            console.say(*[""] * (number > 0), console.paint(f"# {query}", console.BOLD))
        terms = request.library.read_query(results.query, scheme=request.scheme)
        _print_answer(request, results, terms)
        if not request.count and results.nearest:
            from sandhi_index.cli.output.collation import print_parallels

            console.notice("No passage has these words. Showing the nearest ones instead.")
            console.say()
            print_parallels(results.nearest, request.script)
        if not asked.listed:
            # With no hits at all, the loose reading has been tried already.
            tried = not (results or results.left_out)
            needless = ("loose", "phrase") if tried else ()
            say_advice(one for one in results.slips if one.kind not in needless)
            console.flush()
            say_advice(results.leads)


def _print_answer(request: Request, results: Results, terms: Sequence[QueryTerm]) -> None:
    if told := [term for term in terms if request.explain or is_guessed(term.scheme, request.scheme)]:
        lines = (console.harmless(phrases.reading(term, request.script)) for term in told)
        console.say(*(console.paint(line, console.DIM) for line in lines), "")
    groups = groups_of(results, terms)
    shown = None if request.count or not results else _print_hits(request, results, groups)
    if groups:
        print_groups(groups, request)
    console.say(
        console.paint(
            phrases.totals(results, request.likely, shown, request.offset, results.passage_count),
            console.BOLD,
        )
    )


def _print_hits(request: Request, results: Results, groups: Groups | None) -> int:
    together = results.passage_count is not None
    if together or request.sort not in ("best", "grade") or request.offset:
        groups = None
    concordance = Concordance(
        Layout(
            script=request.script,
            explain=request.explain,
            in_order=request.sort in ("best", "grade", "place", "date"),
            by_grade=request.sort in ("best", "grade", "score") and not together,
            group_by=groups.field if groups else None,
            dated=request.sort == "date",
            whole=request.full or bool(request.context),
            context=request.around if request.context else None,
        )
    )
    rows: Iterable[Sequence[Hit]]
    if together:
        rows = results.by_passage(request.most, offset=request.offset, sort=request.sort)
    else:
        hits = by_group(results, groups, request.most, request.sort) if groups else request.hits(results)
        rows = ([hit] for hit in hits)
    console.write(f"{line}\n" for line in concordance.lines(rows))
    if request.explain:
        phrases.say_sutras(concordance.rules, request.script)
    console.say()
    return concordance.shown
