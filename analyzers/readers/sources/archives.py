"""The members of zip and tar archives, read in memory. Nothing is ever unpacked to disk."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO, cast

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import Skipped, SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources import file_names

_ZIP = (".zip",)
_TAR = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tbz", ".tar.xz", ".txz")

DAMAGE_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    IndexError,
    OverflowError,
    MemoryError,
    RuntimeError,
    struct.error,
    zlib.error,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
)
"""What the standard library raises on a broken archive."""
DAMAGED_REASON = "is damaged or cut short. Download or copy it again."


def is_archive(name: str) -> bool:
    """Return whether a name ends as that of a zip or tar archive does."""
    return name.lower().endswith(_ZIP + _TAR)


@dataclass
class _UnpackBudget:
    """Counts the bytes and files that an archive, with those inside it, has unpacked, against the limits."""

    archive: str
    limit: int
    size: int = 0
    count: int = 0
    seen: set[str] = field(default_factory=set)

    def spend(self, size: int, count: int = 1) -> None:
        """Count `size` more bytes and `count` more files. Raise `Unreadable` if a limit is passed."""
        self.size += size
        self.count += count
        if self.size > self.limit:
            excess = f"unpacks to more than its limit of {self.limit // limits.MB} MB"
        elif self.count > limits.ARCHIVE_MEMBERS:
            excess = f"holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files"
        else:
            return
        raise Unreadable(self.archive, f"{excess}. If you trust it, unpack it and build from the folder.")


def members(name: str, file: IO[bytes], size: int) -> Iterator[SourceFile | Skipped]:
    """Yield an archive's files in its own order. A fault in the archive itself comes last, as `Skipped`."""
    budget = _UnpackBudget(name, max(limits.ARCHIVE_FLOOR, limits.ARCHIVE_RATIO * size))
    try:
        yield from _members(name, file, budget, depth=1)
    except Unreadable as error:
        yield Skipped(error.name, error.reason)


def _members(name: str, file: IO[bytes], budget: _UnpackBudget, depth: int) -> Iterator[SourceFile | Skipped]:
    """Yield the files of an archive that lies `depth` archives deep, under their full names."""
    listing = _zip_members if name.lower().endswith(_ZIP) else _tar_members
    try:
        for member in listing(file, budget):
            parts = [part for part in member.name.replace("\\", "/").split("/") if part.strip(".")]
            if not any(map(file_names.is_junk, parts)):
                named = replace(member, name=file_names.printable("/".join([name, *parts])))
                yield from _expand_member(named, parts, budget, depth)
    except DAMAGE_ERRORS:
        yield Skipped(name, DAMAGED_REASON)


def _expand_member(
    member: SourceFile | Skipped, parts: list[str], budget: _UnpackBudget, depth: int
) -> Iterator[SourceFile | Skipped]:
    """Yield a member as a source, as its own members if it is an archive, or as skipped with the reason."""
    if reason := next(filter(None, map(file_names.skip_reason, parts)), None):
        yield Skipped(member.name, reason)
    elif isinstance(member, Skipped):
        yield member
    elif member.name in budget.seen:
        yield Skipped(
            member.name, "is in the archive twice, and only the first was read. Unpack it to choose."
        )
    elif is_archive(member.name) and depth >= limits.ARCHIVE_NESTING:
        reason = (
            f"lies past the limit of {limits.ARCHIVE_NESTING} archives in one another. Unpack the outer one."
        )
        yield Skipped(member.name, reason)
    else:
        budget.seen.add(member.name)
        if is_archive(member.name):
            yield from _nested_members(member, budget, depth + 1)
        else:
            yield replace(member, load=partial(_read_member, member, budget))


def _nested_members(member: SourceFile, budget: _UnpackBudget, depth: int) -> Iterator[SourceFile | Skipped]:
    """Yield the files of an archive that is a member of another."""
    try:
        data = member.read()
    except DAMAGE_ERRORS:
        yield Skipped(member.name, DAMAGED_REASON)
    else:
        yield from _members(member.name, io.BytesIO(data), budget, depth)


def _read_member(member: SourceFile, budget: _UnpackBudget) -> bytes:
    """Return a member's bytes, decompressed if its name says so, or raise `Unreadable`."""
    try:
        data = member.read()
    except DAMAGE_ERRORS:
        raise Unreadable(member.name, DAMAGED_REASON) from None
    if not member.name.lower().endswith(file_names.COMPRESSED):
        return data
    budget.spend(0, count=0)
    data = decompress(member.name, data)
    budget.spend(len(data), count=0)
    return data


def _zip_members(file: IO[bytes], budget: _UnpackBudget) -> Iterator[SourceFile | Skipped]:
    """Yield a zip's files under their names inside it. Each is unpacked only when it is read."""
    with zipfile.ZipFile(file) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        budget.spend(sum(entry.file_size for entry in entries), len(entries))
        for entry in entries:
            name = zip_name(entry)
            if reason := unzip_refusal(entry):
                yield Skipped(name, reason)
            else:
                stamp = f"{entry.file_size}:{entry.CRC:08x}"
                yield SourceFile(
                    name, stamp, entry.file_size, budget.archive, partial(read_zip_entry, archive, entry)
                )


def zip_name(entry: zipfile.ZipInfo) -> str:
    """Return the name of a zip's entry, read as UTF-8 where that is possible."""
    # macOS and Info-ZIP write UTF-8 without setting the flag that says so.
    if entry.flag_bits & 0x800:
        return entry.filename
    try:
        return entry.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return entry.filename


def unzip_refusal(entry: zipfile.ZipInfo) -> str | None:
    """Return the reason not to unpack an entry of a zip, or None."""
    if entry.flag_bits & 1:
        return "is encrypted. Unpack the archive with its password, and build from the folder."
    if entry.external_attr >> 28 == 0o12:
        return _LINK_REASON
    if entry.file_size > limits.FILE_SIZE:
        return limits.too_large_reason()
    # zipfile sets no bound on what one block of bzip2 expands to.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA):
        return "is packed by an unusual method. Unpack the archive, and build from the folder."
    return None


def read_zip_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Return the bytes of a zip's entry, and no more than it declares."""
    # Small reads stop at the declared size, however much more the data would expand to.
    step = 4096 if entry.compress_type == zipfile.ZIP_LZMA else limits.MB
    with archive.open(entry) as member:
        return b"".join(iter(partial(member.read, step), b""))


_LINK_REASON = (
    "is a link or a device in an archive, and those are not followed. Unpack the archive if you need it."
)


class _GuardedTarStream:
    """A tar's byte stream that enforces the limits, and notes whether the end mark was read.

    tarfile itself trusts the sizes in headers, and takes a broken header for the end.
    """

    def __init__(self, stream: IO[bytes], budget: _UnpackBudget) -> None:
        self._stream = stream
        self._allowance = budget
        self.at_end_mark = False
        self.tell = stream.tell

    def read(self, size: int) -> bytes:
        """Read bytes and count them against the budget. Refuse an impossible size."""
        if not 0 <= size <= limits.FILE_SIZE:
            raise tarfile.ReadError("impossible header")
        data = self._stream.read(size)
        self._allowance.spend(len(data), count=0)
        self.at_end_mark = data == bytes(tarfile.BLOCKSIZE)
        return data

    def seek(self, position: int) -> int:
        """Skip forwards, and count the bytes skipped against the budget."""
        if position < self.tell() - 1:
            raise tarfile.ReadError("a header points backwards")
        self._allowance.spend(position - self.tell(), count=0)
        return self._stream.seek(position)

    def seekable(self) -> bool:
        return True


def _tar_members(file: IO[bytes], budget: _UnpackBudget) -> Iterator[SourceFile | Skipped]:
    """Yield a tar's files under their names inside it. Raise `tarfile.ReadError` if it is cut short."""
    guarded = _GuardedTarStream(_open_decompressed(file), budget)
    with tarfile.open(fileobj=cast("IO[bytes]", guarded), mode="r:", encoding="utf-8") as archive:
        while (entry := archive.next()) is not None:
            budget.spend(entry.size if entry.issparse() else 0)
            if entry.isdir():
                continue
            if not entry.isfile():
                yield Skipped(entry.name, _LINK_REASON)
            elif entry.size > limits.FILE_SIZE:
                yield Skipped(entry.name, limits.too_large_reason())
            else:
                # The stream has to pass through the content anyway, and a tar's dates can't be trusted.
                data = cast("IO[bytes]", archive.extractfile(entry)).read(entry.size)
                stamp = f"{len(data)}:{zlib.crc32(data):08x}"
                yield SourceFile(entry.name, stamp, len(data), budget.archive, partial(bytes, data))
    if not guarded.at_end_mark:
        raise tarfile.ReadError("no end mark")
    while guarded.read(limits.MB):  # the compression's checksum comes last
        pass


def _open_decompressed(file: IO[bytes]) -> IO[bytes]:
    """Return a stream of a file's decompressed bytes.

    The first bytes tell the compression, since browsers unpack a .gz and keep its name.
    """
    magic = file.read(6)
    file.seek(0)
    if magic.startswith(b"\x1f\x8b"):
        return cast("IO[bytes]", gzip.GzipFile(fileobj=file, mode="rb"))
    if magic.startswith(b"BZh"):
        return bz2.BZ2File(file)
    if magic == b"\xfd7zXZ\0":
        return lzma.LZMAFile(file)
    return file


def decompress(name: str, data: bytes) -> bytes:
    """Return the content of a single .gz, .bz2 or .xz file, or raise `Unreadable`."""
    try:
        content = _open_decompressed(io.BytesIO(data)).read(limits.FILE_SIZE + 1)
    except DAMAGE_ERRORS:
        raise Unreadable(name, DAMAGED_REASON) from None
    if len(content) > limits.FILE_SIZE:
        raise Unreadable(name, limits.too_large_reason())
    return content
