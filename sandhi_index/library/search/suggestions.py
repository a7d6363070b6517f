"""Suggest searches for what a plain one leaves out: the words' other forms, and other spellings.

A suggestion's figure is that of the query which it offers, in the works that are selected.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sandhi_index.analyzers.scripts.output import to_iast, transcribe
from sandhi_index.analyzers.scripts.phonotactics import phonotactic_penalty
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.catalogue.names import fold_name
from sandhi_index.library.search.filtering import Mask, files_matching
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import (
    BatchCorpus,
    estimate_work,
    parse,
    round_estimate,
    run_query,
    sample_hits,
    share_searched,
)
from sandhi_index.library.store import Integers
from sandhi_index.matching.patterns.confusables import other_spellings
from sandhi_index.query.advice import Suggestion, replace_word
from sandhi_index.query.evaluation import Evaluation
from sandhi_index.query.plan import split_filters
from sandhi_index.query.selection import Selection
from sandhi_index.query.spans import spans_in
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import AllOf, Node, TermNode, positive_term_nodes

_MOST_WORDS = 3
_MOST_SPELLINGS = 3
_MISPRINTS = 100
"""A spelling is taken for a misprint if the typed one is this many times as common."""
_LONE_MISPRINT = 10
"""The same, for a spelling that has one hit."""
_SAMPLE_CANDIDATES = 3_000
_NARROWEST_STEP, _WIDEST_STEP = 4, 400  # passages
_MOST_ERROR = 0.035
"""The greatest standard error of an estimate, as a share of it. Being 15% off is then very rare."""
_SOON_FETCHED = 20_000  # hits from a cluster


class _Figure(NamedTuple):
    """The likely hits of a suggested query."""

    likely: int
    estimated: bool = False

    def __str__(self) -> str:
        return f"{'about ' * self.estimated}{self.likely:,} likely hit{'s' * (self.likely != 1)}"


class Suggester:
    """Finds the suggestions for a selection that has so many `likely` hits in some `sections`."""

    def __init__(
        self, index: OpenIndex, selection: Selection, tree: Node, sections: Mask | None, likely: int
    ) -> None:
        self._index, self._selection, self._tree, self._sections, self._likely = (
            index,
            selection,
            tree,
            sections,
            likely,
        )
        self._words = list(dict.fromkeys(positive_term_nodes(tree)))

    def __iter__(self) -> Iterator[Suggestion]:
        """Yield the most useful first. Each takes further searches."""
        with suppress(SandhiIndexError):  # one that can't be searched is no fault of the query
            if len(self._words) <= _MOST_WORDS:
                yield from self._all_forms()
                for word in self._words:
                    yield from self._spellings(word)

    def _all_forms(self) -> Iterator[Suggestion]:
        """Suggest `lemma:` for one word, or for those of several words that are bare stems."""
        from sandhi_index.query.headwords import headword_of

        headwords = {
            word: headword
            for word in self._words
            if (headword := headword_of(word.term))
            and (len(self._words) == 1 or headword == to_iast(word.term.words[0]))
        }
        if not headwords:
            return
        instead, tree = self._replaced({word: (text, "lemma") for word, text in headwords.items()})
        figure, names = self._count(tree), " and ".join(dict.fromkeys(headwords.values()))
        if figure is None:
            yield Suggestion("headword", f"All forms of {names} have more hits.", instead)
        elif figure.likely > self._likely:
            yield Suggestion("headword", f"All forms of {names}: {figure}.", instead, *figure)

    def _spellings(self, word: TermNode) -> Iterator[Suggestion]:
        """Suggest spellings that may be this word or another, but no misprints."""
        typed = " ".join(word.term.words)
        for letters in self._attested_spellings(word):
            spelling = to_iast(letters)
            instead, tree = self._replaced({word: (spelling, "word")})
            if instead == self._selection.query or _finds(spelling, to_iast(typed)):
                continue
            if not (figure := self._count(tree)) or not figure.likely:
                continue
            # More diacritics make another word, and an unusual cluster a misprint, unless it is the commoner.
            is_doubtful = _strip_diacritics(spelling) == _strip_diacritics(to_iast(typed))
            is_doubtful |= phonotactic_penalty(letters) > phonotactic_penalty(typed)
            rarest = 1 if is_doubtful else _MISPRINTS if figure.likely > 1 else _LONE_MISPRINT
            if figure.likely * rarest > self._likely:
                yield Suggestion("spelling", f"Also written {spelling}: {figure}.", instead, *figure)

    def _attested_spellings(self, word: TermNode) -> list[str]:
        """Return the commonest confusable spellings of a word in the filtered works, in SLP1."""
        if (others := other_spellings(word.term)) is None:
            return []
        tree = AllOf((*split_filters(self._tree)[0], replace(word, term=others)))
        found = run_query(self._index, tree, first_page=True).found
        readings, spellings = found.matches.readings, Counter[str]()
        for reading, count in zip(
            readings, found.tally(found.matches.reading, len(readings))[0], strict=True
        ):
            spellings[reading.word] += int(count)
        return [letters for letters, _ in (+spellings).most_common(_MOST_SPELLINGS)]

    def _replaced(self, changes: dict[TermNode, tuple[str, str]]) -> tuple[str, Node]:
        """Return the query with some words replaced by an IAST text of some kind: as typed, and parsed."""
        query, rules, scheme = self._selection.query, self._selection.rules, self._selection.scheme
        for word, (iast, kind) in changes.items():
            text = iast if scheme in (None, "iast") else transcribe(iast, "iast", scheme)[0]
            typed = f'"{text}"' if " " in text else text
            query = replace_word(query, word.typed, typed if kind == "word" else f"{kind}:{typed}")
        if isinstance(self._tree, TermNode) and query != self._selection.query:
            return query, read_term(text, kind, rules, scheme)  # Whoosh's parser is slow to import
        return query, parse(query, scheme=scheme, rules=rules)

    def _count(self, tree: Node) -> _Figure | None:
        """Count a query's likely hits, or estimate very many. Return None if neither is soon done."""
        index = self._index
        if index.snapshot.is_local():
            if figure := self._estimate(tree):
                return figure
        elif (hits := sample_hits(index, tree, self._sections)) is not None:
            passages, scale = hits.passage[hits.likely], index.sample[1]
            if scale > 1 and _standard_error(passages) <= _MOST_ERROR:
                return _Figure(round_estimate(len(passages) * scale), estimated=True)
            if estimate_work(index, tree) > _SOON_FETCHED:
                return None
        found = run_query(index, tree).found
        return _Figure(
            int(
                (
                    found.likely
                    if self._sections is None
                    else found.likely & self._sections[index.sections.numbers(found.ids)]
                ).sum()
            )
        )

    def _estimate(self, tree: Node) -> _Figure | None:
        """Estimate from an ever denser sample of passages. Return None if counting all is as quick."""
        (batch,) = self._index.snapshot.batches(tree, partial(files_matching, self._index))
        corpus, size = BatchCorpus(self._index, batch), sum(map(len, batch.texts))
        effort = min(corpus.effort(word.term) for word in positive_term_nodes(tree))
        step = min(int(share_searched(self._index, tree) * effort) // _SAMPLE_CANDIDATES, _WIDEST_STEP)
        chance = np.random.default_rng(0)
        while step >= _NARROWEST_STEP:
            # At a fixed step, only one of a text and the commentary between its verses might be sampled.
            within = np.arange(0, size, step) + chance.integers(step, size=math.ceil(size / step))
            passages = Evaluation(tree, corpus).hits(likely=True, within=within[within < size]).passage
            if self._sections is not None:
                passages = passages[self._sections[self._index.sections.numbers(batch.ids(passages))]]
            if (error := _standard_error(passages)) <= _MOST_ERROR:
                return _Figure(round_estimate(len(passages) * step), estimated=True)
            step = int(step * 0.7 * (_MOST_ERROR / error) ** 2)
        return None


def _standard_error(passages: Integers) -> float:
    """Return the relative standard error of a total estimated from sampled hits, given each one's passage."""
    per_passage = np.unique(passages, return_counts=True)[1]
    return math.sqrt((per_passage**2).sum()) / len(passages) if len(passages) else 1.0


def _finds(spelling: str, typed: str) -> bool:
    """Return whether a search for one spelling finds the other too, so that it is no other search."""
    return any(span.match == typed for span in spans_in(typed, "iast", [read_term(spelling, scheme="iast")]))


def _strip_diacritics(iast: str) -> str:
    """Strip all diacritics but those of the sibilants, which scribes mix up."""
    return fold_name(iast.replace("ś", "z").replace("ṣ", "x"))
