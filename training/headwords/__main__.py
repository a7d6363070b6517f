"""python -m training.headwords GOLD"""

import argparse
import gc
import os
import sys
from pathlib import Path

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.headwords.grader import WEIGHTS
from sandhi_index.morphology.headword_lexicon import LEXICON


def main() -> int:
    """Derive the lexicon and train its grader as the command line asks. Return the exit status."""
    parser = argparse.ArgumentParser(
        prog="python -m training.headwords",
        description="Derive the lexicon, and train the grader of its forms.",
    )
    parser.add_argument("gold", type=Path, help="a gold file, .tsv or .tsv.xz, with a grammar column")
    parser.add_argument(
        "--lexicon", type=Path, default=LEXICON, help="the file to write (default: the package's)"
    )
    parser.add_argument(
        "--weights", type=Path, default=WEIGHTS, help="the folder to write (default: the package's)"
    )
    parser.add_argument("--no-weights", action="store_true", help="derive only the lexicon")
    parser.add_argument(
        "--jobs", type=int, default=min(os.cpu_count() or 1, 4), help="how many processes to use"
    )
    arguments = parser.parse_args()
    gc.disable()  # millions of counters live to the end, and the collector would walk them again and again
    try:
        _run(
            arguments.gold,
            arguments.lexicon,
            None if arguments.no_weights else arguments.weights,
            arguments.jobs,
        )
    except ModuleNotFoundError as error:
        _say(f'error: training needs {error.name}. Install it with: python -m pip install -e ".[train]"')
    except (SandhiIndexError, OSError) as error:
        _say(f"error: {error}")
    else:
        return 0
    return 2


def _run(path: Path, lexicon: Path, weights: Path | None, jobs: int) -> None:
    """Write the lexicon and, if a folder is given for them, the weights."""
    from training.gold import read_columns, read_sentences
    from training.headwords.stages import check_works, derive_lexicon, train

    sentences = read_sentences(path)
    grammars = [grammar for (grammar,) in read_columns(path, ["grammar"])]
    if weights:  # fail before the lexicon is replaced
        check_works(sentences)
        weights.mkdir(parents=True, exist_ok=True)
    analysed = derive_lexicon(sentences, grammars, lexicon)
    _say(f"wrote {lexicon}: {len(analysed.headwords):,} headwords, {len(analysed.splits):,} of them verbs")
    if weights:
        train(sentences, analysed, jobs, _say).save(weights)
        _say(f"wrote {weights}")


def _say(line: str) -> None:
    """Print a line of progress to standard error."""
    print(line, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
