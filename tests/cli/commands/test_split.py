from shelves import cli


def test_the_table_has_a_row_a_word_and_hyphens_for_compounds():
    rows = [line.split()[:2] for line in cli("split", "gajo", "nadītīre", "vasati").lines]
    assert rows[1:] == [["gajaḥ", "gaja"], ["nadī-", "nadī"], ["tīre", "tīra"], ["vasati", "vas"]]


def test_explain_adds_the_sutras():
    assert "6.1.88" not in cli("split", "tatraiva").out
    out = cli("split", "tatraiva", "--explain").out
    assert "6.1.88" in out.splitlines()[1] and "vṛddhir eci" in out


def test_json_has_every_field_in_the_chosen_script():
    first, _ = cli("split", "tatraiva", "-f", "jsonl", "--script", "devanagari").records
    assert first.pop("score") > 0.8
    assert first == {
        "query": "tatraiva",
        "word": "तत्र",
        "headword": "तत्र",
        "grammar": [],
        "start": 0,
        "end": 6,
        "compound": "",
        "other_reading": "",
        "rules": ["6.1.88"],
        "remarks": [],
    }


def test_a_bad_line_of_a_file_is_reported_and_the_rest_are_split(tmp_path):
    (tmp_path / "lines.txt").write_text("tatraiva\nфыва\n\ngajo 'pi\n", encoding="utf-8")
    run = cli("split", "--from-file", str(tmp_path / "lines.txt"), "-f", "jsonl")
    assert [row["word"] for row in run.records] == ["tatra", "eva", "gajaḥ", "api"]
    assert "line 2" in run.err and run.status == 2


def test_it_needs_one_text():
    assert "There is no text" in cli("split").err
    assert "not both" in cli("split", "ca", "--from-file", "-").err
