"""The time, size and memory of builds, each a whole `sandhi-index build` process."""

import csv
import os
import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.bench import Bench
from benchmarks.measuring import SANDHI_INDEX, cost_of, run, seconds_of
from benchmarks.querying import growth, growth_in_one_work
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
    if bench.release:
        earlier = cost_of([bench.release, "build", bench.corpus, "--index", bench.scratch / "earlier-index"])
        yield timed_against("Build", cost.seconds, "another version", earlier.seconds)


def one_file_changed(bench: Bench) -> Iterator[Figure]:
    full, library = bench.build.seconds, Library(bench.built_index)
    files = sorted(library.info().files, key=lambda file: file.size)
    count = min(_UPDATES, len(files))
    chosen = [Path(files[len(files) * (2 * share + 1) // (2 * count)].source) for share in range(count)]
    ways: dict[str, Callable[[], object]] = {
        "`build`": partial(run, [*SANDHI_INDEX, "build", bench.corpus, "--index", bench.built_index]),
        "`Library.build`": partial(library.build, bench.corpus),
    }
    for name, update in ways.items():
        seconds = median(_seconds_after_changing(path, update) for path in chosen)
        work = f"{name} after one file changed: median of {count} files, small to large"
        yield Figure(
            work, duration(seconds), f"a full build: {duration(full)}", f"{number(100 * seconds / full)}%"
        )


def _seconds_after_changing(path: Path, update: Callable[[], object]) -> float:
    # A new time has the file read and replaced, and unlike an edit is sound in any format and encoding.
    status = path.stat()
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns + 2 * 10**9))
    return seconds_of(update)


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
    libraries = Library(bench.built_index), Library(index)
    yield from growth(*libraries, bench)
    for library in libraries:
        _tag_the_largest_file(library, bench.scratch / "tag.csv")
    yield from growth_in_one_work(*libraries, bench)


def _tag_the_largest_file(library: Library, catalogue: Path) -> None:
    source = max(library.info().files, key=lambda file: file.letters).source
    with catalogue.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("source", "tags"), (source, "one")])
    library.load_catalogue(catalogue)


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
