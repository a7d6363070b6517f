"""The `forms` command."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.arguments import Output, in_script
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.grammar import joining as grammar
from sandhi_index.morphology.paradigms import Inflected, paradigm

_STEM = "stem:"


def forms(
    word: Annotated[
        str, typer.Argument(metavar="WORD", help="A word in any script, or stem:WORD.", show_default=False)
    ],
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """List the forms that sandhi can give a word.

    Each comes with the neighbours that it needs, and its sūtras. For stem:WORD, shows the declension.

    \b
      sandhi-index forms samṛddhiḥ
      sandhi-index forms stem:rājan
    """
    word = console.as_typed(word).strip()
    if word.lower().startswith(_STEM):
        _print_paradigm(word[len(_STEM) :], script, scheme, output)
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


def _print_paradigm(stem: str, script: str | None, scheme: str | None, output: Output) -> None:
    inflected = [replace(one, text=in_script(one.text, script)) for one in paradigm(stem, scheme=scheme)]
    if output is not Output.text:
        tables.save(inflected, ("text", "gender", "case", "number"), output)
        return
    for n, gender in enumerate(dict.fromkeys(one.gender for one in inflected)):
        console.say(*[""] * (n > 0), console.paint(gender or "in any gender", console.BOLD))
        _print_declension([one for one in inflected if one.gender == gender])


def _print_declension(inflected: Sequence[Inflected]) -> None:
    numbers = list(dict.fromkeys(one.number for one in inflected))
    rows = [
        [case, *(", ".join(x.text for x in inflected if (x.case, x.number) == (case, n)) for n in numbers)]
        for case in dict.fromkeys(one.case for one in inflected)
    ]
    tables.show(("", *numbers), rows, "<" * (len(numbers) + 1))
