"""A hit has the facts of its layer, and filters, counts, duplicates and order go by layer."""

import pytest
from catalogues import BACK_ENDS, on_back_end
from shelves import cli, tei

SUTRA = "gajo vane carati sadā"
BHASYA = (
    SUTRA,
    f"{SUTRA} iti sūtram gajaḥ khalu mahān paśur bhavati na tu laghuḥ",
    "aśvo dhāvati",
    "gajaḥ iva",
)
FILES = {
    "a-bhasya.xml": tei("", "", *BHASYA),
    "b-tika.xml": tei(
        "", "", "atra gajaḥ paśuḥ", f"yad uktam {SUTRA} iti tad asat kutaḥ tatra aśvasya bhāvāt"
    ),
    "joint.xml": tei("", "", "gajaḥ pibati", "gajaḥ śete"),
    "karika.xml": tei("", "", "gajaḥ paśuḥ"),
    "sutra.xml": tei("", "", SUTRA, "aśvo dhāvati"),
}
CATALOGUE = [
    ["source", "layer", "passages", "work", "author", "date", "duplicate_of"],
    ["a-bhasya.xml", "", "", "Gajasūtra with Bhāṣya", "Muni; Ācārya", "700", ""],
    ["a-bhasya.xml", "text", "1; 3", "Gajasūtra", "Muni", "-200", "sutra.xml"],
    ["a-bhasya.xml", "commentary", "", "Gajabhāṣya", "Ācārya", "700", ""],
    ["b-tika.xml", "commentary", "all", "Ṭīkā", "Miśra", "900", ""],
    ["joint.xml", "", "", "Vṛtti", "Muni; Miśra", "900", ""],
    ["joint.xml", "text", "", "Kārikā", "Muni", "-200", ""],
    ["joint.xml", "commentary", "", "Kārikāvṛtti", "Miśra", "900", ""],
    ["karika.xml", "", "", "Paśukārikā", "Bhaṭṭa", "600", "b-tika.xml"],
    ["sutra.xml", "", "", "Gajasūtra", "Muni", "-200", ""],
]


@pytest.fixture(scope="module", params=BACK_ENDS)
def library(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("layers")
    with on_back_end(request.param, folder, FILES, CATALOGUE) as library:
        yield library


def cited(library, query, sort="place"):
    return [hit.citation for hit in library.search(query).hits(0, sort=sort)]


def counted(library, query, **options):
    return {row.name: row.likely + row.possible for row in library.count(query, **options) if row.syllables}


def test_a_hit_has_the_facts_of_its_layer(library):
    text, commentary = library.search("carati").hits(2, sort="place")
    assert (text.layer, text.author, text.date, text.citation) == ("text", "Muni", "-200", "Gajasūtra 1")
    assert (commentary.layer, commentary.work, commentary.date) == ("commentary", "Gajabhāṣya", "700")
    assert commentary.citation == "Ācārya on Gajasūtra 2"
    assert [one.layer for one in library.context(text.source, 0, after=3)] == ["text", "commentary"] * 2
    assert "Gajabhāṣya  Ācārya on Gajasūtra" in cli("query", "carati", on=library).out


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ("layer:text", ["Gajasūtra 1", "Gajasūtra 1"]),
        ("layer:commentary", ["Ācārya on Gajasūtra 2", "Ṭīkā 2"]),
        ("NOT author:muni", ["Ācārya on Gajasūtra 2", "Ṭīkā 2"]),
        ("author:ācārya", ["Ācārya on Gajasūtra 2"]),
        ("work:gajasūtra layer:commentary", ["Ācārya on Gajasūtra 2"]),
        ("date:[* TO 1]", ["Gajasūtra 1", "Gajasūtra 1"]),
        ("ref:1-2 work:gajabhāṣya", ["Ācārya on Gajasūtra 2"]),
    ],
)
def test_filters_go_by_layer(library, filters, expected):
    assert cited(library, f"carati {filters}") == expected


def test_layers_that_are_not_told_apart_belong_to_their_authors_in_one_row(library):
    assert counted(library, "gajaḥ", by="author") == {
        "Ācārya": 3,
        "Bhaṭṭa": 1,
        "Miśra": 2,
        "Muni": 1,
        "Muni; Miśra": 2,
    }
    alone = library.count("gajaḥ", by="author", only="muni")
    assert [(row.name, row.likely + row.possible) for row in alone] == [("Muni", 1)]
    assert any("Muni; Miśra" in notice for notice in alone.notices)


def test_a_root_text_in_several_files_counts_once(library):
    results = library.search("aśvaḥ work:gajasūtra layer:text")
    assert (len(results), sum(results.in_duplicates)) == (2, 1)
    (row,) = [row for row in results.counts() if row.syllables]
    assert (row.likely + row.possible, row.syllables) == (1, 14)


def test_a_text_is_no_duplicate_of_a_file_that_lacks_its_layer(library):
    assert counted(library, "paśuḥ")["Paśukārikā"] == 1


def test_every_row_opens_its_hits(library):
    results = library.search("gajaḥ OR aśvaḥ")
    for by in ("work", "author", "source", "century", "layer"):
        for row in results.counts(by):
            assert len(results.narrow(**{by: row.name})) == row.likely + row.possible, (by, row)
    for row in results.dispersion():
        assert len(results.narrow(source=row.source)) == row.likely + row.possible


def test_the_source_of_a_line_comes_first(library):
    assert cited(library, f'"{SUTRA}"', "best") == [
        "Gajasūtra 1",
        "Ācārya on Gajasūtra 2",
        "Ṭīkā 2",
        "Gajasūtra 1",
    ]
    assert library.parallels(SUTRA)[0].citation == "Gajasūtra 1"
    assert {one.layer for one in library.parallels(SUTRA, within="layer:commentary")} == {"commentary"}


def test_a_range_that_may_be_one_place_says_how_it_is_read(library):
    assert "ref:1-2 means 1 to 2. For one place, write ref:1.2" in library.search("gajaḥ ref:1-2").notices


def test_a_count_says_which_works_a_filter_fitted(library):
    assert any(
        "Gajabhāṣya" in notice for notice in library.count("gajaḥ work:gajasūtra", by="century").notices
    )


def test_a_files_own_title_selects_all_its_layers(library):
    hits = library.search("carati").narrow(work="Gajasūtra with Bhāṣya")
    assert [hit.layer for hit in hits.hits(sort="place")] == ["text", "commentary"]
