"""Thousands of files that fail alike must not bury the one that fails otherwise."""

import sys

import pytest

from sandhi_index.cli.commands.build import build


@pytest.mark.parametrize(("is_terminal", "named"), [(True, 5), (False, 20)])
def test_a_terminal_gets_a_few_of_each_kind_and_a_file_gets_all(
    tmp_path, capsys, monkeypatch, is_terminal, named
):
    texts = tmp_path / "texts"
    texts.mkdir()
    for number in range(20):
        (texts / f"{number}.txt").touch()
    (texts / "good.txt").write_text("gajo gacchati")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    build([str(texts), str(tmp_path / "lost.txt")], index=str(tmp_path / "index"))
    said = " ".join(capsys.readouterr().err.split())
    assert (said.count("is empty"), "and 15 more like these" in said) == (named, is_terminal)
    assert "does not exist" in said
