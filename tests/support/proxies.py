"""A real nginx on loopback, and certificates for it."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest

_CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {{}}
http {{
    log_format statuses $status;
    access_log statuses.log statuses;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path other; uwsgi_temp_path other; scgi_temp_path other;
    server {{
        listen 127.0.0.1:{port} {ssl};
        {directives}
        location / {{ proxy_pass {upstream}; }}
    }}
}}
"""


def _program(name):
    if path := shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin"):
        return path
    return (pytest.fail if os.environ.get("SANDHI_INDEX_REQUIRE_CLUSTER") else pytest.skip)(f"needs {name}")


@contextmanager
def nginx(folder, url, directives=""):
    """The index at this URL, behind nginx. Each answer's status is a line of statuses.log in the folder."""
    upstream, _, name = url.rpartition("/")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    ssl = "ssl" if "ssl_certificate" in directives else ""
    settings = _CONFIGURATION.format(port=port, ssl=ssl, directives=directives, upstream=upstream)
    (folder / "nginx.conf").write_text(settings)
    with subprocess.Popen(
        [_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]
    ) as process:
        try:
            while not (folder / "nginx.pid").exists():  # it is written once the port is open
                assert process.poll() is None, (folder / "error.log").read_text()
                time.sleep(0.01)
            yield f"{'https' if ssl else 'http'}://127.0.0.1:{port}/{name}"
        finally:
            process.terminate()


def authority_without_key_usage(folder):
    """Writes ca.pem as Elasticsearch's certutil makes it, and key.pem and node.pem for 127.0.0.1."""
    folder.mkdir()
    (folder / "openssl.cnf").write_text(
        "[req]\ndistinguished_name = req\n"
        "[ca]\nbasicConstraints = critical, CA:TRUE\nsubjectKeyIdentifier = hash\n"
        "[node]\nsubjectAltName = IP:127.0.0.1\nauthorityKeyIdentifier = keyid\n"
    )
    request = "req -config openssl.cnf -nodes -newkey rsa:2048"
    for command in (
        f"{request} -x509 -extensions ca -subj /CN={folder.name} -keyout ca.key -out ca.pem",
        f"{request} -subj /CN=node -keyout key.pem -out node.csr",
        "x509 -req -in node.csr -CA ca.pem -CAkey ca.key -set_serial 1 -extfile openssl.cnf -extensions node "
        "-out node.pem",
    ):
        subprocess.run([_program("openssl"), *command.split()], cwd=folder, check=True, capture_output=True)
    return folder / "ca.pem"
