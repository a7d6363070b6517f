"""The index's folder: which names are ours, and how a file reaches the disk and is known again."""

import errno
import mmap
import os
import re
import stat
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sandhi_index.library.store import DamagedIndex, StoreError

INDEX_NAME = "MAIN"
MANIFEST = "sandhi-index.json"
LOCK = f"{INDEX_NAME}_WRITELOCK"
DRAFT = "sandhi-index.draft"

PART = re.compile(rf"_{INDEX_NAME}_[0-9]+\.(toc|files)|{INDEX_NAME}_[0-9a-z]+\.(text\.col|psg)")
"""The files that a manifest may name."""
# What file managers and file systems put in any folder.
_LITTER = re.compile(
    r"\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.directory|lost\+found|\.nfs.*|\.fuse_hidden.*"
)

_REBUILD = "Delete the folder and build it again, or restore it from a copy."
_REPAIR = "Run build again with the same paths to repair it."


@dataclass(frozen=True)
class Seal:
    """A file as it was written. Its time is set in the past, so that any later write shows."""

    name: str
    size: int
    crc: int
    time: int


class NewFile:
    """A file being written. It isn't held open, so one that is abandoned needs no closing."""

    _BUFFER = 1 << 20

    def __init__(self, path: Path) -> None:
        self.size = 0
        self._path = path
        self._crc = 0
        self._pending = bytearray()
        path.unlink(missing_ok=True)
        path.touch(exist_ok=False)

    def write(self, data: bytes | memoryview) -> None:
        view = memoryview(data)
        self.size += view.nbytes
        self._crc = zlib.crc32(view, self._crc)
        if len(self._pending) + view.nbytes < self._BUFFER:
            self._pending += view
        else:
            self._append(view, sync=False)

    def seal(self) -> Seal:
        self._append(b"", sync=True)
        seconds = int(time.time()) // 2 * 2 - 2  # FAT and zip keep even seconds only
        _set_time(self._path, seconds)
        return Seal(self._path.name, self.size, self._crc, seconds)

    def _append(self, data: bytes | memoryview, *, sync: bool) -> None:
        with self._path.open("ab") as file:
            file.write(self._pending)
            file.write(data)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        self._pending.clear()


def write_file(path: Path, data: bytes) -> Seal:
    file = NewFile(path)
    file.write(data)
    return file.seal()


def publish(path: Path, data: bytes) -> Seal:
    """Make a file appear whole or not at all, and only after all that was written before it."""
    draft = path.with_name(DRAFT)
    seal = write_file(draft, data)
    _sync_names(path.parent)
    for patience in reversed(range(100)):
        try:
            draft.replace(path)
            break
        except PermissionError:  # Windows, while a reader has the old file open
            if not patience:
                raise
            time.sleep(0.02)
    _sync_names(path.parent)
    return Seal(path.name, seal.size, seal.crc, seal.time)


def _sync_names(folder: Path) -> None:
    with suppress(OSError):  # Windows can't open a folder, and doesn't need to
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _set_time(path: Path, seconds: int) -> None:
    if not path.is_symlink():
        with suppress(OSError):
            os.utime(path, (seconds, seconds))


def check(folder: Path, seal: Seal, *, fully: bool = False) -> None:
    """Raise `DamagedIndex` unless the file is as sealed. Unless `fully`, only a touched file is read."""
    path = folder / seal.name
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size != seal.size:
            raise damaged(folder, seal.name, "has the wrong size")
        touched = status.st_mtime != seal.time
        if (touched or fully) and _crc_of(path) != seal.crc:
            raise condemned(folder, seal.name)
    except FileNotFoundError:
        raise damaged(folder, seal.name, "is missing") from None
    if touched:
        _set_time(path, seal.time)  # a copy that was found sound needn't be read again


def _crc_of(path: Path) -> int:
    crc = 0
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(1 << 18):
            crc = zlib.crc32(chunk, crc)
    return crc


def read_checked(folder: Path, seal: Seal) -> bytes:
    check(folder, seal)
    data = (folder / seal.name).read_bytes()
    if zlib.crc32(data) != seal.crc:
        raise condemned(folder, seal.name)
    return data


def mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def damaged(folder: Path, name: str, fault: str) -> DamagedIndex:
    way_out = _REBUILD if name == MANIFEST or name.endswith(".files") else _REPAIR
    return DamagedIndex(f"The index in {folder} is damaged: {name} {fault}. {way_out}")


def condemned(folder: Path, name: str) -> DamagedIndex:
    """The error for wrong contents. It touches the file, so that the quick check fails from now on."""
    _set_time(folder / name, int(time.time()))
    return damaged(folder, name, "isn't what was written")


def strangers(folder: Path, *, has_index: bool) -> list[str]:
    """The names in a folder that are no part of our index."""

    def is_ours(entry: os.DirEntry[str]) -> bool:
        known = entry.name in (MANIFEST, LOCK, DRAFT) or (has_index and PART.fullmatch(entry.name))
        return bool(known) and not entry.is_symlink() and not entry.is_dir()

    with os.scandir(folder) as entries:
        return sorted(
            entry.name for entry in entries if not is_ours(entry) and not _LITTER.fullmatch(entry.name)
        )


@contextmanager
def explained(folder: Path, doing: str) -> Iterator[None]:
    """Turn the operating system's refusals into our one-line errors."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
            advice = "The disk is full. The index is whole: free some space and run the command again."
        else:
            advice = "Check the folder and its permissions, or choose another with --index."
        raise StoreError(
            f"Can't {doing} the index in {folder}: {error.strerror or error}. {advice}"
        ) from error
