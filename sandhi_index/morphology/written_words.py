"""The headword of a word as a text writes it, between spaces and with its sandhi."""

from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

from sandhi_index.grammar import edges
from sandhi_index.grammar.processor import join_on
from sandhi_index.grammar.undoing import endings_undone
from sandhi_index.morphology.headword_lexicon import Headword, Lexicon, form_key

_MIN_UNAMBIGUOUS_SHARE = 0.7
_WEIGHT_OF_SANDHI = 0.3
"""How often a word stands in any one of its sandhi forms, relative to standing unchanged."""
_MIN_PARTICLE_TOKENS = 1_000
"""An indeclinable with so many tokens in the lexicon is a particle."""
_PRONOUN_HEADWORDS = frozenset("tad yad etad idam adas ka mad tvad ena kaScit".split())
_FIRST_PARTICLES = "ca na tu hi vA api iti eva taTA yaTA tatra atra aTa yadi evam tat etat sa".split()
_SECOND_PARTICLES = "api eva iti iva evam atra ayam idam aham asya etat iha ca tu".split()


class IdentifiedWord(NamedTuple):
    """What a written word is taken to be. `headword` is None if the word is unknown or ambiguous."""

    headword: Headword | None
    word: str
    """Before sandhi."""
    is_particle: bool
    """Whether it is a particle or a pronoun, or two of them written as one."""


def written_word(letters: str, lexicon: Lexicon) -> IdentifiedWord:
    """Identify a word as a text writes it: its headword, its form before sandhi, and if it is a particle."""
    letters = edges.without_avagraha(letters)
    counts, words = Counter[str](), dict[str, str]()
    for word, weight in forms_before_sandhi(letters).items():
        for headword, count in lexicon.headwords_with(word).items():
            counts[headword] += round(10 * weight * count)
            words.setdefault(headword, word)
    ((name, count),) = counts.most_common(1) or [("", 0)]
    best = lexicon.headword(name) if name else None
    is_particle = any(form_key(word) in _joined_particles() for word in forms_before_sandhi(letters))
    if best is None:
        return IdentifiedWord(None, letters, is_particle)
    is_particle |= best.word in _PRONOUN_HEADWORDS or (
        not best.is_inflected and best.tokens >= _MIN_PARTICLE_TOKENS
    )
    if count < _MIN_UNAMBIGUOUS_SHARE * counts.total():
        return IdentifiedWord(None, letters, is_particle)
    return IdentifiedWord(best, best.attested[form_key(words[name])].word, is_particle)


def forms_before_sandhi(letters: str) -> dict[str, float]:
    """Map each word that sandhi can turn into these letters to its relative weight."""
    undone = (
        letters.removesuffix(joined) + ending for joined, ending in _endings_before_sandhi(letters[-3:])
    )
    return dict.fromkeys(undone, _WEIGHT_OF_SANDHI) | {letters: 1.0}


@cache
def _endings_before_sandhi(end: str) -> list[tuple[str, str]]:
    """Return (written ending, ending before sandhi) pairs, but none in m: a final n is hardly ever an m."""
    undone = endings_undone(end, alone=False)
    return [(joined, ending) for joined, ending, _ in undone if ending[-1] != "m"]


@cache
def _joined_particles() -> frozenset[str]:
    """Return the keys of common pairs of particles that are written as one word: caiva, tathāpi."""
    pairs = product(_FIRST_PARTICLES, _SECOND_PARTICLES)
    return frozenset(form_key(text) for one, other in pairs for text in join_on({one: ()}, one, other, "all"))
