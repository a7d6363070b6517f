import shutil
import tarfile
import zipfile
from pathlib import Path

import pytest
from stores import contents, names, places, sentences, write, write_all

from sandhi_index.analyzers.readers.interface import ReadOptions, SourceFile
from sandhi_index.analyzers.readers.sources import archives
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build import prepare
from sandhi_index.library.build.survey import sources_under
from sandhi_index.library.build.update import build, remove
from sandhi_index.library.store import MissingIndex, StoreError

TEXTS = {"a.txt": sentences(1, 5), "b.txt": sentences(2, 7), "c.txt": sentences(3, 2)}
PDF = b"%PDF-1.7\n\0\0\0"


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


@pytest.fixture
def store(tmp_path):
    return open_store(tmp_path / "index")


def pack(archive, folder):
    files = sorted(folder.iterdir())
    if archive.suffix == ".zip":
        with zipfile.ZipFile(archive, "w") as packed:
            for file in files:
                packed.write(file, file.name)
    else:
        with tarfile.open(archive, "w:gz") as packed:
            for file in files:
                packed.add(file, file.name)
    return archive


def test_a_first_build_adds_every_file(store, texts):
    report = build(store, [texts])
    assert names(report.added) == list(TEXTS)
    assert not (report.replaced or report.unchanged or report.skipped or report.gone or report.repaired)
    assert contents(store) == TEXTS


def test_a_file_is_measured_in_passages_letters_and_syllables(store, tmp_path):
    (file,) = build(store, [write(tmp_path / "a.txt", ["rāmo vanam", "phalaiḥ"])]).added
    assert (file.passages, file.letters, file.syllables) == (2, 4 + 5 + 5, 2 + 2 + 2)


def test_unchanged_files_are_not_read_and_nothing_is_committed(store, texts, monkeypatch):
    build(store, [texts])
    snapshot = store.snapshot()
    monkeypatch.delattr(SourceFile, "read")
    assert names(build(store, [texts]).unchanged) == list(TEXTS)
    assert snapshot.is_current()


def test_an_update_adds_replaces_and_names_what_has_gone(store, texts):
    build(store, [texts])
    write_all(texts, {"a.txt": ["kamalaṃ vikasati"], "d.txt": ["meghaḥ garjati"]})
    (texts / "c.txt").unlink()
    report = build(store, [texts])
    parts = (report.added, report.replaced, report.unchanged, report.gone)
    assert list(map(names, parts)) == [["d.txt"], ["a.txt"], ["b.txt"], ["c.txt"]]
    assert contents(store) == {**TEXTS, "a.txt": ["kamalaṃ vikasati"], "d.txt": ["meghaḥ garjati"]}


def test_a_moved_folder_is_reported_as_gone_but_another_is_not(store, texts, tmp_path):
    build(store, [texts, write(tmp_path / "other.txt", ["nadī vahati"])])
    assert names(build(store, [texts.rename(tmp_path / "moved")]).gone) == list(TEXTS)


def test_a_file_named_in_several_ways_is_indexed_once(store, texts, monkeypatch):
    monkeypatch.chdir(texts)
    build(store, [texts, "a.txt", texts / ".." / "texts", "."])
    assert not build(store, ["b.txt"]).added
    assert contents(store) == TEXTS


@pytest.mark.parametrize("typed", ["GĪTĀ", "gi\N{COMBINING MACRON}ta\N{COMBINING MACRON}"])
def test_where_names_ignore_case_and_form_a_file_is_still_indexed_once(store, tmp_path, typed, monkeypatch):
    build(store, [write_all(tmp_path / "gītā", TEXTS)])
    if not (tmp_path / typed).exists():  # then act as macOS does: the name opens, but isn't listed
        shutil.copytree(tmp_path / "gītā", tmp_path / typed)
        iterdir = Path.iterdir
        monkeypatch.setattr(Path, "iterdir", lambda self: (p for p in iterdir(self) if p.name != typed))
    assert names(build(store, [tmp_path / typed]).unchanged) == list(TEXTS)
    assert names(remove(store, [tmp_path / typed / "a.txt"])) == ["a.txt"]


def test_identical_files_and_repeated_passages_each_count(store, tmp_path):
    twice = ["kamalam", "kamalam"]
    build(store, [write_all(tmp_path / "texts", {"a.txt": twice, "b.txt": twice})])
    assert places(store, "kamalam") == [("a.txt", 0, 0), ("a.txt", 1, 7), ("b.txt", 0, 0), ("b.txt", 1, 7)]


def test_an_unreadable_file_is_skipped_each_time_and_the_rest_are_built(store, texts):
    (texts / "scan.pdf").write_bytes(PDF)
    for _ in range(2):
        (skipped,) = build(store, [texts]).skipped
        assert "scan.pdf" in skipped.reason and not skipped.kept
    assert contents(store) == TEXTS


@pytest.mark.parametrize(("fault", "said"), [(MemoryError(), "memory"), (KeyError("x"), "report it")])
def test_a_file_that_breaks_its_reader_is_named_and_skipped(store, texts, monkeypatch, fault, said):
    read = prepare.read_document

    def breaking(name, *rest):
        if name.endswith("b.txt"):
            raise fault
        return read(name, *rest)

    monkeypatch.setattr(prepare, "read_document", breaking)
    report = build(store, [texts])
    assert names(report.added) == ["a.txt", "c.txt"]
    assert "b.txt" in report.skipped[0].reason and said in report.skipped[0].reason


def test_a_file_that_became_unreadable_is_kept_and_said_to_be(store, texts):
    build(store, [texts])
    (texts / "a.txt").write_bytes(PDF)
    report = build(store, [texts])
    assert [(*names([file]), file.kept) for file in report.skipped] == [("a.txt", True)]
    assert not report.gone
    assert contents(store) == TEXTS


def test_a_build_that_reads_nothing_makes_no_index(store, tmp_path):
    assert names(build(store, [tmp_path / "absent"]).skipped) == ["absent"]
    with pytest.raises(MissingIndex):
        store.snapshot()


def test_another_scheme_reads_again_and_a_chosen_one_is_remembered(store, tmp_path):
    path = write(tmp_path / "a.txt", ["zivaH"])
    build(store, [path], ReadOptions("hk"))
    assert places(store, "SivaH")
    assert build(store, [path], ReadOptions("Harvard-Kyoto")).unchanged
    assert build(store, [path], ReadOptions("slp1")).replaced
    assert places(store, "zivaH") and not places(store, "SivaH")
    assert build(store, [path]).unchanged
    write(path, ["zivaH", "rAmaH"])
    assert build(store, [path]).replaced[0].scheme == "slp1"


def test_an_unknown_scheme_is_refused_before_anything_is_written(store, texts, tmp_path):
    with pytest.raises(SandhiIndexError, match="klingon"):
        build(store, [texts], ReadOptions("klingon"))
    assert not (tmp_path / "index").exists()


def test_an_index_among_the_texts_is_not_read_as_one(texts):
    store = open_store(texts / "index")
    for _ in range(2):
        assert not build(store, [texts]).skipped
    assert contents(store) == TEXTS


def test_progress_counts_up_to_its_totals(store, texts):
    steps = []
    build(store, [texts], progress=steps.append)
    size = sum(path.stat().st_size for path in texts.iterdir())
    assert [step.files for step in steps] == [1, 2, 3]
    assert (steps[-1].total_files, steps[-1].bytes, steps[-1].total_bytes) == (3, size, size)


@pytest.mark.parametrize("name", ["texts.zip", "texts.tar.gz"])
class TestArchives:
    def test_an_unchanged_one_is_not_opened(self, store, texts, tmp_path, name, monkeypatch):
        archive = pack(tmp_path / name, texts)
        build(store, [archive])
        monkeypatch.delattr(archives, "members")
        assert names(build(store, [archive]).unchanged) == list(TEXTS)

    def test_a_changed_one_gives_only_its_changes(self, store, texts, tmp_path, name):
        build(store, [pack(tmp_path / name, texts)])
        write(texts / "a.txt", ["kamalam"])
        (texts / "c.txt").unlink()
        report = build(store, [pack(tmp_path / name, texts)])
        parts = (report.replaced, report.unchanged, report.gone)
        assert list(map(names, parts)) == [["a.txt"], ["b.txt"], ["c.txt"]]
        assert names(build(store, [tmp_path / name]).gone) == ["c.txt"]

    def test_a_removed_member_comes_back(self, store, texts, tmp_path, name):
        archive = pack(tmp_path / name, texts)
        build(store, [archive])
        assert names(remove(store, [archive / "b.txt"])) == ["b.txt"]
        assert names(build(store, [archive]).added) == ["b.txt"]

    def test_a_skipped_member_is_reported_again(self, store, texts, tmp_path, name):
        (texts / "scan.pdf").write_bytes(PDF)
        archive = pack(tmp_path / name, texts)
        for _ in range(2):
            assert names(build(store, [archive]).skipped) == ["scan.pdf"]

    def test_a_broken_one_loses_nothing(self, store, texts, tmp_path, name):
        archive = pack(tmp_path / name, texts)
        build(store, [archive])
        archive.write_bytes(archive.read_bytes()[:60])
        report = build(store, [archive])
        assert report.skipped[0].kept and not report.gone
        assert contents(store) == TEXTS


def test_remove_drops_files_and_folders_that_no_longer_exist(store, texts, tmp_path):
    build(store, [texts, write(tmp_path / "texts2" / "d.txt", ["nadī vahati"])])
    shutil.rmtree(texts)
    assert names(remove(store, [texts / "b.txt"])) == ["b.txt"]
    assert names(remove(store, [texts])) == ["a.txt", "c.txt"]
    assert contents(store) == {"d.txt": ["nadī vahati"]}
    remove(store, [tmp_path])
    assert contents(store) == {}
    assert places(store, "nadI") == []


@pytest.mark.parametrize(("wrong", "said"), [("absent.txt", "not in the index"), ("", "is empty")])
def test_remove_changes_nothing_if_a_path_is_not_indexed(store, texts, wrong, said):
    build(store, [texts])
    with pytest.raises(SandhiIndexError, match=said):
        remove(store, [texts / "a.txt", wrong])
    assert contents(store) == TEXTS


def test_remove_makes_no_index(store, texts, tmp_path):
    with pytest.raises(MissingIndex):
        remove(store, [texts])
    assert not (tmp_path / "index").exists()


def test_within_knows_both_kinds_of_path():
    sources = sorted(["/a/b", "/a/b c", "/a/b/c", "/a/b\\c", "/a/bc", "C:\\a\\b.zip/c", "C:\\ab"])
    assert sources_under("/a/b/", sources) == ["/a/b", "/a/b/c"]
    assert sources_under("C:\\a", sources) == sources_under("C:\\a\\b.zip", sources) == ["C:\\a\\b.zip/c"]


@pytest.mark.parametrize(
    "location", ["htps://me:secret@host/x", "me:secret@host:9200/x", "http:/me:secret@host"]
)
def test_a_mistyped_url_is_refused_and_not_shown(location):
    with pytest.raises(StoreError, match="looks like a URL") as error:
        open_store(location)
    assert "secret" not in str(error.value)


@pytest.mark.parametrize("location", ["C:/texts/index", "C:\\me@work", "./a:b@c", "me@work"])
def test_an_odd_folder_is_not_taken_for_a_url(location):
    assert open_store(location).location == str(Path(location).absolute())
