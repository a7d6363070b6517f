"""Imports point one way, also those inside functions, and the package imports from a checkout."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = (
    "errors record_file analyzers grammar morphology matching parallels query splitting plugin library cli"
).split()
"""Each imports only those before it."""
MAY_USE_WHOOSH = ("plugin", "library.whoosh", "analyzers.whoosh_analyzer")


def sources():
    """Each module's text, by its name within the package."""
    found = {}
    for top in ("analyzers", "cli", "sandhi_index"):
        for path in (ROOT / top).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            name = ".".join(part for part in parts if part not in ("sandhi_index", "__init__"))
            if name:
                found[name] = path.read_text(encoding="utf-8")
    return found


def imported_by(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def graph_of(modules):
    def module_of(name):
        name = name.removeprefix("sandhi_index.")
        return name if name in modules else name.rpartition(".")[0]

    return {
        module: {module_of(name) for name in imported_by(source) if name.startswith("sandhi_index.")}
        for module, source in modules.items()
    }


def wrong_way(graph):
    def rank(module):
        # A name taken from the package's own __init__ may come from any layer.
        return LAYERS.index(module.partition(".")[0]) if module else len(LAYERS)

    return [(one, other) for one, others in graph.items() for other in others if rank(other) > rank(one)]


def cycle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.fixture(scope="module")
def graph():
    return graph_of(sources())


def test_a_layer_imports_only_those_before_it(graph):
    assert "query.tree" in graph["library.store"]
    assert wrong_way(graph) == []


def test_no_import_cycles(graph):
    assert cycle_in(graph) == []


def by_folder(graph, modules):
    """The imports between the folders and modules that stand side by side, at every level."""
    folders = {module.rpartition(".")[0] for module in modules}
    siblings = {}
    for one, others in graph.items():
        for other in others - {one}:
            paths = [name.split(".") + ["__init__"] * (name in folders) for name in (one, other)]
            level = next(n for n, (a, b) in enumerate(zip(*paths, strict=False), start=1) if a != b)
            importer, imported = (".".join(path[:level]) for path in paths)
            siblings.setdefault(importer, set()).add(imported)
    return siblings


def test_no_two_folders_import_each_other(graph):
    assert "library.search" in by_folder(graph, graph)["library.research"]
    assert cycle_in(by_folder(graph, graph)) == []


def test_a_cycle_of_folders_is_seen_where_their_modules_have_none():
    faulty = {"a.x.one": {"a.y.one"}, "a.y.one": set(), "a.y.two": {"a.x.two"}, "a.x.two": set()}
    assert (cycle_in(faulty), set(cycle_in(by_folder(faulty, faulty)))) == ([], {"a.x", "a.y"})


def test_no_class_name_is_used_twice():
    names = Counter(re.findall(r"^class (\w+)", "\n".join(sources().values()), re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []


def test_both_faults_are_seen_inside_a_function():
    faulty = graph_of(
        {
            "query.tree": "def f():\n    from sandhi_index.plugin.field import SandhiField",
            "plugin.field": "from sandhi_index.query import tree",
        }
    )
    assert wrong_way(faulty) == [("query.tree", "plugin.field")]
    assert set(cycle_in(faulty)) == {"query.tree", "plugin.field"}


def test_whoosh_stays_in_its_adapters():
    users = [
        module
        for module, source in sources().items()
        if any(name.partition(".")[0] == "whoosh" for name in imported_by(source))
    ]
    assert "plugin.field" in users
    assert [module for module in users if not module.startswith(MAY_USE_WHOOSH)] == []


def test_the_source_folder_imports_without_an_editable_install():
    # -S leaves out the .pth file through which an editable install finds analyzers/.
    code = "import sys; sys.path[:] = sys.argv[1:]; from sandhi_index import join; "
    code += "print(join('ca', 'iti')[0].text)"
    libraries = [path for path in sys.path if not Path(path).name.startswith("__editable__")]
    run = subprocess.run([sys.executable, "-S", "-c", code, ROOT, *libraries], capture_output=True, text=True)
    assert (run.stderr, run.stdout) == ("", "ceti\n")
