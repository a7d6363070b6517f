"""Spellings that a plain search keeps apart, as they can make another word, but that may be meant."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise, product

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.edges import split_at_avagrahas
from sandhi_index.grammar.lexicon import traits_as_first
from sandhi_index.matching.grading.model import word_model
from sandhi_index.matching.grading.readings import log_frequency
from sandhi_index.matching.patterns.loose import is_pronounceable
from sandhi_index.matching.patterns.zones import (
    Expansion,
    Shape,
    Spelling,
    Zone,
    head_cut,
    tail_cut,
    uncut_spelling,
)
from sandhi_index.matching.terms import KindTraits, Term

_CONFUSED = {"b": "v", "v": "b", "S": "s z", "z": "S s", "s": "S z", "ri": "f", "f": "ri"}
_WITH_DIACRITICS = {
    "a": "A",
    "i": "I",
    "u": "U",
    "r": "f",
    "ri": "f rI",
    "sh": "S z",
    "h": "H",
    "t": "w",
    "T": "W",
    "d": "q",
    "D": "Q",
    "n": "R Y N",
}
_LETTER = re.compile("ri|sh|.")
_WELL_KNOWN = 10
"""A word with this `log_frequency`, about 128 times in the gold, is taken to have all its diacritics."""
_MOST_BRANCHES = 8
_MOST_SPELLINGS = 64
_TRAITS = KindTraits("bahiḥ", "in its confusable spellings", expansion="confusables")


class _OtherSpellings(Term):
    """A term for a word's confusable spellings, graded as plain words. No query can ask for it."""

    @property
    def traits(self) -> KindTraits:
        return _TRAITS


def other_spellings(term: Term) -> Term | None:
    """Return a term for a word or short phrase with b for v, ś for s, ri for ṛ and the like, or None.

    It doesn't match the spelling as typed. A rare word is also tried with more diacritics. Each hit's
    reading names its spelling.
    """
    words = tuple(split_at_avagrahas(term.words))
    if term.kind != "word" or term.parts or not all(word.isalpha() and len(word) > 2 for word in words):
        return None
    return (
        _OtherSpellings(words, "word", term.rules)
        if 0 < len(expand(words).branches) <= _MOST_BRANCHES
        else None
    )


def expand(words: Sequence[str]) -> Expansion:
    """Return a branch for each zone that can be the first to differ, so that none finds the typed words."""
    shapes = [_shape(word) for word in words]
    typed = [tuple(zone[:1] for zone in shape) for shape in shapes]
    return Expansion(
        [
            [*typed[:number], (*typed[number][:place], zone[1:], *shape[place + 1 :]), *shapes[number + 1 :]]
            for number, shape in enumerate(shapes)
            for place, zone in enumerate(shape)
            if len(zone) > 1
        ]
    )


def _shape(word: str) -> Shape:
    """Return the word's zones, each with the typed spelling first and then its confusable ones."""
    is_rare = log_frequency(word, word_model().vocabulary) < _WELL_KNOWN
    others = _CONFUSED | _WITH_DIACRITICS if is_rare else _CONFUSED
    head, tail = head_cut(word), tail_cut(word)
    places = range(head, tail + 1) if head and tail else range(0)
    # A cut falls before a vowel that stays one, and at most one in the middle keeps the branches few.
    steady = [
        place
        for place in places
        if word[place] in VOWELS and word[place - 1 : place + 1] != "ri" and word[place] != "f"
    ]
    if not steady:
        return (tuple(map(uncut_spelling, _spellings(word, 0, len(word), others))),)
    cuts = [0, *sorted({*steady[::2], steady[-1]}), len(word)]
    zones: list[Zone] = []
    for start, end in pairwise(cuts):
        as_first, follows = traits_as_first(word if end == len(word) else "a"), "a" * (start == 0)
        zones.append(
            tuple(Spelling(one, as_first, follows=follows) for one in _spellings(word, start, end, others))
        )
    return tuple(zones)


def _spellings(word: str, start: int, end: int, others: dict[str, str]) -> list[str]:
    """Return the pronounceable spellings of `word[start:end]` with letters replaced, the typed one first."""
    choices = [[letter, *others.get(letter, "").split()] for letter in _LETTER.findall(word[start:end])]
    if end == len(word) and word[-1] == "s":  # it stands for a visarga, which sandhi itself makes ś
        choices[-1] = ["s"]
    typed, *rest = map("".join, islice(product(*choices), 16 * _MOST_SPELLINGS))
    found = {fold(typed): typed}
    for letters in rest:
        letters = letters.replace("mv", "Mv")  # sambandha, saṃvandha
        if is_pronounceable(letters, opens=start == 0, closes=end == len(word)):
            found.setdefault(fold(letters), letters)
    return list(found.values())[:_MOST_SPELLINGS]
