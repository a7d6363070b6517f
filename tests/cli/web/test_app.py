import re
import shutil
from pathlib import Path

import pytest
from shelves import plain, shelve
from webs import MARKUP, Api

from sandhi_index import Library
from sandhi_index.cli.web.app import AllowedHosts
from sandhi_index.errors import SandhiIndexError


@pytest.fixture
def api(forest):
    return Api(forest)


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST.:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_loopback_names_are_answered(api, host):
    assert api.get("/api/library", {"Host": host}).status_code == 200


@pytest.mark.parametrize("path", ["/", "/api/library", "/static/main.js"])
@pytest.mark.parametrize(
    "host",
    ["other.example", "localhost.other.example", "127.0.0.1.other.example:80", "192.0.2.1", "a@localhost"],
)
def test_other_names_are_refused(api, host, path):
    response = api.get(path, {"Host": host})
    assert response.status_code == 400
    assert "--allow-host" in response.text


def test_a_shared_server_answers_to_addresses_and_to_the_names_given():
    hosts = AllowedHosts.of("0.0.0.0", "0.0.0.0", ["Texts.example:443"])
    assert all(map(hosts.allows, ["192.0.2.1:8000", "[2001:db8::1]", "texts.example", "localhost"]))
    assert not any(map(hosts.allows, ["other.example", "www.texts.example", ""]))
    with pytest.raises(SandhiIndexError, match="no host name"):
        AllowedHosts.of("127.0.0.1", "127.0.0.1", ["https://texts.example/"])


def test_another_site_may_link_here_but_not_call_the_api(api):
    called = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}
    assert api.get("/api/search", called, q="gajaḥ").status_code == 403
    assert api.get("/api/search", {**called, "Sec-Fetch-Dest": "document"}, q="gajaḥ").status_code == 200


def test_nothing_but_reading_is_allowed(api):
    assert set().union(*(rule.methods for rule in api.app.url_map.iter_rules())) == {"GET", "HEAD", "OPTIONS"}
    assert api.app.test_client().post("/api/search").status_code == 405


def test_the_page_may_load_only_its_own_files(api):
    page = api.get("/", q=MARKUP)
    assert "onerror" not in page.text
    policy = dict(part.split(" ", 1) for part in page.headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'none'"
    assert {value for name, value in policy.items() if name.endswith("-src")} == {"'none'", "'self'"}


def test_every_static_file_is_used_and_served_as_its_kind(api):
    media = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
    wanted, seen = re.findall(r'"static/([\w.]+)"', api.get("/").text), set()
    while wanted:
        if (name := wanted.pop()) not in seen:
            seen.add(name)
            response = api.get(f"/static/{name}")
            assert response.mimetype == media[name.split(".")[1]]
            wanted += re.findall(r'from "\./([\w.]+)"', response.text)
    assert seen == {path.name for path in Path(api.app.static_folder).iterdir()}


def test_a_finished_build_is_seen_without_a_restart(tmp_path):
    built = plain(tmp_path, "gajo vasati")
    api = Api(Library(built.location))
    assert len(api("search", q="gajaḥ")["hits"]) == 1
    shelve(tmp_path, {"more.txt": "gajaś carati"})
    assert {hit["source"] for hit in api("search", q="gajaḥ")["hits"]} == {"more.txt", "text.txt"}
    built.remove(tmp_path / "texts" / "text.txt")
    assert [file["source"] for file in api("library")["files"]] == ["more.txt"]
    assert "removed" in api.refusal("context", 404, source="text.txt", position=0)


def test_no_answer_tells_where_the_files_lie(api, forest):
    folder = Path(forest.location).parent.name
    asked = [
        ("library", {}),
        *((route, {"format": format}) for route in ("search", "dispersion") for format in ("json", "csv")),
        ("counts", {"by": "source"}),
        ("counts", {"by": "source", "only": ["a.xml", "a.xml"]}),
        ("context", {"source": "a.xml", "position": 99}),
    ]
    for route, parameters in asked:
        text = api.get(f"/api/{route}", q="gajaḥ", **parameters).text
        assert "a.xml" in text
        assert folder not in text
    api.refusal("context", 404, source=forest.info().files[0].source, position=0)


def test_a_lost_index_is_explained_only_in_the_terminal(tmp_path, capsys):
    library = plain(tmp_path, "gajo vasati")
    shutil.rmtree(library.location)
    assert tmp_path.name not in Api(library).refusal("search", 503, q="gajaḥ")
    assert tmp_path.name in capsys.readouterr().err


def test_a_fault_is_explained_only_in_the_terminal(api, monkeypatch, capsys):
    def fail(*arguments, **options):
        raise OSError("/srv/private")

    monkeypatch.setattr(Library, "_search", fail)
    assert "private" not in api.refusal("search", 500, q="gajaḥ")
    assert "private" in capsys.readouterr().err
