"""A variant of a slot, and its draft: the same before its letters and neighbours are folded."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sandhi_index.analyzers.alphabet import CONSONANTS, LETTERS
from sandhi_index.analyzers.folds import fold
from sandhi_index.grammar.lexicon import RETROFLEXERS, TRANSPARENT
from sandhi_index.grammar.undoing import PLAIN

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
    def bare(self) -> str:
        """Its letters alone, one for each cell."""
        letters = self.letters.lstrip(" ")
        return letters if letters.isalpha() else letters.translate(_WITHOUT_MARKS)


class Draft(NamedTuple):
    """`None` for neighbours means more of the same word, which no fold reaches."""

    letters: str
    source: str
    rules: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    before: Neighbours | None = None
    after: Neighbours | None = None
    retroflexed: bool = False
    next_cells: tuple[str, ...] = ()
    """The variant's `after`, where that needs no folding."""


def folded(draft: Draft, open_edges: bool, analyser: int) -> Iterator[Variant]:
    """Fold a draft with its neighbours, since a fold can reach across a join."""
    letters = draft.letters.translate(PLAIN)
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
    """Each folded shape of a final cluster, with the letters that then follow it."""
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
    shapes = _shapes(found)
    if after == ANY:
        return [(alone, ()), *(shape for shape in shapes if shape[0] != alone)]
    return shapes


@lru_cache(maxsize=8192)
def _fold_opening(
    cluster: str, before: Neighbours | None, open_edges: bool, analyser: int
) -> list[tuple[str, tuple[str, ...]]]:
    """Each shape of a folded first cluster, with the letter that then stands before it."""
    if before is None or (before == ANY and len(cluster) < 2):
        return [(cluster, ())]
    found: dict[tuple[str, str], set[str]] = {(cluster, ""): {""}} if before == ANY else {}
    for neighbour in sorted("rhM" if before == ANY else before | {EDGE} if open_edges else before):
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


def _retroflexers(draft: Draft, open_edges: bool) -> list[tuple[str, ...]]:
    """Each way that an r or ṣ can stand before the word and reach its n."""
    last = RETROFLEXERS + EDGE * open_edges
    ways = [(*[TRANSPARENT] * between, last) for between in range(RETROFLEXER_REACH + 1)]
    return [("eo", *way) for way in ways[:-1]] if "6.1.109" in draft.rules else ways
