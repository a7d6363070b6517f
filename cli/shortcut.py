"""Run a simple `query` command without Typer.

This skips importing and setting up Typer, which saves about a third of the whole command's CPU time. Any
other option, and every mistake, is left to Typer. A test checks that both read arguments alike.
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
VALUE_OPTIONS = {
    "--index": "index",
    "-i": "index",
    "--format": "output",
    "-f": "output",
    "--limit": "limit",
    "-n": "limit",
    "--from-file": "from_file",
}


def run_simple_query(arguments: Sequence[str]) -> int | None:
    """Run the query and return its exit status, or return None if these arguments need Typer."""
    if not arguments or arguments[0] != "query" or (read := _parse_arguments(arguments[1:])) is None:
        return None
    from sandhi_index.cli.arguments import open_library, read_queries
    from sandhi_index.cli.output import console, query_results
    from sandhi_index.cli.output.answers import QueryOptions
    from sandhi_index.query.selection import Selection

    words, options = read
    listed = "from_file" in options
    queries = (
        read_queries(options.pop("from_file")) if listed else [("", console.decode_argument(" ".join(words)))]
    )
    library = open_library(options.pop("index", None), options.pop("sample", False))
    request = QueryOptions(library, Selection("", options.pop("likely", False)), **options)
    return query_results.run_queries(request, queries, listed)


def _parse_arguments(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]] | None:
    """Return the query's words and the options by name, or None if any argument needs Typer."""
    from sandhi_index.cli.output.tables import OutputFormat

    words = []
    options: dict[str, Any] = {}
    rest = iter(arguments)
    for argument in rest:
        if argument in SWITCHES:
            options[SWITCHES[argument]] = True
        elif argument in VALUE_OPTIONS and ((value := next(rest, "--")) == "-" or not value.startswith("-")):
            options[VALUE_OPTIONS[argument]] = value
        elif argument.startswith("-"):
            return None
        else:
            words.append(argument)
    try:
        options |= {
            name: kind(options[name])
            for name, kind in (("output", OutputFormat), ("limit", int))
            if name in options
        }
    except ValueError:
        return None
    return (words, options) if bool(words) != ("from_file" in options) else None
