"""The features of the word that is looked for, which are the same at every place."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.edges import split_at_avagrahas
from sandhi_index.matching.grading.vocabulary import Bytes, Hashes, Vocabulary, word_hash
from sandhi_index.matching.terms import Term


class WordTrait(IntEnum):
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


class ReadingFeatures(NamedTuple):
    """The features of some words, with one column for each."""

    traits: Hashes
    counts: Bytes
    """How common the word is, and each word that sandhi can make look like it."""


def _parse_rivals(table: str) -> dict[str, list[str]]:
    """Parse a table of endings, each with the three that sandhi can make look like it."""
    rows = (row.split() for row in table.split(","))
    return {letters: [*rivals, *_NO_RIVALS][: len(_NO_RIVALS)] for letters, *rivals in rows}


_NO_RIVALS = ["#"] * 3
_RIVAL_TAILS = _parse_rivals(
    "a A aH e, A a AH E, aH a e o, AH A a O, e a aH A, E A AH e, O A AH o, o aH a A,"
    "i I iH in, I i IH in, u U uH o, U u UH uH, iH i I IH, IH I i iH, uH u U f, UH U u uH,"
    "EH E, eH e, oH o, f uH aH A, am an a Am, an am at a, at an a am, Am An A am, An Am At A, At An A Am,"
    "im in i Im, in im i it, Im In I im, In Im I, um un u, Un Um U, et e en, it i in"
)
_RIVAL_HEADS = dict(zip("aAiIuUeEoO", "AaIiUuieuo", strict=True))
_OWN = np.array([1, 1, 1, 0, 0, 0])
"""For each rival, whether it is set against the first word or the last."""
COUNTS = 2 * (2 + len(_OWN) + 2) + len(_OWN)
STEM_ROW = 2 + len(_OWN)
"""The row of `Readings.counts` that says how common a stem is, in all its forms."""

TOP_LOG_FREQUENCY = 15

_PAUSAL = {"M": "m", "s": "H", "r": "H", "d": "t"}
_NO_VOWELS = f"{CONSONANTS}MH"
_WILDCARD = re.compile(r"\w[*?]+\w")
_POPULAR = re.compile("sh|chh|aa|ee|ii|oo|uu|[fwxz]")


def word_key(word: str) -> str:
    """Return one spelling for all the spellings of a word: tatas and tataḥ, karmma and karma."""
    return fold(word[:-1] + _PAUSAL.get(word[-1:], word[-1:]))


def is_popular_spelling(term: Term) -> bool:
    """Return whether a term is one word spelt as in English, such as krishna, which means any case."""
    return term.traits.plain_letters and len(term.words) == 1 and bool(_POPULAR.search(term.words[0]))


def form_hash(stem: str, key: str) -> int:
    """Return the vocabulary's hash for a word as a form of a stem or, with no word, for all its forms."""
    return word_hash(f"{fold(stem)}>{key}")


def log_frequency(word: str, vocabulary: Vocabulary) -> int:
    """Return 3 + log2 of a word's count in the training corpus, up to `TOP_LOG_FREQUENCY`, or 0 if unseen."""
    return vocabulary.first_count(word_hash(word_key(word)))


def hash_readings(readings: Iterable[tuple[Term, str]]) -> Hashes:
    """Return a column of hashes for each reading of a term: its traits, then the words to count."""
    return np.array([_hash_reading(term, reading) for term, reading in readings], np.uint32).T


def look_up_readings(hashes: Hashes, vocabulary: Vocabulary) -> ReadingFeatures:
    """Return the features of readings, given their hashes, by looking up their counts."""
    traits = hashes[: len(WordTrait)].copy()
    tokens, works = vocabulary.counts(hashes[len(WordTrait) :])
    traits[WordTrait.RARITY] += np.minimum(tokens[0], tokens[1]) >> 1
    rivals, own = tokens[2 : 2 + len(_OWN)], tokens[_OWN]
    leads = np.minimum(np.maximum(rivals + 5, own) - own, 10)
    return ReadingFeatures(traits, np.concatenate([tokens, works, leads]))


def _hash_reading(term: Term, reading: str) -> list[int]:
    """Return the hashes of a reading's traits, of its words and their lookalikes, and of its stem."""
    words = reading.split()
    if "'" in reading:
        words = split_at_avagrahas(words) if term.traits.sandhi else reading.replace("'", "").split()
    first, last = word_key(words[0]), word_key(words[-1])
    body = last.rstrip(_NO_VOWELS)[:-1]
    ending = last[len(body) :]
    is_name = is_popular_spelling(term) and last[-1] in VOWELS
    head_mark = "" if term.traits.sandhi else "="
    tail_mark = "~" if is_name else head_mark
    head = "*" if first[0] in "*?" else head_mark + first[0]
    tail = "*" if last[-1] in "*?" else tail_mark + ending
    kind = f"{term.kind} {min(len(words), 4)} {head == '*'} {tail == '*'} {bool(_WILDCARD.search(reading))}"
    stem = term.words[0] if term.traits.one_word else last if is_name else ""
    length = min(len(reading), 14) + 2 * (len(reading) > 19) + 2 * (len(reading) > 27)
    traits = (
        "",
        f"{kind} {is_name} {length}",
        head,
        head + first[:3],
        head_mark + first,
        tail,
        tail + body[-3:],
        tail_mark + last,
        f"{len(words) > 1} {min(len(first), 9)}",
        f"{len(words) > 1} {min(len(last), 9)}",
        f"{head_mark} {stem} {first} {last} {len(words)}",
        f"{kind} {length // 2}",
    )
    counted = (
        first,
        last,
        *[body + rival for rival in _RIVAL_TAILS.get(ending, _NO_RIVALS)],
        _RIVAL_HEADS[first[0]] + first[1:] if first[0] in _RIVAL_HEADS else f"A{first}",
        first[1:],
        f"an{first}" if first[0] in VOWELS else f"a{first}",
    )
    forms = (form_hash(stem, ""), form_hash(stem, last)) if stem else (0, 0)
    return [*map(word_hash, traits), *map(word_hash, counted), *forms]
