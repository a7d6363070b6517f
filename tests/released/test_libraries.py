"""A library that a release built answers at once, and a build upgrades it.

Analyser 2 gives saṃny one letter fewer than analyser 1, so a mark after it shows which of them placed it.
"""

import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from clusters import call, new_index, server
from released import RELEASES, of_analyser_1, restored, unpacked
from shelves import cli
from stores import contents, names, write

from sandhi_index import Library
from sandhi_index.analyzers import folds
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.store import OUTDATED_NOTICE
from sandhi_index.library.whoosh import writer

LOTUSES = [("kyoto", "kamalaM"), ("nagari", "कमलम"), ("verse", "kamalaṃ")]


@pytest.fixture
def folder(release, tmp_path):
    return unpacked(release / "folder.zip", tmp_path / "index")


@pytest.fixture
def url(release):
    with new_index() as url:
        yield restored(release / "cluster.json.xz", url)


@pytest.fixture(params=["folder", pytest.param("url", marks=pytest.mark.cluster)])
def library(request, release):
    with Library(request.getfixturevalue(request.param)) as library:
        yield library


def marks(library, query):
    return sorted((Path(hit.source).stem, hit.match) for hit in library.search(query))


def assert_answers(library):
    files = {Path(file.source).stem: (file.scheme, file.passages) for file in library.info(verify=True).files}
    assert files == {"long": ("iast", 1), "kyoto": ("hk", 1), "nagari": ("iast", 2), "verse": ("iast", 2)}
    assert marks(library, "kamalam") == LOTUSES
    assert marks(library, "saṃnyāsī") == [("long", "saṃnyāsī")] * 1_200
    assert [(hit.match, hit.line) for hit in library.search("mayūraḥ")] == [("mayūro", 1_200)]
    assert [(hit.ref, hit.line) for hit in library.search('"gajaḥ api"')] == [("2", 3)]
    assert marks(library, "mlāyati") == []


def test_the_fold_really_changed():
    assert len(cells_of("saṃnyāsī", version=1)) != len(cells_of("saṃnyāsī"))


@of_analyser_1
def test_it_answers_with_a_notice_and_its_marks_in_place(library):
    assert_answers(library)
    assert OUTDATED_NOTICE in library.search("kamalam").notices
    assert OUTDATED_NOTICE in cli("info", on=library).err


def test_a_folder_is_only_read(folder):
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert_answers(Library(folder))
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.cluster
def test_a_cluster_is_only_read(url):
    def read_only(asked):
        assert asked.method == "GET" or "/_search" in asked.path or "/_mget" in asked.path
        return asked.forward()

    with server(read_only) as proxy, Library(f"{proxy}/{url.rpartition('/')[2]}") as library:
        assert_answers(library)


@of_analyser_1
def test_a_build_renews_it_from_its_stored_text(library):
    before = library.info().files
    texts = [library.context(file.source, 0, after=file.pieces) for file in before]
    assert marks(library, "sanyāsāt") == []
    report = library.build()
    assert names(report.upgraded) == names(report.renewed) == names(before)
    assert_answers(library)
    assert marks(library, "sanyāsāt") == [("verse", "sannyāsāt")]
    assert library.search("kamalam").notices == ()
    for old, new, passages in zip(before, library.info().files, texts, strict=True):
        assert new.analyser == folds.VERSION
        assert replace(new, analyser=1, readers_tried=1, letters=old.letters) == old
        now = library.context(new.source, 0, after=new.pieces)
        assert "".join(one.text for one in now) == "".join(one.text for one in passages)
    assert library.build().upgraded == ()


@of_analyser_1
def test_adding_a_file_upgrades_the_others(library, tmp_path):
    report = library.build(write(tmp_path / "white.txt", ["śvetaṃ kamalam"]))
    assert (names(report.added), len(report.upgraded)) == (["white.txt"], 4)
    assert marks(library, "kamalam") == [*LOTUSES, ("white", "kamalam")]
    assert library.search("kamalam").notices == ()


@of_analyser_1
def test_removing_a_file_leaves_the_others_as_they_were(library):
    library.remove([file.source for file in library.info().files if file.work == "long"])
    assert marks(library, "kamalam") == LOTUSES
    assert OUTDATED_NOTICE in library.search("kamalam").notices


def test_it_takes_a_new_file_and_still_answers(library, tmp_path):
    library.build(write(tmp_path / "white.txt", ["śvetaṃ kamalam"]))
    assert marks(library, "kamalam") == [*LOTUSES, ("white", "kamalam")]
    library.remove([str(tmp_path / "white.txt")])
    assert_answers(library)
    assert library.search("kamalam").notices == ()


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda path: path.name)
@pytest.mark.parametrize("upgrade", [False, True])
def test_its_catalogue_is_whole(library, upgrade):
    if upgrade:
        library.build()
    works = {Path(work.source).stem: work for work in library.catalogue()}
    verse, nagari = works["verse"], works["nagari"]
    assert (verse.work, verse.genre, verse.tags) == ("Kamalaśataka", "kāvya", "flowers")
    assert (nagari.work, nagari.duplicate_of) == ("Sarovara", verse.source)
    assert marks(library, "kamalam author:nalina date:[700 TO 750]") == [("verse", "kamalaṃ")]
    assert marks(library, "kamalam date:[* TO -100]") == [("nagari", "कमलम")]


def test_a_catalogue_survives_the_upgrade(library):
    store = open_store(library.location)
    with store.writer(create=False) as writing:
        writing.finish(catalogue="kāvya")
    library.build()
    with store.writer(create=False) as writing:
        assert writing.catalogue == "kāvya"


@of_analyser_1
def test_files_of_both_analysers_are_searched_together(library, monkeypatch):
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", 1)
    monkeypatch.setattr("sandhi_index.library.opensearch.writer.LETTERS_PER_COMMIT", 1)

    def stop_after_two(progress):
        if progress.files == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        library.build(progress=stop_after_two)
    assert [file.analyser for file in library.info().files] == [folds.VERSION, folds.VERSION, 1, 1]
    assert_answers(library)
    assert library.search("kamalam").notices == (OUTDATED_NOTICE,)
    assert len(library.build().upgraded) == 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@of_analyser_1
def test_a_kill_at_any_step_loses_nothing(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", 100)
    held = contents(open_store(folder))

    def upgrade_until(copy, steps):
        def deadly(act):
            return lambda *given: act(*given) if next(steps, False) else os._exit(9)

        for name in ("write_file", "publish", "_delete"):
            setattr(writer, name, deadly(getattr(writer, name)))
        Library(copy).build()

    for moment in range(100):
        copy = shutil.copytree(folder, tmp_path / str(moment))
        if not (child := os.fork()):
            try:
                upgrade_until(copy, iter([True] * moment))
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert contents(open_store(copy)).keys() == held.keys()
        assert marks(Library(copy), "kamalam") == LOTUSES
        Library(copy).build()
        assert contents(open_store(copy))["verse.txt"] == held["verse.txt"]
        assert Library(copy).search("mayūraḥ").notices == ()
        if status != 9:
            break
    assert (status, moment > 8) == (0, True)


def test_a_changed_folder_has_the_number_that_the_release_refuses(folder):
    Library(folder).build()
    assert json.loads((folder / "sandhi-index.json").read_bytes())["format"] > 1


@pytest.mark.cluster
def test_a_changed_cluster_has_the_number_that_the_release_refuses(url):
    Library(url).build()
    (index,) = call("GET", f"{url}/_mapping").values()
    assert index["mappings"]["_meta"]["sandhi_index"] > 1


@of_analyser_1
def test_the_command_says_what_it_did_once(library):
    first, second = cli("build", on=library), cli("build", on=library)
    assert (first.status, second.status) == (0, 0)
    assert "Upgraded 4 files: 4 renewed from the text in the index." in first.out
    assert "nothing to upgrade" in second.out
    assert "older" not in second.err + cli("query", "kamalam", on=library).err
