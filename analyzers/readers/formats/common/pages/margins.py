"""What stands around the text: running heads, page numbers and the numbers of lines."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from sandhi_index.analyzers.readers.formats.common.pages.printed_page import WIDE_GAP, Line, Page, Span
from sandhi_index.analyzers.readers.passages.notation import has_letter
from sandhi_index.analyzers.readers.passages.spacing import ends_in_hyphen

_BARE = re.compile(
    r"[-–—\[( ]{0,4}(?:(?i:page|p\.|पृष्ठम्|पृ[.॰]) ?)?(\d{1,4})(?: ?(?:of|/) ?\d{1,4})?[-–—\]) ]{0,4}"
)
_ROMAN = re.compile(r"(?=[ivxl])(?:xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_FIRST_NUMBER = re.compile(r"(\d{1,4})\s")
_LAST_NUMBER = re.compile(r"(?<!(?i:chapter|section))\s(\d{1,4})\Z")
_VERSE_NUMBER = re.compile(r"[|/।॥] ?\d[\d.]{0,12} ?[|/।॥]")
_STOPS = ("|", "/", "।", "॥", "-")
_LINE_NUMBER = re.compile(r"\d{1,4}[RL]?")
_NEARBY = 4
"""Pages. A printed number is trusted if one so near agrees with it."""


@dataclass
class _Edge:
    """A page's highest or lowest line."""

    at: int
    line: Line
    is_apart: bool
    is_top: bool


def line_spacing(pages: Sequence[Page]) -> float:
    """The usual distance between two lines, in sizes of their type."""
    steps = [
        (after.bottom - before.bottom) / after.size
        for page in pages
        for before, after in pairwise(page.lines)
        if after.bottom > before.bottom and after.size == before.size > 0
    ]
    return min(median(steps), 2.2) if steps else 1.3


def remove_heads(pages: Sequence[Page]) -> int:
    """Takes running heads and feet off the pages, numbers the pages by them, and says how many lines went."""
    spacing = line_spacing(pages)
    removed = 0
    for _ in range(2):  # a page's number may stand on a line of its own, beside a head
        for is_top in (False, True):
            edges = [edge for at, page in enumerate(pages) if (edge := _edge(at, page, is_top, spacing))]
            numbered = _number_pages(pages, edges)
            for edge in _running(edges, numbered):
                page = pages[edge.at]
                level = [
                    line for line in page.lines if abs(line.bottom - edge.line.bottom) <= edge.line.size / 3
                ]
                page.lines = [line for line in page.lines if not any(line is other for other in level)]
                removed += 1
    _number_the_rest(pages)
    return removed


def _edge(at: int, page: Page, is_top: bool, spacing: float) -> _Edge | None:
    lines = sorted(page.lines, key=lambda line: line.bottom, reverse=not is_top)
    if not lines or _VERSE_NUMBER.search(lines[0].text):
        return None
    line = lines[0]
    level = [other for other in lines if abs(other.bottom - line.bottom) <= line.size / 3]
    below = lines[len(level) :]
    gap = abs(below[0].bottom - line.bottom) if below else 0
    is_apart = bool(below) and (gap > 1.3 * spacing * below[0].size or line.size < 0.93 * below[0].size)
    spans = sorted((span for other in level for span in other.spans), key=lambda span: span.left)
    if len(level) > 1:
        line = Line([Span(span.text + " ", span.left, span.right, span.size) for span in spans], line.bottom)
    return _Edge(at, line, is_apart, is_top)


def _numbers(edge: _Edge) -> dict[int, bool]:
    """What may be the page's number, and whether it stands clear of any words."""
    spans, text = edge.line.spans, edge.line.text
    if bare := _BARE.fullmatch(text):
        return {int(bare[1]): True}
    found = {}
    for number, pair in ((_FIRST_NUMBER.match(text), spans[:2]), (_LAST_NUMBER.search(text), spans[-2:])):
        is_clear = len(pair) == 2 and pair[1].left - pair[0].right > WIDE_GAP * edge.line.size
        # At the foot, a number that begins a line is a footnote's.
        if number and edge.is_apart and (is_clear or edge.is_top) and not text.endswith(_STOPS):
            found[int(number[1])] = is_clear and any(span.text.strip() == number[1] for span in pair)
    return found


def _number_pages(pages: Sequence[Page], edges: Sequence[_Edge]) -> set[int]:
    """Numbers the pages whose numbers run in step with their neighbours', and gives their places."""
    numbers = {edge.at: _numbers(edge) for edge in edges}
    numbered = set()
    for edge in edges:
        page = pages[edge.at]
        for number, is_clear in numbers[edge.at].items():
            near = range(-_NEARBY, _NEARBY + 1)
            agreeing = sum(number + step in numbers.get(edge.at + step, ()) for step in near if step)
            is_alone = is_clear and (
                (len(pages) <= 2 and edge.is_apart) or str(number) in (page.number, page.label)
            )
            if is_alone or agreeing >= (1 if is_clear or len(pages) <= 3 else 2):
                page.number = page.number or str(number)
                numbered.add(edge.at)
        if edge.is_apart and _ROMAN.fullmatch(edge.line.text):
            page.number = page.number or edge.line.text
            numbered.add(edge.at)
    return numbered


def _running(edges: Sequence[_Edge], numbered: set[int]) -> list[_Edge]:
    """A head repeats or holds the page's number. So does, for our purpose, a line at the height of heads."""

    def words(edge: _Edge) -> str:
        return "".join(filter(str.isalpha, edge.line.text))

    repeats = Counter(map(words, edges))
    may_be = [edge for edge in edges if edge.is_apart or not edge.line.text.endswith(_STOPS)]
    sure = {edge.at for edge in may_be if words(edge) and repeats[words(edge)] > 1} | numbered
    heights = sorted(edge.line.bottom for edge in edges)
    sure_heights = sorted(edge.line.bottom for edge in edges if edge.at in sure)

    def level_with(edge: _Edge, among: list[float]) -> int:
        bottom, reach = edge.line.bottom, edge.line.size / 2
        return bisect_right(among, bottom + reach) - bisect_left(among, bottom - reach)

    return [
        edge
        for edge in edges
        if edge.at in numbered
        or (
            (edge.at in sure or (edge.is_apart and not edge.line.text.endswith(_STOPS)))
            and 2 * level_with(edge, sure_heights) > max(level_with(edge, heights), 2)
        )
    ]


def _number_the_rest(pages: Sequence[Page]) -> None:
    """A chapter's first page seldom prints its number, but its neighbours tell it."""
    known = [at for at, page in enumerate(pages) if re.fullmatch(r"\d{1,6}", page.number)]
    for at, page in enumerate(pages):
        if page.number:
            continue
        place = bisect_left(known, at)
        near = known[max(place - 1, 0) : place + 1]
        numbers = {int(pages[other].number) + at - other for other in near}
        is_told = len(numbers) == 1 and (len(near) == 2 or abs(near[0] - at) <= 2) and min(numbers) > 0
        page.number = page.label or (str(min(numbers)) if is_told else "")


def remove_line_numbers(page: Page) -> int:
    """Takes off the numbers in the margin that count lines, and says how many went. Those of verses stay."""
    words = [span for line in page.lines for span in line.spans if has_letter(span.text[:-1])]
    if not words:
        return 0
    left, right = min(span.left for span in words), max(span.right for span in words)
    size = median(span.size for span in words)
    numbers = [
        (at, span)
        for at, line in enumerate(page.lines)
        for span in line.spans[:1] + line.spans[1:][-1:]
        if _LINE_NUMBER.fullmatch(span.text.strip())
        and (span.right < left - size / 2 or span.left > right + size / 2)
    ]
    values = [int(span.text.strip(" RL")) for _, span in numbers]
    in_fives = all(value % 5 == 0 for value in values)
    is_each_line = len(values) > 3 and 10 * len(values) > 9 * len(page.lines)
    removed = 0
    for at, span in numbers:
        line = page.lines[at]
        if in_fives or is_each_line or span.size < 0.9 * size or _is_within_a_word(page, at, span, right):
            line.spans = [other for other in line.spans if other is not span]
            removed += 1
    page.lines = [line for line in page.lines if line.spans]
    return removed


def _is_within_a_word(page: Page, at: int, number: Span, right: float) -> bool:
    """Whether the words that a reader meets just before the number end in a hyphen."""
    line = page.lines[at]
    lowest = line.bottom + (line.size if number.left > right else -line.size) / 2
    near = page.lines[max(at - 3, 0) : at + 3]
    words = [span for other in near if other.bottom < lowest for span in other.spans if has_letter(span.text)]
    return bool(words) and ends_in_hyphen(words[-1].text)
