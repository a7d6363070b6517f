"""The real spellings that a word typed without diacritics can stand for."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, product
from math import prod

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.folds import fold
from sandhi_index.errors import QueryError
from sandhi_index.grammar.lexicon import Trait, traits_as_first
from sandhi_index.matching.patterns.zones import Expansion, Shape, Spelling, Zone, uncut_spelling, with_edits
from sandhi_index.matching.respelling import respellings

MOST_SPELLINGS = 2_000
"""The most spellings of one stretch of a word between two vowels."""
_MOST_WHOLE = 256
_FEW = 16

# What each typed letter, or group of letters, can be. The plainest reading comes first.
_READINGS = {
    **{letter: letter for letter in "gjkpy"},
    "b": "b v",  # vahiḥ
    "v": "v b",
    "a": "a A",
    "i": "i I",
    "u": "u U",
    "e": "e",
    "o": "o",
    "aa": "A",
    "ii": "I",
    "ee": "I",  # geeta
    "uu": "U",
    "oo": "U",  # poorna
    "ai": "E",
    "au": "O",
    "ou": "O",  # goutama
    "ow": "O",  # gowri
    "r": "r f F ri",  # riṣi
    "ri": "f F",  # krishna
    "ru": "f",  # krushna
    "l": "l x",
    "lri": "x",
    "kh": "K",
    "gh": "G",
    "c": "c",
    "ch": "C c",  # chandra
    "chh": "C",
    "jh": "J",
    "t": "t w",
    "th": "T W t",  # geetha
    "d": "d q",
    "dh": "D Q",
    "ph": "P",
    "f": "P",
    "bh": "B",
    "n": "n R Y N M",
    "m": "m M",
    "s": "s S z",
    "sh": "S z s",
    "h": "h H",
    "w": "v b",  # swami
    "x": "kz",  # laxmi
    "z": "S",
    "gy": "jY",  # gyana
    "gn": "jY",
    "gny": "jY",
    "dny": "jY",
    "jny": "jY",
    "ng": "N",
}
# Between vowels, these are often doubled and yet typed single: nishpati, sidhi.
_DOUBLED = {letters[-1]: letters for letters in "tt tT dd dD nn cc jj ww RR pp ll".split()}
_LONGEST = max(map(len, _READINGS))
_V = f"[{VOWELS}]"
# Runs of letters that Sanskrit doesn't have. ^ and $ are the word's ends.
_IMPOSSIBLE = re.compile(
    "|".join(
        (
            f"[fFx]{_V}|{_V}[fFx]|a[iIuU]|A[aAiIuU]|[aiIuU][aA]|[iI][iI]|[uU][uU]|ee|oo|o[uU]",
            r"\^[MHNF]|M\$|mv",  # a final ṃ is found as a spelling of m
            f"[^{VOWELS}][MH]|[MH]{_V}|H[^kKpPSzs$]|M[MH]",
            "[kgcjwqtdpbKGCJWQTDPBSzs]h",
            f"N[^kKgGNmn{VOWELS}$]|Y[^cCjJY{VOWELS}]|[Yh]\\$|[nR][kKgGcCjJ]|R[tTdDn]|n[wWqQR]",
            "S[tTwW]|s[wW]|z[tT]|[tdTD][wWqQ]|[wWqQ][TD]|[Szs][gGjJqQdDbB]",
        )
    )
)
_VOWEL_GROUP = re.compile("[aeiou]+")


def expand(words: Sequence[str]) -> Expansion:
    """Return the branches for all the spellings that words typed without diacritics can stand for."""
    for word in words:
        if not re.fullmatch("[a-pr-z]+", word):
            raise QueryError(
                f"loose: can't read {word!r} as Sanskrit. Type it in plain letters, as in loose:krishna."
            )
    branches = [[_shape(word) for word in words]]
    if len(words) == 1 and len(branches[0][0]) > 1 and (named := _named_spellings(branches[0][0])):
        branches.append([(named,)])
    return Expansion(branches)


def _shape(word: str) -> Shape:
    """Return the zones of a word in plain letters, each with all its possible spellings."""
    cuts = _cuts(word)
    zones = []
    for start, end in pairwise(cuts):
        found = _possible_spellings(word, start, end)
        if len(cuts) == 2:
            zones.append(tuple(map(uncut_spelling, found)))
        else:
            zone = [Spelling(letters, follows="a" if start == 0 else "") for letters in found]
            if end < len(word) and len(zone) <= _FEW:
                zone += [respelt for one in zone for respelt in _respellings(one)]
            zones.append(tuple(zone))
    return tuple(zones)


def _respellings(spelling: Spelling) -> Iterator[Spelling]:
    """Yield a zone's spellings with one seam undone or one nasal changed.

    Dummy letters stand in for the rest of its word.
    """
    before = "" if spelling.follows else "k"
    for edit in respellings(f"{before}{spelling.letters}aka"):
        yield from with_edits(spelling, [edit], len(before))[1:]


def _cuts(word: str) -> list[int]:
    """Return where to cut a word into zones: before sure vowels, away from the ends that sandhi changes."""
    groups = [
        group.start()
        for group in _VOWEL_GROUP.finditer(word)
        if group.start() > 0
        and not (word[group.start() - 1] == "r" and group[0][0] in "iu")
        and not (group.end() == len(word) and group[0] in ("i", "u", "ii", "ee", "uu", "oo"))
    ]
    # Each cut costs a slot, so a stretch runs on while it has few spellings.
    cuts = [0, *groups[:1]]
    for cut, following in zip(groups[1:], [*groups[2:], None], strict=False):
        if following is None or len(_possible_spellings(word, cuts[-1], following)) > _FEW:
            cuts.append(cut)
    return [*cuts, len(word)]


def _possible_spellings(word: str, start: int, end: int) -> list[str]:
    """Return the Sanskrit spellings of `word[start:end]`. Raise QueryError if none or too many."""
    opening = "^" if start == 0 else "k"
    spellings = list(islice(_spellings(word[start:end], opening), MOST_SPELLINGS + 1))
    if len(spellings) > MOST_SPELLINGS:
        raise QueryError(
            f"loose:{word} can be spelt in too many ways. Add its diacritics, or search for a part."
        )
    found: dict[str, str] = {}
    for letters in spellings + _with_one_doubled(spellings, closes=end == len(word)):
        if is_pronounceable(letters, opens=start == 0, closes=end == len(word)):
            found.setdefault(fold(letters), letters)
    if not found:
        raise QueryError(f"loose: can't read {word!r} as Sanskrit. Check its spelling.")
    return list(found.values())


def _with_one_doubled(spellings: list[str], *, closes: bool) -> list[str]:
    """Return the spellings with one consonant between vowels doubled. A vowel follows unless `closes`."""
    single = re.compile(f"(?<={_V})[{''.join(_DOUBLED)}](?={_V}{'' if closes else '|$'})")
    return [
        letters[: found.start()] + _DOUBLED[found[0]] + letters[found.end() :]
        for letters in spellings
        for found in single.finditer(letters)
    ]


def is_pronounceable(letters: str, *, opens: bool, closes: bool) -> bool:
    """Return whether Sanskrit allows these letters, which start a word or a vowel.

    `opens` and `closes` say whether they reach the word's start and its end. If not, a vowel follows.
    """
    return not _IMPOSSIBLE.search(("^" if opens else "k") + letters + ("$" if closes else "e"))


def _spellings(typed: str, before: str) -> Iterator[str]:
    """Yield each SLP1 reading of some plain letters that can follow `before`."""
    if not typed:
        yield ""
    for length in range(min(_LONGEST, len(typed)), 0, -1):
        for letters in _READINGS.get(typed[:length], "").split():
            if letters == "ri" and (before[-1] in VOWELS or _VOWEL_GROUP.match(typed, 1)):
                continue  # this r is no ṛ that has lost its dot
            if not _IMPOSSIBLE.search(before[-1] + letters):
                for rest in _spellings(typed[length:], letters):
                    yield letters + rest


def _named_spellings(shape: Shape) -> Zone:
    """Return the whole spellings that a sūtra names, such as punaḥ, which no zone alone shows."""
    zones = [[one.letters for one in zone if not one.respelt] for zone in shape]
    if prod(map(len, zones)) > _MOST_WHOLE:
        return ()
    spellings = map("".join, product(*zones))
    return tuple(
        uncut_spelling(one) for one in spellings if traits_as_first(one) - {Trait.RETROFLEXING, Trait.LOST_S}
    )
