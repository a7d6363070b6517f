"""Sandhi splitting: which two words could have met to give some joined letters.

There is no table of splits. The processor joins each ending that a word can have to the letter that
follows, and those that give the letters in hand are kept.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from sandhi_index.grammar.derivations import precomputed
from sandhi_index.grammar.lexicon import (
    FIRST_WORDS,
    NO_TRAITS,
    Trait,
    Traits,
    traits_as_first,
    traits_as_second,
)
from sandhi_index.grammar.processor import outcomes
from sandhi_index.grammar.schema import KHAR, SIBILANT, VOWEL, VOWELS, letter

TO_PLAIN_SIGNS = str.maketrans({"~": "M", "V": "H", "Z": "H"})
"""A nasal vowel or semivowel as the anusvāra, and the spirants as the visarga, as texts are read."""

_EDGE_VOWELS = "aAiIuUfeEoO"
_NON_VOWELS = "".join(sign for sign in map(chr, range(128)) if sign not in VOWELS)
_FINALS = "kwtpmnsdcj"
"""The letters that words end in when they stand alone, and those that editors restore: tad, vāc, vaṇij."""
_MERGED = re.compile(f"[AIUeEoO]|ar(?=[^{VOWELS}])")
# Endings that sandhi has made. In a word typed alone, others may be those of a stem or a root: vāc, diś.
_JOINED_ALONE = re.compile(f"(?:o|[^{VOWELS}][yv]|M[Ss]|nn|[{VOWELS}].+(?:[aAE]S|Av))$")
_JOINED = re.compile("[oyvSzcjlY]$|Ms$|nn$")
# The letters that sandhi makes of a word's first letter.
_CHANGED_INITIALS = {"C": "S", "G": "h", "Q": "h", "D": "h", "B": "h", "z": "s", "R": "n"}
_PLAIN_DENTALS = str.maketrans("zwWR", "stTn")


def _word_end_pattern(*traits: Trait) -> re.Pattern[str]:
    """Return a pattern that matches letters which end in a word with one of these traits."""
    words = {word.strip("-") for trait in traits for word in FIRST_WORDS[trait].split()}
    return re.compile(f"(?:{'|'.join(sorted(word.replace('H', 'r') for word in words))})$")


_IN_R = re.compile(_word_end_pattern(Trait.ALWAYS_R, Trait.AHAR).pattern + "|[aA]ntar$|svar$")
_RETROFLEXING = _word_end_pattern(Trait.I_PREVERB, Trait.R_PREVERB, Trait.AGNI, Trait.GAVI_YUDHI)


class SandhiSplit(NamedTuple):
    """One way to undo sandhi: the ending `first` and the beginning `second` join as `left` and `right`."""

    left: str
    right: str
    """A merged vowel is here, not in `left`."""
    first: str
    second: str
    rules: tuple[str, ...]


def _split_from_json(left: str, right: str, first: str, second: str, rules: list[str]) -> SandhiSplit:
    """Make an `SandhiSplit` from the JSON fields of a row in the derivations table."""
    return SandhiSplit(left, right, first, second, tuple(rules))


def splits_at(before: str, after: str) -> tuple[SandhiSplit, ...]:
    """Return each way to undo sandhi between `before` and `after`, supposing that a word ends there."""
    end = before[max(len(before.rstrip(_NON_VOWELS)) - 1, 0) :]
    found = _merges(merged[0]) if before[-1] not in VOWELS and (merged := _MERGED.match(after)) else ()
    found += _splits(end, _significant_start(after[:2]))
    if before.endswith("ar") and _IN_R.search(before) and not letter(after[0]).is_in(KHAR):
        found += (SandhiSplit("r", "", "r", "", ()),)
    if after[0] in "zR" and (named := _RETROFLEXING.search(before)):
        found += _retroflex_splits(named[0], after[:4])
    return found


@cache
def _significant_start(start: str) -> str:
    """Return as much of a word's first two letters as matters to the rules."""
    return start if letter(start[0]).is_in(SIBILANT) and letter(start[1:]).is_in(KHAR) else start[0]


def splits_between_words(before: str, after: str, first: Traits) -> tuple[SandhiSplit, ...]:
    """Return each way to undo sandhi at a known word boundary. `first` has the first word's traits."""
    found = tuple(one for one in splits_at(before, after) if one.left)
    if Trait.LOST_S in first:
        word = "BoH" if before.endswith("o") else "saH"
        for at in outcomes(word, after, traits_as_first(word), NO_TRAITS, "all"):
            if (at.left, at.right) == (word[:-1], after):
                found += (SandhiSplit(before[-1], "", f"{before[-1]}s", "", at.rules),)
    return found


def undo_final_sandhi(word: str, *, alone: bool) -> list[tuple[str, str, tuple[str, ...]]]:
    """Return (written ending, ending before sandhi, sūtras) for each way that sandhi can end a word so.

    For a word typed `alone`, endings that a stem or a root may have are not undone.
    """
    found: dict[tuple[str, str], tuple[str, ...]] = {}
    for following in "iagcjlwtS" if (_JOINED_ALONE if alone else _JOINED).search(word) else "":
        for one in splits_at(word, f"{following}a"):
            if one.left and one.right == one.second == following and one.first != one.left:
                found.setdefault((one.left, re.sub("s$", "H", one.first)), one.rules)
    return [(*letters, rules) for letters, rules in found.items()]


@precomputed(_split_from_json)
def joinings(first: str, second: str) -> tuple[SandhiSplit, ...]:
    """Return each way in which an ending and a beginning join, in words that no sūtra names."""
    rest = "ta" if second[0] in VOWELS else "a"
    return tuple(
        SandhiSplit(left.translate(TO_PLAIN_SIGNS), at.right.removesuffix(rest), first, second, at.rules)
        for at in outcomes(first, second + rest, NO_TRAITS, NO_TRAITS, "all", vedic=True)
        # Three options that are too rare to be a likely cause: ṣṭ for st, a doubling, and the y of ay for aḥ.
        if not {"8.3.103", "8.4.47"}.intersection(at.rules) and at.rules[-1:] != ("8.3.17",)
        for left in spellings_of_nasal_l(at.left)
    )


def spellings_of_nasal_l(letters: str) -> tuple[str, ...]:
    """Return the letters, and also without their l if they end in a nasal l: tāṃl lokān, tāṃ lokān."""
    return (letters, letters[:-1]) if letters.endswith("~l") else (letters,)


@precomputed(_split_from_json)
def _merges(merged: str) -> tuple[SandhiSplit, ...]:
    """Return the splits of a merged vowel into the pairs of vowels that give it."""
    pairs = [(first, second) for first in "aA" for second in _EDGE_VOWELS]
    pairs += [(first, second) for like in ("iI", "uU") for first in like for second in like]
    return tuple(one for pair in pairs for one in joinings(*pair) if not one.left and one.right == merged)


@precomputed(_split_from_json)
def _splits(end: str, start: str) -> tuple[SandhiSplit, ...]:
    """Derive the splits of `end` + `start`, by joining each likely ending and keeping those that fit.

    `end` is the last vowel before the boundary, with the consonants that follow it.
    """
    vowel = end[0]
    # With the vowel that a lost s can have changed: rāmo gacchati, harī ramyaḥ.
    vowels = {"o": "oa", "I": "Ii", "U": "Uu"}.get(end, vowel)
    finals = "" if vowel not in VOWELS or len(end) > 3 else _FINALS if len(end) > 1 else "s"
    firsts = [(one + final, "") for one in vowels for final in finals]
    if start in VOWELS:
        firsts += [(one, "") for one in "eEoO"]
        firsts += [(one, end[:-1]) for one in "iIuUf" if len(end) > 1 and end[-2] not in VOWELS]
    pairs = [(first, kept, start) for first, kept in firsts]
    if start in "CGQDB" and len(end) > 1:
        pairs += [(first, kept, _CHANGED_INITIALS[start]) for first, kept in firsts]
    if end in ("e", "o") and not letter(start[0]).is_in(VOWEL):  # the avagraha may be left out
        pairs += [(first, "", "a") for first in (end, "as")]
    found = []
    for first, kept, second in pairs:
        # The vowel before a stop or m makes no difference, so one derivation serves them all.
        stand_in = f"a{first[1]}" if first[1:] not in ("", "s", "n") else first
        for one in joinings(stand_in, second):
            left = one.left if stand_in == first else vowel + one.left[1:]
            right = one.right.replace("'", "a" if second == start else "")
            is_changed = (left, right) != (first, second) or first[-1] == "s"  # an s stands for a visarga
            if is_changed and left and kept + left == end and start.startswith(right):
                found.append(SandhiSplit(left, right, first, second, one.rules))
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=1024)
def _retroflex_splits(word: str, start: str) -> tuple[SandhiSplit, ...]:
    """Return the split that restores an s or n which a preverb or other listed word made retroflex."""
    plain = start.translate(_PLAIN_DENTALS)
    changed = 2 if start[1:2] in ("w", "W") else 1
    return tuple(
        SandhiSplit(word[-1], start[:changed], word[-1], plain[:changed], at.rules)
        for at in outcomes(word, plain, traits_as_first(word), traits_as_second(plain), "all")
        if at.left == word and at.right[:changed] == start[:changed] and at.rules
    )[:1]
