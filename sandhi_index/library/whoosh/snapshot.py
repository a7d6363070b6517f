"""One commit of a folder's index, open for reading."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.store import (
    ORDER_BITS,
    ORDER_MASK,
    DamagedIndex,
    FilesIn,
    MissingIndex,
    Piece,
    Versions,
)
from sandhi_index.library.whoosh.file_list import FileList
from sandhi_index.library.whoosh.folder import MANIFEST, check, explained
from sandhi_index.library.whoosh.manifest import decode, read_manifest
from sandhi_index.library.whoosh.segment import open_segment
from sandhi_index.library.whoosh.segments_batch import SegmentsBatch

if TYPE_CHECKING:
    from sandhi_index.query.tree import Node


def open_snapshot(folder: Path) -> WhooshSnapshot:
    with explained(folder, "read"):
        while True:
            manifest = read_manifest(folder)
            try:
                return WhooshSnapshot(folder, manifest)
            except (DamagedIndex, OSError):
                # A build may have committed meanwhile, and deleted what this manifest names.
                if read_manifest(folder) == manifest:
                    raise


class WhooshSnapshot:
    def __init__(self, folder: Path, encoded: bytes) -> None:
        self._folder = folder
        self._encoded = encoded
        self._manifest_path = str(folder / MANIFEST)
        self._manifest = manifest = decode(folder, encoded)
        if manifest.toc is None:
            raise MissingIndex(
                f"The index in {folder} holds nothing yet. If a build is running, wait for it; "
                "else make one with: sandhi-index build PATH"
            )
        self.files = FileList(folder, manifest)
        check(folder, manifest.toc)
        _allow_open_files(2 * len(manifest.segments))
        self._segments = [open_segment(folder, segment) for segment in manifest.segments]
        self._batch: SegmentsBatch | None = SegmentsBatch(self._segments, self.files)

    @cached_property
    def catalogue(self) -> str:
        return self.files.catalogue()

    def batches(self, query: Node, files_in: FilesIn) -> Iterator[SegmentsBatch]:
        return iter([self._everything()])

    def resembling(self, cells: bytes, files: NDArray[np.bool_] | None, most: int) -> SegmentsBatch:
        return self._everything()

    def _everything(self) -> SegmentsBatch:
        if self._batch is None:
            raise ValueError("the snapshot is closed")
        return self._batch

    @cached_property
    def _lies(self) -> list[tuple[int, int, int]]:
        """Each file's segment, its first piece there, and how many it has."""
        columns = self.files.segments, self.files.firsts, self.files.lengths
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _place(self, piece_id: int) -> tuple[int, int]:
        """A piece's segment, and its number there."""
        segment, first, count = self._lies[piece_id >> ORDER_BITS]
        if piece_id < 0 or piece_id & ORDER_MASK >= count:
            raise IndexError("no piece has this id")
        return segment, first + (piece_id & ORDER_MASK)

    def cells(self, ids: Iterable[int]) -> list[bytes]:
        return [self._segments[segment].letters[number] for segment, number in map(self._place, ids)]

    def pieces(self, ids: Iterable[int]) -> list[Piece]:
        places = list(map(self._place, ids))
        found: dict[tuple[int, int], Piece] = {}
        for segment, group in groupby(sorted(set(places)), key=itemgetter(0)):
            here = list(group)
            pieces = self._segments[segment].passages.read([number for _, number in here])
            found.update(zip(here, pieces, strict=True))
        return [found[place] for place in places]

    def is_at_hand(self) -> bool:
        return True

    def is_current(self) -> bool:
        try:
            with open(self._manifest_path, "rb", buffering=0) as file:  # noqa: PTH123 (each search asks)
                return file.read() == self._encoded
        except OSError:
            return False

    def is_complete(self) -> bool:
        return self._manifest.complete

    def is_outdated(self) -> bool:
        return bool(self.files) and Versions(*self._manifest.oldest).are_outdated()

    def size(self) -> int:
        return len(self._encoded) + sum(seal.size for seal in self._manifest.seals())

    def verify(self) -> None:
        faults: list[DamagedIndex] = []
        with explained(self._folder, "read"):
            for seal in self._manifest.seals():
                # Go on after a fault: each one found is marked, and one build then repairs them all.
                try:
                    check(self._folder, seal, fully=True)
                except DamagedIndex as fault:
                    if self.is_current() or (self._folder / seal.name).exists():
                        faults.append(fault)
        if faults:
            raise faults[0]

    def close(self) -> None:
        # A mapping ends with the last array that views it, so a search still running is safe.
        self._segments = []
        self._batch = None


def _allow_open_files(count: int) -> None:
    """Each mapping holds a file descriptor, and macOS allows a process only 256 unless it asks."""
    if count > 50 and sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 3 * count + 256  # a server holds an old snapshot while it opens the next
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, hard) if hard >= 0 else wanted, hard))
