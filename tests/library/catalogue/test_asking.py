"""Filters, tables and orders that rest on a catalogue."""

import pytest
from catalogues import catalogued, load, versified
from shelves import cli, grade_by_spaces, shelve, tei

from sandhi_index import QueryError, SandhiIndexError


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return catalogued(tmp_path_factory.mktemp("asking"))


@pytest.fixture(scope="module")
def verses(tmp_path_factory):
    files = {"a.xml": versified("Gajagītā"), "b.xml": versified("Anyagītā", {"2.1": "gajo vane"})}
    return shelve(tmp_path_factory.mktemp("verses"), files)


def works(results):
    return " ".join(dict.fromkeys(hit.source.rpartition("/")[2].removesuffix(".xml") for hit in results))


def hits_by(rows):
    return [(row.name, row.likely + row.possible) for row in rows]


@pytest.mark.parametrize(
    ("filters", "found"),
    [
        ("author:shankara", "dvi"),
        ("author:none", "tri"),
        ("genre:kavya", "tri"),
        ("genre:काव्य", "tri"),
        ("genre:veda", ""),
        ("tag:mine", "dvi eka"),
        ("tag:mine NOT tag:old", "dvi"),
        ("date:[-200 TO 400]", "copy eka"),
        ("date:[740 TO 900]", "dvi"),
        ('date:"8th c."', "dvi"),
        ("date:<-160", "eka"),
        ("date:none", "tri"),
        ("NOT date:[-200 TO 400]", "dvi tri"),
    ],
)
def test_a_filter_chooses_works(library, filters, found):
    assert works(library.search(f"gajaḥ {filters}").hits(0, sort="place")) == found


def test_a_filter_that_fits_nothing_says_what_there_is(library, verses):
    assert "kathā, kāvya, vedānta" in library.search("gajaḥ genre:veda").notices[0]
    assert "catalogue" in verses.search("gajaḥ date:400").notices[0]
    with pytest.raises(QueryError, match="fits '1900'"):
        library.count("gajaḥ date:1900")
    with pytest.raises(QueryError, match="earlier year first"):
        library.search("gajaḥ date:[400 TO -200]")


def test_undated_works_are_never_dropped_in_silence(library):
    assert library.search("gajaḥ date:[-300 TO 800]").notices[0].startswith("1 file has no date")
    assert library.search("gajaḥ date:[-300 TO 800] tag:mine").notices == ()
    assert "only partly" in library.search("gajaḥ date:720 tag:mine").notices[0]
    assert "1 file has no date" in library.search("gajaḥ").narrow(date="720").counts().notices[0]
    assert hits_by(library.count("gajaḥ", by="century")) == [("2nd c. BCE", 2), ("8th c. CE", 1), ("", 1)]


def test_a_work_counts_for_each_of_its_tags_but_once_for_its_authors_and_in_all(library):
    rows = library.count("gajaḥ", by="author")
    assert hits_by(rows) == [("Ādi", 2), ("Sūtrakāra; Śaṅkara", 1), ("", 1)]
    assert hits_by(rows.totals) == [("all", 4)]
    assert hits_by(library.count("gajaḥ", by="tag")) == [("examine", 1), ("mine", 3), ("old", 2)]
    with pytest.raises(SandhiIndexError, match="can't be compared"):
        library.count("gajaḥ", by="author", only=["śaṃkara", "sūtrakāra"])


def test_a_duplicate_is_found_but_left_out_of_tables(library):
    results = library.search("gajaḥ")
    assert len(results) == 5
    assert hits_by(results.counts()) == [("Dvisūtra", 1), ("Ekakathā", 2), ("Trikāvya", 1)]
    assert results.counts("author")[0].syllables == 9
    for table in (results.forms(), results.dispersion()):
        assert sum(row.likely + row.possible for row in table) == 4
    for command in ("count", "written", "dispersion", "collocates"):
        assert cli(command, "gajaḥ", on=library).err.count("copy.xml is marked as a duplicate") == 1


def test_a_duplicate_may_have_the_only_hit(tmp_path):
    library = shelve(tmp_path, {"a.xml": tei("Copy", "", "siṃho vane"), "z.xml": tei("Original", "", "vane")})
    load(library, [["source", "duplicate_of"], ["a.xml", "z.xml"]])
    assert [hit.work for hit in library.search("siṃhaḥ").hits(sort="best")] == ["Copy"]


def test_a_duplicate_that_is_asked_for_by_itself_is_counted(library):
    assert hits_by(library.count("gajaḥ", only=["Ekakathā", "again"])) == [
        ("Ekakathā", 2),
        ("Ekakathā again", 1),
    ]
    assert ("Ekakathā again", 1) in hits_by(library.count("gajaḥ work:again"))


def test_results_are_narrowed_by_any_fact_and_by_several_values(library):
    results = library.search("gajaḥ")
    assert len(results.narrow(work=["Dvisūtra", "Trikāvya"])) == 2
    assert len(results.narrow(author="Śaṅkara")) == len(results.narrow(author="Sūtrakāra; Śaṅkara")) == 1
    assert works(results.narrow(tag="mine", century="2nd c. BCE")) == "eka"
    assert works(results.narrow(century="")) == "tri"
    with pytest.raises(TypeError, match="colour"):
        results.narrow(colour="red")
    with pytest.raises(SandhiIndexError, match="genre"):
        results.counts("colour")


def test_the_order_of_dates_has_the_undated_last(library):
    results = library.search("gajaḥ")
    assert works(results.hits(0, sort="date")) == "eka copy dvi tri"
    assert "1 of the hits" in results.date_notices[0]


def test_count_has_a_limit_and_the_order_of_dates(library):
    outcome = cli("count", "gajaḥ", "--sort", "date", "-n", 2, on=library)
    assert [line.split()[:4] for line in outcome.lines[2:4]] == [
        ["Ekakathā", "·", "Ādi", "200–101"],
        ["Dvisūtra", "·", "Sūtrakāra;", "Śaṅkara"],
    ]
    assert outcome.lines[4].startswith("all") and "Showing 2 of 3 rows" in outcome.err
    assert len(cli("count", "gajaḥ", "vane", "-n", 1, "-f", "jsonl", on=library).records) == 2
    assert "(no date)" in cli("count", "gajaḥ", "--by", "century", on=library).out


@pytest.mark.parametrize(
    ("filters", "refs"),
    [
        ("work:gaja ref:2.*", ["2.1", "2.2"]),
        ("work:gaja ref:2.2", ["2.2"]),
        ("work:gaja ref:1.*", ["1.1"]),
        ("work:gaja NOT ref:2.*", ["1.1", "10.1"]),
        ("work:gaja (ref:10.1 OR ref:1.1-2)", ["1.1", "10.1"]),
        ("ref:2.1", ["2.1", "2.1"]),
    ],
)
def test_ref_chooses_passages(verses, filters, refs):
    assert [hit.ref for hit in verses.search(f"gajaḥ {filters}").hits(0, sort="place")] == refs


def test_a_rate_is_of_the_passages_that_ref_chose(verses):
    assert [row.syllables for row in verses.count("gajaḥ ref:2.*")] == [4, 10]
    assert [row.syllables for row in verses.count("gajaḥ NOT ref:2.* work:gaja")] == [0, 10]


def test_in_too_many_works_it_is_of_whole_files_and_says_so(verses, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.search.scope.MOST_PIECES_READ", 5)
    rows = verses.count("gajaḥ ref:2.*")
    assert [row.syllables for row in rows] == [4, 20] and "whole files" in rows.notices[0]
    assert verses.count("gajaḥ ref:2.* work:gajagītā").notices == ()


def test_a_reference_that_no_passage_has_is_pointed_out(verses):
    (notice,) = verses.search("gajaḥ work:gajagītā ref:7.1").notices
    assert "Gajagītā" in notice and "2.1" in notice
    assert verses.search("gajaḥ work:gajagītā ref:1.2").notices == ()


def test_best_leads_with_a_few_hits_from_the_works_where_the_word_matters(tmp_path, monkeypatch):
    grade_by_spaces(monkeypatch)
    library = shelve(
        tmp_path,
        {
            "a.xml": tei("Passing", "", "mahāgajaḥ", "gajo vane", *["aśvo vane carati"] * 50),
            "b.xml": tei("Some", "", *["gajo vane"] * 8),
            "c.xml": tei("Many", "", "gajo vane gajo vane gajo vane", *["gajo vane"] * 20),
        },
    )
    results = library.search("gajaḥ")
    every = results.hits(0, sort="best")
    assert [(hit.work, hit.ref) for hit in every[:8]] == [
        *(("Many", ref) for ref in "123"),
        *(("Some", ref) for ref in "123"),
        ("Passing", "2"),
        ("Many", "1"),
    ]
    assert [hit.grade for hit in every] == ["likely"] * 32 + ["possible"]
    assert [hit for n in range(0, 33, 2) for hit in results.hits(2, offset=n, sort="best")] == every
    assert library.search("siṃhaḥ").hits(sort="best") == library.search("siṃhaḥ").hits(sort="date") == []
