"""The word grader's two stages, with weights of their own for the forms of headwords."""

import math
from collections.abc import Sequence
from dataclasses import fields
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS, Cells
from sandhi_index.matching.grading.cascade import cascade_logits, chances
from sandhi_index.matching.grading.features import Features
from sandhi_index.matching.grading.model import UNIT, Floats, Model, load_arrays, packaged
from sandhi_index.matching.grading.readings import Readings, Trait, described, hashes_of
from sandhi_index.matching.grading.vocabulary import Hashes, Vocabulary, word_hash
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.headword_lexicon import Headword, Lexicon, form_key
from sandhi_index.morphology.inflection import Inflections
from sandhi_index.morphology.parses import IN_COMPOUNDS, Parse

_HIGHEST = 15
"""The largest count that the network takes."""
_MERGES_ALIKE = dict(zip("aAiIuUeEoO", "AaIiUuieuo", strict=True))
"""For a first vowel, another that gives the same letters once the word before has merged with it."""


class Evidence(NamedTuple):
    parses: tuple[Parse, ...]
    traits: list[int]
    counts: list[int]
    as_word: Hashes
    """What the word grader takes."""


class Described(NamedTuple):
    """Some forms, for each of the two graders."""

    own: Readings
    as_words: Readings


def evidence_of(word: str, inflections: Inflections, lexicon: Lexicon) -> Evidence:
    headword, key = inflections.headword, form_key(word)
    sources = inflections.sources_of(word)
    parses = inflections.parses_of(word, sources)
    best, parse = sources[0], parses[0] if parses else Parse()
    attested = headword.attested.get(key)
    own = attested.tokens if attested else 0
    others = max(sum(lexicon.headwords_with(word).values()) - own, 0)
    # A form that was never seen may still be another noun's: sabhāyām is no form of a rare sabha.
    expected, rivals = 0.0, 0.0
    for noun, share in lexicon.nouns_like(word):
        if noun.word == headword.word:
            expected += share * noun.as_noun
        else:
            rivals += share * noun.as_noun
    genders = {one.gender for source in sources for one in source.parses if not one.category}
    in_gender = sum(headword.genders.get(gender, 0) for gender in genders)
    tokens_of_stem = max(source.tokens for source in sources)
    share = max(source.share for source in sources)
    is_rare = all(source.rare for source in sources)
    is_member = any(one.case == IN_COMPOUNDS for one in parses)
    counts = [
        *_fine(own),
        *_fine(others),
        _level(headword.tokens),
        _level(headword.works**2),
        _level(tokens_of_stem),
        _level(share * 4096),
        _level(inflections.base_tokens),
        _level(32 * expected),
        _level(32 * rivals),
        _level(in_gender),
        _level(len(headword.forms) ** 2),
        _share(own, own + others),
        _share(own + expected, own + expected + others + rivals),
        _share(in_gender, headword.tokens),
        _share(tokens_of_stem, headword.tokens),
        min(len(word), _HIGHEST),
        min(len(headword.preverbs.letters) * 2, _HIGHEST),
        *_lookalikes(headword, lexicon),
        *_as_member(headword, lexicon),
        *(
            8 * flag
            for flag in (is_rare, is_member, bool(parse.category), bool(parse.person), bool(parse.case))
        ),
    ]

    body = key.rstrip(f"{CONSONANTS}MH")[:-1]
    ending, length = key[len(body) :], min(len(word), 9)
    kind = "finite" if parse.person else "declined" if parse.category and parse.case else parse.category
    odds = _level(own) // 2, _share(own, own + others) // 4
    traits = {
        Trait.KIND: f"{parse.category} {is_rare} {min(len(word), 14)}",
        Trait.HEAD: f"{key[0]} {bool(kind)}",
        Trait.LONG_HEAD: f"{key[:3]} {bool(kind)}",
        Trait.FIRST_WORD: f"{headword.word} {key[:4]}",
        Trait.TAIL: f"{ending} {kind} {is_member}",
        Trait.LONG_TAIL: f"{best.ending} {best.inflection or body[-2:] + ending}",
        Trait.LAST_WORD: f"{headword.base or headword.word} {key[-7:]}",
        Trait.FIRST_LENGTH: f"{length} {bool(kind)} {bool(headword.preverbs.letters)}",
        Trait.LAST_LENGTH: f"{length} {kind}",
        Trait.WHOLE: f"{headword.word} {key}",
        Trait.RARITY: f"{odds} {length // 2} {bool(kind)} {is_rare}",
    }
    hashes = [word_hash(traits.get(trait, "")) for trait in Trait]
    return Evidence(parses, hashes, counts, hashes_of([(Term((headword.word,), "stem"), word)])[:, 0])


def readings_of(evidence: Sequence[Evidence], vocabulary: Vocabulary) -> Described:
    as_words = described(np.array([one.as_word for one in evidence]).T, vocabulary)
    traits = np.array([one.traits for one in evidence], np.uint32).T.copy()
    counts = np.array([one.counts for one in evidence], np.uint8).T
    return Described(Readings(traits, np.concatenate([counts, as_words.counts])), as_words)


@lru_cache(maxsize=256)
def _lookalikes(headword: Headword, lexicon: Lexicon) -> list[int]:
    """How it stands against the headwords that sandhi confuses with it: guru and aguru, gam and āgam."""
    word, first = headword.word, headword.word[0]
    rivals = (
        word[1:] if first in "aA" else "",
        _MERGES_ALIKE[first] + word[1:] if first in _MERGES_ALIKE else f"A{word}",
        f"an{word}" if first in VOWELS else f"a{word}",
    )
    tokens = [lexicon.tally(rival).tokens if rival else 0 for rival in rivals]
    return [*map(_level, tokens), *(_share(headword.tokens, headword.tokens + some) for some in tokens)]


@lru_cache(maxsize=256)
def _as_member(headword: Headword, lexicon: Lexicon) -> list[int]:
    """Many names end in sena, so a new compound with it is likely to be a headword of its own too."""
    compounds = lexicon.compounds_with(headword.word)
    return [
        *(_level(count**1.5) for count in compounds),
        *(_share(8 * count, 8 * count + headword.tokens) for count in compounds),
    ]


def _level(count: float) -> int:
    return min(math.ceil(count).bit_length(), _HIGHEST)


def _fine(count: int) -> tuple[int, int]:
    """The first few tokens say the most."""
    return _level(count), min(3 * _level(count), _HIGHEST)


def _share(part: float, whole: float) -> int:
    """As log odds around 8, which is also what no evidence gives."""
    odds = math.log2((part + 0.2) / (max(whole - part, 0) + 0.2))
    return min(max(round(8 + odds), 0), _HIGHEST)


WEIGHTS = Path(__file__).with_name("weights")
HALVED = 1
"""The table of embeddings is half as long as the word grader's, so each hash loses this many bits."""

_SECOND_OPINION = 3 * UNIT
"""The word grader is asked too where the network's log odds are nearer to 0 than this."""
_OWN = [field.name for field in fields(Model) if field.name not in ("shifts", "entries")]


class HeadwordModel(Model):
    """Its vocabulary is the word grader's, and is not stored again."""

    @classmethod
    def load(cls, folder: Path) -> "HeadwordModel":
        own = load_arrays(folder, _OWN)
        return cls(**own, shifts=packaged().shifts, entries=packaged().entries)

    def save(self, folder: Path) -> None:
        super().save(folder)
        for name in ("shifts", "entries"):
            (folder / f"{name}.npy").unlink()

    def _network(self, found: Features) -> Floats:
        return super()._network(found._replace(embedded=found.embedded >> np.uint32(HALVED)))


@cache
def packaged_model() -> HeadwordModel:
    return HeadwordModel.load(WEIGHTS)


def scores(
    cells: Cells,
    start: Positions,
    end: Positions,
    place: Positions,
    form: Indices,
    evidence: Sequence[Evidence],
) -> Floats:
    """For each find, the chance that it is its headword's. Rivals for one `place` stand together."""
    model = packaged_model()
    forms, as_words = readings_of(evidence, model.vocabulary)
    logits, rows = cascade_logits(model, cells, start, end, place, form, forms)
    # The word grader has seen far more words' edges, and errs elsewhere, so the two do better than either.
    rows = rows[abs(logits[rows]) < _SECOND_OPINION]
    as_word = packaged().network_logits(cells, start[rows], end[rows], form[rows], as_words)
    logits[rows] = (logits[rows] + as_word) // 2
    return chances(logits, place)
