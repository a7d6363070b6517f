"""Choosing among what TEI sets side by side: variants, corrections, and two forms of one text."""

import re

from sandhi_index.analyzers.readers.formats.tei.labels import XML_ID, XML_LANG
from sandhi_index.analyzers.readers.passages.language import bare_letters
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

_PREFERRED = ("lem", "corr", "reg", "expan", "add")
_LETTERS = re.compile(r"[^\W\d_]")
SIGNS_OF_REPEATS = ("-ignore", "exclude=", "sameAs=", "-Deva")
_NOT_IN_LATIN = re.compile(r"(?:ltn|latn?|latin|roman|iast)-ignore", re.I)


def choose_reading(choice: Element, prefix: str) -> None:
    readings = [child for child in choice if local_name(child) not in ("note", "wit", "witDetail")]
    if not readings:
        return
    if local_name(choice) == "app":
        readings = list(choice.iterchildren(prefix + "lem", prefix + "rdg")) or readings
        readings += choice.iterfind(f"{prefix}rdgGrp/{prefix}lem")
    chosen = next((reading for reading in readings if local_name(reading) in _PREFERRED), readings[0])
    # An entry that points to its lemma stands apart from the text, and only repeats it.
    stands_apart = bool({"from", "to", "target"} & set(choice.keys())) or (
        "loc" in choice.attrib and _is_block(choice)
    )
    # A lone variant that names its witness is an addition which the editor rejects.
    is_addition = local_name(chosen) == "rdg" and len(readings) == 1 and chosen.get("wit") is not None
    if chosen.getparent() is not choice:
        choice.append(chosen)
    for child in choice:
        if child is not chosen or stands_apart or is_addition:
            child.tag = prefix + "rdg"
        elif local_name(child) in ("rdg", "rdgGrp", "orig"):
            child.tag = prefix + "lem"
            for variant in child.findall(prefix + "rdg")[:1]:
                variant.tag = prefix + "lem"
        if child.tail and child.tail.isspace():
            child.tail = None
    if choice.text and choice.text.isspace():
        choice.text = None


def _is_block(element: Element) -> bool:
    parent = element.getparent()
    return parent is not None and local_name(parent) in ("div", "body", "lg")


def reject_if_corrected(sic: Element, prefix: str) -> str | None:
    """It is the only reading, unless its correction stands beside it with no `choice` around the two."""
    following = sic.getnext()
    is_corrected = (
        following is not None and not sic.tail and following.tag in (prefix + "corr", prefix + "reg")
    )
    return "rejected readings" if is_corrected else None


def reject_original(orig: Element, prefix: str) -> str | None:
    """Alone, it holds an accent or a doubled letter that normalising removed, unless it is a whole word."""
    if reason := reject_if_corrected(orig, prefix):
        return reason
    return (
        "accents and letters of the original spelling" if len(_LETTERS.findall(text_of(orig))) <= 2 else None
    )


def repeats_in(body: Element, prefix: str) -> list[Element]:
    """The elements that give again, for another view or in another script, what one beside them gives."""
    repeats = []
    seen: set[str] = set()
    for element in body.iterdescendants(
        *(prefix + name for name in ("seg", "s", "p", "ab", "lg", "l", "div"))
    ):
        kind, before = element.get("type", ""), element.getprevious()
        others = (element.get("exclude") or element.get("sameAs") or "").replace("#", "").split()
        # An editor's remark, such as "ante ... add.", is hidden from the Devanagari view too.
        is_remark = kind.endswith("-ignore") and element.find(prefix + "hi") is not None
        if (
            _NOT_IN_LATIN.fullmatch(kind)
            or is_remark
            or not seen.isdisjoint(others)
            or (before is not None and _is_transliteration(element, before))
        ):
            repeats.append(element)
        elif name := element.get(XML_ID):
            seen.add(name)
    return repeats


def _is_transliteration(element: Element, before: Element) -> bool:
    if before.tag != element.tag or before.get(XML_LANG) == element.get(XML_LANG):
        return False
    return bare_letters(text_of(element)) == bare_letters(text_of(before))
