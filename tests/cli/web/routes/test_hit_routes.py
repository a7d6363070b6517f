import pytest
from shelves import plain, shelve
from webs import EDITION, VERSE, Api

from sandhi_index.library.catalogue.works import MODEL_DATES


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
