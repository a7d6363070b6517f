"""The store that keeps an index in a folder."""

import os
from contextlib import AbstractContextManager
from pathlib import Path

from sandhi_index.library.store import Snapshot, Writer
from sandhi_index.library.whoosh.snapshot import open_snapshot


class WhooshStore:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self.location = str(self._folder)

    def snapshot(self) -> Snapshot:
        return open_snapshot(self._folder)

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        from sandhi_index.library.whoosh.writer import open_writer  # a query needs none of it

        return open_writer(self._folder, create=create)
