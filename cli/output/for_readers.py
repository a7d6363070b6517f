"""The answers to queries as text: how the query was read, the concordance, then the totals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.cli.output.answers import Answers, Request
from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.output.concordance import Concordance, Layout
from sandhi_index.cli.output.phrases import say_advice
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.ordering import Sort
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import is_guessed
from sandhi_index.query.term_reader import QueryTerm

if TYPE_CHECKING:
    from sandhi_index.library.research.written_forms import Word


# -- Hits that stand for different words, in groups: the spellings of loose:, and the headwords of root:.


_MOST_ROWS = 12
_RARE_SHARE = 0.01
_RARE_NAMED = 3


class Groups(NamedTuple):
    field: str  # of a hit, and of `Results.narrow`
    title: str
    hint: str
    rows: Sequence[Word]


def groups_of(results: Results, terms: Sequence[QueryTerm]) -> Groups | None:
    kinds = [KINDS[term.kind] for term in terms]
    if results.estimate:
        return None
    if any(kind.plain_letters for kind in kinds) and (rows := results.words()):
        return Groups("word", "spelling", "To see one spelling alone, search for it.", rows)
    if all(kind.by_headword for kind in kinds) and len(rows := results.headwords()) > 1:
        return Groups("headword", "headword", "To see one headword alone, search for it after lemma:.", rows)
    return None


def by_group(results: Results, groups: Groups, limit: int, sort: Sort) -> Iterator[Hit]:
    """The likely hits of each group, then the possible ones."""
    room = limit or len(results)
    likely = _shares([word.likely for word in groups.rows], room)
    possible = _shares([word.possible for word in groups.rows], room - sum(likely))
    for shares in (likely, possible):
        for word, share in zip(groups.rows, shares, strict=True):
            if share:
                named: dict[str, Any] = {groups.field: word.text}
                yield from results.narrow(**named).stream(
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


def print_groups(groups: Groups, request: Request) -> None:
    listed = _common(groups.rows) if request.most else groups.rows
    rows = [
        (in_script(word.text, request.script), f"{word.likely:,}", f"{word.possible:,}") for word in listed
    ]
    if rest := [word for word in groups.rows if word not in listed]:
        likely, possible = sum(word.likely for word in rest), sum(word.possible for word in rest)
        names = ", ".join(in_script(word.text, request.script) for word in rest[:_RARE_NAMED])
        label = f"{len(rest):,} rarer: {names}{', …' * (len(rest) > _RARE_NAMED)}"
        rows.append((label, f"{likely:,}", f"{possible:,}"))
    tables.show((groups.title, "likely", "possible"), rows, "~>>")
    if len(groups.rows) > 1:
        console.say(console.paint(groups.hint + " --limit 0 lists them all." * bool(rest), console.DIM))
    console.say()


def _common(words: Sequence[Word]) -> Sequence[Word]:
    """Those that deserve a row. The rest are often misprints, and share one if they are several."""
    likely = sum(word.likely for word in words)
    hits = likely + sum(word.possible for word in words)
    common = [
        word
        for word in words
        if word.likely > _RARE_SHARE * likely or word.likely + word.possible > _RARE_SHARE * hits
    ][:_MOST_ROWS]
    return common if len(words) - len(common) > 1 else words


# -- The answers to queries as text: how the query was read, the concordance, then the totals.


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
            from sandhi_index.cli.output.parallels import print_parallels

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
