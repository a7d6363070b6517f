import json
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from shelves import cli
from webs import serving

from sandhi_index.cli.web.server import url_of


def test_the_command_serves_several_readers_on_loopback_until_interrupted(forest):
    with serving("--index", forest.location, "--allow-host", "texts.example") as (url, process):
        assert urlsplit(url).hostname == "127.0.0.1"

        def ask(host):
            with closing(HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
                connection.request("GET", "/api/search?q=gajaH", headers={"Host": host})
                response = connection.getresponse()
                return response.status, len(json.load(response).get("hits", ()))

        with ThreadPoolExecutor(8) as readers:
            assert set(readers.map(ask, ["localhost", "texts.example"] * 8)) == {(200, 5)}
        assert ask("other.example") == (400, 0)
        if sys.platform != "win32" and signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60) == ("", "")
            assert process.returncode == 0


def test_a_port_in_use(forest):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("serve", "--port", port, on=forest)
    assert outcome.status == 2
    assert outcome.err.startswith(f"error: Port {port} is in use")
    assert "--port 0" in outcome.err


def test_a_host_that_is_no_address(forest):
    outcome = cli("serve", "--host", "a..b", on=forest)
    assert outcome.status == 2
    assert "no address of this computer" in outcome.err


def test_a_missing_index_is_reported_at_once(tmp_path):
    outcome = cli("serve", "--index", tmp_path / "none")
    assert outcome.status == 2
    assert "sandhi-index build" in outcome.err


@pytest.mark.parametrize(("address", "host"), [("0.0.0.0", "127.0.0.1"), ("::", "[::1]"), ("::1", "[::1]")])
def test_the_url_is_one_that_a_browser_opens(address, host):
    assert url_of(address, 80) == f"http://{host}:80/"
