"""How far some spelled letters are from pronounceable Sanskrit."""

import re

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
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
