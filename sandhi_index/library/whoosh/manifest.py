"""The manifest names the files of one commit. Replacing it is the commit.

It is JSON, and nothing that we read from an index is a pickle, so a stranger's index can't run code.
"""

import json
import re
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sandhi_index.analyzers import folds
from sandhi_index.library.store import ForeignIndex, MissingIndex, NewerIndex
from sandhi_index.library.whoosh.folder import INDEX_NAME, MANIFEST, PART, Seal, damaged, strangers

FORMAT = 2

LETTERS_SUFFIX = ".text.col"
PASSAGES_SUFFIX = ".psg"
_FILE_LIST = re.compile(rf"_{INDEX_NAME}_[0-9]+\.files")


@dataclass(frozen=True)
class Segment:
    """A Whoosh segment: whole files, written once and never changed."""

    id: str
    pieces: int
    letters: int
    parts: tuple[Seal, ...]

    def name(self, suffix: str) -> str:
        return f"{INDEX_NAME}_{self.id}{suffix}"


@dataclass(frozen=True)
class Manifest:
    generation: int = 0
    complete: bool = False
    segments: tuple[Segment, ...] = ()
    file_list: Seal | None = None  # these two are None until the first commit
    toc: Seal | None = None
    oldest: tuple[int, ...] = (1, 1)  # the files' `Versions`, so that a query needn't decode every record

    def seals(self) -> list[Seal]:
        parts = (part for segment in self.segments for part in segment.parts)
        return [seal for seal in (self.file_list, self.toc, *parts) if seal]

    def encode(self) -> bytes:
        commit = asdict(self)
        whole = {"format": FORMAT, "folds": folds.VERSION, "crc": _crc(commit), "commit": commit}
        return json.dumps(whole).encode() + b"\n"


def _crc(commit: Any) -> int:
    return zlib.crc32(json.dumps(commit, sort_keys=True).encode())


def missing(folder: Path) -> MissingIndex:
    return MissingIndex(f"There is no index in {folder} yet. Make one with: sandhi-index build PATH")


def read_manifest(folder: Path) -> bytes:
    """The manifest's bytes, or the error that says what the folder holds instead."""
    path = folder / MANIFEST
    if path.is_file():
        return path.read_bytes()
    if not folder.is_dir():
        if folder.exists():
            raise ForeignIndex(f"{folder} is a file, not an index. Name a folder with --index.")
        raise missing(folder)
    others = strangers(folder, has_index=False)
    if others and path.is_file():  # a first build has just begun
        return path.read_bytes()
    if any(map(_FILE_LIST.fullmatch, others)):
        raise damaged(folder, MANIFEST, "is missing")
    raise foreign(folder, others) if others else missing(folder)


def foreign(folder: Path, names: list[str]) -> ForeignIndex:
    more = f" and {len(names) - 1} more" if len(names) > 1 else ""
    return ForeignIndex(
        f"{folder} holds something that is not a sandhi-index index ({names[0]!r}{more}). "
        "Give the index a folder of its own with --index, or move those files away."
    )


def decode(folder: Path, data: bytes) -> Manifest:
    try:
        whole = json.loads(data)
        # Whatever else a later format changes, it keeps these two keys.
        if whole["format"] > FORMAT or whole["folds"] > folds.VERSION:
            raise NewerIndex(
                f"The index in {folder} was built by a newer sandhi-index (format {whole['format']}, folds "
                f"{whole['folds']}; this one reads up to {FORMAT} and {folds.VERSION}). "
                "Upgrade sandhi-index, or build a new index in another folder."
            )
        commit = whole["commit"]
        if min(whole["format"], whole["folds"]) < 1 or whole["crc"] != _crc(commit):
            raise ValueError
        written = _number(commit["generation"]) > 0
        file_list = commit["catalogue" if whole["format"] == 1 else "file_list"]
        analyser, readers = commit.get("oldest", Manifest.oldest)
        return Manifest(
            generation=commit["generation"],
            complete=bool(commit["complete"]),
            segments=tuple(map(_segment, commit["segments"])),
            file_list=_seal(file_list) if written else None,
            toc=_seal(commit["toc"]) if written else None,
            oldest=(_number(analyser), _number(readers)),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damaged(folder, MANIFEST, "isn't what was written") from None


def _number(value: object) -> int:
    if not isinstance(value, int) or not 0 <= value < 1 << 48:
        raise ValueError
    return value


def _seal(fields: Any) -> Seal:
    if not PART.fullmatch(fields["name"]):  # a name could otherwise lead out of the folder
        raise ValueError
    return Seal(fields["name"], _number(fields["size"]), _number(fields["crc"]), _number(fields["time"]))


def _segment(fields: Any) -> Segment:
    parts = tuple(map(_seal, fields["parts"]))
    segment = Segment(fields["id"], _number(fields["pieces"]), _number(fields["letters"]), parts)
    if not {segment.name(LETTERS_SUFFIX), segment.name(PASSAGES_SUFFIX)} <= {part.name for part in parts}:
        raise ValueError
    return segment
