"""Tells b from v in Bengali and Oriya, which write both with one letter."""

import re

from sandhi_index.analyzers import signs as s

# v is ten times as common, so it is enough to know where b stands. The capital B is that place.
_WITH_B = "aBd Bj BD mB Brahm BrAhm Brav BrU Bahu BAhu BanD BudD BoD BuD Bala BAla BIj Bindu Bfh"


def _pattern() -> str:
    places = (stem.split("B", 1) for stem in _WITH_B.split())
    return s.B_OR_V + "(?:" + "|".join(f"(?<={before}.)(?={after})" for before, after in places) + ")"


def _settle(passage: str) -> str:
    if s.ONLY_V in passage:
        return passage.replace(s.B_OR_V, "b")
    return re.sub(_pattern(), "b", passage).replace(s.B_OR_V, "v")


def settle_b_and_v(letters: str) -> str:
    return s.EDGE.join(map(_settle, letters.split(s.EDGE)))
