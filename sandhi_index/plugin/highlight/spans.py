"""Where a query's hits stand in one document, with their grades and sūtras."""

from dataclasses import dataclass
from typing import Any, Literal

from whoosh.query import Query

from sandhi_index.analyzers.normalise import analyze
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.plugin.parsing.sanskrit_fields import scheme_of
from sandhi_index.plugin.queries import positive_terms
from sandhi_index.query.evaluation import evaluate, one_a_place


@dataclass(frozen=True)
class SandhiSpan:
    """One hit within a document's text."""

    start: int
    end: int
    """In code points of the text as written."""
    match: str
    grade: Literal["likely", "possible"]
    score: float
    """From 0 to 1."""
    rules: tuple[str, ...]
    """The numbers of the sūtras that lead from `word` to `match`."""
    word: str
    """The words before sandhi, in IAST: for `stem:` the case form, for `loose:` the real spelling."""
    note: str
    """For `stem:`, the case and number."""


def sandhi_spans(hit: Any, fieldname: str, text: str | None = None) -> list[SandhiSpan]:
    """The places in one field of a Whoosh hit where the query's words stand, in order.

    Pass `text` if the field is not stored.
    """
    text = stored_text(hit, fieldname) if text is None else text
    return spans_in(text, scheme_of(hit.searcher.schema[fieldname], text), hit.results.q, fieldname)


def stored_text(hit: Any, fieldname: str) -> str:
    """A document may lack a field that is stored, and then has no text in it."""
    if not hit.searcher.schema[fieldname].stored:
        raise KeyError(f"Field {fieldname!r} is not stored. Pass its text.")
    return as_text(hit.get(fieldname, ""))


def as_text(value: Any) -> str:
    """Whoosh also takes a list of words for a text field."""
    return " ".join(value) if isinstance(value, list | tuple) else str(value)


def spans_in(text: str, scheme: str, query: Query, fieldname: str) -> list[SandhiSpan]:
    terms = dict.fromkeys(term for term in positive_terms(query) if term.fieldname == fieldname)
    if not terms:
        return []
    analysis = analyze(text, scheme)
    texts = [Letters.of([analysis.cells])]
    hits = one_a_place([evaluate(term, texts) for term in terms])
    spans = []
    columns = (hits.start, hits.end, hits.likely, hits.score, hits.reading)
    for first, last, likely, score, number in zip(*(column.tolist() for column in columns), strict=True):
        start, end = analysis.span(first, last)
        reading = hits.readings[number]
        grade: Literal["likely", "possible"] = "likely" if likely else "possible"
        word = render(reading.word)
        spans.append(SandhiSpan(start, end, text[start:end], grade, score, reading.rules, word, reading.note))
    return spans
