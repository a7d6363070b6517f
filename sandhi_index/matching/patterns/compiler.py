"""Compiling a word or a phrase into branches of slots, each slot a choice of variants."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.errors import QueryError
from sandhi_index.grammar.edges import restore_elided_a, split_at_avagrahas
from sandhi_index.grammar.processor import RuleSet
from sandhi_index.matching.grading.splitting import split_formula
from sandhi_index.matching.matches import Reading
from sandhi_index.matching.patterns.slots import Slot
from sandhi_index.matching.patterns.variants import End, Variant, variants_of, wildcard_variants
from sandhi_index.matching.patterns.zones import (
    Expansion,
    Shape,
    Zone,
    inner_shape_of,
    shape_of,
    with_ending_undone,
)
from sandhi_index.matching.terms import Term
from sandhi_index.morphology.parses import Parse

LONGEST_STAR = 24
"""The most letters that a `*` inside a word stands for."""
MOST_STARS = 4

_WILDCARDS = re.compile(r"([*?]+)")


@dataclass(frozen=True, eq=False)
class Branch:
    """Slots that must match one after another."""

    slots: tuple[Slot, ...]

    @property
    def reach(self) -> int:
        """The most cells that a match and its neighbours can cover."""
        return sum(slot.longest for slot in self.slots) + max(slot.looks_beyond for slot in self.slots)


@dataclass(frozen=True, eq=False)
class CompiledTerm:
    """A term's branches, any of which may match, and what is needed to explain a match."""

    branches: tuple[Branch, ...]
    notes: Mapping[str, str] = field(default_factory=dict)
    """The case and number of each form of a stem."""
    grammar: Mapping[str, tuple[Parse, ...]] = field(default_factory=dict)
    word: str | None = None
    """What every hit is read as, unless the term stands for several words."""

    def reading(self, path: Sequence[Variant]) -> Reading:
        """Return what a match is taken to be, given the variant that it took in each slot."""
        word = self.word or "".join([variant.source for variant in path])
        rules = dict.fromkeys([number for variant in path for number in variant.rules])
        remarks = dict.fromkeys([remark for variant in path for remark in variant.remarks])
        return Reading(
            word, tuple(rules), self.notes.get(word, ""), tuple(remarks), grammar=self.grammar.get(word, ())
        )


class _WordRun(NamedTuple):
    """Words, or parts of words, with no wildcard between them."""

    shapes: Sequence[Shape]
    left: End
    right: End


def compile_term(term: Term, open_edges: bool, analyser: int) -> CompiledTerm:
    """Compile a term for one analyser's cells. Raise QueryError if it can't be searched for.

    With `open_edges`, a passage's edge counts as any neighbour.
    """
    words = _resolve_avagrahas(term)
    _check_letters(term, words)

    def branch(*parts: _WordRun | Slot) -> Branch:
        rules = term.rules if term.traits.sandhi else None
        return Branch(tuple(_slots(parts, rules, open_edges, analyser, rules == "all" and len(words) > 1)))

    if module := term.traits.expansion:
        expansion: Expansion = import_module(f"{__package__}.{module}").expand(words)
        runs = (_WordRun(shapes, "sandhi", "sandhi") for shapes in expansion.branches)
        return CompiledTerm(tuple(map(branch, runs)), expansion.notes, expansion.grammar)
    typed = [words]
    if (
        term.traits.sandhi
        and term.rules == "all"
        and len(words) == 1
        and (formula := split_formula(words[0]))
    ):
        typed.append(list(formula))
    return CompiledTerm(
        tuple(branch(*_split_at_wildcards(" ".join(some))) for some in typed), word=" ".join(term.words)
    )


def _resolve_avagrahas(term: Term) -> list[str]:
    """Return a term's words without avagrahas: so'pi gives two words, so and api.

    A kind that expands its words only has a leading a restored, and `exact:` just drops the sign.
    """
    if not term.traits.sandhi:
        return [word.replace("'", "") for word in term.words]
    if term.traits.expansion:
        return [restore_elided_a(word) for word in term.words]
    return split_at_avagrahas(term.words)


def _check_letters(term: Term, words: list[str]) -> None:
    """Raise QueryError if the words' letters, wildcards or number don't suit the kind of term."""
    typed = "".join(words)
    if not all(word.strip("*?'") for word in term.words) or not words:
        raise QueryError("a word needs at least one letter. Put letters beside the wildcard, as in dharm*.")
    if term.traits.expansion and _WILDCARDS.search(typed):
        raise QueryError(f"{term.kind}: takes no wildcards. Leave out either the wildcard or {term.kind}:.")
    if term.traits.one_word and len(words) > 1:
        raise QueryError(
            f"{term.kind}: takes one word. Give each word its own {term.kind}:, in quotation marks if they "
            "stand side by side, or else joined with NEAR."
        )
    if not term.traits.plain_letters and not set(typed) <= set(f"{LETTERS}*?"):
        raise QueryError("the word has letters that are no Sanskrit. Check its spelling.")
    if len(re.findall(r"\*+", " ".join(words).strip("*"))) > MOST_STARS:
        raise QueryError(f"a word or phrase can hold at most {MOST_STARS} inner *. Spell out more of it.")


def _split_at_wildcards(text: str) -> Iterator[_WordRun | Slot]:
    """Yield a phrase's runs of words and a slot for each wildcard. A `*` at an end only leaves it open."""
    stretches = _WILDCARDS.split(text)
    last = len(stretches) - 1
    for number, stretch in enumerate(stretches):
        if number % 2:
            outer = (number == 1 and not stretches[0]) or (number == last - 1 and not stretches[last])
            fewest = stretch.count("?")
            most = fewest + LONGEST_STAR * ("*" in stretch and not outer)
            opens_word = stretches[number - 1][-1:] in ("", " ")
            if most:
                yield Slot(wildcard_variants(fewest, most, stretch, opens_word=opens_word))
        elif words := stretch.split():
            left: End = "sandhi" if number == 0 or stretch[0] == " " else "any"
            if left == "any" and number == 2 and not stretches[0] and "?" not in stretches[1]:
                left = "open"
            right: End = "sandhi" if number == last or stretch[-1] == " " else "any"
            shapes = [shape_of(word) for word in words]
            shapes[1:-1] = map(inner_shape_of, words[1:-1])
            if number == last:
                shapes[-1] = (
                    *shapes[-1][:-1],
                    with_ending_undone(shapes[-1][-1], words[-1], alone=" " not in text),
                )
            yield _WordRun(shapes, left, right)


def _slots(
    parts: Sequence[_WordRun | Slot], rules: RuleSet | None, open_edges: bool, analyser: int, in_phrase: bool
) -> Iterator[Slot]:
    """Yield the slots of a phrase's parts, from left to right."""
    for number, part in enumerate(parts):
        if isinstance(part, Slot):
            yield part
            continue
        # Where two words meet, the last zone of one and the first of the next share a slot.
        groups: list[list[Zone]] = [[]]
        for shape in part.shapes:
            groups[-1].append(shape[0])
            groups.extend([zone] for zone in shape[1:])
        for place, zones in enumerate(groups):
            last = place == len(groups) - 1
            left = part.left if place == 0 else "cut"
            outermost = last and number == len(parts) - 1
            yield _slot(
                tuple(zones),
                left,
                part.right if last else "cut",
                rules,
                open_edges,
                analyser,
                outermost,
                in_phrase,
            )


@lru_cache(maxsize=2048)
def _slot(
    zones: tuple[Zone, ...],
    left: End,
    right: End,
    rules: RuleSet | None,
    open_edges: bool,
    analyser: int,
    outermost: bool,
    in_phrase: bool,
) -> Slot:
    """Return the slot for some adjacent zones, cached so that words with the same ends share it."""
    return Slot(
        variants_of(zones, left, right, rules, open_edges, analyser), outermost=outermost, in_phrase=in_phrase
    )
