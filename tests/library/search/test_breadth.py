"""An estimate of totals rests only on the works that are searched."""

import pytest
from shelves import shelve, tei

from sandhi_index.library.back_ends import open_store
from sandhi_index.library.search import suggestions
from sandhi_index.library.search.open_index import OpenIndex
from sandhi_index.library.search.run import estimated_totals
from sandhi_index.plugin.library_syntax import parse


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    files = {
        "a.xml": tei("Gajakathā", "", *["gajo vanaṃ gacchati"] * 266, "gajena saha"),
        "b.xml": tei("Aśvakathā", "", *["aśvo vanaṃ gacchati"] * 300, "gajo hasati"),
    }
    return shelve(tmp_path_factory.mktemp("breadth"), files)


@pytest.mark.parametrize(
    ("query", "total"),
    [("gacchati", 570), ("gajaḥ work:gaja", 266), ("gajaḥ work:aśva", None), ("gacchati ref:3", None)],
)
def test_an_estimate_heeds_the_filters(library, query, total):
    totals = estimated_totals(OpenIndex(open_store(library.location).snapshot()), parse(query))
    assert (totals and sum(totals)) == total


def test_a_lead_gives_no_estimate_as_a_count(library):
    pytest.importorskip("vidyut")
    assert library.search("gajaḥ work:aśva")._suggestions == ()
    (lead,) = library.search("gajaḥ work:gaja")._suggestions
    assert lead.message == "All forms of gaja: 267 likely hits."


def test_a_common_headword_is_counted_in_some_passages_only(tmp_path, monkeypatch):
    library = shelve(tmp_path, {"gaja.txt": "\n\n".join(["gajaḥ tiṣṭhati", "gajena kṛtam", "vanam"] * 2500)})
    monkeypatch.setattr(suggestions, "_SAMPLE_CANDIDATES", 1)
    monkeypatch.setattr(suggestions, "_WIDEST_STEP", 5)
    monkeypatch.setattr(suggestions, "other_spellings", lambda term: None)
    monkeypatch.delattr(suggestions, "run_query")
    (lead,) = library.search("gajaḥ")._suggestions
    assert lead.message == "All forms of gaja: about 4,900 likely hits."  # of 5,000


def test_a_sample_with_few_hits_is_not_trusted(tmp_path, monkeypatch):
    # Every tenth passage has the word, so a sample of every twentieth makes it ten times as common.
    passages = ["gajaḥ tiṣṭhati. gajena kṛtam", *["vanam"] * 9] * 30
    library = shelve(tmp_path, {"gaja.txt": "\n\n".join([*passages, *["vanam"] * 2_000])})
    monkeypatch.setattr(suggestions, "_SAMPLE_CANDIDATES", 1)
    monkeypatch.setattr(suggestions, "_WIDEST_STEP", 20)
    assert [lead.message for lead in library.search("gajaḥ")._suggestions] == [
        "All forms of gaja: 60 likely hits."
    ]
