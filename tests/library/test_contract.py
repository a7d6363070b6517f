"""What a library does, whichever back end holds it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from shelves import cli, tei
from stores import names, write, write_all

from sandhi_index import Library
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.analyzers.readers.interface import ReadOptions
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.prepare import ReadJob, prepare
from sandhi_index.library.store import ORDER_BITS, BusyIndex, MissingIndex, StoreError

TEXTS = {
    "a.txt": ["agnir jvalati vane", "rāmo vanaṃ gacchati", "sītāpi gacchati"],
    "b.txt": ["तत्राग्निश्च वायुश्च", "नदी वहति"],
}


@pytest.fixture(params=["whoosh", pytest.param("opensearch", marks=pytest.mark.cluster)])
def library(request, tmp_path):
    location = request.getfixturevalue("url") if request.param == "opensearch" else tmp_path / "index"
    with Library(location) as library:
        yield library


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


def found(library, query):
    return [(*names([hit]), hit.position, hit.match) for hit in library.search(query).hits(0, sort="place")]


def stage(writer, path, text):
    """Store a file's pieces without committing them."""
    staging = writer.new_staging_writer()
    staging.add(prepare(ReadJob(str(path.resolve()), "staged", None, ReadOptions(), text.encode())))
    return staging.finish()


def test_nothing_is_there_before_a_build(library):
    for use in (library.info, lambda: library.search("agniḥ"), lambda: library.remove("a.txt")):
        with pytest.raises(MissingIndex, match="build"):
            use()


def test_a_build_can_be_searched_and_read(library, texts):
    assert names(library.build(texts).added) == ["a.txt", "b.txt"]
    assert found(library, "agniḥ") == [("a.txt", 0, "agnir"), ("b.txt", 0, "ाग्निश्")]
    assert found(library, "gajaḥ") == []
    (hit,) = library.search("rāmaḥ").hits()
    assert (hit.line, hit.text, hit.word) == (3, "rāmo vanaṃ gacchati", "rāmaḥ")
    assert [passage.text for passage in library.context(hit.source, hit.position)] == TEXTS["a.txt"]
    info = library.info(verify=True)
    assert ([file.passages for file in info.files], info.complete) == ([3, 2], True)
    assert info.size > 0


def test_only_what_changed_is_built_again(library, texts):
    library.build(texts)
    assert names(library.build(texts).unchanged) == ["a.txt", "b.txt"]
    reader = Library(library.location)
    assert len(found(reader, "gacchati")) == 2
    write(texts / "a.txt", ["gajo gacchati"])
    report = library.build(texts)
    assert (names(report.replaced), names(report.unchanged)) == (["a.txt"], ["b.txt"])
    assert found(reader, "gacchati") == [("a.txt", 0, "gacchati")]
    assert found(reader, "rāmaḥ") == []


def test_removing_files_down_to_none(library, texts):
    library.build(texts)
    with pytest.raises(StoreError, match="not in the index"):
        library.remove([texts / "a.txt", texts / "c.txt"])
    assert names(library.remove(texts / "a.txt")) == ["a.txt"]
    assert [name for name, *_ in found(library, "agniḥ")] == ["b.txt"]
    library.remove(texts)
    assert (library.info(verify=True).files, found(library, "agniḥ")) == ((), [])
    assert len(library.build(texts).added) == 2


def test_a_stopped_build_shows_whole_files_and_says_so(library, texts):
    library.build(texts)
    with open_store(library.location).writer(create=True) as writer:
        writer.commit(stage(writer, texts / "a.txt", "gajo gacchati"))
        stage(writer, texts / "b.txt", "aśvo gacchati")
    assert found(library, "gacchati") == [("a.txt", 0, "gacchati")]
    assert len(found(library, "nadī")) == 1
    assert "was stopped" in library.search("nadī").notices[0]
    assert names(library.build(texts).replaced) == ["a.txt"]
    assert found(library, "gacchati") == [("a.txt", 1, "gacchati"), ("a.txt", 2, "gacchati")]
    assert library.info(verify=True).complete


def test_one_writer_at_a_time_and_its_memo_is_kept(library, texts):
    library.build(texts)
    store = open_store(library.location)
    with store.writer(create=True) as writer:
        with pytest.raises(BusyIndex):
            library.build(texts)
        writer.finish(memo="smṛti")
    with store.writer(create=False) as writer:
        assert (writer.memo, names(writer.files)) == ("smṛti", ["a.txt", "b.txt"])


def test_the_catalogue_is_kept_through_every_change(library, texts):
    library.build(texts)
    store = open_store(library.location)
    with closing(store.snapshot()) as before:
        with store.writer(create=False) as writer:
            assert writer.catalogue == ""
            writer.finish(catalogue="kāvya\n\udcff")
        assert (before.catalogue, before.is_current()) == ("", False)
    write(texts / "a.txt", ["gajo gacchati"])
    library.build(texts)
    library.remove(texts / "b.txt")
    with closing(store.snapshot()) as after:
        assert (after.catalogue, after.is_complete()) == ("kāvya\n\udcff", True)
    with store.writer(create=False) as writer:
        writer.finish(catalogue="")
    with closing(store.snapshot()) as emptied:
        assert emptied.catalogue == ""


def test_stored_cells_come_in_the_order_asked(library, texts):
    library.build(texts)
    ids = [1 << ORDER_BITS | 1, 0, 2, 0]
    with closing(open_store(library.location).snapshot()) as snapshot:
        assert snapshot.cells(ids) == [cells_of(piece.text) for piece in snapshot.pieces(ids)]
        assert snapshot.cells([]) == []


def test_results_outlast_the_adding_of_files(library, texts):
    library.build(texts / "b.txt")
    results = library.search("agniḥ")
    library.build(texts)
    assert [hit.text for hit in results] == [TEXTS["b.txt"][0]]


def test_operators_and_scopes(library, tmp_path):
    write(tmp_path / "t/one.xml", [tei("Vanagītā", "Kavi", "rāmo gacchati", "vane", "sītā tiṣṭhati")])
    write(tmp_path / "t/two.xml", [tei("Nagarakathā", "Muni", "sītā gacchati", "rāmaś ca sītā ca")])
    library.build(tmp_path / "t")

    def passages(query):
        return sorted({(name[:3], position) for name, position, _ in found(library, query)})

    assert passages("rāmaḥ AND sītā") == [("two", 1)]
    assert passages("vane OR tiṣṭhati") == [("one", 1), ("one", 2)]
    assert passages("sītā NOT gacchati") == [("one", 2), ("two", 1)]
    assert passages("sītā work:gita") == passages("sītā NOT author:muni") == [("one", 2)]
    assert passages("sītā work:nothing") == []
    assert passages("rāmaḥ NEAR/5 sītā work:gita") == [("one", 0), ("one", 2)]
    assert passages("rāmaḥ NEAR/4 sītā work:gita") == []
    rows = library.count("sītā", by="author")
    assert sorted(row.likely + row.possible for row in rows) == [1, 2]


def test_a_passage_that_was_cut_is_still_one(library, tmp_path):
    library.build(write(tmp_path / "long.txt", ["agnir " + "nadī vahati " * 5_000 + "gajaḥ", "agnir eva"]))
    assert library.info().files[0].pieces > 3
    assert len(library.search("vahati")) == 5_000
    assert [match for *_, match in found(library, "agniḥ AND gajaḥ")] == ["agnir", "gajaḥ"]
    assert [hit.text for hit in library.search("agniḥ NOT gajaḥ")] == ["agnir eva"]
    assert library.search("vahati").dispersion(4)[0].evenness > 0.99


def test_results_go_past_ten_thousand(library, tmp_path):
    library.build(write(tmp_path / "many.txt", ["gajo gacchati"] * 10_050))
    results = library.search("gacchati")
    assert [hit.position for hit in results.stream(sort="place")] == list(range(10_050))


def test_threads_share_a_library(library, texts):
    library.build(texts)
    with ThreadPoolExecutor(4) as pool:
        totals = pool.map(lambda word: len(library.search(word).hits()), ["agniḥ", "nadī"] * 8)
    assert list(totals) == [2, 1] * 8


def test_the_commands(library, texts):
    assert cli("build", texts, on=library).status == 0
    assert [row["line"] for row in cli("query", "gacchati", "--format", "jsonl", on=library).records] == [
        3,
        5,
    ]
    assert cli("query", "gajaḥ", on=library).status == 1
    assert cli("count", "agniḥ", on=library).status == 0
    assert "b.txt" in cli("info", on=library).out
    assert cli("remove", texts / "b.txt", on=library).status == 0
    assert "b.txt" not in cli("info", on=library).out
