"""Folders that aren't a sound index of ours."""

import json
import os
import pickle
import random
import shutil
import sys
import zlib

import pytest
from stores import contents, names, places, sentences, write, write_all
from whoosh.fields import TEXT, Schema
from whoosh.index import create_in, open_dir

from sandhi_index.analyzers.readers.interface import ReadOptions
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.update import build, remove
from sandhi_index.library.store import DamagedIndex, ForeignIndex, MissingIndex, NewerIndex
from sandhi_index.library.whoosh import writer
from sandhi_index.library.whoosh.folder import MANIFEST

TEXTS = {"a.txt": sentences(1, 30), "b.txt": sentences(2, 30)}
SUFFIXES = [".json", ".files", ".toc", ".col", ".psg"]


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


@pytest.fixture
def index(tmp_path, texts):
    build(open_store(tmp_path / "index"), [texts])
    return tmp_path / "index"


def part(index, suffix):
    return next(index.glob(f"*{suffix}"))


def listing(folder):
    return {path: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def rot(path):
    """Damage that leaves the size and the time as they were."""
    before = path.stat()
    flip(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def edit_manifest(index, change):
    """Change the manifest as a forger would, with every checksum right."""
    whole = json.loads((index / MANIFEST).read_bytes())
    commit = whole["commit"]
    for fingerprint in [
        commit["file_list"],
        commit["toc"],
        *(p for s in commit["segments"] for p in s["parts"]),
    ]:
        data = (index / fingerprint["name"]).read_bytes()
        fingerprint.update(size=len(data), crc=zlib.crc32(data))
    change(whole)
    whole["crc"] = zlib.crc32(json.dumps(commit, sort_keys=True).encode())
    (index / MANIFEST).write_text(json.dumps(whole))


HARMS = {
    "deleted": lambda path: path.unlink(),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-9]),
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "one bit": flip,
}


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damage_is_found_on_opening_and_the_way_out_works(index, texts, suffix, harm):
    store = open_store(index)
    HARMS[harm](part(index, suffix))
    with pytest.raises(DamagedIndex, match="is damaged") as error:
        store.snapshot()
    if "Delete the folder" in str(error.value):
        before = listing(index)
        with pytest.raises(DamagedIndex):
            build(store, [texts])
        assert listing(index) == before
        shutil.rmtree(index)
    build(store, [texts])
    assert contents(store) == TEXTS


@pytest.mark.parametrize("suffix", [".col", ".psg", ".toc"])
def test_silent_rot_is_found_by_the_full_check_and_from_then_on_by_everyone(index, texts, suffix):
    store = open_store(index)
    rot(part(index, suffix))
    with pytest.raises(DamagedIndex):
        store.snapshot().verify()
    with pytest.raises(DamagedIndex):
        store.snapshot()
    assert names(build(store, [texts]).repaired) == ([] if suffix == ".toc" else list(TEXTS))
    assert contents(store) == TEXTS


def test_rotten_text_is_never_shown(index):
    rot(part(index, ".psg"))
    with pytest.raises(DamagedIndex):
        open_store(index).snapshot().pieces(file << 32 for file in range(2))


def test_a_merge_does_not_pass_rot_on(index, texts):
    rot(part(index, ".col"))
    with pytest.raises(DamagedIndex):
        remove(open_store(index), [texts / "a.txt"])
    build(open_store(index), [texts])
    assert contents(open_store(index)) == TEXTS


def test_the_index_stays_damaged_until_every_lost_file_is_built_or_removed(index, texts):
    store = open_store(index)
    flip(part(index, ".col"))
    with pytest.raises(DamagedIndex, match=r"lost .*b\.txt"):
        build(store, [texts / "a.txt"])
    with pytest.raises(DamagedIndex):
        store.snapshot()
    remove(store, [texts / "b.txt"])
    assert contents(store) == {"a.txt": TEXTS["a.txt"]}


def test_a_repair_reads_only_what_was_lost_and_in_the_scheme_chosen(tmp_path, texts, monkeypatch):
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", 1)
    store, coded = open_store(tmp_path / "index"), write(tmp_path / "coded.txt", ["zaq"])
    build(store, [coded], ReadOptions("slp1"))
    column = part(tmp_path / "index", ".col")
    build(store, [texts])
    column.unlink()
    report = build(store, [texts, coded])
    assert [file.scheme for file in report.replaced] == ["slp1"] and names(report.unchanged) == list(TEXTS)


@pytest.mark.parametrize("key", ["format", "folds"])
def test_a_newer_index_is_refused_and_left_alone(index, texts, key):
    edit_manifest(index, lambda whole: whole.update({key: whole[key] + 1}))
    (index / "new.part").write_text("of a later format")
    before = listing(index)
    for use in (open_store(index).snapshot, lambda: build(open_store(index), [texts])):
        with pytest.raises(NewerIndex, match="Upgrade"):
            use()
    assert listing(index) == before


def stock_index(folder):
    writer = create_in(folder, Schema(body=TEXT)).writer()
    writer.add_document(body="somebody's work")
    writer.commit()


@pytest.mark.parametrize("fill", [stock_index, lambda folder: write(folder / "thesis.txt", ["mine"])])
def test_a_foreign_folder_is_refused_and_left_alone(tmp_path, texts, fill):
    folder = tmp_path / "theirs"
    folder.mkdir()
    fill(folder)
    before = listing(folder)
    for use in (open_store(folder).snapshot, lambda: build(open_store(folder), [texts])):
        with pytest.raises(ForeignIndex, match="not a sandhi-index index"):
            use()
    assert listing(folder) == before


def test_a_stranger_in_our_folder_stops_a_build_but_not_a_query(index, texts):
    (index / ".DS_Store").write_text("")
    build(open_store(index), [texts])
    (index / "notes.txt").write_text("mine")
    with pytest.raises(ForeignIndex, match=r"notes\.txt"):
        build(open_store(index), [texts])
    assert contents(open_store(index)) == TEXTS


def test_a_file_is_no_index(texts):
    with pytest.raises(ForeignIndex, match="is a file"):
        build(open_store(texts / "a.txt"), [texts])


def test_an_empty_folder_is_a_missing_index_until_built(tmp_path, texts):
    (tmp_path / "empty").mkdir()
    store = open_store(tmp_path / "empty")
    with pytest.raises(MissingIndex, match="build"):
        store.snapshot()
    build(store, [texts])
    assert contents(store) == TEXTS


class Hostile:
    def __init__(self, mark):
        self.mark = mark

    def __reduce__(self):
        return os.mkdir, (str(self.mark),)


def use_in_every_way(index, texts):
    store = open_store(index)
    assert contents(store) == TEXTS and places(store, "gajaH")
    build(store, [write(texts / "c.txt", ["kamalam"])])
    remove(store, [texts / "a.txt"])  # enough dead text for a merge
    assert set(contents(store)) == {"b.txt", "c.txt"}


@pytest.mark.parametrize("start", ["schema", "segments"])
def test_a_hostile_pickle_that_whoosh_would_run_is_not_run(index, texts, tmp_path, start):
    mark, path = tmp_path / "owned", part(index, ".toc")
    data, payload = path.read_bytes(), pickle.dumps(Hostile(mark), 2)
    opening = b"\x80\x02cwhoosh" if start == "schema" else bytes([0x80, pickle.HIGHEST_PROTOCOL, 0x95])
    at = data.index(opening)
    path.write_bytes(data[:at] + payload + data[at + len(payload) :])
    edit_manifest(index, lambda _: None)
    shutil.copytree(index, tmp_path / "control")
    use_in_every_way(index, texts)
    assert not mark.exists()
    with pytest.raises(Exception):  # noqa: B017 (whatever Whoosh makes of the result)
        open_dir(tmp_path / "control").searcher()
    assert mark.exists()


def test_nothing_at_all_is_unpickled(index, texts):
    loaded = []

    def watch(frame, event, function):
        if event == "c_call" and function in (pickle.load, pickle.loads):
            loaded.append(frame.f_code.co_filename)

    sys.setprofile(watch)
    try:
        use_in_every_way(index, texts)
        assert not loaded
        open_dir(index)
    finally:
        sys.setprofile(None)
    assert loaded


def test_a_manifest_cannot_name_a_file_outside_the_folder(index, texts):
    edit_manifest(index, lambda whole: whole["commit"]["toc"].update(name="../texts/a.txt"))
    with pytest.raises(DamagedIndex):
        build(open_store(index), [texts])
    assert (texts / "a.txt").exists()


@pytest.mark.parametrize("suffix", [".files", ".psg"])
def test_forged_contents_with_good_checksums_give_no_traceback(index, suffix):
    path, chance = part(index, suffix), random.Random(1)
    sound, refused = path.read_bytes(), 0
    for _ in range(150):
        data = bytearray(sound)
        data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        edit_manifest(index, lambda _: None)
        try:
            snapshot = open_store(index).snapshot()
            snapshot.pieces(
                n << 32 | order for n, file in enumerate(snapshot.files) for order in range(file.pieces)
            )
            snapshot.close()
        except DamagedIndex:
            refused += 1
    assert refused > 30
