"""Change a folder's index, one whole commit at a time.

New files reach the disk first, then the manifest is replaced, and only then is anything deleted. So a
crash at any moment leaves the last commit whole, beside leftovers that the next writer sweeps away.
"""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from whoosh.util.filelock import FileLock

import sandhi_index.plugin  # noqa: F401 (it imports Whoosh with Whoosh's SyntaxWarnings hidden)
from sandhi_index.analyzers import folds
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.store import (
    BusyIndex,
    DamagedIndex,
    MissingIndex,
    Piece,
    PreparedFile,
    StoreError,
    Versions,
)
from sandhi_index.library.whoosh import codec
from sandhi_index.library.whoosh.folder import (
    DRAFT,
    INDEX_NAME,
    LOCK,
    MANIFEST,
    PART,
    NewFile,
    check,
    explained,
    publish,
    strangers,
    write_file,
)
from sandhi_index.library.whoosh.manifest import (
    LETTERS_SUFFIX,
    PASSAGES_SUFFIX,
    Entry,
    FileList,
    Manifest,
    Segment,
    decode,
    encode,
    foreign,
    missing,
    read_manifest,
)
from sandhi_index.library.whoosh.segment import OpenSegment, PassagesWriter, open_segment
from sandhi_index.matching.kernel.letters import VersionedWriter

# -- Which segments to write again, so that updates leave neither dead space nor ever more segments.


MOST_DEAD = 0.2
"""The share of all letters that may belong to replaced and removed files."""
_FAN = 4
_TIERS = 3


def to_merge(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    """Given each segment's letters and its live letters, those that are worth merging now."""
    return _wasteful(sizes) or _crowded(sizes, capacity)


def _wasteful(sizes: Mapping[str, tuple[int, int]]) -> list[str]:
    allowed = MOST_DEAD * sum(letters for letters, _ in sizes.values())
    dead = sum(letters - live for letters, live in sizes.values())
    chosen = []
    if dead > allowed:
        for segment in sorted(sizes, key=lambda segment: sizes[segment][1] / max(sizes[segment][0], 1)):
            letters, live = sizes[segment]
            chosen.append(segment)
            dead -= letters - live
            if dead <= allowed / 2:
                break
    return chosen


def _crowded(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    # Merging only segments of like size writes each letter again a few times at most.
    tiers: defaultdict[int, list[str]] = defaultdict(list)
    for segment, (_, live) in sizes.items():
        tier = sum(2 * live * _FAN**step < capacity for step in range(_TIERS))
        if tier:
            tiers[tier].append(segment)
    return next((segments for segments in tiers.values() if len(segments) >= _FAN), [])


# -- Write one segment, straight to its files. Whoosh's own writer handles a document at a time, far slower.


SEGMENT_LETTERS = 12_000_000
"""A query pays for each segment, and a build's memory grows with the size of one."""


@dataclass(frozen=True)
class Parcel:
    segment: Segment
    entries: tuple[Entry, ...]


class SegmentPacker:
    def __init__(self, folder: Path, capacity: int) -> None:
        self._folder = folder
        self._capacity = capacity
        self._id = secrets.token_hex(8)
        self._entries: list[Entry] = []
        self._size = 0
        with explained(folder, "write"):
            self._column = NewFile(folder / f"{INDEX_NAME}_{self._id}{LETTERS_SUFFIX}")
            self._letters = VersionedWriter(self._column.write)
            self._passages = PassagesWriter(folder / f"{INDEX_NAME}_{self._id}{PASSAGES_SUFFIX}")

    def add(self, prepared: PreparedFile) -> None:
        self._entries.append(Entry.of(prepared.file, self._id, self._passages.pieces))
        self._size += prepared.file.letters
        with explained(self._folder, "write"):
            self._passages.add(prepared.file, prepared.pieces)
            for cells in prepared.cells:
                self._letters.add(cells, prepared.file.analyser)

    def is_full(self) -> bool:
        return self._size >= self._capacity

    def finish(self) -> Parcel:
        with explained(self._folder, "write"):
            self._letters.finish()
            parts = self._column.seal(), self._passages.finish()
        return Parcel(Segment(self._id, self._passages.pieces, self._size, parts), tuple(self._entries))


# -- Change a folder's index, one whole commit at a time.
#
# New files reach the disk first, then the manifest is replaced, and only then is anything deleted. So a
# crash at any moment leaves the last commit whole, beside leftovers that the next writer sweeps away.


# isort: split


@contextmanager
def open_writer(folder: Path, *, create: bool) -> Iterator["WhooshWriter"]:
    lock = FileLock(str(folder / LOCK))  # Whoosh's own, which the system frees when its process ends
    with explained(folder, "write"):
        _refuse_unless_ours(folder, create=create)
        folder.mkdir(parents=True, exist_ok=True)
        if not lock.acquire():
            raise BusyIndex(f"Another process is writing to the index in {folder}. Try again when it ends.")
    try:
        with explained(folder, "write"):
            if not (folder / MANIFEST).exists():
                publish(folder / MANIFEST, Manifest().encode())
            writer = WhooshWriter(folder)
        _sweep(folder)
        try:
            yield writer
        finally:
            _sweep(folder)
    finally:
        lock.release()


def _refuse_unless_ours(folder: Path, *, create: bool) -> None:
    try:
        manifest = decode(folder, read_manifest(folder))
    except MissingIndex:
        if not create:
            raise
        return
    if others := strangers(folder, has_index=True):
        raise foreign(folder, others)
    if not create and manifest.toc is None:
        raise missing(folder)


def _sweep(folder: Path) -> None:
    """Delete what the manifest on disk doesn't name. What Windows holds open goes another time."""
    with suppress(OSError, SandhiIndexError):
        _delete(
            folder, lambda name: name == DRAFT or PART.fullmatch(name), decode(folder, read_manifest(folder))
        )


def _delete(folder: Path, candidate: Callable[[str], object], manifest: Manifest) -> None:
    kept = {seal.name for seal in manifest.seals()}
    # A table of contents goes before its segments, as Whoosh opens the newest that it finds.
    for path in sorted(folder.iterdir(), key=lambda path: path.suffix != ".toc"):
        if candidate(path.name) and path.name not in kept:
            with suppress(OSError):
                path.unlink()


class WhooshWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._manifest = manifest = decode(folder, read_manifest(folder))
        listed = FileList(folder, manifest)
        self._entries = {entry.file.source: entry for entry in listed.entries()}
        self._segments = {segment.id: segment for segment in manifest.segments}
        # A damaged segment stays, and the index is damaged, until each of its files is replaced or removed.
        self._damaged = {segment.id for segment in manifest.segments if not self._is_sound(segment)}
        self._checked: set[str] = set()
        self._capacity = SEGMENT_LETTERS
        self.files = [
            replace(entry.file, stamp="") if entry.segment in self._damaged else entry.file
            for entry in self._entries.values()
        ]
        self.lost = [source for source, entry in self._entries.items() if entry.segment in self._damaged]
        self.memo = listed.memo()
        self.catalogue = listed.catalogue()
        self.new_packer = partial(SegmentPacker, folder, self._capacity)

    def _is_sound(self, segment: Segment) -> bool:
        try:
            open_segment(self._folder, segment)
        except DamagedIndex:
            return False
        return True

    def _has_sound_toc(self) -> bool:
        try:
            if self._manifest.toc:
                check(self._folder, self._manifest.toc)
        except DamagedIndex:
            return False
        return True

    def pieces_of(self, source: str) -> list[Piece]:
        entry = self._entries[source]
        with explained(self._folder, "read"):
            passages = self._verified(entry.segment).passages
            return list(passages.read(range(entry.first, entry.first + entry.file.pieces)))

    def _verified(self, segment: str) -> OpenSegment:
        """Checked in full once, as damage copied to a new segment would get a good checksum."""
        opened = open_segment(self._folder, self._segments[segment], fully=segment not in self._checked)
        self._checked.add(segment)
        return opened

    def commit(self, parcel: Parcel, *, more_to_add: bool = True) -> None:
        self._take(parcel)
        self._commit(complete=self._manifest.complete and not more_to_add)

    def finish(
        self, *, remove: Sequence[str] = (), memo: str | None = None, catalogue: str | None = None
    ) -> None:
        if not self._manifest.generation:
            return
        for source in remove:
            self._entries.pop(source, None)
        complete = self._manifest.complete or memo is not None
        before = self._manifest.complete, self.memo, self.catalogue
        self.memo = self.memo if memo is None else memo
        self.catalogue = self.catalogue if catalogue is None else catalogue
        changed = bool(remove) or (complete, self.memo, self.catalogue) != before
        with explained(self._folder, "write"):
            if changed or not self._has_sound_toc():
                self._commit(complete=complete)
        try:
            with explained(self._folder, "write"):
                while chosen := to_merge(self._sizes(), self._capacity):
                    self._merge(chosen)
        except StoreError as error:
            # What was asked for is committed. With no room to tidy up, the next writer will.
            if isinstance(error, DamagedIndex):
                raise

    def _take(self, parcel: Parcel) -> None:
        self._segments[parcel.segment.id] = parcel.segment
        self._entries.update((entry.file.source, entry) for entry in parcel.entries)

    def _by_segment(self) -> dict[str, list[Entry]]:
        live = defaultdict(list)
        for entry in self._entries.values():
            live[entry.segment].append(entry)
        return {segment: live[segment] for segment in self._segments if segment in live}

    def _sizes(self) -> dict[str, tuple[int, int]]:
        """Of the segments that may be merged. A segment has one analyser, and old ones await the upgrade."""
        return {
            segment: (self._segments[segment].letters, sum(entry.file.letters for entry in entries))
            for segment, entries in self._by_segment().items()
            if segment not in self._damaged and entries[0].file.analyser == folds.VERSION
        }

    def _merge(self, segments: list[str]) -> None:
        merged: SegmentPacker | None = None
        live = self._by_segment()
        for segment in segments:
            old = self._verified(segment)
            for entry in sorted(live[segment], key=lambda entry: entry.first):
                numbers = range(entry.first, entry.first + entry.file.pieces)
                cells = [old.letters[number] for number in numbers]
                merged = merged or self.new_packer()
                merged.add(PreparedFile(entry.file, list(old.passages.read(numbers)), cells))
                if merged.is_full():
                    self._take(merged.finish())
                    self._commit(complete=self._manifest.complete)
                    merged = None
            del old  # Windows can't delete a file that is mapped
        if merged:
            self._take(merged.finish())
            self._commit(complete=self._manifest.complete)

    def _commit(self, *, complete: bool) -> None:
        live = self._by_segment()
        self._segments = {segment: self._segments[segment] for segment in live}
        segments = tuple(self._segments.values())
        generation = self._manifest.generation + 1
        entries = [self._entries[source] for source in sorted(self._entries)]
        toc_name, toc = codec.toc(generation, [(each, _dead(each, live[each.id])) for each in segments])
        with explained(self._folder, "write"):
            listed = encode(entries, list(live), self.memo, self.catalogue)
            files = write_file(self._folder / f"_{INDEX_NAME}_{generation}.files", listed)
            seals = files, publish(self._folder / toc_name, toc)
            oldest = Versions.of([entry.file for entry in entries])
            manifest = Manifest(generation, complete, segments, *seals, oldest)
            publish(self._folder / MANIFEST, manifest.encode())
            # Not a sweep: workers are writing segments that no manifest names yet.
            old = {seal.name for seal in self._manifest.seals()}
            self._manifest = manifest
            _delete(self._folder, old.__contains__, manifest)


def _dead(segment: Segment, live: list[Entry]) -> set[int]:
    dead: set[int] = set()
    end = 0
    for first, pieces in sorted((entry.first, entry.file.pieces) for entry in live):
        dead.update(range(end, first))
        end = first + pieces
    dead.update(range(end, segment.pieces))
    return dead
