"""Compare what is on disk with what the index holds, and decide what a build must read."""

import hashlib
import json
import os
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from pathlib import Path

from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers.interface import Source, SourcePassage
from sandhi_index.analyzers.readers.sources.walk import Skipped, walk
from sandhi_index.library.build.prepare import Choices
from sandhi_index.library.store import IndexedFile, Piece

# -- Compare what is on disk with what the index holds, and decide what a build must read.


class Survey:
    """One walk over the paths.

    The memo holds a digest for each archive that was indexed whole, of its stamp and its members. While
    that holds, the archive isn't opened.
    """

    def __init__(self, files: Iterable[IndexedFile], memo: str, chosen: Choices) -> None:
        self.known = {file.source: file for file in files}
        self.unchanged: list[IndexedFile] = []
        self.opened: dict[str, str] = {}  # the stamp of each archive that had to be opened
        self._chosen = chosen
        self._digests = _decoded(memo)
        self._members = _by_archive(self.known.values())
        self._seen: set[str] = set()

    def changes(self, paths: Sequence[Path], *, open_archives: bool = True) -> Iterator[Source | Skipped]:
        """What is new, changed or can't be read."""

        def passes_over(archive: str, stamp: str) -> bool:
            return self._is_unchanged_archive(archive, stamp) or not open_archives

        for found in walk(paths, unchanged=passes_over):
            self._seen.add(found.name)
            file = self.known.get(found.name)
            if (
                isinstance(found, Source)
                and file
                and file.stamp == found.stamp
                and self._is_read_as_asked(file)
            ):
                self.unchanged.append(file)
            else:
                yield found

    def choices_for(self, source: str) -> Choices:
        return self._chosen.over(self.known.get(source))

    def _is_read_as_asked(self, file: IndexedFile) -> bool:
        return file.readers >= readers.VERSION and self._chosen.over(file) == Choices().over(file)

    def _is_unchanged_archive(self, archive: str, stamp: str) -> bool:
        members = self._members[archive]
        if self._digests.get(archive) == _digest(stamp, members) and all(
            map(self._is_read_as_asked, members)
        ):
            self.unchanged += members
            return True
        self.opened[archive] = stamp
        return False

    def gone(self, skipped: Iterable[str]) -> list[str]:
        """The indexed files that no longer exist, under the paths that were walked or not."""
        sources = sorted(self.known)
        unknown = {source for name in skipped for source in within(name, sources)}

        def is_gone(file: IndexedFile) -> bool:
            if file.archive in self.opened:
                return file.source not in self._seen and file.source not in unknown
            walked = file.source in self._seen and file.source not in unknown
            return not walked and not _may_exist(file.archive or file.source)

        present = {file.source for file in self.unchanged}
        return [source for source in sources if source not in present and is_gone(self.known[source])]

    def memo(self, indexed: Iterable[IndexedFile], troubled: Iterable[str]) -> str:
        """The next memo. An archive with a skipped or a lost member is left out, to be reported again."""
        members = _by_archive({**self.known, **{file.source: file for file in indexed}}.values())
        digests = {archive: digest for archive, digest in self._digests.items() if archive in members}
        names = sorted(troubled)
        for archive, stamp in self.opened.items():
            digests.pop(archive, None)
            if not within(archive, names):
                digests[archive] = _digest(stamp, members[archive])
        return json.dumps(digests, sort_keys=True)


def as_on_disk(paths: Iterable[Path]) -> list[Path]:
    """The paths as their folders spell them. macOS opens a name in any case and any Unicode form."""
    listings: dict[Path, set[str]] = {}

    def spelt(folder: Path, name: str) -> Path:
        with suppress(OSError, ValueError):
            if folder not in listings:
                listings[folder] = {entry.name for entry in folder.iterdir()}
            if name not in listings[folder] and os.path.lexists(folder / name):
                return folder / next((other for other in listings[folder] if _key(other) == _key(name)), name)
        return folder / name

    def corrected(path: Path) -> Path:
        resolved = Path(os.path.realpath(path))
        listed = reduce(spelt, resolved.parts[1:], Path(resolved.anchor))
        return path if listed == resolved else listed

    return list(map(corrected, paths))


def _key(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


def within(name: str, sources: Sequence[str]) -> list[str]:
    """Of some sorted sources, `name` itself and those inside it as a folder or an archive."""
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


def is_on_network(name: str) -> bool:
    """Looking at such a path sends Windows credentials there, and an index may be a stranger's."""
    return name.replace("\\", "/").startswith("//")


def _may_exist(name: str) -> bool:
    if is_on_network(name):
        return True
    try:
        os.lstat(name)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return False
    except OSError:
        pass
    return True


def _by_archive(files: Iterable[IndexedFile]) -> defaultdict[str, list[IndexedFile]]:
    members = defaultdict(list)
    for file in files:
        if file.archive:
            members[file.archive].append(file)
    return members


def _digest(stamp: str, members: Iterable[IndexedFile]) -> str:
    listed = sorted((file.source, file.stamp) for file in members)
    return hashlib.sha256(json.dumps([stamp, listed]).encode()).hexdigest()


def _decoded(memo: str) -> Mapping[str, str]:
    try:
        digests = json.loads(memo)
    except (ValueError, RecursionError):
        return {}
    return digests if isinstance(digests, dict) else {}


# -- What a build must do for the files that an older sandhi-index indexed.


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
