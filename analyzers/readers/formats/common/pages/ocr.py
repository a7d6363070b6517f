"""What ALTO, hOCR and the hidden text of a scanned PDF have in common: sizes that were only measured."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from sandhi_index.analyzers.readers.formats.common.pages.printed_page import WIDE_GAP, Line, Page
from sandhi_index.analyzers.readers.formats.common.pages.small_type import looks_like_notes
from sandhi_index.analyzers.readers.passages.notation import has_letter
from sandhi_index.analyzers.readers.sources.file_names import stem_of

_SMALL = 0.86


def number_in(value: str | None) -> float:
    """A coordinate or a size, and 0 if the file gives none that can be used."""
    return float(value) if value and re.fullmatch(r"\s*\d{1,7}(?:\.\d{0,20})?\s*", value) else 0


def hyphenated(text: str) -> str:
    """OCR writes the hyphen at a line's end in several ways."""
    word = text.rstrip().rstrip("-\u00ad¬⸗‐‑")
    return text if word == text.rstrip() else word + "-"


def page_number_in(head: Sequence[Line]) -> str:
    """The number in lines that the file marks as a running head or foot, if it stands at either end."""
    for line in head:
        if found := re.search(
            r"^[-–—\[( ]*(\d{1,4})(?![\d.,:])|(?<![\d.,:])(\d{1,4})[-–—\]) ]*$", line.text[:200]
        ):
            spans = line.spans[:2] if found[1] else line.spans[-2:]
            if not has_letter(line.text) or spans[-1].left - spans[0].right > WIDE_GAP * line.size:
                return str(int(found[1] or found[2]))
    return ""


def number_by_name(pages: Sequence[Page], name: str) -> None:
    """Libraries keep a file for each page. Where each claims to be the first, its name knows better."""
    found = re.search(r"(?<!\d)(\d{1,8})(?:[._-](?:alto|hocr|ocr))?$", stem_of(name), re.I)
    if found and len(pages) == 1 and pages[0].position == 1 and 0 < int(found[1]) < 10_000:
        pages[0].position = int(found[1])


def even_out_sizes(pages: Sequence[Page]) -> None:
    """A line's height depends on its letters, so all get one size, but for small notes at a page's foot."""
    usual = median([line.size for page in pages for line in page.lines if line.size] or [1])
    for page in pages:
        if not any(line.bottom for line in page.lines):  # the file gives no positions
            for at, line in enumerate(page.lines):
                line.bottom = 1.3 * usual * at
        start = _start_of_notes(page.lines)
        for at, line in enumerate(page.lines):
            line.size = usual if at < start else 0.8 * usual
            for span in line.spans:
                span.size = line.size


def _start_of_notes(lines: Sequence[Line]) -> int:
    for at, (before, line) in enumerate(pairwise(lines), 1):
        may_begin = len(lines) - at < 60 and line.size < before.size and looks_like_notes([line])
        if may_begin and looks_like_notes(lines[at:]):
            text = median(other.size for other in lines[max(at - 40, 0) : at])
            if median(other.size for other in lines[at:]) < _SMALL * text and line.size < text:
                return at
    return len(lines)
