"""Cutting blocks of text into passages at their references. Every format's text passes through here."""

import re
from dataclasses import dataclass
from itertools import groupby

from sandhi_index.analyzers.readers.passages.references import (
    Mark,
    Role,
    counts_its_lines,
    has_letter,
    is_citation,
    is_printed_page,
    marks_in,
    split_usual,
    tidy,
    unwrapped,
    with_plain_numbers,
    without_quotations,
)

_BLANK_LINES = re.compile(r"\n[ \t]*\n")
_BROKEN_WORD = re.compile(r"[^\s\d-][-‐\u00ad]\Z")
_NOTES_HEADING = re.compile(r"[\s_*=-]{0,80}(?:(?:END|FOOT) ?)?NOTES[ _*=:-]{0,80}(?:\n|\Z)", re.I)
_FOOTNOTE = re.compile(r"\s*[*{\[(^]{0,3}\d")
# A numbered variant and the manuscripts that have it: "3 yātīti kha.. , ga.. ca".
_VARIANT = re.compile(
    r"^\d{1,2} [^\n]{1,600}?(?:[iīe]ti|[इिीे]ति) (?:(?:[kgcj]h?|[ṅñṭ])a|[क-ट])\.\.[^\n]{0,600}$", re.M
)
# As sanskritdocuments.org prints a variant, up to the end of its half-verse.
_VAR = re.compile(r"var(?<![^\s(]var) {1,3}[\u0900-\u0963\u0981-\u0d63][^\n।॥]{0,200}")
_ADDRESS = re.compile(r"(?:https?|ftp)://[!-~]+")
_TITLE_LENGTH = 60
_CLOSING = Role.CLOSING  # looking an enum's member up is slow


@dataclass(slots=True)
class Draft:
    """A passage that may yet prove to be English, or need a reference from its neighbours."""

    text: str
    line: int
    ref: str
    role: Role | None
    section: str
    page: str


class Collector:
    """Takes a file's blocks in order. A reader sets `section` and turns pages as it goes."""

    def __init__(self) -> None:
        self.drafts: list[Draft] = []
        self.section = ""
        self.footnotes = 0
        """How many were left out: blocks under a heading such as NOTES, and variant readings."""
        self._expects_footnotes = False
        self._has_plain_numbers = False
        self._page = ""
        self._page_turned_at = -1
        self._rest_of_word: list[tuple[Draft, str, int]] = []

    def turn_page(self, page: str) -> None:
        self._page = page
        self._page_turned_at = len(self.drafts)

    def run_on(self) -> None:
        """If the last passage ends in a hyphen, the next one is the rest of it."""
        self.turn_page(self._page)

    def add_lines(self, text: str, line: int = 1) -> None:
        """Running text, in which a blank line ends a passage."""
        if "://" in text:
            text = _ADDRESS.sub("", text)
        if ".." in text:
            text, variants = _VARIANT.subn("", text)
            self.footnotes += variants
        if "var " in text:
            text, variants = _VAR.subn("\f", text)
            self.footnotes += variants
        self._has_plain_numbers = counts_its_lines(text)
        at = 0
        for gap in _BLANK_LINES.finditer(text):
            block = text[at : gap.start()]
            self.add(block, line)
            line += block.count("\n") + 2
            at = gap.end()
        self.add(text[at:], line)

    def add_heading(self, text: str, line: int, section: str = "") -> None:
        """Opens a section, which is cited by this text unless `section` gives it a number."""
        text = text.replace("\f", "")
        self.section = section or title_of(text) or self.section
        count = len(self.drafts)
        self.add_whole(text, line, self.section)
        for draft in self.drafts[count:]:
            draft.ref, draft.role = self.section, Role.HEADING

    def add_whole(self, text: str, line: int, ref: str = "") -> None:
        """One passage, whatever references stand in it. `ref` is the markup's own, and outranks them."""
        if not ref.isdigit() and (usual := split_usual(text)):
            ref = ref or usual[1]
            self._keep(usual[0], line, ref, _CLOSING if ref else None)
            return
        text = unwrapped(text)
        kept: list[str] = []
        first = last = None
        at = 0
        for mark in marks_in(text):
            kept.append(text[at : mark.start])
            at = mark.end
            if mark.role is not Role.ASIDE and mark.role is not Role.PAGE:
                if first is None or (first.role is Role.TRAILING and mark.role is not Role.TRAILING):
                    first = last = mark
                elif mark.role is first.role:
                    last = mark
        if at:
            kept.append(text[at:])
            text = "".join(kept)
        if first and last and (not ref or (ref.isdigit() and first.ref.endswith(ref))):
            self._keep(text, line, span_of(first.ref, last.ref), first.role)
        else:
            self._keep(text, line, ref, Role.CLOSING if ref else None)

    def add(self, text: str, line: int) -> None:
        """A block, which is cut after each closing reference and before each leading one."""
        if "\f" in text:
            if text.lstrip(" \n").startswith("\f"):
                self.run_on()
            text = text.replace("\f", "")
        if (self._expects_footnotes or _NOTES_HEADING.match(text)) and self._is_footnotes(text):
            return
        if usual := split_usual(text):
            self._keep(usual[0], line, usual[1], _CLOSING if usual[1] else None)
        elif is_printed_page(text) and self.drafts and self._runs_on(self.drafts[-1]):
            self.turn_page(tidy(text))
        else:
            self._cut(text, line)

    def _cut(self, text: str, line: int) -> None:
        text = unwrapped(text)
        marks = without_quotations(text, marks_in(text))
        if self._has_plain_numbers:
            marks = with_plain_numbers(text, marks)
        _, has_lines, last_line = text[-80:].rstrip().rpartition("\n")
        numbers_stand_below = has_lines and not last_line[:1].islower() and is_citation(last_line)
        kept: list[str] = []
        lead: Mark | None = None
        at = 0
        for mark in marks:
            before = text[at : mark.start]
            kept.append(before)
            at = mark.end
            if mark.role is Role.PAGE:
                self.turn_page(mark.ref)
            if mark.role is Role.PAGE or mark.role is Role.ASIDE:
                continue
            if lead is None and numbers_stand_below and before.endswith("\n") and text[at : at + 1] in "\n":
                mark = mark._replace(role=Role.CLOSING)
            leads = mark.role is Role.LEADING or (lead is not None and before.endswith("\n"))
            if leads and lead and ends_in_hyphen(before):  # numbered lines, and a word runs over
                continue
            piece = "".join(kept)
            own = lead if leads or (lead and _outranks(lead, mark)) else mark
            self._keep(piece, line, own.ref if own else "", own.role if own else None)
            line += piece.count("\n")
            kept.clear()
            lead = mark._replace(role=Role.LEADING) if leads else None
        piece = "".join(kept) + text[at:]
        if piece or lead:
            self._keep(piece, line, lead.ref if lead else "", lead.role if lead else None)

    def _is_footnotes(self, block: str) -> bool:
        """Only the one block of numbered lines after the heading, as the text may go on unannounced."""
        heading = _NOTES_HEADING.match(block)
        rest = block[heading.end() :] if heading else block
        if not rest.strip():
            self._expects_footnotes |= heading is not None
            return True
        is_footnotes = bool(heading or self._expects_footnotes) and _FOOTNOTE.match(rest) is not None
        self._expects_footnotes = False
        self.footnotes += is_footnotes
        return is_footnotes

    def _keep(self, text: str, line: int, ref: str, role: Role | None) -> None:
        drafts = self.drafts
        body = text.strip()
        if not (body[:1].isalpha() or has_letter(body)):
            if ref and ref != self.section and role is not Role.LEADING and drafts and not drafts[-1].ref:
                drafts[-1].ref, drafts[-1].role = ref, role
            elif ref:
                self.section = ref
            return
        if text[0] != body[0]:
            line += text.count("\n", 0, text.index(body[0]))
        if self._page_turned_at == len(drafts) > 0 and self._runs_on(drafts[-1]):
            self._rest_of_word.append((drafts[-1], body, line))
            drafts[-1].ref, drafts[-1].role = drafts[-1].ref or ref, drafts[-1].role or role
            self._page_turned_at = -1
        else:
            drafts.append(Draft(body, line, ref, role, self.section, self._page))

    def _runs_on(self, draft: Draft) -> bool:
        rest = self._rest_of_word
        return ends_in_hyphen(rest[-1][1] if rest and rest[-1][0] is draft else draft.text)

    def finish(self) -> list[Draft]:
        """The drafts, with each word that a page break cut made whole again."""
        for _, group in groupby(self._rest_of_word, key=lambda rest: id(rest[0])):
            rests = list(group)
            draft = rests[0][0]
            parts = [draft.text]
            end = draft.line + draft.text.count("\n")
            for _, text, line in rests:
                parts += ["\n" * (line - end), text]
                end = line + text.count("\n")
            draft.text = "".join(parts)
        self._rest_of_word.clear()
        return self.drafts


def _outranks(lead: Mark, closing: Mark) -> bool:
    return closing.role is Role.TRAILING or len(lead.ref) >= len(closing.ref)


def ends_in_hyphen(text: str) -> bool:
    return _BROKEN_WORD.search(text[-12:].rstrip()) is not None


def span_of(first: str, last: str) -> str:
    return first if first == last or not last else f"{first}–{last}"


def title_of(heading: str) -> str:
    """A heading, cut to a length that can be cited."""
    title = tidy(" ".join(heading[: 4 * _TITLE_LENGTH].split()).strip(" /|।॥"))
    return title if len(title) <= _TITLE_LENGTH else title[:_TITLE_LENGTH].rsplit(" ", 1)[0] + "…"


def squeezed(text: str) -> str:
    """Markup's text without its indentation and runs of spaces."""
    if "\t" in text:
        text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return "\n".join([line.strip(" ") for line in text.split("\n")]) if "\n" in text else text


def without_trailing_spaces(text: str) -> str:
    if " \n" in text or "\t\n" in text:
        return "\n".join([line.rstrip(" \t") for line in text.split("\n")])
    return text
