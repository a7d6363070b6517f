"""How a long search shares the machine's cores and gives back its memory."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

import numpy as np

_LARGE_BLOCK = 16 << 20
_M_ARENA_MAX = -8


def keep_memory_at_hand() -> None:
    """Once it has freed so large a block, it stops handing each batch's arrays back to the system."""
    np.empty(_LARGE_BLOCK, np.uint8)


def give_back_memory() -> None:
    """It would keep what was freed in the middle of its heaps."""
    _call("malloc_trim", 0)


def share_one_heap() -> None:
    """Before many threads start. Each would otherwise keep a heap as large as its largest search needed."""
    _call("mallopt", _M_ARENA_MAX, 1)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        if function := getattr(ctypes.CDLL(None), name, None):
            function(*arguments)


Job = TypeVar("Job")
Done = TypeVar("Done")

_THREADS = 2
"""More would mostly wait for the interpreter's lock."""


def map_on_cores(
    work: Callable[[Job], Done], jobs: Iterable[Job], is_large: Callable[[Job], bool]
) -> Iterator[Done]:
    """As `map`. From the first large job on, several run at once, with only a few more in memory."""
    jobs = iter(jobs)
    for job in jobs:
        if is_large(job) and (os.cpu_count() or 1) > 1:
            break
        yield work(job)
    else:
        return
    from concurrent.futures import ThreadPoolExecutor

    keep_memory_at_hand()
    with ThreadPoolExecutor(_THREADS, "sandhi-search") as pool:
        running = deque(pool.submit(work, one) for one in (job, *islice(jobs, _THREADS)))
        while running:
            done = running.popleft().result()
            running.extend(pool.submit(work, one) for one in islice(jobs, 1))
            yield done
