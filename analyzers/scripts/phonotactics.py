"""How far some spelled letters are from pronounceable Sanskrit."""

import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s

# -- How far some spelled letters are from pronounceable Sanskrit.


_V = f"[{VOWELS}]"
_C = f"[{CONSONANTS}]"
_START = "(?<![A-Za-z'])"
_END = "(?![A-Za-z])"

# No Sanskrit word has these, however it is joined or an editor has split it.
_IMPOSSIBLE = "|".join(
    (
        s.FOREIGN,
        f"{_START}[MH]|{_C}[MH]",
        f"{_C}{{7}}|{_START}[kKgGcCjJwWqQtTdDpPbB]{{2}}(?<!cC)",
        f"[fFxX][fFxX]|[xX]{_V}|{_V}[xX]",
        "R[SkKgGcCjJtTdDpPbB]",
        f"{_C}(?<![rNY])N|{_C}(?<![cjYN])Y",
    )
)

# Sanskrit has these, but seldom. A text that is read in the wrong scheme is full of them.
_ODD = "|".join(
    (
        f"[{VOWELS}MH]{_V}",
        "[kgcjwqtdpbsSzKGCJWQTDPB]h",
        "[KGCJWQTDPB][kKgGcCjJwWqQtTdDpPbBsSz]",
        f"{_START}(?:[wWqQRNYJxX]|z(?!a[wWqRzr]|o[qQ]|[wW]|A[qRw])|r{_C})",
        f"N(?![kKgGNmn]|{_END})|(?<![cjY])Y(?![cCjJYS]|{_END})",
        f"{_C}(?<![rzRh])R|{_C}RR|r[wWqQ]|Hz|Mz(?![iuwW])|[tdn]z",
        "S[wWRtTkKpPs]|z[cCtTnlrs]|kS|s[wWRcC]",
        f"[aA]z(?<![Bmlp]Az)(?<!kaz)(?!A[Qy]){_V}|{_V}C",
        f"z{_V}n{_V}|[eiu]Su{_END}|[^dlvSp][ieo]Sy(?:a[tns]|Am)",
        f"{_START}(?<![cYn] )C(?!an[dn]|A[ygtd]|i[dn]|it[^r]|e[dt]|a[dlv]|at[tr]r|atra|ard|ur|r)",
        "[kcwtp][gGjJqQdDbB]|[gjqdb][kKcCwWtTpPSzs]",
        "[wWqQ][tTdD]|[tTdD][wWqQcCjJR]|n[wWqQR]|c[kKtT]",
        f"[KGCJWQTDPBhx]{_END}|{_C}{_C}(?<![yv])(?<!nn)(?<!NN)(?<!r[kwtp]){_END}",
        f"{_V}J{_V}|{_C}(?<!k)[xX]|{_C}(?<![tsnBmkdjD])F|rf",
        f"[yv][^{VOWELS}yrvlnR ']",
    )
)
COST_OF_THE_IMPOSSIBLE = 4


def strangeness(letters: str) -> int:
    """0 for ordinary Sanskrit, and more for each thing in it that Sanskrit seldom or never has."""
    letters = letters.replace(s.STOP, s.SPACE).replace(s.JOIN, "")
    return COST_OF_THE_IMPOSSIBLE * len(re.findall(_IMPOSSIBLE, letters)) + len(re.findall(_ODD, letters))


# -- How usual some letters are in Sanskrit, for choosing between two readings that can both be pronounced.
#
# Each letter is predicted from the three before it. `scripts/count_letter_runs.py` writes the counts.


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
