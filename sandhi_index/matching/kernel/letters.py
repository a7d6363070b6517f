"""The cells of many passages in one buffer, and how that buffer is stored.

Stored, in this order and little-endian: the cells, with `MARGIN` edges at each end and one after each
passage; where each passage starts; the substring index, if any; and a footer. The index is derived
data: without it, or with one of another version, a search scans the cells and finds the same.
"""

import mmap
import struct
from array import array
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers import folds
from sandhi_index.analyzers.alphabet import EDGE, Cells
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.kernel import grams

MARGIN = 128

_MAGIC = b"sandhi\x00\x01"
_FOOTER = struct.Struct("<QQQQ8s")  # cells, passages, the index's version or 0, grams, magic
_ALIGNMENT = 8
_MOST_CELLS = (1 << 32) - 1
_EDGE = bytes([EDGE])


class DamagedLetters(SandhiIndexError):
    """Stored letters that are not as they were written."""


class Letters:
    """Passages' cells, ready to search. Passage n is `cells[starts[n] : starts[n + 1] - 1]`.

    `analyser` is the version of the analyser that made the cells. Whoever stores them must record it.
    """

    def __init__(
        self,
        cells: Cells,
        starts: NDArray[np.uint32],
        index: grams.GramIndex | None = None,
        analyser: int = VERSION,
    ) -> None:
        self.cells = cells
        self.starts = starts
        self.index = index
        self.analyser = analyser
        self._windows: dict[int, NDArray[np.void]] = {}

    @classmethod
    def of(cls, passages: Iterable[bytes], *, indexed: bool = False, analyser: int = VERSION) -> "Letters":
        """Return the letters of some passages' cells, held in memory."""
        stored = bytearray()
        writer = LettersWriter(stored.extend, indexed=indexed)
        for cells in passages:
            writer.add(cells)
        writer.finish()
        return cls.load(stored, analyser=analyser)

    @classmethod
    def load(
        cls, buffer: bytes | bytearray | memoryview | mmap.mmap, *, analyser: int = VERSION
    ) -> "Letters":
        """Read what a `LettersWriter` wrote, without copying the cells. Raise DamagedLetters if it can't."""
        data = np.frombuffer(buffer, np.uint8)
        footer = len(data) - _FOOTER.size
        if footer < 0 or data[-len(_MAGIC) :].tobytes() != _MAGIC:
            raise DamagedLetters("the stored letters are cut short or overwritten. Build the index again.")
        cell_count, passages, version, gram_count, _ = _FOOTER.unpack(data[footer:].tobytes())
        starts_at = _align(cell_count)
        index_at = starts_at + 4 * (passages + 1)
        starts = _read_uint32s(data, starts_at, passages + 1) if index_at <= footer else None
        if starts is None or starts[0] != MARGIN or starts[-1] != cell_count - MARGIN:
            raise DamagedLetters("the stored letters don't match their own table. Build the index again.")
        index = (
            _load_index(data[index_at:footer], cell_count, gram_count) if version == grams.VERSION else None
        )
        return cls(data[:cell_count], starts, index, analyser)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, passage: int) -> bytes:
        if not 0 <= passage < len(self):
            raise IndexError(passage)
        return self.cells[self.starts.item(passage) : self.starts.item(passage + 1) - 1].tobytes()

    def windows(self, width: int) -> NDArray[np.void]:
        """Return a view whose nth item is the `width` cells from n on. Items copy faster than rows."""
        if width not in self._windows:
            self._windows[width] = np.ndarray(len(self.cells) - width + 1, f"V{width}", self.cells, 0, (1,))
        return self._windows[width]


class LettersWriter:
    """Takes passages' cells one by one, and on `finish` writes what `Letters.load` reads."""

    def __init__(self, write: Callable[[bytes], object], *, indexed: bool = True) -> None:
        self._write = write
        self._indexed = indexed
        self._cells = bytearray(_EDGE * MARGIN)
        self._starts = array("Q", [MARGIN])

    def add(self, cells: bytes) -> None:
        """Append one passage."""
        self._cells += cells
        self._cells += _EDGE
        self._starts.append(len(self._cells))

    def add_all(self, passages: Sequence[bytes]) -> None:
        """Append many passages at once, which is faster."""
        lengths = np.fromiter(map(len, passages), np.uint64, len(passages)) + np.uint64(1)
        self._starts.frombytes((lengths.cumsum() + np.uint64(len(self._cells))).tobytes())
        self._cells += _EDGE.join([*passages, b""])

    def finish(self) -> None:
        """Write the cells, the passages' starts, the index if one is wanted, and the footer."""
        stored, self._cells = self._cells, bytearray()
        stored += _EDGE * MARGIN
        if len(stored) > _MOST_CELLS:
            raise SandhiIndexError("one segment can hold 4 billion letters. Keep the index in several.")
        cells = np.frombuffer(stored, np.uint8)
        for start in range(0, len(cells), 1 << 20):
            self._write(cells[start : start + (1 << 20)].tobytes())
        self._write(bytes(_align(len(cells)) - len(cells)))
        self._write(np.array(self._starts, "<u4").tobytes())
        version, gram_count = (grams.VERSION, self._write_index(cells)) if self._indexed else (0, 0)
        self._write(_FOOTER.pack(len(cells), len(self._starts) - 1, version, gram_count, _MAGIC))

    def _write_index(self, cells: Cells) -> int:
        """Write the substring index, and return its number of distinct grams."""
        found, firsts, entries = grams.build(cells)
        self._write(found.tobytes())
        self._write(firsts.tobytes())
        for block in entries:
            self._write(block)
        self._write(b"\0")  # the last entry is read as four bytes
        return len(found)


def _align(size: int) -> int:
    """Round a size up to a multiple of the alignment."""
    return -(-size // _ALIGNMENT) * _ALIGNMENT


def _read_uint32s(data: Cells, start: int, count: int) -> NDArray[np.uint32]:
    """Return `count` 32-bit numbers from a byte offset."""
    # numpy would copy an unaligned array at each binary search, so copy it once.
    return np.require(data[start : start + 4 * count].view("<u4"), np.uint32, "A")


def _load_index(data: Cells, cell_count: int, gram_count: int) -> grams.GramIndex | None:
    """Return the stored substring index, or None if its size is wrong."""
    size = grams.entry_size(cell_count)
    entries = (cell_count - grams.LENGTH) // grams.STRIDE + 1
    entries_at = 4 * (2 * gram_count + 1)
    if len(data) != entries_at + size * entries + 1:
        return None
    found, firsts = _read_uint32s(data, 0, gram_count), _read_uint32s(data, 4 * gram_count, gram_count + 1)
    return grams.GramIndex(found, firsts, data[entries_at:].data, size)


# Whoosh merges a host's old segments with its new ones, and text that isn't stored can't be analysed again.
# So one column may hold several versions, as runs of passages. Each run is what a `LettersWriter` writes,
# padded to eight bytes. Then come the size and the version of each run, their number, and a mark. Format 1
# wrote a single run of version 1, and nothing after it.
_RUN = struct.Struct("<QQ")
_VERSION_FOOTER = struct.Struct("<Q8s")
_MARK = b"versions"


def require_known_analyser(analyser: int) -> None:
    """Raise if this version of the analyser is newer than the installed one."""
    if analyser > folds.VERSION:
        raise SandhiIndexError(
            "This index was made by a newer sandhi-index. Upgrade with: pip install -U sandhi-index"
        )


class VersionedWriter:
    """Writes passages' cells with the version of the analyser that made each, for `load_versioned`."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._runs: list[bytes] = []
        self._analyser: int | None = None
        self._size = 0
        self._letters = LettersWriter(self._write_to_run)

    def add(self, cells: bytes, analyser: int = folds.VERSION) -> None:
        """Append one passage, starting a new run if its analyser differs from the last one's."""
        if cells:  # an empty passage fits any run
            self._use(analyser)
        self._letters.add(cells)

    def add_all(self, passages: Sequence[bytes], analyser: int) -> None:
        """Append many passages that one analyser made."""
        if any(passages):
            self._use(analyser)
        self._letters.add_all(passages)

    def finish(self) -> None:
        """Write the last run and the table of runs."""
        self._end_run()
        self._write(b"".join(self._runs) + _VERSION_FOOTER.pack(len(self._runs), _MARK))

    def _use(self, analyser: int) -> None:
        if self._analyser not in (None, analyser):
            self._end_run()
        self._analyser = analyser

    def _write_to_run(self, data: bytes) -> None:
        self._size += memoryview(data).nbytes
        self._write(data)

    def _end_run(self) -> None:
        """Write out the current run, note its size and version, and start an empty one."""
        self._letters.finish()
        self._write(bytes(-self._size % 8))
        self._runs.append(_RUN.pack(self._size, self._analyser or folds.VERSION))
        self._size = 0
        self._letters = LettersWriter(self._write_to_run)


def load_versioned(buffer: bytes | memoryview | mmap.mmap) -> list[Letters]:
    """Return a `Letters` for each run, in order and without a copy. Passages count straight through."""
    data = memoryview(buffer)
    if len(data) < _VERSION_FOOTER.size or data[-len(_MARK) :] != _MARK:
        return [Letters.load(data, analyser=1)]
    count, _ = _VERSION_FOOTER.unpack(data[-_VERSION_FOOTER.size :])
    table_at = len(data) - _VERSION_FOOTER.size - count * _RUN.size
    table = list(_RUN.iter_unpack(data[table_at : -_VERSION_FOOTER.size])) if table_at > 0 else []
    if not table or not all(analyser for _, analyser in table):
        raise DamagedLetters("the stored letters don't say which analyser made them. Build the index again.")
    runs, start = [], 0
    for size, analyser in table:
        require_known_analyser(analyser)
        runs.append(Letters.load(data[start : start + size], analyser=analyser))
        start += size + -size % 8
    return runs
