import dataclasses

import numpy as np
import pytest
from whoosh_hosts import schema_with

from sandhi_index import QueryError, SandhiQueryParser
from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.kernel.passage_sets import intersect
from sandhi_index.matching.near import RunningText
from sandhi_index.plugin.queries import to_tree
from sandhi_index.query.evaluation import Corpus, Evaluation, evaluate

PARSER = SandhiQueryParser("body", schema_with("column"), scopes=("work",))
PASSAGES = [
    "gajo nadīṃ paśyati",
    "nadī vahati",
    "gajas tiṣṭhati",
    "aśvo vane carati gajaś ca",
    "aśvaḥ pibati",
]
TEXTS = [Letters.of(cells_of_all(PASSAGES[:2])), Letters.of(cells_of_all(PASSAGES[2:]))]


class Shelf(Corpus):
    """The hits of nadī in the `doubted` passages are only possible, and all others are likely."""

    def __init__(self, doubted=(), works=None, units=range(5)):
        super().__init__(TEXTS)
        self.doubted, self.units, self.asked = doubted, np.array(units), []
        self.running_text = RunningText(TEXTS, works and np.array(works))

    def find(self, term, within, graded):
        self.asked.append((term.words[0], within if within is None else within.tolist(), graded))
        hits = super().find(term, within, graded)
        doubted = np.isin(hits.passage, self.doubted) & (term.words == ("nadI",))
        return dataclasses.replace(hits, score=np.where(doubted, 0.01, 0.99).astype(np.float32))

    def effort(self, term):
        return len(find(term, TEXTS))

    def chosen_by(self, part, within):
        return intersect(np.flatnonzero([name == part.text for name in "aabbb"]), within)

    def whole(self, passages):
        return np.flatnonzero(np.isin(self.units, self.units[passages]))

    def unit_of(self, passages):
        return self.units[passages]


def places(typed, shelf=TEXTS, likely=False):
    hits = evaluate(to_tree(PARSER.parse(typed)), shelf, likely=likely)
    return list(zip(hits.passage.tolist(), hits.start.tolist(), strict=True))


def test_and_gives_the_hits_of_both_words_in_order():
    assert places("nadī AND gajaḥ") == [(0, 0), (0, 4)]


def test_or_gives_one_hit_a_place():
    assert places("gajaḥ OR exact:gajo OR gaj*") == [(0, 0), (2, 0), (3, 14)]


def test_not_excludes_only_on_a_likely_hit():
    assert places("gajaḥ NOT nadī", Shelf([])) == [(2, 0), (3, 14)]
    assert places("gajaḥ NOT nadī", Shelf([0])) == [(0, 0), (2, 0), (3, 14)]


def test_with_likely_only_likely_hits_satisfy_a_term():
    assert places("gajaḥ nadī", Shelf([0])) == [(0, 0), (0, 4)]
    assert places("gajaḥ nadī", Shelf([0]), likely=True) == []
    assert places("nadī", Shelf([0]), likely=True) == [(1, 0)]


@pytest.mark.parametrize("typed", ["gajaḥ nadī", "gajaḥ NEAR/3 nadī", "(gajaḥ nadī) OR aśvaḥ"])
def test_a_combination_is_no_likelier_than_its_weakest_member(typed):
    hits = evaluate(to_tree(PARSER.parse(typed)), Shelf([0]))
    assert hits.score[hits.passage == 0].tolist() == pytest.approx([0.01, 0.01])


def test_an_or_leaves_each_hit_its_grade():
    hits = evaluate(to_tree(PARSER.parse("(gajaḥ OR nadī) paśyati")), Shelf([0]))
    assert hits.likely.tolist() == [True, False, True]


def test_near_counts_the_syllables_between():
    assert places("gajaḥ NEAR/5 aśvaḥ") == [(3, 0), (3, 14)]
    assert places("gajaḥ NEAR/4 aśvaḥ") == []


def test_near_crosses_passages_only_within_a_work():
    assert places("gajaḥ NEAR/1 aśvaḥ", Shelf(works=[0, 0, 1, 1, 1])) == [(3, 14), (4, 0)]
    assert places("gajaḥ NEAR/1 aśvaḥ", Shelf(works=[0, 0, 1, 1, 2])) == []


def test_a_chain_of_nears_goes_through_the_hits_that_are_near():
    assert len(places("aśvaḥ NEAR/0 vane NEAR/3 gajaḥ")) == 3
    assert places("aśvaḥ NEAR/0 vane NEAR/2 gajaḥ") == []


def test_the_pieces_of_a_cut_passage_satisfy_a_query_together():
    cut = Shelf(units=[0, 1, 1, 3, 4])
    assert places("vahati tiṣṭhati", cut) == [(1, 4), (2, 5)]
    assert places("gajaḥ NOT nadī", cut) == [(3, 14)]


def test_a_scope_selects_passages():
    assert places("gajaḥ work:b", Shelf()) == [(2, 0), (3, 14)]
    assert places("gajaḥ NOT work:b", Shelf()) == [(0, 0)]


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


@pytest.mark.parametrize(
    ("typed", "asked"),
    [
        ("gajaḥ work:b", [("gajaH", [2, 3, 4], True)]),
        (
            "gajaḥ carati",
            [("carati", None, False), ("gajaH", [3], False), ("gajaH", [3], True), ("carati", [3], True)],
        ),
        ("carati NOT gajaḥ", [("carati", None, False), ("gajaH", [3], True), ("carati", [], True)]),
        ("gajaḥ NEAR/3 carati", [("carati", None, True), ("gajaH", [3], True)]),
    ],
)
def test_a_word_is_sought_only_where_filters_and_rarer_words_leave_room(typed, asked):
    shelf = Shelf()
    places(typed, shelf)
    assert shelf.asked == asked


@pytest.mark.parametrize(
    ("typed", "standing"),
    [
        ("aśvaḥ vane carati", 5),
        ("aśvaḥ carati gajaḥ", 3),
        ("vane aśvaḥ", 1),
        ("nadī vahati", 2),
        ("vahati nadī", 0),
    ],
)
def test_a_passage_stands_higher_for_words_side_by_side_and_then_for_likely_ones(typed, standing):
    evaluation = Evaluation(to_tree(PARSER.parse(typed)), Shelf([1]))
    assert set(evaluation.standing(evaluation.hits()).tolist()) == {standing}
