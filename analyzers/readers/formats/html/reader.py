"""HTML: GRETIL's older pages, Wikisource and sanskritdocuments.org, and ordinary ones."""

import re

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.light_markup import without_spans
from sandhi_index.analyzers.readers.formats.html.page import Page, attributes_of, unescaped_html
from sandhi_index.analyzers.readers.formats.html.views import visible_text, without_second_views
from sandhi_index.analyzers.readers.sources import safe_xml

_TITLE = re.compile(r"<title[^<>]{0,200}>([^<]*)", re.I)
_META = re.compile(r"<meta\s([^<>]{0,1000})>", re.I)
_SITE = re.compile(r" [-–—|] (?:Wikisource|विकिस्रोतः|Sanskrit Documents).*")
_SUFFIXES = (".htm", ".html", ".xhtml", ".shtml")
_AUTHOR = ("author", "dc.creator", "citation_author")
_SOURCE = ("dc.source", "dcterms.source")
_HUGE_NUMBER = re.compile(r"&#[0-9]{10,}")
_LINE_BREAK = re.compile(r"<br[^<>]{0,20}>\n?|</(?:p|li|h\d)>\n?", re.I)


def claims(file: File) -> bool:
    root = (safe_xml.root_name(file.head) or "").lower()
    return root in ("html", "head", "body", "meta", "title") or file.suffix in _SUFFIXES


def read(file: File) -> Content:
    source, views = without_second_views(_HUGE_NUMBER.sub("", file.text))
    header_end = gretil.html_header_end(source)
    page = Page(source)
    page.read(*((header_end, len(source)) if header_end else page.main_part()))
    title = unescaped_html(found[1][:1000]) if (found := _TITLE.search(source)) else ""
    notes = []
    if header_end:
        work, author = gretil.work_and_author(title)
        edition = gretil.edition_in(visible_text(_LINE_BREAK.sub("\n", source[:header_end])))
        notes.append("left out: GRETIL's header")
    else:
        work, author, edition = _SITE.sub("", title), _meta(file.head, _AUTHOR), _meta(file.head, _SOURCE)
    if page.skipped:
        notes.append(f"left out: navigation, notes and the like ({page.skipped:,})")
    if views:
        notes.append(f"left out: a second view of the same text ({views:,})")
    return Content(
        page.collector,
        work,
        author or page.catalogue.get("author", ""),
        edition,
        line_of=page.starts.__getitem__,
        notes=notes,
        # Menus and tables of contents are links.
        whole_text=visible_text(without_spans(source[header_end:], r"<a\s", "</a>")),
    )


def _meta(head: str, names: tuple[str, ...]) -> str:
    for meta in map(attributes_of, _META.findall(head)):
        if meta.get("name", "").lower() in names:
            return unescaped_html(meta.get("content", ""))
    return ""


FORMAT = Format("HTML", claims, read, rank=30)
