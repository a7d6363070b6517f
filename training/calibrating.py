"""Correcting the network's confidence, on works that it has not seen."""

from itertools import product

import numpy as np

from sandhi_index.matching.grading.model import UNIT, Model
from sandhi_index.matching.grading.readings import described, hashes_of
from training.examples import Examples
from training.gold import WRITINGS, Gold
from training.network import log_loss

_SCALES, _BIASES = np.arange(14, 23) / 20, np.arange(-5, 6) / 10


def calibration_of(model: Model, gold: Gold, examples: Examples, fold: int) -> tuple[float, float]:
    """The scale and bias of the log odds that give the least log loss on a fold, in the usual writings."""
    rows = np.flatnonzero(gold.fold[gold.passage_at(examples.start)] == fold)
    readings = described(hashes_of(examples.readings), model.vocabulary)
    finds = examples.start[rows], examples.end[rows], examples.reading[rows]
    odds = [model.network_logits(gold.written(writing), *finds, readings) / UNIT for writing in WRITINGS[:3]]
    labels = examples.opens[rows], examples.right[rows], examples.weight[rows]

    def loss(choice: tuple[float, float]) -> float:
        return sum(log_loss((some * choice[0] + choice[1]).astype(np.float32), *labels)[0] for some in odds)

    return min(product(_SCALES.tolist(), _BIASES.tolist()), key=loss)
