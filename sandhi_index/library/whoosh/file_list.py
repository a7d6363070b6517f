"""The list of a commit's files, sorted by source, with where each one's pieces lie.

On disk: the number of files, then a row of four int64 for each (segment, first piece, pieces, end of its
record), then the records in JSON, then the build's memo, then 0xFF and the user's catalogue, which format 1
lacks. Opening decodes no record.
"""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, overload

import numpy as np

from sandhi_index.library.records import file_of, record_of
from sandhi_index.library.store import IndexedFile
from sandhi_index.library.whoosh.folder import damaged, read_checked
from sandhi_index.library.whoosh.manifest import Manifest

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
