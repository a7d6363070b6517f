"""Sort a file's marks into series, judge whether each runs in order, and follow those that are pages.

A work's own numbers run in order, and the sources of its quotations don't. The pages of a printed edition
run in order too, but turn anywhere, so their marks stand inside sentences.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from sandhi_index.analyzers.readers.passages.collector import RUNNING_HEAD, SHORTEST_PAGE, PassageDraft
from sandhi_index.analyzers.readers.passages.marks import CHOSEN, Role
from sandhi_index.analyzers.readers.passages.notation import (
    NAMES_A_PAGE,
    Locus,
    Numbers,
    has_letter,
    parse_locus,
)

_GAP = 3
"""A verse or two may be missing, or have lost its number."""
_NEIGHBOURS = 3
"""Two counts may take turns, as those of a treatise's verses and of its examples do."""
_STRETCH, _STRETCHES = 40, 5


class ReferenceOrder(NamedTuple):
    """How well some references run in order."""

    moves: int
    """How often the number changes from one reference to the next."""
    steps: int
    """How many of those lead to the next verse or the next chapter."""
    forward: int
    """How many are steps, or leaps ahead."""

    @property
    def is_strict(self) -> bool:
        return self.moves > 0 and 10 * self.steps >= 7 * self.moves

    @property
    def is_fair(self) -> bool:
        """Whether they mostly step, or leap only ahead, as a selection from a work does."""
        return self.moves > 0 and (2 * self.steps > self.moves or 10 * self.forward >= 8 * self.moves)


def is_next(before: Numbers, after: Numbers) -> bool:
    """Return whether `after` is the next verse, or the beginning of the next chapter."""
    if before and after and len(before) == len(after) and before[:-1] == after[:-1]:  # the usual case
        return 0 < after[-1] - before[-1] <= _GAP
    for level, (old, new) in enumerate(zip(before, after, strict=False)):
        if old != new:
            return 0 < new - old <= _GAP and (level + 1 == len(after) or after[level + 1] <= _GAP)
    return before != after


def order_of(loci: Sequence[Locus]) -> ReferenceOrder:
    """Judge the order by a few stretches, from the beginning of a long file to its end."""
    moves = steps = forward = 0
    for start in range(0, len(loci), max(_STRETCH, len(loci) // _STRETCHES)):
        places = [locus.numbers for locus in loci[start : start + _STRETCH + 1]]
        for at, (before, after) in enumerate(pairwise(places)):
            if before != after:
                is_step = is_next(before, after) or (at > 0 and is_next(places[at - 1], after))
                is_step = is_step or (max(after, default=0) <= 1 and before[-1:] > (_GAP,))
                moves += 1
                steps += is_step
                forward += is_step or after > before
    return ReferenceOrder(moves, steps, forward)


@dataclass(eq=False)
class Series:
    """The marks that have one siglum and stand on one side of their text, with their drafts."""

    role: Role
    drafts: list[PassageDraft]
    loci: list[Locus]
    share: float
    """Its marks for each of the file's drafts."""

    def __len__(self) -> int:
        return len(self.drafts)

    @property
    def first(self) -> Locus:
        """The first mark, whose siglum and form are those of all."""
        return self.loci[0]

    @cached_property
    def order(self) -> ReferenceOrder:
        return order_of(self.loci)

    @property
    def stands_alone(self) -> bool:
        """Whether its marks are mostly on lines of their own."""
        return 2 * sum(not draft.text for draft in self.drafts) > len(self)

    def strays(self) -> Iterator[PassageDraft]:
        """Yield the drafts whose marks fit none of their neighbours: misprints, or another work's."""
        places = [locus.numbers for locus in self.loci]
        for at, place in enumerate(places):
            if at and (places[at - 1] == place or is_next(places[at - 1], place)):
                continue
            earlier, later = places[max(at - _NEIGHBOURS, 0) : at], places[at + 1 : at + 1 + _NEIGHBOURS]
            is_between = max(earlier, default=place) <= place <= min(later, default=place)
            is_between &= bool(earlier and later) or 2 * self.order.steps <= self.order.moves
            fits = any(is_next(other, place) for other in earlier) or any(is_next(place, o) for o in later)
            if not (is_between or fits or max(place, default=0) <= 1):
                yield self.drafts[at]

    def forget(self, drafts: Sequence[PassageDraft]) -> None:
        """Take its mark from each of these drafts."""
        for draft in drafts:
            if self.role is Role.LEADING:
                draft.lead = None
            else:
                draft.ref = None


def series_in(drafts: list[PassageDraft]) -> list[Series]:
    """Sort the leading and closing marks into series. All that the user's pattern found go together."""
    marked: dict[tuple[str, int], list[PassageDraft]] = defaultdict(list)
    roles = {id(role): role for role in Role}  # an enum's member is slow to hash
    leading, heading = id(Role.LEADING), Role.HEADING
    for draft in drafts:
        if (ref := draft.ref) and draft.role is not heading:
            marked[CHOSEN if ref.form == CHOSEN else ref.series, id(draft.role)].append(draft)
        if lead := draft.lead:
            marked[CHOSEN if lead.form == CHOSEN else lead.series, leading].append(draft)
    size = len([draft for draft in drafts if draft.text]) or 1
    found = []
    for (_, role), own in marked.items():
        loci = [draft.lead for draft in own] if role == leading else [draft.ref for draft in own]
        found.append(Series(roles[role], own, list(filter(None, loci)), len(own) / size))
    return found


# Pages

LONGEST_PAGE = 6_000
"""In characters."""
_DEEPEST_PAGE = 3
"""Volume, page and line."""
_BRACKETS = tuple("([{<")
_UNNAMED = "p"
"""The edition of the pages that name none."""


@dataclass
class _PageMarks:
    """The marks that may be the pages of one edition."""

    loci: list[Locus] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    """About where each stands in the file's text."""
    inside: int = 0
    """How many stand inside sentences."""
    are_stated: bool = False
    """Whether the markup or their form says that they are pages."""


def follow_pages(drafts: list[PassageDraft]) -> Locus | None:
    """Give each draft its page, and return the first page; None if the file marks none.

    No mark of a page, or of a work quoted inside sentences, is left to be taken for a verse's.
    """
    if not any(draft.page or draft.asides or draft.last_page or draft.lead for draft in drafts):
        return None
    size = sum([len(draft.text) for draft in drafts])
    _settle_lone_numbers(drafts, size)
    found = _page_marks(drafts)
    ranked = sorted(found, key=lambda edition: (edition[0] in _BRACKETS, -len(found[edition].loci)))
    editions = {edition: found[edition] for edition in ranked if _are_pages(edition, found[edition], size)}
    quoted = {edition for edition, marks in found.items() if _are_sources_or_notes(marks)}
    if editions or quoted or any(marks.are_stated for marks in found.values()):
        _turn_pages(drafts, editions, quoted)
    return next((draft.page for draft in drafts if draft.page), None) if editions else None


def _edition(locus: Locus) -> str:
    """Return what the pages of one edition share. `Vaidya 3` and `AvSū, Vaidya 4` are of the same."""
    edition = _edition_named(locus.series, locus.form, len(locus.numbers))
    return "" if edition[:1] in _BRACKETS and has_letter(locus.text) else edition


@lru_cache(maxsize=1024)
def _edition_named(series: str, form: str, depth: int) -> str:
    if form == RUNNING_HEAD or series.lower() in ("p. ", "page ", "l. ") or series.startswith("face "):
        return _UNNAMED
    if form == CHOSEN:
        return ""
    if not (siglum := series.strip(" ._,:/-")):  # bare numbers are told apart by their brackets
        return form and form + "." * depth
    return siglum + "_" * depth if series.endswith("_") else siglum.rpartition(", ")[2]


def _is_lone(page: Locus) -> bool:
    """Return whether it is only a number, or a volume's and a number, which nothing calls a page."""
    return page.series in ("", ",") and bool(page.numbers)


def _settle_lone_numbers(drafts: list[PassageDraft], size: int) -> None:
    """Take numbers on lines of their own for pages if they are a page apart, and else for verses."""
    lone = list({id(page): page for draft in drafts if (page := draft.page) and _is_lone(page)}.values())
    if not lone:
        return
    is_in_order = len(lone) == 1 or order_of(lone).is_strict
    are_pages = is_in_order and len(lone) > 1 and SHORTEST_PAGE < size / len(lone) < LONGEST_PAGE
    pages = {id(number): number.as_page() for number in lone if are_pages}
    page = last = None
    settled = []
    for draft in drafts:
        number = draft.page
        if not number or not _is_lone(number) or are_pages:
            page = pages.get(id(number), number)
        elif is_in_order and number is not last:
            settled.append(PassageDraft("", draft.line, None, None, draft.section, page, number))
        draft.page, last = page, number
        if draft.last_page and _is_lone(draft.last_page):
            draft.last_page = pages.get(id(draft.last_page))
        settled.append(draft)
    drafts[:] = [draft for draft in settled if draft.text or draft.lead or draft.asides]


def _page_marks(drafts: list[PassageDraft]) -> dict[str, _PageMarks]:
    """Gather by edition the marks that are stated as pages, name a page, or ever stand inside a sentence."""
    found: dict[str, _PageMarks] = defaultdict(_PageMarks)
    page, offset = None, 0
    trailing = Role.TRAILING

    def add(locus: Locus, offset: int) -> _PageMarks:
        marks = found[_edition(locus)]
        marks.loci.append(locus)
        marks.offsets.append(offset)
        return marks

    for draft in drafts:
        if draft.page is not page and (page := draft.page):
            add(page, offset).are_stated = True
        if (lead := draft.lead) and (lead.form or lead.series[:1].isalpha()):
            add(lead, offset)
        for at, aside in enumerate(draft.asides, start=1) if draft.asides else ():
            add(aside, offset + at * len(draft.text) // (len(draft.asides) + 1)).inside += 1
        offset += len(draft.text)
        if draft.role is trailing and draft.ref:
            add(draft.ref, offset)
    return {
        edition: marks
        for edition, marks in found.items()
        if edition and (marks.inside or marks.are_stated or marks.loci[0].is_page)
    }


def _are_pages(edition: str, marks: _PageMarks, size: int) -> bool:
    """Return whether the marks are pages. `size` is the length of the file's text."""
    loci = marks.loci
    if edition == "line":  # it would be taken for a line of the file
        return False
    if NAMES_A_PAGE.search(edition + ". "):
        if marks.are_stated or len(loci) < 3:  # a few with a siglum are more likely the sources of quotations
            return marks.are_stated or (
                not any(map(str.isupper, edition[1:])) and edition.lower().startswith(("p", "end", "fol"))
            )
        return order_of(loci).is_fair and loci[len(loci) // 2].pada not in ("ab", "cd")
    if size > 4 * LONGEST_PAGE * len(loci):
        return False
    if marks.are_stated:
        return len(loci) < 4 or order_of(loci).is_fair
    depth = max(len(locus.numbers) for locus in loci[:: len(loci) // 10 + 1])
    least_inside = len(loci) / (4 if loci[0].is_tagged or not loci[0].siglum else 10)
    if edition[0].islower() or depth > _DEEPEST_PAGE or marks.inside < least_inside:
        return False
    if not loci[0].siglum and not _are_a_page_apart(marks, size):
        return False
    if len(loci) < 3:  # too few for an order, but two quotations seldom have neighbouring plain numbers
        return depth == 1 and loci[-1].numbers[0] == loci[0].numbers[0] + 1
    return 13 * len({locus.text for locus in loci}) >= 10 * len(loci) and order_of(loci).is_strict


def _are_sources_or_notes(marks: _PageMarks) -> bool:
    """Return whether the marks stand inside sentences so often that those between them number nothing."""
    first, count = marks.loci[0], len(marks.loci)
    return count > 2 and not first.is_tagged and marks.inside > count * (1 / 2 if first.siglum else 4 / 5)


def _are_a_page_apart(marks: _PageMarks, size: int) -> bool:
    """Return whether bare numbers come evenly and throughout, as pages do and footnotes and lists don't."""
    gaps = [after - before for before, after in pairwise(marks.offsets)]
    if (
        len(gaps) < 4
        or not SHORTEST_PAGE < (usual := median(gaps)) < LONGEST_PAGE
        or 2 * usual * len(gaps) < size
    ):
        return False
    return 3 * sum(usual / 2 < gap < 1.6 * usual for gap in gaps) >= 2 * len(gaps)


def _cited_pages(marks: _PageMarks) -> dict[int, Locus]:
    """Return how each mark's page is cited, by the mark's id."""
    loci = marks.loci
    steps = [
        after.numbers[-1] - before.numbers[-1]
        for before, after in pairwise(loci)
        if before.numbers and after.numbers
    ]
    cited = []
    for locus in loci:
        if locus.series.lower().startswith("end "):  # "end of page 7"
            locus = parse_locus(f"p. {locus.numbers[0] + 1}")
        elif locus.form == RUNNING_HEAD and min(steps, default=0) > -10:  # else its title tells the volume
            locus = parse_locus(f"p. {locus.numbers[-1]}")
        elif ", " in locus.series and not locus.is_page:
            locus = replace(locus, text=locus.text.removeprefix(locus.series.rpartition(", ")[0] + ", "))
        cited.append(locus.as_page())
    if (
        2 * sum(step > 2 for step in steps) > len(steps) > 3
        and median(len(locus.numbers) for locus in loci) == 1
    ):
        # Only some pages are marked, so a passage lies somewhere between two marks.
        for at, (page, following) in enumerate(pairwise(cited[:])):
            cited[at] = page.through(following) if following.numbers > page.numbers else page
    else:
        for at in range(1, len(cited) - 1):
            if _is_misprinted(*cited[at - 1 : at + 2]):
                cited[at] = cited[at - 1].through(cited[at + 1])
    return dict(zip(map(id, loci), cited, strict=True))


def _is_misprinted(before: Locus, page: Locus, after: Locus) -> bool:
    """Return whether its neighbours leave room for one page, and it has another number: 293, 194, 295."""
    if not before.numbers or before.last or after.last or len(page.numbers) != len(before.numbers):
        return False
    *volume, number = before.numbers
    return after.numbers == (*volume, number + 2) and not before.numbers <= page.numbers <= after.numbers


def _turn_pages(drafts: list[PassageDraft], editions: dict[str, _PageMarks], quoted: set[str]) -> None:
    """Follow the first of the editions wherever that is marked, and elsewhere the next."""
    turns: dict[int, tuple[int, Locus]] = {}
    for rank, marks in enumerate(editions.values()):
        turns.update({mark: (rank, page) for mark, page in _cited_pages(marks).items()})
    last_marks = {id(marks.loci[-1]) for marks in editions.values()}
    page = stated = None
    rank = since = 0

    def turn(mark: Locus) -> bool:
        """Turn to the mark's page. Return whether the mark is a page's or a quoted work's."""
        nonlocal page, rank, since
        if id(mark) not in turns and (edition := _edition(mark)) not in editions:
            return edition in quoted
        new, cited = turns.get(id(mark)) or (list(editions).index(edition), mark.as_page())
        if new <= rank or since > LONGEST_PAGE or not page:
            page, rank, since = cited, len(editions) if id(mark) in last_marks else new, 0
        return True

    for draft in drafts:
        if draft.page is not stated and (stated := draft.page):
            turn(stated)
        if draft.lead and turn(draft.lead):
            draft.lead = None
        draft.page = page
        if draft.asides or draft.last_page:
            for mark in filter(None, (*draft.asides, draft.last_page)):
                turn(mark)
                draft.page = draft.page or page
            draft.last_page = page
        ref = draft.ref
        if (
            ref
            and (draft.role is Role.TRAILING or (ref.is_tagged and draft.role is Role.CLOSING))
            and turn(ref)
        ):
            draft.ref, draft.role = None, Role.TRAILING
        since += len(draft.text)
