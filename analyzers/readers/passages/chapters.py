"""Work out what a plain number such as `|| 47 ||` stands for, and give it its chapter.

It may repeat the last number of a full reference, as where a commentary on `BhG 2.47` ends. It may count the
verses of a chapter, which a heading or a colophon names. Or it runs through the file, and needs nothing more.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby, pairwise
from statistics import median_low
from typing import NamedTuple

from sandhi_index.analyzers.readers.passages.collector import PassageDraft
from sandhi_index.analyzers.readers.passages.marks import Role
from sandhi_index.analyzers.readers.passages.notation import Locus, parse_locus, span_of
from sandhi_index.analyzers.readers.passages.series import is_next
from sandhi_index.analyzers.scripts.output import transcribe

_RECENT = 12
"""In references. Several sūtras may stand together, and their commentaries after them."""
_REACH = 60
"""In passages. A verse further back than this is no help in finding a number."""
_LONGEST_VERSE = 400
_MOST_VERSES = 5


@dataclass(slots=True, eq=False)
class _Context:
    """A full reference or a section, and the plain numbers up to the next."""

    locus: Locus | None
    opens: bool
    """Whether the numbers stand inside it, and not after it."""
    start: int = 0
    is_sure: bool = False
    """Whether it holds however far the next one is: a heading, or a mark with the work's siglum."""
    numbers: dict[int, int] = field(default_factory=dict)
    """By the places of their drafts."""
    end: int = sys.maxsize
    """The place from which its numbers may belong to a later section, whose mark was missed."""


def complete_plain_numbers(drafts: list[PassageDraft], scheme: str) -> set[str]:
    """Complete each plain number that stands for several verses. Return those that could not be."""
    contexts = _contexts(drafts)
    in_order = [(context, number) for context in contexts for number in context.numbers.values()]
    times = Counter(number for (_, number), _ in groupby(in_order))
    _resolve_repetitions(drafts, contexts)
    counting = [context for context in contexts if context.numbers]
    if times.total() == len(times) and not _is_one_of_several_chapters(counting, drafts):
        return set()
    ambiguous = set()
    context_of = {at: context for context in counting for at in context.numbers}
    runs = _runs(context_of)
    _end_contexts(contexts, runs, drafts)
    chapters = _chapters_by_title(runs, drafts) or _chapters_by_colophon(runs, drafts, scheme)
    runs_in = Counter(context for run in runs for context in {context_of[at] for at in run})
    for index, run in enumerate(runs):
        first = context_of[run[0]]
        outer = first.locus if first.opens and first is context_of[run[-1]] and runs_in[first] == 1 else None
        is_divided = first.opens and first.locus and len(first.locus.numbers) > 2
        chapter = None if outer or is_divided else chapters.get(index)
        if outer and outer.text[-1].isdigit() and first.numbers[run[0]] <= 2:
            chapter = outer
        is_ambiguous = 2 * sum(times[context_of[at].numbers[at]] > 1 for at in run) >= len(run)
        for at in run if outer or chapter or is_ambiguous else ():
            draft = drafts[at]
            number = draft.ref or draft.lead
            assert number is not None
            full = number.within(chapter) if chapter else _in_context(number, context_of[at], at, draft)
            draft.relabel(full)
            if full is number and is_ambiguous:
                ambiguous.add(number.text)
    return ambiguous


def _is_one_of_several_chapters(counting: list[_Context], drafts: list[PassageDraft]) -> bool:
    """Return whether all the numbers stand in a numbered division. A lone division 1 may be a mere frame."""
    if len(counting) != 1 or not counting[0].is_sure or not (locus := counting[0].locus):
        return False
    is_labelled = drafts[next(iter(counting[0].numbers))].role is Role.GIVEN
    return locus.text.replace(".", "").isdigit() and (locus.text != "1" or is_labelled)


def _contexts(drafts: list[PassageDraft]) -> list[_Context]:
    plain_closings = len([draft for draft in drafts if (ref := draft.ref) and not ref.series])
    plain_leads = len([draft for draft in drafts if (lead := draft.lead) and not lead.series])
    if not plain_closings and not plain_leads:
        return []
    # Plain leading numbers are those of chapters or paragraphs, if plain closing ones count beneath them.
    leads_open = 3 * plain_closings > plain_leads
    contexts = [_Context(None, opens=False)]
    section = ""
    heading = Role.HEADING
    for at, draft in enumerate(drafts):
        if draft.section != section:
            section = draft.section
            contexts.append(_Context(parse_locus(section) if section else None, True, at, bool(section)))
        locus = draft.ref or draft.lead
        if (lead := draft.lead) and (leads_open or lead.series):
            contexts.append(_Context(lead, True, at, lead.is_tagged or lead.names_a_part))
            locus = draft.ref
        if locus and draft.role is not heading:
            if locus.series:
                contexts.append(_Context(locus, False, at))
            else:
                contexts[-1].numbers[at] = locus.numbers[0]
    return contexts


def _resolve_repetitions(drafts: list[PassageDraft], contexts: list[_Context]) -> None:
    """Give the full reference to each number that repeats one, and take it out of its context."""
    counting = [(context.locus, list(context.numbers.values())) for context in contexts if context.numbers]
    repeating = sum(
        own[0] > 1 and (locus.covers(own[0]) or locus.covers(max(own))) for locus, own in counting if locus
    )
    is_the_rule = 5 * repeating > len(counting)
    for index, context in enumerate(contexts):
        if not context.numbers or not (locus := context.locus):
            continue
        own = list(context.numbers.values())
        if own[:2] == [1, 2] and not locus.covers(2) and (own[2:3] == [3] or not is_the_rule):
            continue
        if not is_the_rule and (len(set(own)) > 1 or (context.opens and len(locus.numbers) < 2)):
            continue
        earlier = [c.locus for c in contexts[max(index - _RECENT, 0) : index] if c.locus and is_the_rule]
        if context.opens:  # a commentary under its own siglum is not another's
            earlier = [other for other in earlier if other.siglum == locus.siglum]
        count = 0
        for place, (at, number) in enumerate(list(context.numbers.items())):
            count = number if own[place : place + 3] == [1, 2, 3] or 0 < count == number - 1 else 0
            # A 1 is more likely to begin a count of its own than to look back, and 1, 2, 3 do.
            candidates = (locus, *reversed(earlier)) if number > 1 and not count else (locus,)
            if full := next((other for other in candidates if other.covers(number)), None):
                del context.numbers[at]
                if full is locus and context.opens:
                    drafts[at].ref, drafts[at].lead = None, full
                else:
                    drafts[at].ref, drafts[at].role = full, Role.CLOSING


def _runs(context_of: dict[int, _Context]) -> list[list[int]]:
    """Return the places of the numbers, in runs from one new beginning to the next."""
    runs = [list(context_of)[:1]] if context_of else []
    for (before, old), (at, new) in pairwise(context_of.items()):
        number = new.numbers[at]
        if number < min(old.numbers[before], 3) or (new is not old and number <= 1):
            runs.append([])
        runs[-1].append(at)
    return runs


def _end_contexts(contexts: list[_Context], runs: list[list[int]], drafts: list[PassageDraft]) -> None:
    """End each opening mark where the count starts again, unless the next mark shows that none was missed."""
    starts = {run[0] for run in runs}
    for context, following in zip(contexts, [*contexts[1:], None], strict=True):
        if not (context.numbers and context.opens and context.locus) or context.is_sure:
            continue
        if not (following and following.locus and is_next(context.locus.numbers, following.locus.numbers)):
            context.end = next((at for at in list(context.numbers)[1:] if at in starts), context.end)


def _in_context(number: Locus, context: _Context, at: int, draft: PassageDraft) -> Locus:
    """Return a number that has no chapter with the nearest reference or heading, if that helps."""
    outer = context.locus
    if not outer or (outer.is_plain and not context.is_sure and next(iter(context.numbers.values())) > 2):
        return number  # the verses count on past such a number, so it is no chapter of theirs
    is_near = at - context.start <= _REACH and at < context.end
    if context.opens and (is_near or context.is_sure):
        return number.within(outer, ", no. " if outer.text[-1].isdigit() else ", ")
    if is_near and draft.role is not Role.GIVEN:
        return replace(number.within(outer, ", no. "), is_after=True)
    return number


def span_lost_numbers(drafts: list[PassageDraft]) -> None:
    """Cite a long passage that ends with 22, after one that ended with 19, as verses 20 to 22."""
    closing = Role.CLOSING
    closed = [(draft, draft.ref) for draft in drafts if draft.role is closing and draft.ref]
    if not closed:
        return
    usual = min(median_low(len(d.text) for d, _ in closed[:: len(closed) // 100 + 1]), _LONGEST_VERSE) or 1
    for (_, before), (draft, own) in pairwise(closed):
        if not (own.numbers and before.numbers) or own.numbers[-1] <= before.numbers[-1] + 1:
            continue
        stem, first, last = own.text.rstrip("0123456789"), before.numbers[-1] + 1, own.numbers[-1]
        written = before.text[len(stem) :]
        is_alike = before.text.startswith(stem) and written.isdigit() and stem[-1:] in "._"
        has_room = len(draft.text) > max(1.8, last - first) * usual or f" {first}\n" in draft.text
        if (
            is_alike
            and has_room
            and last - first < _MOST_VERSES
            and draft.text.count("\n") > 2
            and not draft.lead
        ):
            text = f"{stem}{first:0{len(written)}}–{own.text[len(stem) :]}"
            draft.ref = replace(own, text=text, numbers=(*own.numbers[:-1], first), last=last)
    draft, own = closed[0]  # long prose before the first number is no part of that verse
    is_prose = len(draft.text) > max(3 * _LONGEST_VERSE, 1.8 * usual) and draft.text.count("\n") > 2
    if is_prose and own.text.isdigit() and own.numbers > (2,) and not draft.lead:
        draft.ref = None


# The words that open and close a chapter: `iti ... dvādaśo 'dhyāyaḥ`

_LONGEST_COLOPHON = 400
_LONGEST_TITLE = 60
_NEAR_THE_EDGE = 4
"""In passages: an invocation may stand between a heading and the first verse."""
# Sandhi after nāma turns the e of eka into ai, and the a of aṣṭa into ā.
_FIRST_TEN = "pratham dvitīy tṛtīy caturth pa[ñṃ]cam ṣaṣṭh saptam [aā]ṣṭam navam daśam"
_UNITS = (
    "(?:e|ai)k[aā] dv[āi] tr(?:ayo|aya[sśḥ]|i|y) catu[rsśṣḥ] pa[ñṃ]c[aā] ṣa[ṭḍṇ] sapt[aā] [aā]ṣṭ[aā] nava"
)
_TENS = "daś viṃś(?:ati)? triṃś(?:at)? catvāriṃś(?:at)? pa[ñṃ]cāś(?:at)? ṣaṣṭi saptati [aā]?śīti navati"
_NAMES = (
    "adhyāya sarga paṭala pariccheda prakaraṇa parivarta ucchvāsa ullāsa taraṅga aṅka khaṇḍa prakāśa āhnika "
    "adhikāra stabaka āśvāsa vilāsa uddyota varga upadeśa vallī prapāṭhaka anuvāka niḥṣyanda niṣyanda "
    "sandarbha"
)
_PARTS = {name.removeprefix("a")[:-1]: name for name in _NAMES.split()}
"""By what sandhi and declension leave of each."""
_PART = re.compile(f"(?:{'|'.join(_PARTS)})(?=a[ḥṃmsś]|[oī]|a$)")
_DIVIDED = re.compile(r"\d+(?:\.\d+)+")
_PAST_A_HUNDRED = re.compile("(?:dhika|ttara).{0,3}śat|śat.{0,2}(?:dhik|ttar)")
_NO_LETTER = re.compile(r"[\W\d_]")
_COLOPHON_START = ("iti", "ity", "इति", "इत्य", "ॐ तत्स", "oṃ tat")
_LAST_WORD = re.compile(
    r"(?:(?P<part>dhy[āA]ya|sarga|paṭala|pariccheda|ध्याय|सर्ग|पटल|परिच्छेद)"
    r"|sa[nṃ]darbha|khaṇḍa|ullāsa|prakaraṇa|sam[āA]pta|parivarta|खण्ड|ल्लास|प्रकरण|समाप्त"
    r"|prathama|dvitīya|tṛtīya|caturtha|pañcama|ṣaṣṭha|saptama|aṣṭama|navama|daśama"
    r")(?:[ḥHṃmःं]|म्)[ /|।॥.]*\Z"
)


def is_colophon(text: str) -> bool:
    return text.startswith(_COLOPHON_START) and _LAST_WORD.search(text[-40:]) is not None


def read_chapter_numbers(drafts: list[PassageDraft]) -> None:
    """Keep the number after a chapter's heading or colophon from being taken for a verse's.

    If such a heading stands before the first verse, as `... adhyāyaḥ 6.181` may, each opens its section.
    """
    given = Role.GIVEN
    numbered = [d for d in drafts if (ref := d.ref) and len(ref.series) < 2 and d.role is not given]
    opener = numbered[0].ref if numbered and _is_heading(numbered[0].text) else None
    sections = {}
    for draft in numbered:
        ref = draft.ref
        assert ref is not None
        if draft.role is Role.HEADING:
            continue
        if opener and len(ref.numbers) == len(opener.numbers) and _is_heading(draft.text):
            sections[id(draft)], draft.role = ref.text, Role.HEADING
        elif ref.is_plain and (is_colophon(draft.text) or (opener and _is_heading(draft.text))):
            draft.ref = None
    section = ""
    for draft in drafts if sections else ():
        section = sections.get(id(draft), section)
        draft.section = section or draft.section


def _is_heading(text: str) -> bool:
    last = _LAST_WORD.search(text) if len(text) <= _LONGEST_TITLE and "\n" not in text else None
    return last is not None and last["part"] is not None and not text.startswith(_COLOPHON_START)


def _chapters_by_title(runs: list[list[int]], drafts: list[PassageDraft]) -> dict[int, Locus]:
    """Count the chapters of each book, where every run of verses begins with its book's one-word title."""
    titles = {}
    for index, run in enumerate(runs):
        for draft in drafts[max(run[0] - 1, 0) : run[0] + 1]:
            if " " not in (line := draft.text.partition("\n")[0]) and len(line) < 20 and line[-1:].isalpha():
                titles[index] = line
    books = [(title, [index for index, _ in run]) for title, run in groupby(titles.items(), lambda t: t[1])]
    untitled = sum(len(run) > _MOST_VERSES for index, run in enumerate(runs) if index not in titles)
    if untitled or not 1 < len(books) <= len(titles) / 3 or len(dict(books)) < len(books):
        return {}
    return {
        index: Locus(f"{title} {number}", title + " ", (number,))
        for title, indexes in books
        for number, index in enumerate(indexes, start=1)
    }


def _chapters_by_colophon(runs: list[list[int]], drafts: list[PassageDraft], scheme: str) -> dict[int, Locus]:
    """Return the chapter of each run that has a colophon or a heading, if a neighbour's agrees with it."""
    found = {}
    for index, run in enumerate(runs if len(runs) > 1 else []):
        # A colophon's one ordinal would pass for all the levels of a division such as 3.1.
        if len(run) < 3 or _DIVIDED.fullmatch(drafts[run[0]].section):
            continue
        start = max(runs[index - 1][-1] + 1 if index else 0, run[0] - _NEAR_THE_EDGE)
        end = min(runs[index + 1][0] if index + 1 < len(runs) else len(drafts), run[-1] + _NEAR_THE_EDGE)
        # Where no blank line sets them apart, either is the first lines of the next verse's passage.
        after = (draft.text.split("\n", 2)[:2] for draft in drafts[run[-1] : end + 1])
        before = (draft.text.split("\n", 4)[:4] for draft in reversed(drafts[start : run[0] + 1]))
        chapter = _first_ordinal(map(" ".join, after), scheme, closes=True)
        if chapter := chapter or _first_ordinal((line for lines in before for line in lines), scheme):
            found[index] = chapter
    pairs = [(one, other) for one, other in pairwise(found) if 0 < found[other] - found[one] <= other - one]
    return {index: parse_locus(str(found[index])) for pair in pairs for index in pair}


def name_chapters(drafts: list[PassageDraft], scheme: str) -> None:
    """Give drafts that have no section the chapter that the colophons name: `pariccheda 3`."""
    mentions: dict[str, list[tuple[int, _NamedChapter]]] = defaultdict(list)
    for at, draft in enumerate(drafts):
        for line in draft.text.rsplit("\n", 3)[-3:] if len(draft.text) <= _LONGEST_COLOPHON else ():
            if _LAST_WORD.search(line[-30:]) and (chapter := _chapter_in(line, scheme)):
                mentions[chapter.part].append((at, chapter))
    found = max(mentions.values(), key=lambda own: len({chapter.number for _, chapter in own}), default=[])
    numbers = [chapter.number for _, chapter in found]
    if len(set(numbers)) < 2 or numbers != sorted(numbers) or numbers[0] != 1:
        return
    has_only_headings = numbers[1] > 1 and 10 * found[0][0] < found[1][0]
    edges = [(0, 0, 1)]  # each a place, the chapter before it, and the chapter after it
    for index, (at, (_, number, closes)) in enumerate(found):
        is_first = not index or numbers[index - 1] < number
        follows_colophon = index > 0 and at <= found[index - 1][0] + _NEAR_THE_EDGE
        is_named_again = number in numbers[index + 1 : index + 2]
        is_heading = not closes and is_first and (has_only_headings or follows_colophon or is_named_again)
        edges.append((at, number - 1, number) if is_heading else (at + 1, number, number + 1))
    if is_heading:
        edges.append((len(drafts), number, 0))
    for (start, _, first), (end, last, _) in pairwise(edges):
        for draft in drafts[start:end] if last else ():
            draft.section = draft.section or f"{found[0][1].part} {span_of(str(min(first, last)), str(last))}"


class _NamedChapter(NamedTuple):
    part: str
    """What the work calls its chapters."""
    number: int
    """0 past the ninety-ninth, whose number takes several words."""
    closes: bool


def _first_ordinal(texts: Iterable[str], scheme: str, *, closes: bool = False) -> int:
    """Return the chapter that the first colophon (if `closes`) or heading names; 0 if there is none."""
    chapters = (_chapter_in(text, scheme) for text in texts if len(text) <= _LONGEST_COLOPHON)
    return next((chapter.number for chapter in chapters if chapter and chapter.closes == closes), 0)


def _chapter_in(text: str, scheme: str) -> _NamedChapter | None:
    """Return the chapter that a text names by an ordinal."""
    iast = transcribe(text, scheme, "iast")[0]
    letters = _NO_LETTER.sub("", iast.lower())
    for part in _PART.finditer(letters):
        if found := _ordinal().search(letters, max(part.start() - 30, 0), part.start()):
            names = [name for name, matched in found.groupdict().items() if matched]
            number = sum(-1 if name == "less" else int(name[1:]) for name in names)
            closes = letters.startswith(("iti", "ity", "oṃtatsad")) or "samāpt" in letters
            return _NamedChapter(_PARTS[part[0]], 0 if _PAST_A_HUNDRED.search(letters) else number, closes)
    return None


@cache
def _ordinal() -> re.Pattern[str]:
    """Return a pattern for the ordinal before a part's name. Each group is named by what it adds."""

    def any_of(words: str, prefix: str, step: int) -> str:
        return "|".join(f"(?P<{prefix}{n * step}>{word})" for n, word in enumerate(words.split(), start=1))

    units = f"(?P<less>(?:ek|aik)?[oū]na)|{any_of(_UNITS, 'u', 1)}"
    compound = f"(?:{units})?(?:{any_of(_TENS, 't', 10)})(?:t?a?m)?"
    return re.compile(f"(?:{any_of(_FIRST_TEN, 'f', 1)}|(?P<s16>ṣoḍaś)|{compound})[aāoī][ḥṃmsś]?a?$")
