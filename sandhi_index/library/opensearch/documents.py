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
    file_from_json,
    file_to_json,
)

FORMAT = 2
FORMAT_KEY = "sandhi_index"

PIECE_HEADER = np.dtype(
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
"""The header before the cells in the `cells` field, so that a candidate is fetched as one doc value."""
_HEADER_STRUCT = struct.Struct("<qqiiiii")

ADDED_FIELDS: Json = {"length": {"type": "integer", "doc_values": False}}
"""The mapping of the fields that format 1 lacks."""

EVERY_PIECE: Json = {"range": {"file": {"gte": 0}}}
IN_ORDER: Json = {"sort": [{"file": "asc"}, {"order": "asc"}], "stored_fields": "_none_"}

_SHOWN_FIELDS = "text,ref,line,part,own_cells,own_text"
_TEXTS_PER_REQUEST = 500


def index_definition(layout: dict[str, int]) -> Json:
    """Return the settings and mappings for creating our index."""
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
        "mappings": {"_meta": {FORMAT_KEY: FORMAT}, "dynamic": False, "properties": properties},
    }


def document_id(file: int, order: int) -> str:
    """Return the document id of a file's piece."""
    return f"{file:x}-{order}"


def piece_documents(prepared: PreparedFile, file: int, build: int) -> Iterator[Json]:
    """Yield the document of each of a file's pieces."""
    units = list(accumulate(piece.part == 0 for piece in prepared.pieces))
    parts = Counter(units)
    letters = 0
    for order, (piece, cells, unit) in enumerate(zip(prepared.pieces, prepared.cells, units, strict=True)):
        start, end = piece.own_cells or (0, len(cells))
        place = _HEADER_STRUCT.pack(file, letters - start, order, start, end, piece.part, parts[unit])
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
    """Yield the pieces with these document ids, with None for one that the cluster doesn't have."""
    for first in range(0, len(ids), _TEXTS_PER_REQUEST):
        for source in client.sources(ids[first : first + _TEXTS_PER_REQUEST], _source_includes=_SHOWN_FIELDS):
            yield _piece_of(source) if source else None


def _piece_of(source: Json) -> Piece:
    """Return the piece that a document stores."""
    if "own_cells" not in source:
        return Piece(source["text"], source["ref"], source["line"])
    spans = tuple(source["own_cells"]), tuple(source["own_text"])
    return Piece(source["text"], source["ref"], source["line"], source["part"], *spans)


# Which files an index holds: a head document that names some pages, each a list of files.
#
# Pages never change, and a later one overrides an earlier. A commit is one conditional write of the head,
# so readers see a file whole or not at all, and two builds can't overwrite each other.


FILES_PER_PAGE = 2_000

_HEAD = "/_doc/head"
_PAGES_PER_REQUEST = 20
_FILES_PER_REQUEST = 10_000


@dataclass(frozen=True)
class Head:
    """The one document that a commit changes. It names the pages of the list of files."""

    pages: tuple[str, ...] = ()
    complete: bool = True
    build: int = 0  # the number of the last writer that opened
    sweeps: int = 0  # how often a writer has set out to delete pieces
    token: str = ""  # new at each write
    revision: Mapping[str, int] = field(default_factory=dict, compare=False)  # empty if there is no head


@dataclass(frozen=True, slots=True)
class NumberedFile:
    """An indexed file, and the number that its pieces are stored under."""

    number: int  # the `file` of its pieces
    file: IndexedFile


@dataclass(frozen=True)
class ClusterFileList:
    """All that one head and its pages say: the files, the build's memo and the user's catalogue."""

    head: Head
    entries: dict[str, NumberedFile]  # by source
    memo: str
    catalogue: str


def check_format(client: Client) -> int:
    """Return the index's format, or raise if the index is missing, not ours or too new.

    The name may be an alias of one index.
    """
    url = client.address.url
    try:
        (index,) = client.request("GET", "/_mapping").values()
        version = int(index["mappings"]["_meta"][FORMAT_KEY])
    except (ValueError, KeyError, TypeError):
        raise ForeignIndex(
            f"{url} is an index that sandhi-index did not make, and is left as it is. Choose another name."
        ) from None
    if version > FORMAT:
        raise _newer_index_error(client)
    return version


def read_head(client: Client) -> Head:
    """Fetch the head document, or return an empty head if there is none yet."""
    answer = client.request("GET", _HEAD, allow=(404,))
    if not answer.get("found"):
        return Head()
    try:
        source = answer["_source"]
        revision = {"if_seq_no": answer["_seq_no"], "if_primary_term": answer["_primary_term"]}
        numbers = int(source["last_build"]), int(source["sweeps"])
        return Head(tuple(source["pages"]), bool(source["complete"]), *numbers, source["token"], revision)
    except (ValueError, KeyError, TypeError):
        raise lost_file_list_error(client) from None


def write_head(client: Client, head: Head) -> Head:
    """Store a head and return it, or raise `BusyIndex` if another build has changed the stored one."""
    token = secrets.token_hex(8)
    source = {"pages": head.pages, "complete": head.complete, "last_build": head.build, "sweeps": head.sweeps}
    condition: Json = dict(head.revision) or {"op_type": "create"}
    client.request("PUT", _HEAD, {**source, "token": token}, allow=(409,), **condition)
    # A write whose answer was lost is tried again and conflicts with itself, so go by what is stored.
    stored = read_head(client)
    if stored.token != token:
        raise BusyIndex(f"Another build has taken over {client.address.url}. Let it finish, then try again.")
    return stored


def read_file_list(client: Client) -> ClusterFileList:
    """Fetch the current list of files, trying again if a build rewrites it meanwhile."""
    head = read_head(client)
    while True:
        try:
            return _file_list_at(client, head)
        except (ValueError, KeyError, TypeError, zlib.error):
            # A build may have rewritten the pages meanwhile.
            before, head = head, read_head(client)
            if head.pages == before.pages:
                raise lost_file_list_error(client) from None


def _file_list_at(client: Client, head: Head) -> ClusterFileList:
    """Fetch and combine the pages that a head names."""
    entries, memo, catalogue = {}, "", ""
    for first in range(0, len(head.pages), _PAGES_PER_REQUEST):
        for source in client.sources(head.pages[first : first + _PAGES_PER_REQUEST]):
            page = json.loads(zlib.decompress(base64.b64decode((source or {})["content"])))
            memo, catalogue = page.get("memo", memo), page.get("catalogue", catalogue)
            for number, record in page["files"]:
                file = file_from_json(record)
                entries[file.source] = NumberedFile(number, file)
    if any(entry.file.analyser > folds.VERSION for entry in entries.values()):
        raise _newer_index_error(client)
    return ClusterFileList(head, entries, memo, catalogue)


def new_pages(entries: Sequence[NumberedFile], texts: Mapping[str, str], build: int) -> Iterator[Json]:
    """Yield the documents of pages that list these files. `page` is also each one's id.

    `texts` may hold a new memo and a new catalogue.
    """
    for first in range(0, max(len(entries), 1), FILES_PER_PAGE):
        page: Json = {
            "files": [
                (entry.number, file_to_json(entry.file)) for entry in entries[first : first + FILES_PER_PAGE]
            ]
        }
        if not first:
            page.update(texts)
        content = base64.b64encode(zlib.compress(json.dumps(page).encode())).decode()
        yield {"page": f"page-{secrets.token_hex(8)}", "build": build, "content": content}


def count_stored_pieces(client: Client) -> dict[int, int]:
    """Return how many pieces the cluster holds under each file number, listed or not."""
    # With a range on the same field, the server reads each page's files only, not every piece again.
    query = EVERY_PIECE
    counts: dict[int, int] = {}
    paging: Json = {"size": _FILES_PER_REQUEST, "sources": [{"file": {"terms": {"field": "file"}}}]}
    while True:
        answer = client.search({"query": query, "size": 0, "aggs": {"files": {"composite": paging}}})
        files = answer["aggregations"]["files"]
        counts.update((bucket["key"]["file"], bucket["doc_count"]) for bucket in files["buckets"])
        if len(files["buckets"]) < paging["size"]:
            return counts
        paging["after"] = files["after_key"]


def _newer_index_error(client: Client) -> NewerIndex:
    """Return the error for an index in a newer format."""
    return NewerIndex(
        f"The index at {client.address.url} was built by a newer sandhi-index. Upgrade to use it."
    )


def lost_passages_error(client: Client, source: str) -> DamagedIndex:
    """Return the error for a file whose pieces are not all in the index."""
    return DamagedIndex(
        f"The index at {client.address.url} has lost passages of {source}. Run build again to restore them."
    )


def lost_file_list_error(client: Client) -> DamagedIndex:
    """Return the error for an index whose list of files can't be read."""
    return DamagedIndex(
        f"The index at {client.address.url} has lost its list of files. "
        "Restore it from a snapshot, or delete it and build it again."
    )
