"""Where some cells are written in their passage, without analysing the passage again.

No fold touches a vowel, so in plain IAST the nth vowel of the cells is the nth of the text, and only the
consonants beside it need to be read. What is read is held against the cells. Where they differ, or the
text is not so plain, the passage is analysed after all. A test holds the two ways to the same places.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, GAP_SHIFT, IS_VOWEL, VOWELS, Gap, letters_in
from sandhi_index.analyzers.folds import fold, kept_by_folds
from sandhi_index.analyzers.normalise import analyze_all
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.characters import unicode_signs
from sandhi_index.analyzers.scripts.spelling import byte_table

Span = tuple[int, int]

_VOWEL, _OTHER, _NOT_PLAIN = b"v", b".", b"?"
_NO_VOWELS = f"{CONSONANTS}MH{s.LATIN_H}{s.FOREIGN}{s.STOP}"
_PUNCTUATION = f"{s.SPACE}{s.BLANK}{s.NEWLINE}{s.HYPHEN}{s.COLON}{s.APOSTROPHE}{s.BRACKET}"
_KIND_OF_SIGN = byte_table(
    {
        VOWELS + s.LATIN_L: ord(_VOWEL),
        "a" + s.MERGED_A: ord("a"),
        s.LATIN_I + s.LATIN_U: ord("i"),
        _NO_VOWELS + _PUNCTUATION: ord(_OTHER),
    },
    default=ord(_NOT_PLAIN),
)
_ONE_VOWEL = bytes.maketrans(b"ai", _VOWEL * 2)
_SECOND_HALF = b"+"
_KIND_OF_CELL = b"".join([_VOWEL if is_vowel else _OTHER for is_vowel in IS_VOWEL.tolist()])
_CONSONANT = re.compile(f"[kgcjwqtdpb]{s.LATIN_H}|[{_NO_VOWELS}]")
_LETTER_OF = {**s.PAIRS, s.LATIN_H: "h", s.FOREIGN: "_"}


class Stretch(NamedTuple):
    """The cells from `start` up to `end`, of a passage with this text."""

    text: str
    cells: bytes
    start: int
    end: int


def spans_of(stretches: Sequence[Stretch], scheme: str, version: int) -> list[Span | None]:
    """`Analysis.span` for each, or None if its text has too few cells."""
    plain = _plain_passages({one.text: one.cells for one in stretches}, version) if scheme == "iast" else {}
    spans = [plain[text].span(start, end) if text in plain else None for text, _, start, end in stretches]
    if rest := {row: stretches[row] for row, span in enumerate(spans) if span is None}:
        texts = list({one.text for one in rest.values()})
        analyses = dict(zip(texts, analyze_all(texts, scheme, version), strict=True))
        for row, (text, _, start, end) in rest.items():
            spans[row] = analyses[text].span(start, end) if end <= len(analyses[text].cells) else None
    return spans


class _Plain(NamedTuple):
    """A passage whose text and cells have the same vowels."""

    signs: str
    kinds_of_signs: bytes
    cells: bytes
    kinds_of_cells: bytes
    version: int

    def span(self, start: int, end: int) -> Span | None:
        if not 0 <= start < end - 1 < len(self.cells):
            return None
        first, last = self._letter(start), self._letter(end - 1)
        if first is None or last is None:
            return None
        if self.cells[start] >> GAP_SHIFT != Gap.AVAGRAHA:
            return first[0], last[1]
        before = self.signs[: first[0]].rstrip(_PUNCTUATION)
        between = self.signs[len(before) : first[0]]
        return (len(before) + between.index(s.APOSTROPHE), last[1]) if between.count(s.APOSTROPHE) == 1 else None

    def _letter(self, cell: int) -> Span | None:
        """Where a hit starts that starts with this cell, and where one ends that ends with it."""
        signs, of_signs, cells, of_cells, version = self
        vowel = of_signs.replace(_VOWEL, _OTHER, of_cells.count(_VOWEL, 0, cell)).find(_VOWEL)
        if of_cells.startswith(_VOWEL, cell):
            return vowel, vowel + 1 + of_signs.startswith(_SECOND_HALF, vowel + 1)
        first_sign, first_cell = of_signs.rfind(_VOWEL, 0, vowel) + 1, of_cells.rfind(_VOWEL, 0, cell) + 1
        letters, spans = _consonants(signs[first_sign:vowel], version)
        if letters != letters_in(cells[first_cell : of_cells.find(_VOWEL, cell)]):
            return None
        span = spans[cell - first_cell]
        return span and (first_sign + span[0], first_sign + span[1])


def _plain_passages(cells_by_text: dict[str, bytes], version: int) -> dict[str, _Plain]:
    """Each is given one more vowel at its end, so that every consonant has one after it."""
    signs = unicode_signs("e".join([*cells_by_text, ""]))
    kinds = signs.encode("latin-1").translate(_KIND_OF_SIGN)
    kinds = kinds.replace(b"ai", _VOWEL + _SECOND_HALF).translate(_ONE_VOWEL)
    plain, end = {}, 0
    for text, cells in cells_by_text.items():
        start, end = end, end + len(text) + 1
        of_signs, of_cells = kinds[start:end], cells.translate(_KIND_OF_CELL) + _VOWEL
        # The analyser may find fewer vowels in plain signs, as in a(i) and īḷe, but never more.
        if _NOT_PLAIN not in of_signs and of_signs.count(_VOWEL) == of_cells.count(_VOWEL):
            plain[text] = _Plain(signs[start:end], of_signs, cells, of_cells, version)
    return plain


@lru_cache(maxsize=1 << 13)
def _consonants(signs: str, version: int) -> tuple[str, list[Span | None]]:
    """The folded letters between two vowels, and for each what `_Plain._letter` gives."""
    written = list(_CONSONANT.finditer(signs))
    letters = "".join([_LETTER_OF.get(found[0], found[0]) for found in written])
    folded, spans, before = fold(letters, version), [], -1
    for place in range(len(letters)) if len(folded) == len(letters) else kept_by_folds(letters, version):
        if letters[place] != s.STOP:
            spans.append(_with_halves(signs, written[before + 1 : place + 1]))
        before = place
    return folded.replace(s.STOP, ""), spans


def _with_halves(signs: str, written: list[re.Match[str]]) -> Span | None:
    """A letter, after any that a fold has dropped. A half in the word before ends that word: tat tvam."""
    *halves, letter = written
    if not halves:
        return letter.span()
    between = signs[halves[0].end() : letter.start()]
    if between == s.BLANK:
        return letter.start(), halves[0].end()
    return None if between else (halves[0].start(), letter.end())
