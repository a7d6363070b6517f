"""The stems that rules give a verb, for the tenses in which the lexicon has not seen it."""

import re
from collections.abc import Collection, Iterator

from sandhi_index.analyzers.alphabet import VOWELS

VerbStem = tuple[str, str]
"""A class of `endings`, and the stem's letters without preverbs or augment."""

_GUNA = dict(zip("iIuUfFx", ("e", "e", "o", "o", "ar", "ar", "al"), strict=True))
_VRDDHI = dict(zip("aiIuUfFeo", ("A", "E", "E", "O", "O", "Ar", "Ar", "E", "O"), strict=True))
_BEFORE_VOWEL = {"e": "ay", "o": "av", "E": "Ay", "O": "Av", "A": "Ay"}
_REDUPLICATED = str.maketrans("kKgGhCJWQTDPBAIUfFeEoO", "ccjjjcjwqtdpbaiuaaiiuu")
_OTHER_VOICE = (
    ("thematic active", "thematic middle"),
    ("nu active", "nu middle"),
    ("nuv active", "nuv middle"),
    ("nā active", "nā middle"),
    ("future active", "future middle"),
    ("weak perfect", "middle perfect"),
)
_PRESENTS = ("thematic", "nu", "nā ", "ā ", "weak active", "weak middle")
# A root's last consonant, and what it makes with the t of an affix.
_WITH_T = {"c": "kt", "j": "kt", "d": "tt", "D": "dD", "B": "bD", "S": "zw", "z": "zw", "p": "pt", "m": "nt"}


def add_augment(stem: str) -> str:
    """Return the stem with the past tenses' augment: a before a consonant, or vṛddhi of a first vowel."""
    return f"a{stem}" if stem[0] not in VOWELS else _VRDDHI.get(stem[0], stem[0]) + stem[1:]


def strengthen_root(root: str, *, vrddhi: bool = False) -> str:
    """Return the root as it stands before a vowel, with guṇa if it can take it, or with vṛddhi."""
    if root[-1] in VOWELS:
        strong = root[:-1] + (_VRDDHI if vrddhi else _GUNA).get(root[-1], root[-1])
        return strong[:-1] + _BEFORE_VOWEL.get(strong[-1], strong[-1])
    grades = _GUNA | {"a": "A"} if vrddhi else _GUNA
    return re.sub(f"[aiufx](?=[^{VOWELS}]$)", lambda vowel: grades.get(vowel[0], vowel[0]), root)


def reduplication_syllable(root: str) -> str:
    """Return the syllable that a perfect puts before the root, or "" if the root starts with a vowel."""
    start = re.match(f"(?:[Szs](?=[kKcwWtTpP]))?([^{VOWELS}])[^{VOWELS}]*([{VOWELS}])", root)
    return (start[1] + start[2]).translate(_REDUPLICATED) if start else ""


def is_derived(base: str) -> bool:
    """Whether a verb has several syllables, as causatives and denominatives do. These are all regular."""
    return len(re.findall(f"[{VOWELS}]", base)) > 1


def unattested_stems(base: str, seen: Collection[VerbStem]) -> list[VerbStem]:
    """Return the unattested stems that those `seen` imply, and rule-made ones for missing classes."""
    stems = dict.fromkeys([*seen, *_implied_stems(seen)])
    classes = {verb_class for verb_class, _ in stems}
    if any(name.startswith(_PRESENTS) and "aorist" not in name for name in classes):
        classes.add("thematic active")
    classes -= {"gerundive"}  # a verb has several
    guessed = [
        stem
        for stem in (_derived_verb_stems if is_derived(base) else _root_stems)(base)
        if stem[0] not in classes
    ]
    if not is_derived(base) and base[-1] not in VOWELS:
        # Epic and Buddhist texts put an i after any root: praṇamiṣyati for praṇaṃsyati.
        guessed += [("past participle", f"{base}it"), ("infinitive", f"{strengthen_root(base)}it")]
    stems |= dict.fromkeys([*guessed, *_implied_stems(guessed)])
    return [stem for stem in stems if stem not in seen and stem[1]]


def regular_stems(base: str) -> list[VerbStem]:
    """Return the stems of a verb in -ay that are certain without attestation. Other verbs have none."""
    return list(_derived_verb_stems(base))[:6] if base.endswith("ay") and is_derived(base) else []


def _implied_stems(stems: Collection[VerbStem]) -> Iterator[VerbStem]:
    """Yield the stems that follow from others, such as the middle from the active."""
    for verb_class, stem in stems:
        for pair in _OTHER_VOICE:
            if verb_class in pair:
                yield pair[verb_class == pair[0]], stem
        if verb_class == "past participle" and stem[-1] in "twDQ":
            yield "absolutive in tvā", f"{stem}v"
        if verb_class == "absolutive in tvā":
            yield "past participle", stem[:-1].replace("ayit", "it")
        if verb_class == "passive" and stem[-2:-1] not in "Ii":
            yield "absolutive in ya", stem
        if verb_class == "infinitive" and stem.endswith(("it", "It")):
            yield "future active", f"{stem[:-1]}zy"
        if verb_class.startswith("future") and stem.endswith(("izy", "Izy")):
            yield "infinitive", f"{stem[:-2]}t"


def _derived_verb_stems(base: str) -> Iterator[VerbStem]:
    """Yield the stems of a causative or a denominative, the six certain ones first."""
    short = base.removesuffix("ay")
    yield "thematic active", base
    yield "periphrastic perfect", base
    yield "future active", f"{base}izy"
    yield "infinitive", f"{base}it"
    yield "past participle", f"{short}it"
    yield "passive", f"{short.removesuffix('y')}y"
    yield "absolutive in tvā", f"{base}itv"
    yield from (("absolutive in ya", f"{stem}y") for stem in (short, base))
    yield from (("gerundive", short + affix) for affix in ("y", "anIy", "aRIy"))


def _root_stems(root: str) -> Iterator[VerbStem]:
    """Yield the stems that the general rules suggest for a root."""
    strong, long, syllable = (
        strengthen_root(root),
        strengthen_root(root, vrddhi=True),
        reduplication_syllable(root),
    )
    yield from (("past participle", stem) for stem in _join_t_affix(root))
    if root[-1] == "A":
        yield from _root_in_a_stems(root[:-1], syllable)
        return
    open_root = root[-1] in VOWELS
    lengthened = re.sub("[iufF]$", lambda v: {"f": "ri", "F": "Ir"}.get(v[0], v[0].upper()), root)
    weak = re.sub("[iIuUfF]$", lambda v: {"i": "y", "u": "uv", "f": "r"}[v[0].lower()], root)
    yield from (("thematic active", stem) for stem in (strong, *([] if open_root else [root, f"{root}y"])))
    if open_root:
        yield "sigmatic aorist", f"{root[:-1]}{_VRDDHI.get(root[-1], root[-1])}z"
    else:
        yield from (("thematic aorist", root), ("sigmatic aorist", strong))
    yield "passive aorist", long
    yield "passive", f"{lengthened}y"
    yield "absolutive in ya", f"{root}ty" if root[-1] in "iuf" else f"{lengthened}y"
    yield "future active", f"{strong}izy"
    guna = root[:-1] + _GUNA.get(root[-1], root[-1]) if open_root else strong
    yield from (("infinitive", stem) for stem in (f"{strong}it", *_join_t_affix(guna)))
    yield from (("gerundive", stem) for stem in (f"{long}y", f"{strong}anIy", f"{strong}aRIy"))
    if syllable:
        yield "strong perfect", syllable + long
        yield "weak perfect", syllable + weak
        if re.fullmatch("[cjtdnpbmyrlSs]a.", root):  # petuḥ, remire
            yield "weak perfect", root.replace("a", "e")


def _root_in_a_stems(start: str, syllable: str) -> Iterator[VerbStem]:
    """Yield the stems of a root in ā, given its letters before the ā and its reduplicating syllable."""
    yield "ā active", start
    yield "future active", f"{start}Asy"
    yield "infinitive", f"{start}At"
    yield "gerundive", f"{start}ey"
    yield "absolutive in ya", f"{start}Ay"
    yield from (("passive", f"{start}{vowel}y") for vowel in "AI")
    yield "weak perfect", syllable + start


def _join_t_affix(root: str) -> list[str]:
    """Return the ways in which a root joins an affix in t, with and without a connecting i."""
    if root[-1] in VOWELS:
        return [root[:-1] + "IrR" if root[-1] == "F" else f"{root}t"]
    return [f"{root}it", *([root[:-1] + _WITH_T[root[-1]]] if root[-1] in _WITH_T else [])]
