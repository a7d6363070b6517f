"""Build a corpus into two nodes, and kill one during the build and again during queries.

    python scripts/opensearch_drill.py CORPUS...

The cluster must end up with the files and the hits of a folder's index, and every answer on the way must
be whole or an error. The nodes are those of opensearch.sh, and are left running. Exits 1 on a fault.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import product
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from sandhi_index import Library
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.build.report import Progress

QUERIES = ("agniḥ", "rāmaḥ", '"tat tvam asi"', "dharmaḥ AND arthaḥ", "sītā NEAR/10 rāmaḥ", "loose:krishna")
SCRIPT = Path(__file__).with_name("opensearch.sh")
SHARDS, REPLICAS = 4, 1


def nodes(*arguments: str) -> str:
    return subprocess.run([SCRIPT, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def ask(url: str, method: str = "GET") -> dict[str, object]:
    with build_opener(ProxyHandler({})).open(Request(url, method=method)) as answer:
        return dict(json.load(answer))


def say(text: str) -> None:
    print(time.strftime("%H:%M:%S"), text, flush=True)


def require(holds: bool, claim: str) -> None:
    say(f"{'ok' if holds else 'FAILED'}: {claim}")
    if not holds:
        sys.exit(1)


def killer(share: float) -> Callable[[Progress], None]:
    """Kills node 2 once that share of the bytes, or else a first file, has been indexed."""
    pending = [("kill", "2")]

    def progress(done: Progress) -> None:
        if pending and done.bytes >= share * (done.total_bytes or 0):
            nodes(*pending.pop())
            say(f"killed node 2 after {done.files} files")

    return progress


def answer(library: Library, query: str) -> object:
    results = library.search(query)
    return results.likely, results.possible, results.counts("source"), results.hits(50)


def heal(cluster: str, name: str) -> None:
    # Once they are flushed, node 2 can copy files instead of indexing every passage again.
    ask(f"{cluster}/{name}/_flush", "POST")
    nodes("start", "2")
    health = ask(f"{cluster}/_cluster/health/{name}?wait_for_status=green&timeout=30m")
    require(health["active_shards"] == SHARDS * (1 + REPLICAS), "node 2 is back, and has its four shards")


def query_through_a_kill(urls: list[str], expected: dict[str, object]) -> Counter[tuple[str, str]]:
    """Asks through each node, in three rounds. Node 2 is killed during the second."""
    outcomes: Counter[tuple[str, str]] = Counter()
    libraries = [Library(url) for url in urls]

    def ask_all() -> None:
        for query, library in product(QUERIES, libraries):
            try:
                outcome = "whole" if answer(library, query) == expected[query] else "WRONG"
            except SandhiIndexError:
                outcome = "error"
            outcomes[library.location, outcome] += 1

    ask_all()
    with ThreadPoolExecutor(1) as pool:
        killing = pool.submit(lambda: (time.sleep(0.3), nodes("kill", "2")))
        ask_all()
        killing.result()
    ask_all()
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", nargs="+", type=Path)
    parser.add_argument("--name", default="drill", help="a new index (default: %(default)s)")
    options = parser.parse_args()
    os.environ.update(SANDHI_OPENSEARCH_SHARDS=str(SHARDS), SANDHI_OPENSEARCH_REPLICAS=str(REPLICAS))
    cluster = nodes("start", "2")
    host, _, port = cluster.rpartition(":")
    urls = [f"{cluster}/{options.name}", f"{host}:{int(port) + 1}/{options.name}"]
    library = Library(urls[0])

    library.build([])
    heal(cluster, options.name)
    try:
        report = library.build(options.corpus, progress=killer(0.1))
        say(f"the build went on, and added {len(report.added)} files")
    except SandhiIndexError as error:
        say(f"the build stopped: {error}")
    heal(cluster, options.name)
    say(f"run again, the build added {len(library.build(options.corpus).added)} files")

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, closing(Library(folder)) as local:
        local.build(options.corpus)
        files = local.info().files
        expected = {query: answer(local, query) for query in QUERIES}
    pieces = sum(file.pieces for file in files)
    require(library.info(verify=True).files == files, f"it has the folder's {len(files)} files, each whole")
    for node in ("node1", "node2"):
        stored = ask(f"{urls[0]}/_count?q=order:*&preference=_only_nodes:{node}")["count"]
        require(stored == pieces, f"{node} holds {stored} pieces, and the folder {pieces}")

    outcomes = query_through_a_kill(urls, expected)
    for (url, outcome), count in sorted(outcomes.items()):
        say(f"{url}: {count} {outcome}")
    require(all(outcome != "WRONG" for _, outcome in outcomes), "each answer was whole or an error")
    require(all(answer(library, query) == expected[query] for query in QUERIES), "node 1 answers alone")
    heal(cluster, options.name)


if __name__ == "__main__":
    main()
