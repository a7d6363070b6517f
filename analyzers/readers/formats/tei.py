"""TEI, as GRETIL and SARIT write it."""

from collections import Counter

from lxml import etree

from sandhi_index.analyzers.readers import safe_xml
from sandhi_index.analyzers.readers.format import Content, File, Format
from sandhi_index.analyzers.readers.model import WARNING, Unreadable
from sandhi_index.analyzers.readers.safe_xml import Element
from sandhi_index.analyzers.readers.tei_edition import local_name, reduce_to_edition, text_of
from sandhi_index.analyzers.readers.tei_walker import Walker

_ROOTS = ("TEI", "TEI.2", "teiCorpus", "tei")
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
    if next(root.iter("{*}include"), None) is not None:
        notes.append(f"{WARNING}its XIncludes were not followed. Build from the included files too.")
    left_out = Counter({"front and back matter": sum(1 for _ in root.iter("{*}front", "{*}back"))})
    etree.strip_elements(
        root, "{*}teiHeader", "{*}front", "{*}back", "{*}facsimile", "{*}standOff", with_tail=False
    )
    bodies = [body for body in root.iter("{*}body") if next(body.iterancestors("{*}body"), None) is None]
    walker = Walker()
    for body in bodies or [root]:
        reduce_to_edition(body, left_out)
        walker.read(body)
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


FORMAT = Format("TEI", claims, read, rank=20)
