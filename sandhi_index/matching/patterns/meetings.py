"""Each way that two words of a query can stand side by side in a text, however the query joined them."""

from collections.abc import Iterator
from functools import lru_cache

from sandhi_index.analyzers.scripts.output import render
from sandhi_index.grammar import usage
from sandhi_index.grammar.lexicon import NO_TRAITS, Trait, Traits
from sandhi_index.grammar.processor import RuleSet, outcomes
from sandhi_index.grammar.undoing import spellings_of_nasal_l, undoings_between
from sandhi_index.matching.patterns.zones import Spelling

Meeting = tuple[str, str, tuple[str, ...], tuple[str, ...]]
"""The letters of the first word and of the second, with the sūtras and the remarks that explain them."""

_REACH = 4
"""No rule looks at more of the first word's letters."""


def meetings(left: str, first: Spelling, second: Spelling, rules: RuleSet | None) -> list[Meeting]:
    """`left` is all that the slot has so far, and ends with the word `first`. The plainest comes first."""
    if rules is None:
        return [(left, second.letters, (), ())]
    start = left[:-_REACH]
    may_undo = rules == "all" and left[-1] == first.source[-1]  # a word of one vowel may have merged already
    found = _meetings(
        left[-_REACH:], first.as_first, second.letters, second.follows, second.as_second, rules, may_undo
    )
    return [(start + end, *rest) for end, *rest in found]  # type: ignore[misc]


@lru_cache(maxsize=8192)
def _meetings(
    left: str, first: Traits, right: str, follows: str, second: Traits, rules: RuleSet, may_undo: bool
) -> list[Meeting]:
    found: dict[tuple[str, str], Meeting] = {}
    if right.startswith("-"):  # a clipped particle
        finals = {left, *(left[:-1] + nasal for nasal in "mM" if left[-1] in "mM")}
        return [(end, right, (), ()) for end in sorted(finals)]
    for meeting in _by_sandhi(left, first, right, follows, second, rules):
        found.setdefault(meeting[:2], meeting)
    for undoing in undoings_between(left, right + follows, first) if may_undo else ():
        end = left[: len(left) - len(undoing.left)] + undoing.first
        if not right.startswith(undoing.right):
            continue
        end = f"{end[:-1]}H" if end[-1] in "sr" else end
        start = undoing.second + right[len(undoing.right) :]
        traits = first | {Trait.SAH} if "6.1.132" in undoing.rules else first
        for one, other, cited, remarks in _by_sandhi(end, traits, start, follows, second, rules):
            if one.endswith(("ay", "Ay", "av")) and one != left:
                other = f"|{other}"  # without a gap, ca uktam would find ca yuktam
            joined = f"{render(undoing.left)} {render(right[:1])}"
            remark = f"sandhi undone: {joined} as {render(end[-len(undoing.first) :])} + {render(start[:1])}"
            found.setdefault((one, other), (one, other, undoing.rules + cited, (remark, *remarks)))
    return list(found.values())


def _by_sandhi(
    left: str, first: Traits, right: str, follows: str, second: Traits, rules: RuleSet
) -> Iterator[Meeting]:
    """Two words meet by sandhi, or stay apart: across a daṇḍa, or where an editor has undone it."""
    yield left, right, (), ()
    for at in outcomes(left, right + follows, first, second, rules, vedic=True):
        for spelt in spellings_of_nasal_l(at.left):
            yield spelt, at.right.removesuffix(follows).removeprefix("'"), at.rules, ()
    for at in outcomes(left, "", first, NO_TRAITS, rules):
        yield at.left, right, at.rules, ()
    if rules != "all":
        return
    if left[-1] in "mM":  # scribes write either, whatever follows
        yield left[:-1] + ("M" if left[-1] == "m" else "m"), right, (), ()
    for one, other, remark, cited in usage.meetings(left, right, first):
        yield one, other, cited, (remark,)
