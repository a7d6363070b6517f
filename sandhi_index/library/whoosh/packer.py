"""Write one segment, straight to its files. Whoosh's own writer handles a document at a time, far slower."""

import secrets
from dataclasses import dataclass
from pathlib import Path

from sandhi_index.library.store import PreparedFile
from sandhi_index.library.whoosh.file_list import Entry
from sandhi_index.library.whoosh.folder import INDEX_NAME, NewFile, explained
from sandhi_index.library.whoosh.manifest import LETTERS_SUFFIX, PASSAGES_SUFFIX, Segment
from sandhi_index.library.whoosh.passages import PassagesWriter
from sandhi_index.matching.kernel.versioned import VersionedWriter

SEGMENT_LETTERS = 12_000_000
"""A query pays for each segment, and a build's memory grows with the size of one."""


@dataclass(frozen=True)
class Parcel:
    segment: Segment
    entries: tuple[Entry, ...]


class SegmentPacker:
    def __init__(self, folder: Path, capacity: int) -> None:
        self._folder = folder
        self._capacity = capacity
        self._id = secrets.token_hex(8)
        self._entries: list[Entry] = []
        self._size = 0
        with explained(folder, "write"):
            self._column = NewFile(folder / f"{INDEX_NAME}_{self._id}{LETTERS_SUFFIX}")
            self._letters = VersionedWriter(self._column.write)
            self._passages = PassagesWriter(folder / f"{INDEX_NAME}_{self._id}{PASSAGES_SUFFIX}")

    def add(self, prepared: PreparedFile) -> None:
        self._entries.append(Entry.of(prepared.file, self._id, self._passages.pieces))
        self._size += prepared.file.letters
        with explained(self._folder, "write"):
            self._passages.add(prepared.file, prepared.pieces)
            for cells in prepared.cells:
                self._letters.add(cells, prepared.file.analyser)

    def is_full(self) -> bool:
        return self._size >= self._capacity

    def finish(self) -> Parcel:
        with explained(self._folder, "write"):
            self._letters.finish()
            parts = self._column.seal(), self._passages.finish()
        return Parcel(Segment(self._id, self._passages.pieces, self._size, parts), tuple(self._entries))
