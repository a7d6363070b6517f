"""Query DSL that selects a query's candidates. It uses only `bool`, `terms`, `prefix` and `exists`."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise, product

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.library.opensearch.grams import AVAGRAHA, EDGE, FOREIGN, LENGTH, Json, as_indexed
from sandhi_index.matching.kernel.prefixes import shortest
from sandhi_index.matching.kernel.slots import Slot
from sandhi_index.matching.patterns.compiler import Branch, pattern_of
from sandhi_index.matching.patterns.variants import MARKS, Variant
from sandhi_index.matching.terms import Term
from sandhi_index.query.tree import (
    AllOf,
    AnyOf,
    Nearby,
    Node,
    Sought,
    shown_sought,
)

# -- From a term's pattern to what a passage must hold to have a hit: one gram from each of some sets.
#
# Every step may only widen the choice, so the passages that pass always include those with a hit.


Choice = tuple[str, ...]
"""Grams, or the starts of grams, of which a passage must hold one."""
Conditions = tuple[Choice, ...]

_MOST_CHOICES = 12
_MOST_GRAMS = 1_500
_MOST_STRINGS = 6_000
_MOST_STARTS = 24
_BROAD_NEIGHBOURS = 20
_ANY_LETTER = f"{LETTERS}{EDGE}{FOREIGN}"


@lru_cache(maxsize=256)
def conditions_of(term: Term, most_clauses: int, analyser: int = VERSION) -> tuple[Conditions, ...]:
    """A passage with a hit meets all the conditions of one branch. No conditions means any passage."""
    branches = [_conditions(branch) for branch in pattern_of(term, False, analyser).branches]
    if len(branches) > most_clauses:
        branches = [_merged(branches)]
    share = most_clauses // max(len(branches), 1)
    return tuple(dict.fromkeys(_within(conditions, share) for conditions in branches))


def clauses_in(choice: Choice) -> int:
    """The whole grams go into one `terms` query, and each shorter string into a `prefix` query."""
    starts = sum(len(gram) < LENGTH for gram in choice)
    return starts + (starts < len(choice))


def _conditions(branch: Branch) -> Conditions:
    choices = [
        choice
        for run in _runs(branch.slots)
        for strings in _stretches(run)
        for choice in _choices(strings)
        if "" not in choice
    ]
    choices = list(dict.fromkeys(choices))
    cheap = [
        choice for choice in choices if len(choice) <= _MOST_GRAMS and clauses_in(choice) <= _MOST_STARTS
    ]
    return tuple(cheap or sorted(choices, key=_breadth)[:1])


def _runs(slots: Sequence[Slot]) -> Iterator[list[set[str]]]:
    """Between wildcards, the strings of each slot, those at either end with their neighbours."""
    for is_spelt, group in groupby(slots, _is_spelt):
        if is_spelt:
            run = list(group)
            yield [
                {
                    text
                    for variant in slot.variants
                    for text in _spellings(variant, place == 0, place == len(run) - 1)
                }
                for place, slot in enumerate(run)
            ]


def _is_spelt(slot: Slot) -> bool:
    return all(variant.bare == "?" or {"?", "*"}.isdisjoint(variant.bare) for variant in slot.variants)


def _spellings(variant: Variant, is_first: bool, is_last: bool) -> Iterator[str]:
    steps: list[Iterable[str]] = [LETTERS if variant.bare == "?" else [variant.bare]]
    if is_first and variant.bare and variant.letters.startswith(AVAGRAHA):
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
    return AVAGRAHA not in allowed and len(allowed) <= _BROAD_NEIGHBOURS


def _stretches(run: list[set[str]]) -> Iterator[list[str]]:
    """For each slot, its strings after the letters that lead into them, and long enough for a gram."""
    leads = {""}
    for place, own in enumerate(run):
        while len(leads) > 1 and len(leads) * len(own) > _MOST_STRINGS:
            leads = {lead[1:] for lead in leads}
        strings = {lead + text for lead in leads for text in own}
        leads = {text[1 - LENGTH :] for text in strings}
        for following in run[place + 1 :]:
            short = {text for text in strings if len(text) < LENGTH}
            if not short or len(short) * len(following) > _MOST_STRINGS:
                break
            strings = (strings - short) | {(text + more)[:LENGTH] for text in short for more in following}
        yield shortest(strings)


def _choices(strings: list[str]) -> Iterator[Choice]:
    """The strings' first grams, their second grams and so on. A string that has run out repeats its last."""
    for offset in range(max(max(map(len, strings)) - LENGTH, 0) + 1):
        yield tuple(shortest(text[: offset + LENGTH][-LENGTH:] for text in strings))


def _breadth(choice: Choice) -> float:
    """Roughly in proportion to the passages that it lets through."""
    return sum(8.0 ** -len(gram) for gram in choice)


def _merged(branches: Sequence[Conditions]) -> Conditions:
    """Conditions that a passage meets if it meets those of any branch."""
    if not all(branches):
        return ()
    ranked = [sorted(conditions, key=_breadth) for conditions in branches]
    return tuple(
        tuple(shortest(gram for choices in ranked for gram in choices[min(rank, len(choices) - 1)]))
        for rank in range(min(max(map(len, ranked)), _MOST_CHOICES))
    )


def _within(conditions: Conditions, most_clauses: int) -> Conditions:
    """As many conditions as fit: the narrowest from each stretch of the term."""
    for count in range(min(len(conditions), most_clauses, _MOST_CHOICES), 0, -1):
        edges = [number * len(conditions) // count for number in range(count + 1)]
        kept = tuple(min(conditions[low:high], key=_breadth) for low, high in pairwise(edges))
        if sum(map(clauses_in, kept)) <= most_clauses:
            return kept
    return _spelt_out(min(conditions, key=_breadth)) if conditions else ()


def _spelt_out(choice: Choice) -> Conditions:
    """A choice as whole grams, which take one clause, unless those would be too many."""
    if sum(len(_ANY_LETTER) ** (LENGTH - len(gram)) for gram in choice) > 4 * _MOST_GRAMS:
        return ()
    rests = (product(_ANY_LETTER, repeat=LENGTH - len(gram)) for gram in choice)
    return (tuple(gram + "".join(rest) for gram, more in zip(choice, rests, strict=True) for rest in more),)


# -- Query DSL that selects a query's candidates. It uses only `bool`, `terms`, `prefix` and `exists`.


EVERY_ANALYSER = range(1, VERSION + 1)
"""A host's own index may hold documents of any version."""
MOST_CLAUSES = 512
"""Half of a stock cluster's limit. The rest is for the query around ours."""


def all_of(parts: Iterable[Json]) -> Json:
    first, *others = parts
    return {"bool": {"filter": [first, *others]}} if others else first


def any_of(parts: Iterable[Json]) -> Json:
    choices = list(parts)
    if len(choices) < 2:
        return choices[0] if choices else {"match_none": {}}
    return {"bool": {"should": choices, "minimum_should_match": 1}}


class Selector:
    """Selects documents that each hold one whole passage."""

    def __init__(self, tree: Node, field: str, analysers: Iterable[int] = EVERY_ANALYSER) -> None:
        self._analysers = sorted(set(analysers)) or [VERSION]
        self._tree = tree
        self._field = field
        self._clauses_a_term = max(MOST_CLAUSES // len(list(shown_sought(tree))), 1)

    def candidates(self) -> Json:
        """A hit belongs to a positive term, even where the query can be satisfied without any."""
        return self._selected(self._tree) or any_of(map(self._term, shown_sought(self._tree)))

    def _selected(self, query: Node) -> Json | None:
        """None if no word is needed. That goes for NOT too: only a likely hit excludes, and we grade."""
        if isinstance(query, Sought):
            return self._term(query)
        if isinstance(query, AnyOf):
            parts = [self._selected(part) for part in query.parts]
            return any_of(filter(None, parts)) if all(parts) else None
        if isinstance(query, AllOf | Nearby):
            return self._together(query)
        return None

    def _together(self, query: AllOf | Nearby) -> Json | None:
        needed = list(filter(None, map(self._selected, query.parts)))
        return all_of(needed) if needed else None

    def _term(self, leaf: Sought) -> Json:
        branches = self._branches(leaf.term)
        if not all(branches):
            return {"exists": {"field": self._field}}
        return any_of(all_of(map(self._choice, conditions)) for conditions in branches)

    def _branches(self, term: Term) -> tuple[Conditions, ...]:
        """Those of every analyser that may have made a document's letters."""
        distinct = {conditions_of(term, self._clauses_a_term, analyser) for analyser in self._analysers}
        if len(distinct) == 1:
            return distinct.pop()
        share = max(self._clauses_a_term // len(self._analysers), 1)
        each = (conditions_of(term, share, analyser) for analyser in self._analysers)
        return tuple(dict.fromkeys(conditions for branches in each for conditions in branches))

    def _choice(self, choice: Choice) -> Json:
        choice = tuple(map(as_indexed, choice))
        whole = [gram for gram in choice if len(gram) == LENGTH]
        starts: list[Json] = [{"prefix": {self._field: gram}} for gram in choice if len(gram) < LENGTH]
        return any_of([{"terms": {self._field: whole}}, *starts] if whole else starts)
