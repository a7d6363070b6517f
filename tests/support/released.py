"""The stores that releases wrote, which tests/released/make.py made. Their sources are gone."""

import json
import lzma
import zipfile
from pathlib import Path

import pytest
from clusters import call

RELEASES = sorted((Path(__file__).parents[1] / "released").glob("format-*"))
of_analyser_1 = pytest.mark.parametrize("release", RELEASES[:1], ids=lambda path: path.name)


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder)
    return folder


def saved_index(path):
    """The body that makes a cluster's index, and its documents by id."""
    saved = json.loads(lzma.decompress(path.read_bytes()))
    return saved["body"], saved["documents"]


def restored(path, url):
    body, documents = saved_index(path)
    call("PUT", url, {**body, "settings": {**body["settings"], "number_of_replicas": 0}})
    lines = (line for name, source in documents.items() for line in ({"index": {"_id": name}}, source))
    answer = call("POST", f"{url}/_bulk?refresh", "".join(f"{json.dumps(line)}\n" for line in lines).encode())
    assert not answer["errors"]
    return url
