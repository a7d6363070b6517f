"""Word documents. A paragraph's number stands for its line."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from lxml import etree

from sandhi_index.analyzers.readers.accounting import zipped_text
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.passages.collector import Collector, ends_in_hyphen, squeezed
from sandhi_index.analyzers.readers.passages.layers import layer_named
from sandhi_index.analyzers.readers.passages.notation import has_letter
from sandhi_index.analyzers.readers.sources import archives, safe_xml
from sandhi_index.analyzers.readers.sources.decoding import (
    LEGACY_FONT_NAME,
    ZIP_REASON,
    clean_text,
    decode,
    legacy_font_reason,
)
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name
from sandhi_index.analyzers.readers.sources.selectors import without_selected

# Automatic list numbers. Word doesn't store them in the text, so they are counted here.


_IN_DIGITS = ("decimal", "decimalZero", "hindiNumbers")


def _attribute(element: Element | None, name: str = "val") -> str:
    """Return an attribute by its local name, or "". Strict and usual files differ in their namespaces."""
    if element is None:
        return ""
    return next((str(value) for key, value in element.items() if str(key).endswith("}" + name)), "")


def _int_attribute(element: Element | None, name: str = "val", default: int = 0) -> int:
    """Return an attribute as an integer, or `default`."""
    value = _attribute(element, name)
    return int(value) if value.isdecimal() and len(value) < 10 else default


def _children_by_id(root: Element | None, name: str, key: str) -> dict[str, Element]:
    """Return the children with this tag, by the value of their attribute `key`."""
    found = root.iterchildren("{*}" + name) if root is not None else ()
    return {_attribute(element, key): element for element in found}


class _ListNumbering:
    """Counts the numbers that Word prints before list paragraphs. It must be given them in order."""

    def __init__(self, lists: Element | None, styles: Element | None) -> None:
        self._styles = _children_by_id(styles, "style", "styleId")
        self._lists = _children_by_id(lists, "num", "numId")
        self._levels = {
            name: {_int_attribute(level, "ilvl"): level for level in kind.findall("{*}lvl")[:9]}
            for name, kind in _children_by_id(lists, "abstractNum", "abstractNumId").items()
        }
        self._counts: dict[str, dict[int, int]] = {}

    def label_of(self, paragraph: Element) -> str:
        """Count a paragraph and return its number, such as "2.1", or "" unless it is numbered in digits."""
        place = paragraph.find("{*}pPr/{*}numPr")
        style = self._styles.get(_attribute(paragraph.find("{*}pPr/{*}pStyle")))
        if place is None and style is not None:
            place = style.find("{*}pPr/{*}numPr")
        if place is None:
            return ""
        name, depth = _attribute(place.find("{*}numId")), _int_attribute(place.find("{*}ilvl"))
        if (own := self._lists.get(name)) is None:
            return ""
        kind = _attribute(own.find("{*}abstractNumId"))
        levels = self._levels.get(kind, {})
        if depth not in levels:
            return ""
        # Lists of one kind count on from one another, unless one is told to start again.
        counts = self._counts.setdefault(kind, {})
        for override in own.findall("{*}lvlOverride"):
            if (start := override.find("{*}startOverride")) is not None:
                counts[_int_attribute(override, "ilvl")] = _int_attribute(start) - 1
            own.remove(override)
        starts = {at: _int_attribute(level.find("{*}start"), default=1) for at, level in levels.items()}
        counts[depth] = counts.get(depth, starts[depth] - 1) + 1
        for deeper in [at for at in counts if at > depth]:
            del counts[deeper]
        if _attribute(levels[depth].find("{*}numFmt")) not in _IN_DIGITS:
            return ""
        shown = _attribute(levels[depth].find("{*}lvlText"))[:60]
        numbers = starts | counts
        return ".".join(str(numbers.get(int(at) - 1, 1)) for at in re.findall("%([1-9])", shown))


# Paragraphs and their text.


_SIGNS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_VERSE_LINES = 8
_VERSE_LINE = 160


class _Paragraph(NamedTuple):
    """A Word paragraph: its position in the document, its text and its style's name."""

    number: int
    text: str
    style: str
    label: str
    """The number that Word prints before it."""
    is_bold: bool


def read(file: File) -> Content:
    """Read a .docx with its tracked changes accepted, and without footnotes or text in legacy fonts."""
    notes: list[str] = []
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as package:
            body = _parse_part(file, package, "word/document.xml", "word/document2.xml")
            styles = _parse_part(file, package, "word/styles.xml")
            lists = _parse_part(file, package, "word/numbering.xml")
            properties = _parse_part(file, package, "docProps/core.xml")
            if "word/footnotes.xml" in package.namelist():
                file.left_out.add("footnotes", "", 0)
    except archives.DAMAGE_ERRORS:
        raise Unreadable(file.name, archives.DAMAGED_REASON) from None
    if body is None:
        raise Unreadable(file.name, ZIP_REASON)

    # Fallback repeats a text box for older versions of Word.
    unread = ("{*}del", "{*}moveFrom", "{*}Fallback")
    for element in body.iter(*unread):
        file.left_out.add("deleted text and copies of text boxes", safe_xml.text_of(element), 0)
    etree.strip_elements(body, *unread, with_tail=False)
    fonts: Counter[str] = Counter()
    paragraphs = list(_paragraphs(body, _style_names(styles), _ListNumbering(lists, styles), fonts))
    if fonts and 10 * fonts.total() > sum(len(paragraph.text) for paragraph in paragraphs):
        raise Unreadable(file.name, legacy_font_reason(fonts.most_common(1)[0][0]))
    notes += [
        f"{WARNING}{count:,} characters in the legacy font {font} were left out. Convert them to Unicode."
        for font, count in fonts.items()
    ]

    work = clean_text(properties.findtext("{*}title") or "") if properties is not None else ""
    # Word fills in the typist as the author, so that field is believed only beside a title.
    author = clean_text(properties.findtext("{*}creator") or "") if properties is not None and work else ""
    work = work or next((paragraph.text for paragraph in paragraphs if paragraph.style == "title"), "")
    collector, numbers = _collect_paragraphs(paragraphs)
    return Content(
        collector, work, author, encoding="utf-8", line_of=numbers.__getitem__, unit="paragraph", notes=notes
    )


def _parse_part(file: File, package: zipfile.ZipFile, *names: str) -> Element | None:
    """Return the parsed XML of the package's first part with one of these names, or None."""
    for entry in package.infolist():
        if entry.filename in names:
            if reason := archives.unzip_refusal(entry):
                raise Unreadable(file.name, reason)
            text = decode(file.name, archives.read_zip_entry(package, entry)).text
            if entry.filename.startswith("word/document"):
                text = without_selected(text, file.options.leave_out, file.left_out, is_html=False)
            return safe_xml.parse(file.name, text, [])
    return None


def _style_names(styles: Element | None) -> dict[str, str]:
    """Return each style's name by its id. The id is in the user's language, and the name in English."""
    found = styles.iterchildren("{*}style") if styles is not None else ()
    return {_attribute(style, "styleId"): _attribute(style.find("{*}name")) for style in found}


def _paragraphs(
    body: Element, styles: dict[str, str], numbering: _ListNumbering, fonts: Counter[str]
) -> Iterator[_Paragraph]:
    """Yield the paragraphs, but for the table of contents. Count the text in legacy fonts in `fonts`."""
    last = ""
    for number, paragraph in enumerate(body.iter("{*}p"), start=1):
        style = _attribute(paragraph.find("{*}pPr/{*}pStyle"))
        style = styles.get(style, style).lower()
        if not style.startswith("toc"):
            text = squeezed(clean_text("".join(_run_text(run, fonts) for run in _runs(paragraph)))).strip()
            if not text and ends_in_hyphen(last) and _has_page_break(paragraph):
                continue
            last = text
            yield _Paragraph(number, text, style, numbering.label_of(paragraph), _is_bold(paragraph))


def _is_bold(paragraph: Element) -> bool:
    """Return whether all of a paragraph's letters are bold. Word has a second flag for Indian scripts."""
    for run in _runs(paragraph):
        flags = (*run.iterfind("{*}rPr/{*}b"), *run.iterfind("{*}rPr/{*}bCs"))
        if all(_attribute(flag) in ("0", "false") for flag in flags) and has_letter(safe_xml.text_of(run)):
            return False
    return True


def _has_page_break(paragraph: Element) -> bool:
    """Return whether a paragraph holds a page or section break."""
    breaks = paragraph.iter("{*}br", "{*}sectPr")
    return any(local_name(mark) == "sectPr" or _attribute(mark, "type") == "page" for mark in breaks)


def _runs(element: Element) -> Iterator[Element]:
    """Yield a paragraph's runs, also in links and insertions. A text box has paragraphs of its own."""
    for child in element:
        if (name := local_name(child)) == "r":
            yield child
        elif name not in ("p", "pPr"):
            yield from _runs(child)


def _run_text(run: Element, fonts: Counter[str]) -> str:
    """Return a run's text, unless it is hidden, struck out or a note's number.

    Text in a legacy font becomes a space, and is counted in `fonts`.
    """
    text = ""
    looks: dict[str, Element] = {}
    for child in run:
        if (name := local_name(child)) == "t":
            text += child.text or ""
        elif name == "rPr":
            looks = {local_name(look): look for look in child}
        elif name in _SIGNS and _attribute(child, "type") not in ("page", "column"):
            text += _SIGNS[name]
    if any(
        name in looks and _attribute(looks[name]) not in ("0", "false")
        for name in ("vanish", "strike", "dstrike")
    ):
        return ""
    if text.isdigit() and _attribute(looks.get("vertAlign")) == "superscript":
        return ""
    font = clean_text(_attribute(looks.get("rFonts"), "ascii")).replace("\n", " ")
    if LEGACY_FONT_NAME.search(font) and max(text, default="") < "\u0100" and any(map(str.isalpha, text)):
        fonts[font[:40]] += len(text)
        return " "
    return text


def _collect_paragraphs(paragraphs: list[_Paragraph]) -> tuple[Collector, list[int]]:
    """Return a collector with the paragraphs' text, and the paragraph's number for each of its lines."""
    collector = Collector()
    numbers: list[int] = []
    for block in _group_paragraphs(paragraphs):
        text = "\n".join(paragraph.text for paragraph in block)
        collector.layer = layer_named(block[0].style)
        collector.emphasised += [paragraph.text for paragraph in block if paragraph.is_bold]
        if _is_heading(block[0]):
            collector.add_heading(text, len(numbers))
        else:
            collector.add_lines(text, len(numbers), block[0].label)
        for paragraph in block:
            numbers += [paragraph.number] * (paragraph.text.count("\n") + 1)
    return collector, numbers


def _is_heading(paragraph: _Paragraph) -> bool:
    return paragraph.style.startswith(("heading", "title", "subtitle"))


def _group_paragraphs(paragraphs: list[_Paragraph]) -> Iterator[list[_Paragraph]]:
    """Yield the paragraphs in groups that are one verse, one heading or one paragraph of prose.

    Many typists press Enter after each line of a verse, and twice after the last.
    """
    runs = [
        list(run) for has_text, run in groupby(paragraphs, lambda paragraph: bool(paragraph.text)) if has_text
    ]
    for run in runs:
        for is_heading, group in groupby(run, _is_heading):
            lines = list(group)
            is_verse = len(lines) <= _VERSE_LINES and all(
                len(line.text) <= _VERSE_LINE and "\n" not in line.text for line in lines
            )
            block: list[_Paragraph] = []
            for line in lines:
                is_new = line.label or (block and layer_named(line.style) != layer_named(block[-1].style))
                if block and is_new and not ends_in_hyphen(block[-1].text):
                    yield block
                    block = []
                block.append(line)
                if is_heading or not ((is_verse and len(runs) > 1) or ends_in_hyphen(line.text)):
                    yield block
                    block = []
            if block:
                yield block


FORMAT = Format(
    "Word",
    lambda file: file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")),
    read,
    rank=0,
    raw_text=lambda file: zipped_text(file.data),
    raw_unit="paragraph",
)
