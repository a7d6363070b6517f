"""Measure the shipped splitter on every fifth sentence of a gold file.

python -m training.splitter.evaluation gold/dev.tsv.xz
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from sandhi_index.analyzers.alphabet import CODE_MASK, GAP_SHIFT, Gap
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.errors import SandhiIndexError
from sandhi_index.splitting.splitter import packaged_splitter
from sandhi_index.splitting.text import UNSURE_BELOW
from sandhi_index.splitting.vocabulary import spelling_key
from training.gold import in_slp1, read_columns

_WITHOUT_SPACES = bytes(cell & CODE_MASK if cell >> GAP_SHIFT == Gap.SPACE else cell for cell in range(256))


def figures(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yield a line for each way of writing. A row is a sentence's text, words and lemmas."""
    gold = [[list(map(in_slp1, column.replace("+", " ").split())) for column in row[1:]] for row in rows]
    gold_words = [[spelling_key(word or "_") for word in words] for words, _ in gold]
    spaced = cells_of_all([row[0] for row in rows])
    splitter = packaged_splitter()
    for writing, passages in (
        ("spaced", spaced),
        ("no spaces", [one.translate(_WITHOUT_SPACES) for one in spaced]),
    ):
        began = time.process_time()
        found = splitter.split(passages)
        speed = sum(map(len, passages)) / max(time.process_time() - began, 1e-9)
        by_sentence = np.split(found.entry, found.passage.searchsorted(range(1, len(rows))))
        words = [[spelling_key(found.entries[n].word) for n in some] for some in by_sentence]
        headwords = [[found.entries[n].headword for n in some] for some in by_sentence]
        is_right = np.array(
            [word in wanted for some, wanted in zip(words, gold_words, strict=True) for word in some]
        )
        is_unsure = found.score < UNSURE_BELOW
        yield (
            f"{writing}: words {_f1(words, gold_words):.3f}, "
            f"headwords {_f1(headwords, [lemmas for _, lemmas in gold]):.3f}, "
            f"sentences {np.mean([a == b for a, b in zip(words, gold_words, strict=True)]):.3f}, "
            f"unsure {is_unsure.mean():.3f}, right if unsure {is_right[is_unsure].mean():.3f}, "
            f"right if sure {is_right[~is_unsure].mean():.3f}, {speed:,.0f} letters a second"
        )


def _f1(found: list[list[str]], gold: list[list[str]]) -> float:
    shared = sum((Counter(one) & Counter(other)).total() for one, other in zip(found, gold, strict=True))
    return 2 * shared / sum(map(len, found + gold))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.splitter.evaluation", description=__doc__)
    parser.add_argument("gold", type=Path, help="a gold file, .tsv or .tsv.xz")
    try:
        rows = read_columns(parser.parse_args().gold, ("text", "words", "lemmas"))
    except SandhiIndexError as error:
        sys.exit(f"error: {error}")
    print(*figures(rows[::5]), sep="\n")


if __name__ == "__main__":
    main()
