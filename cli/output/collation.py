"""Parallels as a reader sees them: each under the text that was sought, with the words that differ marked."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.cli.output import console
from sandhi_index.cli.output.console import DIM, harmless, paint
from sandhi_index.cli.output.tables import ELLIPSIS, shortened
from sandhi_index.library.parallels.parallel import Parallel

_WIDEST = 120
_CONTEXT = 30
_LONGEST_MARK = 150
_INDENT = " " * 7
# Stand-ins that `harmless` has ruled out, so that the colours take no room when lines are wrapped.
_OPEN, _CLOSE, _AROUND, _INSIDE = "\x01\x02\x03\x04"
_STYLES = {_OPEN: console.LIKELY, _CLOSE: "", _AROUND: DIM, _INSIDE: ""}


def print_parallels(parallels: Iterable[Parallel], script: str | None = None) -> None:
    """Each with its similarity and citation, and then both texts; or only its own if nothing differs."""
    was_likely = True
    for parallel in parallels:
        if was_likely and parallel.grade == "possible":
            console.say(paint("── possible: only partly the same, or alike by chance", DIM), "")
        was_likely = parallel.grade == "likely"
        console.say(*collated(parallel.in_script(script) if script else parallel), "")


def collated(parallel: Parallel, label: str = "") -> Iterator[str]:
    """`label` names where the text that was sought is from."""
    mark = "?" if parallel.grade == "possible" else " "
    heading = paint(harmless(parallel.citation), console.BOLD)
    if label:
        heading = f"{paint(harmless(label), console.REFERENCE)} ≈ {heading}"
    notes = [shortened(harmless(parallel.author), 40), "(halves swapped)" * parallel.swapped]
    yield f"{mark}{parallel.similarity:.2f}  {heading}  {paint('  '.join(filter(None, notes)), DIM)}".rstrip()
    if parallel.differences:
        sought = _marked(parallel.sought, sorted(one[:2] for one in parallel.differences))
        yield from _lines(sought, "here" if label else "yours")
    yield from _lines(_in_context(parallel), "there" if parallel.differences else "")


def _in_context(parallel: Parallel) -> str:
    text = parallel.text
    start, end = whole_syllables(text, parallel.start, parallel.end)
    first, last = whole_syllables(text, max(start - _CONTEXT, 0), min(end + _CONTEXT, len(text)))
    if first and (space := text.find(" ", first, start)) >= 0:
        first = space + 1
    if last < len(text) and (space := text.rfind(" ", end, last)) >= 0:
        last = space
    match = _marked(text[start:end], [(one.start - start, one.end - start) for one in parallel.differences])
    before = ELLIPSIS * (first > 0) + harmless(text[first:start])
    after = harmless(text[end:last]) + ELLIPSIS * (last < len(text))
    return f"{_AROUND}{before}{_INSIDE}{match}{_AROUND}{after}"


def _marked(text: str, spans: Sequence[tuple[int, int]]) -> str:
    """An empty span is where the other text has a word more, and needs no mark."""
    text, parts, done = harmless(text), [], 0
    for span in spans:
        start, end = whole_syllables(text, *span)
        if span[0] < span[1] and done < end:
            parts += [text[done:start], f"{_OPEN}«{_abridged(text[max(start, done) : end])}»{_CLOSE}"]
            done = end
    return "".join([*parts, text[done:]])


def _abridged(words: str) -> str:
    """Where a paragraph shares one verse with a passage, all the rest of it is one difference."""
    if len(words) <= _LONGEST_MARK:
        return words
    start, end = whole_syllables(words, _CONTEXT, len(words) - _CONTEXT)
    return f"{words[:start]} {ELLIPSIS} {words[end:]}"


def _lines(text: str, label: str) -> Iterator[str]:
    room = min(console.columns() - 1, _WIDEST) - len(_INDENT)
    wrapped = textwrap.wrap(re.sub(" {2,}", " ", text), room, break_long_words=False, break_on_hyphens=False)
    style = ""
    for line in wrapped:
        painted = []
        for part in re.split(f"([{''.join(_STYLES)}])", line):
            if part in _STYLES:
                style = _STYLES[part]
            else:
                painted.append(paint(part, style) if style else part)
        yield paint(f" {label:{len(_INDENT) - 1}}", DIM) + "".join(painted)
        label = ""
