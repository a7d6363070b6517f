"""What a file's name says: whether it is a text at all, and what to call the work."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

COMPRESSED = (".gz", ".bz2", ".xz")

_JUNK_NAMES = frozenset(
    {"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "$recycle.bin", "system volume information"}
    | {".ds_store", ".git", ".gitattributes", ".gitignore", ".hg", ".svn", "icon\r", "node_modules"}
)
_WHOOSH_CONTENTS = re.compile(r"_\w+_\d+\.toc")


def is_junk(name: str) -> bool:
    """Return whether a system or a program left this file or folder behind, as with .DS_Store."""
    return name.lower() in _JUNK_NAMES or name.startswith(("._", "~$", ".~lock."))


def skip_reason(name: str) -> str | None:
    """Return the reason to skip a hidden or backup file found in a folder or an archive, or None."""
    if name.startswith("."):
        return "is hidden. To read it, rename it or give its own path."
    if name.lower().endswith(("~", ".bak")):
        return "is a backup copy, and would count twice. To read it, rename it or give its own path."
    return None


def is_index(names: Iterable[str]) -> bool:
    """Return whether a folder with these entries is a search index."""
    return any(name == "sandhi-index.json" or _WHOOSH_CONTENTS.fullmatch(name) for name in names)


def printable(name: str) -> str:
    """Return a name that can be stored as UTF-8, with each byte that could not be decoded as an escape."""
    try:
        return name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    except UnicodeEncodeError:
        return name.encode("utf-8", "backslashreplace").decode("utf-8")


def _without_compression_suffix(name: str) -> PurePosixPath:
    """Return a name as a path, without a final .gz, .bz2 or .xz."""
    path = PurePosixPath(name.replace("\\", "/"))
    return PurePosixPath(path.stem) if path.suffix.lower() in COMPRESSED else path


def suffix_of(name: str) -> str:
    """Return a name's ending in lower case, not counting one for compression: .txt for a.TXT.gz."""
    return _without_compression_suffix(name).suffix.lower()


def stem_of(name: str) -> str:
    """Return a name without its folders and ending. The `.2` of `Ṛgveda 1.2` is no ending."""
    path = _without_compression_suffix(name)
    has_ending = re.fullmatch(r"\.[A-Za-z][A-Za-z0-9]*", path.suffix)
    return unicodedata.normalize("NFC", path.stem if has_ending else path.name)
