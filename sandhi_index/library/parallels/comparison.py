"""What one work shares with the rest of the library, passage by passage."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from itertools import chain

import numpy as np

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_match import NearMatch, Wording, near_matches, ranked
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS, Parallel, citation_of, parallels_of
from sandhi_index.library.parallels.search import searched_within
from sandhi_index.library.search.hits import cited_at
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import pieces_of_file
from sandhi_index.library.search.searched import Searched
from sandhi_index.library.store import IndexedFile, Piece
from sandhi_index.parallels.alignment import SHARED_LINE, least_likely
from sandhi_index.query.term_reader import shown

PAIR_FIELDS = ("query_source", "query_work", "query_ref", *PARALLEL_FIELDS)

_LEAST_LETTERS = 24
"""A shorter passage is mostly a heading or a speaker's name, which any two works share."""
_MOST_LETTERS = 240
"""A longer passage is sought in parts, so that a line quoted in it still has enough votes."""
_OVERLAP = 40
_LEAST_SHARE = 0.74


@dataclass(frozen=True, slots=True)
class Pair(Parallel):
    """A parallel whose `query` is a passage of the work, or the part of one that is shared."""

    query_source: str
    query_work: str
    query_ref: str
    query_line: int
    query_position: int

    @property
    def query_citation(self) -> str:
        return citation_of(self.query_work, self.query_ref, "", self.query_line)


@dataclass(frozen=True, slots=True)
class SharedWork:
    """How much of the work asked about has a parallel in another."""

    work: str
    author: str
    passages: int  # of the work asked about
    share: float  # the same, from 0 to 1
    pairs: int
    sources: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    """A work set against the library. The search runs as `pairs` is read, and can take minutes."""

    files: tuple[IndexedFile, ...]
    """Those of the work."""
    notices: tuple[str, ...]
    pairs: Iterator[Pair]
    """The likely parallels, in the work's order."""

    def by_work(self, pairs: Iterable[Pair] | None = None) -> list[SharedWork]:
        """A row for each work among some pairs, by default all; first the one that shares most passages."""
        tallies: dict[tuple[str, str], tuple[set[tuple[str, int]], list[str]]] = {}
        for pair in self.pairs if pairs is None else pairs:
            passages, sources = tallies.setdefault((pair.work, pair.author), (set(), []))
            passages.add((pair.query_source, pair.query_position))
            sources.append(pair.source)
        total = sum(file.passages for file in self.files)
        rows = (
            SharedWork(*name, len(own), round(len(own) / total, 4), len(sources), tuple(sorted({*sources})))
            for name, (own, sources) in tallies.items()
        )
        return sorted(rows, key=lambda row: (-row.passages, row.work))


def compare_work(
    index: OpenIndex, name: str, within: str | None, progress: Callable[[int, int], None] | None
) -> Comparison:
    own = index.files_named("work", name)
    if not own.any():
        own = index.files_named("source", name)
    if not own.any():
        raise QueryError(
            f"No work in the index has {shown(name)} in its name. `sandhi-index info` lists the names."
        )
    searched, notices = searched_within(index, within)
    numbers = np.flatnonzero(own).tolist()
    return Comparison(tuple(index.files[n] for n in numbers), notices, _pairs(searched, numbers, progress))


def _pairs(
    searched: Searched, numbers: list[int], progress: Callable[[int, int], None] | None
) -> Iterator[Pair]:
    index = searched.index
    done, total = 0, sum(index.files[number].passages for number in numbers)
    for number in numbers:
        file = index.files[number]
        # Only the file itself is left out, so that two editions under one name find each other.
        others = replace(searched, kept=np.arange(len(index.files)) != number)
        for position, piece in enumerate(chain.from_iterable(pieces_of_file(index, number))):
            for offset, parallel in _parallels_of_piece(others, piece, file.scheme):
                values = {field.name: getattr(parallel, field.name) for field in fields(Parallel)}
                values["query"] = parallel.sought
                ref, line = cited_at(file, piece, offset)
                yield Pair(
                    **values,
                    query_source=file.source,
                    query_work=file.work,
                    query_ref=ref,
                    query_line=line,
                    query_position=position - piece.part,
                )
            done += not piece.part
            if progress:
                progress(done, total)


def _parallels_of_piece(others: Searched, piece: Piece, scheme: str) -> Iterator[tuple[int, Parallel]]:
    """Each with the place in the piece's text of the part that it answers to."""
    start, end = piece.own_text or (0, len(piece.text))
    earlier: list[NearMatch] = []
    for offset, wording in _parts(Wording(piece.text[start:end], scheme)):
        shared = filter(None, map(_shared, near_matches(others, wording, 0, _LEAST_SHARE)))
        matches = [match for match in ranked(shared) if not any(_repeats(match, old) for old in earlier)]
        for parallel in parallels_of(others.index, "", matches):
            yield start + offset + wording.text.find(parallel.sought), parallel
        earlier = matches


def _shared(match: NearMatch) -> NearMatch | None:
    """The match if it is likely, or else a line of it that is."""
    if match.reaches(least_likely(len(match.cells))):
        return match
    if match.alignment.pivot or match.alignment.core.score < SHARED_LINE:
        return None
    core = match.core()
    return core if core.similarity >= least_likely(len(core.cells)) else None


def _repeats(match: NearMatch, earlier: NearMatch) -> bool:
    """Whether it was found already, in the letters that two parts of a passage have in common."""
    return earlier.bounds[0] <= match.bounds[0] and match.bounds[1] <= earlier.bounds[1]


def _parts(passage: Wording) -> Iterator[tuple[int, Wording]]:
    """A passage in parts of a verse or two, each after its place. They overlap unless a daṇḍa parts them."""
    analysis = passage.analysis()
    cells = analysis.cells
    if len(cells) <= _MOST_LETTERS:
        yield from [(0, passage)] if len(cells) >= _LEAST_LETTERS else []
        return
    first = 0
    while first < len(cells):
        last = following = len(cells)
        if last - first > _MOST_LETTERS:
            last = following = _best_cut(cells, first + _MOST_LETTERS // 2, first + _MOST_LETTERS - _OVERLAP)
            if cells[last] >> GAP_SHIFT != Gap.STOP:
                following = _best_cut(cells, last - 3 * _OVERLAP // 2, last - _OVERLAP)
        start, end = whole_syllables(passage.text, *analysis.span(first, last))
        yield start, Wording(passage.text[start:end], passage.scheme)
        first = following


def _best_cut(cells: bytes, low: int, high: int) -> int:
    """The last daṇḍa in a range of cells, or else the last space."""
    worth = {Gap.STOP.value: 2, Gap.SPACE.value: 1}
    return max(range(low, high + 1), key=lambda at: (worth.get(cells[at] >> GAP_SHIFT, 0), at))
