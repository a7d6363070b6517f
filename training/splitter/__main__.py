"""python -m training.splitter GOLD"""

import argparse
import gc
import sys
from pathlib import Path

import numpy as np

from sandhi_index.errors import SandhiIndexError
from sandhi_index.splitting.splitter import WEIGHTS


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m training.splitter", description="Train the splitter.")
    parser.add_argument("gold", type=Path, help="a gold file, .tsv or .tsv.xz, with a grammar column")
    parser.add_argument(
        "--weights", type=Path, default=WEIGHTS, help="the file to write (default: the package's)"
    )
    arguments = parser.parse_args()
    gc.disable()  # millions of tuples live to the end, and the collector would walk them again and again
    try:
        _run(arguments.gold, arguments.weights)
    except ModuleNotFoundError as error:
        _say(f'error: training needs {error.name}. Install it with: python -m pip install -e ".[train]"')
    except (SandhiIndexError, OSError) as error:
        _say(f"error: {error}")
    else:
        return 0
    return 2


def _run(gold: Path, weights: Path) -> None:
    from training.splitter.corpus import read_corpus
    from training.splitter.stages import train

    weights.parent.mkdir(parents=True, exist_ok=True)
    arrays = train(read_corpus(gold), _say)
    draft = weights.with_suffix(".new.npz")
    np.savez_compressed(draft, **arrays)  # type: ignore[arg-type]
    draft.replace(weights)
    _say(f"wrote {weights}")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
