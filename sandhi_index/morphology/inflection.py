"""All the forms of a headword, as stems with their endings and as single words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.grammar.lexicon import Trait, retroflexable_n, traits_as_first
from sandhi_index.morphology.declension import can_decline, parses_of_stem
from sandhi_index.morphology.endings import Inflection, conjugation_of, declension_of, feminine_declension
from sandhi_index.morphology.headword_lexicon import Base, Headword, Lexicon, form_key, headword_key
from sandhi_index.morphology.parses import IN_COMPOUNDS, Parse
from sandhi_index.morphology.preverbs import before, with_retroflex
from sandhi_index.morphology.verb_stems import augmented, further_stems, regular_stems

_LEAST_SHARE = 0.05
"""A stem that is so much rarer than its look-alike is a slip in the corpus, or as good as one."""
_LONE_VOWEL = re.compile(f"[{VOWELS}][Hsr]?")
"""Sandhi can hide such a form, as the Vedic āḥ of as, in nearly every word. A verb's are not sought."""


class Stem(NamedTuple):
    """Letters, with any preverbs and augment, that take each of some endings."""

    letters: str
    inflection: Inflection
    rare: bool
    """A guess or an unusual spelling: it is sought, but a paradigm does not show it."""
    tokens: int
    """How often the headword has been seen with it."""
    share: float = 0
    """Its share of the verb's tokens, with whatever preverbs."""


class Whole(NamedTuple):
    """A form that is not made of a stem and an ending."""

    letters: str
    parses: tuple[Parse, ...]
    rare: bool = False
    share: float = 0
    is_derived: bool = False
    """Whether vidyut gives it. If not, only the corpus does, which has slips."""


class Source(NamedTuple):
    """One way to make a form. A whole form has no inflection and no ending."""

    parses: tuple[Parse, ...]
    rare: bool
    tokens: int
    share: float
    inflection: str = ""
    ending: str = ""


@dataclass(frozen=True, eq=False)
class Inflections:
    headword: Headword
    stems: tuple[Stem, ...]
    wholes: tuple[Whole, ...]
    base_tokens: int = 0

    def sources_of(self, word: str) -> list[Source]:
        """Each way in which a word is one of these forms, the best attested first."""
        sources = [Source(one.parses, one.rare, 0, one.share) for one in self._wholes.get(form_key(word), ())]
        for cut in range(1, len(word)):
            for stem in self._stems.get(word[:cut], ()):
                for ending in stem.inflection.by_letters.get(word[cut:], ()):
                    rare, name = stem.rare or ending.rare, stem.inflection.name
                    sources.append(
                        Source((ending.parse,), rare, stem.tokens, stem.share, name, ending.letters)
                    )
        return sorted(sources, key=lambda source: (source.rare, -source.tokens, -source.share))

    def has_stem_for(self, whole: Whole) -> bool:
        """Whether a stem and an ending give the same word, and no sūtra treats its end apart."""
        word = whole.letters
        return any(
            word[cut:] in stem.inflection.by_letters
            for cut in range(1, len(word))
            for stem in self._stems.get(word[:cut], ())
        ) and traits_as_first(word) <= {Trait.RETROFLEXING}

    def parses_of(self, word: str, sources: list[Source]) -> tuple[Parse, ...]:
        """What one of these forms can be: first what the corpus has seen it as, then what rules add."""
        usual = [source for source in sources if not source.rare] or sources
        least = _LEAST_SHARE * max((source.share for source in usual), default=0)
        made = [
            parse for source in usual if source.share >= least or not source.share for parse in source.parses
        ]
        genders = {"", *self.headword.genders}
        made = [parse for parse in made if parse.category or parse.gender in genders] or made
        # The corpus tells no voice and has slips, so its rarer readings only put these in order.
        by_cell = {
            _cell(parse): parse for source in sources[::-1] if source.inflection for parse in source.parses
        }
        by_cell |= {_cell(parse): parse for parse in made[::-1] if parse.voice or _cell(parse) not in by_cell}
        attested = self.headword.attested.get(form_key(word))
        seen = attested.parses if attested else ()
        first = [
            by_cell.get(_cell(parse), parse) for parse in seen if _cell(parse) in by_cell or parse == seen[0]
        ]
        return tuple(dict.fromkeys([*first, *(by_cell[_cell(parse)] for parse in made)]))

    @cached_property
    def _stems(self) -> dict[str, list[Stem]]:
        stems: dict[str, list[Stem]] = {}
        for stem in self.stems:
            stems.setdefault(stem.letters, []).append(stem)
        return stems

    @cached_property
    def _wholes(self) -> dict[str, list[Whole]]:
        wholes: dict[str, list[Whole]] = {}
        for whole in self.wholes:
            wholes.setdefault(form_key(whole.letters), []).append(whole)
        return wholes


def inflections_of(headword: Headword, lexicon: Lexicon) -> Inflections:
    stems: list[Stem] = []
    wholes: list[Whole] = []
    base = None
    if headword.base:
        base = lexicon.base(headword.base) or Base(headword.base, 0, {}, ())
        stems += _verb_stems(headword, base)
        wholes += _irregular(headword, base)
    if headword.is_noun and needs_vidyut(headword):
        wholes += _declined(headword.word)
    elif headword.is_noun:
        stems += _noun_stems(headword)
    wholes += (Whole(form.word, form.parses, rare=True) for form in headword.forms)
    if headword.base:
        wholes = [whole for whole in wholes if not _LONE_VOWEL.fullmatch(whole.letters)]
    return Inflections(headword, tuple(stems), tuple(wholes), base.tokens if base else 0)


def needs_vidyut(noun: Headword) -> bool:
    """Stems in a and ā are declined as participles are. vidyut declines the others."""
    return noun.word[-1] not in "aA" or len(noun.word) < 3


def _cell(parse: Parse) -> tuple[object, ...]:
    return parse.category, parse.voice == "passive", *parse[2:]


def _noun_stems(noun: Headword) -> Iterator[Stem]:
    declension, tokens = declension_of(noun.word[-1]), sum(noun.genders.values())
    for number, letters in enumerate(_in_compounds(noun.word)):
        yield Stem(letters[:-1], declension, number > 0, tokens)
    if len(noun.word) > 4 and noun.word.endswith("aka"):  # kāraka has the feminine kārikā (7.3.44)
        yield Stem(f"{noun.word[:-3]}ik", feminine_declension(), rare=True, tokens=0)


def _declined(noun: str) -> Iterator[Whole]:
    forms = parses_of_stem(noun) if can_decline() else {noun: (Parse(case=IN_COMPOUNDS),)}
    for word, parses in forms.items():
        for number, letters in enumerate(_in_compounds(word)):
            yield Whole(letters, parses, number > 0, is_derived=True)


def _in_compounds(word: str) -> list[str]:
    """The word, and its spelling where an r in the member before it turns its n to ṇ."""
    n = retroflexable_n(word)
    return [word] if n is None else [word, f"{word[:n]}R{word[n + 1 :]}"]


def _verb_stems(verb: Headword, base: Base) -> Iterator[Stem]:
    sure = {*base.stems, *regular_stems(verb.base)}
    for verb_class, letters in (*base.stems, *further_stems(verb.base, base.stems)):
        stem = verb_class, letters
        tokens, share = verb.stems.get(stem, 0), base.stems.get(stem, 0) / max(base.tokens, 1)
        # The absolutive is in ya after a preverb, and else in tvā.
        misplaced = verb_class == ("absolutive in tvā" if verb.preverbs.letters else "absolutive in ya")
        # The -tta of ātta stands only after a preverb too.
        if (misplaced or letters.startswith("tt")) and not verb.preverbs.letters and not tokens:
            continue
        for inflection in conjugation_of(verb_class):
            spellings = _spellings(verb, augmented(letters) if inflection.augmented else letters, "a")
            for number, spelt in enumerate(spellings):
                rare = number > 0 or misplaced or stem not in sure
                yield Stem(spelt, inflection, rare, tokens, share)


def _irregular(verb: Headword, base: Base) -> Iterator[Whole]:
    for form in base.conjugated:
        for number, spelt in enumerate(_spellings(verb, form.word)):
            yield Whole(spelt, form.parses, number > 0, form.tokens / base.tokens, is_derived=True)
    for form in base.irregular:
        for number, spelt in enumerate(_spellings(verb, form.word)):
            yield Whole(spelt, form.parses, number > 0 or form.tokens < 2, form.tokens / base.tokens)


def _spellings(verb: Headword, letters: str, follows: str = "") -> list[str]:
    """The letters after the verb's preverbs: first as usual, and last as where an editor parts the two."""
    preverbs = verb.preverbs
    if not preverbs.letters:
        return [letters]
    word = letters + follows
    both = [before(preverbs, word), with_retroflex(preverbs, word)]
    if headword_key(before(preverbs, verb.base)) != headword_key(verb.word):
        both.reverse()
    both.append(preverbs.letters.removesuffix("s") + "H" * preverbs.letters.endswith("s") + word)
    return [spelt.removesuffix(follows) for spelt in dict.fromkeys(both)]
