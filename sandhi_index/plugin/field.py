"""The field type that gives sandhi search its full quality and speed."""

import threading
from collections.abc import Iterator
from typing import Any

from whoosh.fields import FieldType
from whoosh.formats import Existence

from sandhi_index.analyzers import folds
from sandhi_index.analyzers.scripts.schemes import resolve_scheme
from sandhi_index.errors import QueryError
from sandhi_index.matching.kernel.letters import require_known_analyser
from sandhi_index.plugin.column import PRESENT, LettersColumn, PendingText

# Whoosh gives the column a document's `_stored_<field>` value if it has one, not the text that it indexed.
_indexing = threading.local()


class Prepared(bytes):
    """Cells that the caller has computed: `add_document(body=Prepared(cells), _stored_body=text)`.

    They get no posting, which would take longer than all the rest.
    """


class SandhiField(FieldType):
    """A field of Sanskrit text, in any script.

    It keeps each document's letters in a column with a substring index, in place of a list of words.
    `scheme` names an ASCII scheme that the text is written in, such as `"hk"`.
    """

    # Only an instance's four attributes are pickled. They and this class's path are part of the index format.
    format = Existence()
    column_type = LettersColumn()
    scorable = unique = False

    def __init__(self, stored: bool = False, scheme: str | None = None, field_boost: float = 1.0) -> None:
        """Record the options and the version of the folds. The format and the column are the class's."""
        self.stored = bool(stored)
        self.scheme = resolve_scheme(scheme) if scheme else "iast"
        self.field_boost = float(field_boost)
        self.folds = folds.VERSION

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle, raising `folds` to this analyser's version, which older releases then refuse.

        The version that wrote each document is in the column, as a host may open an old index with a new
        schema.
        """
        self.__dict__.update(state, folds=max(state["folds"], folds.VERSION))

    def __repr__(self) -> str:
        return f"SandhiField(stored={self.stored}, scheme={self.scheme!r}, field_boost={self.field_boost})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SandhiField) and vars(self) == vars(other)

    def _require_known_folds(self) -> None:
        """Raise if a newer analyser than this one may have written to the field."""
        require_known_analyser(self.folds)

    def index(self, value: object, **kwargs: Any) -> Iterator[tuple[bytes, int, float, bytes]]:
        """Yield the field's one posting, and keep the text for `to_column_value`."""
        self._require_known_folds()
        _indexing.value = self._for_column(value)
        if isinstance(_indexing.value, PendingText) and _indexing.value.text.strip():
            yield PRESENT, 1, self.field_boost, b""

    def to_column_value(self, value: object) -> Prepared | PendingText:
        """Return the value that `index` has just seen, or else this one, ready for the column."""
        indexed: Prepared | PendingText | None = vars(_indexing).pop("value", None)
        return self._for_column(value) if indexed is None else indexed

    def from_column_value(self, value: bytes) -> str:
        """Raise KeyError: folded letters can't be turned back into the text."""
        raise KeyError("The field is not stored, and its column holds only folded letters.")

    def _for_column(self, value: object) -> Prepared | PendingText:
        """Return a field's value as the column's writer takes it, or raise if it is not text."""
        if isinstance(value, Prepared):
            return value
        if isinstance(value, list | tuple):  # words, as TEXT takes them
            value = " ".join(value)
        if not isinstance(value, str):
            raise ValueError(f"A SandhiField takes text, not {type(value).__name__}. Decode it first.")
        return PendingText(value, self.scheme)

    # What a stock QueryParser asks of a field.

    def self_parsing(self) -> bool:
        return True

    def parse_query(self, fieldname: str, qstring: str, boost: float = 1.0) -> Any:
        """Return the sandhi query for one word that a stock QueryParser found in this field."""
        from sandhi_index.plugin.queries import SandhiTerm
        from sandhi_index.query.term_reader import read_term

        return SandhiTerm.of(fieldname, read_term(qstring)).with_boost(boost)

    def parse_range(self, fieldname: str, *args: Any, **kwargs: Any) -> Any:
        raise QueryError(f"{fieldname} holds running text, so it has no ranges. Search for a word.")

    # What the stock highlighter asks of a field: see search/stock_marks.py.

    @property
    def analyzer(self) -> Any:
        """An analyzer that gives the words as written, for Whoosh's own highlighter."""
        from sandhi_index.plugin.search.stock_marks import WrittenWordAnalyzer

        return WrittenWordAnalyzer(self.scheme)

    def to_bytes(self, value: Any) -> bytes:
        """Encode a term. One made for the highlighter keeps its query, and is looked up as PRESENT."""
        from sandhi_index.plugin.search.stock_marks import HighlightBytes, HighlightTerm

        if isinstance(value, HighlightTerm):
            return HighlightBytes(value)
        # A reader converts a term again before it looks it up.
        return PRESENT if isinstance(value, HighlightBytes) else bytes(super().to_bytes(value))

    def from_bytes(self, bs: bytes) -> str:
        """Decode a term that `to_bytes` encoded."""
        from sandhi_index.plugin.search.stock_marks import HighlightBytes

        return bs.mark if isinstance(bs, HighlightBytes) else bytes(bs).decode()
