"""What the library asks of a back end, and the records that pass between them.

A store holds files, each a run of pieces. A piece is a whole passage, or part of one that was cut for
length. Its id is `file << 32 | order`: `file` indexes `Snapshot.files`, and `order` counts the file's
pieces from 0. So ids sort by place, `id + 1` is the next piece, and an id is valid in its snapshot only.
"""

from __future__ import annotations

import zlib
from binascii import a2b_base64, b2a_base64
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import MISSING, dataclass, fields
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers import folds, readers
from sandhi_index.errors import SandhiIndexError

if TYPE_CHECKING:
    from sandhi_index.matching.kernel.letters import Letters
    from sandhi_index.query.tree import Node


TEXT_FIELD = "text"
"""The sandhi field that a library's queries search."""
ORDER_BITS = 32
ORDER_MASK = (1 << ORDER_BITS) - 1

OUTDATED_NOTICE = (
    "An older sandhi-index built this index, so it may miss what a new one would find. "
    "To upgrade it, run: sandhi-index build"
)

Integers = NDArray[np.integer[Any]]
FileFilter = Callable[["Node"], NDArray[np.bool_]]
"""Returns a mask of the files in which a query of filters alone accepts any passage."""


class StoreError(SandhiIndexError):
    """An index can't be read or written."""


class MissingIndex(StoreError):
    """Nothing has been built at this location."""


class ForeignIndex(StoreError):
    """The location holds something that isn't ours."""


class DamagedIndex(StoreError):
    """Part of the index is missing or isn't what was written."""


class NewerIndex(StoreError):
    """The index was written in a format that this version doesn't know."""


class BusyIndex(StoreError):
    """Another process is writing to the index."""


@dataclass(frozen=True, slots=True)
class IndexedFile:
    """A file in the index, and how it was read. Every value survives a trip through JSON."""

    source: str  # the absolute path, by which the file is known
    stamp: str  # changes when the content may have
    archive: str | None
    size: int  # in bytes
    work: str
    author: str
    format: str
    encoding: str
    scheme: str  # as read
    chosen_scheme: str | None  # as given with --scheme
    keeps_lines: bool
    notes: tuple[str, ...]
    passages: int
    pieces: int  # more than `passages` if any was cut
    letters: int  # these two count the overlap of pieces once
    syllables: int
    # Format 1 lacks the rest. A default is part of the format, as a record leaves out what equals it.
    edition: str = ""  # the printed edition that its header names
    text_column: str | None = None  # as given with --text-column
    ref_column: str | None = None  # as given with --ref-column
    analyser: int = 1  # the version of the analyser that made its letters
    readers: int = 1  # the version of the readers that made its passages
    readers_tried: int = 1  # the newest for which a build tried to read it again, and could not
    leave_out: tuple[str, ...] = ()  # as given with --leave-out
    ref_pattern: str | None = None  # as given with --ref-pattern
    convention: str = ""  # how it gives its references, in a few words
    content_hash: str = ""  # of its bytes, by which it is known after a move
    sigla: tuple[str, ...] = ()  # of its own references, the root text's first
    layers: tuple[str, ...] = ()  # their names, unless it is all root text
    layer_map: str = ""  # if it has several: see `encode_layers`


class Versions(NamedTuple):
    """The oldest analyser among some files, and the oldest readers that a build has yet to replace."""

    analyser: int
    readers: int

    @classmethod
    def of(cls, files: Collection[IndexedFile]) -> Versions:
        """Return the oldest versions among some files, or the current ones if there are no files."""
        return cls(
            min((file.analyser for file in files), default=folds.VERSION),
            min((max(file.readers, file.readers_tried) for file in files), default=readers.VERSION),
        )

    def are_outdated(self) -> bool:
        """Whether either is older than the current version."""
        return self.analyser < folds.VERSION or self.readers < readers.VERSION


class Piece(NamedTuple):
    """A passage as stored. The parts of a long one overlap; a hit counts in the one that owns its start."""

    text: str
    ref: str
    line: int  # where this piece's text starts, or in markup its passage
    part: int = 0  # 0, 1, 2 ... through a passage that was cut
    own_cells: tuple[int, int] | None = None  # [start, end) of its own span; None if it wasn't cut
    own_text: tuple[int, int] | None = None  # the same span in code points of `text`


class PreparedFile(NamedTuple):
    """A file ready to be stored, with the cells of each piece."""

    file: IndexedFile
    pieces: Sequence[Piece]
    cells: Sequence[bytes]


class Batch(Protocol):
    """Pieces to be searched together. `numbers` count straight through `texts`, as `Matches.passage` does.

    A file's pieces stand in order. All the parts of a cut passage are in one batch, side by side.
    """

    @property
    def texts(self) -> Sequence[Letters]:
        """The pieces' letters, in one or more runs."""

    def owns(self, numbers: Integers, starts: Integers) -> NDArray[np.bool_]:
        """Return a mask of the hits that count: the piece is live, and the hit starts in its own span."""

    def ids(self, numbers: Integers) -> NDArray[np.int64]:
        """Return the ids of some live pieces."""

    def offsets(self, numbers: Integers) -> NDArray[np.int64]:
        """Return how many of its file's letters precede each live piece's first cell."""

    def files(self) -> Integers:
        """Return the index of every piece's file, or -1 if the piece is dead: replaced or removed."""

    def spans(self) -> tuple[Integers, Integers]:
        """Return the start and the end of every piece's own span, in cells."""

    def units(self) -> Integers:
        """Return every piece's passage number. It ascends, and only the parts of one passage share one."""

    def runs(self) -> Integers:
        """Return every piece's run number. It ascends, and a run's pieces are consecutive in one file."""


class Snapshot(Protocol):
    """A read-only view of one commit, which later builds don't disturb. Threads may share it."""

    @property
    def files(self) -> Sequence[IndexedFile]:
        """The indexed files, sorted by source. Records may be decoded lazily, so index rather than copy."""

    @property
    def catalogue(self) -> str:
        """The user's catalogue, as `Writer.finish` was last given it; empty at first."""

    def batches(self, query: Node, files_in: FileFilter) -> Iterator[Batch]:
        """Yield batches that between them hold, once, every piece in which the query may have a hit."""

    def similar_pieces(self, cells: bytes, files: NDArray[np.bool_] | None, most: int) -> Batch:
        """Return a batch with the `most` pieces of these files most like some cells, and their neighbours.

        It may hold other pieces too.
        """

    def pieces(self, ids: Iterable[int]) -> list[Piece]:
        """Return the pieces with these ids, in the order asked."""

    def cells(self, ids: Iterable[int]) -> list[bytes]:
        """Return these pieces' stored cells, in the order asked. Each was made by its file's `analyser`."""

    def is_local(self) -> bool:
        """Whether the index is on this machine, so that its batches cost nothing to get."""

    def is_current(self) -> bool:
        """Whether this is still the latest commit. Cheap enough to ask before every query."""

    def is_complete(self) -> bool:
        """Whether the build that made this commit had finished. If not, files may be lacking."""

    def is_outdated(self) -> bool:
        """Whether a build would upgrade any file. Cheap enough to ask at every query."""

    def size(self) -> int:
        """Return the index's size in bytes, or 0 if a cluster won't say."""

    def verify(self) -> None:
        """Check everything that can be checked, and raise `DamagedIndex` if any of it is wrong."""

    def close(self) -> None:
        """Release the files or the connections."""


class StagingWriter(Protocol):
    """Stages files: writes them where no reader sees them until a commit. It may run in a worker process."""

    def add(self, prepared: PreparedFile) -> None:
        """Stage one file."""

    def is_full(self) -> bool:
        """Whether enough has been added to be worth a commit."""

    def finish(self) -> Any:
        """Return a picklable record of the staged files for `Writer.commit`. Call it once, after an `add`."""


class Writer(Protocol):
    """Exclusive write access to a store, for as long as its context lasts."""

    @property
    def files(self) -> Sequence[IndexedFile]:
        """The files in the index when the writer opened. A lost one, if listed, has an empty stamp."""

    @property
    def lost(self) -> Sequence[str]:
        """The sources of files that the writer found damaged, and that must be read again or removed."""

    @property
    def memo(self) -> str:
        """The text that the last build left for the next, about unchanged archives; empty at first."""

    @property
    def catalogue(self) -> str:
        """The user's catalogue. A store keeps it through every change, and never looks inside."""

    @property
    def new_staging_writer(self) -> Callable[[], StagingWriter]:
        """A factory of staging writers. It is picklable, as it is sent to worker processes."""

    def pieces_of(self, source: str) -> list[Piece]:
        """Return all the stored pieces of a file that isn't lost, in order."""

    def commit(self, staged: Any, *, more_to_add: bool = True) -> None:
        """Make staged files visible, each whole and in place of any file with the same source.

        With `more_to_add`, the index is incomplete until `finish` is given a memo.
        """

    def finish(
        self, *, remove: Sequence[str] = (), memo: str | None = None, catalogue: str | None = None
    ) -> None:
        """In one commit, drop the files with these sources and replace what else is given. Then tidy up."""


class Store(Protocol):
    """An index at some location, which can be opened to read or to write."""

    @property
    def location(self) -> str:
        """The folder or URL to show to the user, without credentials."""

    def snapshot(self) -> Snapshot:
        """Open the latest commit for reading."""

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        """Open the index for writing. Without `create`, a missing index is an error."""


# An `IndexedFile` as JSON, the way that both back ends list their files.
#
# A field with a default may be missing, and an unknown one is passed over. So a new fact about a file needs
# only a field with a default: it makes no new format.


_JSON_TYPES: dict[object, type | tuple[type, ...]] = {
    "str": str,
    "str | None": (str, type(None)),
    "int": int,
    "bool": bool,
    "tuple[str, ...]": list,
}
_TYPES = {field.name: _JSON_TYPES[field.type] for field in fields(IndexedFile)}
_DEFAULTS = {field.name: field.default for field in fields(IndexedFile)}


def file_to_json(file: IndexedFile) -> dict[str, Any]:
    """Return a file's record as a dict for JSON, without the fields that have their defaults."""
    values = ((name, getattr(file, name)) for name in _TYPES)
    return {name: value for name, value in values if _DEFAULTS[name] is MISSING or value != _DEFAULTS[name]}


def file_from_json(record: Any) -> IndexedFile:
    """Return the file that a JSON record describes. Raise `ValueError` or `TypeError` if it is malformed."""
    known = {name: record[name] for name in _TYPES if name in record}
    if not all(isinstance(value, _TYPES[name]) for name, value in known.items()):
        raise ValueError("a field has the wrong type")
    known |= {name: tuple(map(str, value)) for name, value in known.items() if isinstance(value, list)}
    return IndexedFile(**known)


def encode_layers(syllables: Sequence[int], of_pieces: Sequence[int]) -> str:
    """Return a `layer_map`: the syllables of each layer, then each piece's layer as compressed bytes."""
    return " ".join(
        [*map(str, syllables), b2a_base64(zlib.compress(bytes(of_pieces), 9), newline=False).decode()]
    )


def decode_layers(file: IndexedFile) -> tuple[list[str], list[int], NDArray[np.uint8]]:
    """Return the names of a file's layers, the syllables of each, and each piece's index among them."""
    if len(file.layers) < 2:
        return list(file.layers or ["text"]), [file.syllables], np.broadcast_to(np.uint8(0), file.pieces)
    try:
        *syllables, packed = file.layer_map.split()
        of_pieces = np.frombuffer(
            zlib.decompressobj().decompress(a2b_base64(packed), file.pieces + 1), np.uint8
        )
        if len(syllables) == len(file.layers) > of_pieces.max() and len(of_pieces) == file.pieces:
            return list(file.layers), list(map(int, syllables)), of_pieces
    except (ValueError, zlib.error):
        pass
    raise DamagedIndex(f"The index's layers for {file.source} don't fit its text. Remove it and build.")
