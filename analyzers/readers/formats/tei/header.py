"""What a teiHeader says of the work, its authors, and the printed edition behind the file."""

from lxml import etree

from sandhi_index.analyzers.readers.formats.common import gretil
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

_FIELDS = ("author", "editor", "title", "pubPlace", "publisher", "date")


def title_of_work(root: Element) -> str:
    titles = _statement_fields(root, "title")
    titles.sort(key=lambda title: (title.get("type") != "main", title.get("type") is not None))
    return text_of(titles[0]) if titles else ""


def authors(root: Element) -> str:
    return "; ".join(dict.fromkeys(map(_words, _statement_fields(root, "author"))))


def printed_edition(root: Element) -> str:
    """The first book among the sources. GRETIL's converter often left it in a note."""
    for source in root.iterfind("{*}teiHeader/{*}fileDesc/{*}sourceDesc"):
        for book in source.iter("{*}bibl", "{*}biblStruct", "{*}biblFull"):
            if edition := _described(book):
                return edition
    for note in root.iterfind("{*}teiHeader/{*}fileDesc/{*}notesStmt/{*}note[@type='legacyheader']"):
        return gretil.edition_in(text_of(note).replace("\t", ""))
    return ""


def _statement_fields(root: Element, name: str) -> list[Element]:
    statement = root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt")
    if statement is None:
        return []
    etree.strip_elements(statement, "{*}note", with_tail=False)
    return [field for field in statement.iterchildren("{*}" + name) if _words(field)]


def _described(book: Element) -> str:
    """A citation as it was typed, or else made from its fields."""
    etree.strip_elements(book, "{*}note", "{*}series", "{*}analytic", with_tail=False)
    if any(map(str.isalpha, "".join([book.text or "", *(child.tail or "" for child in book)]))):
        return gretil.without_remarks(_words(book))
    fields: dict[str, list[str]] = {name: [] for name in _FIELDS}
    for field in book.iter(*("{*}" + name for name in _FIELDS)):
        fields[local_name(field)].append(_words(field) or field.get("when", ""))
    author, editor, title, place, publisher, date = (
        ", ".join(filter(None, fields[name])) for name in _FIELDS
    )
    imprint = ": ".join(filter(None, (place, publisher)))
    return ", ".join(filter(None, (title, f"ed. {editor}" if editor else author, imprint, date)))


def _words(element: Element) -> str:
    has_parts = element.find("{*}surname") is not None  # its parts may touch
    return " ".join((" ".join(map(str, element.itertext())) if has_parts else text_of(element)).split())
