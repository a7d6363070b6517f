"""Several readers use the web page at once: errors, waiting times and the server's memory.

Run `python -m benchmarks.serving INDEX`. The exit status is 1 if any request failed.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlencode

import psutil  # type: ignore[import-untyped, unused-ignore]

from benchmarks.gold_tasks import TASKS, drawn, guessed
from benchmarks.measuring import SANDHI_INDEX, percentile, seconds_of
from sandhi_index import Library

COMMON = ("ca", "eva", "iti", "api", "tu", "hi")
BROAD = "a OR i OR u"
_PASSAGES_DRAWN_FROM = 6000
_STRETCHES = 6


@dataclass
class Log:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    failures: list[str] = field(default_factory=list)


class Reader:
    """Asks what the page asks, with no pause for reading."""

    def __init__(self, connection: HTTPConnection, log: Log) -> None:
        self._connection = connection
        self._log = log

    def ask(self, kind: str, route: str, **parameters: object) -> Any:
        path = f"/api/{route}?{urlencode(parameters)}"
        start = time.perf_counter()
        try:
            self._connection.request("GET", path)
            response = self._connection.getresponse()
            status, body = response.status, response.read().decode()
        except (OSError, HTTPException) as error:
            self._connection.close()
            status, body = 0, repr(error)
        if status == 400 and "the limit here" in body:
            kind = "refusal as too broad"
        elif status != 200:
            self._log.failures.append(f"{path}: {status} {body.strip()}")
        self._log.seconds[kind].append(time.perf_counter() - start)
        return json.loads(body) if status == 200 and "format" not in parameters else None

    def visit(self, query: str, chance: random.Random) -> None:
        size = "common word" if query in COMMON else "drawn query"
        if not (
            page := self.ask(f"{size}: first page", "search", q=query, limit=50, sort="best", group="passage")
        ):
            return
        self.ask(f"{size}: other spellings and forms", "leads", q=query)
        for route in ("words", "forms", "facets"):
            self.ask(f"{size}: a list in the margin", route, q=query, limit=500)
        self.ask(
            f"{size}: sorted, in Devanagari", "search", q=query, limit=50, sort="left", script="devanagari"
        )
        for hit in page["hits"][:1]:
            self.ask(
                "an opened hit",
                "context",
                **{key: hit[key] for key in ("source", "position", "start", "end")},
            )
        if chance.random() < 0.1:
            self.ask("dispersion", "dispersion", q=query, parts=50)
            self.ask("export of up to 1,000 hits", "search", q=query, format="csv", limit=1000)
        if chance.random() < 0.02:
            self.ask("collocates", "collocates", q=query, limit=40)


def queries_for(library: Library) -> list[str]:
    """Words and phrases of the library. One in thirty is very common, and one in thirty too broad."""
    files = [file for file in library.info().files if file.pieces]
    each = _PASSAGES_DRAWN_FROM // len(files)
    passages = (one for file in files for one in library.context(file.source, file.pieces // 2, after=each))
    sentences = [guessed(passage.text[:500], passage.scheme) for passage in passages]
    usual = [
        TASKS[kind].syntax.format(typed)
        for kind in ("word", "phrase")
        for typed in drawn(sentences, kind, 2000, 1)
    ]
    rare = len(usual) // 28 + 1
    return [*usual, *(COMMON[n % len(COMMON)] for n in range(rare)), *[BROAD] * rare]


def count_against_query(library: Library, queries: Sequence[str]) -> float:
    """The median time of a count over all works, over that of a first page. No word is used twice."""
    words = [query for query in queries if query.isalpha() and query not in COMMON][:400]
    counts = [seconds_of(partial(library.count, word)) for word in words[::2]]
    pages = [seconds_of(partial(lambda word: library.search(word).hits(), word)) for word in words[1::2]]
    return percentile(counts, 50) / percentile(pages, 50)


@contextmanager
def server(index: str) -> Iterator[tuple[int, int]]:
    """Gives its port and its process id."""
    command = [*SANDHI_INDEX, "serve", "--index", index, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            if not (port := re.search(r":(\d+)/", process.stdout.readline() if process.stdout else "")):
                sys.exit(2)  # the server has said why
            yield int(port[1]), process.pid
        finally:
            process.terminate()


def load(index: str, queries: Sequence[str], readers: int, seconds: float) -> tuple[Log, list[int]]:
    """What the readers met, and the server's own memory from moment to moment, without the mapped index."""
    log, memory = Log(), []
    with server(index) as (port, pid), ThreadPoolExecutor(readers) as pool:
        end = time.monotonic() + seconds

        def read(seed: int) -> None:
            chance = random.Random(seed)
            with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
                while time.monotonic() < end:
                    Reader(connection, log).visit(chance.choice(queries), chance)

        running = [pool.submit(read, seed) for seed in range(readers)]
        while wait(running, timeout=0.1).not_done:
            sizes = psutil.Process(pid).memory_info()
            memory.append(sizes.rss - getattr(sizes, "shared", 0))
        for reader in running:
            reader.result()
    return log, memory


def report(log: Log, memory: Sequence[int]) -> Iterator[str]:
    yield f"{sum(map(len, log.seconds.values())):,} requests, {len(log.failures):,} failed"
    yield from log.failures[:10]
    yield "\n| Request | Times | Median, ms | 95th percentile, ms |\n|---|--:|--:|--:|"
    for kind, seconds in sorted(log.seconds.items()):
        median, slow = (percentile(seconds, percent) * 1000 for percent in (50, 95))
        yield f"| {kind} | {len(seconds):,} | {median:,.0f} | {slow:,.0f} |"
    stretches = [
        memory[len(memory) * n // _STRETCHES : len(memory) * (n + 1) // _STRETCHES] for n in range(_STRETCHES)
    ]
    yield "\nThe server's memory in each sixth of the run, in MB"
    for title, percent in (("median", 50), ("peak", 100)):
        yield f"{title}: " + " ".join(f"{percentile(one, percent) / 1e6:.0f}" for one in stretches if one)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.serving", description=__doc__)
    parser.add_argument("index")
    parser.add_argument("--readers", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=60)
    asked = parser.parse_args(arguments)
    with Library(asked.index) as library:
        queries = queries_for(library)
        print(f"A count over all works takes {count_against_query(library, queries):.2f} times a query.")
    log, memory = load(asked.index, queries, asked.readers, asked.seconds)
    print(*report(log, memory), sep="\n")
    return int(bool(log.failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
