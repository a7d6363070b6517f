"""TEI, as GRETIL and SARIT write it."""

from collections import Counter
from collections.abc import Iterator

from lxml import etree

from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.formats.tei.edition import INCLUSIONS, reduce_to_edition
from sandhi_index.analyzers.readers.formats.tei.walker import Walker
from sandhi_index.analyzers.readers.model import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources import safe_xml
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

_ROOTS = ("TEI", "TEI.2", "teiCorpus", "tei")
_FRAME = ("body", "group", "text")
_ABOUT_THE_TEXT = ("teiHeader", "facsimile", "standOff", "sourceDoc", "note")
_NAMESPACE = "http://www.tei-c.org/ns/1.0"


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
    left_out: Counter[str] = Counter()
    # Every pass over the tree costs, and few files name a language below the body.
    start = file.text.find("<body")
    has_languages = file.text.find("xml:lang", max(start, 0)) >= 0
    walker = Walker()
    for body in list(_bodies(root, left_out)):
        reduce_to_edition(body, left_out, has_languages=has_languages)
        walker.read(body)
    if left_out.pop(INCLUSIONS, 0):
        notes.append(f"{WARNING}its XIncludes were not followed. Build from the included files too.")
    notes += [f"left out: {kind} ({count:,})" for kind, count in left_out.items() if count]
    return Content(walker.collector, work, author, notes=notes)


def _bodies(element: Element, left_out: Counter[str]) -> Iterator[Element]:
    """A corpus holds texts, and a text groups of texts. A fragment with no such frame is its own body."""
    name = local_name(element)
    if name in ("front", "back"):
        left_out["front and back matter"] += 1
    elif name == "include":
        left_out[INCLUSIONS] += 1
    elif name in _ROOTS or (name in ("text", "group") and any(local_name(c) in _FRAME for c in element)):
        for child in element:
            if local_name(child) not in _ABOUT_THE_TEXT:
                yield from _bodies(child, left_out)
    else:
        yield element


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


FORMAT = Format("TEI", claims, read, rank=20)
