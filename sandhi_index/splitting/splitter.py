"""Splits many passages at once, from their cells to arrays of words."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE_MASK, EDGE, FOREIGN, GAP_SHIFT, Cells, Gap, letters_in
from sandhi_index.errors import SandhiIndexError
from sandhi_index.morphology.parses import IN_COMPOUNDS
from sandhi_index.splitting.lattice import Cut, CutKinds, Lattice
from sandhi_index.splitting.scorer import EdgeAnalyses, analysis_scores, candidates_of, edge_scores
from sandhi_index.splitting.tagger import Arrays, Floats, Ints, Tagger
from sandhi_index.splitting.vocabulary import Entry, FormTable, Spellings, ranges

WEIGHTS = Path(__file__).with_name("weights") / "splitter.npz"

_CHUNK = 12_000
"""About so many letters make one lattice. A longer run with no daṇḍa is parted, at a space if it has one."""
_PREFIXES = frozenset(("a", "an", "su", "sa", "ati"))
"""The DCS tags these as indeclinables, also where they open a compound."""
_MIN_SECOND_PARSE = 0.2
_MIN_RIVAL = 0.001


@dataclass(frozen=True, eq=False)
class SplitWords:
    """The words of some passages in their order, one element of each array a word."""

    entries: list[Entry]
    """Distinct analyses, each with a `word`, `headword`, `stem` and `tag`. Count words by `entry`."""
    entry: Ints
    passage: Ints
    start: Ints
    """In cells from the start of the passage, as is `end`. A merged letter belongs to both its words."""
    end: Ints
    is_member: NDArray[np.bool_]
    """Whether the word makes one compound with the next."""
    is_last: NDArray[np.bool_]
    """Whether a daṇḍa, a foreign letter or the passage's end follows."""
    score: Floats
    """The probability that this word starts here."""
    cuts: list[Cut]
    cut: Ints
    """The number among `cuts` of the cut after the word."""
    second_entry: Ints
    """Another likely parse of the same word and headword, or -1."""
    other_readings: dict[int, list[int]]
    """For a word with a low score, the entries of the next best reading of the stretch around it."""


class Splitter:
    """The trained model. It has no state that changes, so threads may share it."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays, self._tagger, self._vocabulary = arrays, Tagger(arrays), FormTable(arrays)
        self._kinds = CutKinds(self._vocabulary.lines("cuts"))

    def split(self, passages: Sequence[bytes], *, unsure_below: float = 0) -> SplitWords:
        """Split passages, each given as its cells: from `cells_of_all`, or as an index stores them.

        A passage is split alike in any batch. Words that score below `unsure_below` get `other_readings`.
        """
        cells = np.frombuffer(bytes([EDGE]).join([b"", *passages, b""]), np.uint8)
        lines, origins = _lines(cells)
        numbering = _Entries(self._vocabulary)
        others: dict[int, list[int]] = {}
        columns, count = [np.zeros((6, 0))], 0
        for first, last in _chunks(lines):
            lattice = Lattice.of(lines[first : last + 1], self._tagger, self._kinds)
            solution = _Solution(lattice, self._arrays, numbering)
            path = solution.path[lattice.words.lengths[solution.path] > 0]
            start, end = lattice.spans(path)
            cut, score = lattice.nodes.kind[lattice.target[path]], solution.scores_of(path)
            columns.append(np.array([*solution.entries_of(path), cut, first + start, first + end, score]))
            unsure = np.flatnonzero(score < unsure_below)
            others.update(zip((count + unsure).tolist(), solution.other_readings(path[unsure]), strict=True))
            count += len(path)
        entries, (*numbers, score) = list(numbering.numbers), np.hstack(columns)
        entry, second, cut, start, end = np.array(numbers, np.intp)

        is_last = np.diff(np.flatnonzero(lines == EDGE).searchsorted(start, "right"), append=-1) != 0
        is_member = _may_be_member(entries, entry, lines[start] >> GAP_SHIFT == Gap.SPACE) & ~is_last
        passage_starts = np.cumsum([1, *(len(one) + 1 for one in passages)])
        passage = passage_starts.searchsorted(origins[start], "right") - 1
        start, end = origins[np.stack((start, end - 1))] - passage_starts[passage]
        score, cuts = score.clip(max=1).astype(np.float32), self._kinds.cuts
        return SplitWords(
            entries, entry, passage, start, end + 1, is_member, is_last, score, cuts, cut, second, others
        )


@cache
def packaged_splitter() -> Splitter:
    """Load the splitter from the weights that ship with the package."""
    try:
        with np.load(WEIGHTS) as file:
            return Splitter(dict(file))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise SandhiIndexError(
            f"the file {WEIGHTS} is missing or damaged. Install sandhi-index again."
        ) from error


def _may_be_member(entries: list[Entry], entry: Ints, follows_space: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return for each word whether it has the form of a member, or is a prefix with no space after it."""
    in_compounds = np.array([one.tag.parse.case == IN_COMPOUNDS for one in entries], np.bool_)
    is_prefix = np.array([one.headword in _PREFIXES and not any(one.tag.parse) for one in entries], np.bool_)
    return in_compounds[entry] | is_prefix[entry] & ~np.roll(follows_space, -1)


def _lines(cells: Cells) -> tuple[Cells, Ints]:
    """Return the cells with an edge wherever sandhi stops, and where each of them stood before."""
    gaps = cells >> GAP_SHIFT
    cells = np.where(cells & CODE_MASK == FOREIGN, EDGE, cells).astype(np.uint8)
    stops = gaps == Gap.STOP
    breaks = np.flatnonzero(stops | (cells == EDGE))
    for n in np.flatnonzero(np.diff(breaks) > _CHUNK):
        for place in range(breaks[n] + _CHUNK, breaks[n + 1], _CHUNK):
            stops[place - np.argmax(gaps[place : place - _CHUNK // 2 : -1] == Gap.SPACE)] = True
    origins = np.arange(len(cells)).repeat(1 + stops)
    lines = cells[origins]
    lines[:-1][np.diff(origins) == 0] = EDGE
    # As in training, a line opens with no gap but an avagraha.
    lines[1:][(lines[:-1] == EDGE) & (lines[1:] >> GAP_SHIFT != Gap.AVAGRAHA)] &= CODE_MASK
    return lines, origins


def _chunks(lines: Cells) -> Iterator[tuple[int, int]]:
    """Yield the first and the last cell of each chunk. Both are edges."""
    edges = np.flatnonzero(lines == EDGE)
    bounds = np.unique([*edges[edges.searchsorted(np.arange(0, len(lines), _CHUNK))], edges[-1]]).tolist()
    yield from pairwise(bounds)


class _Entries:
    """Numbers the distinct analyses of one call. Each is spelt out only once, as that is slow."""

    def __init__(self, vocabulary: FormTable) -> None:
        self.vocabulary, self.numbers, self._by_hash = vocabulary, dict[Entry, int](), dict[int, int]()

    def number(self, words: Spellings, candidates: EdgeAnalyses, rows: Ints) -> Ints:
        """Return an id for the vocabulary entry of each analysis in `rows`, registering the new ones."""
        edge, headword, tag, rule, _ = candidates.analyses.take(rows)
        starts, ends = words.starts[edge], (words.starts + words.lengths)[edge]
        hashes = words.hashes(starts, ends) + ((headword + 1 << 40) + (rule + 1 << 16) + tag).astype(
            np.uint64
        )
        keys, letters = hashes.tolist(), letters_in(words.codes.tobytes())
        new = {key: row for row, key in enumerate(keys) if key not in self._by_hash}
        columns = np.array([starts, ends, candidates.form[edge], headword, tag, rule])[:, list(new.values())]
        for key, (start, end, *analysis) in zip(new, columns.T.tolist(), strict=True):
            entry = self.vocabulary.entry(letters[start:end], *analysis)
            self._by_hash[key] = self.numbers.setdefault(entry, len(self.numbers))
        return np.array([self._by_hash[key] for key in keys], np.intp)


class _Solution:
    """A lattice with its scores and its best path."""

    def __init__(self, lattice: Lattice, arrays: Arrays, entries: _Entries) -> None:
        self._lattice, self._entries = lattice, entries
        self._candidates = candidates_of(lattice, entries.vocabulary)
        totals, self._shares = edge_scores(
            lattice, self._candidates, analysis_scores(self._candidates, arrays)
        )
        self.posteriors, self.path = lattice.posteriors(totals), lattice.best_path(totals)

    def scores_of(self, edges: Ints) -> NDArray[np.float64]:
        """Return the probability of each edge's word. Several edges may give it: api after a, and after ā."""
        starts, _ = self._lattice.spans(np.arange(len(self.posteriors)))
        word = np.unique(self._lattice.words.whole() + starts.astype(np.uint64), return_inverse=True)[1]
        return np.asarray(np.bincount(word, self.posteriors)[word[edges]], np.float64)

    def entries_of(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return each edge's likeliest analysis of its likeliest headword, and a second one or -1."""
        analyses, firsts = self._candidates.analyses, self._candidates.firsts
        sizes = np.diff(firsts, append=len(analyses.word))[edges]
        rows, best = ranges(firsts[edges], sizes), sizes.cumsum() - sizes
        owner = np.arange(len(edges), dtype=np.int64).repeat(sizes)
        headword = np.where(analyses.headword >= 0, analyses.headword, -1 - analyses.rule)[rows]
        group = np.unique((owner << 32) + headword, return_inverse=True)[1]
        shares = self._shares[rows]
        order = np.lexsort((-shares, group, -np.bincount(group, shares)[group], owner))
        first, second = order[best], order[best + (sizes > 1)]
        has_second = (group[first] == group[second]) & (shares[second] >= _MIN_SECOND_PARSE)
        has_second &= analyses.tag[rows[first]] != analyses.tag[rows[second]]
        seconds = np.full(len(edges), -1)
        seconds[has_second] = self._entries.number(
            self._lattice.words, self._candidates, rows[second[has_second]]
        )
        return self._entries.number(self._lattice.words, self._candidates, rows[first]), seconds

    def other_readings(self, edges: Ints) -> list[list[int]]:
        """Return for each edge of the path the entries of the likeliest way round it."""
        if not len(edges):
            return []
        lattice, words = self._lattice, self._lattice.words
        source, target, posteriors = (
            lattice.source.tolist(),
            lattice.target.tolist(),
            self.posteriors.tolist(),
        )
        ranked = np.argsort(self.posteriors, kind="stable").tolist()
        # Of the edges at a node, the likeliest is entered last.
        arriving, leaving = {target[edge]: edge for edge in ranked}, {source[edge]: edge for edge in ranked}
        on_path = {0, *lattice.target[self.path].tolist()}
        firsts = lattice.source.searchsorted(lattice.bottlenecks).tolist()
        stretch, lengths = lattice.stretch.tolist(), words.lengths.tolist()
        starts, ends = (column.tolist() for column in lattice.spans(np.arange(len(source))))
        hashes, detours = words.whole().tolist(), []
        for edge in edges.tolist():
            rivals = [
                other
                for other in range(firsts[stretch[edge]], firsts[stretch[edge] + 1])
                if starts[other] <= (starts[edge] + ends[edge] - 1) // 2 < ends[other]
                and hashes[other] != hashes[edge]
                and posteriors[other] > _MIN_RIVAL
            ]
            detour = [max(rivals, key=posteriors.__getitem__)] if rivals else []
            while detour and source[detour[0]] not in on_path:
                detour.insert(0, arriving[source[detour[0]]])
            while detour and target[detour[-1]] not in on_path:
                detour.append(leaving[target[detour[-1]]])
            detours.append([other for other in detour if lengths[other]])
        entries = iter(
            self.entries_of(np.array([other for one in detours for other in one], np.intp))[0].tolist()
        )
        return [[next(entries) for _ in detour] for detour in detours]
