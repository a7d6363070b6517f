"""Measure sandhi search inside a host's own Whoosh index.

    python -m benchmarks.embedding --gold dev.tsv.xz --corpus gretil-tei.tar.xz

With `--gold`: recall and precision by sentence, and whether the hits equal those of the command line.
With `--corpus`: the time of a query beside Whoosh's own `*word*`, on the same stock index.
"""

import argparse
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from whoosh.fields import TEXT, Schema
from whoosh.index import create_in
from whoosh.qparser import QueryParser

from benchmarks.gold_tasks import drawn, guessed, read_gold
from benchmarks.measuring import percentile
from sandhi_index import Library, SandhiField, SandhiQueryParser, SandhiWarning, sandhi_spans
from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.analyzers.readers.interface import SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources.walk import walk

FIELDS: dict[str, Callable[[], Any]] = {
    "TEXT(stored=True)": lambda: TEXT(stored=True),
    "TEXT()": TEXT,
    "SandhiField(stored=True)": lambda: SandhiField(stored=True),
}
_COMPARED = 200
_WILDCARDS = 5
_BYTES_A_FILE = 50_000


def build(folder: Path, field: Any, texts: Sequence[str]) -> Any:
    index = create_in(tempfile.mkdtemp(dir=folder), Schema(body=field))
    with index.writer() as writer:
        for text in texts:
            writer.add_document(body=text)
    return index


def quality(gold: Path, queries: int, scratch: Path) -> None:
    sentences = read_gold(gold)
    texts, holders = [sentence.text for sentence in sentences], drawn(sentences, "word", queries, seed=1)
    words = list(holders)

    corpus = scratch / "sentences.txt"
    corpus.write_text("\n\n".join(texts), encoding="utf-8")
    with Library(scratch / "library") as library:
        library.build(corpus)
        theirs = {
            word: {(hit.line // 2, hit.start, hit.end, hit.grade) for hit in library.search(word)}
            for word in words[:_COMPARED]
        }

    print(f"{len(words)} words in {len(texts):,} sentences\n")
    print("| Field | Recall | Precision | Words with the command line's hits and grades |\n|---|---|---|---|")
    for name, field in FIELDS.items():
        index = build(scratch, field(), texts)
        parser, recall, precision, equal = SandhiQueryParser("body", index.schema), [], [], 0
        with index.searcher() as searcher:
            for word in words:
                results, right = searcher.search(parser.parse(word), limit=None), holders[word]
                recall.append(len(results.docs() & right) / len(right))
                precision.append(len(results.docs() & right) / max(len(results), 1))
                if word in theirs:
                    equal += places(results, texts) == theirs[word]
        means = f"{statistics.mean(recall):.3f} | {statistics.mean(precision):.3f}"
        print(f"| `{name}` | {means} | {equal} of {len(theirs)} |")


def places(results: Any, texts: Sequence[str]) -> set[tuple[int, int, int, str]]:
    spans = ((hit.docnum, span) for hit in results for span in sandhi_spans(hit, "body", texts[hit.docnum]))
    return {(sentence, span.start, span.end, span.grade) for sentence, span in spans}


def passages(corpus: Path, size: int) -> Iterator[str]:
    """The start of each IAST file, up to `size` bytes in all."""
    for source in walk([corpus]):
        try:
            document = read_document(source.name, source.read()) if isinstance(source, SourceFile) else None
        except Unreadable:
            continue
        stop = max(size - _BYTES_A_FILE, 0)
        for passage in document.passages if document and document.scheme == "iast" else ():
            yield passage.text
            size -= len(passage.text.encode())
            if size <= stop:
                break
        if size <= 0:
            return


def speed(corpus: Path, megabytes: float, queries: int, scratch: Path) -> None:
    texts = list(passages(corpus, int(megabytes * 1e6)))
    size = sum(len(text.encode()) for text in texts) / 1e6
    words = list(drawn([guessed(text, "iast") for text in texts[::4]], "word", queries + 1, seed=1))
    print(f"\n{len(words) - 1} words in {size:.1f} MB, {len(texts):,} passages; CPU time\n")
    print("| Field | Indexing | First query | Then: median | 95th percentile | `*word*` ÷ median |")
    print("|---|---|---|---|---|---|")
    wildcard = 0.0
    for name, field in FIELDS.items():
        start = time.process_time()
        index = build(scratch, field(), texts)
        indexing = time.process_time() - start
        if not wildcard:
            stock = QueryParser("body", index.schema)
            wildcard = statistics.median(
                cpu_seconds(index, stock, f"*{word}*") for word in words[:_WILDCARDS]
            )
        first, *later = (cpu_seconds(index, SandhiQueryParser("body", index.schema), word) for word in words)
        median, slow = statistics.median(later), percentile(later, 95)
        times = f"{indexing:.0f} s | {first:.2f} s | {median * 1e3:.0f} ms | {slow * 1e3:.0f} ms"
        print(f"| `{name}` | {times} | {wildcard / median:.0f} |")
    print(f"\n`*word*` takes {wildcard:.2f} s.")


def cpu_seconds(index: Any, parser: QueryParser, typed: str) -> float:
    """What a request costs: a new searcher, the first ten documents and the total."""
    start = time.process_time()
    with index.searcher() as searcher:
        results = searcher.search(parser.parse(typed))
        len(results), [hit.fields() for hit in results]
    return time.process_time() - start


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    arguments.add_argument("--gold", type=Path, help="a TSV file with text, words, lemmas and tags")
    arguments.add_argument("--corpus", type=Path, help="a folder or an archive of texts in IAST")
    arguments.add_argument("--queries", type=int, default=2000)
    arguments.add_argument("--megabytes", type=float, default=10)
    given = arguments.parse_args()
    if not given.gold and not given.corpus:
        sys.exit("error: give --gold, --corpus or both.")
    warnings.simplefilter("ignore", SandhiWarning)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if given.gold:
            quality(given.gold, given.queries, Path(scratch))
        if given.corpus:
            speed(given.corpus, given.megabytes, min(given.queries, 100), Path(scratch))


if __name__ == "__main__":
    main()
