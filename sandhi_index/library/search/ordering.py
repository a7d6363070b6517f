"""The orders of a concordance. Ties fall back on place, so none depends on an index's layout."""

from collections.abc import Iterator
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from sandhi_index.analyzers.alphabet import CODE, CODE_MASK, CONSONANTS, GAP_SHIFT, KEY, VOWELS
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.works import Work
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.store import ORDER_BITS, ORDER_MASK, Integers
from sandhi_index.matching.kernel.arrays import group_by_text, passage_lengths
from sandhi_index.query.filters import COMMENTARY

Sort = Literal["grade", "score", "place", "left", "right", "date", "best"]
SORTS: tuple[Sort, ...] = get_args(Sort)

_LETTERS_A_KEY = 10
_POSSIBLE = 1 << 62
_FURTHER = 1 << 61
_NOT_THE_LINE = 1 << (ORDER_BITS - 1)  # it orders the hits within one section

_LEADING = 3  # hits from each work
_SURE = 0.95  # among hits with at least this score, the earliest lead
_ONE_PAGE = 20
_A_LINE = 20  # letters
_UNDATED = 1100
"""The year at which an undated work is placed among those that may be the source of a line."""
_HOLDS_MORE = 150
"""A passage that holds much more than a line may be quoting it, so it is placed so many years later."""
_SHORT_WORK = 10_000  # syllables added to every work, so that one hit in a short hymn doesn't come first


def first_rows(index: OpenIndex, found: HitTable, sort: Sort, count: int) -> Integers:
    """Return the first `count` rows in an order. Only the rows that can be among them are sorted."""
    if sort not in SORTS:
        raise SandhiIndexError(f"There is no order named {sort!r}. Choose one of {', '.join(SORTS)}.")
    if sort in _RANKED_ORDERS and 0 < count <= np.count_nonzero(found.likely) < len(found):
        # The possible hits come after these, and may be millions.
        likely = np.flatnonzero(found.likely)
        ranks = _best_keys(index, found.where(likely), count, found) if sort == "best" else found.ids[likely]
        leading = _top_rows(ranks, count)
        return likely[leading[ranks[leading].argsort(kind="stable")[:count]]]
    key = _best_keys(index, found, count, found) if sort == "best" else _sort_keys(index, found, sort)
    rows = _top_rows(key, count)
    # The sort is stable, which keeps the hits of one piece in their order.
    keys = [key[rows]]
    if sort in ("left", "right"):
        keys.append(_context_keys(found.where(rows), sort, _LETTERS_A_KEY))
    if sort in ("score", "left", "right"):
        keys.append(found.ids[rows])
    return rows[np.lexsort(keys[::-1])[:count]]


def _top_rows(key: NDArray[np.int64] | NDArray[np.float32], count: int) -> Integers:
    """Return the rows with the `count` least keys, and any that tie with those."""
    if not 0 < count < len(key):
        return np.arange(len(key))
    return np.flatnonzero(key <= np.partition(key, count - 1)[count - 1])


def _sort_keys(index: OpenIndex, found: HitTable, sort: Sort) -> NDArray[np.int64] | NDArray[np.float32]:
    """Return each hit's sort key for any order but `best`."""
    if sort == "place":
        return found.ids
    if sort == "grade":
        return np.where(found.likely, found.ids, found.ids | _POSSIBLE)
    if sort == "score":
        return -found.matches.score
    if sort == "date":
        return _date_keys(index, found) | np.where(found.likely, 0, _POSSIBLE)
    return _context_keys(found, sort, 0)


def _date_keys(index: OpenIndex, found: HitTable) -> NDArray[np.int64]:
    """Return sort keys by the middle of each work's range of dates, with the undated last."""

    def when(number: int) -> tuple[int, ...]:
        years = index.sections.all[number].work.years
        return (0, years.middle, years.first) if years else (1,)

    sections = index.sections.numbers(found.ids)
    return _section_order_keys(
        found, sections, sorted(np.flatnonzero(np.bincount(sections)).tolist(), key=when)
    )


def source_rank(work: Work, is_the_line: bool) -> tuple[bool, int]:
    """Return a key that is least for the likeliest source of a line: in a root text, and in the earliest."""
    year = years.middle if (years := work.years) else _UNDATED
    return work.layer == COMMENTARY, year + _HOLDS_MORE * (not is_the_line)


def _best_keys(index: OpenIndex, found: HitTable, count: int, every: HitTable) -> NDArray[np.int64]:
    """Return sort keys for `best`: a few sure hits from each work, the other likely ones, the possible ones.

    `found` is `every` hit, or just the likely ones.
    """
    sections, size = index.sections.numbers(found.ids), len(index.sections.all)
    of_every = sections if every is found else index.sections.numbers(every.ids)
    likely, possible = (tally.tolist() for tally in every.tally(of_every, size))
    is_new_passage = np.diff(found.ids[found.likely], prepend=-1) != 0
    passages = np.bincount(sections[found.likely][is_new_passage], minlength=size)
    is_line = _fill_their_passage(found) if _is_a_phrase(every) else None
    with_line = None if is_line is None else set(sections[is_line & found.likely].tolist())
    ranked, leading = _rank_sections(index, passages.tolist(), possible, with_line)
    keys = _section_order_keys(found, sections, ranked)
    keys |= np.where(found.likely, _FURTHER, _POSSIBLE)
    if is_line is not None:
        keys |= np.where(is_line, 0, _NOT_THE_LINE)
    if len(leading) < 2 or sum(likely) <= _ONE_PAGE:  # then no work crowds out another
        return keys
    # Only as many works as fill the page need their hits chosen.
    needed = int(np.searchsorted(np.cumsum([min(likely[number], _LEADING) for number in leading]), count)) + 1
    is_needed = np.zeros(len(likely), bool)
    is_needed[leading[:needed]] = True
    rows = np.flatnonzero(is_needed[sections] & found.likely)
    ids = found.ids[rows]
    doubt = -np.minimum(found.matches.score[rows], _SURE)
    repeats_a_passage = np.diff(ids, prepend=-1) == 0
    rows = rows[np.lexsort((ids, doubt, keys[rows] & _NOT_THE_LINE, repeats_a_passage, sections[rows]))]
    turns = np.arange(len(rows)) - np.searchsorted(sections[rows], sections[rows])
    keys[rows[turns < _LEADING]] &= ~_FURTHER
    return keys


def _is_a_phrase(found: HitTable) -> bool:
    """Return whether these are the hits of several words in a row, typed with their spaces or without."""
    if not len(found):
        return False
    matches = found.matches
    return " " in matches.readings[matches.reading[0]].word or (matches.end - matches.start).min() >= _A_LINE


def _rank_sections(
    index: OpenIndex, likely: list[int], possible: list[int], with_line: set[int] | None
) -> tuple[list[int], list[int]]:
    """Rank the sections with hits by how much the word matters in them. Also return those that may lead.

    A word matters where it is both frequent and dense, so the weight is its count times its rate. `likely`
    counts passages, as a refrain or one long argument repeats a word. Of the sections that share a title and
    an author only the first leads, and a duplicate comes after all the others.

    For a phrase, its likeliest source comes first. `with_line` then has the sections in which a passage is
    mostly the phrase.
    """
    weights, sections = {}, index.sections
    for number, (sure, unsure) in enumerate(zip(likely, possible, strict=True)):
        if sure or unsure:
            section = sections.all[number]
            size = section.syllables + _SHORT_WORK
            is_duplicate = any(likely[original] for original in sections.originals(number))
            as_source = () if with_line is None else source_rank(section.work, number in with_line)
            weights[number] = (is_duplicate, as_source, -(sure**2) / size, -(unsure**2) / size)
    ranked = sorted(weights, key=weights.__getitem__)
    firsts: dict[tuple[str, str, str], int] = {}
    for number in ranked:
        if likely[number] and not weights[number][0]:
            work = sections.all[number].work
            firsts.setdefault((work.work, work.author, work.layer), number)
    return ranked, list(firsts.values())


def _section_order_keys(found: HitTable, sections: Integers, order: list[int]) -> NDArray[np.int64]:
    """Return the hits' ids as they would be if their sections were files that stood in this order."""
    ranks = np.zeros(max(order, default=0) + 1, np.int64)
    ranks[order] = np.arange(len(order), dtype=np.int64) << ORDER_BITS
    ids: NDArray[np.int64] = ranks[sections] | found.ids & ORDER_MASK
    return ids


def _context_keys(found: HitTable, side: Sort, skip: int) -> NDArray[np.int64]:
    """Return sort keys made of the ten letters beside each hit, read away from it, in dictionary order."""
    ranks = np.full(CODE_MASK + 1, CODE_MASK, np.uint8)
    ranks[[0, *(CODE[letter] for letter in f"{VOWELS}MH{CONSONANTS}")]] = range(len(CODE) + 1)
    rank_of_cell = ranks[KEY]
    keys = np.zeros(len(found), np.int64)
    for letters, rows, numbers in group_by_text(found.texts, found.passages):
        opening = letters.starts[numbers].astype(np.int64)
        if side == "left":
            step, at = -1, opening + found.matches.start[rows] - 1
            room = at - opening + 1
        else:
            step, at = 1, opening + found.matches.end[rows]
            room = letters.starts[numbers + 1].astype(np.int64) - 1 - at
        key = keys[rows]
        for distance in range(skip, skip + _LETTERS_A_KEY):
            key <<= GAP_SHIFT
            key |= rank_of_cell[letters.cells.take(at + step * distance, mode="clip")] * (distance < room)
    return keys


_RANKED_ORDERS = ("grade", "best")


def rows_by_passage(
    found: HitTable, ordered: Integers, sort: str, offset: int, limit: int
) -> Iterator[Integers]:
    """Yield the rows of each passage, in the order of their first hits; for an AND, best matches first."""
    firsts = ordered[np.sort(np.unique(found.passages[ordered], return_index=True)[1])]
    if found.standing is not None and sort in _RANKED_ORDERS:
        firsts = firsts[np.lexsort([~_fill_their_passage(found)[firsts], -found.standing[firsts]])]
    passages = found.passages[firsts[offset : offset + limit if limit else None]]
    return map(
        np.arange, found.passages.searchsorted(passages), found.passages.searchsorted(passages, "right")
    )


def _fill_their_passage(found: HitTable) -> NDArray[np.bool_]:
    """Return a mask of the hits whose passage is mostly the query: a verse, not the prose quoting it."""
    lengths = passage_lengths(found.texts, found.passages)
    passage = (np.diff(found.passages, prepend=-1) != 0).cumsum() - 1
    filled: NDArray[np.bool_] = (
        2 * np.bincount(passage, found.matches.end - found.matches.start)[passage] > lengths
    )
    return filled
