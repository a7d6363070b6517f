"""Read, cut and analyse a file, and stage it in the store: the part of a build that workers run."""

import hashlib
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, compress, pairwise
from typing import Any

import numpy as np

from sandhi_index.analyzers import folds, readers
from sandhi_index.analyzers.alphabet import IS_VOWEL
from sandhi_index.analyzers.normalise import Analysis, analyze, cells_of_all
from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import ReadOptions, SourcePassage, Unreadable
from sandhi_index.analyzers.scripts.output import widen_to_syllables
from sandhi_index.library.build.report import SkippedFile
from sandhi_index.library.store import IndexedFile, Piece, PreparedFile, StagingWriter, encode_layers
from sandhi_index.query.filters import TEXT

# Cutting a long passage into overlapping pieces, so that showing a hit costs at most a page of text.
#
# Each piece has its own span and a margin on either side. The spans tile the passage, and the margins
# have room for any query with its context, so a hit is whole in the piece that owns its first letter.


MAX_UNCUT_LENGTH = 16_000
"""The most characters in a passage that is not cut, and about the length of a piece's own span."""
MARGIN_BEFORE = 200
MARGIN_AFTER = 1_400
"""The overlap on each side of a piece. It is in letters, as any number of spaces and digits may stand inside
a match. One character of a query can be two letters, and sandhi adds more."""

_STEP = 400
_BATCH_STEPS = 2_000
_SPACE = re.compile(r"\s")


def cut_passage(passage: SourcePassage, scheme: str, *, keeps_lines: bool) -> Iterator[tuple[Piece, bytes]]:
    """Yield a passage's overlapping pieces, each with its cells."""
    text = passage.text
    points = _cut_points(text)
    letters = _letters_before(points, text, scheme)
    spans = list(pairwise(_span_edges(points, letters)))
    line, counted = passage.line, 0
    for part, (first, last) in enumerate(spans):
        start = points[max(bisect_right(letters, letters[first] - MARGIN_BEFORE) - 1, 0)]
        end = points[min(bisect_left(letters, letters[last] + MARGIN_AFTER), len(points) - 1)]
        if keeps_lines:
            line, counted = line + text.count("\n", counted, start), start
        analysis = analyze(text[start:end], scheme)
        if len(spans) == 1:
            yield Piece(text, passage.ref, line), analysis.cells
            return
        own = (points[first] - start, points[last] - start)
        own_cells = (_cells_before(analysis, own[0]), _cells_before(analysis, own[1]))
        yield Piece(analysis.text, passage.ref, line, part, own_cells, own), analysis.cells


def _cut_points(text: str) -> list[int]:
    """Return offsets about a step apart at which to cut: after a space, or else between syllables."""
    points = [0]
    while (place := points[-1] + _STEP) < len(text) - _STEP:
        if space := _SPACE.search(text, place, place + _STEP // 2):
            points.append(space.end())
        else:
            near = text[place : place + _STEP // 2]
            middle = len(near) // 2
            points.append(place + widen_to_syllables(near, middle, middle + 1)[0])
    return [*points, len(text)]


def _letters_before(points: list[int], text: str, scheme: str) -> list[int]:
    """Return how many letters precede each offset, give or take one for each step."""
    counts: list[int] = []
    for first in range(0, len(points) - 1, _BATCH_STEPS):
        steps = [text[start:end] for start, end in pairwise(points[first : first + _BATCH_STEPS + 1])]
        counts += map(len, cells_of_all(steps, scheme))
    return list(accumulate(counts, initial=0))


def _span_edges(points: list[int], letters: list[int]) -> list[int]:
    """Return the indexes of the cut points at which the pieces' own spans begin and end."""
    # A span holds as many letters as a margin, so that no text is stored more than three times.
    edges = [0]
    while True:
        long_enough = bisect_left(points, points[edges[-1]] + MAX_UNCUT_LENGTH)
        edge = max(long_enough, bisect_left(letters, letters[edges[-1]] + MARGIN_AFTER))
        if edge >= len(points) or letters[-1] - letters[edge] < MARGIN_AFTER:
            return [*edges, len(points) - 1]
        edges.append(edge)


def _cells_before(analysis: Analysis, offset: int) -> int:
    """Return how many cells begin before a character offset."""
    return bisect_left(range(len(analysis.cells)), offset, key=lambda cell: analysis.span(cell, cell + 1)[0])


# A build's jobs, and how one is run.


_MAX_CUT_REF_LENGTH = 1_000
_MAX_LAYERS = 64
_VOWEL_TABLE = IS_VOWEL.tobytes()


@dataclass(frozen=True)
class ReadJob:
    """A job that indexes a file from its bytes."""

    source: str
    stamp: str
    archive: str | None
    options: ReadOptions
    data: bytes

    @property
    def size(self) -> int:
        return len(self.data)


@dataclass(frozen=True)
class ReanalyseJob:
    """A job that indexes a file again from the passages that the index stores."""

    file: IndexedFile
    passages: Sequence[SourcePassage]

    @property
    def source(self) -> str:
        return self.file.source

    @property
    def size(self) -> int:
        return self.file.letters


AnyJob = ReadJob | ReanalyseJob


@dataclass(frozen=True)
class JobResult:
    """A job's indexed or skipped file, and any staged files now ready to commit.

    The last result of a run has no file.
    """

    file: IndexedFile | SkippedFile | None
    staged: Any = None


class JobRunner:
    """Runs jobs one after another, and writes their files to one staging writer at a time."""

    def __init__(self, new_staging_writer: Callable[[], StagingWriter]) -> None:
        self._new_staging_writer = new_staging_writer
        self._staging: StagingWriter | None = None

    def run(self, job: AnyJob) -> JobResult:
        """Analyse and stage a job's file. One that can't be read is reported as skipped."""
        try:
            prepared = prepare(job) if isinstance(job, ReadJob) else _reanalyse(job)
        except Unreadable as error:
            return JobResult(SkippedFile(job.source, str(error)))
        except MemoryError:
            reason = f"{job.source} doesn't fit in this computer's memory. Split it into smaller files."
            return JobResult(SkippedFile(job.source, reason))
        except Exception as error:  # one odd file must not stop a library's build, every time
            reason = f"{job.source} met a fault in sandhi-index: {error!r:.200}. Please report it."
            return JobResult(SkippedFile(job.source, reason))
        if self._staging is None:
            self._staging = self._new_staging_writer()
        self._staging.add(prepared)
        file = prepared.file
        del prepared  # finishing needs the memory
        return JobResult(file, self.finish().staged if self._staging.is_full() else None)

    def finish(self) -> JobResult:
        """Finish the current staging writer, if any, and return what it staged."""
        staging, self._staging = self._staging, None
        return JobResult(None, None if staging is None else staging.finish())


def prepare(job: ReadJob) -> PreparedFile:
    """Read a file's bytes into passages, and analyse them for the store."""
    options = job.options
    document = read_document(job.source, job.data, options)
    file = IndexedFile(
        source=job.source,
        stamp=job.stamp,
        archive=job.archive,
        size=len(job.data),
        content_hash=hashlib.sha256(job.data).hexdigest()[:16],
        work=document.work,
        author=document.author,
        format=document.format,
        encoding=document.encoding,
        scheme=document.scheme,
        chosen_scheme=options.scheme,
        keeps_lines=document.keeps_lines,
        notes=tuple(document.notes),
        passages=len(document.passages),
        pieces=0,
        letters=0,
        syllables=0,
        edition=document.edition,
        text_column=options.text_column,
        ref_column=options.ref_column,
        leave_out=options.leave_out or (),
        ref_pattern=options.ref_pattern,
        convention=document.convention,
        sigla=document.sigla,
        readers=readers.VERSION,
    )
    return _analyse_passages(file, document.passages)


def _reanalyse(job: ReanalyseJob) -> PreparedFile:
    """Analyse a file's stored passages again with the current analyser."""
    file = job.file
    if file.readers < readers.VERSION:
        file = replace(file, readers_tried=readers.VERSION)
    return _analyse_passages(file, job.passages)


def _analyse_passages(file: IndexedFile, passages: Sequence[SourcePassage]) -> PreparedFile:
    """Return the passages' pieces and cells, with the file's record updated to count them."""
    pieces, cells = _split_into_pieces(file, passages)
    own = [
        letters if piece.own_cells is None else letters[slice(*piece.own_cells)]
        for piece, letters in zip(pieces, cells, strict=True)
    ]
    names = sorted(dict.fromkeys([passage.layer for passage in passages]), key=lambda name: name != TEXT)
    if len(names) > _MAX_LAYERS:  # then they are no commentators
        passages = [replace(passage, layer=passage.layer.partition(":")[0]) for passage in passages]
        names = sorted({passage.layer for passage in passages}, key=lambda name: name != TEXT)
    if len(names) > 1:
        numbers = accumulate(piece.part == 0 for piece in pieces)
        of_pieces = [names.index(passages[number - 1].layer) for number in numbers]
        by_layer = [list(compress(own, (n == layer for n in of_pieces))) for layer in range(len(names))]
    else:
        of_pieces, by_layer = [], [own]
    syllables = [_count_syllables(b"".join(some)) for some in by_layer]
    counted = replace(
        file,
        pieces=len(pieces),
        letters=sum(map(len, own)),
        syllables=sum(syllables),
        analyser=folds.VERSION,
        layers=() if names == [TEXT] else tuple(names),
        layer_map=encode_layers(syllables, of_pieces) if of_pieces else "",
    )
    return PreparedFile(counted, pieces, cells)


def _count_syllables(cells: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(cells.translate(_VOWEL_TABLE), np.uint8)))


def _split_into_pieces(
    file: IndexedFile, passages: Sequence[SourcePassage]
) -> tuple[list[Piece], list[bytes]]:
    """Return the passages as pieces, with the long ones cut, and each piece's cells."""
    pieces: list[Piece] = []
    cells: list[bytes] = []
    long = [at for at, passage in enumerate(passages) if len(passage.text) > MAX_UNCUT_LENGTH]
    for before, end in pairwise([-1, *long, len(passages)]):
        short = passages[before + 1 : end]
        # A named tuple's own constructor is written in Python, and takes twice as long.
        pieces += [tuple.__new__(Piece, (p.text, p.ref, p.line, 0, None, None)) for p in short]
        cells += cells_of_all([passage.text for passage in short], file.scheme)
        if end < len(passages):
            passage = replace(passages[end], ref=passages[end].ref[:_MAX_CUT_REF_LENGTH])
            for piece, letters in cut_passage(passage, file.scheme, keeps_lines=file.keeps_lines):
                pieces.append(piece)
                cells.append(letters)
    return pieces, cells
