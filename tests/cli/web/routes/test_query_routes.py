import pytest
from shelves import cli

from sandhi_index.matching.terms import KINDS


@pytest.mark.parametrize("query", ["gajaḥ and hasati", "gajaḥ -hasati", "gajaḥ hasati", "bahiḥ", "rājā"])
def test_the_advice_is_the_terminals(api, library, query):
    advice = api("search", q=query)["advice"] + api("leads", q=query)["advice"]
    said = cli("query", query, on=library)
    assert advice
    assert [one["message"] in " ".join(said.err.split()) for one in advice] == [True] * len(advice)


def test_leads_give_the_query_that_follows_them(api):
    assert {"kind": "spelling", "message": "Also written vahiḥ: 1 likely hit.", "instead": "vahiḥ"} in api(
        "leads", q="bahiḥ"
    )["advice"]
    assert [one["instead"] for one in api("leads", q="rājñaḥ", work="Vanakathā")["advice"]] == ["lemma:rājan"]


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "word"])
def test_each_kind_of_term_describes_itself(api, kind):
    (term,) = api("read", q=f"{kind}:{KINDS[kind].example}")["terms"]
    assert term["sought"] == KINDS[kind].sought


def test_a_query_in_two_schemes_comes_with_both(api):
    reply = api.get("/api/read", q="viSam").json
    assert {"name": "hk", "title": "Harvard-Kyoto"} in reply["schemes"]
    assert "--scheme" in reply["error"]
    assert "--scheme" not in reply["cause"]


def test_the_nearest_passages_are_no_hits(api):
    misremembered = "vane vasanti munayo nadītīre ca sarvathā"
    assert api("search", q=misremembered)["hits"] == []
    assert api("leads", q=misremembered)["nearest"][0]["apparatus"] == "sarvathā ] sarvadā"
    assert api("leads", q="vane vasanti munayo")["nearest"] == []
