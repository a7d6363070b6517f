"""The real cluster of scripts/opensearch.sh, and small loopback servers for the faults that it can't show."""

import json
import os
import secrets
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest


def cluster():
    url = os.environ.get("SANDHI_TEST_OPENSEARCH")
    if not url:
        stop = pytest.fail if os.environ.get("SANDHI_INDEX_REQUIRE_CLUSTER") else pytest.skip
        stop("SANDHI_TEST_OPENSEARCH is not set: scripts/opensearch.sh start prints its value")
    return url


def require_engine(name):
    version = send("GET", cluster())[1].get("version", {})  # Elasticsearch's test build has no front page
    if version.get("distribution", "elasticsearch") != name:
        pytest.skip(f"only {name} has this")


def send(method, url, body=None):
    """The status and the answer."""
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    request = Request(url, data or None, {"content-type": "application/json"}, method=method)
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=120) as answer:
            return answer.status, json.load(answer)
    except HTTPError as error:
        with error:
            return error.code, json.load(error)


def call(method, url, body=None):
    status, answer = send(method, url, body)
    assert status < 300, answer
    return answer


@contextmanager
def new_index():
    """The URL of an index that doesn't exist yet, and won't afterwards."""
    url = f"{cluster()}/test-{secrets.token_hex(6)}"
    try:
        yield url
    finally:
        send("DELETE", url)


def stored_texts(url):
    """Every passage that the cluster holds, listed or not."""
    call("POST", f"{url}/_refresh")
    hits = call("POST", f"{url}/_search", {"size": 10_000, "_source": ["text"]})["hits"]["hits"]
    return sorted(hit["_source"]["text"] for hit in hits if "text" in hit["_source"])


def passes(dsl, value):
    """Whether the DSL selects a document with this value in our field, for tests without a cluster."""
    grams = {value[start : start + 4] for start in range(len(value) - 3)}

    def holds(query):
        ((kind, body),) = query.items()
        if kind == "bool":
            return all(map(holds, body["filter"])) if "filter" in body else any(map(holds, body["should"]))
        if kind == "prefix":
            return any(gram.startswith(body["sandhi"]) for gram in grams)
        return kind == "exists" or not grams.isdisjoint(body["sandhi"])

    return holds(dsl)


@dataclass
class Asked:
    method: str
    path: str
    body: bytes
    headers: dict

    def forward(self, body=None):
        return send(self.method, cluster() + self.path, self.body if body is None else body)


@contextmanager
def server(respond, tls=None):
    """`respond` turns an `Asked` into a status and an answer, or into None to drop the connection."""

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {name.lower(): value for name, value in self.headers.items()}
            if reply := respond(Asked(self.command, self.path, body, headers)):
                data = reply[1] if isinstance(reply[1], bytes) else json.dumps(reply[1]).encode()
                self.send_response(reply[0])
                self.send_header("content-length", str(len(data)))
                self.end_headers()
                self.wfile.write(data)

        do_GET = do_POST = do_PUT = do_DELETE = handle_any

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listening:
        if tls:
            listening.socket = tls.wrap_socket(listening.socket, server_side=True)
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{listening.server_port}"
        finally:
            listening.shutdown()


@contextmanager
def through(url, respond):
    """The same index, behind a proxy that may meddle."""
    with server(respond) as proxy:
        yield f"{proxy}/{url.rpartition('/')[2]}"
