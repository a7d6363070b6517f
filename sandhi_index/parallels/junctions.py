"""Whether two spellings are the same words in different sandhi. The processor supplies every junction."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import traits_as_first, traits_as_second
from sandhi_index.grammar.processor import outcomes

LONGEST = 4
"""The most letters that a junction's spelling has."""

# The end of a word, and how else it is written where sandhi is undone. A letter before a hyphen only makes
# the word one that can be pronounced.
_FINALS = {
    **dict.fromkeys("l-a l-A l-i l-I l-u l-U l-f l-e l-E l-o l-O la-N lA-n".split(), ""),
    "l-aH": "as",
    "l-AH": "As",
    "l-iH": "is",
    "l-uH": "us",
    "le-H": "s r",
    "l-ar": "aH",
    "-saH": "sa",
    "la-k": "g",
    "la-w": "q",
    "la-t": "d",
    "la-p": "b",
    "la-m": "M",
    "la-n": "",
    "lA-c": "",
    "la-j": "",
    "e-zaH": "za",
}
_INITIALS = [letter for letter in VOWELS + CONSONANTS if letter not in "FxXNYR"]
_AS_INDEXED = str.maketrans({"~": "M", "'": None})


class _Tables(NamedTuple):
    junctions: dict[str, set[tuple[str, str]]]
    """For each spelling of a junction, every final and initial that can be behind it."""
    endings: dict[str, set[str]]
    """For each way in which a quotation may end, the finals that can be behind it."""


def _spellings(left: str, right: str) -> Iterator[str]:
    yield left + right  # a daṇḍa between them keeps the folds off
    yield fold(left + right)
    yield fold(f"{left}{right}v")[:-1]  # tad dvāram


@cache
def _tables() -> _Tables:
    tables = _Tables(defaultdict(set), defaultdict(set))
    for pattern, undone in _FINALS.items():
        stem, final = pattern.split("-")
        for initial in _INITIALS:
            rest = "la" if initial in VOWELS else "ala"
            word, following = stem + final, initial + rest
            ways = [(ending, initial) for ending in (final, *undone.split())]
            for at in outcomes(word, following, traits_as_first(word), traits_as_second(following), "all"):
                left, right = at.left.translate(_AS_INDEXED), at.right.translate(_AS_INDEXED)
                if left.startswith(stem):
                    ways.append((left[len(stem) :], right.removesuffix(rest)))
            for left, right in ways:
                for spelling in _spellings(left, right):
                    tables.junctions[spelling].add((pattern, initial))
                # Only the vowel that follows tells rāma for rāme from rāma itself.
                if right == initial and (left == final or left not in ("a", "A")):
                    tables.endings[left].add(pattern)
                    tables.endings[fold(left + right)[:-1]].add(pattern)
    tables.endings.pop("", None)
    return _Tables(dict(tables.junctions), dict(tables.endings))


def same_junction(before: str, one: str, other: str, after: str) -> bool:
    """Whether `one` and `other`, between the same letters, are two ways to write where two words meet."""
    # Only a daṇḍa kept a fold from making them equal.
    if len(one + other) <= 2 and fold(before + one + after) == fold(before + other + after):
        return True
    junctions = _tables().junctions
    for left in _ends_of(before):
        for right in ("", after[:1], after[:2]):
            if (these := junctions.get(left + one + right)) and not these.isdisjoint(
                junctions.get(left + other + right, ())
            ):
                return True
    return False


def same_final(before: str, one: str, other: str) -> bool:
    """Whether `one` and `other`, after the same letters, are one end of a word before two different words."""
    endings = _tables().endings
    return any(
        not endings.get(left + one, set()).isdisjoint(endings.get(left + other, ()))
        for left in _ends_of(before)
    )


def same_ending(before: str, one: str, other: str, rest: str) -> bool:
    """Whether a text that ends in `one` is there where a written word ends in `other`, before `rest`."""
    if same_final(before, one, other):
        return True
    junctions, endings = _tables()
    for left in _ends_of(before):
        if finals := endings.get(left + one):
            # A final vowel that has merged with the next word's first stands inside the written word.
            joined = left + other + rest
            least = 1 if len(left + other) > 1 else 2
            for length in range(max(least, len(left)), LONGEST + 1):
                if any(final in finals for final, _ in junctions.get(joined[:length], ())):
                    return True
    return False


def same_beginning(initial: str, before: str, starts_a_word: bool) -> bool:
    """Whether the letters `before` the rest of a word can hold its `initial`, as the e of ceti holds i."""
    junctions = _tables().junctions
    return any(
        first == initial
        for length in range(1 + starts_a_word, min(len(before), LONGEST) + 1)
        for _, first in junctions.get(before[-length:], ())
    )


def _ends_of(letters: str) -> list[str]:
    return ["", letters[-1:], letters[-2:]]
