"""A slot: one stretch of a pattern, matched at many places at once.

Each of a slot's variants owns one bit. A table gives, for each step from the place and each cell, the
variants that accept that cell there, so a few look-ups and ANDs test every variant with its neighbours.
"""

import re
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache, reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, EDGE, GAP_SHIFT, KEY, Cells, Gap
from sandhi_index.matching.kernel.arrays import Indices, Positions, bit_count
from sandhi_index.matching.patterns.variants import MARKS, Variant

_MOST_STATES = 2_000
"""The most states after any one step. With more, making the automaton would take longer than it saves."""


class _Automaton(NamedTuple):
    """A slot's table as a DFA, for very many positions: a step is one look-up, however many variants.

    A state stands for the variants that the cells so far allow. State 0 allows none.
    It gains little on a single word, but saves about 0.4 s of CPU on a paradigm as common as `stem:tad`.
    """

    steps: list[int]
    moves: list[Indices]
    """For each step, the next state at `state + cell`. States count in 256s, to save a multiplication."""
    alive: NDArray[np.uint64]
    """For each last state, a row of its variants' bits."""

    def run(self, cells: Cells, places: Positions) -> tuple[Indices, Indices]:
        """Return the rows of the positions that some variant fits, and each one's row of `alive`."""
        rows, state = np.arange(len(places)), np.zeros(len(places), np.int64)
        for step, moves in zip(self.steps, self.moves, strict=True):
            state += cells.take(places + step, mode="clip")
            state = moves.take(state)
            living = np.count_nonzero(state)
            if 4 * living < 3 * len(rows) or (step == self.steps[-1] and living < len(rows)):
                kept = np.flatnonzero(state != 0)
                rows, places, state = rows.take(kept), places.take(kept), state.take(kept)
        return rows, state >> 8


def _build_automaton(steps: list[int], accepting: NDArray[np.uint64]) -> _Automaton | None:
    """Build the DFA of a slot's table, or return None if it would have too many states.

    `accepting[n, cell]` holds the bits of the variants that accept a cell at `steps[n]`.
    """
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
    return _Automaton(steps, all_moves, alive.reshape(len(states), *accepting.shape[2:]))


_BITS = 64
_FEW_WORDS = 16
_WORTH_AN_AUTOMATON = 60_000
"""From this many positions at once, building an automaton pays."""
_GAP = np.arange(256) >> GAP_SHIFT
_IS_LETTER = np.isin(KEY, list(CODE.values()))
_ANYTHING = np.ones(256, np.bool_).tobytes()
_ONE = np.uint64(1)
_MARKED_LETTER = re.compile(f"[{re.escape(MARKS)}]?[^{re.escape(MARKS)}]")


class Fits(NamedTuple):
    """The places that a variant fits, and which variant. A place can occur several times."""

    rows: Indices
    variant: Indices


class _BitTable(NamedTuple):
    """For each step from a place and each value of the cell there, the variants that accept it, as bits."""

    steps: list[int]
    """In the order in which to test them."""
    leftmost: int
    """The step whose 256 rows come first in `accepting`."""
    accepting: NDArray[np.uint64]


class Slot:
    """The variants of one stretch of a pattern, in order of preference.

    Variants with the same source and length are rivals: where several fit, only the first is reported.
    """

    def __init__(
        self, variants: Sequence[Variant], *, outermost: bool = False, in_phrase: bool = False
    ) -> None:
        self.variants = tuple(variants)
        self.unmarked_variants = [variant.unmarked for variant in variants]
        self.lengths = np.array(list(map(len, self.unmarked_variants)), np.int64)
        self.longest = max(map(len, self.unmarked_variants))
        self.looks_beyond = max(
            [len(side) for variant in variants for side in (variant.before, variant.after)]
        )
        # Nothing is matched beyond a pattern's last slot, so its length there doesn't matter.
        self._outermost = outermost
        self._in_phrase = in_phrase
        self._tables: dict[bool, _BitTable] = {}

    def fit(self, cells: Cells, places: Positions, *, leftwards: bool) -> Fits:
        """Return the variants that fit when they start at each position or, `leftwards`, end there."""
        if len(places) >= _WORTH_AN_AUTOMATON and (automaton := _automaton(self, leftwards)):
            return self._fits_by_state(automaton, *automaton.run(cells, places))
        return self._fits(*_run_table(self._table(leftwards), cells, places))

    def _fits_by_state(self, automaton: _Automaton, rows: Indices, state: Indices) -> Fits:
        """Return the fits of an automaton's final states, choosing variants once for each state."""
        owner, variant = self._fits(np.arange(1, len(automaton.alive)), automaton.alive[1:].copy())
        counts = np.bincount(owner, minlength=len(automaton.alive))
        variant, own = variant[owner.argsort(kind="stable")], counts.take(state)
        firsts = (counts.cumsum() - counts).take(state)
        if own.max(initial=0) <= 1:
            return Fits(rows, variant.take(firsts))
        among = np.arange(len(rows)).repeat(own)
        firsts -= own.cumsum() - own
        return Fits(rows.take(among), variant.take(firsts.take(among) + np.arange(len(among))))

    def _fits(self, rows: Indices, alive: NDArray[np.uint64]) -> Fits:
        """Return the fits, given the bits of the surviving variants in one 64-bit word a row or several."""
        if alive.ndim == 1:
            return self._choose_variants(rows, 0, alive)
        kept, word = np.nonzero(alive)
        return self._choose_variants(rows[kept], word * _BITS, alive[kept, word])

    def _choose_variants(self, rows: Indices, first_bit: Indices | int, alive: NDArray[np.uint64]) -> Fits:
        """Return, for each row, the first surviving variant of each group of rivals."""
        if len(self.variants) == 1 or not len(rows):
            return Fits(rows, np.zeros(len(rows), np.int64))
        if len(self._rivals) == 1 and len(self.variants) <= _BITS:
            return Fits(rows, _lowest_bit(alive))
        order, others = self._layout
        found = []
        while True:
            bit = _lowest_bit(alive) + first_bit
            found.append((rows, order[bit]))
            alive &= others[bit]
            if not len(kept := alive.nonzero()[0]):
                break
            rows, alive = rows[kept], alive[kept]
            first_bit = first_bit if isinstance(first_bit, int) else first_bit[kept]
        return Fits(*found[0]) if len(found) == 1 else Fits(*map(np.concatenate, zip(*found, strict=True)))

    @cached_property
    def _rivals(self) -> list[list[int]]:
        """The variants' numbers in groups of rivals, and so in the order of their bits."""
        rivals: dict[tuple[str, int], list[int]] = {}
        for number, (variant, bare) in enumerate(zip(self.variants, self.unmarked_variants, strict=True)):
            rivals.setdefault((variant.source, 0 if self._outermost else len(bare)), []).append(number)
        return list(rivals.values())

    @cached_property
    def _layout(self) -> tuple[Indices, NDArray[np.uint64]]:
        """For each bit, its variant, and the bits in its word that are not that variant's rivals."""
        order: list[int] = []
        others: list[int] = []
        for numbers in self._rivals:
            group = ((1 << len(numbers)) - 1) << len(order)
            for number in numbers:
                others.append(~(group >> (len(order) // _BITS * _BITS)) & ((1 << _BITS) - 1))
                order.append(number)
        return np.array(order, np.int64), np.array(others, np.uint64)

    def _table(self, leftwards: bool) -> _BitTable:
        """Return the table for one direction, building it on first use."""
        if leftwards not in self._tables:
            self._tables[leftwards] = self._build_table(leftwards)
        return self._tables[leftwards]

    def _build_table(self, leftwards: bool) -> _BitTable:
        """Build the table of the variants that accept each cell at each step from a position."""
        firsts, tests = [], []
        for number in chain.from_iterable(self._rivals):
            variant = self.variants[number]
            firsts.append(-len(variant.before) - len(self.unmarked_variants[number]) * leftwards)
            tests.append(_accepted_cells(variant.before, variant.letters, variant.after, self._in_phrase))
        low = min(firsts)
        rows = [_ANYTHING * (first - low) + test for first, test in zip(firsts, tests, strict=True)]
        size = max(256, *map(len, rows))
        words = [_pack_flags(rows[first : first + _BITS], size) for first in range(0, len(rows), _BITS)]
        accepting = words[0] if len(words) == 1 else np.stack(words, axis=1)
        # The letters next to the position come first: they rule out the most.
        steps = sorted(range(low, low + size // 256), key=lambda step: ((step >= 0) == leftwards, abs(step)))
        return _BitTable(steps, low, accepting)


def _lowest_bit(alive: NDArray[np.uint64]) -> Indices:
    """Return the index of each number's lowest set bit."""
    return bit_count(~alive & (alive - _ONE)).astype(np.int64)


def _has_a_bit(alive: NDArray[np.uint64]) -> NDArray[np.bool_]:
    """Return a mask of the rows with any bit set. `any` is slow along rows of only a few numbers."""
    if alive.ndim > 1:
        alive = (
            reduce(np.bitwise_or, alive.T) if alive.shape[1] <= _FEW_WORDS else np.bitwise_or.reduce(alive, 1)
        )
    lives: NDArray[np.bool_] = alive != 0
    return lives


def _pack_flags(rows: list[bytes], size: int) -> NDArray[np.uint64]:
    """Pack up to 64 rows of flags, padded with ones to `size`, into one number a column, row 0 in bit 0."""
    flags = np.frombuffer(b"".join([row.ljust(size, b"\1") for row in rows]), np.uint8).reshape(-1, size)
    bits: NDArray[np.uint64] = np.bitwise_or.reduce(flags * _powers_of_two(len(rows))).astype(np.uint64)
    return bits


@cache
def _powers_of_two(count: int) -> NDArray[np.unsignedinteger[Any]]:
    """Return 1, 2, 4, ... as a column, in the narrowest type that holds them."""
    return np.array([[1 << bit] for bit in range(count)], np.min_scalar_type(1 << count - 1))


@lru_cache(maxsize=16)
def _automaton(slot: Slot, leftwards: bool) -> _Automaton | None:
    """Return a slot's automaton for one direction, or None if it would be too large."""
    table = slot._table(leftwards)
    by_step = table.accepting.reshape(-1, 256, *table.accepting.shape[1:])
    return _build_automaton(table.steps, by_step[np.array(table.steps) - table.leftmost])


def _run_table(table: _BitTable, cells: Cells, places: Positions) -> tuple[Indices, NDArray[np.uint64]]:
    """Return the rows that some variant fits, and those variants' bits, testing a step at a time.

    The first few letters rule out most positions, which are then dropped.
    """
    rows, low = np.arange(len(places)), table.leftmost
    alive: NDArray[np.uint64] | None = None
    for done, step in enumerate(table.steps, start=1):
        seen = cells.take(places + step, mode="clip")
        accepting = table.accepting[(step - low) * 256 :].take(seen, axis=0)
        alive = accepting if alive is None else np.bitwise_and(alive, accepting, out=accepting)
        lives = _has_a_bit(alive)
        if done == len(table.steps) or 4 * np.count_nonzero(lives) < 3 * len(rows):
            kept = lives.nonzero()[0]
            rows, places, alive = rows[kept], places[kept], alive.take(kept, axis=0)
    assert alive is not None
    return rows, alive


def _accepted_cells(before: tuple[str, ...], letters: str, after: tuple[str, ...], in_phrase: bool) -> bytes:
    """Return, for each cell that a variant looks at from left to right, 256 flags: the values it accepts."""
    own = letters if letters.isalpha() else _MARKED_LETTER.findall(letters)
    return b"".join(
        [
            *map(_accepted_as_neighbour, before[::-1]),
            *map(_accepted_in_phrase if in_phrase else _accepted_as_letter, own),
            *map(_accepted_as_neighbour, after),
        ]
    )


@lru_cache(maxsize=1024)
def _accepted_as_neighbour(allowed: str) -> bytes:
    """Return 256 flags: the cell values that one item of a variant's `before` or `after` accepts."""
    codes = np.zeros(64, np.bool_)
    codes[[EDGE if letter == "#" else CODE[letter] for letter in allowed if letter not in MARKS]] = True
    accepted: NDArray[np.bool_] = codes[KEY]
    if "-" in allowed:
        accepted &= (_GAP != Gap.NONE) | (KEY == EDGE)
    if "=" in allowed:
        accepted &= _GAP == Gap.NONE
    if "'" in allowed:
        accepted |= _GAP == Gap.AVAGRAHA
    if "|" in allowed:
        accepted |= _GAP != Gap.NONE
    return accepted.tobytes()


@lru_cache(maxsize=1024)
def _accepted_as_letter(marked: str) -> bytes:
    """Return 256 flags: the cell values that one of a variant's letters, with its mark, accepts."""
    mark, letter = marked[:-1], marked[-1]
    accepted = _IS_LETTER if letter in "?*" else np.equal(KEY, CODE[letter])
    if mark == "'":
        accepted = accepted & (_GAP == Gap.AVAGRAHA)
    elif mark == "-":
        accepted = accepted & (_GAP != Gap.NONE) & (_GAP != Gap.STOP)
    elif mark == "|":
        accepted = accepted & (_GAP != Gap.NONE)
    elif mark == "=":
        accepted = accepted & (_GAP == Gap.NONE)
    elif not mark:
        accepted = accepted & (_GAP == Gap.NONE if letter == "*" else _GAP != Gap.STOP)
    return accepted.tobytes()


@lru_cache(maxsize=1024)
def _accepted_in_phrase(marked: str) -> bytes:
    """Return the flags of `_accepted_as_letter`, with a daṇḍa accepted wherever a space is.

    What a query writes as one word may be two, and a padapāṭha has a daṇḍa between any two.
    """
    flags = np.frombuffer(_accepted_as_letter(marked), np.bool_).reshape(len(Gap), -1).copy()
    flags[Gap.STOP] |= flags[Gap.SPACE]
    return flags.tobytes()
