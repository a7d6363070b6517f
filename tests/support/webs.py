"""The web server for tests: in this process without a socket, or as the real command."""

import re
import subprocess
import sys
from contextlib import contextmanager

from sandhi_index.cli.web.app import create_app
from sandhi_index.cli.web.desk import Desk
from sandhi_index.cli.web.hosts import Hosts

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script><b>&amp;"


class Api:
    def __init__(self, library, hosts=None, **options):
        self.app = create_app(Desk(library, **options), hosts or Hosts())

    def get(self, path, headers=None, **parameters):
        return self.app.test_client().get(path, query_string=parameters, headers=headers, buffered=True)

    def __call__(self, route, **parameters):
        response = self.get(f"/api/{route}", **parameters)
        assert response.status_code == 200, response.text
        return response.json

    def refusal(self, route, status=400, **parameters):
        response = self.get(f"/api/{route}", **parameters)
        assert response.status_code == status, response.text
        return response.json["error"]


@contextmanager
def serving(*arguments):
    """Run `sandhi-index serve` on a free port. Gives its URL and its process."""
    command = [sys.executable, "-m", "sandhi_index.cli", "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            yield re.search(r"http://\S+", line)[0], process
        finally:
            process.terminate()
