"""Cut a long passage into overlapping pieces, so that showing a hit never costs more than a page of text.

Each piece has its own span and a margin on either side. The spans tile the passage, and the margins
have room for any query with its context, so a hit is whole in the piece that owns its first letter.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise

from sandhi_index.analyzers.normalise import Analysis, analyze, cells_of_all
from sandhi_index.analyzers.readers.interface import SourcePassage
from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.library.store import Piece

LONGEST_WHOLE = 16_000
"""In characters. It is also about the length of a piece's own span."""
MARGIN_BEFORE = 200
MARGIN_AFTER = 1_400
"""In letters, as any amount of spaces and digits may stand inside a match. One character of a query can
be two letters, and sandhi adds more."""

_STEP = 400
_STEPS_AT_ONCE = 2_000
_SPACE = re.compile(r"\s")


def cut(passage: SourcePassage, scheme: str, *, keeps_lines: bool) -> Iterator[tuple[Piece, bytes]]:
    """A passage's pieces, each with its cells."""
    text = passage.text
    places = _places(text)
    letters = _letters_before(places, text, scheme)
    spans = list(pairwise(_span_edges(places, letters)))
    line, counted = passage.line, 0
    for part, (first, last) in enumerate(spans):
        start = places[max(bisect_right(letters, letters[first] - MARGIN_BEFORE) - 1, 0)]
        end = places[min(bisect_left(letters, letters[last] + MARGIN_AFTER), len(places) - 1)]
        if keeps_lines:
            line, counted = line + text.count("\n", counted, start), start
        analysis = analyze(text[start:end], scheme)
        if len(spans) == 1:
            yield Piece(text, passage.ref, line), analysis.cells
            return
        own = (places[first] - start, places[last] - start)
        own_cells = (_cells_before(analysis, own[0]), _cells_before(analysis, own[1]))
        yield Piece(analysis.text, passage.ref, line, part, own_cells, own), analysis.cells


def _places(text: str) -> list[int]:
    """Offsets about a step apart where a cut looks clean: after a space, or else between syllables."""
    places = [0]
    while (place := places[-1] + _STEP) < len(text) - _STEP:
        if space := _SPACE.search(text, place, place + _STEP // 2):
            places.append(space.end())
        else:
            near = text[place : place + _STEP // 2]
            middle = len(near) // 2
            places.append(place + whole_syllables(near, middle, middle + 1)[0])
    return [*places, len(text)]


def _letters_before(places: list[int], text: str, scheme: str) -> list[int]:
    """For each place, how many letters precede it, give or take one a step."""
    counts: list[int] = []
    for first in range(0, len(places) - 1, _STEPS_AT_ONCE):
        steps = [text[start:end] for start, end in pairwise(places[first : first + _STEPS_AT_ONCE + 1])]
        counts += map(len, cells_of_all(steps, scheme))
    return list(accumulate(counts, initial=0))


def _span_edges(places: list[int], letters: list[int]) -> list[int]:
    # A span holds as many letters as a margin, so that no text is stored more than three times.
    edges = [0]
    while True:
        long_enough = bisect_left(places, places[edges[-1]] + LONGEST_WHOLE)
        edge = max(long_enough, bisect_left(letters, letters[edges[-1]] + MARGIN_AFTER))
        if edge >= len(places) or letters[-1] - letters[edge] < MARGIN_AFTER:
            return [*edges, len(places) - 1]
        edges.append(edge)


def _cells_before(analysis: Analysis, offset: int) -> int:
    return bisect_left(range(len(analysis.cells)), offset, key=lambda cell: analysis.span(cell, cell + 1)[0])
