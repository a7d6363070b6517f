"""hOCR: HTML whose classes and titles say where OCR found each line and word."""

import re
from html.parser import HTMLParser

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common.pages import (
    Line,
    Page,
    Span,
    even_out_sizes,
    normalise_hyphen,
    page_number_in,
    parse_measure,
    position_from_file_name,
    read_pages,
)
from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources import safe_xml

_PAGE = re.compile(
    r"""<\w+\s[^<>]{0,400}class\s?=\s?["']?ocr_page\b|<meta\s[^<>]{0,200}["']ocr-system["']""", re.I
)
_PROPERTY = re.compile(r'\b(\w{1,20}) +("[^"]*"|[^;]*)')
_BLOCKS = frozenset({"ocr_par", "ocr_carea", "ocrx_block", "ocr_column"})
_LINES = frozenset({"ocr_line", "ocrx_line", "ocr_caption", "ocr_textfloat", "ocr_header"})
_ASIDES = frozenset({"ocr_header", "ocr_footer", "ocr_pageno"})
_UNREAD = ("del", "sup", "script", "style", "head")
_EMPTY = ("br", "meta", "img", "hr", "link", "input", "wbr")


def claims(file: File) -> bool:
    """Return whether the file is named .hocr, or is HTML with hOCR's classes."""
    return file.suffix == ".hocr" or (file.head.startswith("<") and _PAGE.search(file.head) is not None)


def read(file: File) -> Content:
    """Read the pages' lines, without running heads and feet."""
    parser = _HocrParser(file.name)
    try:
        parser.feed(file.text)
    except (AssertionError, ValueError):  # how html.parser meets a broken declaration or a huge &#number;
        raise Unreadable(file.name, "is not valid hOCR. Download it, or run the OCR, again.") from None
    if not parser.pages:
        raise Unreadable(file.name, "is not hOCR: it has no ocr_page. If it is a web page, name it .html.")
    for aside in parser.asides:
        file.left_out.add("lines marked as heads or feet", aside)
    notes = []
    if parser.is_in("page"):
        notes.append(f"{WARNING}it ends in the middle of a page. Download or copy it again.")
    parser.end_line()
    position_from_file_name(parser.pages, file.name)
    even_out_sizes(parser.pages)
    return read_pages(parser.pages, "scan", notes, file.left_out)


class _HocrParser(HTMLParser):
    """Gathers the pages, lines and words of an hOCR file, with their positions."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.pages: list[Page] = []
        self.asides: list[str] = []
        self._name = name
        self._tags: list[str] = []
        self._roles: list[str] = []
        """The `_role` of each open element."""
        self._spans: list[Span] = []
        self._bottom = self._size = 0.0
        self._opens_block = False

    def is_in(self, role: str) -> bool:
        """Return whether an element with this role is open."""
        return role in self._roles

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Open an element, and begin the page, line or word that it stands for."""
        if tag == "br":
            self.end_line()
        if tag in _EMPTY:
            return
        if tag == "body" or (tag == "p" and self._tags[-1:] == ["p"]):  # HTML lets these go unclosed
            self.handle_endtag("head" if tag == "body" else "p")
        if len(self._tags) >= limits.XML_DEPTH:
            raise safe_xml.too_deep_error(self._name)
        attributes = dict(attrs)
        classes = set((attributes.get("class") or "").split())
        properties = {
            key: value.strip('" ') for key, value in _PROPERTY.findall(attributes.get("title") or "")
        }
        left, top, right, bottom = [*map(parse_measure, properties.get("bbox", "").split()[:4]), 0, 0, 0, 0][
            :4
        ]
        role = _role(tag, classes, properties)
        if role in ("page", "block", "line", "aside"):
            self.end_line()
            self._opens_block |= role == "block"
            self._bottom, self._size = bottom, parse_measure(properties.get("x_size")) or max(bottom - top, 0)
        if role == "page":
            # The front cover is physical page 0.
            position = int(parse_measure(properties.get("ppageno"))) + 1
            position = max(position, self.pages[-1].position + 1 if self.pages else 1)
            self.pages.append(Page(position, number=_printable(properties.get("lpageno", ""))[:20]))
        elif role == "word":
            if self._spans:
                self._spans[-1].text = self._spans[-1].text.rstrip() + " "
            self._spans.append(Span("", left, right, self._size))
        self._tags.append(tag)
        self._roles.append(role)

    def handle_endtag(self, tag: str) -> None:
        """Close an element, and any that were left open inside it."""
        while tag in self._tags:
            if self._roles[-1] in ("page", "block", "line", "aside"):
                self.end_line()
            self._roles.pop()
            if self._tags.pop() == tag:
                return

    def handle_data(self, data: str) -> None:
        """Add text to the current word or line."""
        if not self.is_in("page") or self.is_in("unread"):
            return
        # Within a word, white space only lays out its characters or its alternatives.
        if data.isspace() and (self.is_in("word") or self._roles[-1] == "alternatives" or not self._spans):
            return
        if not self._spans or len(self._spans[-1].text) > 1000:
            self._spans.append(Span("", 0, 0, self._size))
        self._spans[-1].text += data.strip() if self.is_in("word") else re.sub(r"\s+", " ", data)

    def end_line(self) -> None:
        """Add the words gathered so far to the page as a line. A running head gives only its page number."""
        spans, self._spans = [span for span in self._spans if span.text.strip()], []
        if not spans or not self.pages:
            return
        spans[-1].text = normalise_hyphen(spans[-1].text)
        line = Line(spans, self._bottom, opens_block=self._opens_block)
        page = self.pages[-1]
        self._opens_block = False
        if self.is_in("aside"):
            self.asides.append(line.text)
            page.label = page.label or page_number_in([line])
        else:
            page.lines.append(line)


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _role(tag: str, classes: set[str], properties: dict[str, str]) -> str:
    """Return what an element is: "page", "block", "line", "word", "aside", "alternatives", "unread" or ""."""
    if tag in _UNREAD or "ocr_noise" in classes or "ocr_symbol" in classes:
        return "unread"
    if "ocr_page" in classes:
        return "page"
    # Tesseract calls any heading an ocr_header, and gives it a line's properties.
    if classes & _ASIDES and "x_size" not in properties:
        return "aside"
    if classes & _LINES:
        return "line"
    if classes & _BLOCKS:
        return "block"
    if classes & {"ocrx_word", "ocr_word"}:
        return "word"
    return "alternatives" if "alternatives" in classes else ""


FORMAT = Format("hOCR", claims, with_selectors(read, is_html=True), rank=17)
