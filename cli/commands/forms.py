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
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.cli.output.arguments import Output, in_script
from sandhi_index.errors import QueryError
from sandhi_index.grammar import joining as grammar
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.paradigms import HeadwordForm, Inflected, paradigm, paradigm_of
from sandhi_index.morphology.stem_classes import NUMBERS

# -- The `forms` command.


_PREFIX = re.compile("(stem|lemma|root):|(?=.*√)", re.IGNORECASE)
_PERSONS = {"3": "third", "2": "second", "1": "first"}
_CITED = (("", ""), ("nominative", "singular"))

Cell = TypeVar("Cell", Inflected, HeadwordForm)


def forms(
    word: Annotated[
        str, typer.Argument(metavar="WORD", help="A word in any script, or lemma:WORD.", show_default=False)
    ],
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """List the forms that sandhi can give a word.

    Each comes with the neighbours that it needs, and its sūtras. For lemma:WORD or stem:WORD, shows
    the paradigm, and for root:WORD the verbs that are made from the root.

    \b
      sandhi-index forms samṛddhiḥ
      sandhi-index forms lemma:gam
      sandhi-index forms stem:rājan
    """
    word = console.as_typed(word).strip()
    if prefix := _PREFIX.match(word):
        kind = (prefix[1] or "lemma").lower()
        printer = {"stem": _print_stem, "lemma": _print_headwords, "root": _print_family}[kind]
        printer(_term(word[prefix.end() :], kind, scheme), script, output)
        return
    found = grammar.forms(word, rules=rules.value, scheme=scheme)
    found = [replace(form, text=in_script(form.text, script)) for form in found]
    if output is not Output.text:
        tables.save(found, ("text", "rules", "before", "after"), output)
        return
    rows = [(form.text, " ".join(form.rules), form.before, form.after) for form in found]
    tables.show_wrapped(("form", "sūtras", "preceded by", "followed by"), rows)
    if explain:
        phrases.say_sutras((rule for form in found for rule in form.rules), script)


def _term(typed: str, kind: str, scheme: str | None) -> Term:
    from sandhi_index.query.headwords import resolution_of
    from sandhi_index.query.term_reader import read_term

    sought = read_term(typed, kind, scheme=scheme)
    resolution = resolution_of(sought)
    for notice in resolution.notices if resolution else ():
        console.notice(notice)
    return sought.term


def _print_stem(term: Term, script: str | None, output: Output) -> None:
    inflected = [
        replace(one, text=in_script(one.text, script)) for one in paradigm(term.words[0], scheme="slp1")
    ]
    if output is Output.text:
        _print_declension(inflected)
    else:
        tables.save(inflected, Inflected, output)


def _print_family(term: Term, script: str | None, output: Output) -> None:
    from sandhi_index.matching.headwords.sought import headwords_sought

    verbs = [
        SimpleNamespace(headword=in_script(render(verb.word), script), tokens=verb.tokens)
        for verb in sorted(headwords_sought(term), key=lambda verb: -verb.tokens)
        if verb.tokens or not verb.preverbs.letters
    ]
    if output is Output.text:
        tables.show(("headword", "in the DCS"), [(one.headword, f"{one.tokens:,}") for one in verbs], "<>")
    else:
        tables.save(verbs, ("headword", "tokens"), output)


def _print_headwords(term: Term, script: str | None, output: Output) -> None:
    from sandhi_index.matching.headwords.sought import inflections_sought

    cells = [
        replace(one, text=in_script(one.text, script), headword=in_script(one.headword, script))
        for inflections in inflections_sought(term)
        if not inflections.headword.cited_as
        for one in paradigm_of(inflections)
    ]
    if output is not Output.text:
        tables.save(cells, HeadwordForm, output)
        return
    for n, (headword, own) in enumerate(_grouped(cells, lambda one: one.headword).items()):
        console.say(*[""] * (n > 0), console.paint(headword, console.BOLD), "")
        _print_conjugation([one for one in own if one.category])
        if nominal := [one for one in own if not one.category]:
            if len(nominal) < len(own):
                console.say()
            _print_declension(nominal)


def _print_conjugation(cells: Sequence[HeadwordForm]) -> None:
    for name, tense in _grouped([one for one in cells if one.person], _name).items():
        _print_table(name, _grouped(tense, lambda one: _PERSONS[one.person]))
        console.say()
    # A participle is declined as a noun is, so its nominatives are enough here.
    named = [one for one in cells if not one.person and (one.case, one.number) in _CITED]
    rows = [(name, _listed(some)) for name, some in _grouped(named, _name).items()]
    if rows:
        tables.show_wrapped(("other forms", ""), rows)


def _print_declension(cells: Sequence[Cell]) -> None:
    for n, (gender, some) in enumerate(_grouped(cells, lambda one: one.gender).items()):
        if n:
            console.say()
        _print_table(gender or "in any gender", _grouped(some, lambda one: one.case))


def _print_table(title: str, rows: Mapping[str, Sequence[Inflected | HeadwordForm]]) -> None:
    console.say(console.paint(title, console.BOLD))
    present = {one.number for row in rows.values() for one in row}
    numbers = [number for number in (*NUMBERS, "") if number in present]
    table = [
        [name, *(_listed([x for x in row if x.number == n]) for n in numbers)] for name, row in rows.items()
    ]
    tables.show(("", *numbers), table, "<" * (len(numbers) + 1))


def _name(cell: HeadwordForm) -> str:
    return f"{cell.category} {cell.voice}".strip()


def _listed(cells: Sequence[Inflected | HeadwordForm]) -> str:
    return ", ".join(dict.fromkeys(one.text for one in cells))


def _grouped(cells: Sequence[Cell], key: Callable[[Cell], str]) -> dict[str, list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return groups


# -- The `join` command.


def join(
    words: Annotated[
        list[str], typer.Argument(metavar="WORD", help="Two or more, in any script.", show_default=False)
    ],
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """Join words by sandhi.

    Shows every outcome that the grammar allows, with its sūtras.

    \b
      sandhi-index join rāmaḥ api
    """
    typed = [word for argument in words for word in console.as_typed(argument).replace("+", " ").split()]
    if len(typed) < 2:
        raise QueryError("Joining takes two words or more, as in: sandhi-index join rāmaḥ api")
    outcomes = grammar.join(*typed, rules=rules.value, scheme=scheme)
    outcomes = [replace(outcome, text=in_script(outcome.text, script)) for outcome in outcomes]
    if output is not Output.text:
        tables.save(outcomes, ("text", "rules"), output)
        return
    tables.show(("joined", "sūtras"), [(one.text, " ".join(one.rules)) for one in outcomes], "<<")
    phrases.say_sutras((rule for outcome in outcomes for rule in outcome.rules), script)
