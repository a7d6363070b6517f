"""The headword of a word as a text writes it, between spaces and with its sandhi."""

from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.grammar import edges
from sandhi_index.grammar.processor import join_on
from sandhi_index.morphology.lexicon import Headword, Lexicon, form_key

_CLEAR_SHARE = 0.7
_WEIGHT_OF_SANDHI = 0.3
"""A word stands in any one of its sandhi forms about so often, beside once as it is."""
_FINALS = ("aH", "AH", "iH", "IH", "uH", "UH", "eH", "EH", "oH", "am", "an", "ak", "at", *"iIuUeEO")
_COMMON = 1_000
"""An indeclinable with so many tokens in the lexicon is a particle."""
_PRONOUNS = frozenset("tad yad etad idam adas ka mad tvad ena kaScit".split())
_FIRST_PARTICLES = "ca na tu hi vA api iti eva taTA yaTA tatra atra aTa yadi evam tat etat sa".split()
_SECOND_PARTICLES = "api eva iti iva evam atra ayam idam aham asya etat iha ca tu".split()


class Written(NamedTuple):
    """`headword` is None if the word is unknown, or is often another's."""

    headword: Headword | None
    word: str
    """Before sandhi."""
    is_particle: bool
    """Whether it is a particle or a pronoun, or two of them written as one."""


def written_word(letters: str, lexicon: Lexicon) -> Written:
    letters = edges.without_avagraha(letters)
    counts, words = Counter[str](), dict[str, str]()
    for word, weight in _before_sandhi(letters).items():
        for headword, count in lexicon.headwords_with(word).items():
            counts[headword] += round(10 * weight * count)
            words.setdefault(headword, word)
    ((name, count),) = counts.most_common(1) or [("", 0)]
    best = lexicon.headword(name) if name else None
    is_particle = any(form_key(word) in _joined_particles() for word in _before_sandhi(letters))
    if best is None:
        return Written(None, letters, is_particle)
    is_particle |= best.word in _PRONOUNS or (not best.is_inflected and best.tokens >= _COMMON)
    if count < _CLEAR_SHARE * counts.total():
        return Written(None, letters, is_particle)
    return Written(best, best.attested[form_key(words[name])].word, is_particle)


def _before_sandhi(letters: str) -> dict[str, float]:
    """The words that may be written so, each with the odds that it is. No word ends in y or v as it is."""
    words = {letters: 1.0}
    for size in (1, 2, 3):
        for final in _unjoined_finals().get(letters[-size:], ()) if len(letters) > size else ():
            words.setdefault(letters[:-size] + final, _WEIGHT_OF_SANDHI)
    return words


@cache
def _unjoined_finals() -> dict[str, list[str]]:
    """What the processor makes of each end of a word, read backwards. A merged vowel leaves no space."""
    finals: dict[str, list[str]] = {}
    for final in _FINALS:
        for edge in edges.tails(final, frozenset(), "all"):
            written = edge.on_tail(final).replace("~", "M")
            if written and written != final and not (written[-1] in VOWELS and edge.neighbours == {""}):
                # What becomes of a stop or a nasal does not depend on the vowel before it.
                cut = final[-1] in "mnkt"
                finals.setdefault(written[cut:], []).append(final[cut:])
    return finals


@cache
def _joined_particles() -> frozenset[str]:
    """Such as caiva and tathāpi."""
    pairs = product(_FIRST_PARTICLES, _SECOND_PARTICLES)
    return frozenset(form_key(text) for one, other in pairs for text in join_on({one: ()}, one, other, "all"))
