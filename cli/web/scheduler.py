"""Run the server's searches so that a large one blocks no others, and cache their results for paging."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

from werkzeug.exceptions import RequestTimeout, ServiceUnavailable

from sandhi_index.cli.web.public_names import PublicNames
from sandhi_index.library.library import Library
from sandhi_index.library.results import Results
from sandhi_index.matching.kernel.resources import release_memory
from sandhi_index.query.request import SearchRequest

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
        self._results: OrderedDict[SearchRequest, Results] = OrderedDict()

    def get(self, question: SearchRequest) -> Results | None:
        with self._lock:
            if question in self._results:
                self._results.move_to_end(question)
            return self._results.get(question)

    def put(self, question: SearchRequest, results: Results) -> None:
        """Store a search's results, and evict the oldest until the cache is within its limits."""
        with self._lock:
            kept = self._results
            kept[question] = results
            while len(kept) > _MAX_CACHED_SEARCHES or (
                len(kept) > 1 and sum(map(len, kept.values())) > self._max_hits
            ):
                kept.popitem(last=False)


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
        question: SearchRequest,
        use: Callable[[Results], Reply],
        *,
        slow: bool = False,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> Reply:
        """Search, or take the cached results, and return `use(results)`.

        The pool is chosen by the expected number of hits. `slow` says that `use` itself takes long. The
        work is skipped if `abandoned()` is true when its turn comes.
        """
        exact = replace(question, first_page=False)
        # Only a cluster can stop early and estimate the totals.
        if not self._is_a_cluster or self._names_and_cache()[1].get(exact) is not None:
            question = exact

        def work() -> Reply:
            return use(self._results(question, self._names_and_cache()[1]))

        size = self._expected_hits(question)
        if size > self.max_hits:
            return work()  # the library raises its too-many-hits error at once
        if size > LARGE_SEARCH_HITS:
            return self._run_queued(self._previews if question.first_page else self._large, work, abandoned)
        return self.run(
            work, slow=slow or len(question.query.split()) > _MAX_WORDS_IN_FAST_QUERY, abandoned=abandoned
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

    def _expected_hits(self, question: SearchRequest) -> int:
        """Return about how many hits a question has, from the cache or by an estimate."""
        cache = self._names_and_cache()[1]
        for known in (question, replace(question, narrowing=None)):
            if (results := cache.get(known)) is not None:
                return min(len(results), self.max_hits)
        return self.library.estimate(question.query, scheme=question.scheme, rules=question.rules)

    def _results(self, question: SearchRequest, cache: ResultCache) -> Results:
        """Return a question's results, from the cache if they are there, and cache them."""
        if (results := cache.get(question)) is not None:
            return results
        if question.narrowing:
            results = self._results(replace(question, narrowing=None), cache)._narrowed_by(question.narrowing)
        else:
            results = self.library._search(question, max_hits=self.max_hits)
        # If the search did not stop early, its results are exact and serve the later pages too.
        cache.put(question if results._estimate else replace(question, first_page=False), results)
        return results


def _run_unless_abandoned(abandoned: Callable[[], bool], work: Callable[[], Reply]) -> Reply:
    """Return `work()`, or raise if the client has disconnected meanwhile."""
    if abandoned():
        raise RequestTimeout
    return work()
