"""The files in an index's folder: their names, durable writing, and checks against damage."""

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

PART_NAME = re.compile(rf"_{INDEX_NAME}_[0-9]+\.(toc|files)|{INDEX_NAME}_[0-9a-z]+\.(text\.col|psg)")
"""The files that a manifest may name."""
# What file managers and file systems put in any folder.
_SYSTEM_FILES = re.compile(
    r"\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.directory|lost\+found|\.nfs.*|\.fuse_hidden.*"
)

_REBUILD = "Delete the folder and build it again, or restore it from a copy."
_REPAIR = "Run build again with the same paths to repair it."


@dataclass(frozen=True)
class Fingerprint:
    """A file's name, size, checksum and modification time when it was written.

    The time is set in the past, so that any later write shows.
    """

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
        """Append data, through a buffer."""
        view = memoryview(data)
        self.size += view.nbytes
        self._crc = zlib.crc32(view, self._crc)
        if len(self._pending) + view.nbytes < self._BUFFER:
            self._pending += view
        else:
            self._append(view, sync=False)

    def finish(self) -> Fingerprint:
        """Flush the file to the disk, and return its fingerprint."""
        self._append(b"", sync=True)
        seconds = int(time.time()) // 2 * 2 - 2  # FAT and zip keep even seconds only
        _set_time(self._path, seconds)
        return Fingerprint(self._path.name, self.size, self._crc, seconds)

    def _append(self, data: bytes | memoryview, *, sync: bool) -> None:
        """Write the buffer and then `data` to the file, and with `sync` wait until the disk has them."""
        with self._path.open("ab") as file:
            file.write(self._pending)
            file.write(data)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        self._pending.clear()


def write_file(path: Path, data: bytes) -> Fingerprint:
    """Write a file durably, and return its fingerprint."""
    file = NewFile(path)
    file.write(data)
    return file.finish()


def publish(path: Path, data: bytes) -> Fingerprint:
    """Write a file atomically, so that it appears only after all that was written before it."""
    draft = path.with_name(DRAFT)
    fingerprint = write_file(draft, data)
    _sync_folder(path.parent)
    for tries_left in reversed(range(100)):
        try:
            draft.replace(path)
            break
        except PermissionError:  # Windows, while a reader has the old file open
            if not tries_left:
                raise
            time.sleep(0.02)
    _sync_folder(path.parent)
    return Fingerprint(path.name, fingerprint.size, fingerprint.crc, fingerprint.time)


def _sync_folder(folder: Path) -> None:
    """Flush a folder's entries to the disk, where the system allows."""
    with suppress(OSError):  # Windows can't open a folder, and doesn't need to
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _set_time(path: Path, seconds: int) -> None:
    """Set a file's modification time if that is allowed, and never through a symbolic link."""
    if not path.is_symlink():
        with suppress(OSError):
            os.utime(path, (seconds, seconds))


def check_file(folder: Path, fingerprint: Fingerprint, *, fully: bool = False) -> None:
    """Raise `DamagedIndex` unless a file matches its fingerprint.

    The checksum is computed only with `fully`, or if the file's time has changed.
    """
    path = folder / fingerprint.name
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size != fingerprint.size:
            raise damage_error(folder, fingerprint.name, "has the wrong size")
        touched = status.st_mtime != fingerprint.time
        if (touched or fully) and _file_crc(path) != fingerprint.crc:
            raise mark_corrupt(folder, fingerprint.name)
    except FileNotFoundError:
        raise damage_error(folder, fingerprint.name, "is missing") from None
    if touched:
        _set_time(path, fingerprint.time)  # a copy that was found sound needn't be read again


def _file_crc(path: Path) -> int:
    crc = 0
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(1 << 18):
            crc = zlib.crc32(chunk, crc)
    return crc


def read_checked(folder: Path, fingerprint: Fingerprint) -> bytes:
    """Return a file's bytes, or raise `DamagedIndex` if they don't match its fingerprint."""
    check_file(folder, fingerprint)
    data = (folder / fingerprint.name).read_bytes()
    if zlib.crc32(data) != fingerprint.crc:
        raise mark_corrupt(folder, fingerprint.name)
    return data


def map_file(path: Path) -> mmap.mmap:
    """Memory-map a file for reading."""
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def damage_error(folder: Path, name: str, fault: str) -> DamagedIndex:
    """Return the error for a damaged file, with advice on whether to repair or to rebuild."""
    way_out = _REBUILD if name == MANIFEST or name.endswith(".files") else _REPAIR
    return DamagedIndex(f"The index in {folder} is damaged: {name} {fault}. {way_out}")


def mark_corrupt(folder: Path, name: str) -> DamagedIndex:
    """Mark a file as corrupt, and return the error for it.

    The mark is a new modification time, which makes every later check compute the checksum.
    """
    _set_time(folder / name, int(time.time()))
    return damage_error(folder, name, "isn't what was written")


def foreign_names(folder: Path, *, has_index: bool) -> list[str]:
    """Return the names in a folder that are no part of our index, ignoring the system's own files."""

    def is_ours(entry: os.DirEntry[str]) -> bool:
        known = entry.name in (MANIFEST, LOCK, DRAFT) or (has_index and PART_NAME.fullmatch(entry.name))
        return bool(known) and not entry.is_symlink() and not entry.is_dir()

    with os.scandir(folder) as entries:
        return sorted(
            entry.name for entry in entries if not is_ours(entry) and not _SYSTEM_FILES.fullmatch(entry.name)
        )


@contextmanager
def translate_os_errors(folder: Path, action: str) -> Iterator[None]:
    """Turn an OSError in the block into a StoreError that says what to do."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
            advice = "The disk is full. The index is whole: free some space and run the command again."
        else:
            advice = "Check the folder and its permissions, or choose another with --index."
        raise StoreError(
            f"Can't {action} the index in {folder}: {error.strerror or error}. {advice}"
        ) from error
