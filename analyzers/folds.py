"""Spelling folds: one spelling for what editions write in several ways.

Text and query are folded alike. A fold acts inside one run of consonants, across spaces but never
across a daṇḍa. The table is part of the index format: a change to it needs a new `VERSION`.
"""

import re
from functools import lru_cache

VERSION = 1

# The first half of a doubled stop. An aspirate doubles as its plain stop: ddh, cch.
_HALF_STOP = (
    "(?:k(?=[kK])|g(?=[gG])|c(?=[cC])|j(?=[jJ])|w(?=[wW])|q(?=[qQ])|t(?=[tT])|d(?=[dD])|p(?=[pP])|b(?=[bB]))"
)
_HALF_SONORANT = "(?:R(?=R)|n(?=n)|m(?=m)|y(?=y)|l(?=l)|v(?=v))"
_HALF_SIBILANT = "(?:S(?=S)|z(?=z)|s(?=s))"
_CLASS_NASAL = "(?:N(?=[kKgGN])|Y(?=[cCjJY])|R(?=[wWqQR])|n(?=[tTdDn])|m(?=[pPbBmv]))"

# Each row replaces one letter, and sees what the rows above it left.
FOLDS = tuple(
    (re.compile(spelling), folded)
    for spelling, folded in (
        (f"(?<=[rh])(?:{_HALF_STOP}|{_HALF_SONORANT}|{_HALF_SIBILANT})", ""),  # karmma, arddha
        (_CLASS_NASAL, "M"),  # gaṅgā, sannyāsa, samvāda
        (_HALF_SIBILANT, "H"),  # nissāra
        (f"(?<=M){_HALF_STOP}", ""),  # runddhe
        (f"{_HALF_STOP}(?=.[yrlv])", ""),  # tattva, puttra, buddhyā
        ("c(?=C)", ""),  # gacchati
    )
)

_CLUSTER = re.compile("[^aAiIuUfFxXeEoO]{2,}")


@lru_cache(maxsize=1 << 14)
def _fold_cluster(cluster: str) -> str:
    for spelling, folded in FOLDS:
        cluster = spelling.sub(folded, cluster)
    return cluster


def fold(letters: str) -> str:
    """SLP1 letters in their folded spelling."""
    return _CLUSTER.sub(lambda cluster: _fold_cluster(cluster[0]), letters)
