"""Recall and precision against a gold file: counted by sentence, and averaged over the queries."""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.gold_tasks import TASKS, WRITINGS, bare, drawn, read_gold
from sandhi_index.errors import QueryError, SandhiIndexError
from sandhi_index.library.library import Library
from sandhi_index.matching.terms import RuleSet

Sentences = Mapping[str, set[int]]
"""For each query, the numbers of some sentences."""


class Score(NamedTuple):
    recall: float
    precision: float
    f1: float


def score(found: Sentences, gold: Sentences) -> Score:
    scores = []
    for query, right in gold.items():
        both = len(found[query] & right)
        precision = both / len(found[query]) if both else 0
        scores.append((both / len(right), precision, 2 * both / (len(found[query]) + len(right))))
    return Score(*map(fmean, zip(*scores, strict=True)))


def _ours(
    texts: Sequence[str], queries: Mapping[str, str], rules: RuleSet
) -> Iterator[tuple[str, Sentences]]:
    every: dict[str, set[int]] = {typed: set() for typed in queries}
    likely: dict[str, set[int]] = {typed: set() for typed in queries}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        corpus = Path(scratch, "corpus.txt")
        corpus.write_text("".join(f"{text}\n\n" for text in texts), encoding="utf-8")
        with Library(Path(scratch, "index")) as library:
            library.build(corpus)
            for typed, query in queries.items():
                try:
                    results = library.search(query, rules=rules)
                except QueryError as error:  # it then counts as having found nothing
                    print(f"{query}: {error}", file=sys.stderr)
                    continue
                for hit in results:
                    for sentences in (every, likely) if hit.grade == "likely" else (every,):
                        sentences[typed].add((hit.line - 1) // 2)
    yield from (("all", every), ("likely", likely))


def _peers(texts: Sequence[str], queries: Sequence[str]) -> Iterator[tuple[str, Sentences]]:
    padded = [f" {text} " for text in texts]
    inside = {typed: {n for n, text in enumerate(padded) if typed in text} for typed in queries}
    yield "grep", inside
    yield "token", {typed: {n for n in inside[typed] if f" {typed} " in padded[n]} for typed in queries}


def measure(
    gold: Path, task: str, writing: str, count: int, seed: int, rules: RuleSet = "all"
) -> dict[str, Score]:
    """For every hit of ours and the likely ones; in spaced IAST also for substrings and for whole words."""
    sentences = read_gold(gold)
    right = drawn(sentences, task, count, seed)
    if not right:
        raise SandhiIndexError(f"Nothing in {gold} occurs often enough to be asked for. Use a larger file.")
    texts = list(map(WRITINGS[writing], sentences))
    found = dict(_ours(texts, {typed: TASKS[task].syntax.format(typed) for typed in right}, rules))
    if writing == "spaced":
        found = dict(_peers(list(map(bare, texts)) if task == "loose" else texts, list(right))) | found
    return {name: score(some, right) for name, some in found.items()}


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("gold", type=Path, help="a file that `python -m training.dcs` wrote")
    parser.add_argument("--task", default="word", choices=TASKS)
    parser.add_argument("--writing", default="spaced", choices=WRITINGS)
    parser.add_argument("--queries", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rules", default="all", choices=("all", "paper"))
    asked = parser.parse_args(argv)
    try:
        scores = measure(
            asked.gold, asked.task, asked.writing, max(asked.queries, 1), asked.seed, asked.rules
        )
    except (SandhiIndexError, OSError) as error:
        sys.exit(f"error: {error}")
    for name, figures in scores.items():
        print(f"{name:7}", *(f"{what} {value:.3f}" for what, value in figures._asdict().items()), sep="  ")


if __name__ == "__main__":
    main()
