"""What sandhi can do to a word's first and last letters (its edges), derived by running the processor.

This is the paper's GenerateWordForms, widened to consonants. There is no list of sandhi forms: an edge is
joined to every possible neighbour, and the outcomes are cached by the edge's letters and the word's
traits.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from sandhi_index.grammar import paper
from sandhi_index.grammar.derivations import precomputed
from sandhi_index.grammar.lexicon import (
    FIRST_WORDS,
    Trait,
    Traits,
    retroflexable_n,
    traits_as_first,
    traits_as_second,
)
from sandhi_index.grammar.processor import RuleSet, outcomes
from sandhi_index.grammar.schema import AVAGRAHA, CONSONANT, TABLE, VOWEL, VOWELS, YAN, letter

_CONSONANTS = [sound for (sound,) in (*TABLE[CONSONANT], *TABLE[YAN])]

_AT_AVAGRAHA = re.compile(f"(?<=[eoA])(?=''?[{''.join(_CONSONANTS)}M][A-Za-z])")

_NOT_FOR_TAILS = {Trait.RETROFLEXING, Trait.N_AS_ANUSVARA, Trait.LOST_S}
_WHOLE_WORD = 3

# Each neighbour that can follow a word, and how many of its letters matter to the rules.
_FOLLOWING = (
    ("", 0),
    *((word, 1) for word in paper.FOLLOWING),
    *((f"{consonant}a", 1) for consonant in _CONSONANTS),
    *((f"{cluster}a", 2) for cluster in ("sk", "sK", "st", "sT", "sp", "sP", "Sc", "zw", "zW")),
    *((word, 2) for word in ("indra", "ehi", "eti", "eza", "Uha", "UQa", "Ira", "fRa", "fta", "ozWa", "otu")),
    *((word, 2) for word in ("si", "sye", "sTAna", "stamBa", "nAm")),
    *((word, _WHOLE_WORD) for word in ("kAra", "kara", "kfta", "kAma", "kumBa", "pAtra")),
)
_PRECEDING = (
    *(vowel for (vowel,) in TABLE[VOWEL]),
    *(f"a{final}" for final in "kcjwtpNRnmlH"),
    *("AH", "iH", "ra", "re"),
)
# Words that a sūtra names as first words. All their letters matter to the rules.
_NAMED_PRECEDING = tuple(
    dict.fromkeys(
        word.replace("H", "r")
        for trait in (
            *(Trait.GO, Trait.SVA, Trait.AKSA, Trait.A_PREVERB, Trait.I_PREVERB, Trait.R_PREVERB),
            *(Trait.UD, Trait.BEFORE_RNA, Trait.AGNI, Trait.GAVI_YUDHI),
        )
        for word in FIRST_WORDS[trait].split()
    )
)
_FOLLOWING_WITH_TRAITS = tuple(
    (word, traits_as_second(word), significant) for word, significant in _FOLLOWING
)
_PRECEDING_WITH_TRAITS = tuple((word, traits_as_first(word)) for word in _PRECEDING)
_NAMED_PRECEDING_WITH_TRAITS = tuple((word, traits_as_first(word)) for word in _NAMED_PRECEDING)


class Edge(NamedTuple):
    """One change to one end of a word: `cut` letters give way to `put`, beside one of `neighbours`.

    A neighbour is the letters that then stand next to the word: "" is any, and an avagraha stands
    for a word that has lost its a. A merged letter is the word's own, so it is in `put`.
    """

    cut: int
    put: str
    neighbours: frozenset[str]
    rules: tuple[str, ...]

    @property
    def needs_retroflexer(self) -> bool:
        """Whether n has become ṇ through an r or ṣ that may stand several letters before the word."""
        return "8.4.3" in self.rules and not self.put.startswith("z")

    def on_head(self, word: str) -> str:
        """Return the word with this change made to its start."""
        return self.put + word[self.cut :]

    def on_tail(self, word: str) -> str:
        """Return the word with this change made to its end."""
        return word[: len(word) - self.cut] + self.put


UNCHANGED = Edge(0, "", frozenset({""}), ())
"""Editors often leave sandhi undone, so a word may stand as it is beside anything."""


def restore_elided_a(word: str) -> str:
    """Return the word with the a or ā that its leading avagraha stands for: 'pi gives api."""
    plain = word.replace("'", "")
    if not word.startswith("'") or plain.startswith(("a", "A")):
        return plain
    return ("A" if word.startswith("''") else "a") + plain


def split_at_avagrahas(words: Iterable[str]) -> list[str]:
    """Split words at each avagraha, and restore the elided a: so'pi gives so and api."""
    return [restore_elided_a(part) for word in words for part in _AT_AVAGRAHA.split(word)]


def heads(word: str, traits: Traits, rules: RuleSet) -> tuple[Edge, ...]:
    """Return the changes that sandhi can make to a word's start, given its traits as a second word."""
    n = retroflexable_n(word) if Trait.RETROFLEXABLE in traits else None
    if n:
        # What lies between the first letter and the n stays as it is, so words can share one derivation.
        kept = 2 if word[0] in VOWELS and n > 1 and (word[0] in "oU" or len(traits) > 1) else 1
        between, ending = word[kept:n], word[n : n + 2]
        stand_in = "a" * (word[0] not in VOWELS and n > 1) + ("nn" if ending == "nn" else "na")
        return UNCHANGED, *(
            edge._replace(
                cut=n + 2,
                put=edge.put[: -len(stand_in)] + between + edge.put[-2:].replace("a", ending[1]),
            )
            for edge in _heads(word[:kept] + stand_in, traits, rules)[1:]
        )
    if n is not None:
        return _heads(word[: n + 2], traits, rules)
    if traits or not (letter(word[0]).is_in(VOWEL) or letter(word[1:2]).is_in(VOWEL)):
        return _heads(word[:2], traits, rules)
    return _heads(word[0], traits, rules)


def tails(word: str, traits: Traits, rules: RuleSet) -> tuple[Edge, ...]:
    """Return the changes that sandhi can make to a word's end, given its traits as a first word."""
    reach = 1 if letter(word[-1]).is_in(VOWEL) else 2
    return _tails(word[-reach:], traits - _NOT_FOR_TAILS, rules)


def _edge_from_json(cut: int, put: str, neighbours: list[str], rules: list[str]) -> Edge:
    """Make an `Edge` from the JSON fields of a row in the derivations table."""
    return Edge(cut, put, frozenset(neighbours), tuple(rules))


@precomputed(_edge_from_json)
def _heads(start: str, traits: Traits, rules: RuleSet) -> tuple[Edge, ...]:
    """Derive the changes to a word's first letters, by joining every preceding neighbour to them."""
    found = _EdgeCollector(start)
    # A word that a sūtra names changes only vowels, and words with traits of their own.
    named = _NAMED_PRECEDING_WITH_TRAITS if traits or letter(start[0]).is_in(VOWEL) else ()
    for neighbour, neighbour_traits in (*_PRECEDING_WITH_TRAITS, *named):
        # The rules look one letter past the edge, so a vowel stands in for the rest of the word.
        for at in outcomes(neighbour, f"{start}a", neighbour_traits, traits, rules, vedic=True):
            cited = at.rules
            if "8.4.2" in cited and not at.shared and not at.y.is_in(AVAGRAHA):
                cited = tuple(number for number in cited if number >= "8.3")  # the rest changed the neighbour
            if {"6.3.137", "8.3.2", "8.3.37"}.intersection(cited):  # these only respell the neighbour
                continue
            whole = bool(named) and neighbour in _NAMED_PRECEDING
            found.add(at.right[:-1], at.left if whole else at.left[-1:], cited, named=whole)
    return found.edges()


@precomputed(_edge_from_json)
def _tails(end: str, traits: Traits, rules: RuleSet) -> tuple[Edge, ...]:
    """Derive the changes to a word's last letters, by joining them to every following neighbour."""
    found = _EdgeCollector(end)
    for neighbour, neighbour_traits, significant in _FOLLOWING_WITH_TRAITS:
        for at in outcomes(end, neighbour, traits, neighbour_traits, rules, vedic=True):
            beyond = at.right[at.shared :][: max(significant - (at.shared > 0), 0)]
            found.add(at.left + at.right[: at.shared], beyond, at.rules, named=significant == _WHOLE_WORD)
    return found.edges()


class _EdgeCollector:
    """Collects the processor's outcomes for one edge, grouped by their new letters and their sūtras."""

    def __init__(self, letters: str) -> None:
        self._letters = letters
        self._neighbours: dict[tuple[str, tuple[str, ...]], set[str]] = {}
        self._plain: dict[tuple[str, str], set[str]] = {}

    def add(self, put: str, neighbour: str, rules: tuple[str, ...], *, named: bool) -> None:
        """Record that the edge becomes `put` beside `neighbour`, unless an earlier outcome covers that.

        Add ordinary neighbours first. One that a sūtra names (`named`) is kept only for a new change or
        sūtra.
        """
        tries = (neighbour, neighbour[:1], neighbour[-1:], "") if named else (neighbour, neighbour[:1], "")
        known = next((self._plain[put, one] for one in tries if (put, one) in self._plain), None)
        if put == self._letters or (known is not None and named and known.issuperset(rules)):
            return
        if not named:
            self._plain.setdefault((put, neighbour), set()).update(rules)
            if known is not None:
                return
        self._neighbours.setdefault((put, rules), set()).add(neighbour)

    def edges(self) -> tuple[Edge, ...]:
        """Return the unchanged edge, and then one `Edge` for each group."""
        return UNCHANGED, *(
            Edge(len(self._letters), put, frozenset({""} if "" in neighbours else neighbours), rules)
            for (put, rules), neighbours in self._neighbours.items()
        )
