"""The `parallels` command."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library, read_queries
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.messages import report_bad_line
from sandhi_index.cli.output.parallels import print_parallels
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.library import Library
from sandhi_index.library.parallels.near_match import UnusableText
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS
from sandhi_index.library.parallels.search import Parallels

_DEFAULT_PARALLELS = 10


def parallels(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="TEXT", help="A pāda, a verse or a paragraph.", show_default=False),
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Annotated[int | None, options.limit("parallels", _DEFAULT_PARALLELS)] = None,
    within: Annotated[
        str | None,
        typer.Option(metavar="FILTERS", help="Look only where a query's filters say, as in 'work:gītā'."),
    ] = None,
    from_file: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Take each line of FILE as a text; - is standard input."),
    ] = None,
    work: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="In place of a text: all that this work shares with the others."),
    ] = None,
    count: Annotated[
        bool, typer.Option("--count", "-c", help="With --work, give only the table of works, not the pairs.")
    ] = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    output: options.Format = OutputFormat.text,
) -> None:
    """Find a half-remembered verse, and its parallels.

    Gives the passages that hold nearly the text, the closest first, and marks the «words that differ».
    Sandhi, spacing and script are no difference. Paste the text as it is, in single quotes.

    \b
      sandhi-index parallels 'karmaṇy evādhikāras te mā phaleṣu kadācit'
      sandhi-index parallels --within 'NOT work:gītā' 'yadā yadā hi dharmasya'
      sandhi-index parallels --work manusmṛti --format csv > pairs.csv

    The exit status is 0 with parallels, 1 with none and 2 on an error.
    """
    if sum((bool(words), from_file is not None, work is not None)) > 1:
        raise SandhiIndexError("Give a text, --from-file or --work, but only one of them.")
    if count and work is None:
        raise SandhiIndexError("--count sums up what a work shares. Add --work NAME, or leave it out.")
    most = _DEFAULT_PARALLELS * (output is OutputFormat.text) if limit is None else limit
    within = within and console.decode_argument(within)
    if work is not None:
        from sandhi_index.cli.output.parallels import print_comparison

        library, name = open_library(index, sample), console.decode_argument(work)
        raise typer.Exit(print_comparison(library, name, within, None if count else most, script, output))
    listed = from_file is not None
    texts = (
        [("", console.decode_argument(" ".join(words or ())))]
        if from_file is None
        else read_queries(from_file)
    )
    answers = _ParallelsRunner(open_library(index, sample), texts, most, within, scheme)
    if output is OutputFormat.text:
        _print_answers(answers, listed, script)
    else:
        _export_answers(answers, script, output)
    raise typer.Exit(answers.status)


class _ParallelsRunner:
    """Iterates over (text, its parallels), printing notices and keeping the exit `status`.

    A bad line of a file is reported, and the rest still run.
    """

    def __init__(
        self,
        library: Library,
        texts: Sequence[tuple[str, str]],
        limit: int,
        within: str | None,
        scheme: str | None,
    ) -> None:
        self.status = 1
        self._texts = texts
        self._find = partial(library.parallels, limit=limit, within=within, scheme=scheme)

    def __iter__(self) -> Iterator[tuple[str, Parallels]]:
        said: set[str] = set()
        for place, text in self._texts:
            try:
                found = self._find(text)
            except UnusableText as error:
                if not place:
                    raise
                report_bad_line(place, text, error)
                self.status = 2
                continue
            for notice in found.notices:
                if notice not in said:
                    said.add(notice)
                    console.notice(notice)
            if found and self.status == 1:
                self.status = 0
            yield text, found


def _print_answers(answers: _ParallelsRunner, listed: bool, script: str | None) -> None:
    """Print each text's parallels and totals, under a heading if the texts came from a file."""
    for number, (text, found) in enumerate(answers):
        if listed:
            console.say(*[""] * (number > 0), console.paint(f"# {console.sanitize(text)}", console.BOLD))
        print_parallels(found, script)
        console.say(console.paint(_describe_totals(found), console.BOLD))


def _export_answers(answers: _ParallelsRunner, script: str | None, output: OutputFormat) -> None:
    """Write the parallels of all the texts as one CSV, TSV or JSON Lines table."""
    lists = (found for _, found in answers)
    first = list(islice(lists, 1))  # so that an error comes before the header
    rows = chain.from_iterable(chain(first, lists))
    tables.save((row.in_script(script) if script else row for row in rows), PARALLEL_FIELDS, output)


def _describe_totals(found: Parallels) -> str:
    """Return the sentence that says how many parallels were found."""
    if not found:
        return "No passage is close to this text. For a few words of it, try `sandhi-index query`."
    likely = sum(parallel.grade == "likely" for parallel in found)
    grades = f"{likely:,} likely, {len(found) - likely:,} possible."
    if found.has_more:
        return f"The closest {len(found):,}: {grades} --limit 0 shows all."
    return f"{console.plural(len(found), 'parallel')}: {grades}"
