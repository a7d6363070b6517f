"""The lattice of a text: the cuts that the tagger allows as nodes, and the words between them as edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import EDGE, GAP_SHIFT, IS_VOWEL, KEY, Cells, Gap
from sandhi_index.splitting.tagger import Floats, Ints, Tagger
from sandhi_index.splitting.vocabulary import Spellings, codes_of, ranges

_MIN_CUT = np.log(0.002)
"""A cut that the tagger finds less likely is no node."""
_MIN_UNCUT = np.log(0.001)
"""A word is no edge if the tagger finds it less likely that there is no cut inside it."""
_MAX_SUCCESSORS = 32
_MAX_PART = 3


class Cut(NamedTuple):
    """How two words meet, in folded SLP1: in ceti, e is `written` for the `tail` a and the `head` i."""

    written: str
    tail: str
    head: str


class CutKinds:
    """The cuts that the tagger knows, also as arrays.

    The first kind changes nothing. The last two are a passage's edge, and one before an avagraha.
    """

    def __init__(self, lines: list[str]) -> None:
        self.cuts = [Cut(*line.split(",")) for line in (*lines, "#,,", "#,,a")]
        written, tails, heads = zip(*self.cuts, strict=True)
        self.edge = len(lines)
        self.written, self.written_size = self._padded(written)
        self.tail, self.tail_size = self._padded(tails)
        self.head, self.head_size = self._padded(heads)

    @staticmethod
    def _padded(parts: tuple[str, ...]) -> tuple[Cells, Ints]:
        codes = codes_of("".join(part.ljust(_MAX_PART) for part in parts)).reshape(-1, _MAX_PART)
        return codes, np.array([len(part) for part in parts])


class Nodes(NamedTuple):
    """Possible cuts, in the order of their places."""

    place: Ints
    kind: Ints
    log_probability: Floats
    facets: Floats
    """The tagger's log probabilities for the grammar of the word that ends here, facet beside facet."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """Edges are in the order of their sources."""

    cells: Cells
    kinds: CutKinds
    nodes: Nodes
    source: Ints
    target: Ints
    uncut: Floats
    """For each edge, the tagger's log probability that there is no cut inside it."""

    @classmethod
    def of(cls, cells: Cells, tagger: Tagger, kinds: CutKinds) -> "Lattice":
        """Build the lattice of some passages. The cells start and end with an edge."""
        logits, nodes = _nodes(cells, tagger, kinds)
        uncut = np.concatenate([[0], -np.logaddexp(0, logits).cumsum(dtype=np.float64)])
        place, kind = nodes.place, nodes.kind
        # A word's first cell can't also be where it ends, unless it follows the cut's own letters.
        earliest = place[:-1] + np.maximum(kinds.written_size[kind[:-1]], 1)
        first = place.searchsorted(earliest)
        edges = np.flatnonzero(kind >= kinds.edge)
        passage_end = edges[edges.searchsorted(first)]
        latest = (-uncut).searchsorted(-uncut[place[:-1] + 1] - _MIN_UNCUT, "right") - 1
        # Every node keeps its nearest successors, so that a path always exists.
        stop = place.searchsorted(np.maximum(latest, place[first]), "right")
        counts = np.minimum(np.minimum(stop, passage_end + 1) - first, _MAX_SUCCESSORS)
        source, target = np.arange(len(first)).repeat(counts), ranges(first, counts)
        inside = (uncut[place[target]] - uncut[place[source] + 1]).astype(np.float32)
        return cls(cells, kinds, nodes, source, target, inside)

    @cached_property
    def words(self) -> Spellings:
        """The folded letters of each edge. An edge from a change at a passage's end to that end has none."""
        kinds, place = self.kinds, self.nodes.place
        before, after = self.nodes.kind[self.source], self.nodes.kind[self.target]
        body = place[self.source] + kinds.written_size[before]
        letters = np.concatenate([KEY[self.cells], kinds.head.ravel(), kinds.tail.ravel()])
        heads, tails = len(self.cells), len(self.cells) + kinds.head.size
        starts = np.column_stack([heads + _MAX_PART * before, body, tails + _MAX_PART * after])
        sizes = np.column_stack([kinds.head_size[before], place[self.target] - body, kinds.tail_size[after]])
        return Spellings(letters[ranges(starts.ravel(), sizes.ravel())], sizes.sum(axis=1))

    def spans(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the first cell of these edges' words and the cell after them. A merged letter is in both."""
        kinds, cells, place, kind = self.kinds, self.cells, self.nodes.place, self.nodes.kind
        size, has_head, has_tail = (
            kinds.written_size[kind],
            kinds.head_size[kind] > 0,
            kinds.tail_size[kind] > 0,
        )
        gap = cells.take(place + size, mode="clip") >> GAP_SHIFT
        is_merged = has_head & (gap == Gap.NONE) & (kind < kinds.edge) & ((size > 0) | ~has_tail)
        starts = place + size - is_merged
        joins_vowel = (size == 0) & IS_VOWEL[kinds.tail[kind, 0]] & IS_VOWEL[cells[place]] & (gap == Gap.NONE)
        ends = place + has_tail * np.maximum(size - is_merged, size > 0) + joins_vowel
        start = starts[self.source[edges]]
        return start, np.maximum(ends[self.target[edges]], start + 1)

    @cached_property
    def bottlenecks(self) -> Ints:
        """The nodes that every path goes through. The stretches between them are solved side by side."""
        reach = np.zeros(len(self.nodes.place), np.intp)
        reach[self.source + 1] = self.target  # a node's last edge reaches furthest, and is written last
        return np.flatnonzero(np.maximum.accumulate(reach) <= np.arange(len(reach)))

    @cached_property
    def stretch(self) -> Ints:
        """For each edge, the number of the last bottleneck at or before its source."""
        return self.bottlenecks.searchsorted(self.source, "right") - 1

    def posteriors(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the probability that each edge is on the path, by the forward-backward algorithm."""
        before, totals = self._sweep(scores, np.logaddexp, self._forward, self.source)
        after, _ = self._sweep(scores, np.logaddexp, self._backward, self.target)
        return np.exp(before + scores + after - totals[self.bottlenecks[self.stretch + 1]])

    def best_path(self, scores: NDArray[np.float64]) -> Ints:
        """Return the edges of the path with the highest score, in order, by the Viterbi algorithm."""
        before, best = self._sweep(scores, np.maximum, self._forward, self.source)
        winners = np.flatnonzero(before + scores == best[self.target])
        arriving = np.zeros(len(best), np.intp)
        arriving[self.target[winners]] = winners
        path, nodes = [np.zeros(0, np.intp)], self.bottlenecks[1:]
        while len(nodes):
            path.append(edges := arriving[nodes])
            nodes = self.source[edges][self.source[edges] > self.bottlenecks[self.stretch[edges]]]
        return np.sort(np.concatenate(path))

    def _sweep(
        self, scores: NDArray[np.float64], combine: np.ufunc, steps: list["_Step"], origin: Ints
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return the combined score of the paths in a stretch that reach each edge, and each node."""
        totals = np.full(len(self.nodes.place), -np.inf)
        carried = totals.copy()
        carried[self.bottlenecks] = 0
        for edges, firsts, nodes in steps:
            totals[nodes] = carried[nodes] = combine.reduceat(carried[origin[edges]] + scores[edges], firsts)
            carried[self.bottlenecks] = 0
        return carried[origin], totals

    @cached_property
    def _forward(self) -> list["_Step"]:
        return list(_steps(self.target, self.target - self.bottlenecks[self.stretch]))

    @cached_property
    def _backward(self) -> list["_Step"]:
        return list(_steps(self.source, self.bottlenecks[self.stretch + 1] - self.source))


_Step = tuple[Ints, Ints, Ints]
"""Edges grouped by the node that they lead to, where each group starts, and those nodes."""


def _steps(nodes: Ints, depths: Ints) -> Iterator[_Step]:
    order = np.lexsort((nodes, depths))
    for edges in np.split(order, np.flatnonzero(np.diff(depths[order])) + 1):
        firsts = np.flatnonzero(np.diff(nodes[edges], prepend=-1))
        yield edges, firsts, nodes[edges[firsts]]


def _nodes(cells: Cells, tagger: Tagger, kinds: CutKinds) -> tuple[Floats, Nodes]:
    """Return the log odds of a cut at each cell, and the cuts that are likely enough."""
    is_edge = cells == EDGE
    logits, places, (kind_logs, *facets) = tagger.tag(cells, _MIN_CUT)
    kind_logs -= np.logaddexp(0, -logits[places])[:, None]
    kind_logs[is_edge[places]] = -np.inf
    kind_logs[is_edge[places], 0] = 0
    rows, kind = np.nonzero(kind_logs > _MIN_CUT)
    place = places[rows]
    written = KEY[cells.take(place[:, None] + np.arange(_MAX_PART), mode="clip")]
    fits = ((written == kinds.written[kind]) | (kinds.written[kind] == 0)).all(axis=1)
    rows, kind, place = rows[fits], kind[fits], place[fits]
    log_probability = kind_logs[rows, kind]
    is_elided = cells.take(place + 1, mode="clip") >> GAP_SHIFT == Gap.AVAGRAHA
    kind = np.where(is_edge[place], kinds.edge + is_elided, kind)
    logits[is_edge] = -np.inf
    return logits, Nodes(place, kind, log_probability, np.hstack(facets)[rows])
