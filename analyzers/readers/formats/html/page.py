"""From the source of a web page to its lines of text.

The tags are scanned, not parsed into a tree: a tree has no lines for its text, and libxml2 silently
drops what lies below a few hundred unclosed <font> tags.
"""

import html
import re

from sandhi_index.analyzers.readers.formats.common.front_matter import Fields, without_catalogue
from sandhi_index.analyzers.readers.passages.collector import Collector
from sandhi_index.analyzers.readers.passages.spacing import squeezed
from sandhi_index.analyzers.readers.sources.decoding import clean

# Once a tag has begun, every later part of this pattern is optional. So a broken tag costs no backtracking.
MARKUP = re.compile(
    r"""<(?:!--.*?(?:-->|\Z)|[!?][^<>]*>?|(/?)([A-Za-z][^\s/<>]*)((?:[^<>=]+|=\s*(?:"[^"]*"|'[^']*')?)*)(>?))""",
    re.S,
)
_ATTRIBUTE = re.compile(
    r"""(?<![\w-])(class|id|role|name|content)\s{0,8}=\s{0,8}("[^"]*"|'[^']*'|[^\s>]+)""", re.I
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
)


def unescaped_html(text: str) -> str:
    return clean(html.unescape(text)) if "&" in text else text


def attributes_of(tag: str) -> dict[str, str]:
    return {name.lower(): value.strip("\"'") for name, value in _ATTRIBUTE.findall(tag)}


class Page:
    """Lays a page out in lines, as a browser would, and remembers where in the file each begins."""

    def __init__(self, source: str) -> None:
        self.collector = Collector()
        self.starts: list[int] = []
        self.skipped = 0
        self.catalogue: Fields = {}
        self._source = source
        self._lines: list[str] = []
        self._parts: list[str] = []
        self._start = 1
        self._counted = (0, 1)
        self._in_pre = False
        self._frames = 0
        self._never_closed: set[str] = set()

    def main_part(self) -> tuple[int, int]:
        for pattern in _MAIN:
            if main := pattern.search(self._source):
                return main.start(), self.end_of(main[1].lower(), main.end()) or len(self._source)
        return 0, len(self._source)

    def read(self, at: int, end: int) -> None:
        source = self._source
        while markup := MARKUP.search(source, at, end):
            is_text = markup[2] and not markup[4]
            self._text(at, markup.end() if is_text else markup.start())
            at = markup.end()
            if markup[2] and not is_text:
                at = self._tag(markup[2].lower(), markup[3], at, closes=bool(markup[1]))
        self._text(at, end)
        self._end_block()

    def _tag(self, name: str, attributes: str, at: int, *, closes: bool) -> int:
        """Where to go on."""
        if name == "br" or (name in _LINES and self._parts):
            self._end_line()
        elif name in _BLOCKS or name in _HEADINGS:
            self._end_block(is_heading=closes and name in _HEADINGS)
            self._in_pre = not closes if name == "pre" else self._in_pre
        if closes or attributes.endswith("/"):
            return at
        if name == "sup" and (mark := _FOOTNOTE_MARK.match(self._source, at)):
            return mark.end()
        if self._is_skipped(name, attributes) and (end := self.end_of(name, at)):
            # A class such as "sidebar" is also put on the frame around a whole page.
            if name not in _SKIPPED and self._frames < 10 and 4 * (end - at) > 3 * len(self._source):
                self._frames += 1
                return at
            self.skipped += name not in ("title", "script", "style")
            return end
        return at

    @staticmethod
    def _is_skipped(name: str, attributes: str) -> bool:
        if name in _SKIPPED:
            return True
        if "=" not in attributes or name in ("html", "body", "main") or not name.isalnum():
            return False
        return not _SKIPPED_NAMES.isdisjoint(" ".join(attributes_of(attributes).values()).lower().split())

    def end_of(self, name: str, at: int) -> int | None:
        """Where an element ends. One that is never closed must not take the rest of the page with it."""
        if name in self._never_closed or len(self._never_closed) > 50:
            return None
        depth = 1
        for tag in re.compile(rf"<(/?){name}(?![^\s/>])", re.I).finditer(self._source, at):
            depth += -1 if tag[1] else name not in ("script", "style")
            if not depth:
                return tag.start()
        self._never_closed.add(name)
        return None

    def _text(self, start: int, end: int) -> None:
        text = self._source[start:end]
        if not self._in_pre:
            self._words(text, start)
            return
        for number, line in enumerate(text.split("\n")):
            if number:
                self._end_line()
            self._words(line, start)
            start += len(line) + 1

    def _words(self, text: str, start: int) -> None:
        if not self._parts:
            if not (words := text.lstrip()):
                return
            start += len(text) - len(words)
            counted, line = self._counted
            self._start = line + self._source.count("\n", counted, start)
            self._counted = (start, self._start)
        self._parts.append(unescaped_html(text))

    def _end_line(self) -> None:
        self._lines.append("".join(self._parts).replace("\n", " ").strip())
        self._parts.clear()
        self.starts.append(self._start)

    def _end_block(self, *, is_heading: bool = False) -> None:
        if self._parts:
            self._end_line()
        if not self._lines:
            return
        text, catalogue = without_catalogue(squeezed("\n".join(self._lines)))
        self.catalogue = self.catalogue or catalogue
        add = self.collector.add_heading if is_heading else self.collector.add_lines
        add(text, len(self.starts) - len(self._lines))
        self._lines.clear()
