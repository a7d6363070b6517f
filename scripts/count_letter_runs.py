"""Write analyzers/letter_runs.txt from the words of the Digital Corpus of Sanskrit.

python scripts/count_letter_runs.py train.tsv
"""

import csv
import re
import sys
import textwrap
from collections import Counter, defaultdict
from pathlib import Path

from sandhi_index.analyzers.scripts.phonotactics import NGRAM_COUNTS_FILE, ngrams_in
from sandhi_index.analyzers.scripts.spelling import letters_of

FEWEST = 4
HEADER = """\
# Written by scripts/count_letter_runs.py: a count, then the runs of SLP1 letters that have it.
# Counted in the Digital Corpus of Sanskrit (Oliver Hellwig, CC BY 4.0).
"""


def main(path: str) -> None:
    words: Counter[str] = Counter()
    with Path(path).open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
            words.update(re.split("[ +]", row["words"]))
    counts: defaultdict[str, float] = defaultdict(float)
    for word, times in zip(letters_of("\n".join(words), "iast").split(" "), words.values(), strict=True):
        for runs in ngrams_in(word) if word.isalpha() else ():
            for run in runs:
                counts[run] += times**0.5  # people look for rare words more than texts use them
    rows = defaultdict(list)
    for run, count in sorted(counts.items()):
        if count >= FEWEST:
            rows[round(float(f"{count:.2g}"))].append(run)
    lines = (
        f"{count} {line}\n" for count in sorted(rows) for line in textwrap.wrap(" ".join(rows[count]), 100)
    )
    NGRAM_COUNTS_FILE.write_text(HEADER + "".join(lines), encoding="ascii", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1])
