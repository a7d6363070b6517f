"""Check that a formula typed with its sandhi done has as many likely hits as its two words in quotes.

    python scripts/formulas.py gold/train.tsv.xz INDEX

The formulas are the commonest pairs of words in the gold that sandhi joins into one: ityarthaḥ, caiva.
"""

import argparse
import csv
import lzma
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from pathlib import Path

from sandhi_index import Library, SandhiIndexError, join

ENOUGH = 0.95


def formulas(gold: Path) -> Iterator[tuple[str, str]]:
    """Each formula joined and as a phrase, the commonest first."""
    with (lzma.open if gold.suffix == ".xz" else open)(gold, "rt", encoding="utf-8") as lines:
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        pairs = Counter(pair for row in rows for pair in pairwise(re.split("[ +]", row["words"])))
    for (first, second), _ in pairs.most_common():
        if first.isalpha() and second.isalpha():
            joined = join(first, second, scheme="iast")[0].text
            # Print leaves a space after a vowel, an anusvāra or a visarga, so those pairs are not one word.
            is_apart = joined.endswith(second) and joined.removesuffix(second)[-1:] in "aāiīuūeoṃḥ "
            if not is_apart:
                yield joined, f'"{first} {second}"'


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("gold", type=Path)
    parser.add_argument("index")
    parser.add_argument("--formulas", type=int, default=200)
    asked = parser.parse_args()
    shares = []
    try:
        library = Library(asked.index)
        for joined, phrase in [("ityarthaḥ", '"iti arthaḥ"'), *islice(formulas(asked.gold), asked.formulas)]:
            ours, theirs = (
                len(library.search(query, likely=True, scheme="iast")) for query in (joined, phrase)
            )
            if not shares or ours < ENOUGH * theirs:
                print(f"{joined} has {ours:,} likely hits, and {phrase} {theirs:,}")
            shares.append(ours / theirs if theirs else 1)
    except (SandhiIndexError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    enough = sum(share >= ENOUGH for share in shares[1:])
    print(f"{enough} of {len(shares) - 1} formulas have at least {ENOUGH:.0%} of their phrase's likely hits")
    return int(min(shares) < ENOUGH)


if __name__ == "__main__":
    sys.exit(main())
