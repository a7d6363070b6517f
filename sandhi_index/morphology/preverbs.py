"""Putting preverbs before a verb with the sandhi processor, and taking them off again."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import Trait, Traits, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import outcomes
from sandhi_index.morphology.endings import retroflexed

PREVERBS = tuple("pra parA apa sam anu ava nis vi A ni aDi api ati ud aBi prati pari upa".split())
MOST_PREVERBS = 4
_LIKE_PREVERBS = ("antar", "acCA", "tiras", "puras", "prAdus", "Avis", "Srad")

# Of the options that the grammar gives, a preverb takes these: prārcchati, preṣayati, puraskṛta,
# unnayati, uddharati, ucchiṣṭa.
_TAKEN = frozenset({"6.1.91", "6.1.94", "8.3.40", "8.4.45", "8.4.62", "8.4.63"})
# Whether s and n become ṣ and ṇ depends on the root, so its headword is asked, and not the rules.
_LEFT_TO_THE_ROOT = frozenset({Trait.SU_SO_STU, Trait.STHIRA, Trait.RETROFLEXABLE})
_RETROFLEX_S = {"st": "zw", "sT": "zW", "sn": "zR"}
_PLAIN = str.maketrans("RzwW", "nstT")
_OPENING = 3


class Preverbs(NamedTuple):
    """What stands before a verb: `letters` are joined already but for their end, as samud or vyā."""

    letters: str = ""
    last: str = ""
    """The last preverb, which the rules may know by name."""


NO_PREVERBS = Preverbs()


def before(preverbs: Preverbs, word: str) -> str:
    """The preverbs joined to a word, with no change of its s or n."""
    if not preverbs.letters:
        return word
    traits = traits_as_second(word) - _LEFT_TO_THE_ROOT
    seam = _seam(preverbs.letters[-2:], preverbs.last, word[:_OPENING], traits)
    return preverbs.letters[:-2] + seam + word[_OPENING:]


def with_retroflex(preverbs: Preverbs, word: str) -> str:
    """The same, with the word's first s or n made retroflex if the preverbs can: abhyaṣiñcat, praṇamati."""
    if preverbs.letters.endswith(("i", "u", "is")):
        word = re.sub("^(a?)(s[tTn]?)", lambda s: s[1] + _RETROFLEX_S.get(s[2], "z"), word)
    joined, seam = before(preverbs, word), max(len(preverbs.letters) - 1, 0)
    return joined[:seam] + retroflexed(joined[:seam].replace("n", "t") + joined[seam:])[seam:]


def without_retroflex(word: str, base: str) -> str:
    """A form of `base` that has lost its preverbs, with the s or n that they had changed."""
    if base.startswith("s"):
        word = re.sub("^a?z[wWR]?", lambda start: start[0].translate(_PLAIN), word)
    if "R" not in base:
        word = re.sub("^([^rzfFR]*)R(?![wWqQR])", r"\1n", word)
    return word


def chains_before(word: str, so_far: Preverbs = NO_PREVERBS, most: int = MOST_PREVERBS) -> Iterator[Preverbs]:
    """Each run of preverbs that a word may start with."""
    for preverb in (*PREVERBS, *_LIKE_PREVERBS) if most else ():
        letters = _chained(so_far, preverb)
        steady = len(letters) - (
            2 if preverb[-1] == "s" else 1
        )  # the vowel before s may change: nīruj, tirodhā
        if letters != so_far.letters and len(word) > steady and _alike(word[:steady], letters[:steady]):
            chain = Preverbs(word[:steady] + letters[steady:], preverb)
            if next(remainders(chain, word), None):
                yield chain
                yield from chains_before(word, chain, most - 1)


def remainders(preverbs: Preverbs, word: str) -> Iterator[str]:
    """Each word that these preverbs would turn into this one, the plainest first."""
    size = len(preverbs.letters)
    lost = "aAiIuUfeEoO" if preverbs.letters[-1] in VOWELS else "hSs" if preverbs.letters[-1] == "d" else ""
    for start in ("", *lost):
        for cut in (size, size + 1, size - 1):
            rest = start + word[cut:]
            if rest and _can_follow(start, word[cut : cut + 1]) and _alike(before(preverbs, rest), word):
                yield rest


@lru_cache(maxsize=1 << 14)
def _chained(preverbs: Preverbs, preverb: str) -> str:
    return before(preverbs, preverb)


def _can_follow(start: str, letter: str) -> bool:
    return not (start and letter and start in VOWELS and letter in VOWELS)


def _alike(one: str, other: str) -> bool:
    if (
        one == other
        or abs(len(one) - len(other)) > 1
        or one[-1:].translate(_PLAIN) != other[-1:].translate(_PLAIN)
    ):
        return one == other
    return fold(one.translate(_PLAIN)) == fold(other.translate(_PLAIN))


@lru_cache(maxsize=1 << 16)
def _seam(end: str, last: str, opening: str, traits: Traits) -> str:
    ways = [
        at
        for at in outcomes(end, opening, traits_as_first(last or end), traits, "all")
        if (at.left + at.right).isalpha()
        and not (at.left[-1:] in VOWELS and at.right[:1] in VOWELS and at.left)
    ]
    usual = max(ways, key=lambda at: len(_TAKEN.intersection(at.rules)), default=None)
    return usual.left + usual.right if usual else end + opening
