"""Which files an index holds: a head document that names some pages, each a list of files.

Pages never change, and a later one overrides an earlier. A commit is one conditional write of the head,
so readers see a file whole or not at all, and two builds can't overwrite each other.
"""

import base64
import json
import secrets
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sandhi_index.analyzers import folds
from sandhi_index.library.opensearch import documents
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.records import file_of, record_of
from sandhi_index.library.store import BusyIndex, DamagedIndex, ForeignIndex, IndexedFile, NewerIndex

FILES_A_PAGE = 2_000

_HEAD = "/_doc/head"
_PAGES_AT_ONCE = 20
_FILES_AT_ONCE = 10_000


@dataclass(frozen=True)
class Head:
    pages: tuple[str, ...] = ()
    complete: bool = True
    build: int = 0  # the number of the last writer that opened
    sweeps: int = 0  # how often a writer has set out to delete pieces
    token: str = ""  # new at each write
    revision: Mapping[str, int] = field(default_factory=dict, compare=False)  # empty if there is no head


@dataclass(frozen=True, slots=True)
class Entry:
    number: int  # the `file` of its pieces
    file: IndexedFile


@dataclass(frozen=True)
class FileList:
    head: Head
    entries: dict[str, Entry]  # by source
    memo: str
    catalogue: str


def check_ours(client: Client) -> int:
    """The index's format. Raises `MissingIndex` too. The name may be an alias of one index."""
    url = client.address.url
    try:
        (index,) = client.request("GET", "/_mapping").values()
        version = int(index["mappings"]["_meta"][documents.MARK])
    except (ValueError, KeyError, TypeError):
        raise ForeignIndex(
            f"{url} is an index that sandhi-index did not make, and is left as it is. Choose another name."
        ) from None
    if version > documents.FORMAT:
        raise _newer(client)
    return version


def read_head(client: Client) -> Head:
    answer = client.request("GET", _HEAD, allow=(404,))
    if not answer.get("found"):
        return Head()
    try:
        source = answer["_source"]
        revision = {"if_seq_no": answer["_seq_no"], "if_primary_term": answer["_primary_term"]}
        numbers = int(source["last_build"]), int(source["sweeps"])
        return Head(tuple(source["pages"]), bool(source["complete"]), *numbers, source["token"], revision)
    except (ValueError, KeyError, TypeError):
        raise damaged(client) from None


def write_head(client: Client, head: Head) -> Head:
    """Only if the stored head is still the revision that `head` was made from."""
    token = secrets.token_hex(8)
    source = {"pages": head.pages, "complete": head.complete, "last_build": head.build, "sweeps": head.sweeps}
    condition: Json = dict(head.revision) or {"op_type": "create"}
    client.request("PUT", _HEAD, {**source, "token": token}, allow=(409,), **condition)
    # A write whose answer was lost is tried again and conflicts with itself, so go by what is stored.
    stored = read_head(client)
    if stored.token != token:
        raise BusyIndex(f"Another build has taken over {client.address.url}. Let it finish, then try again.")
    return stored


def read_file_list(client: Client) -> FileList:
    head = read_head(client)
    while True:
        try:
            return _file_list_at(client, head)
        except (ValueError, KeyError, TypeError, zlib.error):
            # A build may have rewritten the pages meanwhile.
            before, head = head, read_head(client)
            if head.pages == before.pages:
                raise damaged(client) from None


def _file_list_at(client: Client, head: Head) -> FileList:
    entries, memo, catalogue = {}, "", ""
    for first in range(0, len(head.pages), _PAGES_AT_ONCE):
        for source in client.sources(head.pages[first : first + _PAGES_AT_ONCE]):
            page = json.loads(zlib.decompress(base64.b64decode((source or {})["content"])))
            memo, catalogue = page.get("memo", memo), page.get("catalogue", catalogue)
            for number, record in page["files"]:
                file = file_of(record)
                entries[file.source] = Entry(number, file)
    if any(entry.file.analyser > folds.VERSION for entry in entries.values()):
        raise _newer(client)
    return FileList(head, entries, memo, catalogue)


def new_pages(entries: Sequence[Entry], texts: Mapping[str, str], build: int) -> Iterator[Json]:
    """The documents of pages that list these files. `page` is also each one's id.

    `texts` may hold a new memo and a new catalogue.
    """
    for first in range(0, max(len(entries), 1), FILES_A_PAGE):
        page: Json = {
            "files": [
                (entry.number, record_of(entry.file)) for entry in entries[first : first + FILES_A_PAGE]
            ]
        }
        if not first:
            page.update(texts)
        content = base64.b64encode(zlib.compress(json.dumps(page).encode())).decode()
        yield {"page": f"page-{secrets.token_hex(8)}", "build": build, "content": content}


def stored_counts(client: Client) -> dict[int, int]:
    """How many pieces the cluster holds under each file number, listed or not."""
    # With a range on the same field, the server reads each page's files only, not every piece again.
    query = documents.EVERY_PIECE
    counts: dict[int, int] = {}
    paging: Json = {"size": _FILES_AT_ONCE, "sources": [{"file": {"terms": {"field": "file"}}}]}
    while True:
        answer = client.search({"query": query, "size": 0, "aggs": {"files": {"composite": paging}}})
        files = answer["aggregations"]["files"]
        counts.update((bucket["key"]["file"], bucket["doc_count"]) for bucket in files["buckets"])
        if len(files["buckets"]) < paging["size"]:
            return counts
        paging["after"] = files["after_key"]


def _newer(client: Client) -> NewerIndex:
    return NewerIndex(
        f"The index at {client.address.url} was built by a newer sandhi-index. Upgrade to use it."
    )


def lost_passages(client: Client, source: str) -> DamagedIndex:
    return DamagedIndex(
        f"The index at {client.address.url} has lost passages of {source}. Run build again to restore them."
    )


def damaged(client: Client) -> DamagedIndex:
    return DamagedIndex(
        f"The index at {client.address.url} has lost its list of files. "
        "Restore it from a snapshot, or delete it and build it again."
    )
