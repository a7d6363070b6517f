import pytest
from shelves import plain, shelve, tei

from sandhi_index import QueryError


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """Works of 2, 4 and 8 syllables, so that a sum tells which were counted."""
    works = {"Eka": ("Ādi", 1), "Dvi": ("Ādi", 2), "Tri": ("Anya", 4)}
    files = {f"{work}.xml": tei(work, author, "gajaḥ " * n) for work, (author, n) in works.items()}
    return shelve(tmp_path_factory.mktemp("scopes"), files)


@pytest.mark.parametrize(
    ("query", "sizes"),
    [
        ("gajaḥ", [6, 8]),
        ("gajaḥ work:eka", [2, 0]),
        ("gajaḥ NOT work:eka", [4, 8]),
        ("gajaḥ (work:eka OR author:anya)", [2, 8]),
        ("gajaḥ NOT (work:eka OR author:anya)", [4, 0]),
        ("gajaḥ NOT (vane AND work:eka)", [6, 8]),
        ("(gajaḥ work:eka) OR vane", [6, 8]),
        ("gajaḥ NEAR/5 vane author:adi", [6, 0]),
    ],
)
def test_a_rate_is_of_the_syllables_that_were_searched(library, query, sizes):
    rows = library.count(query, by="author")
    assert [row.syllables for row in rows] == sizes
    assert rows == library.search(query).counts("author")
    assert all(sizes) or rows[0].log_likelihood is None


def test_so_is_that_of_narrowed_results(library):
    narrowed = library.search("gajaḥ NOT work:eka").narrow(author="Ādi")
    assert (len(narrowed), [row.syllables for row in narrowed.counts("author")]) == (2, [4, 0])


def test_filters_that_exclude_each_other_are_pointed_out(library):
    assert "OR" in library.search("gajaḥ work:eka work:dvi").notices[0]
    with pytest.raises(QueryError, match="OR"):
        library.count("gajaḥ work:eka author:anya")


def test_an_emptied_index_says_so(tmp_path):
    library = plain(tmp_path, "gajo vane")
    library.remove(tmp_path / "texts")
    assert "holds no files" in library.search("gajaḥ").notices[0]
