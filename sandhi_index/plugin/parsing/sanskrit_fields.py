"""Which of a host's fields hold Sanskrit, and in which scheme."""

from typing import Any

from whoosh.fields import KEYWORD, TEXT
from whoosh.qparser import QueryParser, plugins

from sandhi_index.plugin.field_types import is_sandhi_field, sanskrit_tokenizer


def default_fields(parser: QueryParser) -> list[str]:
    several = (plugin for plugin in parser.plugins if isinstance(plugin, plugins.MultifieldPlugin))
    return [name for plugin in several for name in plugin.fieldnames] or [parser.fieldname]


class SanskritFields:
    """Those that the schema declares so, and the default text fields unless it declares one of them.

    It asks the schema for each name, as a schema may hold patterns such as `*_sa`.
    """

    def __init__(self, parser: QueryParser) -> None:
        self._schema = parser.schema
        self._defaults = default_fields(parser)

    def __contains__(self, name: object) -> bool:
        if not self._schema:
            return name in self._defaults
        if _is_declared(self._field(name)):
            return True
        text = TEXT if len(self._defaults) > 1 else (TEXT, KEYWORD)
        if name not in self._defaults or not isinstance(self._field(name), text):
            return False
        return not any(_is_declared(self._field(other)) for other in self._defaults)

    def _field(self, name: object) -> Any:
        return self._schema[name] if name and name in self._schema else None


def _is_declared(field: Any) -> bool:
    return is_sandhi_field(field) or (isinstance(field, TEXT) and sanskrit_tokenizer(field) is not None)
