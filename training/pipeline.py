"""From a gold file to the word grader's model: the mix of queries that it learns from, and the steps."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading.model import Model
from training.counting import FoldCounts
from training.examples import Examples, sample_examples
from training.fitting import fit, fit_calibration
from training.gold import FOLDS, Gold, Sentence, align_gold, assign_folds
from training.queries import Query, QuerySampler


class QueryQuota(NamedTuple):
    """One kind of training query: how to draw it, how many, and the options of `sample_examples`."""

    draw: Callable[[QuerySampler, int], Iterator[Query]]
    queries: int
    kept: float = 1
    absent: float = 0

    @property
    def name(self) -> str:
        """The name of the kind of query."""
        return self.draw.__name__

    def examples(self, gold: Gold, sampler: QuerySampler) -> Examples:
        """Draw the queries, and return a labelled sample of their finds."""
        return sample_examples(gold, self.draw(sampler, self.queries), kept=self.kept, absent=self.absent)


QUERY_MIX = (
    QueryQuota(QuerySampler.words, 80_000),
    QueryQuota(QuerySampler.phrases, 26_000),
    QueryQuota(QuerySampler.copied, 14_000),
    QueryQuota(QuerySampler.pronouns, 10, kept=0.12),
    QueryQuota(QuerySampler.prefixes, 60, kept=0.012),
    QueryQuota(QuerySampler.stems, 8_000, kept=0.7),
    QueryQuota(QuerySampler.loose_words, 20_000, kept=0.5),
    QueryQuota(QuerySampler.popular_spellings, 3_000, kept=0.4),
    QueryQuota(QuerySampler.as_written, 8_000),
    QueryQuota(QuerySampler.fragments, 1_200, absent=0.2),
    QueryQuota(QuerySampler.wildcards, 1_500, kept=0.15),
    QueryQuota(QuerySampler.exact_words, 2_000),
)


HELD_OUT = 12
"""The fold that is never trained on. In the DCS it mixes Vedic, Purāṇic, Buddhist and technical works."""
PASSES = 2
_RUN_ON, _ANALYSED = 0.06, 0.05


def held_out(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Return the sentences of the fold that is never trained on."""
    folds = assign_folds(sentences)
    return [sentence for sentence in sentences if folds[sentence.work] == HELD_OUT]


def train(sentences: Sequence[Sentence], say: Callable[[str], None]) -> tuple[Model, Model]:
    """Return the model to ship, and the same with the held-out works left out of its vocabulary too."""
    if len(assign_folds(sentences)) < FOLDS:
        raise SandhiIndexError(
            f"training needs gold from at least {FOLDS} works. Add works, or split a long one."
        )
    gold = align_gold(sentences, run_on=_RUN_ON, analysed=_ANALYSED)
    say(f"aligned {len(gold.word):,} words")
    sampler, parts = QuerySampler(gold), []
    for quota in QUERY_MIX:
        parts.append(quota.examples(gold, sampler))
        say(f"{quota.name}: {len(parts[-1].start):,} finds")
    counts = FoldCounts(gold)
    vocabularies = {fold: counts.vocabulary(fold) for fold in range(FOLDS) if fold != HELD_OUT}
    examples = Examples.concatenate(parts)
    network = fit(gold, examples, vocabularies, PASSES, say)
    unaware = counts.vocabulary(HELD_OUT)
    calibration = fit_calibration(network.quantize(unaware), gold, examples, HELD_OUT)
    return network.quantize(counts.vocabulary(), *calibration), network.quantize(unaware, *calibration)
