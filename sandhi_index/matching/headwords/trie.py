"""Many strings, matched at many places at once."""

from collections.abc import Sequence

import numpy as np

from sandhi_index.analyzers.alphabet import CODE, EDGE, GAP_SHIFT, KEY, Cells, Gap
from sandhi_index.matching.kernel.slots import Places

_WIDTH = 1 << GAP_SHIFT
# No word runs across a daṇḍa, so the letter after one leads nowhere, as an edge does.
_COLUMN = np.where(np.arange(256) >> GAP_SHIFT == Gap.STOP, EDGE, KEY).astype(np.int64)


class Trie:
    """Each key is the number of a root, and the folded letters that lead on from it."""

    def __init__(self, keys: Sequence[tuple[int, str]]) -> None:
        first_inner = max((root for root, _ in keys), default=0) + 2  # node 0 is the dead end
        children: dict[int, int] = {}
        ends = []
        for root, letters in keys:
            node = root + 1
            for letter in letters:
                node = children.setdefault(node * _WIDTH + CODE[letter], first_inner + len(children))
            ends.append(node)
        size = first_inner + len(children)
        self._next = np.zeros(size * _WIDTH, np.int32)
        self._next[list(children)] = list(children.values())
        self._keys = np.argsort(np.array(ends, np.int64), kind="stable")
        self._counts = np.bincount(np.array(ends, np.int64), minlength=size)
        self._firsts = self._counts.cumsum() - self._counts
        self._is_end = self._counts > 0
        self.lengths = np.array([len(letters) for _, letters in keys], np.int64)

    def find(self, cells: Cells, places: Places, roots: Places) -> tuple[Places, Places]:
        """Each row at whose place a key of its root stands, and that key. A row can occur several times."""
        rows, nodes = np.arange(len(places)), (roots + 1).astype(np.int32)
        found = [(rows[:0], nodes[:0])]
        while len(rows):
            ended = np.flatnonzero(self._is_end.take(nodes))
            found.append((rows[ended], nodes[ended]))
            nodes = self._next.take(_COLUMN.take(cells.take(places, mode="clip")) + nodes * _WIDTH)
            alive = np.flatnonzero(nodes)
            rows, nodes, places = rows[alive], nodes[alive], places[alive] + 1
        rows, nodes = (np.concatenate(column) for column in zip(*found, strict=True))
        counts = self._counts[nodes]
        among = (self._firsts[nodes] - counts.cumsum() + counts).repeat(counts) + np.arange(counts.sum())
        return rows.repeat(counts), self._keys[among]
