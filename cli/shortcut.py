"""An everyday `query` without Typer, which takes longer to set itself up than a search takes to run.

Anything else, and every mistake, is left to Typer. A test holds the two to the same reading.
"""

from collections.abc import Sequence
from typing import Any

SWITCHES = {
    "--sample": "sample",
    "--likely": "likely",
    "--count": "count",
    "-c": "count",
    "--explain": "explain",
}
VALUES = {
    "--index": "index",
    "-i": "index",
    "--format": "output",
    "-f": "output",
    "--limit": "limit",
    "-n": "limit",
    "--from-file": "from_file",
}


def everyday_query(arguments: Sequence[str]) -> int | None:
    """The exit status, or None if these arguments need Typer."""
    if not arguments or arguments[0] != "query" or (read := _read(arguments[1:])) is None:
        return None
    from sandhi_index.cli.output import answering, console
    from sandhi_index.cli.output.answers import Request
    from sandhi_index.cli.output.arguments import open_library
    from sandhi_index.cli.output.query_list import read_queries
    from sandhi_index.query.question import Question

    words, options = read
    listed = "from_file" in options
    queries = read_queries(options.pop("from_file")) if listed else [("", console.as_typed(" ".join(words)))]
    library = open_library(options.pop("index", None), options.pop("sample", False))
    request = Request(library, Question("", options.pop("likely", False)), **options)
    return answering.answer(request, queries, listed)


def _read(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]] | None:
    from sandhi_index.cli.output.arguments import Output

    words = []
    options: dict[str, Any] = {}
    rest = iter(arguments)
    for argument in rest:
        if argument in SWITCHES:
            options[SWITCHES[argument]] = True
        elif argument in VALUES and ((value := next(rest, "--")) == "-" or not value.startswith("-")):
            options[VALUES[argument]] = value
        elif argument.startswith("-"):
            return None
        else:
            words.append(argument)
    try:
        options |= {
            name: kind(options[name])
            for name, kind in (("output", Output), ("limit", int))
            if name in options
        }
    except ValueError:
        return None
    return (words, options) if bool(words) != ("from_file" in options) else None
