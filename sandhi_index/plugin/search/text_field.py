"""Sandhi search on an ordinary text field, with no reindexing."""

import dataclasses
import re
import threading
import warnings
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any
from weakref import ref

import numpy as np
from numpy.typing import NDArray
from whoosh.util.numeric import length_to_byte

from sandhi_index.analyzers.normalise import analyze_all, cells_of_all
from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.field_types import as_text, sanskrit_tokenizer, scheme_of
from sandhi_index.plugin.search.losses import (
    FieldContents,
    Origin,
    SandhiWarning,
    has_indian_letters,
    loss_messages,
)
from sandhi_index.plugin.search.searched_field import SearchedField
from sandhi_index.query.evaluation import merge_best
from sandhi_index.query.tree import (
    Node,
    Proximity,
    TermNode,
    term_nodes,
)

# Recovering a field's letters from each segment, once for all searchers.
#
# Stored text is exact. Without it, the lexicon's terms are put back in the order of their positions, and
# without positions the lexicon is all there is.


_STEP = 2_000
"""Documents or terms read at a time. Finished steps outlast a search's time limit."""
_STEP_CHARACTERS = 1 << 20
_SAMPLE = 16
_SAMPLE_CHARACTERS = 4_000
_MAX_CACHED_FIELDS = 16

_recoveries: OrderedDict[tuple[object, ...], dict[object, "_Recovery"]] = OrderedDict()
_recoveries_lock = threading.Lock()


@dataclass(frozen=True)
class _RecoveredField:
    """The text of one segment's ordinary field, analysed for sandhi search."""

    letters: Letters
    """By document; or, if the origin is the lexicon, by term."""
    texts: list[str]
    """What the letters were read from. Empty for stored text, which the index can give again."""
    contents: FieldContents


def _recover_segments(leaves: list[Any], name: str) -> list[_RecoveredField]:
    """Return each segment's recovered field, from a cache that lasts until a merge replaces the segment.

    The cache is not tied to a reader, as hosts open a searcher for each request.
    """
    storage = getattr(leaves[0].storage(), "b", leaves[0].storage())
    index = getattr(storage, "folder", None) or id(storage), leaves[0].segment().indexname, name
    # Segments are named by `random`, which a host may have seeded.
    keys: list[object] = [
        (leaf.segment().segment_id(), leaf.doc_count_all(), _fingerprint(leaf, name)) for leaf in leaves
    ]
    with _recoveries_lock:
        known = _recoveries.pop(index, {})
        _recoveries[index] = current = {key: known.get(key) or _Recovery() for key in keys}
        if len(_recoveries) > _MAX_CACHED_FIELDS:
            _recoveries.popitem(last=False)
    return [current[key].finish(leaf, name) for key, leaf in zip(keys, leaves, strict=True)]


def _fingerprint(leaf: Any, name: str) -> object:
    """Return a cheap summary of a segment's field, to tell apart two segments with the same id."""
    return leaf.field_length(name), tuple(islice(_lexicon(leaf, name), 4))


def _lexicon(leaf: Any, name: str, start: bytes = b"") -> Any:
    """Yield a field's terms in one segment, in order, from `start` on."""
    if name in leaf.indexed_field_names():
        for fieldname, term in leaf.terms_from(name, start):
            if fieldname != name:
                return
            yield term


def _terms_scheme(field: Any) -> str:
    """Return the transliteration scheme of a field's indexed terms."""
    return "slp1" if sanskrit_tokenizer(field) else "iast"


def _stored_value(leaf: Any, name: str, doc: int) -> str:
    """Return a document's stored text in a field, or an empty string."""
    try:
        return as_text(leaf.stored_fields(doc).get(name, ""))
    except KeyError:  # BufferedWriter forgets a deleted document at once
        return ""


@dataclass(frozen=True)
class _StoredStep:
    """The cells of a batch of stored documents, and which kinds of letters they had."""

    cells: list[bytes]
    indian: bool
    ascii: bool


@dataclass(frozen=True)
class _TermsStep:
    """A batch of terms with their occurrences."""

    terms: list[bytes]
    places: NDArray[np.int64]
    """For each term in turn, `document << 32 | position` of its occurrences."""
    counts: list[int]


class _Recovery:
    """The resumable recovery of one segment's field.

    Each step is recorded whole, as a time limit's signal may interrupt anywhere.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stored: list[_StoredStep] = []
        self._terms: list[_TermsStep] = []
        self._use_stored = True
        self._result: _RecoveredField | None = None

    def finish(self, leaf: Any, name: str) -> _RecoveredField:
        """Do what is left of the recovery, and return its result."""
        with self._lock:
            if self._result is None and self._use_stored and leaf.schema[name].stored:
                self._result = self._from_stored(leaf, name)
                self._use_stored = False
            if self._result is None:
                self._result = self._from_terms(leaf, name)
            self._stored, self._terms = [], []
            return self._result

    def _from_stored(self, leaf: Any, name: str) -> _RecoveredField | None:
        """Recover the field from its stored text, or return None if that is not what was indexed."""
        done = sum(len(step.cells) for step in self._stored)
        while done < leaf.doc_count_all():
            texts, size = [], 0
            for doc in range(done, min(done + _STEP, leaf.doc_count_all())):
                texts.append(_stored_value(leaf, name, doc))
                size += len(texts[-1])
                if size > _STEP_CHARACTERS:
                    break
            whole = "".join(texts)
            cells = _cells_by_scheme(leaf.schema[name], texts)
            self._stored.append(_StoredStep(cells, has_indian_letters(whole), whole.isascii()))
            done += len(texts)
        cells = [passage for step in self._stored for passage in step.cells]
        if not _is_stored_as_indexed(leaf, name, cells):
            return None
        indian, plain = any(step.indian for step in self._stored), all(step.ascii for step in self._stored)
        return _RecoveredField(
            Letters.of(cells, indexed=True), [], FieldContents("stored", indian, plain, not any(cells))
        )

    def _from_terms(self, leaf: Any, name: str) -> _RecoveredField:
        """Recover the field from its terms, put in document order if it has positions."""
        field = leaf.schema[name]
        origin: Origin = "positions" if field.supports("positions") else "lexicon"
        while True:
            after = self._terms[-1].terms[-1] + b"\0" if self._terms else b""
            batch = list(islice(_lexicon(leaf, name, after), _STEP))
            if not batch:
                break
            self._terms.append(_read_positions(leaf, name, batch))
        texts = terms = [field.from_bytes(term) for step in self._terms for term in step.terms]
        if sanskrit_tokenizer(field):
            texts = list(map(_as_slp1, terms))
        if origin == "positions":
            texts = _rebuild_texts(texts, self._terms, leaf.doc_count_all())
        steps = (texts[at : at + _STEP] for at in range(0, len(texts), _STEP))
        letters = Letters.of(
            (c for step in steps for c in cells_of_all(step, _terms_scheme(field))), indexed=True
        )
        whole = "".join(terms)
        return _RecoveredField(
            letters, texts, FieldContents(origin, has_indian_letters(whole), whole.isascii(), not whole)
        )


def _cells_by_scheme(field: Any, texts: list[str]) -> list[bytes]:
    """Return each text's cells, read in the scheme that the field takes it to be in."""
    if sanskrit_tokenizer(field) is None:
        return cells_of_all(texts)
    schemes = [scheme_of(field, text) for text in texts]
    read = {
        scheme: iter(
            cells_of_all([t for t, own in zip(texts, schemes, strict=True) if own == scheme], scheme)
        )
        for scheme in set(schemes)
    }
    return [next(read[scheme]) for scheme in schemes]


def _is_stored_as_indexed(leaf: Any, name: str, cells: list[bytes]) -> bool:
    """Whether the stored text seems to be the text that was indexed, which a writer need not ensure.

    It checks an even sample of documents, and those with the fewest letters for their terms.
    """
    lengths = [
        0 if leaf.is_deleted(doc) else leaf.doc_field_length(doc, name) or 0 for doc in range(len(cells))
    ]
    docs = np.flatnonzero(lengths)
    letters_a_term = np.array([len(cells[doc]) / lengths[doc] for doc in docs.tolist()])
    sample = {
        *docs[:: len(docs) // _SAMPLE + 1].tolist(),
        *docs[np.argsort(letters_a_term)[:_SAMPLE]].tolist(),
    }
    for doc in sample:
        text = _stored_value(leaf, name, doc)
        whole = len(text) <= _SAMPLE_CHARACTERS
        terms = list(leaf.schema[name].process_text(text[:_SAMPLE_CHARACTERS], mode="index"))
        if whole and abs(length_to_byte(len(terms)) - length_to_byte(lengths[doc])) > (len(terms) > 10):
            return False
        if not all(
            (name, term) in leaf for term in terms[: _SAMPLE if whole else min(_SAMPLE, len(terms) - 1)]
        ):
            return False
    return True


def _read_positions(leaf: Any, name: str, terms: list[bytes]) -> _TermsStep:
    """Read the document and position of every occurrence of some terms."""
    if not leaf.schema[name].supports("positions"):
        return _TermsStep(terms, np.empty(0, np.int64), [])
    # The reader's own postings() hides deleted documents, which an older searcher still sees, and is slow to.
    matcher_of, format = leaf._terms.matcher, leaf.schema[name].format
    decode = format.decoder("positions")
    places: list[int] = []
    counts = []
    for term in terms:
        postings, before = matcher_of(name, term, format), len(places)
        while postings.is_active():
            doc = postings.id() << 32
            places += [doc | position for position in decode(postings.value())]
            postings.next()
        counts.append(len(places) - before)
    return _TermsStep(terms, np.array(places, np.int64), counts)


def _rebuild_texts(words: list[str], steps: list[_TermsStep], documents: int) -> list[str]:
    """Return each document's text, rebuilt from its words in the order of their positions."""
    if not steps:
        return [""] * documents
    places = np.concatenate([step.places for step in steps])
    which = np.repeat(np.arange(len(words)), [count for step in steps for count in step.counts])
    # SanskritAnalyzer puts a daṇḍa at the position of the word after it.
    order = np.lexsort((np.array([word != "।" for word in words])[which], places))
    ordered = np.array(words, object)[which[order]].tolist()
    bounds = np.searchsorted(places[order], np.arange(documents + 1, dtype=np.int64) << 32).tolist()
    return [" ".join(ordered[first:last]) for first, last in pairwise(bounds)]


def _as_slp1(term: str) -> str:
    """Return SLP1 text that gives the same cells as a term of SanskritAnalyzer."""
    from sandhi_index.analyzers.whoosh_analyzer import DANDA_TERM

    return "।" if term == DANDA_TERM else "ж" if term.startswith("_") else term


# Searching the recovered letters, and mapping hits back to the field's terms.


_BATCH_CHARACTERS = 1 << 20
_REST_OF_WORD = re.compile(r"\S*")


class TextField(SearchedField):
    """An ordinary Whoosh field, searched in the letters recovered from it."""

    def __init__(self, reader: Any, name: str) -> None:
        self._field = reader.schema[name]
        if not self._field.indexed or self._field.format is None:
            raise QueryError(f"Field {name} is not indexed. Search another, or reindex it as a SandhiField.")
        leaves = [(leaf, offset) for leaf, offset in reader.leaf_readers() if leaf.doc_count_all()]
        self._leaves = [(ref(leaf), offset) for leaf, offset in leaves]
        self._segments = _recover_segments([leaf for leaf, _ in leaves], name)
        texts = [
            Letters.of([b""] * leaf.doc_count_all()) if _is_lexicon(segment) else segment.letters
            for (leaf, _), segment in zip(leaves, self._segments, strict=True)
        ]
        super().__init__(name, texts)

    def _each_segment(self) -> Iterator[tuple[Any, int, _RecoveredField]]:
        """Yield each segment's reader, first document number and recovered field."""
        for (leaf, offset), segment in zip(self._leaves, self._segments, strict=True):
            yield leaf(), offset, segment

    def hits(self, query: Node, likely: bool = False) -> Matches:
        if isinstance(query, Proximity) and any(map(_is_lexicon, self._segments)):
            raise QueryError(
                f"NEAR needs positions, which {self.name} lacks. Use AND, or reindex as a SandhiField."
            )
        return super().hits(query, likely)

    def _can_narrow(self) -> bool:
        return not any(map(_is_lexicon, self._segments))

    def _find_everywhere(self, term: Term) -> Matches:
        loose = [self._find_in_lexicon(term, *part) for part in self._each_segment() if _is_lexicon(part[2])]
        return merge_best([super()._find_everywhere(term), *loose])

    def _find_in_lexicon(self, term: Term, leaf: Any, offset: int, segment: _RecoveredField) -> Matches:
        """Return a term's hits in a segment without positions, by searching its list of terms.

        Such a hit has no place, so its `start` is the number of the indexed term that holds it.
        """
        hits = find(term, [segment.letters], open_edges=True)
        docs = [list(leaf.postings(self.name, segment.texts[n]).all_ids()) for n in hits.passage.tolist()]
        hits = hits.where(np.repeat(np.arange(len(hits)), np.array(list(map(len, docs)), int)))
        passages = np.array([doc + offset for some in docs for doc in some], np.int32)
        return dataclasses.replace(hits, passage=passages, start=hits.passage, end=hits.passage)

    def boosts(self, reader: Any, docs: NDArray[Any]) -> float:
        return float(self._field.format.field_boost)

    def warn_of_losses(self, reader: Any, query: Node) -> None:
        terms = term_nodes(query)
        for message in loss_messages(
            self._field, self.name, [segment.contents for segment in self._segments], terms
        ):
            warnings.warn(message, SandhiWarning, stacklevel=2)

    def terms(self, reader: Any, query: Node, docs: list[int]) -> Mapping[int, Iterable[bytes]]:
        terms = self._terms_by_document(query)
        return {doc: [self._field.to_bytes(term) for term in terms[doc]] for doc in docs}

    def terms_to_mark(self, reader: Any, query: TermNode) -> Iterable[str]:
        return {term for terms in self._terms_by_document(query).values() for term in terms}

    def _terms_by_document(self, query: Node) -> dict[int, dict[str, None]]:
        """Return, for each document, the field's terms that overlap a hit."""

        def compute() -> dict[int, dict[str, None]]:
            hits = self.hits(query)
            found: dict[int, dict[str, None]] = {}
            for leaf, offset, segment in self._each_segment():
                first, last = np.searchsorted(hits.passage, [offset, offset + leaf.doc_count_all()])
                places: dict[int, list[tuple[int, int]]] = {}
                columns = (column[first:last].tolist() for column in (hits.passage, hits.start, hits.end))
                for doc, start, end in zip(*columns, strict=True):
                    places.setdefault(doc - offset, []).append((start, end))
                found |= {
                    doc + offset: dict.fromkeys(ts) for doc, ts in self._terms_at(leaf, segment, places)
                }
            return found

        terms: dict[int, dict[str, None]] = self.remember(("terms", query), compute)
        return terms

    def _terms_at(
        self, leaf: Any, segment: _RecoveredField, places: dict[int, list[tuple[int, int]]]
    ) -> Iterator[tuple[int, Iterable[str]]]:
        """Yield each document with its terms that overlap the given spans of cells."""
        if _is_lexicon(segment):
            yield from ((doc, [segment.texts[n] for n, _ in spans]) for doc, spans in places.items())
            return
        stored = segment.contents.origin == "stored"
        texts = (
            (doc, _stored_value(leaf, self.name, doc) if stored else segment.texts[doc]) for doc in places
        )
        schemes = (
            (d, t, scheme_of(self._field, t) if stored else _terms_scheme(self._field)) for d, t in texts
        )
        for docs, batch, scheme in _batches(schemes):
            for doc, analysis in zip(docs, analyze_all(batch, scheme), strict=True):
                spans = [analysis.span(start, end) for start, end in places[doc]]
                yield doc, (self._tokens_at if stored else _words_at)(analysis.text, spans)

    def _tokens_at(self, text: str, spans: list[tuple[int, int]]) -> Iterator[str]:
        """Yield the terms that the field's analyzer makes of a stored text at some spans."""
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


def _is_lexicon(segment: _RecoveredField) -> bool:
    """Whether only a segment's list of terms could be recovered, and not their order."""
    return segment.contents.origin == "lexicon"


def _batches(texts: Iterable[tuple[int, str, str]]) -> Iterator[tuple[list[int], list[str], str]]:
    """Group (document, text, scheme) into runs of one scheme, small enough to analyse together."""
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
    """Yield the spans widened to white space, without overlaps."""
    done = 0
    for start, end in spans:
        if end > done:
            start = max(start, done)
            while start > done and not text[start - 1].isspace():
                start -= 1
            done = rest.end() if (rest := _REST_OF_WORD.match(text, end)) else end
            yield start, done


def _words_at(text: str, spans: list[tuple[int, int]]) -> Iterator[str]:
    """Return the words of a rebuilt text that overlap some spans, without daṇḍas."""
    return (word for first, last in _windows(text, spans) for word in text[first:last].split() if word != "।")
