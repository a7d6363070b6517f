"""A junction of two words, the rules that change it, and the processor that runs them in order."""

from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import NamedTuple, cast

from sandhi_index.grammar.lexicon import Traits
from sandhi_index.grammar.schema import VOWEL, Letter, letter


class Junction:
    """The paper's u + x + y + w: `left` ends in u and x, and `right` starts with y and w.

    A junction is never changed in place. Once two vowels have merged, the first `shared` letters
    of `right` belong to both words.
    """

    __slots__ = ("first", "left", "right", "rules", "second", "settled", "shared", "u", "w", "x", "y")

    def __init__(
        self,
        left: str,
        right: str,
        first: Traits,
        second: Traits,
        rules: tuple[str, ...] = (),
        shared: int = 0,
        settled: bool = False,
    ) -> None:
        self.left = left
        self.right = right
        self.first = first
        self.second = second
        self.rules = rules
        self.shared = shared
        self.settled = settled
        self.u = letter(left[-2:-1])
        self.x = letter(left[-1:])
        self.y = letter(right[:1])
        self.w = letter(right[1:2])

    def with_letters(self, left: str, right: str) -> "Junction":
        return Junction(left, right, self.first, self.second, self.rules, self.shared, self.settled)

    def with_x(self, *letters: Letter) -> "Junction":
        """Put these letters, or none, for x."""
        return self.with_letters(self.left[:-1] + "".join(new.symbol for new in letters), self.right)

    def with_ux(self, *letters: Letter) -> "Junction":
        """Put these letters for u and x together."""
        return self.with_x().with_x(*letters)

    def with_ending_moved(self, source: int, target: int) -> "Junction":
        """Move x, and u with it if u is of the same category: a change spreads back through an augment."""
        x = self.x.moved(source, to=target)
        return self.with_ux(self.u.moved(source, to=target), x) if self.u.is_in(source) else self.with_x(x)

    def with_y(self, new: Letter) -> "Junction":
        return self.with_letters(self.left, new.symbol + self.right[1:])

    def merged(self, both: Letter) -> "Junction":
        """Put one letter for x and y together (6.1.84)."""
        right = both.symbol + self.right[1:]
        return Junction(self.left[:-1], right, self.first, self.second, self.rules, len(both.symbol), True)

    def settle(self) -> "Junction":
        """Close the junction to further rules, as the paper's `return` does."""
        return Junction(self.left, self.right, self.first, self.second, self.rules, self.shared, True)

    def citing(self, *numbers: str, place: int | None = None) -> "Junction":
        """Add sūtras to the derivation, at its end or at a given place."""
        place = len(self.rules) if place is None else place
        rules = self.rules[:place] + numbers + self.rules[place:]
        return Junction(self.left, self.right, self.first, self.second, rules, self.shared, self.settled)


Change = Callable[[Junction], Junction | None]


class Rule(NamedTuple):
    """A sūtra, or one case of it. `change` gives None where the rule doesn't apply."""

    number: str
    sutra: str
    change: Change
    optional: bool = False
    """The junction may also stay as it is, by the sūtra's word or for want of knowing the sense."""
    vedic: bool = False
    """Holds only in the Veda or in listed words: a search allows for it, but `join` doesn't offer it."""
    inside: bool = False
    """Acts inside the joined word, so also on a settled junction."""
    after_vowel: bool | None = None
    """Whether x must be a vowel or must not, if that is known. It saves trying the rule."""

    def as_option(self) -> "Rule":
        return self._replace(optional=True)


def rule(
    number: str, sutra: str, *, optional: bool = False, vedic: bool = False, inside: bool = False
) -> Callable[[Change], Rule]:
    """Make a function a rule. Whatever it changes will cite `number`."""
    return lambda change: Rule(number, sutra, change, optional or vedic, vedic, inside)


class Rules:
    """Rules in the order in which they run."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._rules = tuple(rules)
        self._possible: dict[tuple[object, ...], list[tuple[int, Rule]]] = {}

    def open_to(self, at: Junction, first: int) -> list[tuple[int, Rule]]:
        """The rules from number `first` on that could change a junction, each with the number of the next."""
        state = first, at.left[-1:], at.settled, not at.first, not at.second
        if (rules := self._possible.get(state)) is None:
            if first:
                rules = [step for step in self.open_to(at, 0) if step[0] > first]
            else:
                rules = [step for step in enumerate(self._rules, 1) if _could_change(step[1], at)]
            self._possible[state] = rules
        return rules


def _could_change(rule: Rule, at: Junction) -> bool:
    """False if x and a lack of traits suffice to tell. A rule that asks for more gets an AttributeError."""
    if rule.after_vowel not in (None, bool(at.x.is_in(VOWEL))) or (at.settled and not rule.inside):
        return False
    known = {name: traits for name, traits in (("first", at.first), ("second", at.second)) if not traits}
    try:
        return rule.change(cast(Junction, SimpleNamespace(x=at.x, **known))) is not None
    except AttributeError:
        return True


def process(starts: Iterable[Junction], rules: Rules) -> list[Junction]:
    """Run the rules once, in order. An optional rule forks the derivation, and every outcome is kept."""
    outcomes = []
    waiting = [(start, 0) for start in starts]
    for at, resume in waiting:
        while True:
            for following, current in rules.open_to(at, resume):
                if changed := current.change(at):
                    changed = changed.citing(current.number, place=len(at.rules))  # before any that it cited
                    if not current.optional:
                        at, resume = changed, following
                        break
                    waiting.append((changed, following))
            else:
                break
        outcomes.append(at)
    return outcomes
