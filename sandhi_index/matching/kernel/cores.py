"""Share a long search between two cores. numpy lets other threads run while it works on an array."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from sandhi_index.matching.kernel.memory import keep_memory_at_hand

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
