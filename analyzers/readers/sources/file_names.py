"""What a file's name says: whether it is a text at all, and what to call the work."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

COMPRESSED = (".gz", ".bz2", ".xz")

_LITTER = frozenset(
    {"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "$recycle.bin", "system volume information"}
    | {".ds_store", ".git", ".gitattributes", ".gitignore", ".hg", ".svn", "icon\r", "node_modules"}
)
_WHOOSH_CONTENTS = re.compile(r"_\w+_\d+\.toc")


def is_litter(name: str) -> bool:
    """Whether a system or a program left this file or folder behind, so that nobody would miss it."""
    return name.lower() in _LITTER or name.startswith(("._", "~$", ".~lock."))


def why_not_a_text(name: str) -> str | None:
    """The reason to pass over a file or folder that was found in another, if there is one."""
    if name.startswith("."):
        return "is hidden. To read it, rename it or give its own path."
    if name.lower().endswith(("~", ".bak")):
        return "is a backup copy, and would count twice. To read it, rename it or give its own path."
    return None


def is_index(names: Iterable[str]) -> bool:
    """Whether a folder with these entries is a search index."""
    return any(name == "sandhi-index.json" or _WHOOSH_CONTENTS.fullmatch(name) for name in names)


def printable(name: str) -> str:
    """A name that can be stored as UTF-8: a byte that the system could not decode becomes `\\xe9`."""
    try:
        return name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    except UnicodeEncodeError:
        return name.encode("utf-8", "backslashreplace").decode("utf-8")


def _uncompressed(name: str) -> PurePosixPath:
    path = PurePosixPath(name.replace("\\", "/"))
    return PurePosixPath(path.stem) if path.suffix.lower() in COMPRESSED else path


def suffix_of(name: str) -> str:
    return _uncompressed(name).suffix.lower()


def stem_of(name: str) -> str:
    """The name without its folders and ending. The `.2` of `Ṛgveda 1.2` is no ending."""
    path = _uncompressed(name)
    has_ending = re.fullmatch(r"\.[A-Za-z][A-Za-z0-9]*", path.suffix)
    return unicodedata.normalize("NFC", path.stem if has_ending else path.name)
