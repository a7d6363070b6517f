import errno
import random
import shutil
import threading
import zlib

import numpy as np
import pytest
from shelves import plain
from stores import WORDS, contents, places, sentences, write, write_all
from whoosh.index import open_dir
from whoosh.query import Every, FuzzyTerm, Prefix
from whoosh.query import Term as StockTerm

from sandhi_index.analyzers.normalise import cells_of_all
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.update import build, remove
from sandhi_index.library.whoosh import folder, writer
from sandhi_index.library.whoosh.writer import MAX_DEAD_SHARE, segments_to_merge
from sandhi_index.matching.finder import find
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term
from sandhi_index.plugin.parser import SandhiQueryParser

TEXTS = {"a.txt": sentences(1, 400), "b.txt": sentences(2, 5), "c.txt": sentences(3, 5)}


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


@pytest.fixture
def store(tmp_path, texts):
    store = open_store(tmp_path / "index")
    build(store, [texts])
    return store


def scanned(texts, word):
    """What `places` should give, by a plain scan of each file."""
    found = []
    for name, passages in sorted(texts.items()):
        cells = cells_of_all(passages)
        before = np.cumsum([0, *map(len, cells)])
        matches = find(Term((word,)), [Letters.of(cells)], graded=False)
        found += [
            (name, n, before[n] + start) for n, start in zip(matches.passage, matches.start, strict=True)
        ]
    return found


@pytest.mark.parametrize("seed", range(2))
def test_after_any_updates_the_hits_are_those_of_a_scan_and_the_index_stays_small(
    tmp_path, monkeypatch, seed
):
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", 8_000)
    chance, model, store = random.Random(seed), {}, open_store(tmp_path / "index")
    for _ in range(60):
        name = f"{chance.randrange(25)}.txt"
        if name in model and chance.random() < 0.3:
            del model[name]
            remove(store, [tmp_path / name])
        else:
            model[name] = sentences(chance.random(), chance.choice([1, 3, 10, 60]))
            build(store, [write(tmp_path / name, model[name])])
        snapshot = store.snapshot()
        (batch,) = snapshot.batches(None, None)
        live = sum(file.letters for file in snapshot.files)
        assert len(batch.texts) <= 9 + live // 4_000
        assert live >= (1 - MAX_DEAD_SHARE) * batch.spans()[1].sum()
        if chance.random() < 0.3:
            word = chance.choice(["gajaH", "rAmaH", "vanam"])
            assert places(store, word) == scanned(model, word)
    assert contents(store) == model


def test_a_removal_stands_though_there_is_no_room_to_merge(store, texts, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = store.snapshot().size()
    with monkeypatch.context() as patch:
        patch.setattr(writer._SegmentWriter, "finish", full)
        remove(store, [texts / "a.txt"])
    assert set(contents(store)) == {"b.txt", "c.txt"} and store.snapshot().size() > before / 2
    build(store, [texts / "b.txt"])
    assert store.snapshot().size() < before / 2


def test_a_little_dead_text_and_a_few_small_segments_are_left_alone():
    full = {f"full{number}": (1000, 1000) for number in range(9)}
    assert segments_to_merge({**full, "worn": (1000, 600), "a": (5, 5), "b": (5, 5), "c": (5, 5)}, 1000) == []
    assert segments_to_merge({**full, **dict.fromkeys("abcd", (5, 5)), "e": (300, 300)}, 1000) == list("abcd")
    assert segments_to_merge({"sound": (1000, 990), "worn": (1000, 400)}, 1000) == ["worn"]


def test_a_batch_tells_files_units_and_runs_apart(store, texts, tmp_path):
    write(texts / "b.txt", ["nadī", " ".join(WORDS * 500), "gajaḥ"])
    build(store, [texts])
    (batch,) = store.snapshot().batches(None, None)
    assert batch.files().tolist() == [0] * 400 + [-1] * 5 + [2] * 5 + [1] * 5
    assert np.diff(batch.units()).tolist() == [1] * 411 + [0, 0, 1]
    assert np.flatnonzero(np.diff(batch.runs())).tolist() == [399, 404, 409]
    assert batch.ids(np.array([414, 3, 405])).tolist() == [1 << 32 | 4, 3, 2 << 32]


def test_pieces_come_in_the_order_asked(store):
    pieces = store.snapshot().pieces([2 << 32 | 4, 399, 0, 399])
    a, c = TEXTS["a.txt"], TEXTS["c.txt"]
    assert [(piece.text, piece.line) for piece in pieces] == [
        (c[4], 9),
        (a[399], 799),
        (a[0], 1),
        (a[399], 799),
    ]
    assert store.snapshot().pieces([]) == []
    with pytest.raises(IndexError):
        store.snapshot().pieces([400])


def test_a_snapshot_keeps_its_commit_and_knows_of_a_newer(store, texts):
    snapshot = store.snapshot()
    assert snapshot.is_current()
    remove(store, [texts])
    assert not snapshot.is_current()
    snapshot.verify()
    assert snapshot.pieces([7])[0].text == TEXTS["a.txt"][7]


def test_readers_see_only_whole_commits_during_builds(store, texts):
    versions = [sentences(seed, 400) for seed in range(1, 9)]
    seen, done = [], threading.Event()

    def read():
        while not done.wait(0.001):
            try:
                seen.append([piece.text for piece in store.snapshot().pieces(range(400))] in versions)
            except Exception as error:
                seen.append(error)

    readers = [threading.Thread(target=read) for _ in range(2)]
    for reader in readers:
        reader.start()
    try:
        for version in versions:
            build(store, [write(texts / "a.txt", version)])
    finally:
        done.set()
        for reader in readers:
            reader.join()
    assert set(seen) == {True}


def test_a_commit_in_the_middle_of_opening_is_no_damage(store, texts, monkeypatch):
    read_checked = folder.read_checked

    def overtaken(*arguments):
        monkeypatch.undo()
        remove(store, [texts / "a.txt"])
        return read_checked(*arguments)

    monkeypatch.setattr("sandhi_index.library.whoosh.manifest.read_checked", overtaken)
    assert len(store.snapshot().files) == 2


def test_a_copy_answers_with_the_sources_gone_and_is_read_in_full_only_once(
    store, texts, tmp_path, monkeypatch
):
    expected = places(store, "gajaH")
    copy = open_store(
        shutil.copytree(tmp_path / "index", tmp_path / "ग्रन्थ copy", copy_function=shutil.copyfile)
    )
    shutil.rmtree(texts)
    shutil.rmtree(tmp_path / "index")
    assert contents(copy) == TEXTS
    monkeypatch.delattr(folder, "_file_crc")
    assert places(copy, "gajaH") == expected


def test_a_host_searches_it_as_a_whoosh_index(store, texts, tmp_path):
    for verse in ("purā kamalaṃ vikasati", "tatra kamalam asti"):
        build(store, [write(texts / "b.txt", ["nadī vahati", verse]), write(texts / "d.txt", ["kamalañ ca"])])
    index = open_dir(tmp_path / "index")
    assert index.doc_count() == 400 + 2 + 5 + 1
    with index.searcher() as searcher:
        query = SandhiQueryParser("text", index.schema).parse("kamalam")
        first, second = searcher.search(query, sortedby="work")
        source = str((texts / "b.txt").resolve())
        fields = {"ref": "line 3", "line": 3, "work": "b", "author": "", "scheme": "iast", "source": source}
        assert first.fields() == {"text": "tatra kamalam asti", **fields}
        assert second["text"] == "kamalañ ca"
        assert ">kamalam<" in first.highlights("text")


def test_a_host_filters_and_groups_by_work_and_keeps_its_commit(store, texts, tmp_path):
    build(
        store, [write(texts / "b.txt", ["kamalam", "nadī", "kamalam"]), write(texts / "bb.txt", ["kamalam"])]
    )
    index = open_dir(tmp_path / "index")
    with index.searcher() as searcher:
        remove(store, [texts])
        parse = SandhiQueryParser("text", searcher.schema).parse
        assert [hit["line"] for hit in searcher.search(parse("kamalam AND work:b"))] == [1, 5]
        assert len(searcher.search(parse("kamalam"), mask=StockTerm("work", "b"))) == 1
        groups = searcher.search(parse("kamalam"), groupedby="work").groups()
        assert {work: len(hits) for work, hits in groups.items()} == {"b": 2, "bb": 1}
        queries = (Prefix("work", "b"), FuzzyTerm("work", "bbb"), StockTerm("work", "z"), Every("text"))
        assert [len(searcher.search(query, limit=None)) for query in queries] == [4, 1, 0, 409]


@pytest.mark.parametrize("writes_with_zlib", [False, True])
def test_isal_and_zlib_read_each_others_blocks(tmp_path, monkeypatch, writes_with_zlib):
    isal = pytest.importorskip("isal.isal_zlib")
    writer, reader = (zlib, isal) if writes_with_zlib else (isal, zlib)
    monkeypatch.setattr("sandhi_index.library.whoosh.segment.zlib", writer)
    library = plain(tmp_path, *TEXTS["a.txt"])
    monkeypatch.setattr("sandhi_index.library.whoosh.segment.zlib", reader)
    read = library.context(library.info().files[0].source, 0, before=0, after=1_000)
    assert [passage.text for passage in read] == TEXTS["a.txt"]
