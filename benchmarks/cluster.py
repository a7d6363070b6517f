"""What only a cluster has: its build, its size, and how closely it narrows a search."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from statistics import median

from benchmarks.bench import Bench
from benchmarks.gold_tasks import TASKS
from benchmarks.measuring import SANDHI_INDEX, Command, percentile, run, seconds_of
from benchmarks.tables import Figure, megabytes, number, timed_against, times
from sandhi_index.errors import QueryError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.library import Library
from sandhi_index.plugin.parsing.library_syntax import parse
from sandhi_index.query.evaluation import evaluate


def built(bench: Bench) -> Iterator[Figure]:
    """With a given index, the cluster's is taken to be built already too."""
    if not bench.given_index:
        yield timed_against("OpenSearch: build", bench.cluster_build.seconds, "a folder", bench.build.seconds)
    size, text = Library(bench.opensearch).info().size, bench.text.stat().st_size
    yield Figure(
        "OpenSearch: size of one copy", megabytes(size), f"the text: {megabytes(text)}", times(size, text)
    )


def candidates(url: str, kind: str, queries: Sequence[str]) -> Iterator[Figure]:
    ratios = []
    with closing(open_store(url).snapshot()) as snapshot:
        for typed in queries:
            with suppress(QueryError):
                tree = parse(TASKS[kind].syntax.format(typed))
                returned = with_hits = 0
                for batch in snapshot.batches(tree, None):
                    returned += sum(map(len, batch.texts))
                    hits = evaluate(tree, batch.texts)
                    with_hits += len(set(hits.passage[batch.owns(hits.passage, hits.start)].tolist()))
                if with_hits:
                    ratios.append(returned / with_hits)
    if ratios:
        work = f"OpenSearch: candidates, {kind}: median (95th percentile)"
        ours = f"{number(median(ratios))} ({number(percentile(ratios, 95))})"
        yield Figure(work, ours, "for each passage with a hit", times(median(ratios), 1))


def first_page(bench: Bench, word: str) -> Iterator[Figure]:
    assert bench.opensearch
    command: Command = [*SANDHI_INDEX, "query", word, "--index", bench.opensearch]
    glance, exact = (seconds_of(partial(run, [*command, *more])) for more in ((), ("--count",)))
    yield timed_against(
        f"OpenSearch: the first page of `{word}`, a whole process", glance, "its exact totals", exact
    )
