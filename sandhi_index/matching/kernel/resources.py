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


def _retain_freed_memory() -> None:
    """Make glibc reuse freed memory instead of returning each batch's arrays to the system.

    It raises its threshold for that once it has freed a block as large as this one.
    """
    np.empty(_LARGE_BLOCK, np.uint8)


def release_memory() -> None:
    """Make glibc return free memory to the system. It would keep what lies amid its heaps."""
    _call_libc("malloc_trim", 0)


def share_one_heap() -> None:
    """Make all threads share one heap of glibc's. Call it before they start.

    Each would otherwise keep a heap as large as its largest search needed.
    """
    _call_libc("mallopt", _M_ARENA_MAX, 1)


def _call_libc(name: str, *arguments: int) -> None:
    """Call a function of the C library on Linux, if it has one of that name. Elsewhere do nothing."""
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
    """Yield `work(job)` for each job in order, using threads from the first large job on.

    numpy lets other threads run while it works on an array. Only a few jobs are in memory at once.
    """
    jobs = iter(jobs)
    for job in jobs:
        if is_large(job) and (os.cpu_count() or 1) > 1:
            break
        yield work(job)
    else:
        return
    from concurrent.futures import ThreadPoolExecutor

    _retain_freed_memory()
    with ThreadPoolExecutor(_THREADS, "sandhi-search") as pool:
        running = deque(pool.submit(work, one) for one in (job, *islice(jobs, _THREADS)))
        while running:
            done = running.popleft().result()
            running.extend(pool.submit(work, one) for one in islice(jobs, 1))
            yield done
