"""Find the marks in a text that may be references: `// BhG_1.1 //`, `॥ १ ॥`, `6.1.101`, `(3.1)`, `[p. 7]`.

Every mark holds a digit, so the search goes from digit to digit and looks a bounded way around each.
Whether a mark really numbers the text is decided later, from the whole file (conventions.py).
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import islice, pairwise
from typing import NamedTuple

from sandhi_index.analyzers.readers.passages.notation import (
    CAPITAL,
    DIGIT,
    IN_WORD,
    LETTER,
    NAMES_A_PAGE,
    NUMBER,
    SIGLUM,
    STOPS,
    TAGGED,
    TWO_STOPS,
    UNIT,
    VERSE_END,
    Locus,
    has_letter,
    is_citation,
    parse_locus,
    tidy,
)


class Role(Enum):
    """Where a mark stands in relation to its text."""

    LEADING = auto()
    CLOSING = auto()
    TRAILING = auto()
    """Ends a line without daṇḍas around it: the text's own number, or the source of a quotation."""
    ASIDE = auto()
    """Stands within a line: a source, a page, or a footnote's number."""
    PAGE = auto()
    HEADING = auto()
    """Not a mark: a heading is cited by the section that it opens."""
    GIVEN = auto()
    """Not a mark: the markup or a column states the reference."""


class ReferenceMark(NamedTuple):
    """A locus, and the characters to take out of the text for it."""

    start: int
    end: int
    locus: Locus
    role: Role


_REACH = 32
_STOPS = tuple(STOPS)
_DOTTED = re.compile(r"\d\\?[.,:-]\d")
_ONE_TOKEN = re.compile(rf"{NUMBER}|{TAGGED}")
_LINE_END = re.compile(rf"[ \t{STOPS}.]{{0,12}}(?:\n|\Z)")


def _mark(start: int, end: int, ref: str, role: Role, form: str = "") -> ReferenceMark:
    return ReferenceMark(start, end, parse_locus(tidy(ref), form), role)


def _line_before(text: str, at: int) -> str:
    """Return the last few characters of the line before `at`, without trailing spaces."""
    return text[at - _REACH if at > _REACH else 0 : at].rpartition("\n")[2].rstrip()


# The marks that only one collection writes


class HouseStyle(NamedTuple):
    """A collection's own kind of mark, which is sought only in files that show it."""

    name: str
    is_used_in: Callable[[Iterable[str]], bool]
    """Takes a file's blocks."""
    mark_at: Callable[[str, int, int], ReferenceMark | None]
    """Takes a text, the earliest start of a mark, and the place of a digit."""
    comes_first: bool = False
    """Whether the usual forms would misread its marks."""


_TAG_AT = re.compile(rf".*(?:(?<!{IN_WORD})(?<!_)|(?<=__))(?=_?{IN_WORD}+_)", re.S)
_TAG = re.compile(rf"(?:(?=[a-zāīūṛśṣ])[^\W\d_]{{2,}}?(?={CAPITAL}))?({TAGGED})")
_PAGE_END = re.compile(r"\)(?<=[\dabअ].)")
"""Far quicker to look for than the whole mark."""
_MUKTABODHA_PAGE = re.compile(r"^(?:प्[।.]|p\.) (\d{1,4}[abअ]?)\)", re.M)


def _gretil_tag(text: str, near: int, digit: int) -> ReferenceMark | None:
    """Find a tag such as `BhG_2.47` that no daṇḍa or bracket sets off. It may touch the word before it."""
    word = _TAG_AT.match(text, near, digit + 1) if "_" in text[near:digit] else None
    tag = _TAG.match(text, word.end()) if word else None
    if not tag or _is_numbered_word(tag[0]):
        return None
    left = _line_before(text, tag.start(1))
    if left.strip("*=-# ") and _LINE_END.match(text, tag.end()):
        role = Role.CLOSING
    else:
        role = Role.ASIDE if has_letter(left) and not left.endswith(_STOPS) else Role.LEADING
    return _mark(tag.start(1) - 2 * left.endswith("__"), tag.end(), tag[1], role)


def _muktabodha_page(text: str, near: int, digit: int) -> ReferenceMark | None:
    """Find a page marked `p. 2)`, or the same put into Devanagari."""
    page = _MUKTABODHA_PAGE.search(text, max(near, digit - 4), digit + 7)
    return _mark(*page.span(), "p. " + page[1], Role.PAGE) if page else None


GRETIL = HouseStyle("GRETIL", lambda blocks: any("_" in block for block in blocks), _gretil_tag)
MUKTABODHA = HouseStyle(
    "Muktabodha",
    lambda blocks: any(
        _MUKTABODHA_PAGE.search(block) for block in islice(blocks, 200) if _PAGE_END.search(block)
    ),
    _muktabodha_page,
    comes_first=True,
)
HOUSE_STYLES = (MUKTABODHA, GRETIL)


# The search

_REST_OF_NUMBER = re.compile(r"[\d.,\\]+")
_USUAL_CLOSING = re.compile(
    r" ?((?:[^\W\d]{1,16}(?:\([A-Z]\))?_)?[0-9][0-9.,]{0,24}(?<=\d)(?:[a-f]{2})?)(?: ?[/|]{1,2})?\s*\Z"
)
_USUAL_LEAD = re.compile(
    r"((?:[A-Z][A-Za-z]{1,8}_?)?[0-9]{1,5}(?:[.,][0-9]{1,4}){1,4}[a-f]{0,2})[./]? (?=[a-z])"
)
_USUAL_ASIDE = re.compile(r"(?<!ol\. \()(?:(?<=\[)[0-9]{1,4}\]|(?<=\()[0-9]{1,4}\))(?= ?[^\W\d_])")
_OPENER = re.compile(rf".*(?:[\n{STOPS}(\[{{<]|\.\.(?= ?\d))", re.S)


def split_usual(text: str) -> tuple[str, Locus | None] | None:
    """Return the text and its locus if it has no digit, or only `// BhG_1.1 //` at its end.

    Most blocks are of these two kinds, and need no search for marks.
    """
    digit = DIGIT.search(text)
    if not digit:
        return text, None
    at = digit.start()
    if len(text) - at > _REACH:
        return None
    near = at - 20 if at > 20 else 0
    stops = text.rfind("//", near, at) + 2
    if "|" in text:
        stops = max(stops, text.rfind("||", near, at) + 2)
    usual = _USUAL_CLOSING.match(text, stops) if stops > 4 and text[stops - 3] != "\n" else None
    return (text[:stops], parse_locus(usual[1])) if usual else None


def marks_in(text: str, styles: Sequence[HouseStyle] = HOUSE_STYLES) -> Iterator[ReferenceMark]:
    """Yield the marks of a text in order. None holds a line feed."""
    free = at = 0
    reach = 3 * _REACH
    leading = Role.LEADING  # looking up an enum's member is slow
    while digit := DIGIT.search(text, at):
        searched, at = at, digit.start()
        line = text.rfind("\n", at - reach if at > reach else 0, at) + 1
        if line < searched or at - line > reach:  # only a line's first digit can be in its opening mark
            line = -1
        if line >= 0 and at - line < 12 and (lead := _USUAL_LEAD.match(text, line)):
            free = at = lead.end() - 1
            yield ReferenceMark(line, at, parse_locus(lead[1]), leading)
        elif aside := _USUAL_ASIDE.match(text, at) if line < 0 or text[line].islower() else None:
            free = at = aside.end()
            yield ReferenceMark(at, at, parse_locus(aside[0][:-1], text[aside.start() - 1]), Role.ASIDE)
        elif (mark := _mark_around(text, free, line, at, styles)) and mark.start >= free and mark.end > at:
            yield mark
            free = at = mark.end
        elif number := _REST_OF_NUMBER.match(text, at):
            at = number.end()


def _mark_around(
    text: str, free: int, line: int, digit: int, styles: Sequence[HouseStyle]
) -> ReferenceMark | None:
    """Return the mark that holds a digit.

    `free` is where the last mark ended. `line` is where this line starts, or -1 if the mark can't open it.
    """
    near = max(free, digit - _REACH)
    opener = _OPENER.match(text, near, digit + 1)
    inside = opener.end() if opener else 0
    sign = text[inside - 1] if opener else "\n"
    mark = None
    if sign in _CLOSERS:
        mark = _in_brackets(text, inside)
    elif sign != "\n":
        mark = _after_stop(text, free, inside)
    if (not mark or mark.role is Role.ASIDE) and line >= 0:
        mark = _page_line(text, line) or _opening_line(text, line) or mark
    mark = mark or _ending_line(text, digit)
    for style in styles:
        if not mark or style.comes_first:
            mark = style.mark_at(text, near, digit) or mark
    return mark


_BETWEEN_STOPS = re.compile(
    rf"((?:[^\n{STOPS}]|(?<=\d)[/|।](?=\d)){{1,56}})(?:([{STOPS}](?: ?[{STOPS}])?)|$)", re.M
)
_OPEN_ENDED = re.compile(rf" {{0,2}}({TAGGED}|\d[\d.,\\-]{{0,24}}(?<=\d))(?: ?\.\.|(?=[ \t]))")
_SPACED = re.compile(rf" ?(\d{{1,4}}(?: ?[-–.,|।] ?\d{{1,4}}){{1,5}}) ?{TWO_STOPS}")
_SECOND_NUMBER = re.compile(rf" ?(\d{{1,4}}) ?{TWO_STOPS}")
_ENDS_IN_TWO_STOPS = re.compile(rf"(?:{TWO_STOPS}|\.\.)\Z")


def _after_stop(text: str, free: int, inside: int) -> ReferenceMark | None:
    """Return the mark that follows a daṇḍa."""
    left = _line_before(text, inside)
    double = _ENDS_IN_TWO_STOPS.search(left[-3:]) is not None
    words = left.rstrip(STOPS + ". ")
    if not double and words[-1:].isdigit():  # 1|2|3 is a citation
        return None
    between = _BETWEEN_STOPS.match(text, inside)
    ref = between[1].strip(" \t.") if between else ""
    if double and (spaced := _SPACED.match(text, inside)):
        between, ref = spaced, spaced[1].replace(" ", "")
    if between and (_ONE_TOKEN.fullmatch(ref) or (double and is_citation(ref) and ref[0] not in "([")):
        end = between.end()
        ends_line = (rest := _LINE_END.match(text, end)) is not None
        end += len(rest[0].rstrip()) if rest else 0
        # ।१०। closes a verse also within a line, but ।१।२।३। is a citation.
        double |= text[inside - 1] == text[end - 1] == "।" and ref.isdigit()
    elif double and (open_ended := _OPEN_ENDED.match(text, inside)):
        ref, end, ends_line = open_ended[1], open_ended.end(), False
    else:
        return None
    start = inside - len(left)
    if not words and start >= free and (start == 0 or text[start - 1] == "\n"):
        opens = not ends_line or (start == 0 and LETTER.search(text, end, end + _REACH))
        return _mark(start, end, ref, Role.LEADING if opens else Role.CLOSING)
    if not (double or ends_line):
        return None
    mark = _mark(inside, end, ref, Role.CLOSING)
    if not ends_line and (second := _SECOND_NUMBER.match(text, end)):
        mark.locus.second = int(second[1])
    return mark


_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_EDITIONS_PAGE = re.compile(r"^\[ ?([A-Z][A-Za-z]{1,12}) (?:ed\.? )?p\.? ?(\d{1,4})[ >-]{0,8}\]$", re.M)


def _in_brackets(text: str, inside: int) -> ReferenceMark | None:
    """Return the mark whose opening bracket stands just before `inside`."""
    start = inside - 1
    bracket = text[start]
    if bracket == "[" and (page := _EDITIONS_PAGE.match(text, start)):
        return _mark(*page.span(), f"{page[1]} p. {page[2]}", Role.PAGE)
    end = text.find(_CLOSERS[bracket], inside, inside + 49) + 1
    ref = text[inside : end - 1]
    if not end or "\n" in ref or bracket in ref or not is_citation(ref):
        return None
    locus = parse_locus(ref := tidy(ref), bracket)
    if ref[:1] == "#":  # a page of the typist's source: [#398]
        return ReferenceMark(start, end, locus, Role.PAGE)
    left = _line_before(text, start)
    if not left and (start < _REACH or "\n" in text[start - _REACH : start]):
        if page := _PAGE_LINE.match(text, start):
            return _mark(start, end, "p. " + page[2], Role.PAGE)
        if start == 0 or _ONE_TOKEN.fullmatch(ref):  # else a source, which a line break has moved here
            return ReferenceMark(start, end, locus, Role.LEADING)
    ends_sentence = left.endswith((*STOPS, ".")) or end == len(text) or _DOTTED.search(ref)
    if ends_sentence and (rest := _LINE_END.match(text, end)) and not NAMES_A_PAGE.search(ref):
        is_enclosed = left.endswith(VERSE_END) and rest[0].strip().startswith(VERSE_END)
        role = Role.CLOSING if is_enclosed else Role.TRAILING
        return ReferenceMark(start, end + len(rest[0].rstrip()), locus, role)
    if left.endswith(VERSE_END) and _DOTTED.search(ref.replace("-", " ")) and _ONE_TOKEN.fullmatch(ref):
        return ReferenceMark(start, end, locus, Role.TRAILING)
    # A bare number stays in the text, where it may be a quantity.
    return ReferenceMark(start - (text[start - 1] == " ") if has_letter(ref) else end, end, locus, Role.ASIDE)


_PAGE_LINE = re.compile(
    r"[ \t\f]{0,80}(?:[-–—]{1,40} ?|[\[({<%:] ?)?"
    r"(?P<word>(?:\[\[?[Pp]?(?=\d+\]\])|(?<=<)|(?:[A-Z][a-z]{2,12}, )?[Pp](?:age|g?\.| )|PAGE|@"
    r"|पृष्ठम्?|पृ[.॰।]|प्[.।]) ?)?(\d{1,4})"
    r"(?(word)(?: ?[-–—]{1,40}| ?[\])}>]\]?)?|(?: ?[-–—])?)[ \t]{0,80}$",
    re.M,
)
_FOLIO = re.compile(
    r"[ \t]{0,32}[(\[]?[Ff]ol(?:io|\.) ?(\d{1,4} ?[abrv]?\??|\(\d{1,4}(?:\)[abrv]|[abrv]?\)))[)\]]?"
    r"(?: \([^()\n]{1,160}\))?(?:$|(?<=[abrv)\]])(?:[;,:]|(?= )))",  # a remark may follow
    re.M,
)
_STARRED_PAGE = re.compile(r"\*(\d{1,2},)(\d{1,4})(f\.)?\*$", re.M)
"""A volume and its page: `*8,185*`, or `*8,185f.*` with the next."""
PRINTED_PAGE = re.compile(
    rf"[ \t]{{0,32}}[(\[]({CAPITAL}[^\s\d_]{{0,15}} (?:[IVX]{{1,4}} )?\d{{1,4}}[abrv]?)[)\]]$", re.M
)
"""A line such as `(Vaidya 13)`, which is a page's if it breaks into a sentence."""


def _page_line(text: str, line: int) -> ReferenceMark | None:
    """Return the page that a whole line marks."""
    breaks_in = bool(line) and not _line_before(text, line - 1).endswith(_STOPS)
    if page := _PAGE_LINE.match(text, line):
        if not page[0].strip().isdigit():
            return _mark(line, page.end(), "p. " + page[2], Role.PAGE)
        if breaks_in or (page.end() == len(text) and not line):  # else it stands before or after a verse
            return _mark(line, page.end(), page[2], Role.PAGE)
    if folio := _FOLIO.match(text, line):
        return _mark(line, folio.end(), "fol. " + folio[1].replace("(", "").replace(")", ""), Role.PAGE)
    if page := _STARRED_PAGE.match(text, line):
        following = f"–{int(page[2]) + 1}" if page[3] else ""
        return _mark(line, page.end(), page[1] + page[2] + following, Role.PAGE)
    if breaks_in and (page := PRINTED_PAGE.match(text, line)):
        return _mark(line, page.end(), page[1], Role.PAGE)
    return None


_LEADING = re.compile(
    rf"[ \t]{{0,32}}(?:[_*=-]{{3,80}} ?)?(?:START |(?P<end>END ))?"
    rf"(?P<ref>(?:{UNIT} |(?P<sigla>(?:{SIGLUM} ){{0,2}})(?:§ ?|section: )?)"
    rf"(?:{TAGGED}|(?:{SIGLUM}|[a-z](?=\d+\.\d))?{NUMBER})"
    rf"(?: = (?:{SIGLUM} )?(?:{TAGGED}|{NUMBER})| \d{{1,4}}[a-h]?(?= )){{0,5}})"
    rf"(?:[\]:{STOPS}]{{0,2}}(?=\s|\Z)|(?<=[.),])|/\.|<>)"
)
_PARAGRAPH = re.compile(r"\w{2,4} \d{1,4}\.|.*§.*")
_YEAR = re.compile(r"(?:1[89]|20)\d\d\b")


def _opening_line(text: str, line: int) -> ReferenceMark | None:
    """Return the mark with which a line begins."""
    leading = _LEADING.match(text, line)
    if not leading or (ref := leading["ref"]).count("(") > ref.count(")") or _is_numbered_word(ref):
        return None
    if leading["sigla"]:
        # One capitalised word and a plain number may be text: "Agaccha 2" repeats a mantra's word.
        capitals = sum(map(str.isupper, leading["sigla"]))
        alone = _LINE_END.match(text, leading.end()) or (ref.endswith(".") and "-" in ref)
        is_reference = (
            _PARAGRAPH.fullmatch(ref) or _DOTTED.search(ref) or capitals > 1 or (capitals and alone)
        )
        if _YEAR.search(ref) or not is_reference:
            return None
    return _mark(line, leading.end(), ref, Role.CLOSING if leading["end"] else Role.LEADING)


def _is_numbered_word(token: str) -> bool:
    """Return whether this is a word with an index, as some editions tell homonyms apart: `sarvago_1`."""
    return token[0].islower() and token.islower() and not _DOTTED.search(token)


_LAST_NUMBER = re.compile(
    r"(?<=[ \t])(?P<dotted>\d{1,4}(?:\\?\.\d{1,4}){1,5}[a-h]{0,2})[ \t]{0,8}$"
    r"|(?<=\] p\.)(?P<page>\d{1,4})$"
    r"|(?:(?<=\bll )|(?<=\bII )|(?<=\bll)|(?<=\bII))(\d[\d.]{0,12}) ?(?:ll|II)\b",  # typed for daṇḍas
    re.M,
)


def _ending_line(text: str, digit: int) -> ReferenceMark | None:
    """Return a number that ends its line with no daṇḍa or bracket before it."""
    number = _LAST_NUMBER.match(text, digit)
    if not number:
        return None
    if number["page"]:
        return _mark(digit - 2, number.end(), "p. " + number[0], Role.ASIDE)
    role = Role.TRAILING if number["dotted"] else Role.CLOSING
    return _mark(digit, number.end(), number["dotted"] or number[3], role)


_WRAPPED_SOURCE = re.compile(rf"(\({SIGLUM})\n(\d[\d.,]{{0,16}}\)[.,;]?) ?")
_WRAPPED_NUMBER = re.compile(
    rf"({TWO_STOPS})(?<!\d..)(?<!\d ..)(?<!\d॥) ?"
    rf"(?:\n(\d[\d.,]{{0,16}}) ?|(\d[\d.,]{{0,16}})\n)({TWO_STOPS}) ?"
)
_DIGIT_AT_BREAK = re.compile(rf"\n(?:\d[\d.,]{{0,16}}(?:\)| ?{TWO_STOPS})|(?<=[\d.,]\n)[{STOPS}])")


def unwrap_marks(text: str) -> str:
    """Move each line break inside a source or a verse number to just after it."""
    if "\n" not in text or _DIGIT_AT_BREAK.search(text) is None:
        return text
    text = _WRAPPED_NUMBER.sub(r"\1 \2\3 \4\n", text)
    return _WRAPPED_SOURCE.sub(r"\1 \2\n", text) if "(" in text else text


# The marks that only a whole file, or its user, can vouch for

_BARE_NUMBER = re.compile(rf"[ \t](?<![\d\s{STOPS}].)[(\[]?(\d{{1,4}})[)\]]?$", re.M)
CHOSEN = "--ref-pattern"
"""The `form` of a locus that the user's pattern found."""


def has_bare_numbers(text: str) -> bool:
    """Return whether a text numbers its verses 1, 2, 3 with nothing but a space before the number."""
    numbers = [int(number) for number in _BARE_NUMBER.findall(text, 0, 100_000)]
    steps = sum(after == before + 1 for before, after in pairwise(numbers))
    return steps >= 2 and 2 * steps > len(numbers)


def bare_numbers_in(text: str) -> list[ReferenceMark]:
    return [_mark(*number.span(), number[1], Role.CLOSING) for number in _BARE_NUMBER.finditer(text)]


def matches_of(pattern: re.Pattern[str], text: str) -> list[ReferenceMark]:
    """Return the marks that the user's pattern finds. Each is cited by its groups, or else whole."""
    marks = []
    for found in pattern.finditer(text):
        ref = ".".join(filter(None, found.groups())) or found[0].strip(STOPS + " \n")
        start = found.end() - len(found[0].lstrip(STOPS + " \n"))  # a verse keeps its daṇḍas
        written = text[start : found.end()].rstrip("\n")
        if written and tidy(ref) and "\n" not in written:
            end = start + len(written)
            opens_line = not _line_before(text, start).strip(STOPS + " ([{<")
            leads = opens_line and (
                start < _REACH or not _LINE_END.match(text, end) or LETTER.search(text, end)
            )
            marks.append(_mark(start, end, ref, Role.LEADING if leads else Role.CLOSING, CHOSEN))
    return marks


def merge_marks(preferred: Iterable[ReferenceMark], others: Iterable[ReferenceMark]) -> list[ReferenceMark]:
    """Return both kinds of mark in order, without those of `others` that overlap a preferred one."""
    merged = list(preferred)
    taken = {at for mark in merged for at in range(mark.start, mark.end)}
    merged += [mark for mark in others if taken.isdisjoint(range(min(mark.start, mark.end - 1), mark.end))]
    return sorted(merged, key=lambda mark: mark.start)
