"""The answers to queries as text: how the query was read, the concordance, then the totals."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from sandhi_index.cli.arguments import in_script
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.cli.output.advice import say_advice
from sandhi_index.cli.output.answers import Answers, Request
from sandhi_index.cli.output.concordance import Concordance, Layout
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.ordering import Sort
from sandhi_index.library.search.results import Results
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import is_guessed
from sandhi_index.query.understood import QueryTerm

if TYPE_CHECKING:
    from sandhi_index.library.research.written_forms import Word

_MOST_SPELLINGS = 12
_RARE_SHARE = 0.01
_RARE_NAMED = 3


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
    spellings = results.words() if any(KINDS[term.kind].plain_letters for term in terms) else []
    shown = None if request.count or not results else _print_hits(request, results, spellings)
    if spellings:
        _print_spellings(spellings, request)
    console.say(
        console.paint(
            phrases.totals(results, request.likely, shown, request.offset, results.passage_count),
            console.BOLD,
        )
    )


def _print_hits(request: Request, results: Results, spellings: "Sequence[Word]") -> int:
    together = results.passage_count is not None
    grouped = bool(spellings) and not together and request.sort in ("best", "grade") and not request.offset
    concordance = Concordance(
        Layout(
            script=request.script,
            explain=request.explain,
            in_order=request.sort in ("best", "grade", "place", "date"),
            by_grade=request.sort in ("best", "grade", "score") and not together,
            by_word=grouped,
            dated=request.sort == "date",
            whole=request.full or bool(request.context),
            context=request.around if request.context else None,
        )
    )
    rows: Iterable[Sequence[Hit]]
    if together:
        rows = results.by_passage(request.most, offset=request.offset, sort=request.sort)
    else:
        hits = (
            _by_spelling(results, spellings, request.most, request.sort) if grouped else request.hits(results)
        )
        rows = ([hit] for hit in hits)
    console.write(f"{line}\n" for line in concordance.lines(rows))
    if request.explain:
        phrases.say_sutras(concordance.rules, request.script)
    console.say()
    return concordance.shown


def _by_spelling(results: Results, spellings: "Sequence[Word]", limit: int, sort: Sort) -> Iterator[Hit]:
    """The likely hits of each spelling, then the possible ones."""
    room = limit or len(results)
    likely = _shares([word.likely for word in spellings], room)
    possible = _shares([word.possible for word in spellings], room - sum(likely))
    for shares in (likely, possible):
        for word, share in zip(spellings, shares, strict=True):
            if share:
                yield from results.narrow(word=word.text).stream(
                    share, offset=word.likely * (shares is possible), sort=sort
                )


def _shares(sizes: Sequence[int], room: int) -> list[int]:
    """In proportion, by largest remainders, so that a misprint doesn't get as many lines as the word."""
    total = sum(sizes)
    if total <= room:
        return list(sizes)
    shares = [size * room // total for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda n: -(sizes[n] * room % total))
    for n in by_remainder[: room - sum(shares)]:
        shares[n] += 1
    return shares


def _print_spellings(spellings: "Sequence[Word]", request: Request) -> None:
    listed = _common(spellings) if request.most else spellings
    rows = [
        (in_script(word.text, request.script), f"{word.likely:,}", f"{word.possible:,}") for word in listed
    ]
    if rest := [word for word in spellings if word not in listed]:
        likely, possible = sum(word.likely for word in rest), sum(word.possible for word in rest)
        names = ", ".join(in_script(word.text, request.script) for word in rest[:_RARE_NAMED])
        label = f"{len(rest):,} rarer: {names}{', …' * (len(rest) > _RARE_NAMED)}"
        rows.append((label, f"{likely:,}", f"{possible:,}"))
    tables.show(("spelling", "likely", "possible"), rows, "~>>")
    if len(spellings) > 1:
        hint = "To see one spelling alone, search for it." + " --limit 0 lists them all." * bool(rest)
        console.say(console.paint(hint, console.DIM))
    console.say()


def _common(spellings: "Sequence[Word]") -> "Sequence[Word]":
    """Those that deserve a row. The rest are mostly misprints, and share one if they are several."""
    likely = sum(word.likely for word in spellings)
    hits = likely + sum(word.possible for word in spellings)
    common = [
        word
        for word in spellings
        if word.likely > _RARE_SHARE * likely or word.likely + word.possible > _RARE_SHARE * hits
    ][:_MOST_SPELLINGS]
    return common if len(spellings) - len(common) > 1 else spellings
