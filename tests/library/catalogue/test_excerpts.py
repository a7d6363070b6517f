import pytest
from catalogues import catalogued, versified
from shelves import cli, shelve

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
    excerpt = catalogued(tmp_path).read("ekakath")
    assert excerpt.work.work == "Ekakathā"
    assert "copy.xml" in excerpt.notices[0]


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
