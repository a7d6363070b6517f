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
from sandhi_index.library.store import ForeignIndex, IndexedFile, MissingIndex, NewerIndex, file_of, record_of
from sandhi_index.library.whoosh.folder import (
    INDEX_NAME,
    MANIFEST,
    PART,
    Seal,
    damaged,
    read_checked,
    strangers,
)

# -- The manifest names the files of one commit. Replacing it is the commit.
#
# It is JSON, and nothing that we read from an index is a pickle, so a stranger's index can't run code.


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
    parts: tuple[Seal, ...]

    def name(self, suffix: str) -> str:
        return f"{INDEX_NAME}_{self.id}{suffix}"


@dataclass(frozen=True)
class Manifest:
    generation: int = 0
    complete: bool = False
    segments: tuple[Segment, ...] = ()
    file_list: Seal | None = None  # these two are None until the first commit
    toc: Seal | None = None
    oldest: tuple[int, ...] = (1, 1)  # the files' `Versions`, so that a query needn't decode every record

    def seals(self) -> list[Seal]:
        parts = (part for segment in self.segments for part in segment.parts)
        return [seal for seal in (self.file_list, self.toc, *parts) if seal]

    def encode(self) -> bytes:
        commit = asdict(self)
        whole = {"format": FORMAT, "folds": folds.VERSION, "crc": _crc(commit), "commit": commit}
        return json.dumps(whole).encode() + b"\n"


def _crc(commit: Any) -> int:
    return zlib.crc32(json.dumps(commit, sort_keys=True).encode())


def missing(folder: Path) -> MissingIndex:
    return MissingIndex(f"There is no index in {folder} yet. Make one with: sandhi-index build PATH")


def read_manifest(folder: Path) -> bytes:
    """The manifest's bytes, or the error that says what the folder holds instead."""
    path = folder / MANIFEST
    if path.is_file():
        return path.read_bytes()
    if not folder.is_dir():
        if folder.exists():
            raise ForeignIndex(f"{folder} is a file, not an index. Name a folder with --index.")
        raise missing(folder)
    others = strangers(folder, has_index=False)
    if others and path.is_file():  # a first build has just begun
        return path.read_bytes()
    if any(map(_FILE_LIST.fullmatch, others)):
        raise damaged(folder, MANIFEST, "is missing")
    raise foreign(folder, others) if others else missing(folder)


def foreign(folder: Path, names: list[str]) -> ForeignIndex:
    more = f" and {len(names) - 1} more" if len(names) > 1 else ""
    return ForeignIndex(
        f"{folder} holds something that is not a sandhi-index index ({names[0]!r}{more}). "
        "Give the index a folder of its own with --index, or move those files away."
    )


def decode(folder: Path, data: bytes) -> Manifest:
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
        written = _number(commit["generation"]) > 0
        file_list = commit["catalogue" if whole["format"] == 1 else "file_list"]
        analyser, readers = commit.get("oldest", Manifest.oldest)
        return Manifest(
            generation=commit["generation"],
            complete=bool(commit["complete"]),
            segments=tuple(map(_segment, commit["segments"])),
            file_list=_seal(file_list) if written else None,
            toc=_seal(commit["toc"]) if written else None,
            oldest=(_number(analyser), _number(readers)),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damaged(folder, MANIFEST, "isn't what was written") from None


def _number(value: object) -> int:
    if not isinstance(value, int) or not 0 <= value < 1 << 48:
        raise ValueError
    return value


def _seal(fields: Any) -> Seal:
    if not PART.fullmatch(fields["name"]):  # a name could otherwise lead out of the folder
        raise ValueError
    return Seal(fields["name"], _number(fields["size"]), _number(fields["crc"]), _number(fields["time"]))


def _segment(fields: Any) -> Segment:
    parts = tuple(map(_seal, fields["parts"]))
    segment = Segment(fields["id"], _number(fields["pieces"]), _number(fields["letters"]), parts)
    if not {segment.name(LETTERS_SUFFIX), segment.name(PASSAGES_SUFFIX)} <= {part.name for part in parts}:
        raise ValueError
    return segment


# -- The list of a commit's files, sorted by source, with where each one's pieces lie.
#
# On disk: the number of files, then a row of four int64 for each (segment, first piece, pieces, end of its
# record), then the records in JSON, then the build's memo, then 0xFF and the user's catalogue, which format 1
# lacks. Opening decodes no record.


INT64 = np.dtype("<i8")

_BETWEEN = b"\xff"  # UTF-8 never uses it


class Entry(NamedTuple):
    """A file, and where it lies."""

    file: IndexedFile
    segment: str
    first: int
    record: bytes

    @classmethod
    def of(cls, file: IndexedFile, segment: str, first: int) -> "Entry":
        record = json.dumps(record_of(file), separators=(",", ":"))
        return cls(file, segment, first, record.encode())


def encode(entries: Sequence[Entry], segments: Sequence[str], memo: str, catalogue: str) -> bytes:
    number_of = {segment: number for number, segment in enumerate(segments)}
    rows = [
        (number_of[entry.segment], entry.first, entry.file.pieces, len(entry.record)) for entry in entries
    ]
    table = np.array(rows, dtype=INT64).reshape(-1, 4)
    table[:, 3] = table[:, 3].cumsum()
    records = (entry.record for entry in entries)
    texts = memo.encode(), _BETWEEN, catalogue.encode("utf-8", "surrogatepass")
    return b"".join([len(entries).to_bytes(8, "little"), table.tobytes(), *records, *texts])


class FileList(Sequence[IndexedFile]):
    def __init__(self, folder: Path, manifest: Manifest) -> None:
        seal = manifest.file_list
        data = read_checked(folder, seal) if seal else bytes(8)
        self._damage = partial(damaged, folder, seal.name if seal else "", "doesn't fit the other files")
        self._segment_ids = [segment.id for segment in manifest.segments]
        count = int.from_bytes(data[:8], "little")
        if len(data) < 8 + 32 * count:
            raise self._damage()
        table = np.frombuffer(data, INT64, 4 * count, offset=8).reshape(-1, 4)
        self.segments, self.firsts, self.lengths, self._ends = table.T
        self._records = memoryview(data)[8 + table.nbytes :]
        self._decoded: list[IndexedFile | None] = [None] * count
        room = np.array([segment.pieces for segment in manifest.segments], dtype=np.int64)
        if count and (
            table.min() < 0
            or table.max() >= 1 << 48
            or self.segments.max() >= len(room)
            or (self.firsts + self.lengths > room[self.segments]).any()
        ):
            raise self._damage()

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

    def entries(self) -> list[Entry]:
        places = zip(self.segments.tolist(), self.firsts.tolist(), strict=True)
        return [
            Entry(self[number], self._segment_ids[segment], first, self._record(number))
            for number, (segment, first) in enumerate(places)
        ]

    def memo(self) -> str:
        return self._after_records()[0].decode("utf-8", "replace")

    def catalogue(self) -> str:
        try:
            return self._after_records()[2].decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            raise self._damage() from None

    def _after_records(self) -> tuple[bytes, bytes, bytes]:
        return bytes(self._records[self._ends[-1] if len(self) else 0 :]).partition(_BETWEEN)

    def _record(self, number: int) -> bytes:
        return bytes(self._records[self._ends[number - 1] if number else 0 : self._ends[number]])

    def _decode(self, number: int) -> IndexedFile:
        try:
            file = file_of(json.loads(self._record(number).decode()))
            if file.pieces == self.lengths[number]:
                return file
        except (ValueError, TypeError, RecursionError):
            pass
        raise self._damage()
