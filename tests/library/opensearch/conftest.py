import os

import pytest


@pytest.fixture(autouse=True)
def no_waiting_and_no_login(monkeypatch):
    for name in [name for name in os.environ if name.startswith("SANDHI_OPENSEARCH_")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr("sandhi_index.library.opensearch.client.READ_RETRY_DELAYS", (0, 0))
    monkeypatch.setattr("sandhi_index.library.opensearch.client.WRITE_RETRY_DELAYS", (0, 0, 0))
