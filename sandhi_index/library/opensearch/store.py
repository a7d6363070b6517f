"""The store that keeps an index on a cluster."""

from contextlib import AbstractContextManager

from sandhi_index.library.opensearch.client import Client, address_of
from sandhi_index.library.opensearch.snapshot import ClusterSnapshot
from sandhi_index.library.store import Snapshot, Writer


class OpenSearchStore:
    def __init__(self, url: str) -> None:
        self._address = address_of(url)
        self.location = self._address.url

    def snapshot(self) -> Snapshot:
        client = Client(self._address)
        try:
            return ClusterSnapshot(client)
        except BaseException:
            client.close()
            raise

    def writer(self, *, create: bool) -> AbstractContextManager[Writer]:
        from sandhi_index.library.opensearch.writer import open_writer  # a query needs none of it

        return open_writer(self._address, create=create)
