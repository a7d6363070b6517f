"""A large index keeps more files open than select() can watch."""

import os
import subprocess
import sys

import pytest
from clusters import call

SERVE = """
import os, resource, sys
from sandhi_index import Library
from sandhi_index.cli.web.server import serve
resource.setrlimit(resource.RLIMIT_NOFILE, (2048, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
as_of_many_segments = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
serve(Library(sys.argv[1]), "127.0.0.1", 0)
"""


@pytest.mark.skipif(os.name != "posix", reason="sets a POSIX limit")
def test_the_server_answers_with_over_a_thousand_files_open(forest):
    command = [sys.executable, "-c", SERVE, forest.location]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().split()[1]
            assert call("GET", f"{url}api/search?q=gajaH")["hits"]
        finally:
            process.kill()
