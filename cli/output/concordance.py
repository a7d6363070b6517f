"""Lay hits out as a keyword-in-context concordance: under their work, aligned on the match."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.cli.output import console
from sandhi_index.cli.output.console import DIM, paint, sanitize, width
from sandhi_index.cli.output.messages import in_script
from sandhi_index.cli.output.tables import ELLIPSIS, count_fitting, truncate
from sandhi_index.library.search.hits import Hit, Passage
from sandhi_index.morphology.parses import abbreviate_parses
from sandhi_index.query.filters import COMMENTARY

_MARKS = {"likely": ("«", "»", console.LIKELY), "possible": ("‹", "›", console.POSSIBLE)}

# Placeholders for the marks around a passage's other hits, until the line is laid out. Like the marks they
# are one column wide, and as Unicode noncharacters they don't occur in texts.
_PLACEHOLDERS = {"likely": ("\ufdd0", "\ufdd1"), "possible": ("\ufdd2", "\ufdd3")}
_PLACEHOLDER_SPAN = re.compile("[\ufdd0\ufdd2][^\ufdd0-\ufdd3\x1b]*[\ufdd1\ufdd3]?|[\ufdd1\ufdd3]")
_PLACEHOLDERS_TO_MARKS = str.maketrans("\ufdd0\ufdd1\ufdd2\ufdd3", "«»‹›")

_HITS_PER_BATCH = 200  # hits whose columns are measured together
_MIN_CONTEXT = 4
_WIDEST_REFERENCE = 22
_WIDEST_NOTE = 36
_WIDEST_WORK = 20
_WIDEST_PROSE = 100
_SPACES = re.compile(" {2,}")


def _combine_hits(hits: Sequence[Hit]) -> Hit:
    """Return one hit that stands for all of a passage's hits on one line.

    It is the longest run of adjacent hits, likely if any is. The others get placeholder marks in its text.
    """
    if len(hits) == 1:
        return hits[0]
    likely_words = {hit.word for hit in hits if hit.grade == "likely"}
    # If a word has a likely hit here, leave its possible hits unmarked: they would only clutter the line.
    text, runs = (
        hits[0].text,
        _merge_adjacent([hit for hit in hits if hit.grade == "likely" or hit.word not in likely_words]),
    )
    main = max(runs, key=lambda run: (run.grade == "likely", run.end - run.start))
    parts, done, shift = [], 0, 0
    for run in runs:
        if run is not main:
            opening, closing = _PLACEHOLDERS[run.grade]
            parts += [text[done : run.start], opening, text[run.start : run.end], closing]
            done, shift = run.end, shift + 2 * (run.start < main.start)
    return replace(main, text="".join([*parts, text[done:]]), start=main.start + shift, end=main.end + shift)


def _merge_adjacent(hits: Sequence[Hit]) -> list[Hit]:
    """Merge hits that overlap, or that have the same grade and only spaces between them.

    A merged hit is likely if any of its parts is.
    """
    runs: list[Hit] = []
    for hit in hits:
        start, end = widen_to_syllables(hit.text, hit.start, hit.end)
        last = runs[-1] if runs else None
        if last and (
            start < last.end or (last.grade == hit.grade and not hit.text[last.end : start].strip())
        ):
            grade = "likely" if "likely" in (last.grade, hit.grade) else hit.grade
            runs[-1] = replace(last, end=max(last.end, end), grade=grade, note="", grammar=())
        else:
            runs.append(replace(hit, start=start, end=end))
    return runs


def _replace_placeholders(lines: Iterable[str]) -> Iterator[str]:
    """Return the lines with the placeholders of `_combine_hits` turned into coloured marks."""

    def marked(stretch: re.Match[str]) -> str:
        grade = "likely" if stretch[0][0] in _PLACEHOLDERS["likely"] else "possible"
        return console.paint(stretch[0].translate(_PLACEHOLDERS_TO_MARKS), _MARKS[grade][2])

    return (_PLACEHOLDER_SPAN.sub(marked, line) for line in lines)


class ConcordanceLayout(NamedTuple):
    """How a concordance is arranged. `whole` prints full passages, and `context` fetches their neighbours."""

    script: str | None = None
    explain: bool = False
    in_order: bool = True  # the hits of a work follow one another, so the work can be a heading
    by_grade: bool = True  # all the possible hits come last
    group_by: str | None = None  # the field of a hit whose value heads its group
    dated: bool = False
    whole: bool = False
    context: Callable[[Hit], list[Passage]] | None = None


def _origin(hit: Hit) -> tuple[str, str, str]:
    """Return what the hits under one heading share."""
    return hit.source, hit.layer, hit.author


class Concordance:
    """Formats hits as lines, and records how many were `shown` and which `rules` they cite."""

    def __init__(self, layout: ConcordanceLayout) -> None:
        self._layout = layout
        self._columns = console.columns() - 1  # some consoles wrap a line that is exactly full
        self._last: Hit | None = None
        self.shown = 0
        self.rules: set[str] = set()

    def lines(self, rows: Iterable[Sequence[Hit]]) -> Iterator[str]:
        """Yield the lines for some rows, each of which is one hit or several in one passage."""
        script = self._layout.script
        stream = ([hit.in_script(script) for hit in row] if script else row for row in rows)
        while batch := list(islice(stream, _HITS_PER_BATCH)):
            page = list(map(_combine_hits, batch))
            labels = self._labels(page)
            margin = min(map(width, labels)) + 4
            notes = min(
                max(width(abbreviate_parses(hit.grammar)) for hit in page),
                _WIDEST_NOTE,
                self._columns * 3 // 10,
            )
            match = sorted(width(hit.match) for hit in page)[len(page) * 3 // 4] + 2
            for row, hit, label in zip(batch, page, labels, strict=True):
                yield from self._headings(hit)
                if self._layout.whole:
                    yield from _replace_placeholders(self._full_passage_lines(hit, label))
                else:
                    yield from _replace_placeholders([self._aligned_line(hit, label, margin, match, notes)])
                if self._layout.explain:
                    yield from (" " * margin + paint(self._explanation(one), DIM) for one in row)
                self._last = hit
                self.shown += 1
                self.rules.update(rule for one in row for rule in one.rules)

    def _labels(self, page: list[Hit]) -> list[str]:
        """Return each hit's padded reference, after its work if works are not headings."""
        refs = [sanitize(hit.ref) or f"line {hit.line}" for hit in page]
        labels = _pad_all(refs, _WIDEST_REFERENCE if self._layout.whole else self._columns // 7)
        if self._layout.in_order:
            return labels
        room = min(_WIDEST_WORK, self._columns // 6)
        works = _pad_all([truncate(sanitize(hit.work), room) for hit in page], room)
        return [f"{work} {label}" for work, label in zip(works, labels, strict=True)]

    def _headings(self, hit: Hit) -> Iterator[str]:
        """Yield the headings due before a hit, where the grade, the group or the work changes."""
        layout, last = self._layout, self._last
        gap = [""] if last else []
        new_grade = layout.by_grade and hit.grade != (last.grade if last else "likely")
        group = layout.group_by
        new_word = group and (last is None or new_grade or getattr(hit, group) != getattr(last, group))
        if new_grade:
            yield from (*gap, self._divider("possible: the letters fit, but may belong to other words"))
        if group and new_word:
            yield from (*gap, self._divider(in_script(getattr(hit, group), layout.script)))
        if layout.in_order and (last is None or new_grade or new_word or _origin(hit) != _origin(last)):
            work, author = sanitize(hit.work), f"  {sanitize(hit.author)}".rstrip()
            if hit.layer == COMMENTARY:
                author += f" on {sanitize(hit.commentary_on)}" if hit.commentary_on else "  (commentary)"
            if layout.dated:
                work = f"{sanitize(hit.date) or 'no date'}: {work}"
            if not layout.whole:
                author = truncate(author, max(self._columns - width(work), self._columns // 3))
                work = truncate(work, self._columns - width(author))
            yield from () if new_grade or new_word else gap
            yield paint(work, console.BOLD) + paint(author, DIM)
        elif layout.whole:
            yield from gap

    def _divider(self, title: str) -> str:
        """Return a horizontal line with a title in it."""
        return paint("── ", DIM) + title + paint(" " + "─" * (min(self._columns, 79) - width(title) - 4), DIM)

    def _aligned_line(self, hit: Hit, label: str, margin: int, match_width: int, note_width: int) -> str:
        """Return a hit as one line, with the match in its column and any parse at the right."""
        before, match, after = _split_at_match(hit, reach=4 * self._columns)
        end = self._columns - (note_width and note_width + 2)
        # A long reference takes its room from the left context, so that the match stays in its column.
        left = max((end + margin - match_width) // 2 - width(label) - 4, _MIN_CONTEXT)
        right = end - width(label) - 4 - left - width(match) - 2
        before, after = _fit_left_context(before, left), _fit_right_context(after, max(right, _MIN_CONTEXT))
        line = f"{_margin(hit, label)}{' ' * (left - width(before))}{before}{_mark_match(hit, match)}{after}"
        if not hit.grammar:
            return line
        note = truncate(abbreviate_parses(hit.grammar), note_width)
        return f"{line}{' ' * (right - width(after))}  {paint(note, DIM)}"

    def _full_passage_lines(self, hit: Hit, label: str) -> Iterator[str]:
        """Yield a hit's whole passage, wrapped, with any context passages dimmed."""
        context, script = self._layout.context, self._layout.script
        indent = " " * (width(label) + 4)
        room = max(min(self._columns - len(indent), _WIDEST_PROSE), 20)
        for passage in context(hit) if context else [None]:
            if passage is None or passage.position == hit.position:
                margin, lines = _margin(hit, label), _marked_lines(hit, room)
            else:
                text = (passage.in_script(script) if script else passage).text
                ref = sanitize(passage.ref)
                margin = paint(f"  {ref}{' ' * (width(label) - width(ref))}  ", DIM)
                lines = [paint(line, DIM) for line in _wrap("\n".join(map(sanitize, text.split("\n"))), room)]
            yield from ((indent if n else margin) + line for n, line in enumerate(lines))
        if hit.note and not self._layout.explain:
            yield indent + paint(hit.note, DIM)

    def _explanation(self, hit: Hit) -> str:
        """Return the --explain line of a hit: its word, sūtras, grade and score."""
        script = self._layout.script
        about = ": ".join(filter(None, (hit.headword and in_script(hit.headword, script), hit.note)))
        word = in_script(hit.word, script) + (f" ({about})" if about else "")
        ways = [*[f"by {', '.join(hit.rules)}"] * bool(hit.rules), *hit.remarks]
        rules = "; ".join(ways) or "unchanged"
        return f"└ {word} {rules}; {hit.grade}, {hit.score:.2f}"


def _pad_all(texts: list[str], most: int) -> list[str]:
    """Pad texts to one width, of at most `most`. A longer one stays whole: half a reference is of no use."""
    room = min(max(map(width, texts)), most)
    return [text + " " * (room - width(text)) for text in texts]


def _margin(hit: Hit, label: str) -> str:
    """Return the start of a hit's line: `?` if it is only possible, and its label."""
    return f"{'?' if hit.grade == 'possible' else ' '} {paint(label, console.REFERENCE)}  "


def _mark_match(hit: Hit, match: str) -> str:
    """Return the match in the quotation marks and colour of its grade."""
    opening, closing, style = _MARKS[hit.grade]
    return paint(opening + match + closing, style)


def _split_at_match(hit: Hit, reach: int) -> tuple[str, str, str]:
    """Return the text before, in and after the match, on one line and in whole syllables."""
    start, end = widen_to_syllables(hit.text, hit.start, hit.end)
    parts = (hit.text[max(start - reach, 0) : start], hit.text[start:end], hit.text[end : end + reach])
    before, match, after = (_SPACES.sub(" ", sanitize(part)) for part in parts)
    return before.lstrip(), match, after.rstrip()


def _fit_left_context(text: str, room: int) -> str:
    """Return as much of the end of a text as fits, from the start of a word if one is close."""
    if count_fitting(text[::-1], room) == len(text):
        return text
    start = len(text) - count_fitting(text[::-1], room - 1)
    space = text.find(" ", start - 1, start + room // 4)
    return ELLIPSIS + text[space + 1 if space >= 0 else widen_to_syllables(text, start, start)[1] :]


def _fit_right_context(text: str, room: int) -> str:
    """Return as much of the start of a text as fits, up to the end of a word if one is close."""
    short = truncate(text, room)
    space = text.rfind(" ", max(len(short) - room // 4, 1), len(short))
    return short if short == text or space < 0 else text[:space] + ELLIPSIS


def _wrap(text: str, room: int) -> list[str]:
    """Wrap a text at spaces, keeping the line breaks of a verse."""
    wrapper = textwrap.TextWrapper(room, break_long_words=False, break_on_hyphens=False)
    return [part for line in text.split("\n") for part in wrapper.wrap(line.strip())]


def _marked_lines(hit: Hit, room: int) -> list[str]:
    """Return a hit's passage as wrapped lines, with the match marked."""
    start, end = widen_to_syllables(hit.text, hit.start, hit.end)
    text = "\n".join(map(sanitize, hit.text.split("\n")))
    # Wrap with placeholders, since colour codes would count as width. `sanitize` has removed any others.
    lines = _wrap(f"{text[:start]}\x01{text[start:end]}\x02{text[end:]}", room)
    before, match, after = re.split("[\x01\x02]", "\n".join(lines))
    opening, closing, style = _MARKS[hit.grade]
    marked = "\n".join(paint(line, style) for line in f"{opening}{match}{closing}".split("\n"))
    return f"{before}{marked}{after}".split("\n")
