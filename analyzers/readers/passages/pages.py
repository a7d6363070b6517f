"""The pages of a printed edition that a text marks as it goes: `(Vaidya 116)`, `[page 53]`.

A page may turn anywhere, so its marks are known by standing inside sentences, and by running in order.
"""

import re
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import groupby

from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.marks import NAMES_A_PAGE
from sandhi_index.analyzers.readers.passages.notation import numbers_of, siglum_of, without_roman_numerals
from sandhi_index.analyzers.readers.passages.order import order_of
from sandhi_index.analyzers.readers.passages.roles import Role

_PLAIN = "p"
"""The kind of the pages that name no edition."""
_DEEPEST = 3
"""Volume, page and line."""
_SHORTEST_PAGE = 500
_LONGEST_PAGE = 6_000
"""In characters."""
_END_OF_PAGE = re.compile(r"end (?:of )?(?:page|p\.) ?(\d{1,4})", re.I)


def settle_pages(drafts: list[PassageDraft]) -> None:
    """Gives each draft its page. No mark of a page, or of a quoted work, is left to be taken for a verse."""
    turned = [page for page, _ in groupby([draft.page for draft in drafts if draft.page])]
    inside = Counter(_kind(aside) for draft in drafts if draft.asides for aside in draft.asides)
    if not turned and not inside:
        return
    size = sum([len(draft.text) for draft in drafts])
    if lone_numbers := [page for page in turned if page.isdigit()]:
        _settle_lone_numbers(drafts, lone_numbers, size)
    known = set(map(_kind, turned))
    marks = _marks_by_kind(drafts, (inside.keys() | known | {_PLAIN}) - {""})
    editions = {
        kind: refs
        for kind, refs in sorted(marks.items(), key=lambda item: -len(item[1]))
        if _are_pages(kind, refs, inside[kind], size, turns=kind in known)
    }
    quoted = {kind for kind, refs in marks.items() if 2 * inside[kind] > len(refs) > 2 and "_" not in kind}
    if turned or editions or quoted:
        _follow(drafts, editions, quoted)


@lru_cache(maxsize=4096)
def _kind(mark: str) -> str:
    """The siglum. `Vaidya 3` and `AvSū, Vaidya 4` are of one kind, and `Vv_3` and `Vv_1.3` of two."""
    if mark.startswith(("p. ", "l. ", "face ")):
        return _PLAIN
    siglum = siglum_of(without_roman_numerals(mark)).strip(" .,").rpartition(", ")[2]
    return siglum + "." * len(numbers_of(mark)) if "_" in siglum else siglum


def _settle_lone_numbers(drafts: list[PassageDraft], numbers: list[str], size: int) -> None:
    """A number on a line of its own is a page's if the next is a page away, and else a verse's."""
    is_in_order = len(numbers) == 1 or order_of(numbers).is_strict
    are_pages = len(numbers) > 1 and size > _SHORTEST_PAGE * len(numbers)
    page = last = ""
    settled = []
    for draft in drafts:
        number = draft.page
        if not number.isdigit():
            page = number
        elif is_in_order and are_pages and size < _LONGEST_PAGE * len(numbers):
            page = "p. " + number
        elif is_in_order and number != last:
            settled.append(PassageDraft("", draft.line, "", None, draft.section, page, number))
        draft.page, last = page, number
        if draft.last_page.isdigit():
            draft.last_page = "p. " + draft.last_page if is_in_order and are_pages else ""
        settled.append(draft)
    drafts[:] = [draft for draft in settled if draft.text or draft.lead or draft.asides]


def _marks_by_kind(drafts: list[PassageDraft], kinds: set[str]) -> dict[str, list[str]]:
    marks: dict[str, list[str]] = defaultdict(list)
    page = ""
    trailing = Role.TRAILING
    for draft in drafts:
        if draft.page != page and (page := draft.page) and _kind(page):
            marks[_kind(page)].append(page)
        if draft.lead or draft.asides or draft.role is trailing:
            for mark in (draft.lead, *draft.asides, draft.ref if draft.role is trailing else ""):
                if mark and (kind := _kind(mark)) in kinds:
                    marks[kind].append(mark)
    return marks


def _are_pages(kind: str, refs: list[str], inside: int, size: int, *, turns: bool) -> bool:
    """`inside` of them stand in sentences. `turns` if the markup or their form says that they are pages."""
    usual = refs[len(refs) // 2]
    if kind == "line":  # it would be taken for a line of the file
        return False
    if NAMES_A_PAGE.search(kind + ". "):
        return turns or len(refs) < 3 or (order_of(refs).is_fair and not usual.endswith(("ab", "cd")))
    if size > 4 * _LONGEST_PAGE * len(refs):
        return False
    if turns:
        return len(refs) < 4 or order_of(refs).is_fair
    least_inside = len(refs) / (4 if "_" in kind else 10)
    depth = max(len(numbers_of(ref)) for ref in refs[:: len(refs) // 10 + 1])
    if kind[0].islower() or depth > _DEEPEST or inside < least_inside:
        return False
    if len(refs) < 3:  # too few for an order, but two quotations seldom have neighbouring plain numbers
        first, last = numbers_of(refs[0]), numbers_of(refs[-1])
        return len(first) == 1 and last == (first[0] + 1,)
    return 13 * len(set(refs)) >= 10 * len(refs) and order_of(refs).is_strict


def _follow(drafts: list[PassageDraft], editions: dict[str, list[str]], quoted: set[str]) -> None:
    """Keeps to the first of the editions, wherever that is marked."""
    ranks = {kind: rank for rank, kind in enumerate(editions)}
    last_pages = {refs[-1] for refs in editions.values()}
    page = turned = ""
    rank = since = 0
    tagged = tuple(kind.rstrip(".") for kind in ranks if "_" in kind)
    trailing, closing = Role.TRAILING, Role.CLOSING

    def turn(mark: str) -> None:
        nonlocal page, rank, since
        new = ranks.get(_kind(mark))
        if new is not None and (new <= rank or since > _LONGEST_PAGE or not page):
            page = mark.removeprefix(siglum_of(mark).rpartition(", ")[0] + ", ")
            if ended := _END_OF_PAGE.fullmatch(page):
                page = f"p. {int(ended[1]) + 1}"
            rank, since = len(ranks) if mark in last_pages else new, 0

    for draft in drafts:
        if draft.page != turned:
            turn(turned := draft.page)
        if draft.lead and ((kind := _kind(draft.lead)) in ranks or kind in quoted):
            turn(draft.lead)
            draft.lead = ""
        draft.page = page
        if draft.asides or draft.last_page:
            for mark in (*draft.asides, draft.last_page):
                turn(mark)
                draft.page = draft.page or page
            draft.last_page = page
        is_bracket = draft.role is trailing or (draft.role is closing and draft.ref.startswith(tagged))
        if is_bracket and ((kind := _kind(draft.ref)) in ranks or kind in quoted):
            turn(draft.ref)
            draft.ref, draft.role = "", trailing
        since += len(draft.text)
