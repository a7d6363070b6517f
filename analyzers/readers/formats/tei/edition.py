"""Reducing a TEI body to the text that its editor accepts, with only the elements that shape passages.

lxml removes elements in C, many times faster than Python could walk past them.
"""

import re
from collections import Counter
from itertools import islice

from lxml import etree

from sandhi_index.analyzers.readers.formats.tei import alternatives
from sandhi_index.analyzers.readers.formats.tei.labels import XML_LANG
from sandhi_index.analyzers.readers.passages.language import is_plainly_sanskrit, sanskrit_in
from sandhi_index.analyzers.readers.passages.notation import has_digit, is_citation
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

RARE_MARKUP = ("xml:lang", *alternatives.SIGNS_OF_REPEATS)
_DROP = "dropped"
_KEEP = "kept"
# Stripping a tag leaves two pieces of text, and lxml takes quadratic time to join a long run of pieces.
# So one tag in this many is kept, under a name that the walker ignores.
_LONGEST_RUN = 997
_SHORTEST_TEXT = 40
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
    "second forms of the same text": ("repeat",),
}
_INLINE = (
    *("hi", "seg", "mentioned", "supplied", "unclear", "sic", "corr", "reg", "orig", "lem", "app", "choice"),
    *("rdgGrp", "subst", "add", "name", "persName", "placeName", "term", "foreign", "emph", "s", "w", "c"),
    *("pc", "ref", "anchor", "lb", "cb", "abbr", "expan", "ex", "title", "g", "num"),
)
_EDITORIAL = ("apparatus", "notes", "footnotes", "endnotes", "bibliography", "index", "contents", "toc")
_NEVER_TEXT = (
    "analysis",
    "apparatus",
    "variant",
    "sources",
    "parallels",
    "testimonia",
    "translation",
    "philcomm",
)
_TEXT_NOTES = ("commentary", "comm", "ṭīkā", "bhāṣya")
_FOREIGN = re.compile(
    r"(?:en|eng|de|deu|ger|fr|fra|fre|it|nl|ru|la|ja|zh|bo|bod|tib|hi|hin|nl|nld|ita|rus|lat|jpn|zho)(?:-|$)",
    re.I,
)
_WITH_LANGUAGE = etree.XPath(".//@xml:lang/..")


def reduce_to_edition(body: Element, left_out: Counter[str], signs: set[str]) -> str:
    """Removes notes, rejected readings and inline tags. A note that only gives a page becomes a `pb`.

    `signs` are those of RARE_MARKUP that the file has, as each costs a pass over the
    tree. The result is the text of the notes, which might have been the author's.
    """
    prefix = str(body.tag).removesuffix(local_name(body))
    if not signs.isdisjoint(alternatives.SIGNS_OF_REPEATS):
        for element in alternatives.repeats_in(body, prefix):
            element.tag = prefix + "repeat"
    if "xml:lang" in signs:
        for element in _WITH_LANGUAGE(body):
            if element is not body and _is_foreign(element):
                element.tag = prefix + "otherLanguage"
    notes = _notes_beside_the_text(body, prefix)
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
    return notes


def is_sanskrit_tag(language: str) -> bool:
    return language.lower().partition("-")[0] in ("sa", "san")


def _notes_beside_the_text(body: Element, prefix: str) -> str:
    """If there is hardly any other text, the notes are the text: a commentary kept in a file of its own."""
    notes = [
        note
        for note in body.iter(prefix + "note")
        if (kind := note.get("type")) not in _NEVER_TEXT
        and kind not in _TEXT_NOTES
        and next(note.iterancestors(prefix + "note", prefix + "app"), None) is None
    ]
    text = "\n".join(map(text_of, notes))
    if len(text) < _SHORTEST_TEXT:
        return text
    whole = text_of(body)
    if 2 * len(text) < len(whole):
        return text
    beside = len("".join(whole.split())) - len("".join(text.split()))
    if sanskrit_in(text, "iast") < 10 * beside:
        return text
    for note in notes:
        note.tag = prefix + "commentary"
        if not note.get("n") and (target := note.get("target") or note.get("corresp") or "").strip():
            note.set("n", target.split()[0].rpartition("#")[2])
    return ""


def _is_foreign(element: Element) -> bool:
    if not _FOREIGN.match(element.get(XML_LANG, "")) or local_name(element) == "note":
        return False
    if len(text := text_of(element).strip()) > 40 and is_plainly_sanskrit(text.lower()):  # a wrong tag
        return False
    blocks = element.iterdescendants("{*}div", "{*}p", "{*}lg", "{*}l")
    return not any(is_sanskrit_tag(block.get(XML_LANG, "")) for block in blocks)


# Each rule may change its element, and names the kind of thing that it is if it must go.


def _note(note: Element, prefix: str) -> str | None:
    kind = note.get("type", "")
    if kind in _TEXT_NOTES and not _FOREIGN.match(note.get(XML_LANG, "")):
        note.tag = prefix + "commentary"
        return None
    if kind == "analysis":
        return "repeats with the sandhi undone"
    if not kind and len(note) == 1 and not note.text and note[0].get("rend") and not note[0].tail:
        page = text_of(note).strip()
        if is_citation(page) and (not page[0].islower() or page.startswith(("p.", "fol"))):
            note.clear(keep_tail=True)
            note.tag = prefix + "pb"
            note.set("n", page)
            return None
    return "notes"


def _division(division: Element, prefix: str) -> str | None:
    kind = division.get("type")
    if kind == "translation" and not is_sanskrit_tag(division.get(XML_LANG, "")):
        return "translations"
    return "notes" if kind in _EDITORIAL else None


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
    "app": alternatives.choose_reading,
    "choice": alternatives.choose_reading,
    "orig": alternatives.reject_original,
    "sic": alternatives.reject_if_corrected,
    "div": _division,
    "ref": _ref,
    "lb": _break,
    "pb": _break,
    "cb": _break,
    "gap": _gap,
    "space": _gap,
    "caesura": _gap,
}
