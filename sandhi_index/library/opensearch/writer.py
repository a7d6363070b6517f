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
    REQUEST_BYTES,
    RETRYABLE_STATUSES,
    Address,
    Client,
    ClusterError,
    RequestTooLarge,
    encode_json,
    layout_from_environment,
)
from sandhi_index.library.opensearch.documents import (
    FILES_PER_PAGE,
    Head,
    NumberedFile,
    check_format,
    count_stored_pieces,
    lost_file_list_error,
    lost_passages_error,
    new_pages,
    read_file_list,
    write_head,
)
from sandhi_index.library.opensearch.dsl import all_of, any_of
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import (
    BusyIndex,
    ForeignIndex,
    MissingIndex,
    Piece,
    PreparedFile,
    StagingWriter,
    StoreError,
)

# An index that is deleted during a build.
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


def _require_index(client: Client) -> None:
    """Raise `DeletedIndex` unless our index still exists."""
    try:
        check_format(client)
    except (MissingIndex, ForeignIndex):
        raise DeletedIndex(
            f"The index at {client.address.url} was deleted during the build. "
            "To make it anew, run build again with all its paths."
        ) from None


def _delete_stray_index(client: Client, *, just_deleted: bool = False) -> bool:
    """Delete an index that lacks our mapping but holds only our documents, and return whether it did.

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


# Bulk requests. A bulk answer is HTTP 200 whatever became of its items, so each is checked.


_MAX_BULK_ITEMS = 5_000


class _BulkSender:
    """Buffers actions and sends them in bulk. Each names its document, so sending one twice does no harm."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._actions: list[bytes] = []
        self._size = 0
        self._max_bytes = REQUEST_BYTES

    def index(self, document_id: str, source: Json) -> None:
        """Queue the storing of a document."""
        self._add(b'{"index":{"_id":"%b"}}\n%b\n' % (document_id.encode(), encode_json(source)))

    def delete(self, document_id: str) -> None:
        """Queue the deletion of a document."""
        self._add(encode_json({"delete": {"_id": document_id}}) + b"\n")

    def flush(self) -> None:
        """Send the queued actions and wait until all are acknowledged, in smaller requests if need be."""
        actions, self._actions, self._size = self._actions, [], 0
        if not actions:
            return
        try:
            _send_bulk(self._client, actions)
        except RequestTooLarge:
            if len(actions) == 1:
                raise
            self._max_bytes = sum(map(len, actions)) // 2
            for action in actions:
                self._add(action)
            self.flush()

    def _add(self, action: bytes) -> None:
        """Queue an action, first sending the others if the request would grow too large."""
        if self._size + len(action) > self._max_bytes or len(self._actions) >= _MAX_BULK_ITEMS:
            self.flush()
        self._actions.append(action)
        self._size += len(action)


def _send_bulk(client: Client, actions: list[bytes]) -> None:
    """Send actions in one bulk request, and retry those that fail for a transient reason."""
    for delay in (*client.retry_delays, None):
        _require_index(client)
        answer = client.request(
            "POST", "/_bulk", b"".join(actions), filter_path="items.*.status,items.*.error"
        )
        results = [result for item in answer.get("items", ()) for result in item.values()]
        if len(results) != len(actions):
            raise _bulk_error(client, f"it answered for {len(results):,} of {len(actions):,} passages")
        failed = [
            (action, result) for action, result in zip(actions, results, strict=True) if "error" in result
        ]
        if not failed:
            return
        # An item fails with 500 when the node that had its shard goes away.
        permanent = [result for _, result in failed if result["status"] not in RETRYABLE_STATUSES | {500}]
        if permanent or delay is None:
            raise _bulk_error(client, client.reason((permanent[0] if permanent else failed[0][1])["error"]))
        actions = [action for action, _ in failed]
        time.sleep(delay)


def _bulk_error(client: Client, why: str) -> ClusterError:
    """Return the error for a bulk request that failed."""
    return ClusterError(
        f"The cluster could not write to {client.address.url}: {why}. "
        "No file is left half indexed: put that right, and run the command again."
    )


# The lease, which keeps a second build out without trusting clocks or leaving a lock behind.
#
# The holder rewrites one document every second. A newcomer watches it, and takes over if it stands still.
# This is a courtesy: the head's conditional write is what keeps the index whole.


HEARTBEAT_SECONDS = 1.0
HEARTBEATS_TO_WAIT = 6

_LEASE = "/_doc/lease"


@contextmanager
def _hold_lease(client: Client) -> Iterator[None]:
    """Hold the index's lease for the length of the block, renewing it from a thread."""
    _wait_until_free(client)
    stopped = threading.Event()
    # Leaving must be quick even when the cluster has gone, so these requests are not tried again for long.
    quick_client = Client(client.address)

    def beat() -> None:
        while not stopped.wait(HEARTBEAT_SECONDS):
            with suppress(StoreError):
                _require_index(quick_client)
                quick_client.request("POST", "/_update/lease", {"doc": {"beat": secrets.token_hex(8)}})

    client.request("PUT", _LEASE, {"beat": secrets.token_hex(8)})
    heartbeat = threading.Thread(target=beat, daemon=True)
    heartbeat.start()
    try:
        yield
    finally:
        stopped.set()
        heartbeat.join(HEARTBEAT_SECONDS * HEARTBEATS_TO_WAIT)
        with suppress(StoreError):
            quick_client.request("DELETE", _LEASE, allow=(404,))
        quick_client.close()


def _wait_until_free(client: Client) -> None:
    """Wait until an existing lease is released or goes stale. Raise `BusyIndex` if it is renewed."""
    (first,) = client.sources(["lease"])
    for _ in range(HEARTBEATS_TO_WAIT if first else 0):
        time.sleep(HEARTBEAT_SECONDS)
        (now,) = client.sources(["lease"])
        if now is None:
            return
        if now != first:
            raise BusyIndex(
                f"Another build is writing to {client.address.url}. Try again when it has finished."
            )


# Staging, committing and deleting.


LETTERS_PER_COMMIT = 8_000_000

_SPARE_PAGES = 16
_SWEEP_BATCH_SIZE = 5_000


class _ClusterStagingWriter:
    """Stages files by storing their pieces under numbers that no list of files has yet."""

    def __init__(self, address: Address, build: int) -> None:
        self._client = Client(address, patient=True)
        self._build = build
        self._entries: list[NumberedFile] = []
        self._bulk = _BulkSender(self._client)
        self._letters = 0

    def add(self, prepared: PreparedFile) -> None:
        number = secrets.randbits(62)
        for source in documents.piece_documents(prepared, number, self._build):
            self._bulk.index(documents.document_id(number, source["order"]), source)
        self._entries.append(NumberedFile(number, prepared.file))
        self._letters += prepared.file.letters

    def is_full(self) -> bool:
        return self._letters >= LETTERS_PER_COMMIT or len(self._entries) >= FILES_PER_PAGE

    def finish(self) -> list[NumberedFile]:
        with closing(self._client):
            self._bulk.flush()
        return self._entries


class ClusterWriter:
    """The `Writer` of an index on a cluster."""

    def __init__(self, client: Client) -> None:
        self._client = client
        if check_format(client) < documents.FORMAT:
            _mark_as_new_format(client)
        client.avoid_lagging_replicas()
        found = read_file_list(client)
        if not found.head.revision and client.count(documents.EVERY_PIECE):
            raise lost_file_list_error(client)
        # From here on, an earlier writer that is still alive can commit nothing.
        self._write_head(replace(found.head, build=found.head.build + 1))
        self._entries = found.entries
        self.memo, self.catalogue = found.memo, found.catalogue
        self.new_staging_writer: Callable[[], StagingWriter] = partial(
            _ClusterStagingWriter, client.address, self._head.build
        )
        counts = self._count_stored()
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
        ids = [documents.document_id(entry.number, order) for order in range(entry.file.pieces)]
        pieces = list(filter(None, documents.fetch_pieces(self._client, ids)))
        if len(pieces) < len(ids):
            raise lost_passages_error(self._client, source)
        return pieces

    def commit(self, staged: list[NumberedFile], *, more_to_add: bool = True) -> None:
        complete = self._head.complete and not more_to_add
        pages = self._write_pages(staged, {})
        self._refresh()
        self._write_head(replace(self._head, pages=(*self._head.pages, *pages), complete=complete))
        self._entries.update((entry.file.source, entry) for entry in staged)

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
        if remove or len(pages) > _SPARE_PAGES + 2 * len(self._entries) // FILES_PER_PAGE:
            pages = self._write_pages(list(self._entries.values()), texts)
        elif changed:
            pages += self._write_pages([], changed)
        stale = sorted(self._count_stored().keys() - {entry.number for entry in self._entries.values()})
        complete = head.complete or memo is not None
        self._write_head(replace(head, pages=pages, complete=complete, sweeps=head.sweeps + bool(stale)))
        self.memo, self.catalogue = texts["memo"], texts["catalogue"]
        self._sweep(stale)

    def _write_head(self, head: Head) -> None:
        """Commit a new head, if the index still exists and no other build has taken over."""
        _require_index(self._client)
        self._head = write_head(self._client, head)

    def _write_pages(self, entries: Sequence[NumberedFile], texts: Mapping[str, str]) -> tuple[str, ...]:
        """Store pages that list these files, and return their ids."""
        pages = list(new_pages(entries, texts, self._head.build))
        writing = _BulkSender(self._client)
        for page in pages:
            writing.index(page["page"], page)
        writing.flush()
        return tuple(page["page"] for page in pages)

    @property
    def _up_to_this_build(self) -> Json:
        """DSL for the documents of this build or earlier ones. A later build's are not ours to delete."""
        return {"range": {"build": {"lte": self._head.build}}}

    def _count_stored(self) -> dict[int, int]:
        """Refresh the index, and return how many pieces it holds under each file number."""
        self._refresh()
        return count_stored_pieces(self._client)

    def _sweep(self, stale: Sequence[int]) -> None:
        """Delete the pieces under these file numbers, and the pages that the head no longer names."""
        deleting = _BulkSender(self._client)
        for first in range(0, len(stale), _SWEEP_BATCH_SIZE):
            query = all_of(
                [{"terms": {"file": stale[first : first + _SWEEP_BATCH_SIZE]}}, self._up_to_this_build]
            )
            for hits in self._client.pages({"query": query, "size": _SWEEP_BATCH_SIZE, **documents.IN_ORDER}):
                for hit in hits:
                    deleting.delete(documents.document_id(*hit["sort"]))
        pages = all_of([{"exists": {"field": "page"}}, self._up_to_this_build])
        listing = {"query": pages, "size": _SWEEP_BATCH_SIZE, "sort": ["page"], "stored_fields": "_none_"}
        stored = {hit["sort"][0] for hits in self._client.pages(listing) for hit in hits}
        for page in stored.difference(self._head.pages):
            deleting.delete(page)
        deleting.flush()
        self._refresh()

    def _refresh(self) -> None:
        self._client.request("POST", "/_refresh")


@contextmanager
def open_writer(address: Address, *, create: bool) -> Iterator[ClusterWriter]:
    """Take an index's lease and yield its writer. With `create`, a missing index is created first."""
    with closing(Client(address)) as client:
        try:
            check_format(client)
        except MissingIndex:
            if not create:
                raise
            _create(client)
        except ForeignIndex:
            if not (create and _delete_stray_index(client)):
                raise
            _create(client)
        try:
            # A wrong URL has been reported at once; a cluster that has answered is worth waiting for.
            with closing(Client(address, patient=True)) as patient, _hold_lease(patient):
                yield ClusterWriter(patient)
        except StoreError:
            _report_if_deleted(client)
            raise


def _report_if_deleted(client: Client) -> None:
    """Raise `DeletedIndex`, and clear up, if the index has gone. That shows as faults of many kinds."""
    try:
        _require_index(client)
    except DeletedIndex:
        with suppress(StoreError):
            _delete_stray_index(client, just_deleted=True)
        raise
    except StoreError:
        pass  # the cluster can't say, and the first fault is the one to report


def _mark_as_new_format(client: Client) -> None:
    """Update an older index's mapping to this format, so that an older sandhi-index refuses it.

    This must precede any new page, which that version would misread.
    """
    mapping = {"_meta": {documents.FORMAT_KEY: documents.FORMAT}, "properties": documents.ADDED_FIELDS}
    answer = client.request("PUT", "/_mapping", mapping, allow=(403,))
    if answer.get("status") == 403:
        raise ClusterError(
            f"An older sandhi-index built {client.address.url}, and its mapping can't be brought up to date: "
            f"{client.reason(answer.get('error', 'HTTP 403'))}. "
            "Run this once with a login that may change it."
        )


def _create(client: Client) -> None:
    """Create the index, unless another process just has, and check that it is ours."""
    answer = client.request("PUT", "", documents.index_definition(layout_from_environment()), allow=(400,))
    if "error" in answer and "resource_already_exists" not in str(answer["error"]):
        raise ClusterError(
            f"The cluster would not create {client.address.url}: {client.reason(answer['error'])}. "
            "Put that right, and run build again."
        )
    check_format(client)
