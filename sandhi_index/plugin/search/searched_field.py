"""Searches one field of a host's index: all its segments at once, and once for each term.

Whoosh asks for a matcher segment by segment, and again to count and to highlight, so hits are cached.
"""

import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet, in_set, intersect
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.column import PRESENT, column_letters, has_letters, has_outdated_letters
from sandhi_index.plugin.search.losses import SandhiWarning
from sandhi_index.plugin.search.stock_marks import HighlightBytes, HighlightTerm
from sandhi_index.query.evaluation import Corpus, Evaluation, evaluate
from sandhi_index.query.tree import AllOf, Filter, Node, TermNode, positive_term_nodes

_MAX_CACHED_HITS = 2_000_000
_MIN_ENTRY_COST = 2_000
"""The least that an entry counts towards the cache's limit, however few hits it has."""


class SearchedField(Corpus):
    """One reader's view of a field, with a cache of its hits.

    It holds no reference to the reader, so that both can be freed together.
    """

    def __init__(self, name: str, texts: list[Letters]) -> None:
        super().__init__(texts)
        self.name = name
        self._cache: dict[object, tuple[Any, int]] = {}
        self._cost = 0
        self._lock = threading.Lock()

    def hits(self, query: Node, likely: bool = False) -> Matches:
        """Return a query's hits, with documents numbered as in the reader, deleted ones included."""
        hits: Matches = self.remember((query, likely), lambda: evaluate(query, self, likely=likely))
        return hits

    def hits_beside(self, query: Node, others: Node, likely: bool) -> Matches:
        """Return a query's hits in the documents that satisfy `others`, and grade no others."""
        docs = self.remember(("docs", others, likely), lambda: Evaluation(others, self).passages(likely))
        hits: Matches = self.remember(
            (query, others, likely),
            lambda: evaluate(AllOf((query, Filter("", ""))), _FilteredField(self, docs), likely=likely),
        )
        return hits

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        """Return a term's hits, from the cache or from a search of no more documents than needed."""
        if term not in self._cache and (within is not None or not graded) and self._can_narrow():
            return super().find(term, within, graded)
        hits: Matches = self.remember(term, lambda: self._find_everywhere(term))
        return hits if within is None else hits.where(in_set(hits.passage, within))

    def _can_narrow(self) -> bool:
        """Whether a search can be confined to some of the documents."""
        return True

    def _find_everywhere(self, term: Term) -> Matches:
        """Return a term's graded hits in all the documents."""
        return super().find(term, None, graded=True)

    def remember(self, key: object, compute: Callable[[], Any]) -> Any:
        """Return the cached value for a key, or compute and cache it, evicting the oldest entries."""
        if entry := self._cache.get(key):
            return entry[0]
        value = compute()
        cost = max(len(value), _MIN_ENTRY_COST)
        with self._lock:
            while self._cache and self._cost + cost > _MAX_CACHED_HITS:
                self._cost -= self._cache.pop(next(iter(self._cache)))[1]
            if key not in self._cache:
                self._cache[key] = value, cost
                self._cost += cost
        return value

    def terms(self, reader: Any, query: Node, docs: list[int]) -> Mapping[int, Iterable[bytes]]:
        """Return the terms that `terms=True` reports for each of some documents with a hit."""
        raise NotImplementedError

    def terms_to_mark(self, reader: Any, query: TermNode) -> Iterable[str]:
        """Return the terms that Whoosh's own highlighter should look for among a text's tokens."""
        raise NotImplementedError

    def boosts(self, reader: Any, docs: NDArray[Any]) -> NDArray[np.float64] | float:
        """Return the boost that the schema and the writer gave each of some documents."""
        raise NotImplementedError

    def warn_of_losses(self, reader: Any, query: Node) -> None:
        """Warn if the index lacks something that the query needs."""


class _FilteredField(Corpus):
    """A view of a field in which any filter selects a given set of documents."""

    def __init__(self, field: SearchedField, docs: PassageSet) -> None:
        super().__init__(field.texts)
        self._field, self._docs = field, docs

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        return self._field.find(term, within, graded)

    def chosen_by(self, part: Filter, within: PassageSet | None) -> PassageSet:
        return intersect(self._docs, within)


class ColumnField(SearchedField):
    """A SandhiField, searched in its column of letters."""

    def __init__(self, reader: Any, name: str) -> None:
        reader.schema[name]._require_known_folds()
        leaves = [leaf for leaf, _ in reader.leaf_readers() if leaf.doc_count_all()]
        super().__init__(name, [run for leaf in leaves for run in column_letters(leaf, name)])
        self._is_outdated = any(has_outdated_letters(leaf, name) for leaf in leaves)
        for leaf in leaves:
            # Whoosh answers for a missing column with empty values.
            if name in leaf.indexed_field_names() and not (has_letters(leaf, name) or leaf.has_column(name)):
                raise SandhiIndexError(
                    f"A segment has lost the letters of {name}. Open a new searcher, or else reindex."
                )

    def warn_of_losses(self, reader: Any, query: Node) -> None:
        if self._is_outdated:
            warnings.warn(
                f"An older sandhi-index indexed some documents' {self.name}, so a search may miss what it "
                "would find in new ones. Index them again.",
                SandhiWarning,
                stacklevel=2,
            )

    def terms(self, reader: Any, query: Node, docs: list[int]) -> Mapping[int, Iterable[bytes]]:
        found: dict[int, list[bytes]] = {doc: [] for doc in docs}
        for leaf in dict.fromkeys(positive_term_nodes(query)):
            term = HighlightBytes(HighlightTerm(leaf))
            for doc in np.intersect1d(self.hits(leaf).passage, docs).tolist():
                found[doc].append(term)
        return found

    def terms_to_mark(self, reader: Any, query: TermNode) -> Iterable[str]:
        return [HighlightTerm(query)]

    def boosts(self, reader: Any, docs: NDArray[Any]) -> NDArray[np.float64]:
        boosts = np.ones(len(docs))
        for leaf, offset in reader.leaf_readers():
            first, last = np.searchsorted(docs, [offset, offset + leaf.doc_count_all()])
            if first < last and (self.name, PRESENT) in leaf:
                boosts[first:last] = _posting_weights(leaf, self.name, (docs[first:last] - offset).tolist())
        return boosts


def _posting_weights(leaf: Any, name: str, docs: list[int]) -> list[float]:
    """Return some documents' boosts, which are the weights of the field's one posting."""
    info = leaf.term_info(name, PRESENT)
    if info.weight() == info.max_weight() * info.doc_frequency():
        return [info.max_weight()] * len(docs)
    postings, weights = leaf.postings(name, PRESENT), []
    for doc in docs:
        if postings.is_active() and postings.id() < doc:
            postings.skip_to(doc)
        weights.append(postings.weight() if postings.is_active() and postings.id() == doc else 1.0)
    return weights
