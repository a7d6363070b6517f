"""The words in which a text and its parallel differ. Sandhi, spacing and script are no difference."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein, Prefix

from sandhi_index.analyzers.alphabet import CONSONANTS, GAP_SHIFT, VOWELS, letters_in
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import traits_as_first, traits_as_second
from sandhi_index.grammar.processor import outcomes
from sandhi_index.parallels.likeness import fold_confusables

# Whether two spellings are the same words in different sandhi


_MAX_JUNCTION_LETTERS = 4
"""The most letters that a junction's spelling has."""

# The end of a word, and how else it is written where sandhi is undone. A letter before a hyphen only makes
# the word one that can be pronounced.
_FINALS = {
    **dict.fromkeys("l-a l-A l-i l-I l-u l-U l-f l-e l-E l-o l-O la-N lA-n".split(), ""),
    "l-aH": "as",
    "l-AH": "As",
    "l-iH": "is",
    "l-uH": "us",
    "le-H": "s r",
    "l-ar": "aH",
    "-saH": "sa",
    "la-k": "g",
    "la-w": "q",
    "la-t": "d",
    "la-p": "b",
    "la-m": "M",
    "la-n": "",
    "lA-c": "",
    "la-j": "",
    "e-zaH": "za",
}
_INITIALS = [letter for letter in VOWELS + CONSONANTS if letter not in "FxXNYR"]
_AS_INDEXED = str.maketrans({"~": "M", "'": None})


class _SandhiTables(NamedTuple):
    """The spellings that sandhi gives to junctions and to the ends of words."""

    junctions: dict[str, set[tuple[str, str]]]
    """For each spelling of a junction, every final and initial that can be behind it."""
    endings: dict[str, set[str]]
    """For each way in which a quotation may end, the finals that can be behind it."""


def _spellings(left: str, right: str) -> Iterator[str]:
    """Yield the ways in which a junction's letters may be indexed: unfolded, folded, and folded before v."""
    yield left + right  # a daṇḍa between them keeps the folds off
    yield fold(left + right)
    yield fold(f"{left}{right}v")[:-1]  # tad dvāram


@cache
def _sandhi_tables() -> _SandhiTables:
    """Build the tables, once, by running the processor on every final with every initial."""
    tables = _SandhiTables(defaultdict(set), defaultdict(set))
    for pattern, undone in _FINALS.items():
        stem, final = pattern.split("-")
        for initial in _INITIALS:
            rest = "la" if initial in VOWELS else "ala"
            word, following = stem + final, initial + rest
            ways = [(ending, initial) for ending in (final, *undone.split())]
            for at in outcomes(word, following, traits_as_first(word), traits_as_second(following), "all"):
                left, right = at.left.translate(_AS_INDEXED), at.right.translate(_AS_INDEXED)
                if left.startswith(stem):
                    ways.append((left[len(stem) :], right.removesuffix(rest)))
            for left, right in ways:
                for spelling in _spellings(left, right):
                    tables.junctions[spelling].add((pattern, initial))
                # Only the vowel that follows tells rāma for rāme from rāma itself.
                if right == initial and (left == final or left not in ("a", "A")):
                    tables.endings[left].add(pattern)
                    tables.endings[fold(left + right)[:-1]].add(pattern)
    tables.endings.pop("", None)
    return _SandhiTables(dict(tables.junctions), dict(tables.endings))


def _same_junction(before: str, one: str, other: str, after: str) -> bool:
    """Whether `one` and `other`, between the same letters, are two ways to write where two words meet."""
    # Only a daṇḍa kept a fold from making them equal.
    if len(one + other) <= 2 and fold(before + one + after) == fold(before + other + after):
        return True
    junctions = _sandhi_tables().junctions
    for left in _short_suffixes(before):
        for right in ("", after[:1], after[:2]):
            if (these := junctions.get(left + one + right)) and not these.isdisjoint(
                junctions.get(left + other + right, ())
            ):
                return True
    return False


def _same_final(before: str, one: str, other: str) -> bool:
    """Whether `one` and `other`, after the same letters, are one end of a word before two different words."""
    endings = _sandhi_tables().endings
    return any(
        not endings.get(left + one, set()).isdisjoint(endings.get(left + other, ()))
        for left in _short_suffixes(before)
    )


def _same_ending(before: str, one: str, other: str, rest: str) -> bool:
    """Whether a text's ending `one` is a sandhi variant of `other`, which the letters `rest` follow."""
    if _same_final(before, one, other):
        return True
    junctions, endings = _sandhi_tables()
    for left in _short_suffixes(before):
        if finals := endings.get(left + one):
            # A final vowel that has merged with the next word's first stands inside the written word.
            joined = left + other + rest
            least = 1 if len(left + other) > 1 else 2
            for length in range(max(least, len(left)), _MAX_JUNCTION_LETTERS + 1):
                if any(final in finals for final, _ in junctions.get(joined[:length], ())):
                    return True
    return False


def _same_beginning(initial: str, before: str, starts_a_word: bool) -> bool:
    """Whether the letters `before` the rest of a word can hold its `initial`, as the e of ceti holds i."""
    junctions = _sandhi_tables().junctions
    return any(
        first == initial
        for length in range(1 + starts_a_word, min(len(before), _MAX_JUNCTION_LETTERS) + 1)
        for _, first in junctions.get(before[-length:], ())
    )


def _short_suffixes(letters: str) -> list[str]:
    """Return the last none, one and two of the letters."""
    return ["", letters[-1:], letters[-2:]]


# Collating a text with its parallel


_WEIGHT_OF_SPELLING = 0.3
"""The cost of exchanging a letter for a similar one, where any other edit costs 1."""


class SpanPair(NamedTuple):
    """A pair of spans: `text[first:last]` against the parallel's `window[start:end]`. One may be empty."""

    first: int
    last: int
    start: int
    end: int


class Collation(NamedTuple):
    """How far a text and its parallel agree once sandhi is discounted, and where they differ."""

    agreement: float
    """1 less the edits for each letter."""
    edits: list[SpanPair]
    """The letters that differ."""


def collate(cells: bytes, window: bytes, start: int, end: int) -> Collation:
    """Compare a text with `window[start:end]`. The rest of the window explains the sandhi at its ends."""
    one, other = letters_in(cells), letters_in(window)
    edits, normalised, done = [], [], start
    spans = deque(_differing_spans(one, other, start, end))
    while spans:
        first, last, low, high = span = spans.popleft()
        if not _is_sandhi(span, one, other, cells, window):
            # A letter that is equal by chance can split one junction in two.
            both = spans and SpanPair(first, spans[0].last, low, spans[0].end)
            if both and _is_sandhi(both, one, other, cells, window):
                _, last, _, high = spans.popleft()
            else:
                edits.append(span)
                continue
        normalised += [window[done:low], cells[first:last]]
        done = high
    if not edits:
        return Collation(1.0, [])
    there = b"".join([*normalised, window[done:end]])
    cost = _WEIGHT_OF_SPELLING * Levenshtein.distance(one, letters_in(there))
    cost += (1 - _WEIGHT_OF_SPELLING) * Levenshtein.distance(fold_confusables(cells), fold_confusables(there))
    return Collation(1 - cost / max(len(cells), len(there)), edits)


def _differing_spans(one: str, other: str, start: int, end: int) -> Iterator[SpanPair]:
    """Yield the spans in which `one` and `other[start:end]` differ, by their Levenshtein alignment."""
    first, done = 0, start
    for block in Levenshtein.editops(one, other[start:end]).as_matching_blocks():
        if first < block.a or done < start + block.b:
            yield SpanPair(first, block.a, done, start + block.b)
        first, done = block.a + block.size, start + block.b + block.size


def _is_sandhi(span: SpanPair, one: str, other: str, cells: bytes, window: bytes) -> bool:
    """Whether a difference is only one of sandhi. `one` and `other` spell `cells` and `window`."""
    first, last, start, end = span
    if max(last - first, end - start) > _MAX_JUNCTION_LETTERS:
        return False
    before = one[max(first - 2, 0) : first]
    if last == len(one):
        stop = _word_end(window, start)
        return _same_ending(before, one[first:], other[start:stop], other[stop : stop + 2])
    if first == 0:
        starts_a_word = end > 0 and _is_break(window, end - 1)
        return last == 1 and _same_beginning(one[0], other[max(end - 4, 0) : end], starts_a_word)
    # Inside a word that both write as one, a and ā are two readings.
    spaced = max(cells[max(first - 1, 1) : last + 2] + window[max(start - 1, 1) : end + 2]) >> GAP_SHIFT
    return bool(spaced) and _same_junction(before, one[first:last], other[start:end], one[last : last + 2])


def differing_words(cells: bytes, window: bytes, edits: list[SpanPair]) -> list[SpanPair]:
    """Return the edits widened to written words. One side is empty where the other has a word more."""
    words: list[SpanPair] = []
    for edit in edits:
        first, last, start, end = _shift_to_word_boundaries(edit, cells, window)
        # Letters that only one side has change a word of the other, unless they are whole words.
        if first == last and not _is_break(window, start):
            first = max(first - 1, 0)
        elif first == last and not _is_break(window, end):
            last = min(last + 1, len(cells))
        elif start == end and not _is_break(cells, first):
            start = max(start - 1, 0)
        elif start == end and not _is_break(cells, last):
            end = min(end + 1, len(window))
        wide = SpanPair(*widen_to_words(cells, first, last), *widen_to_words(window, start, end))
        while words and (wide.first < words[-1].last or wide.start < words[-1].end):
            previous = words.pop()
            wide = SpanPair(
                min(previous[0], wide[0]), max(previous[1], wide[1]), min(previous[2], wide[2]), wide.end
            )
        words.append(wide)
    return [_trim_shared_words(word, cells, window) for word in words]


def _trim_shared_words(words: SpanPair, cells: bytes, window: bytes) -> SpanPair:
    """Return a difference without leading words that differ only in their sandhi with the next.

    rāmo gacchati and rāmas tiṣṭhati share rāmaḥ.
    """
    first, last, start, end = words
    while first < last and start < end:
        here, there = _word_end(cells, first + 1), _word_end(window, start + 1)
        one, other = letters_in(cells[first:here]), letters_in(window[start:there])
        if (here, there) != (last, end) and _is_same_word(one, other):
            first, start = here, there
            continue
        # Where one text runs the two words together, it is marked whole.
        if here < last and any(_is_same_word(one, other[: len(one) + n]) for n in (-1, 0, 1)):
            first = here
        elif there < end and any(_is_same_word(one[: len(other) + n], other) for n in (-1, 0, 1)):
            start = there
        break
    return SpanPair(first, last, start, end)


def _is_same_word(one: str, other: str) -> bool:
    """Whether two written words are equal but for the sandhi of their ends."""
    stem = Prefix.similarity(one, other)
    return one == other or (stem > 0 and _same_final(one[:stem], one[stem:], other[stem:]))


def _shift_to_word_boundaries(edit: SpanPair, cells: bytes, window: bytes) -> SpanPair:
    """Return an insertion or a deletion shifted to word boundaries, if it fits there equally well.

    The letters added in "tathā ca" may be aligned as "a c" as well as "ca".
    """
    first, last, start, end = edit
    if first < last and start < end:
        return edit
    longer, low, high = (cells, first, last) if start == end else (window, start, end)
    letters = letters_in(longer)
    for step in (-1, 1):
        shift = 0
        while 0 <= first + shift <= last + shift <= len(cells) and start + shift >= 0:
            if _is_break(longer, low + shift) and _is_break(longer, high + shift):
                return SpanPair(first + shift, last + shift, start + shift, end + shift)
            at = shift + min(step, 0)
            if low + at < 0 or high + at >= len(longer) or letters[low + at] != letters[high + at]:
                break
            shift += step
    return edit


def widen_to_words(cells: bytes, start: int, end: int) -> tuple[int, int]:
    """Return a span of cells widened to whole written words. An empty span stays empty."""
    if start == end:
        return start, end
    while not _is_break(cells, start):
        start -= 1
    return start, _word_end(cells, end)


def _word_end(cells: bytes, at: int) -> int:
    """Return the first word boundary at or after a cell."""
    while not _is_break(cells, at):
        at += 1
    return at


def _is_break(cells: bytes, at: int) -> bool:
    """Whether a written word begins or ends before this cell."""
    return at <= 0 or at >= len(cells) or cells[at] >> GAP_SHIFT > 0
