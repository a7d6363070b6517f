"""The Whoosh column that keeps each document's letters, with their substring index.

Whoosh's writers and merges pass every value through it, so the index lives and dies with its segment.
"""

import mmap
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from whoosh.columns import Column, ColumnReader, ColumnWriter

from sandhi_index.analyzers.alphabet import EDGE
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.matching.kernel.letters import Letters, VersionedWriter, load_versioned

PRESENT = b""
"""The field's one term, posted once a document. Its weight is the document's boost."""

_SEPARATOR = bytes([EDGE])
_BUFFERED_HEADER = b"buffered cells\n"
"""The header of a column that BufferedWriter still holds in memory. It never reaches an index."""

_BATCH_CHARACTERS = 1 << 18
"""How many characters a writer buffers before it analyses them together."""

_letters_cache: WeakKeyDictionary[Any, dict[str, list[Letters]]] = WeakKeyDictionary()


class PendingText(NamedTuple):
    """A text not yet analysed. The column's writer turns many into cells at once, which is far faster."""

    text: str
    scheme: str


class _VersionedCells(bytes):
    """A document's cells with their analyser's version, as a merge copies them between segments."""

    analyser: int


class LettersColumn(Column):
    """A column of cells. A document without the field has none."""

    _default = b""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def writer(self, dbfile: Any) -> ColumnWriter:
        # Only the memory codec gives a column a file of its own, and it names it so.
        if (getattr(dbfile, "_name", None) or "").endswith(".c"):
            return _BufferedWriter(dbfile)
        return _LettersWriter(dbfile)

    def reader(self, dbfile: Any, basepos: int, length: int, doccount: int) -> ColumnReader:
        return _LettersReader(dbfile, basepos, length, doccount)


class _LettersWriter(ColumnWriter):
    """Writes a segment's column, analysing the documents' texts in batches."""

    def __init__(self, dbfile: Any) -> None:
        self._letters = VersionedWriter(dbfile.write)
        self._count = 0
        self._pending: list[PendingText] = []
        self._pending_size = 0

    def add(self, docnum: int, value: bytes | PendingText) -> None:
        """Append a document's cells, or queue its text to be analysed in a batch."""
        if self._pending and (not isinstance(value, PendingText) or self._pending_size > _BATCH_CHARACTERS):
            self._flush()
        self.fill(docnum)
        if isinstance(value, PendingText):
            self._pending.append(value)
            self._pending_size += len(value.text)
        else:
            self._letters.add(value, value.analyser if isinstance(value, _VersionedCells) else VERSION)
        self._count = docnum + 1

    def fill(self, docnum: int) -> None:
        """Add an empty value for each document before `docnum` that lacks the field."""
        if self._pending:
            self._pending += [PendingText("", self._pending[-1].scheme)] * (docnum - self._count)
        else:
            for _ in range(self._count, docnum):
                self._letters.add(b"")

    def finish(self, doccount: int) -> None:
        self._flush()
        self.fill(doccount)
        self._letters.finish()

    def _flush(self) -> None:
        """Analyse the buffered texts and write their cells."""
        for cells in _cells_of(self._pending):
            self._letters.add(cells)
        self._pending, self._pending_size = [], 0


class _BufferedWriter(ColumnWriter):
    """Writes the in-memory column of Whoosh's BufferedWriter.

    That class starts the file afresh for each document, so the earlier documents are read back first.
    """

    def __init__(self, dbfile: Any) -> None:
        self._dbfile = dbfile
        # The file knows its RamStorage only through the function that saves it there.
        captured = (cell.cell_contents for cell in dbfile.onclose.__closure__)
        storage = next(value for value in captured if hasattr(value, "files"))
        self._passages = _buffered_passages(storage.files.get(dbfile._name, _BUFFERED_HEADER))

    def add(self, docnum: int, value: bytes | PendingText) -> None:
        self._passages += [b""] * (docnum + 1 - len(self._passages))
        self._passages[docnum] = _cells_of([value])[0] if isinstance(value, PendingText) else value

    def finish(self, doccount: int) -> None:
        self._dbfile.write(_BUFFERED_HEADER + _SEPARATOR.join(self._passages))


class _LettersReader(ColumnReader):
    """Reads a column that either writer wrote."""

    @cached_property
    def runs(self) -> list[Letters]:
        """The column's letters, split wherever the analyser's version changes."""
        body = _file_view(self._dbfile)[self._basepos : self._basepos + self._length]
        if body[: len(_BUFFERED_HEADER)] != _BUFFERED_HEADER:
            return load_versioned(body)
        passages = _buffered_passages(bytes(body))[: self._doccount]
        return [Letters.of(passages + [b""] * (self._doccount - len(passages)))]

    def __getitem__(self, docnum: int) -> bytes:
        """Return a document's cells, tagged with the version of the analyser that wrote them."""
        for run in self.runs:
            if docnum < len(run):
                cells = _VersionedCells(run[docnum])
                cells.analyser = run.analyser
                return cells
            docnum -= len(run)
        raise IndexError(docnum)


def column_letters(leaf: Any, fieldname: str) -> list[Letters]:
    """Return the letters of a segment's documents, deleted ones too, in runs of one analyser version.

    They are cached for each reader, and memory-mapped where the storage allows.
    """
    fields = _letters_cache.setdefault(leaf, {})
    runs = fields.get(fieldname)
    # A segment in BufferedWriter's memory grows under its reader.
    if runs is None or sum(map(len, runs)) != leaf.doc_count_all():
        runs = fields[fieldname] = _load_letters(leaf, fieldname)
    return runs


def has_letters(leaf: Any, fieldname: str) -> bool:
    """Whether any of a segment's documents has a letter."""
    return any(run.starts[-1] - run.starts[0] > len(run) for run in column_letters(leaf, fieldname))


def has_outdated_letters(leaf: Any, fieldname: str) -> bool:
    """Whether an older analyser made the letters of any document that isn't deleted."""
    first = 0
    for run in column_letters(leaf, fieldname):
        if run.analyser < VERSION:
            docs = np.flatnonzero(np.diff(run.starts) > 1) + first
            if not all(leaf.is_deleted(int(doc)) for doc in docs):
                return True
        first += len(run)
    return False


def _load_letters(leaf: Any, fieldname: str) -> list[Letters]:
    """Load a field's letters from a segment. Without the column, every document is empty."""
    count = leaf.doc_count_all()
    if not count or not leaf.has_column(fieldname):
        return [Letters.of([b""] * count)]
    body = _compound_slice(leaf, fieldname)
    if body is not None:
        return load_versioned(body)
    reader: _LettersReader = leaf.column_reader(fieldname, translate=False)
    return reader.runs


def _compound_slice(leaf: Any, fieldname: str) -> memoryview | None:
    """Return the column's bytes in a memory-mapped compound segment, or None for other storage.

    Opening it through Whoosh would copy it whole.
    """
    compound: Any = getattr(leaf.storage(), "a", None)
    source = getattr(compound, "_source", None)
    if source is None:
        return None
    offset, length = compound.range(leaf.codec().column_filename(leaf.segment(), fieldname))
    return memoryview(source)[offset : offset + length]


def _file_view(dbfile: Any) -> memoryview:
    """Return the contents of a Whoosh file, without a copy where possible."""
    if hasattr(dbfile, "_buf"):
        return memoryview(dbfile._buf)
    if dbfile.is_real:
        try:
            return memoryview(mmap.mmap(dbfile.fileno(), 0, access=mmap.ACCESS_READ))
        except (OSError, ValueError):
            pass  # an empty file, or a file system that can't map
    dbfile.seek(0)
    return memoryview(dbfile.read())


def _cells_of(texts: list[PendingText]) -> list[bytes]:
    """Return each text's cells, analysing consecutive texts of one scheme together."""
    runs = groupby(texts, lambda pending: pending.scheme)
    return [
        cells for scheme, run in runs for cells in cells_of_all([pending.text for pending in run], scheme)
    ]


def _buffered_passages(body: bytes) -> list[bytes]:
    """Return each document's cells from an in-memory column."""
    return body[len(_BUFFERED_HEADER) :].split(_SEPARATOR)
