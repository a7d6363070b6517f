"""How dictionaries and the Dhātupāṭha cite a root or a stem, where the lexicon spells it otherwise.

These functions only propose spellings, in SLP1. The caller keeps those that the lexicon has.
"""

import re
from collections.abc import Iterator

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.morphology.preverbs import undo_retroflexion
from sandhi_index.morphology.verb_stems import strengthen_root

_C, _V = f"[^{VOWELS}]", f"[{VOWELS}]"

_STEMS = (
    ("ar$", "f"),
    ("(?<=[yv])[aA]Ms$|(?<=.v)at$", "as"),
    ("(?<=[iu])z$", "s"),
    ("aYc$", "ac"),
    ("(?<=[aA])[ck]$", "Yc"),
    ("Ant$", "at"),
    ("aya$", "ay"),
    ("^(paT|paTi|panTan?|panTAH?)$", "paTin"),
    ("^aha[ns]$", "ahar"),
    ("^pum([aA]M)?s$", "puMs"),
    ("^dy[uoO]$", "div"),
    ("^anaqv[aA]h$", "anaquh"),
    ("^(asT|daD|sakT|akz)an$", r"\1i"),
    ("^(e?t|y)a$", r"\1ad"),
    ("^asma[dt]?$", "mad"),
    ("^yuzma[dt]?$", "tvad"),
    # A nominative that is the stem with its last consonant as in pause: vāk, dik, samrāṭ.
    *((f"(?<={_V})k$", last) for last in "cjS"),
    *((f"(?<={_V})w$", last) for last in "jSz"),
)
# A stem as it stands in the nominative or in a compound: karma, ātmā, pitā, yogī, candramā.
_SHORTENED_STEMS = (("[aA]$", "an"), ("[iI]$", "in"), ("(?<=t)A$", "f"), ("(?<=m)A$", "as"))

_ROOTS = (
    ("E$|(?<=^Sv)i$", "A"),  # dhyai (6.1.45)
    ("^(hv|D|d|m)e$|^(S|c?C|s)o$", r"\1\2A"),  # listed, as any other final e or o is an ending
    ("^(vy)A$", r"\1e"),
    ("^(sty)A$", r"\1E"),
    ("F$", "f"),
    (f"[NYRnmM](?={_C}$)", ""),  # manth
    (f"(?<=a)(?=[jSsTDdB]$)(?<={_C}a)", "M"),  # saj, stabh
    ("sj$", "jj"),
    ("iv$", "Iv"),
    (f"ur(?={_C})", "Ur"),  # murch (8.2.78)
    (f"ar(?={_C}?$)", "f"),  # smar and vart, as Böhtlingk has them
)
IRREGULAR_ROOTS = dict(
    pair.split(":")
    for pair in """
    manT:maT div:dIv zWiv:zWIv DmA:Dam hU:hvA SU:Svi pyAy:pyA graB:grah gfh:grah Brasj:Bfjj Brajj:Bfjj
    pfC:pracC pfcC:pracC gaC:gam gacC:gam kFt:kIrtay kIrt:kIrtay kalp:kxp iR:i ohAk:hA cakziN:cakz
    """.split()
)
"""Each root that no rule respells, and the lexicon's verb for it."""
_FIRST_MARKER = re.compile(f"^(?:qu|wuo?|Yi|o|u(?=C))(?={_C}+{_V})")  # 1.3.5
_LAST_MARKER = re.compile(f"(?<={_V})[YN]$|(?<={_C})(?:ir|az|x|[uU]|(?<!t)f)$")
_AMBIGUOUS_MARKER = re.compile(f"(?<={_C})[aAIef]$")


def stems_cited_as(word: str) -> list[str]:
    """Return the stems that another dictionary may spell as this word: pitṛ for pitar."""
    return _respellings(word, _STEMS)


def stems_shortened_to(word: str) -> list[str]:
    """Return the stems whose nominative, or whose form in a compound, this word may be."""
    return _respellings(word, _SHORTENED_STEMS)


def roots_cited_as(word: str, *, is_verb: bool, is_bare: bool) -> list[list[str]]:
    """Return the verbs that a root may be filed under, in groups from the least changed to the most.

    Only a root that `is_bare` of preverbs has anubandhas. A last a or i is taken for one only if the word
    `is_verb`, since a noun may end so too.
    """
    if word in IRREGULAR_ROOTS:
        return [[IRREGULAR_ROOTS[word]]]
    groups = []
    for marked in dict.fromkeys(_without_markers(word, is_verb) if is_bare else [word]):
        # 6.1.64 and 6.1.65: ṣṭhā is sthā, and ṇī is nī.
        root = undo_retroflexion(marked, "s") if marked[0] in "zR" else marked
        groups += [[root] if root != word else [], _respellings(root, _ROOTS) + _tenth_class_stems(root)]
        groups += [[IRREGULAR_ROOTS[root]]] if root in IRREGULAR_ROOTS else []
    return groups


def _tenth_class_stems(root: str) -> list[str]:
    """Return the stems in -ay that a root may have, the unstrengthened first: cintay, coray, tāḍay."""
    if not re.fullmatch(f"{_C}*{_V}{_C}+|.*{_V}.*{_V}{_C}*[^{VOWELS}tnmsrHy]", root):
        return []
    stems = (root, strengthen_root(root), strengthen_root(root, vrddhi=True))
    return [f"{stem}ay" for stem in dict.fromkeys(stems)]


def _without_markers(word: str, is_verb: bool) -> Iterator[str]:
    """Yield the word, and then what is left of it without the Dhātupāṭha's anubandhas: ḍukṛñ, gamḷ, vadi."""
    yield word
    start = _FIRST_MARKER.sub("", word)
    roots = [start, _LAST_MARKER.sub("", start)]
    if is_verb or start != word:
        roots.append(_AMBIGUOUS_MARKER.sub("", start))
        roots.append(re.sub(f"(?<={_V})({_C}+)i$", r"M\1", start))  # an i adds a nasal (7.1.58)
    yield from (root for root in roots if re.search(_V, root))


def _respellings(word: str, rules: tuple[tuple[str, str], ...]) -> list[str]:
    """Return what each rule that applies makes of the word."""
    return [spelt for cited, usual in rules if (spelt := re.sub(cited, usual, word)) != word]
