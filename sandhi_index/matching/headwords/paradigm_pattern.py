"""The pattern of a search by headword. The kernel finds where a form may start, and this matches the rest."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import GAP_SHIFT, Cells, Gap
from sandhi_index.analyzers.folds import VERSION, fold
from sandhi_index.matching.headwords import form_parts
from sandhi_index.matching.headwords.form_parts import Sandhi
from sandhi_index.matching.headwords.sought import inflections_sought, inner_edits
from sandhi_index.matching.headwords.trie import Trie
from sandhi_index.matching.kernel.slots import Places, Slot
from sandhi_index.matching.patterns.inner import Edit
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
_GAPS_ALLOWED = {
    "": [True for _ in Gap],
    "-": [gap != Gap.NONE for gap in Gap],
    "=": [gap == Gap.NONE for gap in Gap],
}


class Form(NamedTuple):
    headword: int
    """Its number among those sought."""
    word: str
    remark: str = ""
    """How the text writes its inside otherwise, if it does."""


class _Start(NamedTuple):
    """A stem, which one of a set of endings follows, or a whole form, which only its tail does."""

    form: Form
    head: Spelling
    body: str
    """Folded."""
    endings: int = _NO_SET
    tail: Spelling | None = None
    mark: str = ""
    """`-` if the cell at `marked` must have a gap before it, and `=` if it must have none."""
    marked: int = 0
    """Counted from the head's end."""


class Matched(NamedTuple):
    """Match n starts at the candidate `row[n]`, and is `forms[form[n]]`."""

    row: Places
    end: Places
    form: Places
    head: Places
    tail: Places
    """With `head`, its variants, as numbers in `variants`."""
    forms: list[Form]
    variants: list[Variant]


class ParadigmPattern:
    """A form is a head, a stem's other letters, an ending's steady letters and a tail, matched in turn."""

    def __init__(self, sought: Sequence[Inflections], sandhi: Sandhi, *, respelt: bool = False) -> None:
        """With `respelt`, a noun may also have the sandhi of its members undone, or a wrong nasal."""
        self.sought = sought
        self._sandhi = sandhi
        self._endings = form_parts.standard_endings(any(one.headword.base for one in sought), sandhi.analyser)
        self._starts: list[_Start] = []
        self._short: dict[str, list[int]] = {}
        """Forms too short to cut, each with its headwords."""
        for number, inflections in enumerate(sought):
            self._add(number, inflections, inner_edits(inflections.headword) if respelt else ())
        heads = sorted({start.head for start in self._starts}, key=_in_order)
        self._heads = form_parts.slot_of(tuple(heads), "cut", sandhi) if heads else None
        short = tuple(map(whole, self._short))
        self._wholes = form_parts.slot_of(short, "sandhi", sandhi) if short else None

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
        slot.looks_beyond = _FURTHEST + max((len(start.form.word) for start in self._starts), default=0)
        return slot

    def match(self, cells: Cells, places: Places) -> Matched:
        """Every form that starts at one of the places."""
        forms: dict[Form, int] = {}
        variants: list[Variant] = []
        parts = [np.zeros((5, 0), np.int64)]
        parts += self._match_long(cells, places, forms, variants)
        parts += self._match_short(cells, places, forms, variants)
        row, end, form, head, tail = np.concatenate(parts, axis=1)
        return Matched(row, end, form, head, tail, list(forms), variants)

    def _add(self, number: int, inflections: Inflections, edits: Sequence[Edit]) -> None:
        endings, headword = self._endings, inflections.headword.word
        words = dict.fromkeys(one.letters for one in inflections.wholes if not inflections.has_stem_for(one))
        starts = []
        for stem, inflection in dict.fromkeys((one.letters, one.inflection) for one in inflections.stems):
            words.update(dict.fromkeys(stem + ending for ending in endings.uncut[inflection]))
            starts += [(stem + consonants, some) for consonants, some in endings.sets_of[inflection].items()]
        starts += [(word, _NO_SET) for word in words]
        for letters, some in starts:
            form = Form(number, letters)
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

    def _start(self, form: Form, written: str, endings: int) -> _Start | None:
        """None if it is too short to cut. A stem can always be cut before its ending's vowel."""
        is_stem = endings != _NO_SET
        before, mark, after = written.partition("-" if "-" in written else "=")
        written = before + after
        head, tail = (
            form_parts.head_of(written + "a" * is_stem),
            None if is_stem else form_parts.tail_of(written),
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
        count = _OPENING - len(known)
        if count <= 0:
            return [known]
        if start.tail:
            return [known + rest for rest in form_parts.first_letters("", start.tail, count, self._sandhi)]
        return [
            known + rest
            for rest in form_parts.first_letters_of_set(self._endings, start.endings, count, self._sandhi)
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

    @cached_property
    def _marks(self) -> tuple[Places, NDArray[np.bool_]] | None:
        """Each start's marked cell and the gaps allowed there: pāt-aka can be pādaka, but pātaka can't."""
        if not any(start.mark for start in self._starts):
            return None
        marked = np.array([start.marked for start in self._starts], np.int64)
        return marked, np.array([_GAPS_ALLOWED[start.mark] for start in self._starts])

    def _match_long(
        self, cells: Cells, places: Places, forms: dict[Form, int], variants: list[Variant]
    ) -> Iterator[Places]:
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
        self, cells: Cells, at: Places, tail: Places, tails: list[Spelling], variants: list[Variant]
    ) -> Places:
        """Three rows: which places their tail fits, over how many cells, and as which of `variants`."""
        order = tail.astype(np.int16).argsort(kind="stable")
        counts = np.bincount(tail)
        ends, parts = counts.cumsum(), [np.zeros((3, 0), np.int64)]
        for number in np.flatnonzero(counts).tolist():
            some = order[ends[number] - counts[number] : ends[number]]
            slot = form_parts.tail_slot(tails[number], self._sandhi)
            kept, variant = slot.fit(cells, at[some], leftwards=False)
            parts.append(np.array([some[kept], slot.lengths[variant], variant + len(variants)]))
            variants += slot.variants
        return np.concatenate(parts, axis=1)

    def _form(self, code: int) -> Form:
        number, close = divmod(code, len(self._endings.closes) + 1)
        start = self._starts[number]
        ending = "" if start.tail else self._endings.closes[close].letters
        return Form(start.form.headword, start.form.word + ending, start.form.remark)

    def _match_short(
        self, cells: Cells, places: Places, forms: dict[Form, int], variants: list[Variant]
    ) -> Iterator[Places]:
        if self._wholes is None:
            return
        row, variant = self._wholes.fit(cells, places, leftwards=False)
        end, first = places[row] + self._wholes.lengths[variant], len(variants)
        variants += self._wholes.variants
        for number in np.flatnonzero(np.bincount(variant)).tolist():
            word, some = self._wholes.variants[number].source, np.flatnonzero(variant == number)
            for headword in self._short[word]:
                form = np.full(len(some), forms.setdefault(Form(headword, word), len(forms)))
                yield np.array([row[some], end[some], form, *[variant[some] + first] * 2])


@lru_cache(maxsize=32)
def paradigm_pattern(term: Term, open_edges: bool = False, analyser: int = VERSION) -> ParadigmPattern:
    return ParadigmPattern(
        inflections_sought(term), Sandhi(term.rules, open_edges, analyser), respelt=term.rules == "all"
    )


def _in_order(head: Spelling) -> tuple[str, str, list[str]]:
    return head.letters, head.follows, sorted(trait.name for trait in head.as_second)
