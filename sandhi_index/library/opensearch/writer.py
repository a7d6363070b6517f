"""Change an index so that it is whole at every moment: store pieces, then list them, then delete the old."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial

from sandhi_index.library.opensearch import documents
from sandhi_index.library.opensearch.client import (
    PASSING,
    REQUEST_BYTES,
    Address,
    Client,
    ClusterError,
    TooLarge,
    encoded,
    layout_from_environment,
)
from sandhi_index.library.opensearch.documents import (
    FILES_A_PAGE,
    Entry,
    Head,
    check_ours,
    damaged,
    lost_passages,
    new_pages,
    read_file_list,
    stored_counts,
    write_head,
)
from sandhi_index.library.opensearch.dsl import all_of, any_of
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import (
    BusyIndex,
    ForeignIndex,
    MissingIndex,
    Packer,
    Piece,
    PreparedFile,
    StoreError,
)

# -- An index that is deleted during a build.
#
# A cluster makes an index anew, without our mapping, for any write to a name that has none. No option of a
# request forbids that. So a build looks before each write, and clears away what slips through, which would
# otherwise block the name as somebody else's index.


_FIELDS_OF_EACH_KIND = (
    ("file", "order", "build", "cells"),
    ("page", "build", "content"),
    ("last_build", "sweeps", "token"),
    ("beat",),
)


class DeletedIndex(ClusterError):
    """The index went away while a build was writing to it."""


def require_index(client: Client) -> None:
    try:
        check_ours(client)
    except (MissingIndex, ForeignIndex):
        raise DeletedIndex(
            f"The index at {client.address.url} was deleted during the build. "
            "To make it anew, run build again with all its paths."
        ) from None


def clear(client: Client, *, just_deleted: bool = False) -> bool:
    """Delete an index that lacks our mark, if it holds our documents and no others. Whether it did.

    An empty one could be anybody's, unless ours has just been deleted and this one has no fields.
    """
    indexes = client.request("GET", "/_mapping")
    mapping = indexes.get(client.address.index, {}).get("mappings")
    if mapping is None or "_meta" in mapping:
        return False
    fields = mapping.get("properties", {}).keys()
    kinds = [kind for kind in _FIELDS_OF_EACH_KIND if fields >= set(kind)]
    # A lease's one field is too little to know it by.
    if not (any(len(kind) > 1 for kind in kinds) or (just_deleted and fields <= {"beat"})):
        return False
    client.request("POST", "/_refresh")
    ours = any_of(all_of({"exists": {"field": name}} for name in kind) for kind in kinds)
    if client.count({"bool": {"must_not": ours}}):
        return False
    client.request("DELETE", "")
    return True


# -- Bulk requests. A bulk answer is HTTP 200 whatever became of its items, so each is checked.


_ITEMS_AT_ONCE = 5_000


class Bulk:
    """Gathers actions and sends them in lots. Each names its document, so sending one twice does no harm."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._lot: list[bytes] = []
        self._size = 0
        self._most_bytes = REQUEST_BYTES

    def index(self, document_id: str, source: Json) -> None:
        self._add(b'{"index":{"_id":"%b"}}\n%b\n' % (document_id.encode(), encoded(source)))

    def delete(self, document_id: str) -> None:
        self._add(encoded({"delete": {"_id": document_id}}) + b"\n")

    def flush(self) -> None:
        """When this returns, the cluster has acknowledged every action."""
        lot, self._lot, self._size = self._lot, [], 0
        if not lot:
            return
        try:
            _send_lot(self._client, lot)
        except TooLarge:
            if len(lot) == 1:
                raise
            self._most_bytes = sum(map(len, lot)) // 2
            for action in lot:
                self._add(action)
            self.flush()

    def _add(self, action: bytes) -> None:
        if self._size + len(action) > self._most_bytes or len(self._lot) >= _ITEMS_AT_ONCE:
            self.flush()
        self._lot.append(action)
        self._size += len(action)


def _send_lot(client: Client, lot: list[bytes]) -> None:
    for pause in (*client.pauses, None):
        require_index(client)
        answer = client.request("POST", "/_bulk", b"".join(lot), filter_path="items.*.status,items.*.error")
        results = [result for item in answer.get("items", ()) for result in item.values()]
        if len(results) != len(lot):
            raise _failure(client, f"it answered for {len(results):,} of {len(lot):,} passages")
        failed = [(action, result) for action, result in zip(lot, results, strict=True) if "error" in result]
        if not failed:
            return
        # An item fails with 500 when the node that had its shard goes away.
        lasting = [result for _, result in failed if result["status"] not in PASSING | {500}]
        if lasting or pause is None:
            raise _failure(client, client.reason((lasting[0] if lasting else failed[0][1])["error"]))
        lot = [action for action, _ in failed]
        time.sleep(pause)


def _failure(client: Client, why: str) -> ClusterError:
    return ClusterError(
        f"The cluster could not write to {client.address.url}: {why}. "
        "No file is left half indexed: put that right, and run the command again."
    )


# -- Keeps a second build out while one runs, without trusting clocks or leaving a lock behind.
#
# The holder rewrites one document every second. A newcomer watches it, and takes over if it stands still.
# This is a courtesy: the head's conditional write is what keeps the index whole.


BEAT = 1.0
BEATS_TO_WAIT = 6

_LEASE = "/_doc/lease"


@contextmanager
def held(client: Client) -> Iterator[None]:
    _wait_until_free(client)
    stopped = threading.Event()
    # Leaving must be quick even when the cluster has gone, so these requests are not tried again for long.
    hasty = Client(client.address)

    def beat() -> None:
        while not stopped.wait(BEAT):
            with suppress(StoreError):
                require_index(hasty)
                hasty.request("POST", "/_update/lease", {"doc": {"beat": secrets.token_hex(8)}})

    client.request("PUT", _LEASE, {"beat": secrets.token_hex(8)})
    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield
    finally:
        stopped.set()
        heart.join(BEAT * BEATS_TO_WAIT)
        with suppress(StoreError):
            hasty.request("DELETE", _LEASE, allow=(404,))
        hasty.close()


def _wait_until_free(client: Client) -> None:
    (first,) = client.sources(["lease"])
    for _ in range(BEATS_TO_WAIT if first else 0):
        time.sleep(BEAT)
        (now,) = client.sources(["lease"])
        if now is None:
            return
        if now != first:
            raise BusyIndex(
                f"Another build is writing to {client.address.url}. Try again when it has finished."
            )


# -- Change an index so that it is whole at every moment: store pieces, then list them, then delete the old.


LETTERS_A_COMMIT = 8_000_000

_SPARE_PAGES = 16
_AT_ONCE = 5_000


class ClusterPacker:
    """Stores pieces under numbers that no list of files lists yet."""

    def __init__(self, address: Address, build: int) -> None:
        self._client = Client(address, patient=True)
        self._build = build
        self._entries: list[Entry] = []
        self._bulk = Bulk(self._client)
        self._letters = 0

    def add(self, prepared: PreparedFile) -> None:
        number = secrets.randbits(62)
        for source in documents.sources_of(prepared, number, self._build):
            self._bulk.index(documents.id_of(number, source["order"]), source)
        self._entries.append(Entry(number, prepared.file))
        self._letters += prepared.file.letters

    def is_full(self) -> bool:
        return self._letters >= LETTERS_A_COMMIT or len(self._entries) >= FILES_A_PAGE

    def finish(self) -> list[Entry]:
        with closing(self._client):
            self._bulk.flush()
        return self._entries


class ClusterWriter:
    def __init__(self, client: Client) -> None:
        self._client = client
        if check_ours(client) < documents.FORMAT:
            _mark_as_new_format(client)
        client.avoid_lagging_replicas()
        found = read_file_list(client)
        if not found.head.revision and client.count(documents.EVERY_PIECE):
            raise damaged(client)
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
            raise lost_passages(self._client, source)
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
        if remove or len(pages) > _SPARE_PAGES + 2 * len(self._entries) // FILES_A_PAGE:
            pages = self._write_pages(list(self._entries.values()), texts)
        elif changed:
            pages += self._write_pages([], changed)
        stale = sorted(self._stored().keys() - {entry.number for entry in self._entries.values()})
        complete = head.complete or memo is not None
        self._write_head(replace(head, pages=pages, complete=complete, sweeps=head.sweeps + bool(stale)))
        self.memo, self.catalogue = texts["memo"], texts["catalogue"]
        self._sweep(stale)

    def _write_head(self, head: Head) -> None:
        require_index(self._client)
        self._head = write_head(self._client, head)

    def _write_pages(self, entries: Sequence[Entry], texts: Mapping[str, str]) -> tuple[str, ...]:
        pages = list(new_pages(entries, texts, self._head.build))
        writing = Bulk(self._client)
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
        return stored_counts(self._client)

    def _sweep(self, stale: Sequence[int]) -> None:
        deleting = Bulk(self._client)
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
            check_ours(client)
        except MissingIndex:
            if not create:
                raise
            _create(client)
        except ForeignIndex:
            if not (create and clear(client)):
                raise
            _create(client)
        try:
            # A wrong URL has been reported at once; a cluster that has answered is worth waiting for.
            with closing(Client(address, patient=True)) as patient, held(patient):
                yield ClusterWriter(patient)
        except StoreError:
            _report_if_deleted(client)
            raise


def _report_if_deleted(client: Client) -> None:
    """A deleted index shows as all sorts of faults."""
    try:
        require_index(client)
    except DeletedIndex:
        with suppress(StoreError):
            clear(client, just_deleted=True)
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
    check_ours(client)
