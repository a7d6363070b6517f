"""EpiDoc, the TEI of inscriptions: beside the edition stand a translation, a commentary and an apparatus."""

import re
from collections import Counter

from sandhi_index.analyzers.readers.formats.tei.edition import is_sanskrit_tag
from sandhi_index.analyzers.readers.formats.tei.labels import XML_LANG
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name

_NO_LANGUAGE = re.compile(r"(?:und|mul|zxx)(?:-|$)|$")
_REMARKS = ("note", "rdg", "listApp", "del", "bibl")
_BLOCKS = ("{*}div", "{*}p", "{*}ab", "{*}lg", "{*}l", "{*}head")


def editions_in(body: Element, left_out: Counter[str]) -> list[Element]:
    """Nothing if this is no EpiDoc."""
    editions = body.findall("{*}div[@type='edition']")
    for division in body if editions else ():
        if division not in editions and local_name(division) == "div":
            left_out[f"the editor's {division.get('type', 'remarks')[:20]}"] += 1
    return editions


def other_language(edition: Element) -> str:
    """The language that an edition declares, if no part of it is said to be Sanskrit."""
    declared = edition.get(XML_LANG, "")
    return "" if _NO_LANGUAGE.match(declared) or _marked_as_sanskrit(edition) else declared


def _marked_as_sanskrit(element: Element) -> list[Element]:
    """The outermost such parts, or the element itself. A word that a note quotes is none."""
    if is_sanskrit_tag(element.get(XML_LANG, "")):
        return [element]
    children = (child for child in element if local_name(child) not in _REMARKS)
    return [part for child in children for part in _marked_as_sanskrit(child)]


def sanskrit_parts(edition: Element, left_out: Counter[str]) -> list[Element]:
    """Of a bilingual inscription, the Sanskrit. Its lines become the pages by which prose is cited."""
    page = ""
    for mark in list(edition.iter("{*}lb", "{*}pb")):
        if local_name(mark) == "pb":
            page = mark.get("n", "")
        elif number := mark.get("n"):
            mark.tag = str(mark.tag).removesuffix("lb") + "pb"
            mark.set("n", f"face {page} l. {number}" if page else f"l. {number}")
    declared = edition.get(XML_LANG, "")
    if not (_NO_LANGUAGE.match(declared) or is_sanskrit_tag(declared)):
        left_out["passages in other languages"] += 1
        return _marked_as_sanskrit(edition)
    for block in list(edition.iterdescendants(*_BLOCKS)):
        if other_language(block):
            left_out["passages in other languages"] += 1
            block.clear(keep_tail=True)
    return [edition]
