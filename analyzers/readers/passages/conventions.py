"""Choose the convention by which a file numbers its text, and forget every mark that is not of it.

The file's largest series that proves a convention is its main series. The convention then says which other
series are the text's own, such as a commentary's. All other marks cite another work or count something else.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.marks import CHOSEN, Role
from sandhi_index.analyzers.readers.passages.notation import DIGIT, STOPS, parse_locus
from sandhi_index.analyzers.readers.passages.series import Series, is_next, series_in
from sandhi_index.analyzers.readers.passages.verses import HALF_VERSE_END, breaks_off

_FEW = 3
"""So few marks can show no order, and are judged by their form and their company."""
_ENOUGH_TO_WARN = 8
_SHORTEST_CHAPTER = 12
"""Plain leading numbers that start again sooner than this count a list's items or a manuscript's lines."""
_SIGLUM = re.compile(r"(?!fol|verse)[^\W\d_][^\s\d]{1,15}", re.I)
_SIDES = ("A", "B", "r", "v", "R", "V")
"""Of a manuscript's leaf, whose lines are `r1`, `r2`, or `A1`, `A2`."""


@dataclass(frozen=True)
class Convention:
    """A way of numbering a text."""

    name: str
    is_proved_by: Callable[[Series], bool]
    admits: Callable[[Series, Series], bool]
    """Takes another series and the main one, and returns whether the other numbers the text too."""
    half_verse_end: tuple[str, ...] = HALF_VERSE_END


class Numbering(NamedTuple):
    """How one file numbers its text."""

    convention: Convention | None
    series: list[Series]
    """Those that are the text's own, the main one first. A commentary often has its own, as `BhGS_`."""
    jumps_about: bool
    """Whether most passages have marks that are in no order."""

    @property
    def sigla(self) -> list[str]:
        """The abbreviations in the text's own references, such as `BhG`, the main series' first."""
        own = (series.first for series in self.series if series.first.is_tagged or len(series) > _FEW)
        sigla = (locus.siglum.lstrip("*[(") for locus in own if not (locus.names_a_part or locus.is_page))
        return [siglum for siglum in dict.fromkeys(sigla) if _SIGLUM.fullmatch(siglum)]


# What proves each convention


def _is_chosen(series: Series) -> bool:
    return series.first.form == CHOSEN


def _are_tags(series: Series) -> bool:
    if not series.first.is_tagged or series.role is Role.TRAILING:
        return False
    if series.role is Role.GIVEN or len(series) <= _FEW:
        return series.role is Role.GIVEN
    return (
        series.role is Role.CLOSING
        or series.order.is_fair
        or (not series.order.moves and series.share > 1 / 4)
    )


def _are_labels(series: Series) -> bool:
    return series.role is Role.GIVEN


def _are_closing_numbers(series: Series) -> bool:
    return series.role is Role.CLOSING and len(series) > _FEW and series.order.is_fair


def _are_leading_numbers(series: Series) -> bool:
    if series.role is not Role.LEADING or len(series) <= _FEW or series.first.siglum == "line":
        return False
    if series.first.series in ("", *_SIDES):
        return series.order.is_strict and not _counts_lines_or_items(series)
    # A source may stand alone below its quotation, and a commentary may quote a work from front to back.
    return series.order.is_strict if series.stands_alone else series.order.is_fair


def _counts_lines_or_items(series: Series) -> bool:
    restarts = sum(after.numbers < before.numbers for before, after in pairwise(series.loci))
    if restarts < 2:
        return bool(series.first.series) and 2 * len({locus.text for locus in series.loci}) < len(series)
    if 2 * sum(locus.numbers == (1,) for locus in series.loci) > len(series):  # each page's footnotes
        return True
    some = series.drafts[:200]
    return 4 * sum(breaks_off(d.text) for d in some) > len(some) or len(series) < _SHORTEST_CHAPTER * restarts


def _are_trailing_numbers(series: Series) -> bool:
    """A bracket after a line is most often the source of a quotation, so most lines must have one."""
    if series.role is not Role.TRAILING or len(series) <= _FEW or series.first.siglum == "line":
        return False
    return (
        series.order.is_fair if series.share >= 1 / 4 else series.order.is_strict and series.share >= 1 / 20
    )


# What each convention admits beside its main series


def _admits_by_order(other: Series, main: Series) -> bool:
    first = other.first
    shares_siglum = bool(first.siglum) and first.siglum == main.first.siglum
    if other.role is Role.TRAILING:
        return shares_siglum or (first.is_tagged and other.order.is_strict)
    if first.siglum[:1].islower() and "." in first.siglum and other.role is not Role.GIVEN:
        return shares_siglum  # another work's title, cut short: ma.smṛ.
    if (
        first.form
        and first.siglum
        and not (shares_siglum or first.names_a_part or "fol" in first.series or other.order.is_strict)
    ):
        return False  # another work, named in brackets
    if len(other) > _FEW or other.role is Role.GIVEN:
        if other.role is Role.LEADING and first.is_plain and not main.first.is_plain:
            return _count_together(other, main)  # else such as the topics of a commentary on sūtras
        return _convention_of(other) is not None
    if first.is_tagged or first.names_a_part or shares_siglum:
        return shares_siglum or not (first.is_tagged and first.form)
    if other.role is Role.CLOSING:
        return first.is_plain
    return not main.first.is_tagged and _are_numbered_titles(other)


def _admits_by_siglum(other: Series, main: Series) -> bool:
    """A commentary's siglum begins as its work's does, a second work begins at 1, and a misprint fits in."""
    first = other.first
    if not first.is_tagged or other.role is Role.GIVEN:
        is_source = other.role is Role.GIVEN and first.text.startswith("(")  # as the `n` of a quoted verse
        return not is_source and _admits_by_order(other, main)
    if first.siglum.lstrip("*")[:2] == main.first.siglum.lstrip("*")[:2]:
        return other.role is not Role.TRAILING or _admits_by_order(other, main)
    if len(other) > _FEW or other.role is not Role.CLOSING or first.form:
        return _admits_by_order(other, main)
    at = bisect_right(main.drafts, other.drafts[0].line, key=_line)
    own = first.numbers
    near = [locus.numbers for locus in main.loci[max(at - 1, 0) : at + 1] if len(locus.numbers) == len(own)]
    return own[-1:] <= (1,) or any(
        own == place or is_next(place, own) or is_next(own, place) for place in near
    )


def _are_numbered_titles(few: Series) -> bool:
    """A title of several words numbers only its own parts, and would seem to cover the titles after it."""
    siglum = few.first.siglum
    return few.order.is_strict and not few.first.is_plain and len(siglum.split()) <= 2 and siglum != "line"


def _count_together(plain: Series, dotted: Series) -> bool:
    """Return whether both count paragraphs, of which only some are divided: 20, 21.1, 21.2, 22."""
    if dotted.first.siglum or dotted.role is not Role.LEADING or not plain.order.is_strict:
        return False
    if 3 * len(plain) < len(dotted):  # they head its chapters
        return False
    both = sorted([*plain.drafts, *dotted.drafts], key=_line)
    numbers = [draft.lead.numbers[:1] for draft in both if draft.lead]
    changes = [is_next(before, after) for before, after in pairwise(numbers) if before != after]
    return 10 * sum(changes) >= 8 * len(changes)


USERS_PATTERN = Convention("--ref-pattern", _is_chosen, lambda other, main: _is_chosen(other))
# GRETIL may end the four pādas of a verse with $, &, % and //.
GRETIL_TAGS = Convention("GRETIL's tags", _are_tags, _admits_by_siglum, (*HALF_VERSE_END, "&"))
MARKUP = Convention("labels in the markup", _are_labels, _admits_by_order)
CLOSING_NUMBERS = Convention("numbers between daṇḍas", _are_closing_numbers, _admits_by_order)
LEADING_NUMBERS = Convention("numbers before the text", _are_leading_numbers, _admits_by_order)
TRAILING_NUMBERS = Convention("numbers after the line", _are_trailing_numbers, _admits_by_order)
CONVENTIONS = (USERS_PATTERN, GRETIL_TAGS, MARKUP, CLOSING_NUMBERS, LEADING_NUMBERS, TRAILING_NUMBERS)
_BY_ROLE = {Role.CLOSING: CLOSING_NUMBERS, Role.LEADING: LEADING_NUMBERS, Role.TRAILING: TRAILING_NUMBERS}


def _convention_of(series: Series) -> Convention | None:
    return next((convention for convention in CONVENTIONS if convention.is_proved_by(series)), None)


def choose_numbering(drafts: list[PassageDraft]) -> Numbering:
    """Choose the file's convention, and leave the drafts only the marks that number its text."""
    _move_numbers_up(drafts)
    began_with_siglum = {id(draft) for draft in drafts if draft.lead and draft.lead.text[:1].isalpha()}
    found = sorted(series_in(drafts), key=lambda series: (_is_chosen(series), len(series)), reverse=True)
    for series in found:
        _read_hyphens_as_levels(series)
        _take_second_numbers(series)
    proofs = [(series, convention) for series in found if (convention := _convention_of(series))]
    if any(convention is GRETIL_TAGS for _, convention in proofs):  # beside tags, brackets hold sources
        proofs = [proof for proof in proofs if proof[1] is not TRAILING_NUMBERS]
    if proofs:
        main, convention = proofs[0]
        own = [main, *(other for other in found if other is not main and convention.admits(other, main))]
    else:
        own = [series for series in found if _stands_without_proof(series, found)]
        convention = (GRETIL_TAGS if own[0].first.is_tagged else _BY_ROLE[own[0].role]) if own else None
    if convention is not USERS_PATTERN:
        own = [series for series in own if not _are_running_heads(series)]
    for series in found:
        if series not in own:
            series.forget(series.drafts)
        elif len(series) > _FEW and not (series.first.is_tagged or _are_labels(series) or _is_chosen(series)):
            series.forget(list(series.strays()))
    leading = [series for series in own if series.role is Role.LEADING]
    for series in leading:
        _settle_rivals(series, own)
    _limit_leading_marks(leading, drafts, began_with_siglum)
    jumps_about = convention is not USERS_PATTERN and any(map(_jumps_about, found))
    return Numbering(convention if own else None, own, jumps_about)


def _stands_without_proof(few: Series, found: list[Series]) -> bool:
    """Return whether a few marks are the text's own, in a file where no series proves a convention."""
    first = few.first
    if len(few) > _FEW or first.siglum == "line":
        return False
    if first.is_tagged or first.names_a_part:
        return few.role is not Role.TRAILING or few.share >= 1 / 4
    if few.role is Role.LEADING:
        if (
            first.siglum and few.stands_alone and not _are_numbered_titles(few)
        ):  # a source, or an excerpt's place
            return not few.drafts[0].continues and few.share >= len(few) / 4 and first.siglum[0].isupper()
        return _are_numbered_titles(few) or (few.share >= 1 / 20 and len(first.siglum.split()) <= 2)
    largest = max(found, key=lambda series: (len(series), not series.first.siglum))
    if first.siglum and first.siglum != largest.first.siglum:  # it names another work than most marks do
        return False
    if few.role is Role.CLOSING:
        return True
    is_source = bool(first.siglum) and len(found) > 1
    return not is_source and few.share >= 1 / 4 and all(draft.text.count("\n") < 4 for draft in few.drafts)


def _jumps_about(series: Series) -> bool:
    is_main = len(series) >= _ENOUGH_TO_WARN and series.share > 1 / 2
    return is_main and series.order.moves >= _ENOUGH_TO_WARN - 1 and not series.order.is_fair


# Ways of typing that no single mark reveals


def _move_numbers_up(drafts: list[PassageDraft]) -> None:
    """Give numbers in blocks of their own to the verses above, if none follows the last."""
    places = [at for at, draft in enumerate(drafts) if draft.lead and not draft.text]
    between = [drafts[after - 1] for before, after in pairwise(places) if after == before + 2]
    if not between or 5 * len(between) < 4 * (len(places) - 1) or not places[0]:
        return
    length = median(len(draft.text) for draft in between)

    def is_like_the_verses(draft: PassageDraft) -> bool:
        is_as_long = 0.6 * length < len(draft.text) < 1.7 * length
        return is_as_long and not draft.ref and ("\n" in draft.text) == ("\n" in between[0].text)

    after_last = drafts[places[-1] + 1 : places[-1] + 2]
    if is_like_the_verses(drafts[places[0] - 1]) and not any(map(is_like_the_verses, after_last)):
        for at in places:
            if not (verse := drafts[at - 1]).ref and verse.text:
                verse.ref, verse.role, drafts[at].lead = drafts[at].lead, Role.TRAILING, None


def _read_hyphens_as_levels(series: Series) -> None:
    """Read `2-47`, `2-48` as chapter and verse, since no two ranges of verses would begin alike."""
    if series.first.is_tagged:
        return
    places = [at for at, locus in enumerate(series.loci) if locus.last and len(locus.numbers) == 1]
    pairs = [(series.loci[one], series.loci[other]) for one, other in pairwise(places)]
    changes = [one.numbers == other.numbers for one, other in pairs if one.text != other.text]
    if 2 * sum(changes) > len(changes):
        for at in places:
            locus, draft = series.loci[at], series.drafts[at]
            locus = replace(locus, series=locus.series or "-", numbers=(*locus.numbers, locus.last), last=0)
            series.loci[at] = locus
            draft.ref, draft.lead = (draft.ref, locus) if series.role is Role.LEADING else (locus, draft.lead)


def _take_second_numbers(series: Series) -> None:
    """Read `|| 3 || 7 ||`, `|| 3 || 8 ||` as 7 and 8, since a number that stays is the chapter's."""
    if series.role is not Role.CLOSING or not series.first.is_plain:
        return
    pairs = [(at, locus) for at, locus in enumerate(series.loci) if locus.second]
    for (at, one), (then, other) in pairwise(pairs):
        if one.text == other.text and is_next((one.second,), (other.second,)):
            for place, locus in ((at, one), (then, other)):
                series.loci[place] = series.drafts[place].ref = parse_locus(str(locus.second))


def _are_running_heads(series: Series) -> bool:
    """Return whether these are lines such as `46 vanagītā` that OCR kept, on every second page."""
    if series.role is not Role.LEADING or not series.first.is_plain:
        return False
    heads = [
        (locus.numbers[0], DIGIT.sub("", text))
        for locus, draft in zip(series.loci, series.drafts, strict=True)
        if 0 < len(text := draft.text) < 60 and not draft.ref and "\n" not in text and text[-1] not in STOPS
    ]
    alike = sum(other == (number + 2, words) for (number, words), other in pairwise(heads))
    return len(heads) > _FEW and 3 * len(heads) >= 2 * len(series) and 2 * alike > len(heads)


# Two marks on one text


def _settle_rivals(leading: Series, own: list[Series]) -> None:
    """Drop one mark of each draft that has two, unless the leading one is the chapter of the closing one."""
    closing = {(series.first.series, series.role): series for series in own}
    start, end = leading.drafts[0].line, leading.drafts[-1].line
    is_plain, names_a_part = leading.first.is_plain, leading.first.names_a_part
    lost = 0
    for draft in leading.drafts:
        ref, lead = draft.ref, draft.lead
        if not (ref and lead and draft.role) or (rival := closing.get((ref.series, draft.role))) is None:
            continue
        between = bisect_right(rival.drafts, end, key=_line) - bisect_left(rival.drafts, start, key=_line)
        if lead.numbers[-len(ref.numbers) :] == ref.numbers and not ref.is_tagged and not names_a_part:
            draft.ref = None
        elif ref.text == "1" and not is_plain and _counts_on(rival, draft):
            continue  # a section that begins with its first verse
        elif not ref.is_plain and ref.numbers[: len(lead.numbers)] == lead.numbers:
            draft.lead = None
        elif ref.is_tagged or (not ref.is_plain and (is_plain or not between <= len(leading) > _FEW)):
            draft.lead = None
            lost += 1
        elif between <= len(leading) > _FEW or (
            ref.numbers > (1,) and len(leading) <= _FEW and not names_a_part
        ):
            draft.ref = None
    if 2 * lost > len(leading):
        leading.forget(leading.drafts)


def _counts_on(series: Series, first: PassageDraft) -> bool:
    """Return whether the next mark of the series is a plain 2."""
    at = bisect_right(series.drafts, first.line, key=_line)
    return any(draft.ref and draft.ref.text == "2" and not draft.lead for draft in series.drafts[at : at + 1])


def _line(draft: PassageDraft) -> int:
    return draft.line


def _limit_leading_marks(leading: list[Series], drafts: list[PassageDraft], parallels: set[int]) -> None:
    """Let a leading mark hold only for its own draft, where nearly every verse or line has one.

    A colophon without a mark is then no part of the last verse. `parallels` has the ids of the drafts that
    began with a siglum: if it was forgotten they are another work's, and don't count as unmarked.
    """
    leading = [series for series in leading if len(series) > _FEW and not series.first.names_a_part]
    if not leading:
        return
    lines = [draft.line for draft in drafts]
    unmarked = [0, *accumulate([not (d.ref or d.lead or not d.text or id(d) in parallels) for d in drafts])]
    for series in leading:
        own = [draft for draft in series.drafts if draft.lead and draft.text and not draft.ref]
        if len(own) <= _FEW:
            continue
        between = unmarked[bisect_right(lines, own[-1].line)] - unmarked[bisect_left(lines, own[0].line)]
        if 4 * between < len(own):
            for draft in own:
                draft.ref, draft.role, draft.lead = draft.lead, Role.LEADING, None
