"""Print the results of the `query` command: as text to read, or as CSV, TSV or JSON Lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.answers import QueryOptions, QueryRunner
from sandhi_index.cli.output.messages import (
    describe_term,
    describe_totals,
    in_script,
    print_advice,
    print_hints,
    print_sutras,
)
from sandhi_index.cli.output.tables import OutputFormat, save
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.search.ordering import Sort
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import is_guessed
from sandhi_index.query.term_reader import QueryTerm

if TYPE_CHECKING:
    from sandhi_index.library.research.written_forms import Word

_MAX_GROUP_ROWS = 12
_RARE_SHARE = 0.01
_RARE_WORDS_NAMED = 3


def run_queries(options: QueryOptions, queries: Sequence[tuple[str, str]], listed: bool) -> int:
    """Run (location, query) pairs, print their results, and return the exit status.

    `listed` says that they came from a file.
    """
    runner = QueryRunner(options, queries, listed)
    if options.output is OutputFormat.text:
        _print_answers(runner)
    else:
        _export_answers(runner)
    return runner.status


# As text: how the query was read, the concordance, then the totals.


def _print_answers(runner: QueryRunner) -> None:
    """Print each query's results as text, followed by near matches and advice where they apply."""
    options = runner.options
    for number, results in enumerate(runner):
        query = console.sanitize(results.query)
        if runner.listed and options.count and not options.explain:
            console.say(f"{query}: {describe_totals(results, options.likely)}")
            continue
        if runner.listed:
            console.say(*[""] * (number > 0), console.paint(f"# {query}", console.BOLD))
        terms = options.library.read_query(results.query, scheme=options.scheme)
        _print_answer(options, results, terms)
        if not options.count and results._nearest_parallels:
            from sandhi_index.cli.output.parallels import print_parallels

            console.notice("No passage has these words. Showing the nearest ones instead.")
            console.say()
            print_parallels(results._nearest_parallels, options.script)
        if not runner.listed:
            print_hints(results._typo_hints, tried_loose=not (results or results.left_out))
            console.flush()
            print_advice(results._suggestions)


def _print_answer(options: QueryOptions, results: Results, terms: Sequence[QueryTerm]) -> None:
    """Print how one query was read, its hits, its groups and its totals."""
    if told := [term for term in terms if options.explain or is_guessed(term.scheme, options.scheme)]:
        lines = (console.sanitize(describe_term(term, options.script)) for term in told)
        console.say(*(console.paint(line, console.DIM) for line in lines), "")
    groups = _find_groups(results, terms)
    shown = None if options.count or not results else _print_hits(options, results, groups)
    if groups:
        _print_groups(groups, options)
    console.say(
        console.paint(
            describe_totals(results, options.likely, shown, options.offset, results._passage_count),
            console.BOLD,
        )
    )


def _print_hits(options: QueryOptions, results: Results, groups: _HitGroups | None) -> int:
    """Print the concordance, and return how many hits or passages it showed."""
    from sandhi_index.cli.output.concordance import Concordance, ConcordanceLayout

    together = results._passage_count is not None
    if together or options.sort not in ("best", "grade") or options.offset:
        groups = None
    concordance = Concordance(
        ConcordanceLayout(
            script=options.script,
            explain=options.explain,
            in_order=options.sort in ("best", "grade", "place", "date"),
            by_grade=options.sort in ("best", "grade", "score", "date") and not together,
            group_by=groups.field if groups else None,
            dated=options.sort == "date",
            whole=options.full or bool(options.context),
            context=options.passages_around if options.context else None,
        )
    )
    rows: Iterable[Sequence[Hit]]
    if together:
        rows = results._by_passage(options.hit_limit, offset=options.offset, sort=options.sort)
    else:
        hits = (
            _hits_by_group(results, groups, options.hit_limit, options.sort)
            if groups
            else options.hits(results)
        )
        rows = ([hit] for hit in hits)
    console.write(f"{line}\n" for line in concordance.lines(rows))
    if options.explain:
        print_sutras(concordance.rules, options.script)
    console.say()
    return concordance.shown


# Hits in groups, by the word that they stand for: the spellings of loose: and the headwords of root:.


class _HitGroups(NamedTuple):
    """A query's hits counted by spelling or by headword, with the labels for their table."""

    field: str  # of a hit, and of `Results.narrow`
    title: str
    hint: str
    rows: Sequence[Word]


def _find_groups(results: Results, terms: Sequence[QueryTerm]) -> _HitGroups | None:
    """Return the hits' groups: spellings for loose:, or several headwords. Else return None."""
    kinds = [KINDS[term.kind] for term in terms]
    if results._estimate:
        return None
    if any(kind.plain_letters for kind in kinds) and (rows := results.words()):
        return _HitGroups("word", "spelling", "To see one spelling alone, search for it.", rows)
    if all(kind.by_headword for kind in kinds) and len(rows := results.headwords()) > 1:
        return _HitGroups(
            "headword", "headword", "To see one headword alone, search for it after lemma:.", rows
        )
    return None


def _hits_by_group(results: Results, groups: _HitGroups, limit: int, sort: Sort) -> Iterator[Hit]:
    """Yield up to `limit` hits: a share of each group's likely hits, then of its possible ones."""
    room = limit or len(results)
    likely = _apportion([word.likely for word in groups.rows], room)
    possible = _apportion([word.possible for word in groups.rows], room - sum(likely))
    for shares in (likely, possible):
        for word, share in zip(groups.rows, shares, strict=True):
            if share:
                named: dict[str, Any] = {groups.field: word.text}
                yield from results.narrow(**named).stream(
                    share, offset=word.likely * (shares is possible), sort=sort
                )


def _apportion(sizes: Sequence[int], room: int) -> list[int]:
    """Divide `room` lines among groups in proportion to their sizes, by largest remainders.

    Equal shares would give a misprint as many lines as the word.
    """
    total = sum(sizes)
    if total <= room:
        return list(sizes)
    shares = [size * room // total for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda n: -(sizes[n] * room % total))
    for n in by_remainder[: room - sum(shares)]:
        shares[n] += 1
    return shares


def _print_groups(groups: _HitGroups, options: QueryOptions) -> None:
    """Print the table of groups and their counts, with the rare ones in one row."""
    listed = _common_words(groups.rows) if options.hit_limit else groups.rows
    rows = [
        (in_script(word.text, options.script), f"{word.likely:,}", f"{word.possible:,}") for word in listed
    ]
    if rest := [word for word in groups.rows if word not in listed]:
        likely, possible = sum(word.likely for word in rest), sum(word.possible for word in rest)
        names = ", ".join(in_script(word.text, options.script) for word in rest[:_RARE_WORDS_NAMED])
        label = f"{len(rest):,} rarer: {names}{', …' * (len(rest) > _RARE_WORDS_NAMED)}"
        rows.append((label, f"{likely:,}", f"{possible:,}"))
    tables.show((groups.title, "likely", "possible"), rows, "~>>")
    if len(groups.rows) > 1:
        console.say(console.paint(groups.hint + " --limit 0 lists them all." * bool(rest), console.DIM))
    console.say()


def _common_words(words: Sequence[Word]) -> Sequence[Word]:
    """Return the words that get a row of their own. The rest are often misprints, and share one."""
    likely = sum(word.likely for word in words)
    hits = likely + sum(word.possible for word in words)
    common = [
        word
        for word in words
        if word.likely > _RARE_SHARE * likely or word.likely + word.possible > _RARE_SHARE * hits
    ][:_MAX_GROUP_ROWS]
    return common if len(words) - len(common) > 1 else words


# As JSON Lines, CSV or TSV. All that is not a row goes to standard error.


def _export_answers(runner: QueryRunner) -> None:
    """Write all the queries' hits, or with --count their totals, as one table."""
    from sandhi_index.library.export import HIT_FIELDS

    options = runner.options
    answers = iter(runner)
    first = list(islice(answers, 1))  # so that an error comes before the header
    answers = _with_explanations(options, chain(first, answers))
    if options.count:
        save(answers, ("query", "likely", "possible"), options.output)
        return
    # A script may read the columns by their places, so later ones are added at the end.
    first_release = HIT_FIELDS.index("note") + 1
    columns = (
        *HIT_FIELDS[:first_release],
        *("before", "after") * bool(options.context),
        *HIT_FIELDS[first_release:],
    )
    if not runner.listed:
        (results,) = answers
        save(_export_rows(options, results), columns, options.output)
        console.notice(_export_totals(options, results), "total")
    else:
        save(
            chain.from_iterable(_rows_then_totals(options, results) for results in answers),
            columns,
            options.output,
        )


def _with_explanations(options: QueryOptions, answers: Iterator[Results]) -> Iterator[Results]:
    """Yield the results unchanged. With --explain, first print how each query was read."""
    for results in answers:
        if options.explain:
            for term in options.library.read_query(results.query, scheme=options.scheme):
                console.notice(describe_term(term, options.script), "query")
        yield results


def _rows_then_totals(options: QueryOptions, results: Results) -> Iterator[Any]:
    """Yield a listed query's rows, then print its totals if the rows are not all of its hits."""
    yield from _export_rows(options, results)
    if options.offset or 0 < options.hit_limit < len(results):
        console.notice(f"{results.query}: {_export_totals(options, results)}", "total")


def _export_totals(options: QueryOptions, results: Results) -> str:
    """Return the sentence with a query's totals and the range of hits that was written."""
    left = max(len(results) - options.offset, 0)
    return describe_totals(results, options.likely, min(options.hit_limit or left, left), options.offset)


def _export_rows(options: QueryOptions, results: Results) -> Iterator[Any]:
    """Return the hits to write, in the chosen script and with any --context."""
    hits = options.hits(results)
    if script := options.script:
        hits = (hit.in_script(script) for hit in hits)
    return (_HitWithContext(options, hit) for hit in hits) if options.context else hits


class _HitWithContext:
    """A hit, with the texts of the passages before and after its own."""

    def __init__(self, options: QueryOptions, hit: Hit) -> None:
        self._hit = hit
        around = [
            one.in_script(options.script) if options.script else one for one in options.passages_around(hit)
        ]
        self.before = [passage.text for passage in around if passage.position < hit.position]
        self.after = [passage.text for passage in around if passage.position > hit.position]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._hit, name)
