"""Signs: what one written character says, before its neighbours are looked at.

A text's signs are a string as long as the text, of characters below 256, so that both `re` and numpy
can work on it. An SLP1 letter is its own sign. The other signs are named here.
"""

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


def attached(letters: str) -> str:
    """The signs of an Indian script: a consonant that carries an a, or a vowel that replaces it."""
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
