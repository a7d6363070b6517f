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
    assert words(cli("collocates", "gajaḥ", on=forest).lines)[1] == "vana 2 2 13.68 vane"
    assert words(cli("collocates", "gajaḥ", "--written", on=forest).lines)[1] == "vane 2 2 13.68"
    assert cli("collocates", "gajaḥ", "-f", "jsonl", on=forest).records[0]["text"] == "vane"


@pytest.mark.parametrize("command", ["written", "dispersion", "collocates"])
def test_no_hits_have_status_one(forest, command):
    assert cli(command, "meghaḥ", on=forest).status == 1


@pytest.mark.parametrize("arguments", [(), ("ca", "--work", "megha"), ("ca", "--work", "a", "--author", "b")])
def test_a_bad_count_has_status_two(forest, arguments):
    outcome = cli("count", *arguments, on=forest)
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)


def test_a_work_that_a_filter_leaves_out_is_no_evidence_of_absence(forest, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    assert words(cli("count", "gajaḥ work:vana", on=forest).lines[2:4]) == [
        "Vanakathā · Ādi 20 2 1 10,000.0",
        "",
    ]
    assert words(cli("count", "gajaḥ work:vana", "vane", on=forest).lines[2:5]) == [
        "Nagarakathā · Anya 18 – – – 0 0 0.0",
        "Vanakathā · Ādi 20 2 1 10,000.0 2 0 10,000.0",
        "all 38 2 1 10,000.0 2 0 5,263.2",
    ]


def test_count_reports_a_bad_line_and_counts_the_rest(forest, tmp_path):
    (tmp_path / "list").write_text("gajaḥ\n(gajaḥ\nслон\nvane\n", encoding="utf-8")
    outcome = cli("count", "--from-file", tmp_path / "list", "-f", "jsonl", on=forest)
    assert (outcome.status, [row["query"] for row in outcome.records]) == (2, ["gajaḥ"] * 2 + ["vane"] * 2)
    assert [line.split(", ")[1][:6] for line in outcome.err.splitlines()] == ["line 2", "line 3"]


def test_count_names_the_bad_one_of_its_queries(forest):
    outcome = cli("count", "gajaḥ", "(vane", on=forest)
    assert (outcome.status, outcome.out, outcome.err[:13]) == (2, "", "error: (vane:")


def test_count_does_not_drop_a_by_that_contradicts_its_rows(forest):
    outcome = cli("count", "gajaḥ", "--by", "work", "--author", "adi", on=forest)
    assert (outcome.status, "author:NAME" in outcome.err) == (2, True)
    assert cli("count", "gajaḥ", "--by", "author", "--author", "adi", on=forest).status == 0


@pytest.mark.parametrize("command", ["count", "written", "dispersion", "collocates"])
def test_a_table_says_how_its_query_may_have_been_misread(forest, command):
    assert "loose:krishna" in cli(command, "krishna", on=forest).err
    assert "Harvard-Kyoto: kṛṣṇaḥ" in cli(command, "kRSNaH", on=forest).err
    assert "side by side" in cli(command, "gajaḥ vane", on=forest).err
    assert cli(command, "gajaḥ", on=forest).err == ""
