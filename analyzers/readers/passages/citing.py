"""Cite every passage: by its own reference, or by the nearest thing that would lead a reader to it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from sandhi_index.analyzers.readers.interface import SourcePassage
from sandhi_index.analyzers.readers.passages.chapters import (
    complete_plain_numbers,
    is_colophon,
    name_chapters,
    read_chapter_numbers,
    span_lost_numbers,
)
from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.conventions import Numbering, choose_numbering
from sandhi_index.analyzers.readers.passages.layers import TEXT, LayerClues, find_layers, introduces_next
from sandhi_index.analyzers.readers.passages.marks import MUKTABODHA, HouseStyle, Role
from sandhi_index.analyzers.readers.passages.notation import (
    STOPS,
    VERSE_END,
    Locus,
    has_digit,
    parse_locus,
    span_of,
)
from sandhi_index.analyzers.readers.passages.series import follow_pages, is_next, order_of
from sandhi_index.analyzers.readers.passages.verses import HALF_VERSE_END, join_verses

_BLANK_LINES = re.compile("\n\n+")
_FAR = 10_000
"""In characters: some pages. A mark further back holds only if the next mark shows that none was missed."""
_VERY_FAR = 50_000
"""The same for a heading or a mark with the work's siglum, which is surely the text's own."""
_LONGEST_COMMENT = 5_000
"""Two plain numbers that are further apart than this may be alike by chance."""
_FEW_VERSES = 6
_MANY_LINES = 30
_FEW_LINES = 8
_NEARBY = 20
"""In references. A number that comes again within this many is the same verse's, as in a commentary."""
_CLOSING, _HEADING = Role.CLOSING, Role.HEADING  # looking up an enum's member is slow


class FileLayout(NamedTuple):
    """How a reader finds a place in the file."""

    line_of: Callable[[int], int] | None
    """From the drafts' lines to the file's."""
    unit: str
    paged: bool
    keeps_lines: bool


class CitedText(NamedTuple):
    """A file's passages, and how they came by their references."""

    passages: list[SourcePassage]
    drafts: list[PassageDraft]
    """One for each passage, with its typed references."""
    numbering: Numbering
    convention: str
    """For a reader: `GRETIL's tags (BhG_1.1), and pages (Vaidya 13)`."""
    sigla: tuple[str, ...]
    """Those of the file's own references, the root text's first."""


def cite_passages(
    drafts: list[PassageDraft], layout: FileLayout, clues: LayerClues, styles: Sequence[HouseStyle]
) -> CitedText:
    """Choose the file's convention of reference, join its verses, find its layers, and cite each passage."""
    scheme = clues.scheme
    first_page = next((d.page for d in drafts if d.page), None) if layout.paged else follow_pages(drafts)
    read_chapter_numbers(drafts)
    numbering = choose_numbering(drafts)
    convention = numbering.convention
    drafts = join_verses(drafts, convention.half_verse_end if convention else HALF_VERSE_END)
    drafts = find_layers(drafts, numbering, clues)
    ambiguous = complete_plain_numbers(drafts, scheme)
    doubtful = _doubtful(drafts)
    _share_with_commentary(drafts, doubtful)
    span_lost_numbers(drafts)
    if drafts and drafts[0].layer:
        _cite_by_root_text(drafts)
    if not layout.keeps_lines and not layout.paged:
        drafts = _cut_long_texts(drafts)
    passages = _Citer(layout, doubtful, _ambiguous(drafts, ambiguous, scheme)).passages(drafts)
    description = _describe(numbering, drafts, first_page, layout.unit, styles)
    drafts = [draft for draft in drafts if draft.text]
    return CitedText(passages, drafts, numbering, description, _root_first(numbering.sigla, drafts))


def _root_first(sigla: list[str], drafts: list[PassageDraft]) -> tuple[str, ...]:
    """Return the sigla, those that the root text has most often first."""
    units = (draft for draft in drafts if draft.layer == TEXT) if len(sigla) > 1 else ()
    uses = Counter(locus.siglum for draft in units if (locus := draft.ref or draft.lead))
    return tuple(sorted(sigla, key=lambda siglum: -uses[siglum]))


def _describe(
    numbering: Numbering,
    drafts: list[PassageDraft],
    page: Locus | None,
    unit: str,
    styles: Sequence[HouseStyle],
) -> str:
    """Name what the file is cited by, each with an example from it."""
    names = []
    if numbering.convention:
        names.append(f"{numbering.convention.name} ({numbering.series[0].first.text})")
    elif section := next((draft.section for draft in drafts if draft.section), ""):
        names.append(f"headings ({section})")
    if page:
        names.append(("Muktabodha's " if MUKTABODHA in styles else "") + f"pages ({page.text})")
    return ", and ".join(names) or f"{unit}s of the file"


def _cut_long_texts(drafts: list[PassageDraft]) -> list[PassageDraft]:
    """Cut a long text that has no mark after sentences or verses, to keep a hit near its line."""
    short = []
    for draft in drafts:
        if len(draft.text) < 1000 or draft.ref or draft.lead or draft.page:
            short.append(draft)
            continue
        lines = draft.text.split("\n")
        has_verses = 10 * sum(line.endswith(VERSE_END) for line in lines) > len(lines)
        stops = VERSE_END if has_verses else tuple(STOPS)
        cuts = [0]
        for end, line in enumerate(lines[:-1] if len(lines) > _MANY_LINES else [], start=1):
            if end - cuts[-1] >= _FEW_LINES and line.endswith(stops) and lines[end]:
                cuts.append(end)
        for start, end in pairwise([*cuts, len(lines)]):
            short.append(replace(draft, text="\n".join(lines[start:end]).strip(), line=draft.line + start))
    return short


def _doubtful(drafts: list[PassageDraft]) -> set[str]:
    """Return the references that say nothing of the text after their own passage.

    Such are a few numbers of verses scattered in prose, and a long text's only `Chapter 55`: the other
    chapters must be marked in some way that was not understood.
    """
    plain = [ref for draft in drafts if (ref := draft.ref) and not ref.series and draft.role is _CLOSING]
    is_scattered = 10 * len(plain) < len(drafts) and (len(plain) <= 3 or not order_of(plain).is_strict)
    doubtful = {ref.text for ref in plain} if is_scattered else set()
    parts = {lead.text for draft in drafts if (lead := draft.lead) and " " in lead.text and lead.names_a_part}
    if len(parts) == 1 and sum([len(draft.text) for draft in drafts]) > _VERY_FAR:
        doubtful |= parts
    return doubtful


def _share_with_commentary(drafts: list[PassageDraft], doubtful: set[str]) -> None:
    """Give a verse's reference to the commentary that ends by repeating it, from the mark before on."""
    marked = [at for at, draft in enumerate(drafts) if draft.ref or draft.lead]
    for index in [index for index in range(1, len(marked)) if marked[index] > marked[index - 1] + 1]:
        last, at = marked[index - 1 : index + 1]
        if drafts[at].role is not _CLOSING or not (end := drafts[at].ref):
            continue
        # Several verses may stand together, and their commentaries after them in turn.
        before = drafts[last].ref
        reach = _FEW_VERSES if before and end.is_tagged and _is_successor(before, end) else 1
        recent = (drafts[place].ref for place in reversed(marked[max(index - reach, 0) : index]))
        verse = next((ref for ref in recent if ref and _is_same_verse(ref, end)), None)
        if verse and end.text not in doubtful:
            length = 0 if verse.is_tagged else sum([len(draft.text) for draft in drafts[last + 1 : at]])
            if length < (_LONGEST_COMMENT if end.is_plain else _VERY_FAR):
                drafts[last + 1].lead = end if end.is_tagged else verse


def _cite_by_root_text(drafts: list[PassageDraft]) -> None:
    """Give a commentary with no mark of its own that of the root text which it explains or introduces."""
    units = [at for at, draft in enumerate(drafts[:-1]) if draft.layer == TEXT and draft.text]
    for at in units:
        unit, gloss = drafts[at], drafts[at + 1]
        locus = unit.ref or unit.lead
        if not locus and unit.section != gloss.section and has_digit(unit.section):
            locus = parse_locus(unit.section)
            if _is_successor(locus, parse_locus(gloss.section)):  # the next division, and no gloss on this
                continue
        if not locus or locus.is_after or unit.role is _HEADING:
            continue
        if _is_bare_commentary(gloss):
            gloss.lead = locus
        # The passage right after a unit explains that one, however it ends.
        if at > 1 and drafts[at - 2].layer != TEXT and _is_bare_commentary(before := drafts[at - 1]):
            before.lead = locus if introduces_next(before.text) else None


def _is_bare_commentary(draft: PassageDraft) -> bool:
    return draft.layer != TEXT and not (draft.ref or draft.lead or draft.role is _HEADING)


def _is_same_verse(verse: Locus, end: Locus) -> bool:
    """Return whether both name one verse. A commentary may give it another siglum, or none."""
    if not verse.is_tagged:
        return verse.text == end.text
    if verse.numbers != end.numbers or end.is_plain:
        return False
    is_related = verse.series[0] == end.series[0] or not end.siglum
    return is_related and verse.text[len(verse.series) :] == end.text[len(end.series) * end.is_tagged :]


def _repeated(places: list[tuple[str, str]]) -> set[tuple[str, str]]:
    """Return the sections and references that stand for two places, as where each book has a verse 1.1."""
    last_seen: dict[tuple[str, str], int] = {}
    repeated = set()
    for at, (place, _) in enumerate(groupby(places)):
        if place in last_seen and at - last_seen[place] > (0 if place[1].isdigit() else _NEARBY):
            repeated.add(place)
        last_seen[place] = at
    return repeated


def _ambiguous(
    drafts: list[PassageDraft], plain: set[str], scheme: str
) -> tuple[set[str], set[tuple[str, str]]]:
    """Return the references that stand for several places in the file, and those that do in one section."""
    marked = [(d, locus.text) for d in drafts if (locus := d.ref or d.lead) and locus.series[-1:] != "_"]
    in_file = plain | {text for _, text in _repeated([("", text) for _, text in marked])}
    if len(in_file) > _NEARBY or not any(draft.ref or draft.lead or draft.page for draft in drafts):
        name_chapters(drafts, scheme)
    return in_file, _repeated([(draft.section, text) for draft, text in marked] if in_file else [])


@dataclass(slots=True)
class _Nearest:
    """The last reference or section before a passage that has no reference of its own."""

    locus: Locus
    is_over: bool
    """Whether its text has ended, so that what follows only comes after it."""
    is_section: bool
    start: int
    """In characters."""
    following: Locus | None = None
    """The next reference. If it is the successor, none between them was missed."""

    @property
    def is_sure(self) -> bool:
        """Whether by its very form it is the text's own."""
        return self.locus.is_tagged or self.locus.names_a_part or (self.is_section and not self.is_over)

    def is_far(self, at: int, *, has_page: bool) -> bool:
        """Return whether it lies too far before a character to lead a reader there."""
        locus, distance = self.locus, at - self.start
        if distance <= _FAR:
            return False
        other = self.following
        is_alike = other and locus.numbers and other.series[:2] == locus.series[:2] and not has_page
        if other and is_alike and (other.numbers == locus.numbers or _is_successor(locus, other)):
            return locus.is_plain and distance > _VERY_FAR
        return distance > _VERY_FAR or not self.is_sure


def _next_locus(drafts: list[PassageDraft], place: int) -> Locus | None:
    for at in range(place + 1, len(drafts)):
        if locus := drafts[at].lead or drafts[at].ref:
            return locus
    return None


def _is_successor(one: Locus, other: Locus) -> bool:
    before, after = one.numbers, other.numbers
    return len(before) == len(after) and is_next(before, after) and after[-1] <= before[-1] + 1


class _Citer:
    """Cites a file's drafts in order."""

    def __init__(
        self, layout: FileLayout, doubtful: set[str], ambiguous: tuple[set[str], set[tuple[str, str]]]
    ) -> None:
        self._layout = layout
        self._doubtful = doubtful
        self._ambiguous, self._ambiguous_in_section = ambiguous
        self._nearest: _Nearest | None = None
        self._entered = {""}

    def passages(self, drafts: list[PassageDraft]) -> list[SourcePassage]:
        line_of, unit, paged, keeps_lines = self._layout
        ambiguous = self._ambiguous
        passages = []
        marked = None  # the last draft with a reference, until it is needed as the nearest
        section, page = "", None
        at = page_start = marked_start = 0
        for place, draft in enumerate(drafts):
            text, ref = draft.text, draft.ref
            if ref or draft.lead:
                marked, marked_start = draft, at
            if marked and not ref and (locus := marked.ref or marked.lead):
                is_section = marked.role is _HEADING
                is_over = marked.ref is not None and not is_section
                self._nearest = _Nearest(locus, is_over, is_section, marked_start, _next_locus(drafts, place))
                marked = None
            if draft.section != section:
                section = draft.section
                self._enter(draft, at)
            if draft.page is not page:
                page, page_start = draft.page, at
            if not text:
                continue
            line = line_of(draft.line) if line_of else draft.line
            if not keeps_lines and "\n\n" in text:  # joined lines were kept as far apart as they had stood
                text = _BLANK_LINES.sub("\n", text)
            is_long = keeps_lines and len(text) > _MANY_LINES and text.count("\n") > _MANY_LINES
            if ref and not (paged or is_long or ref.is_after or ref.text in ambiguous):
                citation = ref.text
            else:
                is_near = paged or at - page_start < _FAR or (page is not None and "–" in page.text)
                pages = _pages_of(draft) if page and is_near else ""
                citation = self._cite(draft, at, pages, f"{unit} {line}", is_long=is_long)
            at += len(text)
            passages.append(SourcePassage(text, citation, line, draft.layer or TEXT))
        return passages

    def _enter(self, draft: PassageDraft, at: int) -> None:
        """Make a draft's new section the nearest thing to cite, unless the draft has a reference."""
        section = draft.section
        if not (draft.ref or draft.lead):
            if section in self._entered and self._nearest:
                # Back in an outer section, as a commentary is after its sūtra, the inner one is nearer.
                self._nearest.is_over, self._nearest.is_section = True, False
            else:
                self._nearest = _Nearest(parse_locus(section), False, True, at) if section else None
        self._entered.add(section)

    def _cite(self, draft: PassageDraft, at: int, pages: str, line: str, *, is_long: bool) -> str:
        """Return a citation that takes more than a reference: a section, "after", the pages or the line."""
        section, nearest = draft.section, self._nearest
        if locus := draft.ref:
            is_after, needs_place = locus.is_after, is_long or self._layout.paged
        elif self._layout.paged and pages and not draft.lead:
            return pages
        elif not nearest or not (draft.lead or self._holds(nearest, section, at, has_page=bool(pages))):
            return pages or (f"{section}, {line}" if has_digit(section) else line)
        else:
            locus, is_far = nearest.locus, nearest.is_far(at, has_page=bool(pages))
            may_be_over = is_far and locus.is_tagged and not nearest.is_section and not pages
            is_after = nearest.is_over or locus.is_after or may_be_over
            needs_place = is_long or is_far or bool(pages)
            if not (nearest.is_over or nearest.is_section or locus.siglum) and is_colophon(draft.text):
                nearest.is_over = True  # the number of a verse or a paragraph ends with its chapter
        text = locus.text
        if text in self._ambiguous:
            needs_place |= not self._is_told_by(section, locus)
            if has_digit(section) and section not in text:
                text = f"{section}, {'no. ' * locus.is_plain}{text}"
            elif self._is_told_by(section, locus):
                text = f"{section}, {text}" if section else text
        text = "after " + text if is_after else text
        return f"{text}, {pages or line}" if needs_place else text

    def _holds(self, nearest: _Nearest, section: str, at: int, *, has_page: bool) -> bool:
        """Return whether the nearest reference still says where a passage is."""
        locus = nearest.locus
        if locus.text in self._doubtful and (nearest.is_over or not locus.is_plain):
            return False
        is_lost = nearest.is_over and locus.text in self._ambiguous and not self._is_told_by(section, locus)
        return not (is_lost or nearest.is_far(at, has_page=has_page)) or nearest.is_sure

    def _is_told_by(self, section: str, locus: Locus) -> bool:
        """Return whether a reference that recurs in the file names one place when its section is added."""
        return section not in locus.text and (section, locus.text) not in self._ambiguous_in_section


def _pages_of(draft: PassageDraft) -> str:
    """Return the page of a draft, or the range of its pages."""
    first, last = draft.page, draft.last_page
    if not first or not last or first is last:
        return first.text if first else ""
    return span_of(first.text.partition("–")[0], last.text.rpartition("–")[2])
