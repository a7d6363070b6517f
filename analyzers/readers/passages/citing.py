"""A reference for every passage: its own, or the nearest thing that would lead a reader to it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from sandhi_index.analyzers.readers.interface import SourcePassage
from sandhi_index.analyzers.readers.passages.colophons import is_colophon
from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import (
    LEVEL_HYPHEN,
    STOPS,
    VERSE_END,
    is_surely_own,
    names_a_part,
    span_of,
)
from sandhi_index.analyzers.readers.passages.order import order_of
from sandhi_index.analyzers.readers.passages.own_numbering import keep_own_numbering
from sandhi_index.analyzers.readers.passages.pages import settle_pages
from sandhi_index.analyzers.readers.passages.roles import Role
from sandhi_index.analyzers.readers.passages.typing_habits import settle_habits
from sandhi_index.analyzers.readers.passages.verse_numbers import complete_verse_numbers, span_lost_numbers
from sandhi_index.analyzers.readers.passages.whole_passages import whole_passages

_BLANK_LINES = re.compile("\n\n+")
_FAR = 10_000
"""In characters: some pages. A mark further back than this may no longer hold, and a line is given."""
_VERY_FAR = 50_000
"""The same for a heading or a mark with the work's siglum, which is surely the text's own."""
_LONGEST_COMMENT = 5_000
"""Two plain numbers that are further apart than this may be alike by chance."""
_MANY_LINES = 30
_FEW_LINES = 8
_NEARBY = 20
"""In references. A number that comes again within this many is the same verse's, as in a commentary."""
_CLOSING = Role.CLOSING


class FileLayout(NamedTuple):
    """How a reader finds a place in the file."""

    line_of: Callable[[int], int] | None
    """From the drafts' lines to the file's."""
    unit: str
    paged: bool
    keeps_lines: bool


class Cited(NamedTuple):
    passages: list[SourcePassage]
    jumps_about: bool
    """Whether the file's references are in no order."""


def cited(drafts: list[PassageDraft], layout: FileLayout, scheme: str) -> Cited:
    if not layout.paged:
        settle_pages(drafts)
    settle_habits(drafts)
    jumps_about = keep_own_numbering(drafts)
    drafts = whole_passages(drafts)
    ambiguous = complete_verse_numbers(drafts, scheme)
    doubtful = _doubtful(drafts)
    _share_with_commentary(drafts, doubtful)
    span_lost_numbers(drafts)
    if not layout.keeps_lines and not layout.paged:
        drafts = _in_short_stretches(drafts)
    return Cited(_passages(drafts, layout, doubtful, ambiguous | _repeated(drafts)), jumps_about)


def _in_short_stretches(drafts: list[PassageDraft]) -> list[PassageDraft]:
    """Where a hit can't be given its own line, a long text with no mark is cut after sentences or verses."""
    short = []
    for draft in drafts:
        if len(draft.text) < 1000 or draft.ref or draft.lead or draft.page:
            short.append(draft)
            continue
        lines = draft.text.split("\n")
        has_verses = 10 * sum(line.endswith(VERSE_END) for line in lines) > len(lines)
        stops = VERSE_END if has_verses else tuple(STOPS)
        start = 0
        for end, line in enumerate(lines[:-1] if len(lines) > _MANY_LINES else [], start=1):
            if end - start >= _FEW_LINES and line.endswith(stops) and lines[end]:
                short.append(_stretch(draft, lines[start:end], start))
                start = end
        short.append(_stretch(draft, lines[start:], start))
    return short


def _stretch(draft: PassageDraft, lines: list[str], first: int) -> PassageDraft:
    return replace(draft, text="\n".join(lines).strip(), line=draft.line + first)


def _doubtful(drafts: list[PassageDraft]) -> set[str]:
    """The references that say nothing of the text after their own passage.

    Such are a few numbers of verses scattered in prose, and a long text's only `Chapter 55`: the other
    chapters must be marked in some way that was not understood.
    """
    plain = [draft.ref for draft in drafts if draft.role is _CLOSING and draft.ref.isdigit()]
    is_scattered = 10 * len(plain) < len(drafts) and (len(plain) <= 3 or not order_of(plain).is_strict)
    doubtful = set(plain) if is_scattered else set()
    parts = {draft.lead for draft in drafts if " " in draft.lead and names_a_part(draft.lead)}
    if len(parts) == 1 and sum([len(draft.text) for draft in drafts]) > _VERY_FAR:
        doubtful |= parts
    return doubtful


def _share_with_commentary(drafts: list[PassageDraft], doubtful: set[str]) -> None:
    """What stands between a verse and the next mark with its number is the commentary on that verse."""
    marked = [at for at, draft in enumerate(drafts) if draft.ref or draft.lead]
    for last, at in pairwise(marked):
        end = drafts[at]
        if at > last + 1 and end.role is _CLOSING and _is_same_verse(drafts[last].ref, end.ref):
            length = 0 if "_" in end.ref else sum([len(draft.text) for draft in drafts[last + 1 : at]])
            if length < (_LONGEST_COMMENT if end.ref.isdigit() else _VERY_FAR) and end.ref not in doubtful:
                drafts[last + 1].lead = end.ref


def _is_same_verse(one: str, other: str) -> bool:
    """The commentary may have a siglum of its own: `Vv_1.2` and `VvBh_1.2`."""
    if one == other or "_" not in one:
        return one == other
    return one[0] == other[:1] and one.partition("_")[2] == other.partition("_")[2]


def _repeated(drafts: list[PassageDraft]) -> set[str]:
    """The references that stand for two places, as where each book has a verse 1.1."""
    labels = [label for draft in drafts if (label := draft.ref or draft.lead) and "_" not in label]
    last_seen: dict[str, int] = {}
    repeated = set()
    for at, (label, _) in enumerate(groupby(labels)):
        if at - last_seen.get(label, at) > (0 if label.isdigit() else _NEARBY):
            repeated.add(label)
        last_seen[label] = at
    return repeated


@dataclass(slots=True)
class _Nearest:
    """The last reference or section, and how far back it lies."""

    ref: str = ""
    is_over: bool = False
    """Whether its text has ended, so that what follows only comes after it."""
    is_section: bool = False
    start: int = 0
    """In characters."""

    def is_open_verse(self) -> bool:
        """Whether it is the number of a verse or a paragraph, and so can't outlast its chapter."""
        return self.ref[:1].isdigit() and not (self.is_over or self.is_section)

    def cite(self, at: int, pages: str, line: str, *, is_repeated: bool, wants_line: bool) -> str:
        ref = "after " + self.ref.removeprefix("after ") if self.is_over else self.ref
        is_sure = is_surely_own(self.ref) or (self.is_section and not self.is_over)
        is_far = at - self.start > (_VERY_FAR if is_sure else _FAR)
        if not is_sure and (is_far or (is_repeated and self.is_over)):
            ref = ""
        place = pages or (line if is_far or is_repeated or wants_line or not ref else "")
        return f"{ref}, {place}" if ref and place else ref or place


def _passages(
    drafts: list[PassageDraft], layout: FileLayout, doubtful: set[str], repeated: set[str]
) -> list[SourcePassage]:
    line_of, unit, paged, keeps_lines = layout
    passages = []
    nearest = _Nearest()
    section = page = ""
    entered = {""}
    at = page_start = 0
    heading = Role.HEADING
    for draft in drafts:
        text, ref = draft.text, draft.ref
        if draft.section != section:
            section = draft.section
            if section in entered and nearest.ref:
                # Back in an outer section, as a commentary is after its sūtra, the inner one is nearer.
                nearest.is_over, nearest.is_section = True, False
            else:
                nearest = _Nearest(section, False, True, at)
            entered.add(section)
        if draft.page != page:
            page, page_start = draft.page, at
        if label := ref or draft.lead:
            nearest.ref, nearest.start = label, at
            nearest.is_section = draft.role is heading
            nearest.is_over = bool(ref) and not nearest.is_section
        elif nearest.ref in doubtful and (nearest.is_over or not nearest.ref.isdigit()):
            nearest = _Nearest()
        if not text:
            continue
        line = line_of(draft.line) if line_of else draft.line
        if not keeps_lines and "\n\n" in text:  # joined lines were kept as far apart as they had stood
            text = _BLANK_LINES.sub("\n", text)
        is_long = keeps_lines and len(text) > _MANY_LINES and text.count("\n") > _MANY_LINES
        if not ref or paged or is_long or ref in repeated:
            pages = span_of(page, draft.last_page) if paged or at - page_start < _FAR else ""
            if ref:
                ref = f"{ref}, {pages or f'{unit} {line}'}"
            elif paged and pages and not draft.lead:
                ref = pages
            else:
                is_repeated = nearest.ref in repeated
                ref = nearest.cite(at, pages, f"{unit} {line}", is_repeated=is_repeated, wants_line=is_long)
                if nearest.is_open_verse() and is_colophon(text):
                    nearest.is_over = True
        at += len(text)
        passages.append(SourcePassage(text, ref.replace(LEVEL_HYPHEN, "-"), line))
    return passages
