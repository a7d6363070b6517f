"""The marks around a hit, and several hits of one passage as one line of a concordance."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.cli.output import console
from sandhi_index.library.search.hits import Hit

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
