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
from sandhi_index.parallels.likeness import blurred

# -- Whether two spellings are the same words in different sandhi. The processor supplies every junction.


LONGEST = 4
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


class _Tables(NamedTuple):
    junctions: dict[str, set[tuple[str, str]]]
    """For each spelling of a junction, every final and initial that can be behind it."""
    endings: dict[str, set[str]]
    """For each way in which a quotation may end, the finals that can be behind it."""


def _spellings(left: str, right: str) -> Iterator[str]:
    yield left + right  # a daṇḍa between them keeps the folds off
    yield fold(left + right)
    yield fold(f"{left}{right}v")[:-1]  # tad dvāram


@cache
def _tables() -> _Tables:
    tables = _Tables(defaultdict(set), defaultdict(set))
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
    return _Tables(dict(tables.junctions), dict(tables.endings))


def same_junction(before: str, one: str, other: str, after: str) -> bool:
    """Whether `one` and `other`, between the same letters, are two ways to write where two words meet."""
    # Only a daṇḍa kept a fold from making them equal.
    if len(one + other) <= 2 and fold(before + one + after) == fold(before + other + after):
        return True
    junctions = _tables().junctions
    for left in _ends_of(before):
        for right in ("", after[:1], after[:2]):
            if (these := junctions.get(left + one + right)) and not these.isdisjoint(
                junctions.get(left + other + right, ())
            ):
                return True
    return False


def same_final(before: str, one: str, other: str) -> bool:
    """Whether `one` and `other`, after the same letters, are one end of a word before two different words."""
    endings = _tables().endings
    return any(
        not endings.get(left + one, set()).isdisjoint(endings.get(left + other, ()))
        for left in _ends_of(before)
    )


def same_ending(before: str, one: str, other: str, rest: str) -> bool:
    """Whether a text that ends in `one` is there where a written word ends in `other`, before `rest`."""
    if same_final(before, one, other):
        return True
    junctions, endings = _tables()
    for left in _ends_of(before):
        if finals := endings.get(left + one):
            # A final vowel that has merged with the next word's first stands inside the written word.
            joined = left + other + rest
            least = 1 if len(left + other) > 1 else 2
            for length in range(max(least, len(left)), LONGEST + 1):
                if any(final in finals for final, _ in junctions.get(joined[:length], ())):
                    return True
    return False


def same_beginning(initial: str, before: str, starts_a_word: bool) -> bool:
    """Whether the letters `before` the rest of a word can hold its `initial`, as the e of ceti holds i."""
    junctions = _tables().junctions
    return any(
        first == initial
        for length in range(1 + starts_a_word, min(len(before), LONGEST) + 1)
        for _, first in junctions.get(before[-length:], ())
    )


def _ends_of(letters: str) -> list[str]:
    return ["", letters[-1:], letters[-2:]]


# -- The words in which a text and its parallel differ. Sandhi, spacing and script are no difference.


_WEIGHT_OF_SPELLING = 0.3
"""What it costs to have a letter for one that is alike, where another edit costs 1."""


class Stretch(NamedTuple):
    """`text[first:last]` stands where the parallel has `window[start:end]`. Either may be empty."""

    first: int
    last: int
    start: int
    end: int


class Collation(NamedTuple):
    agreement: float
    """1 less the edits for each letter."""
    edits: list[Stretch]
    """The letters that differ."""


def collate(cells: bytes, window: bytes, start: int, end: int) -> Collation:
    """Compare a text with `window[start:end]`. The rest of the window explains the sandhi at its ends."""
    one, other = letters_in(cells), letters_in(window)
    edits, evened, done = [], [], start
    stretches = deque(_stretches(one, other, start, end))
    while stretches:
        first, last, low, high = stretch = stretches.popleft()
        if not _is_sandhi(stretch, one, other, cells, window):
            # A letter that is equal by chance can split one junction in two.
            both = stretches and Stretch(first, stretches[0].last, low, stretches[0].end)
            if both and _is_sandhi(both, one, other, cells, window):
                _, last, _, high = stretches.popleft()
            else:
                edits.append(stretch)
                continue
        evened += [window[done:low], cells[first:last]]
        done = high
    if not edits:
        return Collation(1.0, [])
    there = b"".join([*evened, window[done:end]])
    cost = _WEIGHT_OF_SPELLING * Levenshtein.distance(one, letters_in(there))
    cost += (1 - _WEIGHT_OF_SPELLING) * Levenshtein.distance(blurred(cells), blurred(there))
    return Collation(1 - cost / max(len(cells), len(there)), edits)


def _stretches(one: str, other: str, start: int, end: int) -> Iterator[Stretch]:
    first, done = 0, start
    for block in Levenshtein.editops(one, other[start:end]).as_matching_blocks():
        if first < block.a or done < start + block.b:
            yield Stretch(first, block.a, done, start + block.b)
        first, done = block.a + block.size, start + block.b + block.size


def _is_sandhi(stretch: Stretch, one: str, other: str, cells: bytes, window: bytes) -> bool:
    first, last, start, end = stretch
    if max(last - first, end - start) > LONGEST:
        return False
    before = one[max(first - 2, 0) : first]
    if last == len(one):
        stop = _word_end(window, start)
        return same_ending(before, one[first:], other[start:stop], other[stop : stop + 2])
    if first == 0:
        starts_a_word = end > 0 and _is_break(window, end - 1)
        return last == 1 and same_beginning(one[0], other[max(end - 4, 0) : end], starts_a_word)
    # Inside a word that both write as one, a and ā are two readings.
    spaced = max(cells[max(first - 1, 1) : last + 2] + window[max(start - 1, 1) : end + 2]) >> GAP_SHIFT
    return bool(spaced) and same_junction(before, one[first:last], other[start:end], one[last : last + 2])


def differing_words(cells: bytes, window: bytes, edits: list[Stretch]) -> list[Stretch]:
    """The edits widened to written words. One side is empty where the other has a word more."""
    words: list[Stretch] = []
    for edit in edits:
        first, last, start, end = _between_words(edit, cells, window)
        # Letters that only one side has change a word of the other, unless they are whole words.
        if first == last and not _is_break(window, start):
            first = max(first - 1, 0)
        elif first == last and not _is_break(window, end):
            last = min(last + 1, len(cells))
        elif start == end and not _is_break(cells, first):
            start = max(start - 1, 0)
        elif start == end and not _is_break(cells, last):
            end = min(end + 1, len(window))
        wide = Stretch(*widened(cells, first, last), *widened(window, start, end))
        while words and (wide.first < words[-1].last or wide.start < words[-1].end):
            held = words.pop()
            wide = Stretch(min(held[0], wide[0]), max(held[1], wide[1]), min(held[2], wide[2]), wide.end)
        words.append(wide)
    return [_after_shared_words(word, cells, window) for word in words]


def _after_shared_words(words: Stretch, cells: bytes, window: bytes) -> Stretch:
    """Without a first word that only the next has changed: rāmo gacchati and rāmas tiṣṭhati share rāmaḥ."""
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
    return Stretch(first, last, start, end)


def _is_same_word(one: str, other: str) -> bool:
    stem = Prefix.similarity(one, other)
    return one == other or (stem > 0 and same_final(one[:stem], one[stem:], other[stem:]))


def _between_words(edit: Stretch, cells: bytes, window: bytes) -> Stretch:
    """Added letters may fit at several places: ca in "tathā ca" as "a c" too. Prefer whole words."""
    first, last, start, end = edit
    if first < last and start < end:
        return edit
    longer, low, high = (cells, first, last) if start == end else (window, start, end)
    letters = letters_in(longer)
    for step in (-1, 1):
        shift = 0
        while 0 <= first + shift <= last + shift <= len(cells) and start + shift >= 0:
            if _is_break(longer, low + shift) and _is_break(longer, high + shift):
                return Stretch(first + shift, last + shift, start + shift, end + shift)
            at = shift + min(step, 0)
            if low + at < 0 or high + at >= len(longer) or letters[low + at] != letters[high + at]:
                break
            shift += step
    return edit


def widened(cells: bytes, start: int, end: int) -> tuple[int, int]:
    """The written words that some cells lie in."""
    if start == end:
        return start, end
    while not _is_break(cells, start):
        start -= 1
    return start, _word_end(cells, end)


def _word_end(cells: bytes, at: int) -> int:
    while not _is_break(cells, at):
        at += 1
    return at


def _is_break(cells: bytes, at: int) -> bool:
    """Whether a written word begins or ends before this cell."""
    return at <= 0 or at >= len(cells) or cells[at] >> GAP_SHIFT > 0
