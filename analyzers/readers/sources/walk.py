"""Finding the files under the paths that a user gives."""

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import Skipped, SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources import archives, file_names

__all__ = ["Skipped", "SourceFile", "source_name", "walk"]


def source_name(path: Path) -> str:
    """Return the name that `walk` gives a path: its resolved form, made printable."""
    return file_names.printable(os.path.realpath(path))


def walk(
    paths: Iterable[Path], *, unchanged: Callable[[str, str], bool] | None = None
) -> Iterator[SourceFile | Skipped]:
    """Yield every file in these files, folders and archives: lazily, in a stable order, and each once.

    `unchanged` is called with each archive's name and stamp. If it returns true, the archive is not
    opened.
    """
    seen: set[str] = set()
    given = list(paths)
    wanted = set(map(source_name, given))
    waiting: list[Path | Skipped] = [*reversed(given)]
    while waiting:
        path = waiting.pop()
        if isinstance(path, Skipped):
            if path.name not in wanted:
                yield path
            continue
        name = source_name(path)
        if name in seen:
            continue
        seen.add(name)
        try:
            status = path.stat()
            if stat.S_ISDIR(status.st_mode):
                waiting += reversed(_entries(Path(os.path.realpath(path))))
            else:
                yield from _sources_in_file(path, name, status, unchanged)
        except OSError as error:
            yield Skipped(name, _reason_for(error))


def _entries(folder: Path) -> list[Path | Skipped]:
    """Return a folder's entries in order, without junk. Raise `_IsAnIndex` if it is a search index."""
    found = sorted(entry.name for entry in folder.iterdir())
    if file_names.is_index(found):
        raise _IsAnIndex
    return [
        Skipped(file_names.printable(str(folder / name)), reason)
        if (reason := file_names.skip_reason(name))
        else folder / name
        for name in found
        if not file_names.is_junk(name)
    ]


class _IsAnIndex(IsADirectoryError):
    """A folder that holds a search index, and so no texts."""


def _sources_in_file(
    path: Path, name: str, status: os.stat_result, unchanged: Callable[[str, str], bool] | None
) -> Iterator[SourceFile | Skipped]:
    """Yield a file as a source, its members if it is an archive, or the reason to skip it."""
    stamp = f"{status.st_size}:{status.st_mtime_ns}"
    if not stat.S_ISREG(status.st_mode):
        yield Skipped(name, "is a pipe or a device, not a file. Save the text to a file, and give that.")
    elif archives.is_archive(name):
        if not (unchanged and unchanged(name, stamp)):
            with path.open("rb") as file:
                yield from archives.members(name, file, status.st_size)
    elif status.st_size > limits.FILE_SIZE:
        yield Skipped(name, limits.too_large_reason())
    else:
        yield SourceFile(name, stamp, status.st_size, None, partial(_read_file, path, name))


def _read_file(path: Path, name: str) -> bytes:
    """Return a file's bytes, decompressed if its name says so, or raise `Unreadable`."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Unreadable(name, _reason_for(error)) from None
    return archives.decompress(name, data) if name.lower().endswith(file_names.COMPRESSED) else data


def _reason_for(error: OSError) -> str:
    """Return the cause of a system error and the way out, as the rest of a sentence about the file."""
    if isinstance(error, _IsAnIndex):
        return "is a search index, not a folder of texts. To search it, give it as --index."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "does not exist. Check the path, or where the link points."
    if isinstance(error, PermissionError):
        return "may not be read. Check its permissions, and close any program that has it open."
    return f"can't be read: {error.strerror or error}. Check the path and the disk."
