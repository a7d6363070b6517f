"""The answers to queries as text: how the query was read, the concordance, then the totals."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sandhi_index.cli import console, phrases, tables
from sandhi_index.cli.concordance import Concordance, Layout
from sandhi_index.cli.request import OPERATORS, Batch, Request, loosened
from sandhi_index.cli.shared import in_script
from sandhi_index.library.hits import Hit
from sandhi_index.library.reading import QueryTerm
from sandhi_index.library.results import Results

if TYPE_CHECKING:
    from sandhi_index.library.research.written import Word

_ASCII_SCHEMES = ("hk", "itrans", "velthuis", "slp1")
_MOST_SPELLINGS = 12


def print_answers(batch: Batch) -> None:
    request = batch.request
    for number, results in enumerate(batch):
        query = console.harmless(results.query)
        if batch.listed and request.count and not request.explain:
            console.say(f"{query}: {phrases.totals(results, request.likely)}")
            continue
        if batch.listed:
            console.say(*[""] * (number > 0), console.paint(f"# {query}", console.BOLD))
        terms = request.library.read_query(results.query, scheme=request.scheme)
        _print_answer(request, results, terms)
        if not batch.listed:
            _advise(results, terms)


def _print_answer(request: Request, results: Results, terms: Sequence[QueryTerm]) -> None:
    # A guess at the scheme is always shown, as it may be wrong.
    told = [
        term for term in terms if request.explain or (term.scheme in _ASCII_SCHEMES and not request.scheme)
    ]
    if told:
        lines = (console.harmless(phrases.reading(term, request.script)) for term in told)
        console.say(*(console.paint(line, console.DIM) for line in lines), "")
    spellings = results.words() if any(term.kind == "loose" for term in terms) else []
    shown = None if request.count or not results else _print_hits(request, results, spellings)
    if spellings:
        _print_spellings(spellings, request)
    console.say(console.paint(phrases.totals(results, request.likely, shown, request.offset), console.BOLD))


def _print_hits(request: Request, results: Results, spellings: "Sequence[Word]") -> int:
    grouped = bool(spellings) and request.sort == "grade" and not request.offset
    concordance = Concordance(
        Layout(
            script=request.script,
            explain=request.explain,
            in_order=request.sort in ("grade", "place"),
            by_grade=request.sort in ("grade", "score"),
            by_word=grouped,
            whole=request.full or bool(request.context),
            context=request.around if request.context else None,
        )
    )
    hits = _by_spelling(results, spellings, request.most) if grouped else request.hits(results)
    console.write(f"{line}\n" for line in concordance.lines(hits))
    if request.explain:
        phrases.say_sutras(concordance.rules, request.script)
    console.say()
    return concordance.shown


def _by_spelling(results: Results, spellings: "Sequence[Word]", limit: int) -> Iterator[Hit]:
    """The likely hits of each spelling, then the possible ones."""
    room = limit or len(results)
    likely = _shares([word.likely for word in spellings], room)
    possible = _shares([word.possible for word in spellings], room - sum(likely))
    for shares in (likely, possible):
        for word, share in zip(spellings, shares, strict=True):
            if share:
                yield from results.narrow(word=word.text).stream(
                    share, offset=word.likely * (shares is possible)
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
    listed = spellings[:_MOST_SPELLINGS] if request.most else spellings
    rows = [
        (in_script(word.text, request.script), f"{word.likely:,}", f"{word.possible:,}") for word in listed
    ]
    if rest := spellings[len(listed) :]:
        likely, possible = sum(word.likely for word in rest), sum(word.possible for word in rest)
        rows.append((f"and {len(rest):,} more", f"{likely:,}", f"{possible:,}"))
    tables.show(("spelling", "likely", "possible"), rows, "<>>")
    if len(spellings) > 1:
        console.say(console.paint("To see one spelling alone, search for it.", console.DIM))
    console.say()


def _advise(results: Results, terms: Sequence[QueryTerm]) -> None:
    """The two slips that give a plausible but wrong answer."""
    words = results.query.split()
    if len(words) > 1 and words == [term.typed for term in terms] and not set(words) & set(OPERATORS):
        console.notice(
            "These words were sought anywhere in one passage. For them side by side, add --phrase."
        )
    elif (
        results.possible > 4 * results.likely
        and results.query.islower()
        and (loose := loosened(results.query))
    ):
        console.notice(f"If the word has diacritics, type them, or search for {loose}")
