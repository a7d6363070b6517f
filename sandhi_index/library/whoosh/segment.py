"""A segment's stored text: its format, its writer and its reader. Also opens a whole segment."""

import json
import struct
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sandhi_index.library.store import IndexedFile, Piece
from sandhi_index.library.whoosh.folder import Fingerprint, NewFile, check_file, map_file, mark_corrupt
from sandhi_index.library.whoosh.manifest import INT64, LETTERS_SUFFIX, PASSAGES_SUFFIX, Segment
from sandhi_index.matching.kernel.letters import DamagedLetters, Letters, load_versioned

# A segment's stored text, in zlib blocks small enough that showing a hit costs microseconds.
#
# A block holds texts, then references, then line numbers, with 0xFF between them, which UTF-8 never uses.
# After the blocks come, all in int64: where each block starts; its first piece; a row for each piece of a
# cut passage; then the segment's works in JSON; then the lengths of those parts.


try:  # the same format, written three times as fast, but isal has no wheel for some processors
    from isal import isal_zlib as zlib
except ImportError:
    import zlib  # type: ignore[no-redef]

BLOCK = 1_000
"""Characters in a block, about."""
_BLOCKS_AT_ONCE = 64
_COMPRESSION_LEVEL = 2
_SEPARATOR = b"\xff"
_FOOTER = struct.Struct("<3q")

CUT_COLUMNS = 6
NUMBER, PART_NUMBER, FIRST_CELL, END_CELL = range(4)
"""Columns of the table of cut passages' pieces. The last two are the own span in characters."""


class PassagesWriter:
    """Writes a segment's file of stored text."""

    def __init__(self, path: Path) -> None:
        self.pieces = 0
        self._file = NewFile(path)
        self._offsets = [0]
        self._firsts = [0]
        self._cuts: list[tuple[int, ...]] = []
        self._works: list[tuple[int, str, str, str, str]] = []

    def add(self, file: IndexedFile, pieces: Sequence[Piece]) -> None:
        """Append one file's pieces, in compressed blocks."""
        self._works.append((self.pieces, file.source, file.work, file.author, file.scheme))
        self._cuts += [
            (number, piece.part, *piece.own_cells, *piece.own_text)
            for number, piece in enumerate(pieces, self.pieces)
            if piece.own_cells and piece.own_text
        ]
        ends = list(accumulate([len(piece.text) + len(piece.ref) + 8 for piece in pieces], initial=0))
        edges = [0]
        while (first := edges[-1]) < len(pieces):
            edges.append(max(bisect_right(ends, ends[first] + BLOCK) - 1, first + 1))
        for at in range(0, len(edges) - 1, _BLOCKS_AT_ONCE):
            self._write_blocks(pieces, edges[at : at + _BLOCKS_AT_ONCE + 1])

    def _write_blocks(self, pieces: Sequence[Piece], edges: list[int]) -> None:
        """Write a block of the pieces between each two edges."""
        pieces = pieces[edges[0] : edges[-1]]
        spans = list(pairwise([edge - edges[0] for edge in edges]))
        texts = [piece.text.encode("utf-8", "surrogatepass") for piece in pieces]
        refs = [piece.ref.encode("utf-8", "surrogatepass") for piece in pieces]
        lines = [b"%d" % piece.line for piece in pieces]
        blocks = [
            zlib.compress(_SEPARATOR.join(texts[a:b] + refs[a:b] + lines[a:b]), _COMPRESSION_LEVEL)
            for a, b in spans
        ]
        self._offsets += [self._file.size + end for end in accumulate(map(len, blocks))]
        self._firsts += [self.pieces + end for _, end in spans]
        self._file.write(b"".join(blocks))
        self.pieces += len(pieces)

    def finish(self) -> Fingerprint:
        """Write the tables and the footer, and return the file's fingerprint."""
        self._file.write(bytes(-self._file.size % INT64.itemsize))  # aligned tables are read where they lie
        for table in (self._offsets, self._firsts, self._cuts):
            self._file.write(np.array(table, dtype=INT64).tobytes())
        works = json.dumps(self._works).encode()
        self._file.write(works + _FOOTER.pack(len(self._offsets), len(self._cuts), len(works)))
        return self._file.finish()


class Passages:
    """Reads a segment's file of stored text. Threads may share it."""

    def __init__(self, path: Path, pieces: int) -> None:
        self._path = path
        try:
            self._data = data = map_file(path)
            edges, cuts, works = _FOOTER.unpack(data[-_FOOTER.size :])
            self._works_at = len(data) - _FOOTER.size - works
            count = 2 * edges + CUT_COLUMNS * cuts
            tables = np.require(
                np.frombuffer(data, INT64, count, self._works_at - 8 * count), requirements="A"
            )
            self._offsets, self._firsts = tables[: 2 * edges].reshape(2, edges)
            self.cuts = tables[2 * edges :].reshape(cuts, CUT_COLUMNS)
            numbers = self.cuts[:, NUMBER]
            if (
                min(edges, cuts) < 0
                or self._firsts[-1] != pieces
                or (cuts and not 0 <= numbers.min() <= numbers.max() < pieces)
            ):
                raise ValueError
        except (ValueError, IndexError, OverflowError, struct.error):
            raise mark_corrupt(path.parent, path.name) from None

    @cached_property
    def _cut_of(self) -> dict[int, tuple[int, tuple[int, int], tuple[int, int]]]:
        """For each piece of a cut passage, the last three fields of its `Piece`."""
        return {
            number: (part, (first_cell, end_cell), (first_character, end_character))
            for number, part, first_cell, end_cell, first_character, end_character in self.cuts.tolist()
        }

    def read(self, numbers: Sequence[int]) -> Iterator[Piece]:
        """Yield the pieces with these numbers. If they ascend, each block is unpacked only once."""
        unpacked, first, count = -1, 0, 0
        values: list[bytes] = []
        try:
            for number, after in zip(
                numbers, self._firsts.searchsorted(numbers, "right").tolist(), strict=True
            ):
                if after != unpacked:
                    start, end = self._offsets[after - 1 : after + 1].tolist()
                    values = zlib.decompress(self._data[start:end]).split(_SEPARATOR)
                    unpacked, first, count = after, self._firsts.item(after - 1), len(values) // 3
                text, ref, line = values[number - first :: count]
                yield Piece(
                    text.decode("utf-8", "surrogatepass"),
                    ref.decode("utf-8", "surrogatepass"),
                    int(line),
                    *self._cut_of.get(number, ()),
                )
        except (ValueError, IndexError, zlib.error):  # type: ignore[misc]  # isal's stub has it wrong
            raise mark_corrupt(self._path.parent, self._path.name) from None

    @cached_property
    def works(self) -> list[tuple[range, dict[str, str]]]:
        """Each file's pieces, and its source, work, author and scheme, for a host to show."""
        rows = json.loads(self._data[self._works_at : -_FOOTER.size])
        runs = starmap(range, pairwise([*(row[0] for row in rows), int(self._firsts[-1])]))
        fields = (dict(zip(("source", "work", "author", "scheme"), row[1:], strict=True)) for row in rows)
        return list(zip(runs, fields, strict=True))

    def work_of(self, number: int) -> dict[str, str]:
        """Return the source, work, author and scheme of the file that a piece belongs to."""
        return self.works[bisect_right(self.works, number, key=lambda work: work[0].start) - 1][1]


class OpenSegment(NamedTuple):
    """A segment's letters and stored text. Both are memory-mapped, so they outlast their files' deletion."""

    letters: Letters
    passages: Passages


def open_segment(folder: Path, segment: Segment, *, fully: bool = False) -> OpenSegment:
    """Check a segment's files and map them. With `fully`, their checksums are always computed."""
    for part in segment.parts:
        check_file(folder, part, fully=fully)
    column = segment.name(LETTERS_SUFFIX)
    try:
        (letters,) = load_versioned(map_file(folder / column))
    except (DamagedLetters, ValueError):
        raise mark_corrupt(folder, column) from None
    if len(letters) != segment.pieces:
        raise mark_corrupt(folder, column)
    return OpenSegment(letters, Passages(folder / segment.name(PASSAGES_SUFFIX), segment.pieces))
