"""Parsing XML that a stranger wrote: nothing is fetched or included, and entities are bounded."""

import re
from functools import cache
from html.entities import html5

from lxml import etree

from sandhi_index.analyzers.readers import limits
from sandhi_index.analyzers.readers.interface import WARNING, Unreadable
from sandhi_index.analyzers.readers.sources.decoding import clean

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
    return str(element.tag).rpartition("}")[2]


def text_of(element: Element) -> str:
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)


def root_name(head: str) -> str | None:
    """The name of the first element, if the text begins as XML or HTML does."""
    start = _prolog_end(head)
    found = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s>/\[]", re.I).match(head, start)
    return found[1] if found else None


def _prolog_end(text: str) -> int:
    return prolog.end() if (prolog := _PROLOG.match(text)) else 0


def too_deep(name: str) -> Unreadable:
    return Unreadable(
        name, f"nests elements past the limit of {limits.XML_DEPTH}. Flatten it, or save it as text."
    )


def parse(name: str, text: str, notes: list[str]) -> Element:
    """The root element. Elements keep the line numbers that they have in `text`."""
    if declaration := _DECLARATION.match(text):  # its encoding no longer holds
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    text, entities = _without_doctype(name, text, notes)
    if "&" in text:
        text = _CHARACTER.sub(_character, _Expansion(name, entities).of(text))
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
            raise too_deep(name) from None
        cause = " ".join(error.msg.split())[:160]
        raise Unreadable(
            name, f"is not well-formed XML ({cause}). Mend it there, or download it again."
        ) from None
    if huge and root.xpath("boolean(" + "/*" * (limits.XML_DEPTH + 1) + ")"):
        raise too_deep(name)
    return root


def _character(reference: re.Match[str]) -> str:
    """A character written as a number gets the cleaning that it would have had as itself."""
    code = int(reference[1], 16) if reference[1] else int(reference[2])
    if code > 0xFFFF or 0xD800 <= code <= 0xDFFF:
        return reference[0]
    return _cleaned(code)


@cache
def _cleaned(code: int) -> str:
    cleaned = clean(chr(code))
    return f"&#{code};" if cleaned != "" and not cleaned.isspace() else " " * len(cleaned)


def _without_doctype(name: str, text: str, notes: list[str]) -> tuple[str, dict[str, str]]:
    """The parser never sees a DTD, so what it would do with one doesn't depend on its version."""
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
        raise _too_many(name, f"declares more than the limit of {limits.XML_ENTITIES:,} entities")
    declared = list(_ENTITY.finditer(text, start, end))
    if any(entity[2] is None and entity[3] is None for entity in declared):
        notes.append(f"{WARNING}its external entities were not followed. Build from the files they name too.")
    entities = {entity[1]: (entity[2] or entity[3] or "").replace("\n", " ") for entity in reversed(declared)}
    rest = text[end:]
    if rest.startswith("<!DOCTYPE", _prolog_end(rest)):
        raise Unreadable(name, "is not well-formed XML (it has two DOCTYPEs). Remove one.")
    return "\n" * text.count("\n", 0, end) + "<!---->" + rest, entities


def _too_many(name: str, excess: str) -> Unreadable:
    return Unreadable(name, f"{excess}. Write the text out in place of its entities.")


class _Expansion:
    def __init__(self, name: str, entities: dict[str, str]) -> None:
        self._name = name
        self._entities = entities
        self._expanded: dict[str, str] = {}
        self._added = 0

    def of(self, text: str, depth: int = 0) -> str:
        if depth > limits.XML_ENTITY_NESTING:
            raise _too_many(self._name, f"nests entities past the limit of {limits.XML_ENTITY_NESTING}")
        return _REFERENCE.sub(lambda reference: self._value(reference[1], depth), text)

    def _value(self, entity: str, depth: int) -> str:
        if entity not in self._entities:
            # Files that rely on a DTD elsewhere mostly want HTML's names from it.
            letters = html5.get(entity + ";")
            return "".join(f"&#{ord(letter)};" for letter in letters) if letters else f"&{entity};"
        if entity not in self._expanded:
            if "<!DOCTYPE" in self._entities[entity]:
                raise Unreadable(self._name, "is not well-formed XML (an entity holds a DOCTYPE). Remove it.")
            self._expanded[entity] = self.of(self._entities[entity], depth + 1)
        self._added += len(self._expanded[entity])
        if self._added > limits.XML_ENTITY_TEXT:
            megabytes = limits.XML_ENTITY_TEXT // limits.MB
            raise _too_many(self._name, f"has entities that expand past the limit of {megabytes} MB")
        return self._expanded[entity]
