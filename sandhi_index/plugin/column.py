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

_BETWEEN = bytes([EDGE])
_BUFFERED = b"buffered cells\n"
"""Opens a column that BufferedWriter still holds in memory. It never reaches an index."""

_BULK = 1 << 18
"""Characters that a writer gathers before it reads them."""

_letters: WeakKeyDictionary[Any, dict[str, list[Letters]]] = WeakKeyDictionary()


class Unread(NamedTuple):
    """A text for the column's writer to turn into cells, which it does far faster in bulk."""

    text: str
    scheme: str


class _Stored(bytes):
    """A document's cells on their way from one segment to another."""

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
        return _Writer(dbfile)

    def reader(self, dbfile: Any, basepos: int, length: int, doccount: int) -> ColumnReader:
        return _Reader(dbfile, basepos, length, doccount)


class _Writer(ColumnWriter):
    def __init__(self, dbfile: Any) -> None:
        self._letters = VersionedWriter(dbfile.write)
        self._count = 0
        self._unread: list[Unread] = []
        self._unread_size = 0

    def add(self, docnum: int, value: bytes | Unread) -> None:
        if self._unread and (not isinstance(value, Unread) or self._unread_size > _BULK):
            self._read()
        self.fill(docnum)
        if isinstance(value, Unread):
            self._unread.append(value)
            self._unread_size += len(value.text)
        else:
            self._letters.add(value, value.analyser if isinstance(value, _Stored) else VERSION)
        self._count = docnum + 1

    def fill(self, docnum: int) -> None:
        if self._unread:
            self._unread += [Unread("", self._unread[-1].scheme)] * (docnum - self._count)
        else:
            for _ in range(self._count, docnum):
                self._letters.add(b"")

    def finish(self, doccount: int) -> None:
        self._read()
        self.fill(doccount)
        self._letters.finish()

    def _read(self) -> None:
        for cells in _cells_of(self._unread):
            self._letters.add(cells)
        self._unread, self._unread_size = [], 0


class _BufferedWriter(ColumnWriter):
    """BufferedWriter starts the file afresh for each document, which would lose all but the last."""

    def __init__(self, dbfile: Any) -> None:
        self._dbfile = dbfile
        # The file knows its RamStorage only through the function that saves it there.
        held = (cell.cell_contents for cell in dbfile.onclose.__closure__)
        storage = next(value for value in held if hasattr(value, "files"))
        self._passages = _buffered_passages(storage.files.get(dbfile._name, _BUFFERED))

    def add(self, docnum: int, value: bytes | Unread) -> None:
        self._passages += [b""] * (docnum + 1 - len(self._passages))
        self._passages[docnum] = _cells_of([value])[0] if isinstance(value, Unread) else value

    def finish(self, doccount: int) -> None:
        self._dbfile.write(_BUFFERED + _BETWEEN.join(self._passages))


class _Reader(ColumnReader):
    @cached_property
    def runs(self) -> list[Letters]:
        body = _view(self._dbfile)[self._basepos : self._basepos + self._length]
        if body[: len(_BUFFERED)] != _BUFFERED:
            return load_versioned(body)
        passages = _buffered_passages(bytes(body))[: self._doccount]
        return [Letters.of(passages + [b""] * (self._doccount - len(passages)))]

    def __getitem__(self, docnum: int) -> bytes:
        for run in self.runs:
            if docnum < len(run):
                cells = _Stored(run[docnum])
                cells.analyser = run.analyser
                return cells
            docnum -= len(run)
        raise IndexError(docnum)


def column_letters(leaf: Any, fieldname: str) -> list[Letters]:
    """The letters of one segment's documents, deleted ones included, in runs of one analyser's version.

    They are mapped where the storage allows.
    """
    fields = _letters.setdefault(leaf, {})
    runs = fields.get(fieldname)
    # A segment in BufferedWriter's memory grows under its reader.
    if runs is None or sum(map(len, runs)) != leaf.doc_count_all():
        runs = fields[fieldname] = _read(leaf, fieldname)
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


def _read(leaf: Any, fieldname: str) -> list[Letters]:
    count = leaf.doc_count_all()
    if not count or not leaf.has_column(fieldname):
        return [Letters.of([b""] * count)]
    body = _within_compound(leaf, fieldname)
    if body is not None:
        return load_versioned(body)
    reader: _Reader = leaf.column_reader(fieldname, translate=False)
    return reader.runs


def _within_compound(leaf: Any, fieldname: str) -> memoryview | None:
    """The column within a compound segment's map. Opening it through Whoosh would copy it whole."""
    compound: Any = getattr(leaf.storage(), "a", None)
    source = getattr(compound, "_source", None)
    if source is None:
        return None
    offset, length = compound.range(leaf.codec().column_filename(leaf.segment(), fieldname))
    return memoryview(source)[offset : offset + length]


def _view(dbfile: Any) -> memoryview:
    if hasattr(dbfile, "_buf"):
        return memoryview(dbfile._buf)
    if dbfile.is_real:
        try:
            return memoryview(mmap.mmap(dbfile.fileno(), 0, access=mmap.ACCESS_READ))
        except (OSError, ValueError):
            pass  # an empty file, or a file system that can't map
    dbfile.seek(0)
    return memoryview(dbfile.read())


def _cells_of(texts: list[Unread]) -> list[bytes]:
    runs = groupby(texts, lambda unread: unread.scheme)
    return [cells for scheme, run in runs for cells in cells_of_all([unread.text for unread in run], scheme)]


def _buffered_passages(body: bytes) -> list[bytes]:
    return body[len(_BUFFERED) :].split(_BETWEEN)
