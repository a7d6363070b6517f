"""Run a parsed query over the batches of any back end."""

from collections.abc import Callable
from functools import partial

from sandhi_index.library.search.batch_corpus import BatchCorpus
from sandhi_index.library.search.hit_table import HitTable
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.scopes import files_in, mistakes
from sandhi_index.query.evaluation import Evaluation
from sandhi_index.query.tree import (
    Node,
)

INCOMPLETE = "A build is running or was stopped, so some files may be missing. To finish it, run build again."


def run(
    index: OpenIndex, tree: Node, likely: bool = False, progress: Callable[[int], None] | None = None
) -> tuple[HitTable, int]:
    """The hits, and how many more there would be without `likely`."""
    parts = []
    total = left_out = 0
    for batch in index.snapshot.batches(tree, partial(files_in, index)):
        evaluation = Evaluation(tree, BatchCorpus(index, batch))
        matches = evaluation.hits()
        if likely:
            every, matches = matches, evaluation.hits(likely=True)
            left_out += len(every) - len(matches)
        if len(matches):
            parts.append((batch, matches))
            total += len(matches)
        if progress:
            progress(total)
    return HitTable.of(parts), left_out


def notices_for(index: OpenIndex, tree: Node) -> tuple[str, ...]:
    """What a reader should know before trusting the totals."""
    notices = mistakes(index, tree)
    if not index.snapshot.is_complete():
        notices.append(INCOMPLETE)
    elif not index.snapshot.files:
        notices.append("The index holds no files. Add some with: sandhi-index build PATH")
    return tuple(notices)
