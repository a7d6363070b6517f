"""The variants of one slot: each way that some zones can stand in a folded text, with its neighbours."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from sandhi_index.analyzers.alphabet import LETTERS
from sandhi_index.analyzers.folds import fold
from sandhi_index.errors import QueryError
from sandhi_index.grammar import edges, usage
from sandhi_index.grammar.processor import RuleSet
from sandhi_index.grammar.undoing import PLAIN, spellings_of_nasal_l
from sandhi_index.matching.patterns.drafts import ANY, EDGE, NO_VOWEL, Draft, Neighbours, folded
from sandhi_index.matching.patterns.drafts import MARKS as MARKS
from sandhi_index.matching.patterns.drafts import Variant as Variant
from sandhi_index.matching.patterns.meetings import meetings
from sandhi_index.matching.patterns.zones import Spelling, Zone

End = Literal["sandhi", "open", "any", "cut"]
"""What lies beyond a slot's end: another word; anything, even a daṇḍa; any letters; or more of the word."""

MOST_VARIANTS = 20_000
MOST_ZONES = 10
"""In one slot. Only words too short to cut, such as hi and api, bring a slot more than two."""
_MOST_IRREGULAR = 400
"""A run of short words that has this many variants goes on with its regular sandhi alone."""
_MOST_MEETINGS = 4_000
"""Of a slot's variants so far with the next word's spellings."""

# Not ā: after it an avagraha marks a merged a, and the hit starts on the ā, as in tathā'pi.
_BEFORE_AVAGRAHA: Neighbours = frozenset({"e", "o", EDGE})
_NEVER_IN_PAUSE = tuple("ryvSzsgjqdbcwl")


def variants_of(
    zones: tuple[Zone, ...], left: End, right: End, rules: RuleSet | None, open_edges: bool, analyser: int
) -> list[Variant]:
    """The variants for zones of neighbouring words, the best explanation first. Without rules, no sandhi."""
    if rules != "all":
        zones = tuple(tuple(one for one in zone if not one.respelt) for zone in zones)
    drafts = [(draft, first) for first in zones[0] for draft in _started(first, left, rules)]
    for zone in zones[1:]:
        if len(drafts) > _MOST_IRREGULAR:
            drafts = _plainest(drafts)
        if len(drafts) * len(zone) > _MOST_MEETINGS:
            zone = _fewest_edits(zone, _MOST_MEETINGS // len(drafts))
        drafts = [
            (longer, second)
            for draft, first in drafts
            for second in zone
            for longer in _joined(draft, first, second, rules, analyser)
        ]
        if sum(not draft.remarks for draft, _ in drafts) > MOST_VARIANTS or len(zones) > MOST_ZONES:
            raise QueryError("this phrase has too many short words in a row. Search for a part of it.")
    variants: dict[tuple[object, ...], Variant] = {}
    for draft, last in drafts:
        for ended in _ended(draft, last, right, rules):
            for variant in folded(ended, open_edges, analyser):
                _keep(variants, variant)
                if "Mny" in variant.letters:  # the first analyser did not fold saṃnyāsa
                    _keep(variants, variant._replace(letters=variant.letters.replace("Mny", "ny")))
    return sorted(_without_needless(list(variants.values()), right), key=_rank)


def _keep(variants: dict[tuple[object, ...], Variant], variant: Variant) -> None:
    """Of two that match the same, keep the first, unless the other needs fewer remarks."""
    key = variant.letters, variant.source, variant.before, variant.after
    if len(variants.setdefault(key, variant).remarks) > len(variant.remarks):
        variants[key] = variant


def _plainest(drafts: list[tuple[Draft, Spelling]]) -> list[tuple[Draft, Spelling]]:
    """Those that are regular, or that have only had sandhi undone."""
    kept: dict[tuple[object, ...], tuple[Draft, Spelling]] = {}
    for draft, last in sorted(drafts, key=lambda pair: len(pair[0].remarks)):
        if not draft.remarks or (
            len(kept) < _MOST_IRREGULAR and all("undone" in one for one in draft.remarks)
        ):
            kept.setdefault((draft.letters, draft.source, draft.before, draft.retroflexed), (draft, last))
    return list(kept.values())


def _fewest_edits(zone: Zone, count: int) -> Zone:
    """The spellings that need no remark, and as many others as make up the count."""
    ranked = sorted(zone, key=lambda spelling: len(spelling.remarks))
    return tuple(one for number, one in enumerate(ranked) if number < count or not one.remarks)


def _started(first: Spelling, left: End, rules: RuleSet | None) -> Iterator[Draft]:
    letters, source, cited, remarks = first.letters, first.source, first.rules, first.remarks
    if letters.startswith("-"):  # a clipped particle, unless its vowel has merged into the one before
        merged = "A" if source[0] == "a" else "Ie"
        yield Draft(letters, source, cited, remarks, frozenset(LETTERS).difference(merged))
        return
    if left != "sandhi" or rules is None:
        mark = " " if left in ("sandhi", "open") else ""
        yield Draft(mark + letters, source, cited, remarks, None if left == "cut" else ANY)
        return
    word = letters + first.follows
    for edge in edges.heads(word, first.as_second, rules):
        changed, sutras = edge.on_head(word).removesuffix(first.follows), edge.rules + cited
        if changed.startswith("'") and len(changed) > 1:
            yield Draft(changed, source, sutras, remarks, _BEFORE_AVAGRAHA, None, edge.needs_retroflexer)
        if changed := changed.removeprefix("'"):
            yield Draft(f" {changed}", source, sutras, remarks, edge.neighbours, None, edge.needs_retroflexer)
    if rules == "all" and letters.startswith("A") and len(letters) > 1 and letters[1] in NO_VOWEL:
        # Only in ātman is this common enough to be likely where no avagraha shows it.
        for mark in "' " if letters.startswith("Atm") else "'":
            sutras = ("6.1.109", *cited)
            yield Draft(mark + letters[1:], source, sutras, (usage.ELIDED_REMARK, *remarks), frozenset("eo"))


def _joined(
    draft: Draft, first: Spelling, second: Spelling, rules: RuleSet | None, analyser: int
) -> Iterator[Draft]:
    source = f"{draft.source} {second.source}"
    for left, right, cited, remarks in meetings(draft.letters, first, second, rules):
        for letters in _side_by_side(left, right, analyser):
            sutras, said = draft.rules + cited + second.rules, draft.remarks + remarks + second.remarks
            yield Draft(letters, source, sutras, said, draft.before, None, draft.retroflexed)


@lru_cache(maxsize=8192)
def _side_by_side(left: str, right: str, analyser: int) -> tuple[str, ...]:
    """Letters are folded together, unless a daṇḍa parts them."""
    if right.startswith(("-", "|")):
        return ((left + right).translate(PLAIN),)
    apart, together = f"{left} {right}".translate(PLAIN), (left + right).translate(PLAIN)
    may_fold_yet = not right[:-1].strip(NO_VOWEL)  # as hi does, when it becomes hy
    if may_fold_yet or fold(apart, analyser).replace(" ", "") != fold(together, analyser).replace(" ", ""):
        return apart, together
    return (apart,)


def _ended(draft: Draft, last: Spelling, right: End, rules: RuleSet | None) -> Iterator[Draft]:
    letters, source, cited, remarks, before, _, retroflexed, _ = draft
    if right != "sandhi" or rules is None:
        yield Draft(letters, source, cited, remarks, before, None if right == "cut" else ANY, retroflexed)
        return
    if last.letters.startswith("-"):  # a clipped particle is known only by the gaps around it
        for form in (letters, f"{letters[:-1]}y")[: 1 + letters.endswith("i")]:
            yield draft._replace(letters=form, next_cells=usage.WORD_END)
        return
    # A word of one vowel may have merged already, so go by its letters as they now stand.
    word = letters.rpartition(" ")[2].removeprefix("'") or last.letters
    for edge in edges.tails(word, last.as_first, rules):
        changed, neighbours, sutras = edge.on_tail(letters), edge.neighbours, cited + edge.rules
        if "'" in neighbours:  # the avagraha may be left out
            yield Draft(changed, source, sutras, remarks, before, neighbours, retroflexed)
            neighbours = ANY
        elif neighbours != ANY and changed.endswith(_NEVER_IN_PAUSE):
            neighbours |= {EDGE}  # the sandhi is with the next passage
        for spelt in spellings_of_nasal_l(changed):
            yield Draft(spelt, source, sutras, remarks, before, neighbours, retroflexed)
    if rules != "all":
        return
    if word[-1] in "mM":  # scribes write either, whatever follows
        yield draft._replace(letters=letters[:-1] + ("M" if word[-1] == "m" else "m"), after=ANY)
    end = word[-2:] if word[-1] in NO_VOWEL else word[-1]
    for cut, put, next_cells, remark, sutras in usage.endings(end, last.as_first):
        changed, said, after = letters[:-cut] + put, (*remarks, remark), None if next_cells else ANY
        yield Draft(changed, source, cited + sutras, said, before, after, retroflexed, next_cells)


def _without_needless(variants: list[Variant], right: End) -> list[Variant]:
    """Drop a variant that only adds letters to the word as it stands, or *ca rājā* would be marked *ca r*."""
    if right == "cut":
        return variants
    plain: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for variant in variants:
        if not variant.after and not variant.remarks:
            plain.setdefault((variant.source, variant.before), []).append(variant.letters)
    return [
        variant
        for variant in variants
        if not any(
            variant.letters.startswith(letters) and variant.letters != letters
            for letters in plain.get((variant.source, variant.before), ())
        )
    ]


def _rank(variant: Variant) -> tuple[int, ...]:
    """The regular before the rest, then the longer, the written before the guessed, and the particular."""
    written_avagraha = variant.letters.startswith("'") or variant.after == ("'",)
    guessed_avagraha = "6.1.109" in variant.rules
    neighbours = 0 if "8.4.3" in variant.rules else len(variant.before) + len(variant.after)
    return (
        len(variant.remarks),
        -len(variant.bare),
        not written_avagraha,
        guessed_avagraha,
        bool(variant.rules),
        -neighbours,
        len(variant.rules),
    )


def any_letters(fewest: int, most: int, source: str, *, opens_word: bool) -> list[Variant]:
    """The variants of a wildcard, shortest first."""
    first = " ?" if opens_word else "?" if fewest else "*"
    rest = "?" if fewest == most else "*"
    return [Variant(first + rest * (count - 1) if count else "", source) for count in range(fewest, most + 1)]
