"""The `query` command."""

import json
from enum import Enum
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library, read_queries, to_iast
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, query_results
from sandhi_index.cli.output.answers import DEFAULT_HITS, QueryOptions
from sandhi_index.cli.output.messages import report_bad_line
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.query.pasted import as_phrase
from sandhi_index.query.selection import Selection, restrictions_for


class _HitOrder(str, Enum):
    best = "best"
    grade = "grade"
    score = "score"
    place = "place"
    date = "date"
    left = "left"
    right = "right"


def query(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="QUERY", help="What to find; see above.", show_default=False)
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Annotated[int | None, options.limit("hits", DEFAULT_HITS)] = None,
    offset: Annotated[
        int, typer.Option(min=0, metavar="N", help="Skip the first N hits.", show_default=False)
    ] = 0,
    likely: options.Likely = False,
    count: Annotated[bool, typer.Option("--count", "-c", help="Print only the two totals.")] = False,
    phrase: Annotated[
        bool, typer.Option("--phrase", "-p", help="Take the whole query as one phrase.")
    ] = False,
    sort: Annotated[
        _HitOrder | None,
        typer.Option(
            help="The works where the word matters most first; likely hits first; or by score, place, date, "
            "or the letters to the left or right. [default: best as text, else grade]",
            show_default=False,
        ),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Show each passage whole.")] = False,
    context: Annotated[
        int,
        typer.Option(
            "--context", "-C", min=0, metavar="N", help="Add N passages before and after.", show_default=False
        ),
    ] = 0,
    explain: Annotated[
        bool,
        typer.Option(
            "--explain", "-e", help="Say how the query was read, and which sūtras explain each hit."
        ),
    ] = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    form: Annotated[
        str | None,
        typer.Option(metavar="FORM", help="Only the hits in one of the forms that `written` lists."),
    ] = None,
    collocate: Annotated[
        str | None,
        typer.Option(metavar="WORD", help="Only the hits near one of the words that `collocates` lists."),
    ] = None,
    pooled: Annotated[
        bool | None,
        typer.Option(
            "--pooled/--written",
            help="Take --collocate's WORD as a headword, or just as written. [default: pooled as text]",
            show_default=False,
        ),
    ] = None,
    window: options.Window = 5,
    output: options.Format = OutputFormat.text,
    from_file: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Run each line of FILE as a query; - is standard input."),
    ] = None,
    dsl: Annotated[
        bool, typer.Option("--dsl", help="Print the OpenSearch query instead of searching.")
    ] = False,
) -> None:
    """Find a word, however sandhi has changed it.

    Type in IAST, an Indian script, Harvard-Kyoto, ITRANS, Velthuis or SLP1. Put a query with spaces or signs
    in single quotes.

    \b
      dharmaḥ  धर्मः  dharmaH     the word in every sandhi form
      "tat tvam asi"             the words side by side, however joined
      a AND b, a OR b, a NOT b   in one passage; brackets group them
      a NEAR/20 b                within 20 syllables
      dharm*  *kṣetre  dh?rma    open ends; one unknown letter
      exact:dharmo               these letters, no sandhi
      lemma:ātman  lemma:gam     every form of a noun or a verb
      root:gam                   the same with any preverbs
      stem:rājan                 the regular cases of a stem
      loose:krishna              without diacritics
      work:gītā  author:vyāsa    only there; also genre:, tag:, date:, ref: and layer:

    A hit is «likely», or only ‹possible›: the same letters may belong to other words. The exit status is 0
    with hits, 1 with none and 2 on an error.
    """
    queries = _collect_queries(words, from_file, phrase)
    if dsl:
        raise typer.Exit(_print_dsl(queries, scheme, rules))
    either_collocate = collocate is not None and pooled is None and output is OutputFormat.text
    form, collocate = (typed if typed is None else to_iast(typed, scheme) for typed in (form, collocate))
    rows = restrictions_for({}, form, collocate=collocate, window=window, pooled=pooled or either_collocate)
    request = QueryOptions(
        library=open_library(index, sample),
        selection=Selection("", likely, rules.value, scheme, tuple(rows)),
        output=output,
        limit=limit,
        offset=offset,
        count=count,
        order=None if sort is None else sort.value,
        full=full,
        context=context,
        explain=explain,
        script=script,
        either_collocate=either_collocate,
    )
    raise typer.Exit(query_results.run_queries(request, queries, from_file is not None))


def _collect_queries(words: list[str] | None, from_file: str | None, phrase: bool) -> list[tuple[str, str]]:
    """Return (location, query) pairs from the arguments or --from-file. An argument has no location."""
    if from_file is not None and words:
        raise SandhiIndexError("Give either a query or --from-file, not both.")
    if from_file is not None:
        queries = read_queries(from_file)
    elif words:
        queries = [("", console.decode_argument(" ".join(words)))]
    else:
        raise QueryError("There is no query. Give a word, as in: sandhi-index query dharmaḥ")
    return [(place, as_phrase(text) if phrase else text) for place, text in queries]


def _print_dsl(queries: list[tuple[str, str]], scheme: str | None, rules: RuleChoice) -> int:
    """Print each query as OpenSearch JSON, and return the exit status."""
    from sandhi_index.library.opensearch import query_dsl

    status = 0
    for place, text in queries:
        try:
            dsl = query_dsl(text, scheme=scheme, rules=rules.value)
        except QueryError as error:
            if not place:
                raise
            report_bad_line(place, text, error)
            status = 2
        else:
            console.say(json.dumps(dsl, indent=None if place else 2))
    return status
