"""The `join` command."""

from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.arguments import Output, in_script
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.errors import QueryError
from sandhi_index.grammar import joining as grammar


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
