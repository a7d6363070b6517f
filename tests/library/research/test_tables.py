"""The tables on texts small enough to count by eye. A hit is likely here when spaces surround it."""

from dataclasses import astuple
from math import log, log2

import pytest
from pytest import approx
from shelves import grade_by_spaces, plain, shelve, tei

from sandhi_index import SandhiIndexError
from sandhi_index.library.research import collocates


@pytest.fixture(autouse=True)
def _grades(monkeypatch):
    grade_by_spaces(monkeypatch)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return shelve(
        tmp_path_factory.mktemp("tables"),
        {
            "1.xml": tei("Vanakathā", "Ādi", "gajo vane", "vane gajaḥ", "mahāgajaḥ", "gajaś carati"),  # 17
            "2.xml": tei("Jalakathā", "Ādi", "jale mīnaḥ"),  # 4 syllables
            "3.xml": tei("Nagarakathā", "Anya", "nagare gajo na vasati", "janā nagare vasanti"),  # 17
        },
    )


def test_counts_list_every_work_with_its_rate(library):
    assert [astuple(row) for row in library.count("gajaḥ")] == [
        ("gajaḥ", "Jalakathā", "Ādi", 4, 0, 0, 0, None, None),
        ("gajaḥ", "Nagarakathā", "Anya", 17, 1, 0, approx(100_000 / 17), None, None),
        ("gajaḥ", "Vanakathā", "Ādi", 17, 3, 1, approx(300_000 / 17), None, None),
    ]
    assert library.search("gajaḥ").counts() == library.count("gajaḥ")


def test_two_authors_are_compared(library):
    adi, anya = library.count("gajaḥ", by="author")
    assert (adi.name, adi.syllables, adi.likely, anya.syllables, anya.likely) == ("Ādi", 21, 3, 17, 1)
    expected = 2 * (3 * log(3 / (4 * 21 / 38)) + log(1 / (4 * 17 / 38)))
    assert adi.log_likelihood == anya.log_likelihood == approx(expected)
    assert adi.log_ratio == approx(log2(3 * 17 / 21)) == -anya.log_ratio


def test_works_are_chosen_by_name_in_the_order_given(library):
    rows = library.count(["gajaḥ", "siṃhaḥ"], only=["vanakatha", "नगर"])
    assert [(row.query, row.name, row.log_ratio) for row in rows] == [
        ("gajaḥ", "Vanakathā", approx(log2(3))),
        ("gajaḥ", "Nagarakathā", approx(-log2(3))),
        ("siṃhaḥ", "Vanakathā", None),
        ("siṃhaḥ", "Nagarakathā", None),
    ]


def test_a_name_that_fits_several_works_pools_them(library):
    (row,) = library.count("gajaḥ", only="katha")
    assert (row.name, row.syllables, row.likely) == ("katha (3 works)", 38, 4)


@pytest.mark.parametrize(("only", "message"), [(["giri"], "No work"), (["katha", "vana"], "both name")])
def test_names_that_cant_make_a_table_are_refused(library, only, message):
    with pytest.raises(SandhiIndexError, match=message):
        library.count("gajaḥ", only=only)


def test_written_forms_have_counts_and_sutras_and_lead_to_their_hits(library):
    results = library.search("gajaḥ")
    forms = results.forms()
    assert [(form.text, form.likely, form.possible) for form in forms] == [
        ("gajo", 2, 0),
        ("gajaḥ", 1, 1),
        ("gajaś", 1, 0),
    ]
    assert "6.1.114" in forms[0].rules
    assert results.forms(1) == forms[:1]
    assert [hit.citation for hit in results.narrow(form="gajo")] == ["Vanakathā 1", "Nagarakathā 1"]


def test_written_forms_are_one_across_scripts_and_folds(tmp_path):
    library = plain(
        tmp_path, "तत्त्वं हि", "tatvaṃ hi", "tattvan tu", "rājan dehi", "rājan kuru", "so 'ham", "satvam"
    )

    def forms(query):
        return {form.text: form.likely + form.possible for form in library.search(query).forms()}

    assert forms("tattvam") == {"tattvaṃ": 2, "tattvan": 1}
    assert forms("sattvam") == {"satvam": 1}
    assert len(library.search("sattvam").narrow(form="satvam")) == 1
    assert forms("rājan") == {"rājan": 2}
    assert forms("aham") == {"'ham": 1}


def test_dispersion_cuts_a_work_by_its_letters(tmp_path):
    # Four passages of eight letters each.
    library = plain(tmp_path, "vane vane", "jale jale", "jale vane", "upavane a")
    (row,) = library.search("vane").dispersion(4)
    assert (row.likely_parts, row.possible_parts) == ((2, 0, 1, 0), (0, 0, 0, 1))
    assert (row.likely, row.possible) == (3, 1)
    assert row.evenness == approx(1 - (11 / 16) ** 0.5 / 0.75 / 3**0.5)


COMPANY = (
    "ghore vane siṃho gacchati",
    "ghore vane ghore ca",
    "वने सिंहो गच्छति च",
    "vane punar api tatra sadā ca",
    "siṃho jale ca",
    "siṃho narasiṃho ca",
    "ghore",
)


def test_collocates_are_ranked_by_log_dice(tmp_path):
    results = plain(tmp_path, *COMPANY).search("vane")
    assert [astuple(row) for row in results.collocates(window=3)] == [
        ("gacchati", 2, 2, approx(14 + log2(4 / 6)), False),
        ("ghore", 2, 4, approx(13), False),
        ("siṃho", 2, 4, approx(13), False),
        ("ca", 2, 5, approx(14 + log2(4 / 9)), False),
    ]
    assert [row.text for row in results.collocates(1, window=3)] == ["gacchati"]
    assert [(row.text, row.together) for row in results.collocates(window=1)] == [("ghore", 2), ("siṃho", 2)]


def test_each_collocate_leads_to_as_many_hits_as_it_counts(tmp_path):
    results = plain(tmp_path, *COMPANY, "vane tān dadarśa", "vane tān", "vane 'pi", "वनेऽपि").search("vane")
    rows = results.collocates()
    assert {("tān", 2, 2), ("'pi", 2, 2), ("ca", 3, 5)} <= {astuple(row)[:3] for row in rows}
    assert [results.narrow(collocate=row.text).likely for row in rows] == [row.together for row in rows]


def test_frequencies_leave_out_replaced_files_and_the_overlap_of_cut_passages(tmp_path):
    shelve(tmp_path, {"a.txt": "vane ca gacchāmi\n\n" * 900, "b.txt": "vane ca gacchāmi"})
    library = shelve(tmp_path, {"b.txt": "tatra ca gacchāmi " * 1500})
    rows = library.search("vane").collocates()
    assert [astuple(row)[:3] for row in rows] == [("ca", 900, 2400), ("gacchāmi", 900, 2400)]


def test_collocates_of_a_very_common_word_come_from_a_sample_and_say_so(tmp_path, monkeypatch):
    monkeypatch.setattr(collocates, "MAX_HITS", 4)
    (row,) = plain(tmp_path, *["ghore vane"] * 12).search("vane").collocates()
    assert astuple(row) == ("ghore", 12, 12, 14, True)


def test_no_hits_make_empty_tables(library):
    results = library.search("siṃhaḥ")
    assert results.forms() == results.words() == results.dispersion() == results.collocates() == []
    assert results.narrow(form="ca", word="ca", collocate="ca", work="ca").hits(sort="left") == []
    assert [row.likely for row in results.counts()] == [0, 0, 0]


def test_a_collocate_is_spelt_as_most_texts_spell_it(tmp_path):
    library = plain(tmp_path, "gajaḥ sūryyaḥ", *["gajaḥ sūryaḥ"] * 3)
    assert [(row.text, row.together) for row in library.search("gajaḥ").collocates()] == [("sūryaḥ", 4)]
