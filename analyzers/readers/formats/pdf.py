"""PDF files that have a text layer."""

import ctypes
import math
import re
import threading
import unicodedata
import zlib
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.pages import (
    WIDE_GAP,
    Line,
    Page,
    Span,
    even_out_sizes,
    read_pages,
)
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources.archives import DAMAGED_REASON
from sandhi_index.analyzers.readers.sources.decoding import LEGACY_FONT_NAME, clean_text

# A page's lines, from where PDFium says that each character stands.


_LINE_END_HYPHEN = 2
"""PDFium's code for a hyphen at the end of a line."""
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
_UNKNOWN = "\ufffd"
_OCR_FONT = "GlyphLess"
"""Tesseract's font. PDFium doesn't accept its table of characters, but its codes are Unicode's."""


@dataclass(slots=True)
class _Glyph:
    """One character as drawn, with its place on the page turned upright."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    font: str
    angle: int
    follows_space: bool


def _read_glyphs(pdfium: Any, page: Any) -> list[_Glyph]:
    """Return a page's glyphs in drawing order, without those at another angle than the text.

    `pdfium` is the library's C interface, and `page` its handle to a page's text.
    """
    box, matrix = pdfium.FS_RECTF(), pdfium.FS_MATRIX()
    x, y = ctypes.c_double(), ctypes.c_double()
    name = ctypes.create_string_buffer(128)
    glyphs: list[_Glyph] = []
    follows_space = False
    known = None
    size, font, angle = 0.0, "", 0
    for at in range(pdfium.FPDFText_CountChars(page)):
        code = pdfium.FPDFText_GetUnicode(page, at)
        if 0xD800 <= code < 0xDC00:  # a letter above U+FFFF, as of Grantha, comes in two halves
            low = pdfium.FPDFText_GetUnicode(page, at + 1) - 0xDC00
            code = 0x10000 + ((code - 0xD800) << 10) + low if 0 <= low < 0x400 else 0xFFFF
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
            is_mapped = code == _LINE_END_HYPHEN or _OCR_FONT in font
            is_unknown = not is_mapped and pdfium.FPDFText_HasUnicodeMapError(page, at) == 1
            glyphs.append(
                _Glyph(
                    _UNKNOWN if is_unknown else _text_of_code(code), *place, size, font, angle, follows_space
                )
            )
        follows_space = False
    _close_false_gaps(glyphs)
    # A watermark or a library's stamp runs at another angle than the text.
    angles = Counter(glyph.angle for glyph in glyphs)
    usual = max(angles, key=angles.__getitem__, default=0)
    return [glyph for glyph in glyphs if glyph.angle == usual]


def _close_false_gaps(glyphs: list[_Glyph]) -> None:
    """Remove the spaces after vowel signs, if a page has one after nearly all of them.

    A browser draws kā in two parts and PDFium measures only the first, so it sees a gap there.
    """
    pairs = [
        (last, glyph)
        for before, last, glyph in zip(glyphs, glyphs[1:], glyphs[2:], strict=False)
        if glyph.text.isalpha()
        and (_is_spacing_mark(last) or (_is_spacing_mark(before) and not last.text.isalpha()))
    ]
    if 10 * sum(glyph.follows_space for _, glyph in pairs) > 7 * len(pairs) > 30:
        for last, glyph in pairs:
            if 0 <= glyph.left - last.right < 0.3 * glyph.size:
                glyph.follows_space, last.right = False, glyph.left


def _is_spacing_mark(glyph: _Glyph) -> bool:
    """Return whether a glyph is a vowel sign or a visarga that stands beside its letter."""
    return len(glyph.text) == 1 and unicodedata.category(glyph.text) == "Mc"


def _text_of_code(code: int) -> str:
    """Return the text of a character code: ligatures spelled out, and `_UNKNOWN` for what is no character."""
    if code == _LINE_END_HYPHEN:
        return "-"
    if 0xD800 <= code < 0xE000:  # the second half of a character that has been read
        return ""
    if (
        code < 32
        or 0x7F <= code < 0xA0
        or 0xE000 <= code < 0xF900
        or code > 0x10FFFF
        or code in (0xFFFE, 0xFFFF)
    ):
        return _UNKNOWN
    return _LIGATURES.get(chr(code), chr(code))


def _lines_of(glyphs: list[_Glyph]) -> list[Line]:
    """Group glyphs into lines in drawing order, which is the reading order in a typeset file."""
    rows: list[list[_Glyph]] = []
    largest: _Glyph | None = None
    for glyph in _combine_accents(_without_duplicates(glyphs)):
        if largest is None or abs(glyph.baseline - largest.baseline) > 0.6 * max(glyph.size, largest.size):
            rows.append([])
            largest = glyph
        elif glyph.size > largest.size:
            largest = glyph
        rows[-1].append(glyph)
    return [line for row in rows if (line := _make_line(row)).text]


def _without_duplicates(glyphs: list[_Glyph]) -> list[_Glyph]:
    """Return the glyphs without the second copy that PDFium may give of a syllable drawn in two parts."""
    kept: list[_Glyph] = []
    duplicate: list[_Glyph] = []
    follows_duplicate = False
    for glyph in glyphs:
        if (
            not duplicate
            and kept
            and kept[-1].left - 3 * glyph.size < glyph.left < kept[-1].left - 0.1 * glyph.size
        ):
            recent = kept[-16:] if "\u0900" <= glyph.text < "\u0d80" else []
            starts = [at for at, other in enumerate(recent) if _is_duplicate(glyph, other)]
            duplicate = (
                recent[min(starts, key=lambda at: abs(recent[at].left - glyph.left)) :] if starts else []
            )
        if duplicate and _is_duplicate(glyph, duplicate[0]):
            del duplicate[0]
            follows_duplicate = True
        else:
            glyph.follows_space &= not follows_duplicate  # PDFium measured the gap from the duplicate
            duplicate, follows_duplicate = [], False
            kept.append(glyph)
    return kept


def _is_duplicate(glyph: _Glyph, other: _Glyph) -> bool:
    """Return whether two glyphs are the same character at nearly the same place."""
    is_near = abs(glyph.left - other.left) < 0.7 * glyph.size
    return glyph.text == other.text and is_near and abs(glyph.baseline - other.baseline) < 0.5 * glyph.size


def _combine_accents(glyphs: list[_Glyph]) -> list[_Glyph]:
    """Return the glyphs with each separately drawn accent joined to its letter.

    pdfTeX draws ā as a macron and then an a, and ṣ as an s and then a full stop below it.
    """
    kept: list[_Glyph] = []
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


def _make_line(row: list[_Glyph]) -> Line:
    """Return a row of glyphs as a line, cut into spans at wide gaps and changes of size."""
    sizes = Counter(glyph.size for glyph in row if glyph.text.isalpha()) or Counter([row[0].size])
    size = max(sizes, key=lambda size: (sizes[size] * size, size))
    spans: list[Span] = []
    parts: list[list[str]] = []
    last: _Glyph | None = None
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


# Text that looks right on the page but comes out wrong, as the font doesn't say what its letters are.


_GARBLED_ADVICE = "Build from the file that it was made from, or run it through OCR for Sanskrit."
_TEX_FONT = re.compile(r"dvng|velthuis|\bskt[bfs]{0,2}\d", re.I)


def _in_each_script(first: int, last: int) -> str:
    """Return regex ranges for these offsets in each Indian script's block, as all are laid out alike."""
    return "".join(f"{chr(block + first)}-{chr(block + last)}" for block in range(0x900, 0xD80, 0x80))


_VOWEL_SIGN = _in_each_script(0x3E, 0x4C)
_VIRAMA = _in_each_script(0x4D, 0x4D)
_CONSONANT = _in_each_script(0x15, 0x39) + _in_each_script(0x3C, 0x3C) + _in_each_script(0x58, 0x5F) + "ৰৱ"
_INDIAN = "\u0900-\u0963\u0981-\u0d63"
_FAULT = re.compile(
    f"{_UNKNOWN}"
    # In the order of drawing, the sign of i comes before its consonant. A lost conjunct leaves its vowel.
    f"|(?<![{_CONSONANT}\u200c\u200d])[{_VOWEL_SIGN}{_VIRAMA}]"
    f"|[{_INDIAN}][A-Za-z\u00c0-\u02af\u0370-\u08ff@#$%&^<>]{{1,3}}[{_INDIAN}]"
)


def _check_not_garbled(name: str, text: str, fonts: Counter[str], notes: list[str]) -> None:
    """Raise `Unreadable` for a garbled text, and warn of one garbled in places. `fonts` counts letters."""
    legacy = Counter({font: count for font, count in fonts.items() if _is_legacy(font)})
    if legacy:
        font = re.sub(r"^[A-Z]{6}\+|[^ -~]", "", legacy.most_common(1)[0][0])[:40]
        if 3 * legacy.total() > fonts.total():
            raise Unreadable(
                name, f"is a PDF in a legacy font ({font}), whose text is garbled. {_GARBLED_ADVICE}"
            )
        if legacy.total() > 20:
            notes.append(f"{WARNING}its words in the legacy font {font} are garbled, and won't be found.")
    words = text.split()
    faulty = [word for word in words if _FAULT.search(word)]
    if 16 * len(faulty) > len(words):
        raise Unreadable(
            name,
            f"is a PDF whose font garbles its text ({len(faulty) / len(words):.0%} of the words, "
            f'such as "{faulty[len(faulty) // 2][:30]}"). {_GARBLED_ADVICE}',
        )
    if 300 * len(faulty) > len(words):
        notes.append(
            f'{WARNING}its font garbles {len(faulty):,} of its words, such as "{faulty[0][:30]}". '
            "A search may miss them."
        )


def _is_legacy(font: str) -> bool:
    """Return whether a font's name is that of one from before Unicode."""
    return bool(LEGACY_FONT_NAME.search(font) or _TEX_FONT.search(font))


# Opening a PDF within the limits, and telling a scan from a text.


_SIGNATURE = re.compile(rb"(?:\A|[\s\xbf])%PDF-\d")
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_NO_TITLE = re.compile(
    r"untitled|^microsoft word|\.\w{2,4}$|^(?:unknown|anonymous|user|admin\w*|owner)$|^\W*$", re.I
)
_OCR_ADVICE = "Run it through OCR for Sanskrit, and build from the text, ALTO or hOCR that you get."
_MIN_LETTERS = 80
"""A page with a large picture and fewer letters than this is a scan with a library's stamp."""
_PDFIUM = threading.Lock()  # it is not safe in two threads at once


def claims(file: File) -> bool:
    """Return whether the file begins with a PDF's signature."""
    return _SIGNATURE.search(file.data, 0, 1024) is not None and (
        file.suffix == ".pdf" or file.data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF")
    )


def read(file: File) -> Content:
    """Read a PDF's text layer, cited by page. Raise `Unreadable` for a scan or a locked or garbled file."""
    import pypdfium2

    _check_unpacked_size(file)
    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(file.data)) as document:
            book = _PdfContents(file.name, document, pypdfium2.raw)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            reason = "is a PDF with a password. Open it with that, and save a copy without one."
            raise Unreadable(file.name, reason) from None
        raise Unreadable(file.name, f"is a PDF that {DAMAGED_REASON}") from None

    pages, notes = book.pages, []
    with_text = sum(bool(page.lines) for page in pages)
    if not with_text or len(book.scans) >= 9 * with_text:
        raise Unreadable(file.name, f"is a scan, or a PDF with no text layer. {_OCR_ADVICE}")
    if len(book.scans) > 1 or 10 * len(book.scans) > len(pages):
        notes.append(
            f"{WARNING}{len(book.scans):,} of its {len(pages):,} pages are pictures with no text, the first "
            f"page {book.scans[0]}. If they show Sanskrit, run them through OCR."
        )
    if b"%%EOF" not in file.data[-4096:]:
        notes.append(f"{WARNING}it is cut short, and pages may be missing. Download or copy it again.")
    if 2 * book.pages_from_ocr > with_text:
        even_out_sizes(pages)
    content = read_pages(pages, "PDF", notes, file.left_out, book.title, book.author, encoding="PDF")
    text = "\n".join(line.text for page in pages for line in page.lines)
    _check_not_garbled(file.name, clean_text(text), book.fonts, notes)
    return content


def _check_unpacked_size(file: File) -> None:
    """Raise `Unreadable` if the file's streams unpack past the limits.

    PDFium would unpack a stream of any size into memory. It leaves pictures packed, so they don't count.
    """
    budget = max(limits.ARCHIVE_FLOOR, limits.ARCHIVE_RATIO * len(file.data))
    data = memoryview(file.data)
    end = 0
    for stream in _STREAM.finditer(file.data):
        about = file.data[max(stream.start() - 600, 0) : stream.start()].rpartition(b" obj")[2]
        if stream.end() < end or re.search(rb"/Subtype\s*/Image", about):
            continue
        unpacker = zlib.decompressobj()
        size = 0
        with suppress(zlib.error):
            for at in range(stream.end(), len(data), 4096):
                size += len(unpacker.decompress(data[at : at + 4096]))
                end = at
                if unpacker.eof or size > limits.FILE_SIZE:
                    break
        budget -= size
        if size > limits.FILE_SIZE or budget < 0:
            raise Unreadable(file.name, "unpacks to a size that " + limits.too_large_reason())


class _PdfContents:
    """What is read from an open PDF: its pages, title, author, fonts, and which pages are scans."""

    def __init__(self, name: str, document: Any, pdfium: Any) -> None:
        if len(document) > limits.PDF_PAGES:
            raise Unreadable(name, f"has more than the limit of {limits.PDF_PAGES:,} pages. Split it.")
        self.title = _metadata_field(document.get_metadata_value, "Title")
        self.author = _metadata_field(document.get_metadata_value, "Author")
        self.pages: list[Page] = []
        self.scans: list[int] = []
        self.pages_from_ocr = 0
        self.fonts: Counter[str] = Counter()
        self._pdfium = pdfium
        self._name = name
        self._characters = 0
        for at in range(len(document)):
            self.pages.append(Page(at + 1, label=_metadata_field(document.get_page_label, at)[:20]))
            with closing(document[at]) as page:
                self._read_page(page)
        # Many programs label the pages 1, 2, 3 whatever is printed on them.
        if all(page.label == str(page.position) for page in self.pages):
            for own in self.pages:
                own.label = ""

    def _glyphs(self, page: Any, rotation: int) -> list[_Glyph]:
        """Return a page's glyphs at this rotation. Raise `Unreadable` past the limit on characters."""
        page.set_rotation(rotation)
        with closing(page.get_textpage()) as text:
            self._characters += text.count_chars()
            if self._characters > limits.PDF_CHARACTERS:
                excess = f"has more than the limit of {limits.PDF_CHARACTERS:,} characters"
                raise Unreadable(self._name, f"{excess}. Split it.")
            return _read_glyphs(self._pdfium, text.raw)

    def _read_page(self, page: Any) -> None:
        """Fill the last of `pages` with a page's lines, or record it as a scan."""
        # PDFium puts the text in order as the page is shown, so it must be shown upright.
        glyphs = self._glyphs(page, 0)
        if glyphs and glyphs[0].angle in (90, 180, 270):
            glyphs = self._glyphs(page, glyphs[0].angle)
        is_picture = self._is_picture(page)
        if is_picture and len(glyphs) < _MIN_LETTERS and all(glyph.text.isascii() for glyph in glyphs):
            self.scans.append(len(self.pages))
            return
        self.pages_from_ocr += is_picture or (bool(glyphs) and _OCR_FONT in glyphs[0].font)
        # A font may keep its old name in a Unicode version.
        unicode = {glyph.font for glyph in glyphs if "\u0900" <= glyph.text < "\u2000"}
        self.fonts.update("" if glyph.font in unicode else glyph.font for glyph in glyphs)
        self.pages[-1].lines = _lines_of(glyphs)

    def _is_picture(self, page: Any) -> bool:
        """Return whether one picture, among the first or last things drawn, covers most of the page."""
        pdfium = self._pdfium
        count = pdfium.FPDFPage_CountObjects(page.raw)
        width, height = page.get_size()
        left, bottom, right, top = (ctypes.c_float() for _ in range(4))
        for at in {*range(min(count, 4)), *range(max(count - 4, 0), count)}:
            drawn = pdfium.FPDFPage_GetObject(page.raw, at)
            is_image = pdfium.FPDFPageObj_GetType(drawn) == pdfium.FPDF_PAGEOBJ_IMAGE
            is_placed = is_image and pdfium.FPDFPageObj_GetBounds(drawn, left, bottom, right, top)
            if is_placed and 2 * (right.value - left.value) * (top.value - bottom.value) > width * height:
                return True
        return False


def _metadata_field(get: Callable[[Any], str], key: str | int) -> str:
    """Return a title, an author or a page's label, or "" if it is a program's default."""
    try:
        text = " ".join(clean_text(get(key)[:400]).split())
    except UnicodeError:
        return ""
    return "" if _NO_TITLE.search(text) else text


def _raw_text(file: File) -> str:
    """Return the text as PDFium itself gives it, with a line for each page."""
    import pypdfium2

    pages = []
    with _PDFIUM, closing(pypdfium2.PdfDocument(file.data)) as document:
        for page in document:
            with closing(page), closing(page.get_textpage()) as text:
                pages.append(" ".join(text.get_text_bounded().split()))
    return "\n".join(pages)


FORMAT = Format("PDF", claims, read, rank=5, raw_text=_raw_text, raw_unit="page")
