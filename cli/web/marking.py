"""Split a text at its highlighted spans, in the user's script.

A browser counts UTF-16 units where we count code points, so it is sent the parts instead of offsets.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import transcribe, widen_to_syllables

ELLIPSIS = "…"

_LONGEST_WORD = 40
_MARKS_SHOWN = 4

Spans = list[tuple[str, str | None]]
"""A text in order, each stretch with the kind of its mark, if it has one."""


class HighlightSpan(NamedTuple):
    """A span to highlight. Its kind is "likely", "possible" or "differs"."""

    start: int
    end: int
    kind: str


class SplitText(NamedTuple):
    """A text in three parts, around one mark."""

    before: str
    marked: str
    after: str


def split_at_mark(text: str, start: int, end: int, scheme: str, script: str | None) -> SplitText:
    """Return the text before, in and after a span, which is widened to whole syllables."""
    if script:
        text, ((start, end),) = transcribe(text, scheme, script, [(start, end)])
    start, end = widen_to_syllables(text, start, end)
    return SplitText(text[:start], text[start:end], text[end:])


def excerpt(text: str, start: int, end: int, scheme: str, script: str | None, reach: int) -> SplitText:
    """Split a text as `split_at_mark` does, keeping about `reach` characters on each side.

    Only those are transliterated, which saves time on a page of many hits.
    """
    low, high = _context_bounds(text, start, end, reach)
    before, match, after = split_at_mark(text[low:high], start - low, end - low, scheme, script)
    return SplitText(ELLIPSIS * (low > 0) + before, match, after + ELLIPSIS * (high < len(text)))


def split_at_marks(text: str, marks: Sequence[HighlightSpan], scheme: str, script: str | None) -> Spans:
    """Split a whole text into marked and unmarked spans.

    Marks that overlap become one, as where two words share a vowel. It is likely if either is.
    """
    marks = sorted(mark for mark in marks if mark.start < mark.end)
    spans = [(mark.start, mark.end) for mark in marks]
    if script:
        text, spans = transcribe(text, scheme, script, spans)
    cut: Spans = []
    done = 0
    for span, mark in zip(spans, marks, strict=True):
        start, end = widen_to_syllables(text, *span)
        if start < done:
            last, kind = cut.pop()
            cut.append((last + text[done:end], mark.kind if mark.kind == "likely" else kind))
        else:
            cut += [(text[done:start], None), (text[start:end], mark.kind)]
        done = max(done, end)
    return [piece for piece in (*cut, (text[done:], None)) if piece[0]]


def abridge(
    text: str, marks: Sequence[HighlightSpan], needed: int, scheme: str, script: str | None, reach: int
) -> Spans:
    """Return the spans around the first few marks, at least `needed` of them, with ellipses between."""
    windows: list[tuple[int, int]] = []
    for low, high in sorted(
        _context_bounds(text, *mark[:2], reach) for mark in marks[: max(needed, _MARKS_SHOWN)]
    ):
        if windows and low <= windows[-1][1] + _LONGEST_WORD:
            low, last = windows.pop()
            high = max(high, last)
        windows.append((low, high))
    cut: Spans = []
    for low, high in windows:
        inside = [
            HighlightSpan(max(start, low) - low, min(end, high) - low, kind) for start, end, kind in marks
        ]
        if low:
            cut.append((f" {ELLIPSIS} " if cut else ELLIPSIS, None))
        cut += split_at_marks(text[low:high], inside, scheme, script)
    return cut + [(ELLIPSIS, None)] * (windows[-1][1] < len(text))


def _context_bounds(text: str, start: int, end: int, reach: int) -> tuple[int, int]:
    """Return the offsets about `reach` characters outside a span, at spaces or else syllables."""
    low, high = 0, len(text)
    if start - reach > _LONGEST_WORD:
        low = text.rfind(" ", start - reach - _LONGEST_WORD, start - reach) + 1 or start - reach
    if end + reach + _LONGEST_WORD < len(text):
        high = max(text.find(" ", end + reach, end + reach + _LONGEST_WORD), end + reach)
    return widen_to_syllables(text, low, high)
