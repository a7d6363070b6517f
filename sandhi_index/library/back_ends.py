"""The two kinds of `Store`, a folder and a cluster, and which one serves a location.

Each imports its reader or its writer only when asked for it, so that a query starts quickly.
"""

import os
import re
from contextlib import AbstractContextManager
from pathlib import Path

from sandhi_index.library.store import Snapshot, Store, StoreError, Writer


def open_store(location: str | os.PathLike[str]) -> Store:
    """Return the store in a folder or at a URL. Nothing is touched until it is used."""
    if isinstance(location, str) and location.lower().startswith(("http://", "https://")):
        return _OpenSearchStore(location)
    # Not echoed: a mistyped URL may hold a password, and must not become a folder's name either.
    if re.match(r"\s*([A-Za-z][\w+.-]+:/|[^/\\:]+:[^/\\]*@)", os.fspath(location)):
        raise StoreError(
            "The index's location looks like a URL, but doesn't start with http:// or https://. "
            "Correct it, or write ./ before the name of a folder."
        )
    return _WhooshStore(location)


class _WhooshStore:
    """The store that keeps an index in a folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self.location = str(self._folder)

    def snapshot(self) -> Snapshot:
        from sandhi_index.library.whoosh.snapshot import open_snapshot

        return open_snapshot(self._folder)

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        from sandhi_index.library.whoosh.writer import open_writer

        return open_writer(self._folder, create=create)


class _OpenSearchStore:
    """The store that keeps an index on a cluster."""

    def __init__(self, url: str) -> None:
        from sandhi_index.library.opensearch.client import parse_address

        self._address = parse_address(url)
        self.location = self._address.url

    def snapshot(self) -> Snapshot:
        from sandhi_index.library.opensearch.snapshot import open_snapshot

        return open_snapshot(self._address)

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        from sandhi_index.library.opensearch.writer import open_writer

        return open_writer(self._address, create=create)
