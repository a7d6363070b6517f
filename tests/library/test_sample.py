import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from sandhi_index import Library, SandhiIndexError
from sandhi_index.library import sample


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


def phrases():
    return len(Library.sample().search('"tat tvam asi"'))


def test_every_work_is_read_and_called_a_sample():
    files = Library.sample().info().files
    assert sorted(file.passages for file in files) == [10, 28, 28, 36]
    assert all(file.work.endswith("(sample)") for file in files)
    assert phrases() == 8


def test_it_is_built_once(monkeypatch):
    phrases()
    monkeypatch.setattr(sample, "_build", None)
    assert phrases() == 8


def test_changed_texts_are_built_anew(tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "TEXTS", shutil.copytree(sample.TEXTS, tmp_path / "texts"))
    phrases()
    (sample.TEXTS / "more.txt").write_text("tat tvam asi", encoding="utf-8")
    assert phrases() == 9


def test_a_damaged_copy_is_replaced(cache):
    phrases()
    for path in cache.glob("sample-*/*"):
        path.write_bytes(b"")
    assert phrases() == 8
    (folder,) = cache.iterdir()
    assert len(Library(folder).info(verify=True).files) == 4


def test_first_uses_may_race(cache):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: phrases(), range(3))) == [8] * 3
    assert len(list(cache.iterdir())) == 1


def test_it_works_where_the_cache_cant_be_written(cache):
    cache.write_text("a file in the folder's place")
    assert phrases() == 8


def test_it_cant_be_changed(tmp_path):
    with pytest.raises(SandhiIndexError, match="can't be changed"):
        Library.sample().build(tmp_path)
