from http.client import HTTPConnection

import pytest
from webs import serving

pytest.importorskip("psutil")

from benchmarks.serving import Log, Reader, report


def test_a_refusal_is_expected_and_any_other_error_is_a_failure():
    log = Log()
    with serving("--sample", "--max-hits", 100) as (url, _):
        connection = HTTPConnection(url.split("/")[2])
        reader = Reader(connection, log)
        for query in ("dharmaḥ", "a", "123"):
            reader.ask("search", "search", q=query)
        connection.close()
    assert {kind: len(times) for kind, times in log.seconds.items()} == {
        "search": 2,
        "refusal as too broad": 1,
    }
    lines = list(report(log, [n * 1_000_000 for n in range(1, 13)]))
    assert lines[0] == "3 requests, 1 failed"
    assert lines[-1] == "peak: 2 4 6 8 10 12"
