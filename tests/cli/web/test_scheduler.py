import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from shelves import plain
from webs import Api
from werkzeug.exceptions import RequestTimeout, ServiceUnavailable

from sandhi_index import Library
from sandhi_index.cli.web import scheduler as scheduling
from sandhi_index.cli.web.replies import MAX_DOWNLOADS
from sandhi_index.cli.web.scheduler import ResultCache, SearchScheduler
from sandhi_index.errors import QueryError
from sandhi_index.library.search.run import Totals
from sandhi_index.query.selection import Restriction, Selection

PATIENCE = 60


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return plain(tmp_path_factory.mktemp("scheduler"), "siṃhaḥ carati vipine", *["gajo vane vane vane"] * 40)


def test_a_large_search_holds_up_neither_a_small_one_nor_a_refusal(library, monkeypatch):
    monkeypatch.setattr(scheduling, "LARGE_SEARCH_HITS", 10)
    monkeypatch.setattr(scheduling, "MAX_WAITING", 1)
    monkeypatch.setattr(scheduling, "_SMALL_SEARCH_THREADS", 1)
    scheduler = SearchScheduler(library, max_hits=100)
    started, done = threading.Event(), threading.Event()

    def linger(results):
        started.set()
        assert done.wait(PATIENCE)
        return len(results)

    with ThreadPoolExecutor() as reader:
        large = reader.submit(scheduler.search, Selection("gajaḥ"), linger)
        try:
            assert started.wait(PATIENCE)
            assert scheduler.search(Selection("siṃhaḥ"), len) == 1
            with pytest.raises(QueryError, match="limit here is 100"):
                scheduler.search(Selection("vane"), len)
            with pytest.raises(ServiceUnavailable):
                scheduler.search(Selection("gajo"), len)
            with pytest.raises(ServiceUnavailable):
                scheduler.search(Selection(" OR ".join(f"{c}{v}ṭaḥ" for c in "kgtdp" for v in "aiu")), len)
        finally:
            done.set()
        assert large.result() == 40
    assert scheduler.search(Selection("gajo"), len) == 40


@pytest.mark.parametrize(
    "route", ["search", "counts", "forms", "words", "dispersion", "collocates", "facets", "leads"]
)
def test_every_route_refuses_a_broad_query(library, route):
    assert "longer word" in Api(library, max_hits=100).refusal(route, q="vane")


def test_paging_and_narrowing_do_not_search_again(library, monkeypatch):
    scheduler = SearchScheduler(library)
    scheduler.search(Selection("gajaḥ"), len)
    monkeypatch.delattr(Library, "_search")
    assert scheduler.search(Selection("gajaḥ"), len) == 40
    assert scheduler.search(Selection("gajaḥ", restrictions=(Restriction("form", ("gajaś",)),)), len) == 0


def test_no_work_is_done_for_a_reader_who_has_left(library):
    with pytest.raises(RequestTimeout):
        SearchScheduler(library).search(Selection("gajaḥ"), pytest.fail, abandoned=lambda: True)


def test_the_results_longest_unused_make_room(library):
    cache = ResultCache(max_hits=100)
    cache.put("a", library.search("gajaḥ"))
    cache.put("b", library.search("gajaḥ"))
    cache.get("a")
    cache.put("c", library.search("gajaḥ"))
    assert [name for name in "abc" if cache.get(name)] == ["a", "c"]
    none = library.search("mayūraḥ")
    for number in range(100):
        cache.put(number, none)
    assert sum(cache.get(number) is not None for number in range(100)) == 32


def test_only_so_many_exports_run_at_once(library):
    api = Api(library)
    url = "/api/search?q=gajo&format=csv"
    running = [api.app.test_client().get(url) for _ in range(MAX_DOWNLOADS)]
    refused = api.get("/api/search", q="gajo", format="csv")
    for response in running:
        response.close()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
    assert api.get("/api/search", q="gajo", format="csv").status_code == 200


class Cluster(Library):
    """A folder that ends a glance at gajaḥ early, as a cluster would."""

    location = "http://localhost/texts"

    def _search(self, question, **options):
        results = super()._search(question, **options)
        if options["first_page"] and question.query == "gajaḥ":
            results._estimate = Totals(9000, 100)
        return results


def test_an_estimate_is_given_only_on_request_and_until_the_totals_are_known(library):
    api = Api(Cluster(library.location))
    assert api("search", q="gajaḥ", glance=1)["estimate"] == {"likely": 9000, "possible": 100}
    assert api("search", q="gajaḥ")["estimate"] is None
    assert api("search", q="gajaḥ", glance=1)["estimate"] is None


@pytest.mark.parametrize("needs_all", [{"offset": 5}, {"sort": "left"}, {"form": "gajo"}])
def test_only_a_first_page_is_given_at_a_glance(library, needs_all):
    assert Api(Cluster(library.location))("search", q="gajaḥ", glance=1, **needs_all)["estimate"] is None


def test_a_glance_that_saw_everything_is_not_searched_again(library, monkeypatch):
    api = Api(Cluster(library.location))
    api("search", q="vane", glance=1)
    monkeypatch.delattr(Library, "_search")
    assert len(api("search", q="vane", offset=110)["hits"]) == 10


def test_a_long_text_takes_its_turn_and_a_verse_does_not(library, monkeypatch):
    monkeypatch.setattr(scheduling, "MAX_WAITING", 0)
    api = Api(library)
    assert api("parallels", q="siṃhaś carati vipine")["likely"] == 1
    assert "busy" in api.refusal("parallels", 503, q="gajo vane vane vane " * 50)
