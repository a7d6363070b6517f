"""The variants of one slot: each way that some zones can stand in a folded text, with its neighbours."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS
from sandhi_index.analyzers.folds import fold
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.errors import QueryError
from sandhi_index.grammar import edges, usage
from sandhi_index.grammar.lexicon import NO_TRAITS, RETROFLEXERS, TRANSPARENT, Trait, Traits
from sandhi_index.grammar.processor import RuleSet, outcomes
from sandhi_index.grammar.undoing import TO_PLAIN_SIGNS, spellings_of_nasal_l, splits_between_words
from sandhi_index.matching.patterns.zones import Spelling, Zone

RETROFLEXER_REACH = 7
"""The most letters between an r and the start of a word whose n it is taken to change."""

Neighbours = frozenset[str]
ANY: Neighbours = frozenset({""})
EDGE = "#"
MARKS = " '-|="
NO_VOWEL = f"{CONSONANTS}MH"
_WITHOUT_MARKS = str.maketrans("", "", MARKS)
# A mark at the end of a slot's letters belongs to the next slot's first letter.
_AS_NEIGHBOURS = {"-": ("|",), "=": (f"={LETTERS}",)}


class Variant(NamedTuple):
    """Folded letters, and the letters that must stand around them.

    In `letters`, a mark says what stands before the next letter: a space allows a daṇḍa, an avagraha
    requires one of its own, `-` requires a gap that is no daṇḍa, `|` any gap, and `=` no gap. `?` is any
    letter, and `*` any letter with no gap before it. `before` and `after` give the letters allowed at each
    step away from the variant, with `#` for the passage's edge, an avagraha for any letter that follows
    one, and `|` for any letter that follows a gap. There `-` and `=` hold for the letters listed.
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
    def unmarked(self) -> str:
        """Its letters alone, one for each cell."""
        letters = self.letters.lstrip(" ")
        return letters if letters.isalpha() else letters.translate(_WITHOUT_MARKS)


class _VariantDraft(NamedTuple):
    """A variant before its letters and neighbours are folded.

    `None` for neighbours means more of the same word, which no fold reaches.
    """

    letters: str
    source: str
    rules: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    before: Neighbours | None = None
    after: Neighbours | None = None
    retroflexed: bool = False
    next_cells: tuple[str, ...] = ()
    """The variant's `after`, where that needs no folding."""


def _fold_draft(draft: _VariantDraft, open_edges: bool, analyser: int) -> Iterator[Variant]:
    """Yield a draft's variants, folded with its neighbours, since a fold can reach across a join."""
    letters = draft.letters.translate(TO_PLAIN_SIGNS)
    mark = letters[0] if letters.startswith((" ", "'", "-")) else ""
    letters, next_cells = letters.removeprefix(mark), draft.next_cells
    if letters.endswith(("-", "=")):
        letters, next_cells = letters[:-1], _AS_NEIGHBOURS[letters[-1]]
    rules = tuple(dict.fromkeys(draft.rules))
    rest = letters.rstrip(NO_VOWEL)
    for ending, after in _fold_ending(letters[len(rest) :], draft.after, open_edges, analyser):
        ended = fold(rest, analyser) + ending
        body = ended.lstrip(NO_VOWEL)
        opening = ended[: len(ended) - len(body)]
        for start, before in _fold_opening(opening, draft.before, open_edges, analyser):
            for lead in _retroflexers(draft, open_edges) if draft.retroflexed else (before,):
                if (start + body).strip():  # sandhi can take all of a word that is only s or r
                    yield Variant(
                        mark + start + body, draft.source, rules, lead, next_cells or after, draft.remarks
                    )


@lru_cache(maxsize=8192)
def _fold_ending(
    cluster: str, after: Neighbours | None, open_edges: bool, analyser: int
) -> list[tuple[str, tuple[str, ...]]]:
    """Return each folded shape of a final cluster, with the letters that must then follow it."""
    alone = fold(cluster, analyser)
    if after is None or (after == ANY and not cluster):
        return [(alone, ())]
    found: dict[tuple[str, str], set[str]] = {}
    for neighbour in sorted(CONSONANTS if after == ANY else after | {EDGE} if open_edges else after):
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
    shapes = _group_neighbours(found)
    if after == ANY:
        return [(alone, ()), *(shape for shape in shapes if shape[0] != alone)]
    return shapes


@lru_cache(maxsize=8192)
def _fold_opening(
    cluster: str, before: Neighbours | None, open_edges: bool, analyser: int
) -> list[tuple[str, tuple[str, ...]]]:
    """Return each shape of a folded first cluster, with the letters that must then precede it."""
    if before is None or (before == ANY and len(cluster) < 2):
        return [(cluster, ())]
    found: dict[tuple[str, str], set[str]] = {(cluster, ""): {""}} if before == ANY else {}
    for neighbour in sorted("rhM" if before == ANY else before | {EDGE} if open_edges else before):
        together = fold(neighbour + cluster, analyser)
        own = cluster if together.endswith(cluster) else together[len(neighbour) :]
        lead = together.removesuffix(own)[::-1]
        found.setdefault((own, lead[:-1]), set()).add(lead[-1:])
    return _group_neighbours(found)


def _group_neighbours(found: dict[tuple[str, str], set[str]]) -> list[tuple[str, tuple[str, ...]]]:
    """Return clusters with their neighbours, joining those that differ only in the furthest letter."""
    return [
        (own, () if "" in furthest else (*nearer, "".join(sorted(furthest))))
        for (own, nearer), furthest in found.items()
    ]


def _retroflexers(draft: _VariantDraft, open_edges: bool) -> list[tuple[str, ...]]:
    """Return each run of letters by which an r or ṣ before the word can reach its n."""
    last = RETROFLEXERS + EDGE * open_edges
    ways = [(*[TRANSPARENT] * between, last) for between in range(RETROFLEXER_REACH + 1)]
    return [("eo", *way) for way in ways[:-1]] if "6.1.109" in draft.rules else ways


_Meeting = tuple[str, str, tuple[str, ...], tuple[str, ...]]
"""The letters of the first word and of the second, with the sūtras and the remarks that explain them."""

_REACH = 4
"""No rule looks at more of the first word's letters."""


def _word_meetings(left: str, first: Spelling, second: Spelling, rules: RuleSet | None) -> list[_Meeting]:
    """Return each way that two words of a query can stand side by side, the plainest first.

    `left` is all that the slot has so far, and ends with the word `first`.
    """
    if rules is None:
        return [(left, second.letters, (), ())]
    start = left[:-_REACH]
    may_undo = rules == "all" and left[-1] == first.source[-1]  # a word of one vowel may have merged already
    found = _meetings_of_edges(
        left[-_REACH:], first.as_first, second.letters, second.follows, second.as_second, rules, may_undo
    )
    meetings = [(start + end, other, cited, remarks) for end, other, cited, remarks in found]
    if rules == "all" and first.letters in ("u", "U") and left.endswith((" u", " U")):
        # A padapāṭha writes the particle u as ūṃ iti, and some e-texts as oṃ iti (1.1.18).
        added = (f"{left[:-1]}{particle}iti" for particle in ("UM", "Um", "oM", "om"))
        meetings += [(one, f"|{second.letters}", (), (usage.ITI_REMARK,)) for one in added]
    return meetings + [
        (one + again, other, cited, remarks)
        for one, other, cited, remarks in (meetings if first.repeated else ())
        if usage.ITI_REMARK in remarks and other == f"|{second.letters}"
        for again in first.repeated
    ]


@lru_cache(maxsize=8192)
def _meetings_of_edges(
    left: str, first: Traits, right: str, follows: str, second: Traits, rules: RuleSet, may_undo: bool
) -> list[_Meeting]:
    """Return the meetings of a word's last letters with the next word: as typed, and with sandhi undone."""
    found: dict[tuple[str, str], _Meeting] = {}
    if right.startswith("-"):  # a clipped particle
        finals = {left, *(left[:-1] + nasal for nasal in "mM" if left[-1] in "mM")}
        return [(end, right, (), ()) for end in sorted(finals)]
    for meeting in _sandhi_meetings(left, first, right, follows, second, rules):
        found.setdefault(meeting[:2], meeting)
    for undoing in splits_between_words(left, right + follows, first) if may_undo else ():
        end = left[: len(left) - len(undoing.left)] + undoing.first
        if not right.startswith(undoing.right):
            continue
        end = f"{end[:-1]}H" if end[-1] in "sr" else end
        start = undoing.second + right[len(undoing.right) :]
        traits = first | {Trait.SAH} if "6.1.132" in undoing.rules else first
        for one, other, cited, remarks in _sandhi_meetings(end, traits, start, follows, second, rules):
            if one.endswith(("ay", "Ay", "av")) and one != left:
                other = f"|{other}"  # without a gap, ca uktam would find ca yuktam
            joined = f"{render(undoing.left)} {render(right[:1])}"
            remark = f"sandhi undone: {joined} as {render(end[-len(undoing.first) :])} + {render(start[:1])}"
            found.setdefault((one, other), (one, other, undoing.rules + cited, (remark, *remarks)))
    return list(found.values())


def _sandhi_meetings(
    left: str, first: Traits, right: str, follows: str, second: Traits, rules: RuleSet
) -> Iterator[_Meeting]:
    """Yield two words as they meet by sandhi, and as they stay apart at a daṇḍa or by an editor's hand."""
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
    for one, other, remark, cited in usage.irregular_junctions(left, right, first):
        yield one, other, cited, (remark,)


End = Literal["sandhi", "open", "any", "cut"]
"""What lies beyond a slot's end: another word; anything, even a daṇḍa; any letters; or more of the word."""

MOST_VARIANTS = 20_000
MOST_ZONES = 10
"""The most zones in one slot. Only words too short to cut, such as hi and api, bring it more than two."""
_MOST_IRREGULAR = 400
"""A run of short words that has this many variants goes on with its regular sandhi alone."""
_MOST_MEETINGS = 4_000
"""The most pairs to try of a slot's drafts so far and the next word's spellings."""

# Not ā: after it an avagraha marks a merged a, and the hit starts on the ā, as in tathā'pi.
_BEFORE_AVAGRAHA: Neighbours = frozenset({"e", "o", EDGE})
_NEVER_IN_PAUSE = tuple("ryvSzsgjqdbcwl")


def variants_of(
    zones: tuple[Zone, ...], left: End, right: End, rules: RuleSet | None, open_edges: bool, analyser: int
) -> list[Variant]:
    """Return the variants of adjacent zones, the best explanation first. Without `rules`, no sandhi."""
    if rules != "all":
        zones = tuple(tuple(one for one in zone if not one.respelt) for zone in zones)
    drafts = [(draft, first) for first in zones[0] for draft in _start_drafts(first, left, rules)]
    for zone in zones[1:]:
        if len(drafts) > _MOST_IRREGULAR:
            drafts = _prune_drafts(drafts)
        if len(drafts) * len(zone) > _MOST_MEETINGS:
            zone = _fewest_edits(zone, _MOST_MEETINGS // len(drafts))
        drafts = [
            (longer, second)
            for draft, first in drafts
            for second in zone
            for longer in _extend_draft(draft, first, second, rules, analyser)
        ]
        if sum(not draft.remarks for draft, _ in drafts) > MOST_VARIANTS or len(zones) > MOST_ZONES:
            raise QueryError("this phrase has too many short words in a row. Search for a part of it.")
    variants: dict[tuple[object, ...], Variant] = {}
    for draft, last in drafts:
        for ended in _end_drafts(draft, last, right, rules):
            for variant in _fold_draft(ended, open_edges, analyser):
                _add_variant(variants, variant)
                if "Mny" in variant.letters:  # the first analyser did not fold saṃnyāsa
                    _add_variant(variants, variant._replace(letters=variant.letters.replace("Mny", "ny")))
    return sorted(_drop_redundant(list(variants.values()), right), key=_rank)


def _add_variant(variants: dict[tuple[object, ...], Variant], variant: Variant) -> None:
    """Add a variant, unless one that matches the same and needs no more remarks is already there."""
    key = variant.letters, variant.source, variant.before, variant.after
    if len(variants.setdefault(key, variant).remarks) > len(variant.remarks):
        variants[key] = variant


def _prune_drafts(drafts: list[tuple[_VariantDraft, Spelling]]) -> list[tuple[_VariantDraft, Spelling]]:
    """Return the drafts that are regular, and a bounded number that only have sandhi undone."""
    kept: dict[tuple[object, ...], tuple[_VariantDraft, Spelling]] = {}
    for draft, last in sorted(drafts, key=lambda pair: len(pair[0].remarks)):
        if not draft.remarks or (
            len(kept) < _MOST_IRREGULAR and all("undone" in one for one in draft.remarks)
        ):
            kept.setdefault((draft.letters, draft.source, draft.before, draft.retroflexed), (draft, last))
    return list(kept.values())


def _fewest_edits(zone: Zone, count: int) -> Zone:
    """Return the spellings that need no remark, and as many others as make up the count."""
    ranked = sorted(zone, key=lambda spelling: len(spelling.remarks))
    return tuple(one for number, one in enumerate(ranked) if number < count or not one.remarks)


def _start_drafts(first: Spelling, left: End, rules: RuleSet | None) -> Iterator[_VariantDraft]:
    """Yield a draft for each way that the first zone can begin, after whatever stands on its left."""
    letters, source, cited, remarks = first.letters, first.source, first.rules, first.remarks
    if letters.startswith("-"):  # a clipped particle, unless its vowel has merged into the one before
        merged = "A" if source[0] == "a" else "Ie"
        yield _VariantDraft(letters, source, cited, remarks, frozenset(LETTERS).difference(merged))
        return
    if left != "sandhi" or rules is None:
        mark = " " if left in ("sandhi", "open") else ""
        yield _VariantDraft(mark + letters, source, cited, remarks, None if left == "cut" else ANY)
        return
    word = letters + first.follows
    for edge in edges.heads(word, first.as_second, rules):
        changed, sutras = edge.on_head(word).removesuffix(first.follows), edge.rules + cited
        if changed.startswith("'") and len(changed) > 1:
            yield _VariantDraft(
                changed, source, sutras, remarks, _BEFORE_AVAGRAHA, None, edge.needs_retroflexer
            )
        if changed := changed.removeprefix("'"):
            yield _VariantDraft(
                f" {changed}", source, sutras, remarks, edge.neighbours, None, edge.needs_retroflexer
            )
    if rules == "all" and letters.startswith("A") and len(letters) > 1 and letters[1] in NO_VOWEL:
        # Only in ātman is this common enough to be likely where no avagraha shows it.
        for mark in "' " if letters.startswith("Atm") else "'":
            sutras = ("6.1.109", *cited)
            yield _VariantDraft(
                mark + letters[1:], source, sutras, (usage.ELIDED_REMARK, *remarks), frozenset("eo")
            )


def _extend_draft(
    draft: _VariantDraft, first: Spelling, second: Spelling, rules: RuleSet | None, analyser: int
) -> Iterator[_VariantDraft]:
    """Yield a draft for each way that the next word's first zone can follow a draft."""
    source = f"{draft.source} {second.source}"
    for left, right, cited, remarks in _word_meetings(draft.letters, first, second, rules):
        for letters in _apart_and_joined(left, right, analyser):
            sutras, said = draft.rules + cited + second.rules, draft.remarks + remarks + second.remarks
            yield _VariantDraft(letters, source, sutras, said, draft.before, None, draft.retroflexed)


@lru_cache(maxsize=8192)
def _apart_and_joined(left: str, right: str, analyser: int) -> tuple[str, ...]:
    """Return two words' letters with a gap, and also run together if they then fold otherwise."""
    if right.startswith(("-", "|")):
        return ((left + right).translate(TO_PLAIN_SIGNS),)
    apart, together = f"{left} {right}".translate(TO_PLAIN_SIGNS), (left + right).translate(TO_PLAIN_SIGNS)
    may_fold_yet = not right[:-1].strip(NO_VOWEL)  # as hi does, when it becomes hy
    if may_fold_yet or fold(apart, analyser).replace(" ", "") != fold(together, analyser).replace(" ", ""):
        return apart, together
    return (apart,)


def _end_drafts(
    draft: _VariantDraft, last: Spelling, right: End, rules: RuleSet | None
) -> Iterator[_VariantDraft]:
    """Yield a draft for each way that the last zone can end, before whatever stands on its right."""
    letters, source, cited, remarks, before, _, retroflexed, _ = draft
    if right != "sandhi" or rules is None:
        yield _VariantDraft(
            letters, source, cited, remarks, before, None if right == "cut" else ANY, retroflexed
        )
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
            yield _VariantDraft(changed, source, sutras, remarks, before, neighbours, retroflexed)
            neighbours = ANY
        elif neighbours != ANY and changed.endswith(_NEVER_IN_PAUSE):
            neighbours |= {EDGE}  # the sandhi is with the next passage
        for spelt in spellings_of_nasal_l(changed):
            yield _VariantDraft(spelt, source, sutras, remarks, before, neighbours, retroflexed)
    if rules != "all":
        return
    if word[-1] in "mM":  # scribes write either, whatever follows
        yield draft._replace(letters=letters[:-1] + ("M" if word[-1] == "m" else "m"), after=ANY)
    end = word[-2:] if word[-1] in NO_VOWEL else word[-1]
    for cut, put, next_cells, remark, sutras in usage.irregular_endings(end, last.as_first):
        changed, said, after = letters[:-cut] + put, (*remarks, remark), None if next_cells else ANY
        yield _VariantDraft(changed, source, cited + sutras, said, before, after, retroflexed, next_cells)


def _drop_redundant(variants: list[Variant], right: End) -> list[Variant]:
    """Drop each variant that only adds letters to another, or *ca rājā* would be marked *ca r*."""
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
    """Return a sort key: regular variants first, then longer, written before guessed, and more specific."""
    written_avagraha = variant.letters.startswith("'") or variant.after == ("'",)
    guessed_avagraha = "6.1.109" in variant.rules
    neighbours = 0 if "8.4.3" in variant.rules else len(variant.before) + len(variant.after)
    return (
        len(variant.remarks),
        -len(variant.unmarked),
        not written_avagraha,
        guessed_avagraha,
        bool(variant.rules),
        -neighbours,
        len(variant.rules),
    )


def wildcard_variants(fewest: int, most: int, source: str, *, opens_word: bool) -> list[Variant]:
    """Return the variants of a wildcard of `fewest` to `most` letters, shortest first."""
    first = " ?" if opens_word else "?" if fewest else "*"
    rest = "?" if fewest == most else "*"
    return [Variant(first + rest * (count - 1) if count else "", source) for count in range(fewest, most + 1)]
