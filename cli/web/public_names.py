"""The index's files under names that don't tell where they lie on the server."""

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

Row = TypeVar("Row", Hit, Parallel, Dispersion)


class PublicNames:
    def __init__(self, files: Sequence[IndexedFile]) -> None:
        self.files = files
        self._names = short_names(file.source for file in files)
        self._sources = {name: source for source, name in self._names.items()}

    def name_of(self, source: str) -> str:
        # A build may finish between taking the names and searching.
        return self._names.get(source) or _parts(source)[-1]

    def in_row(self, row: Row) -> Row:
        return replace(row, source=self.name_of(row.source))

    def source_of(self, name: str) -> str:
        if name not in self._sources:
            raise NotFound(f"The library has no file called {name!r}. It may have been removed or renamed.")
        return self._sources[name]


def short_names(sources: Iterable[str]) -> dict[str, str]:
    """Each file's own name, with only as many of its folders as tell it from the others."""
    unnamed = {source: _parts(source) for source in sources}
    names = {}
    for depth in range(1, max(map(len, unnamed.values()), default=0) + 1):
        ends = {source: "/".join(parts[-depth:]) for source, parts in unnamed.items()}
        uses = Counter(ends.values())
        names.update({source: end for source, end in ends.items() if uses[end] == 1})
        unnamed = {source: parts for source, parts in unnamed.items() if source not in names}
    # Paths that differ only in the kind of slash.
    return names | {source: f"{parts[-1]} ({n})" for n, (source, parts) in enumerate(unnamed.items(), 1)}


def _parts(source: str) -> list[str]:
    """A name that isn't valid Unicode gets escapes, as it couldn't come back in a URL."""
    return re.split(r"[/\\]", re.sub("[\ud800-\udfff]", lambda bad: f"%{ord(bad[0]):X}", source))
