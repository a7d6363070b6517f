"""Training the word grader's two models on labelled examples, and calibrating the network."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, product

import numpy as np

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.grading import features
from sandhi_index.matching.grading.linear import linear_features
from sandhi_index.matching.grading.model import UNIT, Model
from sandhi_index.matching.grading.readings import WordTrait, hash_readings, look_up_readings
from sandhi_index.matching.grading.vocabulary import Hashes, Vocabulary
from training.alignment import Ints
from training.examples import Examples
from training.gold import WRITINGS, Gold
from training.network import Network, TrainingBatch, log_loss

_WORD_DROPOUT = 0.3
"""How often a word is disguised as one never seen, so that the model doesn't lean on knowing it."""

_WRITING_SHARES = (0.4, 0.25, 0.3, 0.05)
_WELL_KNOWN = 11
_ROUND = 1 << 18
_BATCH = 512
_CHUNK = 1024
_OF_THE_WORD = [WordTrait.FIRST_WORD, WordTrait.LAST_WORD, WordTrait.WHOLE]


def fit(
    gold: Gold,
    examples: Examples,
    vocabularies: Mapping[int, Vocabulary],
    passes: float,
    report: Callable[[str], None],
) -> Network:
    """Train on the examples in the folds of `vocabularies`, each in a writing drawn anew for each pass."""
    chance = np.random.default_rng(0)
    cells = np.concatenate([gold.written(writing) for writing in WRITINGS])
    hashes = hash_readings(examples.readings)
    firsts = np.flatnonzero(examples.opens)
    sizes = np.diff(firsts, append=len(examples.opens))
    folds = gold.fold[gold.passage_at(examples.start[firsts])]
    usable = np.flatnonzero(np.isin(folds, list(vocabularies)))
    order = np.concatenate([chance.permutation(usable) for _ in range(int(np.ceil(passes)))])
    order = order[: int(passes * len(usable))]

    network = Network()
    for done in range(0, len(order), _ROUND):
        places = order[done : done + _ROUND]
        rows = _rows(firsts[places], sizes[places])
        writing = chance.choice(len(WRITINGS), len(places), p=_WRITING_SHARES)
        shift = (writing * len(gold.letters.cells)).repeat(sizes[places])
        by_fold = {fold: np.flatnonzero(folds[places].repeat(sizes[places]) == fold) for fold in vocabularies}
        whole = _featurize(examples, rows, cells, shift, hashes, by_fold, vocabularies, chance)
        losses = np.zeros(2)
        for share, batch in _batches(whole):
            losses += network.learn(batch, 1 - (done + share * len(places)) / len(order))
        first, second = losses / whole.weight[whole.opens].sum()
        report(f"{(done + len(places)) / len(order):.0%}: log loss {first:.4f} linear, {second:.4f} network")
    return network


def _rows(firsts: Ints, sizes: Ints) -> Ints:
    """Return the row numbers of some runs, given each one's first row and size."""
    rows: Ints = (firsts - sizes.cumsum() + sizes).repeat(sizes) + np.arange(sizes.sum())
    return rows


def _featurize(
    examples: Examples,
    rows: Ints,
    cells: Cells,
    shift: Ints,
    hashes: Hashes,
    by_fold: Mapping[int, Ints],
    vocabularies: Mapping[int, Vocabulary],
    chance: np.random.Generator,
) -> TrainingBatch:
    """Return both models' features for some examples, each by the vocabulary that lacks its fold."""
    start, end, opens = examples.start[rows] + shift, examples.end[rows] + shift, examples.opens[rows]
    is_forgotten = (chance.random(opens.sum()) < _WORD_DROPOUT)[opens.cumsum() - 1]
    disguise = chance.integers(1 << 32, size=len(rows), dtype=np.uint32) * is_forgotten
    parts, taken = [], []
    for fold, members in by_fold.items():
        for first in range(0, len(members), _CHUNK):
            some = members[first : first + _CHUNK]
            readings = look_up_readings(hashes[:, examples.reading[rows[some]]], vocabularies[fold])
            readings.traits[_OF_THE_WORD] += disguise[some] * (readings.counts[0] < _WELL_KNOWN)
            finds = cells, start[some], end[some], np.arange(len(some))
            linear_indices = linear_features(*finds, readings.traits).astype(np.uint32)
            found = features.network_features(*finds, readings, vocabularies[fold])
            parts.append([np.ascontiguousarray(part.T) for part in (linear_indices, *found)])
            taken.append(some)
    back = np.concatenate(taken).argsort()
    linear_indices, embedded, counts = (
        np.concatenate(part).take(back, axis=0) for part in zip(*parts, strict=True)
    )
    return TrainingBatch(linear_indices, embedded, counts, opens, examples.right[rows], examples.weight[rows])


def _batches(whole: TrainingBatch) -> Iterator[tuple[float, TrainingBatch]]:
    """Yield minibatches of whole places, each with the share of the rows before it."""
    cuts = [*np.flatnonzero(whole.opens)[::_BATCH].tolist(), len(whole.opens)]
    for first, end in pairwise(cuts):
        yield first / cuts[-1], TrainingBatch._make(part[first:end] for part in whole)


_SCALES, _BIASES = np.arange(14, 23) / 20, np.arange(-5, 6) / 10


def fit_calibration(model: Model, gold: Gold, examples: Examples, fold: int) -> tuple[float, float]:
    """Return the scale and bias of the logits that give the least log loss on a held-out fold."""
    rows = np.flatnonzero(gold.fold[gold.passage_at(examples.start)] == fold)
    readings = look_up_readings(hash_readings(examples.readings), model.vocabulary)
    finds = examples.start[rows], examples.end[rows], examples.reading[rows]
    odds = [model.network_logits(gold.written(writing), *finds, readings) / UNIT for writing in WRITINGS[:3]]
    labels = examples.opens[rows], examples.right[rows], examples.weight[rows]

    def loss(choice: tuple[float, float]) -> float:
        return sum(log_loss((some * choice[0] + choice[1]).astype(np.float32), *labels)[0] for some in odds)

    return min(product(_SCALES.tolist(), _BIASES.tolist()), key=loss)
