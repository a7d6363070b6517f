"""python -m training train GOLD, or python -m training measure GOLD."""

import argparse
import io
import sys
from pathlib import Path

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading.model import WEIGHTS, Model


def main() -> int:
    """Train or measure the word grader as the command line asks. Return the exit status."""
    parser = argparse.ArgumentParser(prog="python -m training", description="Train or measure the grader.")
    parser.add_argument("action", choices=["train", "measure"])
    parser.add_argument("gold", type=Path, help="a gold file, .tsv or .tsv.xz")
    parser.add_argument(
        "--weights", type=Path, default=WEIGHTS, help="the model's folder (default: the package's)"
    )
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        _run(arguments.action, arguments.gold, arguments.weights)
    except ModuleNotFoundError as error:
        _say(f'error: training needs {error.name}. Install it with: python -m pip install -e ".[train]"')
    except (SandhiIndexError, OSError) as error:
        _say(f"error: {error}")
    else:
        return 0
    return 2


def _run(action: str, path: Path, weights: Path) -> None:
    """Train and save a model, or load one, and print the tables of its accuracy."""
    from training.evaluation import tables
    from training.gold import align_gold, read_sentences
    from training.pipeline import held_out, train

    sentences = read_sentences(path)
    if action == "train":
        weights.mkdir(parents=True, exist_ok=True)  # fail now, not after the training
        shipped, model = train(sentences, _say)
        shipped.save(weights)
        sentences = held_out(sentences)
        _say(f"wrote {weights}. On the held-out works:")
    else:
        model = Model.load(weights)
    for line in tables(align_gold(sentences), model):
        print(line, flush=True)


def _say(line: str) -> None:
    """Print a line of progress to standard error."""
    print(line, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
