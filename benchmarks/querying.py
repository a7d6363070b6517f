"""Query times. Each query is run once by each tool, and the tools take turns, so that noise falls on all."""

import importlib.util
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import cycle
from statistics import median

from benchmarks import cluster
from benchmarks.bench import Bench
from benchmarks.drawing import SYNTAX
from benchmarks.measuring import SANDHI_INDEX, cost_of, percentile, run, seconds_of
from benchmarks.peers import PAGE, Trigrams, ripgrep
from benchmarks.tables import Figure, Table, duration, megabytes, timed_against, times
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library

OURS, RIPGREP, CLUSTER = "sandhi-index", "ripgrep", "OpenSearch"
WARM_UP = 10
_PROCESSES = 15
_COMMON = ("ca", "eva", "iti")


def first_page(library: Library, kind: str, typed: str) -> int:
    """What a user waits for: the first hits and both totals."""
    results = library.search(SYNTAX[kind].format(typed))
    results.hits(PAGE)
    return results.likely + results.possible


def _times(tools: dict[str, Callable[[str], object]], queries: Sequence[str]) -> dict[str, list[float]]:
    rounds = []
    for typed in queries:
        try:
            rounds.append({name: seconds_of(partial(tool, typed)) for name, tool in tools.items()})
        except QueryError as error:  # a word drawn from a corpus may be no Sanskrit
            print(f"left out {typed}: {error}", file=sys.stderr)
    return {name: [one[name] for one in rounds] for name in tools}


def warm_queries(bench: Bench) -> Iterator[Figure | Table]:
    libraries = {OURS: Library(bench.index)}
    if bench.opensearch:
        libraries[CLUSTER] = Library(bench.opensearch)
        yield from cluster.built(bench)
    with ExitStack() as stack:
        peers: dict[str, Callable[[str], object]] = {RIPGREP: partial(ripgrep, bench.text)}
        if "fts5" in bench.peers:
            trigrams = stack.enter_context(closing(Trigrams(bench.text, bench.scratch / "fts5.db")))
            peers["FTS5 trigrams"] = trigrams.search
            built = ("FTS5 trigrams", duration(trigrams.build_seconds), megabytes(trigrams.size))
            yield Table(("Peer", "Build", "Size"), [built])
        if "whoosh" in bench.peers:
            stock = bench.stock_whoosh
            peers[f"Stock Whoosh, whole terms in {megabytes(stock.text_size)}"] = stock.search
        rows = []
        for kind in SYNTAX:
            if kind == "stem" and not importlib.util.find_spec("vidyut"):
                print("stem: is left out, as vidyut is not installed", file=sys.stderr)
                continue
            tools = {name: partial(first_page, library, kind) for name, library in libraries.items()} | peers
            _times(tools, bench.take(kind, WARM_UP))
            queries = bench.take(kind, bench.queries)
            seconds = _times(tools, queries)
            if seconds[OURS]:
                yield from _ratios(kind, seconds)
                cells = (f"{duration(median(s))} / {duration(percentile(s, 95))}" for s in seconds.values())
                rows.append((f"{kind} ({len(seconds[OURS])})", *cells))
            if bench.opensearch:
                yield from cluster.candidates(bench.opensearch, kind, queries)
        yield Table(("Median / 95th percentile", *libraries, *peers), rows)


def _ratios(kind: str, seconds: dict[str, list[float]]) -> Iterator[Figure]:
    against = partial(timed_against, peer="ripgrep's median", theirs=median(seconds[RIPGREP]))
    yield against(f"Warm query, {kind}: median", median(seconds[OURS]))
    yield against(f"Warm query, {kind}: 95th percentile", percentile(seconds[OURS], 95))
    if CLUSTER in seconds:
        yield against(f"OpenSearch: warm query, {kind}: median", median(seconds[CLUSTER]))


def common_words(bench: Bench) -> Iterator[Figure]:
    library = Library(bench.index)
    _times(
        {OURS: partial(first_page, library, "word"), RIPGREP: partial(ripgrep, bench.text)},
        bench.take("word", 3),
    )
    for word in _COMMON:
        start = time.perf_counter()
        hits = first_page(library, "word", word)
        ours = time.perf_counter() - start
        theirs = median(seconds_of(partial(ripgrep, bench.text, word)) for _ in range(5))
        yield timed_against(f"`{word}`, {hits:,} hits", ours, RIPGREP, theirs)
    memory = cost_of([*SANDHI_INDEX, "query", _COMMON[0], "--index", bench.index]).memory
    size = library.info().size
    work = f"Peak memory of `query {_COMMON[0]}`, mapped index included"
    yield Figure(work, megabytes(memory), f"the index: {megabytes(size)}", times(memory, size))


def whole_process(bench: Bench) -> Iterator[Figure]:
    imports = "import numpy, typer, whoosh.qparser"
    tools: dict[str, Callable[[str], object]] = {
        OURS: lambda word: run([*SANDHI_INDEX, "query", word, "--index", bench.index]),
        imports: lambda _: run([sys.executable, "-c", imports]),
    }
    _times(tools, bench.take("word", 1))
    if words := bench.take("word", min(_PROCESSES, bench.queries)):
        ours, theirs = map(median, _times(tools, words).values())
        yield timed_against("A whole `query` process: median", ours, f"`{imports}`", theirs)


def growth(small: Library, large: Library, bench: Bench) -> Iterator[Figure]:
    """How the time of a query grows beside its hits. Each index has words of its own, drawn alike."""
    tools: dict[str, Callable[[str], int]] = {
        "small": partial(first_page, small, "word"),
        "large": partial(first_page, large, "word"),
    }
    warm_up = bench.take("word", WARM_UP)
    hits = {name: sum(map(tool, warm_up)) for name, tool in tools.items()}
    words = bench.take("word", 2 * bench.queries)
    seconds: dict[str, list[float]] = {name: [] for name in tools}
    for name, word in zip(cycle(tools), words):
        seconds[name].append(seconds_of(partial(tools[name], word)))
    if seconds["large"]:
        work = f"Warm query, word, {times(hits['large'], hits['small'])} the hits"
        for name, percent in (("median", 50), ("95th percentile", 95)):
            before, after = (percentile(each, percent) for each in seconds.values())
            yield timed_against(f"{work}: {name}", after, "the corpus once", before)
