import csv
import io

import pytest
from shelves import cli, plain, shelve, tei

pytestmark = pytest.mark.usefixtures("simple_grades")


def test_the_concordance(forest):
    outcome = cli("query", "gajaḥ", on=forest)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.lines == [
        "Vanakathā  Ādi",
        "  1              ghore vane «gajo» vasati",
        "  3                         «gajaś» ca vane rājñaḥ",
        "",
        "Nagarakathā  Anya",
        "  1                    कृष्णो «गजः»",
        "",
        "── possible: the letters fit, but may belong to other words ",
        "Vanakathā  Ādi",
        "? 2                     mahā‹gajaḥ›",
        "",
        "Nagarakathā  Anya",
        "? 2                         ‹गजस्ति›ष्ठति",
        "",
        "5 hits: 3 likely, 2 possible.",
    ]


def test_a_short_list_still_gives_both_totals(forest):
    assert (
        "5 hits: 3 likely, 2 possible. Showing 2 to 3;"
        in cli("query", "gajaḥ", "-n2", "--offset=1", on=forest).out
    )
    outcome = cli("query", "gajaḥ", "--limit", 1, "--format", "jsonl", on=forest)
    assert len(outcome.records) == 1
    assert "3 likely, 2 possible" in outcome.err


def test_a_json_line(forest):
    hit = cli("query", "gajaH", "--format", "jsonl", on=forest).records[0]
    assert hit.pop("source").endswith("a.xml")
    assert "6.1.114" in hit.pop("rules")
    assert hit == {
        "query": "gajaH",
        "line": 2,
        "work": "Vanakathā",
        "author": "Ādi",
        "ref": "1",
        "text": "ghore vane gajo vasati",
        "start": 11,
        "end": 15,
        "match": "gajo",
        "grade": "likely",
        "score": 1,
        "citation": "Vanakathā 1",
        "word": "gajaḥ",
        "note": "",
        "headword": "",
        "grammar": [],
        "remarks": [],
        "edition": "",
        "layer": "text",
    }


@pytest.mark.parametrize(("format", "between"), [("csv", ","), ("tsv", "\t")])
def test_the_formats_and_the_library_agree(forest, format, between):
    text = cli("query", "gajaḥ", "--format", format, on=forest).out.removeprefix("\ufeff")
    rows = csv.DictReader(io.StringIO(text), delimiter=between)
    assert [(row["citation"], row["match"]) for row in rows] == [
        (hit.citation, hit.match) for hit in forest.search("gajaḥ")
    ]


def test_counting(forest):
    assert cli("query", "gajaḥ", "--count", on=forest).lines == ["5 hits: 3 likely, 2 possible."]
    assert cli("query", "gajaḥ", "--count", "-f", "jsonl", on=forest).records == [
        {"query": "gajaḥ", "likely": 3, "possible": 2}
    ]
    assert cli("query", "gajaḥ", "--count", "--likely", "-f", "tsv", on=forest).lines[1] == "gajaḥ\t3\t0"


def test_likely_says_what_it_leaves_out(forest):
    assert cli("query", "gajaḥ", "--likely", on=forest).lines[-1] == "3 likely hits, leaving out 2 possible."
    outcome = cli("query", "gajaḥ AND tiṣṭhati", "--likely", on=forest)
    assert (outcome.status, outcome.lines) == (1, ["0 likely hits, leaving out 2 possible."])


def test_text_stops_at_twenty_hits_and_an_export_at_none(tmp_path):
    library = plain(tmp_path, *["gajo vane"] * 600)
    assert cli("query", "gajaḥ", on=library).out.count("«") == 20
    assert cli("query", "gajaḥ", "--limit", 0, on=library).out.count("«") == 600
    assert [hit["line"] for hit in cli("query", "gajaḥ", "-f", "jsonl", on=library).records] == [
        *range(1, 1200, 2)
    ]


def test_a_long_passage_is_cut_to_the_width_but_never_inside_a_conjunct(tmp_path, monkeypatch):
    library = plain(tmp_path, "स्त्रीक्ष्मा" * 30 + "गजः" + "कार्त्स्न्यं" * 30)
    for columns in range(50, 62):
        monkeypatch.setenv("COLUMNS", str(columns))
        (line,) = (line for line in cli("query", "gajaḥ", on=library).lines if "…" in line)
        shown = line.split("…")[1]
        assert shown.startswith(("स्त्री", "क्ष्मा"))
        assert shown.endswith(("का", "र्त्स्न्यं"))
        assert sum(letter not in "्ं" for letter in line) < columns


def test_whole_passages_and_their_neighbours(forest):
    assert cli("query", "mahāgajaḥ", "-C1", on=forest).lines[1:4] == [
        "  1  ghore vane gajo vasati",
        "  2  «mahāgajaḥ»",
        "  3  gajaś ca vane rājñaḥ",
    ]
    (hit,) = cli("query", "vasati", "-C1", "-f", "jsonl", on=forest).records
    assert (hit["before"], hit["after"]) == ([], ["mahāgajaḥ"])


def test_a_whole_passage_keeps_its_lines(tmp_path):
    lines = cli("query", "prayojanam", "--full", on=plain(tmp_path, "tasya pra-\nyojanam uktam")).lines
    assert [line.split("  ")[-1] for line in lines[1:3]] == ["tasya «pra-", "yojanam» uktam"]


def test_sorting_by_context_names_the_work_on_each_line(forest):
    lines = cli("query", "vane", "--sort", "right", on=forest).lines
    assert [line.split()[:2] for line in lines[:2]] == [["Vanakathā", "1"], ["Vanakathā", "3"]]


def test_explain_gives_the_reading_and_the_sutras(forest):
    out = cli("query", "gajaH", "--explain", on=forest).out
    assert "gajaH is read as Harvard-Kyoto: gajaḥ" in out
    assert "6.1.114  haśi ca" in out
    outcome = cli("query", "gajaH", "--explain", "-f", "jsonl", on=forest)
    assert len(outcome.records) == 5
    assert "Harvard-Kyoto" in outcome.err


def test_the_readers_script(forest):
    assert "घोरे वने «गजो» वसति" in cli("query", "gajaḥ", "--script", "devanagari", on=forest).out
    assert "kṛṣṇo «gajaḥ»" in cli("query", "gajaḥ", "--script", "IAST", on=forest).out
    assert cli("query", "gajaḥ", "-s", "kannada", "-f", "jsonl", on=forest).records[0]["match"] == "ಗಜೋ"


def test_a_phrase_that_lost_its_quotes_to_the_shell_is_still_one(forest):
    for command in ("query", "count", "written"):
        assert "search for 'vane AND gajaḥ'" in cli(command, "vane gajaḥ", on=forest).err
    assert "«vane gajo»" in cli("query", "vane gajaḥ", on=forest).out
    assert [hit["match"] for hit in cli("query", "vane gajaḥ", "-f", "jsonl", on=forest).records][:2] == [
        "vane",
        "gajo",
    ]
    outcome = cli("query", "vane", "gajaḥ", "--phrase", on=forest)
    assert ("«vane gajo»" in outcome.out, outcome.err) == (True, "")


def test_hits_narrow_to_a_form_or_a_collocate(forest):
    assert cli("query", "gajaḥ", "--form", "गजो", "-c", on=forest).lines == ["1 hit: 1 likely, 0 possible."]
    assert cli("query", "gajaḥ", "--collocate", "vane", "-c", on=forest).out.startswith("2 hits")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["vana"], 0),
        (["vana", "--written"], 1),
        (["vane", "--written"], 0),
        (["vana", "-f", "csv"], 1),
        (["vana", "-f", "csv", "--pooled"], 0),
    ],
)
def test_a_collocate_is_taken_from_the_table_that_the_same_flags_give(forest, arguments, status):
    assert cli("query", "gajaḥ", "--collocate", *arguments, on=forest).status == status


def test_stem_hits_name_case_and_number(forest, monkeypatch):
    pytest.importorskip("vidyut")
    monkeypatch.setenv("COLUMNS", "80")
    (line,) = (line for line in cli("query", "stem:rājan", on=forest).lines if "«rājñaḥ»" in line)
    assert line.endswith("  acc. pl., abl./gen. sg.")
    assert "gen. sg." in cli("query", "stem:rājan", "-f", "jsonl", on=forest).records[0]["note"]


def test_loose_hits_are_grouped_by_their_real_spelling(forest):
    lines = cli("query", "loose:shivah", on=forest).lines
    assert [line.split()[1] for line in lines if line.startswith("──")] == ["śivaḥ", "śīvaḥ"]
    assert [line.split() for line in lines if line.startswith("ś")] == [
        ["śivaḥ", "2", "0"],
        ["śīvaḥ", "1", "0"],
    ]
    assert cli("query", "loose:shivah", "-n2", on=forest).out.count("«śīvaḥ»") == 1


@pytest.mark.parametrize("query", ["krishna", "krsna", "Krishna", '"krishnah gajah"', "krsna AND gaja"])
def test_plain_letters_without_hits_are_shown_loosely_to_a_reader_only(forest, query):
    outcome = cli("query", query, on=forest)
    assert outcome.status == 0
    assert "Showing loose:" in outcome.err
    for options in (("-f", "jsonl"), ("--scheme", "hk")):
        other = cli("query", query, *options, on=forest)
        assert other.status > 0
        assert "Showing" not in other.err


def test_a_word_with_two_readings_is_asked_about_rather_than_loosened(tmp_path):
    outcome = cli("query", "viSam", on=plain(tmp_path, "viṣaṃ vane"))
    assert (outcome.status, "--scheme" in outcome.err) == (2, True)


def test_no_hits(forest):
    outcome = cli("query", "meghaḥ", on=forest)
    assert (outcome.status, outcome.lines) == (1, ["0 hits: 0 likely, 0 possible."])


@pytest.mark.parametrize(
    "arguments",
    [
        (),
        ("",),
        ("  ",),
        ('"gajaḥ',),
        ("(gajaḥ",),
        ("слон",),
        ("NOT gajaḥ",),
        ("gajaḥ", "--limit", "-1"),
        ("gajaḥ", "--script", "runic"),
        ("gajaḥ", "--scheme", "runic"),
        ("gajaḥ", "--colour"),
        ("gajaḥ", "--sample"),
        ("gajaḥ", "--from-file", "-"),
        ("--from-file", "no such file"),
        ("(gajaḥ", "--format", "csv"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(forest, arguments):
    outcome = cli("query", *arguments, on=forest)
    assert (outcome.status, outcome.out) == (2, "")
    (line,) = outcome.err.splitlines()
    assert line.startswith("error: ")
    assert "fault" not in line


@pytest.mark.parametrize("command", [("query", "ca"), ("count", "ca"), ("info",), ("remove", "a")])
def test_a_missing_index_is_named_and_not_made(tmp_path, command):
    outcome = cli(*command, "--index", tmp_path / "nothing")
    assert outcome.status == 2
    assert "nothing" in outcome.err
    assert "build" in outcome.err
    assert not (tmp_path / "nothing").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_list_of_queries_however_saved(forest, tmp_path, encoding, end):
    (tmp_path / "list").write_bytes(end.join(["gajaḥ", "", "वने ", "meghaḥ", ""]).encode(encoding))
    outcome = cli("query", "--from-file", tmp_path / "list", "-n1", "-f", "jsonl", on=forest)
    assert (outcome.status, [hit["query"] for hit in outcome.records]) == (0, ["gajaḥ", "वने"])


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
def test_a_bad_line_is_reported_while_the_rest_run(forest, tmp_path, format):
    (tmp_path / "list").write_bytes(b"(vane\nr\xe2ma\nvasati\n")
    outcome = cli("query", "--from-file", tmp_path / "list", "-f", format, on=forest)
    first, second = outcome.err.splitlines()
    assert (outcome.status, "line 1:" in first, "line 2:" in second, "UTF-8" in second) == (
        2,
        True,
        True,
        True,
    )
    assert "ghore vane gajo" in outcome.out


def test_a_list_without_hits_has_status_one(forest, tmp_path):
    (tmp_path / "list").write_text("meghaḥ\nnadī\n", encoding="utf-8")
    outcome = cli("query", "--from-file", tmp_path / "list", "--count", "-f", "tsv", on=forest)
    assert (outcome.status, outcome.lines) == (1, ["query\tlikely\tpossible", "meghaḥ\t0\t0", "nadī\t0\t0"])


@pytest.mark.parametrize(
    "command",
    [
        *(("query", "gajaḥ", "-f", format) for format in ("text", "jsonl", "csv", "tsv")),
        *(("query", "gajaḥ", option) for option in ("--full", "-C1", "--sort=left", "--script=telugu")),
        ("query", "gajaḥ work:\x1b[2J"),
        ("count", "gajaḥ"),
        ("dispersion", "gajaḥ"),
        ("info",),
        ("info", "a.txt"),
    ],
)
def test_control_characters_never_reach_the_terminal(tmp_path, command):
    files = {
        "a.txt": "vane \x1b[2J gajaḥ \x1b]0;1\x07\n\nvane \x9b2J\x08",
        "b.xml": tei("Kathā\x9b2J\u202e", "Ādi\x9d", "gajo vane"),
    }
    outcome = cli(*command, on=shelve(tmp_path, files))
    assert outcome.out
    assert not set("\x1b\x07\x08\x9b\x9d\u202e") & set(outcome.out + outcome.err)


def test_a_pasted_verse_that_repeats_a_word_comes_before_the_prose_that_quotes_it(tmp_path):
    verse = "gajaḥ vane carati siṃhaḥ vane śete"
    library = plain(tmp_path, f"atha khalu kaścit paṇḍitaḥ sabhāyām evam avadat {verse} iti sarvam", verse)
    outcome = cli("query", verse, "--full", on=library)
    assert outcome.out.index("śete»") < outcome.out.index("khalu")
    assert "No passage has" not in outcome.err


def test_a_passage_with_several_words_is_shown_once_and_side_by_side_comes_first(tmp_path):
    library = plain(tmp_path, "vane vasati tatra gajaḥ", "tatra gajo vane carati", "gajaḥ")
    outcome = cli("query", "gajaḥ AND vane", "--full", on=library)
    marked = [line.split(maxsplit=2)[2] for line in outcome.lines if "«" in line]
    assert marked == ["tatra «gajo vane» carati", "«vane» vasati tatra «gajaḥ»"]
    assert "4 hits: 4 likely, 0 possible. They stand in 2 passages." in outcome.out
    assert cli("query", "gajaḥ vane", "-f", "jsonl", on=library).records[0]["match"] == "vane"
