"""The pieces that forms are matched in: a head and a tail, which sandhi changes, and the letters between."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CONSONANTS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import Trait, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import RuleSet
from sandhi_index.matching.headwords.trie import Trie
from sandhi_index.matching.kernel.slots import Slot
from sandhi_index.matching.patterns.prefixes import shortest
from sandhi_index.matching.patterns.variants import End, Variant, variants_of
from sandhi_index.matching.patterns.zones import Spelling, head_cut, tail_cut
from sandhi_index.morphology.endings import (
    VERB_CLASSES,
    Inflection,
    conjugation_of,
    declension_of,
    feminine_declension,
)

# A noun's ṇ after another member is a stem of its own here, so every head can stop at its first vowel.
_NOT_OF_A_HEAD = frozenset({Trait.RETROFLEXABLE})
_NOT_OF_A_TAIL = frozenset({Trait.RETROFLEXING})


class Sandhi(NamedTuple):
    """All that a zone's variants depend on, besides its letters."""

    rules: RuleSet
    open_edges: bool
    analyser: int


class Close(NamedTuple):
    """The end of a form: folded letters that stay as they are, and then a tail."""

    letters: str
    steady: str
    tail: Spelling


class Endings:
    """The standard endings, in sets. A set is an inflection's endings that start with the same consonants.

    Those consonants go to the stem, so that the two meet at a vowel, where no spelling fold reaches across.
    """

    def __init__(self, inflections: Iterable[Inflection], analyser: int) -> None:
        self.sets: list[list[Close]] = []
        self.sets_of: dict[Inflection, dict[str, int]] = {}
        """By their first consonants."""
        self.uncut: dict[Inflection, list[str]] = {}
        """Endings whose sandhi reaches into the stem."""
        for inflection in inflections:
            numbers, uncut = self.sets_of.setdefault(inflection, {}), self.uncut.setdefault(inflection, [])
            for ending in inflection.by_letters:
                rest = ending.lstrip(CONSONANTS)
                if (cut := tail_cut(rest)) is None:
                    uncut.append(ending)
                    continue
                if (number := numbers.setdefault(ending[: -len(rest)], len(self.sets))) == len(self.sets):
                    self.sets.append([])
                self.sets[number].append(Close(rest, fold(rest[:cut], analyser), Spelling(rest[cut:])))
        self.closes = [close for closes in self.sets for close in closes]
        self.trie = Trie([(number, close.steady) for number, some in enumerate(self.sets) for close in some])
        self.tails = list(dict.fromkeys(close.tail for close in self.closes))
        numbers_of_tails = {tail: number for number, tail in enumerate(self.tails)}
        self.tail_numbers = np.array([numbers_of_tails[close.tail] for close in self.closes], np.int64)


@cache
def standard_endings(with_verbs: bool, analyser: int) -> Endings:
    conjugations = [one for name in VERB_CLASSES if with_verbs for one in conjugation_of(name)]
    return Endings([declension_of("a"), declension_of("A"), feminine_declension(), *conjugations], analyser)


def head_of(word: str) -> Spelling | None:
    """None if the word is too short to cut."""
    cut = head_cut(word.replace("n", "t"))
    if cut is None:
        return None
    traits = traits_as_second(word) - _NOT_OF_A_HEAD
    return Spelling(word[:cut], as_second=traits, follows=word[cut] if traits else "a")


def tail_of(word: str) -> Spelling | None:
    cut = tail_cut(word)
    return None if cut is None else Spelling(word[cut:], as_first=traits_as_first(word) - _NOT_OF_A_TAIL)


@lru_cache(maxsize=4096)
def variants(spelling: Spelling, left: End, right: End, sandhi: Sandhi) -> list[Variant]:
    return variants_of(((spelling,),), left, right, *sandhi)


@lru_cache(maxsize=256)
def slot_of(spellings: tuple[Spelling, ...], right: End, sandhi: Sandhi) -> Slot:
    """Heads, or with sandhi on the right too, words that are too short to cut."""
    each = (variant for spelling in spellings for variant in variants(spelling, "sandhi", right, sandhi))
    return Slot(list(dict.fromkeys(each)), outermost=right == "sandhi")


@lru_cache(maxsize=1024)
def tail_slot(tail: Spelling, sandhi: Sandhi) -> Slot:
    return Slot(variants(tail, "cut", "sandhi", sandhi), outermost=True)


@lru_cache(maxsize=4096)
def first_letters(steady: str, tail: Spelling, count: int, sandhi: Sandhi) -> list[str]:
    """How the end of a form can begin in a text, as far as `count` letters."""
    if len(steady) >= count:
        return [steady[:count]]
    return shortest((steady + variant.bare)[:count] for variant in variants(tail, "cut", "sandhi", sandhi))


@lru_cache(maxsize=2048)
def first_letters_of_set(endings: Endings, number: int, count: int, sandhi: Sandhi) -> list[str]:
    closes = endings.sets[number]
    return shortest(
        start for close in closes for start in first_letters(close.steady, close.tail, count, sandhi)
    )
