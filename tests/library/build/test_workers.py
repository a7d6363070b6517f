import subprocess
import sys

import pytest
from stores import contents, names, sentences, write_all

from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build import workers
from sandhi_index.library.build.update import build
from sandhi_index.library.store import StoreError
from sandhi_index.library.whoosh import writer

TEXTS = {f"{number:03}.txt": sentences(number, 10) for number in range(150)}


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


@pytest.fixture
def started(monkeypatch):
    """Makes any build use workers, and lists their processes."""
    processes = []
    popen = subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: processes.append(popen(*a, **k)) or processes[-1]
    )
    monkeypatch.setattr(workers, "MIN_BYTES_FOR_WORKERS", 1)
    monkeypatch.setattr(workers, "worker_count", lambda: 2)
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", 10_000)
    return processes


def test_workers_build_the_same_index_and_then_end(tmp_path, texts, started):
    (texts / "scan.pdf").write_bytes(b"%PDF-1.7\n\0")
    store = open_store(tmp_path / "index")
    assert names(build(store, [texts]).skipped) == ["scan.pdf"]
    assert contents(store) == TEXTS
    assert [process.poll() is not None for process in started] == [True, True]


def test_a_small_build_starts_no_process(tmp_path, texts, monkeypatch):
    monkeypatch.delattr(subprocess, "Popen")
    assert len(build(open_store(tmp_path / "index"), [texts]).added) == len(TEXTS)


def test_where_workers_cannot_start_the_build_does_without(tmp_path, texts, started, monkeypatch):
    monkeypatch.setattr(workers, "_WORKER_SCRIPT", "raise SystemExit(1)")
    store = open_store(tmp_path / "index")
    build(store, [texts])
    assert started and contents(store) == TEXTS


def test_a_worker_that_dies_is_an_error_and_the_next_build_completes(tmp_path, texts, started, monkeypatch):
    store = open_store(tmp_path / "index")
    with pytest.raises(StoreError, match="worker process was stopped"):
        build(store, [texts], progress=lambda _: started[0].kill())
    monkeypatch.undo()
    build(store, [texts])
    assert contents(store) == TEXTS


def test_a_script_needs_no_main_guard_and_the_current_folder_is_not_imported_from(tmp_path, texts):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, sys\n"
        "multiprocessing.set_start_method('spawn')\n"
        "from sandhi_index.library.build import update, workers; from sandhi_index.library import back_ends\n"
        "workers.MIN_BYTES_FOR_WORKERS, workers.worker_count = 1, lambda: 2\n"
        "del workers.JobRunner\n"  # so that only workers can do the work
        "print(len(update.build(back_ends.open_store('../index'), [sys.argv[1]]).added))\n"
    )
    (tmp_path / "here").mkdir()
    (tmp_path / "here" / "numpy.py").write_text("raise SystemExit(1)")
    command = [sys.executable, tmp_path / "script.py", texts]
    done = subprocess.run(command, cwd=tmp_path / "here", capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == (f"{len(TEXTS)}\n", "")
