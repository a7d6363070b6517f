"""Scores how much some spelled letters look like Sanskrit, by rules and by a letter n-gram model."""

import math
import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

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


# A whole file is judged by runs of three letters, for which the model fits in one small array.


_SYMBOLS = _WORD_EDGE + LETTERS + s.FOREIGN
_SYMBOL_OF = bytes(max(_SYMBOLS.find(chr(byte)), 0) for byte in range(256))
_HIGHEST_SURPRISAL = 9
_ODD = 7
"""The surprisal of a letter that has less than one chance in a thousand."""


@cache
def _trigram_surprisals() -> NDArray[np.float32]:
    """Return the surprisal of each symbol after each two others, as `surprisal` reckons it."""
    counts = [np.zeros((len(_SYMBOLS),) * length) for length in range(4)]
    for run, count in _ngram_counts().items():
        if len(run) < len(counts):
            counts[len(run)][tuple(map(_SYMBOLS.index, run))] = count
    chances = np.full(len(_SYMBOLS), 1 / len(LETTERS))
    for shorter, longer in pairwise(counts):
        backoff = chances
        chances = (longer + _BACKOFF_WEIGHT * backoff) / (shorter[..., None] + _BACKOFF_WEIGHT)
    # No run was counted across two words, so a word's first letter depends on nothing before its edge.
    chances[:, 0] = backoff[0]
    table: NDArray[np.float32] = np.minimum(-np.log(chances), _HIGHEST_SURPRISAL).astype(np.float32)
    return table


def has_unlikely_runs(letters: str) -> bool:
    """Return whether some hundreds of spelled letters are in an order that Sanskrit hardly ever has.

    The limits lie between Pāṇini's sūtras and a text read in the wrong scheme. Few letters get more room.
    """
    symbols = np.frombuffer(f"  {letters}".encode().translate(_SYMBOL_OF), np.uint8)
    is_letter = symbols.astype(np.bool_)
    joined = np.concatenate([symbols[:2], symbols[is_letter]])
    table = _trigram_surprisals()
    as_spaced = table[symbols[:-2], symbols[1:-1], symbols[2:]][is_letter[2:]]
    # An editor may put a space inside a word, so a letter is odd only if it is so with and without them.
    odd = np.minimum(as_spaced, table[joined[:-2], joined[1:-1], joined[2:]]) > _ODD
    count = len(as_spaced)
    room = math.sqrt(count)
    # Abbreviations, as in a grammatical analysis, may start and end as words do.
    odd_letters = np.count_nonzero(odd) + sum(map(len, re.findall(f"{_START}{_C}+{_END}", letters)))
    return bool(odd_letters > 0.07 * count + 0.45 * room or as_spaced.sum() > 2.85 * count + 3 * room)
