"""Checks that what was indexed reads as Sanskrit, has no sign that we don't know, and stands only once."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from statistics import median_low
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import CONSONANTS, VOWELS
from sandhi_index.analyzers.folds import VERSION
from sandhi_index.analyzers.readers.accounting import CODES, UNKNOWN_LETTER, UNKNOWN_SYMBOL, Words
from sandhi_index.analyzers.scripts import signs as s
from sandhi_index.analyzers.scripts.habits import retyped
from sandhi_index.analyzers.scripts.phonotactics import has_unlikely_runs, surprisal
from sandhi_index.analyzers.scripts.spelling import byte_array, letters_of, signs_of, spell

# Does it read as Sanskrit? Stretches from the beginning to the end are judged one by one.


_STRETCHES = 8
_SHORTEST_STRETCH, _LONGEST_STRETCH = 300, 1000
_FEWEST_LETTERS = 60
_LACUNA = re.compile(f"{s.FOREIGN}(?<![A-Za-z].){s.FOREIGN}*(?![A-Za-z])")  # x x x
_NO_LETTERS = (s.GAPS + s.FOREIGN).encode()
_UNLIKELY = "its letters are in an unlikely order, as in another language or scheme, or in bad OCR"
_GAPS_AS_SPACES = str.maketrans(s.GAPS, " " * len(s.GAPS))
_SHAPES = bytes.maketrans((VOWELS + CONSONANTS).encode(), b"v" * len(VOWELS) + b"c" * len(CONSONANTS))


class Fault(NamedTuple):
    """Why a text doesn't read as Sanskrit, in what share of it, and the offset of an example."""

    cause: str
    share: float
    offset: int


def fault_in(text: str, scheme: str) -> Fault | None:
    """Return the commonest fault of a text's stretches, unless only a few of them have one."""
    count = min(max(len(text) // _SHORTEST_STRETCH, 1), _STRETCHES)
    starts = [len(text) * number // count for number in range(count)]
    length = min(len(text) // count, _LONGEST_STRETCH)
    spelled = spell(signs_of([text[start : start + length] for start in starts], scheme))
    stretches = _LACUNA.sub(s.SPACE, spelled)[1:-1].split(s.EDGE)
    faults, judged = [], 0
    for start, stretch in zip(starts, stretches, strict=True):
        if _variety(stretch) >= _FEWEST_LETTERS:
            judged += 1
            if cause := _cause(stretch):
                faults.append((cause, start))
    if not faults:
        return None
    cause = Counter(cause for cause, _ in faults).most_common(1)[0][0]
    # A formula, a mantra or a list of names may be unlikely too, but not a third of a text.
    if (3 if cause == _UNLIKELY else 5) * len(faults) < judged:
        return None
    start = median_low(start for other, start in faults if other == cause)
    return Fault(cause, len(faults) / judged, start + _oddest_word(text[start : start + length], scheme))


def _oddest_word(text: str, scheme: str) -> int:
    """Return the offset of the word that is least like Sanskrit."""
    words = re.finditer(r"\S{5,30}", text)
    return max(
        ((surprisal(letters_of(word[0], scheme)) / len(word[0]), word.start()) for word in words),
        default=(0, 0),
    )[1]


def _variety(spaced: str) -> int:
    """Return the number of letters in a stretch's distinct words, as one line many times says little."""
    return sum(map(len, set(spaced.translate(_GAPS_AS_SPACES).split())))


def _cause(spaced: str) -> str:
    """Return what is wrong with the SLP1 letters and gaps of one stretch, or ""."""
    letters = spaced.encode().translate(None, s.GAPS.encode())

    def share(some: bytes) -> float:
        return 1 - len(letters.translate(None, some)) / len(letters)

    # A single verse may well have no ā.
    if share(b"A") < 0.01 and _variety(spaced) >= 2 * _FEWEST_LETTERS:
        return "it has lost its long vowels"
    if letters.translate(_SHAPES).count(b"cc") < 0.015 * len(letters):
        return "its consonants never join, as when virāmas are lost"
    if not share(b"fwWqQRSzMHYN"):
        return "it has lost the dots and accents of its letters"
    if has_unlikely_runs(spaced):
        return _UNLIKELY
    return ""


# Letters and signs that we don't know.


_LETTERS_PER_UNKNOWN = 500
_NAMED = 5


class UnknownSigns(NamedTuple):
    """The characters of a text that we can't read, and the offsets of those that touch a Sanskrit letter."""

    counts: Counter[str]
    in_words: list[int]

    def listed(self) -> str:
        """Return the commonest, each with its count."""
        names = [
            f"{sign if unicodedata.category(sign)[0] in 'LSN' else f'U+{ord(sign):04X}'} ({count:,})"
            for sign, count in self.counts.most_common(_NAMED)
        ]
        others = len(self.counts) - _NAMED
        return ", ".join(names) + (f" and {others:,} more" if others > 0 else "")

    def are_many(self, letters: int) -> bool:
        """Return whether they spoil enough words for a warning."""
        return len(self.in_words) > max(2, letters // _LETTERS_PER_UNKNOWN)


def unknown_signs(words: Words, scheme: str) -> UnknownSigns:
    """Return the characters beyond ASCII that are read as no letter, accent or punctuation."""
    if not words.has_unknown:
        return UnknownSigns(Counter(), [])
    codes = byte_array(b"\1" + CODES.translate(words.text) + b"\1")
    is_unknown = (codes == UNKNOWN_SYMBOL) | (codes == UNKNOWN_LETTER)
    offsets = is_unknown.nonzero()[0]
    is_known = (codes > UNKNOWN_SYMBOL) & ~is_unknown
    before, after = is_known[offsets - 1], is_known[offsets + 1]
    # A symbol at a word's edge is mostly a footnote's mark or an ornament.
    in_word = np.where(codes[offsets] == UNKNOWN_LETTER, before | after, before & after)
    text, counts, in_words = words.text, Counter[str](), []
    for offset, is_inside in zip((offsets - 1).tolist(), in_word.tolist(), strict=True):
        sign = text[offset]
        is_raised = unicodedata.decomposition(sign).startswith("<super>") and sign.isalpha() and offset
        if not is_raised or retyped([text[offset - 1 : offset + 2]], scheme, VERSION)[2] == sign:
            counts[sign] += 1
            in_words += [offset] * is_inside
    return UnknownSigns(counts, in_words)


# Markup that was read as text, and text that stands more than once.


_MARKUP = re.compile(
    r"\\[A-Za-z]{2,30}[{\[]|\\(?:par|pstart|pend|item|u[0-9a-f]{4})\b|</[A-Za-z][\w:]{0,30}>"
    r"|<[A-Za-z][\w:]{0,30} [\w:-]{1,30}=|&(?:[a-z]{2,8}|#\d{2,6});|\"\w{1,30}\" ?: ?[\"\[{\d]"
    r"|\{\{\w|\b[A-Z][a-z]{2,12}=[A-Z\d]"
)
_LONG_WORD = 8
_FEWEST_WORDS = 8
_FEWEST_COMPARED = 100
_WINDOW = 3000
_SHINGLE = 8


def markup_in(sample: str) -> str:
    """Return a piece of markup, if a text has much of it, or ""."""
    found: list[str] = _MARKUP.findall(sample) if sum(map(sample.count, '\\<&"{=')) >= 3 else []
    return found[0] if len(found) >= 3 and 400 * len(found) > len(sample) else ""


def is_repeated(words: Words, scheme: str) -> bool:
    """Return whether nearly all of a text stands more than once, as a copy or in several versions.

    A refrain or a formula repeats a few words many times. A copy leaves hardly a word that stands once.
    """
    counts = words.tally.counts[words.tally.lengths >= _LONG_WORD]
    if len(counts) >= _FEWEST_WORDS and 10 * np.count_nonzero(counts == 1) < len(counts):
        return True
    return all(share > 0.6 for share in _repeated_shares(words.text, scheme))


def _repeated_shares(text: str, scheme: str) -> Iterator[float]:
    """Yield, for a few windows of a text, the share of its distinct runs of letters that recur in it.

    Versions differ in script, accents and spacing, but stand side by side.
    """
    length = _WINDOW if len(text) > 2 * _WINDOW else len(text)
    for start in {(len(text) - length) * part // 5 for part in range(6)}:
        window = text[start : start + length]
        letters = spell(signs_of([window], scheme)).encode().translate(None, _NO_LETTERS + s.EDGE.encode())
        runs = np.ndarray((len(letters),), dtype="<u8", buffer=letters + bytes(_SHINGLE), strides=(1,))
        counts = np.unique(runs, return_counts=True)[1]
        yield float(np.mean(counts > 1)) if len(counts) >= _FEWEST_COMPARED else 0
