"""Sandhi search on an ordinary text field, with no reindexing."""

import dataclasses
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from weakref import ref

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.normalise import analyze_all
from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.field_types import sanskrit_tokenizer, scheme_of
from sandhi_index.plugin.search.losses import SandhiWarning, losses
from sandhi_index.plugin.search.recovery import Recovered, recover, stored_value, terms_scheme
from sandhi_index.plugin.search.searched_field import SearchedField
from sandhi_index.query.evaluation import one_a_place
from sandhi_index.query.tree import (
    Nearby,
    Node,
    Sought,
    all_sought,
)

_BATCH_CHARACTERS = 1 << 20
_REST_OF_WORD = re.compile(r"\S*")


class TextField(SearchedField):
    def __init__(self, reader: Any, name: str) -> None:
        self._field = reader.schema[name]
        if not self._field.indexed or self._field.format is None:
            raise QueryError(f"Field {name} is not indexed. Search another, or reindex it as a SandhiField.")
        leaves = [(leaf, offset) for leaf, offset in reader.leaf_readers() if leaf.doc_count_all()]
        self._leaves = [(ref(leaf), offset) for leaf, offset in leaves]
        self._segments = recover([leaf for leaf, _ in leaves], name)
        texts = [
            Letters.of([b""] * leaf.doc_count_all()) if _is_lexicon(segment) else segment.letters
            for (leaf, _), segment in zip(leaves, self._segments, strict=True)
        ]
        super().__init__(name, texts)

    def _parts(self) -> Iterator[tuple[Any, int, Recovered]]:
        for (leaf, offset), segment in zip(self._leaves, self._segments, strict=True):
            yield leaf(), offset, segment

    def hits(self, query: Node, likely: bool = False) -> Matches:
        if isinstance(query, Nearby) and any(map(_is_lexicon, self._segments)):
            raise QueryError(
                f"NEAR needs positions, which {self.name} lacks. Use AND, or reindex as a SandhiField."
            )
        return super().hits(query, likely)

    def _can_narrow(self) -> bool:
        return not any(map(_is_lexicon, self._segments))

    def _find_everywhere(self, term: Term) -> Matches:
        loose = [self._in_lexicon(term, *part) for part in self._parts() if _is_lexicon(part[2])]
        return one_a_place([super()._find_everywhere(term), *loose])

    def _in_lexicon(self, term: Term, leaf: Any, offset: int, segment: Recovered) -> Matches:
        """With no place to give, a hit's `start` is the number of its term."""
        hits = find(term, [segment.letters], open_edges=True)
        docs = [list(leaf.postings(self.name, segment.texts[n]).all_ids()) for n in hits.passage.tolist()]
        hits = hits.where(np.repeat(np.arange(len(hits)), np.array(list(map(len, docs)), int)))
        passages = np.array([doc + offset for some in docs for doc in some], np.int32)
        return dataclasses.replace(hits, passage=passages, start=hits.passage, end=hits.passage)

    def boosts(self, reader: Any, docs: NDArray[Any]) -> float:
        return float(self._field.format.field_boost)

    def warn_of_losses(self, reader: Any, query: Node) -> None:
        terms = all_sought(query)
        for message in losses(
            self._field, self.name, [segment.contents for segment in self._segments], terms
        ):
            warnings.warn(message, SandhiWarning, stacklevel=2)

    def terms(self, reader: Any, query: Node, docs: list[int]) -> Mapping[int, Iterable[bytes]]:
        holders = self._holders(query)
        return {doc: [self._field.to_bytes(term) for term in holders[doc]] for doc in docs}

    def terms_to_mark(self, reader: Any, query: Sought) -> Iterable[str]:
        return {term for terms in self._holders(query).values() for term in terms}

    def _holders(self, query: Node) -> dict[int, dict[str, None]]:
        """For each document, the field's terms that hold a hit or a part of one."""

        def compute() -> dict[int, dict[str, None]]:
            hits = self.hits(query)
            found: dict[int, dict[str, None]] = {}
            for leaf, offset, segment in self._parts():
                first, last = np.searchsorted(hits.passage, [offset, offset + leaf.doc_count_all()])
                places: dict[int, list[tuple[int, int]]] = {}
                columns = (column[first:last].tolist() for column in (hits.passage, hits.start, hits.end))
                for doc, start, end in zip(*columns, strict=True):
                    places.setdefault(doc - offset, []).append((start, end))
                found |= {
                    doc + offset: dict.fromkeys(ts) for doc, ts in self._terms_at(leaf, segment, places)
                }
            return found

        holders: dict[int, dict[str, None]] = self.remember(("terms", query), compute)
        return holders

    def _terms_at(
        self, leaf: Any, segment: Recovered, places: dict[int, list[tuple[int, int]]]
    ) -> Iterator[tuple[int, Iterable[str]]]:
        if _is_lexicon(segment):
            yield from ((doc, [segment.texts[n] for n, _ in spans]) for doc, spans in places.items())
            return
        stored = segment.contents.origin == "stored"
        texts = (
            (doc, stored_value(leaf, self.name, doc) if stored else segment.texts[doc]) for doc in places
        )
        schemes = (
            (d, t, scheme_of(self._field, t) if stored else terms_scheme(self._field)) for d, t in texts
        )
        for docs, batch, scheme in _batches(schemes):
            for doc, analysis in zip(docs, analyze_all(batch, scheme), strict=True):
                spans = [analysis.span(start, end) for start, end in places[doc]]
                yield doc, (self._tokens_at if stored else _words_at)(analysis.text, spans)

    def _tokens_at(self, text: str, spans: list[tuple[int, int]]) -> Iterator[str]:
        # SanskritAnalyzer may tell the scheme from the whole text. The others need only the words themselves.
        windows = [(0, len(text))] if sanskrit_tokenizer(self._field) else _windows(text, spans)
        rest = iter(spans)
        span = next(rest, None)
        for first, last in windows:
            for token in self._field.analyzer(text[first:last], chars=True, mode="index"):
                while span and span[1] <= first + token.startchar:
                    span = next(rest, None)
                if span and span[0] < first + token.endchar:
                    yield token.text


def _is_lexicon(segment: Recovered) -> bool:
    return segment.contents.origin == "lexicon"


def _batches(texts: Iterable[tuple[int, str, str]]) -> Iterator[tuple[list[int], list[str], str]]:
    """Runs of documents in one scheme, small enough to analyse together."""
    docs: list[int] = []
    batch: list[str] = []
    size, current = 0, ""
    for doc, text, scheme in texts:
        if docs and (scheme != current or size > _BATCH_CHARACTERS):
            yield docs, batch, current
            docs, batch, size = [], [], 0
        docs.append(doc)
        batch.append(text)
        size, current = size + len(text), scheme
    if docs:
        yield docs, batch, current


def _windows(text: str, spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The spans widened to white space, with no character twice."""
    done = 0
    for start, end in spans:
        if end > done:
            start = max(start, done)
            while start > done and not text[start - 1].isspace():
                start -= 1
            done = rest.end() if (rest := _REST_OF_WORD.match(text, end)) else end
            yield start, done


def _words_at(text: str, spans: list[tuple[int, int]]) -> Iterator[str]:
    return (word for first, last in _windows(text, spans) for word in text[first:last].split() if word != "।")
