"""The catalogue: each file's facts, from which hits, filters and tables take theirs.

An index stores only what differs from a file's header. So a better reading of a header shows through
wherever the user has not corrected it.
"""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sandhi_index.library.store import DamagedIndex, IndexedFile
from sandhi_index.query.filters import FACTS

if TYPE_CHECKING:
    from sandhi_index.query.dates import Years


MODEL_LABELLED = "model-labelled"
MODEL_DATES = (
    "The dates of the GRETIL catalogue are model-labelled: a language model gave them, as broad ranges. "
    "Check any that you rely on."
)


@dataclass(frozen=True, slots=True)
class Work:
    """A row of the catalogue. Every column is text, and is empty if nothing is known."""

    source: str
    work: str
    author: str = ""
    date: str = ""  # as it was typed
    genre: str = ""
    tags: str = ""
    edition: str = ""
    duplicate_of: str = ""  # the source of a file that contains this one
    dated_by: str = ""  # on whose word the date rests
    # No column: it names those in which the catalogue has struck out what the header or the file's row says.
    denied: tuple[str, ...] = field(default=(), repr=False)
    layer: str = ""  # text, commentary or commentary:NAME; empty in the row of a whole file
    passages: str = ""  # the layer's, where detection fails: "all", or references with ";" between them
    sigla: str = ""  # and other usual names, with ";" between them
    url: str = ""  # where the e-text is published
    # No column: in the row of a whole file, the rows of its layers by name.
    layers: dict[str, Work] = field(default_factory=dict, repr=False, hash=False)

    @property
    def years(self) -> Years | None:
        if not self.date:
            return None
        from sandhi_index.query.dates import years_of

        return years_of(self.date)

    @property
    def century(self) -> str:
        return years.century if (years := self.years) else ""

    @property
    def model_labelled(self) -> bool:
        """Whether a language model gave the date. Whoever shows such a date must say so."""
        return bool(self.date) and self.dated_by == MODEL_LABELLED

    def values(self, fact: str) -> tuple[str, ...]:
        """Return the distinct values of a fact, such as the authors. A work that has none gives ("",)."""
        text, separators = getattr(self, FACTS[fact].column), FACTS[fact].separators
        if not separators or not text:
            return (text,)
        return tuple(dict.fromkeys(filter(None, map(str.strip, re.split(f"[{separators}]", text))))) or ("",)


COLUMNS = tuple(column.name for column in fields(Work) if column.repr)
INHERITED = ("work", "author", "date", "genre", "tags", "edition", "dated_by", "url")
"""The columns that a layer's row takes from its file's, where it leaves them blank."""
_IN_HEADERS = ("source", "work", "author", "edition")


def header_of(file: IndexedFile) -> dict[str, str]:
    """Return the facts that a file gives about itself."""
    return {column: getattr(file, column) for column in _IN_HEADERS}


def corrected(file: IndexedFile, work: Work) -> IndexedFile:
    """Return a file's record with the catalogue's facts in place of its header's."""
    changes = {
        column: getattr(work, column)
        for column in _IN_HEADERS
        if getattr(work, column) != getattr(file, column)
    }
    return replace(file, **changes) if changes else file


Entry = dict[str, Any]
"""A value for some columns. Keys that are no column are kept, but are no part of a `Work`."""
LAYERS = "layers"
"""The key under which a file's entry has an entry for each layer that has a row."""


def rows_of(entry: Entry) -> list[Entry]:
    """Return a file's entry, and then those of its layers."""
    return [entry, *entry.get(LAYERS, {}).values()]


def encode(entries: dict[str, Entry]) -> str:
    """Serialise the entries as the index stores them.

    An empty entry is kept if a file of the same name has one, so that it isn't taken for that file, moved.
    """
    names = {file_name(source) for source, entry in entries.items() if entry}
    kept = {source: entry for source, entry in sorted(entries.items()) if file_name(source) in names}
    return json.dumps(kept, separators=(",", ":")) if kept else ""


def decode(text: str) -> dict[str, Entry]:
    """Parse the stored entries. Raise `DamagedIndex` if they are no catalogue."""
    try:
        entries = json.loads(text or "{}")
    except (ValueError, RecursionError):
        entries = None
    if not isinstance(entries, dict) or not all(isinstance(entry, dict) for entry in entries.values()):
        raise DamagedIndex(
            "The index's catalogue is damaged. Load it again with: sandhi-index catalogue --load FILE"
        )
    return entries


def parts_of_path(source: str) -> list[str]:
    """Split a path at either kind of slash, as an index may have been built on another system."""
    return source.replace("\\", "/").split("/")


def file_name(source: str) -> str:
    return source[max(source.rfind("/"), source.rfind("\\")) + 1 :]


def closest_paths(path: str, others: Iterable[str]) -> list[str]:
    """Return those of some paths that share the most folders with the end of this one."""

    def shared(other: str) -> int:
        pairs = zip(reversed(parts_of_path(path)[:-1]), reversed(parts_of_path(other)[:-1]), strict=False)
        return [*(one == two for one, two in pairs), False].index(False)

    counts = {other: shared(other) for other in others}
    most = max(counts.values(), default=0)
    return [other for other, count in counts.items() if count == most]


class Catalogue:
    """The works of one commit. Each is made when it is asked for, as a search needs only a few."""

    def __init__(self, files: Sequence[IndexedFile], text: str) -> None:
        self.files = files
        self._entries = decode(text)
        self._works: dict[int, Work] = {}

    def work(self, number: int) -> Work:
        if number not in self._works:
            file = self.files[number]
            entry = self.entry(file.source)
            work = self._row(header_of(file), entry)
            for name, own in sorted(entry.get(LAYERS, {}).items(), key=lambda one: one[0] != "text"):
                inherited = {column: getattr(work, column) for column in INHERITED}
                if "date" in own:  # it doesn't rest on the word of whoever dated the file
                    del inherited["dated_by"]
                work.layers[name] = self._row({**inherited, "source": file.source, "layer": name}, own)
            self._works[number] = work
        return self._works[number]

    def layer_rows(self, number: int) -> dict[str, Work]:
        """Return the rows of a file's layers by name, with their blanks filled in from the file's row."""
        return self.work(number).layers if LAYERS in self.entry(self.files[number].source) else {}

    def _row(self, defaults: dict[str, str], entry: Entry) -> Work:
        """Return the row that an entry makes of the facts that would hold without it."""
        facts = {**defaults, **entry}
        if original := facts.get("duplicate_of"):
            facts["duplicate_of"] = self._source_now(original)
        denied = tuple(column for column, said in defaults.items() if said and not facts[column])
        columns: dict[str, Any] = {column: str(facts[column]) for column in COLUMNS if column in facts}
        return Work(**columns, denied=denied)

    def entry(self, source: str) -> Entry:
        """Return a file's stored corrections, or those from its old place if it was moved."""
        if source in self._entries or file_name(source) not in self._by_name:
            return self._entries.get(source, {})
        return self._entries.get(self._moved.get(source, ""), {})

    def entries(self) -> dict[str, Entry]:
        """Return a copy of the entries, one for each file. A removed file's stays, as it may return."""
        moved = set(self._moved.values())
        entries = {source: dict(entry) for source, entry in self._entries.items() if source not in moved}
        entries.update({file.source: dict(self.entry(file.source)) for file in self.files})
        for entry in entries.values():
            if original := entry.get("duplicate_of"):
                entry["duplicate_of"] = self._source_now(original) or original
        return entries

    def number_of(self, source: str) -> int | None:
        """Return the index of the file with this source, or None."""
        number = bisect_left(self.files, source, key=lambda file: file.source)
        return number if number < len(self.files) and self.files[number].source == source else None

    @cached_property
    def has_duplicates(self) -> bool:
        """Whether any file or layer is marked as a duplicate."""
        return any(row.get("duplicate_of") for entry in self._entries.values() for row in rows_of(entry))

    def originals(self, number: int) -> list[int]:
        """Return the file that this one duplicates, the one which that duplicates, and so on."""
        chain = [number]
        while source := self.work(chain[-1]).duplicate_of:
            if (original := self.number_of(source)) is None or original in chain:
                break
            chain.append(original)
        return chain[1:]

    def _source_now(self, source: str) -> str:
        """Return where a file is now, after any move; "" if it has left the index."""
        if self.number_of(source) is not None:
            return source
        return self._followed(
            source, [file.source for file in self._files_by_name.get(file_name(source), ())]
        )

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        sources: dict[str, list[str]] = {}
        for source in self._entries:
            sources.setdefault(file_name(source), []).append(source)
        return sources

    @cached_property
    def _files_by_name(self) -> dict[str, list[IndexedFile]]:
        files: dict[str, list[IndexedFile]] = {}
        for file in self.files:
            files.setdefault(file_name(file.source), []).append(file)
        return files

    @cached_property
    def _moved(self) -> dict[str, str]:
        """For a file that was moved and built again, the source under which it was catalogued."""
        moved = {}
        for name, sources in self._by_name.items():
            files = {file.source: file for file in self._files_by_name.get(name, ())}
            arrivals = [source for source in files if source not in self._entries]
            for new in arrivals:
                # Until its old place is removed from the index, a moved file is there twice.
                former = [old for old in sources if old not in files or files[old].size == files[new].size]
                if (old := self._followed(new, former)) and self._followed(old, arrivals) == new:
                    moved[new] = old
        return moved

    @staticmethod
    def _followed(source: str, namesakes: Sequence[str]) -> str:
        """Return the one path among `namesakes` that is nearest to `source`; "" if there is a tie."""
        found = closest_paths(source, namesakes)
        return found[0] if len(found) == 1 else ""
