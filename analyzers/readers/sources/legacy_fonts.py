"""Text from before Unicode, which shows Sanskrit only in its own font, and text that lost its letters."""

import re
from collections import Counter

# The characters that stand for ā ī ū ṛ ṭ ḍ ṇ ś ṣ ṃ ḥ in each font, as Windows-1252 shows them.
_ROMAN_FONTS = {"CSX": "àãåçñóõ÷ùüþ", "REE": "ÃÅÆ\u00adÂ¬ïÓ«æ÷", "Balaram": "äéüåöòëçñàù"}
# Accents and circumflexes are also written on good IAST.
_ODD = re.compile("[¡-¦¨-ª¬®-³µ¶¸-º¼-¿ÃÄÅÆÇËÐÕÖ×ØÝÞßãäåæçëðõö÷øýþÿƒ†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|(?<=[a-z])«(?=[a-z])")
_UNICODE = re.compile("[āīūṛṭḍṇśṣṃḥ\u0900-\u0d7f]")
_LOST = re.compile(r"[?\ufffd](?=[a-z])|[?\ufffd]{2,}")
_ISCII = re.compile("[³-Ø]è[³-Ø]")
_ONLY_IN_FONTS = re.compile(r"[;{\[\]=#`/][a-zA-Z]|[a-zA-Z]%")

FONT_NAME = re.compile(
    r"kruti ?dev|devlys|shusha|chanakya|xdvng|sanskrit[ _]?(?:98|99|new|1\.2)|shree-?dev-?\d|dv[bw]?-tt|"
    r"walkman|nudi ?\d|balaram|scagoudy|\btamal\b|\bcsx",
    re.I,
)


def in_font(font: str) -> str:
    return f"is in a legacy font encoding ({font}). Convert it to Unicode, or download a UTF-8 version."


def why_garbled(sample: str) -> str | None:
    """The reason why a text can't be trusted, if a sample of it shows one."""
    size = len(sample) - sample.count(" ")
    if 40 * len(_UNICODE.findall(sample, 0, 3000)) > min(size, 3000):
        return None
    lost = sum(map(len, _LOST.findall(sample)))
    if lost >= 2 and 30 * lost > size:
        return (
            'has "?" where its letters were: it was saved in an encoding that lacks them. '
            "Save the original again as UTF-8."
        )
    odd = _ODD.findall(sample)
    if len(set(odd)) >= 2 and 50 * len(odd) > size:
        return in_font(_font_of(sample))
    if len(_ONLY_IN_FONTS.findall(sample)) >= 2 and _is_remington(sample):
        return in_font("Kruti Dev or the like")
    return None


def _font_of(sample: str) -> str:
    counts = Counter(sample)
    high = sum(count for letter, count in counts.items() if letter > "\x7f")
    if 2 * high > len(sample) and _ISCII.search(sample):
        return "ISCII"
    shares = {font: sum(counts[letter] for letter in letters) for font, letters in _ROMAN_FONTS.items()}
    font = max(shares, key=shares.__getitem__)
    return f"probably {font}" if 4 * shares[font] > 3 * high else "such as Sanskrit 99 or Shree-Lipi"


def _is_remington(sample: str) -> bool:
    """On a Hindi typewriter, k is the stroke of ā and of many consonants, and a only the anusvāra."""
    return sample.count("k") > max(len(sample) // 14, 2 * (sample.count("a") + sample.count("A")), 2)
