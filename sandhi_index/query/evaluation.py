"""Evaluate a query's tree: the one meaning of AND, OR, NOT and NEAR, over whole arrays of hits.

First the passages that satisfy the query are found, in the order of its plan and mostly without grading.
Then the hits in those passages are graded. A combination is no likelier than its weakest member, so a hit's
score is capped by those of the other hits that it needs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import QueryError
from sandhi_index.matching.finder import estimate_cost, find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import (
    PassageSet,
    dedupe_sorted,
    in_set,
    intersect,
    union,
)
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.query import plan
from sandhi_index.query.term_reader import quote_input
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Filter,
    Negation,
    Node,
    Proximity,
    TermNode,
    UnsupportedNode,
    children_of,
    nodes_in,
    positive_term_nodes,
    require_a_word,
)

if TYPE_CHECKING:
    from sandhi_index.matching.near import RunningText


class Corpus:
    """The numbered passages that a query is evaluated on. A library and a host subclass it."""

    def __init__(self, texts: Sequence[Letters]) -> None:
        self.texts = texts

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        """Return the term's hits in these passages, or in all. Their scores are valid only if `graded`."""
        return find(term, self.texts, within=within, graded=graded)

    def effort(self, term: Term) -> float:
        """Estimate the cost of searching for a term. It only orders the search, so a guess will do."""
        return estimate_cost(term, self.texts)

    def chosen_by(self, part: Filter, within: PassageSet | None) -> PassageSet:
        """Return those of these passages, or of all, that a filter accepts."""
        raise QueryError(f"{part.name}: works only in a library. Search through Library.")

    def whole(self, passages: PassageSet) -> PassageSet:
        """Add the other pieces of any passage that was cut, as these satisfy a query together."""
        return passages

    def unit_of(self, passages: PassageSet) -> PassageSet:
        """Return for each a rising number that only the pieces of one cut passage share."""
        return passages

    @cached_property
    def running_text(self) -> "RunningText":
        from sandhi_index.matching.near import RunningText

        return RunningText(self.texts)


Within = PassageSet | None
"""The passages to look in. None is all of them."""


def evaluate(query: Node, corpus: Corpus | Sequence[Letters], *, likely: bool = False) -> Matches:
    """Return the hits of the query's words, except those under NOT, in the passages that satisfy it."""
    return Evaluation(query, corpus if isinstance(corpus, Corpus) else Corpus(corpus)).hits(likely)


def merge_best(parts: Sequence[Matches]) -> Matches:
    """Merge the hits of several terms in order, keeping the best of those that start at one letter."""
    if len(parts) == 1:
        return parts[0]
    hits = Matches.concatenate(parts)
    places = hits.passage.astype(np.int64) << 32 | hits.start
    order = np.lexsort((-hits.score, places))
    return hits.where(order[np.diff(places[order], prepend=-1) != 0])


class _CachedSearch(NamedTuple):
    """A cached search for one term."""

    within: Within
    graded: bool
    hits: Matches


class Evaluation:
    """One query on one corpus. It remembers what it has found, so asking it again costs little."""

    def __init__(self, query: Node, corpus: Corpus) -> None:
        require_a_word(query)
        for node in nodes_in(query):
            if isinstance(node, UnsupportedNode):
                raise QueryError(
                    f"{quote_input(node.text)} can't be used here. Use words, phrases, AND, OR, NOT and NEAR."
                )
        self._query = query
        self._corpus = corpus
        self._effort = cache(corpus.effort)
        self._searched: dict[Term, list[_CachedSearch]] = {}

    def hits(self, likely: bool = False, within: Within = None) -> Matches:
        """Return the query's hits. With `likely`, only the likely ones, which takes less work."""
        return self._hits(self._query, within, likely)

    def passages(self, likely: bool = False) -> PassageSet:
        """Return the passages that satisfy the query and hold one of its words."""
        return self._matching_passages(self._query, None, likely)

    def standing(self, hits: Matches) -> NDArray[np.int32] | None:
        """Score how well each hit's passage matches an AND or a NEAR. Return None for any other query.

        A passage gains 2 for each word of an AND that follows one typed before it, and 1 if it has a likely
        hit. Any earlier word will do, as a word that a verse repeats is in the query only once.
        """
        words = plan.split_filters(self._query)[1]
        is_and = isinstance(words, AllOf) and len(set(positive_term_nodes(words))) > 1
        if not (is_and or isinstance(words, Proximity)):
            return None
        within = dedupe_sorted(hits.passage)
        standing = in_set(within, dedupe_sorted(hits.passage[hits.likely])).astype(np.int32)
        shown = (part for part in children_of(words) if is_and and plan.is_term_union(part))
        ends = np.zeros(0, np.int64)
        for word in (self._near_operand(part, within, likely=False) for part in shown):
            passages = word.passage.astype(np.int64) << 32
            starts = passages | word.start
            # Sandhi may leave the two words a letter or two in common.
            meets = ends.searchsorted(starts + 2, "right") > ends.searchsorted(starts)
            standing[within.searchsorted(dedupe_sorted(word.passage[meets]))] += 2
            ends = np.sort(np.concatenate([ends, passages | word.end]))
        return standing[within.searchsorted(hits.passage)]

    def _hits(self, query: Node, within: Within, likely: bool) -> Matches:
        """Return the graded hits of a subquery's words in the passages that satisfy it."""
        filters, rest = plan.split_filters(query)
        if (plan.is_term_union(rest) or isinstance(rest, Proximity)) and all(map(plan.narrows, filters)):
            if filters:
                within = self._satisfying(AllOf(tuple(filters)), within, likely)
            return self._near_operand(rest, within, likely, whole_chain=True)
        within = self._matching_passages(query, within, likely)
        whole = self._corpus.whole(within)
        found = {leaf: self._near_operand(leaf, whole, likely, whole_chain=True) for leaf in _leaves(query)}
        hits = _only_in(merge_best(list(found.values())), within)
        return _capped(hits, self._strength(rest, within, found)[within.searchsorted(hits.passage)])

    def _strength(self, query: Node, within: PassageSet, found: dict[Node, Matches]) -> NDArray[np.float32]:
        """Return how surely each passage satisfies a subquery, given the hits of its words and NEARs.

        That is the best score for a word or a NEAR, the least of the parts for AND, the greatest for OR, and
        0 or 1 for a filter or a NOT.
        """
        if isinstance(query, AllOf | AnyOf):
            parts = [self._strength(part, within, found) for part in query.parts]
            return np.asarray((np.minimum if isinstance(query, AllOf) else np.maximum).reduce(parts))
        if query not in found:
            return in_set(within, self._satisfying(query, within, likely=False)).astype(np.float32)
        units = self._corpus.unit_of(within)
        hits, best = found[query], np.zeros(len(within), np.float32)
        np.maximum.at(best, units.searchsorted(self._corpus.unit_of(hits.passage)), hits.score)
        return best[units.searchsorted(units)]

    def _matching_passages(self, query: Node, within: Within, likely: bool) -> PassageSet:
        """Return the passages that satisfy a subquery, starting from its words if nothing else bounds it."""
        if within is None and not plan.narrows(query):
            within = self._satisfying(AnyOf(tuple(positive_term_nodes(query))), None, likely)
        return self._satisfying(query, within, likely)

    def _satisfying(self, query: Node, within: Within, likely: bool) -> PassageSet:
        """Return the passages among `within` that satisfy a subquery. `within` is None only if it narrows."""
        if within is not None and not len(within):
            return within
        if isinstance(query, Filter):
            return self._corpus.chosen_by(query, within)
        if isinstance(query, AllOf):
            for part in plan.cheapest_first(query.parts, self._effort):
                within = self._satisfying(part, within, likely)
            assert within is not None
            return within
        if isinstance(query, AnyOf):
            return union([self._satisfying(part, within, likely) for part in query.parts])
        if isinstance(query, Negation):
            assert within is not None
            return within[~in_set(within, self._satisfying(query.part, within, likely=True))]
        whole = None if within is None else self._corpus.whole(within)
        if isinstance(query, TermNode) and not (likely or query.likely):
            hits = self._find(query.term, whole, graded=False)
        else:
            hits = self._near_operand(query, whole, likely)
        return intersect(self._corpus.whole(dedupe_sorted(hits.passage)), within)

    def _near_operand(self, query: Node, within: Within, likely: bool, whole_chain: bool = False) -> Matches:
        """Return the hits that count as one side of a NEAR. Those of a NEAR are the ones near each other.

        With `whole_chain`, the `a` of `a NEAR b NEAR c` is among them even if only its `b` is near a `c`.
        """
        if isinstance(query, TermNode):
            return self._graded(query.term, within, likely or query.likely)
        if isinstance(query, AnyOf) and all(isinstance(part, TermNode | Proximity) for part in query.parts):
            return merge_best([self._near_operand(part, within, likely) for part in query.parts])
        if not isinstance(query, Proximity):
            return self._hits(query, within, likely)

        def around(passages: PassageSet) -> PassageSet:
            for syllables in _distances(query) if whole_chain else [query.syllables]:
                passages = self._corpus.running_text.around(passages, syllables)
            return passages

        wider = None if within is None else around(within)
        rarer, commoner = plan.cheapest_first(query.parts, self._effort)
        one = self._near_operand(rarer, wider, likely)
        other = self._near_operand(commoner, intersect(around(dedupe_sorted(one.passage)), wider), likely)
        sides = []
        for part, hits, partners in ((rarer, one, other), (commoner, other, one)):
            near = self._near(hits, partners, query.syllables)
            for syllables in _distances(part) if whole_chain else ():
                near = merge_best([near, self._near(hits, near, syllables)])
            sides.append(near)
        # Of two hits with one start and one score, the side typed first gives the place its hit.
        return _only_in(merge_best(sides if rarer is query.parts[0] else sides[::-1]), within)

    def _near(self, hits: Matches, others: Matches, syllables: int) -> Matches:
        """Return the hits that are near one of the others, each no likelier than its best partner."""
        best = self._corpus.running_text.best_partners(hits, others, syllables)
        return _capped(hits, best).where(best >= 0)

    def _graded(self, term: Term, within: Within, only_likely: bool) -> Matches:
        hits = self._find(term, within, graded=True)
        return hits.where(hits.likely) if only_likely else hits

    def _find(self, term: Term, within: Within, graded: bool) -> Matches:
        """Return a term's hits, from an earlier search if that covered these passages."""
        searches = self._searched.setdefault(term, [])
        for earlier in reversed(searches):
            if earlier.graded >= graded and _covers(earlier.within, within):
                return earlier.hits if earlier.within is within else _only_in(earlier.hits, within)
        searches.append(_CachedSearch(within, graded, self._corpus.find(term, within, graded)))
        return searches[-1].hits


def _leaves(query: Node) -> list[Node]:
    """Return the words, phrases and NEARs whose hits a query shows, each once."""

    def walk(node: Node) -> Iterator[Node]:
        if isinstance(node, AllOf | AnyOf):
            for part in node.parts:
                yield from walk(part)
        elif not isinstance(node, Negation | Filter):
            yield node

    return list(dict.fromkeys(walk(query)))


def _distances(query: Node) -> list[int]:
    """Return the syllables of each NEAR in a query, the outermost first."""
    return [node.syllables for node in nodes_in(query) if isinstance(node, Proximity)]


def _capped(hits: Matches, limits: NDArray[np.float32]) -> Matches:
    return replace(hits, score=np.minimum(hits.score, limits))


def _covers(wider: Within, within: Within) -> bool:
    """Return whether `wider` includes all of `within`."""
    if wider is None or wider is within:
        return True
    return within is not None and len(within) <= len(wider) and bool(in_set(within, wider).all())


def _only_in(hits: Matches, within: Within) -> Matches:
    return hits if within is None else hits.where(in_set(hits.passage, within))
