"""`Library.compare`."""

import pytest
from shelves import shelve, tei
from verses import FIRST, SECOND, VERSE, filler, verses

from sandhi_index import QueryError


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return verses(tmp_path_factory.mktemp("verses"))


def test_the_pairs_stand_in_the_order_of_the_work(library):
    told = []
    pairs = library.compare("mula", progress=lambda *now: told.append(now)).pairs
    assert [(pair.query_citation, pair.citation) for pair in pairs] == [
        ("Mūla 1", "Bhāṣya 1"),
        ("Mūla 1", "Pāṭha 1"),
        ("Mūla 2", "Pāṭha 3 – 4"),
        ("Mūla 3", "Pāṭha 5"),
    ]
    assert told == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_the_works_are_ranked_by_the_passages_shared(library):
    rows = library.compare("mūla").by_work()
    assert [(row.work, row.passages, row.share) for row in rows] == [("Pāṭha", 3, 0.75), ("Bhāṣya", 1, 0.25)]
    assert [row.work for row in library.compare("mūla", within="work:bhāṣya").by_work()] == ["Bhāṣya"]


@pytest.mark.parametrize("before", range(10, 60, 4))
def test_a_line_that_is_quoted_anywhere_in_long_prose_is_one_pair(tmp_path, before):
    prose = tei("Ṭīkā", "", f"{filler(1, before)} {SECOND} {filler(2, 50)}")
    (pair,) = shelve(tmp_path, {"a.xml": prose, "b.xml": tei("Mūla", "", VERSE)}).compare("ṭīkā").pairs
    assert (pair.query, pair.match, pair.similarity) == (SECOND, SECOND, 1)


def test_two_editions_under_one_name_find_each_other(tmp_path):
    files = {"a.xml": tei("Mūla", "", VERSE), "b.xml": tei("Mūla", "", FIRST, SECOND)}
    library = shelve(tmp_path, files)
    assert len(list(library.compare("mūla").pairs)) == 3
    assert [pair.citation for pair in library.compare("a.xml").pairs] == ["Mūla 1 – 2"]


def test_an_unknown_work_is_refused_at_once(library):
    with pytest.raises(QueryError, match="No work in the index"):
        library.compare("nosuch")
