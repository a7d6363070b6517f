"""What the gold's verbs are made of: preverbs, a base and its root, and the base's stems."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.morphology.endings import VERB_CLASSES, after_retroflexer, conjugation_of
from sandhi_index.morphology.headword_lexicon import form_key
from sandhi_index.morphology.parses import Parse
from sandhi_index.morphology.preverbs import Preverbs, strip_preverbs, undo_retroflexion
from sandhi_index.morphology.resolving import guess_preverb_split, preverb_splits
from sandhi_index.morphology.verb_stems import (
    VerbStem,
    add_augment,
    is_derived,
    reduplication_syllable,
    strengthen_root,
)

Forms = Mapping[str, Mapping[Parse, int]]
"""Tokens by form and parse."""

_AUGMENTED = ("imperfect", "aorist", "conditional", "pluperfect")
_LEAST_EXPLAINED = 0.5
_TELLING = 20  # tokens
_WELL_KNOWN = 60  # forms
# Verbs whose root no rule below would find.
_ROOTS = dict(
    pair.split(":")
    for pair in (
        "paS:dfS GAtay:han jiGAMs:han jaNGan:han dits:dA Dits:DA Ips:Ap lips:laB rips:raB ropay:ruh arpay:f "
        "jigIz:ji cikIrz:kf jihIrz:hf mumUrz:mf jiGfkz:grah pipfcCiz:pracC didfkz:dfS mImAMs:man BIzay:BI "
        "pAyay:pA pAlay:pA pUray:pF dUzay:duz jYapay:jYA snapay:snA kzapay:kzi jApay:ji prIRay:prI "
        "lamBay:laB ramBay:raB sADay:sAD sisfkz:sfj diDakz:dah Apay:Ap svApay:svap vApay:vap tApay:tap"
    ).split()
)


def split_verbs(verbs: Mapping[str, Forms]) -> dict[str, tuple[Preverbs, str]]:
    """Return each verb's preverbs and base. Shorter verbs are split first, as the longer hold them."""
    splits: dict[str, tuple[Preverbs, str]] = {}
    bases: set[str] = set()
    for verb in sorted(verbs, key=lambda verb: (len(verb), not verb.startswith(tuple("aiuf")), verb)):
        ranked = [
            (_share_explained(verbs[verb], preverbs, base, verbs.get(base, {})), preverbs, base)
            for preverbs, base in preverb_splits(verb, bases.__contains__)
            if base != verb
        ]
        # nī looks like ni-i and ās like ā-as: only its forms can show that so short a verb has a preverb.
        ranked = [split for split in ranked if is_derived(verb) or split[0] >= _LEAST_EXPLAINED]
        best = max(ranked, key=lambda s: (s[0], len(verbs.get(s[2], ())), -len(s[1].letters)), default=None)
        guessed = guess_preverb_split(verb) if is_derived(verb) and not best else None
        splits[verb] = best[1:] if best else guessed or (Preverbs(), verb)
        bases.add(splits[verb][1])
    return splits


def without_preverbs(word: str, parse: Parse, preverbs: Preverbs, base: str, known: Forms) -> str | None:
    """Return a form without its preverbs, or None. At a merged vowel, known forms and the augment decide."""
    if not preverbs.letters:
        return word
    has_augment = parse.category in _AUGMENTED
    if word.startswith(preverbs.letters + base[0]) and base[0] not in VOWELS and not has_augment:
        return undo_retroflexion(word[len(preverbs.letters) :], base)
    rests = [undo_retroflexion(rest, base) for rest in strip_preverbs(preverbs, word)]
    start = add_augment(base)[0] if has_augment else base[0]

    def fit(rest: str) -> tuple[bool, ...]:
        return parse in known.get(rest, ()), rest[0] == start, (rest[0] in VOWELS) == (start in VOWELS)

    return max(rests, key=fit, default=None)


def stems_of(base: str, forms: Forms) -> dict[tuple[str, Parse], VerbStem]:
    """Return the stem of each form that has one, choosing greedily the stems that explain the most."""
    explained: dict[VerbStem, set[tuple[str, Parse]]] = defaultdict(set)
    for word, parses in forms.items():
        for parse in parses:
            for stem in _analyses(word, parse, base[0] if base[0] in VOWELS else ""):
                explained[stem].add((word, parse))
    explained = {
        stem: some
        for stem, some in explained.items()
        if not _is_athematic(stem, explained, forms) and not _lacks_its_vowel(stem, some, forms)
    }
    chosen: dict[tuple[str, Parse], VerbStem] = {}
    while explained:
        best = min(explained, key=lambda s: (-len(explained[s]), VERB_CLASSES.index(s[0]), len(s[1]), s[1]))
        taken = explained.pop(best)
        # One token may be a slip, which would give a well-known verb a whole false tense.
        tokens = sum(forms[word][parse] for word, parse in taken)
        if (len(best[1]) > 1 or len(taken) > 2) and (tokens > 1 or len(forms) < _WELL_KNOWN):
            chosen |= dict.fromkeys(taken, best)
        explained = {stem: rest for stem, some in explained.items() if (rest := some - taken)}
    return chosen


def roots_of_bases(tokens: Mapping[str, int]) -> dict[str, str]:
    """Return the root of each causative, desiderative and intensive. Any other base is its own root."""
    roots = {base: base for base in tokens}
    by_start: dict[str, list[str]] = defaultdict(list)
    for base in tokens:
        by_start[base[0]].append(base)
    for root in sorted(
        (base for base in tokens if not is_derived(base)), key=lambda root: (tokens[root], root)
    ):
        derived = re.compile("|".join(_derivatives(root)))
        starts = {
            root[0],
            reduplication_syllable(root)[:1],
            strengthen_root(root)[0],
            strengthen_root(root, vrddhi=True)[0],
        }
        roots |= {base: root for start in starts for base in by_start[start] if derived.fullmatch(base)}
    return roots | {base: root for base, root in _ROOTS.items() if base in roots and root in roots}


def _is_athematic(stem: VerbStem, explained: Mapping[VerbStem, set[tuple[str, Parse]]], forms: Forms) -> bool:
    """Return whether a seemingly thematic stem is athematic: yanti and yan are no forms of a yati."""
    if stem[0] != "thematic active":
        return False
    own, weak = (
        sum(forms[word][parse] for word, parse in explained.get(one, ()))
        for one in (stem, ("weak active", stem[1]))
    )
    return weak > _TELLING and weak > 0.7 * own


def _lacks_its_vowel(stem: VerbStem, explained: set[tuple[str, Parse]], forms: Forms) -> bool:
    """Return whether a seeming nā stem lacks its ā and ī forms: ghnanti has no ghnāti beside it."""
    if stem[0] != "nā active":
        return False
    tokens = {(word, parse): forms[word][parse] for word, parse in explained}
    telling = sum(count for (word, _), count in tokens.items() if re.search(f"{stem[1]}[AI]", word))
    return sum(tokens.values()) > _TELLING * max(telling, 1)


def _share_explained(forms: Forms, preverbs: Preverbs, base: str, known: Forms) -> float:
    """Return the share of a verb's commonest forms that start as this base's do in the same category."""
    starts = {(word[:3], parse.category) for word, parses in known.items() for parse in parses}
    commonest = sorted(forms, key=lambda word: -sum(forms[word].values()))[:12]
    pairs = [(word, next(iter(forms[word]))) for word in commonest]
    bare = [(without_preverbs(word, parse, preverbs, base, known) or "", parse) for word, parse in pairs]
    return sum((word[:3], parse.category) in starts for word, parse in bare) / len(bare)


def _derivatives(root: str) -> Iterator[str]:
    """Yield regular expressions for a root's causative, desiderative and intensive bases."""
    strong, long = strengthen_root(root), strengthen_root(root, vrddhi=True)
    yield f"{root}pay" if root[-1] == "A" else f"(?:{root}|{strong}|{long})ay"
    if syllable := reduplication_syllable(root):
        opening, vowel, close = re.split(f"([{VOWELS}])", root)
        body = "".join({"s": "[sz]", "t": "[tw]", "T": "[TW]"}.get(letter, letter) for letter in opening)
        grades = {"f": "f|ar|Ir|Ur|r", "F": "ar|Ir|Ur", "i": "i|I|e|ay", "u": "u|U|o|av", "a": "a|A"}
        body += f"(?:{grades.get(vowel) or grades.get(vowel.lower(), vowel)}|{vowel})"
        end = {"m": "Ms", "n": "Ms", "d": "ts", "D": "ts", "t": "ts", "s": "ts", "p": "ps"}.get(
            close[-1:], "kz"
        )
        desiderative = f"(?:{close}iz|{close[:-1]}{end})" if close else "i?[sz]"
        yield f"{syllable[0]}[iu]{body}{desiderative}(?:ay)?"
        yield f"{syllable[0]}(?:[Aeo]|a[MNYnmr][iI]?){body}{close}y?"


@cache
def _endings() -> dict[str, list[tuple[str, bool, Parse]]]:
    """Return, by an ending's letters, each class that has it, whether with the augment, and its parse."""
    endings: dict[str, list[tuple[str, bool, Parse]]] = defaultdict(list)
    for verb_class in VERB_CLASSES:
        for inflection in conjugation_of(verb_class):
            for ending in inflection.endings:
                if not ending.rare or ending.parse.category == "perfect":
                    for letters in {ending.letters, after_retroflexer(ending.letters)}:
                        endings[form_key(letters)].append((verb_class, inflection.augmented, ending.parse))
    return endings


@cache
def _analyses(word: str, parse: Parse, first_vowel: str) -> list[VerbStem]:
    """Return each class and stem that would give a word with this parse."""
    stems = []
    for cut in range(1, len(word)):
        for verb_class, has_augment, own in _endings().get(form_key(word[cut:]), ()):
            is_alike = (own.category, own.person, own.case) == (parse.category, parse.person, parse.case)
            if (
                is_alike
                and own.number == parse.number
                and (own.voice == "passive") == (parse.voice == "passive")
            ):
                stem = _without_augment(word[:cut], first_vowel) if has_augment else word[:cut]
                if stem and stem[-1] not in VOWELS and _fits_class(verb_class, stem):
                    stems.append((verb_class, stem))
    return stems


def _without_augment(stem: str, first_vowel: str) -> str:
    """Return a stem with its augment taken off, or "" if it has none."""
    if first_vowel:
        return first_vowel + stem[1:] if stem[0] == add_augment(first_vowel) else ""
    return stem[1:] if stem[0] == "a" else ""


def _fits_class(verb_class: str, stem: str) -> bool:
    """Return whether a stem's last letters allow it to be of this class."""
    endings = {"nu": "nR", "nā ": "nR", "absolutive in tvā": "v", "absolutive in ya": "y", "passive": "y"}
    if verb_class.startswith("thematic") and stem.endswith(("zv", "sv")):
        return False  # the middle imperative's -sva is no stem with an -a
    if verb_class.startswith("thematic") and len(stem) == 1:
        return False  # hataḥ is no form of a hati
    if verb_class.startswith("nu") and verb_class.startswith("nuv") == (stem[-2:-1] in VOWELS):
        return False  # sunvanti after a vowel, but āpnuvanti after a consonant
    return all(stem[-1] in letters for name, letters in endings.items() if verb_class.startswith(name))
