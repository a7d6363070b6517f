"""The bundled sample as a read-only store, built on first use."""

import atexit
import hashlib
import shutil
import tempfile
import time
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from sandhi_index.analyzers import alphabet
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.paths import APPLICATION
from sandhi_index.library.store import Snapshot, StoreError, Writer

PACKAGE = Path(__file__).parent.parent
TEXTS = PACKAGE / "sample"

_MAX_AGE_SECONDS = 7 * 24 * 60 * 60


class SampleStore:
    """The bundled sample's index, kept in the user's cache folder."""

    location = "the bundled sample"

    def snapshot(self) -> Snapshot:
        """Open the cached index, building it first if it is missing or damaged."""
        folder = user_cache_path(APPLICATION, appauthor=False) / f"sample-{_cache_key()}"
        with suppress(StoreError):
            return _open_verified(folder)
        with suppress(OSError, StoreError):
            _build_atomically(folder)
            return _open_verified(folder)
        # The cache can't be written, as in a container without a home.
        folder = Path(tempfile.mkdtemp(prefix=f"{APPLICATION}-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        _build(folder)
        return _open_verified(folder)

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        """Raise StoreError, as the sample is read-only."""
        raise StoreError(
            "The bundled sample can't be changed. Build your own texts into an index of their own."
        )


def _cache_key() -> str:
    """Return a hash that changes with the texts, their location, and any code that reads or stores them."""
    code = (Path(alphabet.__file__).parent, PACKAGE / "library", PACKAGE / "matching")
    files = sorted([*TEXTS.iterdir(), *(path for folder in code for path in folder.rglob("*.py"))])
    stamps = [(str(path), (stat := path.stat()).st_size, stat.st_mtime_ns) for path in files]
    return hashlib.sha256(ascii(stamps).encode()).hexdigest()[:16]


def _open_verified(folder: Path) -> Snapshot:
    """Open the index in a folder, and check it in full."""
    snapshot = open_store(folder).snapshot()
    snapshot.verify()
    return snapshot


def _build(folder: Path) -> None:
    """Index the sample's texts into a folder."""
    from sandhi_index.library.build.update import build

    build(open_store(folder), [TEXTS])


def _build_atomically(folder: Path) -> None:
    """Build the index beside a folder and rename it into place, after deleting week-old ones.

    Processes that start together thus never see half an index.
    """
    folder.parent.mkdir(parents=True, exist_ok=True)
    for old in folder.parent.glob("sample-*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _MAX_AGE_SECONDS:
                shutil.rmtree(old)
    with tempfile.TemporaryDirectory(
        prefix="sample-", dir=folder.parent, ignore_cleanup_errors=True
    ) as scratch:
        built = Path(scratch, "index")
        _build(built)
        try:
            _open_verified(folder)  # another process may have been quicker
        except StoreError:
            with suppress(FileNotFoundError):
                folder.rename(Path(scratch, "damaged"))
            with suppress(OSError):
                built.rename(folder)
