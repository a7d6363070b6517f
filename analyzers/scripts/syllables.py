"""Widens a span so that marking it leaves every written syllable whole."""

import unicodedata

_VIRAMA_CLASS = 9
_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
_RAISED = "²³⁴₂₃₄"


def _is_tamil(character: str) -> bool:
    return "\u0b80" <= character <= "\u0bff"


def _is_inside_syllable(text: str, place: int) -> bool:
    """Return whether a break before `text[place]` would split a conjunct, or a letter from its marks."""
    before, after = text[place - 1], text[place]
    category = unicodedata.category(after)
    if category[0] == "M" or after in _JOINERS or (after in _RAISED and _is_tamil(before)):
        return True
    if category != "Lo":
        return False
    if before == "\N{MALAYALAM LETTER DOT REPH}":
        return True
    # Accents may stand between the virāma and the next consonant. A non-joiner ends the conjunct.
    for character in reversed(text[max(place - 4, 0) : place]):
        if unicodedata.combining(character) == _VIRAMA_CLASS:
            return not _is_tamil(character) or text[place - 2 : place + 1] in ("க்ஷ", "ஸ்ர", "ஶ்ர")
        if character != _JOINERS[0] and not unicodedata.combining(character):
            break
    return False


def whole_syllables(text: str, start: int, end: int) -> tuple[int, int]:
    """Return the least span around `text[start:end]` that splits no conjunct or combining sequence."""
    while 0 < start < len(text) and _is_inside_syllable(text, start):
        start -= 1
    while 0 < end < len(text) and _is_inside_syllable(text, end):
        end += 1
    return start, end
