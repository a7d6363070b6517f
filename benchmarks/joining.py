"""What the bit schema buys: the paper's two algorithms on bits, beside the same on plain strings."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from benchmarks import plain_rules
from benchmarks.bench import Bench
from benchmarks.measuring import seconds_of
from benchmarks.tables import Figure, number, times
from sandhi_index.analyzers.scripts.typed import read_typed
from sandhi_index.errors import QueryError
from sandhi_index.grammar import joining, paper

_JOINS = 2_000
_FORMS = 100

Calls = Sequence[tuple[str, ...]]


def _rate(function: Callable[..., object], calls: Calls) -> float:
    return len(calls) / seconds_of(lambda: [function(*arguments) for arguments in calls])


def joins_and_forms(bench: Bench) -> Iterator[Figure]:
    letters = {}
    for word in bench.take("word", _FORMS):
        with suppress(QueryError):
            letters[word] = read_typed(word, "iast").words[0]
    # The paper's processor joins vowels, so a pair that meets in consonants would measure nothing.
    pairs = [
        (first, second)
        for first in letters
        for second in letters
        if letters[first][-1] in plain_rules.VOWELS and letters[second][0] in plain_rules.VOWELS
    ]
    pairs = random.Random(bench.seed).sample(pairs, min(len(pairs), _JOINS))
    singles = [(word,) for word in letters]
    works: list[tuple[str, Calls, Callable[..., object], Callable[..., object], Callable[..., object]]] = [
        ("Joins", pairs, paper.vowel_sandhi_processor, plain_rules.join, joining.join),
        ("`forms` calls", singles, paper.generate_word_forms, plain_rules.forms, joining.forms),
    ]
    for work, calls, on_bits, on_strings, public in works:
        if calls:
            in_slp1 = [tuple(letters[word] for word in call) for call in calls]
            plain = _rate(on_strings, in_slp1)
            for how, rate in (
                ("the paper's rules on the bit schema", _rate(on_bits, in_slp1)),
                ("all rules and outcomes, IAST in and out", _rate(public, calls)),
            ):
                beside = f"the paper's rules on plain strings: {number(plain)}"
                yield Figure(f"{work} a second, {how}", number(rate), beside, times(rate, plain))
