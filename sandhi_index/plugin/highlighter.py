"""A highlighter that marks just the matched letters."""

import copy
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import Any

from whoosh.analysis import Token
from whoosh.highlight import Fragment, Highlighter, PinpointFragmenter, top_fragments
from whoosh.query import Not, Query

from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.plugin.field import SandhiField
from sandhi_index.plugin.field_types import as_text, scheme_of
from sandhi_index.plugin.queries import SandhiTerm, positive_terms
from sandhi_index.plugin.search.stock_marks import word_spans
from sandhi_index.query.spans import SandhiSpan, spans_in


def sandhi_spans(hit: Any, fieldname: str, text: str | None = None) -> list[SandhiSpan]:
    """Return the places in one field of a Whoosh hit where the query's words stand, in order.

    Pass `text` if the field is not stored.
    """
    text = _stored_text(hit, fieldname) if text is None else text
    sought = (term.sought for term in positive_terms(hit.results.q) if term.fieldname == fieldname)
    return spans_in(text, scheme_of(hit.searcher.schema[fieldname], text), sought)


def _stored_text(hit: Any, fieldname: str) -> str:
    """Return a hit's stored text in a field, empty if it has none. Raise if the field isn't stored."""
    if not hit.searcher.schema[fieldname].stored:
        raise KeyError(f"Field {fieldname!r} is not stored. Pass its text.")
    return as_text(hit.get(fieldname, ""))


_BOOSTS = {"likely": 1.0, "possible": 0.01}
"""Likely hits are shown first. Whoosh multiplies these by 100, and drops a fragment that scores under 1."""


class SandhiHighlighter(Highlighter):
    """A Whoosh highlighter that marks the letters of each sandhi hit.

    Use it as `results.highlighter = SandhiHighlighter(formatter=...)`, with any stock parts or your own.
    It never splits a syllable of an Indian script, and reads a document to its end. Each marked token has
    a `grade` for a formatter to show. A field with no Sanskrit query on it is highlighted as Whoosh would.
    """

    def highlight_hit(
        self,
        hitobj: Any,
        fieldname: str,
        text: str | None = None,
        top: int = 3,
        minscore: float = 1,
        **kwargs: Any,
    ) -> Any:
        """Return the `top` best fragments of a hit's field, formatted with their marks."""
        if not any(term.fieldname == fieldname for term in positive_terms(hitobj.results.q)):
            return super().highlight_hit(hitobj, fieldname, text=text, top=top, minscore=minscore, **kwargs)
        text = _stored_text(hitobj, fieldname) if text is None else text
        spans = [(span.start, span.end, str(span.grade)) for span in sandhi_spans(hitobj, fieldname, text)]
        spans += _stock_spans(hitobj, fieldname, text, _stock_leaves(hitobj.results.q))
        # A word's own terms are marked only where it has no hit, as they would widen the hit's mark.
        own = (term.stock for term in positive_terms(hitobj.results.q) if term.stock)
        words = _stock_spans(
            hitobj, fieldname, text, (leaf for stock in own for leaf in _stock_leaves(stock))
        )
        spans += [word for word in words if not any(a < word[1] and word[0] < b for a, b, _ in spans)]
        marks = _mark_tokens(text, sorted(spans))
        fragments = top_fragments(
            self._fragments(text, marks), top, self.scorer, self.order, minscore=minscore
        )
        return self.formatter.format(fragments)

    def _fragments(self, text: str, marks: list[Token]) -> list[Fragment]:
        """Cut the text into fragments that between them show every mark."""
        fragmenter = copy.copy(self.fragmenter)
        fragmenter.charlimit = None
        starts, ends = [mark.startchar for mark in marks], [mark.endchar for mark in marks]

        def widen(fragment: Fragment) -> Fragment:
            """Widen a fragment to whole syllables and to every mark that it touches."""
            start, end = widen_to_syllables(text, fragment.startchar, fragment.endchar)
            inside = marks[bisect_right(ends, start) : bisect_left(starts, end)]
            if inside:
                start, end = min(start, inside[0].startchar), max(end, inside[-1].endchar)
            return Fragment(text, inside, start, end)

        candidates = fragmenter.fragment_tokens(text, _all_tokens(text, marks))
        # With no full stop in it, a whole book is one last sentence.
        longest = 4 * getattr(fragmenter, "maxchars", len(text))
        fragments = [widen(f) for f in candidates if (f.matches or not marks) and len(f) <= longest]
        # Fragmenters pass over a mark in a long sentence, or at the end of a full fragment.
        shown = {mark.startchar for fragment in fragments for mark in fragment.matches}
        missed = [mark for mark in marks if mark.startchar not in shown]
        return fragments + [
            widen(f) for f in PinpointFragmenter(charlimit=None).fragment_matches(text, missed)
        ]


def _mark_tokens(text: str, spans: list[tuple[int, int, str]]) -> list[Token]:
    """Return a token for each (start, end, grade), widened to whole syllables, with overlaps merged."""
    merged: list[tuple[int, int, str]] = []
    for first, last, grade in spans:
        start, end = widen_to_syllables(text, first, last)
        if merged and start < merged[-1][1]:
            start, before, other = merged.pop()
            end, grade = max(end, before), max(grade, other, key=_BOOSTS.__getitem__)
        merged.append((start, end, grade))
    return [
        _token(text, start, end, matched=True, grade=grade, boost=_BOOSTS[grade])
        for start, end, grade in merged
    ]


def _all_tokens(text: str, marks: list[Token]) -> Iterator[Token]:
    """Yield the marks and the words between them, in which a fragmenter measures context."""
    done = 0
    for mark in [*marks, None]:
        between = text[done : mark.startchar if mark else None]
        for start, end in word_spans(between, longest=30, piece=10):
            yield _token(text, done + start, done + end, matched=False)
        if mark:
            yield mark
            done = mark.endchar


def _token(text: str, start: int, end: int, **more: Any) -> Token:
    """Return a Whoosh token for `text[start:end]`."""
    return Token(chars=True, text=text[start:end], startchar=start, endchar=end, **more)


def _stock_spans(
    hit: Any, fieldname: str, text: str, leaves: Iterable[Query]
) -> Iterator[tuple[int, int, str]]:
    """Yield (start, end, grade) for each term of some ordinary Whoosh queries in a field's text."""
    field = hit.searcher.schema[fieldname]
    words = {
        field.from_bytes(term)
        for leaf in leaves
        for _, term in leaf.existing_terms(hit.reader, expand=True, fieldname=fieldname)
    }
    if words and not isinstance(field, SandhiField):
        for token in field.analyzer(text, chars=True, mode="index", removestops=False):
            if token.text in words:
                yield token.startchar, token.endchar, "likely"


def _stock_leaves(query: Query) -> Iterator[Query]:
    """Yield the leaves of a query that are Whoosh's own and under no NOT."""
    if query.is_leaf() and not isinstance(query, SandhiTerm):
        yield query
    elif not isinstance(query, Not):
        for child in query.children():
            yield from _stock_leaves(child)
