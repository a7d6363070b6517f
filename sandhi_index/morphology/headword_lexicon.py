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


class AttestedForm(NamedTuple):
    """A form that occurs in the corpus, with its frequency and its parses."""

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
    forms: tuple[AttestedForm, ...] = ()
    cited_as: str = ""
    """The headword that its hits are given under, if that is another."""

    @property
    def is_noun(self) -> bool:
        """Whether at least 2% of its tokens are declined. Only grammarians decline gam or ca."""
        return bool(self.genders) and 50 * sum(self.genders.values()) >= self.tokens

    @property
    def is_inflected(self) -> bool:
        """Whether at least 20% of its tokens are inflected. A particle has a few, from its homographs."""
        inflected = (form.tokens for form in self.forms if any(form.parses[0] if form.parses else ()))
        return 5 * sum(inflected) >= self.tokens

    @property
    def is_mostly_verb(self) -> bool:
        """Whether fewer than half of its tokens are of a noun, an adjective or a pronoun."""
        return 2 * sum(self.genders.values()) < self.tokens

    @cached_property
    def attested(self) -> dict[str, AttestedForm]:
        """Its attested forms, keyed by `form_key`."""
        return {form_key(form.word): form for form in self.forms}


class HeadwordCounts(NamedTuple):
    """A headword's counts, which are far cheaper to read than its forms."""

    word: str
    tokens: int = 0
    as_noun: int = 0


class BaseVerb(NamedTuple):
    """A verb without preverbs, with the stems and forms that the corpus shows for it under any preverbs."""

    root: str
    tokens: int
    stems: Mapping[VerbStem, int]
    irregular: tuple[AttestedForm, ...]
    """The forms that no stem gives."""
    conjugated: tuple[AttestedForm, ...] = ()
    """The whole present system, if its stem changes from ending to ending."""


class RecordSource(Protocol):
    """Where a lexicon reads its records: a record file, or a stand-in for one during training."""

    def get(self, key: str) -> Any: ...
    def keys(self, start: str) -> Iterator[str]: ...


def headword_key(word: str) -> str:
    """Return the key that a headword's spellings share: saṃbhū and sambhū, bhagavant and bhagavat."""
    return fold(re.sub("(?<=..)ant$", "at", word), _PINNED_FOLDS)


def form_key(word: str) -> str:
    """Return the key that a form's spellings share: tatas and tataḥ."""
    return fold(word[:-1] + _PAUSAL.get(word[-1:], word[-1:]), _PINNED_FOLDS)


class Lexicon:
    """Looks up headwords, their forms and their frequencies. All words are in SLP1."""

    def __init__(self, source: RecordSource) -> None:
        self._source = source
        self.headword = lru_cache(maxsize=2048)(self._read_headword)
        self.tally = lru_cache(maxsize=1 << 14)(self._read_counts)
        self.base = lru_cache(maxsize=128)(self._read_base)

    def headwords_with(self, form: str) -> dict[str, int]:
        """Return the headwords that are attested in this form, with their counts, the commonest first."""
        return dict(self._source.get(FORM + form_key(form)) or ())

    def bases_with(self, stem: str) -> list[str]:
        """Return the base verbs that have this stem or irregular form. Give it with any augment."""
        return list(self._source.get(STEM + form_key(stem)) or ())

    def family_of(self, root: str) -> list[str]:
        """Return the headwords that are made from a root, the commonest first."""
        return list(self._source.get(ROOT + headword_key(root)) or ())

    def compounds_with(self, word: str) -> tuple[int, int]:
        """Return how many longer headwords start with this one, and how many end with it."""
        first, last = self._source.get(MEMBER + headword_key(word)) or (0, 0)
        return first, last

    def nouns_like(self, form: str) -> Iterator[tuple[HeadwordCounts, float]]:
        """Yield the known nouns that a form may belong to, judging by its ending.

        Each comes with the share of such nouns' tokens that have this ending.
        """
        for cut in range(max(len(form) - 7, 1), len(form)):
            for suffix, share in self._suffixes.get(form[cut:], ()):
                if (noun := self.tally(form[:cut] + suffix)).as_noun:
                    yield noun, share

    def spellings(self) -> Iterator[str]:
        """Yield the `headword_key` of every headword."""
        return (key[1:] for key in self._source.keys(HEADWORD))

    def _read_headword(self, word: str) -> Headword | None:
        """Read a headword with all its forms, or return None if it is unknown."""
        record = self._source.get(HEADWORD + headword_key(word))
        if record is None:
            return None
        spelling, tokens, works, genders, forms, *verb = record
        letters, last, base, stems = verb or ("", "", "", [])
        by_gender = {gender: count for gender, count in zip(STORED_GENDERS, genders, strict=False) if count}
        attested = self._decode_forms(spelling, forms)
        return Headword(
            spelling, tokens, works, by_gender, Preverbs(letters, last), base, _decode_stems(stems), attested
        )

    def _read_counts(self, word: str) -> HeadwordCounts:
        """Read only a headword's counts, which are zero if it is unknown."""
        record = self._source.get(HEADWORD + headword_key(word))
        return HeadwordCounts(record[0], record[1], sum(record[3])) if record else HeadwordCounts(word)

    def _read_base(self, word: str) -> BaseVerb | None:
        """Read a base verb, or return None if it is unknown."""
        record = self._source.get(BASE + headword_key(word))
        if record is None:
            return None
        root, tokens, stems, *forms = record
        return BaseVerb(root, tokens, _decode_stems(stems), *(self._decode_forms("", some) for some in forms))

    def _decode_forms(self, headword: str, forms: list[Any]) -> tuple[AttestedForm, ...]:
        """Decode forms that are stored as the length of the prefix shared with `headword`, and the rest."""
        return tuple(
            AttestedForm(headword[:shared] + rest, tokens, tuple([self._parses[number] for number in parses]))
            for shared, rest, tokens, *parses in forms
        )

    @cached_property
    def _parses(self) -> list[Parse]:
        """The distinct parses, which records refer to by index."""
        return [Parse(*fields) for fields in self._source.get(PARSES)]

    @cached_property
    def _suffixes(self) -> dict[str, list[tuple[str, float]]]:
        """For each ending of a noun's form, the endings that its headword may have, with their shares."""
        return dict(self._source.get(SUFFIXES))


def _decode_stems(stems: list[Any]) -> dict[VerbStem, int]:
    """Decode a record's verb stems, with their token counts."""
    return {(verb_class, letters): tokens for verb_class, letters, tokens in stems}


@cache
def packaged_lexicon() -> Lexicon:
    """Return the lexicon that ships with the package, which is opened once."""
    return Lexicon(Records(LEXICON))
