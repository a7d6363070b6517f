"""Reads Harvard-Kyoto, ITRANS, Velthuis, SLP1 and WX into signs (see `signs.py`), one for each character."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from sandhi_index.analyzers.alphabet import LETTERS, VOWELS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.signs import code_points, sign_of, unicode_signs


@dataclass(frozen=True)
class _Scheme:
    """How an ASCII scheme writes its letters."""

    spellings: dict[str, str]
    """What is written and its signs, where that differs from IAST. Of two that overlap, the first counts."""
    contexts: tuple[tuple[str, str], ...] = ()
    """Patterns that are tried before the spellings, and a sign for each character that they match."""
    ignores_case: bool = False


def _parse_spellings(rows: str) -> dict[str, str]:
    """Return the table that a string of `written=sign` pairs lists."""
    return dict(row.split("=") for row in rows.split())


# A dot before a letter parts the members of a compound, and one before a digit those of a reference.
# These patterns see every character beyond ASCII as "?".
_DANDA_DOT = (r"\.(?![A-Za-z0-9?])", s.STOP)

_SCHEMES = {
    "hk": _Scheme(
        _parse_spellings("lRR=X lR=x RR=F R=f A=A I=I U=U M=M H=H G=N J=Y T=w D=q N=R z=S S=z OM=oM")
        | {"L": s.LATIN_L, "~": s.CANDRABINDU},
        contexts=((r"\.a(?:(?<=[eoA]..)|(?<![^\s]..))(?![iu])", s.AVAGRAHA + s.SILENT),),
    ),
    "itrans": _Scheme(
        {"{\\m+}": "M", "{}": s.JOIN, "\\-": s.SOFT_HYPHEN, "\\.": s.SILENT + s.SPACE}
        | dict.fromkeys(("\\'", '\\"', "\\`", "\\_", ".h", ".c"), s.SILENT)
        | {".a": s.AVAGRAHA, ".N": s.CANDRABINDU}
        | _parse_spellings(
            """RRi=f R^i=f RRI=F R^I=F LLi=x L^i=x LLI=X L^I=X AUM=oM aa=A ii=I ee=I uu=U oo=U .n=M .m=M
            ~N=N N^=N ~n=Y JN=Y GY=jY dny=jY chh=C Ch=C ch=c kshh=kz ksh=kz shh=z Sh=z sh=S .D=q
            A=A I=I U=U E=e O=o M=M H=H C=C T=w D=q N=R S=z L=q R=f Y=y w=v"""
        )
        | {"x": s.KSHA, "_": s.JOIN, "~": s.AVAGRAHA},
        contexts=((r"\.(?<!\\\.)(?![A-Za-z0-9?])", s.STOP), (r"\.h(?<=[aAiIuUeo]..)", "H" + s.SILENT)),
    ),
    "velthuis": _Scheme(
        {".a": s.AVAGRAHA, "{}": s.JOIN, "~m": "M"}
        | _parse_spellings(
            """aa=A ii=I uu=U .rr=F .R=F .r=f .ll=X .L=X .m=M .h=H .t=w .T=w .d=q .D=q .n=R .s=z .S=z .o=om
            "n=N ;n=N ~n=Y "s=S "S=S ;s=S Aa=A Ii=I Uu=U"""
        )
        | {".l": s.LATIN_L},
        contexts=(
            (r"\.rr(?=[aiueo])", "f" + s.SILENT + "r"),
            ("L(?<=[a-z]L)", "q"),
            ("[A-Z](?<=[a-z].)", s.FOREIGN),
        ),
        ignores_case=True,
    ),
    "slp1": _Scheme(
        _parse_spellings("AUM=oM Lh=Q L=q Z=H V=H")
        | {letter: letter for letter in LETTERS}
        | {"~": s.CANDRABINDU, "\\": s.SILENT, "^": s.SILENT},
        contexts=(_DANDA_DOT, (f"/(?<=[{VOWELS}]/)(?=[A-Za-z])", s.SILENT)),
    ),
    "wx": _Scheme(
        {letter: letter for letter in LETTERS}
        | _parse_spellings("lYh=Q lY=q q=f Q=F L=x f=N F=Y t=w T=W d=q D=Q N=R w=t W=T x=d X=D R=z")
        | {"z": s.CANDRABINDU, "Z": s.AVAGRAHA, "Y": s.FOREIGN},
        contexts=(_DANDA_DOT,),
    ),
}
ASCII_SCHEMES = tuple(_SCHEMES)

_Replacements = list[tuple[bytes, bytes]]


@cache
def _compile_scheme(name: str) -> tuple[_Replacements, _Replacements, bytes]:
    """Return a scheme as patterns to replace, strings to replace, and a table for the bytes that result.

    The replacements have their high bit set, so that no later one takes them for text.
    """
    scheme = _SCHEMES[name]

    def replacement(signs: str, width: int) -> bytes:
        """Return signs with their high bit set, padded with silent ones to `width` bytes."""
        return s.attached(signs.ljust(width, s.SILENT)).encode("latin-1")

    def sign_of_character(character: str) -> str:
        if character.isupper() and not scheme.ignores_case:
            return scheme.spellings.get(character, s.FOREIGN)
        return scheme.spellings.get(character) or sign_of(character)

    contexts = [(pattern.encode(), replacement(signs, len(signs))) for pattern, signs in scheme.contexts]
    longer = [
        (old.encode(), replacement(new, len(old))) for old, new in scheme.spellings.items() if len(old) > 1
    ]
    table = "".join(sign_of_character(chr(code)) for code in range(128)).encode("latin-1") + bytes(range(128))
    return contexts, longer, table


def ascii_signs(text: str, scheme: str) -> str:
    """Return the sign of each character of a text in an ASCII scheme. Others are read as Unicode."""
    contexts, longer, table = _compile_scheme(scheme)
    written = text.encode("ascii", "replace")
    for pattern, sign in contexts:
        written = re.sub(pattern, sign, written)
    for old, new in longer:
        if old[0] in written and old[1] in written:
            written = written.replace(old, new)
    signs = written.translate(table)
    if not text.isascii():
        others = np.frombuffer(unicode_signs(text).encode("latin-1"), np.uint8)
        signs = np.where(code_points(text) < 128, np.frombuffer(signs, np.uint8), others).tobytes()
    return signs.decode("latin-1")
