"""Cutting a word into zones: its two ends, which sandhi changes, and what lies between.

A cut falls beside a vowel that stays a vowel, so no spelling fold reaches across it. Each zone can then
be changed, folded and matched by itself.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.grammar.lexicon import Traits, retroflexable_n, traits_as_first, traits_as_second

NO_TRAITS: Traits = frozenset()
STEADY_VOWELS = "aAeEoO"
"""At a word's end these still start with a vowel after sandhi; the others can become consonants."""


class Spelling(NamedTuple):
    """One way to spell a zone, with what the rules know of its word if the zone is at an end."""

    letters: str
    as_first: Traits = NO_TRAITS
    as_second: Traits = NO_TRAITS
    follows: str = ""
    """The word's next letter, if it goes on: a rule may look at it."""


Zone = tuple[Spelling, ...]
Shape = tuple[Zone, ...]
"""A word's zones in order. A word too short to cut has one."""


class Expansion(NamedTuple):
    """What a term stands for: for each branch of its pattern, the shapes of its words."""

    branches: Sequence[Sequence[Shape]]
    notes: Mapping[str, str] = {}
    """What to say of a hit, by its word."""


def head_cut(word: str) -> int | None:
    """The first place before which all changes to the word's start lie."""
    n = retroflexable_n(word)
    if n is None and word[0] in VOWELS and word[0] not in "afFxX":  # a can vanish, and ṛ become ar
        return 1
    for place in range(1 if n is None else n + 1, len(word)):
        if word[place] in (STEADY_VOWELS if place == len(word) - 1 else VOWELS):
            return place
    return None


def tail_cut(word: str) -> int | None:
    """The last place after which all changes to the word's end lie."""
    if word[-1] in STEADY_VOWELS:
        return len(word) - 1
    for place in range(len(word) - 2, -1, -1):
        if word[place] in VOWELS:
            return place + (word[-1] in VOWELS)
    return None


def head_of(word: str, cut: int) -> Spelling:
    traits = traits_as_second(word)
    follows = word[cut] if traits else "a"
    return Spelling(word[:cut], as_second=traits, follows=follows)


def whole(word: str) -> Spelling:
    return Spelling(word, traits_as_first(word), traits_as_second(word))


@lru_cache(maxsize=1024)
def shape_of(word: str) -> Shape:
    """The zones of a word whose spelling is known."""
    return shapes_of((word,))[0]


def shapes_of(words: tuple[str, ...]) -> list[Shape]:
    """Shapes that together are just these words. Words that start alike share one, and so one search."""
    families: dict[Spelling, list[tuple[str, int]]] = {}
    uncut = []
    for word in words:
        head, tail = head_cut(word), tail_cut(word)
        if head is None or tail is None or tail < head:
            uncut.append(whole(word))
        else:
            families.setdefault(head_of(word, head), []).append((word, tail))
    shapes = [_family_shape(head, family) for head, family in families.items()]
    return [*shapes, (tuple(uncut),)] if uncut else shapes


def _family_shape(head: Spelling, family: list[tuple[str, int]]) -> Shape:
    start, model = len(head.letters), family[0][0]
    end = next(
        (
            place
            for place in range(min(tail for _, tail in family), start, -1)
            if all(word.startswith(model[:place]) and _can_cut(word, place) for word, _ in family)
        ),
        start,
    )
    tails = tuple(Spelling(word[end:], as_first=traits_as_first(word)) for word, _ in family)
    return ((head,), (Spelling(model[start:end]),), tails) if end > start else ((head,), tails)


def _can_cut(word: str, place: int) -> bool:
    return word[place - 1] in VOWELS or word[place] in (STEADY_VOWELS if place == len(word) - 1 else VOWELS)
