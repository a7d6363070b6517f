"""Paste random lines of TEI or text files as queries, and count those that find their own passage.

    python scripts/paste_lines.py INDEX [--lines 1000] [--seed 1]

The lines come from the files that the index was built from, as they stand there with their references. Only
the XML tags, notes and variants are taken out. Each is searched as it is, and as with `--phrase`. A line is
counted apart if the index leaves out over a third of it, as it does English, footnotes and bare references.
Exits with 1 under 99%.
"""

import argparse
import html
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sandhi_index import Library, QueryError
from sandhi_index.analyzers.readers.document import read_document
from sandhi_index.query.pasted import as_phrase

NEEDED = 0.99

_NO_TEXT = re.compile(r"\A.*?<body\b[^>]*>|<(note|rdg)\b[^>]*(?<!/)>.*?</\1>|<!--.*?-->|<[^<>]*>", re.S)
_WORD = re.compile(r"[^\W\d_]{3,}|[\u0900-\u0963]{3,}")


@dataclass(frozen=True)
class Line:
    source: str
    number: int
    text: str
    passages: frozenset[str]
    """The texts of the passages that were read from it."""


def lines_of(source: str) -> list[str]:
    text = Path(source).read_text(encoding="utf-8")
    if source.endswith(".xml"):
        text = html.unescape(_NO_TEXT.sub(lambda markup: "\n" * markup[0].count("\n"), text))
    return [line.strip() for line in text.split("\n")]


def draw(sources: list[str], count: int, seed: int) -> Iterator[Line]:
    """Each line that has a word is as likely as any other."""
    numbers = {s: [n for n, line in enumerate(lines_of(s), 1) if _WORD.search(line)] for s in sources}
    chance = random.Random(seed)
    shares = Counter(chance.choices(sources, [len(numbers[source]) for source in sources], k=count))
    for source, share in sorted(shares.items()):
        lines = lines_of(source)
        passages = read_document(source, Path(source).read_bytes()).passages
        for number in chance.sample(numbers[source], min(share, len(numbers[source]))):
            first = max((passage.line for passage in passages if passage.line <= number), default=0)
            # A paragraph that is cut at its references gives several passages on one line.
            near = [passage.text for passage in passages if first <= passage.line <= number]
            near += [passage.text for passage in passages if passage.line < first][-1:]
            words = _WORD.findall(lines[number - 1])
            kept = [word for word in words if any(word in text for text in near)]
            is_indexed = 3 * len("".join(kept)) >= 2 * len("".join(words))
            own = (text for text in near if is_indexed and any(word in text for word in kept))
            yield Line(source, number, lines[number - 1], frozenset(own))


def miss(library: Library, line: Line, query: str) -> str | None:
    """Why the query doesn't find the line's passage, if it doesn't."""
    try:
        results = library.search(query)
    except QueryError as error:
        return str(error)
    for hit in results.narrow(source=line.source):
        if any(hit.text in passage for passage in line.passages):
            return None
    return f"{len(results)} hits elsewhere"


def measure(library: Library, count: int, seed: int) -> tuple[int, int, dict[str, list[str]]]:
    """How many lines were tried, how many more the index leaves out, and each way's misses."""
    lines = list(draw([file.source for file in library.info().files], count, seed))
    tried = [line for line in lines if line.passages]
    misses: dict[str, list[str]] = {"as it is": [], "--phrase": []}
    for line in tried:
        for way, query in zip(misses, (line.text, as_phrase(line.text)), strict=True):
            if why := miss(library, line, query):
                misses[way].append(f"{Path(line.source).name}:{line.number}: {why}\n    {line.text[:300]}")
    return len(tried), len(lines) - len(tried), misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("index")
    parser.add_argument("--lines", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    tried, left_out, misses = measure(Library(arguments.index), arguments.lines, arguments.seed)
    for way, missed in misses.items():
        print(*(f"{way}: {line}\n" for line in missed), sep="", end="")
    for way, missed in misses.items():
        print(f"{way}: {tried - len(missed):,} of {tried:,} lines find their own passage")
    print(f"{left_out:,} more lines are left out of the index")
    return int(any(tried - len(missed) < NEEDED * tried for missed in misses.values()))


if __name__ == "__main__":
    sys.exit(main())
