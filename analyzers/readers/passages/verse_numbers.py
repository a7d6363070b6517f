"""What a plain number such as `|| 47 ||` stands for.

It may repeat the last number of a full reference, as where a commentary on `Vv 2.47` ends. It may count the
verses of a chapter. Or it runs through the whole file, and needs nothing more.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median_low

from sandhi_index.analyzers.readers.passages.colophons import chapters_of
from sandhi_index.analyzers.readers.passages.draft import PassageDraft
from sandhi_index.analyzers.readers.passages.notation import (
    is_surely_own,
    last_numbers_of,
    numbers_of,
    plain_number,
    siglum_of,
)
from sandhi_index.analyzers.readers.passages.roles import Role

_RECENT = 12
"""Several sūtras may stand together, and their commentaries after them."""
_IS_LATER_CHAPTER = re.compile(r"(?!1$)\d+(?:\.\d+)*").fullmatch
"""A file may be one chapter of a work. A division 1 may as well be a frame around all of it."""
_LAST_NUMBER = re.compile(r"(|.{0,40}[._])([0-9]{1,5})")
_LONGEST_VERSE = 400
_MOST_VERSES = 5
_REACH = 60
"""In passages. A verse further back than this is no help in finding a number."""


@dataclass(slots=True, eq=False)
class _Context:
    """A full reference or a section, and the plain numbers up to the next."""

    ref: str
    opens: bool
    start: int = 0
    is_sure: bool = False
    """Whether it holds however far the next one is: a heading, or a mark with the work's siglum."""
    numbers: dict[int, int] = field(default_factory=dict)
    """By the places of their drafts."""


def complete_verse_numbers(drafts: list[PassageDraft], scheme: str) -> set[str]:
    """The result is the numbers that stand for several verses, and could not be completed."""
    contexts = _contexts(drafts)
    in_order = [(context, number) for context in contexts for number in context.numbers.values()]
    times = Counter(number for (_, number), _ in groupby(in_order))
    _resolve_repetitions(drafts, contexts)
    counting = [context for context in contexts if context.numbers]
    is_later_chapter = len(counting) == 1 and counting[0].is_sure and _IS_LATER_CHAPTER(counting[0].ref)
    if times.total() == len(times) and not is_later_chapter:
        return set()
    bare = set()
    context_of = {at: context for context in contexts for at in context.numbers}
    runs = _runs(context_of)
    chapters = chapters_of(runs, drafts, scheme)
    runs_in = Counter(context for run in runs for context in {context_of[at] for at in run})
    for index, run in enumerate(runs):
        first = context_of[run[0]]
        is_chapter = first.opens and first.ref and first is context_of[run[-1]] and runs_in[first] == 1
        chapter = "" if is_chapter else str(chapters.get(index, ""))
        if is_chapter and first.ref[-1].isdigit() and first.numbers[run[0]] <= 2:
            chapter = first.ref
        is_ambiguous = 2 * sum(times[context_of[at].numbers[at]] > 1 for at in run) >= len(run)
        for at in run if is_chapter or chapter or is_ambiguous else ():
            draft = drafts[at]
            number = draft.ref or draft.lead
            ref = f"{chapter}.{number}" if chapter else _in_context(number, context_of[at], at, draft)
            draft.ref, draft.lead = (ref, draft.lead) if draft.ref else ("", ref)
            if ref == number and is_ambiguous:
                bare.add(ref)
    return bare


def span_lost_numbers(drafts: list[PassageDraft]) -> None:
    """A long passage that ends with 22, after one that ended with 19, holds verses 20 to 22."""
    closing = Role.CLOSING
    closed = [draft for draft in drafts if draft.role is closing and draft.ref]
    if not closed:
        return
    some = closed[:: len(closed) // 100 + 1]
    usual = min(median_low(len(draft.text) for draft in some), _LONGEST_VERSE) or 1
    for at in [at for at, draft in enumerate(closed) if len(draft.text) > 1.8 * usual][::-1]:
        draft = closed[at]
        own = _LAST_NUMBER.fullmatch(draft.ref)
        if not own or draft.text.count("\n") < 3 or draft.lead:
            continue
        before = _LAST_NUMBER.fullmatch(closed[at - 1].ref) if at else None
        most = min(len(draft.text) / usual + 1, _MOST_VERSES)
        if before and before[1] == own[1] and 1 < int(own[2]) - int(before[2]) <= most:
            draft.ref = f"{own[1]}{int(before[2]) + 1:0{len(before[2])}}–{own[2]}"
        elif not at and not own[1] and int(own[2]) > 2 and len(draft.text) > 3 * _LONGEST_VERSE:
            draft.ref = ""


def _in_context(number: str, context: _Context, at: int, draft: PassageDraft) -> str:
    is_item = context.ref.isdigit() and not context.is_sure and next(iter(context.numbers.values())) > 2
    if is_item:  # the verses count on past it, so it is no chapter of theirs
        return number
    is_near = context.ref and at - context.start <= _REACH
    if context.opens and (is_near or context.is_sure):
        return f"{context.ref}, {'no. ' if context.ref[-1].isdigit() else ''}{number}"
    return f"after {context.ref}, no. {number}" if is_near and draft.role is not Role.GIVEN else number


def _contexts(drafts: list[PassageDraft]) -> list[_Context]:
    plain_closings = len([draft for draft in drafts if draft.ref.isdigit()])
    plain_leads = len([draft for draft in drafts if draft.lead.isdigit()])
    if not plain_closings and not plain_leads:
        return []
    # Plain leading numbers are those of chapters or paragraphs, if plain closing ones count beneath them.
    leads_open = 3 * plain_closings > plain_leads
    contexts = [_Context("", opens=False)]
    section = ""
    heading = Role.HEADING
    for at, draft in enumerate(drafts):
        if draft.section != section:
            section = draft.section
            contexts.append(_Context(section, True, at, bool(section)))
        label = draft.ref or draft.lead
        if draft.lead and (leads_open or plain_number(draft.lead) is None):
            contexts.append(_Context(draft.lead, True, at, is_surely_own(draft.lead)))
            label = draft.ref
        if label and draft.role is not heading:
            if (number := plain_number(label)) is None:
                contexts.append(_Context(label, False, at))
            else:
                contexts[-1].numbers[at] = number
    return contexts


def _resolve_repetitions(drafts: list[PassageDraft], contexts: list[_Context]) -> None:
    """Gives the full reference to each number that repeats one, and takes it out of its context."""
    lasts = [(max(context.numbers.values()), context) for context in contexts if context.numbers]
    firsts = [(next(iter(context.numbers.values())), context) for context in contexts if context.numbers]
    repeating = sum(
        first > 1 and any(number in last_numbers_of(context.ref) for number in (first, last))
        for (first, context), (last, _) in zip(firsts, lasts, strict=True)
    )
    is_the_rule = 5 * repeating > len(firsts)
    for index, context in enumerate(contexts):
        if not context.numbers or not context.ref:
            continue
        own = list(context.numbers.values())
        counts_from_one = own[:2] == [1, 2] and 2 not in last_numbers_of(context.ref)
        if counts_from_one and (own[2:3] == [3] or not is_the_rule):
            continue
        if not is_the_rule and (len(set(own)) > 1 or (context.opens and len(numbers_of(context.ref)) < 2)):
            continue
        earlier = contexts[max(index - _RECENT, 0) : index] if is_the_rule else []
        if context.opens:  # a commentary under its own siglum is not another's
            earlier = [other for other in earlier if siglum_of(other.ref) == siglum_of(context.ref)]
        for at, number in list(context.numbers.items()):
            # A 1 is more likely to begin a count of its own than to look back.
            candidates = (context, *reversed(earlier)) if number > 1 else (context,)
            full = next((other for other in candidates if number in last_numbers_of(other.ref)), None)
            if full is None:
                continue
            del context.numbers[at]
            if full is context and full.opens:
                drafts[at].ref, drafts[at].lead = "", full.ref
            else:
                drafts[at].ref, drafts[at].role = full.ref, Role.CLOSING


def _runs(context_of: dict[int, _Context]) -> list[list[int]]:
    """The places of the numbers, in stretches from one new beginning to the next."""
    runs = [list(context_of)[:1]] if context_of else []
    for (before, old), (at, new) in pairwise(context_of.items()):
        number = new.numbers[at]
        if number < min(old.numbers[before], 3) or (new is not old and number <= 1):
            runs.append([])
        runs[-1].append(at)
    return runs
