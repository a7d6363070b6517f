"""Join drafts into whole passages: a verse from its halves, and a sentence that a mark had cut.

Each rule yields the places of the drafts that belong to the one before them.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from sandhi_index.analyzers.readers.passages.collector import PassageDraft, join_drafts
from sandhi_index.analyzers.readers.passages.marks import Role
from sandhi_index.analyzers.readers.passages.notation import STOPS, VERSE_END, Locus, Numbers

HALF_VERSE_END = ("/", "|", "।", "৷")
_SENTENCE_END = (*STOPS, ".", "?", "!")
_INNER_STOP = re.compile(r"[/|।] \w")
_FIRST_PADA = ("a", "क", "अ")
_LONGEST_LINE = 160
"""Half of a verse in the longest common metre, with room for hyphens and accents."""
_MOST_LINES = 8
_MOST_PRINTED_LINES = 24

Drafts = list[PassageDraft]


def join_verses(drafts: Drafts, half_verse_end: tuple[str, ...] = HALF_VERSE_END) -> Drafts:
    """Return the drafts with each verse and each sentence in one piece."""
    drafts = [draft for draft in drafts if draft.text or draft.lead]
    drafts = _merge(drafts, _cut_by_false_marks(drafts), join_drafts, len(drafts))
    middle = max(len(drafts) // 2 - 50, 0)
    sample = [(d, locus) for d in drafts[middle : middle + 100] if d.text and (locus := d.ref or d.lead)]
    if _are_printed_lines([draft for draft, _ in sample]):
        drafts = _merge(drafts, _rests_of_sentences(drafts), _join_as_range, _MOST_PRINTED_LINES)
    elif _last_number_counts_lines(sample):
        drafts = _merge(drafts, _numbered_lines(drafts), _join_numbered_lines, _MOST_LINES)
    if [draft for draft in drafts if (locus := draft.ref or draft.lead) and locus.insertion]:
        drafts = _merge(drafts, _inserted_lines(drafts), _join_as_range, _MOST_LINES)
        _move_insertions_out_of_verses(drafts)
    # An edition of prose may letter its sentences, and then the letters run on past h.
    past_h = sum(locus.text[-2:-1].isdigit() and locus.text[-1] in "ijklmn" for _, locus in sample)
    has_padas = 20 * past_h <= len(sample)
    lines = {
        *_lines_before_numbers(drafts, half_verse_end),
        *_parts_of_verses(drafts, half_verse_end, has_padas),
    }
    drafts = _merge(drafts, sorted(lines), _join_padas, _MOST_LINES)
    if has_padas:
        _cite_whole_verses(drafts)
    return drafts


def breaks_off(line: str) -> bool:
    """Return whether a line begins a new sentence and ends inside it, as a printed line of prose does."""
    return not line.endswith(_SENTENCE_END) and _INNER_STOP.search(line) is not None


def _merge(
    drafts: Drafts, places: Iterable[int], join: Callable[[Drafts], PassageDraft], most: int
) -> Drafts:
    """Join the draft at each place to the one before it, up to `most` in one."""
    runs: list[list[int]] = []
    for at in places:
        if drafts[at].layer != drafts[at - 1].layer:
            continue
        if not runs or runs[-1][1] < at:
            runs.append([at - 1, at + 1])
        elif at - runs[-1][0] < most:
            runs[-1][1] = at + 1
    merged: Drafts = []
    done = 0
    for start, end in runs:
        merged += drafts[done:start]
        merged.append(join(drafts[start:end]))
        done = end
    return merged + drafts[done:] if runs else drafts


def _join_as_range(lines: Drafts) -> PassageDraft:
    refs, leads = [line.ref for line in lines if line.ref], [line.lead for line in lines if line.lead]
    whole = join_drafts(lines)
    whole.ref = refs[0].through(refs[-1]) if refs else None
    whole.lead = leads[0].through(leads[-1]) if leads else None
    return whole


def _is_line(draft: PassageDraft) -> bool:
    return 0 < len(draft.text) <= _LONGEST_LINE and draft.role is not Role.HEADING


def _are_alike(first: PassageDraft, second: PassageDraft) -> bool:
    """Return whether both are single lines of about one length, as those of a verse are."""
    one, other = first.text, second.text
    if "\n" in one or "\n" in other or not 13 * len(other) <= 20 * len(one) <= 30 * len(other):
        return False
    return _is_line(first) and _is_line(second) and first.section == second.section


def _cut_by_false_marks(drafts: Drafts) -> Iterator[int]:
    for at, draft in enumerate(drafts):
        if draft.continues and at and not (last := drafts[at - 1]).ref and not draft.lead:
            is_finished = last.role is Role.CLOSING or last.text.endswith(VERSE_END)
            if last.text and not is_finished and draft.role is not Role.LEADING:
                yield at


# An edition that numbers its printed lines


def _are_printed_lines(sample: Drafts) -> bool:
    lines = [draft.text for draft in sample if draft.role is Role.LEADING and len(draft.text) <= 100]
    return len(sample) >= 20 and 4 * sum(map(breaks_off, lines)) > len(sample)


def _rests_of_sentences(drafts: Drafts) -> Iterator[int]:
    for at in range(1, len(drafts)):
        last, draft = drafts[at - 1], drafts[at]
        sigla = {d.ref.siglum if d.ref and d.role is Role.LEADING else None for d in (last, draft)}
        if len(sigla) == 1 and None not in sigla and not last.text.endswith(_SENTENCE_END):
            yield at


# An edition that numbers the lines of each verse: 3.1, 3.2, 4.1, 4.2


def _verse_and_line(draft: PassageDraft) -> Numbers:
    """Return the numbers of a line whose last number may count the lines of its verse; else nothing."""
    locus = draft.ref or draft.lead
    if not locus or locus.pada or not _is_line(draft):
        return ()
    numbers = (*locus.numbers, locus.last) if locus.last else locus.numbers
    return numbers if len(numbers) > 1 and 0 < numbers[-1] <= _MOST_LINES and "–" not in locus.text else ()


def _last_number_counts_lines(sample: list[tuple[PassageDraft, Locus]]) -> bool:
    lines = [numbers[-1] for draft, _ in sample if (numbers := _verse_and_line(draft))]
    first, second, third = map(lines.count, (1, 2, 3))
    if first < 3 or 10 * len(lines) < 8 * len(sample) or 10 * second < 8 * first or 5 * first < len(lines):
        return False
    finished = sum(draft.text.endswith(VERSE_END) for draft, _ in sample)
    return 10 * finished < 6 * len(sample) or (4 * third < first and first >= 8)


def _numbered_lines(drafts: Drafts) -> Iterator[int]:
    numbers = list(map(_verse_and_line, drafts))
    for at in range(1, len(drafts)):
        before, after = numbers[at - 1], numbers[at]
        if before and before[:-1] == after[:-1] and before < after:
            yield at


def _join_numbered_lines(lines: Drafts) -> PassageDraft:
    """Cite `Vv_3.1/1` and `Vv_3.1/2` as `Vv_3.1`. Without a tag the last number may be wanted, and stays."""
    first, numbers = lines[0].ref or lines[0].lead, _verse_and_line(lines[0])
    verse = _join_as_range(lines)
    if first and first.is_tagged and numbers[-1] == 1:
        text = first.text.partition("{")[0].rstrip("01")[:-1]
        verse.relabel(Locus(text, first.series, numbers[:-1]))
    return verse


# A critical edition, with the lines that only some manuscripts have


def _insertion(draft: PassageDraft) -> str:
    return locus.insertion if (locus := draft.ref or draft.lead) else ""


def _inserted_lines(drafts: Drafts) -> Iterator[int]:
    names = list(map(_insertion, drafts))
    for at in range(1, len(drafts)):
        if names[at] and names[at] == names[at - 1] and not drafts[at - 1].text.endswith(VERSE_END):
            yield at


def _move_insertions_out_of_verses(drafts: Drafts) -> None:
    """Put an insertion that stands between the halves of a verse after the second."""
    half = -1
    for at, draft in enumerate(drafts):
        if _insertion(draft):
            continue
        is_near = 0 <= half < at - 1 and draft.line - drafts[half].line <= _MOST_PRINTED_LINES
        if is_near and _are_padas_of_one_verse(
            drafts[half].ref or drafts[half].lead, draft.ref or draft.lead
        ):
            drafts[half + 1 : at + 1] = [draft, *drafts[half + 1 : at]]
            half += 1
        else:
            half = at


# Pādas and half-verses


def _are_padas_of_one_verse(one: Locus | None, other: Locus | None) -> bool:
    if not (one and other and one.pada and one.pada < other.pada):
        return False
    return one.text[: -len(one.pada)] == other.text[: -len(other.pada)]


def _lines_before_numbers(drafts: Drafts, half_verse_end: tuple[str, ...]) -> Iterator[int]:
    """Where each line of a verse is a block, yield those that lead up to the numbered one."""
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
    for start, end in verses:
        ends_half = [drafts[at].text.endswith(half_verse_end) for at in range(end - 1, start - 1, -1)]
        if ends_half[:3] == [False, True, False] or (is_the_rule and ends_half[:3] == [False] * 3):
            count = 3
        else:
            count = 2 if is_the_rule and ends_half[:2] == [True, True] else int(ends_half[0] or is_the_rule)
        yield from range(end - count + 1, end + 1)


def _parts_of_verses(drafts: Drafts, half_verse_end: tuple[str, ...], has_padas: bool) -> Iterator[int]:
    """Yield the lines that their references or their daṇḍas join to the line before."""
    for at, first in enumerate(drafts[:-1]):
        text, before = first.text, first.ref or first.lead
        is_pada = before and before.pada
        if (not is_pada and ("\n" in text or text.endswith(VERSE_END))) or not 0 < len(text) <= _LONGEST_LINE:
            continue
        second = drafts[at + 1]
        after = second.ref or second.lead
        if before and after and before.text == after.text:
            belongs = "\n" not in first.text and _share_a_verse(drafts, at, before)
        elif is_pada:
            belongs = has_padas and _are_padas_of_one_verse(before, after) and _is_line(second)
        else:
            ends_well = first.text.endswith(half_verse_end) and second.text.endswith(VERSE_END)
            belongs = ends_well and _are_halves(first, second)
        if belongs:
            yield at + 1


def _share_a_verse(drafts: Drafts, at: int, locus: Locus) -> bool:
    """Return whether two lines with one reference are a verse. If many have it, it is a chapter's."""
    first, second = drafts[at], drafts[at + 1]
    if first.section != second.section or first.text.endswith((".", *VERSE_END)) or locus.names_a_part:
        return False
    around = (draft.ref or draft.lead for draft in drafts[max(at - _MOST_LINES, 0) : at + _MOST_LINES + 1])
    same = [other for other in around if other and other.text == locus.text]
    return len(same) <= _MOST_LINES and _is_line(first) and _is_line(second)


def _are_halves(first: PassageDraft, second: PassageDraft) -> bool:
    if second.lead or not _are_alike(first, second):
        return False
    if first.ref and second.ref:  # some editions number lines where others number verses
        stem = first.ref.text.rstrip("0123456789")
        return (
            first.ref.text != stem == second.ref.text.rstrip("0123456789") and first.role is not Role.CLOSING
        )
    if first.ref:
        return first.role is not Role.CLOSING
    return not second.ref and (first.lead is not None or second.line <= first.line + 1)


def _join_padas(lines: Drafts) -> PassageDraft:
    first = next((locus for line in lines if (locus := line.ref or line.lead)), None)
    last = lines[-1].ref or lines[-1].lead
    if not (first and last and first.pada and last.pada and first.text != last.text):
        return _join_as_range(lines)
    locus = first.whole_verse()
    if not first.pada.startswith(_FIRST_PADA):  # it is still only a part of the verse
        pada = f"{first.pada[0]}-{last.pada[-1]}"
        locus = replace(locus, text=locus.text + pada, pada=pada)
    verse = join_drafts(lines)
    verse.ref, verse.lead = (locus, None) if verse.ref else (None, locus)
    return verse


def _cite_whole_verses(drafts: Drafts) -> None:
    """Drop the pāda from a whole verse that is numbered only at its first: `4.13.028a`.

    Where another passage has the same numbers, the letter tells them apart, as in an added verse 81a.
    """
    firsts = [(d, locus) for d in drafts if (locus := d.ref or d.lead) and locus.pada in ("a", "ab")]
    if not firsts:
        return
    uses = Counter((locus.series, locus.numbers) for d in drafts if (locus := d.ref or d.lead))
    alone = [(draft, locus) for draft, locus in firsts if uses[locus.series, locus.numbers] == 1]
    is_the_rule = len(alone) >= 3 and 2 * len(alone) > len(uses)
    for draft, locus in alone:
        text = draft.text
        has_halves = text.endswith(VERSE_END) and any(f"{end}\n" in text for end in HALF_VERSE_END)
        if len(text) <= 4 * _LONGEST_LINE and (has_halves or (is_the_rule and "\n" in text)):
            draft.relabel(locus.whole_verse())
