"""Finding what may be references in a text: `// Bhg_1.1 //`, `॥ १ ॥`, `6.1.101`, `(3.1)`.

Every reference holds a digit, so the search goes from digit to digit and looks a bounded way around.
Whether a mark really numbers the text is decided later, from the whole file (own_numbering.py).
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from sandhi_index.analyzers.readers.passages.notation import (
    CAPITAL,
    DIGIT,
    DOTTED,
    IN_WORD,
    LETTER,
    SIGLUM,
    STOPS,
    TAGGED,
    TWO_STOPS,
    VERSE_END,
    has_letter,
    is_citation,
    is_one_token,
    tidy,
)
from sandhi_index.analyzers.readers.passages.opening_marks import (
    EDITIONS_PAGE,
    LINE_END,
    PAGE_IN_LINE,
    PAGE_LINE,
    REACH,
    is_numbered_word,
    line_before,
    opening_line,
    usual_lead,
)
from sandhi_index.analyzers.readers.passages.roles import ReferenceMark, Role

_REST_OF_NUMBER = re.compile(r"[\d.,\\]+")

_OPENER = re.compile(rf".*(?:[\n{STOPS}(\[{{<]|\.\.(?= ?\d))", re.S)
_USUAL = re.compile(
    r" ?((?:[^\W\d]{1,16}(?:\([A-Z]\))?_)?[0-9][0-9.,]{0,24}(?<=\d)(?:[a-f]{2})?)(?: ?[/|]{1,2})?\s*\Z"
)
_BETWEEN = re.compile(
    rf"((?:[^\n{STOPS}]|(?<=\d)[/|।](?=\d)){{1,56}})(?:([{STOPS}](?: ?[{STOPS}])?)|$)", re.M
)
_OPEN_ENDED = re.compile(rf" {{0,2}}({TAGGED}|\d[\d.,\\-]{{0,24}}(?<=\d))(?: ?\.\.|(?=[ \t]))")
_DOUBLE = re.compile(rf"(?:{TWO_STOPS}|\.\.)\Z")
_SPACED = re.compile(rf" ?(\d{{1,4}}(?: ?[-–.,|।] ?\d{{1,4}}){{1,5}}) ?{TWO_STOPS}")
_BETWEEN_LETTERS = re.compile(r"(?:(?<=\bll )|(?<=\bII )|(?<=\bll)|(?<=\bII))(\d[\d.]{0,12}) ?(?:ll|II)\b")
_BRACKETED = {
    opener: re.compile(rf"([^\n{re.escape(opener + closer)}]{{1,48}}){re.escape(closer)}")
    for opener, closer in ("()", "[]", "{}", "<>")
}
_PAGE_AFTER_BRACKET = re.compile(r"(?<=\] p\.)\d{1,4}$", re.M)
_TAG_AT = re.compile(rf".*(?:(?<!{IN_WORD})(?<!_)|(?<=__))(?=_?{IN_WORD}+_)", re.S)
_TAG = re.compile(TAGGED)
_GLUED = re.compile(rf"[^\W\d_]{{2,}}?(?={CAPITAL})")
_LAST_NUMBER = re.compile(r"(?<=[ \t])\d{1,4}(?:\\?\.\d{1,4}){1,5}[a-h]{0,2}[ \t]{0,8}$", re.M)
_PLAIN_NUMBERS = re.compile(rf"[ \t](?<![\d\s{STOPS}].)[(\[]?(\d{{1,4}})[)\]]?$", re.M)
NAMES_A_PAGE = re.compile(r"\b(?:p\.|page|line|folio)", re.I)
_WRAPPED = re.compile(rf"(\({SIGLUM})\n(\d[\d.,]{{0,16}}\)[.,;]?) ?")
_WRAPPED_NUMBER = re.compile(
    rf"({TWO_STOPS})(?<!\d..)(?<!\d ..)(?<!\d॥) ?"
    rf"(?:\n(\d[\d.,]{{0,16}}) ?|(\d[\d.,]{{0,16}})\n)({TWO_STOPS}) ?"
)
_DIGIT_AT_BREAK = re.compile(r"\n(?:\d|(?<=[\d.,]\n)[/|।॥৷])")


def split_usual(text: str) -> tuple[str, str] | None:
    """The text and its reference, if it has no digit or just `// Bhg_1.1 //` at its end, as most do."""
    digit = DIGIT.search(text)
    if not digit:
        return text, ""
    at = digit.start()
    near = at - 20 if at > 20 else 0
    stops = max(text.rfind("//", near, at), text.rfind("||", near, at)) + 2
    usual = _USUAL.match(text, stops) if stops > 4 and text[stops - 3] != "\n" else None
    return (text[:stops], usual[1]) if usual else None


def unwrapped(text: str) -> str:
    """Moves a line break out of a citation or a verse number, to just after it."""
    if "\n" not in text or _DIGIT_AT_BREAK.search(text) is None:
        return text
    text = _WRAPPED_NUMBER.sub(r"\1 \2\3 \4\n", text)
    return _WRAPPED.sub(r"\1 \2\n", text) if "(" in text else text


def marks_in(text: str) -> Iterator[ReferenceMark]:
    """The references in a text, in order. None holds a line feed."""
    free = at = 0
    while digit := DIGIT.search(text, at):
        at = digit.start()
        if mark := usual_lead(text, free, at) or _mark_around(text, free, at):
            yield mark
            free = at = mark.end
        elif number := _REST_OF_NUMBER.match(text, at):
            at = number.end()


def _mark_around(text: str, free: int, digit: int) -> ReferenceMark | None:
    near = max(free, digit - REACH)
    if text[digit - 2 : digit - 1] in "।." and (
        page := PAGE_IN_LINE.search(text, max(free, digit - 4), digit + 7)
    ):
        return ReferenceMark(page.start(), page.end(), "p. " + tidy(page[1]), Role.PAGE)
    opener = _OPENER.match(text, near, digit + 1)
    inside = opener.end() if opener else 0
    sign = text[inside - 1] if opener else "\n"
    mark = None
    if sign in _BRACKETED:
        mark = _in_brackets(text, inside)
    elif sign != "\n":
        mark = _after_stop(text, free, inside)
    if not mark or mark.role is Role.ASIDE:
        line = text.rfind("\n", max(0, digit - 3 * REACH), digit) + 1
        if line >= free and digit - line <= 3 * REACH:
            mark = opening_line(text, line) or mark
    mark = mark or _standing_alone(text, near, digit)
    return mark if mark and mark.start >= free and mark.end > digit else None


def _after_stop(text: str, free: int, inside: int) -> ReferenceMark | None:
    left = line_before(text, inside)
    double = _DOUBLE.search(left) is not None
    words = left.rstrip(STOPS + ". ")
    if not double and words[-1:].isdigit():  # 1|2|3 is a citation
        return None
    between = _BETWEEN.match(text, inside)
    ref = between[1].strip(" \t.") if between else ""
    if double and (spaced := _SPACED.match(text, inside)):
        between, ref = spaced, spaced[1].replace(" ", "")
    if between and (is_one_token(ref) or (double and is_citation(ref) and ref[0] not in "([")):
        end = between.end()
        ends_line = (rest := LINE_END.match(text, end)) is not None
        end += len(rest[0].rstrip()) if rest else 0
        # ।१०। closes a verse also within a line, but ।१।२।३। is a citation.
        double |= text[inside - 1] == text[end - 1] == "।" and ref.isdigit()
    elif double and (open_ended := _OPEN_ENDED.match(text, inside)):
        ref, end, ends_line = open_ended[1], open_ended.end(), False
    else:
        return None
    start = inside - len(left)
    if not words and start >= free and (start == 0 or text[start - 1] == "\n"):
        opens = not ends_line or (start == 0 and LETTER.search(text, end, end + REACH))
        return ReferenceMark(start, end, tidy(ref), Role.LEADING if opens else Role.CLOSING)
    return ReferenceMark(inside, end, tidy(ref), Role.CLOSING) if double or ends_line else None


def _in_brackets(text: str, inside: int) -> ReferenceMark | None:
    if page := EDITIONS_PAGE.match(text, inside - 1):
        return ReferenceMark(page.start(), page.end(), f"{page[1]} p. {page[2]}", Role.PAGE)
    group = _BRACKETED[text[inside - 1]].match(text, inside)
    if not group or not is_citation(group[1]):
        return None
    start, end, ref = inside - 1, group.end(), tidy(group[1])
    if ref[:1] == "#":  # a page of the typist's source: [#398]
        return ReferenceMark(start, end, ref, Role.PAGE)
    left = line_before(text, start)
    if not left and (start < REACH or "\n" in text[start - REACH : start]):
        if page := PAGE_LINE.match(text, start):
            return ReferenceMark(start, end, "p. " + tidy(page[2]), Role.PAGE)
        if start == 0 or is_one_token(ref):  # else a quotation's source, which a line break has moved here
            return ReferenceMark(start, end, ref, Role.LEADING)
    ends_sentence = left.endswith(tuple(STOPS + ".")) or end == len(text) or DOTTED.search(ref)
    if ends_sentence and (rest := LINE_END.match(text, end)) and not NAMES_A_PAGE.search(ref):
        is_enclosed = left.endswith(VERSE_END) and rest[0].strip().startswith(VERSE_END)
        return ReferenceMark(
            start, end + len(rest[0].rstrip()), ref, Role.CLOSING if is_enclosed else Role.TRAILING
        )
    if left.endswith(VERSE_END) and DOTTED.search(ref.replace("-", " ")) and is_one_token(ref):
        return ReferenceMark(start, end, ref, Role.TRAILING)
    return ReferenceMark(start - (text[start - 1] == " "), end, ref, Role.ASIDE) if has_letter(ref) else None


def _standing_alone(text: str, near: int, digit: int) -> ReferenceMark | None:
    if number := _LAST_NUMBER.match(text, digit):
        return ReferenceMark(digit, number.end(), tidy(number[0]), Role.TRAILING)
    if page := _PAGE_AFTER_BRACKET.match(text, digit):
        return ReferenceMark(digit - 2, page.end(), "p. " + page[0], Role.ASIDE)
    if number := _BETWEEN_LETTERS.match(text, digit):  # typed for daṇḍas
        return ReferenceMark(digit, number.end(), tidy(number[1]), Role.CLOSING)
    word = _TAG_AT.match(text, near, digit + 1) if "_" in text[near:digit] else None
    tag = _TAG.match(text, word.end()) if word else None
    if not tag or is_numbered_word(tag[0]):
        return None
    if tag[0][0].islower() and (siglum := _GLUED.match(tag[0])):  # no space between a word and the siglum
        tag = _TAG.match(text, tag.start() + siglum.end()) or tag
    left = line_before(text, tag.start())
    if left.strip("*=-# ") and LINE_END.match(text, tag.end()):
        role = Role.CLOSING
    else:
        role = Role.ASIDE if has_letter(left) and not left.endswith(tuple(STOPS)) else Role.LEADING
    return ReferenceMark(tag.start() - 2 * left.endswith("__"), tag.end(), tidy(tag[0]), role)


def counts_its_lines(text: str) -> bool:
    """Whether a text numbers its verses 1, 2, 3 with nothing but a space before the number."""
    numbers = [int(number) for number in _PLAIN_NUMBERS.findall(text, 0, 100_000)]
    steps = sum(after == before + 1 for before, after in pairwise(numbers))
    return steps >= 2 and 2 * steps > len(numbers)


def with_plain_numbers(text: str, marks: Iterator[ReferenceMark]) -> Iterator[ReferenceMark]:
    """The marks, and the plain numbers that end lines between them."""
    at = 0
    for mark in chain(marks, [None]):
        for number in _PLAIN_NUMBERS.finditer(text, at, mark.start if mark else len(text)):
            if text[number.end() : number.end() + 1] in ("\n", ""):
                yield ReferenceMark(number.start(), number.end(), tidy(number[1]), Role.CLOSING)
        if mark:
            yield mark
            at = mark.end
