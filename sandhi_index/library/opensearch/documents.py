"""The documents of our own index: one for each piece, and the few that make up its list of files.

A piece's document is never changed. Each reading of a file gets a new random number, its `file`, and
counts only while the list of files lists that number. All of this is part of the index format.
"""

import base64
import json
import secrets
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from sandhi_index.analyzers import folds
from sandhi_index.library.opensearch import grams
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import (
    BusyIndex,
    DamagedIndex,
    ForeignIndex,
    IndexedFile,
    NewerIndex,
    Piece,
    PreparedFile,
    file_of,
    record_of,
)

# -- The documents of our own index: one for each piece, and the few that make up its list of files.
#
# A piece's document is never changed. Each reading of a file gets a new random number, its `file`, and
# counts only while the list of files lists that number. All of this is part of the index format.


FORMAT = 2
MARK = "sandhi_index"

PLACE = np.dtype(
    [
        ("file", "<i8"),
        ("offset", "<i8"),  # how many of the file's letters stand before the first cell
        ("order", "<i4"),
        ("start", "<i4"),  # the piece's own span, in cells
        ("end", "<i4"),
        ("part", "<i4"),
        ("parts", "<i4"),
    ]
)
"""What stands before the cells in the `cells` field, so that a candidate is one doc value."""
_PLACE = struct.Struct("<qqiiiii")

ADDED_FIELDS: Json = {"length": {"type": "integer", "doc_values": False}}
"""Those that format 1 lacks."""

EVERY_PIECE: Json = {"range": {"file": {"gte": 0}}}
IN_ORDER: Json = {"sort": [{"file": "asc"}, {"order": "asc"}], "stored_fields": "_none_"}

_SHOWN_FIELDS = "text,ref,line,part,own_cells,own_text"
_TEXTS_AT_ONCE = 500


def new_index(layout: dict[str, int]) -> Json:
    properties = {
        grams.FIELD: grams.field_mapping(),
        "cells": {"type": "binary", "doc_values": True},
        "file": {"type": "long"},
        "order": {"type": "integer"},
        "cut": {"type": "boolean", "doc_values": False},
        "build": {"type": "long"},
        **ADDED_FIELDS,
        "page": {"type": "keyword"},
    }
    return {
        # A build refreshes when it commits, and nothing is to be seen before that.
        "settings": {"analysis": grams.analysis(), "refresh_interval": "-1", **layout},
        "mappings": {"_meta": {MARK: FORMAT}, "dynamic": False, "properties": properties},
    }


def id_of(file: int, order: int) -> str:
    return f"{file:x}-{order}"


def sources_of(prepared: PreparedFile, file: int, build: int) -> Iterator[Json]:
    units = list(accumulate(piece.part == 0 for piece in prepared.pieces))
    parts = Counter(units)
    letters = 0
    for order, (piece, cells, unit) in enumerate(zip(prepared.pieces, prepared.cells, units, strict=True)):
        start, end = piece.own_cells or (0, len(cells))
        place = _PLACE.pack(file, letters - start, order, start, end, piece.part, parts[unit])
        letters += end - start
        source: Json = {
            "file": file,
            "order": order,
            "build": build,
            "length": len(cells),
            "ref": piece.ref,
            "line": piece.line,
            "text": piece.text,
            "cells": base64.b64encode(place + cells).decode(),
            grams.FIELD: grams.field_value(cells),
        }
        if piece.own_cells is not None:
            source.update(cut=True, part=piece.part, own_cells=piece.own_cells, own_text=piece.own_text)
        yield source


def fetch_pieces(client: Client, ids: Sequence[str]) -> Iterator[Piece | None]:
    """None stands for a piece that the cluster doesn't have."""
    for first in range(0, len(ids), _TEXTS_AT_ONCE):
        for source in client.sources(ids[first : first + _TEXTS_AT_ONCE], _source_includes=_SHOWN_FIELDS):
            yield _piece_of(source) if source else None


def _piece_of(source: Json) -> Piece:
    if "own_cells" not in source:
        return Piece(source["text"], source["ref"], source["line"])
    spans = tuple(source["own_cells"]), tuple(source["own_text"])
    return Piece(source["text"], source["ref"], source["line"], source["part"], *spans)


# -- Which files an index holds: a head document that names some pages, each a list of files.
#
# Pages never change, and a later one overrides an earlier. A commit is one conditional write of the head,
# so readers see a file whole or not at all, and two builds can't overwrite each other.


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
        version = int(index["mappings"]["_meta"][MARK])
    except (ValueError, KeyError, TypeError):
        raise ForeignIndex(
            f"{url} is an index that sandhi-index did not make, and is left as it is. Choose another name."
        ) from None
    if version > FORMAT:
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
    query = EVERY_PIECE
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
