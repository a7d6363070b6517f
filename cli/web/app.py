"""The Flask application: the page, the security checks on every request, and error responses."""

import mimetypes
import os
import re
import socket
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import ip_address

from flask import Flask, Response, jsonify, render_template, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import BadRequest, Forbidden, HTTPException

from sandhi_index.analyzers.scripts.output import SCRIPTS
from sandhi_index.analyzers.scripts.schemes import SCHEMES
from sandhi_index.cli.output import console
from sandhi_index.cli.web.replies import JsonObject, error_record, record
from sandhi_index.cli.web.routes import api
from sandhi_index.cli.web.scheduler import SearchScheduler
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.store import StoreError
from sandhi_index.query.filters import FACTS

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")

_CONTENT_SECURITY_POLICY = (
    "default-src 'none'",
    *(f"{kind} 'self'" for kind in ("script-src", "style-src", "img-src", "connect-src", "form-action")),
    "base-uri 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",  # the browser then refuses to turn any string into markup
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_CONTENT_SECURITY_POLICY),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@dataclass(frozen=True)
class AllowedHosts:
    """The host names that the server answers to, as a defence against DNS rebinding.

    Any site can point a name of its own at this computer, and so have a visitor's browser read the texts.
    The Host header gives that away. It can't be done with an IP address, or with localhost.
    """

    names: frozenset[str] = frozenset({"localhost"})
    any_address: bool = False

    @classmethod
    def of(cls, host: str, address: str, others: Iterable[str] = ()) -> "AllowedHosts":
        """Return the names for a server that was told to listen on `host`, and does so at `address`."""
        names = {"localhost", host.lower()}
        for other in others:
            if (name := _host_name(other)) is None:
                raise SandhiIndexError(f"{other!r} is no host name. Give one such as texts.example.org.")
            names.add(name)
        shared = not ip_address(address).is_loopback
        if shared:
            own = socket.gethostname().lower()
            names |= {own, f"{own.partition('.')[0]}.local"}
        return cls(frozenset(names), shared)

    def allows(self, header: str) -> bool:
        """Return whether a request with this Host header may be answered."""
        name = _host_name(header)
        if name is None or name in self.names:
            return name is not None
        try:
            return ip_address(name).is_loopback or self.any_address
        except ValueError:
            return False


def _host_name(header: str) -> str | None:
    """Return the name or address in a Host header without its port, or None if it is malformed."""
    found = _HOST.fullmatch(header.lower())
    return (found[1] or found[2]) if found else None


class _UnsortedJson(DefaultJSONProvider):
    sort_keys = False


def create_app(scheduler: SearchScheduler, hosts: AllowedHosts) -> Flask:
    """Return the application that serves the page, and the API under /api."""
    # Windows takes these from its registry, where they are often wrong, and a browser then ignores the file.
    for media, ending in (("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg")):
        mimetypes.add_type(media, ending)
    app = Flask(__name__)
    app.json = _UnsortedJson(app)
    app.extensions["scheduler"] = scheduler
    app.register_blueprint(api, url_prefix="/api")
    app.register_error_handler(Exception, _error_response)

    @app.before_request
    def check_origin() -> None:
        if not hosts.allows(request.headers.get("Host", "")):
            raise BadRequest("The server doesn't answer to this name. Start it with --allow-host NAME.")
        if request.blueprint and _is_from_another_site():
            raise Forbidden("The pages of other sites may not use this API.")

    @app.after_request
    def add_security_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> str:
        facts = [record(fact, ("name", "counted", "unknown")) for fact in FACTS.values()]
        return render_template("page.html", scripts=SCRIPTS, schemes=SCHEMES, facts=facts)

    return app


def _is_from_another_site() -> bool:
    """Return whether another site's page made this request, other than by a followed link.

    Such a page couldn't read the answer, but it could keep the server busy.
    """
    header = request.headers.get
    return header("Sec-Fetch-Site") in ("cross-site", "same-site") and header("Sec-Fetch-Dest") != "document"


def _error_response(error: Exception) -> Response:
    """Return the HTTP response for an exception.

    A message that may name the server's own files is printed in its terminal, and not sent.
    """
    headers = []
    details: JsonObject = {}
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    elif isinstance(error, StoreError):
        console.error(str(error))
        status, message = 503, "The index can't be read just now. The server's terminal says why."
    elif isinstance(error, SandhiIndexError):
        status, message, details = 400, str(error), error_record(error)
    else:
        if os.environ.get("SANDHI_INDEX_DEBUG"):
            traceback.print_exception(error)
        console.error(f"{request.full_path} met a fault: {error!r}. SANDHI_INDEX_DEBUG=1 shows more.")
        status, message = 500, "sandhi-index has a fault. The server's terminal says more; please report it."
    if request.path.startswith("/api/"):
        response = jsonify({"error": message, **details})
    else:
        response = Response(f"{message}\n", mimetype="text/plain")
    response.status_code = status
    response.headers.extend(headers)
    return response
