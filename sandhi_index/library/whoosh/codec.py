"""The index as Whoosh sees it: a table of contents, and a codec that reads our segments.

Whoosh pickles `LibraryCodec` into the table of contents, so its name and module are part of the format.
We write that file for host applications, and never read it ourselves.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import sandhi_index.plugin  # noqa: F401 (it imports Whoosh with Whoosh's SyntaxWarnings hidden)

# isort: split
from whoosh.codec.base import TermsReader
from whoosh.codec.whoosh3 import W3Codec, W3PerDocReader, W3Segment
from whoosh.fields import ID, STORED, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.index import TOC
from whoosh.matching import ListMatcher
from whoosh.reading import TermInfo, TermNotFound

from sandhi_index.library.store import TEXT_FIELD
from sandhi_index.library.whoosh.folder import INDEX_NAME
from sandhi_index.library.whoosh.manifest import PASSAGES_SUFFIX, Segment
from sandhi_index.library.whoosh.segment import Passages
from sandhi_index.plugin.column import PRESENT
from sandhi_index.plugin.field import SandhiField

_ID_FIELDS = ("author", "source", "work")

_FieldTerm = tuple[str, bytes]


class _FileTermsReader(TermsReader):  # type: ignore[misc]
    """A segment's terms as Whoosh reads them: each file's author, source and work.

    Each term belongs to whole files, so its postings are computed, not stored.
    """

    def __init__(self, passages: Passages) -> None:
        self._passages = passages

    @cached_property
    def _runs(self) -> dict[_FieldTerm, list[range]]:
        """The ranges of pieces that have each term."""
        runs: defaultdict[_FieldTerm, list[range]] = defaultdict(list)
        for pieces, fields in self._passages.works:
            if pieces:
                runs[TEXT_FIELD, PRESENT].append(pieces)
                for name in filter(fields.get, _ID_FIELDS):
                    runs[name, fields[name].encode("utf-8", "replace")].append(pieces)
        return dict(runs)

    @cached_property
    def _sorted(self) -> list[_FieldTerm]:
        """All the terms, in order."""
        return sorted(self._runs)

    def _runs_of(self, fieldname: str, text: bytes) -> list[range]:
        """Return the ranges of pieces that have a term, or raise TermNotFound."""
        if (fieldname, text) not in self._runs:
            raise TermNotFound(f"No term {fieldname}:{text!r}")
        return self._runs[fieldname, text]

    def __contains__(self, term: _FieldTerm) -> bool:
        return term in self._runs

    def indexed_field_names(self) -> list[str]:
        return sorted({name for name, _ in self._runs})

    def terms(self) -> Iterator[_FieldTerm]:
        return iter(self._sorted)

    def terms_from(self, fieldname: str, prefix: bytes) -> Iterator[_FieldTerm]:
        return iter(self._sorted[bisect_left(self._sorted, (fieldname, prefix)) :])

    def items(self) -> Iterator[tuple[_FieldTerm, Any]]:
        return self.items_from("", b"")

    def items_from(self, fieldname: str, prefix: bytes) -> Iterator[tuple[_FieldTerm, Any]]:
        return ((term, self.term_info(*term)) for term in self.terms_from(fieldname, prefix))

    def term_info(self, fieldname: str, text: bytes) -> Any:
        runs = self._runs_of(fieldname, text)
        count = sum(map(len, runs))
        return TermInfo(count, count, minlength=0, maxweight=1, minid=runs[0][0], maxid=runs[-1][-1])

    def frequency(self, fieldname: str, text: bytes) -> int:
        return sum(map(len, self._runs.get((fieldname, text), ())))

    doc_frequency = frequency

    def matcher(self, fieldname: str, text: bytes, format_: Any, scorer: Any = None) -> Any:
        numbers = list(chain.from_iterable(self._runs_of(fieldname, text)))
        info = self.term_info(fieldname, text)
        return ListMatcher(
            numbers, format=format_, scorer=scorer, all_weights=1.0, term=(fieldname, text), terminfo=info
        )

    def cursor(self, fieldname: str, fieldobj: Any) -> "_Cursor":
        return _Cursor([text.decode() for name, text in self._sorted if name == fieldname])


class _Cursor:
    """As much of Whoosh's field cursor as its fuzzy search uses."""

    def __init__(self, texts: list[str]) -> None:
        self._texts = texts
        self._at = 0

    def find(self, text: str) -> str | None:
        self._at = bisect_left(self._texts, text)
        return self.text()

    def text(self) -> str | None:
        return self._texts[self._at] if self._at < len(self._texts) else None


class LibraryCodec(W3Codec):  # type: ignore[misc]
    """The Whoosh codec through which a host application reads a library's segments."""

    def per_document_reader(self, storage: Any, segment: Any) -> Any:
        return _DocumentReader(storage, segment)

    def terms_reader(self, storage: Any, segment: Any) -> Any:
        return _FileTermsReader(_open_passages(storage, segment))


class _DocumentReader(W3PerDocReader):  # type: ignore[misc]
    """Gives Whoosh each piece's stored fields, and the column of letters."""

    def __init__(self, storage: Any, segment: Any) -> None:
        super().__init__(storage, segment)
        # Both are opened now, as a later build may delete them under a host's searcher.
        self._passages = _open_passages(storage, segment)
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


def _open_passages(storage: Any, segment: Any) -> Passages:
    """Open the stored text of one of Whoosh's segments."""
    return Passages(Path(storage.folder, segment.make_filename(PASSAGES_SUFFIX)), segment.doc_count_all())


def _schema() -> Any:
    """Return the Whoosh schema of a library's index."""
    fields = {name: ID(stored=True) for name in _ID_FIELDS} | {TEXT_FIELD: SandhiField(stored=True)}
    return Schema(ref=STORED(), line=STORED(), scheme=STORED(), **fields)


def encode_toc(generation: int, segments: Iterable[tuple[Segment, set[int]]]) -> tuple[str, bytes]:
    """Return the name and bytes of Whoosh's table of contents, given segments and their deleted pieces."""
    listed = [
        W3Segment(LibraryCodec(), INDEX_NAME, segment.pieces, segment.id, deleted or None)
        for segment, deleted in segments
    ]
    for segment in listed:
        segment._fieldlengths = {}  # Whoosh's own writer sets it, and its reader expects it
    storage = RamStorage()  # only as a buffer: a writer on it would share $TMPDIR/MAIN.tmp with others
    TOC(_schema(), listed, generation).write(storage, INDEX_NAME)
    ((name, data),) = storage.files.items()
    return name, bytes(data)
