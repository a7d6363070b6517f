"""However a build ends, each file is in the index whole, old or new, and the next build completes."""

import errno
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pytest
from stores import contents, sentences, write_all
from whoosh.index import open_dir

from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.update import build
from sandhi_index.library.store import BusyIndex, MissingIndex, StoreError
from sandhi_index.library.whoosh import writer
from sandhi_index.library.whoosh.folder import LOCK

posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")

OLD = {f"{number}.txt": sentences(number, 4) for number in range(4)}
NEW = {**OLD, **{f"{number}.txt": sentences(100 + number, 4) for number in (1, 2, 4)}}
SMALL_SEGMENTS = 200

PREAMBLE = f"""
import os, signal, sys
from sandhi_index.library.build import workers
from sandhi_index.library.build.update import build
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.store import StoreError
from sandhi_index.library.whoosh import writer
writer.SEGMENT_LETTERS = {SMALL_SEGMENTS}
index, texts = sys.argv[1:3]
"""

# Forks one build for each moment, which is killed just before its nth change to the folder.
KILLED_AT_EACH_STEP = """
import itertools, shutil
build(open_store(index + "-warm"), [texts])
for moment in itertools.count():
    folder = f"{index}-{moment}"
    if os.path.exists(index):
        shutil.copytree(index, folder)
    if not os.fork():
        steps = itertools.count()
        def hook(event, arguments):
            writes = arguments[1] != "r" if event == "open" else event in ("os.rename", "os.remove")
            if writes and str(arguments[0]).startswith(folder) and next(steps) == moment:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(hook)
        build(open_store(folder), [texts])
        os._exit(0)
    if os.waitstatus_to_exitcode(os.wait()[1]) != -signal.SIGKILL:
        break
print(moment)
"""

WITH_WORKERS = """
workers.MIN_BYTES_FOR_WORKERS, workers.worker_count = 1, lambda: 2
signal.signal(signal.SIGINT, signal.default_int_handler)
start = workers._WorkerPool.start
def announcing(crew, *arguments):
    started = start(crew, *arguments)
    print(*(worker.process.pid for worker in crew._workers), flush=True)
    return started
workers._WorkerPool.start = announcing
try:
    build(open_store(index), [texts])
    signal.pause()
except KeyboardInterrupt:
    sys.exit(130)
except StoreError as error:
    sys.exit(str(error))
"""


@pytest.fixture(autouse=True)
def small_segments(monkeypatch):
    monkeypatch.setattr(writer, "SEGMENT_LETTERS", SMALL_SEGMENTS)


@pytest.fixture
def update(tmp_path):
    """An index of the old texts, beside the new ones."""
    index, texts = tmp_path / "index", write_all(tmp_path / "texts", OLD)
    build(open_store(index), [texts])
    return index, write_all(texts, {name: text for name, text in NEW.items() if text != OLD.get(name)})


def start(script, index, texts):
    command = [sys.executable, "-c", PREAMBLE + script, index, texts]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes)


def assert_whole_then_completes(index, texts, old=OLD, new=NEW):
    store = open_store(index)
    try:
        held = contents(store)
    except MissingIndex:
        held = {}
    else:
        assert held in (old, new) or not store.snapshot().is_complete()
        with open_dir(index).reader() as reader:
            assert all(reader.stored_fields(number)["text"] for number in reader.all_doc_ids())
    assert set(old) <= set(held)
    assert all(text in (old.get(name), new[name]) for name, text in held.items())
    build(store, [texts])
    assert contents(store) == new
    snapshot = store.snapshot()
    assert snapshot.is_complete()
    assert snapshot.size() == sum(path.stat().st_size for path in index.iterdir() if path.name != LOCK)
    return held


def has_ended(pid):
    listed = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True)
    return listed.stdout.strip()[:1] in ("", "Z")


@posix
@pytest.mark.parametrize("first", [False, True], ids=["update", "first build"])
def test_kill_9_before_each_change_to_the_folder(update, first):
    index, texts = update
    if first:
        shutil.rmtree(index)
        for name in ("2.txt", "3.txt", "4.txt"):
            (texts / name).unlink()
    old, new = ({}, {name: NEW[name] for name in ("0.txt", "1.txt")}) if first else (OLD, NEW)
    output, errors = start(KILLED_AT_EACH_STEP, index, texts).communicate(timeout=300)
    assert not errors and int(output) > 30
    states = [assert_whole_then_completes(Path(f"{index}-{n}"), texts, old, new) for n in range(int(output))]
    assert old in states and new in states


@posix
@pytest.mark.skipif(not shutil.which("ps"), reason="looks for the workers with ps")
@pytest.mark.parametrize(("seed", "stop"), list(enumerate(["SIGKILL", "SIGKILL", "SIGKILL", "SIGINT"])))
def test_a_build_with_workers_is_stopped_at_a_seeded_moment(update, seed, stop):
    index, texts = update
    more = {f"more{number}.txt": sentences(number, 4) for number in range(25)}
    process = start(WITH_WORKERS, index, write_all(texts, more))
    workers = process.stdout.readline().split()
    time.sleep(random.Random(seed).uniform(0, 0.12))
    os.killpg(process.pid, getattr(signal, stop))  # as a terminal does
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130 if stop == "SIGINT" else -signal.SIGKILL, "")
    deadline = time.monotonic() + 30
    while not all(map(has_ended, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    assert len(workers) == 2
    assert_whole_then_completes(index, texts, new={**NEW, **more})


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_or_ctrl_c_at_each_write(update, fault):
    index, texts = update
    for moment in count():
        folder = shutil.copytree(index, Path(f"{index}-{moment}"))
        steps = count()

        def failing(handle, steps=steps, moment=moment):
            if next(steps) == moment:
                raise fault

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "fsync", failing)
            try:
                build(open_store(folder), [texts])
            except (StoreError, KeyboardInterrupt) as error:
                assert error is fault or "disk is full" in str(error)
        assert_whole_then_completes(folder, texts)
        if next(steps) <= moment:
            break
    assert moment > 10


@posix
def test_the_system_refuses_a_write_in_a_worker(update):
    index, texts = update
    large = {"large.txt": sentences(0, 2000)}
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))"
    _, errors = start(limit + WITH_WORKERS, index, write_all(texts, large)).communicate(timeout=60)
    assert "disk is full" in errors and errors.count("\n") == 1
    assert all(path.stat().st_size < 30_000 for path in index.iterdir())  # its space was given back
    assert_whole_then_completes(index, texts, new={**NEW, **large})


@posix
def test_all_that_a_commit_names_is_on_the_disk_before_it(update, monkeypatch):
    index, texts = update
    synced, commits = {path.stat().st_ino for path in index.iterdir()}, []
    replace = os.replace

    def checking(source, target):
        assert {path.stat().st_ino for path in index.iterdir()} <= synced
        assert index.stat().st_ino in synced
        synced.remove(index.stat().st_ino)
        commits.append(target)
        replace(source, target)

    def touching(path, **options):
        touch(path, **options)
        synced.discard(path.stat().st_ino)  # the number may have been another file's

    touch = Path.touch
    monkeypatch.setattr(Path, "touch", touching)
    monkeypatch.setattr(os, "fsync", lambda handle: synced.add(os.fstat(handle).st_ino))
    monkeypatch.setattr(Path, "replace", checking)
    build(open_store(index), [texts])
    assert commits and index.stat().st_ino in synced


def test_a_second_writer_is_refused_and_disturbs_nothing(update):
    index, texts = update
    refusals = []

    def intrude(_):
        with pytest.raises(BusyIndex, match="Another process is writing") as refusal:
            build(open_store(index), [texts])
        refusals.append(refusal)

    build(open_store(index), [texts], progress=intrude)
    assert refusals and contents(open_store(index)) == NEW
