"""The `catalogue` command."""

from collections.abc import Sequence
from typing import Annotated

import typer

from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.console import plural
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.loading import as_rows, columns_for
from sandhi_index.library.catalogue.names import fold_name
from sandhi_index.library.catalogue.works import MODEL_DATES, Work, file_name


def catalogue(
    index: options.Index = None,
    sample: options.Sample = False,
    load: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Take an edited catalogue back. gretil is the one shipped for GRETIL."
        ),
    ] = None,
    output: options.Format = OutputFormat.text,
) -> None:
    """List or correct each work's title, author, date, genre and tags.

    Save the catalogue, edit it in a spreadsheet, and load it again. It needs no rebuild. Rows and columns may
    be left out, and source may be just a file's name. Put a semicolon between two authors.
    To give a root text or a commentary its own facts, add a row with text or commentary in the column layer.

    \b
      sandhi-index catalogue --format csv > works.csv
      sandhi-index catalogue --load works.csv
      sandhi-index catalogue --load gretil
    """
    if load is not None and output is not OutputFormat.text:
        raise SandhiIndexError(
            "--load takes a catalogue in, and --format writes one out. Give only one of them."
        )
    library = open_library(index, sample)
    if load is not None:
        report = library.load_catalogue(load)
        for notice in report.notices:
            console.notice(notice)
        changed = (
            f"The facts of {plural(len(report.changed), 'file')} changed."
            if report.changed
            else "Nothing changed."
        )
        console.say(f"Loaded {plural(report.rows, 'row')}. {changed}")
        return
    works = library.catalogue()
    rows = as_rows(works)
    if output is OutputFormat.text:
        _print_catalogue(works)
    else:
        tables.save(rows, columns_for(rows), output)
    if any(row.model_labelled for row in rows):
        console.notice(MODEL_DATES)


def _print_catalogue(works: Sequence[Work]) -> None:
    """Print the works and their layers as a table, leaving out empty columns, and then the totals."""
    listed = [
        row
        for work in sorted(works, key=lambda work: fold_name(work.work))
        for row in (work, *work.layers.values())
    ]
    columns = [
        "work",
        *(name for name in ("author", "date", "genre", "tags") if any(getattr(row, name) for row in listed)),
    ]
    rows = [
        [
            "  " * bool(row.layer) + row.work,
            *(getattr(row, name) for name in columns[1:]),
            "= " * bool(row.duplicate_of) + (f"({row.layer})" if row.layer else file_name(row.source)),
        ]
        for row in listed
    ]
    if rows:
        tables.show(
            [*columns, "file"], rows, "".join("<" if name == "date" else "~" for name in columns) + "~"
        )
        console.say()
    dated, duplicates = sum(bool(work.date) for work in works), sum(bool(work.duplicate_of) for work in works)
    marked = f", {duplicates:,} marked = as duplicates" * bool(duplicates)
    console.say(
        console.paint(f"{plural(len(works), 'file')}, {dated:,} with a date{marked}.", console.BOLD),
        "To correct or add to this, see: sandhi-index catalogue --help",
    )
