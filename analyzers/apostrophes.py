"""Tells the apostrophes that stand for an avagraha from those that are quotation marks."""

import re

from sandhi_index.analyzers import signs as s
from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS

_LONGEST_QUOTATION = 400
_LOOK = 8
_NO_LETTER = s.GAPS + s.EDGE
_BEFORE_AVAGRAHA = VOWELS + "H" + s.STOP + s.EDGE
_AFTER_AVAGRAHA = CONSONANTS + "MH"


def _avagrahas(letters: str) -> list[tuple[int, int]]:
    candidates: dict[int, int] = {}
    opened: list[tuple[bool, int]] = []
    previous = 0
    for found in re.finditer(f"{s.APOSTROPHE}{s.APOSTROPHE}*", letters):
        start, end = found.span()
        if opened and (start - opened[-1][1] > _LONGEST_QUOTATION or s.EDGE in letters[previous:start]):
            opened.clear()
        previous = start
        before = letters[max(start - _LOOK, 0) : start].rstrip(s.SPACE + s.JOIN)[-1:] or s.STOP
        after = letters[end : end + _LOOK].lstrip(s.SPACE + s.JOIN)[:1] or s.STOP
        loose_left, loose_right = letters[start - 1] in _NO_LETTER, letters[end] in _NO_LETTER
        if loose_right and opened:
            # Of the marks that this one may close, take the last that can't well be an avagraha.
            candidates.pop(max(opened)[1], None)
            opened.clear()
            continue
        if loose_left and not loose_right:
            opened.append((before not in "eo", start))
        if before in ("eoA" if loose_right else _BEFORE_AVAGRAHA) and after in _AFTER_AVAGRAHA:
            candidates[start] = end
    return list(candidates.items())


def settle_apostrophes(letters: str) -> str:
    """Make each apostrophe an avagraha or a space. The letters start and end with an edge."""
    if s.APOSTROPHE not in letters:
        return letters
    settled = bytearray(letters.replace(s.APOSTROPHE, s.SPACE), "ascii")
    for start, end in _avagrahas(letters):
        settled[start:end] = s.AVAGRAHA.encode() * (end - start)
    return settled.decode("ascii")
