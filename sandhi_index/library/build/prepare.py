"""From a file's bytes to parcels for the store: the part of a build that worker processes run."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from sandhi_index.analyzers import folds, readers
from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.analyzers.normalise import Analysis, analyze, cells_of_all
from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import Columns, SourcePassage, Unreadable
from sandhi_index.analyzers.scripts.syllables import whole_syllables
from sandhi_index.library.build.report import SkippedFile
from sandhi_index.library.store import IndexedFile, Packer, Piece, PreparedFile

# -- Cut a long passage into overlapping pieces, so that showing a hit never costs more than a page of text.
#
# Each piece has its own span and a margin on either side. The spans tile the passage, and the margins
# have room for any query with its context, so a hit is whole in the piece that owns its first letter.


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


# -- From a file's bytes to parcels for the store: the part of a build that worker processes run.


# Normalising takes several arrays the length of its input, which should stay in the processor's cache.
_CHARACTERS_AT_ONCE = 1 << 18
_LONGEST_REPEATED_REF = 1_000
_CONSONANT_CELLS = np.flatnonzero(~IS_VOWEL).astype(np.uint8).tobytes()


@dataclass(frozen=True)
class Choices:
    """What the user said of how to read a file. What is None is detected."""

    scheme: str | None = None
    text_column: str | None = None
    ref_column: str | None = None

    def over(self, file: IndexedFile | None) -> "Choices":
        """A choice once made for a file holds until another is."""
        if file is None:
            return self
        return Choices(
            self.scheme or file.chosen_scheme,
            self.text_column or file.text_column,
            self.ref_column or file.ref_column,
        )


@dataclass(frozen=True)
class Job:
    """A file to be indexed."""

    source: str
    stamp: str
    archive: str | None
    chosen: Choices
    data: bytes

    @property
    def size(self) -> int:
        return len(self.data)


@dataclass(frozen=True)
class Renewal:
    """A file to be indexed again from the passages that the index holds."""

    file: IndexedFile
    passages: Sequence[SourcePassage]

    @property
    def source(self) -> str:
        return self.file.source

    @property
    def size(self) -> int:
        return self.file.letters


AnyJob = Job | Renewal


@dataclass(frozen=True)
class Outcome:
    """What came of a job, and the parcel that it filled, if any. The last outcome has only a parcel."""

    file: IndexedFile | SkippedFile | None
    parcel: Any = None


class Packing:
    """Runs jobs one after another, filling one packer at a time."""

    def __init__(self, new_packer: Callable[[], Packer]) -> None:
        self._new_packer = new_packer
        self._packer: Packer | None = None

    def run(self, job: AnyJob) -> Outcome:
        try:
            prepared = prepare(job) if isinstance(job, Job) else renew(job)
        except Unreadable as error:
            return Outcome(SkippedFile(job.source, str(error)))
        except MemoryError:
            reason = f"{job.source} doesn't fit in this computer's memory. Split it into smaller files."
            return Outcome(SkippedFile(job.source, reason))
        except Exception as error:  # one odd file must not stop a library's build, every time
            reason = f"{job.source} met a fault in sandhi-index: {error!r:.200}. Please report it."
            return Outcome(SkippedFile(job.source, reason))
        if self._packer is None:
            self._packer = self._new_packer()
        self._packer.add(prepared)
        file = prepared.file
        del prepared  # finishing needs the memory
        return Outcome(file, self.finish().parcel if self._packer.is_full() else None)

    def finish(self) -> Outcome:
        packer, self._packer = self._packer, None
        return Outcome(None, None if packer is None else packer.finish())


def prepare(job: Job) -> PreparedFile:
    chosen = job.chosen
    document = read_document(
        job.source, job.data, chosen.scheme, Columns(chosen.text_column, chosen.ref_column)
    )
    file = IndexedFile(
        source=job.source,
        stamp=job.stamp,
        archive=job.archive,
        size=len(job.data),
        work=document.work,
        author=document.author,
        format=document.format,
        encoding=document.encoding,
        scheme=document.scheme,
        chosen_scheme=chosen.scheme,
        keeps_lines=document.keeps_lines,
        notes=tuple(document.notes),
        passages=len(document.passages),
        pieces=0,
        letters=0,
        syllables=0,
        edition=document.edition,
        text_column=chosen.text_column,
        ref_column=chosen.ref_column,
        readers=readers.VERSION,
    )
    return _analysed(file, document.passages)


def renew(job: Renewal) -> PreparedFile:
    file = job.file
    if file.readers < readers.VERSION:
        file = replace(file, readers_tried=readers.VERSION)
    return _analysed(file, job.passages)


def _analysed(file: IndexedFile, passages: Sequence[SourcePassage]) -> PreparedFile:
    """The passages' pieces and cells, and the file with their counts."""
    pieces, cells = _pieces(file, passages)
    own = b"".join(
        [
            letters if piece.own_cells is None else letters[slice(*piece.own_cells)]
            for piece, letters in zip(pieces, cells, strict=True)
        ]
    )
    syllables = len(own.translate(None, _CONSONANT_CELLS))
    counted = replace(file, pieces=len(pieces), letters=len(own), syllables=syllables, analyser=folds.VERSION)
    return PreparedFile(counted, pieces, cells)


def _pieces(file: IndexedFile, passages: Sequence[SourcePassage]) -> tuple[list[Piece], list[bytes]]:
    pieces: list[Piece] = []
    cells: list[bytes] = []
    for group in _groups(passages):
        if len(group[0].text) > LONGEST_WHOLE:
            passage = replace(group[0], ref=group[0].ref[:_LONGEST_REPEATED_REF])
            for piece, letters in cut(passage, file.scheme, keeps_lines=file.keeps_lines):
                pieces.append(piece)
                cells.append(letters)
        else:
            pieces += [Piece(passage.text, passage.ref, passage.line) for passage in group]
            cells += cells_of_all([passage.text for passage in group], file.scheme)
    return pieces, cells


def _groups(passages: Sequence[SourcePassage]) -> Iterator[list[SourcePassage]]:
    """The passages in order: a long one by itself, and the others many at a time."""
    group: list[SourcePassage] = []
    room = _CHARACTERS_AT_ONCE
    for passage in passages:
        length = len(passage.text)
        needed = length if length <= LONGEST_WHOLE else _CHARACTERS_AT_ONCE + 1
        if needed > room and group:
            yield group
            group, room = [], _CHARACTERS_AT_ONCE
        group.append(passage)
        room -= needed
    if group:
        yield group
