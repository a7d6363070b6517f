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

import sandhi_index.plugin  # noqa: F401 (it imports Whoosh with Whoosh's SyntaxWarnings hidden)

# isort: split
from whoosh.util.filelock import FileLock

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
    PART_NAME,
    NewFile,
    check_file,
    foreign_names,
    publish,
    translate_os_errors,
    write_file,
)
from sandhi_index.library.whoosh.manifest import (
    LETTERS_SUFFIX,
    PASSAGES_SUFFIX,
    FileEntry,
    FileList,
    Manifest,
    Segment,
    decode_manifest,
    encode_file_list,
    foreign_files_error,
    missing_index_error,
    read_manifest,
)
from sandhi_index.library.whoosh.segment import OpenSegment, PassagesWriter, open_segment
from sandhi_index.matching.kernel.letters import VersionedWriter

# The merge policy, which keeps updates from leaving dead space or ever more segments.


MAX_DEAD_SHARE = 0.2
"""The largest share of all letters that may belong to replaced and removed files."""
_MERGE_FACTOR = 4
_TIERS = 3


def segments_to_merge(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    """Return the segments to merge now, given each one's total and live letters."""
    return _most_deleted(sizes) or _full_tier(sizes, capacity)


def _most_deleted(sizes: Mapping[str, tuple[int, int]]) -> list[str]:
    """Return the segments with the largest shares of dead letters, if the index has too many of those."""
    allowed = MAX_DEAD_SHARE * sum(letters for letters, _ in sizes.values())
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


def _full_tier(sizes: Mapping[str, tuple[int, int]], capacity: int) -> list[str]:
    """Return several small segments of like size, if enough have piled up."""
    # Merging only segments of like size writes each letter again a few times at most.
    tiers: defaultdict[int, list[str]] = defaultdict(list)
    for segment, (_, live) in sizes.items():
        tier = sum(2 * live * _MERGE_FACTOR**step < capacity for step in range(_TIERS))
        if tier:
            tiers[tier].append(segment)
    return next((segments for segments in tiers.values() if len(segments) >= _MERGE_FACTOR), [])


# Writing a segment.


SEGMENT_LETTERS = 12_000_000
"""A full segment's letters. More segments slow a query, and larger ones need more memory to build."""


@dataclass(frozen=True)
class _StagedSegment:
    """A segment that is written but not yet committed, and the files in it."""

    segment: Segment
    entries: tuple[FileEntry, ...]


class _SegmentWriter:
    """Stages files as one segment, straight to disk. Whoosh's own writer is far slower."""

    def __init__(self, folder: Path, capacity: int) -> None:
        self._folder = folder
        self._capacity = capacity
        self._id = secrets.token_hex(8)
        self._entries: list[FileEntry] = []
        self._size = 0
        with translate_os_errors(folder, "write"):
            self._column = NewFile(folder / f"{INDEX_NAME}_{self._id}{LETTERS_SUFFIX}")
            self._letters = VersionedWriter(self._column.write)
            self._passages = PassagesWriter(folder / f"{INDEX_NAME}_{self._id}{PASSAGES_SUFFIX}")

    def add(self, prepared: PreparedFile) -> None:
        self._entries.append(FileEntry.of(prepared.file, self._id, self._passages.pieces))
        self._size += prepared.file.letters
        with translate_os_errors(self._folder, "write"):
            self._passages.add(prepared.file, prepared.pieces)
            self._letters.add_all(prepared.cells, prepared.file.analyser)

    def is_full(self) -> bool:
        return self._size >= self._capacity

    def finish(self) -> _StagedSegment:
        with translate_os_errors(self._folder, "write"):
            self._letters.finish()
            parts = self._column.finish(), self._passages.finish()
        return _StagedSegment(
            Segment(self._id, self._passages.pieces, self._size, parts), tuple(self._entries)
        )


# Locking the folder, and committing.
#
# New files reach the disk first, then the manifest is replaced, and only then is anything deleted. So a
# crash at any moment leaves the last commit whole, beside leftovers that the next writer sweeps away.


@contextmanager
def open_writer(folder: Path, *, create: bool) -> Iterator["WhooshWriter"]:
    """Lock a folder's index and yield its writer, deleting leftover files before and after."""
    lock = FileLock(str(folder / LOCK))  # Whoosh's own, which the system frees when its process ends
    with translate_os_errors(folder, "write"):
        _check_ownership(folder, create=create)
        folder.mkdir(parents=True, exist_ok=True)
        if not lock.acquire():
            raise BusyIndex(f"Another process is writing to the index in {folder}. Try again when it ends.")
    try:
        with translate_os_errors(folder, "write"):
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


def _check_ownership(folder: Path, *, create: bool) -> None:
    """Raise unless the folder holds our index and nothing else, or with `create` nothing at all."""
    try:
        manifest = decode_manifest(folder, read_manifest(folder))
    except MissingIndex:
        if not create:
            raise
        return
    if others := foreign_names(folder, has_index=True):
        raise foreign_files_error(folder, others)
    if not create and manifest.toc is None:
        raise missing_index_error(folder)


def _sweep(folder: Path) -> None:
    """Delete our files that the manifest on disk doesn't name. Any that Windows holds open wait."""
    with suppress(OSError, SandhiIndexError):
        _delete(
            folder,
            lambda name: name == DRAFT or PART_NAME.fullmatch(name),
            decode_manifest(folder, read_manifest(folder)),
        )


def _delete(folder: Path, candidate: Callable[[str], object], manifest: Manifest) -> None:
    """Delete the files whose names `candidate` accepts, except those that the manifest names."""
    kept = {fingerprint.name for fingerprint in manifest.fingerprints()}
    # A table of contents goes before its segments, as Whoosh opens the newest that it finds.
    for path in sorted(folder.iterdir(), key=lambda path: path.suffix != ".toc"):
        if candidate(path.name) and path.name not in kept:
            with suppress(OSError):
                path.unlink()


class WhooshWriter:
    """The `Writer` of an index in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._manifest = manifest = decode_manifest(folder, read_manifest(folder))
        listed = FileList(folder, manifest)
        self._entries = {entry.file.source: entry for entry in listed.entries()}
        self._segments = {segment.id: segment for segment in manifest.segments}
        # A damaged segment stays, and the index is damaged, until each of its files is replaced or removed.
        self._damaged = {segment.id for segment in manifest.segments if not self._is_intact(segment)}
        self._checked: set[str] = set()
        self._capacity = SEGMENT_LETTERS
        self.files = [
            replace(entry.file, stamp="") if entry.segment in self._damaged else entry.file
            for entry in self._entries.values()
        ]
        self.lost = [source for source, entry in self._entries.items() if entry.segment in self._damaged]
        self.memo = listed.memo()
        self.catalogue = listed.catalogue()
        self.new_staging_writer = partial(_SegmentWriter, folder, self._capacity)

    def _is_intact(self, segment: Segment) -> bool:
        """Whether a segment passes the quick check for damage."""
        try:
            open_segment(self._folder, segment)
        except DamagedIndex:
            return False
        return True

    def _has_intact_toc(self) -> bool:
        """Whether Whoosh's table of contents, if there is one, is undamaged."""
        try:
            if self._manifest.toc:
                check_file(self._folder, self._manifest.toc)
        except DamagedIndex:
            return False
        return True

    def pieces_of(self, source: str) -> list[Piece]:
        entry = self._entries[source]
        with translate_os_errors(self._folder, "read"):
            passages = self._open_verified(entry.segment).passages
            return list(passages.read(range(entry.first, entry.first + entry.file.pieces)))

    def _open_verified(self, segment: str) -> OpenSegment:
        """Open a segment, checking it in full the first time.

        Damage that was copied to a new segment would get a good checksum there.
        """
        opened = open_segment(self._folder, self._segments[segment], fully=segment not in self._checked)
        self._checked.add(segment)
        return opened

    def commit(self, staged: _StagedSegment, *, more_to_add: bool = True) -> None:
        self._add_segment(staged)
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
        with translate_os_errors(self._folder, "write"):
            if changed or not self._has_intact_toc():
                self._commit(complete=complete)
        try:
            with translate_os_errors(self._folder, "write"):
                while chosen := segments_to_merge(self._mergeable_sizes(), self._capacity):
                    self._merge(chosen)
        except StoreError as error:
            # What was asked for is committed. With no room to tidy up, the next writer will.
            if isinstance(error, DamagedIndex):
                raise

    def _add_segment(self, staged: _StagedSegment) -> None:
        """Add a staged segment and its files to the next commit."""
        self._segments[staged.segment.id] = staged.segment
        self._entries.update((entry.file.source, entry) for entry in staged.entries)

    def _files_by_segment(self) -> dict[str, list[FileEntry]]:
        """Return the live files of each segment that has any."""
        live = defaultdict(list)
        for entry in self._entries.values():
            live[entry.segment].append(entry)
        return {segment: live[segment] for segment in self._segments if segment in live}

    def _mergeable_sizes(self) -> dict[str, tuple[int, int]]:
        """Return the total and live letters of each segment that may be merged.

        That leaves out damaged ones, and those of an older analyser, since a segment can have only one.
        """
        return {
            segment: (self._segments[segment].letters, sum(entry.file.letters for entry in entries))
            for segment, entries in self._files_by_segment().items()
            if segment not in self._damaged and entries[0].file.analyser == folds.VERSION
        }

    def _merge(self, segments: list[str]) -> None:
        """Copy these segments' live files to new segments, committing each as it fills."""
        merged: _SegmentWriter | None = None
        live = self._files_by_segment()
        for segment in segments:
            old = self._open_verified(segment)
            for entry in sorted(live[segment], key=lambda entry: entry.first):
                numbers = range(entry.first, entry.first + entry.file.pieces)
                cells = [old.letters[number] for number in numbers]
                merged = merged or self.new_staging_writer()
                merged.add(PreparedFile(entry.file, list(old.passages.read(numbers)), cells))
                if merged.is_full():
                    self._add_segment(merged.finish())
                    self._commit(complete=self._manifest.complete)
                    merged = None
            del old  # Windows can't delete a file that is mapped
        if merged:
            self._add_segment(merged.finish())
            self._commit(complete=self._manifest.complete)

    def _commit(self, *, complete: bool) -> None:
        """Write the list of files, the table of contents and the manifest, then delete what they replace."""
        live = self._files_by_segment()
        self._segments = {segment: self._segments[segment] for segment in live}
        segments = tuple(self._segments.values())
        generation = self._manifest.generation + 1
        entries = [self._entries[source] for source in sorted(self._entries)]
        toc_name, toc = codec.encode_toc(
            generation, [(each, _dead_pieces(each, live[each.id])) for each in segments]
        )
        with translate_os_errors(self._folder, "write"):
            listed = encode_file_list(entries, list(live), self.memo, self.catalogue)
            files = write_file(self._folder / f"_{INDEX_NAME}_{generation}.files", listed)
            fingerprints = files, publish(self._folder / toc_name, toc)
            oldest = Versions.of([entry.file for entry in entries])
            manifest = Manifest(generation, complete, segments, *fingerprints, oldest)
            publish(self._folder / MANIFEST, manifest.encode())
            # Not a sweep: workers are writing segments that no manifest names yet.
            old = {fingerprint.name for fingerprint in self._manifest.fingerprints()}
            self._manifest = manifest
            _delete(self._folder, old.__contains__, manifest)


def _dead_pieces(segment: Segment, live: list[FileEntry]) -> set[int]:
    """Return the numbers of a segment's pieces that belong to no live file."""
    dead: set[int] = set()
    end = 0
    for first, pieces in sorted((entry.first, entry.file.pieces) for entry in live):
        dead.update(range(end, first))
        end = first + pieces
    dead.update(range(end, segment.pieces))
    return dead
