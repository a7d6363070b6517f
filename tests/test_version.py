"""The package's version is newer than every release, so that pip upgrades to it."""

import re
from pathlib import Path

import yaml
from packaging.version import Version
from released import RELEASES

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


VERSION = re.search(r'^version = "(.+)"', read("pyproject.toml"), re.MULTILINE)[1]
RELEASED = re.findall(r"^## (\S+) \(commit \w+, index format (\d+)\)", read("CHANGELOG.md"), re.MULTILINE)


def test_the_version_was_never_released():
    assert Version(VERSION) > max(Version(version) for version, _ in RELEASED)


def test_the_changelog_and_the_citation_name_it():
    assert re.search(r"^## (\S+)", read("CHANGELOG.md"), re.MULTILINE)[1] == VERSION
    assert yaml.safe_load(read("CITATION.cff"))["version"] == VERSION


def test_every_released_format_has_its_fixtures():
    assert {f"format-{number}" for _, number in RELEASED} == {path.name for path in RELEASES}
