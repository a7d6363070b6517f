"""What a build tells its caller, while it runs and when it ends."""

from dataclasses import dataclass

from sandhi_index.library.store import IndexedFile


@dataclass(frozen=True)
class Progress:
    """How far a build has come. The totals are None while unknown, as a tar archive is read as a stream."""

    source: str  # the file just dealt with
    files: int
    bytes: int
    total_files: int | None
    total_bytes: int | None


@dataclass(frozen=True)
class SkippedFile:
    """A file that a build could not read, and why."""

    source: str
    reason: str  # one line that names the file, the cause and the way out
    kept: bool = False  # the index still holds the file as it was when last read


@dataclass(frozen=True)
class BuildReport:
    """What a build did. Each part is sorted by source."""

    added: tuple[IndexedFile, ...]
    replaced: tuple[IndexedFile, ...]
    unchanged: tuple[str, ...]
    skipped: tuple[SkippedFile, ...]
    gone: tuple[str, ...]  # no longer on disk, but still in the index until removed
    repaired: tuple[str, ...]  # damaged in the index, and read again
    upgraded: tuple[IndexedFile, ...] = ()  # indexed by an older sandhi-index, whether named or not
    renewed: tuple[str, ...] = ()  # those of them that were not read again, but made from their stored text
