"""Where the index is, from its URL, and how to reach it, from the environment."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from sandhi_index.library.store import StoreError

PREFIX = "SANDHI_OPENSEARCH_"

_EXAMPLE = "http://localhost:9200/sanskrit"
_INDEX_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,254}")
_PATH = re.compile(r"[\w./~%-]*", re.ASCII)
_HOST = re.compile(r"[\w.:-]+")
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True, slots=True)
class Address:
    secure: bool
    host: str
    port: int
    prefix: str  # the path under which a proxy serves the cluster
    index: str
    cluster: str  # for showing

    @property
    def url(self) -> str:
        return f"{self.cluster}/{self.index}"


def address_of(url: str) -> Address:
    """No message repeats a URL that is refused: a secret may be in any part of it."""
    if "@" in url:
        raise StoreError(
            f"The index's URL holds a login, where others could see it. Take it out, and set {PREFIX}USER "
            f"and {PREFIX}PASSWORD."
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
class Access:
    user: str = field(repr=False)
    password: str = field(repr=False)
    authority: str | None  # a file of certificates to trust
    verify: bool
    timeout: int  # in seconds


def access_from_environment(usual_timeout: int) -> Access:
    user, password = _text("USER"), _text("PASSWORD")
    if bool(user) != bool(password):
        raise StoreError(f"Only one of {PREFIX}USER and {PREFIX}PASSWORD is set. Set both, or neither.")
    verify = _ANSWERS.get(_text("VERIFY").strip().lower() or "yes")
    if verify is None:
        raise StoreError(f"{PREFIX}VERIFY must be yes or no.")
    return Access(user, password, _text("CA") or None, verify, _number("TIMEOUT", 1) or usual_timeout)


def layout_from_environment() -> dict[str, int]:
    """Settings for a new index. What isn't given is left to the cluster and its index templates."""
    given = {"number_of_shards": _number("SHARDS", 1), "number_of_replicas": _number("REPLICAS", 0)}
    return {name: value for name, value in given.items() if value is not None}


def _text(name: str) -> str:
    return os.environ.get(PREFIX + name, "")


def _number(name: str, least: int) -> int | None:
    text = _text(name).strip()
    if text and not (re.fullmatch("[0-9]{1,6}", text) and int(text) >= least):
        raise StoreError(f"{PREFIX}{name} must be a whole number, {least} or more.")
    return int(text) if text else None
