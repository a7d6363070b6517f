"""The variants of one slot: each way that some zones can stand in a folded text, with its neighbours."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS
from sandhi_index.analyzers.folds import fold
from sandhi_index.errors import QueryError
from sandhi_index.grammar import edges
from sandhi_index.grammar.lexicon import RETROFLEXERS, TRANSPARENT
from sandhi_index.grammar.processor import RuleSet, outcomes
from sandhi_index.matching.patterns.zones import NO_TRAITS, Spelling, Zone

End = Literal["sandhi", "open", "any", "cut"]
"""What lies beyond a slot's end: another word; anything, even a daṇḍa; any letters; or more of the word."""

MOST_VARIANTS = 20_000
MOST_ZONES = 10
"""In one slot. Only words too short to cut, such as hi and api, bring a slot more than two."""
RETROFLEXER_REACH = 7
"""The most letters between an r and the start of a word whose n it is taken to change."""

Neighbours = frozenset[str]
_ANY: Neighbours = frozenset({""})
_EDGE = "#"
# Not ā: after it an avagraha marks a merged a, and the hit starts on the ā, as in tathā'pi.
_BEFORE_AVAGRAHA: Neighbours = frozenset({"e", "o", _EDGE})
_PLAIN = str.maketrans({"~": "M", "V": "H", "Z": "H"})
_NEVER_IN_PAUSE = tuple("ryvSzsgjqdbcwl")
MARKS = " '-|="
_WITHOUT_MARKS = str.maketrans("", "", MARKS)
_NO_VOWEL = f"{CONSONANTS}MH"


class Variant(NamedTuple):
    """Folded letters, and the letters that must stand around them.

    In `letters`, a mark says what stands before the next letter: a space allows a daṇḍa, an avagraha
    requires one of its own, `-` requires a gap that is no daṇḍa, and `|` requires any gap. `?` is any
    letter, and `*` any letter with no gap before it. `before` and `after` give the letters allowed at each
    step away from the variant, with `#` for the passage's edge, an avagraha for any letter that follows
    one, and `|` for any letter that follows a gap. A `-` there allows the listed letters only after a gap.
    """

    letters: str
    source: str
    """The same stretch of the query before sandhi."""
    rules: tuple[str, ...] = ()
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    """As in `Reading`."""

    @property
    def bare(self) -> str:
        """Its letters alone, one for each cell."""
        return self.letters.translate(_WITHOUT_MARKS)


class _Draft(NamedTuple):
    """A variant before folding."""

    letters: str
    source: str
    rules: tuple[str, ...] = ()
    before: Neighbours | None = None
    after: Neighbours | None = None
    retroflexed: bool = False


def variants_of(
    zones: tuple[Zone, ...], left: End, right: End, rules: RuleSet | None, open_edges: bool, analyser: int
) -> list[Variant]:
    """The variants for zones of neighbouring words, the best explanation first. Without rules, no sandhi."""
    drafts = [(draft, first) for first in zones[0] for draft in _started(first, left, rules)]
    for zone in zones[1:]:
        drafts = [
            (longer, second)
            for draft, first in drafts
            for second in zone
            for longer in _joined(draft, first, second, rules, analyser)
        ]
        if len(drafts) > MOST_VARIANTS or len(zones) > MOST_ZONES:
            raise QueryError("this phrase has too many short words in a row. Search for a part of it.")
    variants: dict[tuple[object, ...], Variant] = {}
    for draft, last in drafts:
        for ended in _ended(draft, last, right, rules):
            for variant in _folded(ended, open_edges, analyser):
                for letters in (
                    variant.letters,
                    variant.letters.replace("Mny", "ny"),
                ):  # the first analyser did not fold saṃnyāsa
                    key = letters, variant.source, variant.before, variant.after
                    variants.setdefault(key, variant._replace(letters=letters))
    return sorted(_without_needless(list(variants.values()), right), key=_rank)


def _started(first: Spelling, left: End, rules: RuleSet | None) -> Iterator[_Draft]:
    if left != "sandhi" or rules is None:
        mark = " " if left in ("sandhi", "open") else ""
        yield _Draft(mark + first.letters, first.letters, before=None if left == "cut" else _ANY)
        return
    for edge in edges.heads(first.letters + first.follows, first.as_second, rules):
        letters = edge.on_head(first.letters + first.follows).removesuffix(first.follows)
        if letters.startswith("'") and len(letters) > 1:
            yield _Draft(letters, first.letters, edge.rules, _BEFORE_AVAGRAHA, None, edge.needs_retroflexer)
        if letters := letters.removeprefix("'"):
            yield _Draft(
                f" {letters}", first.letters, edge.rules, edge.neighbours, None, edge.needs_retroflexer
            )


def _joined(
    draft: _Draft, first: Spelling, second: Spelling, rules: RuleSet | None, analyser: int
) -> Iterator[_Draft]:
    source = f"{draft.source} {second.letters}"
    seen = set()
    for left, right, cited in _meetings(draft.letters, first, second, rules):
        if (left, right) not in seen:
            seen.add((left, right))
            # Letters are folded together, unless a daṇḍa parts them.
            apart, together = f"{left} {right}".translate(_PLAIN), (left + right).translate(_PLAIN)
            yield draft._replace(letters=apart, source=source, rules=draft.rules + cited)
            may_fold_yet = not right[:-1].strip(_NO_VOWEL)  # as hi does, when it becomes hy
            if may_fold_yet or fold(apart, analyser).replace(" ", "") != fold(together, analyser).replace(
                " ", ""
            ):
                yield draft._replace(letters=together, source=source, rules=draft.rules + cited)


def _meetings(
    left: str, first: Spelling, second: Spelling, rules: RuleSet | None
) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """Two words meet by sandhi, or stay apart: across a daṇḍa, or where an editor has undone it."""
    yield left, second.letters, ()
    if rules is None:
        return
    for at in outcomes(
        left, second.letters + second.follows, first.as_first, second.as_second, rules, vedic=True
    ):
        for spelt in _spellings(at.left):
            yield spelt, at.right.removesuffix(second.follows).removeprefix("'"), at.rules
    for at in outcomes(left, "", first.as_first, NO_TRAITS, rules):
        yield at.left, second.letters, at.rules
    if rules == "all" and left.endswith("m"):
        yield f"{left[:-1]}M", second.letters, ()


def _ended(draft: _Draft, last: Spelling, right: End, rules: RuleSet | None) -> Iterator[_Draft]:
    if right != "sandhi" or rules is None:
        yield draft._replace(after=None if right == "cut" else _ANY)
        return
    # A word of one vowel may have merged already, so go by its letters as they now stand.
    word = draft.letters.rpartition(" ")[2].removeprefix("'") or last.letters
    for edge in edges.tails(word, last.as_first, rules):
        letters, neighbours = edge.on_tail(draft.letters), edge.neighbours
        if "'" in neighbours:  # the avagraha may be left out
            yield draft._replace(letters=letters, rules=draft.rules + edge.rules, after=neighbours)
            neighbours = _ANY
        elif neighbours != _ANY and letters.endswith(_NEVER_IN_PAUSE):
            neighbours |= {_EDGE}  # the sandhi is with the next passage
        for spelt in _spellings(letters):
            yield draft._replace(letters=spelt, rules=draft.rules + edge.rules, after=neighbours)
    if rules == "all" and word[-1] in "mM":  # scribes write either, whatever follows
        other = "M" if word[-1] == "m" else "m"
        yield draft._replace(letters=draft.letters[:-1] + other, after=_ANY)


def _spellings(letters: str) -> tuple[str, ...]:
    """A nasal l is written ṃl, or with the anusvāra alone: tāṃl lokān, tāṃ lokān."""
    return (letters, letters[:-1]) if letters.endswith("~l") else (letters,)


def _folded(draft: _Draft, open_edges: bool, analyser: int) -> Iterator[Variant]:
    """Fold a draft with its neighbours, since a fold can reach across a join."""
    letters = draft.letters.translate(_PLAIN)
    mark = letters[0] if letters.startswith((" ", "'")) else ""
    letters = letters.removeprefix(mark)
    rest = letters.rstrip(_NO_VOWEL)
    rules = tuple(dict.fromkeys(draft.rules))
    for ending, after in _fold_ending(letters[len(rest) :], draft.after, open_edges, analyser):
        ended = fold(rest, analyser) + ending
        body = ended.lstrip(_NO_VOWEL)
        opening = ended[: len(ended) - len(body)]
        for start, before in _fold_opening(opening, draft.before, open_edges, analyser):
            for lead in _retroflexers(draft, open_edges) if draft.retroflexed else (before,):
                if (start + body).strip():  # sandhi can take all of a word that is only s or r
                    yield Variant(mark + start + body, draft.source, rules, lead, after)


@lru_cache(maxsize=8192)
def _fold_ending(
    cluster: str, after: Neighbours | None, open_edges: bool, analyser: int
) -> list[tuple[str, tuple[str, ...]]]:
    """Each folded shape of a final cluster, with the letters that then follow it."""
    alone = fold(cluster, analyser)
    if after is None or (after == _ANY and not cluster):
        return [(alone, ())]
    found: dict[tuple[str, str], set[str]] = {}
    for neighbour in sorted(CONSONANTS if after == _ANY else after | {_EDGE} if open_edges else after):
        doubles = bool(cluster) and fold(f"M{cluster[-1]}{neighbour[0]}", analyser) == f"M{neighbour[0]}"
        doubles |= cluster[-1:] == neighbour[0] or (cluster[-1:], neighbour[0], analyser > 1) == (
            "M",
            "n",
            True,
        )
        # A doubled letter may be folded only if a semivowel follows, so look one letter further for that.
        glides = "yrlv" if doubles and len(neighbour) == 1 else ""
        for context in (neighbour, *(neighbour + glide for glide in glides)):
            own, beyond = fold(cluster + context, analyser)[: -len(context)], context
            if doubles and fold(cluster[:-1] + context, analyser) == own + context:
                own, beyond = own + context[0], context[1:]  # the letter that is left belongs to both words
            found.setdefault((own, beyond[:-1]), set()).add(beyond[-1:])
    shapes = _shapes(found)
    if after == _ANY:
        return [(alone, ()), *(shape for shape in shapes if shape[0] != alone)]
    return shapes


@lru_cache(maxsize=8192)
def _fold_opening(
    cluster: str, before: Neighbours | None, open_edges: bool, analyser: int
) -> list[tuple[str, tuple[str, ...]]]:
    """Each shape of a folded first cluster, with the letter that then stands before it."""
    if before is None or (before == _ANY and len(cluster) < 2):
        return [(cluster, ())]
    found: dict[tuple[str, str], set[str]] = {(cluster, ""): {""}} if before == _ANY else {}
    for neighbour in sorted("rhM" if before == _ANY else before | {_EDGE} if open_edges else before):
        together = fold(neighbour + cluster, analyser)
        own = cluster if together.endswith(cluster) else together[len(neighbour) :]
        lead = together.removesuffix(own)[::-1]
        found.setdefault((own, lead[:-1]), set()).add(lead[-1:])
    return _shapes(found)


def _shapes(found: dict[tuple[str, str], set[str]]) -> list[tuple[str, tuple[str, ...]]]:
    """Neighbours that differ only in their furthest letter make one variant."""
    return [
        (own, () if "" in furthest else (*nearer, "".join(sorted(furthest))))
        for (own, nearer), furthest in found.items()
    ]


def _retroflexers(draft: _Draft, open_edges: bool) -> list[tuple[str, ...]]:
    """Each way that an r or ṣ can stand before the word and reach its n."""
    last = RETROFLEXERS + _EDGE * open_edges
    ways = [(*[TRANSPARENT] * between, last) for between in range(RETROFLEXER_REACH + 1)]
    return [("eo", *way) for way in ways[:-1]] if "6.1.109" in draft.rules else ways


def _without_needless(variants: list[Variant], right: End) -> list[Variant]:
    """Drop a variant that only adds letters to the word as it stands, or *ca rājā* would be marked *ca r*."""
    if right == "cut":
        return variants
    plain: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for variant in variants:
        if not variant.after:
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
    """Longer first; then what is written before what is guessed, and the particular before the general."""
    written_avagraha = variant.letters.startswith("'") or variant.after == ("'",)
    guessed_avagraha = "6.1.109" in variant.rules
    neighbours = 0 if "8.4.3" in variant.rules else len(variant.before) + len(variant.after)
    return (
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
