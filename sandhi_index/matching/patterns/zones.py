"""Cutting a word into zones: its two ends, which sandhi changes, and what lies between.

A cut falls beside a vowel that stays a vowel, so no spelling fold reaches across it. Each zone can then
be changed, folded and matched by itself.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import VOWELS
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.grammar.lexicon import NO_TRAITS as NO_TRAITS
from sandhi_index.grammar.lexicon import Trait, Traits, retroflexable_n, traits_as_first, traits_as_second
from sandhi_index.grammar.undoing import undo_final_sandhi
from sandhi_index.grammar.usage import CLIPPED_PARTICLES, CLIPPED_REMARK, repeated_after_iti
from sandhi_index.matching.respelling import Edit, respellings
from sandhi_index.morphology.parses import Parse

_MOST_IN_A_ZONE = 24
"""A word's middle is cut where a zone would have more spellings than this."""
_MOST_IN_AN_EDGE = 300
"""A word's first or last zone can't be cut, so it keeps this many spellings, those with the fewest edits."""
STEADY_VOWELS = "aAeEoO"
"""At a word's end these still start with a vowel after sandhi; the others can become consonants."""


class Spelling(NamedTuple):
    """One way to spell a zone, with what the rules know of its word if the zone is at an end."""

    letters: str
    as_first: Traits = NO_TRAITS
    as_second: Traits = NO_TRAITS
    follows: str = ""
    """The word's next letter, if it goes on: a rule may look at it."""
    respelt: str = ""
    """The query's own letters, if the text writes them otherwise: with a seam undone, say."""
    rules: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    repeated: tuple[str, ...] = ()
    """In a word's last zone, the ways in which a padapāṭha may repeat the whole word after its iti."""

    @property
    def source(self) -> str:
        return self.respelt or self.letters


Zone = tuple[Spelling, ...]
Shape = tuple[Zone, ...]
"""A word's zones in order. A word too short to cut has one."""


class Expansion(NamedTuple):
    """What a term stands for: for each branch of its pattern, the shapes of its words."""

    branches: Sequence[Sequence[Shape]]
    notes: Mapping[str, str] = {}
    """What to say of a hit, by its word."""
    grammar: Mapping[str, tuple[Parse, ...]] = {}


def head_cut(word: str) -> int | None:
    """Return the first offset before which all changes to the word's start lie, or None if there is none."""
    n = retroflexable_n(word)
    if n is None and word[0] in VOWELS and word[0] not in "aAfFxX":  # a and ā can vanish, and ṛ become ar
        return 1
    for place in range(1 if n is None else n + 1, len(word)):
        if word[place] in (STEADY_VOWELS if place == len(word) - 1 else VOWELS):
            return place
    return None


def tail_cut(word: str) -> int | None:
    """Return the last offset after which all changes to the word's end lie, or None if there is none."""
    if word[-1] in STEADY_VOWELS:
        return len(word) - 1
    for place in range(len(word) - 2, -1, -1):
        if word[place] in VOWELS:
            return place + (word[-1] in VOWELS)
    return None


def _head_of(word: str, cut: int) -> Spelling:
    """Return the first zone of a word, up to a cut."""
    traits = traits_as_second(word)
    follows = word[cut] if traits else "a"
    return Spelling(word[:cut], as_second=traits, follows=follows)


def uncut_spelling(word: str) -> Spelling:
    """Return a word as one uncut zone's spelling."""
    return Spelling(word, traits_as_first(word), traits_as_second(word))


@lru_cache(maxsize=1024)
def shape_of(word: str) -> Shape:
    """Return the zones of a word whose spelling is known."""
    if word in CLIPPED_PARTICLES:
        return (
            (
                uncut_spelling(word),
                Spelling(f"-{CLIPPED_PARTICLES[word]}", respelt=word, remarks=(CLIPPED_REMARK,)),
            ),
        )
    return shapes_of((word,))[0]


@lru_cache(maxsize=1024)
def inner_shape_of(word: str) -> Shape:
    """Return the zones of a word between two others, where a padapāṭha may repeat it."""
    shape = shape_of(word)
    if not (whole := repeated_after_iti(word)):
        return shape
    # It is repeated to show its members, so with the sandhi of at most one seam undone.
    parted = (
        whole[: edit.start] + edit.letters + whole[edit.end :] for edit in respellings(whole) if edit.rules
    )
    repeated = tuple(dict.fromkeys(one.replace("-", "").replace("=", "") for one in (whole, *parted)))
    return *shape[:-1], (shape[-1][0]._replace(repeated=repeated), *shape[-1][1:])


def with_ending_undone(zone: Zone, word: str, *, alone: bool) -> Zone:
    """Return a query's last zone, plus its spellings with the final sandhi undone: rāmo, ity."""
    undone = []
    for joined, ending, rules in undo_final_sandhi(word, alone=alone):
        remark = f"sandhi undone: {render(joined)} as {render(ending)}"
        for one in zone:
            if one.letters.endswith(joined):
                letters, traits = (
                    one.letters.removesuffix(joined) + ending,
                    traits_as_first(word.removesuffix(joined) + ending),
                )
                undone.append(
                    Spelling(
                        letters,
                        traits,
                        one.as_second,
                        "",
                        one.source,
                        one.rules + rules,
                        (*one.remarks, remark),
                    )
                )
    return *zone, *undone


def with_edits(spelling: Spelling, edits: Iterable[Edit], start: int = 0) -> Zone:
    """Return a spelling and each way that the edits can change it. It stands at `start` in their word."""
    end = start + len(spelling.letters)
    own = [
        (edit.start - start, edit.end - start, *edit[2:])
        for edit in edits
        if start <= edit.start and edit.end <= end
    ]
    return _apply_edits(spelling, tuple(own)) if own else (spelling,)


@lru_cache(maxsize=4096)
def _apply_edits(spelling: Spelling, edits: tuple[tuple[int, int, str, tuple[str, ...], str], ...]) -> Zone:
    """Return a spelling and its respellings by each combination of edits that don't overlap."""
    plain = spelling.letters
    # Each is the letters so far, how much of `plain` they stand for, and the rules and remarks.
    begun: list[tuple[str, int, tuple[str, ...], tuple[str, ...]]] = [("", 0, (), ())]
    for start, end, letters, rules, remark in edits:
        begun += [
            (so_far + plain[done:start] + letters, end, cited + rules, (*remarks, remark))
            for so_far, done, cited, remarks in begun
            if done < start or (done == start and so_far[-1:] in VOWELS)
        ]
        if len(begun) > _MOST_IN_AN_EDGE:
            begun = sorted(begun, key=lambda one: len(one[3]))[:_MOST_IN_AN_EDGE]
    # Whether the r of a word before reaches an n across all these edits is too remote to ask.
    as_second = spelling.as_second - {Trait.RETROFLEXABLE}
    return spelling, *(
        Spelling(so_far + plain[done:], spelling.as_first, as_second, spelling.follows, plain, cited, remarks)
        for so_far, done, cited, remarks in begun[1:]
    )


def shapes_of(words: tuple[str, ...]) -> list[Shape]:
    """Return shapes that together match just these words. Words that start alike share one shape."""
    families: dict[Spelling, list[tuple[str, int]]] = {}
    uncut: list[Spelling] = []
    for word in words:
        head, tail = head_cut(word), tail_cut(word)
        if head is None or tail is None or tail < head:
            uncut += (
                with_edits(uncut_spelling(word), respellings(word))
                if len(words) == 1
                else [uncut_spelling(word)]
            )
        else:
            families.setdefault(_head_of(word, head), []).append((word, tail))
    shapes = [_family_shape(head, family) for head, family in families.items()]
    return [*shapes, (tuple(uncut),)] if uncut else shapes


def _family_shape(head: Spelling, family: list[tuple[str, int]]) -> Shape:
    """Return the shape of words with one head: the head, their common middle, and a zone of tails."""
    start, model = len(head.letters), family[0][0]
    end = next(
        (
            place
            for place in range(min(tail for _, tail in family), start, -1)
            if all(word.startswith(model[:place]) and _can_cut(word, place) for word, _ in family)
        ),
        start,
    )
    tails = tuple(Spelling(word[end:], as_first=traits_as_first(word)) for word, _ in family)
    edits = respellings(model)
    if len(family) == 1:
        tails = with_edits(tails[0], edits, end)
    return with_edits(head, edits), *_middle_zones(model, start, end, edits), tails


def _middle_zones(word: str, start: int, end: int, edits: Sequence[Edit]) -> list[Zone]:
    """Return the zones between a word's ends, cut wherever one would have too many spellings."""
    if start == end:
        return []
    syllables = [start, *(place for place in range(start + 1, end) if word[place] in VOWELS), end]
    cuts, count = [start], 1
    for low, high in pairwise(syllables):
        own = 1 + sum(low <= edit.start < high for edit in edits)
        if count * own > _MOST_IN_A_ZONE and min(count, own) > 1:
            cuts.append(low)
            count = 1
        count *= own
    return [with_edits(Spelling(word[low:high]), edits, low) for low, high in pairwise([*cuts, end])]


def _can_cut(word: str, place: int) -> bool:
    """Return whether a cut here is beside a vowel that stays one, so that no fold reaches across it."""
    return word[place - 1] in VOWELS or word[place] in (STEADY_VOWELS if place == len(word) - 1 else VOWELS)
