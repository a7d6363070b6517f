"""Runs readers' searches so that a large one keeps nobody else waiting, and keeps the latest for paging."""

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
from sandhi_index.matching.kernel.resources import give_back_memory
from sandhi_index.query.question import Question

MAX_HITS = 2_000_000
LARGE = 50_000
"""Searches with more hits than this take turns."""
MOST_WAITING = 16

_SMALL_AT_ONCE = 3
_FEW_WORDS = 20  # each takes its time, even if it has no hits
_MOST_KEPT = 32

Answer = TypeVar("Answer")


class Recent:
    """The results last used, up to a number of searches and a number of hits."""

    def __init__(self, most_hits: int) -> None:
        self._most_hits = most_hits
        self._lock = threading.Lock()
        self._results: OrderedDict[Question, Results] = OrderedDict()

    def get(self, search: Question) -> Results | None:
        with self._lock:
            if search in self._results:
                self._results.move_to_end(search)
            return self._results.get(search)

    def keep(self, search: Question, results: Results) -> None:
        with self._lock:
            kept = self._results
            kept[search] = results
            while len(kept) > _MOST_KEPT or (
                len(kept) > 1 and sum(map(len, kept.values())) > self._most_hits
            ):
                kept.popitem(last=False)


class Desk:
    """The work is done by a few threads of its own: each thread that searches holds on to some memory."""

    def __init__(self, library: Library, max_hits: int = MAX_HITS) -> None:
        self.library = library
        self.max_hits = max_hits
        self._edition = PublicNames(()), Recent(max_hits)
        self._small = ThreadPoolExecutor(_SMALL_AT_ONCE, "small-search")
        self._large = ThreadPoolExecutor(1, "large-search")
        self._slow = ThreadPoolExecutor(1, "slow-table")
        self._glances = ThreadPoolExecutor(1, "glance")
        self._is_a_cluster = "://" in library.location
        self._seats = threading.BoundedSemaphore(MOST_WAITING)

    def close(self) -> None:
        for lane in (self._small, self._large, self._slow, self._glances):
            lane.shutdown(wait=False, cancel_futures=True)

    def public_names(self) -> PublicNames:
        return self._current()[0]

    def answer(
        self,
        search: Question,
        use: Callable[[Results], Answer],
        *,
        slow: bool = False,
        abandoned: Callable[[], bool] = lambda: False,
    ) -> Answer:
        """What `use` makes of a search's results. The `slow` uses take turns among themselves."""
        exact = replace(search, at_a_glance=False)
        # Only on a cluster can a search end early.
        if not self._is_a_cluster or self._current()[1].get(exact) is not None:
            search = exact

        def work() -> Answer:
            return use(self._results(search, self._current()[1]))

        size = self._size(search)
        if size > self.max_hits:
            return work()  # the library refuses it at once, in its own words
        if size > LARGE:
            return self._in_turn(self._glances if search.at_a_glance else self._large, work, abandoned)
        return self.do(work, slow=slow or len(search.query.split()) > _FEW_WORDS, abandoned=abandoned)

    def do(
        self, work: Callable[[], Answer], *, slow: bool = False, abandoned: Callable[[], bool] = lambda: False
    ) -> Answer:
        """Work that is no large search. What is `slow` takes turns."""
        if slow:
            return self._in_turn(self._slow, work, abandoned)
        return self._small.submit(_unless, abandoned, work).result()

    def _in_turn(
        self, lane: ThreadPoolExecutor, work: Callable[[], Answer], abandoned: Callable[[], bool]
    ) -> Answer:
        if not self._seats.acquire(blocking=False):
            raise ServiceUnavailable(
                "The server is busy with other large searches. Try again.", retry_after=5
            )
        try:
            return lane.submit(_unless, abandoned, work).result()
        finally:
            self._seats.release()
            give_back_memory()

    def _current(self) -> tuple[PublicNames, Recent]:
        """A library gives the same tuple of files until a build commits."""
        files, edition = self.library.info().files, self._edition
        if files is not edition[0].files:
            edition = self._edition = PublicNames(files), Recent(self.max_hits)
        return edition

    def _size(self, search: Question) -> int:
        """About how many hits must be worked through."""
        recent = self._current()[1]
        for known in (search, replace(search, narrowing=None)):
            if (results := recent.get(known)) is not None:
                return min(len(results), self.max_hits)
        return self.library.estimate(search.query, scheme=search.scheme, rules=search.rules)

    def _results(self, search: Question, recent: Recent) -> Results:
        if (results := recent.get(search)) is not None:
            return results
        if search.narrowing:
            results = self._results(replace(search, narrowing=None), recent).narrowed_by(search.narrowing)
        else:
            results = self.library.ask(search, max_hits=self.max_hits)
        # A glance that went through the whole library serves for the later pages too.
        recent.keep(search if results.estimate else replace(search, at_a_glance=False), results)
        return results


def _unless(abandoned: Callable[[], bool], work: Callable[[], Answer]) -> Answer:
    if abandoned():
        raise RequestTimeout
    return work()
