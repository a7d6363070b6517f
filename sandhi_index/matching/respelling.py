"""How the inside of a word may be written otherwise: with a seam's sandhi undone, or with another nasal."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.analyzers.scripts.output import to_iast
from sandhi_index.grammar.lexicon import RETROFLEXERS, TRANSPARENT, Trait, traits_as_first
from sandhi_index.grammar.undoing import SandhiSplit, joinings, splits_at

_SONORANTS = f"{VOWELS}yrlvNYRnm"
_NASAL = re.compile(
    f"(?<=[{VOWELS}])(?:[MmnNYR](?=[kKgGcCjJwWqQtTdDpPbBSzsh])|[Mm](?=[yrlv])|m(?=[{VOWELS}].))"
)
# An ṇ that the r or ṣ of an earlier member can have made, unless it is that of a case ending.
_RETROFLEXED = re.compile(f"[{RETROFLEXERS}][{TRANSPARENT}]+R(?=[{VOWELS}])(?!(?<=eR)a$|i$|Am$)")
_BY_A_MEMBER = ("8.4.3", "8.4.2")
_DUKHA = re.compile("(?<=du)H?K")
# Letters that meet only where a typist has left the sandhi of a seam undone: satguru, dharmaartha.
_UNDONE = re.compile(
    f"[{VOWELS}](?=[{VOWELS}])|[{VOWELS}](?:H(?![kKpPSzs]|$)|[kwtp](?=[gGjJqQdDbBh])|t(?=[cCSl]))"
)


class Edit(NamedTuple):
    """The letters of a word from `start` up to `end` may stand as `letters`, with a `Variant`'s marks."""

    start: int
    end: int
    letters: str
    rules: tuple[str, ...]
    remark: str


@lru_cache(maxsize=4096)
def respellings(word: str) -> tuple[Edit, ...]:
    """Return every edit that leaves the word the same word, in order. None touches its first letter."""
    found: dict[tuple[int, int, str], Edit] = {}
    for edit in (*_seam_edits(word), *_slip_edits(word)):
        if edit.start:
            found.setdefault((edit.start, edit.end, edit.letters.replace("=", "")), edit)
    return tuple(sorted(found.values()))


def correct_slips(word: str) -> list[str]:
    """Return the word with each possible slip corrected: ahiṃsā for ahimsā, tasmin for tasmiṃ."""
    words = [word[: edit.start] + edit.letters.rstrip("=") + word[edit.end :] for edit in _slip_edits(word)]
    if word.endswith("M") and Trait.N_AS_ANUSVARA in traits_as_first(word):
        words.append(f"{word[:-1]}n")
    return words


def _seam_edits(word: str) -> Iterator[Edit]:
    """Yield the edits that undo, do or vary the sandhi at each possible seam in a word."""
    # Next to no word of one syllable starts with its vowel, so the last vowel starts none.
    last_vowel = len(word) - 1 if word[-1] in "yv" else max(map(word.rfind, VOWELS))  # ity is iti
    vowel = 0
    for cut in range(1, last_vowel):
        vowel = cut - 1 if word[cut - 1] in VOWELS else vowel
        # Only the letters near the cut are passed, so that words share the answer. A named word needs more.
        is_wide = word[cut] in "zR" or word[vowel:cut] == "ar"
        near = (
            (word[max(cut - 8, 0) : cut], word[cut : cut + 5])
            if is_wide
            else (word[vowel:cut], word[cut : cut + 3])
        )
        for start, end, letters, rules, remark in _edits_at(*near):
            yield Edit(cut + start, cut + end, letters, rules, remark)
    for found in _RETROFLEXED.finditer(word) if "R" in word else ():
        place, remark = found.end() - 1, "sandhi undone: ṇ as n"
        if len(found[0]) > 4:  # rāma-ayanam
            yield Edit(place, place + 1, "=n", _BY_A_MEMBER, remark)
        if len(word) - place > 3:  # śūrpa-nakhā
            yield Edit(place, place + 1, "-n", _BY_A_MEMBER, remark)
    for found in _UNDONE.finditer(word, 1):
        cut = found.end()
        for one in joinings(found[0], word[cut]):
            joined = one.left + one.right.removeprefix("'")
            if joined != found[0] + word[cut]:
                remark = f"sandhi done: {to_iast(found[0])} + {to_iast(word[cut])} as {to_iast(joined)}"
                yield Edit(*_trim_edit(found.start(), found[0] + word[cut], joined), one.rules, remark)


@lru_cache(maxsize=1 << 14)
def _edits_at(before: str, after: str) -> list[Edit]:
    """Return the edits for a seam between these letters, with offsets from the seam."""
    return [
        edit for one in splits_at(before, after) for edit in _edits_of_undoing(one, after[len(one.right)])
    ]


@lru_cache(maxsize=8192)
def _edits_of_undoing(undoing: SandhiSplit, following: str) -> tuple[Edit, ...]:
    """Return the ways to write a seam whose sandhi can be undone so, with offsets from the seam."""
    first, second, joined = undoing.first, undoing.second, undoing.left + undoing.right
    initial = (second + following)[0]
    found = []
    for final in _written_finals(first):
        mark = (
            "-" if _could_be_one_word(final, initial) or (final in VOWELS and initial not in VOWELS) else ""
        )
        # A fold reaches across a gap, so it acts before the gap is marked.
        ending = first[:-1] + fold(final + initial)[0]
        if fold(ending + second + following) != fold(joined + following):
            shown = f"{to_iast(first[:-1] + final)} + {to_iast(second or following)}"
            remark = f"sandhi undone: {to_iast(joined + following * (not second))} as {shown}"
            place = _trim_edit(-len(undoing.left), joined, ending + mark + second)
            found.append(Edit(*place, undoing.rules, remark))
    if first[-1] not in VOWELS and second and second[0] not in VOWELS:
        for other in joinings(first, second):
            letters = other.left + other.right
            if fold(letters + following) != fold(joined + following) and letters != first + second:
                remark = f"other sandhi: {to_iast(joined)} as {to_iast(letters)}"
                found.append(Edit(*_trim_edit(-len(undoing.left), joined, letters), other.rules, remark))
    return tuple(found)


def _written_finals(first: str) -> str:
    """Return the last letters that an editor who undoes sandhi may write for this word."""
    if first[-1] == "s":
        return "Hs"
    return "H" if first[-1] == "r" else first[-1]


def _could_be_one_word(final: str, initial: str) -> bool:
    """Return whether two letters also meet inside words, so that only a gap shows a seam: sat-ya."""
    return final in "ncj" or (final not in f"{VOWELS}H" and initial in _SONORANTS)


def _trim_edit(start: int, old: str, new: str) -> tuple[int, int, str]:
    """Return a replacement's start, end and letters, without those it leaves alone. At least one stays."""
    while len(old) > 1 and len(new) > 1 and old[-1] == new[-1]:
        old, new = old[:-1], new[:-1]
    while len(old) > 1 and len(new) > 1 and old[0] == new[0] and new[1] != "-":
        start, old, new = start + 1, old[1:], new[1:]
    return start, start + len(old), new


def _slip_edits(word: str) -> Iterator[Edit]:
    """Yield the edits for common slips: one nasal for another, and duḥkha with or without its visarga."""
    for found in _NASAL.finditer(word):
        place, own = found.span()[0], found[0]
        following = word[place + 1]
        others = (
            "Mm"
            if following in _SONORANTS
            else "Mmn" + "N" * (following in "Szsh") + "Y" * (following == "S")
        )
        for other in others:
            if fold(other + following) != fold(own + following) and (
                other == "M" or fold(other + following)[0] != "M"
            ):
                # Before a gap, this nasal would be the end of another word.
                mark = "" if other == "M" and following not in "yrlv" else "="
                yield Edit(place, place + 1, other + mark, (), _nasal_remark(own, other))
    for found in _DUKHA.finditer(word):
        if found[0] == "K":
            yield Edit(*found.span(), "HK", (), "kh written ḥkh")
        else:
            yield Edit(*found.span(), "K", (), "ḥkh written kh")


@lru_cache(maxsize=64)
def _nasal_remark(own: str, other: str) -> str:
    """Return the remark that one nasal is written for another."""
    return f"{to_iast(own)} written {to_iast(other)}"
