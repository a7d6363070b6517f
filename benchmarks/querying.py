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
from benchmarks.gold_tasks import TASKS
from benchmarks.measuring import SANDHI_INDEX, cost_of, percentile, run, seconds_of
from benchmarks.peers import PAGE, Trigrams, ripgrep
from benchmarks.tables import Figure, Table, duration, megabytes, timed_against, times
from sandhi_index.errors import QueryError
from sandhi_index.library.library import Library

OURS, RIPGREP, CLUSTER = "sandhi-index", "ripgrep", "OpenSearch"
FTS5 = "FTS5 trigrams"
WARM_UP = 10
_PROCESSES = 15
_KINDS = ("word", "phrase", "stem", "loose", "lemma", "verb")
_BROAD = ("ca", "na", "stem:tad", "sa*")
_NARROWED = (
    "na AND sphoṭaḥ",
    "tu NEAR/5 apohaḥ",
    "adhyāsaḥ NOT ca",
    "ca work:manusmṛti",
    "stem:ātman author:kālidāsa",
)


def first_page(library: Library, kind: str, typed: str) -> int:
    """What a user waits for: the first hits and both totals."""
    results = library.search(TASKS[kind].syntax.format(typed))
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
            peers[FTS5] = trigrams.search
            built = (FTS5, duration(trigrams.build_seconds), megabytes(trigrams.size))
            yield Table(("Peer", "Build", "Size"), [built])
        if "whoosh" in bench.peers:
            stock = bench.stock_whoosh
            peers[f"Stock Whoosh, whole terms in {megabytes(stock.text_size)}"] = stock.search
        rows = []
        for kind in _KINDS:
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
    if kind == "word" and FTS5 in seconds:
        yield timed_against("Warm query, word: median", median(seconds[OURS]), FTS5, median(seconds[FTS5]))
    if CLUSTER in seconds:
        yield against(f"OpenSearch: warm query, {kind}: median", median(seconds[CLUSTER]))


def common_words(bench: Bench) -> Iterator[Figure]:
    """Each is run once, in a process that has answered a few words."""
    library = Library(bench.index)
    warm_up = bench.take("word", 3)
    _times({OURS: partial(first_page, library, "word")}, warm_up)
    theirs = median(
        seconds_of(partial(ripgrep, bench.text, word)) for word in bench.take("word", 15) or ["eva"]
    )
    can_decline = importlib.util.find_spec("vidyut") is not None
    queries = [query for query in (*_NARROWED, *_BROAD) if can_decline or "stem:" not in query]
    if can_decline:
        first_page(library, "stem", "deva")
    for query in queries:
        start = time.perf_counter()
        hits = first_page(library, "word", query)
        yield timed_against(f"`{query}`, {hits:,} hits", time.perf_counter() - start, RIPGREP, theirs)
    peaks = {
        query: cost_of([*SANDHI_INDEX, "query", query, "--index", bench.index]).memory for query in queries
    }
    worst, size = max(peaks, key=peaks.__getitem__), library.info().size
    work = f"Peak memory of any of these, mapped index included: `{worst}`"
    yield Figure(work, megabytes(peaks[worst]), f"the index: {megabytes(size)}", times(peaks[worst], size))
    if bench.opensearch:
        yield from cluster.first_page(bench, _BROAD[0])


def whole_process(bench: Bench) -> Iterator[Figure]:
    imports, listed = "import numpy, typer, whoosh.qparser", bench.scratch / "query.txt"

    def from_file(word: str) -> None:
        listed.write_text(word, encoding="utf-8")
        run([*SANDHI_INDEX, "query", "--from-file", listed, "--index", bench.index])

    tools: dict[str, Callable[[str], object]] = {
        "A whole `query` process": lambda word: run([*SANDHI_INDEX, "query", word, "--index", bench.index]),
        "The same with `--from-file`": from_file,
        imports: lambda _: run([sys.executable, "-c", imports]),
    }
    _times(tools, bench.take("word", 1))
    if words := bench.take("word", min(_PROCESSES, bench.queries)):
        seconds = {name: median(some) for name, some in _times(tools, words).items()}
        theirs = seconds.pop(imports)
        yield from (
            timed_against(f"{name}: median", ours, f"`{imports}`", theirs) for name, ours in seconds.items()
        )


def growth_in_one_work(small: Library, large: Library, bench: Bench) -> Iterator[Figure]:
    """In each index, one copy of the same work has the tag `one`."""
    words, seconds = bench.take("word", bench.queries), []
    for library in (small, large):
        first_page(library, "word", "ca tag:one")
        seconds.append(
            _times({OURS: partial(first_page, library, "word")}, [f"{word} tag:one" for word in words])[OURS]
        )
    if words:
        yield timed_against(
            "A word in one work: median", median(seconds[1]), "the corpus once", median(seconds[0])
        )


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
