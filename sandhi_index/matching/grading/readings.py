"""What a grade knows of the word that is looked for, whatever the place."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CODE, VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.matching.grading.vocabulary import Bytes, Hashes, Vocabulary, word_hash
from sandhi_index.matching.terms import Term


class Trait(IntEnum):
    """Something about the word, as a hash that a feature joins with letters of the text."""

    NONE = 0
    KIND = 1
    HEAD = 2
    LONG_HEAD = 3
    FIRST_WORD = 4
    TAIL = 5
    LONG_TAIL = 6
    LAST_WORD = 7
    FIRST_LENGTH = 8
    LAST_LENGTH = 9
    WHOLE = 10
    RARITY = 11


class Readings(NamedTuple):
    """One column for each reading."""

    traits: Hashes
    counts: Bytes
    """How common the word is, and each word that sandhi can make look like it."""


def _rivals(table: str) -> dict[str, list[str]]:
    rows = (row.split() for row in table.split(","))
    return {ending: [*rivals, "#", "#", "#"][:4] for ending, *rivals in rows}


_RIVAL_TAILS = _rivals(
    "a A aH e AH, A a AH E O, aH a e o A, AH A a O E, e a aH A E, E A AH e EH, O A AH o a, o aH a A u,"
    "i I iH in e, I i IH in iH, u U uH o O, U u UH uH o, iH i I IH, IH I i iH, uH u U f, UH U u uH,"
    "EH E, eH e, oH o, f uH aH A, am an a Am, an am at a, at an a am, Am An A am, An Am At A, At An A Am,"
    "im in i Im, in im i it, Im In I im, In Im I, um un u, Un Um U, et e en, it i in"
)
_RIVAL_HEADS = _rivals("a A # e, A a # f, i I e E, I i e E, u U o O, U u o O, e E i I, E e i, o O u U, O o u")
_NO_RIVALS = ["#"] * 4
_LOOKED_UP = 16
COUNTS = 2 * _LOOKED_UP

_PAUSAL = {"M": "m", "s": "H", "r": "H", "d": "t"}
_NO_VOWELS = "".join(letter for letter in CODE if letter not in VOWELS)
_PLAIN = "a a i i u u r r l l e ai o au k kh g gh n c ch j jh n t th d dh n t th d dh n p ph b bh m y r l v s s s h m h"
_WITHOUT_DIACRITICS = str.maketrans(dict(zip(CODE, _PLAIN.split(), strict=True)))
_WILDCARD = re.compile(r"\w[*?]+\w")


def key(word: str) -> str:
    """One spelling for the spellings of one word: tatas and tataḥ, karmma and karma."""
    return fold(word[:-1] + _PAUSAL.get(word[-1:], word[-1:]))


def bare(word: str) -> str:
    """SLP1 as IAST with its diacritics left off."""
    return word.translate(_WITHOUT_DIACRITICS)


def form_hash(stem: str, word_key: str) -> int:
    """Stands for a word as a form of this stem, or with no word for the stem in all its forms."""
    return word_hash(f"{fold(stem)}>{word_key}")


def hashes_of(readings: Iterable[tuple[Term, str]]) -> Hashes:
    """For each reading of a term, a column of its traits and of the words to count."""
    return np.array([_hashes(term, reading) for term, reading in readings], np.uint32).T


def described(hashes: Hashes, vocabulary: Vocabulary) -> Readings:
    traits = hashes[: len(Trait)].copy()
    tokens, works = vocabulary.counts(hashes[len(Trait) :])
    traits[Trait.RARITY] += np.minimum(tokens[0], tokens[1]) >> 1
    return Readings(traits, np.concatenate([tokens, works]))


def _hashes(term: Term, reading: str) -> list[int]:
    words = reading.replace("'", "").split()
    first, last = key(words[0]), key(words[-1])
    body = last.rstrip(_NO_VOWELS)[:-1]
    ending = last[len(body) :]
    mark = "=" if term.kind == "exact" else ""
    head = "*" if first[0] in "*?" else mark + first[0]
    tail = "*" if last[-1] in "*?" else mark + ending
    kind = f"{term.kind} {min(len(words), 3)} {head == '*'} {tail == '*'} {bool(_WILDCARD.search(reading))}"
    if term.kind == "loose":
        kind += "True"
    length = min(len(reading), 14)
    traits = (
        "",
        f"{kind} {length}",
        head,
        head + first[:3],
        mark + first,
        tail,
        tail + body[-3:],
        mark + last,
        f"{len(words) > 1} {min(len(first), 9)}",
        f"{len(words) > 1} {min(len(last), 9)}",
        f"{term.kind} {term.words[0] if term.kind == 'stem' else ''} {first} {last}",
        f"{kind} {length // 2}",
    )
    counted = (
        first,
        last,
        *[body + rival for rival in _RIVAL_TAILS.get(ending, _NO_RIVALS)],
        *[rival + first[1:] for rival in _RIVAL_HEADS.get(first[0], _NO_RIVALS)[:3]],
        first[1:],
        f"an{first}" if first[0] in VOWELS else f"a{first}",
        f"A{first}",
        key("".join(words)) if len(words) > 1 else "#",
        body + "am",
    )
    forms = (form_hash(term.words[0], ""), form_hash(term.words[0], last)) if term.kind == "stem" else (0, 0)
    return [*map(word_hash, traits), *map(word_hash, counted), *forms]
