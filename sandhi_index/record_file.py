"""A file of JSON values by key, sorted and compressed in small blocks, so that a look-up reads only one."""

import json
import mmap
import struct
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from sandhi_index.errors import SandhiIndexError

_FOOTER = struct.Struct("<Q")  # where the list of blocks starts


class Records:
    """A read-only, memory-mapped record file. Keys are ASCII, with no tab or line break."""

    def __init__(self, path: Path) -> None:
        self._damaged = f"the file {path} is missing or damaged. Install sandhi-index again."
        try:
            with path.open("rb") as file:
                self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            (start,) = _FOOTER.unpack(self._data[-_FOOTER.size :])
            self._first_keys, self._offsets = json.loads(zlib.decompress(self._data[start : -_FOOTER.size]))
        except (OSError, ValueError, struct.error, zlib.error) as error:
            raise SandhiIndexError(self._damaged) from error
        self._block = lru_cache(maxsize=512)(self._read)

    def get(self, key: str) -> Any:
        """Return the value of a key, or None if there is no such key."""
        block = self._block(max(bisect_right(self._first_keys, key) - 1, 0))
        start = block.find(f"\n{key}\t")
        return None if start < 0 else json.loads(block[start + len(key) + 2 : block.index("\n", start + 1)])

    def keys(self, start: str) -> Iterator[str]:
        """Yield the keys that have the prefix `start`, in order."""
        first = max(bisect_right(self._first_keys, start) - 1, 0)
        for number in range(first, bisect_right(self._first_keys, f"{start}\x7f")):
            lines = self._read(number).split("\n")
            yield from (line[: line.index("\t")] for line in lines[1:-1] if line.startswith(start))

    def _read(self, number: int) -> str:
        """Decompress one block, which has a line for each key and its JSON value."""
        try:
            return zlib.decompress(self._data[self._offsets[number] : self._offsets[number + 1]]).decode()
        except zlib.error as error:
            raise SandhiIndexError(self._damaged) from error


def write_records(path: Path, values: Mapping[str, Any], *, block: int = 6_000) -> None:
    """Write a record file, in blocks of about `block` characters.

    The file is replaced whole, since a running search may have the old one mapped.
    """
    blocks: list[str] = []
    first_keys = []
    for key in sorted(values):
        if not blocks or len(blocks[-1]) > block:
            blocks.append("\n")
            first_keys.append(key)
        blocks[-1] += f"{key}\t{json.dumps(values[key], separators=(',', ':'))}\n"
    data, offsets = bytearray(), [0]
    for lines in blocks:
        data += zlib.compress(lines.encode(), 9)
        offsets.append(len(data))
    data += zlib.compress(json.dumps([first_keys, offsets]).encode(), 9) + _FOOTER.pack(len(data))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    draft.write_bytes(data)
    draft.replace(path)
