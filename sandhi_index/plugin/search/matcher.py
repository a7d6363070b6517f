"""Presents hits to Whoosh as ranked documents."""

import copy
import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from whoosh.matching import Matcher, NullMatcher, ReadTooFar
from whoosh.query import Query

from sandhi_index.matching.matches import Matches
from sandhi_index.plugin.field_types import is_sandhi_field
from sandhi_index.plugin.search.losses import warn_of_missing_forms
from sandhi_index.plugin.search.searched_field import ColumnField, SearchedField
from sandhi_index.query.tree import Node, TermNode, term_nodes

_field_cache: WeakKeyDictionary[Any, dict[tuple[str, int], SearchedField]] = WeakKeyDictionary()


def _searched_field(reader: Any, name: str) -> SearchedField:
    """Return the SearchedField for a reader's field, cached for as long as the reader lives."""
    fields = _field_cache.setdefault(reader, {})
    key = name, reader.doc_count_all()  # BufferedWriter's last segment grows under its reader
    if key not in fields:
        if is_sandhi_field(reader.schema[name]):
            fields[key] = ColumnField(reader, name)
        else:
            from sandhi_index.plugin.search.text_field import TextField

            fields[key] = TextField(reader, name)
    return fields[key]


def terms_to_mark(reader: Any, name: str, query: TermNode) -> Iterable[str]:
    """Return the terms that Whoosh's own highlighter should mark for a word in a field."""
    if not reader.doc_count_all() or name not in reader.schema:
        return ()
    return _searched_field(reader, name).terms_to_mark(reader, query)


Terms = Sequence[tuple[str, bytes]]

_MAX_POSSIBLE_SCORE = 0.05
"""The most that possible hits can score. One likely hit scores 1."""
_MAX_EXTRA_SCORE = 0.9
"""The most that further hits can add, so that they never make up for another word's being only possible."""


def matcher_for(
    fieldname: str,
    query: Node,
    boost: float,
    searcher: Any,
    context: Any,
    *,
    beside: Node | None = None,
    stock: Query | None = None,
) -> Matcher:
    """Return a matcher of the documents that have a hit, for a segment's searcher or the whole index's.

    Documents that don't satisfy `beside` may be left out. Those that `stock` finds are added.
    """
    reader = searcher.reader()
    top = (searcher.get_parent() or searcher).reader()
    if not reader.doc_count_all() or fieldname not in searcher.schema:
        return NullMatcher()
    field = _searched_field(top, fieldname)
    likely = getattr(context, "sandhi_likely", False)
    hits = field.hits_beside(query, beside, likely) if beside else field.hits(query, likely)
    offset = next((offset for leaf, offset in top.leaf_readers() if leaf is reader), 0)
    if not offset:
        field.warn_of_losses(top, query)
        warn_of_missing_forms(term_nodes(query))
    first, last = np.searchsorted(hits.passage, [offset, offset + reader.doc_count_all()])
    hits = hits.where(slice(first, last))
    docs, scores = _score_documents(hits)
    added = np.setdiff1d(_matching_docs(stock, searcher) + offset, docs) if stock else docs[:0]
    if len(added):  # each has the word itself, which counts as one likely hit
        docs, order = np.unique(np.concatenate([docs, added]), return_index=True)
        scores = np.concatenate([scores, np.ones(len(added))])[order]
    live = _live_mask(reader, docs - offset)
    docs, scores = docs[live], scores[live]
    if not len(docs):
        return NullMatcher()
    if context is None or context.weighting is not None:
        scores = scores * field.boosts(top, docs) * boost

    def terms() -> list[Terms]:
        """Return each matching document's terms, for a search with `terms=True`."""
        found = dict(field.terms(top, query, np.setdiff1d(docs, added).tolist()))
        if stock and len(added):
            own = [term for _, term in stock.existing_terms(reader, expand=True)]
            found |= dict.fromkeys(added.tolist(), own)
        return [[(fieldname, term) for term in found[doc]] for doc in docs.tolist()]

    return _HitsMatcher((docs - offset).tolist(), scores.tolist(), context, terms)


def matcher_without(query: Query, searcher: Any, context: Any) -> Matcher:
    """Return a matcher of the documents with no likely hit of a query.

    Whoosh's InverseMatcher is not used, as it can return deleted documents.
    """
    reader = searcher.reader()
    kept = np.ones(reader.doc_count_all(), bool)
    kept[list(query.matcher(searcher, searcher.boolean_context().set(sandhi_likely=True)).all_ids())] = False
    docs = np.flatnonzero(kept)
    ids = docs[_live_mask(reader, docs)].tolist()
    # As in Whoosh, a NOT adds the same to every score. It must not be 0, which a union takes for no match.
    return _HitsMatcher(ids, [1.0] * len(ids), context, None) if ids else NullMatcher()


def _matching_docs(query: Query, searcher: Any) -> NDArray[np.int64]:
    """Return the numbers of the documents that an ordinary Whoosh query matches."""
    return np.fromiter(query.matcher(searcher, searcher.boolean_context()).all_ids(), np.int64)


def _score_documents(hits: Matches) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """Return the documents that have hits, and their scores.

    A document ranks by its likely hits, then by its possible ones, then by the hits' own scores.
    """
    docs, which, counts = np.unique(hits.passage, return_inverse=True, return_counts=True)
    likely = np.bincount(which, hits.likely, len(docs))
    lesser = counts - likely + 0.99 * np.bincount(which, hits.score, len(docs)) / counts
    lesser /= 1 + lesser
    more = likely - 1 + lesser
    return docs, np.where(likely > 0, 1 + _MAX_EXTRA_SCORE * more / (more + 2), _MAX_POSSIBLE_SCORE * lesser)


def _live_mask(reader: Any, docs: NDArray[Any]) -> NDArray[np.bool_]:
    """Return a mask of the documents that are not deleted."""
    if not reader.has_deletions():
        return np.ones(len(docs), bool)
    return ~np.fromiter(map(reader.is_deleted, docs.tolist()), bool, len(docs))


class _HitsMatcher(Matcher):
    """A Whoosh matcher over documents whose scores are already known.

    Under a limit, Whoosh drops the branches that can't reach the top and yet trusts its running count. So
    this matcher reports infinite quality, and is never dropped. Once a parent has asked for that quality,
    it also claims to support block quality, which makes `len(results)` count afresh.
    """

    def __init__(
        self, ids: list[int], scores: list[float], context: Any, terms: Callable[[], list[Terms]] | None
    ) -> None:
        self._ids = ids
        self._scores = scores
        # One search has one context, for all its segments.
        self._search: dict[str, Any] = {} if context is None else vars(context)
        self._find_terms = terms
        self._terms: list[Terms] | None = None
        self._i = 0

    def __repr__(self) -> str:
        return f"<HitsMatcher at {self._i} of {len(self._ids)} documents>"

    def is_active(self) -> bool:
        return self._i < len(self._ids)

    def reset(self) -> None:
        self._i = 0

    def copy(self) -> "_HitsMatcher":
        return copy.copy(self)

    def id(self) -> int:
        return self._ids[self._i]

    def all_ids(self) -> Iterator[int]:
        return iter(self._ids[self._i :])

    def next(self) -> None:
        if not self.is_active():
            raise ReadTooFar
        self._i += 1

    def skip_to(self, id: int) -> None:
        self._i = bisect_left(self._ids, id, self._i)

    def score(self) -> float:
        return self._scores[self._i]

    weight = score

    def supports(self, astype: str) -> bool:
        return False

    def value(self) -> bytes:
        return b""

    def supports_block_quality(self) -> bool:
        return "sandhi_weighed" in self._search

    def max_quality(self) -> float:
        """Return infinity, and record for this search that a parent has asked."""
        self._search["sandhi_weighed"] = True
        return math.inf

    def block_quality(self) -> float:
        return math.inf

    def skip_to_quality(self, minquality: float) -> int:
        return 0

    def term_matchers(self) -> Iterator["_NthTermMatcher"]:
        return (_NthTermMatcher(self, n) for n in range(max(map(len, self._all_terms()), default=0)))

    def matching_terms(self, id: int | None = None) -> Iterator[tuple[str, bytes]]:
        return iter(self.current_terms() if self.is_active() and id in (None, self.id()) else ())

    def current_terms(self) -> Terms:
        """Return the current document's matching terms."""
        terms = self._all_terms()
        return terms[self._i] if self._i < len(terms) else ()

    def _all_terms(self) -> list[Terms]:
        """Return every document's matching terms, computed on first use."""
        if self._terms is None:
            self._terms = self._find_terms() if self._find_terms else []
        return self._terms


class _NthTermMatcher:
    """Stands for the nth matching term of whichever document a HitsMatcher is on.

    `terms=True` asks every term's matcher about every document, so one for each distinct term would be
    slow.
    """

    def __init__(self, matcher: _HitsMatcher, n: int) -> None:
        self._matcher = matcher
        self._n = n

    def is_active(self) -> bool:
        return self._n < len(self._matcher.current_terms())

    def id(self) -> int:
        return self._matcher.id()

    def term(self) -> tuple[str, bytes]:
        return self._matcher.current_terms()[self._n]
