"""The documents of our own index: one for each piece, and the few that make up its list of files.

A piece's document is never changed. Each reading of a file gets a new random number, its `file`, and
counts only while the list of files lists that number. All of this is part of the index format.
"""

import base64
import struct
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from sandhi_index.library.opensearch import grams
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import Piece, PreparedFile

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
