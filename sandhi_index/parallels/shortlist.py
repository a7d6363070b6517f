"""Of the places with the most votes, those that are worth aligning, by a rough comparison of the letters."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq

from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.parallels.likeness import blurred
from sandhi_index.parallels.votes import Votes

_COMPARED = 400
_MOST_COMPARED = 20_000
_STRONG = 0.4
"""A place with this share of the best one's votes is always compared: a stock phrase has thousands."""
_SLACK = 4
_LINE = 40
_LEAST_OF_A_LINE = 0.8


def shortlist(
    cells: bytes, texts: Sequence[Letters], votes: Votes, least: float
) -> tuple[Votes, NDArray[np.float64]]:
    """The places, each with the share of the text's letters that stand there in the same order.

    That share is `least` or more, unless a line of the text is there almost whole.
    """
    if not len(votes.weights):
        return votes, votes.weights
    strong = int((votes.weights >= _STRONG * votes.weights.max()).sum())
    count = min(max(strong, _COMPARED), max(_MOST_COMPARED * _LINE // len(cells), _COMPARED))
    if count < len(votes.weights):
        votes = votes.rows(np.sort(votes.weights.argpartition(-count)[-count:]))
    sought, length = blurred(cells), len(cells)
    buffers = [text.cells.data for text in texts]
    line = min(_LINE, length)
    firsts = (votes.anchors - line // 2).clip(0, length - line)
    shares = []
    for text, start, first in zip(
        votes.texts.tolist(), (votes.places - votes.anchors).tolist(), firsts.tolist(), strict=True
    ):
        there = blurred(buffers[text][max(start - _SLACK, 0) : start + length + _SLACK].tobytes())
        at = first + min(start - _SLACK, 0)
        part = there[max(at, 0) : at + line + 2 * _SLACK]
        shares.append(
            (LCSseq.similarity(sought, there), LCSseq.similarity(sought[first : first + line], part))
        )
    whole, of_a_line = (np.array(shares) / [length, line]).T
    kept = (whole >= least) | (of_a_line >= _LEAST_OF_A_LINE)
    return votes.rows(kept), whole[kept]
