from pathlib import Path

import pytest
from shelves import plain

from sandhi_index import Library, SandhiIndexError


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


def test_a_tilde_is_the_home_folder_where_no_shell_has_said_so(home, monkeypatch):
    plain(home, "gajo vane")
    monkeypatch.setenv("SANDHI_INDEX", "~/index")
    assert Library().location == Library("~/index").location == str(home / "index")
    assert len(Library().build("~/texts").unchanged) == 1
    assert len(Library().remove(Path("~/texts"))) == 1
    assert Library("./~").location == str(Path.cwd() / "~")


@pytest.mark.parametrize("path", ["", "a\0b"])
def test_an_empty_path_is_not_the_current_folder(home, path):
    library = plain(home, "gajo vane")
    for call in (library.remove, library.build, Library):
        with pytest.raises(SandhiIndexError, match=r"empty|null"):
            call(path)
    assert len(library.info().files) == 1
