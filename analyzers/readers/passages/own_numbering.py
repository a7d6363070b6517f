"""A file's own system of reference, worked out from all of its marks.

A series of marks numbers the text if it runs in order. Every other mark is forgotten, as it cites another
work or counts something else. A few marks can show no order, and are judged by their form and their company.
"""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise

from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import STOPS, names_a_part, numbers_of
from sandhi_index.analyzers.readers.passages.order import is_next, strays_among
from sandhi_index.analyzers.readers.passages.roles import Role
from sandhi_index.analyzers.readers.passages.series import Series, series_in, shape_of
from sandhi_index.analyzers.readers.passages.whole_passages import INNER_STOP

_SIDES = ("A", "B", "r", "v", "R", "V")
"""Of a manuscript's leaf, whose lines are `r1`, `r2`, or `A1`, `A2`."""
_FEW = 3
_ENOUGH_TO_WARN = 8
_SHORTEST_CHAPTER = 12
"""Plain leading numbers that start again sooner than this count a list's items or a manuscript's lines."""


def keep_own_numbering(drafts: list[PassageDraft]) -> bool:
    """Forgets the marks that don't number this text. True if its references jump about."""
    all_series = series_in(drafts)
    size = len([draft for draft in drafts if draft.text])
    chief = max(filter(_is_firm, all_series), key=len, default=None)
    with_siglum = {id(draft) for draft in drafts if draft.lead[:1].isalpha()}
    largest = max(all_series, key=lambda series: (len(series), not series.siglum), default=None)
    kept = []
    for series in all_series:
        if series is not chief and (
            _are_stray_sources(series, largest, len(all_series)) or not _numbers_the_text(series, chief, size)
        ):
            series.forget(series.drafts)
            continue
        kept.append(series)
        if len(series) > _FEW and not series.is_tagged and series.role is not Role.GIVEN:
            series.forget([series.drafts[at] for at in strays_among(series.refs, series.order)])
    leading = [series for series in kept if series.role is Role.LEADING]
    closing = {(series.shape, series.role): series for series in kept}
    for series in leading:
        _settle_rivals(series, closing)
    _limit_to_own_text(leading, drafts, with_siglum)
    return any(_jumps_about(series, size) for series in all_series)


def _is_firm(series: Series) -> bool:
    """Whether a series proves by itself that it numbers the text."""
    if series.role is Role.GIVEN:
        return True
    if len(series) <= _FEW or series.role is Role.TRAILING:
        return False
    if series.role is Role.CLOSING:
        return series.is_tagged or series.order.is_fair
    if not series.shape or series.shape in _SIDES:
        return series.order.is_strict and not _counts_lines_or_items(series)
    if series.is_tagged:
        return series.order.is_fair or not series.order.moves
    # A source may stand alone below its quotation, and a commentary may quote a work from front to back.
    return series.order.is_strict if series.stands_alone else series.order.is_fair


def _are_stray_sources(series: Series, largest: Series | None, count: int) -> bool:
    """Whether these few marks name another work than the file's main series does. It has `count` series."""
    if (
        len(series) > _FEW
        or series.role in (Role.LEADING, Role.GIVEN)
        or series.is_tagged
        or not series.siglum
    ):
        return False
    if series is largest or largest is None:
        return count > 1 and series.role is Role.TRAILING
    return not _share_a_siglum(series, largest)


def _numbers_the_text(series: Series, chief: Series | None, size: int) -> bool:
    """`chief` is the largest firm series, and `size` the number of drafts with text."""
    if series.role is Role.GIVEN:
        return True
    if series.siglum == "line":  # it would be taken for a line of the file
        return False
    if series.role is Role.TRAILING:
        return _brackets_are_own(series, chief, size)
    if len(series) <= _FEW:
        return _few_are_own(series, chief, size)
    if chief and chief.shape and not series.shape and series.role is Role.LEADING:
        return _count_together(series, chief)  # else such as the topics of a commentary on sūtras
    return _is_firm(series)


def _count_together(plain: Series, dotted: Series) -> bool:
    """As paragraphs do of which only some are divided: 20, 21.1, 21.2, 22."""
    if dotted.siglum or dotted.role is not Role.LEADING or not plain.order.is_strict:
        return False
    if 3 * len(plain) < len(dotted):  # they head its chapters
        return False
    both = sorted([*plain.drafts, *dotted.drafts], key=_line)
    numbers = [numbers_of(draft.lead)[:1] for draft in both if draft.lead]
    changes = [is_next(before, after) for before, after in pairwise(numbers) if before != after]
    return 10 * sum(changes) >= 8 * len(changes)


def _brackets_are_own(series: Series, chief: Series | None, size: int) -> bool:
    """A bracket after a line is most often the source of a quotation."""
    if chief and (len(series) <= len(chief) or chief.is_tagged):
        return _share_a_siglum(series, chief) or (series.is_tagged and series.order.is_strict)
    is_the_rule = 4 * len(series) >= size
    if len(series) <= _FEW:
        return is_the_rule and all(draft.text.count("\n") < 4 for draft in series.drafts)
    return series.order.is_fair if is_the_rule else series.order.is_strict and 20 * len(series) >= size


def _few_are_own(series: Series, chief: Series | None, size: int) -> bool:
    if series.is_tagged and chief and chief.is_tagged and series.role is Role.CLOSING:
        return not _quotes_another_work(series, chief)
    if series.is_tagged or names_a_part(series.shape) or (chief and _share_a_siglum(series, chief)):
        return True
    if series.role is Role.CLOSING:
        return chief is None or not series.shape
    if len(series.siglum.split()) > 2:  # a title in parts, after whose last the other titles have no number
        return False
    if series.order.is_strict and series.shape:
        return chief is None or not chief.is_tagged
    if series.siglum and series.stands_alone:  # a source, unless the file is one short excerpt
        return chief is None and not series.drafts[0].continues and size <= 4 and series.siglum[0].isupper()
    return chief is None and 20 * len(series) >= size


def _quotes_another_work(few: Series, chief: Series) -> bool:
    """A commentary's siglum begins as its work's does, a second work begins at 1, and a misprint fits in."""
    numbers = numbers_of(few.refs[0])
    if few.siglum[:2] == chief.siglum[:2] or numbers[-1:] <= (1,):
        return False
    at = bisect_right(chief.drafts, few.drafts[0].line, key=_line)
    around = map(numbers_of, chief.refs[max(at - 1, 0) : at + 1])
    near = [other for other in around if len(other) == len(numbers)]
    return not any(other == numbers or is_next(other, numbers) or is_next(numbers, other) for other in near)


def _share_a_siglum(one: Series, other: Series) -> bool:
    return bool(one.siglum) and one.siglum == other.siglum


def _counts_lines_or_items(series: Series) -> bool:
    restarts = sum(after < before for before, after in pairwise(map(numbers_of, series.refs)))
    if restarts < 2:
        return bool(series.shape) and 2 * len(set(series.refs)) < len(series)
    texts = [draft.text for draft in series.drafts[:200]]
    broken = sum(not text.endswith((*STOPS, ".")) and bool(INNER_STOP.search(text)) for text in texts)
    return 4 * broken > len(texts) or len(series) < _SHORTEST_CHAPTER * restarts


def _settle_rivals(leading: Series, closing: dict[tuple[str, Role], Series]) -> None:
    """Where a draft has a mark at each end, they say the same, or one belongs to a second numbering."""
    lost = 0
    first, last = leading.drafts[0].line, leading.drafts[-1].line
    for draft in leading.drafts:
        if not (draft.ref and draft.lead and draft.role):
            continue
        rival = closing.get((shape_of(draft.ref), draft.role))
        if rival is None:
            continue
        lead, ref = numbers_of(draft.lead), numbers_of(draft.ref)
        if lead[-len(ref) :] == ref and not rival.is_tagged and not names_a_part(leading.shape):
            draft.ref = ""
        elif draft.ref == "1" and leading.shape and _counts_on(rival, draft):
            continue  # a section that begins with its first verse
        elif rival.shape and ref[: len(lead)] == lead:
            draft.lead = ""
        elif rival.is_tagged or (rival.shape and not leading.shape):
            draft.lead = ""
            lost += 1
        elif (len(leading) > _FEW and _count_between(rival, first, last) <= len(leading)) or (
            not rival.shape and ref > (1,) and len(leading) <= _FEW and not names_a_part(leading.shape)
        ):
            draft.ref = ""
        elif rival.shape:
            draft.lead = ""
            lost += 1
    if 2 * lost > len(leading):
        leading.forget(leading.drafts)


def _counts_on(series: Series, first: PassageDraft) -> bool:
    at = bisect_right(series.drafts, first.line, key=_line)
    return any(draft.ref == "2" and not draft.lead for draft in series.drafts[at : at + 1])


def _count_between(series: Series, first: int, last: int) -> int:
    return bisect_right(series.drafts, last, key=_line) - bisect_left(series.drafts, first, key=_line)


def _line(draft: PassageDraft) -> int:
    return draft.line


def _limit_to_own_text(leading: list[Series], drafts: list[PassageDraft], with_siglum: set[int]) -> None:
    """Where nearly every verse or line has a leading mark, a colophon that has none is no part of the last.

    Such a mark becomes its draft's `ref`. A `lead` also holds for the drafts that follow. `with_siglum`
    has the ids of the drafts that began with a siglum. Such a draft is a parallel from another work if its
    mark was forgotten, and so shows nothing about how far this work's marks reach.
    """
    leading = [series for series in leading if len(series) > _FEW and not names_a_part(series.shape)]
    if not leading:
        return
    lines = [draft.line for draft in drafts]
    unmarked = list(
        accumulate((not (d.ref or d.lead or not d.text or id(d) in with_siglum) for d in drafts), initial=0)
    )
    for series in leading:
        own = [draft for draft in series.drafts if draft.lead and draft.text and not draft.ref]
        if len(own) <= _FEW:
            continue
        between = unmarked[bisect_right(lines, own[-1].line)] - unmarked[bisect_left(lines, own[0].line)]
        if 4 * between < len(own):
            for draft in own:
                draft.ref, draft.role, draft.lead = draft.lead, Role.LEADING, ""


def _jumps_about(series: Series, size: int) -> bool:
    is_main = len(series) >= _ENOUGH_TO_WARN and 2 * len(series) > size
    return is_main and series.order.moves >= _ENOUGH_TO_WARN - 1 and not series.order.is_fair
