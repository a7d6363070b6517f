"""What one work shares with the rest of the library, passage by passage."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from itertools import chain, compress

import numpy as np

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Gap
from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.errors import QueryError
from sandhi_index.library.parallels.near_match import NearMatch, QueryText, near_matches, rank_matches
from sandhi_index.library.parallels.parallel import PARALLEL_FIELDS, Parallel, citation_of, parallels_of
from sandhi_index.library.parallels.search import searched_within
from sandhi_index.library.search.filtering import Mask, pieces_of_file
from sandhi_index.library.search.hits import cited_at
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scope import SearchScope
from sandhi_index.library.store import ORDER_BITS, IndexedFile, Piece
from sandhi_index.parallels.alignment import SHARED_LINE_SCORE, likely_threshold
from sandhi_index.query.term_reader import quote_input

PAIR_FIELDS = ("query_source", "query_work", "query_ref", *PARALLEL_FIELDS)

_MIN_LETTERS = 24
"""A shorter passage is mostly a heading or a speaker's name, which any two works share."""
_MAX_LETTERS = 240
"""A longer passage is sought in parts, so that a line quoted in it still has enough votes."""
_OVERLAP = 40
_MIN_SHARE = 0.74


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
    titles: tuple[str, ...] = ()
    """What the name fitted."""
    passages: int = 0
    """How many the work has. A commentary in the same file is no part of it."""

    def by_work(self, pairs: Iterable[Pair] | None = None) -> list[SharedWork]:
        """Return a row for each work among some pairs, by default all, ordered by the passages shared."""
        tallies: dict[tuple[str, str], tuple[set[tuple[str, int]], list[str]]] = {}
        for pair in self.pairs if pairs is None else pairs:
            passages, sources = tallies.setdefault((pair.work, pair.author), (set(), []))
            passages.add((pair.query_source, pair.query_position))
            sources.append(pair.source)
        total = self.passages or sum(file.passages for file in self.files)
        rows = (
            SharedWork(*name, len(own), round(len(own) / total, 4), len(sources), tuple(sorted({*sources})))
            for name, (own, sources) in tallies.items()
        )
        return sorted(rows, key=lambda row: (-row.passages, row.work))


def compare_work(
    index: OpenIndex, name: str, within: str | None, progress: Callable[[int, int], None] | None
) -> Comparison:
    """Return a lazy comparison of a work with the library. Raise if `name` fits no work and no source."""
    lookup = index.lookup
    own = lookup.having("work", lookup.works_named(name))
    if not own.any():
        own = lookup.having("source", lookup.named("source", name))
    if not own.any():
        raise QueryError(
            f"No work in the index has {quote_input(name)} in its name. `sandhi-index info` lists the names."
        )
    searched, notices = searched_within(index, within)
    files = np.flatnonzero(index.sections.files_with(own)).tolist()
    titles = tuple(dict.fromkeys(section.work.work for section in compress(index.sections.all, own)))
    total = sum(not piece.part for number in files for _, piece in _own_pieces(index, number, own))
    pairs = _find_pairs(searched, own, total, progress)
    return Comparison(tuple(index.files[n] for n in files), notices, pairs, titles, total)


def _own_pieces(index: OpenIndex, number: int, own: Mask) -> Iterator[tuple[int, Piece]]:
    """Yield those of a file's pieces that are in some sections, each with its position."""
    kept = own[index.sections.numbers(number << ORDER_BITS | np.arange(index.files[number].pieces))]
    return compress(enumerate(chain.from_iterable(pieces_of_file(index, number))), kept)


def _find_pairs(
    searched: SearchScope, own: Mask, total: int, progress: Callable[[int, int], None] | None
) -> Iterator[Pair]:
    """Yield the likely parallels of each passage of these sections, reporting progress."""
    index, done = searched.index, 0
    for number in np.flatnonzero(index.sections.files_with(own)).tolist():
        file = index.files[number]
        # Only the file itself is left out, so that two editions under one name find each other.
        others = replace(searched, kept=index.sections.files != number)
        for position, piece in _own_pieces(index, number, own):
            for offset, parallel in _parallels_of_piece(others, piece, file.scheme):
                values = {field.name: getattr(parallel, field.name) for field in fields(Parallel)}
                values["query"] = parallel.sought
                ref, line = cited_at(file, piece, offset)
                yield Pair(
                    **values,
                    query_source=file.source,
                    query_work=index.sections.at(number << ORDER_BITS | position).work.work,
                    query_ref=ref,
                    query_line=line,
                    query_position=position - piece.part,
                )
            done += not piece.part
            if progress:
                progress(done, total)


def _parallels_of_piece(others: SearchScope, piece: Piece, scheme: str) -> Iterator[tuple[int, Parallel]]:
    """Yield a piece's likely parallels, each with the offset in the piece's text of the part it matches."""
    start, end = piece.own_text or (0, len(piece.text))
    earlier: list[NearMatch] = []
    for offset, query_text in _split_passage(QueryText(piece.text[start:end], scheme)):
        shared = filter(None, map(_likely_part, near_matches(others, query_text, 0, _MIN_SHARE)))
        matches = [
            match for match in rank_matches(shared) if not any(_is_repeat(match, old) for old in earlier)
        ]
        for parallel in parallels_of(others.index, "", matches):
            yield start + offset + query_text.text.find(parallel.sought), parallel
        earlier = matches


def _likely_part(match: NearMatch) -> NearMatch | None:
    """Return the match if it is likely, or else its best line if that is, or else None."""
    if match.reaches(likely_threshold(len(match.cells))):
        return match
    if match.alignment.pivot or match.alignment.core.score < SHARED_LINE_SCORE:
        return None
    core = match.core()
    return core if core.similarity >= likely_threshold(len(core.cells)) else None


def _is_repeat(match: NearMatch, earlier: NearMatch) -> bool:
    """Whether a match lies inside an earlier one, as happens where two parts of a passage overlap."""
    return earlier.bounds[0] <= match.bounds[0] and match.bounds[1] <= earlier.bounds[1]


def _split_passage(passage: QueryText) -> Iterator[tuple[int, QueryText]]:
    """Yield a passage in parts of a verse or two, each with its offset. A very short passage has none.

    The parts overlap, unless a daṇḍa stands between them.
    """
    analysis = passage.analysis()
    cells = analysis.cells
    if len(cells) <= _MAX_LETTERS:
        yield from [(0, passage)] if len(cells) >= _MIN_LETTERS else []
        return
    first = 0
    while first < len(cells):
        last = following = len(cells)
        if last - first > _MAX_LETTERS:
            last = following = _best_cut(cells, first + _MAX_LETTERS // 2, first + _MAX_LETTERS - _OVERLAP)
            if cells[last] >> GAP_SHIFT != Gap.STOP:
                following = _best_cut(cells, last - 3 * _OVERLAP // 2, last - _OVERLAP)
        start, end = widen_to_syllables(passage.text, *analysis.span(first, last))
        yield start, QueryText(passage.text[start:end], passage.scheme)
        first = following


def _best_cut(cells: bytes, low: int, high: int) -> int:
    """Return the place of the last daṇḍa in a range of cells, or else of the last space, or else `high`."""
    worth = {Gap.STOP.value: 2, Gap.SPACE.value: 1}
    return max(range(low, high + 1), key=lambda at: (worth.get(cells[at] >> GAP_SHIFT, 0), at))
