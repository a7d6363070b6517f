"""Making passages whole: a verse from its halves, and a sentence that a false mark had cut.

Each step names the drafts that belong to the one before them, by their places.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from sandhi_index.analyzers.readers.passages.draft import PassageDraft, joined
from sandhi_index.analyzers.readers.passages.notation import (
    STOPS,
    VERSE_END,
    names_a_part,
    siglum_of,
    span_of,
)
from sandhi_index.analyzers.readers.passages.roles import Role

_LONGEST_LINE = 160
"""Half of a verse in the longest common metre, with room for hyphens and accents."""
_MOST_LINES = 8
_MOST_PRINTED_LINES = 24
_PADA = re.compile(r"(.*\d[A-Z]?|.*(?=_))[._ ]?([a-h]{1,4}|[a-h]-[a-h]|[क-घ]{1,2}|[अब])")
_PADA_LETTERS = frozenset("abcdefghकखगघअब")
_LINE_OF_VERSE = re.compile(r"(.*\d)[./:_-]0?([1-8])(\{\d+\})?")
_INSERTED = re.compile(r"(.*[*@]\d+[A-Za-z]?)[_:]\d")
_HALF_END = ("/", "|", "।", "৷", "&")  # GRETIL ends the four pādas with $, &, % and //
_SENTENCE_END = (*STOPS, ".", "?", "!")
INNER_STOP = re.compile(r"[/|।] \w")


def whole_passages(drafts: list[PassageDraft]) -> list[PassageDraft]:
    drafts = [draft for draft in drafts if draft.text or draft.lead]
    drafts = _merged(drafts, _cut_by_false_marks(drafts), joined, len(drafts))
    some = _some_labelled(drafts)
    if _are_printed_lines(some):
        drafts = _merged(drafts, _rests_of_sentences(drafts), _spanned, _MOST_PRINTED_LINES)
    elif _last_number_counts_lines(some):
        drafts = _merged(drafts, _numbered_lines(drafts), _verse_of_lines, _MOST_LINES)
    if [draft for draft in drafts if "*" in draft.lead or "*" in draft.ref]:
        drafts = _merged(drafts, _inserted_lines(drafts), _spanned, _MOST_LINES)
        _move_insertions_out_of_verses(drafts)
    lines = _lines_before_numbers(drafts)
    lines.update(_parts_of_verses(drafts, letters_are_padas=_letters_are_padas(some)))
    return _merged(drafts, sorted(lines), _verse, _MOST_LINES)


def _merged(
    drafts: list[PassageDraft],
    places: Iterable[int],
    join: Callable[[list[PassageDraft]], PassageDraft],
    most: int,
) -> list[PassageDraft]:
    runs: list[list[int]] = []
    for at in places:
        if not runs or runs[-1][1] < at:
            runs.append([at - 1, at + 1])
        elif at - runs[-1][0] < most:
            runs[-1][1] = at + 1
    merged: list[PassageDraft] = []
    done = 0
    for start, end in runs:
        merged += drafts[done:start]
        merged.append(join(drafts[start:end]))
        done = end
    return merged + drafts[done:]


def _label(draft: PassageDraft) -> str:
    return draft.ref or draft.lead


def _is_line(draft: PassageDraft) -> bool:
    return 0 < len(draft.text) <= _LONGEST_LINE and draft.role is not Role.HEADING


def _are_alike(first: PassageDraft, second: PassageDraft) -> bool:
    """As two lines of one verse are."""
    one, other = first.text, second.text
    return (
        13 * len(other) <= 20 * len(one) <= 30 * len(other)
        and _is_line(first)
        and _is_line(second)
        and "\n" not in one + other
        and first.section == second.section
    )


def _cut_by_false_marks(drafts: list[PassageDraft]) -> Iterator[int]:
    for at, draft in enumerate(drafts):
        if draft.continues and at and not (last := drafts[at - 1]).ref and not draft.lead:
            is_finished = last.role is Role.CLOSING or last.text.endswith(VERSE_END)
            if last.text and not is_finished and draft.role is not Role.LEADING:
                yield at


def _inserted_lines(drafts: list[PassageDraft]) -> Iterator[int]:
    """A critical edition numbers the lines of a passage that only some manuscripts have: `1.3b*18_01`."""
    names = [found[1] if (found := _INSERTED.match(_label(draft))) else "" for draft in drafts]
    for at in range(1, len(drafts)):
        if names[at] and names[at] == names[at - 1] and not drafts[at - 1].text.endswith(VERSE_END):
            yield at


def _move_insertions_out_of_verses(drafts: list[PassageDraft]) -> None:
    """Such a passage may stand between the halves of a verse. It is put after the second."""
    half = -1
    for at, draft in enumerate(drafts):
        if _INSERTED.match(label := _label(draft)):
            continue
        if 0 <= half < at - 1 and draft.line - drafts[half].line <= _MOST_PRINTED_LINES:
            one, other = _PADA.fullmatch(_label(drafts[half])), _PADA.fullmatch(label)
            if one and other and one[1] == other[1]:
                drafts[half + 1 : at + 1] = [draft, *drafts[half + 1 : at]]
                half += 1
                continue
        half = at


def _lines_before_numbers(drafts: list[PassageDraft]) -> set[int]:
    """Where each line of a verse is a block, those before the numbered one belong to it."""
    closing = Role.CLOSING
    closed = [at for at, draft in enumerate(drafts) if draft.role is closing and "\n" not in draft.text]
    verses = []
    for end in closed:
        start = end
        while start > max(end - 5, 0):
            line = drafts[start - 1]
            if line.ref or line.lead or line.text.endswith(VERSE_END) or not _are_alike(line, drafts[end]):
                break
            start -= 1
        if start < end and drafts[end].ref and not drafts[end].lead:
            verses.append((start, end))
    # Without a daṇḍa after it, a line may be a heading, unless the whole file is typed so.
    is_the_rule = len(verses) >= 3 and 10 * len(verses) >= 7 * len(closed)
    places: set[int] = set()
    for start, end in verses:
        ends_half = [drafts[at].text.endswith(_HALF_END) for at in range(end - 1, start - 1, -1)]
        if ends_half[:3] == [False, True, False] or (is_the_rule and ends_half[:3] == [False] * 3):
            count = 3
        else:
            count = 2 if is_the_rule and ends_half[:2] == [True, True] else int(ends_half[0] or is_the_rule)
        places.update(range(end - count + 1, end + 1))
    return places


def _parts_of_verses(drafts: list[PassageDraft], *, letters_are_padas: bool) -> Iterator[int]:
    """The lines that their labels or their daṇḍas join to the line before."""
    lines = [
        at
        for at, draft in enumerate(drafts[:-1])
        if 0 < len(draft.text) <= _LONGEST_LINE
        and ((draft.ref or draft.lead)[-1:] in _PADA_LETTERS or not draft.text.endswith(VERSE_END))
    ]
    for at in lines:
        first, second = drafts[at], drafts[at + 1]
        before, after = first.ref or first.lead, second.ref or second.lead
        if before[-1:] in _PADA_LETTERS and before != after and (one := _PADA.fullmatch(before)):
            other = _PADA.fullmatch(after) if letters_are_padas else None
            if other and one[1] == other[1] and one[2] < other[2] and _is_line(second):
                yield at + 1
        elif first.text.endswith(VERSE_END) or "\n" in first.text:
            continue
        elif before and before == after:
            if _share_a_verse(drafts, at):
                yield at + 1
        elif (
            first.text.endswith(_HALF_END) and second.text.endswith(VERSE_END) and _are_halves(first, second)
        ):
            yield at + 1


def _share_a_verse(drafts: list[PassageDraft], at: int) -> bool:
    """Lines under one label are one verse, unless they are so many that it must be a chapter's."""
    first, second = drafts[at], drafts[at + 1]
    label = _label(first)
    if first.section != second.section or first.text.endswith(".") or names_a_part(label):
        return False
    around = drafts[max(at - _MOST_LINES, 0) : at + _MOST_LINES + 1]
    same = [draft for draft in around if (draft.ref or draft.lead) == label]
    return len(same) <= _MOST_LINES and _is_line(first) and _is_line(second)


def _are_halves(first: PassageDraft, second: PassageDraft) -> bool:
    if second.lead or not _are_alike(first, second):
        return False
    if first.ref and second.ref:  # some editions number lines where others number verses
        is_next = first.ref.rstrip("0123456789") == second.ref.rstrip("0123456789") != first.ref
        return is_next and first.role is not Role.CLOSING
    if first.ref:
        return first.role is not Role.CLOSING
    return not second.ref and (bool(first.lead) or second.line <= first.line + 1)


def _verse(lines: list[PassageDraft]) -> PassageDraft:
    first, last = next(filter(None, map(_label, lines)), ""), _label(lines[-1])
    start, end = _PADA.fullmatch(first), _PADA.fullmatch(last)
    if not (start and end and first != last):
        return _spanned(lines)
    verse = joined(lines)
    # Without its first pāda it is still only a part of the verse.
    ref = start[1] if start[2][0] in "aकअ" else f"{start[1]}{start[2][0]}-{end[2][-1]}"
    verse.ref, verse.lead = (ref, "") if verse.ref else ("", ref)
    return verse


def _verse_of_lines(lines: list[PassageDraft]) -> PassageDraft:
    """`Vv_3.1/1` and `Vv_3.1/2` make `Vv_3.1`. Without a siglum the last number may be wanted, and stays."""
    first = _LINE_OF_VERSE.fullmatch(_label(lines[0]))
    verse = _spanned(lines)
    if first and first[2] == "1" and "_" in first[1]:
        verse.ref, verse.lead = (first[1], "") if verse.ref else ("", first[1])
    return verse


def _spanned(lines: list[PassageDraft]) -> PassageDraft:
    refs, leads = [line.ref for line in lines if line.ref], [line.lead for line in lines if line.lead]
    whole = joined(lines)
    whole.ref = span_of(refs[0], refs[-1]) if refs else ""
    whole.lead = span_of(leads[0], leads[-1]) if leads else ""
    return whole


def _some_labelled(drafts: list[PassageDraft]) -> list[PassageDraft]:
    """A stretch from the middle of the file."""
    start = max(len(drafts) // 2 - 50, 0)
    return [draft for draft in drafts[start : start + 100] if draft.text and _label(draft)]


def _letters_are_padas(some: list[PassageDraft]) -> bool:
    """An edition of prose may letter its sentences, and then the letters run on past h."""
    labels = list(map(_label, some))
    return 20 * sum(label[-2:-1].isdigit() and label[-1] in "ijklmn" for label in labels) <= len(labels)


def _last_number_counts_lines(some: list[PassageDraft]) -> bool:
    """As in `3.1`, `3.2`, `4.1`, `4.2`, where no verse has more than a few lines."""
    found = (_LINE_OF_VERSE.fullmatch(_label(draft)) for draft in some if _is_line(draft))
    numbers = [label[2] for label in found if label]
    first, second, third = map(numbers.count, "123")
    if first < 3 or 10 * len(numbers) < 8 * len(some) or 10 * second < 8 * first or 5 * first < len(numbers):
        return False
    finished = sum(draft.text.endswith(VERSE_END) for draft in some)
    return 10 * finished < 6 * len(some) or (4 * third < first and first >= 8)


def _numbered_lines(drafts: list[PassageDraft]) -> Iterator[int]:
    labels = [_LINE_OF_VERSE.fullmatch(_label(draft)) if _is_line(draft) else None for draft in drafts]
    for at in range(1, len(drafts)):
        before, after = labels[at - 1], labels[at]
        if before and after and before[1] == after[1] and before[2] < after[2]:
            yield at


def _are_printed_lines(some: list[PassageDraft]) -> bool:
    """Whether the numbers are those of an edition's lines, which end anywhere in a sentence."""
    lines = [draft.text for draft in some if draft.role is Role.LEADING and len(draft.text) <= 100]
    broken = sum(not line.endswith(_SENTENCE_END) and bool(INNER_STOP.search(line)) for line in lines)
    return len(some) >= 20 and 4 * broken > len(some)


def _rests_of_sentences(drafts: list[PassageDraft]) -> Iterator[int]:
    for at in range(1, len(drafts)):
        last, draft = drafts[at - 1], drafts[at]
        is_alike = last.role is draft.role is Role.LEADING and siglum_of(last.ref) == siglum_of(draft.ref)
        if is_alike and not last.text.endswith(_SENTENCE_END):
            yield at
