"""The index as Whoosh sees it: a table of contents, and a codec that reads our segments.

Whoosh pickles `LibraryCodec` into the table of contents, so its name and module are part of the format.
We write that file for host applications, and never read it ourselves.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import sandhi_index.plugin  # noqa: F401 (it imports Whoosh with Whoosh's SyntaxWarnings hidden)

# isort: split
from whoosh.codec.whoosh3 import W3Codec, W3PerDocReader, W3Segment
from whoosh.fields import ID, STORED, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.index import TOC

from sandhi_index.library.store import TEXT_FIELD
from sandhi_index.library.whoosh.file_terms import NAMED_FIELDS, FileTerms
from sandhi_index.library.whoosh.folder import INDEX_NAME
from sandhi_index.library.whoosh.manifest import PASSAGES_SUFFIX, Segment
from sandhi_index.library.whoosh.passages import Passages
from sandhi_index.plugin.field import SandhiField


class LibraryCodec(W3Codec):  # type: ignore[misc]
    def per_document_reader(self, storage: Any, segment: Any) -> Any:
        return _DocumentReader(storage, segment)

    def terms_reader(self, storage: Any, segment: Any) -> Any:
        return FileTerms(_passages(storage, segment))


class _DocumentReader(W3PerDocReader):  # type: ignore[misc]
    def __init__(self, storage: Any, segment: Any) -> None:
        super().__init__(storage, segment)
        # Both are opened now, as a later build may delete them under a host's searcher.
        self._passages = _passages(storage, segment)
        self.column_reader(TEXT_FIELD, SandhiField.column_type)

    def has_column(self, fieldname: str) -> bool:
        return fieldname == TEXT_FIELD

    def stored_fields(self, docnum: int) -> dict[str, Any]:
        (piece,) = self._passages.read([docnum])
        return {
            TEXT_FIELD: piece.text,
            "ref": piece.ref,
            "line": piece.line,
            **self._passages.work_of(docnum),
        }


def _passages(storage: Any, segment: Any) -> Passages:
    return Passages(Path(storage.folder, segment.make_filename(PASSAGES_SUFFIX)), segment.doc_count_all())


def schema() -> Any:
    fields = {name: ID(stored=True) for name in NAMED_FIELDS} | {TEXT_FIELD: SandhiField(stored=True)}
    return Schema(ref=STORED(), line=STORED(), scheme=STORED(), **fields)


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
    ((name, data),) = storage.files.items()
    return name, bytes(data)
