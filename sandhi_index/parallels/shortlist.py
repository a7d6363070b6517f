"""Of the places with the most votes, those that are worth aligning, by a rough comparison of the letters."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq

from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.parallels.likeness import blurred
from sandhi_index.parallels.votes import Votes

_COMPARED = 300
_MOST_COMPARED = 20_000
_STRONG = 0.4
"""A place with this share of the best one's votes is always compared: a stock phrase has thousands."""
_SLACK = 4
_LINE = 40
_LEAST_OF_A_LINE = 0.8


def strongest(votes: Votes, letters: int) -> Votes:
    """The places with the most votes for a text of so many letters, still in the library's order."""
    if len(votes.weights) <= _COMPARED:
        return votes
    strong = int((votes.weights >= _STRONG * votes.weights.max()).sum())
    count = max(min(strong, _MOST_COMPARED * _LINE // letters), _COMPARED)
    return votes.rows(np.sort(votes.weights.argpartition(-count)[-count:]))


def compared(
    cells: bytes, texts: Sequence[Letters], votes: Votes
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """For each place, the share of the text's letters that stand there in order; and if a line is there."""
    sought, length = blurred(cells), len(cells)
    buffers = [text.cells.data for text in texts]
    line = min(_LINE, length)
    firsts = (votes.anchors - line // 2).clip(0, length - line)
    starts = votes.places - votes.anchors - _SLACK
    whole, of_a_line = [], []
    for text, start, first in zip(votes.texts.tolist(), starts.tolist(), firsts.tolist(), strict=True):
        there = blurred(buffers[text][max(start, 0) : start + length + 2 * _SLACK].tobytes())
        at = max(first + min(start, 0), 0)
        whole.append(LCSseq.similarity(sought, there))
        of_a_line.append(LCSseq.similarity(sought[first : first + line], there[at : at + line + 2 * _SLACK]))
    return np.array(whole) / length, np.array(of_a_line) >= _LEAST_OF_A_LINE * line
