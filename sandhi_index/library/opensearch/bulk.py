"""Bulk requests. A bulk answer is HTTP 200 whatever became of its items, so each is checked."""

import time

from sandhi_index.library.opensearch import remains
from sandhi_index.library.opensearch.client import (
    PASSING,
    REQUEST_BYTES,
    Client,
    ClusterError,
    TooLarge,
    encoded,
)
from sandhi_index.library.opensearch.grams import Json

_ITEMS_AT_ONCE = 5_000


class Bulk:
    """Gathers actions and sends them in lots. Each names its document, so sending one twice does no harm."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._lot: list[bytes] = []
        self._size = 0
        self._most_bytes = REQUEST_BYTES

    def index(self, document_id: str, source: Json) -> None:
        self._add(b'{"index":{"_id":"%b"}}\n%b\n' % (document_id.encode(), encoded(source)))

    def delete(self, document_id: str) -> None:
        self._add(encoded({"delete": {"_id": document_id}}) + b"\n")

    def flush(self) -> None:
        """When this returns, the cluster has acknowledged every action."""
        lot, self._lot, self._size = self._lot, [], 0
        if not lot:
            return
        try:
            _send_lot(self._client, lot)
        except TooLarge:
            if len(lot) == 1:
                raise
            self._most_bytes = sum(map(len, lot)) // 2
            for action in lot:
                self._add(action)
            self.flush()

    def _add(self, action: bytes) -> None:
        if self._size + len(action) > self._most_bytes or len(self._lot) >= _ITEMS_AT_ONCE:
            self.flush()
        self._lot.append(action)
        self._size += len(action)


def _send_lot(client: Client, lot: list[bytes]) -> None:
    for pause in (*client.pauses, None):
        remains.require_index(client)
        answer = client.request("POST", "/_bulk", b"".join(lot), filter_path="items.*.status,items.*.error")
        results = [result for item in answer.get("items", ()) for result in item.values()]
        if len(results) != len(lot):
            raise _failure(client, f"it answered for {len(results):,} of {len(lot):,} passages")
        failed = [(action, result) for action, result in zip(lot, results, strict=True) if "error" in result]
        if not failed:
            return
        # An item fails with 500 when the node that had its shard goes away.
        lasting = [result for _, result in failed if result["status"] not in PASSING | {500}]
        if lasting or pause is None:
            raise _failure(client, client.reason((lasting[0] if lasting else failed[0][1])["error"]))
        lot = [action for action, _ in failed]
        time.sleep(pause)


def _failure(client: Client, why: str) -> ClusterError:
    return ClusterError(
        f"The cluster could not write to {client.address.url}: {why}. "
        "No file is left half indexed: put that right, and run the command again."
    )
