"""The public `Parallel`, and how one is made from a near match and the stored text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple, TypeVar

from sandhi_index.analyzers.normalise import Analysis
from sandhi_index.analyzers.scripts.output import resolve_script, transcribe, widen_to_syllables
from sandhi_index.library.parallels.near_match import NearMatch
from sandhi_index.library.search.hits import Grade, cited_at, cited_name, pieces_of, scheme_of
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS, ORDER_MASK, DamagedIndex, Piece
from sandhi_index.parallels.alignment import likely_threshold
from sandhi_index.parallels.collation import SpanPair, differing_words

PARALLEL_FIELDS = (
    *("query", "source", "line", "work", "ref", "text", "start", "end", "match", "grade", "similarity"),
    *("author", "citation", "swapped", "apparatus", "layer"),
)

_MAX_UNRELATED_IF_SWAPPED = 0.3

_Self = TypeVar("_Self", bound="Parallel")


class Difference(NamedTuple):
    """`sought[sought_start:sought_end]` stands where the parallel has `text[start:end]`. One may be empty."""

    sought_start: int
    sought_end: int
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Parallel:
    """A passage that holds nearly the text that was sought, or several in a row that do between them."""

    query: str  # as it was given
    source: str
    line: int
    work: str
    author: str
    ref: str  # of the passage in which the match starts
    last_ref: str  # of the one in which it ends
    text: str  # of all those passages, with a line break between them
    start: int
    end: int
    grade: Grade
    similarity: float
    swapped: bool  # whether its halves stand in the other order
    sought: str  # the query without its numbers and references
    differences: tuple[Difference, ...]  # in the order of `text`
    scheme: str  # of `text`
    sought_scheme: str
    position: int  # of the first passage in its file, for `Library.context`
    layer: str  # text or commentary
    commentary_on: str  # the title of the root text, if the catalogue gives it

    @property
    def match(self) -> str:
        """The part of `text` that corresponds to the text that was sought."""
        return self.text[self.start : self.end]

    @property
    def citation(self) -> str:
        name = cited_name(self.work, self.author, self.commentary_on)
        return citation_of(name, self.ref, self.last_ref, self.line)

    @property
    def apparatus(self) -> str:
        """The differences as an edition's notes give them: `kadācit ] kadācana; tu ] om.; add. ca`."""
        notes = []
        for first, last, start, end in self.differences:
            lemma, reading = " ".join(self.sought[first:last].split()), " ".join(self.text[start:end].split())
            notes.append(f"{lemma} ] {reading or 'om.'}" if lemma else f"add. {reading}")
        return "; ".join(notes)

    def in_script(self: _Self, script: str) -> _Self:
        """Return the same parallel with `text` and `sought` in another script."""
        script = resolve_script(script)
        spans = [(self.start, self.end), *(one[2:] for one in self.differences)]
        text, ((start, end), *readings) = transcribe(self.text, self.scheme, script, spans)
        sought, lemmas = transcribe(
            self.sought, self.sought_scheme, script, [d[:2] for d in self.differences]
        )
        differences = tuple(Difference(*one, *other) for one, other in zip(lemmas, readings, strict=True))
        scheme = scheme_of(script)
        moved = replace(self, text=text, start=start, end=end, scheme=scheme)
        return replace(moved, sought=sought, differences=differences, sought_scheme=scheme)


def citation_of(work: str, ref: str, last_ref: str, line: int) -> str:
    """Return a work's name with a reference or a range of them, or with the line if there is no reference."""
    if not ref:
        return f"{work}, line {line}"
    return f"{work} {ref}" if last_ref in (ref, "") else f"{work} {ref} – {last_ref}"


def parallels_of(index: OpenIndex, query: str, matches: Sequence[NearMatch]) -> list[Parallel]:
    """Fetch the text of the matches, and return a `Parallel` for each."""
    pieces = pieces_of(index.snapshot, [piece for match in matches for piece in match.ids])
    return [_make_parallel(index, query, match, [pieces[piece] for piece in match.ids]) for match in matches]


def _make_parallel(
    index: OpenIndex, query: str, match: NearMatch, pieces: list[tuple[Piece, Analysis]]
) -> Parallel:
    """Make the `Parallel` of one match, mapping its cells and differences to offsets in the two texts."""
    file, section = index.snapshot.files[match.ids[0] >> ORDER_BITS], index.sections.at(match.ids[0])
    work = section.work
    if match.bounds[1][1] > len(pieces[-1][1].cells):
        raise DamagedIndex(f"The index's letters for {file.source} don't fit its text. Remove it and build.")
    joined = _MatchText(match, pieces)
    found, sought = match.alignment, match.query_text.analysis(match.analyser)
    start, end = joined.span(found.start, found.end)
    words = differing_words(match.cells, match.around.window.cells, match.collation.edits)
    skipped, (low, high) = found.pivot, (0, len(sought.text))
    if match.is_partial:
        skipped = found.core.first
        low, high = widen_to_syllables(sought.text, *sought.span(skipped, found.core.last))
    lemmas = (_sought_span(sought, skipped, word) for word in words)
    differences = tuple(
        Difference(max(first - low, 0), min(last, high) - low, *joined.span(word.start, word.end))
        for (first, last), word in zip(lemmas, words, strict=True)
    )
    ref, line = cited_at(file, pieces[0][0], start)
    is_likely = match.similarity >= likely_threshold(len(match.cells))
    return Parallel(
        query=query,
        source=file.source,
        line=line,
        work=work.work,
        author=work.author,
        layer=work.layer,
        commentary_on=section.root,
        ref=ref,
        last_ref=cited_at(file, pieces[-1][0], end - joined.origins[-1])[0] if len(pieces) > 1 else ref,
        text=joined.text,
        # A word that differs is shown whole.
        start=min([start, *(one.start for one in differences)]),
        end=max([end, *(one.end for one in differences)]),
        grade="likely" if is_likely else "possible",
        similarity=match.similarity,
        # Where one half has no counterpart, it may merely fit the text on the other side less badly.
        swapped=bool(found.pivot) and found.unrelated <= _MAX_UNRELATED_IF_SWAPPED * len(match.cells),
        sought=sought.text[low:high],
        differences=differences,
        scheme=file.scheme,
        sought_scheme=match.query_text.scheme,
        position=match.ids[0] & ORDER_MASK,
    )


def _sought_span(sought: Analysis, skipped: int, word: SpanPair) -> tuple[int, int]:
    """Return a difference's offsets in the sought text, for a match that starts `skipped` cells into it.

    A difference that runs across swapped halves is cut where they meet.
    """
    length = len(sought.cells)
    first = word.first + skipped
    if first > length or (first == length and word.first < word.last):
        first -= length
    return sought.span(first, min(first + word.last - word.first, length))


class _MatchText:
    """The joined text of a match's pieces, without their overlap. It maps the window's cells to offsets."""

    def __init__(self, match: NearMatch, pieces: list[tuple[Piece, Analysis]]) -> None:
        self._parts = match.parts
        self._analyses = [analysis for _, analysis in pieces]
        texts, skipped = [], []
        for n, (piece, _) in enumerate(pieces):
            start, end = piece.own_text or (0, len(piece.text))
            start, end = start * (n > 0), end if n + 1 < len(pieces) else len(piece.text)
            is_followed = n + 1 < len(pieces) and not pieces[n + 1][0].part
            texts.append(piece.text[start:end] + "\n" * is_followed)
            skipped.append(start)
        self.text = "".join(texts)
        self.origins = [
            at - skip for at, skip in zip(accumulate([0, *map(len, texts)]), skipped, strict=False)
        ]

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Return the offsets in `text` of the window's cells from `start` to `end`."""
        first = max(sum(part.at <= start for part in self._parts) - 1, 0)
        last = max(sum(part.at < end for part in self._parts) - 1, first)
        low, high = self._cell(first, start), self._cell(last, end)
        if first == last:
            low, high = self._analyses[first].span(low, high)
        else:
            low = self._analyses[first].span(low, len(self._analyses[first].cells))[0]
            high = self._analyses[last].span(0, high)[1]
        return self.origins[first] + low, self.origins[last] + high

    def _cell(self, n: int, at: int) -> int:
        """Convert a cell of the window to a cell of piece `n`, clamped to that piece."""
        part = self._parts[n]
        return min(max(part.first + at - part.at, 0), len(self._analyses[n].cells))
