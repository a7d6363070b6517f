"""`Hit` and `Passage`, and making them from the index. Only those asked for are ever made."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NoReturn

from sandhi_index.analyzers.locating import CellRange, Span, locate_spans
from sandhi_index.analyzers.normalise import Analysis, analyze_all
from sandhi_index.analyzers.scripts.output import resolve_script, to_iast, transcribe
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import (
    ORDER_BITS,
    ORDER_MASK,
    DamagedIndex,
    IndexedFile,
    Integers,
    Piece,
    Snapshot,
)
from sandhi_index.morphology.parses import Parse
from sandhi_index.query.filters import TEXT

Grade = Literal["likely", "possible"]

_CITED_LINE = re.compile(r"(?<![^ ])line \d+$")


@dataclass(frozen=True, slots=True)
class Hit:
    """One place where a query's word stands."""

    query: str
    source: str
    line: int
    work: str
    author: str
    ref: str
    text: str
    start: int
    end: int
    grade: Grade
    score: float
    rules: tuple[str, ...]
    word: str  # before sandhi, in IAST: the case form for stem:, the real spelling for loose:
    note: str  # case and number, for stem:
    scheme: str  # of `text`
    position: int  # of the passage in its file, for `Library.context`
    remarks: tuple[str, ...] = ()  # how the text parts from the query other than by plain sandhi
    headword: str = ""  # in IAST, for lemma: and root:
    grammar: tuple[Parse, ...] = ()  # what the form can be, the likeliest first
    edition: str = ""  # the printed one that the file names
    date: str = ""  # of the work; show `Results.date_notices` with it
    layer: str = TEXT  # or commentary
    commentary_on: str = ""  # the title of the root text, if the catalogue gives it
    url: str = ""  # of the e-text

    @property
    def match(self) -> str:
        return self.text[self.start : self.end]

    @property
    def citation(self) -> str:
        """The work and the reference, or the line where there is none."""
        name = cited_name(self.work, self.author, self.commentary_on)
        return f"{name} {self.ref}" if self.ref else f"{name}, line {self.line}"

    def in_script(self, script: str) -> "Hit":
        """Return the same hit with its text in another script."""
        script = resolve_script(script)
        text, ((start, end),) = transcribe(self.text, self.scheme, script, [(self.start, self.end)])
        return replace(self, text=text, start=start, end=end, scheme=scheme_of(script))


@dataclass(frozen=True, slots=True)
class Passage:
    """A passage of a work, for reading around a hit."""

    ref: str
    line: int
    text: str
    scheme: str
    position: int
    offset: int  # code points of a hit's text that stand before this text; 0 unless the passage was cut
    layer: str = TEXT  # or commentary

    def in_script(self, script: str) -> "Passage":
        """Return the same passage in another script."""
        script = resolve_script(script)
        return replace(self, text=transcribe(self.text, self.scheme, script)[0], scheme=scheme_of(script))


def cited_name(work: str, author: str, commentary_on: str) -> str:
    """Return what a citation calls a work: its title, or for a commentary "Śaṅkara on Brahmasūtra"."""
    is_named = commentary_on and (author or work != commentary_on)
    return f"{author or work} on {commentary_on}" if is_named else work


def scheme_of(script: str) -> str:
    """Return the input scheme that reads text in this output script."""
    return script if script in ("hk", "itrans", "velthuis", "slp1") else "iast"


def _fetch_pieces(snapshot: Snapshot, ids: list[int]) -> dict[int, Piece]:
    """Fetch each of the pieces once, and return them by id."""
    distinct = sorted(set(ids))
    return dict(zip(distinct, snapshot.pieces(distinct), strict=True))


def _group_by_analyser(files: Sequence[IndexedFile]) -> dict[tuple[str, int], list[int]]:
    """Group the indices of some files by their scheme and their analyser's version."""
    alike: dict[tuple[str, int], list[int]] = {}
    for row, file in enumerate(files):
        alike.setdefault((file.scheme, file.analyser), []).append(row)
    return alike


def pieces_of(snapshot: Snapshot, ids: list[int]) -> dict[int, tuple[Piece, Analysis]]:
    """Return each piece by its id, with the analysis that maps its cells back to its text."""
    pieces = _fetch_pieces(snapshot, ids)
    ids, analysed = list(pieces), {}
    for (scheme, analyser), rows in _group_by_analyser(
        [snapshot.files[n >> ORDER_BITS] for n in ids]
    ).items():
        numbers = [ids[row] for row in rows]
        analyses = analyze_all([pieces[number].text for number in numbers], scheme, analyser)
        analysed.update({n: (pieces[n], analysis) for n, analysis in zip(numbers, analyses, strict=True)})
    return analysed


def cited_at(file: IndexedFile, piece: Piece, offset: int) -> tuple[str, int]:
    """Return the reference and the line number of an offset in a piece's text."""
    if not file.keeps_lines:
        return piece.ref, piece.line
    line = piece.line + piece.text.count("\n", 0, offset)
    return _CITED_LINE.sub(f"line {line}", piece.ref), line


def hits_at(index: OpenIndex, query: str, found: HitTable, rows: Integers) -> list[Hit]:
    """Make the `Hit`s for these rows of the table, in this order."""
    ids, matches = found.ids[rows].tolist(), found.matches.where(rows)
    fetched = _fetch_pieces(index.snapshot, ids)
    pieces = [fetched[number] for number in ids]
    files = [index.snapshot.files[number >> ORDER_BITS] for number in ids]
    texts = [piece.text for piece in pieces]
    stretches = list(map(CellRange, texts, found.cells(rows), matches.start.tolist(), matches.end.tolist()))
    columns = (column.tolist() for column in (matches.score, matches.likely, matches.reading))
    hits = []
    for number, file, piece, (start, end), score, likely, reading_number in zip(
        ids, files, pieces, _spans(files, stretches), *columns, strict=True
    ):
        section, reading = index.sections.at(number), matches.readings[reading_number]
        work = section.work
        ref, line = cited_at(file, piece, start)
        hits.append(
            Hit(
                query=query,
                source=file.source,
                line=line,
                work=work.work,
                author=work.author,
                ref=ref,
                text=piece.text,
                start=start,
                end=end,
                grade="likely" if likely else "possible",
                score=round(score, 4),
                rules=reading.rules,
                word=to_iast(reading.word),
                note=reading.note,
                scheme=file.scheme,
                position=number & ORDER_MASK,
                remarks=reading.remarks,
                headword=to_iast(reading.headword),
                grammar=reading.grammar,
                edition=work.edition,
                date=work.date,
                layer=work.layer,
                commentary_on=section.root,
                url=work.url,
            )
        )
    return hits


def _spans(files: Sequence[IndexedFile], stretches: Sequence[CellRange]) -> list[Span]:
    """Return where each stretch of cells is written in its text."""
    spans: dict[int, Span | None] = {}
    for (scheme, analyser), rows in _group_by_analyser(files).items():
        spans.update(zip(rows, locate_spans([stretches[row] for row in rows], scheme, analyser), strict=True))
    return [spans[row] or _raise_mismatch(file) for row, file in enumerate(files)]


def _raise_mismatch(file: IndexedFile) -> NoReturn:
    """Raise because a file's stored letters don't match its stored text."""
    raise DamagedIndex(f"The index's letters for {file.source} don't fit its text. Remove it and build.")


def passages_around(index: OpenIndex, source: str, position: int, before: int, after: int) -> list[Passage]:
    """Return a passage with its neighbours. The parts of a cut one come without their overlap."""
    snapshot = index.snapshot
    number = bisect_left(snapshot.files, source, key=lambda file: file.source)
    file = snapshot.files[number] if number < len(snapshot.files) else None
    if file is None or file.source != source or not 0 <= position < file.pieces:
        raise SandhiIndexError(f"The index has no passage {position} of {source}. Search again for the hit.")
    positions = range(max(position - before, 0), min(position + after + 1, file.pieces))
    passages = []
    for at, piece in zip(
        positions, snapshot.pieces(number << ORDER_BITS | n for n in positions), strict=True
    ):
        start, end = piece.own_text or (0, len(piece.text))
        layer = index.sections.at(number << ORDER_BITS | at).work.layer
        text = piece.text[start:end]
        passages.append(Passage(*cited_at(file, piece, start), text, file.scheme, at, start, layer))
    return passages
