"""Recovers the letters of an ordinary text field from one segment, once for all searchers.

Stored text is exact. Without it, the lexicon's terms are put back in the order of their positions, and
without positions the lexicon is all there is.
"""

import threading
from collections import OrderedDict
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from whoosh.util.numeric import length_to_byte

from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.plugin.field_types import as_text, sanskrit_tokenizer, scheme_of
from sandhi_index.plugin.search.losses import Contents, Origin, has_indian_letters

_STEP = 2_000
"""Documents or terms read at a time. Finished steps outlast a search's time limit."""
_STEP_CHARACTERS = 1 << 20
_SAMPLE = 16
_SAMPLE_CHARACTERS = 4_000
_FIELDS_KEPT = 16

_kept: OrderedDict[tuple[object, ...], dict[object, "_Recovery"]] = OrderedDict()
_kept_lock = threading.Lock()


@dataclass(frozen=True)
class Recovered:
    letters: Letters
    """By document; or, if the origin is the lexicon, by term."""
    texts: list[str]
    """What the letters were read from. Empty for stored text, which the index can give again."""
    contents: Contents


def recover(leaves: list[Any], name: str) -> list[Recovered]:
    """Hosts open a searcher for each request, so what is read is kept until a merge replaces its segment."""
    storage = getattr(leaves[0].storage(), "b", leaves[0].storage())
    index = getattr(storage, "folder", None) or id(storage), leaves[0].segment().indexname, name
    # Segments are named by `random`, which a host may have seeded.
    keys: list[object] = [
        (leaf.segment().segment_id(), leaf.doc_count_all(), _fingerprint(leaf, name)) for leaf in leaves
    ]
    with _kept_lock:
        known = _kept.pop(index, {})
        _kept[index] = current = {key: known.get(key) or _Recovery() for key in keys}
        if len(_kept) > _FIELDS_KEPT:
            _kept.popitem(last=False)
    return [current[key].finish(leaf, name) for key, leaf in zip(keys, leaves, strict=True)]


def _fingerprint(leaf: Any, name: str) -> object:
    return leaf.field_length(name), tuple(islice(_lexicon(leaf, name), 4))


def _lexicon(leaf: Any, name: str, start: bytes = b"") -> Any:
    if name in leaf.indexed_field_names():
        for fieldname, term in leaf.terms_from(name, start):
            if fieldname != name:
                return
            yield term


def terms_scheme(field: Any) -> str:
    return "slp1" if sanskrit_tokenizer(field) else "iast"


def stored_value(leaf: Any, name: str, doc: int) -> str:
    try:
        return as_text(leaf.stored_fields(doc).get(name, ""))
    except KeyError:  # BufferedWriter forgets a deleted document at once
        return ""


@dataclass(frozen=True)
class _StoredStep:
    cells: list[bytes]
    indian: bool
    ascii: bool


@dataclass(frozen=True)
class _TermsStep:
    terms: list[bytes]
    places: NDArray[np.int64]
    """For each term in turn, `document << 32 | position` of its occurrences."""
    counts: list[int]


class _Recovery:
    """One segment's progress. Each step is added whole, as a time limit's signal may strike anywhere."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stored: list[_StoredStep] = []
        self._terms: list[_TermsStep] = []
        self._use_stored = True
        self._result: Recovered | None = None

    def finish(self, leaf: Any, name: str) -> Recovered:
        with self._lock:
            if self._result is None and self._use_stored and leaf.schema[name].stored:
                self._result = self._from_stored(leaf, name)
                self._use_stored = False
            if self._result is None:
                self._result = self._from_terms(leaf, name)
            self._stored, self._terms = [], []
            return self._result

    def _from_stored(self, leaf: Any, name: str) -> Recovered | None:
        done = sum(len(step.cells) for step in self._stored)
        while done < leaf.doc_count_all():
            texts, size = [], 0
            for doc in range(done, min(done + _STEP, leaf.doc_count_all())):
                texts.append(stored_value(leaf, name, doc))
                size += len(texts[-1])
                if size > _STEP_CHARACTERS:
                    break
            whole = "".join(texts)
            cells = _cells_by_scheme(leaf.schema[name], texts)
            self._stored.append(_StoredStep(cells, has_indian_letters(whole), whole.isascii()))
            done += len(texts)
        cells = [passage for step in self._stored for passage in step.cells]
        if not _stored_as_indexed(leaf, name, cells):
            return None
        indian, plain = any(step.indian for step in self._stored), all(step.ascii for step in self._stored)
        return Recovered(
            Letters.of(cells, indexed=True), [], Contents("stored", indian, plain, not any(cells))
        )

    def _from_terms(self, leaf: Any, name: str) -> Recovered:
        field = leaf.schema[name]
        origin: Origin = "positions" if field.supports("positions") else "lexicon"
        while True:
            after = self._terms[-1].terms[-1] + b"\0" if self._terms else b""
            batch = list(islice(_lexicon(leaf, name, after), _STEP))
            if not batch:
                break
            self._terms.append(_read_places(leaf, name, batch))
        texts = terms = [field.from_bytes(term) for step in self._terms for term in step.terms]
        if sanskrit_tokenizer(field):
            texts = list(map(_as_slp1, terms))
        if origin == "positions":
            texts = _in_order(texts, self._terms, leaf.doc_count_all())
        steps = (texts[at : at + _STEP] for at in range(0, len(texts), _STEP))
        letters = Letters.of(
            (c for step in steps for c in cells_of_all(step, terms_scheme(field))), indexed=True
        )
        whole = "".join(terms)
        return Recovered(
            letters, texts, Contents(origin, has_indian_letters(whole), whole.isascii(), not whole)
        )


def _cells_by_scheme(field: Any, texts: list[str]) -> list[bytes]:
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


def _stored_as_indexed(leaf: Any, name: str, cells: list[bytes]) -> bool:
    """A writer may store other text than it indexes. Try an even sample, and the most suspiciously short."""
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
        text = stored_value(leaf, name, doc)
        whole = len(text) <= _SAMPLE_CHARACTERS
        terms = list(leaf.schema[name].process_text(text[:_SAMPLE_CHARACTERS], mode="index"))
        if whole and abs(length_to_byte(len(terms)) - length_to_byte(lengths[doc])) > (len(terms) > 10):
            return False
        if not all(
            (name, term) in leaf for term in terms[: _SAMPLE if whole else min(_SAMPLE, len(terms) - 1)]
        ):
            return False
    return True


def _read_places(leaf: Any, name: str, terms: list[bytes]) -> _TermsStep:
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


def _in_order(words: list[str], steps: list[_TermsStep], documents: int) -> list[str]:
    """Each document's words, as its positions order them."""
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
    """A term of SanskritAnalyzer as text that gives the term's own cells."""
    from sandhi_index.analyzers.whoosh_analyzer import DANDA_TERM

    return "।" if term == DANDA_TERM else "ж" if term.startswith("_") else term
