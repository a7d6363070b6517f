"""Labelled finds, made by searching each block of the gold with a lexicon that has not seen its works."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.folds import VERSION
from sandhi_index.matching.candidates import batches, choose_anchor
from sandhi_index.matching.grading.readings import ReadingFeatures
from sandhi_index.matching.grading.vocabulary import Vocabulary
from sandhi_index.matching.headwords.grader import evidence_of, form_features
from sandhi_index.matching.headwords.headword_pattern import shortest_of_each_form
from sandhi_index.matching.headwords.paradigm_matcher import ParadigmMatcher, SandhiOptions
from sandhi_index.matching.kernel.letters import MARGIN, Letters
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.morphology.headword_lexicon import Lexicon, form_key, headword_key
from sandhi_index.morphology.inflection import inflections_of
from sandhi_index.morphology.resolving import ENTRY_SIGN, resolve
from training.alignment import Ints
from training.gold import Gold

Mask = NDArray[np.bool_]

_USUAL = 3
"""A headword that a block has less often than this is asked for less often too."""
_CHANCE_OF_RARE = 0.04
_CHANCE_OF_VERB = 1.5
_LIGHTEST = 0.02
_MOST_RIGHT, _MOST_WRONG = 40, 60
"""About how many places are kept of one search. They then weigh more."""
_HEAVIEST = 3


class FormExamples(NamedTuple):
    """Labelled finds, one a row. The rival readings of a place stand together; `opens` marks the first."""

    start: Ints
    end: Ints
    opens: Mask
    right: Mask
    weight: NDArray[np.float32]
    reading: Ints
    readings: ReadingFeatures


def concatenate_examples(parts: Sequence[FormExamples]) -> FormExamples:
    """Return the examples of all the parts, in order."""
    firsts = np.cumsum([0, *(part.readings.traits.shape[1] for part in parts)])
    start, end, opens, right, weight = (np.concatenate([part[n] for part in parts]) for n in range(5))
    reading = np.concatenate([part.reading + first for part, first in zip(parts, firsts, strict=False)])
    traits, counts = (np.concatenate([part.readings[n] for part in parts], axis=1) for n in range(2))
    return FormExamples(start, end, opens, right, weight, reading, ReadingFeatures(traits, counts))


class Block:
    """Some passages of one fold, as a library of their own."""

    def __init__(self, gold: Gold, number: int, lexicon: Lexicon, vocabulary: Vocabulary) -> None:
        self._gold, self._lexicon, self._vocabulary = gold, lexicon, vocabulary
        passages = np.flatnonzero(gold.block == number)
        self._letters = Letters.of(map(gold.letters.__getitem__, passages.tolist()), indexed=True)
        self._shift = int(gold.letters.starts[passages[0]]) - MARGIN
        tokens = np.flatnonzero(gold.block[gold.passage] == number)
        keys = {lemma: headword_key(gold.spellings[lemma]) for lemma in set(gold.lemma[tokens].tolist())}
        self.tokens: dict[str, list[int]] = defaultdict(list)
        """By headword."""
        for token, lemma in zip(tokens.tolist(), gold.lemma[tokens].tolist(), strict=True):
            self.tokens[keys[lemma]].append(token)
        self.tokens.pop("", None)

    def examples(self, count: int, verbs: set[str], chance: np.random.Generator) -> Iterator[FormExamples]:
        """Yield the examples of `count` drawn headwords. `verbs` has the keys of those that are verbs."""
        keys = sorted(self.tokens)
        odds = np.array([1.0 if len(self.tokens[key]) >= _USUAL else _CHANCE_OF_RARE for key in keys])
        odds *= [_CHANCE_OF_VERB if key in verbs else 1 for key in keys]
        for number in chance.choice(len(keys), min(count, len(keys)), replace=False, p=odds / odds.sum()):
            if found := self.examples_of(keys[number], chance):
                yield found

    def examples_of(self, key: str, chance: np.random.Generator | None) -> FormExamples | None:
        """Return a sample of a headword's labelled finds or, without `chance`, all. None if it has none."""
        gold, tokens = self._gold, np.array(self.tokens[key])
        resolved = resolve(ENTRY_SIGN + gold.spellings[gold.lemma[tokens[0]]], self._lexicon)
        if resolved.is_form or not resolved.headwords:
            return None
        inflections = inflections_of(resolved.headwords[0], self._lexicon)
        start, end, form, words = self._finds(
            ParadigmMatcher([inflections], SandhiOptions("all", False, VERSION))
        )
        if not len(start):
            return None
        opens = np.diff(start, prepend=-1) != 0
        right = self._labels(tokens, start, end, form, words)
        weight = _weights(opens, right, chance) if chance else np.ones(len(start), np.float32)
        rows = np.flatnonzero(weight)
        used, reading = np.unique(form[rows], return_inverse=True)
        if not len(used):
            return None
        evidence = [evidence_of(words[n], inflections, self._lexicon) for n in used.tolist()]
        readings = form_features(evidence, self._vocabulary).own
        return FormExamples(start[rows], end[rows], opens[rows], right[rows], weight[rows], reading, readings)

    def _finds(self, pattern: ParadigmMatcher) -> tuple[Ints, Ints, Ints, list[str]]:
        """Return each find's start and end in the gold, its form's index, and the forms."""
        branch, texts = Branch((pattern.openings,)), [self._letters]
        places = [batch.places for batch in batches(branch, choose_anchor(branch, texts), texts)]
        at = np.concatenate([np.zeros(0, np.int64), *places])
        found = shortest_of_each_form(pattern.match(self._letters.cells, at))
        return (
            at[found.row] + self._shift,
            found.end + self._shift,
            found.form,
            [form.word for form in found.forms],
        )

    def _labels(self, tokens: Ints, start: Ints, end: Ints, form: Ints, words: list[str]) -> Mask:
        """Label as right the finds that fit a token best: its own word, else the nearest to its edges."""
        gold = self._gold
        token = tokens[np.maximum(gold.start[tokens].searchsorted(start + 1, "right") - 1, 0)]
        off = 2 * abs(start - gold.start[token]) + abs(end - gold.end[token])
        near = np.flatnonzero((abs(start - gold.start[token]) <= 1) & (abs(end - gold.end[token]) <= 4))
        keys = [form_key(word) for word in words]
        pairs = zip(form[near].tolist(), gold.word[token[near]].tolist(), strict=True)
        off[near] -= 8 * np.array([keys[n] == form_key(gold.spellings[word]) for n, word in pairs], np.int64)
        among = tokens.searchsorted(token[near])
        least = np.full(len(tokens), 99)
        np.minimum.at(least, among, off[near])
        right = np.zeros(len(start), np.bool_)
        right[near] = off[near] == least[among]
        return right


def _weights(opens: Mask, right: Mask, chance: np.random.Generator) -> NDArray[np.float32]:
    """Return each find's weight in a sample, or 0. A rare headword counts nearly as much as a common one."""
    is_right = np.logical_or.reduceat(right, np.flatnonzero(opens))
    rights, wrongs = max(int(is_right.sum()), 1), max(int((~is_right).sum()), 1)
    weight = max((_USUAL / max(rights, _USUAL)) ** 0.75, _LIGHTEST)
    # A short form has thousands of wrong finds, of which more must be kept, or each would weigh too much.
    kept_wrong = min(max(_MOST_WRONG / wrongs, weight / _HEAVIEST), 1)
    kept = np.where(is_right, min(max(_MOST_RIGHT / rights, weight), 1), kept_wrong)
    weights = np.where(chance.random(len(kept)) < kept, weight / kept, 0)
    return weights[opens.cumsum() - 1].astype(np.float32)
