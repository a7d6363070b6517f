"""Irregular sandhi: what epic, Buddhist and Vedic texts, and their editors, do beyond Pāṇini's rules.

Each usage looks like something commoner, so each is allowed only where little else could be meant.
Letters may carry the marks of a `Variant` in `matching/patterns/`, such as - and | for gaps.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sandhi_index.grammar.lexicon import NO_TRAITS, Trait, Traits
from sandhi_index.grammar.processor import outcomes
from sandhi_index.grammar.schema import VOWELS

CLIPPED_PARTICLES = {"iti": "ti", "api": "pi", "iva": "va"}
"""Particles that Buddhist texts write without their vowel."""
CLIPPED_REMARK = "first vowel dropped, as in Buddhist Sanskrit"
ELIDED_REMARK = "ā elided as a is"
ITI_REMARK = "iti added, as in a padapāṭha"
WORD_END = ("|#",)

_PADAPURANA = "6.1.134"
_DOUBLE_SANDHI_REMARK = "sandhi done twice"
# Words of one syllable that hide in the end of another: indrā yāhi is indra ā yāhi, and syāmed is syāma it.
_MERGED_PARTICLE = re.compile("(?<! )(?:A|e[td])$")
_MERGED_PARTICLE_REMARK = "ā or it parted from the word before, as in a padapāṭha"
_HIATUS_BRIDGES = "mrdy"
_LONG = {"a": "A", "i": "I", "u": "U"}
_PLUTI = {"e": "A-i", "E": "A-i", "o": "A-u", "O": "A-u"}
# The words most often joined twice, and the letters that identify them once their vowel has merged.
_JOINED_TWICE = {"i": (("=v", "aAeEoO"), ("=t", "iIy")), "e": (("=v", "aAeEoO"),), "u": (("=v", "A", "c"),)}
_JOINED_TO_SAH = {"i": (("=M", "d", "r"), ("=m", "aAeO")), "e": (("=z", "aAeo"),), "o": (("=z", "a", "D"),)}


class IrregularEnding(NamedTuple):
    """An irregular end of a word: its last `cut` letters stand as `put`, before the letters `after`."""

    cut: int
    put: str
    after: tuple[str, ...]
    remark: str
    rules: tuple[str, ...] = ()


class IrregularJunction(NamedTuple):
    """An irregular junction: how the two words are written, with a remark for the reader."""

    left: str
    right: str
    remark: str
    rules: tuple[str, ...] = ()


def _underlying_finals(word: str, traits: Traits) -> str:
    """Return the letters (s, r) that an editor who undoes sandhi may print for a word's visarga."""
    if len(word) < 2 or word[-1] not in "Hsr" or word[-2] not in VOWELS:
        return ""
    has_r = word[-2] not in "aA" or not traits.isdisjoint({Trait.ALWAYS_R, Trait.SOMETIMES_R, Trait.AHAR})
    return ("sr" if has_r else "s").replace(word[-1], "")


@cache
def irregular_endings(end: str, traits: Traits) -> tuple[IrregularEnding, ...]:
    """Return the irregular endings of a word whose last two letters are `end`."""
    found = [
        IrregularEnding(1, final, WORD_END, _underlying_final_remark(final))
        for final in _underlying_finals(end, traits)
    ]
    if Trait.N_AS_ANUSVARA in traits:
        found.append(IrregularEnding(1, _other_nasal(end), (), _nasal_remark(end)))
    if end in ("aH", "AH", "as", "As"):
        for followers in (_JOINED_TWICE, _JOINED_TO_SAH if Trait.SAH in traits else {}):
            found += [
                IrregularEnding(2, twice.right[0], after, twice.remark, twice.rules)
                for vowel, afters in followers.items()
                for twice in _double_sandhi(end, f"{vowel}va", traits)
                for after in afters
            ]
    if end[-1] in _PLUTI:
        found.append(IrregularEnding(1, _PLUTI[end[-1]], WORD_END, "pluti", ("8.2.107",)))
    elif len(end) == 2 and end[0] in _LONG and end[1] in "mMHtn":
        # The 3 of a pluti is a gap. With none after the word too, this would be any ā before any such letter.
        for final in "mM" if end[1] in "mM" else end[1]:
            afters = [WORD_END, ("i", "t")] if final == "m" else [WORD_END]
            found += [
                IrregularEnding(2, f"{_LONG[end[0]]}-{final}", after, "pluti", ("8.2.82",))
                for after in afters
            ]
    return tuple(found)


def irregular_junctions(left: str, right: str, first: Traits) -> Iterator[IrregularJunction]:
    """Yield the irregular ways in which two words meet. `first` has the traits of `left`."""
    for final in _underlying_finals(left, first):
        yield IrregularJunction(left[:-1] + final, f"|{right}", _underlying_final_remark(final))
    if Trait.N_AS_ANUSVARA in first:
        yield IrregularJunction(left[:-1] + _other_nasal(left), right, _nasal_remark(left))
    for ending in _before_added_iti(left, first):
        yield IrregularJunction(f"{ending}iti", f"|{right}", ITI_REMARK)
    if (merged := _MERGED_PARTICLE.search(left)) is not None:
        particle, sutra = ("A", "6.1.101") if merged[0] == "A" else ("it", "6.1.87")
        for vowel in "aA":
            parted = f"{left[: merged.start()]}{vowel}-{particle}"
            yield IrregularJunction(parted, f"|{right}", _MERGED_PARTICLE_REMARK, (sutra,))
    if left[-1] in VOWELS:
        yield IrregularJunction(f"{left}-H", right, "a colon between the words")
    if right[0] not in VOWELS:
        if left.endswith("aH"):
            yield IrregularJunction(f"{left[:-2]}o", right, "aḥ written o, as in Buddhist Sanskrit")
        return
    yield from _double_sandhi(left, right, first)
    if right[0] == "A" and len(right) > 1 and left.endswith(("e", "o", "aH", "as")):
        yield IrregularJunction(
            left if left[-1] in "eo" else f"{left[:-2]}o", right[1:], ELIDED_REMARK, ("6.1.109",)
        )
    if left[-1] in VOWELS or left.endswith(("aH", "AH")):
        # Unless an editor has set it off, a bridge can't be told from an ending: nadīm iva.
        for bridge in _HIATUS_BRIDGES:
            yield IrregularJunction(
                f"{left.removesuffix('H')}-{bridge}", f"-{right}", f"{bridge} bridges the hiatus"
            )


def _before_added_iti(end: str, traits: Traits) -> list[str]:
    """Return a word's end as it stands before a padapāṭha's iti, which marks a pragṛhya vowel or an r."""
    if end[-1] in "IUeo" or end[-1] == "r":
        return [end]
    return [f"{end[:-1]}r"] if end.endswith(("aH", "AH")) and "r" in _underlying_finals(end, traits) else []


def repeated_after_iti(word: str) -> str | None:
    """Return the word as a padapāṭha may repeat it after its iti (śatakrato iti śata-krato), or None."""
    if word[-1] == "r":
        return f"{word[:-1]}H"
    whole = re.sub("av$|[yv]$", lambda end: {"av": "o", "y": "I", "v": "U"}[end[0]], word)
    return whole if whole[-1] in "IUeo" and sum(sign in VOWELS for sign in whole) > 2 else None


def _double_sandhi(left: str, right: str, first: Traits) -> Iterator[IrregularJunction]:
    """Yield the junctions of double sandhi, which closes the hiatus left by a lost s or y: tatovāca."""
    if not left.endswith(("aH", "AH", "as", "As", "e", "E")):
        return
    for once in outcomes(left, right, first, NO_TRAITS, "all"):
        if "8.3.19" in once.rules:
            for twice in outcomes(once.left, once.right, NO_TRAITS, NO_TRAITS, "all"):
                if twice.shared:
                    rules = (_PADAPURANA,) if Trait.SAH in first else once.rules
                    yield IrregularJunction(
                        twice.left, twice.right, _DOUBLE_SANDHI_REMARK, rules + twice.rules
                    )


def _underlying_final_remark(final: str) -> str:
    """Return the remark for a final s or r that is printed in place of visarga."""
    return f"final {final} left as it is"


def _other_nasal(word: str) -> str:
    """Return ṃ for a word that ends in n, and else n."""
    return "M" if word.endswith("n") else "n"


def _nasal_remark(word: str) -> str:
    """Return the remark for a word whose final n and ṃ are exchanged."""
    return "final n written ṃ" if word.endswith("n") else "final ṃ written n"
