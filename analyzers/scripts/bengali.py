"""Tells b from v in Bengali and Oriya, which write both with one letter."""

import re
from functools import cache

from sandhi_index.analyzers.scripts import signs as s

# v is many times as common, so it is enough to know where b stands. A row is a pattern in SLP1 with `_`
# for the letter in question, which is V wherever else it stands. What comes before `_` has one length.
_WITH_B = """
    _[dDjB] [^a]m_ [^s]am_ ul_[aA] _r[aA]hm _rU _raDn [^I]_raV [^I]_ruV _fh _fMh
    _[aA]h[uUV] _ahi[rzHS] _Ahy _[aA]haV _Aho _aho[rH] _arh _Arh
    _[aA][nM]D _adD _aDn _aDir ni_aDy _[uO]dD _[uo]D _odD _uB[uU] [^s]_AD _AQ _IBats
    [^rs]_aB[UO] _aBr _aBaYj _iBe _iBar _iBy(?!A)
    [^ejsharIuE]_al[aAeOoy](?!ya|mV|gn) [^ekD]a_al[aAeOoy](?!ya|mV|gn) [uO]r_al [^Aj]_al[iI]
    [^ja]_Al[^mu] [^r]a_Al [^ru]_AR[^Ii] _Ij _i[nM]d[uU] _i[mM]V _ilV _Azp _adar _iqAl _akul _arVar
    [^s]_ast[ie] _udV d_ud r_ud[aeA] ku_er il_iz Si_i[rk] pi_[aeA]
"""


@cache
def _b() -> re.Pattern[str]:
    rows = ("(?<={}.)(?={})".format(*row.split("_")) for row in _WITH_B.split())
    return re.compile(f"{s.B_OR_V}(?:{'|'.join(rows)})")


def _settle(passage: str) -> str:
    if s.ONLY_V in passage:
        return passage.replace(s.B_OR_V, "b")
    # The spaces give the rows something to look back at.
    return _b().sub("b", "   " + passage)[3:].replace(s.B_OR_V, "v")


def settle_b_and_v(letters: str) -> str:
    """Make each b-or-v one or the other. A passage that has a letter for v alone means b by it."""
    return s.EDGE.join(map(_settle, letters.split(s.EDGE)))
