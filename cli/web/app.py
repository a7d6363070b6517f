"""The web application: the page, the API, and what holds for every request."""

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
from sandhi_index.cli.web.desk import Desk
from sandhi_index.cli.web.replies import Record, record, refusal
from sandhi_index.cli.web.routes import hit_routes, parallel_routes, query_routes, table_routes, work_routes
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.store import StoreError
from sandhi_index.query.filters import FACTS

# -- The names by which the server may be called.
#
# Any site can point a name of its own at this computer, and so have a visitor's browser read the texts.
# The Host header gives that away. It can't be done with a bare address, or with localhost.


_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")


@dataclass(frozen=True)
class Hosts:
    names: frozenset[str] = frozenset({"localhost"})
    any_address: bool = False

    @classmethod
    def of(cls, host: str, address: str, others: Iterable[str] = ()) -> "Hosts":
        """For a server that was told to listen on `host`, and does so at `address`."""
        names = {"localhost", host.lower()}
        for other in others:
            if (name := _name_in(other)) is None:
                raise SandhiIndexError(f"{other!r} is no host name. Give one such as texts.example.org.")
            names.add(name)
        shared = not ip_address(address).is_loopback
        if shared:
            own = socket.gethostname().lower()
            names |= {own, f"{own.partition('.')[0]}.local"}
        return cls(frozenset(names), shared)

    def allow(self, header: str) -> bool:
        name = _name_in(header)
        if name is None or name in self.names:
            return name is not None
        try:
            return ip_address(name).is_loopback or self.any_address
        except ValueError:
            return False


def _name_in(header: str) -> str | None:
    found = _HOST.fullmatch(header.lower())
    return (found[1] or found[2]) if found else None


# -- The web application: the page, the API, and what holds for every request.


_POLICY = (
    "default-src 'none'",
    *(f"{kind} 'self'" for kind in ("script-src", "style-src", "img-src", "connect-src", "form-action")),
    "base-uri 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",  # the browser then refuses to turn any string into markup
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class _Json(DefaultJSONProvider):
    sort_keys = False


def create_app(desk: Desk, hosts: Hosts) -> Flask:
    # Windows takes these from its registry, where they are often wrong, and a browser then ignores the file.
    for media, ending in (("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg")):
        mimetypes.add_type(media, ending)
    app = Flask(__name__)
    app.json = _Json(app)
    app.extensions["desk"] = desk
    for module in (query_routes, hit_routes, table_routes, parallel_routes, work_routes):
        app.register_blueprint(module.routes, url_prefix="/api")
    app.register_error_handler(Exception, _failure)

    @app.before_request
    def admit() -> None:
        if not hosts.allow(request.headers.get("Host", "")):
            raise BadRequest("The server doesn't answer to this name. Start it with --allow-host NAME.")
        if request.blueprint and _is_from_another_site():
            raise Forbidden("The pages of other sites may not use this API.")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> str:
        facts = [record(fact, ("name", "counted", "unknown")) for fact in FACTS.values()]
        return render_template("page.html", scripts=SCRIPTS, schemes=SCHEMES, facts=facts)

    return app


def _is_from_another_site() -> bool:
    """Such a page couldn't read the answer, but it could keep the server busy. A followed link is fine."""
    header = request.headers.get
    return header("Sec-Fetch-Site") in ("cross-site", "same-site") and header("Sec-Fetch-Dest") != "document"


def _failure(error: Exception) -> Response:
    """What names the server's own files goes to its terminal, and not to the reader."""
    headers = []
    details: Record = {}
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    elif isinstance(error, StoreError):
        console.error(str(error))
        status, message = 503, "The index can't be read just now. The server's terminal says why."
    elif isinstance(error, SandhiIndexError):
        status, message, details = 400, str(error), refusal(error)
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
