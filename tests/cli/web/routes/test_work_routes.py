from pathlib import Path

import pytest
from webs import VERSE

from sandhi_index.library.catalogue.works import MODEL_DATES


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
