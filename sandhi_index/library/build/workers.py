"""Run a build's jobs, in worker processes if there is enough to do.

The workers are plain subprocesses that talk over pipes. `multiprocessing` would import the caller's
script again in each, which breaks one with no `__main__` guard, and its workers outlive a killed parent.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

import numpy as np

from sandhi_index.library.build.prepare import AnyJob, JobResult, JobRunner
from sandhi_index.library.store import StagingWriter, StoreError

MIN_BYTES_FOR_WORKERS = 6 << 20
"""Fewer bytes than this are indexed before a worker would have paid for its start."""
MAX_WORKERS = 4
"""The limit is low because each worker holds a segment in memory."""

_MAX_QUEUED_BYTES = 1 << 20
_MAX_QUEUED_JOBS = 64
_WORKER_SCRIPT = (
    "import sys; sys.path[:] = sys.argv[1:]; from sandhi_index.library.build.workers import serve; serve()"
)
_WORKER_SETTINGS = {
    # glibc would give each file's memory back to the system, which must then clear it for the next file.
    # Its "fast bins" scatter the nodes of an XML tree, and make parsing a fifth slower.
    "GLIBC_TUNABLES": (
        f"glibc.malloc.mmap_threshold={32 << 20}:glibc.malloc.trim_threshold={64 << 20}"
        ":glibc.malloc.hugetlb=1:glibc.malloc.mxfast=0"
    ),
}
"""Defaults for a worker's environment. They change its speed, never its results."""


def _cpu_settings() -> dict[str, str]:
    """Return the setting that keeps numpy from AVX-512, with which it sorts five times slower on AMD's Zen 4.

    Only what numpy chooses at run time is named, as it refuses to start without what it was compiled for.
    """
    optional = getattr(np.__config__, "CONFIG", {}).get("SIMD Extensions", {}).get("found", ())
    slow = [name for name in optional if name == "X86_V4" or name.startswith("AVX512_")]
    is_chosen = "NPY_ENABLE_CPU_FEATURES" in os.environ
    return {"NPY_DISABLE_CPU_FEATURES": " ".join(slow)} if slow and not is_chosen else {}


def run(
    jobs: Iterator[AnyJob], new_staging_writer: Callable[[], StagingWriter]
) -> Generator[JobResult, None, None]:
    """Run the jobs and yield their results, in any order. Closing the generator stops the workers."""
    first: deque[AnyJob] = deque()
    size = 0
    for job in jobs:
        first.append(job)
        size += job.size
        if size >= MIN_BYTES_FOR_WORKERS and len(first) > 1:
            break
    count = worker_count() if size >= MIN_BYTES_FOR_WORKERS and len(first) > 1 else 0
    jobs = chain((first.popleft() for _ in range(len(first))), jobs)
    pool = _WorkerPool()
    try:
        if count > 1 and pool.start(count, new_staging_writer):
            yield from pool.run(jobs)
        else:
            runner = JobRunner(new_staging_writer)
            yield from map(runner.run, jobs)
            yield runner.finish()
    finally:
        pool.stop()


def worker_count() -> int:
    """Return how many workers to start: one for each core, or none if Python can't be run as a subprocess."""
    # In a frozen or embedded interpreter, sys.executable is the host application.
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith("py"):
        return 0
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_WORKERS)


class _Worker:
    """The parent's handle on one worker process, with a thread that queues its replies."""

    def __init__(self, replies: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        # In a process group of its own a worker never gets Ctrl-C: the parent stops it.
        self.process = subprocess.Popen(
            [sys.executable, "-W", "ignore", "-c", _WORKER_SCRIPT, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**_WORKER_SETTINGS, **_cpu_settings(), **os.environ, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        if sys.platform == "linux" and self.process.stdin:
            import fcntl

            with suppress(OSError):  # each time that a pipe fills, both processes are interrupted
                fcntl.fcntl(self.process.stdin, fcntl.F_SETPIPE_SZ, _MAX_QUEUED_BYTES)
        self.waiting: deque[tuple[str, int]] = deque()
        self._listener = threading.Thread(target=self._listen, args=(replies,), daemon=True)
        self._listener.start()

    def _listen(self, replies: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        """Queue each of the worker's replies, and then None when it ends."""
        assert self.process.stdout
        for reply in _receive(self.process.stdout):
            replies.put((self, reply))
        replies.put((self, None))

    def send(self, message: object) -> None:
        assert self.process.stdin
        with suppress(OSError):  # the listener reports a worker's end
            _send(self.process.stdin, message)

    def load(self) -> float:
        """Return its backlog as a share of the most that it should have: from 1 on, it is full."""
        return max(
            sum(size for _, size in self.waiting) / _MAX_QUEUED_BYTES, len(self.waiting) / _MAX_QUEUED_JOBS
        )

    def stop(self) -> None:
        """Kill the process and close its pipes."""
        self.process.kill()
        self.process.wait()
        self._listener.join()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class _WorkerPool:
    """The worker processes of one build."""

    def __init__(self) -> None:
        self._workers: list[_Worker] = []
        self._replies: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()

    def start(self, count: int, new_staging_writer: Callable[[], StagingWriter]) -> bool:
        """Start `count` workers, and return whether all are ready."""
        try:
            for _ in range(count):
                self._workers.append(_Worker(self._replies))
        except OSError:
            return False
        for worker in self._workers:
            worker.send(new_staging_writer)
        return all(self._next_reply()[1] == "ready" for _ in self._workers)

    def run(self, jobs: Iterator[AnyJob]) -> Iterator[JobResult]:
        """Send each job to the least loaded worker, and yield the results as they come."""
        for job in jobs:
            while not self._replies.empty() or min(map(_Worker.load, self._workers)) >= 1:
                yield self._next_result()
            worker = min(self._workers, key=_Worker.load)
            worker.waiting.append((job.source, job.size))
            worker.send(job)
        for worker in self._workers:
            worker.waiting.append(("the last files", 0))
            worker.send(None)
        while any(worker.waiting for worker in self._workers):
            yield self._next_result()

    def _next_reply(self) -> tuple[_Worker, Any]:
        """Wait for a reply from any worker."""
        while True:
            with suppress(Empty):  # on Windows, Ctrl-C can't break a wait that has no end
                return self._replies.get(timeout=0.2)

    def _next_result(self) -> JobResult:
        """Wait for a job's result. Raise a worker's exception, or StoreError if it died."""
        worker, reply = self._next_reply()
        if isinstance(reply, Exception):
            raise reply
        if not isinstance(reply, JobResult):
            during = f" while indexing {worker.waiting[0][0]}" if worker.waiting else ""
            raise StoreError(
                f"A worker process was stopped{during}, perhaps for lack of memory. "
                "The index is whole: run build again."
            )
        worker.waiting.popleft()
        return reply

    def stop(self) -> None:
        for worker in self._workers:
            worker.stop()


def serve() -> None:
    """Run a worker process, reading messages from standard input and writing one reply to each.

    The messages are a factory of staging writers, then jobs, then None.
    """
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    messages: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            for message in _receive(sys.stdin.buffer):
                messages.put(message)
        finally:
            os._exit(1)  # the pipe closes however the parent ends

    gc.disable()  # passages are many and form no cycles, so collect only between files, when few are left
    sys.setswitchinterval(0.001)  # the parent waits while the listener drains the pipe
    threading.Thread(target=listen, daemon=True).start()
    try:
        runner = JobRunner(messages.get())
        _send(replies, "ready")
        while True:
            job = messages.get()
            _send(replies, runner.finish() if job is None else runner.run(job))
            gc.collect(1)
    except Exception as error:
        _send(replies, error)
    finally:
        os._exit(1)


def _send(pipe: IO[bytes], message: object) -> None:
    """Write one pickled message to a pipe."""
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Iterator[Any]:
    """Yield the pickled messages from a pipe until it closes."""
    with suppress(Exception):  # a message cut short can raise nearly anything
        while True:
            yield pickle.load(pipe)
