"""Builds and searches on the real cluster that something gets in the way of."""

import json

import pytest
from clusters import call, send, stored_texts, through
from stores import names, sentences, write, write_all

from sandhi_index import Library
from sandhi_index.analyzers.readers.interface import ReadOptions
from sandhi_index.errors import QueryError
from sandhi_index.library.back_ends import open_store
from sandhi_index.library.build.prepare import ReadJob, prepare
from sandhi_index.library.opensearch import writer
from sandhi_index.library.opensearch.client import ClusterError
from sandhi_index.library.opensearch.snapshot import ChangedIndex
from sandhi_index.library.store import BusyIndex, DamagedIndex, ForeignIndex, NewerIndex

pytestmark = pytest.mark.cluster

OLD = {"a.txt": sentences(1, 30), "b.txt": sentences(2, 30)}
NEW = {"a.txt": sentences(3, 20), "b.txt": sentences(4, 40)}


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", OLD)


@pytest.fixture
def library(url, texts):
    library = Library(url)
    library.build(texts)
    return library


def passages(texts):
    return sorted(passage for file in texts.values() for passage in file)


def shown(url):
    """Each file's passages as a search finds them."""
    found = {}
    for hit in Library(url).search("*a* OR sītā").hits(0, sort="place"):
        found.setdefault(*names([hit]), {})[hit.position] = hit.text
    return {name: list(texts.values()) for name, texts in found.items()}


def failing_items(status, times):
    """A proxy that holds back every other item of the first bulk requests, and reports those as failed."""
    sizes = []

    def respond(asked):
        if "/_bulk" not in asked.path or b'"text"' not in asked.body:
            return asked.forward()
        lines = asked.body.splitlines(keepends=True)
        actions = [b"".join(pair) for pair in zip(lines[::2], lines[1::2], strict=True)]
        sizes.append(len(actions))
        if len(sizes) > times:
            return asked.forward()
        items = [{"index": {"status": status, "error": {"reason": "no room"}}}] * len(actions)
        items[::2] = asked.forward(b"".join(actions[::2]))[1]["items"]
        return 200, {"items": items}

    return respond, sizes


def test_only_the_items_that_got_429_are_sent_again(url, texts):
    respond, sizes = failing_items(429, 2)
    with through(url, respond) as proxy:
        Library(proxy).build(texts)
    assert sizes == [60, 30, 15]
    assert (shown(url), stored_texts(url)) == (OLD, passages(OLD))


@pytest.mark.parametrize(("status", "tries"), [(400, 1), (429, 4)])
def test_an_item_that_fails_for_good_stops_the_build(library, url, texts, status, tries):
    write_all(texts, NEW)
    respond, sizes = failing_items(status, 99)
    with through(url, respond) as proxy, pytest.raises(ClusterError, match="no room"):
        Library(proxy).build(texts)
    assert (len(sizes), shown(url)) == (tries, OLD)
    library.build(texts)
    assert (shown(url), stored_texts(url)) == (NEW, passages(NEW))


def test_a_build_cut_off_at_any_write_loses_and_doubles_nothing(library, url, texts, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.opensearch.writer.LETTERS_PER_COMMIT", 1)
    monkeypatch.setattr(writer, "HEARTBEATS_TO_WAIT", 0)
    before, after, writes, last = OLD, NEW, 0, 0

    def respond(asked):
        nonlocal writes
        writes += "/_bulk" in asked.path or (asked.method == "PUT" and "/head" in asked.path)
        return None if writes > last else asked.forward()

    with through(url, respond) as proxy:
        for last in range(30):  # noqa: B007 (the proxy reads it)
            write_all(texts, after)
            writes = 0
            try:
                Library(proxy).build(texts)
                break
            except ClusterError:
                now = shown(url)
                assert all(now[name] in (before[name], after[name]) for name in before)
            library.build(texts)
            assert (shown(url), stored_texts(url)) == (after, passages(after))
            before, after = after, before
    assert 8 <= last < 29


def test_a_write_whose_answer_is_lost_does_no_harm(url, texts):
    answered = set()

    def respond(asked):
        reply, request = asked.forward(), (asked.method, asked.path, asked.body)
        if request in answered:
            return reply
        answered.add(request)
        return None

    with through(url, respond) as proxy:
        Library(proxy).build(texts)
    assert (shown(url), stored_texts(url)) == (OLD, passages(OLD))


def test_the_lease_of_a_killed_build_lapses(library, url, texts, monkeypatch):
    monkeypatch.setattr(writer, "HEARTBEAT_SECONDS", 0.02)
    call("PUT", f"{url}/_doc/lease", {"beat": "last"})
    assert len(library.build(texts).unchanged) == 2


def test_a_build_that_was_taken_for_dead_can_commit_nothing(library, url, texts, monkeypatch):
    monkeypatch.setattr(writer, "HEARTBEATS_TO_WAIT", 0)
    with open_store(url).writer(create=False) as overtaken:
        staging = overtaken.new_staging_writer()
        staging.add(prepare(ReadJob("late.txt", "", None, ReadOptions(), b"gajo gacchati")))
        staged = staging.finish()
        library.build(write_all(texts, NEW))
        for step in (lambda: overtaken.commit(staged), overtaken.finish):
            with pytest.raises(BusyIndex, match="taken over"):
                step()
    assert (shown(url), stored_texts(url)) == (NEW, passages(NEW))


def test_many_builds_leave_few_pages(library, url, texts, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.opensearch.writer._SPARE_PAGES", 1)
    monkeypatch.setattr("sandhi_index.library.opensearch.documents.FILES_PER_PAGE", 1)
    monkeypatch.setattr("sandhi_index.library.opensearch.documents._FILES_PER_REQUEST", 1)
    for seed in range(6):
        library.build(write(texts / "a.txt", sentences(seed, 3)))
    assert call("GET", f"{url}/_count?q=page:*")["count"] <= 5
    now = {**OLD, "a.txt": sentences(5, 3)}
    assert (shown(url), stored_texts(url), library.build(texts).repaired) == (now, passages(now), ())


def test_a_search_that_a_build_overtakes_is_an_error(library, url, texts, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.opensearch.snapshot.MAX_PAGE_SIZE", 5)
    results = library.search("gacchati")
    write_all(texts, NEW)
    with pytest.raises(ChangedIndex, match="Search again"):
        Library(url).search("gacchati", progress=lambda _: Library(url).build(texts))
    with pytest.raises(ChangedIndex):
        results.hits()


def test_a_query_that_would_not_fit_in_memory_is_refused(library, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.opensearch.snapshot.MAX_LETTERS", 100)
    with pytest.raises(QueryError, match="Narrow it"):
        library.search("gacchati")


def test_a_shard_that_fails_on_a_later_page_is_an_error(library, url, monkeypatch):
    monkeypatch.setattr("sandhi_index.library.opensearch.snapshot.MAX_PAGE_SIZE", 5)

    def respond(asked):
        status, answer = asked.forward()
        if b"search_after" in asked.body:
            answer["_shards"].update(successful=1, failed=1)
        return status, answer

    with through(url, respond) as proxy, pytest.raises(ClusterError, match="would not be whole"):
        Library(proxy).search("gacchati")


def test_lost_passages_are_an_error_until_a_build_restores_them(library, url, texts):
    first = call("GET", f"{url}/_search?q=order:3")["hits"]["hits"][0]
    call("DELETE", f"{url}/_doc/{first['_id']}?refresh")
    with pytest.raises(DamagedIndex, match="Run build again"):
        Library(url).search("gacchati")
    assert len(library.build(texts).repaired) == 1
    assert (shown(url), stored_texts(url)) == (OLD, passages(OLD))


@pytest.mark.parametrize("lost", ["head", "page"])
def test_a_lost_list_of_files_is_an_error(library, url, texts, lost):
    name = lost if lost == "head" else call("GET", f"{url}/_doc/head")["_source"]["pages"][0]
    call("DELETE", f"{url}/_doc/{name}")
    for use in (Library(url).info, lambda: library.build(texts)):
        with pytest.raises(DamagedIndex, match="lost its list of files"):
            use()
    assert stored_texts(url) == passages(OLD)


def test_somebody_elses_index_is_left_alone(url, texts):
    call("PUT", f"{url}/_doc/head?refresh", {"text": "accounts"})
    before = json.dumps(call("GET", url))
    library = Library(url)
    for use in (library.info, lambda: library.build(texts), lambda: library.remove(texts)):
        with pytest.raises(ForeignIndex, match="did not make"):
            use()
    assert (json.dumps(call("GET", url)), call("GET", f"{url}/_count")["count"]) == (before, 1)


def test_a_newer_format_is_refused(library, url):
    call("PUT", f"{url}/_mapping", {"_meta": {"sandhi_index": 99}})
    with pytest.raises(NewerIndex, match="Upgrade"):
        Library(url).info()


def test_an_alias_serves_as_the_index(library, url):
    call("PUT", f"{url}/_alias/{url.rpartition('/')[2]}-live")
    assert shown(f"{url}-live") == OLD


def test_a_read_only_or_closed_index_says_so(library, url, texts):
    call("PUT", f"{url}/_settings", {"index.blocks.write": True})
    with pytest.raises(ClusterError, match="blocked"):
        library.build(texts)
    assert shown(url) == OLD
    send("POST", f"{url}/_close")
    with pytest.raises(ClusterError, match="closed"):
        library.search("gacchati")


def test_tls_to_a_cluster_without_it(url):
    with pytest.raises(ClusterError, match="http://"):
        Library(url.replace("http:", "https:")).info()
