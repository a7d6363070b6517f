"""The searched field of each of a host's readers, kept for as long as the reader lives."""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

from sandhi_index.plugin.field_types import is_sandhi_field
from sandhi_index.plugin.search.searched_field import ColumnField, SearchedField
from sandhi_index.query.tree import Sought

_fields: WeakKeyDictionary[Any, dict[tuple[str, int], SearchedField]] = WeakKeyDictionary()


def searched_field(reader: Any, name: str) -> SearchedField:
    fields = _fields.setdefault(reader, {})
    key = name, reader.doc_count_all()  # BufferedWriter's last segment grows under its reader
    if key not in fields:
        if is_sandhi_field(reader.schema[name]):
            fields[key] = ColumnField(reader, name)
        else:
            from sandhi_index.plugin.search.text_field import TextField

            fields[key] = TextField(reader, name)
    return fields[key]


def terms_to_mark(reader: Any, name: str, query: Sought) -> Iterable[str]:
    if not reader.doc_count_all() or name not in reader.schema:
        return ()
    return searched_field(reader, name).terms_to_mark(reader, query)
