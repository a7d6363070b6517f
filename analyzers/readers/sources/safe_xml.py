"""Parses untrusted XML: nothing is fetched or included, and entities are bounded."""

import re
from functools import cache
from html.entities import html5

from lxml import etree

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources.decoding import clean_text

Element = etree._Element

_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*", re.S)
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_IN_DOCTYPE = re.compile(r"""<!--.*?(?:-->|\Z)|"[^"]*"?|'[^']*'?|[\[\]>]""", re.S)
_ENTITY = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)""")
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([\w.-]{1,64});")
_CHARACTER = re.compile(r"&#(?:x([0-9a-fA-F]{1,6})|([0-9]{1,7}));")
# libxml2 refuses a longer text node unless it is told to lift its limits.
_LONGEST_NODE = 9_000_000


def local_name(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def text_of(element: Element) -> str:
    """Return all the text inside an element."""
    if not len(element):  # serialising takes several times as long
        return element.text or ""
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)


def root_name(head: str) -> str | None:
    """Return the name of the first element if the text begins as XML or HTML does, else None."""
    start = _prolog_end(head)
    found = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s>/\[]", re.I).match(head, start)
    return found[1] if found else None


def _prolog_end(text: str) -> int:
    """Return the offset after any leading white space, comments and processing instructions."""
    return prolog.end() if (prolog := _PROLOG.match(text)) else 0


def too_deep_error(name: str) -> Unreadable:
    """Return the error for a file whose elements nest past the limit."""
    return Unreadable(
        name, f"nests elements past the limit of {limits.XML_DEPTH}. Flatten it, or save it as text."
    )


def parse(name: str, text: str, notes: list[str]) -> Element:
    """Return the root element, or raise `Unreadable`. Elements keep the line numbers they have in `text`."""
    if declaration := _DECLARATION.match(text):  # its encoding no longer holds
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    text, entities = _without_doctype(name, text, notes)
    if "&" in text:
        text = _CHARACTER.sub(_clean_reference, _EntityExpander(name, entities).expand(text))
    data = text.replace("\f", " ").encode()
    huge = len(data) > _LONGEST_NODE
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        collect_ids=False,
        remove_comments=True,
        remove_pis=True,
        huge_tree=huge,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise too_deep_error(name) from None
        cause = " ".join(error.msg.split())[:160]
        raise Unreadable(
            name, f"is not well-formed XML ({cause}). Mend it there, or download it again."
        ) from None
    if huge and root.xpath("boolean(" + "/*" * (limits.XML_DEPTH + 1) + ")"):
        raise too_deep_error(name)
    return root


def _clean_reference(reference: re.Match[str]) -> str:
    """Return a numeric character reference, cleaned as the character itself would have been."""
    code = int(reference[1], 16) if reference[1] else int(reference[2])
    if code > 0xFFFF or 0xD800 <= code <= 0xDFFF:
        return reference[0]
    return _clean_code_point(code)


@cache
def _clean_code_point(code: int) -> str:
    """Return the reference for a code point, a space if it is white space, or "" if it is a control."""
    cleaned = clean_text(chr(code))
    return f"&#{code};" if cleaned != "" and not cleaned.isspace() else " " * len(cleaned)


def _without_doctype(name: str, text: str, notes: list[str]) -> tuple[str, dict[str, str]]:
    """Return the text with its DOCTYPE blanked, and the entities that it declared.

    The parser thus never sees a DTD, whose handling would depend on its version.
    """
    start = _prolog_end(text)
    if not text.startswith("<!DOCTYPE", start):
        return text, {}
    end, depth = len(text), 0
    for token in _IN_DOCTYPE.finditer(text, start):
        depth += (token[0] == "[") - (token[0] == "]")
        if token[0] == ">" and depth <= 0:
            end = token.end()
            break
    if text.count("<!ENTITY", start, end) > limits.XML_ENTITIES:
        raise _entity_limit_error(name, f"declares more than the limit of {limits.XML_ENTITIES:,} entities")
    declared = list(_ENTITY.finditer(text, start, end))
    if any(entity[2] is None and entity[3] is None for entity in declared):
        notes.append(f"{WARNING}its external entities were not followed. Build from the files they name too.")
    entities = {entity[1]: (entity[2] or entity[3] or "").replace("\n", " ") for entity in reversed(declared)}
    rest = text[end:]
    if rest.startswith("<!DOCTYPE", _prolog_end(rest)):
        raise Unreadable(name, "is not well-formed XML (it has two DOCTYPEs). Remove one.")
    return "\n" * text.count("\n", 0, end) + "<!---->" + rest, entities


def _entity_limit_error(name: str, excess: str) -> Unreadable:
    """Return the error for a file whose entities pass a limit."""
    return Unreadable(name, f"{excess}. Write the text out in place of its entities.")


class _EntityExpander:
    """Replaces entity references with their text, within the limits on nesting and size."""

    def __init__(self, name: str, entities: dict[str, str]) -> None:
        self._name = name
        self._entities = entities
        self._expanded: dict[str, str] = {}
        self._added = 0

    def expand(self, text: str, depth: int = 0) -> str:
        """Return a text with its entities expanded. `depth` counts the entities that it lies in."""
        if depth > limits.XML_ENTITY_NESTING:
            raise _entity_limit_error(
                self._name, f"nests entities past the limit of {limits.XML_ENTITY_NESTING}"
            )
        return _REFERENCE.sub(lambda reference: self._value(reference[1], depth), text)

    def _value(self, entity: str, depth: int) -> str:
        """Return the text of one entity: as declared, else as in HTML, else its reference unchanged."""
        if entity not in self._entities:
            # Files that rely on a DTD elsewhere mostly want HTML's names from it.
            letters = html5.get(entity + ";")
            return "".join(f"&#{ord(letter)};" for letter in letters) if letters else f"&{entity};"
        if entity not in self._expanded:
            if "<!DOCTYPE" in self._entities[entity]:
                raise Unreadable(self._name, "is not well-formed XML (an entity holds a DOCTYPE). Remove it.")
            self._expanded[entity] = self.expand(self._entities[entity], depth + 1)
        self._added += len(self._expanded[entity])
        if self._added > limits.XML_ENTITY_TEXT:
            megabytes = limits.XML_ENTITY_TEXT // limits.MB
            raise _entity_limit_error(
                self._name, f"has entities that expand past the limit of {megabytes} MB"
            )
        return self._expanded[entity]
