"""The `info` command."""

from collections.abc import Sequence
from itertools import compress
from typing import Annotated

import typer

from sandhi_index.analyzers import readers
from sandhi_index.cli.commands import options
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.cli.output.arguments import Output, open_library
from sandhi_index.cli.output.console import harmless, plural
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import bare, name_key, names_like
from sandhi_index.library.library import Info, Library
from sandhi_index.library.paths import paths_of
from sandhi_index.library.search.run import INCOMPLETE
from sandhi_index.library.store import OUTDATED, IndexedFile, Versions

FILE_FIELDS = (
    *("source", "work", "author", "format", "encoding", "scheme"),
    *("size", "passages", "letters", "syllables", "notes", "edition"),
)

_MOST_IN_DETAIL = 3
_OPENING_PASSAGES = 3


def info(
    file: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="A path, a file's name, or part of a title.", show_default=False),
    ] = None,
    index: options.Index = None,
    sample: options.Sample = False,
    output: options.Format = Output.text,
) -> None:
    """List the works, or show how one file was read.

    The whole index is also checked for damage.
    """
    library = open_library(index, sample)
    held = library.info(verify=True)
    files = held.files if file is None else _named(held.files, file)
    if not held.complete:
        console.notice(INCOMPLETE)
    if Versions.of(files).are_outdated():
        console.notice(OUTDATED)
    elif kept := sum(one.readers < readers.VERSION for one in files):
        console.notice(old_readings(kept))
    if output is not Output.text:
        tables.save(files, FILE_FIELDS, output)
    elif file is None:
        _print_works(files)
        _print_totals(held)
    elif len(files) > _MOST_IN_DETAIL:
        _print_works(files)
        console.say(f"{plural(len(files), 'file')} fit that name. Name one to see how it was read.")
    else:
        for n, one in enumerate(files):
            console.say(*[""] * (n > 0), console.paint(harmless(one.source), console.BOLD))
            _print_file(library, one)


def old_readings(count: int) -> str:
    return (
        f"An older sandhi-index's passages and references remain for {plural(count, 'file')} that had gone, "
        "had changed or could not be read. If you have the texts, give their paths to build."
    )


def _named(files: Sequence[IndexedFile], name: str) -> list[IndexedFile]:
    from sandhi_index.analyzers.readers.sources.walk import name_of

    path, tail = _slashed(name_of(*paths_of(name))), f"/{_slashed(name)}"
    sources = [(file, _slashed(file.source)) for file in files]
    found = (
        [file for file, source in sources if f"{source}/".startswith(f"{path}/")]
        or [file for file, source in sources if f"/{source}".endswith(tail) or source == _slashed(name)]
        or [*compress(files, names_like([name_key(file.work) for file in files], console.as_typed(name)))]
    )
    if not found:
        raise SandhiIndexError(f"{name} is not in the index. `build` adds a file, or says why it is skipped.")
    return found


def _slashed(path: str) -> str:
    """An index may have been built on another system."""
    return path.replace("\\", "/").rstrip("/")


def _print_works(files: Sequence[IndexedFile]) -> None:
    rows = [
        (
            file.work,
            file.author,
            f"{file.passages:,}",
            f"{file.syllables:,}",
            _slashed(file.source).split("/")[-1],
        )
        for file in sorted(files, key=lambda file: bare(file.work))
    ]
    if rows:
        tables.show(("work", "author", "passages", "syllables", "file"), rows, "~~>>~")
        console.say()


def _print_totals(held: Info) -> None:
    passages = plural(sum(file.passages for file in held.files), "passage")
    syllables = plural(sum(file.syllables for file in held.files), "syllable")
    console.say(
        console.paint(f"{plural(len(held.files), 'file')}, {passages}, {syllables}.", console.BOLD),
        f"Index: {harmless(held.location)}" + f" ({_size(held.size)})" * bool(held.size),
    )


def _print_file(library: Library, file: IndexedFile) -> None:
    chosen = (("text", file.text_column), ("references", file.ref_column))
    columns = [f"{what} from {column}" for what, column in chosen if column]
    facts = [
        ("work", file.work),
        ("author", file.author or "(none named)"),
        *[("edition", file.edition)] * bool(file.edition),
        ("format", f"{file.format}, {_size(file.size)}"),
        ("encoding", file.encoding),
        (
            "scheme",
            f"{phrases.scheme_title(file.scheme)}, {'as chosen' if file.chosen_scheme else 'detected'}",
        ),
        *[("columns", f"{' and '.join(columns)}, as chosen")] * bool(columns),
        ("text", f"{plural(file.passages, 'passage')}, {plural(file.syllables, 'syllable')}"),
        *(("note", note) for note in file.notes),
    ]
    console.say(*(f"  {console.paint(f'{label:8}', console.DIM)}  {harmless(fact)}" for label, fact in facts))
    if file.pieces:
        passages = library.context(file.source, 0, before=0, after=_OPENING_PASSAGES - 1)
        if file.pieces > _OPENING_PASSAGES:
            passages += library.context(file.source, file.pieces - 1, before=0, after=0)
        console.say()
        rows = [(passage.ref, " ".join(passage.text[:400].split())) for passage in passages]
        tables.show(("reference", "first and last passages"), rows, "<~")


def _size(count: int) -> str:
    return f"{count / 1e6:,.1f} MB" if count >= 1e6 else f"{count / 1e3:,.1f} kB"
