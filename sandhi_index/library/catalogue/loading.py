"""Load a catalogue's file into an index: all of it, or else nothing."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.sheet import Sheet, SheetRow, normalise_cell, read_sheet
from sandhi_index.library.catalogue.sources import Sources
from sandhi_index.library.catalogue.works import (
    COLUMNS,
    INHERITED,
    LAYERS,
    MODEL_DATES,
    MODEL_LABELLED,
    Catalogue,
    Entry,
    Work,
    encode,
    file_name,
    header_of,
)
from sandhi_index.library.paths import StrPath, to_paths
from sandhi_index.library.store import DamagedIndex, Store
from sandhi_index.query import references
from sandhi_index.query.dates import EXAMPLES, years_of

GRETIL = "gretil"
"""Stands for the shipped catalogue, unless a file has this name."""
NOTHING = "(none)"
"""In a cell, it says that the header's value is wrong. A blank cell leaves that value in force."""

SHIPPED = Path(__file__).parent / "data" / "gretil.tsv"
_GRETIL_TEI = "https://gretil.sub.uni-goettingen.de/gretil/corpustei/"
_FROM_SHIPPED = "shipped"  # an entry's key for the columns that the user hasn't written
_MEANS_NOTHING = (NOTHING, "-", "–", "—")
_MEANS_UNDATED = ("?", "none", "unknown", "undated", "n.d.", "n/a")
_LOST_LETTER = re.compile(r"[^/]*\?[^\W\d]|.*\?\?\?")  # but not the question mark of a URL
_LAYER = re.compile(r"(text|commentary)|commentary ?: ?(.+)", re.IGNORECASE)
_URL = re.compile(r"https?://[^\s/]\S*", re.IGNORECASE)
_ALWAYS_EXPORTED = COLUMNS[: COLUMNS.index("dated_by")]
_LARGEST_FILE = 200_000_000
_FAULTS_NAMED = 10


@dataclass(frozen=True)
class CatalogueReport:
    """What a catalogue's file did to an index."""

    rows: int  # that fit a file; of the shipped catalogue, only the rows of whole files
    changed: tuple[str, ...]  # the sources of the files whose facts are now different
    notices: tuple[str, ...]


class _BadRow(Exception):
    pass


def load(store: Store, path: StrPath) -> CatalogueReport:
    """Apply a catalogue's file, or the shipped one, to a store, and report what changed."""
    is_shipped = isinstance(path, str) and path.casefold() == GRETIL and not Path(path).is_file()
    sheet = read_sheet(str(path), _bytes_of(SHIPPED if is_shipped else path))
    with store.writer(create=False) as writer:
        files = sorted(writer.files, key=lambda file: file.source)
        try:
            before = Catalogue(files, writer.catalogue)
        except DamagedIndex:  # loading is the way to mend it
            before = Catalogue(files, "")
        draft = _CatalogueUpdate(before)
        notices = draft.apply_shipped(sheet) if is_shipped else draft.apply(sheet, str(path))
        if (text := encode(draft.entries)) != writer.catalogue:
            writer.finish(catalogue=text)
    after = Catalogue(files, text)
    changed = (file.source for n, file in enumerate(files) if before.work(n) != after.work(n))
    return CatalogueReport(len(draft.taken), tuple(changed), tuple(notices))


def as_rows(works: Sequence[Work]) -> list[Work]:
    """Return the works as a spreadsheet should hold them, so that loading them gives the same works.

    The rows of a file's layers follow its own, and are blank where they take its values.
    """
    return [_as_row(row) for work in works for row in (work, *work.layers.values())]


def _as_row(work: Work) -> Work:
    cells: dict[str, Any] = dict.fromkeys(work.inherited, "") | dict.fromkeys(work.denied, NOTHING)
    return replace(work, **cells, denied=(), inherited=(), layers={})


def columns_for(works: Sequence[Work]) -> list[str]:
    """Return the columns to export. Those from `dated_by` on are among them only if some row has them."""
    return [
        column
        for column in COLUMNS
        if column in _ALWAYS_EXPORTED or any(getattr(work, column) for work in works)
    ]


def _bytes_of(path: StrPath) -> bytes:
    try:
        with to_paths(path)[0].open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise SandhiIndexError(
            f"{path} can't be read: {error.strerror}. Give a CSV file, or {GRETIL} for the shipped catalogue."
        ) from None
    if len(data) > _LARGEST_FILE:
        raise SandhiIndexError(f"{path} is too large to be a catalogue. Check the file's name.")
    return data


class _CatalogueUpdate:
    """The catalogue as it will be if every row can be taken."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.entries = catalogue.entries()
        self.taken: dict[tuple[str, str], SheetRow] = {}  # by source and layer
        self._catalogue = catalogue
        self._numbers = {file.source: number for number, file in enumerate(catalogue.files)}
        self._sources = Sources(self._numbers)
        self._blank_authors = 0
        self._changed: set[tuple[str, str, str]] = set()  # source, layer and column

    def apply(self, sheet: Sheet, name: str) -> list[str]:
        """Apply a user's rows, and return notices. Raise, naming each bad row, if there is any."""
        faults = {}
        for row in sheet.rows:
            try:
                self._apply_row(row, sheet.encoding)
            except _BadRow as fault:
                faults[row.number] = str(fault)
        for (source, layer), row in self.taken.items():
            if self._is_in_a_cycle(source, layer):
                faults[row.number] = (
                    f"{file_name(source)} would be a duplicate of itself. Mark only the copy."
                )
        if faults:
            raise SandhiIndexError(_error_message(name, faults))
        notices = []
        if sheet.unknown_columns:
            notices.append(
                f"These columns were passed over: {', '.join(sheet.unknown_columns)}. "
                f"A catalogue has {', '.join(COLUMNS)}."
            )
        if self._blank_authors:
            notices.append(
                f"Where author is blank, the one in the file's header stays. To remove it, write {NOTHING}."
            )
        if overruled := sorted(filter(self._is_overruled, self._changed)):
            source, _, column = overruled[0]
            notices.append(
                f"A layer keeps its own {column} when its file's row changes, as in {file_name(source)}. "
                "Change the layer's row too, or leave its cell blank."
            )
        return notices

    def apply_shipped(self, sheet: Sheet) -> list[str]:
        """Apply the shipped rows of the files that are present, keeping the user's values. Return notices."""
        kept = set()
        for row in sheet.rows:
            cells = {**row.cells, "dated_by": MODEL_LABELLED if years_of(row.cells["date"]) else ""}
            name, layer = cells.pop("source"), cells.pop("layer", "")
            cells["url"] = "" if layer else _GRETIL_TEI + name
            if cells["duplicate_of"]:
                cells["duplicate_of"] = next(iter(self._sources.in_any_format(cells["duplicate_of"])), "")
            for source in self._sources.in_any_format(name):
                self.taken.setdefault((source, ""), row)
                entry = self._entry(source, layer)
                own = _written_by_user(entry)
                if any(
                    cells.get(column) and entry.get(column, cells[column]) != cells[column] for column in own
                ):
                    kept.add(source)
                if layer:  # a value that is new to it would overrule what the user wrote for the whole file
                    own |= (_written_by_user(self.entries[source]) - entry.keys()) & {
                        *INHERITED,
                        "duplicate_of",
                    }
                for column in cells.keys() - own:
                    self._set(source, layer, column, cells[column], shipped=True)
                if self._is_in_a_cycle(source, layer):  # the user has marked the pair the other way round
                    self._set(source, layer, "duplicate_of", "")
        if not self.taken:
            raise SandhiIndexError(
                "No file in the index has the name of a GRETIL file, such as sa_manusmRti.xml. "
                "For other texts, start from: sandhi-index catalogue --format csv"
            )
        said = f"What you had written for {len(kept):,} of the files stays as it was."
        return [MODEL_DATES, said] if kept else [MODEL_DATES]

    def _apply_row(self, row: SheetRow, encoding: str) -> None:
        """Apply the changed cells of one row, or raise `_BadRow`."""
        if row.fault:
            raise _BadRow(row.fault)
        cells = dict(row.cells)
        if not (typed := cells.pop("source", "")):
            raise _BadRow("its source is blank. Give the file's name.")
        source = self._source(typed)
        whole = self._catalogue.work(self._numbers[source])
        layer = _layer_named(cells.pop("layer", ""), whole, encoding)
        earlier = self.taken.setdefault((source, layer), row)
        if {**earlier.cells, "source": ""} != {**row.cells, "source": ""}:
            what = f"the layer {layer} of {file_name(source)}" if layer else file_name(source)
            raise _BadRow(
                f"row {earlier.number} is also for {what}. Keep one of them, or give each its layer."
            )
        work = whole.layers.get(layer, Work(source, "")) if layer else whole
        shown = _as_row(work) if layer else work
        changes = {
            column: self._value_of(column, cell, encoding)
            for column, cell in cells.items()
            if not _is_unchanged(cell, getattr(shown, column), encoding)
        }
        if changes.get("passages") and not layer:
            raise _BadRow("passages belong to a layer. Write text or commentary in the column layer.")
        if "date" not in changes and changes.get("dated_by") == MODEL_LABELLED:
            del changes["dated_by"]  # left over beside a date that the user has corrected
        if "date" in changes and shown.model_labelled:
            changes.setdefault("dated_by", "")  # the date is now the user's own
        if changes.get("duplicate_of") == work.duplicate_of:
            del changes["duplicate_of"]
        for column, value in changes.items():
            self._set(source, layer, column, value)
            self._changed.add((source, layer, column))
        self._blank_authors += (
            not layer and changes.get("author") == "" and bool(self._header(source)["author"])
        )

    def _value_of(self, column: str, cell: str, encoding: str) -> str:
        """Return the value to store for a cell, or raise `_BadRow`."""
        if column == "date" and cell.casefold() in _MEANS_UNDATED:
            return ""
        if not cell or cell.casefold() in _MEANS_NOTHING:
            return NOTHING if cell and column != "work" else ""  # every work needs a title
        if column == "duplicate_of":
            return self._source(cell, "in duplicate_of, ")
        if column == "date" and years_of(cell) is None:
            raise _BadRow(
                f"{cell[:60]!r} can't be read as a date. Write it as {EXAMPLES}, the earlier year first."
            )
        if column == "passages":
            return _passages(cell)
        if column == "url" and not _URL.fullmatch(cell):
            raise _BadRow(f"{cell[:60]!r} is no web address. Begin it with https://, and put no space in it.")
        _check_letters(cell, encoding)
        return cell

    def _source(self, typed: str, place: str = "") -> str:
        """Return the one file that a cell names, or raise `_BadRow`."""
        found = self._sources.meant_by(typed)
        if not found:
            raise _BadRow(f"{place}{typed[-200:]} fits no file in the index.")
        if len(found) > 1:
            raise _BadRow(f"{place}{typed} fits {len(found)} files. Give more of its path, as in {found[0]}.")
        return found[0]

    def _header(self, source: str) -> dict[str, str]:
        return header_of(self._catalogue.files[self._numbers[source]])

    def _entry(self, source: str, layer: str) -> Entry:
        """Return the entry of a file or of one of its layers, making it if there is none."""
        entry = self.entries.setdefault(source, {})
        return entry.setdefault(LAYERS, {}).setdefault(layer, {}) if layer else entry

    def _set(self, source: str, layer: str, column: str, value: str, shipped: bool = False) -> None:
        """Store one value of a file's or a layer's entry, unless the file's header already says that."""
        entry = self._entry(source, layer)
        header = "" if layer else normalise_cell(self._header(source).get(column, ""))
        from_shipped = set(entry.pop(_FROM_SHIPPED, "").split())
        if value == NOTHING and (header or (layer and column in INHERITED)):
            entry[column] = ""
        elif value in ("", NOTHING) and not shipped and not header and column in from_shipped:
            # A shipped value that the user deletes must not come back with the next load of the shipped ones.
            entry[column] = None if layer else ""
        elif value in ("", NOTHING, header):
            entry.pop(column, None)
        else:
            entry[column] = value
        from_shipped = from_shipped | {column} if shipped and column in entry else from_shipped - {column}
        if from_shipped:
            entry[_FROM_SHIPPED] = " ".join(sorted(from_shipped))

    def _is_overruled(self, change: tuple[str, str, str]) -> bool:
        """Return whether a change is to a file's row, and a layer that was left alone has its own value."""
        source, layer, column = change
        return (
            not layer
            and column in INHERITED
            and any(
                entry.get(column) is not None and (source, name, column) not in self._changed
                for name, entry in self.entries[source].get(LAYERS, {}).items()
            )
        )

    def _is_in_a_cycle(self, source: str, layer: str) -> bool:
        """Return whether following `duplicate_of` from this file, or from this layer of it, leads back."""
        seen, at = set(), source
        while at and at not in seen:
            seen.add(at)
            entry = self.entries.get(at, {})
            at = entry.get(LAYERS, {}).get(layer, {}).get("duplicate_of") or entry.get("duplicate_of", "")
        return at == source


def _written_by_user(entry: Entry) -> set[str]:
    """Return the columns of an entry that don't come from the shipped catalogue."""
    own = (entry.keys() & COLUMNS) - set(entry.get(_FROM_SHIPPED, "").split())
    return own | {"dated_by"} if "date" in own else own


def _layer_named(cell: str, whole: Work, encoding: str) -> str:
    """Return the layer that a cell names, spelt as its row has it if there is one; or raise `_BadRow`."""
    if not cell:
        return ""
    if not (found := _LAYER.fullmatch(cell)):
        raise _BadRow(
            f"{cell[:60]!r} is no layer. Write text, commentary or commentary:NAME, "
            "or leave it blank for the whole file."
        )
    layer = found[1].lower() if found[1] else f"commentary:{found[2]}"
    for known in whole.layers:
        if layer.casefold() == known.casefold() or _is_unchanged(layer, known, encoding):
            return known
    _check_letters(layer, encoding)
    return layer


def _passages(cell: str) -> str:
    """Return the value to store for a cell of passages, or raise `_BadRow`."""
    if cell.casefold() == "all":
        return "all"
    for typed in filter(None, map(str.strip, cell.split(";"))):
        if references.typed_reference(typed) is None:
            raise _BadRow(
                f"{typed[:60]!r} can't be read as a reference. In passages, write all, "
                f"or {references.EXAMPLES}, with a semicolon between two."
            )
    return cell


def _check_letters(cell: str, encoding: str) -> None:
    """Raise `_BadRow` if a cell visibly lost letters when it was saved."""
    if "\ufffd" in cell or (not encoding.startswith("utf") and _LOST_LETTER.match(cell)):
        raise _BadRow(
            f'letters of {cell[:60]!r} were lost in saving. Type them again, and save as "CSV UTF-8".'
        )


def _is_unchanged(cell: str, value: str, encoding: str) -> bool:
    """Return whether a cell is the old value, as a spreadsheet saved it.

    Excel's plain CSV has no ṛ or ā, and writes a question mark or the bare letter.
    """
    value = normalise_cell(value)
    if cell == value or (value.startswith("'") and cell == value[1:]):
        return True
    if encoding.startswith("utf") or len(cell) != len(value):
        return False
    changed = ((saved, letter) for saved, letter in zip(cell, value, strict=True) if saved != letter)
    return all(
        not letter.encode(encoding, "ignore") and saved in ("?", "_", unicodedata.normalize("NFD", letter)[0])
        for saved, letter in changed
    )


def _error_message(name: str, faults: dict[int, str]) -> str:
    """Return the error message that lists the bad rows."""
    numbers = sorted(faults)
    told = [f"Row {number}: {faults[number]}" for number in numbers[:_FAULTS_NAMED]]
    if others := numbers[_FAULTS_NAMED:]:
        listed = ", ".join(map(str, others[: 3 * _FAULTS_NAMED])) + ", …" * (len(others) > 3 * _FAULTS_NAMED)
        told.append(f"{len(others):,} more can't be taken either: {listed}.")
    return f"{name} was not loaded, and nothing is changed. {' '.join(told)}"
