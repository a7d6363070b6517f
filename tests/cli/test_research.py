import pytest
from shelves import cli

pytestmark = pytest.mark.usefixtures("simple_grades")


def words(lines):
    return [" ".join(line.split()) for line in lines]


def test_count_is_a_table_of_queries_against_works(forest, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    assert words(cli("count", "gajaḥ", "vane", on=forest).lines[:5]) == [
        "gajaḥ vane",
        "work syllables likely possible rate likely possible rate",
        "Nagarakathā · Anya 18 1 1 5,555.6 0 0 0.0",
        "Vanakathā · Ādi 20 2 1 10,000.0 2 0 10,000.0",
        "all 38 3 2 7,894.7 2 0 5,263.2",
    ]


def test_two_authors_are_compared(forest, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    # 2 × 2 ln(38/20) = 2.567, and log₂((2/20) / (0.5/18)) = 1.848.
    arguments = ("count", "vane", "--author", "adi", "--author", "anya")
    assert words(cli(*arguments, on=forest).lines)[-1] == "vane 2.57 +1.85 neither, beyond chance"
    assert (
        cli(*arguments, "-f", "tsv", on=forest).lines[1] == "vane\tĀdi\tĀdi\t20\t2\t0\t10000.0\t2.5674\t1.848"
    )


def test_count_agrees_with_query(forest):
    rows = cli("count", "gajaḥ", "--sort", "rate", "-f", "jsonl", on=forest).records
    hits = cli("query", "gajaḥ", "--likely", "-f", "jsonl", on=forest).records
    assert [row["name"] for row in rows for _ in range(row["likely"])] == [hit["work"] for hit in hits]


def test_written(forest):
    lines = words(cli("written", "gajaḥ", "-n1", on=forest).lines)
    assert lines[1].startswith("gajaḥ 1 1")
    assert "Rarer forms have 3" in lines[-1]
    rows = cli("written", "gajaḥ", "-f", "jsonl", "-s", "devanagari", on=forest).records
    assert [row["text"] for row in rows] == ["गजः", "गजश्", "गजो", "गजस्"]


def test_dispersion(forest):
    assert words(cli("dispersion", "vane", "--parts", 4, on=forest).lines)[1] == "Vanakathā █··█ 2 0 0.42"
    assert cli("dispersion", "vane", "--parts", 2, "-f", "jsonl", on=forest).records[0]["likely_parts"] == [
        1,
        1,
    ]


def test_collocates(forest):
    assert words(cli("collocates", "gajaḥ", on=forest).lines)[1] == "vane 2 2 13.68"


@pytest.mark.parametrize("command", ["written", "dispersion", "collocates"])
def test_no_hits_have_status_one(forest, command):
    assert cli(command, "meghaḥ", on=forest).status == 1


@pytest.mark.parametrize("arguments", [(), ("ca", "--work", "megha"), ("ca", "--work", "a", "--author", "b")])
def test_a_bad_count_has_status_two(forest, arguments):
    outcome = cli("count", *arguments, on=forest)
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
