"""Reduces a TEI body to the text that its editor accepts, and reads the labels of its elements.

Elements are removed by lxml, in C, many times faster than Python could walk past them. `prefix` is always
the document's namespace in braces, and `left_out` records what was removed, by kind.
"""

import re
from collections import Counter
from itertools import islice

from lxml import etree

from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages.language import bare_letters, is_plainly_sanskrit, sanskrit_in
from sandhi_index.analyzers.readers.passages.notation import has_digit, is_citation, span_of, tidy
from sandhi_index.analyzers.readers.sources.safe_xml import Element, local_name, text_of

# The label of an element, and its line in the file.


_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_COUNTED = ("div", "p", "ab", "lg", "l", "s", "seg")
_GENERATED_ID = re.compile(r"__|[0-9A-Fa-f]{12}|^(?:d\d+e|id[mp]?|N)\d+$|_p\d{4,}$|^[0-9a-z]{8}-[0-9a-f]{4}-")
# An xml:id may hold few signs, so converters spell the others out.
_SIGNS = {
    "comma": ",",
    "asterisk": "*",
    "colon": ":",
    "semicolon": ";",
    "at-sign": "@",
    "equals-sign": "=",
    "pipeline": "|",
    "forward-slash": "/",
    "plus-sign": "+",
    "question-mark": "?",
    "space": " ",
    "left-parenthesis": "(",
    "right-parenthesis": ")",
    "left-square-bracket": "[",
    "right-square-bracket": "]",
    "left-curly-bracket": "{",
    "right-curly-bracket": "}",
}
_ESCAPE = re.compile(rf"_({'|'.join(_SIGNS)}|x00[2-7][0-9A-E])_")
_FIRST_TEXT = etree.XPath("string((.//text())[1])")
_LAST_EXACT_LINE = 65534


def label_of(element: Element) -> str:
    """Return the better of an element's `n` and `xml:id`, or "". An id that a program made up is ignored."""
    if not element.keys():
        return ""
    number, name = element.get("n", ""), element.get(_XML_ID, "")
    if name.count("_") > 1:
        name = _ESCAPE.sub(_unescape_sign, name).rstrip("|:,")
    if name and (_GENERATED_ID.search(name) or not has_digit(name)):
        name = ""
    elif "-" in name and (kind := name.rstrip("0123456789")[:-1].rpartition("-")[2]):
        # "chapter-3-lg-55" counts the file's elements, whatever the edition calls them.
        name = "" if kind in _COUNTED or (number and kind == element.get("type")) else name
    if number and not (name and number.replace(".", "").isalnum() and number.strip(".") in name):
        return " ".join(number.split())
    return name.strip()


def label_of_lines(first: Element, last: Element) -> str:
    """Return a reference for a verse from the labels of its first and last lines, or ""."""
    start, end = label_of(first), label_of(last)
    if not has_digit(start) or start.isdigit():
        return ""
    verse = start.rstrip("ab")
    is_whole = start[len(verse) :].startswith("a") and end != start and end.rstrip("abcdefgh") == verse
    return verse.rstrip("._") if is_whole else span_of(start, end)


def citation_in(label: Element) -> str:
    """Return the text of a `label` or `head` if it is a citation, else ""."""
    text = text_of(label).strip(" \n\t/|।॥")
    return tidy(text) if is_citation(text) else ""


def line_of(element: Element) -> int:
    """Return the line of the file in which an element starts."""
    line = element.sourceline or 1
    # libxml2 keeps 16 bits for an element's line. Past them, it gives the line where its first text ends.
    return line if line <= _LAST_EXACT_LINE else line - str(_FIRST_TEXT(element)).count("\n")


def _unescape_sign(escape: re.Match[str]) -> str:
    """Return the character that an escape in an id, such as `_comma_`, stands for."""
    return _SIGNS.get(escape[1]) or chr(int(escape[1][1:], 16))


# Choosing among what TEI sets side by side: variants, corrections, and two forms of one text.


_PREFERRED = ("lem", "corr", "reg", "expan", "add")
_LETTERS = re.compile(r"[^\W\d_]")
_SIGNS_OF_REPEATS = ("-ignore", "exclude=", "sameAs=", "-Deva")
_COMPARED = 2_000
_LIKENESS = 75
_NOT_IN_LATIN = re.compile(r"(?:ltn|latn?|latin|roman|iast)-ignore", re.I)


def _choose_reading(choice: Element, prefix: str) -> None:
    """Keep the editor's reading in an `app` or a `choice`, and retag the others as `rdg` for removal."""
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
    """Return whether an element stands directly in a division or a verse, and not in running text."""
    parent = element.getparent()
    return parent is not None and local_name(parent) in ("div", "body", "lg")


def _reject_if_corrected(sic: Element, prefix: str) -> str | None:
    """Return the kind to drop a `sic` as, if its correction follows it with no `choice`, else None."""
    following = sic.getnext()
    is_corrected = (
        following is not None and not sic.tail and following.tag in (prefix + "corr", prefix + "reg")
    )
    return "rejected readings" if is_corrected else None


def _reject_unless_restored(deletion: Element, prefix: str) -> str | None:
    """Return the kind to drop a `del` as, unless a `restore` around it or inside it cancels it."""
    around = next(deletion.iterancestors(prefix + "restore", prefix + "del"), None)
    if around is not None and around.tag == prefix + "restore":
        deletion.tag = prefix + "seg"
        return None
    if len(deletion) and (restored := deletion.findall(prefix + "restore")):
        deletion.tag, deletion.text = prefix + "seg", None
        for child in deletion:
            child.tag, child.tail = child.tag if child in restored else prefix + "rdg", None
        return None
    return "rejected readings"


def _find_other_versions(body: Element, prefix: str) -> tuple[str, list[Element]]:
    """Return the version to read where a stanza stands in several, and the elements of the others.

    It is the one that most stanzas have and that is cut into the fewest words: the text as it is recited.
    """
    from rapidfuzz import fuzz

    siblings: dict[tuple[Element | None, object], dict[str, list[Element]]] = {}
    for element in body.iterdescendants(*(prefix + name for name in ("lg", "l", "p", "ab"))):
        if version := element.get("source") or element.get("edRef"):
            siblings.setdefault((element.getparent(), element.tag), {}).setdefault(version, []).append(
                element
            )
    stanzas = []
    counts: Counter[str] = Counter()
    words: Counter[str] = Counter()
    for versions in (found for found in siblings.values() if len(found) > 1):
        texts = {name: " ".join(map(text_of, parts))[:_COMPARED] for name, parts in versions.items()}
        letters = {name: bare_letters(text) for name, text in texts.items()}
        for model in list(letters.values())[:3]:  # the first may be a translation
            alike = [name for name in versions if fuzz.ratio(model, letters[name]) >= _LIKENESS]
            if len(alike) > 1:
                stanzas.append({name: versions[name] for name in alike})
                counts.update(alike)
                words.update({name: len(texts[name].replace("-", " ").split()) for name in alike})
                break
    ranks = {
        name: at for at, name in enumerate(sorted(counts, key=lambda name: (-counts[name], words[name])))
    }
    others = [
        part for one in stanzas for name in sorted(one, key=ranks.__getitem__)[1:] for part in one[name]
    ]
    return next(iter(ranks), ""), others


def _reject_original(orig: Element, prefix: str) -> str | None:
    """Return the kind to drop an `orig` as, or None to keep it.

    It goes if it is corrected, or holds just an accent or a doubled letter that normalising removed.
    """
    if reason := _reject_if_corrected(orig, prefix):
        return reason
    return (
        "accents and letters of the original spelling" if len(_LETTERS.findall(text_of(orig))) <= 2 else None
    )


def _find_repeats(body: Element, prefix: str) -> list[Element]:
    """Return the elements that repeat a neighbour's text, for another view or in another script."""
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
        elif name := element.get(_XML_ID):
            seen.add(name)
    return repeats


def _is_transliteration(element: Element, before: Element) -> bool:
    """Return whether an element has the letters of the one before it, under another `xml:lang`."""
    if before.tag != element.tag or before.get(_XML_LANG) == element.get(_XML_LANG):
        return False
    return bare_letters(text_of(element)) == bare_letters(text_of(before))


# Reducing a body to the elements that shape passages.


RARE_MARKUP = ("xml:lang", " source=", "edRef=", *_SIGNS_OF_REPEATS)
_DROP = "dropped"
_KEEP = "kept"
# Stripping a tag leaves two pieces of text, and lxml takes quadratic time to join a long run of pieces.
# So one tag in this many is kept, under a name that the walker ignores.
_LONGEST_RUN = 997
_SHORTEST_TEXT = 40
_XINCLUDE = "{http://www.w3.org/2001/XInclude}include"
INCLUSIONS = "XIncludes"
_NO_TEXT = {
    "rejected readings": ("rdg", "surplus"),
    "notes": (
        "witDetail",
        "wit",
        "listApp",
        "listWit",
        "figDesc",
        "desc",
        "interp",
        "interpGrp",
        "spanGrp",
        "fs",
    ),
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


def reduce_to_edition(body: Element, left_out: LeftOut, signs: set[str]) -> None:
    """Remove notes and rejected readings from a body.

    `signs` are those of `RARE_MARKUP` that the file has, as each costs a pass over the tree.
    """
    prefix = str(body.tag).removesuffix(local_name(body))
    if not signs.isdisjoint(_SIGNS_OF_REPEATS):
        for element in _find_repeats(body, prefix):
            element.tag = prefix + "repeat"
    version = ""
    if " source=" in signs or "edRef=" in signs:
        version, others = _find_other_versions(body, prefix)
        for element in others:
            element.tag = prefix + "otherVersion"
    if "xml:lang" in signs:
        for element in _WITH_LANGUAGE(body):
            if element is not body and _is_foreign(element):
                element.tag = prefix + "otherLanguage"
    _sort_out_notes(body, prefix)
    rules = {prefix + name: rule for name, rule in _RULES.items()}
    kinds = {prefix + name: kind for kind, names in _NO_TEXT.items() for name in names}
    kinds[_XINCLUDE] = INCLUSIONS
    if version:
        kinds[prefix + "otherVersion"] = f"other versions than {version[:40]} of the same text"
    dropped = 0
    for element in list(body.iter(*rules, *kinds)):
        tag = str(element.tag)
        if kind := kinds.get(tag) or (tag in rules and rules[tag](element, prefix)):
            record_omission(element, kind, left_out)
            dropped += 1
            element.tag = _DROP
            if not dropped % _LONGEST_RUN:
                element.clear(keep_tail=True)
                element.tag = _KEEP
    for reading in body.iter(prefix + "rdg"):
        left_out.add("rejected readings", text_of(reading), 0)
    etree.strip_elements(body, _DROP, prefix + "rdg", with_tail=False)


def strip_inline_tags(body: Element) -> None:
    """Remove the tags that don't shape passages, and keep their text."""
    prefix = str(body.tag).removesuffix(local_name(body))
    inline = [prefix + name for name in _INLINE]
    for element in list(islice(body.iter(*inline), _LONGEST_RUN, None, _LONGEST_RUN)):
        element.tag = _KEEP
    etree.strip_tags(body, *inline)


def record_omission(element: Element, kind: str, left_out: LeftOut) -> None:
    """Record an element as left out. A note that is not typed as apparatus may be the author's commentary."""
    doubtful = kind == "front and back matter" or (
        kind == "notes" and local_name(element) == "note" and element.get("type") not in _NEVER_TEXT
    )
    doubtful = doubtful and next(element.iter("{*}app"), next(element.iterancestors("{*}app"), None)) is None
    left_out.add(kind, text_of(element) if len(element) else element.text or "", doubtful=doubtful)


def _is_sanskrit_tag(language: str) -> bool:
    """Return whether an `xml:lang` value means Sanskrit."""
    return language.lower().partition("-")[0] in ("sa", "san")


def _sort_out_notes(body: Element, prefix: str) -> None:
    """Retag a body's notes as text, if it has hardly any other.

    Such a file is a commentary that is kept apart from its root text.
    """
    notes = [
        note
        for note in body.iter(prefix + "note")
        if (kind := note.get("type")) not in _NEVER_TEXT
        and kind not in _TEXT_NOTES
        and next(note.iterancestors(prefix + "note", prefix + "app"), None) is None
    ]
    text = "\n".join(map(text_of, notes))
    if len(text) < _SHORTEST_TEXT:
        return
    whole = text_of(body)
    if 2 * len(text) < len(whole):
        return
    beside = len("".join(whole.split())) - len("".join(text.split()))
    if sanskrit_in(text, "iast") < 10 * beside:
        return
    for note in notes:
        note.tag = prefix + "commentary"
        if not note.get("n") and (target := note.get("target") or note.get("corresp") or "").strip():
            note.set("n", target.split()[0].rpartition("#")[2])


def _is_foreign(element: Element) -> bool:
    """Return whether an element is tagged as another language, and neither is nor holds Sanskrit."""
    if not _FOREIGN.match(element.get(_XML_LANG, "")) or local_name(element) == "note":
        return False
    if len(text := text_of(element).strip()) > 40 and is_plainly_sanskrit(text.lower()):  # a wrong tag
        return False
    blocks = element.iterdescendants("{*}div", "{*}p", "{*}lg", "{*}l")
    return not any(_is_sanskrit_tag(block.get(_XML_LANG, "")) for block in blocks)


# Each rule may change its element, and names the kind of thing that it is if it must go.


def _reduce_note(note: Element, prefix: str) -> str | None:
    """Return the kind to drop a note as. A commentary is kept instead, and a mere page becomes a `pb`."""
    kind = note.get("type", "")
    if kind in _TEXT_NOTES and not _FOREIGN.match(note.get(_XML_LANG, "")):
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


def _reject_division(division: Element, prefix: str) -> str | None:
    """Return the kind to drop a translation or an editor's division as, or None to keep it."""
    kind = division.get("type")
    if kind == "translation" and not _is_sanskrit_tag(division.get(_XML_LANG, "")):
        return "translations"
    return "notes" if kind in _EDITORIAL else None


def _reject_citation(ref: Element, prefix: str) -> str | None:
    """Return the kind to drop a `ref` as if it is a citation, or None to keep its text."""
    text = text_of(ref)
    return "citations" if has_digit(text) and (len(text) < 24 or is_citation(text.strip("() \n"))) else None


def _space_break(mark: Element, prefix: str) -> None:
    """Put a space at a break with `break="yes"`, and join the word around one with `break="no"`."""
    if mark.get("break") == "yes":
        mark.tail = " " + (mark.tail or "")
    elif mark.get("break") == "no":
        mark.tail = (mark.tail or "").lstrip()
        previous, parent = mark.getprevious(), mark.getparent()
        if previous is not None:
            previous.tail = (previous.tail or "").rstrip().removesuffix("-")
        elif parent is not None:
            parent.text = (parent.text or "").rstrip().removesuffix("-")


def _replace_gap(gap: Element, prefix: str) -> None:
    """Replace a `gap` with "[…]", and a `space` or a `caesura` with a space."""
    gap.clear(keep_tail=True)
    gap.text = "[…]" if local_name(gap) == "gap" else " "
    gap.tag = prefix + "seg"


def _keep_if_numbered(sentence: Element, prefix: str) -> None:
    """Make a numbered sentence, such as a sūtra, a block of its own, unless its paragraph has a label."""
    parent = sentence.getparent()
    if has_digit(sentence.get("n", "")) and parent is not None and not label_of(parent):
        sentence.tag = prefix + "ab"


_RULES = {
    "del": _reject_unless_restored,
    "s": _keep_if_numbered,
    "note": _reduce_note,
    "app": _choose_reading,
    "choice": _choose_reading,
    "orig": _reject_original,
    "sic": _reject_if_corrected,
    "div": _reject_division,
    "ref": _reject_citation,
    "lb": _space_break,
    "pb": _space_break,
    "cb": _space_break,
    "gap": _replace_gap,
    "space": _replace_gap,
    "caesura": _replace_gap,
}


# EpiDoc, the TEI of inscriptions: beside the edition stand a translation, a commentary and an apparatus.


_NO_LANGUAGE = re.compile(r"(?:und|mul|zxx)(?:-|$)|$")
_REMARKS = ("note", "rdg", "listApp", "del", "bibl")
_BLOCKS = ("{*}div", "{*}p", "{*}ab", "{*}lg", "{*}l", "{*}head")


def editions_in(body: Element, left_out: LeftOut) -> list[Element]:
    """Return a body's EpiDoc editions, if any, and count its other divisions as left out."""
    editions = body.findall("{*}div[@type='edition']")
    for division in body if editions else ():
        if division not in editions and local_name(division) == "div":
            left_out.add(f"the editor's {division.get('type', 'remarks')[:20]}", text_of(division))
    return editions


def other_language(edition: Element) -> str:
    """Return the language that an edition declares, or "" if it declares none or has a part in Sanskrit."""
    declared = edition.get(_XML_LANG, "")
    return "" if _NO_LANGUAGE.match(declared) or _marked_as_sanskrit(edition) else declared


def _marked_as_sanskrit(element: Element) -> list[Element]:
    """Return the outermost elements tagged as Sanskrit, this one included, but none inside a note."""
    if _is_sanskrit_tag(element.get(_XML_LANG, "")):
        return [element]
    children = (child for child in element if local_name(child) not in _REMARKS)
    return [part for child in children for part in _marked_as_sanskrit(child)]


def sanskrit_parts(edition: Element, left_out: LeftOut) -> list[Element]:
    """Return an inscription's Sanskrit parts. Its line breaks become page breaks, by which prose is cited."""
    page = ""
    for mark in list(edition.iter("{*}lb", "{*}pb")):
        if local_name(mark) == "pb":
            page = mark.get("n", "")
        elif number := mark.get("n"):
            mark.tag = str(mark.tag).removesuffix("lb") + "pb"
            mark.set("n", f"face {page} l. {number}" if page else f"l. {number}")
    declared = edition.get(_XML_LANG, "")
    if not (_NO_LANGUAGE.match(declared) or _is_sanskrit_tag(declared)):
        parts = _marked_as_sanskrit(edition)
        left_out.add_removed(
            "passages in other languages", text_of(edition), " ".join(map(text_of, parts)), 1
        )
        return parts
    for block in list(edition.iterdescendants(*_BLOCKS)):
        if other_language(block):
            left_out.add("passages in other languages", text_of(block))
            block.clear(keep_tail=True)
    return [edition]
