"""From a text to the most promising places in the part of a library that is searched, and their alignment."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sandhi_index.library.parallels.near_match import NearMatch
from sandhi_index.library.parallels.windows import BatchReader
from sandhi_index.library.parallels.wording import Wording
from sandhi_index.library.search.scopes import Mask, may_be, pieces_in
from sandhi_index.library.search.searched import Searched
from sandhi_index.library.store import Batch, Integers
from sandhi_index.parallels.alignment import align
from sandhi_index.parallels.shortlist import compared, strongest
from sandhi_index.parallels.votes import Votes, votes_for
from sandhi_index.query.filters import REF
from sandhi_index.query.tree import Filter, filters_in

_SPARE = 10
"""Places aligned beyond twice those asked for, as the rough order isn't the final one."""
_BY_VOTES = 10
_ROOM_BY_VOTES = 0.07
_MOST_IN_A_PIECE = 3
_LEAST_FROM_A_CLUSTER = 200
_MOST_FROM_A_CLUSTER = 3000
_ENOUGH_ALLOWED = 0.9


def near_matches(searched: Searched, wording: Wording, most: int, least: float) -> Iterator[NearMatch]:
    """The alignments at the most promising places, good or bad.

    `most` is how many are wanted, or 0 for all, and `least` the share of the letters that a place must have.
    """
    cells = wording.analysis().cells
    wanted = min(max(4 * most, _LEAST_FROM_A_CLUSTER), _MOST_FROM_A_CLUSTER) if most else _MOST_FROM_A_CLUSTER
    batch = searched.index.snapshot.resembling(cells, searched.files, wanted)
    reader = BatchReader(batch)
    votes, numbers = _shortlist(searched, reader, cells, most, least)
    # The text may lie on either side of a place, if its halves are swapped, and may have grown.
    reach = len(cells) + len(cells) // 4 + 16
    for text, number, place, anchor in zip(
        votes.texts.tolist(), numbers.tolist(), votes.places.tolist(), votes.anchors.tolist(), strict=True
    ):
        analyser = batch.texts[text].analyser
        around = reader.around(text, number, place, reach)
        if found := align(wording.analysis(analyser).cells, around.window, anchor, around.place):
            parts = around.parts_of(found.start, found.end)
            pieces = np.array([part.number for part in parts])
            ids, letters = batch.ids(pieces).tolist(), int(reader.lengths(pieces).sum())
            yield NearMatch(wording, analyser, around, found, parts, ids, letters)


def _shortlist(
    searched: Searched, reader: BatchReader, cells: bytes, most: int, least: float
) -> tuple[Votes, Integers]:
    """The places to align, and the piece at each."""
    votes = _strongest_in_files(searched, reader, votes_for(cells, reader.batch.texts), len(cells))
    shares, has_a_line = compared(cells, reader.batch.texts, votes)
    near = (shares >= least - _ROOM_BY_VOTES) | has_a_line
    votes, shares, has_a_line = votes.rows(near), shares[near], has_a_line[near]
    numbers = reader.pieces_at(votes)
    fits = _at_references(searched, reader.batch, numbers)
    by_share = np.lexsort((reader.lengths(numbers), -shares))
    by_share = by_share[(fits & ((shares >= least) | has_a_line))[by_share]]
    # Swapped halves, a heavily altered verse, or one line of a long text have many votes but a small share.
    by_votes = (-votes.weights).argsort(kind="stable")
    by_votes = by_votes[fits[by_votes]][:_BY_VOTES]

    # A long text has votes all along its parallel, and one alignment serves for them all.
    spots = (votes.places - votes.anchors) // max(len(cells) // 4, 1)
    rows: dict[tuple[int, int], int] = {}
    in_piece: Counter[int] = Counter()
    for row in by_share.tolist():
        if most and len(rows) >= 2 * most + _SPARE:
            break
        # A passage is given once, so one that often repeats the text must leave room for others.
        in_piece[numbers.item(row)] += 1
        if in_piece[numbers.item(row)] <= _MOST_IN_A_PIECE:
            rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    for row in by_votes.tolist():
        rows.setdefault((votes.texts.item(row), spots.item(row)), row)
    chosen = np.array(list(rows.values()), np.intp)
    return votes.rows(chosen), numbers[chosen]


def _strongest_in_files(searched: Searched, reader: BatchReader, votes: Votes, letters: int) -> Votes:
    """Finding the file of every vote is slow, and needless if few of the strongest are left out."""

    def is_searched(some: Votes) -> Mask:
        files = reader.batch.files()[reader.pieces_at(some)]
        return files >= 0 if searched.files is None else (files >= 0) & searched.files[files]

    best = strongest(votes, letters)
    kept = is_searched(best)
    if kept.sum() >= _ENOUGH_ALLOWED * len(kept):
        return best.rows(kept)
    return strongest(votes.rows(is_searched(votes)), letters)


def _at_references(searched: Searched, batch: Batch, numbers: Integers) -> Mask:
    """Which of some pieces a `ref:` lets through. The other filters have chosen the files already."""
    if all(scope.name != REF for scope in filters_in(searched.tree)):
        return np.ones(len(numbers), np.bool_)

    def mask_of(scope: Filter) -> Mask:
        return np.isin(numbers, pieces_in(searched.index, scope, batch, np.unique(numbers)))

    return may_be(searched.tree, len(numbers), mask_of)
