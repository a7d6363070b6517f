import pytest
from webs import VERSE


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
