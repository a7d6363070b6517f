"""Clusters as they are really run: behind a proxy, with roles and limits, and with replicas that lag."""

import secrets
import ssl
from contextlib import contextmanager

import pytest
from clusters import call, cluster, require_engine, send, through
from proxies import authority_without_key_usage, nginx
from released import RELEASES, restored
from shelves import cli
from stores import sentences, write, write_all
from webs import serving

from sandhi_index import Library
from sandhi_index.library.opensearch import documents, writer
from sandhi_index.library.opensearch.client import Client, ClusterError, parse_address
from sandhi_index.library.store import ForeignIndex

pytestmark = pytest.mark.cluster

TEXTS = {"a.txt": sentences(1, 30), "b.txt": sentences(2, 30)}
HITS = sum(passage.count("gacchati") for passages in TEXTS.values() for passage in passages)
SEGMENT_REPLICATION = {"replication.type": "SEGMENT"}


@pytest.fixture
def texts(tmp_path):
    return write_all(tmp_path / "texts", TEXTS)


def hits(url):
    return len(Library(url).search("gacchati"))


def test_a_build_of_megabytes_passes_a_stock_nginx(url, tmp_path):
    text = write(tmp_path / "long.txt", [" ".join(sentences(seed, 200)) for seed in range(100)])
    with nginx(tmp_path, url) as proxy:
        assert Library(proxy).build(text).added[0].letters > 500_000
        assert Library(proxy).info(verify=True).size > 0
    assert "413" not in (tmp_path / "statuses.log").read_text()


def test_a_request_is_split_until_the_proxy_takes_it(url, texts, tmp_path):
    with nginx(tmp_path, url, "client_max_body_size 4k;") as proxy:
        Library(proxy).build(texts)
        assert 1 <= (tmp_path / "statuses.log").read_text().count("413") <= 4
        with pytest.raises(ClusterError, match="client_max_body_size"):
            Library(proxy).build(write(texts / "c.txt", [" ".join(sentences(3, 100))]))
    assert hits(url) == HITS


def test_a_search_among_very_many_files_passes_a_stock_nginx(url, texts, tmp_path):
    Library(url).build(texts)
    many = {"terms": {"file": list(range(1 << 61, (1 << 61) + 60_000))}}
    with nginx(tmp_path, url) as proxy:
        query = {"bool": {"filter": documents.EVERY_PIECE, "must_not": many}}
        assert Client(parse_address(proxy)).count(query) == 60


def test_a_named_authority_needs_no_key_usage_but_is_still_verified(url, texts, tmp_path, monkeypatch):
    def as_from_python_3_13(usual=ssl.create_default_context, **options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", as_from_python_3_13)
    ours, other = (authority_without_key_usage(tmp_path / name) for name in ("ours", "other"))
    with nginx(tmp_path, url, "ssl_certificate ours/node.pem; ssl_certificate_key ours/key.pem;") as proxy:
        monkeypatch.setenv("SANDHI_OPENSEARCH_CA", str(ours))
        Library(proxy).build(texts)
        assert hits(proxy) == HITS
        with pytest.raises(ClusterError, match="mismatch"):
            hits(proxy.replace("127.0.0.1", "localhost"))
        monkeypatch.setenv("SANDHI_OPENSEARCH_CA", str(other))
        with pytest.raises(ClusterError, match="can't be trusted") as refusal:
            hits(proxy)
        assert f"that {other} holds the authority" in str(refusal.value)


def test_statistics_and_settings_may_be_forbidden(url, texts, tmp_path):
    with nginx(tmp_path, url, "location ~ /_(stats|settings) { return 403; }") as proxy:
        assert cli("build", texts, "--index", proxy).status == 0
        assert cli("info", "--index", proxy).out.endswith(f"Index: {proxy}\n")
        assert hits(proxy) == HITS


@pytest.fixture
def guarded(monkeypatch):
    """An index that only the logins of scripts/opensearch.sh may use, and a way to log in as one."""
    require_engine("elasticsearch")
    url = f"{cluster()}/guarded-{secrets.token_hex(6)}"

    def log_in(name):
        monkeypatch.setenv("SANDHI_OPENSEARCH_USER", name)
        monkeypatch.setenv("SANDHI_OPENSEARCH_PASSWORD", "password")
        return Client(parse_address(url))

    yield url, log_in
    log_in("owner").request("DELETE", "")


def test_the_documented_privileges_are_enough(guarded, texts):
    url, log_in = guarded
    log_in("builder")
    extra = write(texts / "c.txt", ["nadī vahati"])
    assert cli("build", texts, "--index", url).status == cli("remove", extra, "--index", url).status == 0

    log_in("reader")
    assert (hits(url), Library(url).info(verify=True).size) == (HITS, 0)
    with serving("--index", url) as (page, _):
        assert call("GET", f"{page}api/search?q=gacchati")["hits"]
    assert "is unauthorized for user [reader]" in cli("build", texts, "--index", url).err


def test_the_first_change_to_an_older_index_needs_the_right_to_change_its_mapping(url, texts, tmp_path):
    restored(RELEASES[0] / "cluster.json.xz", url)
    with nginx(tmp_path, url, 'if ($request ~ "^PUT .*/_mapping") { return 403; }') as proxy:
        assert "Run this once with a login that may" in cli("build", "--index", proxy).err
        Library(url).build()
        assert len(Library(proxy).build(texts).added) == 2


def test_a_small_result_window(url, texts):
    Library(url).build(texts)
    call("PUT", f"{url}/_settings", {"max_result_window": 7})
    assert hits(url) == HITS
    assert len(Library(url).search("gacchati NEAR/20 sītā").hits(0)) > 7
    Library(url).remove(texts / "b.txt")
    assert call("GET", f"{url}/_count?q=order:*")["count"] == len(TEXTS["a.txt"])


@pytest.mark.parametrize("moment", range(1, 6))
def test_an_index_that_is_deleted_just_before_a_write_does_not_block_its_name(url, texts, moment):
    writes = 0

    def respond(asked):
        nonlocal writes
        if "/_bulk" in asked.path or (asked.method == "PUT" and "/_doc/" in asked.path):
            writes += 1
            if writes == moment:
                call("DELETE", url)
        return asked.forward()

    with through(url, respond) as proxy, pytest.raises(ClusterError, match="deleted during the build"):
        Library(proxy).build(texts)
    assert send("GET", url)[0] == 404


def test_a_heartbeat_does_not_make_a_deleted_index_again(url, texts, monkeypatch):
    monkeypatch.setattr(writer, "HEARTBEAT_SECONDS", 0.01)
    monkeypatch.setattr(writer, "HEARTBEATS_TO_WAIT", 1_000)
    with pytest.raises(ClusterError, match="deleted during the build"):
        Library(url).build(texts, progress=lambda _: send("DELETE", url))
    assert send("GET", url)[0] == 404


def test_what_a_killed_build_wrote_to_a_deleted_index_is_cleared_away(url, texts):
    passage = {"file": 1, "order": 0, "build": 1, "cells": "AA==", "text": "gajaḥ"}
    call("PUT", f"{url}/_doc/1-0", passage)
    call("PUT", f"{url}/_doc/account", {"text": "somebody else's"})
    with pytest.raises(ForeignIndex):
        Library(url).build(texts)
    call("DELETE", f"{url}/_doc/account")
    Library(url).build(texts)
    assert hits(url) == HITS


def test_somebody_elses_empty_index_is_not_cleared_away(url):
    call("PUT", url)
    assert not writer._delete_stray_index(Client(parse_address(url)))


@pytest.mark.parametrize("settings_are_told", [True, False])
def test_under_segment_replication_only_primaries_are_read(url, texts, settings_are_told):
    require_engine("opensearch")
    call("PUT", url, documents.index_definition({"number_of_replicas": 0, **SEGMENT_REPLICATION}))
    reads = []

    def respond(asked):
        if "/_settings" in asked.path and not settings_are_told:
            return 403, {"error": {"reason": "no permissions"}}
        if "/_search" in asked.path or (asked.method == "GET" and "/_doc/" in asked.path):
            reads.append(asked.path)
        return asked.forward()

    with through(url, respond) as proxy:
        Library(proxy).build(texts)
        assert hits(proxy) == HITS
    assert {"preference=_primary" in path for path in reads} == {True}


@contextmanager
def stalled_replication():
    def limit(rate):
        call(
            "PUT",
            f"{cluster()}/_cluster/settings",
            {"transient": {"indices.recovery.max_bytes_per_sec": rate}},
        )

    limit("10b")
    try:
        yield
    finally:
        limit(None)


def test_a_replica_that_really_lags_gives_no_short_answer(url, texts):
    require_engine("opensearch")
    if call("GET", f"{cluster()}/_cluster/health")["number_of_data_nodes"] < 2:
        pytest.skip("needs two nodes: scripts/opensearch.sh start 2")
    call("PUT", f"{url}?wait_for_active_shards=all", documents.index_definition(SEGMENT_REPLICATION))
    with stalled_replication():
        Library(url).build(texts)
        assert [hits(url) for _ in range(6)] == [HITS] * 6
        assert call("GET", f"{url}/_count?q=order:*&preference=_replica")["count"] < 60
