"""Hits as a reader sees them: under their work, beside their reference, aligned on the match."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.cli.output import console
from sandhi_index.cli.output.arguments import in_script
from sandhi_index.cli.output.console import DIM, harmless, paint, width
from sandhi_index.cli.output.tables import ELLIPSIS, fitting, shortened
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.morphology.parses import briefly

# -- The marks around a hit, and several hits of one passage as one line of a concordance.


MARKS = {"likely": ("«", "»", console.LIKELY), "possible": ("‹", "›", console.POSSIBLE)}

# Until a line is laid out, these stand for the marks of a passage's other hits. Like the marks they take one
# column, and Unicode has set them aside for a program's own use.
_STAND_INS = {"likely": ("\ufdd0", "\ufdd1"), "possible": ("\ufdd2", "\ufdd3")}
_STRETCH = re.compile("[\ufdd0\ufdd2][^\ufdd0-\ufdd3\x1b]*[\ufdd1\ufdd3]?|[\ufdd1\ufdd3]")
_AS_MARKS = str.maketrans("\ufdd0\ufdd1\ufdd2\ufdd3", "«»‹›")


def as_one_hit(hits: Sequence[Hit]) -> Hit:
    """The longest run of hits side by side, with the others marked in its text."""
    if len(hits) == 1:
        return hits[0]
    sure = {hit.word for hit in hits if hit.grade == "likely"}
    # Where a word is surely there, its letters inside other words would only clutter the line.
    text, runs = hits[0].text, _runs([hit for hit in hits if hit.grade == "likely" or hit.word not in sure])
    main = max(runs, key=lambda run: (run.grade == "likely", run.end - run.start))
    parts, done, shift = [], 0, 0
    for run in runs:
        if run is not main:
            opening, closing = _STAND_INS[run.grade]
            parts += [text[done : run.start], opening, text[run.start : run.end], closing]
            done, shift = run.end, shift + 2 * (run.start < main.start)
    return replace(main, text="".join([*parts, text[done:]]), start=main.start + shift, end=main.end + shift)


def _runs(hits: Sequence[Hit]) -> list[Hit]:
    """Hits that touch are one. A run is as sure as its surest hit, which a doubtful one may overlap."""
    runs: list[Hit] = []
    for hit in hits:
        start, end = whole_syllables(hit.text, hit.start, hit.end)
        last = runs[-1] if runs else None
        if last and (
            start < last.end or (last.grade == hit.grade and not hit.text[last.end : start].strip())
        ):
            grade = "likely" if "likely" in (last.grade, hit.grade) else hit.grade
            runs[-1] = replace(last, end=max(last.end, end), grade=grade, note="", grammar=())
        else:
            runs.append(replace(hit, start=start, end=end))
    return runs


def with_marks(lines: Iterable[str]) -> Iterator[str]:
    def marked(stretch: re.Match[str]) -> str:
        grade = "likely" if stretch[0][0] in _STAND_INS["likely"] else "possible"
        return console.paint(stretch[0].translate(_AS_MARKS), MARKS[grade][2])

    return (_STRETCH.sub(marked, line) for line in lines)


# -- Hits as a reader sees them: under their work, beside their reference, aligned on the match.


_PAGE = 200  # hits whose columns are measured together
_LEAST_CONTEXT = 4
_WIDEST_REFERENCE = 22
_WIDEST_NOTE = 36
_WIDEST_WORK = 20
_WIDEST_PROSE = 100
_SPACES = re.compile(" {2,}")


class Layout(NamedTuple):
    script: str | None = None
    explain: bool = False
    in_order: bool = True  # the hits of a work follow one another, so the work can be a heading
    by_grade: bool = True  # all the possible hits come last
    group_by: str | None = None  # the field of a hit whose value heads its group
    dated: bool = False
    whole: bool = False
    context: Callable[[Hit], list[Passage]] | None = None


class Concordance:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._columns = console.columns() - 1  # some consoles wrap a line that is exactly full
        self._last: Hit | None = None
        self.shown = 0
        self.rules: set[str] = set()

    def lines(self, rows: Iterable[Sequence[Hit]]) -> Iterator[str]:
        """Each row is a hit, or several in one passage."""
        script = self._layout.script
        stream = ([hit.in_script(script) for hit in row] if script else row for row in rows)
        while lot := list(islice(stream, _PAGE)):
            page = list(map(as_one_hit, lot))
            labels = self._labels(page)
            margin = min(map(width, labels)) + 4
            notes = min(
                max(width(briefly(hit.grammar)) for hit in page), _WIDEST_NOTE, self._columns * 3 // 10
            )
            match = sorted(width(hit.match) for hit in page)[len(page) * 3 // 4] + 2
            for row, hit, label in zip(lot, page, labels, strict=True):
                yield from self._headings(hit)
                if self._layout.whole:
                    yield from with_marks(self._in_full(hit, label))
                else:
                    yield from with_marks([self._aligned(hit, label, margin, match, notes)])
                if self._layout.explain:
                    yield from (" " * margin + paint(self._explanation(one), DIM) for one in row)
                self._last = hit
                self.shown += 1
                self.rules.update(rule for one in row for rule in one.rules)

    def _labels(self, page: list[Hit]) -> list[str]:
        refs = [harmless(hit.ref) or f"line {hit.line}" for hit in page]
        labels = _padded(refs, _WIDEST_REFERENCE if self._layout.whole else self._columns // 7)
        if self._layout.in_order:
            return labels
        room = min(_WIDEST_WORK, self._columns // 6)
        works = _padded([shortened(harmless(hit.work), room) for hit in page], room)
        return [f"{work} {label}" for work, label in zip(works, labels, strict=True)]

    def _headings(self, hit: Hit) -> Iterator[str]:
        layout, last = self._layout, self._last
        gap = [""] if last else []
        new_grade = layout.by_grade and hit.grade != (last.grade if last else "likely")
        group = layout.group_by
        new_word = group and (last is None or new_grade or getattr(hit, group) != getattr(last, group))
        if new_grade:
            yield from (*gap, self._rule("possible: the letters fit, but may belong to other words"))
        if group and new_word:
            yield from (*gap, self._rule(in_script(getattr(hit, group), layout.script)))
        if layout.in_order and (last is None or new_grade or new_word or hit.source != last.source):
            work, author = harmless(hit.work), f"  {harmless(hit.author)}".rstrip()
            if layout.dated:
                work = f"{harmless(hit.date) or 'no date'}: {work}"
            if not layout.whole:
                author = shortened(author, max(self._columns - width(work), self._columns // 3))
                work = shortened(work, self._columns - width(author))
            yield from () if new_grade or new_word else gap
            yield paint(work, console.BOLD) + paint(author, DIM)
        elif layout.whole:
            yield from gap

    def _rule(self, title: str) -> str:
        return paint("── ", DIM) + title + paint(" " + "─" * (min(self._columns, 79) - width(title) - 4), DIM)

    def _aligned(self, hit: Hit, label: str, margin: int, match_width: int, note_width: int) -> str:
        before, match, after = _parts(hit, reach=4 * self._columns)
        end = self._columns - (note_width and note_width + 2)
        # A long reference takes its room from the left context, so that the match stays in its column.
        left = max((end + margin - match_width) // 2 - width(label) - 4, _LEAST_CONTEXT)
        right = end - width(label) - 4 - left - width(match) - 2
        before, after = _ending(before, left), _beginning(after, max(right, _LEAST_CONTEXT))
        line = f"{_margin(hit, label)}{' ' * (left - width(before))}{before}{_marked(hit, match)}{after}"
        if not hit.grammar:
            return line
        return (
            f"{line}{' ' * (right - width(after))}  {paint(shortened(briefly(hit.grammar), note_width), DIM)}"
        )

    def _in_full(self, hit: Hit, label: str) -> Iterator[str]:
        context, script = self._layout.context, self._layout.script
        indent = " " * (width(label) + 4)
        room = max(min(self._columns - len(indent), _WIDEST_PROSE), 20)
        for passage in context(hit) if context else [None]:
            if passage is None or passage.position == hit.position:
                margin, lines = _margin(hit, label), _marked_lines(hit, room)
            else:
                text = (passage.in_script(script) if script else passage).text
                ref = harmless(passage.ref)
                margin = paint(f"  {ref}{' ' * (width(label) - width(ref))}  ", DIM)
                lines = [
                    paint(line, DIM) for line in _wrapped("\n".join(map(harmless, text.split("\n"))), room)
                ]
            yield from ((indent if n else margin) + line for n, line in enumerate(lines))
        if hit.note and not self._layout.explain:
            yield indent + paint(hit.note, DIM)

    def _explanation(self, hit: Hit) -> str:
        script = self._layout.script
        about = ": ".join(filter(None, (hit.headword and in_script(hit.headword, script), hit.note)))
        word = in_script(hit.word, script) + (f" ({about})" if about else "")
        ways = [*[f"by {', '.join(hit.rules)}"] * bool(hit.rules), *hit.remarks]
        rules = "; ".join(ways) or "unchanged"
        return f"└ {word} {rules}; {hit.grade}, {hit.score:.2f}"


def _padded(texts: list[str], most: int) -> list[str]:
    """A longer text stays whole, as half a reference is of no use."""
    room = min(max(map(width, texts)), most)
    return [text + " " * (room - width(text)) for text in texts]


def _margin(hit: Hit, label: str) -> str:
    return f"{'?' if hit.grade == 'possible' else ' '} {paint(label, console.REFERENCE)}  "


def _marked(hit: Hit, match: str) -> str:
    opening, closing, style = MARKS[hit.grade]
    return paint(opening + match + closing, style)


def _parts(hit: Hit, reach: int) -> tuple[str, str, str]:
    """The text before, in and after the match, on one line and in whole syllables."""
    start, end = whole_syllables(hit.text, hit.start, hit.end)
    parts = (hit.text[max(start - reach, 0) : start], hit.text[start:end], hit.text[end : end + reach])
    before, match, after = (_SPACES.sub(" ", harmless(part)) for part in parts)
    return before.lstrip(), match, after.rstrip()


def _ending(text: str, room: int) -> str:
    """As much of the end of a text as fits."""
    if fitting(text[::-1], room) == len(text):
        return text
    start = len(text) - fitting(text[::-1], room - 1)
    space = text.find(" ", start - 1, start + room // 4)
    return ELLIPSIS + text[space + 1 if space >= 0 else whole_syllables(text, start, start)[1] :]


def _beginning(text: str, room: int) -> str:
    """Like `shortened`, but at the end of a word if one is close."""
    short = shortened(text, room)
    space = text.rfind(" ", max(len(short) - room // 4, 1), len(short))
    return short if short == text or space < 0 else text[:space] + ELLIPSIS


def _wrapped(text: str, room: int) -> list[str]:
    """Keeps the lines of a verse, and breaks only at spaces."""
    wrapper = textwrap.TextWrapper(room, break_long_words=False, break_on_hyphens=False)
    return [part for line in text.split("\n") for part in wrapper.wrap(line.strip())]


def _marked_lines(hit: Hit, room: int) -> list[str]:
    start, end = whole_syllables(hit.text, hit.start, hit.end)
    text = "\n".join(map(harmless, hit.text.split("\n")))
    # Wrapped with stand-ins that `harmless` has ruled out, so that the colours take no room.
    lines = _wrapped(f"{text[:start]}\x01{text[start:end]}\x02{text[end:]}", room)
    before, match, after = re.split("[\x01\x02]", "\n".join(lines))
    opening, closing, style = MARKS[hit.grade]
    marked = "\n".join(paint(line, style) for line in f"{opening}{match}{closing}".split("\n"))
    return f"{before}{marked}{after}".split("\n")
