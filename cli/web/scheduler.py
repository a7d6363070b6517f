"""Run the server's searches so that a large one blocks no others, and cache their results for paging."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from werkzeug.exceptions import RequestTimeout, ServiceUnavailable

from sandhi_index.cli.web.public_names import PublicNames
from sandhi_index.library.library import Library
from sandhi_index.library.results import Results
from sandhi_index.matching.kernel.resources import release_memory
from sandhi_index.query.selection import Selection

MAX_HITS = 2_000_000
LARGE_SEARCH_HITS = 50_000
"""Searches with more hits than this run one at a time."""
MAX_WAITING = 16

_SMALL_SEARCH_THREADS = 3
_MAX_WORDS_IN_FAST_QUERY = 20  # each word costs time, even with no hits
_MAX_CACHED_SEARCHES = 32

Reply = TypeVar("Reply")


class ResultCache:
    """A least-recently-used cache of results, limited in both searches and total hits."""

    def __init__(self, max_hits: int) -> None:
        self._max_hits = max_hits
        self._lock = threading.Lock()
        self._results: OrderedDict[tuple[Selection, bool], Results] = OrderedDict()

    def get(self, selection: Selection, estimated: bool = False) -> Results | None:
        """Return a selection's exact results, or else those of a search that stopped early."""
        with self._lock:
            if (selection, estimated) in self._results:
                self._results.move_to_end((selection, estimated))
            return self._results.get((selection, estimated))

    def put(self, selection: Selection, results: Results) -> None:
        """Store a search's results, and evict the oldest until the cache is within its limits."""
        with self._lock:
            kept = self._results
            kept[selection, results._estimate is not None] = results
            while len(kept) > _MAX_CACHED_SEARCHES or (len(kept) > 1 and self._hits() > self._max_hits):
                kept.popitem(last=False)

    def _hits(self) -> int:
        """Count the hits that are held. A selection holds those of its whole query too, but shares them."""
        queries = {id(one._outcome): len(one._outcome.found) for one in self._results.values()}
        subsets = (one for one in self._results.values() if one._found is not one._outcome.found)
        return sum(queries.values()) + sum(map(len, subsets))


class SearchScheduler:
    """Runs searches in separate thread pools for small, large and slow work.

    It doesn't use the server's many threads, since each thread that searches holds on to some memory.
    """

    def __init__(self, library: Library, max_hits: int = MAX_HITS) -> None:
        self.library = library
        self.max_hits = max_hits
        self._snapshot = PublicNames(()), ResultCache(max_hits)
        self._small = ThreadPoolExecutor(_SMALL_SEARCH_THREADS, "small-search")
        self._large = ThreadPoolExecutor(1, "large-search")
        self._slow = ThreadPoolExecutor(1, "slow-table")
        self._previews = ThreadPoolExecutor(1, "preview")
        self._is_a_cluster = "://" in library.location
        self._queue_slots = threading.BoundedSemaphore(MAX_WAITING)

    def close(self) -> None:
        """Shut the pools down, cancelling the work that has not begun."""
        for pool in (self._small, self._large, self._slow, self._previews):
            pool.shutdown(wait=False, cancel_futures=True)

    def public_names(self) -> PublicNames:
        """Return the public names of the index's current files."""
        return self._names_and_cache()[0]

    def search(
        self,
        selection: Selection,
        use: Callable[[Results], Reply],
        *,
        slow: bool = False,
        first_page: bool = False,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> Reply:
        """Search, or take the cached results, and return `use(results)`.

        The pool is chosen by the expected number of hits. `slow` says that `use` itself takes long. The
        work is skipped if `abandoned()` is true when its turn comes.
        """
        # Only a cluster can stop early and estimate the totals.
        is_known = self._names_and_cache()[1].get(selection.unrestricted()) is not None
        first_page &= self._is_a_cluster and not is_known and not selection.restrictions

        def work() -> Reply:
            return use(self._results(selection, first_page, self._names_and_cache()[1]))

        size = self._expected_hits(selection)
        if size > self.max_hits:
            return work()  # the library raises its too-many-hits error at once
        if size > LARGE_SEARCH_HITS:
            return self._run_queued(self._previews if first_page else self._large, work, abandoned)
        return self.run(
            work, slow=slow or len(selection.query.split()) > _MAX_WORDS_IN_FAST_QUERY, abandoned=abandoned
        )

    def run(
        self, work: Callable[[], Reply], *, slow: bool = False, abandoned: Callable[[], bool] = lambda: False
    ) -> Reply:
        """Return `work()`, run with the small searches, or one at a time if it is `slow`."""
        if slow:
            return self._run_queued(self._slow, work, abandoned)
        return self._small.submit(_run_unless_abandoned, abandoned, work).result()

    def _run_queued(
        self, pool: ThreadPoolExecutor, work: Callable[[], Reply], abandoned: Callable[[], bool]
    ) -> Reply:
        """Return `work()`, run in `pool`. Raise HTTP 503 if too many requests are waiting."""
        if not self._queue_slots.acquire(blocking=False):
            raise ServiceUnavailable(
                "The server is busy with other large searches. Try again.", retry_after=5
            )
        try:
            return pool.submit(_run_unless_abandoned, abandoned, work).result()
        finally:
            self._queue_slots.release()
            release_memory()

    def _names_and_cache(self) -> tuple[PublicNames, ResultCache]:
        """Return the public names and the result cache, both made anew after a build.

        A library returns the same tuple of files until a build commits, so its identity shows a change.
        """
        files, snapshot = self.library.info().files, self._snapshot
        if files is not snapshot[0].files:
            snapshot = self._snapshot = PublicNames(files), ResultCache(self.max_hits)
        return snapshot

    def _expected_hits(self, selection: Selection) -> int:
        """Return about how many hits a selection has, from the cache or by an estimate."""
        cache = self._names_and_cache()[1]
        for known in (selection, selection.unrestricted()):
            if (results := cache.get(known)) is not None:
                return min(len(results), self.max_hits)
        return self.library.estimate(selection.query, scheme=selection.scheme, rules=selection.rules)

    def _results(self, selection: Selection, first_page: bool, cache: ResultCache) -> Results:
        """Return a selection's results, from the cache if they are there, and cache them."""
        for known in (cache.get(selection), cache.get(selection, first_page)):
            if known is not None:
                return known
        if selection == selection.unrestricted():
            results = self.library._search(selection, max_hits=self.max_hits, first_page=first_page)
        else:
            results = self._results(selection.unrestricted(), first_page, cache)._select(selection)
        cache.put(selection, results)
        return results


def _run_unless_abandoned(abandoned: Callable[[], bool], work: Callable[[], Reply]) -> Reply:
    """Return `work()`, or raise if the client has disconnected meanwhile."""
    if abandoned():
        raise RequestTimeout
    return work()
