"""The time, size and memory of builds, each a whole `sandhi-index build` process."""

import os
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.bench import Bench
from benchmarks.measuring import SANDHI_INDEX, cost_of, run, seconds_of
from benchmarks.querying import growth
from benchmarks.tables import Figure, duration, megabytes, number, timed_against, times
from sandhi_index.library.library import Library

_UPDATES = 5


def full_build(bench: Bench) -> Iterator[Figure]:
    cost, text, stock = bench.build, bench.text.stat().st_size, bench.stock_whoosh
    ours, theirs = text / cost.seconds, stock.text_size / stock.build_seconds
    yield Figure(
        f"Build, {megabytes(text)} of text in {duration(cost.seconds)}",
        f"{megabytes(ours)}/s",
        f"stock Whoosh, on {megabytes(stock.text_size)}: {megabytes(theirs)}/s",
        times(ours, theirs),
    )
    size = Library(bench.built_index).info().size
    yield Figure(
        "Index size, stored text included", megabytes(size), f"the text: {megabytes(text)}", times(size, text)
    )
    yield Figure("Peak memory of a build, all processes", megabytes(cost.memory), "", "")


def one_file_changed(bench: Bench) -> Iterator[Figure]:
    full = bench.build.seconds
    files = sorted(Library(bench.built_index).info().files, key=lambda file: file.size)
    seconds, count = [], min(_UPDATES, len(files))
    for share in range(count):
        path = Path(files[len(files) * (2 * share + 1) // (2 * count)].source)
        status = path.stat()
        # A new time is a change that is sound in any format and encoding, and it has the file read again.
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns + 2 * 10**9))
        seconds.append(
            seconds_of(partial(run, [*SANDHI_INDEX, "build", bench.corpus, "--index", bench.built_index]))
        )
    work = f"`build` after one file changed: median of {count} files, small to large"
    yield Figure(
        work,
        duration(median(seconds)),
        f"a full build: {duration(full)}",
        f"{number(100 * median(seconds) / full)}%",
    )


def scaled(bench: Bench, copies: int) -> Iterator[Figure]:
    once, corpus, index = bench.build, bench.scratch / "scaled", bench.scratch / "scaled-index"
    for copy in range(copies):
        shutil.copytree(bench.corpus, corpus / str(copy), copy_function=_link)
    cost = cost_of([*SANDHI_INDEX, "build", corpus, "--index", index])
    work = f"{copies}× the corpus"
    yield timed_against(f"{work}: build", cost.seconds, "the corpus once", once.seconds)
    beside = f"the corpus once: {megabytes(once.memory)}"
    yield Figure(
        f"{work}: peak memory of the build", megabytes(cost.memory), beside, times(cost.memory, once.memory)
    )
    yield from growth(Library(bench.built_index), Library(index), bench)


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
