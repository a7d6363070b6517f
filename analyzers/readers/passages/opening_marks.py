"""The marks that begin a line: a page, or a reference that leads its text."""

import re

from sandhi_index.analyzers.readers.passages.notation import (
    CAPITAL,
    DOTTED,
    NUMBER,
    SIGLUM,
    STOPS,
    TAGGED,
    UNIT,
    tidy,
)
from sandhi_index.analyzers.readers.passages.roles import ReferenceMark, Role

REACH = 32
LINE_END = re.compile(rf"[ \t{STOPS}.]{{0,12}}(?:\n|\Z)")
_USUAL_LEAD = re.compile(
    r"((?:[A-Z][A-Za-z]{1,8}_?)?[0-9]{1,5}(?:[.,][0-9]{1,4}){1,4}[a-f]{0,2})[./]? (?=[a-z])"
)
_LEADING = re.compile(
    rf"[ \t]{{0,32}}(?:[_*=-]{{3,24}} ?)?(?:START |(?P<end>END ))?"
    rf"(?P<ref>(?:{UNIT} |(?P<sigla>(?:{SIGLUM} ){{0,2}})(?:§ ?|section: )?)"
    rf"(?:{TAGGED}|(?:{SIGLUM}|[a-z](?=\d+\.\d))?{NUMBER})"
    rf"(?: = (?:{SIGLUM} )?(?:{TAGGED}|{NUMBER})| \d{{1,4}}[a-h]?(?= )){{0,5}})"
    rf"(?:[\]:{STOPS}]{{0,2}}(?=\s|\Z)|(?<=[.),])|/\.|<>)"
)
PAGE_LINE = re.compile(
    r"[ \t\f]{0,80}(?:[-–—]{1,40} ?|[\[({<%:] ?)?"
    r"(?P<word>(?:\[\[?[Pp]?(?=\d+\]\])|(?<=<)|(?:[A-Z][a-z]{2,12}, )?[Pp](?:age|g?\.| )|PAGE"
    r"|पृष्ठम्?|पृ[.॰।]|प्[.।]) ?)?(\d{1,4})"
    r"(?(word)(?: ?[-–—]{1,40}| ?[\])}>]\]?)?|(?: ?[-–—])?)[ \t]{0,80}$",
    re.M,
)
_FOLIO = re.compile(
    r"[ \t]{0,32}[(\[]?[Ff]ol(?:io|\.) ?(\d{1,4} ?[abrv]?\??)[)\]]?(?: \([^()\n]{1,160}\))?$", re.M
)
# As the Muktabodha library marks a page: "p. 2)", or the same put into Devanagari.
PAGE_IN_LINE = re.compile(r"^(?:प्[।.]|p\.) (\d{1,4}[abअ]?)\)", re.M)
EDITIONS_PAGE = re.compile(r"^\[ ?([A-Z][A-Za-z]{1,12}) (?:ed\.? )?p\.? ?(\d{1,4})[ >-]{0,8}\]$", re.M)
_PRINTED_PAGE = re.compile(
    rf"[ \t]{{0,32}}[(\[]({CAPITAL}[^\s\d_]{{0,15}} (?:[IVX]{{1,4}} )?\d{{1,4}}[abrv]?)[)\]]$", re.M
)
_SHORT_SIGLUM = re.compile(r"\w{2,4} \d{1,4}\.")
_YEAR = re.compile(r"(?:1[89]|20)\d\d\b")


def is_printed_page(block: str) -> bool:
    return _PRINTED_PAGE.fullmatch(block) is not None


def usual_lead(text: str, free: int, digit: int) -> ReferenceMark | None:
    """A short cut for the many files that begin each line as in `1.2.3 `."""
    line = text.rfind("\n", max(digit - 12, 0), digit) + 1
    lead = _USUAL_LEAD.match(text, line) if line >= free and digit - line < 12 else None
    return ReferenceMark(line, lead.end() - 1, lead[1], Role.LEADING) if lead else None


def line_before(text: str, at: int) -> str:
    """The last few characters of the line before `at`, spaces apart."""
    return text[max(0, at - REACH) : at].rpartition("\n")[2].rstrip()


def opening_line(text: str, line: int) -> ReferenceMark | None:
    if page := PAGE_LINE.match(text, line):
        number = tidy(page[2])
        if not page[0].strip().isdigit():
            return ReferenceMark(line, page.end(), "p. " + number, Role.PAGE)
        # A plain number is a verse's if it stands before one or after one, and else breaks into a sentence.
        if (page.end() == len(text) and not line) or (
            line and not line_before(text, line - 1).endswith(tuple(STOPS))
        ):
            return ReferenceMark(line, page.end(), number, Role.PAGE)
    if folio := _FOLIO.match(text, line):
        return ReferenceMark(line, folio.end(), "fol. " + folio[1], Role.PAGE)
    # Within a sentence, a line such as (Vaidya 13) gives a printed edition's page.
    if (
        line
        and (page := _PRINTED_PAGE.match(text, line))
        and not line_before(text, line - 1).endswith(tuple(STOPS))
    ):
        return ReferenceMark(line, page.end(), page[1], Role.PAGE)
    leading = _LEADING.match(text, line)
    if not leading:
        return None
    ref = leading["ref"]
    if ref.count("(") > ref.count(")") or is_numbered_word(ref):
        return None
    if leading["sigla"]:
        # One capitalised word and a plain number may be text: "Agaccha 2" repeats a mantra's word.
        capitals = sum(map(str.isupper, leading["sigla"]))
        alone = LINE_END.match(text, leading.end()) or (ref.endswith(".") and "-" in ref)
        is_paragraph = "§" in ref or _SHORT_SIGLUM.fullmatch(ref)
        if _YEAR.search(ref) or not (
            is_paragraph or DOTTED.search(ref) or capitals > 1 or (capitals and alone)
        ):
            return None
    return ReferenceMark(line, leading.end(), tidy(ref), Role.CLOSING if leading["end"] else Role.LEADING)


def is_numbered_word(token: str) -> bool:
    """Some editions tell homonyms apart so: sarvago_1."""
    return token[0].islower() and token.islower() and not DOTTED.search(token)
