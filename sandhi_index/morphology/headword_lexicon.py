"""The headwords of the Digital Corpus of Sanskrit, with what its texts show of each.

`training/headwords/` writes the file. Each kind of record has its own first letter in the key.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from sandhi_index.analyzers.folds import fold
from sandhi_index.morphology.parses import Parse
from sandhi_index.morphology.preverbs import NO_PREVERBS, Preverbs
from sandhi_index.morphology.verb_stems import VerbStem
from sandhi_index.record_file import Records

LEXICON = Path(__file__).with_name("data") / "lexicon.records"
HEADWORD, FORM, BASE, STEM, ROOT, MEMBER = "hfbsrm"
PARSES, SUFFIXES = "parses", "noun-suffixes"

STORED_GENDERS = ("", "masculine", "feminine", "neuter")

_PINNED_FOLDS = 1  # a later version of the folds must not change the keys
_PAUSAL = {"M": "m", "s": "H", "r": "H", "d": "t"}


class Attested(NamedTuple):
    word: str
    tokens: int
    parses: tuple[Parse, ...]
    """The commonest first."""


@dataclass(frozen=True, eq=False)
class Headword:
    """A dictionary word. One spelling may be a noun and a verb, as diś is."""

    word: str
    tokens: int = 0
    works: int = 0
    genders: Mapping[str, int] = field(default_factory=dict)
    """Its tokens as a noun, an adjective or a pronoun: by gender, and under "" those that show none."""
    preverbs: Preverbs = NO_PREVERBS
    base: str = ""
    """The verb without its preverbs, as gamay of avagamay. Empty if it is no verb."""
    stems: Mapping[VerbStem, int] = field(default_factory=dict)
    forms: tuple[Attested, ...] = ()
    cited_as: str = ""
    """The headword that its hits are given under, if that is another."""

    @property
    def is_noun(self) -> bool:
        """Not so gam or ca, which only grammarians decline."""
        return bool(self.genders) and 50 * sum(self.genders.values()) >= self.tokens

    @property
    def is_inflected(self) -> bool:
        """Not so a particle, though a few of its tokens may be of a noun or a verb that is spelt like it."""
        inflected = (form.tokens for form in self.forms if any(form.parses[0] if form.parses else ()))
        return 5 * sum(inflected) >= self.tokens

    @property
    def is_mostly_verb(self) -> bool:
        return 2 * sum(self.genders.values()) < self.tokens

    @cached_property
    def attested(self) -> dict[str, Attested]:
        """By `form_key`."""
        return {form_key(form.word): form for form in self.forms}


class Tally(NamedTuple):
    """A headword's counts, which are far cheaper to read than its forms."""

    word: str
    tokens: int = 0
    as_noun: int = 0


class Base(NamedTuple):
    """What a verb's forms show, with whatever preverbs."""

    root: str
    tokens: int
    stems: Mapping[VerbStem, int]
    irregular: tuple[Attested, ...]
    """The forms that no stem gives."""
    conjugated: tuple[Attested, ...] = ()
    """The whole present system, if its stem changes from ending to ending."""


class Keyed(Protocol):
    def get(self, key: str) -> Any: ...
    def keys(self, start: str) -> Iterator[str]: ...


def headword_key(word: str) -> str:
    """One key for a headword's spellings: saṃbhū and sambhū, bhagavant and bhagavat."""
    return fold(re.sub("(?<=..)ant$", "at", word), _PINNED_FOLDS)


def form_key(word: str) -> str:
    """One key for a form's spellings: tatas and tataḥ."""
    return fold(word[:-1] + _PAUSAL.get(word[-1:], word[-1:]), _PINNED_FOLDS)


class Lexicon:
    """Words are in SLP1."""

    def __init__(self, source: Keyed) -> None:
        self._source = source
        self.headword = lru_cache(maxsize=2048)(self._headword)
        self.tally = lru_cache(maxsize=1 << 14)(self._tally)
        self.base = lru_cache(maxsize=128)(self._base)

    def headwords_with(self, form: str) -> dict[str, int]:
        """The headwords that have been seen in this form, with how often, the commonest first."""
        return dict(self._source.get(FORM + form_key(form)) or ())

    def bases_with(self, stem: str) -> list[str]:
        """The verbs that have this stem or this irregular form, with its augment if it takes one."""
        return list(self._source.get(STEM + form_key(stem)) or ())

    def family_of(self, root: str) -> list[str]:
        """The headwords that are made from a root, the commonest first."""
        return list(self._source.get(ROOT + headword_key(root)) or ())

    def compounds_with(self, word: str) -> tuple[int, int]:
        """How many longer headwords start with this one, and how many end with it."""
        first, last = self._source.get(MEMBER + headword_key(word)) or (0, 0)
        return first, last

    def nouns_like(self, form: str) -> Iterator[tuple[Tally, float]]:
        """The nouns that a form's ending points to, each with the share of such nouns' tokens that end so."""
        for cut in range(max(len(form) - 7, 1), len(form)):
            for suffix, share in self._suffixes.get(form[cut:], ()):
                if (noun := self.tally(form[:cut] + suffix)).as_noun:
                    yield noun, share

    def spellings(self) -> Iterator[str]:
        """The `headword_key` of every headword."""
        return (key[1:] for key in self._source.keys(HEADWORD))

    def _headword(self, word: str) -> Headword | None:
        record = self._source.get(HEADWORD + headword_key(word))
        if record is None:
            return None
        spelling, tokens, works, genders, forms, *verb = record
        letters, last, base, stems = verb or ("", "", "", [])
        by_gender = {gender: count for gender, count in zip(STORED_GENDERS, genders, strict=False) if count}
        attested = self._attested(spelling, forms)
        return Headword(
            spelling, tokens, works, by_gender, Preverbs(letters, last), base, _stems(stems), attested
        )

    def _tally(self, word: str) -> Tally:
        record = self._source.get(HEADWORD + headword_key(word))
        return Tally(record[0], record[1], sum(record[3])) if record else Tally(word)

    def _base(self, word: str) -> Base | None:
        record = self._source.get(BASE + headword_key(word))
        if record is None:
            return None
        root, tokens, stems, *forms = record
        return Base(root, tokens, _stems(stems), *(self._attested("", some) for some in forms))

    def _attested(self, headword: str, forms: list[Any]) -> tuple[Attested, ...]:
        """A form is stored as the number of letters that it shares with its headword, and the rest."""
        return tuple(
            Attested(headword[:shared] + rest, tokens, tuple([self._parses[number] for number in parses]))
            for shared, rest, tokens, *parses in forms
        )

    @cached_property
    def _parses(self) -> list[Parse]:
        return [Parse(*fields) for fields in self._source.get(PARSES)]

    @cached_property
    def _suffixes(self) -> dict[str, list[tuple[str, float]]]:
        return dict(self._source.get(SUFFIXES))


def _stems(stems: list[Any]) -> dict[VerbStem, int]:
    return {(verb_class, letters): tokens for verb_class, letters, tokens in stems}


@cache
def packaged_lexicon() -> Lexicon:
    return Lexicon(Records(LEXICON))
