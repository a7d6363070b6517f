"""What a plain search leaves out, found by searching for it: other spellings, and the word's other forms."""

from collections.abc import Iterator
from contextlib import suppress

from sandhi_index.errors import QueryError
from sandhi_index.library.search.breadth import estimated_totals, roughly
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import run
from sandhi_index.query.advice import Advice, with_word
from sandhi_index.query.plan import apart_from_filters
from sandhi_index.query.question import Question
from sandhi_index.query.term_reader import read_term
from sandhi_index.query.tree import AllOf, Node, Sought


def leads_from(index: OpenIndex, question: Question, tree: Node, likely: int) -> Iterator[Advice]:
    """`likely` is what the question itself found. Each lead is counted within the query's filters."""
    if question.narrowing:
        return
    filters, words = apart_from_filters(tree)
    with suppress(QueryError):  # a lead that can't be searched is no fault of the query
        if isinstance(words, Sought):
            yield from _all_forms(index, question, words, filters, likely)


def _all_forms(
    index: OpenIndex, question: Question, word: Sought, filters: list[Node], likely: int
) -> Iterator[Advice]:
    from sandhi_index.query.headwords import headword_of

    if (headword := headword_of(word.term)) is None:
        return
    tree = AllOf((*filters, read_term(headword, "lemma", question.rules, "iast")))
    # An estimate is only made of very many hits. Fewer are soon counted.
    count = (
        totals.likely
        if (totals := estimated_totals(index, tree))
        else int(run(index, tree).found.likely.sum())
    )
    if count > likely:
        figure = f"about {roughly(count):,}" if count >= 1000 else f"{count}"
        instead = with_word(question.query, word.typed, f"lemma:{headword}")
        yield Advice(
            "headword", f"All forms of {headword}: {figure} likely hit{'s' * (count != 1)}.", instead
        )
