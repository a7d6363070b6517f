"""From a pattern to its graded hits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.folds import VERSION
from sandhi_index.errors import QueryError
from sandhi_index.matching import grading
from sandhi_index.matching.candidates import (
    Candidates,
    ChosenPassages,
    batches,
    choose_anchor,
    places_to_test,
)
from sandhi_index.matching.grading.readings import key
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import PassageSet
from sandhi_index.matching.kernel.resources import map_on_cores
from sandhi_index.matching.kernel.slots import Places, Slot
from sandhi_index.matching.matches import Matches, Reading, best_of_each, merged
from sandhi_index.matching.patterns.compiler import Branch, Pattern, pattern_of
from sandhi_index.matching.patterns.variants import Variant
from sandhi_index.matching.terms import Term

# -- Take a batch of candidates through the slots of a branch.


Path = tuple[Variant, ...]

_LARGEST_CODE = 1 << 62
_CODES_IN_A_TABLE = 1 << 12


class Walk(NamedTuple):
    """Matches: each one's candidate, its cells, and which of `paths` it has taken."""

    candidate: Places
    start: Places
    end: Places
    path: Places
    paths: list[Path]


class _Choices:
    """The variants that each match has taken so far, as the digits of one number."""

    def __init__(self, count: int) -> None:
        self.codes = np.zeros(count, np.int64)
        self.paths: list[Path] = [()]
        self._slots: list[Slot] = []
        self._limit = 1

    def take(self, rows: Places, slot: Slot, variant: Places) -> None:
        self.codes = self.codes[rows]
        if self._limit * len(slot.variants) > _LARGEST_CODE:
            self.settle()
        if len(slot.variants) > 1:
            self.codes *= len(slot.variants)
            self.codes += variant
        self._slots.append(slot)
        self._limit *= len(slot.variants)

    def settle(self) -> None:
        """Spell out the paths that were taken, and make each code the number of its path."""
        taken, self.codes = _numbered(self.codes, self._limit)
        self.paths = list(map(self._path, taken))
        self._slots, self._limit = [], len(taken)

    def _path(self, code: int) -> Path:
        steps = []
        for slot in reversed(self._slots):
            code, variant = divmod(code, len(slot.variants))
            steps.append(slot.variants[variant])
        return (*self.paths[code], *reversed(steps))


def walk(branch: Branch, first: int, batch: Candidates) -> Walk:
    """Match the slots from the anchor's to the last, then back to the first."""
    candidate, start, end = np.arange(len(batch.at)), batch.at, batch.at
    choices = _Choices(len(candidate))
    for number in (*range(first, len(branch.slots)), *range(first - 1, -1, -1)):
        slot, leftwards = branch.slots[number], number < first
        rows, variant = slot.fit(batch.cells, start if leftwards else end, leftwards=leftwards)
        if not len(rows):
            return Walk(rows, rows, rows, rows, [])
        candidate, start, end = candidate[rows], start[rows], end[rows]
        if leftwards:
            start -= slot.lengths[variant]
        else:
            end += slot.lengths[variant]
        choices.take(rows, slot, variant)
        if len(rows) > 2 * len(batch.at):  # wildcards can reach one place in many ways
            kept = _without_repeats(start, end, choices)
            candidate, start, end, choices.codes = (
                candidate[kept],
                start[kept],
                end[kept],
                choices.codes[kept],
            )
    choices.settle()
    ahead = len(branch.slots) - first
    paths = [(*reversed(path[ahead:]), *path[:ahead]) for path in choices.paths] if first else choices.paths
    return Walk(candidate, start, end, choices.codes, paths)


def _numbered(codes: Places, limit: int) -> tuple[list[int], Places]:
    """The distinct codes in order, and each code's place among them."""
    if limit > max(_CODES_IN_A_TABLE, len(codes)):
        ordered = np.sort(codes)
        taken = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        return taken.tolist(), taken.searchsorted(codes)
    taken = np.bincount(codes).nonzero()[0]
    numbers = np.empty(limit, np.int64)
    numbers[taken] = np.arange(len(taken))
    return taken.tolist(), numbers[codes]


def _without_repeats(start: Places, end: Places, choices: _Choices) -> Places:
    """One of the matches that have read the same cells as the same letters of the query."""
    choices.settle()
    numbers: dict[str, int] = {}
    sources = ("|".join([variant.source for variant in path]) for path in choices.paths)
    source = np.array([numbers.setdefault(one, len(numbers)) for one in sources])
    keys = np.stack([choices.codes, source[choices.codes], end, start])
    order = np.lexsort(keys)
    ordered = keys[1:, order]
    kept: Places = order[np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])]
    return kept


# -- From a pattern to its graded hits.


MOST_HITS = 60_000_000
"""About a gigabyte of hits."""
_WORTH_THREADS = 20_000
"""Candidates in one batch."""
_SCANNED_FOR_A_LOOKUP = 4
"""Taking one place from the index costs as much as scanning this many cells."""
_SCANNED_AT_NO_COST = 30_000
"""So many cells are scanned sooner than the index is asked."""


def check(term: Term) -> None:
    """Raise the QueryError that a search for the term would."""
    pattern_of(term, False, VERSION)


def effort(term: Term, texts: Sequence[Letters]) -> float:
    """About how many places a search of all the texts would test."""
    if not texts:
        return 0
    return sum(
        places_to_test(branch, texts) for branch in pattern_of(term, False, texts[0].analyser).branches
    )


def find(
    term: Term,
    texts: Sequence[Letters],
    *,
    within: PassageSet | None = None,
    open_edges: bool = False,
    graded: bool = True,
) -> Matches:
    """Every place where the term stands, in order. Passages are numbered straight through the texts.

    `within` names the only passages to look in. With `open_edges` a passage's edge passes for any neighbour,
    as when the passages are single words.
    """
    if not texts:
        check(term)
    parts, count, first = [], 0, 0
    for analyser, run in groupby(texts, lambda text: text.analyser):
        alike = list(run)
        search = _Search(term, pattern_of(term, open_edges, analyser), graded, open_edges)
        end = first + sum(map(len, alike))
        chosen = None if within is None else within[slice(*within.searchsorted([first, end]))]
        for part in (
            search.everywhere(alike, first) if chosen is None else search.within(alike, first, chosen)
        ):
            parts.append(part)
            count += len(part)
            if count > MOST_HITS:
                raise QueryError(f"a term has over {MOST_HITS:,} hits. Search for a longer word or a phrase.")
        first = end
    return merged(parts, are_rivals=bool(term.traits.expansion))


class _Search(NamedTuple):
    """Gives the hits of each branch in each batch of candidates, in texts that one analyser made."""

    term: Term
    pattern: Pattern
    graded: bool
    open_edges: bool

    def everywhere(
        self, texts: Sequence[Letters], first: int, chosen: ChosenPassages | None = None
    ) -> Iterator[Matches]:
        first_passages = list(accumulate(map(len, texts), initial=first))
        if first_passages[-1] == first:
            return

        if self.term.traits.by_headword:
            yield from self._by_headword(texts, first_passages, chosen)
            return

        def jobs() -> Iterator[tuple[Branch, int, Candidates]]:
            for branch in self.pattern.branches:
                anchor = choose_anchor(branch, texts)
                yield from ((branch, anchor.slot, batch) for batch in batches(branch, anchor, texts, chosen))

        def hits_in(job: tuple[Branch, int, Candidates]) -> Matches | None:
            found = walk(*job)
            return _hits(self, job[2], found, texts, first_passages) if found.paths else None

        yield from filter(None, map_on_cores(hits_in, jobs(), lambda job: len(job[2].at) >= _WORTH_THREADS))

    def _by_headword(
        self, texts: Sequence[Letters], first_passages: list[int], chosen: ChosenPassages | None
    ) -> Iterator[Matches]:
        from sandhi_index.matching.headwords.paradigm_hits import hits_among

        (branch,) = self.pattern.branches
        candidates = batches(branch, choose_anchor(branch, texts), texts, chosen)
        for found in hits_among(self.term, self.open_edges, texts[0].analyser, candidates, self.graded):
            passage, offset = _in_passages(found.place, texts, first_passages)
            end, reading = offset + found.length.astype(np.int32), found.reading.astype(np.int32)
            yield Matches(passage, offset, end, found.score, reading, found.readings)

    def within(self, texts: Sequence[Letters], first: int, passages: PassageSet) -> Iterator[Matches]:
        """Scans a copy of the passages, unless the index leads to fewer places."""
        if not len(passages):
            return
        chosen = ChosenPassages(texts, passages - first)
        touched = [text for text in texts if text in chosen]
        to_scan = chosen.size * len(self.pattern.branches)
        if to_scan > _SCANNED_AT_NO_COST and to_scan > _SCANNED_FOR_A_LOOKUP * effort(self.term, touched):
            yield from self.everywhere(texts, first, chosen)
            return
        for hits in self.everywhere([chosen.copy()], 0):
            yield replace(hits, passage=passages[hits.passage].astype(np.int32))


def _words(sources: list[str]) -> tuple[list[str], Places]:
    """The distinct words, and which each source is. Spellings of one word, as tad and tat, are no rivals."""
    first_with_key: dict[str, str] = {}
    alike = {word: first_with_key.setdefault(key(word), word) for word in sorted(set(sources))}
    numbers = {word: number for number, word in enumerate(first_with_key.values())}
    return list(numbers), np.array([numbers[alike[source]] for source in sources], np.int64)


def _hits(
    search: _Search, batch: Candidates, found: Walk, texts: Sequence[Letters], first_passages: list[int]
) -> Matches:
    term, pattern, graded, _ = search
    readings = list(map(pattern.reading, found.paths))
    words, word_of = _words([reading.word for reading in readings])

    # One find for each word at each place: the shortest, then the one with the fewest rules.
    place = (batch.texts[found.candidate] << 32) + (batch.places - batch.at)[found.candidate] + found.start
    start, end, path_of = found.start, found.end, found.path
    if (place[1:] <= place[:-1]).any():
        lengths = np.empty(len(readings), np.int64)
        lengths[path_of] = end - start
        keys = [
            (word, reading.word, length, _plainness(reading))
            for word, length, reading in zip(word_of.tolist(), lengths.tolist(), readings, strict=True)
        ]
        rank = np.argsort(sorted(range(len(readings)), key=keys.__getitem__))
        order = (place * len(readings) + rank[path_of]).argsort(kind="stable")
        place, read_as = place[order], word_of[path_of[order]]
        first = np.concatenate([[True], (place[1:] != place[:-1]) | (read_as[1:] != read_as[:-1])])
        if not first.all():
            place, order = place[first], order[first]
        start, end, path_of = start[order], end[order], path_of[order]

    if graded:
        score = grading.scores(grading.Finds(term, batch.cells, start, end, place, word_of[path_of], words))
    else:
        score = np.zeros(len(place), np.float32)
    best, score = best_of_each(place, score)
    place = place[best]
    passage, offset = _in_passages(place, texts, first_passages)
    length = (end - start)[best].astype(np.int32)
    return Matches(passage, offset, offset + length, score, path_of[best].astype(np.int32), readings)


def _plainness(reading: Reading) -> tuple[object, ...]:
    """Less for the reading that needs less explaining. Its last parts make ties fall alike in any batch."""
    return len(reading.remarks), len(reading.rules), reading.rules, reading.remarks


def _in_passages(
    place: Places, texts: Sequence[Letters], first_passages: list[int]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Places, in order and with their text's number in the high half, as passages and offsets in them."""
    low, high = place.item(0) >> 32, place.item(-1) >> 32
    bounds = place.searchsorted(np.arange(low, high + 2) << 32).tolist()
    within, passages, openings = place.astype(np.uint32), [], []
    for text, first, end in zip(texts[low:], bounds, bounds[1:], strict=False):
        passages.append(text.starts[1:].searchsorted(within[first:end], "right"))
        openings.append(text.starts.take(passages[-1]))
    passage = np.concatenate(passages, dtype=np.int32)
    passage += np.array(first_passages[low : high + 1], np.int32).repeat(list(map(len, passages)))
    return passage, (within - np.concatenate(openings)).view(np.int32)
