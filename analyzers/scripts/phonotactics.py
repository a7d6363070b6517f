"""Scores how much some spelled letters look like Sanskrit, by rules and by a letter n-gram model."""

import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s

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
_RARE = "|".join(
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
IMPOSSIBLE_PENALTY = 4


def phonotactic_penalty(letters: str) -> int:
    """Return 0 for ordinary Sanskrit, and more for each sequence of letters that it seldom or never has."""
    letters = letters.replace(s.STOP, s.SPACE).replace(s.JOIN, "")
    return IMPOSSIBLE_PENALTY * len(re.findall(_IMPOSSIBLE, letters)) + len(re.findall(_RARE, letters))


# The n-gram model chooses between two readings that can both be pronounced. It predicts each letter from the
# three before it. `scripts/count_letter_runs.py` writes its counts.


NGRAM_COUNTS_FILE = Path(__file__).with_name("letter_runs.txt")
_NGRAM_ORDER = 4
_WORD_EDGE = "."
_BACKOFF_WEIGHT = 20


def ngrams_in(word: str) -> Iterator[list[str]]:
    """Yield, for each letter of a word and for its end, the n-grams that end there, the shortest first."""
    edged = _WORD_EDGE + word + _WORD_EDGE
    for end in range(2, len(edged) + 1):
        yield [edged[end - length : end] for length in range(1, min(_NGRAM_ORDER, end) + 1)]


@cache
def _ngram_counts() -> dict[str, int]:
    """Return the shipped count of each n-gram. The empty one counts all letters and ends of words."""
    rows = (
        line.split() for line in NGRAM_COUNTS_FILE.read_text(encoding="ascii").splitlines() if line[0] != "#"
    )
    counts = {run: int(row[0]) for row in rows for run in row[1:]}
    counts[""] = sum(counts.get(letter, 0) for letter in LETTERS + _WORD_EDGE)
    return counts


def surprisal(letters: str) -> float:
    """Return the negative log probability of some spelled letters under the n-gram model of Sanskrit."""
    counts = _ngram_counts()
    total = 0.0
    for word in re.findall("[A-Za-z]+", letters.replace(s.JOIN, "")):
        for runs in ngrams_in(word):
            chance = 1 / len(LETTERS)
            for run in runs:
                seen = counts.get(run, 0) + _BACKOFF_WEIGHT * chance
                chance = seen / (counts.get(run[:-1], 0) + _BACKOFF_WEIGHT)
            total -= math.log(chance)
    return total
