"""The `parallels` command."""

import pytest
from shelves import cli, plain
from verses import FIRST, LAMP, VERSE, filler, verses


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return verses(tmp_path_factory.mktemp("verses"))


def test_the_words_that_differ_are_marked_in_both(library):
    done = cli("parallels", "nadī dhāvati vegena samudram", "--limit", 1, on=library)
    assert done.status == 0
    assert done.lines[0].split()[1:] == ["Mūla", "2", "Ādi"]
    assert done.lines[1] == " yours nadī «dhāvati» vegena samudram"
    assert done.lines[2].startswith(" there nadī «vahati» vegena samudraṃ prati")
    assert done.lines[-1] == "The closest 1: 1 likely, 0 possible. --limit 0 shows all."


def test_both_texts_are_shown_in_the_script_asked_for(library):
    done = cli("parallels", "nadI dhAvati vegena samudram", "--scheme", "hk", "-s", "devanagari", on=library)
    assert "नदी «धावति»" in done.lines[1]
    assert "नदी «वहति»" in done.lines[2]


def test_a_record_has_the_fields_of_a_hit(library):
    record = cli("parallels", VERSE, "-f", "jsonl", on=library).records[2]
    assert record["text"][record["start"] : record["end"]] == record["match"]
    fields = ("query", "work", "ref", "grade", "apparatus")
    assert [record[name] for name in fields] == [VERSE, "Pāṭha", "1", "likely", "parvate ] kandare"]


def test_a_bad_line_of_a_list_is_reported_and_the_rest_run(library, tmp_path):
    (tmp_path / "list").write_text(f"gajaḥ\n\n{LAMP}\n", encoding="utf-16")
    done = cli("parallels", "--from-file", tmp_path / "list", "-f", "jsonl", on=library)
    assert (done.status, [record["query"] for record in done.records]) == (2, [LAMP, LAMP])
    assert "line 1" in done.err


def test_a_verse_in_a_paragraph_is_shown_without_all_the_rest(library):
    done = cli("parallels", f"{filler(8, 200)} | {LAMP} {filler(9, 200)}", "-n", 1, on=library)
    assert done.lines[2].split()[1:3] == ["Mūla", "3"]
    assert len(done.out) < 700


def test_no_parallel_is_said_so(library):
    done = cli("parallels", "aṅgārakaṣṭhaphūtkāraiḥ jhaṭiti", on=library)
    assert (done.status, done.out[:20]) == (1, "No passage is close ")


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["ca"],
        [VERSE, "--work", "mūla"],
        [VERSE, "--count"],
        [VERSE, "--within", "work:nosuch", "-f", "csv"],
        ["--work", "nosuch", "-f", "csv"],
        ["--work", ""],
    ],
)
def test_a_mistake_gets_one_line(library, arguments):
    done = cli("parallels", *arguments, on=library)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)


def test_a_work_is_summed_up_after_its_first_pairs(library):
    done = cli("parallels", "--work", "mūla", "--limit", 1, on=library)
    assert done.lines[0].split()[:6] == ["1.00", "Mūla", "1", "≈", "Bhāṣya", "1"]
    assert done.out.count("≈") == 1
    assert ["Pāṭha", "Anya", "3", "75.0%", "patha.xml"] in [line.split() for line in done.lines]
    assert done.lines[-1].startswith("Mūla (4 passages) has 4 parallels in 2 works.")


def test_the_pairs_or_the_works_can_be_saved(library):
    pairs = cli("parallels", "--work", "mūla", "-f", "jsonl", on=library).records
    assert [(pair["query_ref"], pair["ref"]) for pair in pairs] == [
        ("1", "1"),
        ("1", "1"),
        ("2", "3"),
        ("3", "5"),
    ]
    works = cli("parallels", "--work", "mūla", "--count", "-f", "tsv", on=library).lines
    assert [line.split("\t")[:3] for line in works[1:]] == [["Pāṭha", "Anya", "3"], ["Bhāṣya", "Anya", "1"]]


def test_a_text_cannot_steer_the_terminal(tmp_path):
    done = cli("parallels", f"{FIRST} \x1b[2J\x01 kila", on=plain(tmp_path, FIRST))
    assert done.status == 0
    assert "\x1b" not in done.out
