"""All of a commit's segments as one batch. What is asked about hits costs by the hit, not by the corpus."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sandhi_index.library.store import ORDER_BITS, Integers
from sandhi_index.library.whoosh.file_list import FileList
from sandhi_index.library.whoosh.passages import CUT_COLUMNS, END_CELL, FIRST_CELL, NUMBER, PART_NUMBER
from sandhi_index.library.whoosh.segment import OpenSegment

_MANY = 10_000
"""With so many pieces, it is faster to look the files up among them."""


class SegmentsBatch:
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
        return self._firsts.searchsorted(numbers, "right") - 1

    @cached_property
    def _cuts(self) -> NDArray[np.int64]:
        """A row for each piece of a cut passage, after one that stands for no piece."""
        tables = [np.zeros((1, CUT_COLUMNS), dtype=np.int64)]
        tables[0][0, NUMBER] = -1
        for segment, base in zip(self._segments, self._bases, strict=True):
            tables.append(segment.passages.cuts.copy())
            tables[-1][:, NUMBER] += base
        return np.asfortranarray(np.concatenate(tables))

    @cached_property
    def _is_cut(self) -> NDArray[np.bool_]:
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
        if len(numbers) > _MANY and (numbers[1:] >= numbers[:-1]).all():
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
