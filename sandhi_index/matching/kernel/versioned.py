"""Stored letters with the version of the analyser that made them.

Whoosh merges a host's old segments with its new ones, and text that isn't stored can't be analysed again.
So one column may hold several versions, as runs of passages. Each run is what a `LettersWriter` writes,
padded to eight bytes. Then come the size and the version of each run, their number, and a mark. Format 1
wrote a single run of version 1, and nothing after it.
"""

import mmap
import struct
from collections.abc import Callable

from sandhi_index.analyzers import folds
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.kernel.letters import DamagedLetters, Letters, LettersWriter

_RUN = struct.Struct("<QQ")
_FOOTER = struct.Struct("<Q8s")
_MARK = b"versions"


def require_known(analyser: int) -> None:
    if analyser > folds.VERSION:
        raise SandhiIndexError(
            "This index was made by a newer sandhi-index. Upgrade with: pip install -U sandhi-index"
        )


class VersionedWriter:
    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._runs: list[bytes] = []
        self._analyser: int | None = None
        self._size = 0
        self._letters = LettersWriter(self._write_to_run)

    def add(self, cells: bytes, analyser: int = folds.VERSION) -> None:
        if cells and analyser != self._analyser:  # an empty passage fits any run
            if self._analyser is not None:
                self._end_run()
            self._analyser = analyser
        self._letters.add(cells)

    def finish(self) -> None:
        self._end_run()
        self._write(b"".join(self._runs) + _FOOTER.pack(len(self._runs), _MARK))

    def _write_to_run(self, data: bytes) -> None:
        self._size += memoryview(data).nbytes
        self._write(data)

    def _end_run(self) -> None:
        self._letters.finish()
        self._write(bytes(-self._size % 8))
        self._runs.append(_RUN.pack(self._size, self._analyser or folds.VERSION))
        self._size = 0
        self._letters = LettersWriter(self._write_to_run)


def load_versioned(buffer: bytes | memoryview | mmap.mmap) -> list[Letters]:
    """The runs in order, without copying them. Passages count straight through them."""
    data = memoryview(buffer)
    if len(data) < _FOOTER.size or data[-len(_MARK) :] != _MARK:
        return [Letters.load(data, analyser=1)]
    count, _ = _FOOTER.unpack(data[-_FOOTER.size :])
    table_at = len(data) - _FOOTER.size - count * _RUN.size
    table = list(_RUN.iter_unpack(data[table_at : -_FOOTER.size])) if table_at > 0 else []
    if not table or not all(analyser for _, analyser in table):
        raise DamagedLetters("the stored letters don't say which analyser made them. Build the index again.")
    runs, start = [], 0
    for size, analyser in table:
        require_known(analyser)
        runs.append(Letters.load(data[start : start + size], analyser=analyser))
        start += size + -size % 8
    return runs
