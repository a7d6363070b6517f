"""The index as Whoosh sees it: a table of contents, and a codec that reads our stored text.

Whoosh pickles `LibraryCodec` into the table of contents, so its name and module are part of the format.
We write that file for host applications, and never read it ourselves.
"""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from whoosh.codec.whoosh3 import W3Codec, W3PerDocReader, W3Segment
from whoosh.fields import STORED, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.index import TOC

from sandhi_index.library.store import TEXT_FIELD
from sandhi_index.library.whoosh.folder import INDEX_NAME
from sandhi_index.library.whoosh.manifest import PASSAGES_SUFFIX, Segment
from sandhi_index.library.whoosh.passages import Passages
from sandhi_index.plugin.field import SandhiField


class LibraryCodec(W3Codec):  # type: ignore[misc]
    def per_document_reader(self, storage: Any, segment: Any) -> Any:
        return _DocumentReader(storage, segment)


class _DocumentReader(W3PerDocReader):  # type: ignore[misc]
    @cached_property
    def _passages(self) -> Passages:
        path = Path(self._storage.folder, self._segment.make_filename(PASSAGES_SUFFIX))
        return Passages(path, self.doc_count_all())

    def stored_fields(self, docnum: int) -> dict[str, Any]:
        (piece,) = self._passages.read([docnum])
        return {
            TEXT_FIELD: piece.text,
            "ref": piece.ref,
            "line": piece.line,
            **self._passages.work_of(docnum),
        }


def schema() -> Any:
    stored = {name: STORED() for name in ("ref", "line", "source", "work", "author", "scheme")}
    return Schema(**{TEXT_FIELD: SandhiField(stored=True)}, **stored)


def toc(generation: int, segments: Iterable[tuple[Segment, set[int]]]) -> tuple[str, bytes]:
    """The name and contents of Whoosh's table of contents, for segments and their deleted pieces."""
    listed = [
        W3Segment(LibraryCodec(), INDEX_NAME, segment.pieces, segment.id, deleted or None)
        for segment, deleted in segments
    ]
    for segment in listed:
        segment._fieldlengths = {}  # Whoosh's own writer sets it, and its reader expects it
    storage = RamStorage()
    TOC(schema(), listed, generation).write(storage, INDEX_NAME)
    (file,) = _contents(storage).items()
    return file


def empty_postings(segment_id: str) -> dict[str, bytes]:
    """The files in which Whoosh looks for a segment's terms. Ours has none, as the letters are a column."""
    storage, codec = RamStorage(), W3Codec()
    codec.field_writer(storage, W3Segment(codec, INDEX_NAME, segid=segment_id)).close()
    return _contents(storage)


def _contents(storage: Any) -> dict[str, bytes]:
    return {name: bytes(storage.files[name]) for name in sorted(storage.list())}
