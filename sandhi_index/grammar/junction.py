"""A junction of two words, the type of a rule that changes it, and the loop that applies rules in order."""

from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import NamedTuple, cast

from sandhi_index.grammar.lexicon import Traits
from sandhi_index.grammar.schema import VOWEL, Letter, letter


class Junction:
    """The place where two words meet, as the paper's u + x + y + w.

    `left` ends in the letters u and x, and `right` starts with y and w. `first` and `second` are the two
    words' traits, and `rules` the sūtras applied so far. Once two vowels have merged, the first `shared`
    letters of `right` belong to both words. A junction is never changed in place.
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
        """Return a copy with other letters on both sides."""
        return Junction(left, right, self.first, self.second, self.rules, self.shared, self.settled)

    def with_x(self, *letters: Letter) -> "Junction":
        """Return a copy with these letters, or none, in place of x."""
        return self.with_letters(self.left[:-1] + "".join(new.symbol for new in letters), self.right)

    def with_ux(self, *letters: Letter) -> "Junction":
        """Return a copy with these letters in place of u and x together."""
        return self.with_x().with_x(*letters)

    def with_ending_moved(self, source: int, target: int) -> "Junction":
        """Return a copy with x moved from category `source` to `target`, and u too if it is in `source`.

        An assimilation spreads back through an inserted consonant, such as the t of 8.3.31.
        """
        x = self.x.moved(source, to=target)
        return self.with_ux(self.u.moved(source, to=target), x) if self.u.is_in(source) else self.with_x(x)

    def with_y(self, new: Letter) -> "Junction":
        """Return a copy with this letter in place of y."""
        return self.with_letters(self.left, new.symbol + self.right[1:])

    def merged(self, both: Letter) -> "Junction":
        """Return a settled copy with one letter in place of x and y together (6.1.84)."""
        right = both.symbol + self.right[1:]
        return Junction(self.left[:-1], right, self.first, self.second, self.rules, len(both.symbol), True)

    def settle(self) -> "Junction":
        """Return a copy that is closed to further rules, as by the paper's `return`."""
        return Junction(self.left, self.right, self.first, self.second, self.rules, self.shared, True)

    def citing(self, *numbers: str, place: int | None = None) -> "Junction":
        """Return a copy with these sūtras added to its derivation, at the end or at index `place`."""
        place = len(self.rules) if place is None else place
        rules = self.rules[:place] + numbers + self.rules[place:]
        return Junction(self.left, self.right, self.first, self.second, rules, self.shared, self.settled)


Change = Callable[[Junction], Junction | None]


class Rule(NamedTuple):
    """A sūtra, or one case of it. `change` returns the new junction, or None if the rule doesn't apply."""

    number: str
    sutra: str
    change: Change
    optional: bool = False
    """The junction may also stay as it is: the sūtra says so, or it depends on a sense that we can't see."""
    vedic: bool = False
    """Holds only in the Veda or in listed words: a search allows for it, but `join` doesn't offer it."""
    inside: bool = False
    """Acts inside the joined word, so also on a settled junction."""
    after_vowel: bool | None = None
    """Whether x must be a vowel or must not, if that is known. It saves trying the rule."""

    def as_option(self) -> "Rule":
        """Return the same rule, made optional."""
        return self._replace(optional=True)


def rule(
    number: str, sutra: str, *, optional: bool = False, vedic: bool = False, inside: bool = False
) -> Callable[[Change], Rule]:
    """Return a decorator that makes a function a `Rule`. Whatever it changes will cite `number`."""
    return lambda change: Rule(number, sutra, change, optional or vedic, vedic, inside)


class Rules:
    """Rules in the order in which they run, with a cache of those worth trying on each kind of junction."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._rules = tuple(rules)
        self._possible: dict[tuple[object, ...], list[tuple[int, Rule]]] = {}

    def candidates(self, at: Junction, first: int) -> list[tuple[int, Rule]]:
        """Return the rules from index `first` on that could change a junction, each with the next index."""
        state = first, at.left[-1:], at.settled, not at.first, not at.second
        if (rules := self._possible.get(state)) is None:
            if first:
                rules = [step for step in self.candidates(at, 0) if step[0] > first]
            else:
                rules = [step for step in enumerate(self._rules, 1) if _could_change(step[1], at)]
            self._possible[state] = rules
        return rules


def _could_change(rule: Rule, at: Junction) -> bool:
    """Whether a rule might apply, judging only by x and by whether the words have any traits.

    The rule is tried on a stub with just those facts. If it reads any other, it raises AttributeError,
    and so can't be ruled out.
    """
    if rule.after_vowel not in (None, bool(at.x.is_in(VOWEL))) or (at.settled and not rule.inside):
        return False
    known = {name: traits for name, traits in (("first", at.first), ("second", at.second)) if not traits}
    try:
        return rule.change(cast(Junction, SimpleNamespace(x=at.x, **known))) is not None
    except AttributeError:
        return True


def process(starts: Iterable[Junction], rules: Rules) -> list[Junction]:
    """Apply the rules once, in order, and return every outcome. An optional rule forks the derivation."""
    outcomes = []
    waiting = [(start, 0) for start in starts]
    for at, resume in waiting:
        while True:
            for following, current in rules.candidates(at, resume):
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
