"""What epic, Buddhist and Vedic texts, and their editors, do at a word's edges beyond Pāṇini's sandhi.

Each usage looks like something commoner, so each is allowed only where little else could be meant.
Letters may carry the marks that `matching.patterns.drafts.Variant` explains.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sandhi_index.grammar.lexicon import NO_TRAITS, Trait, Traits
from sandhi_index.grammar.processor import outcomes
from sandhi_index.grammar.schema import VOWELS

CLIPPED = {"iti": "ti", "api": "pi", "iva": "va"}
"""Particles that Buddhist texts write without their vowel."""
CLIPPED_REMARK = "first vowel dropped, as in Buddhist Sanskrit"
ELIDED_REMARK = "ā elided as a is"
WORD_END = ("|#",)

_PADAPURANA = "6.1.134"
_TWICE = "sandhi done twice"
_BRIDGES = "mrdy"
_LONG = {"a": "A", "i": "I", "u": "U"}
_PLUTI = {"e": "A-i", "E": "A-i", "o": "A-u", "O": "A-u"}
# The words that sandhi most often joins twice, and the letters that tell them once their vowel has merged.
_JOINED_TWICE = {"i": (("=v", "aAeEoO"), ("=t", "iIy")), "e": (("=v", "aAeEoO"),), "u": (("=v", "A", "c"),)}
_JOINED_TO_SAH = {"i": (("=M", "d", "r"), ("=m", "aAeO")), "e": (("=z", "aAeo"),), "o": (("=z", "a", "D"),)}


class Ending(NamedTuple):
    """The last `cut` letters of a word stand as `put`, before these letters."""

    cut: int
    put: str
    after: tuple[str, ...]
    remark: str
    rules: tuple[str, ...] = ()


class Meeting(NamedTuple):
    """Two words as they stand side by side."""

    left: str
    right: str
    remark: str
    rules: tuple[str, ...] = ()


def finals_left_alone(word: str, traits: Traits) -> str:
    """The letters that a word's visarga stands for, and that an editor who undoes sandhi may print."""
    if len(word) < 2 or word[-1] not in "Hsr" or word[-2] not in VOWELS:
        return ""
    has_r = word[-2] not in "aA" or not traits.isdisjoint({Trait.ALWAYS_R, Trait.SOMETIMES_R, Trait.AHAR})
    return ("sr" if has_r else "s").replace(word[-1], "")


@cache
def endings(end: str, traits: Traits) -> tuple[Ending, ...]:
    """The irregular forms of a word whose last two letters these are."""
    found = [Ending(1, final, WORD_END, _left_alone(final)) for final in finals_left_alone(end, traits)]
    if Trait.N_AS_ANUSVARA in traits:
        found.append(Ending(1, _other_nasal(end), (), _nasal_remark(end)))
    if end in ("aH", "AH", "as", "As"):
        for followers in (_JOINED_TWICE, _JOINED_TO_SAH if Trait.SAH in traits else {}):
            found += [
                Ending(2, twice.right[0], after, twice.remark, twice.rules)
                for vowel, afters in followers.items()
                for twice in _joined_twice(end, f"{vowel}va", traits)
                for after in afters
            ]
    if end[-1] in _PLUTI:
        found.append(Ending(1, _PLUTI[end[-1]], WORD_END, "pluti", ("8.2.107",)))
    elif len(end) == 2 and end[0] in _LONG and end[1] in "mMHtn":
        # The 3 of a pluti is a gap. With none after the word too, this would be any ā before any such letter.
        for final in "mM" if end[1] in "mM" else end[1]:
            afters = [WORD_END, ("i", "t")] if final == "m" else [WORD_END]
            found += [Ending(2, f"{_LONG[end[0]]}-{final}", after, "pluti", ("8.2.82",)) for after in afters]
    return tuple(found)


def meetings(left: str, right: str, first: Traits) -> Iterator[Meeting]:
    """The irregular ways in which two words meet."""
    for final in finals_left_alone(left, first):
        yield Meeting(left[:-1] + final, f"|{right}", _left_alone(final))
    if Trait.N_AS_ANUSVARA in first:
        yield Meeting(left[:-1] + _other_nasal(left), right, _nasal_remark(left))
    if left[-1] in VOWELS:
        yield Meeting(f"{left}-H", right, "a colon between the words")
    if right[0] not in VOWELS:
        if left.endswith("aH"):
            yield Meeting(f"{left[:-2]}o", right, "aḥ written o, as in Buddhist Sanskrit")
        return
    yield from _joined_twice(left, right, first)
    if right[0] == "A" and len(right) > 1 and left.endswith(("e", "o", "aH", "as")):
        yield Meeting(left if left[-1] in "eo" else f"{left[:-2]}o", right[1:], ELIDED_REMARK, ("6.1.109",))
    if left[-1] in VOWELS or left.endswith(("aH", "AH")):
        # Unless an editor has set it off, a bridge can't be told from an ending: nadīm iva.
        for bridge in _BRIDGES:
            yield Meeting(f"{left.removesuffix('H')}-{bridge}", f"-{right}", f"{bridge} bridges the hiatus")


def _joined_twice(left: str, right: str, first: Traits) -> Iterator[Meeting]:
    """The hiatus that a lost s or y leaves is closed by running the processor again: tatovāca, saiṣa."""
    if not left.endswith(("aH", "AH", "as", "As", "e", "E")):
        return
    for once in outcomes(left, right, first, NO_TRAITS, "all"):
        if "8.3.19" in once.rules:
            for twice in outcomes(once.left, once.right, NO_TRAITS, NO_TRAITS, "all"):
                if twice.shared:
                    rules = (_PADAPURANA,) if Trait.SAH in first else once.rules
                    yield Meeting(twice.left, twice.right, _TWICE, rules + twice.rules)


def _left_alone(final: str) -> str:
    return f"final {final} left as it is"


def _other_nasal(word: str) -> str:
    return "M" if word.endswith("n") else "n"


def _nasal_remark(word: str) -> str:
    return "final n written ṃ" if word.endswith("n") else "final ṃ written n"
