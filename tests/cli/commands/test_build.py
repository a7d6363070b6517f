import pytest
from shelves import cli, tei


@pytest.fixture
def texts(tmp_path, monkeypatch):
    monkeypatch.setenv("SANDHI_INDEX", str(tmp_path / "index"))
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "texts"
    folder.mkdir()
    (folder / "a.xml").write_text(tei("Vanakathā", "Ādi", "gajo vane", "siṃho 'pi"), encoding="utf-8")
    (folder / "b.txt").write_text("kRSNo vanaM gacchati, rAmaz ca\n", encoding="utf-16")
    (folder / "c.pdf").write_bytes(b"%PDF-1.7\n\x00\x01")
    return folder


def test_build_says_what_it_read_and_what_it_skipped(texts):
    outcome = cli("build", "texts")
    assert outcome.status == 0
    assert outcome.lines[0] == "Read 2 files: 3 passages, 17 syllables."
    assert "Harvard-Kyoto" in outcome.out
    assert "2 new, 0 replaced, 0 unchanged, 1 skipped." in outcome.lines
    (skipped,) = outcome.err.splitlines()
    assert "c.pdf is a PDF" in skipped


def test_build_again_reports_changes_and_files_that_have_gone(texts):
    cli("build", "texts")
    (texts / "a.xml").unlink()
    (texts / "b.txt").write_text("gajaḥ", encoding="utf-8")
    outcome = cli("build", "texts")
    assert "0 new, 1 replaced, 0 unchanged, 1 skipped, 1 gone." in outcome.lines
    assert "a.xml" in outcome.err
    assert len(cli("query", "gajaḥ", "-f", "jsonl").records) == 2
    assert cli("remove", "texts/a.xml").lines[0] == "Removed 1 file from the index:"
    assert len(cli("query", "gajaḥ", "-f", "jsonl").records) == 1


def test_build_warns_of_a_file_that_may_be_misread(texts):
    (texts / "d.txt").write_bytes("rāmo vanaṃ gacchati\n".encode() * 200 + b"gaj\xff\n")
    (warning,) = cli("build", "texts/d.txt").err.splitlines()
    assert warning.startswith("warning: ")
    assert "d.txt: " in warning


def test_patterns_are_expanded_where_the_shell_doesnt(texts):
    assert cli("build", "texts/*.xml").lines[0].startswith("Read 1 file:")


@pytest.mark.parametrize("path", ["texts/c.pdf", "nowhere", ""])
def test_nothing_to_read_is_an_error(texts, path):
    assert cli("build", path).status == 2


def test_a_folder_that_holds_other_things_is_left_alone(texts):
    assert cli("build", "texts", "--index", texts).status == 2
    assert sorted(path.name for path in texts.iterdir()) == ["a.xml", "b.txt", "c.pdf"]


def test_info_lists_the_works_with_their_sizes(texts):
    cli("build", "texts")
    assert ["Vanakathā", "Ādi", "2", "7", "a.xml"] in [line.split() for line in cli("info").lines]
    assert [row["syllables"] for row in cli("info", "-f", "jsonl").records] == [7, 10]


@pytest.mark.parametrize("name", ["texts/b.txt", "b.txt"])
def test_info_shows_how_a_file_was_read(texts, name):
    cli("build", "texts")
    out = cli("info", name).out
    assert "Harvard-Kyoto, detected" in out
    assert "utf-16" in out.lower()
    assert "kRSNo vanaM" in out


def test_info_finds_a_file_by_its_work_or_says_that_it_has_none(texts):
    cli("build", "texts")
    assert "gajo vane" in cli("info", "vanakatha").out
    assert cli("info", "c.pdf").status == 2
