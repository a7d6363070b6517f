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
    fetch_surroundings,
    near_distances,
    needs_surroundings,
    similar_piece_ids,
)
from sandhi_index.library.opensearch.client import Address, Client
from sandhi_index.library.opensearch.documents import (
    check_format,
    count_stored_pieces,
    lost_file_list_error,
    lost_passages_error,
    read_file_list,
    read_head,
)
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import (
    ORDER_BITS,
    ORDER_MASK,
    Batch,
    DamagedIndex,
    FileFilter,
    Piece,
    StoreError,
    Versions,
)
from sandhi_index.query.tree import (
    Node,
)

MAX_PAGE_SIZE = 5_000
MAX_LETTERS = 4_000_000_000
"""The most letters that one query may fetch, as results keep their candidates' letters in memory."""

_LETTERS_PER_PAGE = 8_000_000


class ChangedIndex(StoreError):
    """A build has deleted what a search was reading."""


class ClusterSnapshot:
    """The `Snapshot` of an index on a cluster."""

    def __init__(self, client: Client) -> None:
        self._client = client
        check_format(client)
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

    def batches(self, query: Node, files_in: FileFilter) -> Iterator[Batch]:
        analysers = np.unique(self._analysers).tolist()
        selector = SeedSelector(query, self._numbers, files_in, self._client.count, analysers)
        seeds = self._pages(selector.candidates())
        if needs_surroundings(query):
            steps = near_distances(query)
            seeds = (
                fetch_surroundings(page, steps, self.files, self._fetch) for page in _by_whole_files(seeds)
            )
        letters = 0
        for found in seeds:
            letters += sum(map(len, found.cells))
            if letters > MAX_LETTERS:
                raise QueryError(
                    f"This query would bring over {MAX_LETTERS:,} letters from the cluster. "
                    "Narrow it with work:, author: or AND, or search for a phrase."
                )
            yield FetchedBatch(found, self._analysers)
        self._check_unchanged()

    def similar_pieces(self, cells: bytes, files: NDArray[np.bool_] | None, most: int) -> Batch:
        found = self._fetch(similar_piece_ids(self._client, cells, self.files, self._numbers, files, most))
        self._check_unchanged()
        return FetchedBatch(found, self._analysers)

    def pieces(self, ids: Iterable[int]) -> list[Piece]:
        return [
            piece or self._raise_missing()
            for piece in documents.fetch_pieces(self._client, self._document_ids(ids))
        ]

    def cells(self, ids: Iterable[int]) -> list[bytes]:
        wanted, rows = np.unique(np.fromiter(ids, np.int64), return_inverse=True)
        cells = self._fetch(wanted).cells
        return [cells[row] for row in rows.tolist()]

    def is_local(self) -> bool:
        return False

    def is_current(self) -> bool:
        head = read_head(self._client)
        return (head.pages, head.complete) == (self._head.pages, self._head.complete)

    def is_complete(self) -> bool:
        return self._head.complete

    def is_outdated(self) -> bool:
        return self._oldest.are_outdated()

    def size(self) -> int:
        """Return the bytes of the primary shards, or 0 if the cluster won't say."""
        answer = self._client.request("GET", "/_stats/store", allow=(400, 403, 404, 405, 410))
        if "_all" not in answer:  # the login may not monitor, or the service keeps no statistics
            return 0
        return int(answer["_all"]["primaries"].get("store", {}).get("size_in_bytes", 0))

    def verify(self) -> None:
        """Raise `DamagedIndex` unless each file has all its pieces. The cluster checks the rest."""
        counts = count_stored_pieces(self._client)
        if counts and not self._head.revision and not read_head(self._client).revision:
            raise lost_file_list_error(self._client)
        for number, file in zip(self._numbers, self.files, strict=True):
            if counts.get(number, 0) != file.pieces:
                self._check_unchanged()
                raise lost_passages_error(self._client, file.source)

    def close(self) -> None:
        self._client.close()

    def _pages(self, query: Json) -> Iterator[FetchedPieces]:
        """Yield the live pieces that some DSL selects, a page at a time."""
        fields = {"docvalue_fields": ["cells"], "size": self._page_size, **documents.IN_ORDER}
        for hits in self._client.pages({"query": {"bool": {"filter": query}}, **fields}):
            if found := FetchedPieces.of(hits, self._positions):
                yield found

    @cached_property
    def _page_size(self) -> int:
        """How many candidates to fetch at once, so that a page has a bounded number of letters."""
        # A long piece is the likelier to be a candidate, so weigh each by its letters.
        letters = sum(file.letters for file in self.files)
        squares = sum(file.letters**2 // max(file.pieces, 1) for file in self.files)
        return max(min(_LETTERS_PER_PAGE * letters // max(squares, 1), MAX_PAGE_SIZE), 1)

    def _fetch(self, ids: NDArray[np.int64]) -> FetchedPieces:
        """Fetch the pieces with these ids, or raise if any is missing."""
        found = FetchedPieces.of([], self._positions)
        size = max(self._page_size - 1, 1)  # a page that isn't full is known to be the last
        # Not an `ids` query, which Elasticsearch 9 limits to the result window.
        for first in range(0, len(ids), size):
            found = sum(
                self._pages({"terms": {"_id": self._document_ids(ids[first : first + size].tolist())}}), found
            )
        return found if len(found) == len(ids) else self._raise_missing()

    def _document_ids(self, ids: Iterable[int]) -> list[str]:
        """Return the document ids of some pieces."""
        return [documents.document_id(self._numbers[one >> ORDER_BITS], one & ORDER_MASK) for one in ids]

    def _check_unchanged(self) -> None:
        """Raise `ChangedIndex` if a build may have deleted pieces of this snapshot.

        The head shows that, as a writer counts a sweep there before it deletes anything.
        """
        head = read_head(self._client)
        if head.pages == self._head.pages or (head.sweeps == self._sweeps and head.build >= self._head.build):
            return
        now = read_file_list(self._client)
        if not self._positions.keys() <= {entry.number for entry in now.entries.values()}:
            raise ChangedIndex(f"A build has changed {self._client.address.url} meanwhile. Search again.")
        self._sweeps = now.head.sweeps

    def _raise_missing(self) -> NoReturn:
        """Raise the error for missing pieces: a build has changed the index, or it is damaged."""
        self._check_unchanged()
        raise DamagedIndex(
            f"The index at {self._client.address.url} has lost passages. Run build again to restore them."
        )


def open_snapshot(address: Address) -> ClusterSnapshot:
    """Connect to a cluster, and open its index's latest commit."""
    client = Client(address)
    try:
        return ClusterSnapshot(client)
    except BaseException:
        client.close()
        raise


def _by_whole_files(pages: Iterable[FetchedPieces]) -> Iterator[FetchedPieces]:
    """Regroup pages of pieces so that no file is split between two of them."""
    pending = None
    for page in pages:
        found = pending + page if pending else page
        is_last = found.places["file"] == found.places["file"].max()
        pending = found.where(is_last)
        if not is_last.all():
            yield found.where(~is_last)
    if pending:
        yield pending
