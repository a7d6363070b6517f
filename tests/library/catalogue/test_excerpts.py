import pytest
from catalogues import catalogued, load, versified
from shelves import cli, shelve, tei

from sandhi_index import SandhiIndexError


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    files = {
        "a.xml": versified("Gajagītā"),
        "a2.xml": versified("Gajagītā", {"1.1": "gajo vane", "11.1": "siṃho vane"}),
        "b.xml": versified("Anyagītā", {"2.1": "gajo vane", "3.1": "śivaḥ"}),
        "c.xml": versified("Gītagaja", {"7.1": "gajo vane"}),
        "prose.txt": "gajo vane carati\naśvo vane carati\n\nsiṃho vane carati\n\nmṛgo vane carati\n",
    }
    return shelve(tmp_path_factory.mktemp("excerpts"), files)


def refs(excerpt):
    return [passage.ref for passage in excerpt.passages]


def test_a_work_is_read_from_a_reference_on(library):
    excerpt = library.read("gajagita", "2.1", limit=2)
    assert (excerpt.work.work, refs(excerpt), excerpt.following.ref) == ("Gajagītā", ["2.1", "2.2"], "10.1")
    assert refs(library.read("गजगीता", "2", limit=0)) == ["2.1", "2.2", "10.1"]
    assert refs(library.read("a.xml", limit=1, offset=1)) == ["1.2"]
    assert refs(library.read("a.xml", offset=9)) == []
    assert library.read("a.xml", "10.1").following is None


def test_of_several_files_the_one_with_the_reference_is_read(library):
    assert refs(library.read("gajagītā", "11.1")) == ["11.1"]
    assert library.read("gītā", "3.1").work.work == "Anyagītā"
    assert library.read("gita").work.work == "Gītagaja"
    assert "a2.xml" in library.read("gajagītā", "1.1").notices[0]


def test_a_reference_with_letters_leads_to_its_own_passage(tmp_path):
    library = shelve(tmp_path, {"a.xml": versified("Patra", {"3r1": "gajo vane", "3r6": "aśvo vane"})})
    assert refs(library.read("patra", "3r6")) == ["3r6"]


def test_a_duplicate_under_another_title_is_no_second_work(tmp_path):
    excerpt = catalogued(tmp_path).read("ekaka")
    assert excerpt.work.work == "Ekakathā"
    assert "copy.xml" in excerpt.notices[-1]


@pytest.mark.parametrize(("line", "word"), [(1, "gajo"), (2, "aśvo"), (4, "siṃho"), (6, "mṛgo")])
def test_a_text_without_references_is_read_from_a_line(library, line, word):
    assert word in library.read("prose", f"line {line}").passages[0].text


@pytest.mark.parametrize(
    ("work", "ref", "said"),
    [
        ("nosuch", None, "No work"),
        ("", None, "No work"),
        ("gītā", "2.1", "fits 2 works.*Gajagītā; Anyagītā"),
        ("anya", "9.9", "No passage of Anyagītā has the reference 9.9. .* 3.1"),
        ("prose", "line 99", "No passage"),
        ("anya", "...", "can't be read as a reference"),
    ],
)
def test_what_is_not_there_is_an_error(library, work, ref, said):
    with pytest.raises(SandhiIndexError, match=said):
        library.read(work, ref)


def test_the_command_prints_the_work_and_how_to_go_on(library):
    outcome = cli("read", "a.xml", "2.1", "-n", 1, "--script", "devanagari", on=library)
    assert outcome.lines[:3] == ["Gajagītā", "", "2.1  गजः पिबति"]
    assert "--offset 1" in outcome.lines[-1]
    records = cli("read", "a.xml", "2.2", "-f", "jsonl", on=library).records
    assert [(record["ref"], record["text"]) for record in records] == [
        ("2.2", "gajaś carati"),
        ("10.1", "gajaḥ"),
    ]


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    files = {
        "smrti.xml": versified("Gajasmṛti"),
        "sutra.xml": versified("Gajasūtra", {"1.1": "atha gajaḥ", "5.5": "iti gajaḥ"}),
        "skandha.xml": versified("Vanaskandha", {"1.1": "vanam", "3.56": "vṛkṣaḥ"}),
        "twice.xml": versified("Dvikathā", {"3.14/1,3.14": "gajo vane", "4.1/2,1.1": "aśvo vane"}),
        "parts.xml": versified("Aśvadūta", {"1.1": "aśvo vane", "2.1": "aśvaḥ pibati"}),
        "through.xml": versified("Aśvadūta", {"1": "aśvo vane", "2": "aśvo girau"}),
    }
    library = shelve(tmp_path_factory.mktemp("named"), files)
    rows = [["smrti.xml", "Hastin", "GDh; GS"], ["sutra.xml", "Pālakāpya", "GS"]]
    load(library, [["source", "author", "sigla"], *rows])
    return library


@pytest.mark.parametrize(
    ("name", "ref", "notices"),
    [
        ("गजस्मृतिः", "2.1", ()),
        ("gaja", "smriti 2.1", ()),
        ("Gajasmṛti 2.1", None, ()),
        ("GDh", "2.1", ("'GDh' is taken for Gajasmṛti.",)),
        ("GDh_2.1", None, ("'GDh' is taken for Gajasmṛti.",)),
        ("Hastin", "2.1", ("'Hastin' is taken for Gajasmṛti.",)),
        ("jasmṛ", "2.1", ("'jasmṛ' is only a part of a title. This is Gajasmṛti.",)),
    ],
)
def test_a_name_that_is_not_the_title_says_what_it_opened(named, name, ref, notices):
    excerpt = named.read(name, ref, limit=1)
    assert (excerpt.work.work, refs(excerpt), excerpt.notices) == ("Gajasmṛti", ["2.1"], notices)


def test_a_work_chosen_by_its_reference_names_those_passed_over(named):
    (notice,) = named.read("gaja", "5.5").notices
    assert notice.endswith("This is Gajasūtra. The other works that it fits lack this reference: Gajasmṛti.")


@pytest.mark.parametrize(
    ("name", "ref", "said"),
    [
        ("MDh", "3.56", "No work in the index is called 'MDh'"),  # its letters are in -skandha
        ("GS", "5.5", "'GS' fits 2 works. Name one: Gajasmṛti; Gajasūtra."),
        ("GDh", "3.56", "'GDh' fits Gajasmṛti. No passage of Gajasmṛti has the reference 3.56"),
        ("VSk", "3.56", "It may stand for: Vanaskandha."),
        ("Vanuskandha", "1.1", "It may stand for: Vanaskandha."),
    ],
)
def test_another_work_is_not_opened(named, name, ref, said):
    with pytest.raises(SandhiIndexError, match=said):
        named.read(name, ref)


@pytest.mark.parametrize("ref", ["4.1", "2.1.1", "4.1/2,1.1"])
def test_a_passage_with_two_numberings_opens_by_either(named, ref):
    assert named.read("Dvikathā", ref).passages[0].text == "aśvo vane"


def test_the_file_that_has_the_very_number_is_preferred(named):
    assert named.read("Aśvadūta", "2").passages[0].text == "aśvo girau"
    assert named.read("Aśvadūta", "2.1").passages[0].text == "aśvaḥ pibati"


def test_a_chapter_comes_before_a_later_verse_with_its_number(tmp_path):
    library = shelve(
        tmp_path, {"a.xml": versified("Patra", {"1.1": "gajo vane", "2.1": "aśvaḥ", "1": "iti"})}
    )
    assert refs(library.read("patra", "1", limit=1)) == ["1.1"]


def test_a_reference_is_not_taken_for_the_end_of_a_title(tmp_path):
    library = shelve(tmp_path, {"a.xml": versified("Gajasmṛti 1–2")})
    assert refs(library.read("Gajasmṛti 1.2", limit=1)) == ["1.2"]
    assert refs(library.read("Gajasmṛti 1–2", limit=1)) == ["1.1"]
    with pytest.raises(SandhiIndexError, match="No passage"):
        library.read("Gajasmṛti", "III")


def test_a_reference_that_stands_twice_is_said_to(tmp_path):
    verses = "".join(f"gajo vane carati |\naśvo vane carati || Gk_{n} ||\n\n" for n in (1, 2, 3, 1, 2, 3, 4))
    library = shelve(tmp_path, {"katha.txt": verses})
    assert "stands at 2 places" in library.read("katha", "2").notices[0]
    assert library.read("katha", "4").notices == ()


def test_a_book_that_has_a_name_is_opened_by_its_number(tmp_path):
    verses = {"Sūtrasthāna 1.1": "gajo vane", "Kalpasthāna 1.1": "aśvo vane", "Kalpasthāna 1.2": "siṃho vane"}
    library = shelve(
        tmp_path, {"a.xml": versified("Gajaveda", verses), "b.xml": versified("Aśvaveda 3–4", verses)}
    )
    excerpt = library.read("Gajaveda", "2.1.2")
    assert refs(excerpt) == ["Kalpasthāna 1.2"] and "names its books" in excerpt.notices[0]
    for name, ref in [("Gajaveda", "3.1.1"), ("Aśvaveda", "2.1.2")]:
        with pytest.raises(SandhiIndexError, match="No passage"):
            library.read(name, ref)


def test_a_files_own_siglum_is_a_rival_only_where_it_has_the_reference(tmp_path):
    files = {
        "own.xml": versified("Vanakathā", {f"VK_1.{n}": "vanam" for n in range(2, 12)}),
        "usual.xml": versified("Vṛkṣakośa"),
    }
    library = shelve(tmp_path, files)
    assert library.read("VK", "1.5").work.work == "Vanakathā"
    load(library, [["source", "sigla"], ["usual.xml", "VK"]])
    assert library.read("VK", "2.1").work.work == "Vṛkṣakośa"
    for ref in ("1.2", "1.5"):
        with pytest.raises(SandhiIndexError, match="fits 2 works"):
            library.read("VK", ref)


SUTRAS = ("gajo vane carati sadā mahābalaḥ priyayā saha", "aśvo dhāvati")
GLOSS = "atra gajaḥ khalu mahān paśur bhavati na tu laghuḥ kaścit"


@pytest.fixture(scope="module")
def layered(tmp_path_factory):
    files = {
        "both.xml": tei("", "", SUTRAS[0], GLOSS, SUTRAS[1], "aśvo hayaḥ", "siṃho garjati"),
        "alone.xml": tei("", "", SUTRAS[0]),
        "later.xml": tei("Saṃgraha (Vanaparvan 3)", "", SUTRAS[0], GLOSS),
        "essay.xml": tei("Vanaparvatātparya", "", "gajaḥ śete"),
    }
    library = shelve(tmp_path_factory.mktemp("layered"), files)
    rows = [
        ["source", "layer", "passages", "work", "author", "sigla"],
        ["both.xml", "", "", "Gajasūtra with Ācārya's gloss", "Muni; Ācārya", ""],
        ["both.xml", "text", "1; 3; 5", "Gajasūtra", "Muni", "GS"],
        ["both.xml", "commentary", "", "Gajasūtrabhāṣya", "Ācārya", "GSBh"],
        ["alone.xml", "", "", "Gajasūtra", "Muni", "GS"],
    ]
    load(library, rows)
    return library


@pytest.mark.parametrize(
    ("name", "ref", "source", "title"),
    [
        ("GS", "1", "alone.xml", "Gajasūtra"),
        ("Muni", "3", "both.xml", "Gajasūtra"),
        ("GSBh", "2", "both.xml", "Gajasūtrabhāṣya"),
        ("Ācārya on Gajasūtra 2", None, "both.xml", "Gajasūtrabhāṣya"),
        ("both.xml", "2", "both.xml", "Gajasūtra with Ācārya's gloss"),
        ("Gajasūtra with Ācārya's gloss", "3", "both.xml", "Gajasūtra"),
    ],
)
def test_a_layer_is_read_by_its_own_name(layered, name, ref, source, title):
    work = layered.read(name, ref).work
    assert work.source.endswith(source) and work.work == title


def test_a_place_that_only_the_other_layer_has_is_said_to_be(layered):
    assert "No passage of Gajasūtra itself has the reference 4" in layered.read("Gajasūtra", "4").notices[0]


def test_the_command_indents_the_commentary(layered):
    lines = cli("read", "Gajasūtra", "3", "-n", 2, on=layered).lines
    assert [line for line in lines if "aśvo" in line] == ["3  aśvo dhāvati", "4      aśvo hayaḥ"]


@pytest.mark.parametrize(
    ("name", "hits", "notices"),
    [
        ("GS", 3, ("work:GS fits 2 works: Gajasūtra; Gajasūtrabhāṣya.",)),
        ("Muni", 3, ("work:Muni fits 2 works: Gajasūtra; Gajasūtrabhāṣya.",)),
        ("gajasūtra", 3, ("work:gajasūtra fits 2 works: Gajasūtra; Gajasūtrabhāṣya.",)),
        ('"Gaja Sutras"', 3, ('work:"Gaja Sutras" fits 2 works: Gajasūtra; Gajasūtrabhāṣya.',)),
        ("गजसूत्रभाष्यम्", 1, ()),
    ],
)
def test_a_filter_takes_the_same_names(layered, name, hits, notices):
    results = layered.search(f"gajaḥ work:{name}")
    assert results.likely + results.possible == hits
    assert results.notices == notices


def test_the_title_of_a_whole_file_fits_all_its_layers(layered):
    assert [hit.layer for hit in layered.search("gajaḥ work:gloss").hits(0, sort="place")] == [
        "text",
        "commentary",
    ]


def test_a_filter_says_that_no_work_has_its_name_for_a_title(layered):
    (notice,) = layered.search("gajaḥ work:vanaparva").notices
    assert "Saṃgraha (Vanaparvan 3)" in notice and "Vanaparvatātparya" in notice
    assert notice.endswith("No work in the index has just that title.")


@pytest.mark.parametrize("name", ["GS", "Gajasūtram", "Muni's Gaja Sutra"])
def test_count_and_parallels_take_the_same_names(layered, name):
    (row,) = cli("count", "gajaḥ", "--work", name, "-f", "jsonl", on=layered).records
    assert (row["name"], row["likely"] + row["possible"]) == ("Gajasūtra", 2)
    pairs = cli("parallels", "--work", name, "-f", "jsonl", on=layered).records
    assert {(pair["query_work"], pair["query_ref"]) for pair in pairs} == {("Gajasūtra", "1")}
