"""Opening a PDF within the limits, and telling a scan from a text."""

import ctypes
import re
import threading
import zlib
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.pages import ocr
from sandhi_index.analyzers.readers.formats.common.pages.paged_text import read_pages
from sandhi_index.analyzers.readers.formats.common.pages.printed_page import Page
from sandhi_index.analyzers.readers.formats.pdf import garbling
from sandhi_index.analyzers.readers.formats.pdf.glyphs import OCR_FONT, Glyph, glyphs_of, lines_of
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources.archives import DAMAGED
from sandhi_index.analyzers.readers.sources.decoding import clean

_SIGNATURE = re.compile(rb"(?:\A|[\s\xbf])%PDF-\d")
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_NO_TITLE = re.compile(
    r"untitled|^microsoft word|\.\w{2,4}$|^(?:unknown|anonymous|user|admin\w*|owner)$|^\W*$", re.I
)
_OCR = "Run it through OCR for Sanskrit, and build from the text, ALTO or hOCR that you get."
_FEWEST_LETTERS = 80
"""A page with a large picture and fewer is a scan that bears a library's stamp."""
_PDFIUM = threading.Lock()  # it is not safe in two threads at once


def claims(file: File) -> bool:
    return _SIGNATURE.search(file.data, 0, 1024) is not None and (
        file.suffix == ".pdf" or file.data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF")
    )


def read(file: File) -> Content:
    import pypdfium2

    _refuse_expansion(file)
    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(file.data)) as document:
            book = _Book(file.name, document, pypdfium2.raw)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            reason = "is a PDF with a password. Open it with that, and save a copy without one."
            raise Unreadable(file.name, reason) from None
        raise Unreadable(file.name, f"is a PDF that {DAMAGED}") from None

    pages, notes = book.pages, []
    with_text = sum(bool(page.lines) for page in pages)
    if not with_text or len(book.scans) >= 9 * with_text:
        raise Unreadable(file.name, f"is a scan, or a PDF with no text layer. {_OCR}")
    if len(book.scans) > 1 or 10 * len(book.scans) > len(pages):
        notes.append(
            f"{WARNING}{len(book.scans):,} of its {len(pages):,} pages are pictures with no text, the first "
            f"page {book.scans[0]}. If they show Sanskrit, run them through OCR."
        )
    if b"%%EOF" not in file.data[-4096:]:
        notes.append(f"{WARNING}it is cut short, and pages may be missing. Download or copy it again.")
    if 2 * book.pages_from_ocr > with_text:
        ocr.even_out_sizes(pages)
    content = read_pages(pages, "PDF", notes, book.title, book.author, encoding="PDF")
    text = "\n".join(line.text for page in pages for line in page.lines)
    garbling.check(file.name, clean(text), book.fonts, notes)
    return content


def _refuse_expansion(file: File) -> None:
    """PDFium would unpack a stream of any size into memory. It leaves pictures packed."""
    allowance = max(limits.ARCHIVE_FLOOR, limits.ARCHIVE_RATIO * len(file.data))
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
        allowance -= size
        if size > limits.FILE_SIZE or allowance < 0:
            raise Unreadable(file.name, "unpacks to a size that " + limits.too_large())


class _Book:
    """All that is wanted of an open document."""

    def __init__(self, name: str, document: Any, pdfium: Any) -> None:
        if len(document) > limits.PDF_PAGES:
            raise Unreadable(name, f"has more than the limit of {limits.PDF_PAGES:,} pages. Split it.")
        self.title = _field(document.get_metadata_value, "Title")
        self.author = _field(document.get_metadata_value, "Author")
        self.pages: list[Page] = []
        self.scans: list[int] = []
        self.pages_from_ocr = 0
        self.fonts: Counter[str] = Counter()
        self._pdfium = pdfium
        self._name = name
        self._characters = 0
        for at in range(len(document)):
            self.pages.append(Page(at + 1, label=_field(document.get_page_label, at)[:20]))
            with closing(document[at]) as page:
                self._read(page)
        # Many programs label the pages 1, 2, 3 whatever is printed on them.
        if all(page.label == str(page.position) for page in self.pages):
            for own in self.pages:
                own.label = ""

    def _glyphs(self, page: Any, rotation: int) -> list[Glyph]:
        page.set_rotation(rotation)
        with closing(page.get_textpage()) as text:
            self._characters += text.count_chars()
            if self._characters > limits.PDF_CHARACTERS:
                excess = f"has more than the limit of {limits.PDF_CHARACTERS:,} characters"
                raise Unreadable(self._name, f"{excess}. Split it.")
            return glyphs_of(self._pdfium, text.raw)

    def _read(self, page: Any) -> None:
        # PDFium puts the text in order as the page is shown, so it must be shown upright.
        glyphs = self._glyphs(page, 0)
        if glyphs and glyphs[0].angle in (90, 180, 270):
            glyphs = self._glyphs(page, glyphs[0].angle)
        is_picture = self._is_picture(page)
        if is_picture and len(glyphs) < _FEWEST_LETTERS and all(glyph.text.isascii() for glyph in glyphs):
            self.scans.append(len(self.pages))
            return
        self.pages_from_ocr += is_picture or (bool(glyphs) and OCR_FONT in glyphs[0].font)
        # A font may keep its old name in a Unicode version.
        unicode = {glyph.font for glyph in glyphs if "\u0900" <= glyph.text < "\u2000"}
        self.fonts.update("" if glyph.font in unicode else glyph.font for glyph in glyphs)
        self.pages[-1].lines = lines_of(glyphs)

    def _is_picture(self, page: Any) -> bool:
        """Whether one picture covers most of the page. It is among the first or last things drawn."""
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


def _field(get: Callable[[Any], str], key: str | int) -> str:
    """A title, an author or a label, unless it is what a program puts there by itself."""
    try:
        text = " ".join(clean(get(key)[:400]).split())
    except UnicodeError:
        return ""
    return "" if _NO_TITLE.search(text) else text


FORMAT = Format("PDF", claims, read, rank=5)
