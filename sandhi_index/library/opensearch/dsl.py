"""Query DSL that selects a query's candidates. It uses only `bool`, `terms`, `prefix` and `exists`."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise, product

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.library.opensearch.grams import AVAGRAHA, EDGE, FOREIGN, LENGTH, Json, as_indexed
from sandhi_index.matching.finder import pattern_of
from sandhi_index.matching.kernel.grams import minimal_prefixes
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.patterns.slots import Slot
from sandhi_index.matching.patterns.variants import MARKS, Variant
from sandhi_index.matching.terms import Term
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Node,
    Proximity,
    TermNode,
    positive_term_nodes,
)

# From a term's pattern to what a passage must hold to have a hit: one gram from each of some sets.
#
# Every step may only widen the choice, so the passages that pass always include those with a hit.


Choice = tuple[str, ...]
"""Grams, or the starts of grams, of which a passage must hold one."""
Conditions = tuple[Choice, ...]
"""Choices that a passage must all satisfy."""

_MAX_CHOICES = 12
_MAX_GRAMS = 1_500
_MAX_STRINGS = 6_000
_MAX_PREFIXES = 24
_MAX_NEIGHBOURS = 20
_ANY_LETTER = f"{LETTERS}{EDGE}{FOREIGN}"


@lru_cache(maxsize=256)
def conditions_of(term: Term, max_clauses: int, analyser: int = VERSION) -> tuple[Conditions, ...]:
    """Return the gram conditions for each branch of a term's pattern, within a budget of clauses.

    A passage with a hit meets all the conditions of some branch. No conditions means any passage.
    """
    branches = [_branch_conditions(branch) for branch in pattern_of(term, False, analyser).branches]
    if len(branches) > max_clauses:
        branches = [_merge_branches(branches)]
    share = max_clauses // max(len(branches), 1)
    return tuple(dict.fromkeys(_fit_to_budget(conditions, share) for conditions in branches))


def _clause_count(choice: Choice) -> int:
    """Return how many clauses a choice needs: one for all its whole grams, and one for each prefix."""
    starts = sum(len(gram) < LENGTH for gram in choice)
    return starts + (starts < len(choice))


def _branch_conditions(branch: Branch) -> Conditions:
    """Return the conditions for one branch: all that are cheap to search, or else the most selective."""
    choices = [
        choice
        for run in _literal_runs(branch.slots)
        for strings in _extended_spellings(run)
        for choice in _gram_choices(strings)
        if "" not in choice
    ]
    choices = list(dict.fromkeys(choices))
    cheap = [
        choice for choice in choices if len(choice) <= _MAX_GRAMS and _clause_count(choice) <= _MAX_PREFIXES
    ]
    return tuple(cheap or sorted(choices, key=_estimated_matches)[:1])


def _literal_runs(slots: Sequence[Slot]) -> Iterator[list[set[str]]]:
    """Yield each run of slots between wildcards, as a set of spellings for each slot.

    The slots at the ends of a run include the neighbouring letters that they need.
    """
    for is_literal, group in groupby(slots, _is_literal):
        if is_literal:
            run = list(group)
            yield [
                {
                    text
                    for variant in slot.variants
                    for text in _spellings(variant, place == 0, place == len(run) - 1)
                }
                for place, slot in enumerate(run)
            ]


def _is_literal(slot: Slot) -> bool:
    """Whether a slot's spellings can be listed: it has no wildcard, other than a lone `?`."""
    return all(
        variant.unmarked == "?" or {"?", "*"}.isdisjoint(variant.unmarked) for variant in slot.variants
    )


def _spellings(variant: Variant, is_first: bool, is_last: bool) -> Iterator[str]:
    """Return a variant's spellings, with the letters that it needs before it if first, after it if last."""
    steps: list[Iterable[str]] = [LETTERS if variant.unmarked == "?" else [variant.unmarked]]
    if is_first and variant.unmarked and variant.letters.startswith(AVAGRAHA):
        steps.insert(0, AVAGRAHA)
    elif is_first and variant.before and _is_narrow(variant.before[0]):
        steps.insert(0, variant.before[0])
    for allowed in variant.after if is_last else ():
        if AVAGRAHA in allowed or "|" in allowed:  # any letter may follow these gaps
            break
        steps.append(allowed.strip(MARKS))
        if EDGE in allowed or not _is_narrow(allowed):
            break
    return map("".join, product(*steps))


def _is_narrow(allowed: str) -> bool:
    """Whether a set of allowed neighbours is small enough to spell out, and has no avagraha."""
    return AVAGRAHA not in allowed and len(allowed) <= _MAX_NEIGHBOURS


def _extended_spellings(run: list[set[str]]) -> Iterator[list[str]]:
    """Yield each slot's spellings, extended by the slots on either side so as to fill whole grams."""
    leads = {""}
    for place, own in enumerate(run):
        while len(leads) > 1 and len(leads) * len(own) > _MAX_STRINGS:
            leads = {lead[1:] for lead in leads}
        strings = {lead + text for lead in leads for text in own}
        leads = {text[1 - LENGTH :] for text in strings}
        for following in run[place + 1 :]:
            short = {text for text in strings if len(text) < LENGTH}
            if not short or len(short) * len(following) > _MAX_STRINGS:
                break
            strings = (strings - short) | {(text + more)[:LENGTH] for text in short for more in following}
        yield minimal_prefixes(strings)


def _gram_choices(strings: list[str]) -> Iterator[Choice]:
    """Yield the strings' first grams, their second grams and so on. A shorter string repeats its last."""
    for offset in range(max(max(map(len, strings)) - LENGTH, 0) + 1):
        yield tuple(minimal_prefixes(text[: offset + LENGTH][-LENGTH:] for text in strings))


def _estimated_matches(choice: Choice) -> float:
    """Return a number roughly in proportion to the passages that satisfy a choice."""
    return sum(8.0 ** -len(gram) for gram in choice)


def _merge_branches(branches: Sequence[Conditions]) -> Conditions:
    """Return conditions that a passage meets if it meets those of any branch."""
    if not all(branches):
        return ()
    ranked = [sorted(conditions, key=_estimated_matches) for conditions in branches]
    return tuple(
        tuple(minimal_prefixes(gram for choices in ranked for gram in choices[min(rank, len(choices) - 1)]))
        for rank in range(min(max(map(len, ranked)), _MAX_CHOICES))
    )


def _fit_to_budget(conditions: Conditions, max_clauses: int) -> Conditions:
    """Return as many conditions as fit the budget: the most selective from each stretch of the term."""
    for count in range(min(len(conditions), max_clauses, _MAX_CHOICES), 0, -1):
        edges = [number * len(conditions) // count for number in range(count + 1)]
        kept = tuple(min(conditions[low:high], key=_estimated_matches) for low, high in pairwise(edges))
        if sum(map(_clause_count, kept)) <= max_clauses:
            return kept
    return _expand_prefixes(min(conditions, key=_estimated_matches)) if conditions else ()


def _expand_prefixes(choice: Choice) -> Conditions:
    """Expand a choice's prefixes to whole grams, which take one clause. Return no condition if too many."""
    if sum(len(_ANY_LETTER) ** (LENGTH - len(gram)) for gram in choice) > 4 * _MAX_GRAMS:
        return ()
    rests = (product(_ANY_LETTER, repeat=LENGTH - len(gram)) for gram in choice)
    return (tuple(gram + "".join(rest) for gram, more in zip(choice, rests, strict=True) for rest in more),)


# From those conditions to query DSL.


EVERY_ANALYSER = range(1, VERSION + 1)
"""A host's own index may hold documents of any version."""
MAX_CLAUSES = 512
"""Half of a stock cluster's limit on clauses. The rest is for the query around ours."""


def all_of(parts: Iterable[Json]) -> Json:
    """Return DSL that requires all of some queries, without scoring."""
    first, *others = parts
    return {"bool": {"filter": [first, *others]}} if others else first


def any_of(parts: Iterable[Json]) -> Json:
    """Return DSL that requires any of some queries. With none, it matches nothing."""
    choices = list(parts)
    if len(choices) < 2:
        return choices[0] if choices else {"match_none": {}}
    return {"bool": {"should": choices, "minimum_should_match": 1}}


class Selector:
    """Builds the DSL that selects a query's candidates, among documents of one whole passage each."""

    def __init__(self, tree: Node, field: str, analysers: Iterable[int] = EVERY_ANALYSER) -> None:
        self._analysers = sorted(set(analysers)) or [VERSION]
        self._tree = tree
        self._field = field
        patterns = sum(len(leaf.term.parts) or 1 for leaf in positive_term_nodes(tree))
        self._clauses_per_term = max(MAX_CLAUSES // patterns, 1)

    def candidates(self) -> Json:
        """Return DSL that matches every document in which the query may have a hit.

        If the query requires no word, that is any document with one of its positive terms.
        """
        return self._select(self._tree) or any_of(map(self._select_term, positive_term_nodes(self._tree)))

    def _select(self, query: Node) -> Json | None:
        """Return DSL for a part of the query, or None if that part requires no word.

        A NOT gives None: only a likely hit excludes, and the cluster can't grade.
        """
        if isinstance(query, TermNode):
            return self._select_term(query)
        if isinstance(query, AnyOf):
            parts = [self._select(part) for part in query.parts]
            return any_of(filter(None, parts)) if all(parts) else None
        if isinstance(query, AllOf | Proximity):
            return self._select_conjunction(query)
        return None

    def _select_conjunction(self, query: AllOf | Proximity) -> Json | None:
        """Return DSL for an AND or a NEAR, or None if no part requires a word."""
        needed = list(filter(None, map(self._select, query.parts)))
        return all_of(needed) if needed else None

    def _select_term(self, leaf: TermNode) -> Json:
        """Return DSL for one word or phrase."""
        return all_of(map(self._select_part, leaf.term.parts or (leaf.term,)))

    def _select_part(self, term: Term) -> Json:
        """Return DSL for a term that has one pattern."""
        branches = self._branches(term)
        if not all(branches):
            return {"exists": {"field": self._field}}
        return any_of(all_of(map(self._select_choice, conditions)) for conditions in branches)

    def _branches(self, term: Term) -> tuple[Conditions, ...]:
        """Return a term's conditions under every analyser that may have made a document's letters."""
        distinct = {conditions_of(term, self._clauses_per_term, analyser) for analyser in self._analysers}
        if len(distinct) == 1:
            return distinct.pop()
        share = max(self._clauses_per_term // len(self._analysers), 1)
        each = (conditions_of(term, share, analyser) for analyser in self._analysers)
        return tuple(dict.fromkeys(conditions for branches in each for conditions in branches))

    def _select_choice(self, choice: Choice) -> Json:
        """Return DSL that requires one of a choice's grams or prefixes."""
        choice = tuple(map(as_indexed, choice))
        whole = [gram for gram in choice if len(gram) == LENGTH]
        starts: list[Json] = [{"prefix": {self._field: gram}} for gram in choice if len(gram) < LENGTH]
        return any_of([{"terms": {self._field: whole}}, *starts] if whole else starts)
