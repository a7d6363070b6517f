"""The network's input for a find: hashed features to embed, and counts from the vocabulary."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CLASS_NASAL, CODE, CODE_MASK, GAP_SHIFT, VOWELS, Cells
from sandhi_index.matching.grading import window
from sandhi_index.matching.grading.readings import COUNTS as READING_COUNTS
from sandhi_index.matching.grading.readings import ReadingFeatures, WordTrait
from sandhi_index.matching.grading.vocabulary import Bytes, Hashes, Vocabulary, powers
from sandhi_index.matching.grading.window import BEFORE, END, INSIDE, START, UNSEEN, WIDTH
from sandhi_index.matching.kernel.arrays import Indices, Positions, bit_count

BITS = 18

# Every feature is the difference of two rows of one matrix, plus a third. These are its rows: running
# hashes of the window's middle, without spaces and with them; the running hash from the find's start on
# past its end; the traits of the reading; and the facts about the surroundings.
_NEAR = 8
_LENGTH = 2 * (_NEAR + INSIDE)
_START, _END = _NEAR, _NEAR + 2 * INSIDE
_SPACED = _LENGTH + 1
_SHORT_OF, _PAST = 1, 5
_THROUGH = 2 * _SPACED + _SHORT_OF
_TRAITS = _THROUGH + _PAST + 1
_FACTS = _TRAITS + len(WordTrait)
(
    _NEXT_ENDING,
    _SECOND_NEXT_ENDING,
    _LAST_ENDING,
    _SECOND_LAST_ENDING,
    _SPACES_BEFORE,
    _SPACES_AFTER,
    _SPACES_AT_HEAD,
    _SPACES_AT_TAIL,
    _SYLLABLES_BEFORE,
    _SYLLABLES_AFTER,
    _WRITING,
    _ROWS,
) = range(_FACTS, _FACTS + 12)

_Feature = tuple[int, int, int]


def _edge_features(
    edge: int, trait: WordTrait, *spans: tuple[int, int], spaced: bool = False
) -> list[_Feature]:
    """Return a feature for each span of letters (before, after) around an edge of the find, with a trait."""
    row = edge + _SPACED * spaced
    return [(row - before, row + after, _TRAITS + trait) for before, after in spans]


def _fact_features(trait: WordTrait, *facts: int) -> list[_Feature]:
    """Return a feature for each fact about the surroundings, joined with a trait."""
    return [(0, fact, _TRAITS + trait) for fact in facts]


def _trait_features(*traits: WordTrait) -> list[_Feature]:
    """Return a feature for each trait by itself."""
    return [(0, 0, _TRAITS + trait) for trait in traits]


def _columns(rows: Sequence[tuple[int, ...]]) -> list[Indices]:
    """Transpose rows of numbers into one array a column."""
    return [np.array(column) for column in zip(*rows, strict=True)]


_GROUPS = (
    [
        *_edge_features(_START, WordTrait.HEAD, (2, 1), (3, 1), (5, 1), (1, 3), (2, 2), (3, 3)),
        *_edge_features(_START, WordTrait.HEAD, (1, 1), (3, 2), spaced=True),
        *_edge_features(_START, WordTrait.FIRST_WORD, (1, 1), spaced=True),
        *_edge_features(_START, WordTrait.FIRST_WORD, (3, 1)),
        *_fact_features(WordTrait.NONE, _SPACES_BEFORE, _SYLLABLES_BEFORE),
        *_fact_features(WordTrait.FIRST_LENGTH, _SPACES_AT_HEAD),
    ],
    [
        *_edge_features(_END, WordTrait.TAIL, (1, 2), (1, 3), (1, 5), (3, 1), (2, 2), (3, 3)),
        *_edge_features(_END, WordTrait.TAIL, (1, 1), (1, 4), spaced=True),
        *_edge_features(_END, WordTrait.LAST_WORD, (1, 1), spaced=True),
        *_edge_features(_END, WordTrait.LAST_WORD, (1, 3)),
        *_fact_features(WordTrait.NONE, _SPACES_AFTER, _SYLLABLES_AFTER),
        *_fact_features(WordTrait.LAST_LENGTH, _SPACES_AT_TAIL),
    ],
    [
        *_trait_features(
            WordTrait.KIND, WordTrait.LONG_HEAD, WordTrait.TAIL, WordTrait.LONG_TAIL, WordTrait.WHOLE
        ),
        *_edge_features(_START, WordTrait.TAIL, (2, 0), (4, 0)),
        *_edge_features(_START, WordTrait.TAIL, (2, 1), spaced=True),
        *_fact_features(WordTrait.TAIL, _NEXT_ENDING, _SECOND_NEXT_ENDING, _LAST_ENDING, _SECOND_LAST_ENDING),
        *_fact_features(WordTrait.NONE, _WRITING),
    ],
)
GROUPS = len(_GROUPS)
"""The embeddings are summed in groups of equal size: the find's start, its end, and the rest."""
_FROM, _TO, _WITH = _columns([feature for group in _GROUPS for feature in group])
_SALTS = powers(100, len(_FROM))[:, None]

# Stretches of the text to look up in the vocabulary, from a row to a row.
_STRETCHES = (
    *((_START - back, _START) for back in range(3, 9)),  # the word before
    *((_START - back, _START + 1) for back in range(3, 8)),  # the same, with a merged vowel
    *((_START - back, _START + 3) for back in range(2, 7)),  # a word that runs into the find
    *((_START - back, _THROUGH - 1) for back in range(1, 9)),  # a word that holds it
    *((_START - back, _THROUGH) for back in range(1, 4)),
    *((_START, _THROUGH + past) for past in range(-_SHORT_OF, _PAST + 1)),  # a word that starts with it
    (_START + 1, _THROUGH),
    *((_END, _END + on) for on in range(3, 8)),  # the next word
    *((_END - 1, _END + on) for on in range(2, 6)),  # the same, with a merged vowel
    (_END - 2, _END + 4),  # a word that starts inside
)
_STRETCH_FROM, _STRETCH_TO = _columns(_STRETCHES)
_TO_FIRST_POWER = powers(-_LENGTH, _LENGTH + 1)[::-1][_STRETCH_FROM, None]
COUNTS = 2 * len(_STRETCHES) + READING_COUNTS

_FEW = 200
_POWERS = powers(1, _LENGTH)[:, None, None]
_TO_FIND_END = powers(-2 * INSIDE, 2 * INSIDE + 2)
_AFTER = np.uint64(((1 << window.REACH) - 1) << END)


class Features(NamedTuple):
    """The network's input, with one column for each find."""

    embedded: Hashes
    """Indices into a table of 2 ** BITS rows."""
    counts: Bytes


def network_features(
    cells: Cells,
    start: Positions,
    end: Positions,
    reading: Indices,
    readings: ReadingFeatures,
    vocabulary: Vocabulary,
) -> Features:
    """Return the network's input for each find, which is read as column `reading[n]` of `readings`."""
    rows = window.windows(cells, start, end)
    matrix = np.empty((_ROWS, len(start)), np.uint32)
    _fill_running_hashes(rows, end - start, matrix)
    matrix[_TRAITS:_FACTS] = readings.traits.take(reading, axis=1)
    _fill_surroundings(rows, matrix)

    embedded = matrix.take(_TO, axis=0)
    embedded -= matrix.take(_FROM, axis=0)
    embedded += matrix.take(_WITH, axis=0)
    embedded += _SALTS
    embedded *= _SALTS
    embedded >>= 32 - BITS

    stretches = matrix.take(_STRETCH_TO, axis=0)
    stretches -= matrix.take(_STRETCH_FROM, axis=0)
    stretches *= _TO_FIRST_POWER
    return Features(
        embedded, np.concatenate([*vocabulary.counts(stretches), readings.counts.take(reading, axis=1)])
    )


def _fill_running_hashes(rows: Cells, length: NDArray[np.int64], matrix: Hashes) -> None:
    """Fill the matrix's rows of running hashes, whose differences hash any stretch of a window."""
    middle = np.empty((_LENGTH, 2, len(rows)), np.uint8)
    middle[:, 1] = rows[:, START - _NEAR : END + _NEAR].T
    letters = np.bitwise_and(middle[:, 1], CODE_MASK, out=middle[:, 0])
    letters -= (letters >= CLASS_NASAL).view(np.uint8) * np.uint8(CLASS_NASAL - CODE["M"])
    running = matrix[: 2 * _SPACED].reshape(2, _SPACED, -1).swapaxes(0, 1)
    running[0] = 0
    np.multiply(middle, _POWERS, out=running[1:])
    if len(rows) < _FEW:
        running.cumsum(axis=0, dtype=np.uint32, out=running)
    else:  # down many columns, cumsum is ten times slower than this
        for before, row in pairwise(running[1:]):
            row += before

    # The window has a find's first and last letters apart: move those that the first lack up to them.
    beyond_first = _END - np.minimum(np.maximum(length - INSIDE, 0), INSIDE)
    through = matrix[_THROUGH - _SHORT_OF : _TRAITS]
    lacking = matrix.take(beyond_first * len(rows) + np.arange(len(rows)))
    np.subtract(matrix[_END - _SHORT_OF : _END + _PAST + 1], lacking, out=through)
    through *= _TO_FIND_END.take(length, mode="clip")
    through += matrix[_START + INSIDE]


def _fill_surroundings(rows: Cells, matrix: Hashes) -> None:
    """Fill the matrix's rows of facts: the neighbours' endings, the spaces, the place in a verse."""
    letters = rows & CODE_MASK
    unseen, gaps = window.pack_bits(rows == UNSEEN), window.pack_bits(rows >= 1 << GAP_SHIFT)
    vowels = window.pack_bits(letters <= len(VOWELS))

    ends = np.empty((4, len(rows)), np.int64)
    later = (gaps | (unseen & ~(unseen << 1))) >> END + 1
    ends[0] = window.lowest_bit(later)
    ends[1] = window.lowest_bit(later & (later - 1))
    ends[:2] += END + 1
    earlier = gaps & BEFORE
    ends[2] = window.highest_bit(earlier | 1)
    ends[3] = window.highest_bit(earlier & ~(np.uint64(1) << ends[2].view(np.uint64)) | 1)
    is_seen = (ends >= 2) & (ends < WIDTH)
    ends += np.arange(-2, rows.size - 2, WIDTH)
    endings = letters.take(ends, mode="clip").astype(np.uint32) << 8 | letters.take(ends + 1, mode="clip")
    matrix[_NEXT_ENDING : _SECOND_LAST_ENDING + 1] = endings * is_seen

    breaks = gaps | unseen
    matrix[_SPACES_BEFORE] = breaks >> START - 7 & 255
    matrix[_SPACES_AFTER] = breaks >> END & 255
    matrix[_SPACES_AT_HEAD] = gaps >> START + 1 & 127
    matrix[_SPACES_AT_TAIL] = gaps >> END - 7 & 127
    matrix[_SYLLABLES_BEFORE] = (bit_count(vowels & BEFORE) + 1) * (unseen & 1)
    matrix[_SYLLABLES_AFTER] = (bit_count(vowels & _AFTER) + 1) * (unseen >> WIDTH - 1)

    # Print joins a final consonant to the next word, and a manuscript has no spaces at all.
    outside = gaps & (BEFORE << np.uint64(1) | _AFTER)
    can_end = vowels | window.pack_bits(letters - np.uint8(CODE["M"]) < 2)
    after_consonant = outside & ~(can_end << 1) != 0
    seen = bit_count(unseen) >> 3
    matrix[_WRITING] = (np.minimum(bit_count(outside), 7) << 4 | seen << 1) + after_consonant
