"""From a word as a user gives it to the headwords that it stands for."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.morphology.headword_lexicon import Headword, Lexicon, form_key, headword_key
from sandhi_index.morphology.inflection import inflections_of
from sandhi_index.morphology.preverbs import (
    PREVERBS,
    Preverbs,
    before,
    chains_before,
    remainders,
    with_retroflex,
    without_retroflex,
)
from sandhi_index.morphology.written_words import before_sandhi

# -- The known headwords that are spelt most like an unknown one.


_MOST = 5
_LEAST_LIKENESS = 0.7
_COMPARED = 40
_FAR_COMMONER = 30
_LONG = 12
_WITH_DIACRITIC = {"a": "A", "i": "I", "u": "U", "r": "f", "t": "w", "d": "q", "n": "RYN", "s": "Sz"}
# Letters that differ by a diacritic or an h, which is where most slips are.
_ROUGHLY = str.maketrans("AIUfFEOKGCJwWqQTDPBvNYRMmSzH", "aiurreokgcjttddtdpbbnnnnnssh")


def nearest_headwords(word: str, lexicon: Lexicon, *, verb_only: bool = False) -> list[str]:
    """The nearest first. Of two that are equally near, the commoner comes first."""
    key = headword_key(word)
    rough = key.translate(_ROUGHLY)
    matcher = SequenceMatcher(b=rough, autojunk=False)
    likeness = {}
    for spelling in lexicon.spellings():
        if abs(len(spelling) - len(key)) <= 2 and spelling != key:
            other = spelling.translate(_ROUGHLY)
            if other[:2] == rough[:2] or other[-3:] == rough[-3:] or other[::2] == rough[::2]:
                matcher.set_seq1(other)
                if matcher.quick_ratio() >= _LEAST_LIKENESS and (ratio := matcher.ratio()) >= _LEAST_LIKENESS:
                    likeness[spelling] = ratio
    ranked = []
    for spelling in sorted(likeness, key=lambda spelling: -likeness[spelling])[
        : _COMPARED * (1 + 9 * verb_only)
    ]:
        known = lexicon.headword(spelling)
        if known and (known.base or not verb_only):
            exactly = SequenceMatcher(a=spelling, b=key).ratio()
            ranked.append((likeness[spelling] + exactly / 4 + math.log10(known.tokens) / 25, known.word))
    return [word for _, word in sorted(ranked, reverse=True)[:_MOST]]


def commoner_lookalike(word: str, lexicon: Lexicon) -> str | None:
    """A far commoner headword that differs only by a diacritic or two: ātman for atman."""
    own = lexicon.headword(word)
    spellings = {word}
    for _ in range(2 if len(word) < _LONG else 1):
        spellings |= {
            spelling[:place] + other + spelling[place + 1 :]
            for spelling in spellings
            for place, letter in enumerate(spelling[:-1])
            for other in _WITH_DIACRITIC.get(letter, "")
        }
    known = (headword for spelling in sorted(spellings) if (headword := lexicon.headword(spelling)))
    best = max(known, key=lambda headword: headword.tokens, default=None)
    return best.word if best and own and best.tokens > _FAR_COMMONER * own.tokens else None


# -- From a word as a user gives it to the headwords that it stands for.


ROOT_SIGN = "√"
"""Before a word, it asks for the verb alone."""

_LEAST_SHARE = 0.02
"""A form's rarer headwords are mostly slips in the corpus."""
_DICTIONARY_SPELLINGS = (
    ("ar$", "f"),
    ("(?<=[yv])[aA]Ms$", "as"),
    ("(?<=[iu])z$", "s"),
    ("aYc$", "ac"),
    ("aya$", "ay"),
)
_PRONOUNS = {"asmad": "mad", "yuzmad": "tvad", "kim": "ka"}
_NOUN = re.compile(
    f"[{VOWELS}]$|[{VOWELS}].*([aiu]s|[aiu]n|[aiuf]t|[{VOWELS}][cjdDpBSzh])$|^[^{VOWELS}]*[{VOWELS}][cjtdDSzh]$"
)
_ROOT = re.compile(f"[^{VOWELS}MH]{{1,3}}(?:[AiIuUfF]|[{VOWELS}][^{VOWELS}H]{{1,3}})(?<!ay)")
_DERIVED = re.compile(f"[^{VOWELS}MH]{{1,3}}[{VOWELS}].*[aAI]y")
# Words that are no preverbs stand so only before these: alaṃkṛ, bhasmībhū, antardhā.
_AUXILIARIES = ("kf", "BU", "DA", "gam", "kAray", "BAvay")
_PREVERB_SPELLINGS = {"nir": "nis", "niH": "nis", "niz": "nis", "ut": "ud", "saM": "sam"}
_LEAST_SUFFIX = 3
_WELL_KNOWN = 100  # tokens
_SUPPLETIVES = {"dfS": "paS"}


class Resolved(NamedTuple):
    """`headwords` is empty if the word is unknown, and can be neither a noun nor a verb."""

    headwords: tuple[Headword, ...]
    is_form: bool = False
    """Whether the word is only a form of them."""

    @property
    def is_known(self) -> bool:
        return any(headword.tokens for headword in self.headwords)


def resolve(word: str, lexicon: Lexicon) -> Resolved:
    """A headword means itself, and a form its headwords. An unknown word is taken for what it looks like."""
    verb_only = word.startswith(ROOT_SIGN)
    word = word.removeprefix(ROOT_SIGN)
    for is_form, way in (
        (False, _itself),
        (True, _attested_as),
        (True, _spelt_otherwise),
        (True, _inflected_as),
        (True, _with_sandhi),
    ):
        found = [one for one in way(word, lexicon) if one.base or not verb_only]
        if found:
            return Resolved(tuple(map(_as_verb, found) if verb_only else found), is_form)
    guess = unknown_headword(word, lexicon, verb_only=verb_only)
    return Resolved((guess,) if guess else ())


def unknown_headword(word: str, lexicon: Lexicon, *, verb_only: bool = False) -> Headword | None:
    """A word that the lexicon lacks, as a noun if it can be one, and as a verb if it can be that."""
    word = word if verb_only else re.sub("(?<=.[mv])ant$", "at", word)
    splits = splits_of(word, lambda base: lexicon.base(base) is not None)
    known = max(splits, key=lambda split: _tokens_of(split[1], lexicon), default=None)
    may_guess = (verb_only or word[-1] not in VOWELS) and not lexicon.tally(word).tokens  # ātman is no ā-tman
    guessed = known or (guessed_split(word) if may_guess else None)
    preverbs, base = guessed or (Preverbs(), "")
    is_noun = _NOUN.search(word) and not verb_only and not (known and word[-1] not in "AI")
    genders = {"": 0} if is_noun else {}
    return Headword(word, genders=genders, preverbs=preverbs, base=base) if genders or base else None


def splits_of(verb: str, is_base: Callable[[str], bool]) -> list[tuple[Preverbs, str]]:
    """Each way to read a verb as preverbs and a base, or as a base alone."""
    splits = [(Preverbs(), verb)] if is_base(verb) else []
    for preverbs in chains_before(verb):
        for rest in remainders(preverbs, verb):
            bases = dict.fromkeys((rest, without_retroflex(rest, "s")))
            splits += [(preverbs, base) for base in bases if base != verb and is_base(base)]
    for base in _AUXILIARIES:
        first = verb.removesuffix(base)
        if not splits and first != verb and len(first) > 2 and re.search("[AIUuMNmszrtwk]$", first):
            splits.append((Preverbs(first, first), base))
    return splits


def guessed_split(verb: str) -> tuple[Preverbs, str] | None:
    """As many preverbs as leave something that looks like a root, or like a verb derived from one."""
    splits = splits_of(verb, lambda base: bool(_ROOT.fullmatch(base) or _DERIVED.fullmatch(base)))
    return min(splits, key=lambda split: len(split[1]), default=None)


def family_of(verbs: tuple[Headword, ...], lexicon: Lexicon) -> tuple[Headword, ...]:
    """Every verb that is made from these verbs' roots, with any one preverb even where none is known."""
    family = {headword_key(verb.word): verb for verb in verbs}
    for root in roots_of(verbs, lexicon):
        for word in lexicon.family_of(root):
            if known := lexicon.headword(word):
                family.setdefault(headword_key(word), _as_verb(known))
        for preverbs in (Preverbs(), *(Preverbs(preverb, preverb) for preverb in PREVERBS)):
            if not any(verb.preverbs == preverbs and verb.base == root for verb in family.values()):
                word = before(preverbs, root)
                family.setdefault(headword_key(word), Headword(word, preverbs=preverbs, base=root))
    return tuple(family.values())


def with_suppletives(headwords: Sequence[Headword], lexicon: Lexicon) -> list[Headword]:
    """The DCS files dṛś's present stem now under dṛś and now under paś. Both are sought, and cited as one."""
    sought = {headword.word: headword for headword in headwords}
    for verb in headwords:
        if other := _SUPPLETIVES.get(verb.base):
            known = lexicon.headword(before(verb.preverbs, other))
            if known and known.base == other:
                sought[known.word] = replace(_as_verb(known), cited_as=verb.word)
    return list(sought.values())


def roots_of(verbs: tuple[Headword, ...], lexicon: Lexicon) -> list[str]:
    bases = ((verb.base, lexicon.base(verb.base)) for verb in verbs)
    return list(dict.fromkeys(base.root if base else word for word, base in bases))


def stem_of(word: str, lexicon: Lexicon) -> str:
    """The noun stem that a word stands for: itself, unless it is a nominative, as dictionaries print it."""
    if any(one.genders for one in _itself(word, lexicon)):
        return word
    for noun in (*_attested_as(word, lexicon), *_spelt_otherwise(word, lexicon)):
        form = noun.attested.get(form_key(word))
        parses = form.parses if form else ()
        is_nominative = any(parse.case == "nominative" and not parse.category for parse in parses)
        # A feminine in ā or ī is a stem of its own, and a pronoun is declined under another name.
        is_feminine = word[-1] in "AI" and (noun.word[-1] == "a" or len(word) > len(noun.word))
        is_stem = is_feminine or noun.word in _PRONOUNS.values()
        if noun.genders and not is_stem and (is_nominative or word.endswith("ar")):
            return noun.word
    if word.endswith("aH") and any(
        _is_in_as(word[cut:-1], lexicon) for cut in range(len(word) - _LEAST_SUFFIX)
    ):
        return word
    return re.sub("(?<=..a)[Hm]$", "", re.sub("(?<=[mv])An$", "at", word))


def joined(members: Sequence[str], lexicon: Lexicon) -> str:
    """The word that is typed in parts, such as anu-bhū, upa-i or ni-sad."""
    word, *rest = members
    for last, member in zip(members, rest, strict=False):
        preverbs = Preverbs(word, last)
        if last in _PREVERB_SPELLINGS:
            preverbs = Preverbs(word[: -len(last)] + _PREVERB_SPELLINGS[last], _PREVERB_SPELLINGS[last])
        ways = (before(preverbs, member), with_retroflex(preverbs, member), word + member)
        word = max(ways, key=lambda way: known.tokens if (known := lexicon.headword(way)) else 0)
    return word


def other_headwords(word: str, lexicon: Lexicon) -> list[str]:
    """The headwords of which a headword's own spelling is often a form: cakāra, of kṛ."""
    counts = lexicon.headwords_with(word)
    own = _itself(word, lexicon)
    return [
        other
        for other, count in counts.items()
        for one in own
        if 4 * count > one.tokens and other != one.word
    ]


def likeliest_headword(form: str, lexicon: Lexicon) -> Headword | None:
    """The headword that a word of a text most often is. None if it is unknown."""
    found = _attested_as(form, lexicon) or _itself(form, lexicon) or _with_sandhi(form, lexicon)
    return found[0] if found else None


def _is_in_as(start: str, lexicon: Lexicon) -> bool:
    in_as, in_a = lexicon.headword(f"{start}s"), lexicon.headword(start)
    return bool(in_as and in_as.genders and (not in_a or in_a.tokens < in_as.tokens))


def _tokens_of(base: str, lexicon: Lexicon) -> int:
    known = lexicon.base(base)
    return known.tokens if known else 0


def _as_verb(headword: Headword) -> Headword:
    if not headword.is_noun:
        return headword
    forms = tuple(form for form in headword.forms if any(parse.category for parse in form.parses))
    return replace(headword, genders={}, forms=forms)


def _itself(word: str, lexicon: Lexicon) -> list[Headword]:
    known = lexicon.headword(_PRONOUNS.get(word, word))
    return [known] if known else []


def _attested_as(word: str, lexicon: Lexicon) -> list[Headword]:
    counts = lexicon.headwords_with(word)
    likely = (lexicon.headword(one) for one, n in counts.items() if n >= _LEAST_SHARE * sum(counts.values()))
    return [one for one in likely if one]


def _with_sandhi(word: str, lexicon: Lexicon) -> list[Headword]:
    """dharmo, as it was copied from a text. No stem ends so."""
    is_joined = re.search("[oyvSr]$", word) and not word.endswith(("ay", "Ay", "Iy"))
    found = (one for form in before_sandhi(word) for one in _attested_as(form, lexicon)) if is_joined else ()
    return list({one.word: one for one in found}.values())


def _spelt_otherwise(word: str, lexicon: Lexicon) -> list[Headword]:
    spellings = (re.sub(spelling, usual, word) for spelling, usual in _DICTIONARY_SPELLINGS)
    return [known for spelt in spellings if spelt != word and (known := lexicon.headword(spelt))]


def _inflected_as(word: str, lexicon: Lexicon) -> list[Headword]:
    """The headwords that can have a form that was never seen. A bare stem vowel is no sign of a form."""
    if not re.search("[eEoOHmM]$|[aAIUe][nt]$|(ti|tu|si|hi|mi|[nR]i|[sz]u|e[nR]a|ya|yA|vA|sva|Asa)$", word):
        return []
    if splits_of(word, lambda base: _tokens_of(base, lexicon) >= _WELL_KNOWN):
        return []  # pratiniṣkram is a new verb, sooner than an aorist of kṛ
    nouns = (lexicon.headword(noun.word) for noun, _ in lexicon.nouns_like(word))
    candidates = {one.word: one for one in (*nouns, *_verbs_like(word, lexicon)) if one}
    found = [one for one in candidates.values() if _has_form(one, word, lexicon)]
    return sorted(found, key=lambda one: -one.tokens)


def _verbs_like(word: str, lexicon: Lexicon) -> Iterator[Headword]:
    for preverbs in (Preverbs(), *chains_before(word)):
        for rest in remainders(preverbs, word) if preverbs.letters else [word]:
            starts = {
                spelt[:cut] for spelt in (rest, without_retroflex(rest, "s")) for cut in range(len(rest) + 1)
            }
            for base in sorted({base for start in starts for base in lexicon.bases_with(start)}):
                verb = before(preverbs, base)
                known = lexicon.headword(verb)
                yield known if known and known.base else Headword(verb, preverbs=preverbs, base=base)


def _has_form(headword: Headword, word: str, lexicon: Lexicon) -> bool:
    """Not as a bare stem, as of a participle in a compound: that may be a noun that the lexicon lacks."""
    sources = inflections_of(headword, lexicon).sources_of(word)
    return any(
        source.ending not in ("a", "A") or any(parse.category == "absolutive" for parse in source.parses)
        for source in sources
        if not source.rare
    )
