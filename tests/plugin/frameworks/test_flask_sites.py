"""The recipes for flask-msearch and Flask-Whooshee, against the real extensions."""

import re
import runpy
from pathlib import Path

import pytest
from whoosh_hosts import framework

ROOT = Path(__file__).parents[3]
READER, QUICKLY, SAYINGS = "A First Reader, 1904", "Sanskrit Quickly", "Sayings"

pytestmark = pytest.mark.filterwarnings("ignore::sandhi_index.SandhiWarning")


@pytest.fixture(scope="module", params=["msearch", "whooshee"])
def titles(request):
    framework(f"flask_{request.param}")
    app = runpy.run_path(str(ROOT / "examples" / f"{request.param}_site.py"))
    app["app"].testing = True
    yield lambda typed: app["app"].test_client().get("/", query_string={"q": typed}).json


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ", [READER, QUICKLY]),
        ("गजः", [READER, QUICKLY]),
        ("dhāvati", [READER]),
        ("quickly", [QUICKLY]),
        ("1904", [READER]),
        ("'tvam asi'", [SAYINGS]),
        ("anagaj", [READER]),
        ("siṃhaḥ", []),
    ],
)
def test_sandhi_is_found_and_so_is_all_else(titles, typed, expected):
    assert titles(typed) == expected


@pytest.mark.parametrize("typed", ["", "(((", 'gajaḥ"', "NOT OR AND", "id:x", "a:b ~2 [", "😀😀😀"])
def test_whatever_a_visitor_types_gets_an_answer(titles, typed):
    assert isinstance(titles(typed), list)


def test_the_guide_prints_the_tested_code():
    guide = (ROOT / "docs/embedding.md").read_text(encoding="utf-8")
    recipes = re.findall(r"\(\.\./(examples/\w+_site\.py)\).*?```python\n(.*?)```", guide, re.S)
    assert len(recipes) == 2
    for path, code in recipes:
        example = (ROOT / path).read_text(encoding="utf-8")
        assert [line for line in code.splitlines() if line.strip() not in example] == []
