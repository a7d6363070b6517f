"""One commit of a folder's index, open for reading."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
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
    FileFilter,
    Integers,
    MissingIndex,
    Piece,
    Versions,
)
from sandhi_index.library.whoosh.folder import MANIFEST, check_file, translate_os_errors
from sandhi_index.library.whoosh.manifest import FileList, decode_manifest, read_manifest
from sandhi_index.library.whoosh.segment import (
    CUT_COLUMNS,
    END_CELL,
    FIRST_CELL,
    NUMBER,
    PART_NUMBER,
    OpenSegment,
    open_segment,
)

if TYPE_CHECKING:
    from sandhi_index.query.tree import Node


_MANY_PIECES = 10_000
"""Above this many sorted pieces, it is faster to search them for each file than the files for each piece."""


class _SegmentsBatch:
    """All of a commit's segments as one `Batch`.

    Questions about hits take time in proportion to the hits, not to the corpus.
    """

    def __init__(self, segments: Sequence[OpenSegment], file_list: FileList) -> None:
        self.texts = [segment.letters for segment in segments]
        self._segments = segments
        bases = np.cumsum([0, *map(len, self.texts)], dtype=np.int64)
        self._bases, self._count = bases[:-1], int(bases[-1])

        # The live files as runs of pieces, in the order of their numbers. An empty run stands first,
        # so that every number has a run at or before it.
        files = np.flatnonzero(file_list.lengths)
        firsts = self._bases[file_list.segments[files]] + file_list.firsts[files]
        order = firsts.argsort()
        self._files = np.concatenate([[-1], files[order]])
        self._firsts = np.concatenate([[0], firsts[order]])
        self._ends = self._firsts + np.concatenate([[0], file_list.lengths[files[order]]])
        self._all_live = file_list.lengths.sum() == self._count

    def _run_of(self, numbers: Integers) -> NDArray[np.intp]:
        """Return the index of the last live file that starts at or before each piece."""
        return self._firsts.searchsorted(numbers, "right") - 1

    @cached_property
    def _cuts(self) -> NDArray[np.int64]:
        """The table of all cut passages' pieces, after a sentinel row numbered -1."""
        tables = [np.zeros((1, CUT_COLUMNS), dtype=np.int64)]
        tables[0][0, NUMBER] = -1
        for segment, base in zip(self._segments, self._bases, strict=True):
            tables.append(segment.passages.cuts.copy())
            tables[-1][:, NUMBER] += base
        return np.asfortranarray(np.concatenate(tables))

    @cached_property
    def _is_cut(self) -> NDArray[np.bool_]:
        """A mask of the pieces that are parts of a cut passage."""
        is_cut = np.zeros(self._count, dtype=np.bool_)
        is_cut[self._cuts[1:, NUMBER]] = True
        return is_cut

    def owns(self, numbers: Integers, starts: Integers) -> NDArray[np.bool_]:
        if self._all_live:
            owned = np.ones(len(numbers), dtype=np.bool_)
        else:
            owned = numbers < self._ends[self._run_of(numbers)]
        cuts = self._cuts
        if len(cuts) > 1:
            cut = np.flatnonzero(self._is_cut.take(numbers))
            rows, starts = cuts[:, NUMBER].searchsorted(numbers[cut]), starts[cut]
            owned[cut] &= (cuts[rows, FIRST_CELL] <= starts) & (starts < cuts[rows, END_CELL])
        return owned

    def ids(self, numbers: Integers) -> NDArray[np.int64]:
        shifts: NDArray[np.int64] = (self._files << ORDER_BITS) - self._firsts
        if len(numbers) > _MANY_PIECES and (numbers[1:] >= numbers[:-1]).all():
            firsts = numbers.searchsorted(self._firsts.astype(numbers.dtype))
            ids = shifts.repeat(np.diff(firsts, append=len(numbers)))
        else:
            ids = shifts[self._run_of(numbers)]
        ids += numbers
        return ids

    def offsets(self, numbers: Integers) -> NDArray[np.int64]:
        before, margins = self._own_letters_before
        offsets: NDArray[np.int64] = before[numbers] - before[self._firsts[self._run_of(numbers)]]
        return offsets - margins[numbers]

    @cached_property
    def _own_letters_before(self) -> tuple[NDArray[np.int64], Integers]:
        """For each piece, the total length of the own spans before it, and that of its left margin."""
        starts, ends = self.spans()
        return np.cumsum(ends - starts, dtype=np.int64) - (ends - starts), starts

    def spans(self) -> tuple[Integers, Integers]:
        return self._spans

    @cached_property
    def _spans(self) -> tuple[Integers, Integers]:
        starts, ends = np.zeros(self._count, dtype=np.int32), np.empty(self._count, dtype=np.int32)
        for letters, base in zip(self.texts, self._bases, strict=True):
            ends[base : base + len(letters)] = np.diff(letters.starts) - 1
        cuts = self._cuts[1:]
        starts[cuts[:, NUMBER]], ends[cuts[:, NUMBER]] = cuts[:, FIRST_CELL], cuts[:, END_CELL]
        return starts, ends

    def files(self) -> Integers:
        return self._file_of_piece

    @cached_property
    def _file_of_piece(self) -> Integers:
        files = np.full(self._count, -1, dtype=np.int32)
        for file, first, end in zip(
            self._files.tolist(), self._firsts.tolist(), self._ends.tolist(), strict=True
        ):
            files[first:end] = file
        return files

    def units(self) -> Integers:
        return self._units

    @cached_property
    def _units(self) -> Integers:
        begins = np.ones(self._count, dtype=np.int32)
        begins[:1] = begins[self._cuts[self._cuts[:, PART_NUMBER] > 0, NUMBER]] = 0
        return begins.cumsum(out=begins)

    def runs(self) -> Integers:
        return self._runs

    @cached_property
    def _runs(self) -> Integers:
        files = self.files()
        bounds = np.concatenate([[0], np.flatnonzero(files[1:] != files[:-1]) + 1, [len(files)]])
        return np.arange(len(bounds) - 1, dtype=np.int32).repeat(np.diff(bounds))


def open_snapshot(folder: Path) -> WhooshSnapshot:
    """Open a folder's latest commit, trying again if a build replaces it meanwhile."""
    with translate_os_errors(folder, "read"):
        while True:
            manifest = read_manifest(folder)
            try:
                return WhooshSnapshot(folder, manifest)
            except (DamagedIndex, OSError):
                # A build may have committed meanwhile, and deleted what this manifest names.
                if read_manifest(folder) == manifest:
                    raise


class WhooshSnapshot:
    """The `Snapshot` of an index in a folder."""

    def __init__(self, folder: Path, encoded: bytes) -> None:
        self._folder = folder
        self._encoded = encoded
        self._manifest_path = str(folder / MANIFEST)
        self._manifest = manifest = decode_manifest(folder, encoded)
        if manifest.toc is None:
            raise MissingIndex(
                f"The index in {folder} holds nothing yet. If a build is running, wait for it; "
                "else make one with: sandhi-index build PATH"
            )
        self.files = FileList(folder, manifest)
        check_file(folder, manifest.toc)
        _allow_open_files(2 * len(manifest.segments))
        self._segments = [open_segment(folder, segment) for segment in manifest.segments]
        self._batch: _SegmentsBatch | None = _SegmentsBatch(self._segments, self.files)

    @cached_property
    def catalogue(self) -> str:
        return self.files.catalogue()

    def batches(self, query: Node, files_in: FileFilter) -> Iterator[_SegmentsBatch]:
        return iter([self._whole_batch()])

    def similar_pieces(self, cells: bytes, files: NDArray[np.bool_] | None, most: int) -> _SegmentsBatch:
        return self._whole_batch()

    def _whole_batch(self) -> _SegmentsBatch:
        """Return the one batch of all the pieces, or raise if the snapshot is closed."""
        if self._batch is None:
            raise ValueError("the snapshot is closed")
        return self._batch

    @cached_property
    def _file_locations(self) -> list[tuple[int, int, int]]:
        """Each file's segment, its first piece there, and how many it has."""
        columns = self.files.segments, self.files.firsts, self.files.lengths
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _locate(self, piece_id: int) -> tuple[int, int]:
        """Return a piece's segment, and its number there."""
        segment, first, count = self._file_locations[piece_id >> ORDER_BITS]
        if piece_id < 0 or piece_id & ORDER_MASK >= count:
            raise IndexError("no piece has this id")
        return segment, first + (piece_id & ORDER_MASK)

    def cells(self, ids: Iterable[int]) -> list[bytes]:
        return [self._segments[segment].letters[number] for segment, number in map(self._locate, ids)]

    def pieces(self, ids: Iterable[int]) -> list[Piece]:
        places = list(map(self._locate, ids))
        found: dict[tuple[int, int], Piece] = {}
        for segment, group in groupby(sorted(set(places)), key=itemgetter(0)):
            here = list(group)
            pieces = self._segments[segment].passages.read([number for _, number in here])
            found.update(zip(here, pieces, strict=True))
        return [found[place] for place in places]

    def is_local(self) -> bool:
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
        return len(self._encoded) + sum(fingerprint.size for fingerprint in self._manifest.fingerprints())

    def verify(self) -> None:
        faults: list[DamagedIndex] = []
        with translate_os_errors(self._folder, "read"):
            for fingerprint in self._manifest.fingerprints():
                # Go on after a fault: each one found is marked, and one build then repairs them all.
                try:
                    check_file(self._folder, fingerprint, fully=True)
                except DamagedIndex as fault:
                    if self.is_current() or (self._folder / fingerprint.name).exists():
                        faults.append(fault)
        if faults:
            raise faults[0]

    def close(self) -> None:
        # A mapping ends with the last array that views it, so a search still running is safe.
        self._segments = []
        self._batch = None


def _allow_open_files(count: int) -> None:
    """Raise the process's limit on open files, if needed to map `count` of them.

    Each mapping holds a file descriptor, and macOS allows a process only 256 unless it asks.
    """
    if count > 50 and sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 3 * count + 256  # a server holds an old snapshot while it opens the next
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, hard) if hard >= 0 else wanted, hard))
