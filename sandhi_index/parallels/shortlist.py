"""Of the places with the most votes, those that are worth aligning, by a rough comparison of the letters."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist, cpdist

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.parallels.likeness import blurred
from sandhi_index.parallels.votes import Votes

# How many places to compare, by the text's letters. A pāda's votes say little, but it is quick to compare.
_LETTERS = (20, 40, 80, 400)
_COMPARED = (6000, 1500, 800, 300)
_MOST_LETTERS_COMPARED = 800_000
_STRONG = 0.4
"""A place with this share of the best one's votes is compared too: a stock phrase has thousands."""
_SLACK = 4
_LINE = 36
_LEAST_OF_A_LINE = 0.8


def strongest(votes: Votes, letters: int) -> Votes:
    """The places with the most votes for a text of so many letters, still in the library's order."""
    least = int(np.interp(letters, _LETTERS, _COMPARED))
    if len(votes.weights) <= least:
        return votes
    strong = int((votes.weights >= _STRONG * votes.weights.max()).sum())
    count = max(min(strong, _MOST_LETTERS_COMPARED // letters), least)
    return votes.rows(np.sort(votes.weights.argpartition(-count)[-count:]))


def compared(
    cells: bytes, texts: Sequence[Letters], votes: Votes
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """For each place, the share of the text's letters that stand there in order; and if a line is there."""
    length, starts = len(cells), votes.places - votes.anchors - _SLACK
    there = _read(texts, votes, starts, length + 2 * _SLACK)
    shares = cdist([blurred(cells)], there, scorer=LCSseq.similarity)[0] / length
    if length <= _LINE:
        return shares, shares >= _LEAST_OF_A_LINE
    firsts = (votes.anchors - _LINE // 2).clip(0, length - _LINE)
    lines = _as_bytes(np.frombuffer(cells, np.uint8)[firsts[:, None] + np.arange(_LINE)])
    there = _read(texts, votes, starts + firsts, _LINE + 2 * _SLACK)
    return shares, cpdist(lines, there, scorer=LCSseq.similarity) >= _LEAST_OF_A_LINE * _LINE


def _read(texts: Sequence[Letters], votes: Votes, starts: NDArray[np.int64], width: int) -> list[bytes]:
    rows = np.empty((len(starts), width), np.uint8)
    edges = votes.texts.searchsorted(np.arange(len(texts) + 1)).tolist()
    for text, low, high in zip(texts, edges, edges[1:], strict=False):
        rows[low:high] = text.cells.take(starts[low:high, None] + np.arange(width), mode="clip")
    return _as_bytes(rows)


def _as_bytes(rows: Cells) -> list[bytes]:
    each: list[bytes] = np.frombuffer(blurred(rows.tobytes()), f"S{rows.shape[1]}").tolist()
    return each
