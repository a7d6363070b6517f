"""Training the word grader's network again, on the forms of headwords."""

from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.grading import features
from sandhi_index.matching.grading.linear import linear_features
from sandhi_index.matching.grading.readings import COUNTS as READING_COUNTS
from sandhi_index.matching.grading.readings import ReadingFeatures, WordTrait
from sandhi_index.matching.grading.vocabulary import Vocabulary
from sandhi_index.matching.headwords.grader import DROPPED_HASH_BITS, HeadwordModel
from training.alignment import Ints
from training.gold import WRITINGS, Gold
from training.headwords.labelled_finds import FormExamples
from training.network import Network, TrainingBatch

_PASSES = 2
_WRITING_SHARES = {"spaced": 0.55, "printed": 0.17, "continuous": 0.2}
_HEADWORD_DROPOUT = 0.35
"""How often a headword is disguised as one never seen, so that the model doesn't lean on knowing it."""
_OF_THE_HEADWORD = [WordTrait.FIRST_WORD, WordTrait.LAST_WORD, WordTrait.WHOLE]
_ROUND = 1 << 17
_BATCH = 512
_CHUNK = 1024


def fit(
    gold: Gold,
    examples: FormExamples,
    vocabularies: Mapping[int, Vocabulary],
    say: Callable[[str], None],
) -> HeadwordModel:
    """Train the headword grader. `vocabularies` has, for each fold of the examples, one that lacks it."""
    chance = np.random.default_rng(0)
    cells = np.concatenate([gold.written(writing) for writing in WRITINGS])
    others = (1 - sum(_WRITING_SHARES.values())) / (len(WRITINGS) - len(_WRITING_SHARES))
    shares = [_WRITING_SHARES.get(writing, others) for writing in WRITINGS]
    firsts = np.flatnonzero(examples.opens)
    sizes = np.diff(firsts, append=len(examples.opens))
    folds = gold.fold[gold.passage_at(examples.start)]
    order = np.concatenate([chance.permutation(len(firsts)) for _ in range(_PASSES)])

    network = Network(features.COUNTS - READING_COUNTS + len(examples.readings.counts))
    for done in range(0, len(order), _ROUND):
        places = order[done : done + _ROUND]
        size = sizes[places]
        rows = (firsts[places] - size.cumsum() + size).repeat(size) + np.arange(size.sum())
        shift = (chance.choice(len(WRITINGS), len(places), p=shares) * len(gold.letters.cells)).repeat(size)
        disguise = chance.integers(1 << 32, size=len(places), dtype=np.uint32)
        disguise *= chance.random(len(places)) < _HEADWORD_DROPOUT
        readings = ReadingFeatures(*(some.take(examples.reading[rows], axis=1) for some in examples.readings))
        readings.traits[_OF_THE_HEADWORD] += disguise.repeat(size)
        edges = examples.start[rows] + shift, examples.end[rows] + shift
        inputs = _inputs(cells, *edges, readings, folds[rows], vocabularies)
        whole = TrainingBatch(*inputs, examples.opens[rows], examples.right[rows], examples.weight[rows])
        losses = np.zeros(2)
        for first, end in pairwise([*np.flatnonzero(whole.opens)[::_BATCH].tolist(), len(rows)]):
            pace = 1 - (done + first / len(rows) * len(places)) / len(order)
            losses += network.learn(TrainingBatch._make(part[first:end] for part in whole), pace)
        share = (done + len(places)) / len(order)
        linear_loss, network_loss = losses / whole.weight[whole.opens].sum()
        say(f"{share:.0%}: log loss {linear_loss:.4f} linear, {network_loss:.4f} network")
    model = network.quantize(next(iter(vocabularies.values())))
    return HeadwordModel(
        **vars(model) | {"embeddings": model.embeddings[: 1 << features.BITS - DROPPED_HASH_BITS]}
    )


def _inputs(
    cells: Cells,
    start: Ints,
    end: Ints,
    readings: ReadingFeatures,
    folds: Ints,
    vocabularies: Mapping[int, Vocabulary],
) -> list[np.ndarray]:
    """Return both models' features, one row a find, each by the vocabulary that lacks its fold."""
    parts, taken = [], []
    for fold, vocabulary in vocabularies.items():
        members = np.flatnonzero(folds == fold)
        for first in range(0, len(members), _CHUNK):
            some = members[first : first + _CHUNK]
            finds = cells, start[some], end[some], np.arange(len(some))
            own = ReadingFeatures(*(rows.take(some, axis=1) for rows in readings))
            embedded, counts = features.network_features(*finds, own, vocabulary)
            linear_indices = linear_features(*finds, own.traits).astype(np.uint32)
            parts.append(
                [
                    np.ascontiguousarray(part.T)
                    for part in (linear_indices, embedded >> DROPPED_HASH_BITS, counts)
                ]
            )
            taken.append(some)
    back = np.concatenate(taken).argsort()
    return [np.concatenate(part).take(back, axis=0) for part in zip(*parts, strict=True)]
