"""Spelling folds: one spelling for what editions write in several ways.

Text and query are folded alike. A fold acts inside one run of consonants, across spaces but never
across a daṇḍa. The table is part of the index format, so every released version of it is kept.
"""

import re
from functools import cache, lru_cache

from sandhi_index.analyzers.alphabet import VOWELS

VERSION = 3
"""The version of the analyser: of the folds, and of all else that decides which cells a text gives."""

# The first half of a doubled stop. An aspirate doubles as its plain stop: ddh, cch.
_HALF_STOP = (
    "(?:k(?=[kK])|g(?=[gG])|c(?=[cC])|j(?=[jJ])|w(?=[wW])|q(?=[qQ])|t(?=[tT])|d(?=[dD])|p(?=[pP])|b(?=[bB]))"
)
_HALF_SONORANT = "(?:R(?=R)|n(?=n)|m(?=m)|y(?=y)|l(?=l)|v(?=v))"
_HALF_SIBILANT = "(?:S(?=S)|z(?=z)|s(?=s))"
_CLASS_NASAL = "(?:N(?=[kKgGN])|Y(?=[cCjJY])|R(?=[wWqQR])|n(?=[tTdDn])|m(?=[pPbBmv]))"

# Each row replaces one letter, and sees what the rows above it left. Its number is its first version.
_FOLDS = (
    (1, f"(?<=[rh])(?:{_HALF_STOP}|{_HALF_SONORANT}|{_HALF_SIBILANT})", ""),  # karmma, arddha
    (1, _CLASS_NASAL, "M"),  # gaṅgā, sannyāsa, samvāda
    (1, _HALF_SIBILANT, "H"),  # nissāra
    (1, f"(?<=M){_HALF_STOP}", ""),  # runddhe
    (1, f"{_HALF_STOP}(?=.[yrlv])", ""),  # tattva, puttra, buddhyā
    (1, "c(?=C)", ""),  # gacchati
    (2, "M(?=ny)", ""),  # saṃnyāsa, sanyāsa
)

_CLUSTER = re.compile(f"[^{VOWELS}]{{2,}}")


@cache
def folds_in(version: int) -> tuple[tuple[re.Pattern[str], str], ...]:
    """Return the folds of an analyser version, in order, each as a pattern and its replacement."""
    return tuple((re.compile(spelling), folded) for since, spelling, folded in _FOLDS if since <= version)


@lru_cache(maxsize=1 << 14)
def _fold_cluster(cluster: str, version: int) -> str:
    """Apply the folds to one run of consonants."""
    for spelling, folded in folds_in(version):
        cluster = spelling.sub(folded, cluster)
    return cluster


@lru_cache(maxsize=1 << 14)
def fold(letters: str, version: int = VERSION) -> str:
    """Return SLP1 letters in their folded spelling: karmma gives karma."""
    return _CLUSTER.sub(lambda cluster: _fold_cluster(cluster[0], version), letters)


def kept_by_folds(cluster: str, version: int) -> list[int]:
    """Return the positions in a run of consonants of those that the folds don't drop."""
    places = list(range(len(cluster)))
    for spelling, folded in folds_in(version):
        for found in () if folded else reversed(list(spelling.finditer(cluster))):
            del places[found.start()]
        cluster = spelling.sub(folded, cluster)
    return places
