"""The routes of the JSON API, on a library with a catalogue."""

from pathlib import Path

import pytest
from shelves import cli, plain, shelve
from webs import EDITION, VERSE, Api, catalogued

from sandhi_index.library.catalogue.works import MODEL_DATES
from sandhi_index.matching.terms import KINDS


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return catalogued(tmp_path_factory.mktemp("routes"))


@pytest.fixture
def api(library):
    return Api(library)


def sources(reply):
    return {hit["source"] for hit in reply["hits"]}


def test_a_passage_comes_once_and_side_by_side_first_only_on_request(api):
    assert len(api("search", q="gajaḥ vanam")["hits"]) == 4
    reply = api("search", q="vanam gajaḥ", group="passage", work=["Nagarakathā", "Vanakathā"])
    assert (reply["group"], reply["group_count"]) == ("passage", 2)
    first = api("search", q="gajaḥ vanam", group="passage", limit=1)["hits"]
    assert [hit["pieces"] for hit in first] == [
        [["gajo", "likely"], [" ", None], ["vanaṃ", "likely"], [" gacchati", None]]
    ]
    assert [word["word"] for word in first[0]["words"]] == ["gajaḥ", "vanam"]
    assert api("search", q="gajaḥ", group="passage")["group"] == "hit"


def test_a_hit_has_its_headword_grammar_and_edition(api):
    (hit,) = api("search", q="root:gam", word="jagāma", script="devanagari")["hits"]
    assert (hit["headword"], hit["shown_headword"]) == ("gam", "गम्")
    assert hit["grammar"][0]["category"] == "perfect"
    assert hit["grammar_brief"].startswith("perf. 3")
    assert EDITION in api("search", q="munayaḥ", source="early.xml")["hits"][0]["edition"]


def test_hits_by_headword(api):
    rows = api("headwords", q="root:gam")["rows"]
    assert [row["text"] for row in rows] == ["gam", "āgam"]
    reply = api("search", q="root:gam", group="headword", offset=1)
    assert (reply["group_count"], [row["text"] for row in reply["headwords"]]) == (2, ["āgam"])
    assert reply["hits"] == api("search", q="root:gam", headword="āgam")["hits"]
    assert [hit["match"] for hit in reply["hits"]] == ["āgacchati"]


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"work": ["Vanakathā", "Ajñātakathā"]}, {"early.xml", "undated.xml"}),
        ({"source": ["late.xml", "copy.xml"], "genre": "kathā"}, {"late.xml"}),
        ({"genre": ["kāvya", ""]}, {"early.xml", "copy.xml", "undated.xml"}),
        ({"date": "200 BCE to 100 CE"}, {"early.xml"}),
        ({"century": "4th c. CE"}, {"late.xml"}),
    ],
)
def test_narrowing_by_facts(api, facts, expected):
    assert sources(api("search", q="gajaḥ", **facts)) == expected


def test_a_bad_date_is_told_how_this_parameter_takes_one(api):
    said = api.refusal("search", q="gajaḥ", date="200 BCE to 100")
    assert "200 BCE to 100 CE" in said and "date:[" not in said


@pytest.mark.parametrize("by_date", [{"date": "before 400"}, {"century": "2nd c. BCE"}, {"sort": "date"}])
def test_whatever_rests_on_a_models_dates_says_so(api, by_date):
    assert MODEL_DATES in api("search", q="gajaḥ", **by_date)["notices"]
    assert api("search", q="gajaḥ")["notices"] == []


def test_a_choice_by_date_says_whom_it_left_out(api):
    assert "3 files have no date" in api("search", q="gajaḥ", date="before 400")["notices"][0]


def test_the_wording_for_parallels_is_a_verse_or_a_sentence(api, tmp_path):
    assert api("search", q="sarvadā")["hits"][0]["wording"].split() == VERSE.split()
    sentence = "tatra mahān gajo nadītīre ciraṃ vasati"
    prose = Api(plain(tmp_path, "nadī vahati | " * 50 + sentence + " | nadī vahati" * 50))
    assert prose("search", q="gajaḥ")["hits"][0]["wording"] == sentence


def test_the_wording_of_several_words_is_the_verse_that_prose_quotes(tmp_path):
    verse = " ".join(VERSE.split()).strip("| ")
    api = Api(
        plain(tmp_path, "nadī ca vahati | " * 30 + f'tathā coktam "{verse}" iti' + " | nadī vahati" * 30)
    )
    assert api("search", q=VERSE, group="passage")["hits"][0]["wording"] == verse


def test_the_wording_of_a_text_in_ascii_needs_no_scheme(tmp_path):
    api = Api(shelve(tmp_path, {"a.txt": "kRSNaH zivaM pazyati gaGgAtIre ca tiSThati"}))
    assert api("search", q="kṛṣṇaḥ")["hits"][0]["wording"] == "kṛṣṇaḥ śivaṃ paśyati gaṅgātīre ca tiṣṭhati"


@pytest.mark.parametrize("query", ["hasati gajaḥ", "bahiḥ", "rājā"])
def test_the_advice_is_the_terminals(api, library, query):
    advice = api("search", q=query)["advice"] + api("leads", q=query)["advice"]
    said = cli("query", query, on=library)
    assert advice
    assert [one["message"] in " ".join(said.err.split()) for one in advice] == [True] * len(advice)


def test_leads_give_the_query_that_follows_them(api):
    lead = {"kind": "spelling", "message": "Also written vahiḥ: 1 likely hit.", "instead": "vahiḥ"}
    lead |= {"query": "vahiḥ", "shown_query": "वहिः", "shown_message": "Also written वहिः: 1 likely hit."}
    advice = api("leads", q="bahiḥ", script="devanagari")["advice"]
    assert {**lead, "likely": 1, "estimated": False} in advice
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


def test_centuries_have_their_years_and_the_undated_come_last(api):
    reply = api("counts", q="gajaḥ", by="century")
    assert [(row["name"], row["years"], row["likely"]) for row in reply["rows"]] == [
        ("2nd c. BCE", {"first": -200, "last": -101}, 1),
        ("4th c. CE", {"first": 301, "last": 400}, 2),
        ("", None, 2),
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


def differing(pieces):
    return [text for text, kind in pieces if kind == "differs"]


def test_the_words_that_differ_are_marked_in_both_texts_in_the_readers_script(api):
    same, variant = api("parallels", q=VERSE, script="devanagari")["parallels"]
    assert (same["source"], same["similarity"], differing(same["pieces"])) == ("early.xml", 1, [])
    assert (differing(variant["sought_pieces"]), differing(variant["pieces"])) == (["सर्वदा"], ["नित्यशः"])
    assert variant["apparatus"] == "sarvadā ] nityaśaḥ"


def test_what_surrounds_a_parallel_is_set_apart(api):
    pieces = api("parallels", q="phalāni bhakṣayanty api mūlāni ca dine dine")["parallels"][0]["pieces"]
    assert pieces[0][1] == "around"
    assert differing(pieces) == ["eva"]


@pytest.mark.parametrize(
    "parameters",
    [
        {"q": f"{VERSE} NOT work:vanakathā"},
        {"q": VERSE, "within": "genre:kathā"},
        {"q": f"{VERSE} genre:kathā OR genre:kāvya", "within": "author:anya"},
    ],
)
def test_filters(api, parameters):
    assert [one["source"] for one in api("parallels", **parameters)["parallels"]] == ["late.xml"]


def test_a_limit_says_that_there_are_more(api):
    assert api("parallels", q=VERSE, limit=1)["has_more"]


def refs(reply):
    return [passage["ref"] for passage in reply["passages"]]


def test_the_list_of_works_has_the_catalogue(api):
    reply = api("library")
    files = {file["source"]: file for file in reply["files"]}
    assert files["copy.xml"]["duplicate_of"] == "late.xml"
    assert (files["early.xml"]["model_labelled"], files["late.xml"]["model_labelled"]) == (True, False)
    assert reply["notices"] == [MODEL_DATES]


def test_a_work_is_read_from_a_reference(api):
    reply = api("work", source="late.xml", ref="3", limit=2, script="devanagari")
    assert (reply["work"], refs(reply), reply["following"]["ref"]) == ("Nagarakathā", ["3", "4"], "5")
    assert reply["passages"][0]["parts"] == ["राजा वनं जगाम"]
    assert api("work", source="late.xml", position=4)["following"] is None


def test_an_address_outlasts_a_build_that_moves_its_passage(api):
    assert refs(api("work", source="late.xml", ref="3", position=99, limit=1)) == ["3"]


def test_a_missing_reference_gets_an_example(api):
    assert "A reference there looks like" in api.refusal("work", source="late.xml", ref="99")


def test_several_marks_in_a_passage(api):
    reply = api(
        "context", source="late.xml", position=2, marks="0-4-likely 11-17-possible", before=0, after=0
    )
    assert reply["passages"][0]["pieces"] == [["rājā", "likely"], [" vanaṃ ", None], ["jagāma", "possible"]]


@pytest.mark.parametrize(
    ("route", "parameters"),
    [
        ("library", {}),
        ("work", {"source": "copy.xml"}),
        ("facets", {"q": "gajaḥ"}),
        ("search", {"q": "gajaḥ hasati", "group": "passage"}),
        ("search", {"q": "root:gam", "group": "headword"}),
        ("leads", {"q": "vane vasanti munayo nadītīre ca sarvathā"}),
        ("parallels", {"q": VERSE}),
        ("parallels", {"q": VERSE, "format": "csv"}),
    ],
)
def test_no_path_leaks_with_a_catalogue(api, library, route, parameters):
    text = api.get(f"/api/{route}", **parameters).text
    assert ".xml" in text
    assert Path(library.location).parent.name not in text


def test_a_work_is_not_opened_by_its_path(api, library):
    api.refusal("work", 404, source=library.info().files[0].source)
