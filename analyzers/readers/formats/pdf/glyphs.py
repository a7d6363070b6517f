"""A page's lines, from where PDFium says that each character stands."""

import ctypes
import math
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any

from sandhi_index.analyzers.readers.formats.common.pages.printed_page import WIDE_GAP, Line, Span

_LINE_END_HYPHEN = 2
"""PDFium's code for it."""
_ACCENTS = {
    "¯": "\u0304",
    "ˉ": "\u0304",
    "´": "\u0301",
    "˙": "\u0307",
    "˜": "\u0303",
    "`": "\u0300",
    "ˆ": "\u0302",
}
_LIGATURES = {"ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "ﬃ": "ffi", "ﬄ": "ffl", "\u00ad": "-", "‐": "-", "‑": "-"}
UNKNOWN = "\ufffd"
OCR_FONT = "GlyphLess"
"""Tesseract's. PDFium doesn't accept its table of characters, but its codes are Unicode's."""


@dataclass(slots=True)
class Glyph:
    text: str
    left: float
    right: float
    baseline: float
    size: float
    font: str
    angle: int
    follows_space: bool


def glyphs_of(pdfium: Any, page: Any) -> list[Glyph]:
    """`pdfium` is the library's C interface, and `page` its handle to a page's text."""
    box, matrix = pdfium.FS_RECTF(), pdfium.FS_MATRIX()
    x, y = ctypes.c_double(), ctypes.c_double()
    name = ctypes.create_string_buffer(128)
    glyphs: list[Glyph] = []
    follows_space = False
    known = None
    size, font, angle = 0.0, "", 0
    for at in range(pdfium.FPDFText_CountChars(page)):
        code = pdfium.FPDFText_GetUnicode(page, at)
        if code in (9, 10, 13, 32, 0xA0):
            follows_space |= code not in (10, 13)
            continue
        pdfium.FPDFText_GetLooseCharBox(page, at, box)
        pdfium.FPDFText_GetCharOrigin(page, at, x, y)
        # Each call is slow, and the type can have changed only if one of these has.
        if known != (known := (y.value, box.top, box.bottom)):
            pdfium.FPDFText_GetMatrix(page, at, matrix)
            size = abs(pdfium.FPDFText_GetFontSize(page, at)) * math.hypot(matrix.c, matrix.d)
            turn = math.degrees(math.atan2(matrix.b, matrix.a))
            if not math.isfinite(size + turn):
                size = turn = 0
            size, angle = round(size * 4) / 4, round(turn / 15) * 15 % 360
            pdfium.FPDFText_GetFontInfo(page, at, name, len(name), None)
            font = name.value.decode("latin-1")
        if angle == 90:
            place = box.bottom, box.top, x.value
        elif angle == 180:
            place = -box.right, -box.left, y.value
        elif angle == 270:
            place = -box.top, -box.bottom, -x.value
        else:
            place = box.left, box.right, -y.value
        if size and math.isfinite(sum(place)):
            is_mapped = code == _LINE_END_HYPHEN or OCR_FONT in font
            is_unknown = not is_mapped and pdfium.FPDFText_HasUnicodeMapError(page, at) == 1
            glyphs.append(
                Glyph(UNKNOWN if is_unknown else _text(code), *place, size, font, angle, follows_space)
            )
        follows_space = False
    _close_false_gaps(glyphs)
    # A watermark or a library's stamp runs at another angle than the text.
    angles = Counter(glyph.angle for glyph in glyphs)
    usual = max(angles, key=angles.__getitem__, default=0)
    return [glyph for glyph in glyphs if glyph.angle == usual]


def _close_false_gaps(glyphs: list[Glyph]) -> None:
    """A browser draws kā in two parts, and PDFium measures the first. So a gap follows each such syllable."""
    pairs = [
        (last, glyph)
        for before, last, glyph in zip(glyphs, glyphs[1:], glyphs[2:], strict=False)
        if glyph.text.isalpha() and (_takes_room(last) or (_takes_room(before) and not last.text.isalpha()))
    ]
    if 10 * sum(glyph.follows_space for _, glyph in pairs) > 7 * len(pairs) > 30:
        for last, glyph in pairs:
            if 0 <= glyph.left - last.right < 0.3 * glyph.size:
                glyph.follows_space, last.right = False, glyph.left


def _takes_room(glyph: Glyph) -> bool:
    """Whether this is a vowel sign or a visarga that stands beside its letter."""
    return len(glyph.text) == 1 and unicodedata.category(glyph.text) == "Mc"


def _text(code: int) -> str:
    if code == _LINE_END_HYPHEN:
        return "-"
    if 0xD800 <= code < 0xE000:  # half of a character from a script that no reader knows
        return ""
    if (
        code < 32
        or 0x7F <= code < 0xA0
        or 0xE000 <= code < 0xF900
        or code > 0x10FFFF
        or code in (0xFFFE, 0xFFFF)
    ):
        return UNKNOWN
    return _LIGATURES.get(chr(code), chr(code))


def lines_of(glyphs: list[Glyph]) -> list[Line]:
    """In the order in which they were drawn, which is the reading order in a typeset file."""
    rows: list[list[Glyph]] = []
    largest: Glyph | None = None
    for glyph in _with_accents(_without_echoes(glyphs)):
        if largest is None or abs(glyph.baseline - largest.baseline) > 0.6 * max(glyph.size, largest.size):
            rows.append([])
            largest = glyph
        elif glyph.size > largest.size:
            largest = glyph
        rows[-1].append(glyph)
    return [line for row in rows if (line := _line(row)).text]


def _without_echoes(glyphs: list[Glyph]) -> list[Glyph]:
    """PDFium may give a syllable's text twice where it is drawn in two parts, the second time too late."""
    kept: list[Glyph] = []
    echo: list[Glyph] = []
    follows_echo = False
    for glyph in glyphs:
        if (
            not echo
            and kept
            and kept[-1].left - 3 * glyph.size < glyph.left < kept[-1].left - 0.1 * glyph.size
        ):
            recent = kept[-16:] if "\u0900" <= glyph.text < "\u0d80" else []
            starts = [at for at, other in enumerate(recent) if _is_echo(glyph, other)]
            echo = recent[min(starts, key=lambda at: abs(recent[at].left - glyph.left)) :] if starts else []
        if echo and _is_echo(glyph, echo[0]):
            del echo[0]
            follows_echo = True
        else:
            glyph.follows_space &= not follows_echo  # PDFium measured the gap from the echo
            echo, follows_echo = [], False
            kept.append(glyph)
    return kept


def _is_echo(glyph: Glyph, other: Glyph) -> bool:
    is_near = abs(glyph.left - other.left) < 0.7 * glyph.size
    return glyph.text == other.text and is_near and abs(glyph.baseline - other.baseline) < 0.5 * glyph.size


def _with_accents(glyphs: list[Glyph]) -> list[Glyph]:
    """pdfTeX draws ā as a macron and then an a, and ṣ as an s and then a full stop below it."""
    kept: list[Glyph] = []
    for glyph, following in zip(glyphs, [*glyphs[1:], None], strict=False):
        last = kept[-1] if kept else None
        if last and (glyph.text in _ACCENTS or glyph.text == "." or last.text in _ACCENTS):
            mark, letter = (last, glyph) if last.text in _ACCENTS else (glyph, last)
            drop = (mark.baseline - letter.baseline) / letter.size
            is_over = letter.left < (mark.left + mark.right) / 2 < letter.right and abs(drop) < 0.6
            if mark is glyph and following and abs(following.left - mark.left) < abs(letter.left - mark.left):
                is_over = False
            if is_over and letter.text[:1].isalpha() and (mark.text != "." or drop > 0.08):
                below = mark.text == "." or drop > 0.3
                sign = ("\u0323" if mark.text == "." else "\u0331") if below else _ACCENTS[mark.text]
                letter.text = letter.text.replace("ı", "i") + sign
                letter.follows_space = last.follows_space
                kept[-1] = letter
                continue
        if last and len(last.text) > 1 and glyph.left - last.right < 0.12 * last.size:
            glyph.follows_space = False  # PDFium measured the gap from the accent
        kept.append(glyph)
    return kept


def _line(row: list[Glyph]) -> Line:
    sizes = Counter(glyph.size for glyph in row if glyph.text.isalpha()) or Counter([row[0].size])
    size = max(sizes, key=lambda size: (sizes[size] * size, size))
    spans: list[Span] = []
    parts: list[list[str]] = []
    last: Glyph | None = None
    follows_sign = False
    for glyph in row:
        if glyph.size < 0.6 * size and not glyph.text.isalnum():  # a wavy underline is drawn with signs
            follows_sign = True
            continue
        gap = glyph.left - last.right if last else 0
        is_apart = gap > WIDE_GAP * size or gap < -4 * size
        has_space = (glyph.follows_space and not follows_sign) or (gap > 0.15 * size and glyph.text.isalnum())
        follows_sign = False
        if last and (is_apart or has_space):
            parts[-1].append(" ")
        if last is None or is_apart or glyph.size != last.size:
            spans.append(Span("", glyph.left, glyph.right, glyph.size))
            parts.append([])
        parts[-1].append(glyph.text)
        spans[-1].right = max(spans[-1].right, glyph.right)
        last = glyph
    for span, letters in zip(spans, parts, strict=True):
        span.text = "".join(letters)
    baseline = next(glyph.baseline for glyph in row if glyph.size == size)
    return Line(spans, baseline, size)
