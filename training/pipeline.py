"""From a gold file to a model."""

from collections.abc import Callable, Sequence

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading.model import Model
from training.calibrating import calibration_of
from training.counting import Counts
from training.curriculum import LESSONS
from training.examples import Examples
from training.fitting import fit
from training.gold import FOLDS, Sentence, folds_of, gold_of
from training.queries import Questioner

HELD_OUT = 12
"""The fold that is never trained on. In the DCS it mixes Vedic, Purāṇic, Buddhist and technical works."""
PASSES = 2
_RUN_ON, _ANALYSED = 0.06, 0.05


def held_out(sentences: Sequence[Sentence]) -> list[Sentence]:
    folds = folds_of(sentences)
    return [sentence for sentence in sentences if folds[sentence.work] == HELD_OUT]


def train(sentences: Sequence[Sentence], say: Callable[[str], None]) -> tuple[Model, Model]:
    """The model to ship, and the same with the held-out works left out of its vocabulary too."""
    if len(folds_of(sentences)) < FOLDS:
        raise SandhiIndexError(
            f"training needs gold from at least {FOLDS} works. Add works, or split a long one."
        )
    gold = gold_of(sentences, run_on=_RUN_ON, analysed=_ANALYSED)
    say(f"aligned {len(gold.word):,} words")
    questioner, parts = Questioner(gold), []
    for lesson in LESSONS:
        parts.append(lesson.examples(gold, questioner))
        say(f"{lesson.name}: {len(parts[-1].start):,} finds")
    counts = Counts(gold)
    vocabularies = {fold: counts.vocabulary(fold) for fold in range(FOLDS) if fold != HELD_OUT}
    examples = Examples.concatenate(parts)
    network = fit(gold, examples, vocabularies, PASSES, say)
    unaware = counts.vocabulary(HELD_OUT)
    calibration = calibration_of(network.rounded(unaware), gold, examples, HELD_OUT)
    return network.rounded(counts.vocabulary(), *calibration), network.rounded(unaware, *calibration)
