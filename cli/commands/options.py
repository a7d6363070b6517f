"""The options that several commands share."""

from enum import Enum
from typing import Annotated

import typer

from sandhi_index.analyzers.scripts.output import resolve_script
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.cli.output.tables import OutputFormat


class RuleChoice(str, Enum):
    """The values of --rules."""

    all = "all"
    paper = "paper"


def limit(what: str, as_text: int) -> object:
    """Return the --limit option for a command that lists `what`, by default `as_text` of them."""
    text = f"Show N {what}; 0 means all. [default: {as_text} as text, else all]"
    return typer.Option("--limit", "-n", min=0, metavar="N", help=text)


Index = Annotated[
    str | None,
    typer.Option(
        "--index",
        "-i",
        metavar="DIR|URL",
        help="The index: a folder, or an OpenSearch URL. [default: $SANDHI_INDEX, else in your data folder]",
    ),
]
Sample = Annotated[bool, typer.Option("--sample", help="Use the small bundled sample instead of an index.")]
Format = Annotated[
    OutputFormat, typer.Option("--format", "-f", help="text is for reading; the others are for saving.")
]
Rules = Annotated[RuleChoice, typer.Option(help="All of sandhi, or only the rules of the 2014 paper.")]
Likely = Annotated[bool, typer.Option("--likely", help="Leave out the hits that are only possible.")]
Sutras = Annotated[bool, typer.Option("--explain", "-e", help="Add the text of each sūtra.")]
Window = Annotated[int, typer.Option(min=1, metavar="N", help="How many words on each side count as near.")]
Scheme = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        callback=lambda name: name and resolve_scheme(name),
        help="How you type: iast (any Unicode script), hk, itrans, velthuis, slp1 or wx. [default: detected]",
    ),
]
Script = Annotated[
    str | None,
    typer.Option(
        "--script",
        "-s",
        metavar="NAME",
        callback=lambda name: name and resolve_script(name),
        help="Print Sanskrit in this script: devanagari, iast, kannada, telugu, bengali, hk and others.",
    ),
]
