"""The package as a host's engineer meets it: the import, the example and the guide."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import whoosh
from whoosh_hosts import TEXTS, index_of, parse

import sandhi_index

ROOT = Path(__file__).parents[2]

IMPORTING = """
import sys, warnings
import numpy
filters = list(warnings.filters)
from sandhi_index import SandhiField, SandhiHighlighter, SandhiPlugin, SandhiQueryParser, SanskritAnalyzer
assert warnings.filters == filters
assert not {"typer", "click", "rich", "flask", "waitress", "lxml", "indic_transliteration"} & set(sys.modules)
"""

PATCHING = """
import sys, warnings
warnings.simplefilter("ignore")
import whoosh.codec.memory, whoosh.codec.whoosh3, whoosh.collectors
import whoosh.index, whoosh.qparser, whoosh.writing
def everything():
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "whoosh"]
    owners = modules + [v for module in modules for v in vars(module).values() if isinstance(v, type)]
    return {(id(owner), name): value for owner in owners for name, value in vars(owner).items()}
before = everything()
from whoosh_hosts import found, index_of
assert found(index_of(), "gajaḥ") and found(index_of(body="stored text"), "gajaḥ")
after = everything()
ours = lambda value: str(getattr(value, "__module__", "")).startswith("sandhi_index")
assert not [key for key, value in before.items() if callable(value) and after[key] is not value]
assert not [key for key, value in after.items() if ours(value)]
"""

SCRATCH_FILES = """
import os, sys, tempfile
from pathlib import Path
from sandhi_index import Library, SandhiHighlighter, sandhi_spans
from sandhi_index.library import opensearch
from whoosh_hosts import BODIES, TEXTS, index_of, parse

home = Path(sys.argv[1])
tempfile.tempdir = os.environ["TMPDIR"] = tempfile.mkdtemp(dir=home)
shared, uses = os.path.join(tempfile.tempdir, "MAIN.tmp"), []
def watch(event, args):
    if args and isinstance(args[0], str | Path) and str(args[0]).startswith(shared):
        uses.append(event)
sys.addaudithook(watch)

library = Library(home / "index")
for number, text in enumerate(TEXTS):  # enough commits for segments to be merged
    (home / f"{number}.txt").write_text(text, encoding="utf-8")
    library.build(home / f"{number}.txt")
library.remove(home / "0.txt")
assert list(library.search("gajaḥ NEAR/9 ca"))

for body in BODIES:
    index = index_of(body=body, folder=tempfile.mkdtemp(dir=home))
    with index.searcher() as searcher:
        results = searcher.search(parse(index, "gajaḥ"), terms=True)
        hit = results[0]
        text = TEXTS[hit["id"]]
        hit.highlights("body", text)
        results.highlighter = SandhiHighlighter()
        assert hit.highlights("body", text) and sandhi_spans(hit, "body", text)

assert opensearch.index_body() and opensearch.document_fields(TEXTS[0]) and opensearch.query_dsl("gajaḥ")
assert opensearch.confirm("gajaḥ AND vanam", TEXTS[0])
print(len(uses), os.path.exists(shared))

index_of()  # a host's own writer on a RamStorage does use the folder
print(bool(uses))
"""


def python(*args, path=()):
    paths = [*map(str, path), str(ROOT / "tests" / "support"), *filter(None, [os.environ.get("PYTHONPATH")])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "PYTHONUTF8": "1"}
    return subprocess.run([sys.executable, *args], env=env, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize("first", ["SandhiQueryParser", "SanskritAnalyzer"])
def test_importing_prints_nothing_even_as_whoosh_is_first_compiled(first, tmp_path):
    for source in Path(whoosh.__file__).parent.rglob("*.py"):
        copy = tmp_path / source.relative_to(Path(whoosh.__file__).parents[1])
        copy.parent.mkdir(exist_ok=True, parents=True)
        copy.write_bytes(source.read_bytes())
    script = IMPORTING.replace("from sandhi_index import", f"from sandhi_index import {first},")
    run = python("-W", "always", "-c", script, path=[tmp_path])
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


def test_nothing_in_whoosh_is_patched():
    run = python("-c", PATCHING)
    assert (run.returncode, run.stderr) == (0, "")


def test_nothing_of_ours_uses_the_scratch_folder_that_all_ram_storages_share(tmp_path):
    run = python("-c", SCRATCH_FILES, str(tmp_path))
    # The last line shows that the watch works: a host's own RamStorage uses the folder, except in whoosh3.
    is_shared = whoosh.versionstring().startswith("2.")
    assert (run.returncode, run.stdout) == (0, f"0 False\n{is_shared}\n"), run.stderr


def test_the_package_says_that_it_is_typed():
    assert Path(sandhi_index.__file__).with_name("py.typed").is_file()


def test_the_example_application():
    run = python(str(ROOT / "examples/catalogue.py"), "gajaḥ year:[1900 TO 1950]")
    assert run.returncode == 0, run.stderr
    assert "A First Reader (1904): [gajo] vanaṃ" in run.stdout
    assert "वृद्ध[गजः]" in run.stdout
    assert run.stdout.endswith("Books: 2 (fable 1, primer 1)\n")


@pytest.mark.parametrize("page", ["embedding.md", "api.md"])
def test_the_code_in_the_docs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, page, None, 0))
    assert tried and not failed


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in sandhi_index.__all__ if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize(
    "typed", ["gajaḥ", "ca", '"gajaḥ ca"', "gajaḥ OR aśvaḥ NOT vadati", "gajaḥ NEAR/0 iti"]
)
def test_a_host_gets_the_hits_and_grades_of_the_library(typed, tmp_path):
    (tmp_path / "text.txt").write_text("\n\n".join(TEXTS), encoding="utf-8")
    library = sandhi_index.Library(tmp_path / "index")
    library.build([tmp_path / "text.txt"])
    expected = {(hit.text, hit.start, hit.end, hit.grade, hit.rules) for hit in library.search(typed)}
    index = index_of(segments=2)
    with index.searcher() as searcher:
        hits = searcher.search(parse(index, typed), limit=None)
        spans = [(hit["body"], span) for hit in hits for span in sandhi_index.sandhi_spans(hit, "body")]
    assert {(text, span.start, span.end, span.grade, span.rules) for text, span in spans} == expected != set()
