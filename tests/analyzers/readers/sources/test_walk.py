import gzip
import os
import sys
import zipfile

import pytest
from reader_samples import tarred, zipped

from sandhi_index.analyzers.readers.interface import Skipped, SourceFile, Unreadable
from sandhi_index.analyzers.readers.sources.walk import walk

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and pipes")


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def found(folder, *paths, **options):
    """By name within the folder: each file's content, or why it was not read."""
    results = []
    for item in walk(paths or [folder], **options):
        try:
            result = item.reason if isinstance(item, Skipped) else item.read()
        except Unreadable as error:
            result = error.reason
        results.append((item.name[len(str(folder.resolve())) + 1 :].replace(os.sep, "/"), result))
    return results


def test_files_come_in_order_and_once(tmp_path):
    write(tmp_path, {"b.txt": b"same", "a/c.txt": b"same"})
    paths = [tmp_path, tmp_path / "b.txt", tmp_path / "a" / ".." / "a"]
    assert found(tmp_path, *paths) == [("a/c.txt", b"same"), ("b.txt", b"same")]


def test_litter_is_ignored_and_other_things_that_are_no_texts_are_named(tmp_path):
    litter = [".git/config", "__MACOSX/a.txt", "._a.txt", ".DS_Store", "~$a.docx"]
    write(tmp_path, dict.fromkeys([*litter, ".draft.txt", "a.txt~", "index/sandhi-index.json"], b"x"))
    assert [(name, reason.split(".")[0]) for name, reason in found(tmp_path)] == [
        (".draft.txt", "is hidden"),
        ("a.txt~", "is a backup copy, and would count twice"),
        ("index", "is a search index, not a folder of texts"),
    ]


def test_a_hidden_file_is_read_when_it_is_named(tmp_path):
    write(tmp_path, {".a.txt": b"x"})
    assert found(tmp_path, tmp_path, tmp_path / ".a.txt") == [(".a.txt", b"x")]


@posix
def test_links_loops_and_pipes(tmp_path):
    write(tmp_path, {"a.txt": b"x"})
    for link, target in {"again.txt": "a.txt", "loop": ".", "self": "self", "to-nothing": "z"}.items():
        (tmp_path / link).symlink_to(target)
    os.mkfifo(tmp_path / "pipe")
    results = dict(found(tmp_path))
    assert list(results) == ["a.txt", "pipe", "self", "z"]
    assert "pipe or a device" in results["pipe"]
    assert "does not exist" in results["z"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf_8(tmp_path):
    write(tmp_path, {os.fsdecode(b"g\xeet\xe2.txt"): b"x"})
    assert found(tmp_path) == [("g\\xeet\\xe2.txt", b"x")]


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("a.zip", zipped),
        ("a.ZIP", lambda members: zipped(members, zipfile.ZIP_LZMA)),
        ("a.tar", tarred),
        ("a.tgz", tarred),
        *(
            (f"a.tar.{kind}", lambda members, kind=kind: tarred(members, kind))
            for kind in ("gz", "bz2", "xz")
        ),
    ],
)
def test_archives(tmp_path, name, pack):
    members = {
        "./gītā/a.txt": b"1",
        "__MACOSX/._a.txt": b"",
        "../b.txt.gz": gzip.compress(b"2"),
        "c.zip": zipped({"d": "3"}),
    }
    write(tmp_path, {name: pack(members)})
    assert found(tmp_path) == [
        (f"{name}/gītā/a.txt", b"1"),
        (f"{name}/b.txt.gz", b"2"),
        (f"{name}/c.zip/d", b"3"),
    ]
    assert {source.archive for source in walk([tmp_path])} == {str((tmp_path / name).resolve())}
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(("name", "pack"), [("a.zip", zipped), ("a.tar", tarred)])
def test_a_members_stamp_follows_its_content(tmp_path, name, pack):
    stamps = []
    for data in (b"gaja", b"nadi"):
        write(tmp_path, {name: pack({"same": b"x", "changed": data})})
        stamps.append([source.stamp for source in walk([tmp_path]) if isinstance(source, SourceFile)])
    assert [before == after for before, after in zip(*stamps, strict=True)] == [True, False]


def test_an_unchanged_archive_is_not_opened(tmp_path):
    write(tmp_path, {"a.zip": b"broken"})
    assert found(tmp_path, unchanged=lambda name, stamp: True) == []


@pytest.mark.parametrize("length", [1024, 1100, 1600])
def test_a_tar_cut_short_gives_its_whole_members_and_says_so(tmp_path, length):
    write(tmp_path, {"a.tar": tarred({"a": b"1", "b": b"2" * 400})[:length]})
    first, (name, reason) = found(tmp_path)
    assert (first, name) == (("a.tar/a", b"1"), "a.tar")
    assert "cut short" in reason


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.zip", zipped({"a": "1"})), ("a.txz", tarred({"a": b"1"}, "xz")), ("a.gz", gzip.compress(b"1"))],
    ids=["zip", "xz", "gz"],
)
def test_other_archives_cut_short(tmp_path, name, data):
    write(tmp_path, {name: data[:-5]})
    assert "cut short" in dict(found(tmp_path))[name]


def test_an_encrypted_member(tmp_path):
    data = bytearray(zipped({"a.txt": "1"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    write(tmp_path, {"a.zip": data})
    assert "is encrypted" in dict(found(tmp_path))["a.zip/a.txt"]


def test_a_member_that_is_there_twice_counts_once(tmp_path):
    write(tmp_path, {"a.tar": tarred([("a", b"1"), ("./a", b"2")])})
    (_, content), (_, reason) = found(tmp_path)
    assert content == b"1"
    assert "twice" in reason
