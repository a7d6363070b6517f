import pytest
from clusters import new_index


@pytest.fixture
def url(monkeypatch):
    """A new index on the real cluster, in several shards."""
    monkeypatch.setenv("SANDHI_OPENSEARCH_SHARDS", "2")
    monkeypatch.setenv("SANDHI_OPENSEARCH_REPLICAS", "0")
    with new_index() as url:
        yield url
