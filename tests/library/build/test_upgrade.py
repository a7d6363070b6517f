"""What a build does when the readers have changed. tests/released has the stores that releases wrote."""

import json
import os
import zipfile
from dataclasses import replace

import pytest
from shelves import cli
from stores import names, write, write_all

from sandhi_index import Library
from sandhi_index.analyzers import readers
from sandhi_index.analyzers.readers import interface
from sandhi_index.library.build import prepare, survey
from sandhi_index.library.store import OUTDATED_NOTICE


@pytest.fixture
def texts(tmp_path):
    texts = write_all(tmp_path / "texts", {"a.txt": ["gajo gacchati"], "b.txt": ["nadī vahati"]})
    with zipfile.ZipFile(texts / "c.zip", "w") as archive:
        archive.writestr("c.txt", "aśvo dhāvati")
    return texts


@pytest.fixture
def library(tmp_path, texts, monkeypatch):
    """An index, and then newer readers that give every file an edition."""
    library = Library(tmp_path / "index")
    library.build(texts)
    read = prepare.read_document
    monkeypatch.setattr(readers, "VERSION", readers.VERSION + 1)
    monkeypatch.setattr(prepare, "read_document", lambda *given: replace(read(*given), edition="new"))
    return library


def read_anew(library):
    return names(file for file in library.info().files if file.edition == "new")


def notices(library):
    return library.search("gajaḥ").notices


def test_unchanged_files_and_archives_are_read_again(library, texts):
    assert notices(library) == (OUTDATED_NOTICE,)
    report = library.build(texts)
    assert (
        names(report.replaced) == names(report.upgraded) == read_anew(library) == ["a.txt", "b.txt", "c.txt"]
    )
    assert (report.renewed, notices(library)) == ((), ())
    assert len(library.build(texts).unchanged) == 3


@pytest.mark.parametrize("named", [[], ["a.txt"]])
def test_files_that_were_not_named_are_read_again_too(library, texts, named):
    seen = []
    report = library.build([texts / name for name in named], progress=seen.append)
    assert (names(report.replaced), len(report.upgraded), len(read_anew(library))) == (named, 3, 3)
    assert [(now.files, now.total_files) for now in seen] == [(1, 3), (2, 3), (3, 3)]


def test_a_scheme_is_only_for_the_files_that_were_named(library, tmp_path):
    library.build(write(tmp_path / "z.txt", ["zizuH pazyati"]), scheme="hk")
    assert [file.chosen_scheme for file in library.info().files] == [None, None, None, "hk"]


def test_a_file_that_has_gone_or_changed_keeps_its_text_and_ends_the_notice(library, texts):
    (texts / "a.txt").rename(texts / "away")
    write(texts / "b.txt", ["mayūro nṛtyati"])
    report = library.build()
    assert (names(report.renewed), read_anew(library), notices(library)) == (
        ["a.txt", "b.txt"],
        ["c.txt"],
        (),
    )
    assert [len(library.search(word)) for word in ("gajaḥ", "nadī", "mayūraḥ")] == [1, 1, 0]
    assert "remain for 2 files" in cli("info", on=library).err

    (texts / "away").rename(texts / "a.txt")
    assert names(library.build().upgraded) == ["a.txt"]
    assert names(library.build(texts).replaced) == ["b.txt"]
    assert cli("info", on=library).err == ""


def test_a_file_that_the_new_readers_refuse_keeps_its_text(library, texts, monkeypatch):
    def refuse(name, *given):
        raise interface.Unreadable(name, "is refused.")

    monkeypatch.setattr(prepare, "read_document", refuse)
    report = library.build(texts / "a.txt")
    assert [file.kept for file in report.skipped] == [True] * 3
    assert (len(report.renewed), report.replaced, notices(library)) == (3, (), ())
    assert len(library.search("gajaḥ")) == 1
    assert names(library.build(texts / "a.txt").skipped) == ["a.txt"]


def test_a_strangers_index_gets_nothing_read_that_it_does_not_already_know(library, texts, monkeypatch):
    file = library.info().files[0]
    secret = write(texts / "secret.txt", ["guhyaṃ vadati"])
    places = [str(secret), str(texts), "//server/share/a.txt", "a.txt", "\0"]
    if hasattr(os, "mkfifo"):
        os.mkfifo(texts / "pipe")
        places.append(str(texts / "pipe"))
    monkeypatch.chdir(texts)
    forged = [replace(file, source=place) for place in places] + [replace(file, archive=str(texts))]
    assert list(survey.unchanged_sources(forged)) == []
    assert [source.name for source in survey.unchanged_sources([file])] == [file.source]


def test_a_build_without_paths_does_not_declare_a_stopped_one_finished(library, texts, monkeypatch):
    def stop(progress):
        raise KeyboardInterrupt

    monkeypatch.setattr("sandhi_index.library.whoosh.writer.SEGMENT_LETTERS", 1)
    with pytest.raises(KeyboardInterrupt):
        library.build(texts, progress=stop)
    assert "same paths" in cli("build", on=library).err
    assert not library.info().complete


def test_a_build_without_paths_needs_an_index_and_takes_no_choices(library, tmp_path):
    assert "no index" in cli("build", "--index", tmp_path / "none").err
    assert not (tmp_path / "none").exists()
    assert "Name them" in cli("build", "--scheme", "hk", on=library).err


def test_chosen_columns_stay_with_a_file(tmp_path, monkeypatch):
    given, read = [], prepare.read_document
    monkeypatch.setattr(prepare, "read_document", lambda *some: given.append(some[2]) or read(*some[:2]))
    library, file = Library(tmp_path / "index"), write(tmp_path / "a.txt", ["gajo gacchati"])
    cli("build", file, "--text-column", "pāṭha", on=library)
    cli("build", file, "--text-column", "pāṭha", on=library)
    cli("build", file, "--ref-column", "id", on=library)
    cli("build", write(file, ["nadī vahati"]), on=library)
    assert [(one.text_column, one.ref_column) for one in given] == [("pāṭha", None), *[("pāṭha", "id")] * 2]
    assert "text from pāṭha and references from id" in cli("info", file, on=library).out


def test_selectors_and_a_pattern_stay_with_a_file_until_they_are_emptied(tmp_path):
    library, file = Library(tmp_path / "index"), write(tmp_path / "a.html", ["<p>gajo gacchati</p>"])
    cli("build", file, "--leave-out", "i", "--leave-out", "b.x", "--ref-pattern", r"#(\d+)", on=library)
    assert library.build(file, leave_out=["i", "b.x"]).unchanged
    (read,) = library.build(write(file, ["<p>nadī vahati sadā</p>"])).replaced
    assert (read.leave_out, read.ref_pattern) == (("i", "b.x"), r"#(\d+)")
    shown = cli("info", file, on=library).out
    assert "b.x, as chosen" in shown
    assert r"#(\d+), as chosen" in shown
    cli("build", file, "--leave-out", "", on=library)
    assert [(one.leave_out, one.ref_pattern) for one in library.info().files] == [((), r"#(\d+)")]


@pytest.mark.parametrize(
    ("flag", "value"),
    [("--leave-out", bad) for bad in ("p[", "//note", "p::before", "p:nothing")]
    + [("--ref-pattern", bad) for bad in ("(", r"\d*")],
)
def test_a_bad_selector_or_pattern_is_refused_before_an_index_is_made(tmp_path, flag, value):
    done = cli("build", write(tmp_path / "a.txt", ["gajo"]), flag, value, "--index", tmp_path / "index")
    assert flag in done.err
    assert "such as" in done.err
    assert not (tmp_path / "index").exists()


def test_info_shows_the_edition(library):
    library.build()
    assert "edition   new" in cli("info", "a.txt", on=library).out
    assert json.loads(cli("info", "a.txt", "--format", "jsonl", on=library).out)["edition"] == "new"
