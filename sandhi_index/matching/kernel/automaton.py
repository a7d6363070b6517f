"""A slot's table as an automaton, for very many places: a step is one look-up, however many the variants.

A state stands for the variants that the cells so far have left. State 0 has none.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import Cells

Places = NDArray[np.int64]

_MOST_STATES = 2_000
"""After one step. With more, making the automaton would take longer than it saves."""


class Automaton(NamedTuple):
    steps: list[int]
    moves: list[Places]
    """For each step, the next state at `state + cell`. States count in 256s, to save a multiplication."""
    alive: NDArray[np.uint64]
    """For each last state, a row of its variants' bits."""

    def run(self, cells: Cells, places: Places) -> tuple[Places, Places]:
        """The places that some variant fits, and for each its row of `alive`."""
        rows, state = np.arange(len(places)), np.zeros(len(places), np.int64)
        for step, moves in zip(self.steps, self.moves, strict=True):
            state += cells.take(places + step, mode="clip")
            state = moves.take(state)
            living = np.count_nonzero(state)
            if 4 * living < 3 * len(rows) or (step == self.steps[-1] and living < len(rows)):
                kept = np.flatnonzero(state != 0)
                rows, places, state = rows.take(kept), places.take(kept), state.take(kept)
        return rows, state >> 8


def automaton_of(steps: list[int], accepting: NDArray[np.uint64]) -> Automaton | None:
    """`accepting[n, cell]` holds the bits of the variants that accept a cell at `steps[n]`."""
    size = accepting[0, 0].nbytes
    states, all_moves = [(1 << 8 * size) - 1], []
    for table in accepting:
        data = table.tobytes()
        kinds: dict[int, int] = {}
        kind_of = [
            kinds.setdefault(int.from_bytes(data[first : first + size], "little"), len(kinds))
            for first in range(0, len(data), size)
        ]
        reached = {0: 0}
        moves = [[reached.setdefault(state & bits, len(reached)) for bits in kinds] for state in states]
        if len(reached) > _MOST_STATES:
            return None
        all_moves.append((np.array(moves, np.int64) << 8).take(kind_of, axis=1).ravel())
        states = list(reached)
    alive = np.frombuffer(b"".join([state.to_bytes(size, "little") for state in states]), "<u8")
    return Automaton(steps, all_moves, alive.reshape(len(states), *accepting.shape[2:]))
