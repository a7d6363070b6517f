import json
import math
import re
from pathlib import Path
from urllib.parse import unquote

import pytest
from shelves import cli, plain, shelve, tei
from webs import Api

from sandhi_index.cli.web.parameters import MAX_NUMBER

pytestmark = pytest.mark.usefixtures("simple_grades")


@pytest.fixture
def api(forest):
    return Api(forest)


def totals(reply):
    return reply["likely"], reply["possible"]


def without_folders(text, library):
    folder = str(Path(library.info().files[0].source).parent / "_")[:-1]
    return text.replace(json.dumps(folder, ensure_ascii=False)[1:-1], "").replace(folder, "")


def test_a_page_of_hits(api):
    reply = api("search", q="gajaH", limit=2, offset=1)
    assert totals(reply) == (3, 2)
    assert [(hit["citation"], hit["excerpt"]) for hit in reply["hits"]] == [
        ("Vanakathā 3", ["", "gajaś", " ca vane rājñaḥ"]),
        ("Nagarakathā 1", ["कृष्णो ", "गजः", ""]),
    ]
    assert reply["sutras"]["8.4.40"] == "stoḥ ścunā ścuḥ"


@pytest.mark.parametrize("sort", ["grade", "best", "date", "score", "place", "left", "right"])
def test_the_hits_are_those_of_the_command_line(api, forest, sort):
    printed = cli("query", "gajaḥ OR vane", "--sort", sort, "--format", "jsonl", on=forest).out
    expected = [json.loads(line) for line in without_folders(printed, forest).splitlines()]
    hits = api("search", q="gajaḥ OR vane", sort=sort)["hits"]
    assert len(expected) == 7
    assert [{name: hit[name] for name in expected[0]} for hit in hits] == expected


@pytest.mark.parametrize("format", ["csv", "tsv", "jsonl"])
@pytest.mark.parametrize(
    ("route", "parameters", "command"),
    [
        ("search", {"q": "gajaḥ"}, "query gajaḥ"),
        ("search", {"q": "gajaḥ", "likely": 1, "script": "kannada"}, "query gajaḥ --likely --script kannada"),
        ("search", {"q": "gajaḥ", "form": "gajo"}, "query gajaḥ --form gajo"),
        ("counts", {"q": ["gajaḥ", "vane"]}, "count gajaḥ vane"),
        ("counts", {"q": "gajaḥ", "by": "source"}, "count gajaḥ --by source"),
        (
            "counts",
            {"q": "vane", "by": "author", "only": ["Anya", "adi"]},
            "count vane --author Anya --author adi",
        ),
        ("forms", {"q": "gajaḥ", "script": "devanagari"}, "written gajaḥ --script devanagari"),
        ("dispersion", {"q": "gajaḥ", "parts": 3}, "dispersion gajaḥ --parts 3"),
        ("collocates", {"q": "gajaḥ"}, "collocates gajaḥ"),
        ("collocates", {"q": "gajaḥ", "pooled": 1, "script": "hk"}, "collocates gajaḥ --pooled --script hk"),
        ("search", {"q": "lemma:gaja"}, "query lemma:gaja"),
        (
            "parallels",
            {"q": "ghorevanegajovasanti", "script": "telugu"},
            "parallels ghorevanegajovasanti --script telugu",
        ),
    ],
)
def test_an_export_is_the_file_that_the_command_line_writes(api, forest, route, parameters, command, format):
    printed = cli(*command.split(), "--format", format, on=forest)
    assert len(printed.lines) > (format != "jsonl")
    assert api.get(f"/api/{route}", format=format, **parameters).text == without_folders(printed.out, forest)


def test_an_export_has_every_hit_and_a_harmless_name(tmp_path):
    api = Api(plain(tmp_path, *["gajo vasati"] * 250))
    response = api.get("/api/search", q='"gajaḥ vasati"\r\n', format="csv")
    assert response.text.count("\r\n") == 251
    assert unquote(response.headers["Content-Disposition"]) == (
        "attachment; filename=\"gajah-vasati-hits.csv\"; filename*=UTF-8''gajaḥ-vasati-hits.csv"
    )


@pytest.mark.parametrize(
    ("narrowing", "expected"),
    [
        ({"work": "Vanakathā"}, (2, 1)),
        ({"author": "Anya"}, (1, 1)),
        ({"source": "b.xml"}, (1, 1)),
        ({"form": "gajaḥ"}, (1, 1)),
        ({"form": "gajaḥ", "work": "Vanakathā"}, (0, 1)),
        ({"collocate": "vane"}, (2, 0)),
        ({"collocate": "vane", "window": 1}, (1, 0)),
        ({"likely": "true"}, (3, 0)),
        ({"work": "Vana"}, (0, 0)),
    ],
)
def test_narrowing(api, narrowing, expected):
    assert totals(api("search", q="gajaḥ", **narrowing)) == expected
    assert totals(api("forms", q="gajaḥ", **narrowing)) == expected


def test_an_empty_author_means_the_works_that_name_none(tmp_path):
    api = Api(shelve(tmp_path, {"a.txt": "gajo vasati", "b.xml": tei("Kathā", "Ādi", "gajaḥ")}))
    assert [hit["source"] for hit in api("search", q="gajaḥ", author="")["hits"]] == ["a.txt"]


def test_loose_hits_are_grouped_by_their_real_spelling(api):
    rows = api("words", q="loose:shivah", script="devanagari")["rows"]
    assert [(row["text"], row["shown"], row["likely"]) for row in rows] == [
        ("śivaḥ", "शिवः", 2),
        ("śīvaḥ", "शीवः", 1),
    ]
    assert [hit["match"] for hit in api("search", q="loose:shivah", word="śivaḥ")["hits"]] == [
        "śivaḥ",
        "śivo",
    ]


def test_two_works_are_compared(api):
    # vane stands twice in the 20 syllables of one work, and never in the 18 of the other.
    first, second = api("counts", q="vane", only=["Vanakathā", "Nagarakathā"])["rows"]
    assert (first["syllables"], first["likely"], first["rate"]) == (20, 2, 10_000)
    assert (second["syllables"], second["likely"]) == (18, 0)
    assert first["log_likelihood"] == pytest.approx(4 * math.log(38 / 20))
    assert first["p"] is None


def test_how_a_query_is_read(api):
    (term,) = api("read", q="kRSNaH", script="devanagari")["terms"]
    assert (term["text"], term["shown"], term["scheme_title"]) == ("kṛṣṇaḥ", "कृष्णः", "Harvard-Kyoto")


@pytest.mark.parametrize(
    ("query", "instead"),
    [("gajaḥ", []), ("krishna", ["loose:krishna"]), ("gajaḥ vane", ['"gajaḥ vane"']), ("gajaḥ AND vane", [])],
)
def test_other_queries_are_offered_but_never_run_unasked(api, query, instead):
    assert api("read", q=query)["instead"] == instead
    assert api("search", q=query)["query"] == query


def test_sutras_in_an_indian_script_are_written_joined(api):
    assert api("search", q="gajaḥ", script="devanagari")["sutras"]["6.1.87"] == "आद्गुणः"
    assert api("search", q="gajaḥ", script="hk")["sutras"]["6.1.87"] == "Ad guNaH"


def test_context(api):
    (hit,) = api("search", q="gajaḥ", form="gajo")["hits"]
    place = {name: hit[name] for name in ("source", "position", "start", "end")}
    reply = api("context", **place, after=1, script="devanagari")
    assert [passage["parts"] for passage in reply["passages"]] == [["घोरे वने ", "गजो", " वसति"], ["महागजः"]]
    assert (reply["more_before"], reply["more_after"]) == (False, True)


def test_a_hit_is_marked_in_every_part_of_a_very_long_passage(tmp_path):
    api = Api(plain(tmp_path, ("vane vasati " * 1000 + "gajo hasati ") * 4))
    hits = api("search", q="gajaḥ")["hits"]
    assert len(hits) == 4
    assert len({hit["position"] for hit in hits}) > 1
    for hit in hits:
        place = {name: hit[name] for name in ("source", "position", "start", "end")}
        (passage,) = api("context", **place, before=0, after=0)["passages"]
        assert passage["parts"][1] == hit["excerpt"][1] == "gajo"


@pytest.mark.parametrize(
    ("route", "parameters", "says"),
    [
        ("search", {}, "q is missing"),
        ("counts", {}, "q is missing"),
        ("search", {"q": "gajaḥ", "limit": "-1"}, "limit must be"),
        ("search", {"q": "gajaḥ", "limit": "201"}, "from 1 to 200"),
        ("search", {"q": "gajaḥ", "offset": "9" * 5000}, "offset must be"),
        ("search", {"q": "gajaḥ", "offset": "²"}, "offset must be"),
        ("search", {"q": "gajaḥ", "sort": "up"}, "grade, score"),
        ("search", {"q": "gajaḥ", "script": "runes"}, "no script named"),
        ("search", {"q": "gajaḥ", "format": "xls"}, "json, jsonl"),
        ("search", {"q": "gajaḥ", "rules": "some"}, "all, paper"),
        ("dispersion", {"q": "gajaḥ", "parts": 0}, "parts must be"),
        ("counts", {"q": [f"gaja{vowel}" for vowel in "aāiīuūṛeo"]}, "at most 8"),
        ("context", {"source": "a.xml"}, "position is missing"),
        ("context", {"source": "a.xml", "position": 0, "marks": "0-4"}, "such as 0-4-likely"),
        ("search", {"q": "gajaḥ", "group": "work"}, "hit, passage"),
        ("search", {"q": "gajaḥ", "date": "soon"}, "can't be read as a date"),
        ("parallels", {"q": "gajaḥ"}, "too short"),
        ("parallels", {"q": "gajo vasati " * 400}, "the limit is 4,000"),
    ],
)
def test_a_bad_parameter_is_named(api, route, parameters, says):
    assert says in api.refusal(route, **parameters)


@pytest.mark.parametrize("route", ["read", "search", "counts", "forms", "words", "dispersion", "collocates"])
def test_a_bad_query_gets_the_message_of_the_command_line(api, forest, route):
    for query in ("NOT gajaḥ", "123", "*"):
        assert api.refusal(route, q=query) in cli("query", query, "--format", "csv", on=forest).err


@pytest.mark.parametrize("route", ["forms", "words", "dispersion", "collocates"])
def test_no_hits_give_an_empty_table(api, route):
    assert api(route, q="siṃhaḥ")["rows"] == []


def test_a_page_past_the_end_still_has_the_totals(api):
    reply = api("search", q="gajaḥ", offset=MAX_NUMBER)
    assert (totals(reply), reply["hits"]) == ((3, 2), [])


def test_the_manual_names_every_route_and_no_other(api):
    manual = (Path(__file__).parents[3] / "docs" / "web.md").read_text(encoding="utf-8")
    routes = {rule.rule for rule in api.app.url_map.iter_rules() if rule.rule.startswith("/api/")}
    assert set(re.findall(r"/api/\w+", manual)) == routes


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_table_of_counts_is_refused_as_in_the_terminal_if_a_filter_fits_nothing(api, format):
    assert "No work in the index" in api.refusal("counts", q="gajaḥ work:nosuch", format=format)
