"""Imports point one way."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BELOW = {
    "analyzers": set(),
    "sandhi_index/grammar": set(),
    "sandhi_index/matching": {"analyzers", "grammar"},
    "sandhi_index/plugin": {"analyzers", "grammar", "matching", "words"},
    "sandhi_index/library": {"analyzers", "grammar", "matching", "plugin", "words"},
    "cli": {"analyzers", "grammar", "matching", "plugin", "words", "library"},
}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((path.name, [*node.module.split("."), alias.name]) for alias in node.names)


@pytest.mark.parametrize("folder", BELOW)
def test_a_layer_imports_only_those_below_it(folder):
    allowed = BELOW[folder] | {Path(folder).name}
    ours = [(file, parts) for file, parts in imports(folder) if parts[0] == "sandhi_index" and parts[1:]]
    assert ours
    assert [(file, parts) for file, parts in ours if parts[1] not in allowed] == []


@pytest.mark.parametrize("folder", ["sandhi_index/grammar", "sandhi_index/matching", "cli"])
def test_whoosh_stays_out_of(folder):
    assert [file for file, parts in imports(folder) if parts[0] == "whoosh"] == []
