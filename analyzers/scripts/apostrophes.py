"""Tells the apostrophes that stand for an avagraha from those that are quotation marks."""

import re

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.scripts import signs as s

_LONGEST_QUOTATION = 400
_MARK = s.APOSTROPHE
_NO_LETTER = f"[{s.SPACE}{s.STOP}{s.EDGE}]"
_CONSONANT = f"[{CONSONANTS}MH]"
_BEFORE = f"[{VOWELS}H{s.STOP}{s.EDGE}]"

_CLOSING = f"{_MARK}(?<![ {_MARK}].){_MARK}?(?={_NO_LETTER})"
_OPENING = f"{_MARK}(?<={_NO_LETTER}.){_MARK}?(?=[A-Za-z{s.FOREIGN}])"
# so 'ham and so'ham, or after any wide gap; then so' ham and so ' ham.
_AVAGRAHA = (
    f"{_MARK}(?:(?:(?<={_BEFORE}.)|(?<={_BEFORE}[ {s.JOIN}].)|(?<=[ {s.JOIN}]{{2}}.))(?={_MARK}?{_CONSONANT})"
    f"|(?:(?<=[eoA].)|(?<=[eoA] .))(?={_MARK}?[ {s.JOIN}]+{_CONSONANT}))"
)


def _without_quotation_marks(letters: str) -> str:
    settled = bytearray(letters, "ascii")
    searched = 0
    for closing in re.finditer(_CLOSING, letters):
        end = closing.start()
        start = max(searched, end - _LONGEST_QUOTATION, letters.rfind(s.EDGE, searched, end))
        openings = list(re.compile(_OPENING).finditer(letters, start, end))
        searched = end
        if openings:
            # The last mark that can't well be an avagraha opened the quotation, or else just the last.
            opening = max(
                openings, key=lambda o: (letters[o.start() - 2 : o.start()] not in ("e ", "o "), o.end())
            )
            for found in (opening, closing):
                settled[found.start() : found.end()] = s.SPACE.encode() * len(found[0])
    return settled.decode("ascii")


def settle_apostrophes(letters: str) -> str:
    """Make each apostrophe an avagraha or a space. The letters start and end with an edge."""
    if _MARK not in letters:
        return letters
    letters = re.sub(_AVAGRAHA, s.AVAGRAHA, _without_quotation_marks(letters))
    if _MARK not in letters:
        return letters
    return letters.replace(s.AVAGRAHA + _MARK, s.AVAGRAHA * 2).replace(_MARK, s.SPACE)
