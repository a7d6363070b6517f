"""Signs: what one written character says, before its neighbours are looked at.

A text's signs are a string as long as the text, of characters below 256, so that both `re` and numpy
can work on it. An SLP1 letter is its own sign. The other signs are named here.
"""

import unicodedata
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS

EDGE = "\x01"  # between two passages
FOREIGN = "\x02"

# What stands between letters. These are all that is left, beside the letters, once a text is spelled.
SPACE = " "
AVAGRAHA = "'"
STOP = "!"
JOIN = "="  # keeps two letters from being read as one, but is no gap
GAPS = SPACE + AVAGRAHA + STOP + JOIN

# Punctuation whose meaning depends on its neighbours.
APOSTROPHE = "`"
MODIFIER_APOSTROPHE = "\x03"
BLANK = "\t"  # white space, as against other things that part words
NEWLINE = "\n"
HYPHEN = "~"
SOFT_HYPHEN = "\x04"
COLON = ":"

# Read through as if they weren't there.
SILENT = "_"  # belongs to the letter before it
BRACKET = "\x05"  # belongs to no letter

# Combining marks, which may change the letter before them.
ACCENT = "\x10"
ACUTE = "\x11"
MACRON = "\x12"
CIRCUMFLEX = "\x13"
DOT_BELOW = "\x14"
DOT_ABOVE = "\x15"
LINE_BELOW = "\x16"
TILDE = "\x17"
DIAERESIS = "\x18"
CEDILLA = "\x19"
NUKTA = "\x1a"
RING_BELOW = "\x1b"
MARKS = "".join(map(chr, range(ord(ACCENT), ord(RING_BELOW) + 1)))

# Latin letters that may be the second half of a letter (kh, ai, au), and ḷ, which may be a consonant.
LATIN_H = "5"
LATIN_I = "6"
LATIN_U = "7"
LATIN_L = "8"
LONG_R = "9"  # r with a macron, waiting for its dot
LONG_L = "0"
CANDRABINDU = "\x06"  # the Latin mark

# One character for two letters.
OM = "\x07"
KSHA = "\x08"
DOUBTFUL_VISARGA = "\x0f"  # a colon: a gap and then a visarga, so that a phrase can also step over it
NASAL_VOWELS = "#$%&@"  # ã, ĩ, ũ, ẽ and õ
TWO_LETTERS = OM + KSHA + DOUBTFUL_VISARGA + NASAL_VOWELS


def attached(letters: str) -> str:
    """Return the Indic signs of SLP1 letters: a consonant that carries an a, or a vowel that replaces it.

    Such a sign is the letter with its high bit set.
    """
    return "".join(chr(ord(letter) + 0x80) for letter in letters)


VIRAMA = attached("a")
VOWEL_SIGNS = attached(VOWELS[1:])
ADDAK = "\x0b"  # Gurmukhi: doubles the next consonant
RAISED = "234"  # Tamil: which stop of its row a letter is

# Consonants of Indian scripts that are settled once the inherent vowels are written out.
VEDIC_L = "L"
SOUTHERN_L = "\x0c"
B_OR_V = "V"
ONLY_V = "Z"  # a letter whose use shows that a text tells v from b
AKSHARAS = attached(CONSONANTS + VEDIC_L + SOUTHERN_L + B_OR_V + ONLY_V)

# A mark that is not listed for a letter leaves it as it is: that is how accents go.
_MARKED = {
    MACRON: {"a": "A", "i": "I", LATIN_I: "I", "u": "U", LATIN_U: "U", "f": "F", "x": "X", LATIN_L: "X"}
    | {"r": LONG_R, "l": LONG_L, attached("i"): attached("I")},
    CIRCUMFLEX: {"a": "\x0e", LATIN_I: "I", LATIN_U: "U"},
    DOT_BELOW: {"r": "f", "l": LATIN_L, "m": "M", LATIN_H: "H", "t": "w", "d": "q", "n": "R", "s": "z"}
    | {LONG_R: "F", LONG_L: "X"},
    RING_BELOW: {"r": "f", "l": "x", LONG_R: "F", LONG_L: "X"},
    DOT_ABOVE: {"m": "M", "n": "N"},
    LINE_BELOW: {"l": "q", LATIN_H: "H"},
    ACUTE: {"s": "S"},
    CEDILLA: {"c": "S"},
    TILDE: {"n": "Y", "m": "M"},
    DIAERESIS: {LATIN_I: "i", LATIN_U: "u"},
    NUKTA: {attached("s"): attached("S"), attached("l"): attached(VEDIC_L)},
}
MERGED_A = _MARKED[CIRCUMFLEX]["a"]
"""â: a long a, unless it begins âi or âu."""
MARKED = {base + mark: sign for mark, signs in _MARKED.items() for base, sign in signs.items()}
"""A letter and a combining mark, and the letter that they make."""

PAIRS = {
    **{stop + LATIN_H: stop.upper() for stop in "kgcjwqtdpb"},
    **{a + second: vowel for a in ("a", MERGED_A) for second, vowel in ((LATIN_I, "E"), (LATIN_U, "O"))},
    # Vowel signs in two parts, as Unicode decomposes them or as typists build them.
    **{attached(parts): attached(vowel) for parts, vowel in (("eA", "o"), ("eU", "o"), ("Ae", "o"))},
    **{attached(parts): attached("E") for parts in ("eE", "ee")},
    **{attached(parts): attached("O") for parts in ("eO", "eo", "ex", "AE", "EA")},
    attached("ff"): attached("F"),
    **{
        first + attached(sign): vowel
        for first, sign, vowel in ("aAA", "aoo", "aOO", "Aeo", "AEO", "eeE", "oOO", "iOI", "uOU")
    },
}
"""Two signs that are one letter."""


# The sign of a Unicode character is worked out from its name when it is first met. The Indian scripts name
# their letters alike, so one table serves them all. A composed character is read through its decomposition,
# so every Unicode form of a text gives the same letters.


def _parse_names(rows: str) -> dict[str, str]:
    """Return the table that a string of `NAME=letter` pairs lists."""
    return dict(row.split("=") for row in rows.split())


_SCRIPT_NAMES = """BENGALI BHAIKSUKI BRAHMI DEVANAGARI DOGRA GRANTHA GUJARATI GURMUKHI KAITHI KANNADA
    KHUDAWADI MALAYALAM MODI NANDINAGARI NEWA ORIYA SAURASHTRA SHARADA SIDDHAM SINHALA TAKRI TAMIL TELUGU
    TIRHUTA"""
INDIAN_SCRIPTS = frozenset(_SCRIPT_NAMES.split())

_VOWEL_NAMES = _parse_names("A=a AA=A I=i II=I U=u UU=U R=f RR=F L=x LL=X E=e EE=e AI=E O=o OO=o AU=O")
_CONSONANT_NAMES = _parse_names(
    """KA=k KHA=K GA=g GHA=G NGA=N CA=c CHA=C JA=j JHA=J NYA=Y TTA=w TTHA=W DDA=q DDHA=Q NNA=R
    TA=t THA=T DA=d DHA=D NA=n PA=p PHA=P BA=b BHA=B MA=m YA=y RA=r LA=l VA=v SHA=S SSA=z SA=s HA=h
    WA=v YYA=y RRA=r NNNA=n LLA=L LLLA=L"""
)
_SOUTHERN = ("GRANTHA", "KANNADA", "MALAYALAM", "ORIYA", "TAMIL", "TELUGU")

# Words in the name of a sign of an Indian script, or of a Vedic sign.
_SIGN_NAMES = (
    (("CANDRABINDU", "ANUSVARA", "ANUSVARAYA", "BINDI", "TIPPI", "ANUNAASIKA"), "M"),
    (("VISARGA", "VISARGAYA", "ARDHAVISARGA", "JIHVAMULIYA", "UPADHMANIYA"), "H"),
    (("VIRAMA", "AL-LAKUNA"), VIRAMA),
    (("NUKTA",), NUKTA),
    (("AVAGRAHA",), AVAGRAHA),
    (("DANDA", "KUNDDALIYA"), STOP),
    (("OM",), OM),
    (("ADDAK",), ADDAK),
)

# Characters whose name or category doesn't say what they are in a Sanskrit text.
_SIGN_OF_CHARACTER = {
    character: sign
    for characters, sign in (
        ("|/¦‖৷", STOP),
        ("'‘’`´′ʹ‛ʻʾ", APOSTROPHE),
        ("ʼ", MODIFIER_APOSTROPHE),
        ("\n\r\v\f\x85\u2028", NEWLINE),
        ("-\u2010\u2011¬", HYPHEN),
        ("\N{SOFT HYPHEN}", SOFT_HYPHEN),
        (":", COLON),
        ("()[]{}<>⟨⟩〈〉\u2329\u232a⟦⟧⌈⌉⌊⌋", BRACKET),
        ("\N{ZERO WIDTH SPACE}", SILENT),
        ("\N{COMBINING ACUTE ACCENT}", ACUTE),
        ("\N{COMBINING MACRON}\N{COMBINING OVERLINE}\N{KANNADA LENGTH MARK}", MACRON),
        ("\N{COMBINING CIRCUMFLEX ACCENT}", CIRCUMFLEX),
        ("\N{COMBINING DOT BELOW}", DOT_BELOW),
        ("\N{COMBINING RING BELOW}", RING_BELOW),
        ("\N{COMBINING DOT ABOVE}", DOT_ABOVE),
        ("\N{COMBINING MACRON BELOW}\N{COMBINING LOW LINE}\N{COMBINING BREVE BELOW}", LINE_BELOW),
        ("\N{COMBINING TILDE}", TILDE),
        ("\N{COMBINING DIAERESIS}", DIAERESIS),
        ("\N{COMBINING CEDILLA}", CEDILLA),
        ("\N{COMBINING CANDRABINDU}", CANDRABINDU),
        ("hH", LATIN_H),
        ("iIı", LATIN_I),
        ("uU", LATIN_U),
        ("ŋŊ", "N"),
        ("\N{MODIFIER LETTER COLON}", "H"),
        ("²₂", "2"),
        ("³₃", "3"),
        ("⁴₄", "4"),
        ("ˮ", MODIFIER_APOSTROPHE),  # Tamil: the candrabindu
        ("বବ", attached(B_OR_V)),
        ("ৱଵ", attached(ONLY_V)),
        ("ৰ", attached("r")),
        ("ੜ", attached("q")),
        ("ੴ", OM),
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
_SIGN_OF_CHARACTER |= {letter: letter.lower() for letter in "abcdegjklmnoprstvyABCDEGJKLMNOPRSTVY"}
# Sinhala has names of its own.
_SIGN_OF_CHARACTER |= zip("අආඉඊඋඌඍඎඏඐඑඒඓඔඕඖ", "aAiIuUfFxXeeEooO", strict=True)
_SIGN_OF_CHARACTER |= zip("ාිීුූෘෲෟෳෙෛ", attached("AiIuUfFxXeE"), strict=True)
_SIGN_OF_CHARACTER |= zip("කඛගඝඞචඡජඣඤටඨඩඪණතථදධනපඵබභමයරලවශෂසහළ", attached(CONSONANTS + VEDIC_L), strict=True)


@lru_cache(maxsize=4096)
def script_of(character: str) -> str | None:
    """Return the name, in lower case, of the Indian script that a character belongs to, or None."""
    script = unicodedata.name(character, "").partition(" ")[0]
    return script.lower() if script in INDIAN_SCRIPTS else None


def _indian_sign(name: list[str]) -> str | None:
    """Return the sign of a character of an Indian script from the words of its Unicode name, or None."""
    script, last = name[0], name[-1]
    if name[1] == "LETTER" and last in _CONSONANT_NAMES:
        letter = _CONSONANT_NAMES[last]
        return attached(SOUTHERN_L if letter == VEDIC_L and script in _SOUTHERN else letter)
    if name[1] == "LETTER" and last in _VOWEL_NAMES:
        return _VOWEL_NAMES[last]
    if name[1] == "VOWEL" and last in _VOWEL_NAMES:
        return attached(_VOWEL_NAMES[last])
    if name[2:] == ["LENGTH", "MARK"] and name[1] in _VOWEL_NAMES:
        return attached(_VOWEL_NAMES[name[1]])
    return next((sign for words, sign in _SIGN_NAMES if any(word in name for word in words)), None)


def _composed_sign(parts: str) -> str:
    """Return the sign of a character from its decomposition into a base and marks."""
    sign = sign_of(parts[0])
    for part in map(sign_of, parts[1:]):
        sign = MARKED.get(sign + part) or PAIRS.get(sign + part, sign)
    return sign


def sign_of(character: str) -> str:
    """Return the sign of a character of IAST, ISO 15919 or an Indian script."""
    if character in _SIGN_OF_CHARACTER:
        return _SIGN_OF_CHARACTER[character]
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
        return ACCENT
    if category == "Cf":
        return SILENT
    if category[0] == "L" and category != "Lm":
        return FOREIGN
    return BLANK if character.isspace() else SPACE


BLOCK = 1 << 15
"""numpy widens the keys of a look-up to eight bytes each, so a long text is looked up in blocks."""


def code_points(text: str) -> NDArray[np.uint32]:
    """Return a text's code points as an array."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4")


class CharacterTable:
    """A byte other than zero for every Unicode character, worked out when it is first met."""

    def __init__(self, byte_of: Callable[[str], int]) -> None:
        self._byte_of = byte_of
        self._bytes = np.zeros(0x110000, dtype=np.uint8)  # the system gives no memory to pages that stay zero

    def translate(self, text: str) -> bytes:
        """Return the byte of each character of a text."""
        if len(text) > BLOCK:
            return b"".join(self.translate(text[at : at + BLOCK]) for at in range(0, len(text), BLOCK))
        points: NDArray[np.uint16] | NDArray[np.uint32]
        points = np.frombuffer(text.encode("utf-16-le", "surrogatepass"), dtype="<u2")  # the faster codec
        if len(points) > len(text):
            points = code_points(text)
        values = self._bytes.take(points)
        found = values.tobytes()
        if 0 in found:
            for point in set(points[values == 0].tolist()):
                self._bytes[point] = self._byte_of(chr(point))
            found = self._bytes.take(points).tobytes()
        return found


_SIGNS = CharacterTable(lambda character: ord(sign_of(character)))


def unicode_signs(text: str) -> str:
    """Return the sign of each character of a text in IAST, ISO 15919 or an Indian script."""
    return _SIGNS.translate(text).decode("latin-1")
