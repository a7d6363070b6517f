"""What a build must do for the files that an older sandhi-index indexed."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from sandhi_index.analyzers.readers.interface import Source, SourcePassage
from sandhi_index.analyzers.readers.sources.walk import walk
from sandhi_index.library.build.survey import is_on_network
from sandhi_index.library.store import IndexedFile, Piece


def unchanged_sources(files: Iterable[IndexedFile]) -> Iterator[Source]:
    """The sources of those files that are still as they were when they were indexed.

    The user did not name them, and the index may be a stranger's. So no folder is entered, and a file is
    given only if its size and its exact time, or in an archive its checksum, are the recorded ones.
    """
    wanted = {file.source: file for file in files}
    places = sorted({file.archive or file.source for file in wanted.values()})
    for found in walk(Path(place) for place in places if _is_local_file(place)):
        if isinstance(found, Source) and found.name in wanted and wanted[found.name].stamp == found.stamp:
            yield found


def _is_local_file(name: str) -> bool:
    try:
        return not is_on_network(name) and Path(name).is_absolute() and Path(name).is_file()
    except (OSError, ValueError):
        return False


def whole_passages(pieces: Sequence[Piece]) -> list[SourcePassage]:
    """A file's passages as its reader gave them, with those that were cut put together again."""
    parts: list[list[Piece]] = []
    for piece in pieces:
        if not (piece.part and parts):
            parts.append([])
        parts[-1].append(piece)
    return [SourcePassage("".join(map(_own_text, own)), own[0].ref, own[0].line) for own in parts]


def _own_text(piece: Piece) -> str:
    return piece.text[slice(*piece.own_text)] if piece.own_text else piece.text
