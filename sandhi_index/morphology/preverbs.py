"""Joining preverbs to a verb with the sandhi processor, and splitting them off again."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import Trait, Traits, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import outcomes
from sandhi_index.morphology.endings import retroflex_n

PREVERBS = tuple("pra parA apa sam anu ava nis vi A ni aDi api ati ud aBi prati pari upa".split())
_MAX_PREVERBS = 4
_LIKE_PREVERBS = ("antar", "acCA", "tiras", "puras", "prAdus", "Avis", "Srad")

# Of the options that the grammar gives, a preverb takes these: prārcchati, preṣayati, puraskṛta,
# unnayati, uddharati, ucchiṣṭa.
_PREFERRED_OPTIONS = frozenset({"6.1.91", "6.1.94", "8.3.40", "8.4.45", "8.4.62", "8.4.63"})
# Whether s and n become ṣ and ṇ depends on the root, so its headword is asked, and not the rules.
_RETROFLEXION_TRAITS = frozenset({Trait.SU_SO_STU, Trait.STHIRA, Trait.RETROFLEXABLE})
_RETROFLEX_S = {"st": "zw", "sT": "zW", "sn": "zR"}
_TO_DENTAL = str.maketrans("RzwW", "nstT")
_OPENING_LETTERS = 3


class Preverbs(NamedTuple):
    """The preverbs of a verb. `letters` has them joined to one another, as samud or vyā."""

    letters: str = ""
    last: str = ""
    """The last preverb, which the rules may know by name."""


NO_PREVERBS = Preverbs()


def join_preverbs(preverbs: Preverbs, word: str) -> str:
    """Return the preverbs joined to a word, with no change of its s or n."""
    if not preverbs.letters:
        return word
    traits = traits_as_second(word) - _RETROFLEXION_TRAITS
    seam = _usual_sandhi(preverbs.letters[-2:], preverbs.last, word[:_OPENING_LETTERS], traits)
    return preverbs.letters[:-2] + seam + word[_OPENING_LETTERS:]


def join_with_retroflexion(preverbs: Preverbs, word: str) -> str:
    """Return the preverbs joined to a word, with ṣ or ṇ where they can cause it: abhyaṣiñcat, praṇamati."""
    if preverbs.letters.endswith(("i", "u", "is")):
        word = re.sub("^(a?)(s[tTn]?)", lambda s: s[1] + _RETROFLEX_S.get(s[2], "z"), word)
    joined, seam = join_preverbs(preverbs, word), max(len(preverbs.letters) - 1, 0)
    return joined[:seam] + retroflex_n(joined[:seam].replace("n", "t") + joined[seam:])[seam:]


def undo_retroflexion(word: str, base: str) -> str:
    """Return a form of `base`, stripped of its preverbs, with s or n for the ṣ or ṇ that they caused."""
    if base.startswith("s"):
        word = re.sub("^a?z[wWR]?", lambda start: start[0].translate(_TO_DENTAL), word)
    if "R" not in base:
        word = re.sub("^([^rzfFR]*)R(?![wWqQR])", r"\1n", word)
    return word


def preverb_chains(
    word: str, so_far: Preverbs = NO_PREVERBS, most: int = _MAX_PREVERBS
) -> Iterator[Preverbs]:
    """Yield each sequence of up to `most` preverbs that a word may start with."""
    for preverb in (*PREVERBS, *_LIKE_PREVERBS) if most else ():
        letters = _add_preverb(so_far, preverb)
        # Sandhi can change the last letter, and the vowel before an s too: nīruj, tirodhā.
        stable = len(letters) - (2 if preverb[-1] == "s" else 1)
        if (
            letters != so_far.letters
            and len(word) > stable
            and _same_spelling(word[:stable], letters[:stable])
        ):
            chain = Preverbs(word[:stable] + letters[stable:], preverb)
            if next(strip_preverbs(chain, word), None):
                yield chain
                yield from preverb_chains(word, chain, most - 1)


def strip_preverbs(preverbs: Preverbs, word: str) -> Iterator[str]:
    """Yield each word that gives `word` when joined to these preverbs, the least changed first."""
    size = len(preverbs.letters)
    lost = "aAiIuUfeEoO" if preverbs.letters[-1] in VOWELS else "hSs" if preverbs.letters[-1] == "d" else ""
    for start in ("", *lost):
        for cut in (size, size + 1, size - 1):
            rest = start + word[cut:]
            if (
                rest
                and _can_follow(start, word[cut : cut + 1])
                and _same_spelling(join_preverbs(preverbs, rest), word)
            ):
                yield rest


@lru_cache(maxsize=1 << 14)
def _add_preverb(preverbs: Preverbs, preverb: str) -> str:
    """Return the preverbs joined to one more. It is cached, as every word tries the same sequences."""
    return join_preverbs(preverbs, preverb)


def _can_follow(start: str, letter: str) -> bool:
    """Whether `letter` can follow a restored first letter: two vowels can't stand together."""
    return not (start and letter and start in VOWELS and letter in VOWELS)


def _same_spelling(one: str, other: str) -> bool:
    """Whether two spellings are equal but for folds and retroflexion."""
    if (
        one == other
        or abs(len(one) - len(other)) > 1
        or one[-1:].translate(_TO_DENTAL) != other[-1:].translate(_TO_DENTAL)
    ):
        return one == other
    return fold(one.translate(_TO_DENTAL)) == fold(other.translate(_TO_DENTAL))


@lru_cache(maxsize=1 << 16)
def _usual_sandhi(end: str, last: str, opening: str, traits: Traits) -> str:
    """Return the usual sandhi of the preverbs' last letters (`end`) with the verb's first (`opening`)."""
    junctions = [
        at
        for at in outcomes(end, opening, traits_as_first(last or end), traits, "all")
        if (at.left + at.right).isalpha()
        and not (at.left[-1:] in VOWELS and at.right[:1] in VOWELS and at.left)
    ]
    usual = max(junctions, key=lambda at: len(_PREFERRED_OPTIONS.intersection(at.rules)), default=None)
    return usual.left + usual.right if usual else end + opening
