"""A common word's first page comes from a few of its candidates, with its totals marked as estimates."""

import re

import pytest
from clusters import new_index
from shelves import cli
from stores import write_all
from webs import Api

from sandhi_index import Library
from sandhi_index.query.selection import Selection

pytestmark = pytest.mark.cluster

COMMON = "gajo vanaṃ gacchati gajaś ca pibati gajaḥ khādati gajas tiṣṭhati"
HITS = 4 * 3_000


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    texts = {f"{name}.txt": [COMMON] * 1_000 for name in "abc"}
    texts["b.txt"].append("aśvo dhāvati")
    with new_index() as url, pytest.MonkeyPatch.context() as patch, Library(url) as library:
        patch.setenv("SANDHI_OPENSEARCH_REPLICAS", "0")
        patch.setattr("sandhi_index.library.opensearch.snapshot.MAX_PAGE_SIZE", 300)
        library.build(write_all(tmp_path_factory.mktemp("common"), texts))
        yield library


def glance(library, query):
    return library._search(Selection(query), first_page=True)


def test_the_search_ends_early(library):
    results = glance(library, "gajaḥ")
    assert (len(results), sum(results._estimate)) == (4 * 300, HITS)


@pytest.mark.parametrize(
    ("query", "hits"), [("aśvaḥ", 1), ("gajaḥ work:a", HITS / 3), ("gajaḥ AND aśvaḥ", 0)]
)
def test_a_narrower_query_gets_exact_totals(library, query, hits):
    results = glance(library, query)
    assert (len(results), results._estimate) == (hits, None)


def test_the_terminal_says_that_it_is_an_estimate(library):
    said = cli("query", "gajaḥ", on=library)
    assert re.search(r"About 12,000 likely hits .* by an estimate", said.out + said.err)
    # There are no other forms, though there are more hits than the page was drawn from.
    assert "All forms" not in said.out + said.err


def test_a_count_and_a_saved_list_are_exact(library):
    assert "12,000 hits" in cli("query", "gajaḥ", "--count", on=library).out
    assert len(cli("query", "gajaḥ", "--format", "jsonl", on=library).out.splitlines()) == HITS


def test_the_page_has_an_estimate_until_the_exact_totals_have_been_asked_for(library):
    api = Api(library)
    first = api("search", q="gajaḥ", glance=1)
    assert (len(first["hits"]), sum(first["estimate"].values())) == (20, HITS)
    for reply in (api("search", q="gajaḥ"), api("search", q="gajaḥ", glance=1)):
        assert (reply["likely"] + reply["possible"], reply["estimate"]) == (HITS, None)
