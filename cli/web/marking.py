"""A text cut in three around a match, in the reader's script.

A browser counts UTF-16 units where we count code points, so it is given the parts and never cuts for itself.
"""

from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.analyzers.scripts.syllables import whole_syllables

ELLIPSIS = "…"

_LONGEST_WORD = 40


class Marked(NamedTuple):
    before: str
    marked: str
    after: str


def marked(text: str, start: int, end: int, scheme: str, script: str | None) -> Marked:
    """The mark is widened to whole written syllables."""
    if script:
        text, ((start, end),) = transcribe(text, scheme, script, [(start, end)])
    start, end = whole_syllables(text, start, end)
    return Marked(text[:start], text[start:end], text[end:])


def excerpt(text: str, start: int, end: int, scheme: str, script: str | None, reach: int) -> Marked:
    """The same with about `reach` characters on each side. Only these are transcribed, as a page has many."""
    low, high = 0, len(text)
    if start - reach > _LONGEST_WORD:
        low = text.rfind(" ", start - reach - _LONGEST_WORD, start - reach) + 1 or start - reach
    if end + reach + _LONGEST_WORD < len(text):
        high = max(text.find(" ", end + reach, end + reach + _LONGEST_WORD), end + reach)
    low, high = whole_syllables(text, low, high)
    before, match, after = marked(text[low:high], start - low, end - low, scheme, script)
    return Marked(ELLIPSIS * (low > 0) + before, match, after + ELLIPSIS * (high < len(text)))
