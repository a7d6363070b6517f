"""Name the index's files for clients, without revealing their paths on the server."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from werkzeug.exceptions import NotFound

from sandhi_index.library.parallels.parallel import Parallel
from sandhi_index.library.research.dispersion import Dispersion
from sandhi_index.library.search.hits import Hit
from sandhi_index.library.store import IndexedFile

_Row = TypeVar("_Row", Hit, Parallel, Dispersion)


class PublicNames:
    """A two-way map between the files' paths and the short names that clients see."""

    def __init__(self, files: Sequence[IndexedFile]) -> None:
        self.files = files
        self._names = short_names(file.source for file in files)
        self._sources = {name: source for source, name in self._names.items()}

    def name_of(self, source: str) -> str:
        """Return the public name of a file's path."""
        # A build may finish between taking the names and searching.
        return self._names.get(source) or _path_parts(source)[-1]

    def with_public_source(self, row: _Row) -> _Row:
        """Return a copy of a row whose `source` is the public name."""
        return replace(row, source=self.name_of(row.source))

    def source_of(self, name: str) -> str:
        """Return the path for a public name, or raise HTTP 404."""
        if name not in self._sources:
            raise NotFound(f"The library has no file called {name!r}. It may have been removed or renamed.")
        return self._sources[name]


def short_names(sources: Iterable[str]) -> dict[str, str]:
    """Map each path to its file name, with only as many folders as tell it from the others."""
    unnamed = {source: _path_parts(source) for source in sources}
    names = {}
    for depth in range(1, max(map(len, unnamed.values()), default=0) + 1):
        ends = {source: "/".join(parts[-depth:]) for source, parts in unnamed.items()}
        uses = Counter(ends.values())
        names.update({source: end for source, end in ends.items() if uses[end] == 1})
        unnamed = {source: parts for source, parts in unnamed.items() if source not in names}
    # Paths that differ only in the kind of slash.
    return names | {source: f"{parts[-1]} ({n})" for n, (source, parts) in enumerate(unnamed.items(), 1)}


def _path_parts(source: str) -> list[str]:
    """Split a path at either kind of slash. Invalid Unicode is escaped, so that it survives a URL."""
    return re.split(r"[/\\]", re.sub("[\ud800-\udfff]", lambda bad: f"%{ord(bad[0]):X}", source))
