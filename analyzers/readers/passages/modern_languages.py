"""Telling a translation into Hindi, Marathi or Nepali from Sanskrit in the same script."""

import re

# Words of Hindi, Marathi and Nepali that are no words of Sanskrit.
_MODERN = frozenset(
    """है हैं और में नहीं हुए हुआ हुई किया लिए लिये यह वह जो भी उस इस कि की था थे थी होता होती करता करते करने
    गया रहा रहे वाले वाला उसे उन्हें जिस क्या मैं तुम हूँ हूं अपने अपनी आहे आहेत आणि नाही छन् लाई पनि गर्ने""".split()
)
_ALSO_MODERN = frozenset("के को का ने से पर तो ही हो".split())
_WORD = re.compile("[\u0900-\u0963]+")


def is_modern(text: str) -> bool:
    """Whether this is Hindi, Marathi or Nepali."""
    words = _WORD.findall(text)
    sure = sum(word in _MODERN for word in words)
    shared = sum(word in _ALSO_MODERN for word in words)
    # Sanskrit that is broken at its syllables or metrical feet may show one such word.
    is_sanskrit = 8 * text.count("ः") > len(words)
    return sure > 0 and sure + shared > 1 and 10 * (sure + shared) > len(words) and not is_sanskrit


def without_modern_lines(text: str) -> list[str | None]:
    """The lines of a passage, with None for each that is modern. In a modern paragraph one word shows it."""
    lines = text.split("\n")
    if not is_modern(text):
        return [None if is_modern(line) else line for line in lines]
    return [line if _MODERN.isdisjoint(_WORD.findall(line)) else None for line in lines]
