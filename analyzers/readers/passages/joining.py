"""Making passages whole: a verse from its halves, and a sentence that a false mark had cut."""

import re
from collections.abc import Callable, Iterator

from sandhi_index.analyzers.readers.passages.draft import Draft, joined
from sandhi_index.analyzers.readers.passages.notation import STOPS, VERSE_END, siglum_of, span_of
from sandhi_index.analyzers.readers.passages.references import Role

_LONGEST_LINE = 160
"""Half of a verse in the longest common metre, with room for hyphens and accents."""
_MOST_LINES = 8
_PADA = re.compile(r"(.*\d|.*(?=_))[._ ]?([a-h]{1,4}|[a-h]-[a-h]|[क-घ]{1,2}|[अब])")
_LINE_OF_VERSE = re.compile(r"(.*\d)[./:_-]0?([1-8])(\{\d+\})?")
_PADA_LETTERS = frozenset("abcdefghकखगघअब")
_HALF_END = ("/", "|", "।", "৷")
_SENTENCE_END = (*STOPS, ".", "?", "!")
_INNER_STOP = re.compile(r"[/|।] \w")

_Fits = Callable[[list[Draft], Draft], bool]


def whole_passages(drafts: list[Draft]) -> list[Draft]:
    drafts = [draft for draft in drafts if draft.text or draft.lead]
    drafts = [group[0] if len(group) == 1 else joined(group) for group in _groups(drafts, _was_cut_wrongly)]
    if _are_printed_lines(drafts):
        drafts = list(map(_spanned, _groups(drafts, _continues_sentence)))
    if _last_number_counts_lines(drafts):
        drafts = list(map(_spanned, _groups(drafts, _is_next_line)))
    letters_are_padas = _letters_are_padas(drafts)
    groups = _groups(drafts, lambda verse, draft: _continues_verse(verse, draft, letters_are_padas))
    return [group[0] if len(group) == 1 else _verse(group) for group in groups]


def _groups(drafts: list[Draft], fits: _Fits) -> Iterator[list[Draft]]:
    group = drafts[:1]
    for draft in drafts[1:]:
        if fits(group, draft):
            group.append(draft)
        else:
            yield group
            group = [draft]
    if group:
        yield group


def _was_cut_wrongly(group: list[Draft], draft: Draft) -> bool:
    """Whether the mark between two drafts of one block has been forgotten."""
    if not draft.continues or draft.lead or draft.role is Role.LEADING or not draft.text:
        return False
    last = group[-1]
    return (
        not last.ref
        and last.role is not Role.CLOSING
        and bool(last.text)
        and not last.text.endswith(VERSE_END)
    )


def _label(draft: Draft) -> str:
    return draft.ref or draft.lead


def _is_line(draft: Draft) -> bool:
    return 0 < len(draft.text) <= _LONGEST_LINE and draft.role is not Role.HEADING


def _continues_verse(verse: list[Draft], draft: Draft, letters_are_padas: bool) -> bool:
    last = verse[-1]
    before, after = last.ref or last.lead, draft.ref or draft.lead
    is_finished = last.text.endswith(VERSE_END)
    if is_finished and before[-1:] not in _PADA_LETTERS:
        return False
    if not (_is_line(last) and _is_line(draft)) or len(verse) >= _MOST_LINES or last.section != draft.section:
        return False
    if before and after and before != after and (first := _PADA.fullmatch(before)):
        second = _PADA.fullmatch(after)
        return letters_are_padas and second is not None and first[1] == second[1] and first[2] < second[2]
    if is_finished or "\n" in last.text:
        return False
    if before and before == after:
        return not last.text.endswith(".")
    if draft.lead or (draft.role is Role.LEADING and not before):
        return False
    if not before and letters_are_padas and after[-1:] in _PADA_LETTERS:
        return False
    return _are_halves(last, draft) and (not (last.ref and after) or _count_lines(before, after))


def _are_halves(first: Draft, second: Draft) -> bool:
    """Lines of like length, of which the second ends a verse or half of one."""
    if "\n" in second.text or not 0.65 <= len(first.text) / len(second.text) <= 1.5:
        return False
    if first.ref and first.role is Role.CLOSING:
        return False
    is_closed = second.role is Role.CLOSING and bool(second.ref)
    if not (is_closed or first.lead or first.ref) and second.line > first.line + 1:
        return False
    if first.text.endswith(_HALF_END):
        return is_closed or second.text.endswith(VERSE_END)
    return False


def _count_lines(before: str, after: str) -> bool:
    """Some editions number lines where others number verses."""
    return before.rstrip("0123456789") == after.rstrip("0123456789") != before


def _verse(lines: list[Draft]) -> Draft:
    first, last = _label(lines[0]), _label(lines[-1])
    start, end = _PADA.fullmatch(first), _PADA.fullmatch(last)
    if not (start and end and first != last):
        return _spanned(lines)
    verse = joined(lines)
    # Without its first pāda it is still only a part of the verse.
    ref = start[1] if start[2][0] in "aकअ" else f"{start[1]}{start[2][0]}-{end[2][-1]}"
    verse.ref, verse.lead = (ref, "") if verse.ref else ("", ref)
    return verse


def _spanned(lines: list[Draft]) -> Draft:
    if len(lines) == 1:
        return lines[0]
    refs, leads = [line.ref for line in lines if line.ref], [line.lead for line in lines if line.lead]
    whole = joined(lines)
    whole.ref = span_of(refs[0], refs[-1]) if refs else ""
    whole.lead = span_of(leads[0], leads[-1]) if leads else ""
    return whole


def _some_labelled(drafts: list[Draft]) -> list[Draft]:
    """A stretch from the middle of the file."""
    start = max(len(drafts) // 2 - 100, 0)
    return [draft for draft in drafts[start : start + 200] if draft.text and _label(draft)]


def _letters_are_padas(drafts: list[Draft]) -> bool:
    """An edition of prose may letter its sentences, and then the letters run on past h."""
    labels = list(map(_label, _some_labelled(drafts)))
    return 20 * sum(label[-2:-1].isdigit() and label[-1] in "ijklmn" for label in labels) <= len(labels)


def _last_number_counts_lines(drafts: list[Draft]) -> bool:
    """As in `3.1`, `3.2`, `4.1`, `4.2`, where no verse has more than a few lines."""
    some = _some_labelled(drafts)
    numbers = [
        found[2] for draft in some if _is_line(draft) and (found := _LINE_OF_VERSE.fullmatch(_label(draft)))
    ]
    first, second, third = map(numbers.count, "123")
    if first < 3 or 10 * len(numbers) < 8 * len(some) or 10 * second < 8 * first or 5 * first < len(numbers):
        return False
    finished = sum(draft.text.endswith(VERSE_END) for draft in some)
    return 4 * third < first or 10 * finished < 6 * len(some)


def _is_next_line(verse: list[Draft], draft: Draft) -> bool:
    before, after = (_LINE_OF_VERSE.fullmatch(_label(line)) for line in (verse[-1], draft))
    is_next = before is not None and after is not None and before[1] == after[1] and before[2] < after[2]
    return is_next and _is_line(draft) and _is_line(verse[-1])


def _are_printed_lines(drafts: list[Draft]) -> bool:
    """Whether the numbers are those of an edition's lines, which end anywhere in a sentence."""
    some = _some_labelled(drafts)
    broken = sum(
        draft.role is Role.LEADING
        and len(draft.text) <= 100
        and not draft.text.endswith(_SENTENCE_END)
        and _INNER_STOP.search(draft.text) is not None
        for draft in some
    )
    return len(some) >= 20 and 4 * broken > len(some)


def _continues_sentence(lines: list[Draft], draft: Draft) -> bool:
    last = lines[-1]
    return (
        last.role is draft.role is Role.LEADING
        and not last.text.endswith(_SENTENCE_END)
        and siglum_of(last.ref) == siglum_of(draft.ref)
        and len(lines) < 3 * _MOST_LINES
    )
