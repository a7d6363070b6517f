"""Keeps a second build out while one runs, without trusting clocks or leaving a lock behind.

The holder rewrites one document every second. A newcomer watches it, and takes over if it stands still.
This is a courtesy: the head's conditional write is what keeps the index whole.
"""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sandhi_index.library.opensearch import remains
from sandhi_index.library.opensearch.client import Client
from sandhi_index.library.store import BusyIndex, StoreError

BEAT = 1.0
BEATS_TO_WAIT = 6

_LEASE = "/_doc/lease"


@contextmanager
def held(client: Client) -> Iterator[None]:
    _wait_until_free(client)
    stopped = threading.Event()
    # Leaving must be quick even when the cluster has gone, so these requests are not tried again for long.
    hasty = Client(client.address)

    def beat() -> None:
        while not stopped.wait(BEAT):
            with suppress(StoreError):
                remains.require_index(hasty)
                hasty.request("POST", "/_update/lease", {"doc": {"beat": secrets.token_hex(8)}})

    client.request("PUT", _LEASE, {"beat": secrets.token_hex(8)})
    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield
    finally:
        stopped.set()
        heart.join(BEAT * BEATS_TO_WAIT)
        with suppress(StoreError):
            hasty.request("DELETE", _LEASE, allow=(404,))
        hasty.close()


def _wait_until_free(client: Client) -> None:
    (first,) = client.sources(["lease"])
    for _ in range(BEATS_TO_WAIT if first else 0):
        time.sleep(BEAT)
        (now,) = client.sources(["lease"])
        if now is None:
            return
        if now != first:
            raise BusyIndex(
                f"Another build is writing to {client.address.url}. Try again when it has finished."
            )
