"""Cutting blocks of text into drafts at their marks. Every format's text passes through here."""

import re
from collections.abc import Iterator

from sandhi_index.analyzers.readers.passages import footnotes
from sandhi_index.analyzers.readers.passages.draft import PassageDraft, joined
from sandhi_index.analyzers.readers.passages.headings import full_titles
from sandhi_index.analyzers.readers.passages.marks import (
    counts_its_lines,
    marks_in,
    split_usual,
    unwrapped,
    with_plain_numbers,
)
from sandhi_index.analyzers.readers.passages.notation import has_letter, is_citation, span_of, tidy
from sandhi_index.analyzers.readers.passages.opening_marks import is_printed_page
from sandhi_index.analyzers.readers.passages.roles import ReferenceMark, Role
from sandhi_index.analyzers.readers.passages.spacing import ends_in_hyphen

_BLANK_LINES = re.compile(r"\n[ \t]*\n")
_ADDRESS = re.compile(r"(?:https?|ftp)://[!-~]+")
_PAGE_HEADING = re.compile(r"\W{0,8}(?:p\.|page|पृष्ठम्) ?(\d{1,4})(?:, ?l\. ?\d{1,3})?\W{0,8}", re.I)
_PADA_LETTER = re.compile(r"(?<=\d)[a-h]{1,2}$", re.M)
_TITLE_LENGTH = 60
# Looking up an enum's member is slow, and these are needed for every passage.
_LEADING, _CLOSING, _ASIDE, _PAGE, _GIVEN = Role.LEADING, Role.CLOSING, Role.ASIDE, Role.PAGE, Role.GIVEN


class Collector:
    """Takes a file's blocks in order. A reader sets `section` and turns pages as it goes."""

    def __init__(self) -> None:
        self.drafts: list[PassageDraft] = []
        self.section = ""
        self.footnotes = 0
        """How many were left out: blocks under a heading such as NOTES, glosses and variant readings."""
        self._expects_footnotes = False
        self._glosses_from: int | None = None
        self._has_plain_numbers = False
        self._numbers_stand_above = False
        self._page = ""
        self._page_turned_at = -1
        self._headings: list[tuple[int, str]] = []
        """The title of each that has no number from the markup, after the place of its first draft."""
        self._rest_of_word: dict[int, list[PassageDraft]] = {}
        """By the place of a draft that ends in a hyphen, what follows it on later pages."""

    def turn_page(self, page: str) -> None:
        self._page = page
        self._page_turned_at = len(self.drafts)

    def run_on(self) -> None:
        """If the last passage ends in a hyphen, the next one is the rest of it."""
        self._page_turned_at = len(self.drafts)

    def end_division(self) -> None:
        """A rule across the page or the end of a `div`, up to which an editor's glosses run."""
        start, self._glosses_from = self._glosses_from, None
        if start is not None and footnotes.are_glosses(self.drafts[start:]):
            self.footnotes += len(self.drafts) - start
            for place in range(start, len(self.drafts)):
                self._rest_of_word.pop(place, None)
            del self.drafts[start:]

    def add_lines(self, text: str, line: int = 1) -> None:
        """Running text, in which a blank line ends a passage."""
        if "://" in text:
            text = _ADDRESS.sub("", text)
        text, variants = footnotes.without_variants(text)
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
        if not section and (page := _PAGE_HEADING.fullmatch(text)):
            self.turn_page("p. " + tidy(page[1]))
            return
        self.section = section or title_of(text) or self.section
        count = len(self.drafts)
        if not section and self.section:
            self._headings.append((count, self.section))
        self.add_whole(text, line, self.section)
        for draft in self.drafts[count:]:
            draft.ref, draft.role, draft.lead = self.section, Role.HEADING, ""

    def add_whole(self, text: str, line: int, ref: str = "") -> None:
        """One passage, whatever marks stand in it. `ref` is the markup's own, and outranks them."""
        if usual := split_usual(text):
            body, closing = usual
            if ref and not (ref.isdigit() and closing.endswith(ref)):
                self._keep(body, line, ref, _GIVEN)
            else:
                self._keep(body, line, closing, _GIVEN if ref else _CLOSING if closing else None)
            return
        text = unwrapped(text)
        kept: list[str] = []
        found: dict[Role, list[str]] = {}
        at = 0
        for mark in marks_in(text):
            kept.append(text[at : mark.start])
            at = mark.end
            found.setdefault(mark.role, []).append(mark.ref)
        text = "".join(kept) + text[at:]
        role = next((role for role in (_CLOSING, Role.TRAILING) if role in found), None)
        closing = span_of(found[role][0], found[role][-1]) if role else ""
        lead = span_of(found[_LEADING][0], found[_LEADING][-1]) if _LEADING in found else ""
        if ref:
            is_fuller = ref.isdigit() and role is _CLOSING and closing.endswith(ref)
            self._keep(text, line, closing if is_fuller else ref, _GIVEN)
        else:
            self._keep(text, line, closing, role, lead, asides=found.get(_ASIDE))

    def add(self, text: str, line: int) -> None:
        """A block, which is cut after each closing mark and before each leading one."""
        if "\f" in text:
            if text.lstrip(" \n").startswith("\f"):
                self.run_on()
            text = text.replace("\f", "")
        if (self._expects_footnotes or self._glosses_from is not None or not text[:1].islower()) and (
            self._takes_notes(text, line)
        ):
            return
        if usual := split_usual(text):
            self._keep(usual[0], line, usual[1], _CLOSING if usual[1] else None)
        elif is_printed_page(text) and self.drafts and self._ends_in_hyphen():
            self.turn_page(tidy(text))
        else:
            text, variants = footnotes.without_variants(text)
            self.footnotes += variants
            text = text.replace("\f", "")
            self._cut(text, line)

    def finish(self) -> list[PassageDraft]:
        """The drafts, with each word that a page break cut made whole again."""
        for place, rests in self._rest_of_word.items():
            joined([self.drafts[place], *rests])
        self._rest_of_word.clear()
        self._complete_headings()
        if self._page.isdigit() and self._page_turned_at == len(self.drafts) > 0:  # it may be a verse's
            self.drafts.append(PassageDraft("", self.drafts[-1].line, "", None, self.section, self._page))
        return self.drafts

    def _complete_headings(self) -> None:
        ends = [start for start, _ in self._headings[1:]] + [len(self.drafts)]
        titles = full_titles([title for _, title in self._headings])
        for (start, title), end, full in zip(self._headings, ends, titles, strict=False):
            for draft in self.drafts[start:end] if full != title else ():
                if draft.section == title:
                    draft.section = full
                    draft.ref = full if draft.role is Role.HEADING else draft.ref
        self._headings.clear()

    def _cut(self, text: str, line: int) -> None:
        text = unwrapped(text)
        marks = marks_in(text)
        if len(text) < _TITLE_LENGTH and "\n" in text and not has_letter(_PADA_LETTER.sub("", text)):
            marks = _as_one_verse(marks)
        if self._has_plain_numbers:
            marks = with_plain_numbers(text, marks)
        _, has_lines, last_line = text[-80:].rstrip().rpartition("\n")
        numbers_stand_below = has_lines and not last_line[:1].islower() and is_citation(last_line)
        first = len(self.drafts)
        piece = lead = page = ""
        asides: list[str] = []
        at = 0
        for start, end, ref, role in marks:
            before = text[at:start]
            piece += before
            at = end
            if role is _ASIDE:
                asides.append(ref)
                continue
            if role is _PAGE:
                if has_letter(piece):
                    page = ref
                else:
                    self.turn_page(ref)
                continue
            if not lead and numbers_stand_below and before.endswith("\n") and text[at : at + 1] in "\n":
                role = _CLOSING
            leads = role is _LEADING or (bool(lead) and before.endswith("\n") and text[at : at + 1] != "")
            if leads and lead and ends_in_hyphen(before):  # numbered lines, and a word runs over
                continue
            if piece or lead or not leads:
                closing, closes = ("", None) if leads else (ref, role)
                self._keep(piece, line, closing, closes, lead, len(self.drafts) > first, asides, page)
                line += piece.count("\n")
            piece, lead, page, asides = "", ref if leads else "", "", []
        piece += text[at:]
        if piece or lead or asides:
            self._keep(piece, line, "", None, lead, len(self.drafts) > first, asides, page)

    def _takes_notes(self, block: str, line: int) -> bool:
        """Whether the block is an editor's. If the text goes on after a rule in it, that is added."""
        is_gloss = footnotes.GLOSS.match(block)
        if is_gloss:
            self.end_division()
            self.footnotes += 1
            self._glosses_from = len(self.drafts)
        if self._glosses_from is not None:
            if rule := footnotes.RULE.search(block, is_gloss.end() if is_gloss else 0):
                if not is_gloss:
                    self.add(block[: rule.start()], line)
                self.end_division()
                self.add_lines(
                    footnotes.RULE.sub("", block[rule.end() :]), line + block.count("\n", 0, rule.end())
                )
            if rule or is_gloss:
                return True
        # Only the one block of numbered lines after a heading, as the text may go on unannounced.
        heading = footnotes.NOTES_HEADING.match(block)
        if not heading and not self._expects_footnotes:
            return False
        rest = block[heading.end() :] if heading else block
        self._expects_footnotes = not rest.strip()
        is_numbered = footnotes.NUMBERED_NOTE.match(rest) is not None
        self.footnotes += is_numbered
        return is_numbered or self._expects_footnotes

    def _keep(
        self,
        text: str,
        line: int,
        ref: str,
        role: Role | None,
        lead: str = "",
        continues: bool = False,
        asides: list[str] | None = None,
        last_page: str = "",
    ) -> None:
        drafts = self.drafts
        body = text.strip()
        if ref == "0":  # an ornament: "// 0 //"
            ref = ""
        if not (body[:1].isalpha() or has_letter(body)):
            self._keep_marks(line, ref, role, lead, continues, asides)
            return
        if text[0] != body[0]:
            line += text.count("\n", 0, text.index(body[0]))
        draft = PassageDraft(
            body, line, ref, role, self.section, self._page, lead, continues, asides or (), last_page
        )
        if self._page_turned_at == len(drafts) > 0 and self._ends_in_hyphen():
            self._rest_of_word.setdefault(len(drafts) - 1, []).append(draft)
            self._page_turned_at = -1
        else:
            drafts.append(draft)
        if last_page:
            self.turn_page(last_page)

    def _keep_marks(
        self, line: int, ref: str, role: Role | None, lead: str, continues: bool, asides: list[str] | None
    ) -> None:
        """Marks with no text of their own close the draft before them, or lead to the next."""
        last = self.drafts[-1] if self.drafts else None
        if ref and ref != self.section and not lead:
            self._numbers_stand_above |= last is None or last.role is Role.HEADING
            if self._numbers_stand_above and not continues:
                lead = ref
            elif last and not last.ref and last.text:
                last.ref, last.role = ref, role
            elif role is _GIVEN:
                self.section = ref
        if (
            last
            and continues
            and last.ref.endswith("a")
            and last.ref[:-1] == _PADA_LETTER.sub("", ref or lead)
        ):
            last.ref = last.ref[:-1]  # both halves are numbered after the second
            return
        if lead or asides:
            self.drafts.append(
                PassageDraft("", line, "", None, self.section, self._page, lead, continues, asides or ())
            )

    def _ends_in_hyphen(self) -> bool:
        rests = self._rest_of_word.get(len(self.drafts) - 1)
        return ends_in_hyphen((rests or self.drafts)[-1].text)


def _as_one_verse(marks: Iterator[ReferenceMark]) -> Iterator[ReferenceMark]:
    """A table's cell may hold just `1-2-3a` and `1-2-3b`, for the lines in the cell before it."""
    found = list(marks)
    verses = {_PADA_LETTER.sub("", mark.ref) for mark in found}
    if len(found) > 1 and len(verses) == 1:
        return iter([ReferenceMark(found[0].start, found[-1].end, verses.pop(), _CLOSING)])
    return iter(found)


def title_of(heading: str) -> str:
    """A heading, cut to a length that can be cited."""
    title = tidy(" ".join(heading[: 4 * _TITLE_LENGTH].split()).strip(" /|।॥"))
    return title if len(title) <= _TITLE_LENGTH else title[:_TITLE_LENGTH].rsplit(" ", 1)[0] + "…"
