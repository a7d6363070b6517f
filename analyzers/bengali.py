"""Tells b from v in Bengali and Oriya, which write both with one letter."""

import re
from functools import cache

from sandhi_index.analyzers import signs as s

# v is many times as common, so it is enough to know where b stands. A row is a pattern in SLP1 with `_`
# for the letter in question, which is V wherever else it stands. What comes before `_` has one length.
_WITH_B = """
    _[dDjB] [^a]m_[^aAiI] [^s]am_ [iu]m_
    _r[aA]hm _raV _rU _ruV _raDn _fh _fMh _[aA]h[uUV] _ahi[rzHS] _Ahy _[aA]haV _Aho _aho[rH] _arh
    _[aA][nM]D _adD _aDn _aDir _[uO]dD _[uo]D _odD _uB _AD _AQ _IBats _aBU _aBAz _aBr _aBaYj _iBe[td] _iBart _iByat
    [^ej]_al[aAeO](?![yV]|mV|gn) [^A]_al[iI] _Al[^mu] _Ij _i[nM]d[uU] _i[mM]V _il[aV] _AR[^Ii]
    _Azp _adar _iqAl _akul _arVar _udV d_ud ku_er il_iz pi_[aeA]
"""


@cache
def _b() -> re.Pattern[str]:
    rows = ("(?<={}.)(?={})".format(*row.split("_")) for row in _WITH_B.split())
    return re.compile(f"{s.B_OR_V}(?:{'|'.join(rows)})")


def _settle(passage: str) -> str:
    if s.ONLY_V in passage:
        return passage.replace(s.B_OR_V, "b")
    return _b().sub("b", passage).replace(s.B_OR_V, "v")


def settle_b_and_v(letters: str) -> str:
    """Make each b-or-v one or the other. A passage that has a letter for v alone means b by it."""
    return s.EDGE.join(map(_settle, letters.split(s.EDGE)))
