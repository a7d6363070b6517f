"""Faults on the way to a cluster. Each gets one line, and no line shows a credential."""

import base64
import shutil
import socket
import ssl
import subprocess
import sys
import threading

import pytest
from clusters import server
from shelves import cli

from sandhi_index.library.opensearch.client import Client, ClusterError, parse_address

pytest.importorskip("opensearchpy")

SECRET = "guhya-7"
WHOLE = {"_shards": {"total": 2, "successful": 2, "failed": 0}, "hits": {"hits": []}}


@pytest.fixture
def login(monkeypatch):
    monkeypatch.setenv("SANDHI_OPENSEARCH_USER", "pandit")
    monkeypatch.setenv("SANDHI_OPENSEARCH_PASSWORD", SECRET)


def refusal(url, command=("query", "agniḥ")):
    outcome = cli(*command, "--index", url)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
    assert SECRET not in outcome.err
    return outcome.err


def search(*replies):
    """What a search makes of these replies, the last of which is repeated."""
    waiting = list(replies)
    with server(lambda _: waiting.pop(0) if len(waiting) > 1 else waiting[0]) as url:
        return Client(parse_address(f"{url}/texts")).search({})


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        (f"http://pandit:{SECRET}@127.0.0.1:9/texts", "SANDHI_OPENSEARCH_PASSWORD"),
        (f"https://pandit:a/b#{SECRET}@127.0.0.1:9/texts", "SANDHI_OPENSEARCH_PASSWORD"),
        (f"http://pandit:{SECRET}/texts", "can't be read"),
        (f"http://127.0.0.1:9/texts?key={SECRET}", "can't be read"),
        ("http://[::1/texts", "can't be read"),
        ("http:///texts", "can't be read"),
        ("http://127.0.0.1:9/a,b", "can't be read"),
        ("http://127.0.0.1:9/*", "can't be read"),
        ("http://127.0.0.1:9", "name of one index"),
        ("http://127.0.0.1:9/_all", "name of one index"),
        ("http://127.0.0.1:9/Texts", "small letters"),
    ],
)
@pytest.mark.parametrize("command", [("query", "agniḥ"), ("info",), ("remove", "a.txt")])
def test_a_bad_url_is_not_repeated(url, advice, command):
    assert advice in refusal(url, command)


def test_addresses():
    address = parse_address("HTTPS://[::1]/search/texts/")
    assert (address.host, address.port, address.prefix, address.index) == ("::1", 443, "/search", "texts")
    assert address.url == "https://[::1]/search/texts"


@pytest.mark.parametrize(
    ("name", "value"), [("TIMEOUT", "soon"), ("TIMEOUT", "0"), ("VERIFY", "maybe"), ("PASSWORD", SECRET)]
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"SANDHI_OPENSEARCH_{name}", value)
    with server(lambda _: (200, {})) as url:
        assert f"SANDHI_OPENSEARCH_{name}" in refusal(f"{url}/texts")


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "opensearchpy", None)
    with server(lambda _: (200, {})) as url:
        assert "sandhi-index[opensearch]" in refusal(f"{url}/texts")


def test_an_unreachable_cluster(login, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        for command in [("query", "agniḥ"), ("build", tmp_path)]:
            assert f"Can't reach the cluster at {url}: " in refusal(f"{url}/texts", command)


def test_a_login_is_asked_for():
    with server(lambda _: (401, b"Unauthorized")) as url:
        assert "needs a login" in refusal(f"{url}/texts")


@pytest.mark.parametrize(
    ("status", "advice"), [(401, "refused the login"), (403, "not allowed"), (400, "***"), (500, "***")]
)
def test_a_login_is_sent_and_never_shown(login, status, advice):
    token = base64.b64encode(f"pandit:{SECRET}".encode()).decode()
    sent = set()

    def repeat(asked):
        sent.add(asked.headers["authorization"])
        return status, {"error": {"reason": f"no \x1b[31m\n{asked.headers['authorization']} or {SECRET}"}}

    with server(repeat) as url:
        message = refusal(f"{url}/texts")
    assert sent == {f"Basic {token}"}
    assert advice in message
    assert token not in message
    assert "\x1b" not in message


@pytest.mark.parametrize(
    "reply", [(200, b"<html>Welcome</html>"), (404, b"Not found"), (302, b""), (200, [])]
)
def test_another_kind_of_server(reply):
    with server(lambda _: reply) as url:
        assert "doesn't answer as OpenSearch does" in refusal(f"{url}/texts")


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("making a certificate needs openssl")
    key, certificate = (tmp_path_factory.mktemp("tls") / name for name in ("key.pem", "certificate.pem"))
    options = "req -x509 -nodes -newkey rsa:2048 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *options.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return str(certificate), context


def test_a_certificate_is_verified_before_the_login_is_sent(login, certificate, monkeypatch):
    path, context = certificate
    asked = []
    with server(lambda one: asked.append(one) or (401, {}), context) as url:
        assert "can't be trusted: self" in refusal(f"{url}/texts")
        monkeypatch.setenv("SANDHI_OPENSEARCH_CA", path)
        assert "can't be trusted" in refusal(f"{url.replace('127.0.0.1', 'localhost')}/texts")
        assert not asked
        assert "refused the login" in refusal(f"{url}/texts")
        monkeypatch.setenv("SANDHI_OPENSEARCH_CA", path + ".missing")
        assert "PEM file" in refusal(f"{url}/texts")
        monkeypatch.setenv("SANDHI_OPENSEARCH_VERIFY", "no")
        assert "refused the login" in refusal(f"{url}/texts")
        assert "needs https://" in refusal(f"{url.replace('https', 'http')}/texts")


def test_a_cluster_that_does_not_answer(monkeypatch):
    monkeypatch.setenv("SANDHI_OPENSEARCH_TIMEOUT", "1")
    done = threading.Event()
    with server(lambda _: done.wait(30) and None) as url:
        try:
            assert "did not finish within 1 s" in refusal(f"{url}/texts")
        finally:
            done.set()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((200, {**WHOLE, "timed_out": True}), "did not finish"),
        ((200, {**WHOLE, "_shards": {"total": 2, "successful": 1, "failed": 0}}), "would not be whole"),
        (
            (200, {"_shards": {"total": 2, "successful": 1, "failed": 1, "failures": [{"reason": "disk"}]}}),
            "would not be whole: disk",
        ),
        ((200, {}), "would not be whole"),
        ((503, {"error": {"root_cause": [], "reason": "all shards failed"}}), "would not be whole"),
        ((429, {"error": {"reason": "queue is full"}}), "too busy"),
    ],
)
def test_a_short_answer_is_an_error(reply, message):
    with pytest.raises(ClusterError, match=message):
        search(reply)


@pytest.mark.parametrize("fault", [(429, b""), (502, b"Bad gateway"), None])
def test_a_passing_fault_is_waited_out(fault):
    assert search(fault, fault, (200, WHOLE)) == WHOLE


def test_the_pauses_grow(monkeypatch):
    monkeypatch.undo()
    pauses = []
    monkeypatch.setattr("sandhi_index.library.opensearch.client.time.sleep", pauses.append)
    with server(lambda _: (429, b"")) as url, pytest.raises(ClusterError, match="too busy"):
        Client(parse_address(f"{url}/texts"), patient=True).search({})
    assert pauses == sorted(pauses)
    assert pauses[0] < 1 < 60 < sum(pauses)


def test_a_text_on_a_failed_shard_is_not_taken_for_missing():
    reply = {"docs": [{"found": True, "_source": {}}, {"error": {"reason": "no shard available"}}]}
    with server(lambda _: (200, reply)) as url, pytest.raises(ClusterError, match="no shard available"):
        Client(parse_address(f"{url}/texts")).sources(["a", "b"])
