import dataclasses

import numpy as np
import pytest
from whoosh_hosts import schema_with

from sandhi_index import QueryError, SandhiQueryParser
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.plugin.queries import tree_of
from sandhi_index.query.evaluation import evaluate

PARSER = SandhiQueryParser("body", schema_with("column"), scopes=("work",))
PASSAGES = [
    "gajo nadīṃ paśyati",
    "nadī vahati",
    "gajas tiṣṭhati",
    "aśvo vane carati gajaś ca",
    "aśvaḥ pibati",
]
TEXTS = [Letters.of(cells_of_all(PASSAGES[:2])), Letters.of(cells_of_all(PASSAGES[2:]))]


def places(typed, **hooks):
    hits = evaluate(tree_of(PARSER.parse(typed)), TEXTS, **hooks)
    return list(zip(hits.passage.tolist(), hits.start.tolist(), strict=True))


def doubting(*passages):
    """A finder for which the hits of nadī in some passages are only possible, and all others are likely."""

    def finder(term):
        hits = find(term, TEXTS)
        doubted = np.isin(hits.passage, passages) & (term.words == ("nadI",))
        return dataclasses.replace(hits, score=np.where(doubted, 0.01, 0.99).astype(np.float32))

    return finder


def test_and_gives_the_hits_of_both_words_in_order():
    assert places("nadī AND gajaḥ") == [(0, 0), (0, 4)]


def test_or_gives_one_hit_a_place():
    assert places("gajaḥ OR exact:gajo OR gaj*") == [(0, 0), (2, 0), (3, 14)]


def test_not_excludes_only_on_a_likely_hit():
    assert places("gajaḥ NOT nadī", finder=doubting()) == [(2, 0), (3, 14)]
    assert places("gajaḥ NOT nadī", finder=doubting(0)) == [(0, 0), (2, 0), (3, 14)]


def test_with_likely_only_likely_hits_satisfy_a_term():
    assert places("gajaḥ nadī", finder=doubting(0)) == [(0, 0), (0, 4)]
    assert places("gajaḥ nadī", finder=doubting(0), likely=True) == []
    assert places("nadī", finder=doubting(0), likely=True) == [(1, 0)]


def test_near_counts_the_syllables_between():
    assert places("gajaḥ NEAR/5 aśvaḥ") == [(3, 0), (3, 14)]
    assert places("gajaḥ NEAR/4 aśvaḥ") == []


def test_near_crosses_passages_only_within_a_work():
    # As with AND, a passage that satisfies the query shows all the hits of its words.
    assert places("gajaḥ NEAR/1 aśvaḥ", works=lambda: np.array([0, 0, 1, 1, 1])) == [(3, 0), (3, 14), (4, 0)]
    assert places("gajaḥ NEAR/1 aśvaḥ", works=lambda: np.array([0, 0, 1, 1, 2])) == []


def test_a_chain_of_nears_goes_through_the_hits_that_are_near():
    assert len(places("aśvaḥ NEAR/0 vane NEAR/3 gajaḥ")) == 3
    assert places("aśvaḥ NEAR/0 vane NEAR/2 gajaḥ") == []


def test_the_pieces_of_a_cut_passage_satisfy_a_query_together():
    units = {"units": lambda: np.array([0, 1, 1, 3, 4]), "finder": doubting()}
    assert places("vahati tiṣṭhati", **units) == [(1, 4), (2, 5)]
    assert places("gajaḥ NOT nadī", **units) == [(3, 14)]


def test_a_scope_selects_passages():
    def scope(scope):
        return np.array([name == scope.text for name in "aabbb"])

    assert places("gajaḥ work:b", scope=scope) == [(2, 0), (3, 14)]
    assert places("gajaḥ NOT work:b", scope=scope) == [(0, 0)]


def test_hooks_are_asked_only_when_needed():
    assert len(places("gajaḥ", units=pytest.fail, works=pytest.fail, scope=pytest.fail)) == 3
    assert len(places("gajaḥ nadī", works=pytest.fail, overlaps=pytest.fail, scope=pytest.fail)) == 2


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("NOT gajaḥ", "NOT only leaves"),
        ("work:a", "no word"),
        ("*", "no word"),
        ("gajaḥ year:1900", "can't be used"),
    ],
)
def test_a_query_with_no_hits_to_give_is_refused(typed, message):
    with pytest.raises(QueryError, match=message):
        places(typed)
