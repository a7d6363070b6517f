"""How likely it is that a find is really the word.

A linear model glances at every find, and a small network considers those that it leaves in doubt.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Cells
from sandhi_index.matching.grading.model import UNIT, Model, packaged
from sandhi_index.matching.grading.readings import COMMONEST, OF_THE_STEM, described, hashes_of
from sandhi_index.matching.grading.splitting import split_of
from sandhi_index.matching.grading.window import REACH as REACH
from sandhi_index.matching.grading.window import Places
from sandhi_index.matching.terms import Term

LIKELY = 0.4
"""A hit with this score or more is graded likely. It gave the best F1 on held-out works."""

# A glance leaves a find in doubt if its log odds are nearer to 0 than this. The commonest short words, forms
# and prefixes have millions of finds, and so many examples that a glance is nearly as good as the network.
_DOUBT, _DOUBT_OF_THE_COMMONEST = 4 * UNIT, 2 * UNIT
_LONGEST_COMMON = 4
_SUREST = 12 * UNIT


class Finds(NamedTuple):
    """Places where the grammar allows a term: find n is `cells[start[n] : end[n]]`, read as `words[word[n]]`.

    `REACH` cells can be read on each side of a find; those beyond an EDGE belong to another passage.
    Finds with the same `place` are rival readings of one hit. They stand together, in order of place.
    """

    term: Term
    cells: Cells
    start: Places
    end: Places
    place: Places
    word: Places
    words: Sequence[str]


def scores(finds: Finds, model: Model | None = None) -> NDArray[np.float32]:
    """For each find, the chance that it is the word. The scores of one place add up to the hit's."""
    term = finds.term
    if not len(finds.start) or (term.words[0].startswith("*") and term.words[-1].endswith("*")):
        return np.ones(len(finds.start), np.float32)  # with both ends open, any find is what was asked for
    model = model or packaged()
    odds = _odds(finds, model)
    if term.traits.sandhi and not term.traits.expansion and (split := split_of(term.words, model)):
        rows = np.flatnonzero(odds < _DOUBT)
        if split.needs_gap:
            rows = rows[_have_gaps(finds.cells, finds.start[rows], finds.end[rows])]
        if len(rows):
            places = finds.start[rows], finds.end[rows], finds.place[rows], np.zeros_like(rows)
            as_split = Finds(Term(split.words), finds.cells, *places, [" ".join(split.words)])
            odds[rows] = np.maximum(odds[rows], _odds(as_split, model))
    return chances(odds, finds.place)


def _odds(finds: Finds, model: Model) -> Places:
    """The log odds of each find, from a glance or, if that leaves it in doubt, from the network."""
    term = finds.term
    readings = described(hashes_of((term, word) for word in finds.words), model.vocabulary)
    odds = model.at_a_glance(finds.cells, finds.start, finds.end, finds.word, readings)
    levels = np.maximum(readings.counts[0], readings.counts[OF_THE_STEM]).tolist()
    doubts = [_doubt_of(word, level) for word, level in zip(finds.words, levels, strict=True)]
    doubt = doubts[0] if len(set(doubts)) == 1 else np.array(doubts)[finds.word]

    contends, is_unsure = odds > -doubt, odds < doubt
    # However sure a glance is of two rivals, it can't choose between them.
    if (opens := _first_rivals(finds.place)) is not None:
        firsts, hit = np.flatnonzero(opens), opens.cumsum() - 1
        contends &= odds > np.maximum.reduceat(odds, firsts)[hit] - doubt
        is_unsure |= np.add.reduceat(contends, firsts, dtype=np.int64)[hit] > 1
    doubtful = (contends & is_unsure).nonzero()[0]
    odds[doubtful] = model.considered(
        finds.cells, finds.start[doubtful], finds.end[doubtful], finds.word[doubtful], readings
    )
    return odds


def _first_rivals(place: Places) -> NDArray[np.bool_] | None:
    """Which finds are the first at their place. None if all are."""
    repeats = place[1:] == place[:-1]
    return np.concatenate([[True], ~repeats]) if np.count_nonzero(repeats) else None


def _doubt_of(reading: str, level: int) -> int:
    is_common = level == COMMONEST or reading.endswith("*")
    return _DOUBT_OF_THE_COMMONEST if is_common and len(reading) <= _LONGEST_COMMON else _DOUBT


def _have_gaps(cells: Cells, start: Places, end: Places) -> NDArray[np.bool_]:
    """Whether a space, a hyphen or the like stands inside each find."""
    inside = start[:, None] + np.arange(1, (end - start).max(initial=1))
    has_gap: NDArray[np.bool_] = (
        (cells.take(inside, mode="clip") >> GAP_SHIFT != 0) & (inside < end[:, None])
    ).any(axis=1)
    return has_gap


def chances(odds: Places, place: Places) -> NDArray[np.float32]:
    """From log odds to chances, in a choice among the rival readings of each place and none of them."""
    weight = total = _exponentials().take(odds + _SUREST, mode="clip")
    if (opens := _first_rivals(place)) is not None:
        total = np.add.reduceat(weight, np.flatnonzero(opens))[opens.cumsum() - 1]
    shares: NDArray[np.float32] = (weight / (total + _exponentials()[_SUREST])).astype(np.float32)
    return shares


@cache
def _exponentials() -> NDArray[np.float64]:
    """The odds for each step of the log odds, scaled to whole numbers so that their sums are exact."""
    step = 1.0317434074991028  # e ** (1 / UNIT), as exp may differ in its last bit between machines
    return np.full(2 * _SUREST + 1, step).cumprod().round()
