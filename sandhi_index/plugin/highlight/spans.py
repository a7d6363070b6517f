"""Where a query's hits stand in one of a host's documents."""

from typing import Any

from sandhi_index.plugin.field_types import as_text, scheme_of
from sandhi_index.plugin.queries import positive_terms
from sandhi_index.query.spans import SandhiSpan, spans_in


def sandhi_spans(hit: Any, fieldname: str, text: str | None = None) -> list[SandhiSpan]:
    """The places in one field of a Whoosh hit where the query's words stand, in order.

    Pass `text` if the field is not stored.
    """
    text = stored_text(hit, fieldname) if text is None else text
    sought = (term.sought for term in positive_terms(hit.results.q) if term.fieldname == fieldname)
    return spans_in(text, scheme_of(hit.searcher.schema[fieldname], text), sought)


def stored_text(hit: Any, fieldname: str) -> str:
    """A document may lack a field that is stored, and then has no text in it."""
    if not hit.searcher.schema[fieldname].stored:
        raise KeyError(f"Field {fieldname!r} is not stored. Pass its text.")
    return as_text(hit.get(fieldname, ""))
