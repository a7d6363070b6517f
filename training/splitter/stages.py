"""The order of training.

The scorer has to learn how far to trust the tagger and the vocabulary on a work that they have not seen. So
some works are held out from both while it trains. Then the tagger goes on with those works too, and the
vocabulary is counted again from all.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from sandhi_index.errors import SandhiIndexError
from sandhi_index.splitting.tagger import Arrays, Ints
from training.splitter.corpus import Corpus
from training.splitter.scorer import batches_of, train_scorer
from training.splitter.tagger import TaggerTrainer
from training.splitter.vocabulary import count_vocabulary, facets_of, tags_of

_EPOCHS, _LATE_EPOCHS = 3, 2
_MAX_PASSAGES = 60_000
"""An epoch draws about so many passages of a larger work, so that the Mahābhārata does not drown the rest."""
_MAX_HELD_OUT = 7_000
_LATE_RATE = 0.12


def train(corpus: Corpus, say: Callable[[str], None]) -> Arrays:
    """Return all the arrays of a `Splitter`."""
    is_held_out = held_out(corpus)
    if is_held_out.all() or not (is_held_out & corpus.is_aligned).any():
        raise SandhiIndexError(
            "the gold has too few works to hold some out. Give a gold file with more works."
        )
    early, final = train_taggers(corpus, is_held_out, say)
    unseen = np.flatnonzero(is_held_out & corpus.is_aligned)
    batches = list(batches_of(corpus, unseen, {**early, **count_vocabulary(corpus, ~is_held_out)}))
    return {**final, **count_vocabulary(corpus, np.ones_like(is_held_out)), **train_scorer(batches, say)}


def held_out(corpus: Corpus) -> NDArray[np.bool_]:
    """Return for each passage whether it is in a held-out work: one in four of the smaller works."""
    is_held_out: NDArray[np.bool_] = (corpus.work % 4 == 0) & (_work_sizes(corpus) <= _MAX_HELD_OUT)
    return is_held_out


def _work_sizes(corpus: Corpus) -> Ints:
    _, work, sizes = np.unique(corpus.work, return_inverse=True, return_counts=True)
    return sizes[work]


def train_taggers(
    corpus: Corpus, is_held_out: NDArray[np.bool_], say: Callable[[str], None]
) -> Iterator[Arrays]:
    """Yield the tagger before it has seen the held-out works, and after."""
    random, sizes = np.random.default_rng(0), _work_sizes(corpus)

    def epoch(among: NDArray[np.bool_]) -> Ints:
        is_drawn = random.random(len(sizes)) < _MAX_PASSAGES / sizes
        return random.permutation(np.flatnonzero(among & is_drawn & corpus.is_aligned))

    tags, token_tags = tags_of(corpus)
    trainer = TaggerTrainer(corpus, facets_of(tags)[token_tags])
    trainer.train(np.concatenate([epoch(~is_held_out) for _ in range(_EPOCHS)]), (1, _LATE_RATE), say)
    yield trainer.arrays()
    new = np.concatenate([epoch(is_held_out) for _ in range(_LATE_EPOCHS)])
    mixed = random.permutation(np.concatenate([new, epoch(~is_held_out)[: len(new)]]))
    trainer.train(mixed, (2 * _LATE_RATE, 0), say)
    yield trainer.arrays()
