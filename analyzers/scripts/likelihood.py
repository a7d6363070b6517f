"""How usual some letters are in Sanskrit, for choosing between two readings that can both be pronounced.

Each letter is predicted from the three before it. `scripts/count_letter_runs.py` writes the counts.
"""

import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.scripts import signs as s

COUNTS = Path(__file__).with_name("letter_runs.txt")
LONGEST_RUN = 4
_WORD_EDGE = "."
_WEIGHT_OF_THE_SHORTER_RUN = 20


def runs_in(word: str) -> Iterator[list[str]]:
    """For each letter of a word and for its end, the runs that end there, from the shortest."""
    edged = _WORD_EDGE + word + _WORD_EDGE
    for end in range(2, len(edged) + 1):
        yield [edged[end - length : end] for length in range(1, min(LONGEST_RUN, end) + 1)]


@cache
def _counts() -> dict[str, int]:
    rows = (line.split() for line in COUNTS.read_text(encoding="ascii").splitlines() if line[0] != "#")
    counts = {run: int(row[0]) for row in rows for run in row[1:]}
    counts[""] = sum(counts.get(letter, 0) for letter in LETTERS + _WORD_EDGE)
    return counts


def surprise(letters: str) -> float:
    """The negative logarithm of the chance that a Sanskrit text has these spelled letters."""
    counts = _counts()
    total = 0.0
    for word in re.findall("[A-Za-z]+", letters.replace(s.JOIN, "")):
        for runs in runs_in(word):
            chance = 1 / len(LETTERS)
            for run in runs:
                seen = counts.get(run, 0) + _WEIGHT_OF_THE_SHORTER_RUN * chance
                chance = seen / (counts.get(run[:-1], 0) + _WEIGHT_OF_THE_SHORTER_RUN)
            total -= math.log(chance)
    return total
