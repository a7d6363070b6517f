"""Reducing a TEI body to the text that its editor accepts, with only the elements that shape passages.

lxml removes elements in C, many times faster than Python could walk past them.
"""

import re
from collections import Counter
from itertools import islice

from lxml import etree

from sandhi_index.analyzers.readers.passages.language import is_plainly_sanskrit
from sandhi_index.analyzers.readers.passages.references import has_digit, is_citation
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_DROP = "dropped"
_KEEP = "kept"
# lxml takes quadratic time to join the pieces of text that stripping leaves, so now and then a tag stays.
_LONGEST_RUN = 997
_XINCLUDE = "{http://www.w3.org/2001/XInclude}include"
INCLUSIONS = "XIncludes"
_NO_TEXT = {
    "rejected readings": ("rdg", "del", "surplus"),
    "notes": ("witDetail", "wit", "listApp", "listWit", "figDesc", "desc", "interp", "interpGrp", "spanGrp"),
    "citations": ("listBibl", "bibl", "biblStruct"),
    "front and back matter": ("teiHeader", "front", "back", "facsimile", "standOff"),
    "running heads and other marks": (
        "fw",
        "metamark",
        "certainty",
        "index",
        "gi",
        "formula",
        "binaryObject",
    ),
    "passages in other languages": ("otherLanguage",),
}
_INLINE = (
    *("hi", "seg", "mentioned", "supplied", "unclear", "sic", "corr", "reg", "orig", "lem", "app", "choice"),
    *("rdgGrp", "subst", "add", "name", "persName", "placeName", "term", "foreign", "emph", "s", "w", "c"),
    *("pc", "ref", "anchor", "lb", "cb", "abbr", "expan", "ex", "title"),
)
_PREFERRED = ("lem", "corr", "reg", "expan", "add")
_EDITORIAL = ("apparatus", "notes", "footnotes", "endnotes", "bibliography", "index", "contents", "toc")
_TEXT_NOTES = ("commentary", "comm", "ṭīkā", "bhāṣya")
_FOREIGN = re.compile(r"(?:en|eng|de|deu|ger|fr|fra|fre|it|nl|ru|la|ja|zh|bo|bod|tib)(?:-|$)", re.I)
_WITH_LANGUAGE = etree.XPath(".//@xml:lang/..")
_LETTERS = re.compile(r"[^\W\d_]")


def reduce_to_edition(body: Element, left_out: Counter[str], *, has_languages: bool) -> None:
    """Removes notes, rejected readings and inline tags. A note that only gives a page becomes a `pb`."""
    prefix = str(body.tag).removesuffix(local_name(body))
    for element in _WITH_LANGUAGE(body) if has_languages else ():
        if element is not body and _is_foreign(element):
            element.tag = prefix + "otherLanguage"
    rules = {prefix + name: rule for name, rule in _RULES.items()}
    kinds = {prefix + name: kind for kind, names in _NO_TEXT.items() for name in names}
    kinds[_XINCLUDE] = INCLUSIONS
    dropped = 0
    for element in list(body.iter(*rules, *kinds)):
        tag = str(element.tag)
        if kind := kinds.get(tag) or (tag in rules and rules[tag](element, prefix)):
            left_out[kind] += 1
            dropped += 1
            element.tag = _DROP
            if not dropped % _LONGEST_RUN:
                element.clear(keep_tail=True)
                element.tag = _KEEP
    etree.strip_elements(body, _DROP, prefix + "rdg", with_tail=False)
    inline = [prefix + name for name in _INLINE]
    for element in list(islice(body.iter(*inline), _LONGEST_RUN, None, _LONGEST_RUN)):
        element.tag = _KEEP
    etree.strip_tags(body, *inline)


def _is_foreign(element: Element) -> bool:
    if not _FOREIGN.match(element.get(_XML_LANG, "")) or local_name(element) == "note":
        return False
    if len(text := text_of(element).strip()) > 40 and is_plainly_sanskrit(text.lower()):  # a wrong tag
        return False
    blocks = element.iterdescendants("{*}div", "{*}p", "{*}lg", "{*}l")
    return not any(block.get(_XML_LANG, "").startswith("sa") for block in blocks)


# Each rule may change its element, and names the kind of thing that it is if it must go.


def _note(note: Element, prefix: str) -> str | None:
    kind = note.get("type", "")
    if kind in _TEXT_NOTES and not _FOREIGN.match(note.get(_XML_LANG, "")):
        note.tag = prefix + "commentary"
        return None
    if kind == "analysis":
        return "repeats with the sandhi undone"
    if not kind and len(note) == 1 and not note.text and note[0].get("rend") == "bold":
        page = text_of(note).strip()
        if is_citation(page):
            note.clear(keep_tail=True)
            note.tag = prefix + "pb"
            note.set("n", page)
            return None
    return "notes"


def _choice(choice: Element, prefix: str) -> None:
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


def _sic(sic: Element, prefix: str) -> str | None:
    """It is the only reading, unless its correction stands beside it with no `choice` around the two."""
    following = sic.getnext()
    is_corrected = (
        following is not None and not sic.tail and following.tag in (prefix + "corr", prefix + "reg")
    )
    return "rejected readings" if is_corrected else None


def _division(division: Element, prefix: str) -> str | None:
    return "notes" if division.get("type") in _EDITORIAL else None


def _orig(orig: Element, prefix: str) -> str | None:
    """Alone, it holds an accent or a doubled letter that normalising removed, unless it is a whole word."""
    if reason := _sic(orig, prefix):
        return reason
    return (
        "accents and letters of the original spelling" if len(_LETTERS.findall(text_of(orig))) <= 2 else None
    )


def _ref(ref: Element, prefix: str) -> str | None:
    text = text_of(ref)
    return "citations" if has_digit(text) and (len(text) < 24 or is_citation(text.strip("() \n"))) else None


def _break(mark: Element, prefix: str) -> None:
    """A break adds no space of its own, and `break="no"` takes away the space around it."""
    if mark.get("break") == "yes":
        mark.tail = " " + (mark.tail or "")
    elif mark.get("break") == "no":
        mark.tail = (mark.tail or "").lstrip()
        previous, parent = mark.getprevious(), mark.getparent()
        if previous is not None:
            previous.tail = (previous.tail or "").rstrip().removesuffix("-")
        elif parent is not None:
            parent.text = (parent.text or "").rstrip().removesuffix("-")


def _gap(gap: Element, prefix: str) -> None:
    gap.clear(keep_tail=True)
    gap.text = "[…]" if local_name(gap) == "gap" else " "
    gap.tag = prefix + "seg"


_RULES = {
    "note": _note,
    "app": _choice,
    "choice": _choice,
    "orig": _orig,
    "sic": _sic,
    "div": _division,
    "ref": _ref,
    "lb": _break,
    "pb": _break,
    "cb": _break,
    "gap": _gap,
    "space": _gap,
    "caesura": _gap,
}
