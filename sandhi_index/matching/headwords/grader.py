"""The grader of headwords' forms: the same cascade, with its own weights and the lexicon's evidence."""

import math
from collections.abc import Sequence
from dataclasses import fields
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS, Cells
from sandhi_index.matching.grading.avagraha import weigh_avagrahas
from sandhi_index.matching.grading.cascade import cascade_logits, softmax_by_place
from sandhi_index.matching.grading.features import Features
from sandhi_index.matching.grading.model import UNIT, Floats, Logits, Model, load_arrays, word_model
from sandhi_index.matching.grading.readings import ReadingFeatures, WordTrait, hash_readings, look_up_readings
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
    """What the lexicon says for and against a form's being one headword's, as the grader's input."""

    parses: tuple[Parse, ...]
    traits: list[int]
    counts: list[int]
    as_word: Hashes
    """The hashes that the word grader takes for this form."""


class FormFeatures(NamedTuple):
    """The features of some forms, for the headword grader and for the word grader."""

    own: ReadingFeatures
    as_words: ReadingFeatures


def evidence_of(word: str, inflections: Inflections, lexicon: Lexicon) -> Evidence:
    """Return the parses, traits and counts of a word as a form of one headword."""
    headword, key = inflections.headword, form_key(word)
    sources = inflections.analyses_of(word)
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
        *_log_counts(own),
        *_log_counts(others),
        _log_count(headword.tokens),
        _log_count(headword.works**2),
        _log_count(tokens_of_stem),
        _log_count(share * 4096),
        _log_count(inflections.base_tokens),
        _log_count(32 * expected),
        _log_count(32 * rivals),
        _log_count(in_gender),
        _log_count(len(headword.forms) ** 2),
        _log_odds(own, own + others),
        _log_odds(own + expected, own + expected + others + rivals),
        _log_odds(in_gender, headword.tokens),
        _log_odds(tokens_of_stem, headword.tokens),
        min(len(word), _HIGHEST),
        min(len(headword.preverbs.letters) * 2, _HIGHEST),
        *_lookalike_counts(headword, lexicon),
        *_member_counts(headword, lexicon),
        *(
            8 * flag
            for flag in (is_rare, is_member, bool(parse.category), bool(parse.person), bool(parse.case))
        ),
    ]

    body = key.rstrip(f"{CONSONANTS}MH")[:-1]
    ending, length = key[len(body) :], min(len(word), 9)
    kind = "finite" if parse.person else "declined" if parse.category and parse.case else parse.category
    odds = _log_count(own) // 2, _log_odds(own, own + others) // 4
    traits = {
        WordTrait.KIND: f"{parse.category} {is_rare} {min(len(word), 14)}",
        WordTrait.HEAD: f"{key[0]} {bool(kind)}",
        WordTrait.LONG_HEAD: f"{key[:3]} {bool(kind)}",
        WordTrait.FIRST_WORD: f"{headword.word} {key[:4]}",
        WordTrait.TAIL: f"{ending} {kind} {is_member}",
        WordTrait.LONG_TAIL: f"{best.ending} {best.inflection or body[-2:] + ending}",
        WordTrait.LAST_WORD: f"{headword.base or headword.word} {key[-7:]}",
        WordTrait.FIRST_LENGTH: f"{length} {bool(kind)} {bool(headword.preverbs.letters)}",
        WordTrait.LAST_LENGTH: f"{length} {kind}",
        WordTrait.WHOLE: f"{headword.word} {key}",
        WordTrait.RARITY: f"{odds} {length // 2} {bool(kind)} {is_rare}",
    }
    hashes = [word_hash(traits.get(trait, "")) for trait in WordTrait]
    return Evidence(parses, hashes, counts, hash_readings([(Term((headword.word,), "stem"), word)])[:, 0])


def form_features(evidence: Sequence[Evidence], vocabulary: Vocabulary) -> FormFeatures:
    """Return both graders' features for some forms, given each one's evidence."""
    as_words = look_up_readings(np.array([one.as_word for one in evidence]).T, vocabulary)
    traits = np.array([one.traits for one in evidence], np.uint32).T.copy()
    counts = np.array([one.counts for one in evidence], np.uint8).T
    return FormFeatures(ReadingFeatures(traits, np.concatenate([counts, as_words.counts])), as_words)


@lru_cache(maxsize=256)
def _lookalike_counts(headword: Headword, lexicon: Lexicon) -> list[int]:
    """Return how common a headword is beside those that sandhi confuses with it: guru, aguru; gam, āgam."""
    word, first = headword.word, headword.word[0]
    rivals = (
        word[1:] if first in "aA" else "",
        _MERGES_ALIKE[first] + word[1:] if first in _MERGES_ALIKE else f"A{word}",
        f"an{word}" if first in VOWELS else f"a{word}",
    )
    tokens = [lexicon.tally(rival).tokens if rival else 0 for rival in rivals]
    return [
        *map(_log_count, tokens),
        *(_log_odds(headword.tokens, headword.tokens + some) for some in tokens),
    ]


@lru_cache(maxsize=256)
def _member_counts(headword: Headword, lexicon: Lexicon) -> list[int]:
    """Return how often a headword is the first or last member of other headwords.

    Many names end in sena, so a new compound with it is likely to be a headword of its own too.
    """
    compounds = lexicon.compounds_with(headword.word)
    return [
        *(_log_count(count**1.5) for count in compounds),
        *(_log_odds(8 * count, 8 * count + headword.tokens) for count in compounds),
    ]


def _log_count(count: float) -> int:
    """Return about log2 of a count, in the network's range of 0 to 15."""
    return min(math.ceil(count).bit_length(), _HIGHEST)


def _log_counts(count: int) -> tuple[int, int]:
    """Return a count on two log scales, the second finer, since the first few tokens say the most."""
    return _log_count(count), min(3 * _log_count(count), _HIGHEST)


def _log_odds(part: float, whole: float) -> int:
    """Return a share as log2 odds plus 8, in the network's range. No evidence gives 8."""
    odds = math.log2((part + 0.2) / (max(whole - part, 0) + 0.2))
    return min(max(round(8 + odds), 0), _HIGHEST)


WEIGHTS = Path(__file__).with_name("weights")
DROPPED_HASH_BITS = 1
"""The table of embeddings is half as long as the word grader's, so each hash loses this many bits."""

_SECOND_OPINION = 3 * UNIT
"""The word grader is asked too where the network's log odds are nearer to 0 than this."""
_STORED_ARRAYS = [field.name for field in fields(Model) if field.name not in ("shifts", "entries")]


class HeadwordModel(Model):
    """The headword grader's weights. It shares the word grader's vocabulary, which is stored once."""

    @classmethod
    def load(cls, folder: Path) -> "HeadwordModel":
        """Memory-map the weights in a folder, and add the shipped vocabulary."""
        own = load_arrays(folder, _STORED_ARRAYS)
        return cls(**own, shifts=word_model().shifts, entries=word_model().entries)

    def save(self, folder: Path) -> None:
        """Write the weights to a folder, without the vocabulary."""
        super().save(folder)
        for name in ("shifts", "entries"):
            (folder / f"{name}.npy").unlink()

    def _network(self, found: Features) -> Floats:
        """Run the network, with the hashes cut down to the smaller table of embeddings."""
        return super()._network(found._replace(embedded=found.embedded >> np.uint32(DROPPED_HASH_BITS)))


@cache
def headword_model() -> HeadwordModel:
    """Return the headword grader's shipped model."""
    return HeadwordModel.load(WEIGHTS)


def score_forms(
    cells: Cells,
    start: Positions,
    end: Positions,
    place: Positions,
    form: Indices,
    words: Sequence[str],
    evidence: Sequence[Evidence],
) -> Floats:
    """Return the probability that each find is its headword's. Rivals for one `place` stand together."""
    model = headword_model()
    forms, as_words = form_features(evidence, model.vocabulary)

    def grade(cells: Cells, start: Positions, end: Positions, some: Indices | slice) -> Logits:
        logits, rows = cascade_logits(model, cells, start, end, place[some], form[some], forms)
        # The word grader has seen far more words' edges, and errs elsewhere, so the two beat either.
        rows = rows[abs(logits[rows]) < _SECOND_OPINION]
        as_word = word_model().network_logits(cells, start[rows], end[rows], form[some][rows], as_words)
        logits[rows] = (logits[rows] + as_word) // 2
        return logits

    logits = grade(cells, start, end, slice(None))
    weigh_avagrahas(logits, cells, start, end, form, words, grade)
    return softmax_by_place(logits, place)
