"""The manifest names the files of one commit. Replacing it is the commit.

It is JSON, and nothing that we read from an index is a pickle, so a stranger's index can't run code.
"""

import json
import re
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, overload

import numpy as np

from sandhi_index.analyzers import folds
from sandhi_index.library.store import (
    ForeignIndex,
    IndexedFile,
    MissingIndex,
    NewerIndex,
    file_from_json,
    file_to_json,
)
from sandhi_index.library.whoosh.folder import (
    INDEX_NAME,
    MANIFEST,
    PART_NAME,
    Fingerprint,
    damage_error,
    foreign_names,
    read_checked,
)

FORMAT = 2

LETTERS_SUFFIX = ".text.col"
PASSAGES_SUFFIX = ".psg"
_FILE_LIST = re.compile(rf"_{INDEX_NAME}_[0-9]+\.files")


@dataclass(frozen=True)
class Segment:
    """A Whoosh segment: whole files, written once and never changed."""

    id: str
    pieces: int
    letters: int
    parts: tuple[Fingerprint, ...]

    def name(self, suffix: str) -> str:
        """Return the name of the segment's file with this suffix."""
        return f"{INDEX_NAME}_{self.id}{suffix}"


@dataclass(frozen=True)
class Manifest:
    """One commit: its segments, its list of files and Whoosh's table of contents."""

    generation: int = 0
    complete: bool = False
    segments: tuple[Segment, ...] = ()
    file_list: Fingerprint | None = None  # these two are None until the first commit
    toc: Fingerprint | None = None
    oldest: tuple[int, ...] = (1, 1)  # the files' `Versions`, so that a query needn't decode every record

    def fingerprints(self) -> list[Fingerprint]:
        """Return the fingerprint of every file of the commit."""
        parts = (part for segment in self.segments for part in segment.parts)
        return [fingerprint for fingerprint in (self.file_list, self.toc, *parts) if fingerprint]

    def encode(self) -> bytes:
        """Return the manifest as JSON, with its format and a checksum."""
        commit = asdict(self)
        whole = {"format": FORMAT, "folds": folds.VERSION, "crc": _crc(commit), "commit": commit}
        return json.dumps(whole).encode() + b"\n"


def _crc(commit: Any) -> int:
    """Return the checksum of a commit's JSON."""
    return zlib.crc32(json.dumps(commit, sort_keys=True).encode())


def missing_index_error(folder: Path) -> MissingIndex:
    """Return the error for a folder that has no index yet."""
    return MissingIndex(f"There is no index in {folder} yet. Make one with: sandhi-index build PATH")


def read_manifest(folder: Path) -> bytes:
    """Return the manifest's bytes, or raise the error that says what the folder holds instead."""
    path = folder / MANIFEST
    if path.is_file():
        return path.read_bytes()
    if not folder.is_dir():
        if folder.exists():
            raise ForeignIndex(f"{folder} is a file, not an index. Name a folder with --index.")
        raise missing_index_error(folder)
    others = foreign_names(folder, has_index=False)
    if others and path.is_file():  # a first build has just begun
        return path.read_bytes()
    if any(map(_FILE_LIST.fullmatch, others)):
        raise damage_error(folder, MANIFEST, "is missing")
    raise foreign_files_error(folder, others) if others else missing_index_error(folder)


def foreign_files_error(folder: Path, names: list[str]) -> ForeignIndex:
    """Return the error for a folder that holds files that are not ours."""
    more = f" and {len(names) - 1} more" if len(names) > 1 else ""
    return ForeignIndex(
        f"{folder} holds something that is not a sandhi-index index ({names[0]!r}{more}). "
        "Give the index a folder of its own with --index, or move those files away."
    )


def decode_manifest(folder: Path, data: bytes) -> Manifest:
    """Parse a manifest. Raise `NewerIndex` or `DamagedIndex` if it can't be used."""
    try:
        whole = json.loads(data)
        # Whatever else a later format changes, it keeps these two keys.
        if whole["format"] > FORMAT or whole["folds"] > folds.VERSION:
            raise NewerIndex(
                f"The index in {folder} was built by a newer sandhi-index (format {whole['format']}, folds "
                f"{whole['folds']}; this one reads up to {FORMAT} and {folds.VERSION}). "
                "Upgrade sandhi-index, or build a new index in another folder."
            )
        commit = whole["commit"]
        if min(whole["format"], whole["folds"]) < 1 or whole["crc"] != _crc(commit):
            raise ValueError
        written = _parse_count(commit["generation"]) > 0
        file_list = commit["catalogue" if whole["format"] == 1 else "file_list"]
        analyser, readers = commit.get("oldest", Manifest.oldest)
        return Manifest(
            generation=commit["generation"],
            complete=bool(commit["complete"]),
            segments=tuple(map(_parse_segment, commit["segments"])),
            file_list=_parse_fingerprint(file_list) if written else None,
            toc=_parse_fingerprint(commit["toc"]) if written else None,
            oldest=(_parse_count(analyser), _parse_count(readers)),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damage_error(folder, MANIFEST, "isn't what was written") from None


def _parse_count(value: object) -> int:
    """Return a JSON value that is a plausible count, or raise ValueError."""
    if not isinstance(value, int) or not 0 <= value < 1 << 48:
        raise ValueError
    return value


def _parse_fingerprint(fields: Any) -> Fingerprint:
    """Parse a fingerprint from JSON. Raise ValueError if its name is not that of an index's file."""
    if not PART_NAME.fullmatch(fields["name"]):  # a name could otherwise lead out of the folder
        raise ValueError
    return Fingerprint(
        fields["name"],
        _parse_count(fields["size"]),
        _parse_count(fields["crc"]),
        _parse_count(fields["time"]),
    )


def _parse_segment(fields: Any) -> Segment:
    """Parse a segment from JSON. Raise ValueError if it lacks one of its two files."""
    parts = tuple(map(_parse_fingerprint, fields["parts"]))
    segment = Segment(fields["id"], _parse_count(fields["pieces"]), _parse_count(fields["letters"]), parts)
    if not {segment.name(LETTERS_SUFFIX), segment.name(PASSAGES_SUFFIX)} <= {part.name for part in parts}:
        raise ValueError
    return segment


# The list of a commit's files, sorted by source, with where each one's pieces lie.
#
# On disk: the number of files, then a row of four int64 for each (segment, first piece, pieces, end of its
# record), then the records in JSON, then the build's memo, then 0xFF and the user's catalogue, which format 1
# lacks. Opening decodes no record.


INT64 = np.dtype("<i8")

_SEPARATOR = b"\xff"  # UTF-8 never uses it


class FileEntry(NamedTuple):
    """An indexed file with its segment, its first piece's number there, and its record as JSON."""

    file: IndexedFile
    segment: str
    first: int
    record: bytes

    @classmethod
    def of(cls, file: IndexedFile, segment: str, first: int) -> "FileEntry":
        """Return the entry for a file, encoding its record."""
        record = json.dumps(file_to_json(file), separators=(",", ":"))
        return cls(file, segment, first, record.encode())


def encode_file_list(
    entries: Sequence[FileEntry], segments: Sequence[str], memo: str, catalogue: str
) -> bytes:
    """Return the bytes of a commit's list of files."""
    number_of = {segment: number for number, segment in enumerate(segments)}
    rows = [
        (number_of[entry.segment], entry.first, entry.file.pieces, len(entry.record)) for entry in entries
    ]
    table = np.array(rows, dtype=INT64).reshape(-1, 4)
    table[:, 3] = table[:, 3].cumsum()
    records = (entry.record for entry in entries)
    texts = memo.encode(), _SEPARATOR, catalogue.encode("utf-8", "surrogatepass")
    return b"".join([len(entries).to_bytes(8, "little"), table.tobytes(), *records, *texts])


class FileList(Sequence[IndexedFile]):
    """A commit's indexed files, each decoded when it is first asked for."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        fingerprint = manifest.file_list
        data = read_checked(folder, fingerprint) if fingerprint else bytes(8)
        self._damage_error = partial(
            damage_error, folder, fingerprint.name if fingerprint else "", "doesn't fit the other files"
        )
        self._segment_ids = [segment.id for segment in manifest.segments]
        count = int.from_bytes(data[:8], "little")
        if len(data) < 8 + 32 * count:
            raise self._damage_error()
        table = np.frombuffer(data, INT64, 4 * count, offset=8).reshape(-1, 4)
        self.segments, self.firsts, self.lengths, self._ends = table.T
        self._records = memoryview(data)[8 + table.nbytes :]
        self._decoded: list[IndexedFile | None] = [None] * count
        capacity = np.array([segment.pieces for segment in manifest.segments], dtype=np.int64)
        if count and (
            table.min() < 0
            or table.max() >= 1 << 48
            or self.segments.max() >= len(capacity)
            or (self.firsts + self.lengths > capacity[self.segments]).any()
        ):
            raise self._damage_error()

    def __len__(self) -> int:
        return len(self._decoded)

    @overload
    def __getitem__(self, number: int) -> IndexedFile: ...
    @overload
    def __getitem__(self, number: slice) -> list[IndexedFile]: ...
    def __getitem__(self, number: int | slice) -> IndexedFile | list[IndexedFile]:
        if isinstance(number, slice):
            return [self[each] for each in range(len(self))[number]]
        file = self._decoded[number]
        if file is None:
            file = self._decoded[number] = self._decode(number % len(self))
        return file

    def entries(self) -> list[FileEntry]:
        """Return every file with its place."""
        places = zip(self.segments.tolist(), self.firsts.tolist(), strict=True)
        return [
            FileEntry(self[number], self._segment_ids[segment], first, self._record(number))
            for number, (segment, first) in enumerate(places)
        ]

    def memo(self) -> str:
        """Return the memo that the last build left."""
        return self._after_records()[0].decode("utf-8", "replace")

    def catalogue(self) -> str:
        """Return the user's catalogue."""
        try:
            return self._after_records()[2].decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            raise self._damage_error() from None

    def _after_records(self) -> tuple[bytes, bytes, bytes]:
        """Return the bytes after the records, split into the memo, a separator and the catalogue."""
        return bytes(self._records[self._ends[-1] if len(self) else 0 :]).partition(_SEPARATOR)

    def _record(self, number: int) -> bytes:
        """Return the JSON of one file's record."""
        return bytes(self._records[self._ends[number - 1] if number else 0 : self._ends[number]])

    def _decode(self, number: int) -> IndexedFile:
        """Decode one file's record, or raise `DamagedIndex`."""
        try:
            file = file_from_json(json.loads(self._record(number).decode()))
            if file.pieces == self.lengths[number]:
                return file
        except (ValueError, TypeError, RecursionError):
            pass
        raise self._damage_error()
