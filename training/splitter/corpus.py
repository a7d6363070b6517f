"""A gold file as one run of cells, with the cut that follows each word."""

import random
import re
import zlib
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import compress, pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, GAP_SHIFT, IS_VOWEL, KEY, Cells, Gap, letters_in
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.morphology.parses import Parse
from sandhi_index.splitting.lattice import Cut
from sandhi_index.splitting.tagger import Ints
from sandhi_index.splitting.vocabulary import codes_of, ranges, spelling_key
from training.compiling import compiled
from training.gold import in_slp1, read_columns
from training.headwords.gold_tokens import _parse_grammar, correct_nominative

_RUN_ON = 0.15
"""The share of sentences that run on into the next, as where a text has no daṇḍas."""
_ANALYSED = 0.02
"""The share that is written with its sandhi undone."""
_MIN_CUT_COUNT, _MIN_VERIFIED, _MIN_VERIFIED_SHARE = 10, 3, 0.03
"""A kind of cut that is rarer, or that annotators hardly ever verified, comes from slips in the gold."""
_MAX_CHANGE = 3
"""Sandhi changes at most so many letters of a word's end, and of the text at a cut."""
_SPACE, _AVAGRAHA = int(Gap.SPACE), int(Gap.AVAGRAHA)
_A = CODE["a"]
_Item = TypeVar("_Item", bound=Hashable)


class Token(NamedTuple):
    """A word with its analysis, in SLP1."""

    word: str
    headword: str
    part_of_speech: str
    parse: Parse


@dataclass(frozen=True, eq=False)
class Corpus:
    cells: Cells
    """Every passage, with an edge after it."""
    passage_ends: Ints
    work: Ints
    """For each passage, a hash of its work's name."""
    is_aligned: NDArray[np.bool_]
    """For each passage, whether known cuts turn its text into its words."""
    tokens: list[Token]
    cuts: list[Cut]
    token: Ints
    """For each running word, its number among `tokens`. The fields below are also by running word."""
    passage: Ints
    cut_place: Ints
    cut_kind: Ints

    def sample(self, passages: Ints, random: np.random.Generator) -> tuple[Cells, Ints, Ints]:
        """Return these passages, each spaced in some usual way, with their words and their cuts' places."""
        lengths = np.diff(self.passage_ends, prepend=0)[passages]
        starts = self.passage_ends[passages] - lengths
        cells = np.concatenate([[0], self.cells[ranges(starts, lengths)]]).astype(np.uint8)
        first = self.passage.searchsorted(passages)
        counts = self.passage.searchsorted(passages, "right") - first
        words = ranges(first, counts)
        places = self.cut_place[words] + (1 + lengths.cumsum() - lengths - starts).repeat(counts)

        def by_passage() -> NDArray[np.float32]:
            return random.random(len(passages), np.float32).repeat(lengths + (np.arange(len(lengths)) == 0))

        writing, gaps, before = by_passage(), cells >> GAP_SHIFT, np.roll(cells, 1)
        after_consonant = ~IS_VOWEL[before] & ~np.isin(before & CODE_MASK, [CODE["M"], CODE["H"]])
        is_continuous, is_printed, is_hyphenated = writing < 0.3, writing < 0.5, writing > 0.96
        cells[(gaps == _SPACE) & (is_continuous | is_printed & after_consonant)] &= CODE_MASK
        seams = places[(self.cut_kind[words] == 0) & is_hyphenated[places] & (gaps[places] == 0)]
        cells[seams[cells[seams] != 0]] |= _SPACE << GAP_SHIFT
        cells[(gaps == _AVAGRAHA) & (before != 0) & (by_passage() < 0.08)] &= CODE_MASK
        return cells, words, places


def read_corpus(path: Path) -> Corpus:
    rows = read_columns(path, ("work", "text", "words", "lemmas", "tags", "grammar", "reconstructed"))
    raw: dict[tuple[str, ...], int] = {}
    texts, works, counts, running, verified = [], [], [], [], []
    for work, text, *columns, reconstructed in _passages(rows):
        analyses = list(zip(*(column.replace("+", " ").split(" ") for column in columns), strict=True))
        running += [raw.setdefault(analysis, len(raw)) for analysis in analyses]
        texts.append(text)
        works.append(zlib.crc32(work.encode()))
        counts.append(len(analyses))
        verified.append("1" not in reconstructed)
    tokens, numbers = _numbered([_token(*analysis) for analysis in raw])
    token, passage = numbers[running], np.arange(len(texts)).repeat(counts)

    passages = cells_of_all(texts)
    cells = np.frombuffer(b"\0".join(passages) + b"\0", np.uint8).copy()
    ends = np.cumsum([len(one) + 1 for one in passages])
    keys = [spelling_key(one.word) for one in tokens]
    offsets = np.cumsum([0, *map(len, keys)])
    letters = codes_of("".join(keys)).copy()
    bodies = _align(cells, ends, letters, offsets[token], offsets[token + 1], np.cumsum([0, *counts]))
    found = _cuts(letters_in(cells.tobytes()), [keys[n] for n in token.tolist()], passage, bodies)
    cuts, cut_kind = _common(found, np.array(verified)[passage])
    is_aligned = np.bincount(passage, cut_kind < 0) == 0
    return Corpus(
        cells, ends, np.array(works), is_aligned, tokens, cuts, token, passage, bodies[:, 1], cut_kind
    )


def _passages(rows: Sequence[list[str]]) -> Iterator[list[str]]:
    chance, passage = random.Random(0), list[str]()
    for work, text, words, *analysis in rows:
        if "saḥ" in words or "eṣaḥ" in words:
            words = _as_verified(text, words)
        if chance.random() < _ANALYSED:
            text = words.replace("+", "-")
        row = [work, text, words, *analysis]
        if passage and passage[0] == work and chance.random() < _RUN_ON:
            row[1:] = map(" ".join, zip(passage[1:], row[1:], strict=True))
        elif passage:
            yield passage
        passage = row
    yield passage


def _as_verified(text: str, words: str) -> str:
    """Give sa and eṣa before a consonant as annotators do. Where a program guessed the forms, they have ḥ."""
    written, analysed = text.split(" "), words.split(" ")
    for n, (token, following) in enumerate(pairwise(written)):
        if token.endswith("a") and following[0] not in "aāiīuūṛeo" and n < len(analysed):
            analysed[n] = re.sub(r"\b(sa|eṣa)ḥ$", r"\1", analysed[n])
    return " ".join(analysed)


_slp1 = cache(in_slp1)


def _token(word: str, lemma: str, tag: str, grammar: str) -> Token:
    lemma = lemma.replace("\uffde", "ṝ")  # as some copies of the DCS have it
    word = correct_nominative(word, lemma, grammar)
    # Cite headwords as searches do. The DCS has both bhagavat and bhagavant, and both dṛś and paś.
    lemma = re.sub("paś$", "dṛś", lemma) if tag.startswith("VERB") else re.sub("(?<=..)ant$", "at", lemma)
    return Token(_slp1(word) or "a", _slp1(lemma) or "a", tag.removesuffix("-cpd"), _parse_grammar(grammar))


def _numbered(items: Sequence[_Item]) -> tuple[list[_Item], Ints]:
    """Return the distinct items, and each item's number among them."""
    numbers: dict[_Item, int] = {}
    numbered = np.array([numbers.setdefault(item, len(numbers)) for item in items])
    return list(numbers), numbered


def _cuts(text: str, words: list[str], passage: Ints, bodies: Ints) -> list[Cut | None]:
    """Return the cut after each word, or None if its passage could not be aligned."""
    starts, ends, heads, tails = bodies.T.tolist()
    is_last = (np.diff(passage, append=-1) != 0).tolist()
    found: list[Cut | None] = []
    for n, word in enumerate(words):
        end, tail = ends[n], word[len(word) - tails[n] :]
        if end < 0:
            found.append(None)
        elif is_last[n]:
            found.append(Cut(text[end : text.index("#", end)], tail, ""))
        else:
            found.append(Cut(text[end : starts[n + 1]], tail, words[n + 1][: heads[n + 1]]))
    return found


def _common(found: list[Cut | None], is_verified: NDArray[np.bool_]) -> tuple[list[Cut], Ints]:
    """Return the kinds of cut to learn, the plain one first, and the number of each cut among them, or -1."""
    verified, plain = Counter(compress(found, is_verified.tolist())), Cut("", "", "")
    cuts = [plain]
    for cut, count in Counter(found).most_common():
        is_real = count >= _MIN_CUT_COUNT and verified[cut] >= max(_MIN_VERIFIED, _MIN_VERIFIED_SHARE * count)
        if cut and cut != plain and is_real:
            cuts.append(cut)
    numbers: dict[Cut | None, int] = {cut: n for n, cut in enumerate(cuts)}
    return cuts, np.array([numbers.get(cut, -1) for cut in found])


@compiled
def _align(cells: Cells, ends: Ints, letters: Cells, begins: Ints, stops: Ints, firsts: Ints) -> Ints:
    """Return for each word the start and end of the cells that it keeps, and its head's and tail's lengths.

    The head and the tail are what sandhi changed. The alignment that changes least is chosen, and a passage
    that has none gets -1.
    """
    bodies = np.full((len(begins), 4), -1)
    never = 1 << 20
    for n in range(len(ends)):
        origin = ends[n - 1] if n else 0
        size, count = ends[n] - 1 - origin, firsts[n + 1] - firsts[n]
        cost = np.full((count + 1, size + 1), never, np.int32)
        came = np.empty((count + 1, size + 1, 4), np.int32)
        cost[0, 0] = 0
        for w in range(count):
            word = letters[begins[firsts[n] + w] : stops[firsts[n] + w]]
            for cut in range(size + 1):
                if cost[w, cut] == never:
                    continue
                for start in range(cut, min(cut + (_MAX_CHANGE if w else 0), size) + 1):
                    for head in range(min(2, len(word)) + 1):
                        if w == 0 and head != (cells[origin] >> GAP_SHIFT == _AVAGRAHA and word[0] == _A):
                            continue
                        so_far, end = cost[w, cut] + 10 * (start - cut + head) + (start - cut) ** 2, start
                        while True:
                            tail = len(word) - head - (end - start)
                            if tail <= _MAX_CHANGE and end > cut and so_far + 11 * tail < cost[w + 1, end]:
                                cost[w + 1, end] = so_far + 11 * tail
                                came[w + 1, end] = cut, start, head, tail
                            if not tail or end == size or KEY[cells[origin + end]] != word[len(word) - tail]:
                                break
                            so_far += 25 * (end > start and cells[origin + end] >> GAP_SHIFT == _SPACE)
                            end += 1
        end, least = -1, never
        for last in range(max(size - _MAX_CHANGE, 0), size + 1):
            if cost[count, last] + 10 * (size - last) < least:
                end, least = last, cost[count, last] + 10 * (size - last)
        for w in range(count if end >= 0 else 0, 0, -1):
            cut, start, head, tail = came[w, end]
            bodies[firsts[n] + w - 1] = origin + start, origin + end, np.int64(head), np.int64(tail)
            end = cut
    return bodies
