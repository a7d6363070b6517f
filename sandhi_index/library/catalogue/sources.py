"""Which of an index's files a person means by a path or a name."""

from collections.abc import Callable, Iterable

from sandhi_index.analyzers.readers.sources.file_names import stem_of
from sandhi_index.library.catalogue.sheet import normalise_cell
from sandhi_index.library.catalogue.works import closest_paths, file_name


class Sources:
    """The paths of an index's files, indexed by their names."""

    def __init__(self, sources: Iterable[str]) -> None:
        self._sources = list(sources)
        self._exact = {normalise_cell(source): source for source in self._sources}
        self._by_name = self._grouped(_name)
        self._by_small_name = self._grouped(lambda source: _name(source).casefold())
        self._by_stem = self._grouped(lambda source: stem_of(_name(source)).casefold())

    def meant_by(self, typed: str) -> list[str]:
        """Return the files that a typed path or name may mean.

        Its folders only choose among files of one name, so a path from another computer fits too.
        """
        if (path := normalise_cell(typed)) in self._exact:
            return [self._exact[path]]
        name = _name(path)
        small = name.casefold()
        return closest_paths(
            path, self._by_name.get(name) or self._by_small_name.get(small) or self._by_stem.get(small, ())
        )

    def in_any_format(self, name: str) -> list[str]:
        """Return the files with this name and any ending. GRETIL has each text in three formats."""
        return self._by_stem.get(stem_of(name).casefold(), [])

    def _grouped(self, key: Callable[[str], str]) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for source in self._sources:
            groups.setdefault(key(source), []).append(source)
        return groups


def _name(source: str) -> str:
    return normalise_cell(file_name(source))
