import pytest
from shelves import cli


def test_join_shows_each_outcome_with_its_sutras():
    out = cli("join", "dadhi", "atra").out
    assert ["dadhyatra", "6.1.77"] in [line.split() for line in out.splitlines()]
    assert "6.1.77" in out.split("iko yaṇ aci")[0].splitlines()[-1]


def test_join_reads_and_writes_other_scripts():
    rows = cli("join", "rAmaH + api", "--script", "devanagari", "-f", "jsonl").records
    assert "रामोऽपि" in [row["text"].replace(" ", "") for row in rows]


def test_forms_say_which_neighbours_they_need():
    rows = [row for row in cli("forms", "gajaḥ", "-f", "jsonl").records if row["text"] == "gajo"]
    assert any("6.1.114" in row["rules"] and row["after"] for row in rows)
    assert any(line.startswith("gajo ") for line in cli("forms", "gajaḥ").lines)


def test_the_papers_rules_leave_a_visarga_alone():
    assert "gajo" not in cli("forms", "gajaḥ", "--rules", "paper").out


def test_forms_of_a_stem_are_its_paradigm():
    pytest.importorskip("vidyut")
    assert ["rājñā", "rājabhyām", "rājabhiḥ"] in [
        line.split()[1:] for line in cli("forms", "stem:rājan").lines
    ]


@pytest.mark.parametrize(
    "arguments", [("join", "ca"), ("forms", ""), ("forms", "stem:"), ("join", "ca", "слон")]
)
def test_bad_words_get_one_line(arguments):
    outcome = cli(*arguments)
    assert (outcome.status, len(outcome.err.splitlines())) == (2, 1)
    assert "fault" not in outcome.err
