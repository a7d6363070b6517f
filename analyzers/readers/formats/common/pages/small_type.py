"""Leaving out the apparatus and the footnotes, but not a commentary, which is in smaller type too."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sandhi_index.analyzers.readers.formats.common.apparatus import is_apparatus
from sandhi_index.analyzers.readers.formats.common.pages.printed_page import Line, Page
from sandhi_index.analyzers.scripts.schemes import is_english

_SMALLER = 0.93
_NOTE_NUMBER = re.compile(r"[*†‡]|\(?\d{1,3}[a-f]{0,2}(?:[-–]\d+)?[.)]?\s?[^\d\s.|/।॥]")

_Type = tuple[float, bool]
"""A size, and whether the script is Indian: a translation and a quotation may share a size."""


def remove_notes(pages: Sequence[Page]) -> list[Line]:
    """Takes out the lines in each size of type that serves for notes, and gives them."""
    letters: Counter[float] = Counter()
    for page in pages:
        for line in page.lines:
            letters[line.size] += len(line.text)
    if len(letters) < 2:
        return []
    least = _SMALLER * _size_of_the_text(pages, letters)
    in_text = sum(count for size, count in letters.items() if size >= least)
    lines: dict[_Type, list[Line]] = {}
    at_foot: Counter[_Type] = Counter()
    above: Counter[_Type] = Counter()
    for page in pages:
        end = max((line.bottom for line in page.lines if line.size >= least), default=None)
        for line in page.lines:
            if line.size < least:
                lines.setdefault(_type_of(line), []).append(line)
                if end is not None:
                    (at_foot if line.bottom > end else above)[_type_of(line)] += 1
    notes = {
        type_
        for type_, own in lines.items()
        if 2 * sum(is_apparatus(line.text) for line in own) > len(own)
        or (at_foot[type_] > 4 * above[type_] and (looks_like_notes(own) or _is_slight(own, in_text)))
    }
    in_notes = sum(len(lines[type_]) for type_ in notes)
    notes |= _quoted_in(pages, notes, {type_ for type_, own in lines.items() if 2 * len(own) < in_notes})
    for page in pages:
        page.lines = [line for line in page.lines if _type_of(line) not in notes]
    return [line for type_ in notes for line in lines[type_]]


def _type_of(line: Line) -> _Type:
    text = line.text
    return line.size, 2 * len(text) < len(text.encode())


def looks_like_notes(lines: Sequence[Line]) -> bool:
    sample = [line.text[:200] for line in lines[:: len(lines) // 100 + 1]]
    signs = sum(bool(is_apparatus(text) or _NOTE_NUMBER.match(text) or is_english(text)) for text in sample)
    return 4 * signs >= len(sample)


def _is_slight(lines: Sequence[Line], in_text: int) -> bool:
    """A commentary is longer than its text, or at least has daṇḍas."""
    letters = sum(len(line.text) for line in lines)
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


def _quoted_in(pages: Sequence[Page], notes: set[_Type], small: set[_Type]) -> set[_Type]:
    """The types that stand below the first note as a rule, as do the verses that notes quote."""
    balance: Counter[_Type] = Counter()
    for page in pages:
        start = min((line.bottom for line in page.lines if _type_of(line) in notes), default=None)
        for line in page.lines:
            balance[_type_of(line)] += 1 if start is not None and line.bottom > start else -3
    return {type_ for type_ in small if balance[type_] > 0}
