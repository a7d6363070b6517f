"""The places that a user names: paths as they were typed, and the index when none is named."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sandhi_index.errors import SandhiIndexError

INDEX_VARIABLE = "SANDHI_INDEX"
APPLICATION = "sandhi-index"

StrPath = str | os.PathLike[str]


def index_location(named: StrPath | None) -> StrPath:
    """Return the index's folder or URL: the one named, else `SANDHI_INDEX`, else the default data folder."""
    if named is None and not (named := os.environ.get(INDEX_VARIABLE)):
        from platformdirs import user_data_path

        return user_data_path(APPLICATION, appauthor=False) / "index"
    if named == "":
        raise SandhiIndexError("The index's name is empty. Name a folder, or leave it out for the default.")
    return _expand_home(named)


def to_paths(paths: StrPath | Iterable[StrPath]) -> list[Path]:
    """Return one path or several as a list of Paths, with `~` expanded. Raise if one is empty."""
    names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if "" in names:  # Path would take it for the current folder, and `remove` for all that is in it
        raise SandhiIndexError("A path is empty. Name a file or a folder; . is the current one.")
    return [Path(_expand_home(name)) for name in names]


def _expand_home(name: StrPath) -> StrPath:
    """Expand a leading `~`, and raise if the path has a null character.

    Python, Windows' shells and even Bash's `--index=~/texts` leave the `~` to the program.
    """
    if "\0" in os.fspath(name):
        raise SandhiIndexError("A path holds a null character, which no file's name can. Leave it out.")
    if Path(name).parts[:1] == ("~",) and not os.fspath(name).startswith("."):
        with suppress(RuntimeError):  # the user has no home
            return Path(name).expanduser()
    return name
