import pytest

from sandhi_index.library.catalogue.works import MODEL_DATES


def test_centuries_have_their_years_and_the_undated_come_last(api):
    reply = api("counts", q="gajaḥ", by="century")
    assert [(row["name"], row["years"], row["likely"]) for row in reply["rows"]] == [
        ("2nd c. BCE", {"first": -200, "last": -101}, 1),
        ("4th c. CE", {"first": 301, "last": 400}, 2),
        ("", None, 1),
    ]
    assert reply["totals"][0]["likely"] == 4
    assert MODEL_DATES in reply["notices"]


@pytest.mark.parametrize("route", ["counts", "forms", "dispersion", "collocates"])
def test_a_table_says_that_it_leaves_a_duplicate_out(api, route):
    reply = api(route, q="lemma:gajaḥ")
    assert [notice[:22] for notice in reply["notices"]] == [
        "gajaḥ is a form of gaj",
        "copy.xml is marked as ",
    ]
    assert reply["table_notices"] == reply["notices"][1:]


def test_a_fact_is_counted_without_its_own_narrowing(api):
    facets = api("facets", q="gajaḥ", genre="kāvya")["facets"]
    names = {facet["by"]: [row["name"] for row in facet["rows"]] for facet in facets}
    assert names["work"] == ["Vanakathā"]
    assert names["genre"] == ["kathā", "kāvya", ""]


def test_a_filter_that_fits_nothing_has_its_cause_apart(api):
    reply = api.get("/api/counts", q="gajaḥ work:nosuch").json
    assert (reply["kind"], reply["cause"]) == ("filter", "No work in the index has 'nosuch' in its name.")
