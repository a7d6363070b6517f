from sandhi_index.grammar import derivations, edges, undoing
from sandhi_index.grammar.lexicon import traits_as_first, traits_as_second
from sandhi_index.matching.finder import pattern_of
from sandhi_index.matching.terms import Term


def test_the_table_holds_just_what_the_rules_derive():
    table = derivations.table()
    keys = list(table.keys(""))
    assert {key.partition(",")[0] for key in keys} == set(derivations._derivers)
    stale = [key for key in keys if table.get(key) != derivations.derived(key)]
    assert stale == [], "A rule has changed. Run: python -m training.derivations"


def test_what_is_read_from_the_table_equals_what_is_derived():
    for looked_up, *arguments in [
        (edges._heads, "in", traits_as_second("indraH"), "all"),
        (edges._tails, "aH", traits_as_first("punaH"), "all"),
        (undoing._splits, "o", "g"),
        (undoing.joinings, "at", "S"),
    ]:
        assert derivations.table().get(derivations.key_of(looked_up.__name__, arguments))
        assert looked_up(*arguments) == derivations._derivers[looked_up.__name__](*arguments)


def test_a_common_word_runs_no_rule(monkeypatch):
    for module in (edges, undoing):
        monkeypatch.delattr(module, "outcomes")
    (branch,) = pattern_of(Term(("mahezvAsaH",))).branches
    assert {"aH", "o"} <= set(branch.slots[-1].unmarked_variants)


def test_what_the_table_lacks_is_derived():
    assert derivations.table().get(derivations.key_of("_tails", ("e", frozenset(), "paper"))) is None
    assert "ay" in {edge.put for edge in edges.tails("vane", frozenset(), "paper")}
