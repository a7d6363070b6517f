"""The `split` command, which needs no index."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated

import typer

from sandhi_index.cli.arguments import read_queries
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.messages import in_script, print_sutras, report_bad_line
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.morphology.parses import describe_parses
from sandhi_index.splitting.text import UNSURE, PreparedText, SplitWord, prepare_text, split_all

_LINES_AT_ONCE = 2_000


def split(
    text: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="TEXT", help="A word, a line or a paragraph, in any script.", show_default=False
        ),
    ] = None,
    from_file: Annotated[
        str | None, typer.Option(metavar="FILE", help="Split each line of FILE; - is standard input.")
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", "-e", help="Add the sūtras that join each word to the next.")
    ] = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    output: options.Format = OutputFormat.text,
) -> None:
    """Split a text into its words.

    Gives each word before sandhi, with its headword and its grammar. A hyphen after a word shows that it
    makes a compound with the next. The text may have spaces or none, and references and daṇḍas.

    \b
      sandhi-index split tasyāsamarddhirabhavat
      sandhi-index split 'धर्मक्षेत्रे कुरुक्षेत्रे समवेता युयुत्सवः ।'
      sandhi-index split --from-file verses.txt --format csv

    The split is a trained model's best reading, and about one word in twenty is wrong. A word that scores
    below 0.8 is marked as unsure, with the next best reading.
    """
    if from_file is not None and text:
        raise SandhiIndexError("Give either a text or --from-file, not both.")
    if from_file is None and not text:
        raise QueryError("There is no text. Give one, as in: sandhi-index split tathāpi")
    lines = [("", console.decode_argument(" ".join(text)))] if text else read_queries(from_file or "")
    prepared = list(_read_lines(lines, scheme))
    texts = (
        [_in_script(word, script) for word in words] if script else words
        for first in range(0, len(prepared), _LINES_AT_ONCE)
        for words in split_all(prepared[first : first + _LINES_AT_ONCE])
    )
    if output is OutputFormat.text:
        cited = set[str]()
        for n, (typed, words) in enumerate(zip(prepared, texts, strict=True)):
            if from_file is not None:
                console.say(*[""] * (n > 0), console.paint(console.sanitize(typed.query), console.BOLD))
            _print_words(words, explain)
            cited.update(rule for word in words if explain for rule in word.rules)
        print_sutras(cited, script)
    else:
        tables.save((word for words in texts for word in words), SplitWord, output)
    raise typer.Exit(2 if len(prepared) < len(lines) else 0)


def _read_lines(lines: Sequence[tuple[str, str]], scheme: str | None) -> Iterator[PreparedText]:
    """Yield the lines that can be split. A file's other lines are reported, and don't stop the rest."""
    for place, line in lines:
        try:
            yield prepare_text(line, scheme)
        except QueryError as error:
            if not place:
                raise
            report_bad_line(place, line, error)


def _in_script(word: SplitWord, script: str) -> SplitWord:
    return replace(
        word,
        word=in_script(word.word, script),
        headword=in_script(word.headword, script),
        compound=in_script(word.compound, script),
        other_reading=in_script(word.other_reading, script),
    )


def _print_words(words: Sequence[SplitWord], explain: bool) -> None:
    rows, members_left = [], 0
    for word in words:
        members_left = members_left - 1 if members_left else word.compound.count("-")
        unsure = f"{UNSURE}: or {word.other_reading}" if word.other_reading else UNSURE
        remarks = "; ".join(unsure if remark == UNSURE else remark for remark in word.remarks)
        rules = [" ".join(word.rules)] * explain
        name = word.word + "-" * bool(members_left)
        rows.append(
            (name, word.headword, describe_parses(word.grammar), f"{word.score:.2f}", *rules, remarks)
        )
    header = ("word", "headword", "grammar", "score", *["sūtras"] * explain, "")
    tables.show(header, rows, "<" * len(header))
