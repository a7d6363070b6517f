"""The lattice's sums and its best path, against a walk along every path."""

import numpy as np
import pytest

from sandhi_index.splitting.lattice import Lattice, Nodes


def paths(lattice, node=0):
    if node == len(lattice.nodes.place) - 1:
        yield []
    for edge in np.flatnonzero(lattice.source == node):
        yield from ([edge, *rest] for rest in paths(lattice, lattice.target[edge]))


@pytest.mark.parametrize("seed", range(20))
def test_posteriors_and_the_best_path(seed):
    random, size = np.random.default_rng(seed), 12
    edges = [
        (node, target)
        for node in range(size - 1)
        for first in [min(node + 1 + (random.random() < 0.2), size - 1)]  # which leaves some nodes unreached
        for target in range(first, min(first + random.choice([1, 1, 2, 3]), size))
    ]
    lattice = Lattice(None, None, Nodes(np.arange(size), None, None, None), *np.array(edges).T, None)
    scores = random.normal(0, 2, len(edges))
    weights = {tuple(path): np.exp(scores[path].sum()) for path in paths(lattice)}
    through = [sum(weight for path, weight in weights.items() if edge in path) for edge in range(len(edges))]
    assert lattice.posteriors(scores) == pytest.approx(np.array(through) / sum(weights.values()))
    assert tuple(lattice.best_path(scores)) == max(weights, key=weights.get)
