"""The words that a query with its sandhi done is likeliest to be: ityarthaḥ is iti arthaḥ.
So too the word that a query with a slip is likeliest to be.

The grader judges a find by its first and last words, and knows far more of them than of their joined form.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.grammar.edges import parted_at_avagrahas
from sandhi_index.grammar.undoing import endings_undone, undoings
from sandhi_index.matching.grading.model import Model, packaged
from sandhi_index.matching.grading.readings import COMMONEST, commonness, key
from sandhi_index.matching.patterns.inner import mended

_GOLD = 25
"""The `commonness` that all the gold's words would have together."""
_BEYOND_COMMONEST = 2
"""The commonest words are about four times as common as `commonness` can say."""
_COMPANY = 4
"""Words that are typed together stand together about 16 times as often as chance would have it."""
_SHORTEST_MEMBER = 4
_NO_MEMBERS = frozenset("iti ca vA eva api na hi tu iva aTa evam te me naH vaH saH yaH".split())


class Split(NamedTuple):
    words: tuple[str, ...]
    needs_gap: bool
    """Whether the query is likelier one word, so that this holds only where a text itself parts it."""


@lru_cache(maxsize=1024)
def split_of(typed: tuple[str, ...], model: Model) -> Split | None:
    """One or two typed words as the one or two known words that give them, if any."""
    words = parted_at_avagrahas(typed)
    if len(words) > 2 or not all(map(str.isalpha, words)):
        return None
    lasts = [
        words[-1],
        *(
            words[-1].removesuffix(old) + new
            for old, new, _ in endings_undone(words[-1], alone=len(words) == 1)
        ),
    ]
    if len(words) == 2:
        choices = [pair for last in lasts for pair in _pairs(words[0] + last, len(words[0]))]
    else:
        choices = [(last,) for last in (*lasts, *mended(words[0]))]
        choices += [pair for last in lasts for cut in range(1, len(last) - 1) for pair in _pairs(last, cut)]
    levels = {word: commonness(word, model.vocabulary) for word in choices[0]}

    def is_known(word: str) -> bool:
        if word not in levels:
            levels[word] = commonness(word, model.vocabulary)
        return levels[word] > 0

    def expected(choice: tuple[str, ...]) -> int:
        """The `commonness` that the words are likely to have together."""
        if len(choice) == 1:
            return levels[choice[0]]
        return (
            sum(levels[word] + _BEYOND_COMMONEST * (levels[word] == COMMONEST) for word in choice)
            - _GOLD
            + _COMPANY
        )

    # The longer word is the likelier to be unknown, and then the other needn't be looked up.
    known = [
        choice for choice in choices[1:] if is_known(max(choice, key=len)) and all(map(is_known, choice))
    ]
    best = max(known, key=expected, default=None)
    if best and expected(best) >= max(expected(choices[0]), 1 if len(words) == 1 else -_GOLD):
        return Split(best, False)
    compounds = [
        choice for choice in known if len(choice) > len(words) and min(map(len, choice)) >= _SHORTEST_MEMBER
    ]
    return Split(max(compounds, key=expected), True) if compounds else None


def formula_in(word: str) -> tuple[str, ...] | None:
    """The two words of a formula such as ityevam, which unlike a compound's members a daṇḍa may part."""
    split = split_of((word,), packaged())
    if split is None or split.needs_gap or len(split.words) != 2:
        return None
    return None if _NO_MEMBERS.isdisjoint(map(key, split.words)) else split.words


def _pairs(letters: str, cut: int) -> Iterator[tuple[str, ...]]:
    """The two words that can have met at a cut, first as they stand."""
    before, after = letters[:cut], letters[cut:]
    yield before, after
    for one in undoings(before, after):
        first = before[: cut - len(one.left)] + one.first
        yield first[:-1] + first[-1].replace("s", "H"), one.second + after[len(one.right) :]
