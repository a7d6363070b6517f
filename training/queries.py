"""Queries drawn from the gold, each with the test of whether a find is right."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, EDGE, GAP_SHIFT, KEY, VOWELS, Cells, Gap, letters_in
from sandhi_index.analyzers.folds import fold
from sandhi_index.matching.grading.readings import is_popular_spelling, word_key
from sandhi_index.matching.grading.word_grader import Finds
from sandhi_index.matching.terms import Term
from training.alignment import Ints
from training.gold import Gold

Mask = NDArray[np.bool_]

_PLAIN = "a a i i u u r r l l e ai o au k kh g gh n c ch j jh n t th d dh n t th d dh n p ph b bh m y r l v"
_WITHOUT_DIACRITICS = str.maketrans(dict(zip(CODE, f"{_PLAIN} s s s h m h".split(), strict=True)))
_POPULAR = ({"S": "sh", "z": "sh", "f": "ri"}, {"I": "ee", "U": "oo", "v": "w"}, {"A": "aa", "S": "sh"})
_PRONOUNS = ("tad", "yad", "idam", "etad", "mad", "tvad", "adas", "ka", "sarva", "anya")


@dataclass(frozen=True)
class Query:
    """A term, and the function that says which of its finds the gold confirms."""

    term: Term
    is_right: Callable[[Finds], Mask]


def _strip_diacritics(word: str) -> str:
    """Return an SLP1 word as IAST without its diacritics."""
    return word.translate(_WITHOUT_DIACRITICS)


class QuerySampler:
    """Draws each kind of query from the gold. Words are drawn by type, not by token, as people search."""

    def __init__(self, gold: Gold) -> None:
        self.gold = gold
        numbers: dict[str, int] = {}
        self._key_of = np.array([numbers.setdefault(word_key(word), len(numbers)) for word in gold.spellings])
        self._numbers, self._keys = numbers, list(numbers)
        self._key: Ints = self._key_of[gold.word]
        self._with_key, self._with_lemma = _group_tokens(self._key), _group_tokens(gold.lemma)

    def word(self, word: str) -> Query:
        """Return the query for one word."""
        tokens = self._with_key(self._numbers.get(word_key(word), len(self._numbers)))
        return Query(Term((word,)), partial(self._label_at_tokens, tokens))

    def words(self, count: int) -> Iterator[Query]:
        """Draw queries for single words."""
        return (self.word(self._spelling(token)) for token in self._draw_tokens(self._key, count))

    def phrases(self, count: int) -> Iterator[Query]:
        """Draw queries for two or three successive words, each as it is before sandhi."""
        pairs = np.where(
            np.diff(self.gold.passage) == 0, self._key[:-1] * len(self._keys) + self._key[1:], -1
        )
        for number, token in enumerate(self._draw_tokens(pairs, count)):
            length = 3 if number % 8 == 0 and token + 1 < len(pairs) and pairs[token + 1] >= 0 else 2
            tokens = self._with_key(self._key[token])
            for step in range(1, length):
                tokens = tokens[self._key.take(tokens + step, mode="clip") == self._key[token + step]]
            words = tuple(self._spelling(token + step) for step in range(length))
            yield Query(Term(words), partial(self._label_at_tokens, tokens))

    def stems(self, count: int) -> Iterator[Query]:
        """Draw `stem:` queries for nouns."""
        is_noun = np.bincount(self.gold.lemma, self.gold.is_noun) > 0
        for token in self._draw_tokens(np.where(is_noun[self.gold.lemma], self.gold.lemma, -1), count):
            lemma = self.gold.lemma[token]
            term = Term((self.gold.spellings[lemma],), "stem")
            yield Query(term, partial(self._label_by_reading, self._with_lemma(lemma)))

    def loose_words(self, count: int) -> Iterator[Query]:
        """Draw `loose:` queries for words with their diacritics left off."""
        alike = defaultdict(list)
        for number, word in enumerate(self._keys):
            alike[_strip_diacritics(word)].append(number)
        for token in self._draw_tokens(self._key, count):
            word = self._spelling(token)
            tokens = np.sort(
                np.concatenate(
                    [self._with_key(number) for number in alike[_strip_diacritics(word_key(word))]]
                )
            )
            yield Query(Term((_strip_diacritics(word),), "loose"), partial(self._label_by_spelling, tokens))

    def popular_spellings(self, count: int) -> Iterator[Query]:
        """Draw `loose:` queries spelt as in English. Any case of the stem is right."""
        gold = self.gold
        stems = self._draw_tokens(np.where(gold.is_noun, gold.lemma, -1), count // 2, seed=5)
        spellings = [gold.spellings[gold.lemma[token]] for token in stems]
        spellings += map(self._spelling, self._draw_tokens(self._key, count // 2, seed=5))
        for number, word in enumerate(spellings):
            for changes in _POPULAR[: 1 + number % len(_POPULAR)]:
                term = Term(
                    ("".join(changes.get(letter, _strip_diacritics(letter)) for letter in word),), "loose"
                )
                if is_popular_spelling(term):
                    yield Query(term, self._label_word_or_stem)
                    break

    def as_written(self, count: int) -> Iterator[Query]:
        """Draw queries for whole compounds, and for words with their sandhi done."""
        gold, cells = self.gold, self.gold.letters.cells
        chance, asked = random.Random(1), set(self._numbers)
        for _ in range(8 * count):
            first = chance.randrange(len(gold.word))
            last = min(first + chance.choice((0, 1, 1, 1, 2)), len(gold.word) - 1)
            span = cells[gold.start[first] : gold.end[last]]
            typed, head, tail = letters_in(span.tobytes()), self._spelling(first), self._spelling(last)
            after = cells[gold.end[last]]
            pausal = word_key(typed)[-2:] == word_key(tail)[-2:]
            is_whole = typed.isalpha() and typed[0] == head[:1] and not (span[1:] >> GAP_SHIFT).any()
            if is_whole and (pausal or after == EDGE or after >> GAP_SHIFT) and word_key(typed) not in asked:
                asked.add(word_key(typed))
                yield Query(Term((typed,)), partial(self._label_by_edges, typed, typed, not pausal))
                if len(asked) == len(self._numbers) + count:
                    return

    def copied(self, count: int) -> Iterator[Query]:
        """Draw runs of words as a text writes them, by token, so that common formulas are among them."""
        gold, cells = self.gold, self.gold.letters.cells
        chance, asked = random.Random(6), set[tuple[str, ...]]()
        for _ in range(8 * count):
            first = chance.randrange(len(gold.word))
            last = min(first + chance.choice((1, 1, 1, 2, 2, 3, 4, 6)), len(gold.word) - 1)
            words = _as_typed(cells[gold.start[first] : gold.end[last]], spaced=chance.random() < 0.7)
            head, tail, after = self._spelling(first), self._spelling(last), cells[gold.end[last]]
            if not (head and tail and words and words[0][0] == head[0]) or words in asked:
                continue
            pausal = word_key(words[-1])[-2:] == word_key(tail)[-2:]
            if pausal or after == EDGE or after >> GAP_SHIFT:
                asked.add(words)
                # Whoever copies three words wants them wherever they stand so, whatever ending is hidden.
                verbatim = words[-1] if not pausal or len(words) > 2 else ""
                yield Query(Term(words), partial(self._label_copied, words[0], tail, verbatim))
                if len(asked) == count:
                    return

    def pronouns(self, count: int) -> Iterator[Query]:
        """Yield `stem:` queries for pronouns, most of whose finds the linear model must grade."""
        for stem in _PRONOUNS[:count]:
            if stem in self.gold.spellings:
                tokens = self._with_lemma(self.gold.spellings.index(stem))
                yield Query(Term((stem,), "stem"), partial(self._label_by_reading, tokens))

    def prefixes(self, count: int) -> Iterator[Query]:
        """Yield the commonest beginnings of words with a `*`, which also have millions of finds."""
        starts = Counter(word[:length] for word in self._keys for length in (2, 3) if len(word) > length)
        for start, _ in starts.most_common(count):
            yield Query(Term((f"{start}*",)), partial(self._label_by_edges, start, "", False))

    def fragments(self, count: int) -> Iterator[Query]:
        """Draw queries for parts of words that are no word, as a typing slip gives."""
        chance = random.Random(2)
        for token in self._draw_tokens(self._key, count, seed=2):
            word = self._spelling(token)
            typed = word[chance.randrange(3) : len(word) - chance.randrange(3)].lstrip("MH")
            if len(typed) > 2 and word_key(typed) not in self._numbers:
                yield Query(Term((typed,)), partial(self._label_by_edges, typed, typed, False))

    def wildcards(self, count: int) -> Iterator[Query]:
        """Draw queries with a wildcard at the start, at the end or inside."""
        chance = random.Random(3)
        for token in self._draw_tokens(self._key, count, seed=3):
            word = self._spelling(token)
            if len(word) < 5:
                continue
            cut = chance.randrange(3, len(word))
            head, tail = word[:cut], word[-cut:].lstrip("MH")
            typed, opens, closes = chance.choice(
                [(f"{head}*", head, "")] * 3
                + [(f"*{tail}", "", tail)] * 3
                + [(f"{word[:2]}?{word[3:]}", word, word), (f"{word[:3]}*{word[-2:]}", word, word)]
            )
            yield Query(Term((typed,)), partial(self._label_by_edges, opens, closes, False))

    def exact_words(self, count: int) -> Iterator[Query]:
        """Draw `exact:` queries for one or two words as they are written."""
        gold = self.gold
        for number, token in enumerate(self._draw_tokens(self._key, count, seed=4)):
            last = min(token + (number % 4 == 0), len(gold.word) - 1)
            typed = letters_in(gold.letters.cells[gold.start[token] : gold.end[last]].tobytes())
            if typed.isalpha():
                yield Query(Term((typed,), "exact"), self._label_by_boundaries)

    def _spelling(self, token: int) -> str:
        """Return a token's word in SLP1."""
        return self.gold.spellings[int(self.gold.word[token])]

    def _draw_tokens(self, kinds: Ints, count: int, seed: int = 0) -> list[int]:
        """Draw one token each of `count` types, favouring those that some block has often.

        `kinds` gives each token's type. Type -1 is left out.
        """
        tokens = np.flatnonzero(kinds >= 0)
        _, firsts, kind = np.unique(kinds[tokens], return_index=True, return_inverse=True)
        blocks = int(self.gold.block.max()) + 1
        pairs, counts = np.unique(
            kind * blocks + self.gold.block[self.gold.passage[tokens]], return_counts=True
        )
        worth = np.bincount(pairs // blocks, search_likelihood(counts) ** 1.5)
        order = (np.random.default_rng(seed).exponential(size=len(worth)) / worth).argsort()
        return [token for token in tokens[firsts[order[:count]]].tolist() if self._spelling(token)]

    def _label_at_tokens(self, tokens: Ints, finds: Finds) -> Mask:
        """Label as right the finds that start at one of the tokens."""
        return self._token_at(tokens, finds) >= 0

    def _token_at(self, tokens: Ints, finds: Finds) -> Ints:
        """Return the token at which each find starts, or -1. The alignment can be a letter out."""
        if not len(tokens):
            return np.full(len(finds.start), -1)
        starts = self.gold.start[tokens]
        nearest = np.minimum(starts.searchsorted(finds.start - 1), len(tokens) - 1)
        return np.where(abs(starts[nearest] - finds.start) <= 1, tokens[nearest], -1)

    def _label_by_reading(self, tokens: Ints, finds: Finds) -> Mask:
        """Label as right the gold's reading at each token, or all its readings if none is the gold's."""
        token = self._token_at(tokens, finds)
        exact = (token >= 0) & (self._key[token] == self._keys_read(finds))
        right: Mask = exact | ((token >= 0) & ~np.isin(token, token[exact]))
        return right

    def _label_by_spelling(self, tokens: Ints, finds: Finds) -> Mask:
        """Label as `_label_by_reading` does, and also any find that is read as the word that starts there."""
        token = self._boundaries[0][finds.start]
        right: Mask = self._label_by_reading(tokens, finds) | (token >= 0) & (
            self._key[token] == self._keys_read(finds)
        )
        return right

    def _label_word_or_stem(self, finds: Finds) -> Mask:
        """Label as right the finds that are read as the token's stem or, failing that, its word."""
        token, read = self._boundaries[0][finds.start], self._keys_read(finds)
        is_word, is_stem = self._key[token] == read, self._key_of[self.gold.lemma[token]] == read
        is_name = np.array([word[-1] in VOWELS for word in finds.words])[finds.word]
        # Of kṛṣṇa and kṛṣṇā, the stem is the better heading, so the word counts only where the stem is none.
        is_stem &= is_name & (token >= 0)
        right: Mask = is_stem | (is_word & (token >= 0) & ~np.isin(token, token[is_stem]))
        return right

    def _keys_read(self, finds: Finds) -> Ints:
        """Return the number of the word that each find is read as, or -1 if the gold lacks it."""
        return np.array([self._numbers.get(word_key(word), -1) for word in finds.words])[finds.word]

    def _label_copied(self, head: str, tail: str, verbatim: str, finds: Finds) -> Mask:
        """Label as right the finds from `head` to `tail`, or to the written ending `verbatim`."""
        right = self._label_by_edges(head, tail, False, finds)
        return right | self._label_by_edges(head, verbatim, True, finds) if verbatim else right

    def _label_by_boundaries(self, finds: Finds) -> Mask:
        """Label as right the finds that start and end where tokens do."""
        opening, closing = self._boundaries
        right: Mask = (opening[finds.start] >= 0) & (closing[finds.end] >= 0)
        return right

    def _label_by_edges(self, head: str, tail: str, written: bool, finds: Finds) -> Mask:
        """Label as right the finds that run from a word like `head` to a word that ends like `tail`.

        An empty one sets no condition. With `written`, the tail is compared with the text, not the gold's
        word.
        """
        opening, closing = self._boundaries
        heads, tails = self._edges
        right = np.ones(len(finds.start), np.bool_)
        if head:
            right &= heads[opening[finds.start]] == CODE[fold(head)[0]]
        if tail and written:
            right &= (closing[finds.end] >= 0) & (KEY[finds.cells[finds.end - 1]] == CODE[tail[-1]])
        elif tail:
            right &= tails[closing[finds.end]] == _ending(word_key(tail))
        return right

    @cached_property
    def _boundaries(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """For each place, the token that starts there and the one that ends there, or -1."""
        opening, closing = np.full((2, len(self.gold.letters.cells)), -1, np.int32)
        tokens = np.arange(len(self._key))
        opening[self.gold.start] = tokens
        closing[self.gold.end[::-1]] = tokens[::-1]
        return opening, closing

    @cached_property
    def _edges(self) -> tuple[Ints, Ints]:
        """Each token's first letter and ending, and last a row for no token."""
        heads = np.array([CODE.get(word[:1], 0) for word in self._keys])
        tails = np.array([_ending(word) for word in self._keys])
        return np.append(heads[self._key], -1), np.append(tails[self._key], -1)


def search_likelihood(counts: Ints) -> NDArray[np.float64]:
    """Return how likely someone is to search a library for a word that it holds so many times."""
    return np.array([0.01, 0.08, 0.35, 1])[np.minimum(counts, 3)]


def _as_typed(cells: Cells, *, spaced: bool) -> tuple[str, ...]:
    """Return some cells as the words of a query, or none if they hold what can't be typed."""
    letters = letters_in(cells.tobytes())
    marks = {Gap.NONE: "", Gap.SPACE: " " * spaced, Gap.AVAGRAHA: " '", Gap.STOP: " "}
    typed = "".join(
        marks[gap] + letter for gap, letter in zip((cells >> GAP_SHIFT).tolist(), letters, strict=True)
    )
    return tuple(typed.split()) if letters.isalpha() else ()


def _ending(word: str) -> int:
    """Return a code for a word's last vowel, or for its last consonant with the letter before it."""
    last = CODE.get(word[-1:], 0)
    return last if last <= CODE["O"] else last * 64 + CODE.get(word[-2:-1], 0)


def _group_tokens(kinds: Ints) -> Callable[[int], Ints]:
    """Return a function from a type to its tokens, in order."""
    order = kinds.argsort(kind="stable")
    firsts = np.concatenate([[0], np.bincount(kinds).cumsum(), [len(kinds)]])
    return lambda kind: order[firsts[min(kind, len(firsts) - 2)] : firsts[min(kind + 1, len(firsts) - 1)]]
