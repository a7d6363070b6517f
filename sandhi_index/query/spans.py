"""Where some words stand in one text, with their grades and sūtras."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sandhi_index.analyzers.normalise import analyze
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.morphology.parses import Parse
from sandhi_index.query.evaluation import evaluate, merge_best
from sandhi_index.query.tree import TermNode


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
    """The form's grammar in words, for `stem:`, `lemma:` and `root:`."""
    remarks: tuple[str, ...] = ()
    """How the text parts from the query other than by plain sandhi."""
    headword: str = ""
    grammar: tuple[Parse, ...] = ()


def spans_in(text: str, scheme: str, sought: Iterable[TermNode]) -> list[SandhiSpan]:
    """Return the hits of some terms in one text, in order."""
    terms = dict.fromkeys(sought)
    if not terms:
        return []
    analysis = analyze(text, scheme)
    texts = [Letters.of([analysis.cells])]
    hits = merge_best([evaluate(term, texts) for term in terms])
    spans = []
    columns = (hits.start, hits.end, hits.likely, hits.score, hits.reading)
    for first, last, likely, score, number in zip(*(column.tolist() for column in columns), strict=True):
        start, end = analysis.span(first, last)
        reading = hits.readings[number]
        grade: Literal["likely", "possible"] = "likely" if likely else "possible"
        word = render(reading.word)
        spans.append(
            SandhiSpan(
                start,
                end,
                text[start:end],
                grade,
                score,
                reading.rules,
                word,
                reading.note,
                reading.remarks,
                render(reading.headword),
                reading.grammar,
            )
        )
    return spans
