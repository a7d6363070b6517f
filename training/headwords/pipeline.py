"""From a gold file to the lexicon and its grader."""

import multiprocessing
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading.vocabulary import Vocabulary
from sandhi_index.matching.headwords.grader import HeadwordModel
from sandhi_index.morphology.lexicon import Lexicon, headword_key
from sandhi_index.morphology.records import write_records
from training.counting import Counts
from training.gold import FOLDS, Gold, Sentence, folds_of, gold_of
from training.headwords.examples import Block, Examples, joined
from training.headwords.records import Analysed, FoldRecords
from training.headwords.tokens import tokens_of

_HEADWORDS_OF_A_FOLD = 3_300
"""So many are sought in a fold's first block. Its others are more of the same work, and get a third."""
_RUN_ON = 0.06

_shared: list[tuple[Gold, Analysed]] = []
"""What forked workers inherit."""


def derive_lexicon(sentences: Sequence[Sentence], grammars: Sequence[str], path: Path) -> Analysed:
    analysed = Analysed(tokens_of(sentences, grammars))
    write_records(path, FoldRecords(analysed).all())
    return analysed


def train(
    sentences: Sequence[Sentence], analysed: Analysed, jobs: int, say: Callable[[str], None]
) -> HeadwordModel:
    """The result does not depend on the number of `jobs`."""
    if len(folds_of(sentences)) < FOLDS:
        raise SandhiIndexError(
            f"training needs gold from at least {FOLDS} works. Add works, or split a long one."
        )
    gold = gold_of(sentences, run_on=_RUN_ON)
    _shared[:] = [(gold, analysed)]
    blocks = range(int(gold.block.max()) + 1)
    if jobs > 1 and "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(jobs, maxtasksperchild=3) as pool:
            pending = pool.map_async(_examples_of, blocks, chunksize=1)
            vocabularies = _vocabularies(gold)
            parts = pending.get()
    else:
        parts, vocabularies = list(map(_examples_of, blocks)), _vocabularies(gold)
    examples = joined([part for part in parts if part])
    say(f"{len(examples.start):,} finds, {int(examples.right.sum()):,} of them right")
    from training.headwords.fitting import fit

    return fit(gold, examples, vocabularies, say)


def _vocabularies(gold: Gold) -> dict[int, Vocabulary]:
    counts = Counts(gold)
    return {fold: counts.vocabulary(fold) for fold in range(FOLDS)}


def _examples_of(number: int) -> Examples | None:
    ((gold, analysed),) = _shared
    fold = int(gold.fold[gold.block == number][0])
    count = _HEADWORDS_OF_A_FOLD // (1 if number == gold.block[gold.fold == fold][0] else 3)
    block = Block(gold, number, Lexicon(FoldRecords(analysed, fold)))
    parts = list(
        block.examples(count, set(map(headword_key, analysed.splits)), np.random.default_rng(number))
    )
    return joined(parts) if parts else None
