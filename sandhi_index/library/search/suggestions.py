"""Suggest searches for what a plain one leaves out: other spellings, and the word's other forms."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from sandhi_index.analyzers.scripts.output import to_iast
from sandhi_index.errors import QueryError
from sandhi_index.library.catalogue.lookup import fold_name
from sandhi_index.library.search.filtering import files_matching
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import (
    BatchCorpus,
    estimated_totals,
    round_estimate,
    run_query,
    share_searched,
)
from sandhi_index.matching.patterns.confusables import other_spellings
from sandhi_index.matching.terms import Term
from sandhi_index.query.advice import Suggestion, replace_word
from sandhi_index.query.evaluation import Evaluation
from sandhi_index.query.plan import split_filters
from sandhi_index.query.request import SearchRequest
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import AllOf, Node, TermNode, positive_term_nodes

_MOST_WORDS = 3
_MOST_SPELLINGS = 3
_SAMPLE_CANDIDATES = 1_000  # places
_NARROWEST_STEP, _WIDEST_STEP = 4, 400  # passages
_MIN_SAMPLE_HITS = 80  # hits in a sample


def suggestions_for(
    index: OpenIndex, question: SearchRequest, tree: Node, likely: int
) -> Iterator[Suggestion]:
    """Yield the suggestions for a query that found `likely` hits. Each is counted within its filters."""
    if question.narrowing:
        return
    filters, words = split_filters(tree)
    with suppress(QueryError):  # a lead that can't be searched is no fault of the query
        plain = list(dict.fromkeys(positive_term_nodes(words)))
        for word in plain if len(plain) <= _MOST_WORDS else ():
            yield from _spelling_suggestions(
                index, question, word, filters, likely if word is words else None
            )
        if isinstance(words, TermNode):
            yield from _lemma_suggestion(index, question, words, filters, likely)


def _spelling_suggestions(
    index: OpenIndex, question: SearchRequest, word: TermNode, filters: list[Node], likely: int | None
) -> Iterator[Suggestion]:
    """Suggest spellings that may be this word or another. One with more diacritics must be the commoner."""
    if (others := other_spellings(word.term)) is None:
        return
    found = run_query(index, AllOf((*filters, replace(word, term=others))), first_page=True)
    readings, spellings = found.found.matches.readings, Counter[str]()
    for reading, count in zip(
        readings, found.found.tally(found.found.matches.reading, len(readings))[0].tolist(), strict=True
    ):
        spellings[to_iast(reading.word)] += count
    typed = to_iast(" ".join(word.term.words))
    for spelling, count in (+spellings).most_common(_MOST_SPELLINGS):
        if _strip_diacritics(spelling) == _strip_diacritics(typed):
            if likely is None:
                own = run_query(index, AllOf((*filters, word)), first_page=True)
                likely = own.estimate.likely if own.estimate else int(own.found.likely.sum())
            if count <= likely:
                continue
        figure = f"{'over ' * bool(found.estimate)}{count:,} likely hit{'s' * (count != 1)}"
        instead = replace_word(question.query, word.typed, f'"{spelling}"' if " " in spelling else spelling)
        yield Suggestion(
            "spelling", f"Also written {spelling}: {figure}.", None if question.scheme else instead
        )


def _lemma_suggestion(
    index: OpenIndex, question: SearchRequest, word: TermNode, filters: list[Node], likely: int
) -> Iterator[Suggestion]:
    """Suggest `lemma:` for a word whose headword has more hits than it has."""
    from sandhi_index.query.headwords import headword_of

    if (headword := headword_of(word.term)) is None:
        return
    sought = read_term(headword, "lemma", question.rules, "iast")
    tree = AllOf((*filters, sought))
    # An estimate is only made of very many hits. Fewer are soon counted.
    if (count := _estimated_likely(index, tree, sought.term)) < 1000:
        count = int(run_query(index, tree).found.likely.sum())
    if count > likely:
        figure = f"about {round_estimate(count):,}" if count >= 1000 else f"{count}"
        instead = replace_word(question.query, word.typed, f"lemma:{headword}")
        yield Suggestion(
            "headword", f"All forms of {headword}: {figure} likely hit{'s' * (count != 1)}.", instead
        )


def _estimated_likely(index: OpenIndex, tree: Node, term: Term) -> int:
    """Estimate the likely hits from evenly spaced passages. Return 0 if they are too few to estimate."""
    if not index.snapshot.is_local():
        totals = estimated_totals(index, tree)
        return totals.likely if totals else 0
    (batch,) = index.snapshot.batches(tree, partial(files_matching, index))
    corpus = BatchCorpus(index, batch)
    step = min(int(share_searched(index, tree) * corpus.effort(term)) // _SAMPLE_CANDIDATES, _WIDEST_STEP)
    while step >= _NARROWEST_STEP:
        within = np.arange(0, sum(map(len, batch.texts)), step)
        if (seen := len(Evaluation(tree, corpus).hits(likely=True, within=within))) >= _MIN_SAMPLE_HITS:
            return seen * step
        step = step * max(seen, 1) // (2 * _MIN_SAMPLE_HITS)
    return 0


def _strip_diacritics(iast: str) -> str:
    """Strip all diacritics but those of the sibilants, which scribes mix up."""
    return fold_name(iast.replace("ś", "z").replace("ṣ", "x"))
