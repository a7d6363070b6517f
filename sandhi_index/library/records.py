"""An `IndexedFile` as JSON, the way that both back ends list their files.

A field with a default may be missing, and an unknown one is passed over. So a new fact about a file needs
only a field with a default: it makes no new format.
"""

from dataclasses import MISSING, fields
from typing import Any

from sandhi_index.library.store import IndexedFile

_JSON_TYPES: dict[object, type | tuple[type, ...]] = {
    "str": str,
    "str | None": (str, type(None)),
    "int": int,
    "bool": bool,
    "tuple[str, ...]": list,
}
_TYPES = {field.name: _JSON_TYPES[field.type] for field in fields(IndexedFile)}
_DEFAULTS = {field.name: field.default for field in fields(IndexedFile)}


def record_of(file: IndexedFile) -> dict[str, Any]:
    values = ((name, getattr(file, name)) for name in _TYPES)
    return {name: value for name, value in values if _DEFAULTS[name] is MISSING or value != _DEFAULTS[name]}


def file_of(record: Any) -> IndexedFile:
    """Raises `ValueError` or `TypeError` if this is no file's record."""
    known = {name: record[name] for name in _TYPES if name in record}
    if not all(isinstance(value, _TYPES[name]) for name, value in known.items()):
        raise ValueError("a field has the wrong type")
    if "notes" in known:
        known["notes"] = tuple(map(str, known["notes"]))
    return IndexedFile(**known)
