"""What TEI's attributes call an element, and where in the file it stands."""

import re

from lxml import etree

from sandhi_index.analyzers.readers.passages.notation import has_digit, is_citation, span_of, tidy
from sandhi_index.analyzers.readers.sources.safe_xml import Element, text_of

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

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
    """The better of an element's `n` and `xml:id`, unless a program made the id up."""
    if not element.keys():
        return ""
    number, name = element.get("n", ""), element.get(XML_ID, "")
    if name.count("_") > 1:
        name = _ESCAPE.sub(_sign, name).rstrip("|:,")
    if name and (_GENERATED_ID.search(name) or not has_digit(name)):
        name = ""
    if number and not (name and number.replace(".", "").isalnum() and number.strip(".") in name):
        return " ".join(number.split())
    return name.strip()


def label_of_lines(first: Element, last: Element) -> str:
    """For a verse that has no label but those of its lines."""
    start, end = label_of(first), label_of(last)
    if not has_digit(start) or start.isdigit():
        return ""
    verse = start.rstrip("ab")
    is_whole = start[len(verse) :].startswith("a") and end != start and end.rstrip("abcdefgh") == verse
    return verse.rstrip("._") if is_whole else span_of(start, end)


def number_in(label: Element) -> str:
    text = text_of(label).strip(" \n\t/|।॥")
    return tidy(text) if is_citation(text) else ""


def line_of(element: Element) -> int:
    line = element.sourceline or 1
    # libxml2 keeps 16 bits for an element's line. Past them, it gives the line where its first text ends.
    return line if line <= _LAST_EXACT_LINE else line - str(_FIRST_TEXT(element)).count("\n")


def _sign(escape: re.Match[str]) -> str:
    return _SIGNS.get(escape[1]) or chr(int(escape[1][1:], 16))
