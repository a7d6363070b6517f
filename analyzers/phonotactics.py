"""How far some spelled letters are from pronounceable Sanskrit."""

import re
from functools import cache

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS

_V = f"[{VOWELS}]"
_C = f"[{CONSONANTS}]"
_START = "(?<![A-Za-z'])"
_END = "(?![A-Za-z])"

# No Sanskrit word has these, however it is joined or an editor has split it.
_IMPOSSIBLE = (
    s.FOREIGN,
    f"{_START}[MH]",
    f"{_C}[MH]",
    f"{_C}{{6}}",
    f"[fFxX][fFxX]|[xX]{_V}|{_V}[xX]|X",
    f"[^{VOWELS}rzkpNRMH ']R{_C}(?<![RmyvwWqQ])|R[SszkKgGcCjJtTdDpPbB]",
    f"{_C}(?<![rN])N|{_C}(?<![cjY])Y",
)

# Sanskrit has these, but seldom. A text read in the wrong scheme is full of them.
_ODD = (
    f"{_V}{_V}",
    "[kgcjwqtdpbsSzKGCJWQTDPB]h",
    "[KGCJWQTDPB][kKgGcCjJwWqQtTdDpPbBsSz]",
    f"{_START}(?:[wWqQRNYJ]|z(?!a[wqRzr]|o[qQ]|[wW]|aW|Aq|AR))",
    f"N(?![kKgGNmn]|{_END})",
    f"(?<![cjY])Y(?![cCjJYS]|{_END})",
    "S[wWRtTkKpPs]|z[cCtTnlrs]|kS|s[wWRcC]",
    f"[aA]z{_V}",
    f"{_V}C",
    "[kcwtp][gGjJqQdDbB]|[gjqdb][kKcCwWtTpPSzs]",
    "[wWqQ][tTdD]|[tTdD][wWqQcCjJR]|n[wWqQR]",
    f"[KGCJWQTDPBhfFxE](?<![fE]){_END}",
    f"{_V}[WJ]{_V}|{_C}(?<![k])x|{_C}(?<![tsnBmkdj])F",
    f"[yv][^{VOWELS}yrvlnR ']",
)
_WEIGHT_OF_THE_IMPOSSIBLE = 4


@cache
def _pattern(rows: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(rows))


def is_pronounceable(letters: str) -> bool:
    return not _pattern(_IMPOSSIBLE).search(letters)


def strangeness(letters: str) -> int:
    """0 for ordinary Sanskrit, and more for each thing in it that Sanskrit seldom or never has."""
    letters = letters.replace(s.STOP, s.SPACE).replace(s.JOIN, "")
    impossible = len(_pattern(_IMPOSSIBLE).findall(letters))
    return _WEIGHT_OF_THE_IMPOSSIBLE * impossible + len(_pattern(_ODD).findall(letters))
