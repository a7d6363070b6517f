"""The known words that a query with its sandhi done, or with a slip, stands for: ityarthaḥ is iti arthaḥ.

The grader judges a find by its first and last words, and knows far more of them than of their joined form.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.grammar.edges import split_at_avagrahas
from sandhi_index.grammar.undoing import splits_at, undo_final_sandhi
from sandhi_index.matching.grading.model import Model, word_model
from sandhi_index.matching.grading.readings import TOP_LOG_FREQUENCY, log_frequency, word_key
from sandhi_index.matching.respelling import correct_slips

_CORPUS_SIZE = 25
"""The log frequency of all the training corpus's words together."""
_BEYOND_COMMONEST = 2
"""The commonest words are about four times as common as `log_frequency` can say."""
_COLLOCATION_BONUS = 4
"""Words that are typed together stand together about 16 times as often as chance would have it."""
_SHORTEST_MEMBER = 4
_NO_MEMBERS = frozenset("iti ca vA eva api na hi tu iva aTa evam te me naH vaH saH yaH".split())


class QuerySplit(NamedTuple):
    """The words that a query is taken to be made of."""

    words: tuple[str, ...]
    needs_gap: bool
    """Whether the query is likelier one word, so that this holds only where a text itself parts it."""


@lru_cache(maxsize=1024)
def split_query(typed: tuple[str, ...], model: Model) -> QuerySplit | None:
    """Return the likeliest one or two known words that give the typed ones, or None if none is better."""
    words = split_at_avagrahas(typed)
    if len(words) > 2 or not all(map(str.isalpha, words)):
        return None
    lasts = [
        words[-1],
        *(
            words[-1].removesuffix(old) + new
            for old, new, _ in undo_final_sandhi(words[-1], alone=len(words) == 1)
        ),
    ]
    if len(words) == 2:
        choices = [pair for last in lasts for pair in _pairs_at(words[0] + last, len(words[0]))]
    else:
        choices = [(last,) for last in (*lasts, *correct_slips(words[0]))]
        choices += [
            pair for last in lasts for cut in range(1, len(last) - 1) for pair in _pairs_at(last, cut)
        ]
    levels = {word: log_frequency(word, model.vocabulary) for word in choices[0]}

    def is_known(word: str) -> bool:
        """Return whether the training corpus has the word, and note its log frequency."""
        if word not in levels:
            levels[word] = log_frequency(word, model.vocabulary)
        return levels[word] > 0

    def expected(choice: tuple[str, ...]) -> int:
        """Estimate the log frequency of the words together."""
        if len(choice) == 1:
            return levels[choice[0]]
        return (
            sum(levels[word] + _BEYOND_COMMONEST * (levels[word] == TOP_LOG_FREQUENCY) for word in choice)
            - _CORPUS_SIZE
            + _COLLOCATION_BONUS
        )

    # The longer word is the likelier to be unknown, and then the other needn't be looked up.
    known = [
        choice for choice in choices[1:] if is_known(max(choice, key=len)) and all(map(is_known, choice))
    ]
    best = max(known, key=expected, default=None)
    if best and expected(best) >= max(expected(choices[0]), 1 if len(words) == 1 else -_CORPUS_SIZE):
        return QuerySplit(best, False)
    compounds = [
        choice for choice in known if len(choice) > len(words) and min(map(len, choice)) >= _SHORTEST_MEMBER
    ]
    return QuerySplit(max(compounds, key=expected), True) if compounds else None


def split_formula(word: str) -> tuple[str, ...] | None:
    """Return the two words of a formula such as ityevam, or None if the word is no formula.

    Unlike the members of a compound, they may have a daṇḍa between them.
    """
    split = split_query((word,), word_model())
    if split is None or split.needs_gap or len(split.words) != 2:
        return None
    return None if _NO_MEMBERS.isdisjoint(map(word_key, split.words)) else split.words


def _pairs_at(letters: str, cut: int) -> Iterator[tuple[str, ...]]:
    """Yield each pair of words that can have met at a cut, first the letters as they stand."""
    before, after = letters[:cut], letters[cut:]
    yield before, after
    for one in splits_at(before, after):
        first = before[: cut - len(one.left)] + one.first
        yield first[:-1] + first[-1].replace("s", "H"), one.second + after[len(one.right) :]
