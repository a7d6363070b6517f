"""Compare what is on disk with what the index holds, and decide what a build must read."""

import hashlib
import json
import os
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers.interface import ReadOptions, SourceFile, SourcePassage
from sandhi_index.analyzers.readers.sources.walk import Skipped, walk
from sandhi_index.library.store import IndexedFile, Piece, decode_layers


class Survey:
    """One comparison of some paths with the files in the index.

    The memo, which each build leaves for the next, has a digest of the stamp and the members of each
    archive that was indexed whole. While that digest still matches, the archive isn't opened.
    """

    def __init__(self, files: Iterable[IndexedFile], memo: str, options: ReadOptions) -> None:
        self.known = {file.source: file for file in files}
        self.unchanged: list[IndexedFile] = []
        self.opened: dict[str, str] = {}  # the stamp of each archive that had to be opened
        self._options = options
        self._digests = _parse_memo(memo)
        self._members = _by_archive(self.known.values())
        self._seen: set[str] = set()

    def changes(self, paths: Sequence[Path], *, open_archives: bool = True) -> Iterator[SourceFile | Skipped]:
        """Yield the files that are new, changed or unreadable, and record the unchanged ones."""

        def skip_archive(archive: str, stamp: str) -> bool:
            """Whether to leave an archive unopened."""
            return self._is_unchanged_archive(archive, stamp) or not open_archives

        for found in walk(paths, unchanged=skip_archive):
            self._seen.add(found.name)
            file = self.known.get(found.name)
            if (
                isinstance(found, SourceFile)
                and file
                and file.stamp == found.stamp
                and self._is_read_up_to_date(file)
            ):
                self.unchanged.append(file)
            else:
                yield found

    def options_for(self, source: str) -> ReadOptions:
        """Return the options to read a file with: this build's, or else those last given for it."""
        return options_in_force(self._options, self.known.get(source))

    def _is_read_up_to_date(self, file: IndexedFile) -> bool:
        """Whether a file was read by the current readers, with the options now in force."""
        return file.readers >= readers.VERSION and options_in_force(self._options, file) == options_of(file)

    def _is_unchanged_archive(self, archive: str, stamp: str) -> bool:
        """Whether an archive needs no opening. It is recorded as unchanged or as opened."""
        members = self._members[archive]
        if self._digests.get(archive) == _digest(stamp, members) and all(
            map(self._is_read_up_to_date, members)
        ):
            self.unchanged += members
            return True
        self.opened[archive] = stamp
        return False

    def find_gone(self, skipped: Iterable[str]) -> list[str]:
        """Return the indexed files that no longer exist, whether under the walked paths or not."""
        sources = sorted(self.known)
        unknown = {source for name in skipped for source in sources_under(name, sources)}

        def is_gone(file: IndexedFile) -> bool:
            if file.archive in self.opened:
                return file.source not in self._seen and file.source not in unknown
            walked = file.source in self._seen and file.source not in unknown
            return not walked and not _may_exist(file.archive or file.source)

        present = {file.source for file in self.unchanged}
        return [source for source in sources if source not in present and is_gone(self.known[source])]

    def next_memo(self, indexed: Iterable[IndexedFile], failed: Iterable[str]) -> str:
        """Return the memo for the next build.

        An archive with a skipped or a vanished member is left out, so that it is opened and reported
        again.
        """
        members = _by_archive({**self.known, **{file.source: file for file in indexed}}.values())
        digests = {archive: digest for archive, digest in self._digests.items() if archive in members}
        names = sorted(failed)
        for archive, stamp in self.opened.items():
            digests.pop(archive, None)
            if not sources_under(archive, names):
                digests[archive] = _digest(stamp, members[archive])
        return json.dumps(digests, sort_keys=True)


def options_of(file: IndexedFile) -> ReadOptions:
    """Return the options with which a file was last read."""
    return ReadOptions(
        file.chosen_scheme, file.text_column, file.ref_column, file.leave_out or None, file.ref_pattern
    )


def options_in_force(given: ReadOptions, file: IndexedFile | None) -> ReadOptions:
    """Return a build's options for a file. One that is None stays as it was, and an empty one is dropped."""
    changes: dict[str, Any] = {
        name: value or None for name, value in vars(given).items() if value is not None
    }
    return replace(options_of(file) if file else ReadOptions(), **changes)


def spell_as_on_disk(paths: Iterable[Path]) -> list[Path]:
    """Return the paths spelt as their folders list them. macOS opens a name in any case or Unicode form."""
    listings: dict[Path, set[str]] = {}

    def spell_entry(folder: Path, name: str) -> Path:
        """Return the path of a folder's entry, with its name as the folder lists it."""
        with suppress(OSError, ValueError):
            if folder not in listings:
                listings[folder] = {entry.name for entry in folder.iterdir()}
            if name not in listings[folder] and os.path.lexists(folder / name):
                return folder / next(
                    (other for other in listings[folder] if _fold_name(other) == _fold_name(name)), name
                )
        return folder / name

    def spell_path(path: Path) -> Path:
        """Return a path with each part spelt as on disk, or unchanged if it already is."""
        resolved = Path(os.path.realpath(path))
        listed = reduce(spell_entry, resolved.parts[1:], Path(resolved.anchor))
        return path if listed == resolved else listed

    return list(map(spell_path, paths))


def _fold_name(name: str) -> str:
    """Return a file name without differences of case or Unicode form."""
    return unicodedata.normalize("NFD", name).casefold()


def sources_under(name: str, sources: Sequence[str]) -> list[str]:
    """Return those of some sorted sources that are `name` itself, or inside it as a folder or an archive."""
    found = []
    stem = name.rstrip("/\\")
    for number in range(bisect_left(sources, stem), len(sources)):
        source = sources[number]
        if not source.startswith(stem):
            break
        # An index may come from Windows, whose paths never start with a slash.
        separators = "/" if source.startswith("/") else "/\\"
        if source[len(stem) : len(stem) + 1] in separators:
            found.append(source)
    return found


def _is_on_network(name: str) -> bool:
    """Whether a path names a network share, which must not be touched unasked.

    Windows would send the user's credentials there, and an index may be a stranger's.
    """
    return name.replace("\\", "/").startswith("//")


def _may_exist(name: str) -> bool:
    """Whether a path exists, or can't be checked."""
    if _is_on_network(name):
        return True
    try:
        os.lstat(name)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return False
    except OSError:
        pass
    return True


def _by_archive(files: Iterable[IndexedFile]) -> defaultdict[str, list[IndexedFile]]:
    """Group the files that came from archives by their archive."""
    members = defaultdict(list)
    for file in files:
        if file.archive:
            members[file.archive].append(file)
    return members


def _digest(stamp: str, members: Iterable[IndexedFile]) -> str:
    """Return a hash of an archive's stamp and of its members' names and stamps."""
    listed = sorted((file.source, file.stamp) for file in members)
    return hashlib.sha256(json.dumps([stamp, listed]).encode()).hexdigest()


def _parse_memo(memo: str) -> Mapping[str, str]:
    """Return a memo's digests by archive, or none if it is malformed."""
    try:
        digests = json.loads(memo)
    except (ValueError, RecursionError):
        return {}
    return digests if isinstance(digests, dict) else {}


# Finding the text of the files that an older sandhi-index indexed, to upgrade them.


def unchanged_sources(files: Iterable[IndexedFile]) -> Iterator[SourceFile]:
    """Yield the sources of those files that are still as they were when they were indexed.

    The user did not name them, and the index may be a stranger's. So no folder is entered, and a file is
    given only if its size and its exact time, or in an archive its checksum, are the recorded ones.
    """
    wanted = {file.source: file for file in files}
    places = sorted({file.archive or file.source for file in wanted.values()})
    for found in walk(Path(place) for place in places if _is_local_file(place)):
        if isinstance(found, SourceFile) and found.name in wanted and wanted[found.name].stamp == found.stamp:
            yield found


def _is_local_file(name: str) -> bool:
    try:
        return not _is_on_network(name) and Path(name).is_absolute() and Path(name).is_file()
    except (OSError, ValueError):
        return False


def join_pieces(file: IndexedFile, pieces: Sequence[Piece]) -> list[SourcePassage]:
    """Return a file's passages as its reader gave them, joining those that were cut into pieces."""
    names, _, of_pieces = decode_layers(file)
    parts: list[tuple[str, list[Piece]]] = []
    for piece, layer in zip(pieces, of_pieces.tolist(), strict=True):
        if not (piece.part and parts):
            parts.append((names[layer], []))
        parts[-1][1].append(piece)
    return [
        SourcePassage("".join(map(_own_text, own)), own[0].ref, own[0].line, layer=layer)
        for layer, own in parts
    ]


def _own_text(piece: Piece) -> str:
    """Return a piece's text without the margins that overlap its neighbours."""
    return piece.text[slice(*piece.own_text)] if piece.own_text else piece.text
