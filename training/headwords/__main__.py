"""python -m training.headwords GOLD"""

import argparse
import csv
import gc
import lzma
import sys
from pathlib import Path

from sandhi_index.errors import SandhiIndexError
from sandhi_index.morphology.lexicon import LEXICON


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m training.headwords",
        description="Derive the lexicon, and train the grader of its forms.",
    )
    parser.add_argument("gold", type=Path, help="a gold file, .tsv or .tsv.xz, with a grammar column")
    parser.add_argument(
        "--lexicon", type=Path, default=LEXICON, help="the file to write (default: the package's)"
    )
    arguments = parser.parse_args()
    gc.disable()  # millions of counters live to the end, and the collector would walk them again and again
    try:
        _run(arguments.gold, arguments.lexicon)
    except ModuleNotFoundError as error:
        _say(f'error: training needs {error.name}. Install it with: python -m pip install -e ".[train]"')
    except (SandhiIndexError, OSError) as error:
        _say(f"error: {error}")
    else:
        return 0
    return 2


def _run(path: Path, lexicon: Path) -> None:
    from sandhi_index.morphology.records import write_records
    from training.gold import read_sentences
    from training.headwords.records import Analysed, FoldRecords
    from training.headwords.tokens import tokens_of

    sentences = read_sentences(path)
    analysed = Analysed(tokens_of(sentences, _grammars(path)))
    write_records(lexicon, FoldRecords(analysed).all())
    _say(f"wrote {lexicon}: {len(analysed.headwords):,} headwords, {len(analysed.splits):,} of them verbs")


def _grammars(path: Path) -> list[str]:
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt", encoding="utf-8-sig") as file:
        return [row["grammar"] for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
