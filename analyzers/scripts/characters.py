"""The sign of each Unicode character, worked out from its name when it is first met.

The Indian scripts name their letters alike, so one table serves them all. A composed character is read
through its decomposition, so every Unicode form of a text gives the same letters.
"""

import unicodedata
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CONSONANTS
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.signs import attached


def _table(rows: str) -> dict[str, str]:
    return dict(row.split("=") for row in rows.split())


_SCRIPT_NAMES = """BENGALI BHAIKSUKI BRAHMI DEVANAGARI DOGRA GRANTHA GUJARATI GURMUKHI KAITHI KANNADA
    KHUDAWADI MALAYALAM MODI NANDINAGARI NEWA ORIYA SAURASHTRA SHARADA SIDDHAM SINHALA TAKRI TAMIL TELUGU
    TIRHUTA"""
INDIAN_SCRIPTS = frozenset(_SCRIPT_NAMES.split())

_VOWEL_NAMES = _table("A=a AA=A I=i II=I U=u UU=U R=f RR=F L=x LL=X E=e EE=e AI=E O=o OO=o AU=O")
_CONSONANT_NAMES = _table(
    """KA=k KHA=K GA=g GHA=G NGA=N CA=c CHA=C JA=j JHA=J NYA=Y TTA=w TTHA=W DDA=q DDHA=Q NNA=R
    TA=t THA=T DA=d DHA=D NA=n PA=p PHA=P BA=b BHA=B MA=m YA=y RA=r LA=l VA=v SHA=S SSA=z SA=s HA=h
    WA=v YYA=y RRA=r NNNA=n LLA=L LLLA=L"""
)
_SOUTHERN = ("GRANTHA", "KANNADA", "MALAYALAM", "ORIYA", "TAMIL", "TELUGU")

# Words in the name of a sign of an Indian script, or of a Vedic sign.
_SIGN_NAMES = (
    (("CANDRABINDU", "ANUSVARA", "ANUSVARAYA", "BINDI", "TIPPI", "ANUNAASIKA"), "M"),
    (("VISARGA", "VISARGAYA", "ARDHAVISARGA", "JIHVAMULIYA", "UPADHMANIYA"), "H"),
    (("VIRAMA", "AL-LAKUNA"), s.VIRAMA),
    (("NUKTA",), s.NUKTA),
    (("AVAGRAHA",), s.AVAGRAHA),
    (("DANDA", "KUNDDALIYA"), s.STOP),
    (("OM",), s.OM),
    (("ADDAK",), s.ADDAK),
)

# Characters whose name or category doesn't say what they are in a Sanskrit text.
_LISTED = {
    character: sign
    for characters, sign in (
        ("|/¦‖৷", s.STOP),
        ("'‘’`´′ʹ‛ʻʾ", s.APOSTROPHE),
        ("ʼ", s.MODIFIER_APOSTROPHE),
        ("\n\r\v\f\x85\u2028", s.NEWLINE),
        ("-\u2010\u2011¬", s.HYPHEN),
        ("\N{SOFT HYPHEN}", s.SOFT_HYPHEN),
        (":", s.COLON),
        ("()[]{}<>⟨⟩〈〉\u2329\u232a⟦⟧⌈⌉⌊⌋", s.BRACKET),
        ("\N{ZERO WIDTH SPACE}", s.SILENT),
        ("\N{COMBINING ACUTE ACCENT}", s.ACUTE),
        ("\N{COMBINING MACRON}\N{COMBINING OVERLINE}\N{KANNADA LENGTH MARK}", s.MACRON),
        ("\N{COMBINING CIRCUMFLEX ACCENT}", s.CIRCUMFLEX),
        ("\N{COMBINING DOT BELOW}", s.DOT_BELOW),
        ("\N{COMBINING RING BELOW}", s.RING_BELOW),
        ("\N{COMBINING DOT ABOVE}", s.DOT_ABOVE),
        ("\N{COMBINING MACRON BELOW}\N{COMBINING LOW LINE}\N{COMBINING BREVE BELOW}", s.LINE_BELOW),
        ("\N{COMBINING TILDE}", s.TILDE),
        ("\N{COMBINING DIAERESIS}", s.DIAERESIS),
        ("\N{COMBINING CEDILLA}", s.CEDILLA),
        ("\N{COMBINING CANDRABINDU}", s.CANDRABINDU),
        ("hH", s.LATIN_H),
        ("iIı", s.LATIN_I),
        ("uU", s.LATIN_U),
        ("ŋŊ", "N"),
        ("\N{MODIFIER LETTER COLON}", "H"),
        ("²₂", "2"),
        ("³₃", "3"),
        ("⁴₄", "4"),
        ("ˮ", s.MODIFIER_APOSTROPHE),  # Tamil: the candrabindu
        ("বବ", attached(s.B_OR_V)),
        ("ৱଵ", attached(s.ONLY_V)),
        ("ৰ", attached("r")),
        ("ੜ", attached("q")),
        ("ੴ", s.OM),
        # Consonants that carry no vowel: khaṇḍa ta, the chillus, the dot reph, nakāra pollu.
        ("ৎ", "t"),
        ("ൺ", "R"),
        ("ൻ\u0c5d\u0cdd", "n"),
        ("ർൎ", "r"),
        ("ൽൾ", "l"),
        ("ൿ", "k"),
        ("ൔ", "m"),
        ("ൕ", "y"),
    )
    for character in characters
}
_LISTED |= {letter: letter.lower() for letter in "abcdegjklmnoprstvyABCDEGJKLMNOPRSTVY"}
# Sinhala has names of its own.
_LISTED |= zip("අආඉඊඋඌඍඎඏඐඑඒඓඔඕඖ", "aAiIuUfFxXeeEooO", strict=True)
_LISTED |= zip("ාිීුූෘෲෟෳෙෛ", attached("AiIuUfFxXeE"), strict=True)
_LISTED |= zip("කඛගඝඞචඡජඣඤටඨඩඪණතථදධනපඵබභමයරලවශෂසහළ", attached(CONSONANTS + s.VEDIC_L), strict=True)


@lru_cache(maxsize=4096)
def script_of(character: str) -> str | None:
    """The Indian script that a character belongs to, in lower case."""
    script = unicodedata.name(character, "").partition(" ")[0]
    return script.lower() if script in INDIAN_SCRIPTS else None


def _indian_sign(name: list[str]) -> str | None:
    script, last = name[0], name[-1]
    if name[1] == "LETTER" and last in _CONSONANT_NAMES:
        letter = _CONSONANT_NAMES[last]
        return attached(s.SOUTHERN_L if letter == s.VEDIC_L and script in _SOUTHERN else letter)
    if name[1] == "LETTER" and last in _VOWEL_NAMES:
        return _VOWEL_NAMES[last]
    if name[1] == "VOWEL" and last in _VOWEL_NAMES:
        return attached(_VOWEL_NAMES[last])
    if name[2:] == ["LENGTH", "MARK"] and name[1] in _VOWEL_NAMES:
        return attached(_VOWEL_NAMES[name[1]])
    return next((sign for words, sign in _SIGN_NAMES if any(word in name for word in words)), None)


def _composed_sign(parts: str) -> str:
    sign = sign_of(parts[0])
    for part in map(sign_of, parts[1:]):
        sign = s.MARKED.get(sign + part) or s.PAIRS.get(sign + part, sign)
    return sign


def sign_of(character: str) -> str:
    """What a character says in IAST, ISO 15919 or an Indian script."""
    if character in _LISTED:
        return _LISTED[character]
    parts = unicodedata.normalize("NFD", character)
    if parts != character:
        return _composed_sign(parts)
    category = unicodedata.category(character)
    name = unicodedata.name(character, "?").split()
    # The Vedic marks are accents, also those that are named for the visarga that they sit on.
    if name[0] in INDIAN_SCRIPTS or (name[0] == "VEDIC" and category[0] != "M"):
        if sign := _indian_sign(name):
            return sign
    elif "ARDHAVISARGA" in name:
        return "H"
    if category[0] == "M" or (category[0] == "L" and name[0] == "VEDIC"):
        return s.ACCENT
    if category == "Cf":
        return s.SILENT
    if category[0] == "L" and category != "Lm":
        return s.FOREIGN
    return s.BLANK if character.isspace() else s.SPACE


# Zero until a character is met. The system gives no memory to the pages that stay zero.
_SIGN_AT = np.zeros(0x110000, dtype=np.uint8)
BLOCK = 1 << 17
"""numpy widens the keys of a look-up to eight bytes each, so a long text is looked up in blocks."""


def code_points(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4")


def unicode_signs(text: str) -> str:
    """The sign of each character of a text."""
    if len(text) > BLOCK:
        return "".join(unicode_signs(text[start : start + BLOCK]) for start in range(0, len(text), BLOCK))
    points = code_points(text)
    signs = _SIGN_AT.take(points)
    found = signs.tobytes()
    if 0 in found:
        for point in set(points[signs == 0].tolist()):
            _SIGN_AT[point] = ord(sign_of(chr(point)))
        found = _SIGN_AT.take(points).tobytes()
    return found.decode("latin-1")
