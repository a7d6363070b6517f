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

from sandhi_index.library.build.prepare import AnyJob, Outcome, Packing
from sandhi_index.library.store import Packer, StoreError

WORTH_WORKERS = 6 << 20
"""Fewer bytes than this are indexed before a worker would have paid for its start."""
MOST_WORKERS = 4
"""Each holds a segment in memory."""

_BYTES_AHEAD = 1 << 20
_JOBS_AHEAD = 64
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; from sandhi_index.library.build.workers import serve; serve()"
)


def run(jobs: Iterator[AnyJob], new_packer: Callable[[], Packer]) -> Generator[Outcome, None, None]:
    """The outcome of each job, in any order, and every parcel. Closing the generator stops the workers."""
    first: deque[AnyJob] = deque()
    size = 0
    for job in jobs:
        first.append(job)
        size += job.size
        if size >= WORTH_WORKERS and len(first) > 1:
            break
    count = worker_count() if size >= WORTH_WORKERS and len(first) > 1 else 0
    jobs = chain((first.popleft() for _ in range(len(first))), jobs)
    crew = _Crew()
    try:
        if count > 1 and crew.start(count, new_packer):
            yield from crew.run(jobs)
        else:
            packing = Packing(new_packer)
            yield from map(packing.run, jobs)
            yield packing.finish()
    finally:
        crew.stop()


def worker_count() -> int:
    # In a frozen or embedded interpreter, sys.executable is the host application.
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith("py"):
        return 0
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MOST_WORKERS)


class _Worker:
    def __init__(self, replies: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        # In a process group of its own a worker never gets Ctrl-C: the parent stops it.
        self.process = subprocess.Popen(
            [sys.executable, "-W", "ignore", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.waiting: deque[tuple[str, int]] = deque()
        self._listener = threading.Thread(target=self._listen, args=(replies,), daemon=True)
        self._listener.start()

    def _listen(self, replies: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        assert self.process.stdout
        for reply in _received(self.process.stdout):
            replies.put((self, reply))
        replies.put((self, None))

    def send(self, message: object) -> None:
        assert self.process.stdin
        with suppress(OSError):  # the listener reports a worker's end
            _send(self.process.stdin, message)

    def load(self) -> float:
        """How much it has waiting; from 1 it needs no more."""
        return max(sum(size for _, size in self.waiting) / _BYTES_AHEAD, len(self.waiting) / _JOBS_AHEAD)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._listener.join()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class _Crew:
    def __init__(self) -> None:
        self._workers: list[_Worker] = []
        self._replies: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()

    def start(self, count: int, new_packer: Callable[[], Packer]) -> bool:
        """False if workers can't run here."""
        try:
            for _ in range(count):
                self._workers.append(_Worker(self._replies))
        except OSError:
            return False
        for worker in self._workers:
            worker.send(new_packer)
        return all(self._next_reply()[1] == "ready" for _ in self._workers)

    def run(self, jobs: Iterator[AnyJob]) -> Iterator[Outcome]:
        for job in jobs:
            while not self._replies.empty() or min(map(_Worker.load, self._workers)) >= 1:
                yield self._next_outcome()
            worker = min(self._workers, key=_Worker.load)
            worker.waiting.append((job.source, job.size))
            worker.send(job)
        for worker in self._workers:
            worker.waiting.append(("the last files", 0))
            worker.send(None)
        while any(worker.waiting for worker in self._workers):
            yield self._next_outcome()

    def _next_reply(self) -> tuple[_Worker, Any]:
        while True:
            with suppress(Empty):  # on Windows, Ctrl-C can't break a wait that has no end
                return self._replies.get(timeout=0.2)

    def _next_outcome(self) -> Outcome:
        worker, reply = self._next_reply()
        if isinstance(reply, Exception):
            raise reply
        if not isinstance(reply, Outcome):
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
    """A worker's life: a packer factory, then jobs, then None; and one reply to each."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    messages: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            for message in _received(sys.stdin.buffer):
                messages.put(message)
        finally:
            os._exit(1)  # the pipe closes however the parent ends

    gc.set_threshold(200_000)  # passages are many and form no cycles; this saves a tenth of the time
    sys.setswitchinterval(0.001)  # the parent waits while the listener drains the pipe
    threading.Thread(target=listen, daemon=True).start()
    try:
        packing = Packing(messages.get())
        _send(replies, "ready")
        while True:
            job = messages.get()
            _send(replies, packing.finish() if job is None else packing.run(job))
    except Exception as error:
        _send(replies, error)
    finally:
        os._exit(1)


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _received(pipe: IO[bytes]) -> Iterator[Any]:
    with suppress(Exception):  # a message cut short can raise nearly anything
        while True:
            yield pickle.load(pipe)
