"""However Whoosh writes an index, the search gives the right documents."""

import mmap
import pickle
import pickletools

import pytest
from whoosh import fields, writing
from whoosh.filedb.filestore import FileStorage, RamStorage
from whoosh_hosts import BODIES, ELEPHANTS, HORSES, TEXTS, document, found, index_of, parse, schema_with

from sandhi_index import SandhiField, SandhiIndexError
from sandhi_index.analyzers import folds
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.plugin.column import column_letters
from sandhi_index.plugin.field import Prepared

every_body = pytest.mark.parametrize("body", BODIES)


@every_body
@pytest.mark.parametrize("storage", ["ram", "compound", "separate files"])
def test_updates_deletions_and_merges(body, storage, tmp_path):
    options = {"compound": storage == "compound"}
    index = index_of(body=body, segments=3, folder=None if storage == "ram" else tmp_path, **options)
    assert found(index, "gajaḥ") == ELEPHANTS
    writer = index.writer(**options)
    writer.update_document(**document(0, "siṃho garjati"))
    writer.update_document(**document(7, "nadyāṃ gajaḥ snāti"))
    writer.delete_by_query(parse(index, "aśvaḥ"))
    writer.commit(merge=False)
    for _ in "before", "after the merge":
        assert found(index, "gajaḥ") == {1, 5, 7}
        assert found(index, "NOT vadati") == {0, 1, 4, 7}
        assert found(index, "aśvaḥ") == set()
        index.writer(**options).commit(optimize=True)


@every_body
def test_an_older_searcher_keeps_its_documents(body, tmp_path):
    index = index_of(body=body, folder=tmp_path)
    with index.searcher() as older:
        writer = index.writer()
        writer.delete_by_term("shelf", "S-1")
        writer.commit(merge=False)
        assert found(index, "gajaḥ") == {0}
        assert older.search(parse(index, "gajaḥ")).docs() == ELEPHANTS


@every_body
def test_documents_and_segments_without_the_field(body):
    index = RamStorage().create_index(schema_with(body))
    assert found(index, "gajaḥ") == set()
    for n, texts in enumerate([[None, None], [None, TEXTS[0], "", None, TEXTS[1], None], [None]]):
        writer = index.writer()
        for i, text in enumerate(texts):
            writer.add_document(id=10 * n + i, body=text)
        writer.commit(merge=False)
    assert found(index, "gajaḥ") == {11, 14}
    index.optimize()
    assert found(index, "gajaḥ") == {11, 14}


def test_a_sparse_column_past_32768_documents():
    index = RamStorage().create_index(fields.Schema(body=SandhiField()))
    with index.writer() as writer:
        for n in range(33_000):
            writer.add_document(body=TEXTS[0] if n in (5, 32_900) else None)
    with index.searcher() as searcher:
        assert searcher.search(parse(index, "gajaḥ")).docs() == {5, 32_900}


@every_body
def test_buffered_writer_before_and_after_its_commits(body, tmp_path):
    index = FileStorage(str(tmp_path)).create_index(fields.Schema(id=fields.STORED(), body=BODIES[body]()))
    writer = writing.BufferedWriter(index, period=None, limit=5)
    for n, text in enumerate([*TEXTS, None]):
        writer.add_document(id=n, body=text)
        assert found(writer, "gajaḥ") == {doc for doc in ELEPHANTS if doc <= n}
    writer.delete_by_query(parse(index, "khādati"))
    assert found(writer, "aśvaḥ") == HORSES - {6}
    writer.close()
    assert (found(index, "gajaḥ"), found(index, "aśvaḥ")) == (ELEPHANTS, HORSES - {6})


@pytest.mark.parametrize("body", ["column", "stored text"])
def test_async_writer_waits_for_the_lock(body, tmp_path):
    index = index_of(body=body, folder=tmp_path)
    blocking = index.writer()
    waiting = writing.AsyncWriter(index, delay=0.01)
    waiting.add_document(**document(8, "gajo 'tra"))
    waiting.commit()
    blocking.cancel()
    waiting.join()
    assert found(index, "gajaḥ") == ELEPHANTS | {8}


@pytest.mark.parametrize("body", ["column", "positions"])
@pytest.mark.parametrize("multisegment", [False, True])
def test_multiprocess_writer(body, multisegment, tmp_path):
    index = index_of(TEXTS * 4, body, folder=tmp_path, procs=2, batchsize=3, multisegment=multisegment)
    assert found(index, "gajaḥ") == {n for n in range(32) if n % 8 in ELEPHANTS}


@every_body
def test_the_indexed_text_is_searched_where_another_is_stored(body):
    index = RamStorage().create_index(schema_with(body))
    with index.writer() as writer:
        for n, text in enumerate(TEXTS * 20):
            writer.add_document(id=n, body=text)
        writer.add_document(id=999, body="siṃho vane garjati", _stored_body="aśvo")
    assert found(index, "siṃhaḥ") == {999}
    assert 999 not in found(index, "aśvaḥ")


def test_prepared_cells_and_a_scheme():
    index = RamStorage().create_index(schema_with(SandhiField(stored=True, scheme="Harvard-Kyoto")))
    with index.writer() as writer:
        writer.add_document(id=0, body="azvo dhAvati")
        writer.add_document(id=1, body=Prepared(cells_of("अश्वस्तत्र")), _stored_body="अश्वस्तत्र")
        writer.add_document(id=2, body=["azvaH", "khAdati"])
        with pytest.raises(ValueError, match="Decode it"):
            index.schema["body"].to_column_value("aśvaḥ".encode())
    assert found(index, "aśvaḥ") == {0, 1, 2}


@pytest.mark.parametrize("compound", [True, False])
def test_letters_are_mapped_once(compound, tmp_path, monkeypatch):
    index = index_of(folder=tmp_path, compound=compound)
    loaded, load = [], Letters.load
    monkeypatch.setattr(
        Letters, "load", lambda body, **more: loaded.append(type(body.obj)) or load(body, **more)
    )
    with index.reader() as reader:
        assert column_letters(reader, "body")[0][2] == cells_of(TEXTS[2])
        assert column_letters(reader, "body") is column_letters(reader, "body")
    assert loaded == [mmap.mmap]


def test_a_lost_column_is_an_error_and_not_an_empty_answer(tmp_path):
    index = index_of(folder=tmp_path, compound=False)
    next(tmp_path.glob("*.body.col")).unlink()
    with pytest.raises(SandhiIndexError, match="lost the letters"):
        found(index, "gajaḥ")


def test_the_pickled_field_names_one_class_and_the_folds():
    field = SandhiField(stored=True)
    field.analyzer("gajaḥ")
    pickled = pickle.dumps(field, 2)
    classes = [name for op, name, _ in pickletools.genops(pickled) if op.name == "GLOBAL"]
    assert classes == ["sandhi_index.plugin.field SandhiField"]
    assert vars(pickle.loads(pickled)) == {
        "stored": True,
        "scheme": "iast",
        "field_boost": 1,
        "folds": folds.VERSION,
    }


def test_an_index_with_newer_folds_is_refused(monkeypatch):
    index = index_of()
    monkeypatch.setattr(folds, "VERSION", folds.VERSION - 1)
    with pytest.raises(SandhiIndexError, match="newer"):
        found(index, "gajaḥ")
