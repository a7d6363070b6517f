"""Lets Whoosh's own highlighter mark the written words that hold a hit, in a field that lists no words.

That highlighter asks the query for a set of terms, has the field's analyzer cut the text into tokens, and
marks those whose text is in the set. So the term is a `HighlightTerm`, which equals any `_WrittenWord` that
holds a hit of it. Only the documents on show are ever searched for it.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import Any

from whoosh.analysis import Analyzer, Token

from sandhi_index.analyzers.normalise import Analysis, analyze
from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.query.evaluation import evaluate
from sandhi_index.query.tree import (
    TermNode,
)

_RUN = re.compile(r"[^\s|।॥,;!?]+")
_SHARED_HASH = 0
"""A set tests equality only between values with the same hash, so every mark and word has this one."""
_LONGEST_WORD = 180
"""Whoosh's fragmenters pass over a token of more than 200 characters."""


class HighlightTerm(str):
    """A query's word as a term for the highlighter. It equals any written word that holds a hit of it."""

    query: TermNode

    def __new__(cls, query: TermNode) -> "HighlightTerm":
        kind = query.term.kind
        mark = super().__new__(cls, query.typed if kind == "word" else f"{kind}:{query.typed}")
        mark.query = query
        return mark

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)

    def __hash__(self) -> int:
        return _SHARED_HASH

    def __eq__(self, other: object) -> bool:
        return other.has_hit(self.query) if isinstance(other, _WrittenWord) else super().__eq__(other)


class HighlightBytes(bytes):
    """A `HighlightTerm` as bytes, the form in which Whoosh keeps terms."""

    mark: HighlightTerm

    def __new__(cls, mark: HighlightTerm) -> "HighlightBytes":
        term = super().__new__(cls, mark.encode(errors="replace"))
        term.mark = mark
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (bytes(self),)


class _HighlightedText:
    """A text being highlighted. It is searched on demand, once for each word of the query."""

    def __init__(self, text: str, scheme: str) -> None:
        self.text = text
        self._scheme = scheme
        self._spans: dict[TermNode, tuple[list[int], list[int]]] = {}

    @cached_property
    def _analysis(self) -> Analysis:
        return analyze(self.text, self._scheme)

    def has_hit(self, query: TermNode, start: int, end: int) -> bool:
        """Whether a hit of the query overlaps the characters from `start` to `end`."""
        if query not in self._spans:
            hits = evaluate(query, [Letters.of([self._analysis.cells])])
            spans = list(map(self._analysis.span, hits.start.tolist(), hits.end.tolist()))
            self._spans[query] = [span[0] for span in spans], list(accumulate((s[1] for s in spans), max))
        starts, farthest_ends = self._spans[query]
        first = bisect_right(farthest_ends, start)
        return first < len(starts) and starts[first] < end


class _WrittenWord(str):
    """A token's text, with the document and the span that it came from."""

    _place: tuple[_HighlightedText, int, int]

    @classmethod
    def at(cls, document: _HighlightedText, start: int, end: int) -> "_WrittenWord":
        """Return the word at a span of a document."""
        word = cls(document.text[start:end])
        word._place = document, start, end
        return word

    def __hash__(self) -> int:
        return _SHARED_HASH

    def has_hit(self, query: TermNode) -> bool:
        """Whether a hit of the query overlaps this word."""
        document, start, end = self._place
        return document.has_hit(query, start, end)


class WrittenWordAnalyzer(Analyzer):
    """The analyzer of a SandhiField, which gives the words as they are written."""

    def __init__(self, scheme: str) -> None:
        self.scheme = scheme

    def __call__(
        self, value: str, positions: bool = False, chars: bool = False, mode: str = "", **kwargs: Any
    ) -> Iterator[Token]:
        document = _HighlightedText(value, self.scheme) if chars and mode == "index" else None
        for pos, (start, end) in enumerate(word_spans(value)):
            text = _WrittenWord.at(document, start, end) if document else value[start:end]
            yield Token(positions, chars, mode=mode, text=text, pos=pos, startchar=start, endchar=end)


def word_spans(text: str, longest: int = _LONGEST_WORD, piece: int = 60) -> Iterator[tuple[int, int]]:
    """Yield the span of each written word, cutting one longer than `longest` into parts of about `piece`."""
    for run in _RUN.finditer(text):
        start, end = run.start(), run.start() + len(run[0].rstrip("."))
        if end - start > longest:
            while (cut := widen_to_syllables(text, start, min(start + piece, end))[1]) < end:
                yield start, cut
                start = cut
        if start < end:
            yield start, end
