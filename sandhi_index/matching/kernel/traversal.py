"""Take a batch of candidates through the slots of a branch."""

from typing import NamedTuple

import numpy as np

from sandhi_index.matching.kernel.candidates import Candidates
from sandhi_index.matching.kernel.slots import Places, Slot
from sandhi_index.matching.patterns.compiler import Branch
from sandhi_index.matching.patterns.variants import Variant

Path = tuple[Variant, ...]

_LARGEST_CODE = 1 << 62
_CODES_IN_A_TABLE = 1 << 12


class Walk(NamedTuple):
    """Matches: each one's candidate, its cells, and which of `paths` it has taken."""

    candidate: Places
    start: Places
    end: Places
    path: Places
    paths: list[Path]


class _Choices:
    """The variants that each match has taken so far, as the digits of one number."""

    def __init__(self, count: int) -> None:
        self.codes = np.zeros(count, np.int64)
        self.paths: list[Path] = [()]
        self._slots: list[Slot] = []
        self._limit = 1

    def take(self, rows: Places, slot: Slot, variant: Places) -> None:
        self.codes = self.codes[rows]
        if self._limit * len(slot.variants) > _LARGEST_CODE:
            self.settle()
        if len(slot.variants) > 1:
            self.codes *= len(slot.variants)
            self.codes += variant
        self._slots.append(slot)
        self._limit *= len(slot.variants)

    def settle(self) -> None:
        """Spell out the paths that were taken, and make each code the number of its path."""
        taken, self.codes = _numbered(self.codes, self._limit)
        self.paths = list(map(self._path, taken))
        self._slots, self._limit = [], len(taken)

    def _path(self, code: int) -> Path:
        steps = []
        for slot in reversed(self._slots):
            code, variant = divmod(code, len(slot.variants))
            steps.append(slot.variants[variant])
        return (*self.paths[code], *reversed(steps))


def walk(branch: Branch, first: int, batch: Candidates) -> Walk:
    """Match the slots from the anchor's to the last, then back to the first."""
    candidate, start, end = np.arange(len(batch.at)), batch.at, batch.at
    choices = _Choices(len(candidate))
    for number in (*range(first, len(branch.slots)), *range(first - 1, -1, -1)):
        slot, leftwards = branch.slots[number], number < first
        rows, variant = slot.fit(batch.cells, start if leftwards else end, leftwards=leftwards)
        if not len(rows):
            return Walk(rows, rows, rows, rows, [])
        candidate, start, end = candidate[rows], start[rows], end[rows]
        if leftwards:
            start -= slot.lengths[variant]
        else:
            end += slot.lengths[variant]
        choices.take(rows, slot, variant)
        if len(rows) > 2 * len(batch.at):  # wildcards can reach one place in many ways
            kept = _without_repeats(start, end, choices)
            candidate, start, end, choices.codes = (
                candidate[kept],
                start[kept],
                end[kept],
                choices.codes[kept],
            )
    choices.settle()
    ahead = len(branch.slots) - first
    paths = [(*reversed(path[ahead:]), *path[:ahead]) for path in choices.paths] if first else choices.paths
    return Walk(candidate, start, end, choices.codes, paths)


def _numbered(codes: Places, limit: int) -> tuple[list[int], Places]:
    """The distinct codes in order, and each code's place among them."""
    if limit > max(_CODES_IN_A_TABLE, len(codes)):
        ordered = np.sort(codes)
        taken = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        return taken.tolist(), taken.searchsorted(codes)
    taken = np.bincount(codes).nonzero()[0]
    numbers = np.empty(limit, np.int64)
    numbers[taken] = np.arange(len(taken))
    return taken.tolist(), numbers[codes]


def _without_repeats(start: Places, end: Places, choices: _Choices) -> Places:
    """One of the matches that have read the same cells as the same letters of the query."""
    choices.settle()
    numbers: dict[str, int] = {}
    sources = ("|".join([variant.source for variant in path]) for path in choices.paths)
    source = np.array([numbers.setdefault(one, len(numbers)) for one in sources])
    keys = np.stack([choices.codes, source[choices.codes], end, start])
    order = np.lexsort(keys)
    ordered = keys[1:, order]
    kept: Places = order[np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])]
    return kept
