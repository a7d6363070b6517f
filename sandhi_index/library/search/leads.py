"""Suggest searches for what a plain one leaves out: other spellings, and the word's other forms."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from sandhi_index.analyzers.scripts.output import in_iast
from sandhi_index.errors import QueryError
from sandhi_index.library.catalogue.names import bare
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import BatchCorpus, estimated_totals, roughly, run, share_searched
from sandhi_index.library.search.scopes import files_in
from sandhi_index.matching.patterns.confusables import other_spellings
from sandhi_index.matching.terms import Term
from sandhi_index.query.advice import Advice, with_word
from sandhi_index.query.evaluation import Evaluation
from sandhi_index.query.plan import apart_from_filters
from sandhi_index.query.question import Question
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import AllOf, Node, Sought, shown_sought

_MOST_WORDS = 3
_MOST_SPELLINGS = 3
_SAMPLE_CANDIDATES = 1_000  # places
_NARROWEST_STEP, _WIDEST_STEP = 4, 400  # passages
_MIN_SAMPLE_HITS = 80  # hits in a sample


def leads_from(index: OpenIndex, question: Question, tree: Node, likely: int) -> Iterator[Advice]:
    """Yield the suggestions for a query that found `likely` hits. Each is counted within its filters."""
    if question.narrowing:
        return
    filters, words = apart_from_filters(tree)
    with suppress(QueryError):  # a lead that can't be searched is no fault of the query
        plain = list(dict.fromkeys(shown_sought(words)))
        for word in plain if len(plain) <= _MOST_WORDS else ():
            yield from _spelling_suggestions(
                index, question, word, filters, likely if word is words else None
            )
        if isinstance(words, Sought):
            yield from _lemma_suggestion(index, question, words, filters, likely)


def _spelling_suggestions(
    index: OpenIndex, question: Question, word: Sought, filters: list[Node], likely: int | None
) -> Iterator[Advice]:
    """Suggest spellings that may be this word or another. One with more diacritics must be the commoner."""
    if (others := other_spellings(word.term)) is None:
        return
    found = run(index, AllOf((*filters, replace(word, term=others))), at_a_glance=True)
    readings, spellings = found.found.matches.readings, Counter[str]()
    for reading, count in zip(
        readings, found.found.tally(found.found.matches.reading, len(readings))[0].tolist(), strict=True
    ):
        spellings[in_iast(reading.word)] += count
    typed = in_iast(" ".join(word.term.words))
    for spelling, count in (+spellings).most_common(_MOST_SPELLINGS):
        if _strip_diacritics(spelling) == _strip_diacritics(typed):
            if likely is None:
                own = run(index, AllOf((*filters, word)), at_a_glance=True)
                likely = own.estimate.likely if own.estimate else int(own.found.likely.sum())
            if count <= likely:
                continue
        figure = f"{'over ' * bool(found.estimate)}{count:,} likely hit{'s' * (count != 1)}"
        instead = with_word(question.query, word.typed, f'"{spelling}"' if " " in spelling else spelling)
        yield Advice("spelling", f"Also written {spelling}: {figure}.", None if question.scheme else instead)


def _lemma_suggestion(
    index: OpenIndex, question: Question, word: Sought, filters: list[Node], likely: int
) -> Iterator[Advice]:
    """Suggest `lemma:` for a word whose headword has more hits than it has."""
    from sandhi_index.query.headwords import headword_of

    if (headword := headword_of(word.term)) is None:
        return
    sought = read_term(headword, "lemma", question.rules, "iast")
    tree = AllOf((*filters, sought))
    # An estimate is only made of very many hits. Fewer are soon counted.
    if (count := _estimated_likely(index, tree, sought.term)) < 1000:
        count = int(run(index, tree).found.likely.sum())
    if count > likely:
        figure = f"about {roughly(count):,}" if count >= 1000 else f"{count}"
        instead = with_word(question.query, word.typed, f"lemma:{headword}")
        yield Advice(
            "headword", f"All forms of {headword}: {figure} likely hit{'s' * (count != 1)}.", instead
        )


def _estimated_likely(index: OpenIndex, tree: Node, term: Term) -> int:
    """Estimate the likely hits from evenly spaced passages. Return 0 if they are too few to estimate."""
    if not index.snapshot.is_at_hand():
        totals = estimated_totals(index, tree)
        return totals.likely if totals else 0
    (batch,) = index.snapshot.batches(tree, partial(files_in, index))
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
    return bare(iast.replace("ś", "z").replace("ṣ", "x"))
