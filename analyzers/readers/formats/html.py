"""HTML: GRETIL's older pages, Wikisource and sanskritdocuments.org, and ordinary ones.

The tags are scanned, not parsed into a tree: a tree has no line numbers for its text, and libxml2 silently
drops what lies below a few hundred unclosed <font> tags.
"""

import html
import re
from collections import defaultdict
from itertools import pairwise

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.formats.common.front_matter import Fields, without_catalogue
from sandhi_index.analyzers.readers.formats.common.light_markup import (
    bold_texts,
    marks_sanskrit,
    without_spans,
)
from sandhi_index.analyzers.readers.formats.common.selection import with_selectors
from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.collector import Collector, squeezed
from sandhi_index.analyzers.readers.passages.language import bare_letters
from sandhi_index.analyzers.readers.passages.layers import COMMENTARY, commentary_named, layer_named
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.decoding import clean_text

# Once a tag has begun, every later part of this pattern is optional. So a broken tag costs no backtracking.
_MARKUP = re.compile(
    r"""<(?:!--.*?(?:-->|\Z)|[!?][^<>]*>?|(/?)([A-Za-z][^\s/<>]*)((?:[^<>=]+|=\s*(?:"[^"]*"|'[^']*')?)*)(>?))""",
    re.S,
)
_ATTRIBUTE = re.compile(
    r"""(?<![\w-])(class|id|role|name|content|epub:type)\s{0,8}=\s{0,8}("[^"]*"|'[^']*'|[^\s>]+)""", re.I
)
_MAIN = tuple(
    re.compile(pattern, re.I)
    for pattern in (r"""<(div)\s[^<>]{0,200}id=["']?mw-content-text""", r"<(main)[\s>]")
)
_FOOTNOTE_MARK = re.compile(r"(?:<a[^<>]{0,300}>)?[\[(]?[\d*†]{1,4}[\])]?(?:</a>)?</sup>", re.I)

_BLOCKS = frozenset(
    {"p", "div", "hr", "li", "ul", "ol", "dl", "tr", "table", "blockquote", "pre", "section", "article"}
    | {"center", "details", "summary", "figure", "caption", "address", "body", "main"}
)
_LINES = frozenset({"dd", "dt", "td", "th"})
_HEADINGS = frozenset(f"h{level}" for level in range(1, 7))
_SKIPPED = frozenset(
    {"title", "script", "style", "noscript", "template", "svg", "select", "button", "xml", "rt"}
    | {"nav", "header", "footer", "aside", "del", "s", "strike"}
)
_SKIPPED_NAMES = frozenset(
    {"nav", "navbar", "navigation", "navbox", "menu", "sidebar", "breadcrumb", "breadcrumbs", "toc", "footer"}
    | {"footnote", "footnotes", "footnote-ref", "doc-footnote", "doc-endnotes", "reference", "references"}
    | {"reflist", "noprint", "printfooter", "catlinks", "mw-editsection", "ws-noexport", "headertemplate"}
    | {"headercontainer", "pagenum", "msofootnotetext", "msofootnotereference", "apparatus"}
    | {"noteref", "doc-noteref", "endnote", "endnotes", "rearnote", "rearnotes", "pagebreak", "doc-pagebreak"}
)
_DEEPEST_LAYER = 8
_INLINE = frozenset({"span", "small", "sup", "sub", "i", "em", "font", "a"})
_NAMES_A_GLOSS = re.compile(
    r"(?:inline|editors?|editorial|ed|side|margin)[_-]?(?:comment|note|gloss)|gloss|annotation|tooltip-?text"
)
"""Only inside a line: a block of such a class may be a commentary."""


def _unescape(text: str) -> str:
    """Replace the entities in some text with their characters."""
    return clean_text(html.unescape(text)) if "&" in text else text


def _attributes_of(tag: str) -> dict[str, str]:
    """Return those of a tag's attributes that matter here: class, id, role, name, content and type."""
    return {name.lower(): value.strip("\"'") for name, value in _ATTRIBUTE.findall(tag)}


class _HtmlScanner:
    """Lays a page out in lines, as a browser would, and remembers where in the file each begins."""

    def __init__(self, source: str) -> None:
        self.collector = Collector()
        self.starts: list[int] = []
        self.skipped: list[tuple[str, str]] = []
        self.catalogue: Fields = {}
        self._source = source
        self._lines: list[str] = []
        self._parts: list[str] = []
        self._start = 1
        self._counted = (0, 1)
        self._in_pre = False
        self._frames = 0
        self._reads_s = marks_sanskrit(source)
        self._never_closed: set[str] = set()
        self._layers: list[tuple[int, str]] = []
        """For each open block that states its layer, where it ends and the layer around it."""

    def record_skipped(self, left_out: LeftOut) -> None:
        """Record the elements that were passed over."""
        for name, text in self.skipped:
            if name not in ("title", "script", "style"):
                left_out.add("navigation, notes and the like", text, doubtful=True)

    def main_part(self) -> tuple[int, int]:
        """Return the offsets of the page's main content, or of the whole if none is marked."""
        for pattern in _MAIN:
            if main := pattern.search(self._source):
                return main.start(), self.end_of(main[1].lower(), main.end()) or len(self._source)
        return 0, len(self._source)

    def read(self, at: int, end: int) -> None:
        """Add the text between two offsets to the collector."""
        source = self._source
        self.collector.emphasised += bold_texts(source[at:end])
        while markup := _MARKUP.search(source, at, end):
            is_text = markup[2] and not markup[4]
            self._add_text(at, markup.end() if is_text else markup.start())
            at = markup.end()
            if markup[2] and not is_text:
                at = self._handle_tag(markup[2].lower(), markup[3], at, closes=bool(markup[1]))
        self._add_text(at, end)
        self._end_block()

    def _handle_tag(self, name: str, attributes: str, at: int, *, closes: bool) -> int:
        """Act on a tag that ends at `at`, and return the offset at which to go on reading."""
        if name == "br" or (name in _LINES and self._parts):
            self._end_line()
        elif name in _BLOCKS or name in _HEADINGS:
            self._end_block(is_heading=closes and name in _HEADINGS)
            self._in_pre = not closes if name == "pre" else self._in_pre
            self._follow_layer(name, "" if closes else attributes, at)
        if closes or attributes.endswith("/"):
            return at
        if name == "sup" and (mark := _FOOTNOTE_MARK.match(self._source, at)):
            return mark.end()
        if self._is_skipped(name, attributes) and (end := self.end_of(name, at)):
            # A class such as "sidebar" is also put on the frame around a whole page.
            if name not in _SKIPPED and self._frames < 10 and 4 * (end - at) > 3 * len(self._source):
                self._frames += 1
                return at
            self.skipped.append((name, self._source[at:end]))
            return end
        return at

    def _follow_layer(self, name: str, attributes: str, at: int) -> None:
        """Leave the layers that have ended, and enter that of a block with a class such as `mula`."""
        while self._layers and self._layers[-1][0] < at:
            self.collector.layer = self._layers.pop()[1]
        if "=" not in attributes or name in ("body", "main") or len(self._layers) >= _DEEPEST_LAYER:
            return
        for kind in _attributes_of(attributes).get("class", "").split():
            if (layer := layer_named(kind)) and (end := self.end_of(name, at)):
                self._layers.append((end, self.collector.layer))
                self.collector.layer = (layer == COMMENTARY and commentary_named(kind)) or layer
                return

    def _is_skipped(self, name: str, attributes: str) -> bool:
        """Return whether an element is navigation, a note or the like, by its tag, class, id or role."""
        if name in _SKIPPED:
            return not (name == "s" and self._reads_s)
        if "=" not in attributes or name in ("html", "body", "main") or not name.isalnum():
            return False
        names = " ".join(_attributes_of(attributes).values()).lower().split()
        is_gloss = name in _INLINE and any(map(_NAMES_A_GLOSS.fullmatch, names))
        return is_gloss or not _SKIPPED_NAMES.isdisjoint(names)

    def end_of(self, name: str, at: int) -> int | None:
        """Return the offset of an open element's closing tag, or None if it is never closed."""
        if name in self._never_closed or len(self._never_closed) > 50:
            return None
        depth = 1
        for tag in re.compile(rf"<(/?){name}(?![^\s/>])", re.I).finditer(self._source, at):
            depth += -1 if tag[1] else name not in ("script", "style")
            if not depth:
                return tag.start()
        self._never_closed.add(name)
        return None

    def _add_text(self, start: int, end: int) -> None:
        """Add the text between two offsets. Its line feeds end lines only inside <pre>."""
        text = self._source[start:end]
        if not self._in_pre:
            self._add_words(text, start)
            return
        for number, line in enumerate(text.split("\n")):
            if number:
                self._end_line()
            self._add_words(line, start)
            start += len(line) + 1

    def _add_words(self, text: str, start: int) -> None:
        """Add text to the current line, and note the line of the file if it is the first."""
        if not self._parts:
            if not (words := text.lstrip()):
                return
            start += len(text) - len(words)
            counted, line = self._counted
            self._start = line + self._source.count("\n", counted, start)
            self._counted = (start, self._start)
        self._parts.append(_unescape(text))

    def _end_line(self) -> None:
        self._lines.append("".join(self._parts).replace("\n", " ").strip())
        self._parts.clear()
        self.starts.append(self._start)

    def _end_block(self, *, is_heading: bool = False) -> None:
        """Hand the lines gathered so far to the collector, as text or as a heading."""
        if self._parts:
            self._end_line()
        if not self._lines:
            return
        text, catalogue = without_catalogue(squeezed("\n".join(self._lines)))
        self.catalogue = self.catalogue or catalogue
        if catalogue:
            self.collector.left_out.add("the header", "\n".join(catalogue.values()), 0)
        add = self.collector.add_heading if is_heading else self.collector.add_lines
        add(text, len(self.starts) - len(self._lines))
        self._lines.clear()


# Pages that hold their text twice and show one view at a time: plain and rich, or in two scripts. Hidden text
# is left out only if it is a copy, as a commentary may unfold at a click.


_OPENING_TAG = re.compile(r"<([A-Za-z][A-Za-z0-9]{0,15})(\s[^<>]{1,500})>")
_HIDDEN = re.compile(r"""\shidden(?![\w-])|aria-hidden=["']?true|display: ?none|visibility: ?hidden""", re.I)
_HIDING_RULE = re.compile(r"[.#]([\w-]{1,60}) ?\{[^{}]{0,300}?display: ?none")
# The style sheet is often another file, so the name of a class must do.
_NAME_OF_A_VIEW = re.compile(
    r"(?:.*[_-])?(?:plain|raw|hidden|hide|none|mobile|print|sr|iast|roman|latn|latin|translit\w*|alt)(?:[_-].*)?"
)
_MAX_NAMES = 20
_MAX_VIEWS = 4
_PROBES, _PROBE_LENGTH = 40, 12

_Spans = list[tuple[int, int]]


def _without_second_views(source: str, left_out: LeftOut) -> str:
    """Return the source with the elements that only repeat its text blanked out."""
    views = _hideable_spans(source)
    for name in list(views)[:_MAX_VIEWS]:
        spans = views.get(name, [])
        edges = [0, *(edge for span in spans for edge in span), len(source)]
        parts = [source[start:end] for start, end in pairwise(edges)]
        if spans and _is_copy(" ".join(parts[1::2]), " ".join(parts[::2])):
            left_out.add("a second view of the same text", " ".join(parts[1::2]), len(spans))
            parts[1::2] = ["<!--" + "\n" * part.count("\n") + "-->" for part in parts[1::2]]
            source = "".join(parts)
            views = _hideable_spans(source)
    return source


def _visible_text(source: str) -> str:
    """Return the text of some HTML without its tags, scripts, styles and title."""
    for name in ("script", "style", "title"):
        source = without_spans(source, f"<{name}", f"</{name}>")
    return _unescape(_MARKUP.sub("", source))


def _hideable_spans(source: str) -> dict[str, _Spans]:
    """Return the spans of the elements that may be hidden, by class or id, the largest group first."""
    hiding = set(_HIDING_RULE.findall(source)) if "display" in source else set()
    page = _HtmlScanner(source)
    views: dict[str, _Spans] = defaultdict(list)
    for tag in _OPENING_TAG.finditer(source):
        found = _attributes_of(tag[2])
        names = f"{found.get('class', '')} {found.get('id', '')}".split()
        name = next((name for name in names if name in hiding or _NAME_OF_A_VIEW.fullmatch(name.lower())), "")
        name = "hidden" if _HIDDEN.search(tag[2]) else name
        if not name or tag[1].lower() in ("html", "body") or (name not in views and len(views) >= _MAX_NAMES):
            continue
        is_inside = views[name] and tag.start() < views[name][-1][1]
        if not is_inside and (end := page.end_of(tag[1].lower(), tag.end())):
            views[name].append((tag.end(), end))
    return dict(sorted(views.items(), key=lambda view: sum(start - end for start, end in view[1])))


def _is_copy(view: str, rest: str) -> bool:
    """Return whether most samples of a view's letters also stand in the rest of the page."""
    letters, others = bare_letters(_visible_text(view)), bare_letters(_visible_text(rest))
    starts = range(0, len(letters) - _PROBE_LENGTH + 1, len(letters) // _PROBES + 1)
    found = sum(letters[at : at + _PROBE_LENGTH] in others for at in starts)
    return bool(starts) and 10 * found >= 7 * len(starts)


# The page as a whole: its text, title and metadata.


_TITLE = re.compile(r"<title[^<>]{0,200}>([^<]*)", re.I)
_META = re.compile(r"<meta\s([^<>]{0,1000})>", re.I)
_SITE = re.compile(r" [-–—|] (?:Wikisource|विकिस्रोतः|Sanskrit Documents).*")
_SUFFIXES = (".htm", ".html", ".xhtml", ".shtml")
_AUTHOR = ("author", "dc.creator", "citation_author")
_SOURCE = ("dc.source", "dcterms.source")
_HUGE_NUMBER = re.compile(r"&#[0-9]{10,}")
_LINE_BREAK = re.compile(r"<br[^<>]{0,20}>\n?|</(?:p|li|h\d)>\n?", re.I)


def claims(file: File) -> bool:
    """Return whether the file is named as HTML or begins as it does."""
    root = (safe_xml.root_name(file.head) or "").lower()
    return root in ("html", "head", "body", "meta", "title") or file.suffix in _SUFFIXES


def read(file: File) -> Content:
    """Read a page's main text, without navigation, notes and second views of the text."""
    source = _without_second_views(_HUGE_NUMBER.sub("", file.text), file.left_out)
    header_end = gretil.html_header_end(source)
    page = _HtmlScanner(source)
    start, end = (header_end, len(source)) if header_end else page.main_part()
    page.read(start, end)
    if end - start < len(source):
        reason = "GRETIL's header" if header_end else "what stands around the main content"
        file.left_out.add(reason, f"{source[:start]}\n{source[end:]}", 0, doubtful=not header_end)
    title = _unescape(found[1][:1000]) if (found := _TITLE.search(source)) else ""
    if header_end:
        work, author = gretil.work_and_author(title)
        edition = gretil.edition_in(_visible_text(_LINE_BREAK.sub("\n", source[:header_end])))
    else:
        work, author, edition = (
            _SITE.sub("", title),
            _meta_content(file.head, _AUTHOR),
            _meta_content(file.head, _SOURCE),
        )
    page.record_skipped(file.left_out)
    return Content(
        page.collector,
        work,
        author or page.catalogue.get("author", ""),
        edition,
        line_of=page.starts.__getitem__,
    )


def collect_page(source: str, collector: Collector, starts: list[int], left_out: LeftOut) -> None:
    """Add one of a book's pages to its collector. `starts` gets an item for each line that is added."""
    source = _HUGE_NUMBER.sub("", source)
    page = _HtmlScanner(source)
    page.collector, page.starts = collector, starts
    page.read(0, len(source))
    page.record_skipped(left_out)
    left_out.add(
        "the titles of its pages", "".join(text for name, text in page.skipped if name == "title"), 0
    )


def _meta_content(head: str, names: tuple[str, ...]) -> str:
    """Return the content of the first <meta> with one of these names, or ""."""
    for meta in map(_attributes_of, _META.findall(head)):
        if meta.get("name", "").lower() in names:
            return _unescape(meta.get("content", ""))
    return ""


FORMAT = Format("HTML", claims, with_selectors(read, is_html=True), rank=30)
