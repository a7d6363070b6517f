"""One commit of an index on a cluster.

It holds nothing open there, so it outlives any node. Pieces never change, and those that its list of files
doesn't list are passed over. Only their deletion can disturb it, and every answer is checked for that.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import QueryError
from sandhi_index.library.opensearch import documents
from sandhi_index.library.opensearch.candidates import (
    FetchedBatch,
    FetchedPieces,
    SeedSelector,
    needs_surroundings,
    piece_ids,
    reaches,
    surrounded,
)
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.documents import (
    check_ours,
    damaged,
    lost_passages,
    read_file_list,
    read_head,
    stored_counts,
)
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import (
    ORDER_BITS,
    ORDER_MASK,
    Batch,
    DamagedIndex,
    FilesIn,
    Piece,
    StoreError,
    Versions,
)
from sandhi_index.query.tree import (
    Node,
)

MOST_CANDIDATES_A_PAGE = 5_000
MOST_LETTERS = 4_000_000_000
"""Results keep their candidates' letters in memory."""

_LETTERS_A_PAGE = 8_000_000


class ChangedIndex(StoreError):
    """A build has deleted what a search was reading."""


class ClusterSnapshot:
    def __init__(self, client: Client) -> None:
        self._client = client
        check_ours(client)
        client.avoid_lagging_replicas()
        found = read_file_list(client)
        entries = [entry for _, entry in sorted(found.entries.items())]
        self._head = found.head
        self._sweeps = found.head.sweeps
        self.files = [entry.file for entry in entries]
        self.catalogue = found.catalogue
        self._numbers = [entry.number for entry in entries]
        self._analysers = np.array([file.analyser for file in self.files], np.int64)
        self._oldest = Versions.of(self.files)
        self._positions = {number: position for position, number in enumerate(self._numbers)}
        if client.count(documents.EVERY_PIECE) != sum(file.pieces for file in self.files):
            self.verify()

    def batches(self, query: Node, files_in: FilesIn) -> Iterator[Batch]:
        analysers = np.unique(self._analysers).tolist()
        selector = SeedSelector(query, self._numbers, files_in, self._client.count, analysers)
        seeds = self._pages(selector.candidates())
        if needs_surroundings(query):
            steps = reaches(query)
            seeds = (surrounded(lot, steps, self.files, self._fetch) for lot in _by_whole_files(seeds))
        letters = 0
        for found in seeds:
            letters += sum(map(len, found.cells))
            if letters > MOST_LETTERS:
                raise QueryError(
                    f"This query would bring over {MOST_LETTERS:,} letters from the cluster. "
                    "Narrow it with work:, author: or AND, or search for a phrase."
                )
            yield FetchedBatch(found, self._analysers)
        self._check_undisturbed()

    def resembling(self, cells: bytes, files: NDArray[np.bool_] | None, most: int) -> Batch:
        found = self._fetch(piece_ids(self._client, cells, self.files, self._numbers, files, most))
        self._check_undisturbed()
        return FetchedBatch(found, self._analysers)

    def pieces(self, ids: Iterable[int]) -> list[Piece]:
        return [piece or self._missing() for piece in documents.fetch_pieces(self._client, self._names(ids))]

    def cells(self, ids: Iterable[int]) -> list[bytes]:
        wanted, rows = np.unique(np.fromiter(ids, np.int64), return_inverse=True)
        cells = self._fetch(wanted).cells
        return [cells[row] for row in rows.tolist()]

    def is_at_hand(self) -> bool:
        return False

    def is_current(self) -> bool:
        head = read_head(self._client)
        return (head.pages, head.complete) == (self._head.pages, self._head.complete)

    def is_complete(self) -> bool:
        return self._head.complete

    def is_outdated(self) -> bool:
        return self._oldest.are_outdated()

    def size(self) -> int:
        """Of one copy: replicas take as much again."""
        answer = self._client.request("GET", "/_stats/store", allow=(400, 403, 404, 405, 410))
        if "_all" not in answer:  # the login may not monitor, or the service keeps no statistics
            return 0
        return int(answer["_all"]["primaries"].get("store", {}).get("size_in_bytes", 0))

    def verify(self) -> None:
        """The cluster checks its own files, so what is left is to count each file's pieces."""
        counts = stored_counts(self._client)
        if counts and not self._head.revision and not read_head(self._client).revision:
            raise damaged(self._client)
        for number, file in zip(self._numbers, self.files, strict=True):
            if counts.get(number, 0) != file.pieces:
                self._check_undisturbed()
                raise lost_passages(self._client, file.source)

    def close(self) -> None:
        self._client.close()

    def _pages(self, query: Json) -> Iterator[FetchedPieces]:
        fields = {"docvalue_fields": ["cells"], "size": self._page_size, **documents.IN_ORDER}
        for hits in self._client.pages({"query": {"bool": {"filter": query}}, **fields}):
            if found := FetchedPieces.of(hits, self._positions):
                yield found

    @cached_property
    def _page_size(self) -> int:
        # A long piece is the likelier to be a candidate, so weigh each by its letters.
        letters = sum(file.letters for file in self.files)
        squares = sum(file.letters**2 // max(file.pieces, 1) for file in self.files)
        return max(min(_LETTERS_A_PAGE * letters // max(squares, 1), MOST_CANDIDATES_A_PAGE), 1)

    def _fetch(self, ids: NDArray[np.int64]) -> FetchedPieces:
        found = FetchedPieces.of([], self._positions)
        size = max(self._page_size - 1, 1)  # a page that isn't full is known to be the last
        # Not an `ids` query, which Elasticsearch 9 limits to the result window.
        for first in range(0, len(ids), size):
            found = sum(
                self._pages({"terms": {"_id": self._names(ids[first : first + size].tolist())}}), found
            )
        return found if len(found) == len(ids) else self._missing()

    def _names(self, ids: Iterable[int]) -> list[str]:
        return [documents.id_of(self._numbers[one >> ORDER_BITS], one & ORDER_MASK) for one in ids]

    def _check_undisturbed(self) -> None:
        """A writer counts a sweep in the head before it deletes anything."""
        head = read_head(self._client)
        if head.pages == self._head.pages or (head.sweeps == self._sweeps and head.build >= self._head.build):
            return
        now = read_file_list(self._client)
        if not self._positions.keys() <= {entry.number for entry in now.entries.values()}:
            raise ChangedIndex(f"A build has changed {self._client.address.url} meanwhile. Search again.")
        self._sweeps = now.head.sweeps

    def _missing(self) -> NoReturn:
        self._check_undisturbed()
        raise DamagedIndex(
            f"The index at {self._client.address.url} has lost passages. Run build again to restore them."
        )


def _by_whole_files(pages: Iterable[FetchedPieces]) -> Iterator[FetchedPieces]:
    """The same pieces, with each page's last file held back until all of it has come."""
    held = None
    for page in pages:
        found = held + page if held else page
        is_last = found.places["file"] == found.places["file"].max()
        held = found.where(is_last)
        if not is_last.all():
            yield found.where(~is_last)
    if held:
        yield held
