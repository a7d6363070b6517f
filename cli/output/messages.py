"""The wording that several commands share: how a query was read, totals, sūtras, advice and errors."""

import shlex
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sandhi_index.analyzers.scripts.output import SCRIPTS, transcribe
from sandhi_index.cli.output import console
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library
from sandhi_index.matching.terms import KINDS
from sandhi_index.query.advice import Suggestion, is_guessed
from sandhi_index.query.selection import Selection

if TYPE_CHECKING:
    from sandhi_index.library.results import Results
    from sandhi_index.query.term_reader import QueryTerm

_MAX_QUERIES_WITH_LEADS = 8
_LONGEST_SUGGESTION = 120


def in_script(iast: str, script: str | None) -> str:
    """Transliterate IAST to the chosen script, or return it as it is if none was chosen."""
    return transcribe(iast, "iast", script)[0] if script and script != "iast" else iast


def scheme_title(scheme: str) -> str:
    """Return a transliteration scheme's name for display."""
    return (
        "Unicode (IAST or an Indian script)"
        if scheme == "iast"
        else SCRIPTS.get(scheme, console.sanitize(scheme))
    )


def describe_term(term: "QueryTerm", script: str | None) -> str:
    """Return the sentence that says how a query term was read and how it is searched for."""
    traits = KINDS[term.kind]
    if traits.plain_letters:
        return f"{term.typed} is sought {traits.sought}"
    scheme = SCRIPTS.get(term.scheme, term.scheme.title())
    return f"{term.typed} is read as {scheme}: {in_script(term.text, script)}, {traits.sought}"


def describe_totals(
    results: "Results",
    only_likely: bool,
    shown: int | None = None,
    offset: int = 0,
    passages: int | None = None,
) -> str:
    """Return the sentences that give a query's totals, and which of its hits are shown.

    If the number of `passages` is given, `shown` and `offset` count passages instead of hits.
    """
    if results._estimate:
        likely, possible = results._estimate
        about = f"About {likely:,} likely hits" + ("" if only_likely else f" and {possible:,} possible")
        return f"{about}, by an estimate; --count gives the exact totals. Showing {shown} from some works."
    both = f"{console.plural(len(results), 'hit')}: {results.likely:,} likely, {results.possible:,} possible."
    if only_likely:
        others = f"{results.left_out:,} possible" if results.left_out else "any possible ones"
        both = f"{console.plural(results.likely, 'likely hit')}, leaving out {others}."
    if any(copies := results.in_duplicates):
        both += (
            f" Of these, {copies.likely:,} likely{f' and {copies.possible:,} possible' * (not only_likely)}"
        )
        both += (
            f" {'is' if copies.likely == 1 and only_likely else 'are'} in duplicates, which tables leave out."
        )
    if shown is None:
        return both
    if passages is not None:
        both += f" They stand in {console.plural(passages, 'passage')}."
    if shown == (passages or len(results)):
        return both
    if not shown:
        return f"{both} None is left after the first {offset:,}."
    return f"{both} Showing {offset + 1:,} to {offset + shown:,}; --limit 0 shows all."


def print_sutras(numbers: Iterable[str], script: str | None) -> None:
    """Print the text of each sūtra, as a key to the numbers above it."""
    from sandhi_index.grammar.joining import sutra_text
    from sandhi_index.library.research.written_forms import sort_sutras

    ordered = sort_sutras(set(numbers))
    if ordered:
        room = max(map(len, ordered))
        lines = (f"{number:{room}}  {in_script(sutra_text(number), script)}" for number in ordered)
        console.say("", *(console.paint(line, console.DIM) for line in lines))


def print_advice(advice: Iterable[Suggestion]) -> None:
    """Print each piece of advice on standard error, with the option or query that follows it up."""
    for one in advice:
        if one.kind == "phrase":
            console.notice(f"{one.message} For that, add --phrase, or use double quotes.")
        elif one.kind == "parallels":
            console.notice(f"{one.message} Give them to: sandhi-index parallels")
        elif one.kind == "anywhere" and one.instead:
            way = f"search for {_shell_quote(one.instead)}"
            way = way if len(one.instead) < _LONGEST_SUGGESTION else "put AND between them."
            console.notice(f"{one.message} To find them anywhere in a passage, {way}")
        elif one.instead:
            console.notice(f"{one.message} Search for {_shell_quote(one.instead)}")
        else:
            console.notice(one.message)


def print_hints(hints: Iterable[Suggestion], tried_loose: bool = False) -> None:
    """Print the hints on a query that was interpreted, without offering what has been tried."""
    for one in hints:
        if one.kind == "phrase" and not tried_loose:
            console.notice(one.message)
        elif one.kind != "phrase" and not (one.kind == "loose" and tried_loose):
            print_advice([one])


def _shell_quote(query: str) -> str:
    """Quote a suggested query if a Unix shell would misread it."""
    if sys.platform == "win32":
        return f'"{query}"' if " " in query and '"' not in query else query
    return shlex.quote(query) if set(query) & set("\"'()*?[] ") else query


def print_count_leads(library: Library, selections: Sequence[Selection], is_narrowed: bool) -> None:
    """Print the other spellings and forms that `count` left out, unless they are counted too.

    This searches for each word again, so it is skipped for a long list.
    """
    counted = {selection.query for selection in selections}
    where = "In the whole library: " * is_narrowed
    for one in selections if len(selections) <= _MAX_QUERIES_WITH_LEADS else ():
        if any(term.kind == "word" for term in library.read_query(one.query, scheme=one.scheme)):
            leads = library._search(one, first_page=True)._counted_suggestions
            print_advice(
                replace(lead, message=where + lead.message) for lead in leads if lead.instead not in counted
            )


def print_table_advice(query: str, scheme: str | None, few_hits: bool, is_interpreted: bool) -> None:
    """Print how a query was read if its scheme was guessed, and any hints about typos.

    A table shows no passages, from which the user would see that the query was misread.
    """
    for term in Library.read_query(query, scheme=scheme):
        if is_guessed(term.scheme, scheme):
            console.notice(describe_term(term, None))
    hints = Library._typo_hints(Selection(query, scheme=scheme), few_hits=few_hits)
    (print_hints if is_interpreted else print_advice)(hints)


def report_bad_line(place: str, query: str, error: QueryError) -> None:
    """Print the error for one line of a query file, with its location."""
    advice = " The line isn't UTF-8: save the file as UTF-8." * ("\ufffd" in query)
    console.error(f"{place}: {error}{advice}")
