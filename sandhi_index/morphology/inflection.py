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
from sandhi_index.morphology.headword_lexicon import BaseVerb, Headword, Lexicon, form_key, headword_key
from sandhi_index.morphology.parses import IN_COMPOUNDS, Parse
from sandhi_index.morphology.preverbs import join_preverbs, join_with_retroflexion
from sandhi_index.morphology.verb_stems import add_augment, regular_stems, unattested_stems

_MIN_STEM_SHARE = 0.05
"""A stem below this share of another that gives the same form is taken for an error in the corpus."""
_LONE_VOWEL = re.compile(f"[{VOWELS}][Hsr]?")
"""Sandhi can hide such a form, as the Vedic āḥ of as, in nearly every word. A verb's are not sought."""


class Stem(NamedTuple):
    """A stem, with any preverbs and augment, and the set of endings that it takes."""

    letters: str
    inflection: Inflection
    rare: bool
    """A guess or an unusual spelling: it is sought, but a paradigm does not show it."""
    tokens: int
    """How often the headword has been seen with it."""
    share: float = 0
    """Its share of the verb's tokens, with whatever preverbs."""


class WholeForm(NamedTuple):
    """A form that is listed whole, and not made of a stem and an ending."""

    letters: str
    parses: tuple[Parse, ...]
    rare: bool = False
    share: float = 0
    is_derived: bool = False
    """Whether vidyut gives it. If not, only the corpus does, which has errors."""


class FormAnalysis(NamedTuple):
    """One way to analyse a form. A `WholeForm` has no inflection and no ending."""

    parses: tuple[Parse, ...]
    rare: bool
    tokens: int
    share: float
    inflection: str = ""
    ending: str = ""


@dataclass(frozen=True, eq=False)
class Inflections:
    """All the forms of one headword. `base_tokens` counts its base verb under any preverbs."""

    headword: Headword
    stems: tuple[Stem, ...]
    whole_forms: tuple[WholeForm, ...]
    base_tokens: int = 0

    def analyses_of(self, word: str) -> list[FormAnalysis]:
        """Return each analysis of a word as one of these forms, the best attested first."""
        analyses = [
            FormAnalysis(one.parses, one.rare, 0, one.share) for one in self._wholes.get(form_key(word), ())
        ]
        for cut in range(1, len(word)):
            for stem in self._stems.get(word[:cut], ()):
                for ending in stem.inflection.by_letters.get(word[cut:], ()):
                    rare, name = stem.rare or ending.rare, stem.inflection.name
                    analyses.append(
                        FormAnalysis((ending.parse,), rare, stem.tokens, stem.share, name, ending.letters)
                    )
        return sorted(analyses, key=lambda analysis: (analysis.rare, -analysis.tokens, -analysis.share))

    def has_stem_for(self, whole: WholeForm) -> bool:
        """Whether a stem and an ending give the same word, and no sūtra has a special rule for its end."""
        word = whole.letters
        return any(
            word[cut:] in stem.inflection.by_letters
            for cut in range(1, len(word))
            for stem in self._stems.get(word[:cut], ())
        ) and traits_as_first(word) <= {Trait.RETROFLEXING}

    def parses_of(self, word: str, analyses: list[FormAnalysis]) -> tuple[Parse, ...]:
        """Return a form's parses, given its analyses: with those that the corpus attests first."""
        usual = [analysis for analysis in analyses if not analysis.rare] or analyses
        least = _MIN_STEM_SHARE * max((analysis.share for analysis in usual), default=0)
        generated = [
            parse
            for analysis in usual
            if analysis.share >= least or not analysis.share
            for parse in analysis.parses
        ]
        genders = {"", *self.headword.genders}
        generated = [parse for parse in generated if parse.category or parse.gender in genders] or generated
        # The corpus records no voice and has errors, so its rarer parses only order those that rules give.
        by_cell = {
            _parse_key(parse): parse
            for analysis in analyses[::-1]
            if analysis.inflection
            for parse in analysis.parses
        }
        by_cell |= {
            _parse_key(parse): parse
            for parse in generated[::-1]
            if parse.voice or _parse_key(parse) not in by_cell
        }
        attested = self.headword.attested.get(form_key(word))
        seen = attested.parses if attested else ()
        first = [
            by_cell.get(_parse_key(parse), parse)
            for parse in seen
            if _parse_key(parse) in by_cell or parse == seen[0]
        ]
        return tuple(dict.fromkeys([*first, *(by_cell[_parse_key(parse)] for parse in generated)]))

    @cached_property
    def _stems(self) -> dict[str, list[Stem]]:
        stems: dict[str, list[Stem]] = {}
        for stem in self.stems:
            stems.setdefault(stem.letters, []).append(stem)
        return stems

    @cached_property
    def _wholes(self) -> dict[str, list[WholeForm]]:
        wholes: dict[str, list[WholeForm]] = {}
        for whole in self.whole_forms:
            wholes.setdefault(form_key(whole.letters), []).append(whole)
        return wholes


def inflections_of(headword: Headword, lexicon: Lexicon) -> Inflections:
    """Return all the forms of a headword: as a verb, as a noun, and as the corpus attests it."""
    stems: list[Stem] = []
    whole_forms: list[WholeForm] = []
    base = None
    if headword.base:
        base = lexicon.base(headword.base) or BaseVerb(headword.base, 0, {}, ())
        stems += _verb_stems(headword, base)
        whole_forms += _listed_verb_forms(headword, base)
    if headword.is_noun and needs_vidyut(headword):
        whole_forms += _vidyut_forms(headword.word)
    elif headword.is_noun:
        stems += _noun_stems(headword)
    whole_forms += (WholeForm(form.word, form.parses, rare=True) for form in headword.forms)
    if headword.base:
        whole_forms = [whole for whole in whole_forms if not _LONE_VOWEL.fullmatch(whole.letters)]
    return Inflections(headword, tuple(stems), tuple(whole_forms), base.tokens if base else 0)


def needs_vidyut(noun: Headword) -> bool:
    """Whether only vidyut can decline the noun. Our own tables decline most stems in a and ā."""
    return noun.word[-1] not in "aA" or len(noun.word) < 3


def _parse_key(parse: Parse) -> tuple[object, ...]:
    """Return a key for a parse that ignores active against middle, which the corpus doesn't record."""
    return parse.category, parse.voice == "passive", *parse[2:]


def _noun_stems(noun: Headword) -> Iterator[Stem]:
    """Yield the stems of a noun in a or ā."""
    declension, tokens = declension_of(noun.word[-1]), sum(noun.genders.values())
    for number, letters in enumerate(_compound_spellings(noun.word)):
        yield Stem(letters[:-1], declension, number > 0, tokens)
    if len(noun.word) > 4 and noun.word.endswith("aka"):  # kāraka has the feminine kārikā (7.3.44)
        yield Stem(f"{noun.word[:-3]}ik", feminine_declension(), rare=True, tokens=0)


def _vidyut_forms(noun: str) -> Iterator[WholeForm]:
    """Yield a noun's forms as vidyut declines it, or just its stem if vidyut isn't installed."""
    forms = parses_of_stem(noun) if can_decline() else {noun: (Parse(case=IN_COMPOUNDS),)}
    for word, parses in forms.items():
        for number, letters in enumerate(_compound_spellings(word)):
            yield WholeForm(letters, parses, number > 0, is_derived=True)


def _compound_spellings(word: str) -> list[str]:
    """Return the word, and its spelling with ṇ if an r in a preceding member could change its n."""
    n = retroflexable_n(word)
    return [word] if n is None else [word, f"{word[:n]}R{word[n + 1 :]}"]


def _verb_stems(verb: Headword, base: BaseVerb) -> Iterator[Stem]:
    """Yield a verb's attested and rule-made stems, joined to its preverbs, with and without the augment."""
    certain = {*base.stems, *regular_stems(verb.base)}
    for verb_class, letters in (*base.stems, *unattested_stems(verb.base, base.stems)):
        stem = verb_class, letters
        tokens, share = verb.stems.get(stem, 0), base.stems.get(stem, 0) / max(base.tokens, 1)
        # The absolutive is in ya after a preverb, and else in tvā.
        misplaced = verb_class == ("absolutive in tvā" if verb.preverbs.letters else "absolutive in ya")
        # The -tta of ātta stands only after a preverb too.
        if (misplaced or letters.startswith("tt")) and not verb.preverbs.letters and not tokens:
            continue
        for inflection in conjugation_of(verb_class):
            spellings = _spellings_with_preverbs(
                verb, add_augment(letters) if inflection.augmented else letters, "a"
            )
            for number, spelt in enumerate(spellings):
                rare = number > 0 or misplaced or stem not in certain
                yield Stem(spelt, inflection, rare, tokens, share)


def _listed_verb_forms(verb: Headword, base: BaseVerb) -> Iterator[WholeForm]:
    """Yield the forms that the lexicon lists whole for a verb's base, joined to the verb's preverbs."""
    for form in base.conjugated:
        for number, spelt in enumerate(_spellings_with_preverbs(verb, form.word)):
            yield WholeForm(spelt, form.parses, number > 0, form.tokens / base.tokens, is_derived=True)
    for form in base.irregular:
        for number, spelt in enumerate(_spellings_with_preverbs(verb, form.word)):
            yield WholeForm(spelt, form.parses, number > 0 or form.tokens < 2, form.tokens / base.tokens)


def _spellings_with_preverbs(verb: Headword, letters: str, follows: str = "") -> list[str]:
    """Return the spellings of `letters` after the verb's preverbs: the usual first, the unjoined last.

    `follows` stands in for a stem's ending while the rules run, and is then removed.
    """
    preverbs = verb.preverbs
    if not preverbs.letters:
        return [letters]
    word = letters + follows
    both = [join_preverbs(preverbs, word), join_with_retroflexion(preverbs, word)]
    if headword_key(join_preverbs(preverbs, verb.base)) != headword_key(verb.word):
        both.reverse()
    both.append(preverbs.letters.removesuffix("s") + "H" * preverbs.letters.endswith("s") + word)
    return [spelt.removesuffix(follows) for spelt in dict.fromkeys(both)]
