"""The grader of words and phrases: what it gives the cascade, and its second try with the query split."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Cells
from sandhi_index.matching.grading.avagraha import weigh_avagrahas
from sandhi_index.matching.grading.cascade import MARGIN_OF_DOUBT, cascade_logits, softmax_by_place
from sandhi_index.matching.grading.model import UNIT, Logits, Model, word_model
from sandhi_index.matching.grading.readings import (
    STEM_ROW,
    TOP_LOG_FREQUENCY,
    hash_readings,
    look_up_readings,
)
from sandhi_index.matching.grading.splitting import split_query
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.terms import Term

# The commonest short words, forms and prefixes have millions of finds, and so many training examples that the
# linear model is nearly as good as the network. So it is trusted within a narrower margin.
_MARGIN_OF_THE_COMMONEST = 2 * UNIT
_LONGEST_COMMON = 4


class Finds(NamedTuple):
    """Places where the grammar allows a term: find n is `cells[start[n] : end[n]]`, read as `words[word[n]]`.

    `REACH` cells can be read on each side of a find; those beyond an EDGE belong to another passage.
    Finds with the same `place` are rival readings of one hit. They stand together, in order of place.
    """

    term: Term
    cells: Cells
    start: Positions
    end: Positions
    place: Positions
    word: Indices
    words: Sequence[str]


def score_words(finds: Finds, model: Model | None = None) -> NDArray[np.float32]:
    """Return the probability that each find is the word. The scores of one place add up to the hit's.

    A query that may be two words joined, such as ityarthaḥ, is also scored as those, and the better
    counts.
    """
    term = finds.term
    if not len(finds.start) or (term.words[0].startswith("*") and term.words[-1].endswith("*")):
        return np.ones(len(finds.start), np.float32)  # with both ends open, any find is what was asked for
    model = model or word_model()
    logits = _logits(finds, model)
    if term.traits.sandhi and not term.traits.expansion and (split := split_query(term.words, model)):
        rows = np.flatnonzero(logits < MARGIN_OF_DOUBT)
        if split.needs_gap:
            rows = rows[_have_gaps(finds.cells, finds.start[rows], finds.end[rows])]
        if len(rows):
            places = finds.start[rows], finds.end[rows], finds.place[rows], np.zeros_like(rows)
            as_split = Finds(Term(split.words), finds.cells, *places, [" ".join(split.words)])
            logits[rows] = np.maximum(logits[rows], _logits(as_split, model))
    return softmax_by_place(logits, finds.place)


def _logits(finds: Finds, model: Model) -> Logits:
    """Return the cascade's logit for each find."""
    term = finds.term
    readings = look_up_readings(hash_readings((term, word) for word in finds.words), model.vocabulary)
    levels = np.maximum(readings.counts[0], readings.counts[STEM_ROW]).tolist()
    margins = [_margin_of(word, level) for word, level in zip(finds.words, levels, strict=True)]

    def grade(cells: Cells, start: Positions, end: Positions, rows: Indices | slice) -> Logits:
        word = finds.word[rows]
        margin = margins[0] if len(set(margins)) == 1 else np.array(margins)[word]
        return cascade_logits(model, cells, start, end, finds.place[rows], word, readings, margin)[0]

    logits = grade(finds.cells, finds.start, finds.end, slice(None))
    if term.traits.sandhi:
        weigh_avagrahas(logits, finds.cells, finds.start, finds.end, finds.word, finds.words, grade)
    return logits


def _margin_of(reading: str, level: int) -> int:
    """Return the margin of doubt for a word, given its log frequency."""
    is_common = level == TOP_LOG_FREQUENCY or reading.endswith("*")
    return _MARGIN_OF_THE_COMMONEST if is_common and len(reading) <= _LONGEST_COMMON else MARGIN_OF_DOUBT


def _have_gaps(cells: Cells, start: Positions, end: Positions) -> NDArray[np.bool_]:
    """Return a mask of the finds that have a space, a hyphen or the like inside."""
    inside = start[:, None] + np.arange(1, (end - start).max(initial=1))
    has_gap: NDArray[np.bool_] = (
        (cells.take(inside, mode="clip") >> GAP_SHIFT != 0) & (inside < end[:, None])
    ).any(axis=1)
    return has_gap
