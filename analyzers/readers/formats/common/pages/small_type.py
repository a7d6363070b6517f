"""Leaving out the apparatus and the footnotes, but not a commentary, which is in smaller type too."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.apparatus import is_apparatus
from sandhi_index.analyzers.readers.formats.common.pages.model import Line, Page

_SMALLER = 0.93
_NOTE_NUMBER = re.compile(r"[*†‡]|\(?\d{1,3}[a-f]{0,2}(?:[-–]\d+)?[.)]?\s?[^\d\s.|/।॥]")


def remove_notes(pages: Sequence[Page]) -> int:
    """Takes out the lines in each size of type that serves for notes, and says how many went."""
    letters: Counter[float] = Counter()
    for page in pages:
        for line in page.lines:
            letters[line.size] += len(line.text)
    if len(letters) < 2:
        return 0
    least = _SMALLER * _size_of_the_text(pages, letters)
    in_text = sum(count for size, count in letters.items() if size >= least)
    lines: dict[float, list[Line]] = {}
    at_foot: Counter[float] = Counter()
    above: Counter[float] = Counter()
    for page in pages:
        end = max((line.bottom for line in page.lines if line.size >= least), default=None)
        for line in page.lines:
            if line.size < least:
                lines.setdefault(line.size, []).append(line)
                if end is not None:
                    (at_foot if line.bottom > end else above)[line.size] += 1
    low = {size for size in lines if at_foot[size] > 4 * above[size]}
    notes = {
        size
        for size, own in lines.items()
        if 2 * sum(is_apparatus(line.text) for line in own) > len(own)
        or (size in low and (looks_like_notes(own) or _is_slight(own, letters[size], in_text)))
    }
    notes |= _quoted_in(pages, notes, set(lines))
    count = sum(len(lines[size]) for size in notes)
    for page in pages:
        page.lines = [line for line in page.lines if line.size not in notes]
    return count


def looks_like_notes(lines: Sequence[Line]) -> bool:
    return 4 * sum(bool(is_apparatus(line.text) or _NOTE_NUMBER.match(line.text)) for line in lines) >= len(
        lines
    )


def _is_slight(lines: Sequence[Line], letters: int, in_text: int) -> bool:
    """A commentary is longer than its text, or at least has daṇḍas."""
    stops = sum(line.text.endswith(("।", "॥", "|", "/")) for line in lines)
    return letters < in_text and (2 * stops < len(lines) or 10 * letters < in_text)


def _size_of_the_text(pages: Sequence[Page], letters: Counter[float]) -> float:
    """The largest that is not just for headings. The notes may well be longer than the text."""
    running: Counter[float] = Counter()
    for page in pages:
        for before, line in pairwise(page.lines):
            if line.size == before.size:
                running[line.size] += len(before.text) + len(line.text)
        for line in page.lines:
            running[line.size] += len(line.text) * line.text.endswith(("।", "॥", "|", "/"))
    total = letters.total()
    used = Counter(size for page in pages for size in {line.size for line in page.lines})
    sizes = [
        size
        for size, count in letters.items()
        if 4 * count > total
        or (100 * count > total and 2 * running[size] > count and 5 * used[size] > len(pages))
    ]
    return max(sizes or [letters.most_common(1)[0][0]])


def _quoted_in(pages: Sequence[Page], notes: set[float], small: set[float]) -> set[float]:
    """The sizes that stand below the first note as a rule, as do the verses that notes quote."""
    balance: Counter[float] = Counter()
    for page in pages:
        start = min((line.bottom for line in page.lines if line.size in notes), default=None)
        for line in page.lines:
            balance[line.size] += 1 if start is not None and line.bottom > start else -3
    return {size for size in small if balance[size] > 0}
