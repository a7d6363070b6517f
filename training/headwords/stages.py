"""From a gold file to the lexicon and its grader."""

import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading.vocabulary import Vocabulary
from sandhi_index.matching.headwords.grader import HeadwordModel
from sandhi_index.morphology.headword_lexicon import Lexicon, headword_key
from sandhi_index.record_file import write_records
from training.counting import FoldCounts
from training.gold import FOLDS, Gold, Sentence, align_gold, assign_folds
from training.headwords.fold_records import CorpusAnalysis, FoldRecords
from training.headwords.gold_tokens import count_tokens
from training.headwords.labelled_finds import Block, FormExamples, concatenate_examples

_HEADWORDS_OF_A_FOLD = 5_000
"""So many are sought in a fold's first block. Its others are more of the same work, and get a third."""
_RUN_ON, _ANALYSED = 0.06, 0.05

_shared: list[tuple[Gold, CorpusAnalysis, dict[int, Vocabulary]]] = []
"""What forked workers inherit."""


def derive_lexicon(sentences: Sequence[Sentence], grammars: Sequence[str], path: Path) -> CorpusAnalysis:
    """Write the lexicon of a gold file, and return the analysis that it was made from."""
    analysed = CorpusAnalysis(count_tokens(sentences, grammars))
    write_records(path, FoldRecords(analysed).all())
    return analysed


def check_works(sentences: Sequence[Sentence]) -> None:
    """Raise SandhiIndexError if the gold has too few works to fill the folds."""
    if len(assign_folds(sentences)) < FOLDS:
        raise SandhiIndexError(
            f"training needs gold from at least {FOLDS} works. Add works, or split a long one."
        )


def train(
    sentences: Sequence[Sentence], analysed: CorpusAnalysis, jobs: int, say: Callable[[str], None]
) -> HeadwordModel:
    """Return the headword grader, trained on the gold. It does not depend on the number of `jobs`."""
    gold = align_gold(sentences, run_on=_RUN_ON, analysed=_ANALYSED)
    counts = FoldCounts(gold)
    vocabularies = {fold: counts.vocabulary(fold) for fold in range(FOLDS)}
    _shared[:] = [(gold, analysed, vocabularies)]
    blocks = range(int(gold.block.max()) + 1)
    if jobs > 1 and "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(jobs, maxtasksperchild=3) as pool:
            parts = list(_with_progress(pool.imap(_examples_of, blocks), len(blocks), say))
    else:
        parts = list(_with_progress(map(_examples_of, blocks), len(blocks), say))
    examples = concatenate_examples(parts)
    say(f"{len(examples.start):,} finds, {int(examples.right.sum()):,} of them right")
    from training.headwords.grader_fitting import fit

    return fit(gold, examples, vocabularies, say)


def _with_progress(
    parts: Iterable[FormExamples | None], count: int, say: Callable[[str], None]
) -> Iterator[FormExamples]:
    """Yield the blocks' examples, reporting progress after each block."""
    for number, part in enumerate(parts, 1):
        say(f"searched block {number} of {count}")
        if part:
            yield part


def _examples_of(number: int) -> FormExamples | None:
    """Return one block's examples, found with a lexicon and a vocabulary that lack its fold."""
    ((gold, analysed, vocabularies),) = _shared
    fold = int(gold.fold[gold.block == number][0])
    count = _HEADWORDS_OF_A_FOLD // (1 if number == gold.block[gold.fold == fold][0] else 3)
    block = Block(gold, number, Lexicon(FoldRecords(analysed, fold)), vocabularies[fold])
    parts = list(
        block.examples(count, set(map(headword_key, analysed.splits)), np.random.default_rng(number))
    )
    return concatenate_examples(parts) if parts else None
