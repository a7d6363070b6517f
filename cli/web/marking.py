"""A text cut up at its marks, in the reader's script.

A browser counts UTF-16 units where we count code points, so it is given the parts and never cuts for itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import transcribe
from sandhi_index.analyzers.scripts.syllables import whole_syllables

ELLIPSIS = "…"

_LONGEST_WORD = 40
_MARKS_SHOWN = 4

Pieces = list[tuple[str, str | None]]
"""A text in order, each stretch with the kind of its mark, if it has one."""


class Mark(NamedTuple):
    start: int
    end: int
    kind: str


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
    low, high = _around(text, start, end, reach)
    before, match, after = marked(text[low:high], start - low, end - low, scheme, script)
    return Marked(ELLIPSIS * (low > 0) + before, match, after + ELLIPSIS * (high < len(text)))


def pieces(text: str, marks: Sequence[Mark], scheme: str, script: str | None) -> Pieces:
    """Marks that overlap become one, as where two words share a vowel. It is likely if either is."""
    marks = sorted(mark for mark in marks if mark.start < mark.end)
    spans = [(mark.start, mark.end) for mark in marks]
    if script:
        text, spans = transcribe(text, scheme, script, spans)
    cut: Pieces = []
    done = 0
    for span, mark in zip(spans, marks, strict=True):
        start, end = whole_syllables(text, *span)
        if start < done:
            last, kind = cut.pop()
            cut.append((last + text[done:end], mark.kind if mark.kind == "likely" else kind))
        else:
            cut += [(text[done:start], None), (text[start:end], mark.kind)]
        done = max(done, end)
    return [piece for piece in (*cut, (text[done:], None)) if piece[0]]


def abridged(
    text: str, marks: Sequence[Mark], needed: int, scheme: str, script: str | None, reach: int
) -> Pieces:
    """Only the text around the first marks, of which there are at least `needed`."""
    windows: list[tuple[int, int]] = []
    for low, high in sorted(_around(text, *mark[:2], reach) for mark in marks[: max(needed, _MARKS_SHOWN)]):
        if windows and low <= windows[-1][1] + _LONGEST_WORD:
            low, last = windows.pop()
            high = max(high, last)
        windows.append((low, high))
    cut: Pieces = []
    for low, high in windows:
        inside = [Mark(max(start, low) - low, min(end, high) - low, kind) for start, end, kind in marks]
        if low:
            cut.append((f" {ELLIPSIS} " if cut else ELLIPSIS, None))
        cut += pieces(text[low:high], inside, scheme, script)
    return cut + [(ELLIPSIS, None)] * (windows[-1][1] < len(text))


def _around(text: str, start: int, end: int, reach: int) -> tuple[int, int]:
    low, high = 0, len(text)
    if start - reach > _LONGEST_WORD:
        low = text.rfind(" ", start - reach - _LONGEST_WORD, start - reach) + 1 or start - reach
    if end + reach + _LONGEST_WORD < len(text):
        high = max(text.find(" ", end + reach, end + reach + _LONGEST_WORD), end + reach)
    return whole_syllables(text, low, high)
