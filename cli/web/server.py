"""Run the web application in the waitress server."""

import errno
import logging
import socket
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import closing
from ipaddress import ip_address

from waitress.server import create_server

from sandhi_index.cli.output import console
from sandhi_index.cli.web.app import AllowedHosts, create_app
from sandhi_index.cli.web.replies import MAX_DOWNLOADS
from sandhi_index.cli.web.scheduler import MAX_HITS, MAX_WAITING, SearchScheduler
from sandhi_index.errors import SandhiIndexError
from sandhi_index.library.library import Library
from sandhi_index.matching.kernel.resources import share_one_heap

# Each waiting search and each download holds a thread, so add some for the other requests.
_THREADS = MAX_WAITING + MAX_DOWNLOADS + 12
_BUFFERED_BYTES = 1 << 20


def serve(
    library: Library,
    host: str,
    port: int,
    *,
    allowed_hosts: Sequence[str] = (),
    max_hits: int | None = None,
    open_browser: bool = False,
) -> None:
    """Print the server's URL, and serve a library until interrupted."""
    files = library.info().files  # a missing index is reported here, not on the first search
    share_one_heap()
    with (
        _listen(host, port) as listener,
        closing(SearchScheduler(library, max_hits or MAX_HITS)) as scheduler,
    ):
        address, port = listener.getsockname()[:2]
        server = create_server(
            create_app(scheduler, AllowedHosts.of(host, address, allowed_hosts)),
            sockets=[listener],
            threads=_THREADS,
            ident="sandhi-index",
            # select() fails on descriptors above 1,023, and an index keeps two open for each segment.
            asyncore_use_poll=True,
            connection_limit=500,
            channel_request_lookahead=1,  # lets a request notice that its client has disconnected
            max_request_body_size=_BUFFERED_BYTES,
            outbuf_high_watermark=_BUFFERED_BYTES,
            outbuf_overflow=4 * _BUFFERED_BYTES,
            log_socket_errors=False,
        )
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        url = url_of(address, port)
        what = f"{console.sanitize(library.location)} ({console.plural(len(files), 'file')})"
        console.say(f"Open {url} in your browser to search {what}. Ctrl-C stops the server.")
        console.flush()
        if not ip_address(address).is_loopback:
            console.notice(f"Anyone who can reach port {port} of this computer can read all the texts.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        server.run()


def _listen(host: str, port: int) -> socket.socket:
    """Return a listening socket, or raise an error that says what to change.

    Waitress could bind it, but on Windows would share a port that is in use.
    """
    try:
        places = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise SandhiIndexError(_bad_address_message(host)) from None
    family, *_, address = min(places, key=lambda place: place[0] != socket.AF_INET)
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise SandhiIndexError(_bad_address_message(host)) from None
        if error.errno == errno.EADDRINUSE:
            cause = f"Port {port} is in use, perhaps by another sandhi-index serve"
        else:
            cause = f"Port {port} can't be used ({error.strerror})"
        raise SandhiIndexError(f"{cause}. Choose another with --port, or a free one with --port 0.") from None


def _bad_address_message(host: str) -> str:
    return f"{host!r} is no address of this computer. Leave --host out, or give 0.0.0.0 to let others in."


def url_of(address: str, port: int) -> str:
    """Return the URL at which a browser on this computer reaches a listening address."""
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/"
