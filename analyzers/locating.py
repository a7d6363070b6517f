"""Finds where a hit's cells are written in its passage, so that the hit can be marked.

The general way is to analyse the passage again. Plain IAST has a faster one: no fold touches a vowel, so
the nth vowel of the cells is the nth of the text, and only the consonants beside it need to be read. If
those differ from the cells, the general way is taken. A test checks that both ways give the same spans.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CODE, CONSONANTS, GAP_SHIFT, IS_VOWEL, VOWELS, Gap, letters_in
from sandhi_index.analyzers.folds import fold, kept_by_folds
from sandhi_index.analyzers.normalise import analyze_all
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.signs import unicode_signs
from sandhi_index.analyzers.scripts.spelling import byte_array, byte_mask, byte_table

Span = tuple[int, int]

_NO_VOWELS = f"{CONSONANTS}MH{s.LATIN_H}{s.FOREIGN}{s.STOP}"
_PUNCTUATION = f"{s.SPACE}{s.BLANK}{s.NEWLINE}{s.HYPHEN}{s.COLON}{s.APOSTROPHE}{s.BRACKET}"
_VOWEL, _A, _I_OR_U, _NOT_PLAIN = 1, 3, 5, 8  # the vowels are odd
_KIND_OF_SIGN = byte_table(
    {
        VOWELS + s.LATIN_L: _VOWEL,
        "a" + s.MERGED_A: _A,
        s.LATIN_I + s.LATIN_U: _I_OR_U,
        _NO_VOWELS + _PUNCTUATION: 0,
    },
    default=_NOT_PLAIN,
)
_DIPHTHONG = bytes([_A, _I_OR_U])
_IS_VOWEL_CELL = IS_VOWEL.tobytes()
_CONSONANT = re.compile(f"[kgcjwqtdpb]{s.LATIN_H}|[{_NO_VOWELS}]")
_LETTER_OF = {**s.PAIRS, s.LATIN_H: "h", s.FOREIGN: "_"}


class CellRange(NamedTuple):
    """The cells from `start` up to `end`, of a passage with this text."""

    text: str
    cells: bytes
    start: int
    end: int


def locate_spans(stretches: Sequence[CellRange], scheme: str, version: int) -> list[Span | None]:
    """Return the span of text in which each range of cells is written, or None if its text is too short."""
    unknown: list[Span | None] = [None] * len(stretches)
    spans = _locate_by_vowels(stretches, version) if scheme == "iast" else unknown
    if rest := {row: stretches[row] for row, span in enumerate(spans) if span is None}:
        texts = list({one.text for one in rest.values()})
        analyses = dict(zip(texts, analyze_all(texts, scheme, version), strict=True))
        for row, (text, _, start, end) in rest.items():
            spans[row] = analyses[text].span(start, end) if end <= len(analyses[text].cells) else None
    return spans


class _VowelIndex:
    """The positions of the vowels of some passages, in their signs and in their cells.

    The passages are joined with a vowel before and after each, so that every consonant lies between two.
    """

    def __init__(self, cells_by_text: dict[str, bytes]) -> None:
        self.signs = unicode_signs("e".join(["", *cells_by_text, ""]))
        self.cells = bytes([CODE["e"]]).join([b"", *cells_by_text.values(), b""])
        self.kinds = self.signs.encode("latin-1").translate(_KIND_OF_SIGN)
        kinds = byte_array(self.kinds)
        begins_vowel = (kinds & 1).view(np.bool_)
        begins_vowel[1:] &= (kinds[:-1] != _A) | (kinds[1:] != _I_OR_U)
        self.vowel_signs = begins_vowel.nonzero()[0]
        self.vowel_cells = byte_mask(self.cells, _IS_VOWEL_CELL).nonzero()[0]

        signs = list(accumulate([len(text) + 1 for text in cells_by_text], initial=1))
        cells = list(accumulate([len(some) + 1 for some in cells_by_text.values()], initial=1))
        extra_vowels = (self.vowel_signs.searchsorted(signs) - self.vowel_cells.searchsorted(cells)).tolist()
        # The analyser may find fewer vowels in plain signs, as in a(i) and īḷe, but never more.
        self.plain = {
            text: (signs[n], cells[n], extra_vowels[n])
            for n, text in enumerate(cells_by_text)
            if extra_vowels[n] == extra_vowels[n + 1]
            and self.kinds.find(_NOT_PLAIN, signs[n], signs[n + 1]) < 0
        }
        """For each plain passage: its first sign and cell, and by how many vowels the signs are ahead."""

    def letter_span(self, cell: int, rank: int, extra_vowels: int, version: int) -> Span | None:
        """Return where a hit starts if this is its first cell, and where it ends if this is its last.

        `rank` is the number of vowels before the cell. Return None if the text there doesn't fit the
        cells.
        """
        vowel, vowel_cell = self.vowel_signs.item(rank + extra_vowels), self.vowel_cells.item(rank)
        if vowel_cell == cell:
            return vowel, vowel + 1 + self.kinds.startswith(_DIPHTHONG, vowel)
        first, first_cell = (
            self.vowel_signs.item(rank + extra_vowels - 1) + 1,
            self.vowel_cells.item(rank - 1) + 1,
        )
        letters, spans = _read_consonants(self.signs[first:vowel], version)
        if letters != letters_in(self.cells[first_cell:vowel_cell]):
            return None
        span = spans[cell - first_cell]
        return span and (first + span[0], first + span[1])

    def avagraha_before(self, sign: int) -> int | None:
        """Return the position of the apostrophe before a sign, or None unless there is exactly one."""
        start = sign
        while self.signs[start - 1] in _PUNCTUATION:
            start -= 1
        is_clear = self.signs.count(s.APOSTROPHE, start, sign) == 1
        return self.signs.index(s.APOSTROPHE, start) if is_clear else None


def _locate_by_vowels(stretches: Sequence[CellRange], version: int) -> list[Span | None]:
    """Return each range's span by counting vowels, or None where its passage must be analysed again.

    This saves about a tenth of a warm word search with its first 20 hits, and a third of the time to fetch
    thousands of hits (CPU time on GRETIL, taking turns with the general way).
    """
    joined = _VowelIndex({one.text: one.cells for one in stretches})
    spans: list[Span | None] = [None] * len(stretches)
    rows, edges = [], list[int]()
    for row, (text, cells, start, end) in enumerate(stretches):
        if (place := joined.plain.get(text)) and 0 <= start < end - 1 < len(cells):
            rows.append((row, place))
            edges += place[1] + start, place[1] + end - 1
    ranked = zip(edges, joined.vowel_cells.searchsorted(edges).tolist(), strict=True)
    for (row, (origin, _, extra_vowels)), opening, closing in zip(rows, ranked, ranked, strict=True):
        first = joined.letter_span(*opening, extra_vowels, version)
        last = joined.letter_span(*closing, extra_vowels, version)
        if first and last:
            has_avagraha = joined.cells[opening[0]] >> GAP_SHIFT == Gap.AVAGRAHA
            if left := joined.avagraha_before(first[0]) if has_avagraha else first[0]:
                spans[row] = left - origin, last[1] - origin
    return spans


@lru_cache(maxsize=1 << 13)
def _read_consonants(signs: str, version: int) -> tuple[str, list[Span | None]]:
    """Return the folded letters of the signs between two vowels, and the span of each among those signs."""
    written = list(_CONSONANT.finditer(signs))
    letters = "".join([_LETTER_OF.get(found[0], found[0]) for found in written])
    folded, spans, before = fold(letters, version), [], -1
    for place in range(len(letters)) if len(folded) == len(letters) else kept_by_folds(letters, version):
        if letters[place] != s.STOP:
            spans.append(_span_with_dropped(signs, written[before + 1 : place + 1]))
        before = place
    return folded.replace(s.STOP, ""), spans


def _span_with_dropped(signs: str, written: list[re.Match[str]]) -> Span | None:
    """Return the span of the last letter in `written`, with the letters before it that a fold dropped.

    If a space parts them, as in tat tvam, a hit starts after the space and ends before it. Return None if
    anything else does.
    """
    *halves, letter = written
    if not halves:
        return letter.span()
    between = signs[halves[0].end() : letter.start()]
    if between == s.BLANK:
        return letter.start(), halves[0].end()
    return None if between else (halves[0].start(), letter.end())
