"""The pattern of a search by headword. The kernel finds where a form may start, and this matches the rest."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.analyzers.folds import VERSION, fold
from sandhi_index.matching.headwords import pieces
from sandhi_index.matching.headwords.pieces import Sandhi
from sandhi_index.matching.headwords.sought import inflections_sought
from sandhi_index.matching.headwords.trie import Trie
from sandhi_index.matching.kernel.slots import Places, Slot
from sandhi_index.matching.patterns.prefixes import shortest
from sandhi_index.matching.patterns.variants import Variant
from sandhi_index.matching.patterns.zones import Spelling, whole
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.inflection import Inflections

_OPENING = 6
"""An index tells places apart by about so many letters."""
_FURTHEST = 24
"""No ending is longer, with its sandhi and its neighbours."""
_NO_SET = -1


class _Start(NamedTuple):
    """A stem, which one of a set of endings follows, or a whole form, which only its tail does."""

    headword: int
    letters: str
    head: Spelling
    body: str
    """Folded."""
    endings: int = _NO_SET
    tail: Spelling | None = None


class Matched(NamedTuple):
    """Match n starts at the candidate `row[n]`, and is `forms[form[n]]`: a headword's number and a word."""

    row: Places
    end: Places
    form: Places
    head: Places
    tail: Places
    """With `head`, its variants, as numbers in `variants`."""
    forms: list[tuple[int, str]]
    variants: list[Variant]


class ParadigmPattern:
    """A form is a head, a stem's other letters, an ending's steady letters and a tail, matched in turn."""

    def __init__(self, sought: Sequence[Inflections], sandhi: Sandhi) -> None:
        self.sought = sought
        self._sandhi = sandhi
        self._endings = pieces.standard_endings(any(one.headword.base for one in sought), sandhi.analyser)
        self._starts: list[_Start] = []
        self._short: dict[str, list[int]] = {}
        """Forms too short to cut, each with its headwords."""
        for number, inflections in enumerate(sought):
            self._add(number, inflections)
        heads = sorted({start.head for start in self._starts}, key=_in_order)
        self._heads = pieces.slot_of(tuple(heads), "cut", sandhi) if heads else None
        short = tuple(map(whole, self._short))
        self._wholes = pieces.slot_of(short, "sandhi", sandhi) if short else None

    @cached_property
    def openings(self) -> Slot:
        """How the forms begin. It matches wherever one of them does, and in more places."""
        heads: dict[str, set[str]] = {}
        for variant in self._heads.variants if self._heads else ():
            heads.setdefault(variant.source, set()).add(variant.bare)
        openings = {variant.bare for variant in self._wholes.variants} if self._wholes else set()
        for start in self._starts:
            for head in heads[start.head.letters]:
                openings.update(self._openings(head + start.body, start))
        slot = Slot([Variant(f" {letters}", "") for letters in shortest(openings)], outermost=True)
        slot.looks_beyond = _FURTHEST + max((len(start.letters) for start in self._starts), default=0)
        return slot

    def match(self, cells: Cells, places: Places) -> Matched:
        """Every form that starts at one of the places."""
        forms: dict[tuple[int, str], int] = {}
        variants: list[Variant] = []
        parts = [np.zeros((5, 0), np.int64)]
        parts += self._match_long(cells, places, forms, variants)
        parts += self._match_short(cells, places, forms, variants)
        row, end, form, head, tail = np.concatenate(parts, axis=1)
        return Matched(row, end, form, head, tail, list(forms), variants)

    def _add(self, number: int, inflections: Inflections) -> None:
        analyser, endings = self._sandhi.analyser, self._endings
        words = dict.fromkeys(one.letters for one in inflections.wholes)
        for stem, inflection in dict.fromkeys((one.letters, one.inflection) for one in inflections.stems):
            words.update(dict.fromkeys(stem + ending for ending in endings.uncut[inflection]))
            for consonants, set_number in endings.sets_of[inflection].items():
                letters = stem + consonants
                head = pieces.head_of(f"{letters}a")
                assert head is not None  # it can be cut before that a
                body = fold(letters[len(head.letters) :], analyser)
                self._starts.append(_Start(number, letters, head, body, set_number))
        for word in words:
            head, tail = pieces.head_of(word), pieces.tail_of(word)
            if head and tail and len(head.letters) + len(tail.letters) <= len(word):
                body = fold(word[len(head.letters) : -len(tail.letters)], analyser)
                self._starts.append(_Start(number, word, head, body, tail=tail))
            elif len(word) > 1 or word == inflections.headword.word:
                self._short.setdefault(word, []).append(number)

    def _openings(self, known: str, start: _Start) -> list[str]:
        count = _OPENING - len(known)
        if count <= 0:
            return [known]
        if start.tail:
            return [known + rest for rest in pieces.first_letters("", start.tail, count, self._sandhi)]
        return [
            known + rest
            for rest in pieces.first_letters_of_set(self._endings, start.endings, count, self._sandhi)
        ]

    @cached_property
    def _tables(self) -> tuple[Trie, Places, Places, Places, list[Spelling]]:
        """The stems' trie with each head variant's root in it, each start's set of endings, and the tails."""
        assert self._heads is not None
        roots = {start.head.letters: 0 for start in self._starts}
        roots = {letters: number for number, letters in enumerate(roots)}
        own = (start.tail for start in self._starts if start.tail)
        tails = {tail: number for number, tail in enumerate(dict.fromkeys([*self._endings.tails, *own]))}
        return (
            Trie([(roots[start.head.letters], start.body) for start in self._starts]),
            np.array([roots[variant.source] for variant in self._heads.variants], np.int64),
            np.array([start.endings for start in self._starts], np.int64),
            np.array([tails[start.tail] if start.tail else 0 for start in self._starts], np.int64),
            list(tails),
        )

    def _match_long(
        self, cells: Cells, places: Places, forms: dict[tuple[int, str], int], variants: list[Variant]
    ) -> Iterator[Places]:
        if self._heads is None:
            return
        stems, roots, sets, tail_of_start, tails = self._tables
        variants += self._heads.variants
        row, head = self._heads.fit(cells, places, leftwards=False)
        at = places[row] + self._heads.lengths[head]
        kept, start = stems.find(cells, at, roots[head])
        row, head, at = row[kept], head[kept], at[kept] + stems.lengths[start]

        endings = self._endings
        is_stem = sets[start] != _NO_SET
        with_ending, complete = np.flatnonzero(is_stem), np.flatnonzero(~is_stem)
        ended, close = endings.trie.find(cells, at[with_ending], sets[start[with_ending]])
        kept = np.concatenate([with_ending[ended], complete])
        row, head, at, start = row[kept], head[kept], at[kept], start[kept]
        at[: len(close)] += endings.trie.lengths[close]
        tail = np.concatenate([endings.tail_numbers[close], tail_of_start[start[len(close) :]]])
        close = np.concatenate([close, np.full(len(complete), len(endings.closes))])

        kept, lengths, tail_variant = self._match_tails(cells, at, tail, tails, variants)
        codes, form = np.unique(start[kept] * (len(endings.closes) + 1) + close[kept], return_inverse=True)
        numbers = [forms.setdefault(self._form(code), len(forms)) for code in codes.tolist()]
        form = np.array(numbers, np.int64)[form]
        yield np.stack([row[kept], at[kept] + lengths, form, head[kept], tail_variant])

    def _match_tails(
        self, cells: Cells, at: Places, tail: Places, tails: list[Spelling], variants: list[Variant]
    ) -> Places:
        """Three rows: which places their tail fits, over how many cells, and as which of `variants`."""
        order = tail.astype(np.int16).argsort(kind="stable")
        counts = np.bincount(tail)
        ends, parts = counts.cumsum(), [np.zeros((3, 0), np.int64)]
        for number in np.flatnonzero(counts).tolist():
            some = order[ends[number] - counts[number] : ends[number]]
            slot = pieces.tail_slot(tails[number], self._sandhi)
            kept, variant = slot.fit(cells, at[some], leftwards=False)
            parts.append(np.array([some[kept], slot.lengths[variant], variant + len(variants)]))
            variants += slot.variants
        return np.concatenate(parts, axis=1)

    def _form(self, code: int) -> tuple[int, str]:
        number, close = divmod(code, len(self._endings.closes) + 1)
        start = self._starts[number]
        return start.headword, start.letters + ("" if start.tail else self._endings.closes[close].letters)

    def _match_short(
        self, cells: Cells, places: Places, forms: dict[tuple[int, str], int], variants: list[Variant]
    ) -> Iterator[Places]:
        if self._wholes is None:
            return
        row, variant = self._wholes.fit(cells, places, leftwards=False)
        end, first = places[row] + self._wholes.lengths[variant], len(variants)
        variants += self._wholes.variants
        for number in np.flatnonzero(np.bincount(variant)).tolist():
            word, some = self._wholes.variants[number].source, np.flatnonzero(variant == number)
            for headword in self._short[word]:
                form = np.full(len(some), forms.setdefault((headword, word), len(forms)))
                yield np.array([row[some], end[some], form, *[variant[some] + first] * 2])


@lru_cache(maxsize=32)
def paradigm_pattern(term: Term, open_edges: bool = False, analyser: int = VERSION) -> ParadigmPattern:
    return ParadigmPattern(inflections_sought(term), Sandhi(term.rules, open_edges, analyser))


def _in_order(head: Spelling) -> tuple[str, str, list[str]]:
    return head.letters, head.follows, sorted(trait.name for trait in head.as_second)
