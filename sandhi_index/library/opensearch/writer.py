"""Change an index so that it is whole at every moment: store pieces, then list them, then delete the old."""

import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial

from sandhi_index.library.opensearch import bulk, documents, file_list, lease, remains
from sandhi_index.library.opensearch.client import Client, ClusterError
from sandhi_index.library.opensearch.dsl import all_of
from sandhi_index.library.opensearch.file_list import Entry, Head
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.opensearch.settings import Address, layout_from_environment
from sandhi_index.library.store import ForeignIndex, MissingIndex, Packer, Piece, PreparedFile, StoreError

LETTERS_A_COMMIT = 8_000_000

_SPARE_PAGES = 16
_AT_ONCE = 5_000


class ClusterPacker:
    """Stores pieces under numbers that no list of files lists yet."""

    def __init__(self, address: Address, build: int) -> None:
        self._client = Client(address, patient=True)
        self._build = build
        self._entries: list[Entry] = []
        self._bulk = bulk.Bulk(self._client)
        self._letters = 0

    def add(self, prepared: PreparedFile) -> None:
        number = secrets.randbits(62)
        for source in documents.sources_of(prepared, number, self._build):
            self._bulk.index(documents.id_of(number, source["order"]), source)
        self._entries.append(Entry(number, prepared.file))
        self._letters += prepared.file.letters

    def is_full(self) -> bool:
        return self._letters >= LETTERS_A_COMMIT or len(self._entries) >= file_list.FILES_A_PAGE

    def finish(self) -> list[Entry]:
        with closing(self._client):
            self._bulk.flush()
        return self._entries


class ClusterWriter:
    def __init__(self, client: Client) -> None:
        self._client = client
        if file_list.check_ours(client) < documents.FORMAT:
            _mark_as_new_format(client)
        client.avoid_lagging_replicas()
        found = file_list.read_file_list(client)
        if not found.head.revision and client.count(documents.EVERY_PIECE):
            raise file_list.damaged(client)
        # From here on, an earlier writer that is still alive can commit nothing.
        self._write_head(replace(found.head, build=found.head.build + 1))
        self._entries = found.entries
        self.memo, self.catalogue = found.memo, found.catalogue
        self.new_packer: Callable[[], Packer] = partial(ClusterPacker, client.address, self._head.build)
        counts = self._stored()
        lost = {
            source
            for source, entry in self._entries.items()
            if counts.get(entry.number, 0) != entry.file.pieces
        }
        self.lost = sorted(lost)
        self.files = [
            replace(entry.file, stamp="") if source in lost else entry.file
            for source, entry in sorted(self._entries.items())
        ]

    def pieces_of(self, source: str) -> list[Piece]:
        entry = self._entries[source]
        ids = [documents.id_of(entry.number, order) for order in range(entry.file.pieces)]
        pieces = list(filter(None, documents.fetch_pieces(self._client, ids)))
        if len(pieces) < len(ids):
            raise file_list.lost_passages(self._client, source)
        return pieces

    def commit(self, parcel: list[Entry], *, more_to_add: bool = True) -> None:
        complete = self._head.complete and not more_to_add
        pages = self._write_pages(parcel, {})
        self._refresh()
        self._write_head(replace(self._head, pages=(*self._head.pages, *pages), complete=complete))
        self._entries.update((entry.file.source, entry) for entry in parcel)

    def finish(
        self, *, remove: Sequence[str] = (), memo: str | None = None, catalogue: str | None = None
    ) -> None:
        for source in remove:
            self._entries.pop(source, None)
        head, pages = self._head, self._head.pages
        texts = {"memo": self.memo, "catalogue": self.catalogue}
        given = {"memo": memo, "catalogue": catalogue}
        changed = {name: text for name, text in given.items() if text is not None and text != texts[name]}
        texts |= changed
        if remove or len(pages) > _SPARE_PAGES + 2 * len(self._entries) // file_list.FILES_A_PAGE:
            pages = self._write_pages(list(self._entries.values()), texts)
        elif changed:
            pages += self._write_pages([], changed)
        stale = sorted(self._stored().keys() - {entry.number for entry in self._entries.values()})
        complete = head.complete or memo is not None
        self._write_head(replace(head, pages=pages, complete=complete, sweeps=head.sweeps + bool(stale)))
        self.memo, self.catalogue = texts["memo"], texts["catalogue"]
        self._sweep(stale)

    def _write_head(self, head: Head) -> None:
        remains.require_index(self._client)
        self._head = file_list.write_head(self._client, head)

    def _write_pages(self, entries: Sequence[Entry], texts: Mapping[str, str]) -> tuple[str, ...]:
        pages = list(file_list.new_pages(entries, texts, self._head.build))
        writing = bulk.Bulk(self._client)
        for page in pages:
            writing.index(page["page"], page)
        writing.flush()
        return tuple(page["page"] for page in pages)

    @property
    def _not_later(self) -> Json:
        """What a writer that took over from us has stored is not ours to delete."""
        return {"range": {"build": {"lte": self._head.build}}}

    def _stored(self) -> dict[int, int]:
        self._refresh()
        return file_list.stored_counts(self._client)

    def _sweep(self, stale: Sequence[int]) -> None:
        deleting = bulk.Bulk(self._client)
        for first in range(0, len(stale), _AT_ONCE):
            query = all_of([{"terms": {"file": stale[first : first + _AT_ONCE]}}, self._not_later])
            for hits in self._client.pages({"query": query, "size": _AT_ONCE, **documents.IN_ORDER}):
                for hit in hits:
                    deleting.delete(documents.id_of(*hit["sort"]))
        pages = all_of([{"exists": {"field": "page"}}, self._not_later])
        listing = {"query": pages, "size": _AT_ONCE, "sort": ["page"], "stored_fields": "_none_"}
        stored = {hit["sort"][0] for hits in self._client.pages(listing) for hit in hits}
        for page in stored.difference(self._head.pages):
            deleting.delete(page)
        deleting.flush()
        self._refresh()

    def _refresh(self) -> None:
        self._client.request("POST", "/_refresh")


@contextmanager
def open_writer(address: Address, *, create: bool) -> Iterator[ClusterWriter]:
    with closing(Client(address)) as client:
        try:
            file_list.check_ours(client)
        except MissingIndex:
            if not create:
                raise
            _create(client)
        except ForeignIndex:
            if not (create and remains.clear(client)):
                raise
            _create(client)
        try:
            # A wrong URL has been reported at once; a cluster that has answered is worth waiting for.
            with closing(Client(address, patient=True)) as patient, lease.held(patient):
                yield ClusterWriter(patient)
        except StoreError:
            _report_if_deleted(client)
            raise


def _report_if_deleted(client: Client) -> None:
    """A deleted index shows as all sorts of faults."""
    try:
        remains.require_index(client)
    except remains.DeletedIndex:
        with suppress(StoreError):
            remains.clear(client, just_deleted=True)
        raise
    except StoreError:
        pass  # the cluster can't say, and the first fault is the one to report


def _mark_as_new_format(client: Client) -> None:
    """Before any page is written, so that an older sandhi-index refuses what it would misread."""
    mapping = {"_meta": {documents.MARK: documents.FORMAT}, "properties": documents.ADDED_FIELDS}
    answer = client.request("PUT", "/_mapping", mapping, allow=(403,))
    if answer.get("status") == 403:
        raise ClusterError(
            f"An older sandhi-index built {client.address.url}, and its mapping can't be brought up to date: "
            f"{client.reason(answer.get('error', 'HTTP 403'))}. "
            "Run this once with a login that may change it."
        )


def _create(client: Client) -> None:
    answer = client.request("PUT", "", documents.new_index(layout_from_environment()), allow=(400,))
    if "error" in answer and "resource_already_exists" not in str(answer["error"]):
        raise ClusterError(
            f"The cluster would not create {client.address.url}: {client.reason(answer['error'])}. "
            "Put that right, and run build again."
        )
    file_list.check_ours(client)
