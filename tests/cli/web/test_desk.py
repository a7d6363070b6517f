import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from shelves import plain
from webs import Api
from werkzeug.exceptions import RequestTimeout, ServiceUnavailable

from sandhi_index import Library
from sandhi_index.cli.web import desk as desks
from sandhi_index.cli.web.desk import Desk, Recent
from sandhi_index.cli.web.replies import MOST_DOWNLOADS
from sandhi_index.errors import QueryError
from sandhi_index.library.search.run import Totals
from sandhi_index.query.question import Narrowing, Question

PATIENCE = 60


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return plain(tmp_path_factory.mktemp("desk"), "siṃhaḥ carati vipine", *["gajo vane vane vane"] * 40)


def test_a_large_search_holds_up_neither_a_small_one_nor_a_refusal(library, monkeypatch):
    monkeypatch.setattr(desks, "LARGE", 10)
    monkeypatch.setattr(desks, "MOST_WAITING", 1)
    monkeypatch.setattr(desks, "_SMALL_AT_ONCE", 1)
    desk = Desk(library, max_hits=100)
    started, done = threading.Event(), threading.Event()

    def linger(results):
        started.set()
        assert done.wait(PATIENCE)
        return len(results)

    with ThreadPoolExecutor() as reader:
        large = reader.submit(desk.answer, Question("gajaḥ"), linger)
        try:
            assert started.wait(PATIENCE)
            assert desk.answer(Question("siṃhaḥ"), len) == 1
            with pytest.raises(QueryError, match="limit here is 100"):
                desk.answer(Question("vane"), len)
            with pytest.raises(ServiceUnavailable):
                desk.answer(Question("gajo"), len)
            with pytest.raises(ServiceUnavailable):
                desk.answer(Question(" OR ".join(f"{c}{v}ṭaḥ" for c in "kgtdp" for v in "aiu")), len)
        finally:
            done.set()
        assert large.result() == 40
    assert desk.answer(Question("gajo"), len) == 40


@pytest.mark.parametrize(
    "route", ["search", "counts", "forms", "words", "dispersion", "collocates", "facets", "leads"]
)
def test_every_route_refuses_a_broad_query(library, route):
    assert "longer word" in Api(library, max_hits=100).refusal(route, q="vane")


def test_paging_and_narrowing_do_not_search_again(library, monkeypatch):
    desk = Desk(library)
    desk.answer(Question("gajaḥ"), len)
    monkeypatch.delattr(Library, "ask")
    assert desk.answer(Question("gajaḥ"), len) == 40
    assert desk.answer(Question("gajaḥ", narrowing=Narrowing(form="gajaś")), len) == 0


def test_no_work_is_done_for_a_reader_who_has_left(library):
    with pytest.raises(RequestTimeout):
        Desk(library).answer(Question("gajaḥ"), pytest.fail, abandoned=lambda: True)


def test_the_results_longest_unused_make_room():
    recent = Recent(most_hits=10)
    recent.keep("a", range(4))
    recent.keep("b", range(4))
    recent.get("a")
    recent.keep("c", range(4))
    assert [name for name in "abc" if recent.get(name)] == ["a", "c"]
    for number in range(100):
        recent.keep(number, ())
    assert sum(recent.get(number) is not None for number in range(100)) == 32


def test_only_so_many_exports_run_at_once(library):
    api = Api(library)
    url = "/api/search?q=gajo&format=csv"
    running = [api.app.test_client().get(url) for _ in range(MOST_DOWNLOADS)]
    refused = api.get("/api/search", q="gajo", format="csv")
    for response in running:
        response.close()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
    assert api.get("/api/search", q="gajo", format="csv").status_code == 200


class Cluster(Library):
    """A folder that ends a glance at gajaḥ early, as a cluster would."""

    location = "http://localhost/texts"

    def ask(self, question, **options):
        results = super().ask(question, **options)
        if question.at_a_glance and question.query == "gajaḥ":
            results.estimate = Totals(9000, 100)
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
    monkeypatch.delattr(Library, "ask")
    assert len(api("search", q="vane", offset=110)["hits"]) == 10


def test_a_long_text_takes_its_turn_and_a_verse_does_not(library, monkeypatch):
    monkeypatch.setattr(desks, "MOST_WAITING", 0)
    api = Api(library)
    assert api("parallels", q="siṃhaś carati vipine")["likely"] == 1
    assert "busy" in api.refusal("parallels", 503, q="gajo vane vane vane " * 50)
