"""Some chosen passages of several texts: where their cells lie, and a copy of them as one small text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sandhi_index.matching.kernel.letters import MARGIN, Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet, runs_of, spanned
from sandhi_index.matching.kernel.stretches import by_text

_CELLS_WORTH_A_SLICE = 128
"""Copying a run of passages by itself costs as much as picking out this many cells one by one."""


class ChosenPassages:
    def __init__(self, texts: Sequence[Letters], chosen: PassageSet) -> None:
        self._parts = [(text, numbers) for text, _, numbers in by_text(texts, chosen)]
        self._ranges: dict[Letters, tuple[PassageSet, PassageSet]] = {}
        for text, numbers in self._parts:
            firsts, ends = runs_of(numbers)
            self._ranges[text] = text.starts[firsts].astype(np.int64), text.starts[ends].astype(np.int64)
        self.size = sum(int((ends - firsts).sum()) for firsts, ends in self._ranges.values())
        """Their cells, with the edge after each passage."""

    def __contains__(self, text: Letters) -> bool:
        return text in self._ranges

    def hold(self, text: Letters, places: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which places of a text lie in a chosen passage."""
        firsts, ends = self._ranges[text]
        run = firsts.searchsorted(places, "right") - 1
        held: NDArray[np.bool_] = (run >= 0) & (places < ends[run])
        return held

    def copy(self) -> Letters:
        """A text without an index, whose nth passage is the nth chosen one."""
        margin = np.zeros(MARGIN, np.uint8)
        cells, lengths = [margin], [np.array([MARGIN], np.uint32)]
        for text, numbers in self._parts:
            firsts, ends = self._ranges[text]
            lengths.append(text.starts[numbers + 1] - text.starts[numbers])
            if int(lengths[-1].sum()) < _CELLS_WORTH_A_SLICE * len(firsts):
                cells.append(text.cells[spanned(firsts, ends)])
            else:
                cells += [
                    text.cells[first:end] for first, end in zip(firsts.tolist(), ends.tolist(), strict=True)
                ]
        starts = np.concatenate(lengths).cumsum(dtype=np.uint32)
        return Letters(np.concatenate([*cells, margin]), starts, None, self._parts[0][0].analyser)
