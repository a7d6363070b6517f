"""Collect a file's blocks of text, and cut them into drafts of passages at their marks.

Every format's text passes through a `Collector`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from sandhi_index.analyzers.readers.interface import LeftOut
from sandhi_index.analyzers.readers.passages import footnotes
from sandhi_index.analyzers.readers.passages.marks import (
    HOUSE_STYLES,
    PRINTED_PAGE,
    HouseStyle,
    ReferenceMark,
    Role,
    bare_numbers_in,
    has_bare_numbers,
    marks_in,
    matches_of,
    merge_marks,
    split_usual,
    unwrap_marks,
)
from sandhi_index.analyzers.readers.passages.notation import (
    STOPS,
    Locus,
    has_letter,
    is_citation,
    parse_locus,
    tidy,
)

SHORTEST_PAGE = 500
"""In characters."""
_NOTES_START = "EFN_*=-"
"""The first letter of a heading such as NOTES or of a gloss, or a rule before it."""
_TITLE_LENGTH = 60
_LONGEST_HEAD = 100
_BLANK_LINES = re.compile(r"\n[ \t]*\n")
_ADDRESS = re.compile(r"(?:https?|ftp)://[!-~]+")
_PAGE_HEADING = re.compile(r"\W{0,8}(?:p\.|page|पृष्ठम्) ?(\d{1,4})(?:, ?l\. ?\d{1,3})?\W{0,8}", re.I)
_RUNNING_HEAD = re.compile(r"(?:(?<![^\s(])([^\s()]{4,40}) ?|^)(?:pu|pṛ|पु|पृ)[.॰]? ?- ?(\d{1,4})\b\.?")
_PAGE_NUMBER = re.compile(rf"^ *(\d{{1,4}})(?: [^\n\d{STOPS}]*)?$|^[^\n\d{STOPS}]* (\d{{1,4}})$", re.M)
_BROKEN_WORD = re.compile(r"[^\s\d-][-‐\u00ad]\Z")
RUNNING_HEAD = "running head"
"""The `form` of a page that a running head gives."""
# Looking up an enum's member is slow, and these are needed for every passage.
_LEADING, _CLOSING, _ASIDE, _PAGE, _GIVEN = Role.LEADING, Role.CLOSING, Role.ASIDE, Role.PAGE, Role.GIVEN


@dataclass(slots=True)
class PassageDraft:
    """The text between two marks. It may yet prove to be English or half a verse, and a mark a quotation's.

    A mark that stands alone, such as the line `Chapter 3`, gives a draft with no text. Later steps change
    a draft or copy it with `replace`, so a field that is added here reaches the finished passage.
    """

    text: str
    line: int
    ref: Locus | None
    """The mark that ends it, or what the markup calls it. It holds for this draft alone."""
    role: Role | None
    """Of `ref`."""
    section: str
    page: Locus | None
    lead: Locus | None = None
    """The mark that begins it. It also holds for the unmarked drafts that follow."""
    continues: bool = False
    """Whether only a mark parts it from the draft before, with no end of a block between them."""
    asides: Sequence[Locus] = ()
    """The marks inside its sentences: pages, or the sources of quotations."""
    last_page: Locus | None = None
    """Only if its text runs on to another page."""
    layer: str = ""
    """As in `SourcePassage`. Empty until the markup or `layers.py` says which it is."""

    def relabel(self, locus: Locus) -> None:
        """Replace its `ref`, or its `lead` if it has no `ref`."""
        if self.ref:
            self.ref = locus
        else:
            self.lead = locus


def join_drafts(drafts: Sequence[PassageDraft]) -> PassageDraft:
    """Give the first draft the text of the others, on their own lines, and the last closing mark."""
    first = drafts[0]
    parts = [first.text]
    end = first.line + first.text.count("\n")
    for draft in drafts[1:]:
        parts += ["\n" * (draft.line - end) or " ", draft.text]
        end = draft.line + draft.text.count("\n")
        if draft.ref:
            first.ref, first.role = draft.ref, draft.role
        if (page := draft.last_page or draft.page) is not first.page:
            first.last_page = page
    first.text = "".join(parts)
    return first


@dataclass(slots=True)
class TextBlock:
    """A paragraph, a verse or a row, as a reader gave it."""

    text: str
    line: int
    label: str
    """What the markup calls it."""
    role: Role | None
    """Set if the block is one passage, whatever marks it holds: HEADING, or GIVEN."""
    section: str
    page: Locus | None
    follows_break: bool
    has_bare_numbers: bool
    label_is_id: bool
    layer: str
    last_page: Locus | None = None


class Collector:
    """Takes a file's blocks in order. A reader sets `section` and `layer` and turns pages as it goes."""

    def __init__(self) -> None:
        self.blocks: list[TextBlock] = []
        self.section = ""
        self.layer = ""
        """That of the next blocks, if the markup states it."""
        self.emphasised: list[str] = []
        """The texts that are in bold type or marked as sūtras, as a root text may be."""
        self.left_out = LeftOut()
        """Blocks under a heading such as NOTES, glosses and variant readings."""
        self.styles: list[HouseStyle] = []
        """Those that `finish` found in the file."""
        self._expects_footnotes = False
        self._glosses_from: int | None = None
        self._has_bare_numbers = False
        self._page: Locus | None = None
        self._follows_break = False

    def turn_page(self, page: str) -> None:
        self._page = parse_locus(page) if page else None
        self._follows_break = True

    def run_on(self) -> None:
        """Make the next block the rest of the last one, if that ends in a hyphen."""
        self._follows_break = True

    def end_division(self) -> None:
        """Note a rule across the page or the end of a `div`, up to which an editor's glosses run."""
        start, self._glosses_from = self._glosses_from, None
        if start is not None:
            blocks = self.blocks[start:]
            if not any(block.role for block in blocks) and footnotes.are_glosses([b.text for b in blocks]):
                self.left_out.add(footnotes.REASON, "\n".join(b.text for b in blocks), len(blocks))
                del self.blocks[start:]

    def add_lines(self, text: str, line: int = 1, label: str = "") -> None:
        """Add running text, in which a blank line ends a block. `label` is as for `add`."""
        if "://" in text:
            text = _ADDRESS.sub("", text)
        self._has_bare_numbers = has_bare_numbers(text)
        for page, number in _numbered_pages(text):
            if number:
                self.turn_page(f"p. {number}")
            page = footnotes.without_variants(page, self.left_out)
            for block in _BLANK_LINES.split(page):
                self.add(block, line, label)
                line += block.count("\n") + 2
            line -= 2

    def add_heading(self, text: str, line: int, section: str = "") -> None:
        """Open a section, which is cited by this text unless `section` gives it a number."""
        text = text.replace("\f", "")
        if not section and (page := _PAGE_HEADING.fullmatch(text)):
            self.turn_page("p. " + tidy(page[1]))
        else:
            self.section = section or title_of(text) or self.section
            self._append(text, line, section, Role.HEADING)

    def add_whole(self, text: str, line: int, ref: str = "", *, is_id: bool = False) -> None:
        """Add one passage, whatever marks stand in it. `ref` outranks them, unless it is only an id."""
        self._append(text, line, ref, _GIVEN, is_id)

    def add(self, text: str, line: int, label: str = "") -> None:
        """Add a block that is cut at its marks. `label` cites the pieces that end in no mark."""
        if "\f" in text:
            self._follows_break |= text.lstrip(" \n").startswith("\f")
            text = text.replace("\f", "")
        may_be_notes = text[:40].lstrip()[:1] in _NOTES_START
        may_be_notes = may_be_notes or self._expects_footnotes or self._glosses_from is not None
        if text and not (may_be_notes and self._leave_out_notes(text, line)):
            self._append(text, line, label, None)

    def finish(self, pattern: re.Pattern[str] | None = None) -> list[PassageDraft]:
        """Use up the blocks, cutting them into drafts. `pattern` is the user's, for a reference."""
        self.styles = [style for style in HOUSE_STYLES if style.is_used_in(b.text for b in self.blocks)]
        _complete_headings(self.blocks)
        cutter = _Cutter(self.styles, pattern)
        # Each block is freed once it is cut, so that a large file is not held twice.
        self.blocks.reverse()
        drafts = cutter.cut(self.blocks.pop() for _ in range(len(self.blocks)))
        self.left_out.merge(cutter.left_out)
        return drafts

    def _append(self, text: str, line: int, label: str, role: Role | None, is_id: bool = False) -> None:
        self.blocks.append(
            TextBlock(
                text,
                line,
                label,
                role,
                self.section,
                self._page,
                self._follows_break,
                self._has_bare_numbers,
                is_id,
                self.layer,
            )
        )
        self._follows_break = False

    def _leave_out_notes(self, block: str, line: int) -> bool:
        """Return whether the block is an editor's. If the text goes on after a rule in it, add that."""
        is_gloss = footnotes.GLOSS.match(block)
        if is_gloss:
            self.end_division()
            self.left_out.add(footnotes.REASON, footnotes.RULE.split(block[is_gloss.end() :])[0])
            self._glosses_from = len(self.blocks)
        if self._glosses_from is not None:
            if rule := footnotes.RULE.search(block, is_gloss.end() if is_gloss else 0):
                if not is_gloss:
                    self.add(block[: rule.start()], line)
                self.end_division()
                rest = footnotes.RULE.sub("", block[rule.end() :])
                self.add_lines(rest, line + block.count("\n", 0, rule.end()))
            if rule or is_gloss:
                return True
        # Only the one block of numbered lines after a heading, as the text may go on unannounced.
        heading = footnotes.NOTES_HEADING.match(block)
        if not heading and not self._expects_footnotes:
            return False
        rest = block[heading.end() :] if heading else block
        self._expects_footnotes = not rest.strip()
        is_numbered = footnotes.NUMBERED_NOTE.match(rest) is not None
        if is_numbered:
            self.left_out.add(footnotes.REASON, rest, doubtful=True)
        return is_numbered or self._expects_footnotes


def _numbered_pages(text: str) -> list[tuple[str, int]]:
    """Split a text at its form feeds, if most of the pages print consecutive numbers, as OCR leaves them.

    Return each page without its number, and that number. Any other text is one page with the number 0.
    """
    pages = text.split("\f")
    if len(pages) < 2 or median(map(len, pages)) < SHORTEST_PAGE // 2:
        return [(text, 0)]
    printed = []
    for page in pages:
        edges = (_PAGE_NUMBER.search(page, 0, 200), _PAGE_NUMBER.search(page, max(len(page) - 80, 0)))
        printed.append({int(found[1] or found[2]): found for found in edges if found})
    starts = Counter(number - at for at, numbers in enumerate(printed) for number in numbers)
    first = max(starts, key=starts.__getitem__, default=0)
    if starts[first] < max(2, len(pages) / 2):
        return [(text, 0)]
    for at, numbers in enumerate(printed):
        if found := numbers.get(first + at):
            start, end = found.span(found.lastindex or 0)
            pages[at] = pages[at][:start] + pages[at][end:]
    return [("\f" + page, max(first + at, 0)) for at, page in enumerate(pages)]


class _Cutter:
    """Turns blocks into drafts, and makes a word whole that a page break cut."""

    def __init__(self, styles: Sequence[HouseStyle], pattern: re.Pattern[str] | None) -> None:
        self.left_out = LeftOut()
        self._styles = styles
        self._pattern = pattern
        self._drafts: list[PassageDraft] = []
        self._section = ""
        self._page: Locus | None = None
        self._page_turned_at = -1
        self._numbers_stand_above = False
        self._rest_of_word: dict[int, list[PassageDraft]] = {}
        """By the place of a draft that ends in a hyphen, what follows it on later pages."""

    def cut(self, blocks: Iterable[TextBlock]) -> list[PassageDraft]:
        drafts, pattern = self._drafts, self._pattern
        section, page = "", None
        for block in blocks:
            if block.section != section:
                self._section = section = block.section
            if block.page is not page:
                self._page = page = block.page
            count = len(drafts)
            if block.follows_break:
                self._page_turned_at = count
            if pattern and block.role is not Role.HEADING and (chosen := matches_of(pattern, block.text)):
                self._cut_at(merge_marks(chosen, marks_in(block.text, self._styles)), block.text, block.line)
            elif not (usual := split_usual(block.text)) and not block.role:
                self._cut_block(block)
            elif not usual or (
                block.role and (usual[1] or pattern or block.role is not _GIVEN or not block.label)
            ):
                self._keep_whole(block)
            else:
                text, ref = usual
                ref, role = (
                    (parse_locus(block.label), _GIVEN) if block.role else (ref, _CLOSING if ref else None)
                )
                if text[:1].isalpha() and self._page_turned_at != count and not (ref and ref.text == "0"):
                    # Most blocks are a draft as they stand, and are spared a call.
                    drafts.append(
                        PassageDraft(text.rstrip(), block.line, ref, role, self._section, self._page)
                    )
                else:
                    self._keep(text, block.line, ref, role)
            if block.last_page or block.layer or (block.label and not block.role):
                for draft in drafts[count:]:
                    draft.layer = block.layer
                    draft.last_page = block.last_page or draft.last_page
                    if block.label and not block.role and not draft.ref:
                        draft.ref, draft.role = parse_locus(block.label), _GIVEN
        for place, rests in self._rest_of_word.items():
            join_drafts([drafts[place], *rests])
        if self._page and self._page.is_plain and self._page_turned_at == len(drafts) > 0:  # or a verse's
            drafts.append(PassageDraft("", drafts[-1].line, None, None, self._section, self._page))
        return drafts

    def _keep_whole(self, block: TextBlock) -> None:
        """Keep a block as one draft, without its marks, under its label or the range of its marks."""
        found: dict[Role, list[Locus]] = {}
        text, pieces, at = unwrap_marks(block.text), [], 0
        for mark in marks_in(text, self._styles):
            pieces.append(text[at : mark.start])
            at = mark.end
            found.setdefault(mark.role, []).append(mark.locus)
        text = "".join(pieces) + text[at:]
        role = next((role for role in (_CLOSING, Role.TRAILING) if role in found), None)
        ref = found[role][0].through(found[role][-1]) if role else None
        lead = found[_LEADING][0].through(found[_LEADING][-1]) if _LEADING in found else None
        if block.role is not _GIVEN:
            self._keep(text, block.line, parse_locus(block.section) if block.section else None, block.role)
        elif not block.label:
            self._keep(text, block.line, ref, role, lead, asides=found.get(_ASIDE, ()))
        elif self._pattern and (chosen := matches_of(self._pattern, block.label)):
            self._keep(text, block.line, chosen[0].locus, _GIVEN)
        else:
            label = parse_locus(block.label)
            if ref and role is _CLOSING and _outranks(ref, label, is_id=block.label_is_id):
                label = ref
            self._keep(text, block.line, label, _GIVEN)

    def _cut_block(self, block: TextBlock) -> None:
        text, line = block.text, block.line
        if len(text) < _LONGEST_HEAD:
            if text[-1] in ")]" and self._drafts and PRINTED_PAGE.fullmatch(text) and self._ends_in_hyphen():
                self._turn_page(parse_locus(tidy(text)))
                return
            if (
                "-" in text
                and ("pu" in text or "pṛ" in text or "प" in text)
                and (head := _RUNNING_HEAD.search(text))
            ):
                self._turn_page(parse_locus(f"{head[1] or ''} p. {tidy(head[2])}".lstrip(), RUNNING_HEAD))
                self._page_turned_at = -1
                self._keep(f"{text[: head.start()]}{head[1] or ''}{text[head.end() :]}", line, None, None)
                return
        text = footnotes.without_variants(text, self.left_out)
        text = unwrap_marks(text.replace("\f", ""))
        marks = list(marks_in(text, self._styles))
        if block.has_bare_numbers:
            taken = [mark for mark in marks if mark.start < mark.end]
            marks = merge_marks(taken, bare_numbers_in(text))
        self._cut_at(_as_one_verse(marks, text) if len(text) < _TITLE_LENGTH else marks, text, line)

    def _cut_at(self, marks: Sequence[ReferenceMark], text: str, line: int) -> None:
        """Cut a text after each closing mark and before each leading one."""
        ends_in_mark = bool(marks) and len(text) - marks[-1].end < 8
        _, has_lines, last_line = text[-80:].rstrip().rpartition("\n") if ends_in_mark else ("", "", "")
        numbers_stand_below = has_lines and not last_line[:1].islower() and is_citation(last_line)
        first = len(self._drafts)
        piece, lead, page = "", None, None
        asides: list[Locus] = []
        at = 0
        for start, end, locus, role in marks:
            before = text[at:start]
            piece += before
            at = end
            if role is _ASIDE:
                asides.append(locus)
            elif role is _PAGE and has_letter(piece):
                page = locus
            elif role is _PAGE:
                self._turn_page(locus)
            else:
                opens_line = before.endswith("\n")
                if not lead and numbers_stand_below and opens_line and text[at : at + 1] in "\n":
                    role = _CLOSING
                leads = role is _LEADING or (lead is not None and opens_line and at < len(text))
                if leads and lead and ends_in_hyphen(before):  # numbered lines, and a word runs over
                    continue
                if piece or lead or not leads:
                    ref, closes = (None, None) if leads else (locus, role)
                    self._keep(piece, line, ref, closes, lead, len(self._drafts) > first, asides, page)
                    line += piece.count("\n")
                piece, lead, page, asides = "", locus if leads else None, None, []
        piece += text[at:]
        if piece or lead or asides:
            self._keep(piece, line, None, None, lead, len(self._drafts) > first, asides, page)

    def _keep(
        self,
        text: str,
        line: int,
        ref: Locus | None,
        role: Role | None,
        lead: Locus | None = None,
        continues: bool = False,
        asides: Sequence[Locus] = (),
        last_page: Locus | None = None,
    ) -> None:
        drafts = self._drafts
        body = text.strip()
        if ref and ref.text == "0":  # an ornament: "// 0 //"
            ref = None
        draft = PassageDraft(
            body, line, ref, role, self._section, self._page, lead, continues, asides, last_page
        )
        if not (body[:1].isalpha() or has_letter(body)):
            self._keep_marks(draft)
            return
        if text[0] != body[0]:
            draft.line += text.count("\n", 0, text.index(body[0]))
        if self._page_turned_at == len(drafts) > 0 and self._ends_in_hyphen():
            self._rest_of_word.setdefault(len(drafts) - 1, []).append(draft)
            self._page_turned_at = -1
        else:
            drafts.append(draft)
        if last_page:
            self._turn_page(last_page)

    def _keep_marks(self, draft: PassageDraft) -> None:
        """Let marks that have no text of their own close the draft before them, or lead to the next."""
        last = self._drafts[-1] if self._drafts else None
        ref = draft.ref
        if ref and ref.text != self._section and not draft.lead:
            self._numbers_stand_above |= last is None or last.role is Role.HEADING
            if self._numbers_stand_above and not draft.continues:
                draft.lead = ref
            elif last and not last.ref and last.text:
                last.ref, last.role = ref, draft.role
            elif draft.role is _GIVEN:
                self._section = ref.text
        own = ref or draft.lead
        half = last.ref.whole_verse() if last and last.ref and last.ref.pada == "a" else None
        if last and half and own and draft.continues and half.text == own.whole_verse().text:
            last.ref = half  # both halves are numbered after the second
        elif draft.lead or draft.asides:
            draft.text, draft.ref, draft.role, draft.last_page = "", None, None, None
            self._drafts.append(draft)

    def _turn_page(self, page: Locus) -> None:
        self._page = page
        self._page_turned_at = len(self._drafts)

    def _ends_in_hyphen(self) -> bool:
        rests = self._rest_of_word.get(len(self._drafts) - 1)
        return ends_in_hyphen((rests or self._drafts)[-1].text)


def _outranks(printed: Locus, label: Locus, *, is_id: bool) -> bool:
    """Return whether the number that ends a passage cites it better than the markup's label does."""
    if label.is_plain and printed.numbers[-1:] == label.numbers:  # the same, and perhaps its chapter too
        return True
    agrees = label.numbers[-len(printed.numbers) :] == printed.numbers
    return is_id and not agrees and not (label.is_tagged and len(label.numbers) >= len(printed.numbers))


def _as_one_verse(marks: list[ReferenceMark], text: str) -> list[ReferenceMark]:
    """Merge `1-2-3a` and `1-2-3b` where a table's cell holds only them, for the lines in the cell before."""
    if len(marks) < 2 or len({mark.locus.whole_verse().text for mark in marks}) > 1 or "\n" not in text:
        return marks
    gaps = (text[one.end : other.start] for one, other in pairwise(marks))
    if has_letter("".join([text[: marks[0].start], *gaps, text[marks[-1].end :]])):
        return marks
    return [ReferenceMark(marks[0].start, marks[-1].end, marks[0].locus.whole_verse(), _CLOSING)]


# Headings

_NUMERALS = re.compile(r"[\d.,:]+|\b[IVXL]+\b")
_DEEPEST_HEADING = 4


def title_of(heading: str) -> str:
    """Return a heading cut to a length that can be cited."""
    title = tidy(" ".join(heading[: 4 * _TITLE_LENGTH].split()).strip(" /|।॥"))
    return title if len(title) <= _TITLE_LENGTH else title[:_TITLE_LENGTH].rsplit(" ", 1)[0] + "…"


def _complete_headings(blocks: list[TextBlock]) -> None:
    """Name a section whose heading recurs by the headings above it too: `Chapter 2.1` for `Verse 1`."""
    heading = Role.HEADING
    starts = [
        at for at, block in enumerate(blocks) if block.role is heading and block.section and not block.label
    ]
    titles = [blocks[at].section for at in starts]
    recurring = {title for title, count in Counter(titles).items() if count > 1}
    if not titles or 3 * sum(title in recurring for title in titles) < len(
        titles
    ):  # chapters may share a name
        return
    kinds = [_kind_of_heading(title, recurs=title in recurring) for title in titles]
    inner = {kind for kind, title in zip(kinds, titles, strict=True) if title in recurring}
    above: dict[str, str] = {}  # the full title of each open heading, by its kind, from the outermost
    for kind, title, (start, end) in zip(kinds, titles, pairwise([*starts, len(blocks)]), strict=True):
        while above and (kind in above or kind not in inner or len(above) >= _DEEPEST_HEADING):
            above.popitem()
        outer, number = next(reversed(above.values()), ""), title.partition(" ")[2]
        if outer[-1:].isdigit() and number.isdigit() and parse_locus(title).names_a_part:
            above[kind] = f"{outer}.{number}"
        else:
            above[kind] = f"{outer}, {title}" if outer else title
        for block in blocks[start:end]:
            block.section = above[kind] if block.section == title else block.section


def _kind_of_heading(title: str, *, recurs: bool) -> str:
    """Return its last word. Single words that recur, such as `mūlam` and `ṭīkā`, are all of one kind."""
    words = _NUMERALS.sub(" ", title).lower().replace("ऽ", " ").split()
    if recurs and len(words) == 1 and not _NUMERALS.search(title):
        return "*"
    return words[-1] if words else ""


# Spaces and hyphens, as the readers must leave them


def ends_in_hyphen(text: str) -> bool:
    """Return whether a text breaks off inside a word."""
    return _BROKEN_WORD.search(text[-12:].rstrip()[-2:]) is not None


def squeezed(text: str) -> str:
    """Return markup's text without its indentation and runs of spaces."""
    if "\t" in text:
        text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace(" \n", "\n").replace("\n ", "\n").strip(" ") if "\n" in text else text


def without_trailing_spaces(text: str) -> str:
    if " \n" in text or "\t\n" in text:
        return "\n".join([line.rstrip(" \t") for line in text.split("\n")])
    return text
