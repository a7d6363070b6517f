"""ALTO, the XML in which libraries keep OCR. Versions 1 to 4 differ in nothing that is read here."""

import re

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
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name

_MARGINS = ("TopMargin", "BottomMargin", "LeftMargin", "RightMargin", "InnerMargin", "OuterMargin")
_NO_TEXT = re.compile(r"running|header|footer|footnote|margin|numbering|page.?num|apparatus|catchword", re.I)


def claims(file: File) -> bool:
    """Return whether the file's root element is `alto`."""
    return (safe_xml.root_name(file.head) or "").lower() == "alto"


def read(file: File) -> Content:
    """Read the pages' text blocks, without margins, running heads and notes."""
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    asides = {
        tag.get("ID", "")
        for tag in root.iterfind("{*}Tags/*")
        if _NO_TEXT.search(f"{tag.get('LABEL')} {tag.get('TYPE')}")
    }
    pages: list[Page] = []
    first = 1
    for element in root.iterfind("{*}Layout/{*}Page"):
        given = int(parse_measure(element.get("PHYSICAL_IMG_NR")))
        first = first if pages else given  # Tesseract counts from 0
        position = max(given + (first == 0), pages[-1].position + 1 if pages else 1)
        page = Page(position, number=" ".join(element.get("PRINTED_IMG_NR", "").split())[:20])
        for block in element.iter("{*}TextBlock"):
            lines: list[Line] = []
            heads: list[Line] = []
            for source in block.iterchildren("{*}TextLine"):
                if line := _read_line(source):
                    (heads if _is_aside(source, asides) else lines).append(line)
            for line in heads:
                file.left_out.add(
                    "lines in the margins, and those marked as heads or notes", line.text, doubtful=True
                )
            if next(block.iterancestors("{*}TopMargin", "{*}BottomMargin"), None) is not None:
                page.label = page.label or page_number_in(heads)
            if lines:
                lines[0].opens_block = True
                page.lines += lines
        pages.append(page)
    position_from_file_name(pages, file.name)
    even_out_sizes(pages)
    return read_pages(pages, "scan", notes, file.left_out)


def _is_aside(line: Element, tags: set[str]) -> bool:
    """Return whether a line lies in a margin, or it or its block is marked as no part of the text."""
    return any(
        local_name(element) in _MARGINS
        or not tags.isdisjoint(element.get("TAGREFS", "").split())
        or _NO_TEXT.search(element.get("TYPE", ""))
        for element in (line, *line.iterancestors())
    )


def _read_line(source: Element) -> Line | None:
    """Return the words of a `TextLine` as a line, or None if it has none.

    A hyphenated word is read from its two parts. SUBS_CONTENT, which gives it whole at each, is ignored.
    """
    height = parse_measure(source.get("HEIGHT"))
    spans: list[Span] = []
    is_broken = False
    for child in source:
        if local_name(child) == "String" and (word := child.get("CONTENT", "").strip()):
            left = parse_measure(child.get("HPOS"))
            spans.append(Span(word + " ", left, left + parse_measure(child.get("WIDTH")), height))
            is_broken = child.get("SUBS_TYPE") == "HypPart1"
        is_broken |= local_name(child) == "HYP"
    if not spans:
        return None
    spans[-1].text = normalise_hyphen(spans[-1].text.rstrip() + "-" * is_broken)
    return Line(spans, parse_measure(source.get("VPOS")) + height)


def _raw_text(file: File) -> str:
    """Return the file with each word outside its tag, as ALTO keeps the text in attributes."""
    return re.sub(r"""<[\w:]*String\b[^<>]*?CONTENT=(["'])(.*?)\1[^<>]*>\s*""", _word_and_lines, file.text)


def _word_and_lines(tag: re.Match[str]) -> str:
    return tag[2] + " " + "\n" * tag[0].count("\n")


FORMAT = Format("ALTO", claims, with_selectors(read), rank=16, raw_text=_raw_text)
