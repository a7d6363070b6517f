"""`Library`: the entry point to an index, for the command line, the web page and other programs."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sandhi_index.library.back_ends import open_store
from sandhi_index.library.catalogue.works import Work
from sandhi_index.library.paths import StrPath, index_location
from sandhi_index.library.results import Results
from sandhi_index.library.search.hits import Passage, passages_around
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import (
    estimate_work,
    notices_for,
    parse,
    refuse_if_broad,
    require_matching_filters,
    run_query,
)
from sandhi_index.library.store import IndexedFile, Store
from sandhi_index.matching.terms import RuleSet
from sandhi_index.query.advice import Suggestion, typo_hints
from sandhi_index.query.selection import Selection
from sandhi_index.query.term_reader import QueryTerm, terms_of

if TYPE_CHECKING:
    from sandhi_index.library.build.report import BuildReport, Progress
    from sandhi_index.library.catalogue.loading import CatalogueReport
    from sandhi_index.library.parallels.comparison import Comparison
    from sandhi_index.library.parallels.search import Parallels
    from sandhi_index.library.reading import Excerpt
    from sandhi_index.library.research.counts import Counts


@dataclass(frozen=True)
class Info:
    """What an index holds."""

    location: str
    size: int  # in bytes
    complete: bool  # False while a build runs, or after one was stopped
    files: tuple[IndexedFile, ...]


class Library:
    """An index in a folder or at an OpenSearch URL; by default `SANDHI_INDEX`, else the user's data folder.

    Threads may share a library. Each call sees the latest commit, so it needs no reopening after a build.
    """

    def __init__(self, index: StrPath | None = None) -> None:
        self._store: Store = open_store(index_location(index))
        self._lock = threading.Lock()
        self._open: OpenIndex | None = None

    @classmethod
    def sample(cls) -> Library:
        """Return the small bundled sample, which is built on first use and can't be changed."""
        from sandhi_index.library.sample import TEXTS, SampleStore

        library = cls(TEXTS)
        library._store = SampleStore()
        return library

    def __repr__(self) -> str:
        return f"<Library at {self.location}>"

    def __enter__(self) -> Library:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the index's files, as soon as no `Results` need them. A later call opens them again."""
        with self._lock:
            self._open = None

    @property
    def location(self) -> str:
        """The folder, or the URL without credentials."""
        return self._store.location

    def build(
        self,
        paths: StrPath | Iterable[StrPath] = (),
        *,
        scheme: str | None = None,
        text_column: str | None = None,
        ref_column: str | None = None,
        leave_out: str | Iterable[str] | None = None,
        ref_pattern: str | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> BuildReport:
        """Add files, folders and archives, and bring those that were added before up to date."""
        from sandhi_index.analyzers.readers.interface import ReadOptions
        from sandhi_index.library.build.update import build

        if leave_out is not None:
            leave_out = (leave_out,) if isinstance(leave_out, str) else tuple(leave_out)
        options = ReadOptions(scheme, text_column, ref_column, leave_out, ref_pattern)
        self.close()
        return build(self._store, paths, options, progress)

    def remove(self, paths: StrPath | Iterable[StrPath]) -> tuple[str, ...]:
        """Drop files, or all in a folder or archive, from the index. Return the sources that were dropped."""
        from sandhi_index.library.build.update import remove

        self.close()
        return remove(self._store, paths)

    def info(self, *, verify: bool = False) -> Info:
        """Return what the index holds. With `verify`, read all of it first, and raise if it is damaged."""
        index = self._index()
        if verify:
            index.snapshot.verify()
        return Info(self.location, index.snapshot.size(), index.snapshot.is_complete(), index.files)

    def catalogue(self) -> list[Work]:
        """Return the facts of each file, in the order of `info().files`."""
        return list(self._index().works)

    def load_catalogue(self, path: StrPath) -> CatalogueReport:
        """Load an edited catalogue, whole or not at all. "gretil" is the one shipped for GRETIL."""
        from sandhi_index.library.catalogue.loading import load

        self.close()
        return load(self._store, path)

    def read(self, work: str, ref: str | None = None, *, limit: int = 20, offset: int = 0) -> Excerpt:
        """Return a work's passages from a reference on. `work` is a title or a file; a limit of 0 is all."""
        from sandhi_index.library.reading import excerpt_of

        return excerpt_of(self._index(), work, ref, limit, offset)

    @staticmethod
    def read_query(query: str, *, scheme: str | None = None) -> list[QueryTerm]:
        """Return how each term of a query is understood. Raise `QueryError` as `search` would."""
        return terms_of(parse(query, scheme=scheme))

    def estimate(self, query: str, *, rules: RuleSet = "all", scheme: str | None = None) -> int:
        """Return roughly how many hits a search would have to grade, from a sample; 0 if they are few."""
        tree = parse(query, scheme=scheme, rules=rules)
        return estimate_work(self._index(), tree)

    def search(
        self,
        query: str,
        *,
        likely: bool = False,
        rules: RuleSet = "all",
        scheme: str | None = None,
        max_hits: int | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> Results:
        """Find and grade every hit.

        With `max_hits`, a query whose terms would have more is refused before the work is done.
        `progress` is told the hits so far, each time that a part of the index has been searched.
        """
        return self._search(Selection(query, likely, rules, scheme), max_hits=max_hits, progress=progress)

    def _search(
        self,
        selection: Selection,
        *,
        max_hits: int | None = None,
        progress: Callable[[int], None] | None = None,
        first_page: bool = False,
    ) -> Results:
        """Return a selection's results. With `first_page`, an unrestricted search may stop early."""
        tree = parse(selection.query, scheme=selection.scheme, rules=selection.rules)
        index = self._index()
        refuse_if_broad(index, tree, max_hits)
        outcome = run_query(index, tree, progress, first_page=first_page and not selection.restrictions)
        return Results(index, selection.unrestricted(), tree, outcome)._select(selection)

    @staticmethod
    def _typo_hints(selection: Selection, *, few_hits: bool = True) -> list[Suggestion]:
        """Return hints on likely typing mistakes in a query, without running it."""
        return typo_hints(
            selection.query,
            parse(selection.query, scheme=selection.scheme),
            selection.scheme,
            few_hits=few_hits,
        )

    def count(
        self,
        queries: str | Iterable[str],
        *,
        by: str = "work",
        only: str | Iterable[str] = (),
        likely: bool = False,
        rules: RuleSet = "all",
        scheme: str | None = None,
        max_hits: int | None = None,
    ) -> Counts:
        """Return a row for each query and each work, or each value of another fact, or each name in `only`.

        Where there are just two rows for a query, they also compare the two.
        """
        from sandhi_index.library.research.counts import counts_of

        typed = [queries] if isinstance(queries, str) else queries
        trees = [(query, parse(query, scheme=scheme, rules=rules)) for query in typed]
        index = self._index()
        for _, tree in trees:
            refuse_if_broad(index, tree, max_hits)
            require_matching_filters(index, tree)
        searches = (
            Results(index, Selection(query, likely, rules, scheme), tree, run_query(index, tree))
            for query, tree in trees
        )
        counts = counts_of(index, ((one.query, one._eligible, one._scope) for one in searches), by, only)
        of_queries = (said for _, tree in trees for said in notices_for(index, tree))
        counts.notices = tuple(dict.fromkeys((*counts.notices, *of_queries)))
        return counts

    def parallels(
        self, text: str, *, limit: int = 20, within: str | None = None, scheme: str | None = None
    ) -> Parallels:
        """Return the passages that hold nearly this text, the closest first; a `limit` of 0 means all.

        `within` takes a query's filters, such as `work:gītā`.
        """
        from sandhi_index.library.parallels.search import find_parallels

        return find_parallels(self._index(), text, limit, within, scheme)

    def compare(
        self, work: str, *, within: str | None = None, progress: Callable[[int, int], None] | None = None
    ) -> Comparison:
        """Return what a work shares with the other files. `progress` gets its passages done, and in all."""
        from sandhi_index.library.parallels.comparison import compare_work

        return compare_work(self._index(), work, within, progress)

    def context(self, source: str, position: int, *, before: int = 2, after: int = 2) -> list[Passage]:
        """Return the passage at a hit's `source` and `position`, with its neighbours in the work."""
        return passages_around(self._index(), source, position, max(before, 0), max(after, 0))

    def _index(self) -> OpenIndex:
        """Return the latest commit, and open it if a build has made a new one."""
        index = self._open
        if index is not None and index.snapshot.is_current():
            return index
        with self._lock:
            if self._open is None or self._open is index or not self._open.snapshot.is_current():
                self._open = None  # so that an index that has gone is let go of
                self._open = OpenIndex(self._store.snapshot())
            return self._open
