"""PAGE XML, in which Transkribus, eScriptorium and OCR-D keep a page's transcription."""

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
from sandhi_index.analyzers.readers.sources.safe_xml import Element, text_of

_NO_TEXT = re.compile(
    r"running|header|footer|footnote|endnote|margin|numbering|page.?num|apparatus|catch.?word|signature", re.I
)
_NUMBERS_THE_PAGE = re.compile(r"running|header|numbering|page.?num", re.I)
_STRUCTURE = re.compile(r"structure ?\{[^{}]{0,200}?type: ?([^;{}]*)")
_INDEX = re.compile(r"readingOrder ?\{index: ?(\d{1,6})")
_AGAIN = "the same text by word or region, and other readings"
_USUAL_HEIGHT = 40.0


def claims(file: File) -> bool:
    """Return whether the file's root element is `PcGts`."""
    return (safe_xml.root_name(file.head) or "").lower() == "pcgts"


def read(file: File) -> Content:
    """Read a page's regions in their reading order, without margins, running heads and notes."""
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    pages: list[Page] = []
    for element in root.iter("{*}Page"):
        page = Page(len(pages) + 1)
        for region in _regions(element):
            opens_block = True
            for line, kind in _lines(region, page.lines[-1].bottom if page.lines else 0):
                if _NO_TEXT.search(kind):
                    file.left_out.add("lines marked as margins, heads or notes", line.text, doubtful=True)
                    if _NUMBERS_THE_PAGE.search(kind):
                        page.label = page.label or page_number_in([line])
                else:
                    line.opens_block, opens_block = opens_block, False
                    page.lines.append(line)
        pages.append(page)
    position_from_file_name(pages, file.name)
    even_out_sizes(pages)
    for source in root.iterfind(".//{*}TextLine/{*}TextEquiv/.."):
        every = " ".join(map(text_of, source.iter("{*}Unicode", "{*}PlainText")))
        file.left_out.add(_AGAIN, every.replace(_text(source), "", 1), 0)
    for region in root.iterfind(".//{*}TextRegion/{*}TextLine/.."):
        if any(map(_text, region.iterfind("{*}TextLine"))):
            file.left_out.add(_AGAIN, _text(region), 0)
    return read_pages(pages, "scan", notes, file.left_out)


def _regions(page: Element) -> list[Element]:
    """Return a page's regions of text: those in its reading order, and then the others."""

    def listed(group: Element) -> list[str]:
        members = sorted(group, key=lambda member: parse_measure(member.get("index")))
        return [name for member in members for name in (member.get("regionRef", ""), *listed(member)) if name]

    order = {name: at for group in page.iterfind("{*}ReadingOrder") for at, name in enumerate(listed(group))}

    def place(region: Element) -> int:
        names = (one.get("id", "") for one in (region, *region.iterancestors()))
        return next((order[name] for name in names if name in order), len(order))

    return sorted(page.iter("{*}TextRegion"), key=place)


def _lines(region: Element, above: float) -> list[tuple[Line, str]]:
    """Return a region's lines, each with the types that it and the region have."""
    sources = region.findall("{*}TextLine")
    indexes = {line: int(found[1]) for line in sources if (found := _INDEX.search(line.get("custom", "")))}
    if len(indexes) == len(sources):
        sources.sort(key=indexes.__getitem__)
    texts = [(source, text) for source in sources if (text := " ".join(_text(source).split()))]
    if not texts and region.find("{*}TextRegion") is None:
        texts = [(region, text.strip()) for text in _text(region).split("\n") if text.strip()]
    lines = []
    for source, text in texts:
        coords = source.find("{*}Coords")
        points = coords.get("points", "") if coords is not None and source is not region else ""
        numbers = [*map(parse_measure, points.replace(",", " ").split())]
        xs, ys = numbers[::2] or [0], numbers[1::2] or [above + 10, above + 10 + _USUAL_HEIGHT]
        above = max(ys)
        span = Span(normalise_hyphen(text), min(xs), max(xs), above - min(ys) or _USUAL_HEIGHT)
        kinds = [f"{one.get('type')} {_STRUCTURE.findall(one.get('custom', ''))}" for one in (source, region)]
        lines.append((Line([span], above), " ".join(kinds)))
    return lines


def _text(element: Element) -> str:
    """Return an element's preferred transcription, or else that of its words or glyphs."""
    readings = sorted(element.iterfind("{*}TextEquiv"), key=lambda one: parse_measure(one.get("index")))
    own = next((text for one in readings for found in one if (text := text_of(found)).strip()), "")
    words, glyphs = element.iterfind("{*}Word"), element.iterfind("{*}Glyph")
    return own or " ".join(map(_text, words)) or "".join(map(_text, glyphs))


FORMAT = Format("PAGE XML", claims, with_selectors(read), rank=16)
