"""Finding the headwords of a word, as a text writes it or as a user gives it, and suggesting others."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import cache
from itertools import product
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.grammar import edges
from sandhi_index.grammar.processor import join_next_word
from sandhi_index.grammar.undoing import undo_final_sandhi
from sandhi_index.morphology.citations import (
    IRREGULAR_ROOTS,
    roots_cited_as,
    stems_cited_as,
    stems_shortened_to,
)
from sandhi_index.morphology.headword_lexicon import Headword, Lexicon, form_key, headword_key
from sandhi_index.morphology.inflection import inflections_of
from sandhi_index.morphology.preverbs import (
    PREVERBS,
    Preverbs,
    join_preverbs,
    join_with_retroflexion,
    preverb_chains,
    strip_preverbs,
    undo_retroflexion,
)

# Identifying a word as a text writes it, between spaces and with its sandhi


_MIN_UNAMBIGUOUS_SHARE = 0.7
_WEIGHT_OF_SANDHI = 0.3
"""How often a word stands in any one of its sandhi forms, relative to standing unchanged."""
_MIN_PARTICLE_TOKENS = 1_000
"""An indeclinable with so many tokens in the lexicon is a particle."""
_PRONOUN_HEADWORDS = frozenset("tad yad etad idam adas ka mad tvad ena kaScit".split())
_FIRST_PARTICLES = "ca na tu hi vA api iti eva taTA yaTA tatra atra aTa yadi evam tat etat sa".split()
_SECOND_PARTICLES = "api eva iti iva evam atra ayam idam aham asya etat iha ca tu".split()


class IdentifiedWord(NamedTuple):
    """What a written word is taken to be. `headword` is None if the word is unknown or ambiguous."""

    headword: Headword | None
    word: str
    """Before sandhi."""
    is_particle: bool
    """Whether it is a particle or a pronoun, or two of them written as one."""


def identify_word(letters: str, lexicon: Lexicon) -> IdentifiedWord:
    """Identify a word as a text writes it: its headword, its form before sandhi, and if it is a particle."""
    letters = edges.restore_elided_a(letters)
    counts, words = Counter[str](), dict[str, str]()
    for word, weight in _forms_before_sandhi(letters).items():
        for headword, count in lexicon.headwords_with(word).items():
            counts[headword] += round(10 * weight * count)
            words.setdefault(headword, word)
    ((name, count),) = counts.most_common(1) or [("", 0)]
    best = lexicon.headword(name) if name else None
    is_particle = any(form_key(word) in _joined_particles() for word in _forms_before_sandhi(letters))
    if best is None:
        return IdentifiedWord(None, letters, is_particle)
    is_particle |= best.word in _PRONOUN_HEADWORDS or (
        not best.is_inflected and best.tokens >= _MIN_PARTICLE_TOKENS
    )
    if count < _MIN_UNAMBIGUOUS_SHARE * counts.total():
        return IdentifiedWord(None, letters, is_particle)
    return IdentifiedWord(best, best.attested[form_key(words[name])].word, is_particle)


def _forms_before_sandhi(letters: str) -> dict[str, float]:
    """Map each word that sandhi can turn into these letters to its relative weight."""
    undone = (
        letters.removesuffix(joined) + ending for joined, ending in _endings_before_sandhi(letters[-3:])
    )
    return dict.fromkeys(undone, _WEIGHT_OF_SANDHI) | {letters: 1.0}


@cache
def _endings_before_sandhi(end: str) -> list[tuple[str, str]]:
    """Return (written ending, ending before sandhi) pairs, but none in m: a final n is hardly ever an m."""
    undone = undo_final_sandhi(end, alone=False)
    return [(joined, ending) for joined, ending, _ in undone if ending[-1] != "m"]


@cache
def _joined_particles() -> frozenset[str]:
    """Return the keys of common pairs of particles that are written as one word: caiva, tathāpi."""
    pairs = product(_FIRST_PARTICLES, _SECOND_PARTICLES)
    return frozenset(
        form_key(text) for one, other in pairs for text in join_next_word({one: ()}, one, other, "all")
    )


# Spelling suggestions


_MAX_SUGGESTIONS = 5
_MIN_SIMILARITY = 0.7
_MAX_RANKED = 40
_LOOKALIKE_FREQUENCY_RATIO = 30
_LONG_WORD = 12
_WITH_DIACRITIC = {"a": "A", "i": "I", "u": "U", "r": "f", "t": "w", "d": "q", "n": "RYN", "s": "Sz"}
# Letters that differ by a diacritic or an h, which is where most typos are.
_TO_PLAIN_LETTERS = str.maketrans("AIUfFEOKGCJwWqQTDPBvNYRMmSzH", "aiurreokgcjttddtdpbbnnnnnssh")


def nearest_headwords(word: str, lexicon: Lexicon, *, verb_only: bool = False) -> list[str]:
    """Return up to five headwords that are spelt most like a word, the nearest first.

    Of two that are equally near, the commoner comes first.
    """
    key = headword_key(word)
    rough = key.translate(_TO_PLAIN_LETTERS)
    matcher = SequenceMatcher(b=rough, autojunk=False)
    similarity = {}
    for spelling in lexicon.spellings():
        if abs(len(spelling) - len(key)) <= 2 and spelling != key:
            other = spelling.translate(_TO_PLAIN_LETTERS)
            if other[:2] == rough[:2] or other[-3:] == rough[-3:] or other[::2] == rough[::2]:
                matcher.set_seq1(other)
                if matcher.quick_ratio() >= _MIN_SIMILARITY and (ratio := matcher.ratio()) >= _MIN_SIMILARITY:
                    similarity[spelling] = ratio
    ranked = []
    for spelling in sorted(similarity, key=lambda spelling: -similarity[spelling])[
        : _MAX_RANKED * (1 + 9 * verb_only)
    ]:
        known = lexicon.headword(spelling)
        if known and (known.base or not verb_only):
            exact_similarity = SequenceMatcher(a=spelling, b=key).ratio()
            ranked.append(
                (similarity[spelling] + exact_similarity / 4 + math.log10(known.tokens) / 25, known.word)
            )
    return [word for _, word in sorted(ranked, reverse=True)[:_MAX_SUGGESTIONS]]


def commoner_lookalike(word: str, lexicon: Lexicon) -> str | None:
    """Return a far commoner headword that differs only by a diacritic or two (ātman for atman), or None."""
    own = lexicon.headword(word)
    spellings = {word}
    for _ in range(2 if len(word) < _LONG_WORD else 1):
        spellings |= {
            spelling[:place] + other + spelling[place + 1 :]
            for spelling in spellings
            for place, letter in enumerate(spelling[:-1])
            for other in _WITH_DIACRITIC.get(letter, "")
        }
    known = (headword for spelling in sorted(spellings) if (headword := lexicon.headword(spelling)))
    best = max(known, key=lambda headword: headword.tokens, default=None)
    return best.word if best and own and best.tokens > _LOOKALIKE_FREQUENCY_RATIO * own.tokens else None


# Resolving a user's word


ROOT_SIGN = "√"
"""Before a word, it asks for the verb alone."""
ENTRY_SIGN = "="
"""Before a word, it asks for the entry that is spelt so, however rare."""

_MIN_HEADWORD_SHARE = 0.02
"""A headword with less than this share of a form's tokens is mostly an error in the corpus."""
_GHOST_RATIO = 10
"""An entry gives way to a headword that has its spelling as a form this many times as often."""
_GHOST_RATIO_OF_A_STEM = 3
"""The same where the form is how people name that headword: mātā, sāma."""
_MAX_GHOST_TOKENS = 100
"""An entry with more tokens is a word in its own right, as asi "sword" is."""
_MAX_RARE_TOKENS = 20
_MAX_STRAY_TOKENS = 5
_TENTH_CLASS_RATIO = 8
"""A root whose stem in -ay is this much commoner than itself is taken to be of the tenth class."""
_PRONOUNS = {"asmad": "mad", "yuzmad": "tvad", "kim": "ka"}
_NOUN = re.compile(
    f"[{VOWELS}]$|[{VOWELS}].*([aiu]s|[aiu]n|[aiuf]t|[{VOWELS}][cjdDpBSzh])$|^[^{VOWELS}]*[{VOWELS}][cjtdDSzh]$"
)
_ROOT = re.compile(f"[^{VOWELS}MH]{{1,3}}(?:[AiIuUfF]|[{VOWELS}][^{VOWELS}H]{{1,3}})(?<!ay)")
_DERIVED = re.compile(f"[^{VOWELS}MH]{{1,3}}[{VOWELS}].*[aAI]y")
# Words that are no preverbs stand so only before these: alaṃkṛ, bhasmībhū, antardhā.
_AUXILIARIES = ("kf", "BU", "DA", "gam", "kAray", "BAvay")
_PREVERB_SPELLINGS = {"nir": "nis", "niH": "nis", "niz": "nis", "ut": "ud", "saM": "sam"}
_MIN_SUFFIX = 3
_MIN_COMMON_VERB_TOKENS = 100  # tokens
_SUPPLETIVES = {"dfS": "paS"}


class ResolvedWord(NamedTuple):
    """The headwords that a word stands for. An unknown word has a guess, or none."""

    headwords: tuple[Headword, ...]
    is_form: bool = False
    """Whether the word is only a form of them."""
    is_cited: bool = False
    """Whether the word is how another dictionary cites them."""
    passed_over: Headword | None = None
    """The rare entry that is spelt as the word is, if these were taken in its place."""

    @property
    def is_known(self) -> bool:
        """Whether the lexicon has any of the headwords, so that they are no mere guess."""
        return any(headword.tokens for headword in self.headwords)


def resolve(word: str, lexicon: Lexicon) -> ResolvedWord:
    """Return the headwords that a word stands for: itself, those that it cites or is a form of, or a guess.

    The word may start with `ROOT_SIGN`, and then with `ENTRY_SIGN`.
    """
    verb_only, as_spelt = word.startswith(ROOT_SIGN), ENTRY_SIGN in word
    word = without_signs(word)

    def usable(found: list[Headword]) -> tuple[Headword, ...]:
        if verb_only:
            return tuple(_as_verb(one) for one in found if one.base)
        return tuple(_as_pronoun(one) if _names_a_pronoun(word, one) else one for one in found)

    exact = usable(_find_exact(word, lexicon))
    own = exact[0] if exact else None
    if not as_spelt and word not in _PRONOUNS:
        if cited := usable(_find_by_citation(word, own, lexicon, verb_only)):
            if own and own.base:  # the DCS files a few forms of kathay under kath
                return ResolvedWord((*cited, own), is_cited=True)
            return ResolvedWord(cited, is_cited=True, passed_over=own)
        if own and not verb_only and (meant := _meant_instead_of(own, word, lexicon)):
            return ResolvedWord(usable(meant), is_form=True, passed_over=own)
    if exact:
        return ResolvedWord(exact)
    for find in (
        _find_by_attested_form,
        _find_by_other_spelling,
        _find_by_inflecting,
        _find_by_undoing_sandhi,
    ):
        if found := usable(find(word, lexicon)):
            return ResolvedWord(found, is_form=True)
    guess = _guess_headword(word, lexicon, verb_only=verb_only)
    return ResolvedWord((guess,) if guess else ())


def without_signs(word: str) -> str:
    """Return a typed headword without `ROOT_SIGN` and `ENTRY_SIGN`."""
    return word.lstrip(ROOT_SIGN + ENTRY_SIGN)


def _meant_instead_of(entry: Headword, word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headwords that are meant by the spelling of a ghost entry, or none if it is no ghost.

    The DCS has thousands of entries for a few tokens that belong elsewhere: brahma beside brahman.
    """
    counts = {name: count for name, count in lexicon.headwords_with(word).items() if name != entry.word}
    others = [one for one in _find_by_attested_form(word, lexicon) if one.word != entry.word]
    stems = [one for stem in stems_shortened_to(word) if (one := lexicon.headword(stem)) and one.is_noun]
    # A root, and a stem in s, are typed so on purpose: tam, nas.
    is_deliberate = bool(entry.base) or (word[-1] in "sr" and entry.tokens >= _MAX_STRAY_TOKENS)
    if others:
        count, first = counts[others[0].word], others[0]
        parses = first.attested[form_key(word)].parses
        is_pronoun = first.word in _PRONOUN_HEADWORDS and bool(parses) and parses[0].case == "nominative"
        is_own_stem = word[-1] == "a" and entry.tokens >= _MAX_GHOST_TOKENS  # dvādaśa, "twelfth"
        if (
            is_pronoun or (first in stems and not is_own_stem)
        ) and count >= _GHOST_RATIO_OF_A_STEM * entry.tokens:
            return [first]
        if not is_deliberate and entry.tokens < _MAX_GHOST_TOKENS and count >= _GHOST_RATIO * entry.tokens:
            return others
    if is_deliberate or entry.tokens >= _MAX_RARE_TOKENS:
        return []
    return [one for one in stems if one.tokens >= _GHOST_RATIO * entry.tokens][:1]


def _is_nominative(word: str, noun: Headword) -> bool:
    """Whether the corpus attests the word as a nominative of the noun."""
    form = noun.attested.get(form_key(word))
    return any(parse.case == "nominative" and not parse.category for parse in (form.parses if form else ()))


def _find_by_citation(word: str, own: Headword | None, lexicon: Lexicon, verb_only: bool) -> list[Headword]:
    """Return the headword that a dictionary cites as this word, unless its `own` entry is well attested."""
    tokens = own.tokens if own else 0
    if not verb_only:
        if word[-1] in VOWELS and sum(lexicon.headwords_with(word).values()) - tokens >= _MAX_RARE_TOKENS:
            return []  # me is the pronoun sooner than the root
        nouns = (one for one in _find_by_other_spelling(word, lexicon) if one.word != (own and own.word))
        noun = max((one for one in nouns if one.is_noun), key=lambda one: one.tokens, default=None)
        if noun and not (own and own.base) and noun.tokens > _GHOST_RATIO * tokens:
            return [noun] if tokens < _MAX_GHOST_TOKENS else []
        is_no_noun = word in IRREGULAR_ROOTS or word[-1] in "YNFx"  # the grammarians decline their roots
        if own and not own.base and tokens >= (_MAX_GHOST_TOKENS if is_no_noun else _MAX_STRAY_TOKENS):
            return []
    splits = preverb_splits(word, lambda base: _base_frequency(base, lexicon) > 0)
    is_verb = verb_only and lexicon.tally(word).tokens < _MAX_GHOST_TOKENS

    def cited_base(root: str) -> str | None:
        return _cited_base(root, lexicon, is_verb=is_verb, is_bare=root == word)

    # The lexicon has a few verbs in ai, e and o, and has not parted them from their preverbs.
    own_root = headword_key(own.base) if own and own.base and word[-1] not in "Eeo" else None
    for preverbs, root in preverb_splits(word, lambda root: bool(cited_base(root))):
        if not (base := cited_base(root)) or own_root not in (None, headword_key(root)):
            continue
        spellings = (join_preverbs(preverbs, base), join_with_retroflexion(preverbs, base))
        known = [one for spelt in spellings if (one := lexicon.headword(spelt)) and one.base]
        if best := max(known, key=lambda one: one.tokens, default=None):
            return [_as_verb(best)] if best.tokens > tokens or own_root is None else []
        if own.base if own else all(split[1] == root for split in splits):
            return [Headword(spellings[0], preverbs=preverbs, base=base)]
    return []


def _cited_base(root: str, lexicon: Lexicon, *, is_verb: bool, is_bare: bool) -> str | None:
    """Return the lexicon's base verb for a root that it spells otherwise, or None."""
    tokens = _base_frequency(root, lexicon)
    if tokens >= _MAX_STRAY_TOKENS and not root.endswith("F") and root not in IRREGULAR_ROOTS:
        # Any other stem in -ay is a causative, which is a headword of its own.
        return f"{root}ay" if _base_frequency(f"{root}ay", lexicon) >= _TENTH_CLASS_RATIO * tokens else None
    for group in roots_cited_as(root, is_verb=is_verb, is_bare=is_bare):
        best = max(group, key=lambda base: _base_frequency(base, lexicon), default="")
        if best and _base_frequency(best, lexicon) > tokens:
            spelt = lexicon.headword(best)
            return spelt.base if spelt and headword_key(spelt.base) == headword_key(best) else best
    return None


def _guess_headword(word: str, lexicon: Lexicon, *, verb_only: bool = False) -> Headword | None:
    """Make a headword for a word that the lexicon lacks: a noun, a verb or both, by its shape, or None."""
    word = word if verb_only else re.sub("(?<=.[mv])ant$", "at", word)
    splits = preverb_splits(word, lambda base: lexicon.base(base) is not None)
    known = max(splits, key=lambda split: _base_frequency(split[1], lexicon), default=None)
    may_guess = (verb_only or word[-1] not in VOWELS) and not lexicon.tally(word).tokens  # ātman is no ā-tman
    guessed = known or (guess_preverb_split(word) if may_guess else None)
    preverbs, base = guessed or (Preverbs(), "")
    is_noun = _NOUN.search(word) and not verb_only and not (known and word[-1] not in "AI")
    genders = {"": 0} if is_noun else {}
    return Headword(word, genders=genders, preverbs=preverbs, base=base) if genders or base else None


def preverb_splits(verb: str, is_base: Callable[[str], bool]) -> list[tuple[Preverbs, str]]:
    """Return each way to read a verb as preverbs, or none, and a base that `is_base` accepts."""
    splits = [(Preverbs(), verb)] if is_base(verb) else []
    for preverbs in preverb_chains(verb):
        for rest in strip_preverbs(preverbs, verb):
            bases = dict.fromkeys((rest, undo_retroflexion(rest, "s")))
            splits += [(preverbs, base) for base in bases if base != verb and is_base(base)]
    for base in _AUXILIARIES:
        first = verb.removesuffix(base)
        if not splits and first != verb and len(first) > 2 and re.search("[AIUuMNmszrtwk]$", first):
            splits.append((Preverbs(first, first), base))
    return splits


def guess_preverb_split(verb: str) -> tuple[Preverbs, str] | None:
    """Split off as many preverbs as leave what looks like a root or a derived verb, or return None."""
    splits = preverb_splits(verb, lambda base: bool(_ROOT.fullmatch(base) or _DERIVED.fullmatch(base)))
    return min(splits, key=lambda split: len(split[1]), default=None)


def family_of(verbs: tuple[Headword, ...], lexicon: Lexicon) -> tuple[Headword, ...]:
    """Return every verb that is made from these verbs' roots, and each root with any single preverb."""
    family = {headword_key(verb.word): verb for verb in verbs}
    for root in roots_of(verbs, lexicon):
        for word in lexicon.family_of(root):
            if known := lexicon.headword(word):
                family.setdefault(headword_key(word), _as_verb(known))
        for preverbs in (Preverbs(), *(Preverbs(preverb, preverb) for preverb in PREVERBS)):
            if not any(verb.preverbs == preverbs and verb.base == root for verb in family.values()):
                word = join_preverbs(preverbs, root)
                family.setdefault(headword_key(word), Headword(word, preverbs=preverbs, base=root))
    return tuple(family.values())


def with_suppletives(headwords: Sequence[Headword], lexicon: Lexicon) -> list[Headword]:
    """Return the headwords with their suppletive verbs, which are cited under the headword asked for.

    The DCS files the present stem of dṛś now under dṛś and now under paś.
    """
    sought = {headword.word: headword for headword in headwords}
    for verb in headwords:
        if other := _SUPPLETIVES.get(verb.base):
            known = lexicon.headword(join_preverbs(verb.preverbs, other))
            if known and known.base == other:
                sought[known.word] = replace(_as_verb(known), cited_as=verb.word)
    return list(sought.values())


def roots_of(verbs: tuple[Headword, ...], lexicon: Lexicon) -> list[str]:
    """Return the distinct roots of some verbs. A base that the lexicon lacks is its own root."""
    bases = ((verb.base, lexicon.base(verb.base)) for verb in verbs)
    return list(dict.fromkeys(base.root if base else word for word, base in bases))


def stem_of(word: str, lexicon: Lexicon) -> str:
    """Return the noun stem that a word stands for: itself, unless it is a noun's nominative."""
    if word.startswith(ENTRY_SIGN):
        return without_signs(word)
    if entry := next((one for one in _find_exact(word, lexicon) if one.genders), None):
        meant = (one.word for one in _meant_instead_of(entry, word, lexicon))
        return next((stem for stem in meant if stem in stems_shortened_to(word)), word)
    for noun in (*_find_by_attested_form(word, lexicon), *_find_by_other_spelling(word, lexicon)):
        is_cited = word.endswith(("ar", "ac", "Ac", "k", "w")) and noun.word in stems_cited_as(word)
        # A feminine in ā or ī is a stem of its own, and a pronoun is declined under another name.
        is_feminine = word[-1] in "AI" and (noun.word[-1] == "a" or len(word) > len(noun.word))
        is_stem = is_feminine or noun.word in _PRONOUNS.values()
        if noun.genders and not is_stem and (is_cited or _is_nominative(word, noun)):
            return noun.word
    if word.endswith("aH") and any(
        _is_as_stem(word[cut:-1], lexicon) for cut in range(len(word) - _MIN_SUFFIX)
    ):
        return word
    return re.sub("(?<=..a)[Hm]$", "", re.sub("(?<=[mv])An$", "at", word))


def join_members(members: Sequence[str], lexicon: Lexicon) -> str:
    """Join a word that is typed in parts, such as anu-bhū or ni-sad, in the best attested spelling."""
    word, *rest = members
    for last, member in zip(members, rest, strict=False):
        preverbs = Preverbs(word, last)
        if last in _PREVERB_SPELLINGS:
            preverbs = Preverbs(word[: -len(last)] + _PREVERB_SPELLINGS[last], _PREVERB_SPELLINGS[last])
        spellings = (join_preverbs(preverbs, member), join_with_retroflexion(preverbs, member), word + member)
        word = max(spellings, key=lambda spelt: known.tokens if (known := lexicon.headword(spelt)) else 0)
    return word


def other_headwords(word: str, lexicon: Lexicon) -> list[str]:
    """Return the other headwords of which this headword's spelling is often a form: kṛ for cakāra."""
    counts = lexicon.headwords_with(word)
    own = _find_exact(word, lexicon)
    return [
        other
        for other, count in counts.items()
        for one in own
        if 4 * count > one.tokens and other != one.word
    ]


def likeliest_headword(form: str, lexicon: Lexicon) -> Headword | None:
    """Return the headword that a word of a text most often belongs to, or None if it is unknown."""
    found = (
        _find_by_attested_form(form, lexicon)
        or _find_exact(form, lexicon)
        or _find_by_undoing_sandhi(form, lexicon)
    )
    return found[0] if found else None


def _is_as_stem(start: str, lexicon: Lexicon) -> bool:
    """Whether `start` + s is a known noun, and commoner than `start`: manas against mana."""
    in_as, in_a = lexicon.headword(f"{start}s"), lexicon.headword(start)
    return bool(in_as and in_as.genders and (not in_a or in_a.tokens < in_as.tokens))


def _base_frequency(base: str, lexicon: Lexicon) -> int:
    """Return the corpus frequency of a base verb, or 0 if it is unknown."""
    known = lexicon.base(base)
    return known.tokens if known else 0


def _as_verb(headword: Headword) -> Headword:
    """Return the headword without the genders and forms that it has as a noun."""
    if not headword.is_noun:
        return headword
    forms = tuple(form for form in headword.forms if any(parse.category for parse in form.parses))
    return replace(headword, genders={}, forms=forms)


def _names_a_pronoun(word: str, headword: Headword) -> bool:
    """Whether a word can only be the pronoun, of a headword that is a verb too: aham is no "rejoice"."""
    if not headword.base or headword.word not in _PRONOUN_HEADWORDS or word == headword.word:
        return False
    form = headword.attested.get(form_key(word))
    return word.startswith("asma") or bool(form and form.parses and not form.parses[0].category)


def _as_pronoun(headword: Headword) -> Headword:
    """Return the headword without the stems and forms that it has as a verb, or by a slip of the corpus."""
    usual = (form for form in headword.forms if form.tokens >= _MAX_STRAY_TOKENS)
    forms = tuple(form for form in usual if not (form.parses and form.parses[0].category))
    return replace(headword, base="", stems={}, forms=forms)


def _find_exact(word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headword that is spelt as the word is, in a list of one or none."""
    known = lexicon.headword(_PRONOUNS.get(word, word))
    return [known] if known else []


def _find_by_attested_form(word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headwords that the corpus attests in this form, except those that it very rarely is."""
    counts = lexicon.headwords_with(word)
    likely = (
        lexicon.headword(one) for one, n in counts.items() if n >= _MIN_HEADWORD_SHARE * sum(counts.values())
    )
    return [one for one in likely if one]


def _find_by_undoing_sandhi(word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headwords of a word that was copied with its sandhi, such as dharmo. No stem ends so."""
    is_joined = re.search("[oyvSr]$", word) and not word.endswith(("ay", "Ay", "Iy"))
    found = (
        (one for form in _forms_before_sandhi(word) for one in _find_by_attested_form(form, lexicon))
        if is_joined
        else ()
    )
    return list({one.word: one for one in found}.values())


def _find_by_other_spelling(word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headwords that other dictionaries spell as this word: pitṛ for pitar."""
    return [known for spelt in stems_cited_as(word) if (known := lexicon.headword(spelt))]


def _find_by_inflecting(word: str, lexicon: Lexicon) -> list[Headword]:
    """Return the headwords that can be inflected to an unattested form, the commonest first.

    A word that ends in a mere stem vowel is not taken for a form.
    """
    if not re.search("[eEoOHmM]$|[aAIUe][nt]$|(ti|tu|si|hi|mi|[nR]i|[sz]u|e[nR]a|ya|yA|vA|sva|Asa)$", word):
        return []
    if preverb_splits(word, lambda base: _base_frequency(base, lexicon) >= _MIN_COMMON_VERB_TOKENS):
        return []  # pratiniṣkram is a new verb, sooner than an aorist of kṛ
    nouns = (lexicon.headword(noun.word) for noun, _ in lexicon.nouns_like(word))
    candidates = {one.word: one for one in (*nouns, *_candidate_verbs(word, lexicon)) if one}
    found = [one for one in candidates.values() if _has_form(one, word, lexicon)]
    return sorted(found, key=lambda one: -one.tokens)


def _candidate_verbs(word: str, lexicon: Lexicon) -> Iterator[Headword]:
    """Yield the verbs, with any preverbs, that have a stem with which the word starts."""
    for preverbs in (Preverbs(), *preverb_chains(word)):
        for rest in strip_preverbs(preverbs, word) if preverbs.letters else [word]:
            starts = {
                spelt[:cut] for spelt in (rest, undo_retroflexion(rest, "s")) for cut in range(len(rest) + 1)
            }
            for base in sorted({base for start in starts for base in lexicon.bases_with(start)}):
                verb = join_preverbs(preverbs, base)
                known = lexicon.headword(verb)
                yield known if known and known.base else Headword(verb, preverbs=preverbs, base=base)


def _has_form(headword: Headword, word: str, lexicon: Lexicon) -> bool:
    """Whether the word is a usual form of the headword, other than its uninflected stem.

    What looks like a participle's stem may be a noun that the lexicon lacks.
    """
    sources = inflections_of(headword, lexicon).analyses_of(word)
    return any(
        source.ending not in ("a", "A") or any(parse.category == "absolutive" for parse in source.parses)
        for source in sources
        if not source.rare
    )
