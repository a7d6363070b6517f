"""Which queries the grader learns from."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from training.examples import Examples, examples_of
from training.gold import Gold
from training.queries import Query, Questioner


class Lesson(NamedTuple):
    draw: Callable[[Questioner, int], Iterator[Query]]
    queries: int
    kept: float = 1
    absent: float = 0

    @property
    def name(self) -> str:
        return self.draw.__name__

    def examples(self, gold: Gold, questioner: Questioner) -> Examples:
        return examples_of(gold, self.draw(questioner, self.queries), kept=self.kept, absent=self.absent)


LESSONS = (
    Lesson(Questioner.words, 80_000),
    Lesson(Questioner.phrases, 26_000),
    Lesson(Questioner.copied, 14_000),
    Lesson(Questioner.pronouns, 10, kept=0.12),
    Lesson(Questioner.prefixes, 60, kept=0.012),
    Lesson(Questioner.stems, 8_000, kept=0.7),
    Lesson(Questioner.loose_words, 20_000, kept=0.5),
    Lesson(Questioner.popular_spellings, 3_000, kept=0.4),
    Lesson(Questioner.as_written, 8_000),
    Lesson(Questioner.fragments, 1_200, absent=0.2),
    Lesson(Questioner.wildcards, 1_500, kept=0.15),
    Lesson(Questioner.exact_words, 2_000),
)
