"""Requests to one index. Each gives a whole answer or raises a `StoreError` that says what to do."""

import base64
import gzip
import json
import os
import re
import ssl
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from sandhi_index.library.opensearch.grams import Json
from sandhi_index.library.store import MissingIndex, StoreError

# Where the index is, from its URL, and how to reach it, from the environment.


_ENV_PREFIX = "SANDHI_OPENSEARCH_"

_EXAMPLE = "http://localhost:9200/sanskrit"
_INDEX_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,254}")
_PATH = re.compile(r"[\w./~%-]*", re.ASCII)
_HOST = re.compile(r"[\w.:-]+")
_BOOLEANS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True, slots=True)
class Address:
    """The parts of an index's URL."""

    secure: bool
    host: str
    port: int
    prefix: str  # the path under which a proxy serves the cluster
    index: str
    cluster: str  # for showing

    @property
    def url(self) -> str:
        return f"{self.cluster}/{self.index}"


def parse_address(url: str) -> Address:
    """Parse an index's URL, or raise StoreError.

    No message repeats a URL that is refused, as a secret may be in any part of it.
    """
    if "@" in url:
        raise StoreError(
            "The index's URL holds a login, where others could see it. Take it out, and set "
            f"{_ENV_PREFIX}USER and {_ENV_PREFIX}PASSWORD."
        )
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname or "", parts.port
    except ValueError:
        host, port = "", None
    if not _HOST.fullmatch(host) or port == 0 or "?" in url or "#" in url or not _PATH.fullmatch(parts.path):
        raise StoreError(f"The index's URL can't be read. Give only a host, a port and a name: {_EXAMPLE}")
    prefix, _, index = parts.path.rstrip("/").rpartition("/")
    if not _INDEX_NAME.fullmatch(index):
        raise StoreError(
            f"The URL must end in the name of one index, in small letters, digits and hyphens: {_EXAMPLE}"
        )
    secure = parts.scheme == "https"
    cluster = f"{parts.scheme}://{parts.netloc}{prefix}"
    return Address(secure, host, port or (443 if secure else 80), prefix, index, cluster)


@dataclass(frozen=True, slots=True)
class _ConnectionSettings:
    """The login, TLS settings and timeout for a cluster."""

    user: str = field(repr=False)
    password: str = field(repr=False)
    authority: str | None  # a file of certificates to trust
    verify: bool
    timeout: int  # in seconds


def _settings_from_environment(default_timeout: int) -> _ConnectionSettings:
    """Read the connection's settings from the `SANDHI_OPENSEARCH_` variables."""
    user, password = _env_text("USER"), _env_text("PASSWORD")
    if bool(user) != bool(password):
        raise StoreError(
            f"Only one of {_ENV_PREFIX}USER and {_ENV_PREFIX}PASSWORD is set. Set both, or neither."
        )
    verify = _BOOLEANS.get(_env_text("VERIFY").strip().lower() or "yes")
    if verify is None:
        raise StoreError(f"{_ENV_PREFIX}VERIFY must be yes or no.")
    return _ConnectionSettings(
        user, password, _env_text("CA") or None, verify, _env_number("TIMEOUT", 1) or default_timeout
    )


def layout_from_environment() -> dict[str, int]:
    """Return the numbers of shards and replicas for a new index, where the environment gives them.

    The rest is left to the cluster and its index templates.
    """
    given = {"number_of_shards": _env_number("SHARDS", 1), "number_of_replicas": _env_number("REPLICAS", 0)}
    return {name: value for name, value in given.items() if value is not None}


def _env_text(name: str) -> str:
    """Return one of our environment variables, or an empty string."""
    return os.environ.get(_ENV_PREFIX + name, "")


def _env_number(name: str, least: int) -> int | None:
    """Return one of our environment variables as a number, or None. Raise if it is not one, or too small."""
    text = _env_text(name).strip()
    if text and not (re.fullmatch("[0-9]{1,6}", text) and int(text) >= least):
        raise StoreError(f"{_ENV_PREFIX}{name} must be a whole number, {least} or more.")
    return int(text) if text else None


# The connection to a cluster: its login and its TLS settings.


_CONNECTIONS = 8


def _login_token(settings: _ConnectionSettings) -> str:
    """Return the login as HTTP basic authentication encodes it."""
    return base64.b64encode(f"{settings.user}:{settings.password}".encode(errors="surrogateescape")).decode()


def _connect(address: Address, settings: _ConnectionSettings) -> Any:
    """Return an opensearch-py connection to the cluster, or raise if that package is missing."""
    try:
        from opensearchpy import Urllib3HttpConnection
    except ImportError:
        raise StoreError(
            "An index at a URL needs opensearch-py. Install it with: pip install 'sandhi-index[opensearch]'"
        ) from None
    return Urllib3HttpConnection(
        host=address.host,
        port=address.port,
        url_prefix=address.prefix,
        use_ssl=address.secure,
        timeout=settings.timeout,
        headers={"authorization": f"Basic {_login_token(settings)}"} if settings.user else {},
        pool_maxsize=_CONNECTIONS,
        **_tls_options(settings) if address.secure else {},
    )


def _tls_options(settings: _ConnectionSettings) -> dict[str, Any]:
    """Return the connection's arguments for verifying the cluster's certificate."""
    if not settings.verify:
        return {"verify_certs": False, "ssl_show_warn": False}
    if settings.authority is None:
        return {"ssl_context": ssl.create_default_context()}
    try:
        context = ssl.create_default_context(cafile=Path(settings.authority).expanduser())
    except OSError:
        raise StoreError(
            f"{settings.authority} can't be read as certificates. "
            f"Set {_ENV_PREFIX}CA to a PEM file, or unset it."
        ) from None
    # From 3.13 on, Python refuses an authority that states no key usage, as Elasticsearch's certutil makes
    # them. The user has named this one, and the chain, the dates and the host's name are still verified.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # it may be an intermediate one
    return {"ssl_context": context}


# Requests, retries and errors.


READ_RETRY_DELAYS = (0.1, 0.4, 1.0)
"""Seconds before each retry of a read. They are short, as somebody is waiting for the answer."""
WRITE_RETRY_DELAYS = (0.2, 0.5, 1.0, 2.0, 4.0, 8.0, 15.0, 30.0, 30.0)
"""Seconds before each retry in a build: enough for a cluster to replace shards or empty its queue."""
RETRYABLE_STATUSES = frozenset({429, 502, 503, 504})
REQUEST_BYTES = 900_000
"""What a request should stay under. A stock nginx passes 1 MB."""

_READING_TIMEOUT = 60
_WRITING_TIMEOUT = 600
_WINDOW = re.compile(r"Result window is too large.*?\[([1-9][0-9]*)\]")
_MAX_REASON_LENGTH = 300


class ClusterError(StoreError):
    """The cluster can't be reached, refuses us, or gave less than a whole answer."""


class RequestTooLarge(ClusterError):
    """The cluster, or a proxy before it, takes no request of this size."""


class _RetryableError(ClusterError):
    """A fault that may be gone at the next try."""


class Client:
    """Sends requests to one index, retrying transient faults. Threads may share it.

    A `patient` client, as builds use, has a longer timeout and more retries.
    """

    def __init__(self, address: Address, *, patient: bool = False) -> None:
        self.address = address
        self._settings = _settings_from_environment(_WRITING_TIMEOUT if patient else _READING_TIMEOUT)
        self._connection = _connect(address, self._settings)
        self.retry_delays = WRITE_RETRY_DELAYS if patient else READ_RETRY_DELAYS
        self._preference: dict[str, str] = {}
        self._max_result_window: int | None = None  # the index's max_result_window, once it has been met

    def avoid_lagging_replicas(self) -> None:
        """Read from the primaries alone, unless the index is known to replicate documents.

        With OpenSearch's segment replication a refresh returns before the replicas have the new segments,
        so a replica could lack passages that the list of files already names.
        """
        answer = self.request("GET", "/_settings/index.replication.type", allow=(403,), flat_settings="true")
        if "status" not in answer and '"SEGMENT"' not in json.dumps(answer).upper():
            return
        primaries = {"preference": "_primary"}
        if answer.get("status") == 403:
            # Elasticsearch has no such replication, and shows itself by not knowing this preference.
            tried = self.request("POST", "/_search", {"size": 0}, allow=(400,), **primaries)
            if tried.get("status") == 400:
                return
        self._preference = primaries

    def request(
        self,
        method: str,
        path: str,
        body: Json | bytes | None = None,
        *,
        allow: Collection[int] = (),
        **parameters: str | int,
    ) -> Json:
        """Send a request and return its JSON answer. `path` follows the index's name.

        An error whose status is in `allow` is returned like any answer, with a `status` key.
        """
        data = encode_json(body) if isinstance(body, dict) else body
        if path.startswith(("/_search", "/_mget")) or (method == "GET" and path.startswith("/_doc/")):
            parameters.update(self._preference)
        for delay in self.retry_delays:
            try:
                return self._request_once(method, path, data, allow, parameters)
            except _RetryableError:
                time.sleep(delay)
        return self._request_once(method, path, data, allow, parameters)

    def search(self, body: Json) -> Json:
        """Run a search, and raise rather than return partial results."""
        body = {"track_total_hits": False, "timeout": f"{self._settings.timeout}s", **body}
        return self.request("POST", "/_search", body, allow_partial_search_results="false")

    def count(self, query: Json) -> int:
        """Return the exact number of documents that a query matches."""
        return int(
            self.search({"query": query, "size": 0, "track_total_hits": True})["hits"]["total"]["value"]
        )

    def pages(self, body: Json) -> Iterator[list[Json]]:
        """Yield all the hits of a sorted search, a page at a time.

        It pages by `search_after`, which keeps no state on a node that may be lost.
        """
        while True:
            size = min(body["size"], self._max_result_window or body["size"])
            try:
                hits = self.search({**body, "size": size})["hits"].get("hits", [])
            except ClusterError as error:
                window = _WINDOW.search(str(error))
                if not window or int(window[1]) >= size:
                    raise
                self._max_result_window = int(window[1])
                continue
            if hits:
                yield hits
            if len(hits) < size:
                return
            body = {**body, "search_after": hits[-1]["sort"]}

    def sources(self, ids: Iterable[str], **parameters: str) -> list[Json | None]:
        """Return these documents' current sources, refreshed or not, with None for one that doesn't exist."""
        found = self.request("POST", "/_mget", {"ids": list(ids)}, allow=(), **parameters)["docs"]
        return [document["_source"] if document["found"] else None for document in found]

    def close(self) -> None:
        self._connection.close()

    def reason(self, error: Any) -> str:
        """Return an error's root cause on one line, without our credentials, which a proxy may repeat."""
        while isinstance(error, dict) and (inner := error.get("root_cause") or error.get("caused_by")):
            error = inner[0] if isinstance(inner, list) else inner
        text = str(error.get("reason") or error.get("type") if isinstance(error, dict) else error)
        if self._settings.user:
            for secret in (_login_token(self._settings), self._settings.password):
                text = text.replace(secret, "***")
        words = "".join(letter if letter.isprintable() else " " for letter in text).split()
        return " ".join(words)[:_MAX_REASON_LENGTH].rstrip(".")

    def _request_once(
        self,
        method: str,
        path: str,
        data: bytes | None,
        allow: Collection[int],
        parameters: Mapping[str, Any],
    ) -> Json:
        """Send a request once, and return its answer or raise the matching error."""
        from opensearchpy import exceptions

        headers = {"content-type": "application/x-ndjson" if path == "/_bulk" else "application/json"}
        if data and len(data) > REQUEST_BYTES:  # a search can't be split as a bulk request can
            data, headers["content-encoding"] = gzip.compress(data, 1), "gzip"
        try:
            status, _, text = self._connection.perform_request(
                method,
                f"/{self.address.index}{path}",
                parameters,
                data,
                ignore=range(600),
                headers=headers,
            )
        except exceptions.TransportError as error:
            raise self._connection_error(error) from None
        try:
            answer = json.loads(text)
        except ValueError:
            answer = None
        if isinstance(answer, dict) and status < 300:
            self._check_complete(path, answer)
            return answer
        if not isinstance(answer, dict):
            answer = {}
        # A proxy forbids in its own words, but its other errors are not the cluster's answers.
        if status in allow and (answer or status == 403) and not _is_missing_index(answer):
            return {**answer, "status": status}
        raise self._status_error(status, answer)

    def _connection_error(self, error: Any) -> ClusterError:
        """Return the error for a failed connection: a timeout, a TLS fault or a cluster out of reach."""
        from opensearchpy import exceptions

        cluster = self.address.cluster
        if isinstance(error, exceptions.ConnectionTimeout):
            return self._timeout_error()
        cause = _root_cause(error.info)
        if isinstance(cause, ssl.SSLCertVerificationError):
            named = self._settings.authority
            authority = f"that {named} holds" if named else f"set {_ENV_PREFIX}CA to the file of"
            return ClusterError(
                f"The certificate of {cluster} can't be trusted: {self.reason(cause.verify_message)}. "
                f"Check the host's name, and {authority} the authority that signed it."
            )
        if isinstance(cause, ssl.SSLError) and not isinstance(cause, ssl.SSLEOFError):
            return ClusterError(
                f"No secure connection to {cluster} could be made: {self.reason(cause.reason)}. "
                "If the cluster has no TLS, start the URL with http://."
            )
        why = self.reason(getattr(cause, "strerror", None) or cause)
        scheme = "" if self.address.secure else ", and whether it needs https://"
        return _RetryableError(f"Can't reach the cluster at {cluster}: {why}. Check that it runs{scheme}.")

    def _timeout_error(self) -> ClusterError:
        """Return the error for a request that took too long."""
        return ClusterError(
            f"The cluster at {self.address.cluster} did not finish within {self._settings.timeout} s. "
            f"Try again, or raise {_ENV_PREFIX}TIMEOUT."
        )

    def _check_complete(self, path: str, answer: Json) -> None:
        """Raise if an answer is partial, because of a timeout or a failed shard."""
        if answer.get("timed_out"):
            raise self._timeout_error()
        shards = answer.get("_shards", {})
        failures = [failure.get("reason") for failure in shards.get("failures", ())]
        failures += [document["error"] for document in answer.get("docs", ()) if "error" in document]
        # A replica that misses a write is taken out of service, so only readers and refreshes can lose by it.
        failed = path in ("/_search", "/_refresh", "/_mget") and (failures or shards.get("failed"))
        if failed or (path == "/_search" and shards.get("successful") != shards.get("total", -1)):
            raise self._shard_error(failures[0] if failures else "it did not answer")

    def _shard_error(self, error: Any) -> ClusterError:
        """Return the retryable error for a shard that failed."""
        return _RetryableError(
            f"A shard of {self.address.url} failed, so the answer would not be whole: {self.reason(error)}. "
            "Check the cluster's health, and try again."
        )

    def _status_error(self, status: int, answer: Json) -> StoreError:
        """Return the error for an HTTP error status and its answer."""
        cluster, url, error = self.address.cluster, self.address.url, answer.get("error")
        if status == 401:
            what = "refused the login. Check" if self._settings.user else "needs a login. Set"
            return ClusterError(
                f"The cluster at {cluster} {what} {_ENV_PREFIX}USER and {_ENV_PREFIX}PASSWORD."
            )
        if status == 403 and "cluster_block" not in str(error):
            said = f": {self.reason(error)}" if error else ""
            return ClusterError(
                f"This login is not allowed to do that with {url}{said}. Ask the cluster's administrator for "
                f"the right, or set {_ENV_PREFIX}USER and {_ENV_PREFIX}PASSWORD to a login that has it."
            )
        if status == 413:
            return RequestTooLarge(
                f"A request was too large for {cluster} (HTTP 413). Raise the limit of the proxy before it "
                "(client_max_body_size in nginx), or the cluster's http.max_content_length."
            )
        if _is_missing_index(answer):
            return MissingIndex(f"There is no index at {url}. Make one with the build command.")
        if error is None and status not in RETRYABLE_STATUSES:
            return ClusterError(
                f"{cluster} doesn't answer as OpenSearch does (HTTP {status}). Check the URL's port and path."
            )
        why = f"HTTP {status}" if error is None else self.reason(error)
        if status == 429:
            return _RetryableError(
                f"The cluster at {cluster} is too busy or too full: {why}. Try again later."
            )
        if "Time exceeded" in why:
            return self._timeout_error()
        if status >= 500 and isinstance(error, dict) and "shard" in str(error):
            return self._shard_error(error)
        return (_RetryableError if status >= 500 else ClusterError)(
            f"The cluster could not serve {url}: {why}. Check its health and its log, and try again."
        )


def encode_json(body: Json) -> bytes:
    """Return a request's body as compact JSON in UTF-8."""
    # A lone surrogate, as in a file's name, becomes the escape that JSON has for it.
    return json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode(errors="backslashreplace")


def _is_missing_index(answer: Json) -> bool:
    return isinstance(error := answer.get("error"), dict) and error.get("type") == "index_not_found_exception"


def _root_cause(error: BaseException) -> BaseException:
    """Return the underlying error that urllib3 wrapped."""
    inner = error.__cause__ or next((part for part in error.args if isinstance(part, BaseException)), None)
    return error if inner is None or isinstance(error, OSError) else _root_cause(inner)
