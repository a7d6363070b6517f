"""The `info` command."""

from collections.abc import Sequence
from itertools import compress
from typing import Annotated

import typer

from sandhi_index.analyzers import readers
from sandhi_index.cli.arguments import open_library
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, tables
from sandhi_index.cli.output.console import plural, sanitize
from sandhi_index.cli.output.messages import scheme_title
from sandhi_index.cli.output.tables import OutputFormat
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import fold_name, name_key, names_like
from sandhi_index.library.library import Info, Library
from sandhi_index.library.paths import to_paths
from sandhi_index.library.search.run import INCOMPLETE
from sandhi_index.library.store import OUTDATED_NOTICE, IndexedFile, Versions

_FILE_FIELDS = (
    *("source", "work", "author", "format", "encoding", "scheme"),
    *("size", "passages", "letters", "syllables", "notes", "edition"),
)

_MAX_FILES_IN_DETAIL = 3
_OPENING_PASSAGES = 3


def info(
    file: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="A path, a file's name, or part of a title.", show_default=False),
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    output: options.Format = OutputFormat.text,
) -> None:
    """List the works, or show how one file was read.

    The whole index is also checked for damage.
    """
    library = open_library(index, sample)
    summary = library.info(verify=True)
    files = summary.files if file is None else _find_files(summary.files, file)
    if not summary.complete:
        console.notice(INCOMPLETE)
    if Versions.of(files).are_outdated():
        console.notice(OUTDATED_NOTICE)
    elif kept := sum(one.readers < readers.VERSION for one in files):
        console.notice(not_reread_notice(kept))
    if output is not OutputFormat.text:
        tables.save(files, _FILE_FIELDS, output)
    elif file is None:
        _print_works(files)
        _print_totals(summary)
    elif len(files) > _MAX_FILES_IN_DETAIL:
        _print_works(files)
        console.say(f"{plural(len(files), 'file')} fit that name. Name one to see how it was read.")
    else:
        for n, one in enumerate(files):
            console.say(*[""] * (n > 0), console.paint(sanitize(one.source), console.BOLD))
            _print_file(library, one)


def not_reread_notice(count: int) -> str:
    """Return the notice for files that an upgrade could not read again from disk."""
    return (
        f"An older sandhi-index's passages and references remain for {plural(count, 'file')} that had gone, "
        "had changed or could not be read. If you have the texts, give their paths to build."
    )


def _find_files(files: Sequence[IndexedFile], name: str) -> list[IndexedFile]:
    """Return the files that `name` means: as a path, else as the end of one, else as a title."""
    from sandhi_index.analyzers.readers.sources.walk import source_name

    path, tail = _forward_slashes(source_name(*to_paths(name))), f"/{_forward_slashes(name)}"
    sources = [(file, _forward_slashes(file.source)) for file in files]
    found = (
        [file for file, source in sources if f"{source}/".startswith(f"{path}/")]
        or [
            file
            for file, source in sources
            if f"/{source}".endswith(tail) or source == _forward_slashes(name)
        ]
        or [
            *compress(
                files, names_like([name_key(file.work) for file in files], console.decode_argument(name))
            )
        ]
    )
    if not found:
        raise SandhiIndexError(f"{name} is not in the index. `build` adds a file, or says why it is skipped.")
    return found


def _forward_slashes(path: str) -> str:
    """Return a path with forward slashes, since the index may come from another system."""
    return path.replace("\\", "/").rstrip("/")


def _print_works(files: Sequence[IndexedFile]) -> None:
    """Print a table of the files, sorted by title."""
    rows = [
        (
            file.work,
            file.author,
            f"{file.passages:,}",
            f"{file.syllables:,}",
            _forward_slashes(file.source).split("/")[-1],
        )
        for file in sorted(files, key=lambda file: fold_name(file.work))
    ]
    if rows:
        tables.show(("work", "author", "passages", "syllables", "file"), rows, "~~>>~")
        console.say()


def _print_totals(summary: Info) -> None:
    """Print how much text the index holds, and its location and size."""
    passages = plural(sum(file.passages for file in summary.files), "passage")
    syllables = plural(sum(file.syllables for file in summary.files), "syllable")
    console.say(
        console.paint(f"{plural(len(summary.files), 'file')}, {passages}, {syllables}.", console.BOLD),
        f"Index: {sanitize(summary.location)}" + f" ({_format_size(summary.size)})" * bool(summary.size),
    )


def _print_file(library: Library, file: IndexedFile) -> None:
    """Print how one file was read, and its first and last passages."""
    chosen = (("text", file.text_column), ("references", file.ref_column))
    columns = [f"{what} from {column}" for what, column in chosen if column]
    facts = [
        ("work", file.work),
        ("author", file.author or "(none named)"),
        *[("edition", file.edition)] * bool(file.edition),
        ("format", f"{file.format}, {_format_size(file.size)}"),
        ("encoding", file.encoding),
        (
            "scheme",
            f"{scheme_title(file.scheme)}, {'as chosen' if file.chosen_scheme else 'detected'}",
        ),
        *[("columns", f"{' and '.join(columns)}, as chosen")] * bool(columns),
        *(("without", f"{selector}, as chosen") for selector in file.leave_out),
        *[("pattern", f"{file.ref_pattern}, as chosen for references")] * bool(file.ref_pattern),
        *[("cited by", file.convention)] * bool(file.convention),
        ("text", f"{plural(file.passages, 'passage')}, {plural(file.syllables, 'syllable')}"),
        *(("note", note) for note in file.notes),
    ]
    console.say(*(f"  {console.paint(f'{label:8}', console.DIM)}  {sanitize(fact)}" for label, fact in facts))
    if file.pieces:
        passages = library.context(file.source, 0, before=0, after=_OPENING_PASSAGES - 1)
        if file.pieces > _OPENING_PASSAGES:
            passages += library.context(file.source, file.pieces - 1, before=0, after=0)
        console.say()
        rows = [(passage.ref, " ".join(passage.text[:400].split())) for passage in passages]
        tables.show(("reference", "first and last passages"), rows, "<~")


def _format_size(count: int) -> str:
    """Return a number of bytes as kB or MB."""
    return f"{count / 1e6:,.1f} MB" if count >= 1e6 else f"{count / 1e3:,.1f} kB"
