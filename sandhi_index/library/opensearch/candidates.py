"""Which pieces a search fetches from a cluster, and the batches that they make."""

from binascii import a2b_base64
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import letters_in
from sandhi_index.library.opensearch import grams
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.documents import PIECE_HEADER
from sandhi_index.library.opensearch.dsl import EVERY_ANALYSER, MAX_CLAUSES, Selector, all_of, any_of
from sandhi_index.library.opensearch.grams import FIELD, Json
from sandhi_index.library.store import ORDER_BITS, ORDER_MASK, IndexedFile, Integers
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import expand_ranges
from sandhi_index.matching.near import max_letters_apart
from sandhi_index.query.filters import REF
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Filter,
    Node,
    Proximity,
    TermNode,
    children_of,
    nodes_in,
)

# Selecting the candidates for a query.
#
# The cluster selects *seeds*. Every piece with a hit is a seed, a part of a seed's passage, or within
# the reach of a NEAR from those; the snapshot fetches these surroundings by their ids.


Mask = NDArray[np.bool_]

_CUT: Json = {"term": {"cut": True}}
_MAX_TERMS = 60_000
"""A stock cluster takes 65,536 in one `terms` query."""


class SeedSelector(Selector):
    """Builds the DSL that selects a query's seeds in our own index, where passages may be cut."""

    def __init__(
        self,
        tree: Node,
        numbers: Sequence[int],
        files_in: Callable[[Node], Mask],
        count: Callable[[Json], int],
        analysers: Iterable[int] = EVERY_ANALYSER,
    ) -> None:
        super().__init__(tree, FIELD, analysers)
        self._numbers = np.array(numbers, np.int64)
        self._files_in = files_in
        self._count = count

    def _select_conjunction(self, query: AllOf | Proximity) -> Json | None:
        """Return DSL for an AND or a NEAR: of the ways to select its seeds, the one that selects fewest."""
        scopes = [part for part in query.parts if _is_only_filters(part)]
        within = [self._in_files(self._files_in(AllOf(tuple(scopes))))] if scopes else []
        needed = [(part, selected) for part in query.parts if (selected := self._select(part))]
        if not needed:
            return None
        # The seeds of a NEAR may lie in another passage than the rest, so it can't be required with them.
        apart = [selected for part, selected in needed if isinstance(query, Proximity) or _near_nodes(part)]
        together = [selected for _, selected in needed if not any(selected is one for one in apart)]
        if len(together) > 1:
            # The words of a passage that was cut may be in different pieces.
            together = [all_of([together[0], any_of([_CUT, all_of(together[1:])])])]
        ways = [all_of([way, *within]) for way in (*together, *apart)]
        return min(ways, key=self._count) if len(ways) > 1 else ways[0]

    def _in_files(self, files: Mask) -> Json:
        """Return DSL for the pieces of the files in a mask."""
        return _file_query(self._numbers[files].tolist())


def _file_query(numbers: list[int]) -> Json:
    """Return DSL for the pieces of the files with these numbers."""
    chunks = (numbers[first : first + _MAX_TERMS] for first in range(0, len(numbers), _MAX_TERMS))
    return any_of({"terms": {"file": chunk}} for chunk in chunks)


def needs_surroundings(tree: Node) -> bool:
    """Whether a hit can depend on anything outside its piece."""
    if isinstance(tree, AnyOf):
        return any(map(needs_surroundings, tree.parts))
    return not isinstance(tree, TermNode)


def near_distances(tree: Node) -> list[int]:
    """Return the distances in letters by which to widen the seeds, one after another, for a query's NEARs."""
    nears = _near_nodes(tree)
    widest = max((max_letters_apart(near.syllables) for near in nears), default=0)
    # With several, some steps lead from a seed to a hit, and as many from there to all that it depends on.
    return [widest] * (len(nears) if len(nears) < 2 else 2 * _near_depth(tree))


def _is_only_filters(query: Node) -> bool:
    """Whether a query consists only of filters that choose whole files."""
    return all(
        isinstance(node, Filter) and node.name != REF for node in nodes_in(query) if not children_of(node)
    )


def _near_nodes(query: Node) -> list[Proximity]:
    """Return all the NEAR nodes of a query."""
    return [node for node in nodes_in(query) if isinstance(node, Proximity)]


def _near_depth(query: Node) -> int:
    """Return how deeply a query's NEARs are nested."""
    return isinstance(query, Proximity) + max(map(_near_depth, children_of(query)), default=0)


# Selecting the candidates for a text's parallels: the pieces that share the most and rarest of its grams.
#
# The gram field keeps no lengths, so the cluster's score is the sum of the shared grams' rarities. A long
# passage holds many grams by chance and would outrank a verse, so each range of lengths is ranked apart.


_MAX_NEIGHBOURS = 12

# Ranges of length, each with its share of the candidates. Format 1 has no lengths, so all fall in the first.
_LENGTH_RANGES: tuple[tuple[Json, float], ...] = (
    ({"bool": {"must_not": {"range": {"length": {"gt": 300}}}}}, 1),
    ({"range": {"length": {"gt": 300, "lte": 2000}}}, 0.5),
    ({"range": {"length": {"gt": 2000}}}, 0.15),
)


def similar_piece_ids(
    client: Client,
    cells: bytes,
    files: Sequence[IndexedFile],
    numbers: Sequence[int],
    allowed: NDArray[np.bool_] | None,
    most: int,
) -> NDArray[np.int64]:
    """Return the ids of the pieces most like some cells, and of their neighbours within that length.

    `numbers` gives the cluster's number for each of `files`.
    """
    positions = {number: n for n, number in enumerate(numbers) if allowed is None or allowed[n]}
    in_files = _file_query(list(positions))
    shared = [{"term": {grams.FIELD: gram}} for gram in _grams_of(cells)]
    ids: set[int] = set()
    for lengths, share in _LENGTH_RANGES:
        query = {"bool": {"should": shared, "minimum_should_match": 1, "filter": [in_files, lengths]}}
        size = max(int(most * share), 1)
        body = {"query": query, "size": size, "stored_fields": "_none_", "sort": ["_score", "file", "order"]}
        for hit in islice(chain.from_iterable(client.pages(body)), size):
            _, number, order = hit["sort"]
            position = positions[number]
            file = files[position]
            reach = min(1 + len(cells) * file.pieces // max(file.letters, 1), _MAX_NEIGHBOURS)
            near = range(max(order - reach, 0), min(order + reach + 1, file.pieces))
            ids.update(position << ORDER_BITS | one for one in near)
    return np.array(sorted(ids), np.int64)


def _grams_of(cells: bytes) -> list[str]:
    """Return the distinct grams of some cells, or an even sample if they are too many for one query."""
    letters = grams.as_indexed(letters_in(cells))
    found = list(
        dict.fromkeys(letters[at : at + grams.LENGTH] for at in range(len(letters) - grams.LENGTH + 1))
    )
    return found[:: len(found) // MAX_CLAUSES + 1]


# Fetched candidates, as the matcher takes them.


@dataclass(frozen=True)
class FetchedPieces:
    """Live pieces, each once and in the order of their ids."""

    ids: NDArray[np.int64]
    places: NDArray[np.void]  # of `PIECE_HEADER`
    cells: Sequence[bytes]

    @classmethod
    def of(cls, hits: Iterable[Json], positions: Mapping[int, int]) -> "FetchedPieces":
        """Decode a page of search hits, dropping dead pieces.

        `positions` maps each live file's number to its index among the snapshot's files.
        """
        # Some versions leave out the padding, and too much of it does no harm.
        values = [a2b_base64(hit["fields"]["cells"][0] + "==") for hit in hits]
        places = np.frombuffer(b"".join([value[: PIECE_HEADER.itemsize] for value in values]), PIECE_HEADER)
        files = np.array([positions.get(number, -1) for number in places["file"].tolist()], np.int64)
        every = cls(
            files << ORDER_BITS | places["order"],
            places,
            [value[PIECE_HEADER.itemsize :] for value in values],
        )
        return every.where(files >= 0)

    def where(self, kept: NDArray[np.bool_]) -> "FetchedPieces":
        """Return the pieces that a mask keeps, sorted by id."""
        rows = np.flatnonzero(kept)
        rows = rows[self.ids[rows].argsort()]
        return FetchedPieces(self.ids[rows], self.places[rows], [self.cells[row] for row in rows.tolist()])

    def __add__(self, others: "FetchedPieces") -> "FetchedPieces":
        ids = np.concatenate([self.ids, others.ids])
        both = FetchedPieces(ids, np.concatenate([self.places, others.places]), [*self.cells, *others.cells])
        return both.where(np.ones(len(ids), np.bool_))

    def __len__(self) -> int:
        return len(self.ids)


class FetchedBatch:
    """Fetched pieces as a `Batch`."""

    def __init__(self, candidates: FetchedPieces, analysers: Integers) -> None:
        """`analysers` has the version of each of the snapshot's files."""
        versions = analysers[candidates.ids >> ORDER_BITS].tolist()
        runs = groupby(zip(versions, candidates.cells, strict=True), itemgetter(0))
        self.texts = [Letters.of(map(itemgetter(1), run), analyser=version) for version, run in runs]
        self._ids = candidates.ids
        self._places = candidates.places

    def owns(self, numbers: Integers, starts: Integers) -> NDArray[np.bool_]:
        first, end = self.spans()
        return (first[numbers] <= starts) & (starts < end[numbers])

    def ids(self, numbers: Integers) -> NDArray[np.int64]:
        return self._ids[numbers]

    def offsets(self, numbers: Integers) -> NDArray[np.int64]:
        offsets: NDArray[np.int64] = self._places["offset"][numbers]
        return offsets

    def files(self) -> Integers:
        return self._ids >> ORDER_BITS

    def spans(self) -> tuple[Integers, Integers]:
        return self._places["start"], self._places["end"]

    def units(self) -> Integers:
        return _run_numbers(self._ids - self._places["part"])

    def runs(self) -> Integers:
        return _run_numbers(self._ids - np.arange(len(self._ids)))


def _run_numbers(values: Integers) -> Integers:
    """Return a number for each value that goes up by one wherever the values change."""
    return np.cumsum(np.diff(values, prepend=values[:1]) != 0)


# Fetching the neighbours that the candidates' hits can depend on.


Fetch = Callable[[NDArray[np.int64]], FetchedPieces]


def fetch_surroundings(
    seeds: FetchedPieces, reaches: Sequence[int], files: Sequence[IndexedFile], fetch: Fetch
) -> FetchedPieces:
    """Return the seeds' whole passages, widened by the whole passages within each distance in turn."""
    found = _add_passage_parts(seeds, fetch)
    for reach in reaches:
        found = _add_passage_parts(_add_neighbours(found, reach, files, fetch), fetch)
    return found


def _add_passage_parts(found: FetchedPieces, fetch: Fetch) -> FetchedPieces:
    """Return the pieces with all the other parts of their passages."""
    cut = found.places["parts"] > 1
    firsts = (found.ids - found.places["part"])[cut]
    return _add_ranges(found, firsts, firsts + found.places["parts"][cut], fetch)


def _add_neighbours(
    found: FetchedPieces, reach: int, files: Sequence[IndexedFile], fetch: Fetch
) -> FetchedPieces:
    """Return the pieces with all their neighbours within `reach` letters.

    A neighbour's length is known only once it is fetched, so this guesses how many, and doubles if short.
    """
    seeds = found.ids
    records = [files[number] for number in (seeds >> ORDER_BITS).tolist()]
    file_starts = seeds & ~ORDER_MASK
    file_ends = file_starts + [file.pieces for file in records]
    steps = np.array([reach * file.pieces // max(file.letters, 1) + 1 for file in records], np.int64)
    low, high = _own_letters(found, seeds)
    low, high = low - reach, high + reach
    firsts, ends = seeds, seeds + 1
    while True:
        short_before = (firsts > file_starts) & (_own_letters(found, firsts)[0] >= low)
        short_after = (ends < file_ends) & (_own_letters(found, ends - 1)[1] <= high)
        if not (short_before.any() or short_after.any()):
            return found
        firsts = np.maximum(firsts - steps * short_before, file_starts)
        ends = np.minimum(ends + steps * short_after, file_ends)
        found = _add_ranges(found, firsts, ends, fetch)
        steps *= 2


def _own_letters(found: FetchedPieces, ids: Integers) -> tuple[Integers, Integers]:
    """Return where the own spans of some pieces start and end among their files' letters."""
    places = found.places[found.ids.searchsorted(ids)]
    return places["offset"] + places["start"], places["offset"] + places["end"]


def _add_ranges(found: FetchedPieces, firsts: Integers, ends: Integers, fetch: Fetch) -> FetchedPieces:
    """Return the pieces with those in some ranges of ids, fetching the ones that are missing."""
    order = firsts.argsort()
    wanted = expand_ranges(firsts[order], ends[order]).astype(np.int64, copy=False)
    missing = np.setdiff1d(wanted, found.ids, assume_unique=True)
    return found + fetch(missing) if len(missing) else found
