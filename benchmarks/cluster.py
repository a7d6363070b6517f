"""What only a cluster has: its build, its size, how closely it narrows a search, and a first page.

`python -m benchmarks.cluster URL` times the first page of a common word in an index that is already built.
"""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from http.client import HTTPConnection
from statistics import median
from urllib.parse import urlencode

from benchmarks.bench import Bench
from benchmarks.gold_tasks import TASKS
from benchmarks.measuring import SANDHI_INDEX, Command, percentile, run, seconds_of
from benchmarks.tables import Figure, megabytes, number, print_tables, timed_against, times
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.library import Library
from sandhi_index.plugin.library_syntax import parse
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
    yield from _first_pages(bench.opensearch, word)


def _first_pages(url: str, word: str) -> Iterator[Figure]:
    """Each beside the search that counts every hit."""
    from benchmarks.serving import server

    command: Command = [*SANDHI_INDEX, "query", word, "--index", url]
    exact = seconds_of(partial(run, [*command, "--count"]))
    glance = median(seconds_of(partial(run, command)) for _ in range(3))
    work = f"OpenSearch: the first page of `{word}`"
    yield timed_against(f"{work}, a whole process: median of 3", glance, "its exact totals", exact)
    with server(url) as (port, _):
        glance, exact = (seconds_of(partial(_ask, port, q=word, glance=flag)) for flag in "10")
    yield timed_against(f"{work}, as a new server's first request", glance, "its exact totals", exact)


def _ask(port: int, **parameters: str) -> None:
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("GET", f"/api/search?{urlencode({'sort': 'best', **parameters})}")
        reply = connection.getresponse()
        text = reply.read().decode()
    if reply.status != 200:
        raise SandhiIndexError(f"The server refused the search: {text}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    parser.add_argument("url")
    parser.add_argument("word", nargs="?", default="ca")
    options = parser.parse_args()
    try:
        print_tables(list(_first_pages(options.url, options.word)))
    except SandhiIndexError as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
