"""The catalogue: each file's facts, from which hits, filters and tables take theirs.

An index stores only what differs from a file's header. So a better reading of a header shows through
wherever the user has not corrected it.
"""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import product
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
    # No column: in the row of a layer, those that it takes from its file's row.
    inherited: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def years(self) -> Years | None:
        if not self.date:
            return None
        from sandhi_index.query.dates import years_of

        return years_of(self.date)

    @property
    def century(self) -> str:
        return years.century if (years := self.years) and not self.has_loose_bound else ""

    @property
    def has_loose_bound(self) -> bool:
        """Whether its date is a shipped bound, such as a translation's, which may be centuries off."""
        return self.model_labelled and bool(self.years and self.years.is_open)

    def may_date_from(self, asked: Years) -> bool:
        """Return whether a filter's range of dates accepts it. A loose bound must itself be in the range."""
        if (years := self.years) is None:
            return False
        return asked.first <= years.middle <= asked.last if self.has_loose_bound else years.overlaps(asked)

    @property
    def model_labelled(self) -> bool:
        """Whether a language model gave the date. Whoever shows such a date must say so."""
        return bool(self.date) and self.dated_by == MODEL_LABELLED

    def values(self, fact: str) -> tuple[str, ...]:
        """Return the distinct values of a fact, such as the tags. A work that has none gives ("",)."""
        text, separators = getattr(self, FACTS[fact].column), FACTS[fact].separators
        if not separators or not text:
            return (text,)
        values = tuple(dict.fromkeys(filter(None, map(str.strip, re.split(f"[{separators}]", text)))))
        return ("; ".join(values),) if FACTS[fact].joint else values or ("",)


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
"""The key under which a file's entry has an entry for each layer. There, None is a value that was deleted."""
_CONTENT = "content"  # an entry's key for the fingerprint of its file, which outlasts the file's record


def rows_of(entry: Entry) -> list[Entry]:
    """Return a file's entry, and then those of its layers."""
    return [entry, *entry.get(LAYERS, {}).values()]


def encode(entries: dict[str, Entry]) -> str:
    """Serialise the entries as the index stores them.

    One without facts is kept if it is the original of a duplicate, which must be followed when it moves; or
    if its file has the name or the size of a kept one, so that it isn't taken for that file, moved.
    """
    needed = {source for source, entry in entries.items() if entry.keys() - {_CONTENT}}
    needed |= {row.get("duplicate_of", "") for source in needed for row in rows_of(entries[source])}
    traits = {source: _traits(source, entry) for source, entry in entries.items()}
    alike = {trait for source in needed & traits.keys() for trait in traits[source]}
    kept = {source: entries[source] for source in sorted(entries) if not alike.isdisjoint(traits[source])}
    return json.dumps(kept, separators=(",", ":")) if kept else ""


def decode(text: str) -> dict[str, Entry]:
    """Parse the stored entries. Raise `DamagedIndex` if they are no catalogue."""
    try:
        entries = json.loads(text or "{}")
    except (ValueError, RecursionError):
        entries = None
    if not isinstance(entries, dict) or not all(map(_is_entry, entries.values())):
        raise DamagedIndex(
            "The index's catalogue is damaged. Load it again with: sandhi-index catalogue --load FILE"
        )
    return entries


def _is_entry(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and isinstance(layers := entry.get(LAYERS, {}), dict)
        and all(isinstance(layer, dict) for layer in layers.values())
    )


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


# Following a file that was moved or renamed, and built again.


def _fingerprints(file: IndexedFile) -> list[str]:
    """Return what identifies a file's content, the surest first. Each begins with its size."""
    counts = f"{file.size} {file.passages} {file.letters} {file.syllables}"
    return [f"{file.size} {file.content_hash}", counts] if file.content_hash else [counts]


def _traits(source: str, entry: Entry) -> list[str | int]:
    """Return the name of an entry's file, and its size if that is known."""
    size = str(entry.get(_CONTENT, "")).partition(" ")[0]
    return [file_name(source), int(size)] if size.isdecimal() else [file_name(source)]


def _pair_by_path(arrivals: list[str], former: list[str]) -> Iterator[tuple[str, str]]:
    """Yield a new path and an old one wherever each ends more like the other than like any third."""
    sides = [{path: parts_of_path(path) for path in paths} for paths in (arrivals, former)]
    for depth in range(max(map(len, sides[0].values())), -1, -1):
        by_ending: dict[tuple[str, ...], tuple[list[str], list[str]]] = {}
        for side, paths in enumerate(sides):
            for path, parts in paths.items():
                by_ending.setdefault(tuple(parts[::-1][:depth]), ([], []))[side].append(path)
        for new, old in by_ending.values():
            if len(new) == len(old) == 1:
                del sides[0][new[0]], sides[1][old[0]]
                yield new[0], old[0]
        if not all(sides):
            return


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
            for name in sorted(entry.get(LAYERS, ()), key=lambda name: (name != "text", name)):
                if layer := self._layer_row(work, name, entry[LAYERS][name]):
                    work.layers[name] = layer
            self._works[number] = work
        return self._works[number]

    def layer_rows(self, number: int) -> dict[str, Work]:
        """Return the rows of a file's layers by name, with their blanks filled in from the file's row."""
        return self.work(number).layers if LAYERS in self.entry(self.files[number].source) else {}

    def _layer_row(self, whole: Work, name: str, entry: Entry) -> Work | None:
        """Return a layer's row, or None if its entry has no value left."""
        own = {column: entry[column] for column in COLUMNS if entry.get(column) is not None}
        if not own:
            return None
        defaults = {column: getattr(whole, column) for column in INHERITED}
        if "date" in own:  # it doesn't rest on the word of whoever dated the file
            del defaults["dated_by"]
        row = self._row({**defaults, "source": whole.source, "layer": name}, own)
        return replace(row, inherited=tuple(column for column in defaults if column not in own))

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
        if source in self._entries or not self._entries:
            return self._entries.get(source, {})
        # Only a file with the name or the size of a catalogued one is worth a search for all the moves.
        if file_name(source) not in self._traits:
            number = self.number_of(source)
            if number is None or self.files[number].size not in self._traits:
                return {}
        return self._entries.get(self._moved_from.get(source, ""), {})

    def entries(self) -> dict[str, Entry]:
        """Return a copy of the entries, one for each file. A removed file's stays, as it may return."""
        entries = {old: deepcopy(entry) for old, entry in self._entries.items() if old not in self._moved_to}
        for file in self.files:
            entries[file.source] = {**deepcopy(self.entry(file.source)), _CONTENT: _fingerprints(file)[0]}
        for row in (row for entry in entries.values() for row in rows_of(entry)):
            if original := row.get("duplicate_of"):
                row["duplicate_of"] = self._source_now(original) or original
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
        if source in self._moved_to:
            return self._moved_to[source]
        # It has an entry of its own if a catalogue was loaded while it stood in both places.
        copies = {
            new
            for key in self._keys_of(source, None)
            for new in self._files_by_key.get(key, ())
            if new in self._entries and not self._entries[new].get("duplicate_of")
        }
        return found[0] if len(found := closest_paths(source, copies)) == 1 else ""

    @cached_property
    def _traits(self) -> set[str | int]:
        return {trait for source, entry in self._entries.items() for trait in _traits(source, entry)}

    @cached_property
    def _moved_to(self) -> dict[str, str]:
        return {old: new for new, old in self._moved_from.items()}

    @cached_property
    def _moved_from(self) -> dict[str, str]:
        """For a file that was moved or renamed, the source under which it was catalogued.

        Until its old place is removed from the index, such a file is there twice.
        """
        files = {file.source: file for file in self.files}
        originals = {row.get("duplicate_of") for entry in self._entries.values() for row in rows_of(entry)}
        former: dict[tuple[str, str], list[str]] = {}
        for old in sorted({*self._entries, *filter(None, originals)}):
            for key in self._keys_of(old, files.get(old)):
                former.setdefault(key, []).append(old)
        moved: dict[str, str] = {}
        known = self._entries.keys() | originals
        claimed: set[str] = set()
        for key in sorted(former, key=lambda key: (-len(key[0]), key)):  # the surest evidence first
            if arrivals := [new for new in self._files_by_key.get(key, ()) if new not in known]:
                for new, old in _pair_by_path(arrivals, [old for old in former[key] if old not in claimed]):
                    moved[new] = old
                    known.add(new)
                    claimed.add(old)
        return moved

    @cached_property
    def _files_by_key(self) -> dict[tuple[str, str], list[str]]:
        """The sources of the files that fit each key of `_keys_of`."""
        sources: dict[tuple[str, str], list[str]] = {}
        for file in self.files:
            contents, name = _fingerprints(file), file_name(file.source)
            for key in (*product(contents, ("", name)), (str(file.size), name), ("", name)):
                sources.setdefault(key, []).append(file.source)
        return sources

    def _keys_of(self, source: str, file: IndexedFile | None) -> list[tuple[str, str]]:
        """Return each content and name by which a catalogued file may be known elsewhere. "" fits any."""
        stored = str(self._entries.get(source, {}).get(_CONTENT, ""))
        content, name = _fingerprints(file)[0] if file else stored, file_name(source)
        # A catalogue of release 0.2 has no fingerprints, and doesn't list the copies that have no row.
        keys = [(content, "" if stored else name)]
        if content.count(" ") > 1:  # it is made of counts, which change when the readers improve
            keys.append((content.partition(" ")[0], name))
        return keys
