"""Run a parsed query over the batches of any back end."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sandhi_index.errors import QueryError
from sandhi_index.library.search.batch_corpus import BatchCorpus
from sandhi_index.library.search.breadth import Totals, estimated_totals
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import files_in, mistakes
from sandhi_index.library.store import OUTDATED
from sandhi_index.query.evaluation import Evaluation
from sandhi_index.query.tree import Node, all_sought

INCOMPLETE = "A build is running or was stopped, so some files may be missing. To finish it, run build again."

_ENOUGH_FOR_A_PAGE = 1_000
_WORTH_STOPPING = 4
"""A glance ends early only if the whole search would take this many times as long."""


class Run(NamedTuple):
    found: HitTable
    left_out: int = 0
    """How many more hits there would be without `likely`."""
    estimate: Totals | None = None
    """The totals of the whole library, if only some of it was searched."""


def run(
    index: OpenIndex,
    tree: Node,
    likely: bool = False,
    progress: Callable[[int], None] | None = None,
    *,
    at_a_glance: bool = False,
) -> Run:
    parts, standings, estimate = [], [], None
    total = left_out = 0
    for batch in index.snapshot.batches(tree, partial(files_in, index)):
        # A folder has one batch, so only a search of a cluster can end here.
        if at_a_glance and total >= _ENOUGH_FOR_A_PAGE:
            at_a_glance, expected = False, estimated_totals(index, tree)
            if expected and sum(expected) > _WORTH_STOPPING * (total + left_out):
                estimate = expected
                break
        evaluation = Evaluation(tree, BatchCorpus(index, batch))
        matches = evaluation.hits()
        if likely:
            every, matches = matches, evaluation.hits(likely=True)
            left_out += len(every) - len(matches)
        if len(matches):
            parts.append((batch, matches))
            total += len(matches)
            if (standing := evaluation.standing(matches)) is not None:
                standings.append(standing)
        if progress:
            progress(total)
    found = HitTable.of(parts)
    return Run(replace(found, standing=np.concatenate(standings)) if standings else found, left_out, estimate)


def state_notices(index: OpenIndex) -> list[str]:
    """What a reader should know of the index itself before trusting any total."""
    if not index.snapshot.is_complete():
        return [INCOMPLETE]
    if not index.snapshot.files:
        return ["The index holds no files. Add some with: sandhi-index build PATH"]
    return [OUTDATED] if index.snapshot.is_outdated() else []


def notices_for(index: OpenIndex, tree: Node) -> tuple[str, ...]:
    return (*mistakes(index, tree), *headword_notices(tree), *state_notices(index))


def headword_notices(tree: Node) -> list[str]:
    """Which headword or stem each word was taken for, where that isn't plain."""
    if not (words := [sought for sought in all_sought(tree) if sought.term.traits.one_word]):
        return []
    from sandhi_index.query.headwords import resolution_of

    return [notice for found in filter(None, map(resolution_of, words)) for notice in found.notices]


def refuse_mistakes(index: OpenIndex, tree: Node) -> None:
    """A table of zeros would pass for evidence."""
    if said := mistakes(index, tree):
        raise QueryError(f"{said[0]} `sandhi-index info` lists the names.")
