"""Measure sandhi-index on a corpus, beside ripgrep, SQLite's FTS5 and stock Whoosh. Prints Markdown."""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import building, joining, parallels, querying
from benchmarks.bench import Bench
from benchmarks.tables import Figure, Table, print_tables
from sandhi_index.errors import SandhiIndexError

PARTS = {
    "build": building.full_build,
    "queries": querying.warm_queries,
    "common": querying.common_words,
    "process": querying.whole_process,
    "parallels": parallels.near_matches,
    "update": building.one_file_changed,
    "grammar": joining.joins_and_forms,
}
PEERS = ("fts5", "whoosh")


def _options(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("corpus", nargs="+", type=Path, help="files, folders or archives; they are copied, never changed")
    add("--gold", type=Path, help="draw the queries from this gold file (.tsv or .tsv.xz), not the corpus")
    add("--queries", type=int, default=150, help="how many of each kind (default: %(default)s)")
    add("--seed", type=int, default=1)
    add("--only", nargs="+", choices=PARTS, default=list(PARTS), help="measure only these")
    add("--without", nargs="+", choices=PEERS, default=[], help="leave these out of the query times")
    add("--index", type=Path, help="query this index of the corpus; only build and update then make one")
    add("--scale", type=int, metavar="N", help="also measure the corpus repeated N times under new names")
    add(
        "--opensearch",
        metavar="URL",
        help="also build, query and empty this new index; with --index, only query it",
    )
    add(
        "--scratch", type=Path, help="where to work; it needs ten times the corpus (default: the temp folder)"
    )
    add("--release", type=Path, metavar="COMMAND", help="also time a build by this other sandhi-index")
    options = parser.parse_args(argv)
    if options.queries < 1 or (options.scale is not None and options.scale < 2):
        parser.error("--queries must be at least 1, and --scale at least 2")
    if {"queries", "common", "parallels"} & set(options.only) and not shutil.which("rg"):
        parser.error("ripgrep (rg) is not on the PATH. Install it, or choose other parts with --only.")
    return options


def _measure(bench: Bench, only: Sequence[str], scale: int | None) -> Iterator[Figure | Table]:
    for name, part in PARTS.items():
        if name in only:
            print(f"measuring: {name}", file=sys.stderr)
            yield from part(bench)
    if scale:
        print("measuring: scale", file=sys.stderr)
        yield from building.scaled(bench, scale)


def main(argv: Sequence[str] | None = None) -> None:
    options = _options(argv)
    with tempfile.TemporaryDirectory(dir=options.scratch, ignore_cleanup_errors=True) as scratch:
        bench = Bench(
            sources=options.corpus,
            scratch=Path(scratch),
            gold=options.gold,
            queries=options.queries,
            seed=options.seed,
            peers=frozenset(PEERS) - set(options.without),
            given_index=options.index,
            opensearch=options.opensearch,
            release=options.release,
        )
        try:
            results = list(_measure(bench, options.only, options.scale))
        except (SandhiIndexError, OSError) as error:
            sys.exit(f"error: {error}")
        finally:
            bench.close()
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}")
    print_tables(results)


if __name__ == "__main__":
    main()
