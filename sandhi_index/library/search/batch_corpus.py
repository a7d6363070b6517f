"""A batch of an index's pieces, as the evaluator sees it."""

from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import pieces_in
from sandhi_index.library.store import Batch
from sandhi_index.matching.kernel.passage_sets import PassageSet, spanned
from sandhi_index.matching.kernel.stretches import lengths_of
from sandhi_index.matching.matches import Matches
from sandhi_index.matching.terms import Term
from sandhi_index.query.corpus import Corpus
from sandhi_index.query.tree import Filter

if TYPE_CHECKING:
    from sandhi_index.matching.near import RunningText

# A folder's batch is its whole index, and outlives the query.
_running_texts: "WeakKeyDictionary[Batch, RunningText]" = WeakKeyDictionary()


class BatchCorpus(Corpus):
    def __init__(self, index: OpenIndex, batch: Batch) -> None:
        super().__init__(batch.texts)
        self._index = index
        self._batch = batch

    def find(self, term: Term, within: PassageSet | None, graded: bool) -> Matches:
        matches = super().find(term, within, graded)
        owned = self._batch.owns(matches.passage, matches.start)
        return matches if owned.all() else matches.reduced_to(owned)

    def chosen_by(self, part: Filter, within: PassageSet | None) -> PassageSet:
        return pieces_in(self._index, part, self._batch, within)

    def whole(self, passages: PassageSet) -> PassageSet:
        units = self._batch.units()
        if not len(units) or units[-1] - units[0] == len(units) - 1:  # no passage was cut
            return passages
        return spanned(units.searchsorted(units[passages]), units.searchsorted(units[passages], "right"))

    @cached_property
    def running_text(self) -> "RunningText":
        from sandhi_index.matching.near import RunningText

        batch = self._batch
        if batch not in _running_texts:
            _running_texts[batch] = RunningText(batch.texts, batch.runs(), _overlaps(batch))
        return _running_texts[batch]


def _overlaps(batch: Batch) -> dict[int, int]:
    """For each piece of a cut passage but the last, how many of its last cells the next piece repeats."""
    units = batch.units()
    cuts = np.flatnonzero(units[1:] == units[:-1])
    if not len(cuts):
        return {}
    starts, ends = batch.spans()
    repeated = lengths_of(batch.texts, cuts) - ends[cuts] + starts[cuts + 1]
    return dict(zip(cuts.tolist(), repeated.tolist(), strict=True))
