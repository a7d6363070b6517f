"""TEI, as GRETIL and SARIT write it."""

import re
from collections import Counter

from lxml import etree

from sandhi_index.analyzers.readers import safe_xml
from sandhi_index.analyzers.readers.collector import Collector, span_of, squeezed, title_of
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.model import Unreadable
from sandhi_index.analyzers.readers.references import has_digit, is_citation, tidy
from sandhi_index.analyzers.readers.safe_xml import Element
from sandhi_index.analyzers.readers.tei_edition import XML_ID, local_name, reduce_to_edition, text_of

_ROOTS = ("TEI", "TEI.2", "teiCorpus", "tei")
_NAMESPACE = "http://www.tei-c.org/ns/1.0"
_DIVISIONS = frozenset({"div", "commentary", *(f"div{level}" for level in range(8))})
_BLOCKS = frozenset(
    {"p", "ab", "trailer", "closer", "opener", "item", "list", "table", "row", "sp", "speaker", "body"}
    | {"byline", "epigraph", "argument", "entry", "figure", "floatingText", "salute", "dateline"}
)
_LONGEST_VERSE = 10
_PADA_MARKS = ("$", "&", "%")
_GENERATED_ID = re.compile(r"__|[0-9A-Fa-f]{12}|^(?:d\d+e|id[mp]?|N)\d+$|_p\d{4,}$")
_FIRST_TEXT = etree.XPath("string((.//text())[1])")
_LAST_EXACT_LINE = 65534


def claims(file: File) -> bool:
    root = safe_xml.root_name(file.head)
    if root and root.lower() == "html":
        return False
    return root in _ROOTS or file.head.startswith("<?xml") or (file.suffix in (".xml", ".tei") and bool(root))


def read(file: File) -> Content:
    notes: list[str] = []
    root = safe_xml.parse(file.name, file.text, notes)
    if local_name(root) not in _ROOTS and _NAMESPACE not in str(root.tag) and root.find(".//{*}lg") is None:
        reason = (
            f"is XML, but not TEI (its root is <{local_name(root)[:40]}>). Convert it to TEI or plain text."
        )
        raise Unreadable(file.name, reason)
    work, author = _title(root), _author(root)
    if next(root.iter("{*}include"), None) is not None:
        notes.append("XInclude was not followed: build from the included files too")
    left_out = Counter({"front and back matter": sum(1 for _ in root.iter("{*}front", "{*}back"))})
    etree.strip_elements(
        root, "{*}teiHeader", "{*}front", "{*}back", "{*}facsimile", "{*}standOff", with_tail=False
    )
    bodies = [body for body in root.iter("{*}body") if next(body.iterancestors("{*}body"), None) is None]
    walker = _Walker()
    for body in bodies or [root]:
        reduce_to_edition(body, left_out)
        walker.block(body)
    notes += [f"left out: {kind} ({count:,})" for kind, count in left_out.items() if count]
    return Content(walker.collector, work, author, notes=notes)


def _header_fields(root: Element, name: str) -> list[Element]:
    statement = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt")
    if statement is None:
        return []
    etree.strip_elements(statement, "{*}note", with_tail=False)
    return [field for field in statement.iterchildren("{*}" + name) if text_of(field).strip()]


def _title(root: Element) -> str:
    titles = _header_fields(root, "title")
    titles.sort(key=lambda title: (title.get("type") != "main", title.get("type") is not None))
    return text_of(titles[0]) if titles else ""


def _author(root: Element) -> str:
    return ", ".join(dict.fromkeys(text_of(author).strip() for author in _header_fields(root, "author")))


def _citation(element: Element) -> str:
    """The better of an element's `n` and `xml:id`, unless a program made the id up."""
    if not element.keys():
        return ""
    number, name = element.get("n", ""), element.get(XML_ID, "")
    if name and (_GENERATED_ID.search(name) or not has_digit(name)):
        name = ""
    if number and (not name or not number.replace(".", "").isalnum() or number.strip(".") not in name):
        return " ".join(number.split())
    return name


def _line(element: Element) -> int:
    line = element.sourceline or 1
    # libxml2 keeps 16 bits for an element's line. Past them, it gives the line where its first text ends.
    return line if line <= _LAST_EXACT_LINE else line - str(_FIRST_TEXT(element)).count("\n")


class _Walker:
    """Gathers text until a block begins or ends, and hands it to the collector."""

    def __init__(self) -> None:
        self.collector = Collector()
        self._parts: list[str] = []
        self._line = 1
        self._ref = ""
        self._numbers: list[str] = []
        self._pages: list[str] = []
        self._edition: str | None = None
        self._names: dict[object, str] = {}

    def block(self, element: Element) -> None:
        self._flush()
        outer, self._ref = self._ref, _citation(element) or self._ref
        self._line = _line(element)
        self._contents(element)
        self._flush()
        self._ref = outer

    def _contents(self, element: Element) -> None:
        parts = self._parts
        if text := element.text:
            parts.append(text)
        for child in element:
            tag = child.tag
            name = self._names.get(tag) or self._names.setdefault(tag, local_name(child))
            self._child(child, name, element)
            if (tail := child.tail) and (parts or not tail.isspace()):
                if not parts:
                    self._line = _line(child) + text_of(child).count("\n")
                parts.append(tail)

    def _child(self, child: Element, name: str, parent: Element) -> None:
        if name == "lg":
            self._verse(child)
        elif name in _BLOCKS:
            self.block(child)
        elif name == "l":
            self._loose_line(child, parent)
        elif name in _DIVISIONS:
            self._division(child)
        elif name == "head":
            self._heading(child, parent)
        else:
            self._inline(child, name)

    def _flush(self) -> None:
        if self._parts:
            text = "".join(self._parts)
            self._parts.clear()
            if text.isspace():
                pass
            elif self._ref:
                self.collector.add_whole(squeezed(text), self._line, self._ref)
            else:
                self.collector.add(squeezed(text), self._line)
        if self._pages:
            self._turn_pages()

    def _turn_pages(self) -> None:
        self.collector.turn_page(self._pages[-1])
        self._pages.clear()

    def _inline(self, element: Element, name: str) -> None:
        if name == "pb":
            self._page_break(element)
            if self._pages and not any(part.strip() for part in self._parts[-3:]):
                self._turn_pages()
        elif name == "label" and is_citation(label := text_of(element).strip(" \n\t/|।॥")):
            self._parts.append(f"\n{label} " if not "".join(self._parts[-3:]).strip() else f" ({label})")
        else:
            if not self._parts:
                self._line = _line(element)
            if name == "milestone" and element.get("unit") == "speaker":
                self._parts.append(element.get("n", "") + " ")
            self._contents(element)
            if name in ("cell", "label", "stage"):
                self._parts.append(" ")

    def _page_break(self, element: Element) -> None:
        """Follows the pages of one edition, the first that is named, though manuscripts' may be marked too."""
        edition = element.get("ed") or element.get("edRef") or ""
        if page := " ".join(element.get("n", "").split()):
            self._edition = edition if self._edition is None else self._edition
            if edition == self._edition:
                self._pages.append(f"p. {page}" if page[0].isdigit() else page)

    def _heading(self, head: Element, parent: Element) -> None:
        self._flush()
        text = squeezed(text_of(head))
        if self._numbers or self.collector.section == _citation(parent) != "":
            self.collector.add_whole(text, _line(head), self.collector.section)
        else:
            self.collector.add_heading(text, _line(head))

    def _division(self, division: Element) -> None:
        self._flush()
        section, ref, numbers = self.collector.section, self._ref, self._numbers
        label = _citation(division)
        if label and label == division.get("n") and len(label) <= 8:
            # An n may count within its parent, or already spell the whole path.
            self._numbers = [label] if "." in label else [*numbers, label]
            label = ".".join(self._numbers)
        self.collector.section = title_of(label) or section
        self._ref, self._line = "", _line(division)
        self._contents(division)
        self._flush()
        self._ref, self._numbers = ref, numbers
        if label or division.find("{*}head") is not None:
            self.collector.section = section

    def _loose_line(self, line: Element, parent: Element) -> None:
        """A passage by itself, but for text before it in a paragraph: GRETIL leaves first halves untagged."""
        if (
            local_name(parent) in _DIVISIONS
            or local_name(parent) == "body"
            or not "".join(self._parts).strip()
        ):
            self.block(line)
        else:
            self._parts.append("" if self._parts[-1].rstrip(" \t").endswith("\n") else "\n")
            self._contents(line)
            self._flush()

    def _verse(self, verse: Element) -> None:
        pada = ""
        start = _line(verse)
        if self._parts and (before := "".join(self._parts).strip()).endswith(_PADA_MARKS):
            before, _, pada = before.rpartition("\n")
            self._parts[:] = [before]
            start = max(start - 1, 1)
        self._flush()
        ref = _citation(verse)
        if len(verse) > _LONGEST_VERSE and not ref and len(verse.findall("{*}l")) > _LONGEST_VERSE:
            return self._run_of_verses(verse, pada, start)
        lines = [pada] if pada else []
        for line in verse:
            if len(line) or self._names.get(line.tag) != "l" or ((tail := line.tail) and not tail.isspace()):
                return self._intricate_verse(verse, pada, start, ref)
            if text := line.text:
                lines.append(text)
        if (text := verse.text) and not text.isspace():
            lines.insert(0, text.strip())
        if not ref and len(verse):
            ref = self._cited_by_lines(verse[0], verse[-1])
        self.collector.add_whole(squeezed("\n".join(lines)), start, ref or self._ref)
        return None

    def _run_of_verses(self, verses: Element, pada: str, start: int) -> None:
        """Some editions put a whole chapter in one `lg`, and number the lines with which verses begin."""
        outer, self._line = self._ref, start
        self._parts += [pada, verses.text or ""]
        for child in verses:
            name = local_name(child)
            if name == "l" and (ref := _citation(child)) and not ref.isalpha():
                self._flush()
                self._ref = ref
            if not "".join(self._parts[-3:]).strip() and len(self._parts) <= 3:
                self._parts.clear()
                self._line = _line(child)
            self._child(child, "seg" if name == "l" else name, verses)
            self._parts.append((child.tail or "").strip() + "\n" * (name == "l"))
        self._flush()
        self._ref = outer

    @staticmethod
    def _cited_by_lines(first: Element, last: Element) -> str:
        ref = _citation(first)
        return span_of(ref, _citation(last)) if has_digit(ref) and not ref.isdigit() else ""

    def _intricate_verse(self, verse: Element, pada: str, start: int, ref: str) -> None:
        if verse.find("{*}lg") is not None and verse.find("{*}l") is None:  # a hymn, or a group of verses
            self._parts.append(pada)
            self._division(verse)
            return
        parts = [pada, "\n"]
        later: list[Element] = []
        labels: list[str] = []
        self._gather(verse, parts, later, labels)
        own = verse.findall("{*}l")
        ref = ref or next(iter(labels), "") or (self._cited_by_lines(own[0], own[-1]) if own else "")
        text = "\n".join(filter(None, squeezed("".join(parts)).split("\n")))
        self.collector.add_whole(text, start, ref or self._ref)
        for commentary in later:
            self._division(commentary)

    def _gather(self, element: Element, parts: list[str], later: list[Element], labels: list[str]) -> None:
        parts.append(element.text or "")
        for child in element:
            name = self._names.setdefault(child.tag, local_name(child))
            if name == "commentary":
                later.append(child)
            elif name == "pb":
                self._page_break(child)
            elif name in ("label", "head") and is_citation(label := text_of(child).strip(" \n\t/|।॥")):
                labels.append(tidy(label))
            elif name == "milestone" and child.get("unit") == "speaker":
                parts.append(child.get("n", "") + "\n")
            else:
                edge = "\n" if name in _BLOCKS or name in ("l", "lg", "head", "label") else ""
                parts.append(edge)
                self._gather(child, parts, later, labels)
                parts.append(edge)
            parts.append(child.tail or "")


FORMAT = Format("TEI", claims, read, rank=20)
