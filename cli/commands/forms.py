"""The commands that need no index: `forms` and `join`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Annotated, TypeVar

import typer

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.messages import in_script, print_sutras
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError
from sandhi_index.grammar import joining as grammar
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.paradigms import HeadwordForm, Inflected, paradigm, paradigm_of
from sandhi_index.morphology.parses import NUMBERS

_PREFIX = re.compile("(stem|lemma|root):|(?=.*√)", re.IGNORECASE)
_PERSONS = {"3": "third", "2": "second", "1": "first"}
_CITATION_CELLS = (("", ""), ("nominative", "singular"))  # as (case, number)

_Cell = TypeVar("_Cell", Inflected, HeadwordForm)


def forms(
    word: Annotated[
        str, typer.Argument(metavar="WORD", help="A word in any script, or lemma:WORD.", show_default=False)
    ],
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
) -> None:
    """List the forms that sandhi can give a word.

    Each comes with the neighbours that it needs, and its sūtras. For lemma:WORD or stem:WORD, shows
    the paradigm, and for root:WORD the verbs that are made from the root.

    \b
      sandhi-index forms samṛddhiḥ
      sandhi-index forms lemma:gam
      sandhi-index forms stem:rājan
    """
    word = console.decode_argument(word).strip()
    if prefix := _PREFIX.match(word):
        kind = (prefix[1] or "lemma").lower()
        printer = {"stem": _print_stem, "lemma": _print_headwords, "root": _print_root_verbs}[kind]
        printer(_read_term(word[prefix.end() :], kind, scheme), script, output)
        return
    found = grammar.forms(word, rules=rules.value, scheme=scheme)
    found = [replace(form, text=in_script(form.text, script)) for form in found]
    if output is not OutputFormat.text:
        tables.save(found, ("text", "rules", "before", "after"), output)
        return
    rows = [(form.text, " ".join(form.rules), form.before, form.after) for form in found]
    tables.show_wrapped(("form", "sūtras", "preceded by", "followed by"), rows)
    if explain:
        print_sutras((rule for form in found for rule in form.rules), script)


def _read_term(typed: str, kind: str, scheme: str | None) -> Term:
    """Parse the word after lemma:, stem: or root:, and print any notices about its headwords."""
    from sandhi_index.query.headwords import resolution_of
    from sandhi_index.query.term_reader import read_term

    sought = read_term(typed, kind, scheme=scheme)
    resolution = resolution_of(sought)
    for notice in resolution.notices if resolution else ():
        console.notice(notice)
    return sought.term


def _print_stem(term: Term, script: str | None, output: OutputFormat) -> None:
    """Print or export the declension of a stem: term."""
    inflected = [
        replace(one, text=in_script(one.text, script)) for one in paradigm(term.words[0], scheme="slp1")
    ]
    if output is OutputFormat.text:
        _print_declension(inflected)
    else:
        tables.save(inflected, Inflected, output)


def _print_root_verbs(term: Term, script: str | None, output: OutputFormat) -> None:
    """Print or export the verbs of a root: term, the most frequent first."""
    from sandhi_index.matching.headwords.lookup import headwords_for

    verbs = [
        SimpleNamespace(headword=in_script(render(verb.word), script), tokens=verb.tokens)
        for verb in sorted(headwords_for(term), key=lambda verb: -verb.tokens)
        if verb.tokens or not verb.preverbs.letters
    ]
    if output is OutputFormat.text:
        tables.show(("headword", "in the DCS"), [(one.headword, f"{one.tokens:,}") for one in verbs], "<>")
    else:
        tables.save(verbs, ("headword", "tokens"), output)


def _print_headwords(term: Term, script: str | None, output: OutputFormat) -> None:
    """Print or export the paradigm of each headword that a lemma: term stands for."""
    from sandhi_index.matching.headwords.lookup import inflections_for

    cells = [
        replace(one, text=in_script(one.text, script), headword=in_script(one.headword, script))
        for inflections in inflections_for(term)
        if not inflections.headword.cited_as
        for one in paradigm_of(inflections)
    ]
    if output is not OutputFormat.text:
        tables.save(cells, HeadwordForm, output)
        return
    for n, (headword, own) in enumerate(_group_by(cells, lambda one: one.headword).items()):
        console.say(*[""] * (n > 0), console.paint(headword, console.BOLD), "")
        _print_conjugation([one for one in own if one.category])
        if nominal := [one for one in own if not one.category]:
            if len(nominal) < len(own):
                console.say()
            _print_declension(nominal)


def _print_conjugation(cells: Sequence[HeadwordForm]) -> None:
    """Print a table for each tense or mood and voice, then the non-finite forms."""
    for name, tense in _group_by([one for one in cells if one.person], _category_label).items():
        _print_table(name, _group_by(tense, lambda one: _PERSONS[one.person]))
        console.say()
    # A participle is declined as a noun is, so its nominatives are enough here.
    named = [one for one in cells if not one.person and (one.case, one.number) in _CITATION_CELLS]
    rows = [(name, _join_texts(some)) for name, some in _group_by(named, _category_label).items()]
    if rows:
        tables.show_wrapped(("other forms", ""), rows)


def _print_declension(cells: Sequence[_Cell]) -> None:
    """Print a table of cases for each gender."""
    for n, (gender, some) in enumerate(_group_by(cells, lambda one: one.gender).items()):
        if n:
            console.say()
        _print_table(gender or "in any gender", _group_by(some, lambda one: one.case))


def _print_table(title: str, rows: Mapping[str, Sequence[Inflected | HeadwordForm]]) -> None:
    """Print one table of a paradigm, with a column for each grammatical number."""
    console.say(console.paint(title, console.BOLD))
    present = {one.number for row in rows.values() for one in row}
    numbers = [number for number in (*NUMBERS, "") if number in present]
    table = [
        [name, *(_join_texts([x for x in row if x.number == n]) for n in numbers)]
        for name, row in rows.items()
    ]
    tables.show(("", *numbers), table, "<" * (len(numbers) + 1))


def _category_label(cell: HeadwordForm) -> str:
    """Return a verb form's category and voice, as the title of its table."""
    return f"{cell.category} {cell.voice}".strip()


def _join_texts(cells: Sequence[Inflected | HeadwordForm]) -> str:
    """Return the distinct forms, separated by commas."""
    return ", ".join(dict.fromkeys(one.text for one in cells))


def _group_by(cells: Sequence[_Cell], key: Callable[[_Cell], str]) -> dict[str, list[_Cell]]:
    groups: dict[str, list[_Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return groups


def join(
    words: Annotated[
        list[str], typer.Argument(metavar="WORD", help="Two or more, in any script.", show_default=False)
    ],
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = OutputFormat.text,
) -> None:
    """Join words by sandhi.

    Shows every outcome that the grammar allows, with its sūtras.

    \b
      sandhi-index join rāmaḥ api
    """
    typed = [
        word for argument in words for word in console.decode_argument(argument).replace("+", " ").split()
    ]
    if len(typed) < 2:
        raise QueryError("Joining takes two words or more, as in: sandhi-index join rāmaḥ api")
    outcomes = grammar.join(*typed, rules=rules.value, scheme=scheme)
    outcomes = [replace(outcome, text=in_script(outcome.text, script)) for outcome in outcomes]
    if output is not OutputFormat.text:
        tables.save(outcomes, ("text", "rules"), output)
        return
    tables.show(("joined", "sūtras"), [(one.text, " ".join(one.rules)) for one in outcomes], "<<")
    print_sutras((rule for outcome in outcomes for rule in outcome.rules), script)
