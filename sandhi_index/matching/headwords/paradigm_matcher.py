"""Matching all the forms of some headwords without listing them.

A form is matched in four parts: a head and a tail, which sandhi changes and slots match, and between them
the rest of the stem and the start of the ending, which tries match.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CONSONANTS, EDGE, GAP_SHIFT, KEY, Cells, Gap
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import Trait, traits_as_first, traits_as_second
from sandhi_index.grammar.processor import RuleSet
from sandhi_index.matching.headwords.lookup import inner_edits
from sandhi_index.matching.kernel.arrays import Indices, Positions
from sandhi_index.matching.kernel.grams import minimal_prefixes
from sandhi_index.matching.patterns.slots import Slot
from sandhi_index.matching.patterns.variants import End, Variant, variants_of
from sandhi_index.matching.patterns.zones import Spelling, head_cut, tail_cut, uncut_spelling
from sandhi_index.matching.respelling import Edit
from sandhi_index.morphology.endings import (
    VERB_CLASSES,
    Inflection,
    conjugation_of,
    declension_of,
    feminine_declension,
)
from sandhi_index.morphology.inflection import Inflections

_WIDTH = 1 << GAP_SHIFT
# No word runs across a daṇḍa, so the letter after one leads nowhere, as an edge does.
_COLUMN = np.where(np.arange(256) >> GAP_SHIFT == Gap.STOP, EDGE, KEY).astype(np.int64)


class _Trie:
    """Many strings, matched at many positions at once. A key is a root's number and folded letters."""

    def __init__(self, keys: Sequence[tuple[int, str]]) -> None:
        first_inner = max((root for root, _ in keys), default=0) + 2  # node 0 is the dead end
        children: dict[int, int] = {}
        ends = []
        for root, letters in keys:
            node = root + 1
            for letter in letters:
                node = children.setdefault(node * _WIDTH + CODE[letter], first_inner + len(children))
            ends.append(node)
        size = first_inner + len(children)
        self._next = np.zeros(size * _WIDTH, np.int32)
        self._next[list(children)] = list(children.values())
        self._keys = np.argsort(np.array(ends, np.int64), kind="stable")
        self._counts = np.bincount(np.array(ends, np.int64), minlength=size)
        self._firsts = self._counts.cumsum() - self._counts
        self._is_end = self._counts > 0
        self.lengths = np.array([len(letters) for _, letters in keys], np.int64)

    def find(self, cells: Cells, places: Positions, roots: Indices) -> tuple[Indices, Indices]:
        """Return the rows at whose position a key of their root stands, and those keys. Rows can repeat."""
        rows, nodes = np.arange(len(places)), (roots + 1).astype(np.int32)
        found = [(rows[:0], nodes[:0])]
        while len(rows):
            ended = np.flatnonzero(self._is_end.take(nodes))
            found.append((rows[ended], nodes[ended]))
            nodes = self._next.take(_COLUMN.take(cells.take(places, mode="clip")) + nodes * _WIDTH)
            alive = np.flatnonzero(nodes)
            rows, nodes, places = rows[alive], nodes[alive], places[alive] + 1
        rows, nodes = (np.concatenate(column) for column in zip(*found, strict=True))
        counts = self._counts[nodes]
        among = (self._firsts[nodes] - counts.cumsum() + counts).repeat(counts) + np.arange(counts.sum())
        return rows.repeat(counts), self._keys[among]


# A noun's ṇ after another member is a stem of its own here, so every head can stop at its first vowel.
_NOT_OF_A_HEAD = frozenset({Trait.RETROFLEXABLE})
_NOT_OF_A_TAIL = frozenset({Trait.RETROFLEXING})


class SandhiOptions(NamedTuple):
    """All that a zone's variants depend on, besides its letters."""

    rules: RuleSet
    open_edges: bool
    analyser: int


class _CutEnding(NamedTuple):
    """An ending from its first vowel on: its letters, those that sandhi leaves (folded), and its tail."""

    letters: str
    steady: str
    tail: Spelling


class _EndingSets:
    """The standard endings, in sets. A set is an inflection's endings that start with the same consonants.

    Those consonants go to the stem, so that the two meet at a vowel, where no spelling fold reaches across.
    """

    def __init__(self, inflections: Iterable[Inflection], analyser: int) -> None:
        self.sets: list[list[_CutEnding]] = []
        self.sets_of: dict[Inflection, dict[str, int]] = {}
        """Each inflection's sets, as indices in `sets`, by their first consonants."""
        self.uncut: dict[Inflection, list[str]] = {}
        """Endings whose sandhi reaches into the stem."""
        for inflection in inflections:
            numbers, uncut = self.sets_of.setdefault(inflection, {}), self.uncut.setdefault(inflection, [])
            for ending in inflection.by_letters:
                rest = ending.lstrip(CONSONANTS)
                if (cut := tail_cut(rest)) is None:
                    uncut.append(ending)
                    continue
                if (number := numbers.setdefault(ending[: -len(rest)], len(self.sets))) == len(self.sets):
                    self.sets.append([])
                self.sets[number].append(_CutEnding(rest, fold(rest[:cut], analyser), Spelling(rest[cut:])))
        self.closes = [close for closes in self.sets for close in closes]
        self.trie = _Trie([(number, close.steady) for number, some in enumerate(self.sets) for close in some])
        self.tails = list(dict.fromkeys(close.tail for close in self.closes))
        numbers_of_tails = {tail: number for number, tail in enumerate(self.tails)}
        self.tail_numbers = np.array([numbers_of_tails[close.tail] for close in self.closes], np.int64)


@cache
def _standard_endings(with_verbs: bool, analyser: int) -> _EndingSets:
    """Return the endings of the regular declensions and, `with_verbs`, of the conjugations."""
    conjugations = [one for name in VERB_CLASSES if with_verbs for one in conjugation_of(name)]
    return _EndingSets(
        [declension_of("a"), declension_of("A"), feminine_declension(), *conjugations], analyser
    )


def _head_of(word: str) -> Spelling | None:
    """Return the start of a word that sandhi can change, or None if the word is too short to cut."""
    cut = head_cut(word.replace("n", "t"))
    if cut is None:
        return None
    traits = traits_as_second(word) - _NOT_OF_A_HEAD
    return Spelling(word[:cut], as_second=traits, follows=word[cut] if traits else "a")


def _tail_of(word: str) -> Spelling | None:
    """Return the end of a word that sandhi can change, or None if the word is too short to cut."""
    cut = tail_cut(word)
    return None if cut is None else Spelling(word[cut:], as_first=traits_as_first(word) - _NOT_OF_A_TAIL)


@lru_cache(maxsize=4096)
def _variants(spelling: Spelling, left: End, right: End, sandhi: SandhiOptions) -> list[Variant]:
    """Return the variants of one spelling, cached."""
    return variants_of(((spelling,),), left, right, *sandhi)


@lru_cache(maxsize=256)
def _head_slot(spellings: tuple[Spelling, ...], right: End, sandhi: SandhiOptions) -> Slot:
    """Return one slot for some heads or, with sandhi on the right too, for words too short to cut."""
    each = (variant for spelling in spellings for variant in _variants(spelling, "sandhi", right, sandhi))
    return Slot(list(dict.fromkeys(each)), outermost=right == "sandhi")


@lru_cache(maxsize=1024)
def _tail_slot(tail: Spelling, sandhi: SandhiOptions) -> Slot:
    """Return the slot that matches a tail before any next word."""
    return Slot(_variants(tail, "cut", "sandhi", sandhi), outermost=True)


@lru_cache(maxsize=4096)
def _first_letters(steady: str, tail: Spelling, count: int, sandhi: SandhiOptions) -> list[str]:
    """Return each way that unchanged letters and a tail can begin in a text, up to `count` letters."""
    if len(steady) >= count:
        return [steady[:count]]
    return minimal_prefixes(
        (steady + variant.unmarked)[:count] for variant in _variants(tail, "cut", "sandhi", sandhi)
    )


@lru_cache(maxsize=2048)
def _first_letters_of_set(endings: _EndingSets, number: int, count: int, sandhi: SandhiOptions) -> list[str]:
    """Return each way that the endings of one set can begin in a text, up to `count` letters."""
    closes = endings.sets[number]
    return minimal_prefixes(
        start for close in closes for start in _first_letters(close.steady, close.tail, count, sandhi)
    )


_OPENING = 6
"""The most letters of a form that the substring index can use."""
_FURTHEST = 24
"""No ending is longer, with its sandhi and its neighbours."""
_NO_SET = -1
_GAPS_ALLOWED = {
    "": [True for _ in Gap],
    "-": [gap != Gap.NONE for gap in Gap],
    "=": [gap == Gap.NONE for gap in Gap],
}


class _InflectedForm(NamedTuple):
    """One inflected form of a headword."""

    headword: int
    """Its headword's index among those searched for."""
    word: str
    remark: str = ""
    """How the text writes its inside otherwise, if it does."""


class _Start(NamedTuple):
    """A stem, which one of a set of endings follows, or a whole form, which only its tail does."""

    form: _InflectedForm
    head: Spelling
    body: str
    """The folded letters between the head and the ending or tail."""
    endings: int = _NO_SET
    tail: Spelling | None = None
    mark: str = ""
    """`-` if the cell at `marked` must have a gap before it, and `=` if it must have none."""
    marked: int = 0
    """An offset from the head's end."""


class FormMatches(NamedTuple):
    """Match n starts at the candidate `row[n]`, and is `forms[form[n]]`."""

    row: Indices
    end: Positions
    form: Indices
    head: Indices
    tail: Indices
    """With `head`, its variants, as numbers in `variants`."""
    forms: list[_InflectedForm]
    variants: list[Variant]


class ParadigmMatcher:
    """Matches the forms of some headwords: head, rest of the stem, start of the ending, and tail."""

    def __init__(
        self, paradigms: Sequence[Inflections], sandhi: SandhiOptions, *, respelt: bool = False
    ) -> None:
        """Prepare the stems. With `respelt`, a noun may have inner sandhi undone, or a wrong nasal."""
        self.paradigms = paradigms
        self._sandhi = sandhi
        self._endings = _standard_endings(any(one.headword.base for one in paradigms), sandhi.analyser)
        self._starts: list[_Start] = []
        self._short: dict[str, list[int]] = {}
        """Forms too short to cut, each with its headwords."""
        for number, inflections in enumerate(paradigms):
            self._add(number, inflections, inner_edits(inflections.headword) if respelt else ())
        heads = sorted({start.head for start in self._starts}, key=_head_key)
        self._heads = _head_slot(tuple(heads), "cut", sandhi) if heads else None
        short = tuple(map(uncut_spelling, self._short))
        self._wholes = _head_slot(short, "sandhi", sandhi) if short else None

    @cached_property
    def openings(self) -> Slot:
        """A slot of the forms' first letters. It matches wherever a form does, and in more places."""
        heads: dict[str, set[str]] = {}
        for variant in self._heads.variants if self._heads else ():
            heads.setdefault(variant.source, set()).add(variant.unmarked)
        openings = {variant.unmarked for variant in self._wholes.variants} if self._wholes else set()
        for start in self._starts:
            for head in heads[start.head.letters]:
                openings.update(self._openings(head + start.body, start))
        slot = Slot([Variant(f" {letters}", "") for letters in minimal_prefixes(openings)], outermost=True)
        slot.looks_beyond = _FURTHEST + max((len(start.form.word) for start in self._starts), default=0)
        return slot

    def match(self, cells: Cells, places: Positions) -> FormMatches:
        """Return every form that starts at one of the positions."""
        forms: dict[_InflectedForm, int] = {}
        variants: list[Variant] = []
        parts = [np.zeros((5, 0), np.int64)]
        parts += self._match_long(cells, places, forms, variants)
        parts += self._match_short(cells, places, forms, variants)
        row, end, form, head, tail = np.concatenate(parts, axis=1)
        return FormMatches(row, end, form, head, tail, list(forms), variants)

    def _add(self, number: int, inflections: Inflections, edits: Sequence[Edit]) -> None:
        """Add one headword's stems and whole forms, each also as the edits respell it."""
        endings, headword = self._endings, inflections.headword.word
        words = dict.fromkeys(
            one.letters for one in inflections.whole_forms if not inflections.has_stem_for(one)
        )
        starts = []
        for stem, inflection in dict.fromkeys((one.letters, one.inflection) for one in inflections.stems):
            words.update(dict.fromkeys(stem + ending for ending in endings.uncut[inflection]))
            starts += [(stem + consonants, some) for consonants, some in endings.sets_of[inflection].items()]
        starts += [(word, _NO_SET) for word in words]
        for letters, some in starts:
            form = _InflectedForm(number, letters)
            if start := self._start(form, letters, some):
                self._starts.append(start)
            elif len(letters) > 1 or letters == headword:
                self._short.setdefault(letters, []).append(number)
            for edit in edits:
                if letters.startswith(headword[: edit.end]):
                    written = letters[: edit.start] + edit.letters + letters[edit.end :]
                    self._starts += filter(
                        None, [self._start(form._replace(remark=edit.remark), written, some)]
                    )

    def _start(self, form: _InflectedForm, written: str, endings: int) -> _Start | None:
        """Cut a stem or a whole form into its parts, or return None if it is too short.

        A stem can always be cut before its ending's vowel.
        """
        is_stem = endings != _NO_SET
        before, mark, after = written.partition("-" if "-" in written else "=")
        written = before + after
        head, tail = (
            _head_of(written + "a" * is_stem),
            None if is_stem else _tail_of(written),
        )
        end = len(written) - (len(tail.letters) if tail else 0)
        if head is None or not (is_stem or tail) or len(head.letters) > end:
            return None
        analyser = self._sandhi.analyser
        body = fold(written[len(head.letters) : end], analyser)
        if not mark:
            return _Start(form, head, body, endings, tail)
        marked = len(body) - len(fold(written[len(before) : end], analyser))
        return _Start(form, head, body, endings, tail, mark, marked)

    def _openings(self, known: str, start: _Start) -> list[str]:
        """Return each way that the known letters can go on, up to the length that an index uses."""
        count = _OPENING - len(known)
        if count <= 0:
            return [known]
        if start.tail:
            return [known + rest for rest in _first_letters("", start.tail, count, self._sandhi)]
        return [
            known + rest for rest in _first_letters_of_set(self._endings, start.endings, count, self._sandhi)
        ]

    @cached_property
    def _tables(self) -> tuple[_Trie, Indices, Indices, Indices, list[Spelling]]:
        """The stems' trie, each head variant's root, each start's endings and tail, and the tails."""
        assert self._heads is not None
        roots = {start.head.letters: 0 for start in self._starts}
        roots = {letters: number for number, letters in enumerate(roots)}
        own = (start.tail for start in self._starts if start.tail)
        tails = {tail: number for number, tail in enumerate(dict.fromkeys([*self._endings.tails, *own]))}
        return (
            _Trie([(roots[start.head.letters], start.body) for start in self._starts]),
            np.array([roots[variant.source] for variant in self._heads.variants], np.int64),
            np.array([start.endings for start in self._starts], np.int64),
            np.array([tails[start.tail] if start.tail else 0 for start in self._starts], np.int64),
            list(tails),
        )

    @cached_property
    def _marks(self) -> tuple[Indices, NDArray[np.bool_]] | None:
        """Each start's marked cell and the gaps allowed there: pāt-aka can be pādaka, but pātaka can't."""
        if not any(start.mark for start in self._starts):
            return None
        marked = np.array([start.marked for start in self._starts], np.int64)
        return marked, np.array([_GAPS_ALLOWED[start.mark] for start in self._starts])

    def _match_long(
        self, cells: Cells, places: Positions, forms: dict[_InflectedForm, int], variants: list[Variant]
    ) -> Iterator[Indices]:
        """Yield the five arrays of `FormMatches` for the forms that are cut into parts.

        `forms` and `variants` gain the entries that the arrays refer to.
        """
        if self._heads is None:
            return
        stems, roots, sets, tail_of_start, tails = self._tables
        variants += self._heads.variants
        row, head = self._heads.fit(cells, places, leftwards=False)
        at = places[row] + self._heads.lengths[head]
        kept, start = stems.find(cells, at, roots[head])
        if self._marks is not None:
            marked, allowed = self._marks
            fits = allowed[start, cells.take(at[kept] + marked[start], mode="clip") >> GAP_SHIFT]
            kept, start = kept[fits], start[fits]
        row, head, at = row[kept], head[kept], at[kept] + stems.lengths[start]

        endings = self._endings
        is_stem = sets[start] != _NO_SET
        with_ending, complete = np.flatnonzero(is_stem), np.flatnonzero(~is_stem)
        ended, close = endings.trie.find(cells, at[with_ending], sets[start[with_ending]])
        tried = np.concatenate([with_ending[ended], complete])
        at = at[tried]
        at[: len(close)] += endings.trie.lengths[close]
        tail = np.concatenate([endings.tail_numbers[close], tail_of_start[start[complete]]])

        fitting, lengths, tail_variant = self._match_tails(cells, at, tail, tails, variants)
        kept, close = tried[fitting], np.append(close, len(endings.closes)).take(fitting, mode="clip")
        codes, form = np.unique(start[kept] * (len(endings.closes) + 1) + close, return_inverse=True)
        numbers = [forms.setdefault(self._form(code), len(forms)) for code in codes.tolist()]
        form = np.array(numbers, np.int64)[form]
        yield np.stack([row[kept], at[fitting] + lengths, form, head[kept], tail_variant])

    def _match_tails(
        self, cells: Cells, at: Positions, tail: Indices, tails: list[Spelling], variants: list[Variant]
    ) -> Indices:
        """Return three rows: the positions that their tail fits, its length, and its variant."""
        order = tail.astype(np.int16).argsort(kind="stable")
        counts = np.bincount(tail)
        ends, parts = counts.cumsum(), [np.zeros((3, 0), np.int64)]
        for number in np.flatnonzero(counts).tolist():
            some = order[ends[number] - counts[number] : ends[number]]
            slot = _tail_slot(tails[number], self._sandhi)
            kept, variant = slot.fit(cells, at[some], leftwards=False)
            parts.append(np.array([some[kept], slot.lengths[variant], variant + len(variants)]))
            variants += slot.variants
        return np.concatenate(parts, axis=1)

    def _form(self, code: int) -> _InflectedForm:
        """Return the form that a code of a start and an ending stands for."""
        number, close = divmod(code, len(self._endings.closes) + 1)
        start = self._starts[number]
        ending = "" if start.tail else self._endings.closes[close].letters
        return _InflectedForm(start.form.headword, start.form.word + ending, start.form.remark)

    def _match_short(
        self, cells: Cells, places: Positions, forms: dict[_InflectedForm, int], variants: list[Variant]
    ) -> Iterator[Indices]:
        """Yield the five arrays of `FormMatches` for the forms that are too short to cut."""
        if self._wholes is None:
            return
        row, variant = self._wholes.fit(cells, places, leftwards=False)
        end, first = places[row] + self._wholes.lengths[variant], len(variants)
        variants += self._wholes.variants
        for number in np.flatnonzero(np.bincount(variant)).tolist():
            word, some = self._wholes.variants[number].source, np.flatnonzero(variant == number)
            for headword in self._short[word]:
                form = np.full(len(some), forms.setdefault(_InflectedForm(headword, word), len(forms)))
                yield np.array([row[some], end[some], form, *[variant[some] + first] * 2])


def _head_key(head: Spelling) -> tuple[str, str, list[str]]:
    """Return a sort key for a head that is the same in every process."""
    return head.letters, head.follows, sorted(trait.name for trait in head.as_second)
