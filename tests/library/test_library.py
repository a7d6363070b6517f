import gc
import re
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from shelves import grade_by_spaces, plain, shelve, tei

from sandhi_index import Library, QueryError, SandhiIndexError
from sandhi_index.library.search.ordering import SORTS
from sandhi_index.library.store import Piece
from sandhi_index.library.whoosh.snapshot import WhooshSnapshot

WORKS = {
    "a.xml": tei("Kṛṣṇagītā", "Śaṅkara", "mahāgajo vane", "gajaś ca siṃhaś ca", "atha gajo nadyām"),
    "b.xml": tei("शिवकथा", "कालिदासः", "इति गजः", "गजस्तिष्ठति", "सिंहो वने"),
    "c.txt": "prathamaḥ pādaḥ\ndvitīyo gajaḥ\n\nupagajaḥ\n",
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return shelve(tmp_path_factory.mktemp("library"), WORKS)


def places(hits):
    return [f"{Path(hit.source).stem}{hit.position + 1}" for hit in hits]


def test_a_hit_leads_back_to_the_text_as_written(library):
    hits = library.search("gajaH").hits(sort="place")
    assert [hit.match for hit in hits] == ["gajo", "gajaś", "gajo", "गजः", "गजस्", "gajaḥ", "gajaḥ"]
    first = hits[0]
    assert (first.query, first.word, first.author) == ("gajaH", "gajaḥ", "Śaṅkara")
    assert (first.citation, first.text, first.start, first.end) == ("Kṛṣṇagītā 1", "mahāgajo vane", 4, 8)
    assert "6.1.114" in first.rules


def test_a_line_is_where_the_match_starts_or_in_markup_its_passage(library):
    assert [hit.line for hit in library.search("gajaḥ").hits(sort="place")] == [2, 3, 4, 2, 3, 2, 4]


def test_a_hit_keeps_its_match_in_another_script(library):
    hit = library.search("gajaḥ work:gita").hits(sort="place")[0].in_script("Devanagari")
    assert (hit.text, hit.match) == ("महागजो वने", "गजो")


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("place", "a1 a2 a3 b1 b2 c1 c2"),
        ("grade", "a2 a3 b1 c1 a1 b2 c2"),
        ("score", "a2 a3 b1 c1 a1 b2 c2"),
        ("left", "a2 b2 a3 c2 a1 b1 c1"),  # nothing, nothing, a-th, a-p, ā, i, o
        ("right", "b1 c1 c2 a2 b2 a3 a1"),  # nothing three times, c, t, n, v
    ],
)
def test_orders_and_pages(library, monkeypatch, sort, expected):
    grade_by_spaces(monkeypatch)
    results = library.search("gajaḥ")
    assert (results.likely, results.possible, len(results)) == (4, 3, 7)
    assert places(results.hits(0, sort=sort)) == expected.split()
    pages = [results.hits(2, offset=offset, sort=sort) for offset in range(0, 10, 2)]
    assert places(hit for page in pages for hit in page) == expected.split()


def test_a_context_sorts_beyond_its_first_ten_letters(tmp_path):
    library = plain(tmp_path, "gajo vane vasati sadā hi", "gajo vane vasati sadā ca")
    assert places(library.search("gajaḥ").hits(1, sort="right")) == ["text2"]


def test_likely_leaves_out_the_possible(library, monkeypatch):
    grade_by_spaces(monkeypatch)
    assert places(library.search("gajaḥ", likely=True)) == ["a2", "a3", "b1", "c1"]


def answers(library):
    results = library.search("gajaḥ OR vane")
    hits = [[(*places([hit]), hit.start, hit.score) for hit in results.hits(0, sort=sort)] for sort in SORTS]
    parts = [row.likely_parts + row.possible_parts for row in results.dispersion()]
    return hits, parts, results.forms(), results.words(), results.counts(), results.collocates()


def test_answers_dont_depend_on_the_order_of_building(library, tmp_path):
    shelve(tmp_path, {"c.txt": WORKS["c.txt"], "a.xml": tei("Other", "", "gajo gajaḥ")})
    shelve(tmp_path, {"b.xml": WORKS["b.xml"]})
    assert answers(shelve(tmp_path, {"a.xml": WORKS["a.xml"]})) == answers(library)


class Part:
    """One segment of a batch as a batch of its own, as a cluster gives its pages."""

    def __init__(self, batch, number):
        self.texts = [batch.texts[number]]
        first = sum(map(len, batch.texts[:number]))
        self.owns = lambda numbers, starts: batch.owns(numbers + first, starts)
        self.ids = lambda numbers: batch.ids(numbers + first)
        self.offsets = lambda numbers: batch.offsets(numbers + first)
        self.units = self.runs = lambda: np.arange(len(self.texts[0]))


def test_answers_dont_depend_on_how_a_back_end_batches(library, tmp_path, monkeypatch):
    expected = answers(library)
    for name in reversed(WORKS):
        pieced = shelve(tmp_path, {name: WORKS[name]})
    whole = WhooshSnapshot.batches

    def batches(self, query, files_in):
        (batch,) = whole(self, query, files_in)
        assert len(batch.texts) > 1
        return (Part(batch, number) for number in range(len(batch.texts)))

    monkeypatch.setattr(WhooshSnapshot, "batches", batches)
    assert answers(pieced) == expected


@pytest.mark.parametrize(
    ("scope", "files"),
    [
        *((f"work:{name}", "a") for name in ("gītā", "gita", "Geeta", "krishna", "kRSNa", "गीता")),
        *((f"author:{name}", "a") for name in ("sankara", "Shankara", "śaṃkara")),
        ('work:"shiva katha"', "b"),
        ("author:kālidāsa", "b"),
        ("NOT work:gita", "bc"),
        ("(work:gita OR author:kalidasa)", "ab"),
    ],
)
def test_scopes_forgive_spelling_and_script(library, scope, files):
    results = library.search(f"gajaḥ {scope}")
    assert {place[0] for place in places(results)} == set(files)
    assert [notice for notice in results.notices if " fits only " not in notice] == []


def test_a_scope_that_names_nothing_says_so(library):
    results = library.search("gajaḥ work:meghaduta")
    assert len(results) == 0
    assert results.notices == ("No work in the index has 'meghaduta' in its name.",)
    with pytest.raises(QueryError, match="No work"):
        library.count("gajaḥ work:meghaduta")


def test_narrowing_takes_names_exactly(library):
    results = library.search("gajaḥ")
    assert places(results.narrow(work="शिवकथा").hits(sort="place")) == ["b1", "b2"]
    assert places(results.narrow(author="").hits(sort="place")) == ["c1", "c2"]
    assert len(results.narrow(work="शिव")) == 0


def test_near_crosses_passages_but_not_works(library):
    assert places(library.search("vane NEAR/3 siṃhaḥ").hits(sort="place")) == ["a1", "a2", "b3", "b3"]
    assert places(library.search("vane NEAR/2 siṃhaḥ")) == ["b3", "b3"]
    assert len(library.search("nadyām NEAR/50 tiṣṭhati")) == 0


def test_a_cut_for_length_is_no_boundary(tmp_path):
    library = plain(tmp_path, "gajo " + "vane vasati " * 1900 + "siṃhaḥ")
    assert library.info().files[0].pieces > 1
    assert len(library.search("vasati")) == 1900
    assert len(library.search("gajaḥ AND siṃhaḥ")) == 2
    assert len(library.search("gajaḥ NEAR/9500 siṃhaḥ")) == 2
    assert len(library.search("gajaḥ NEAR/9499 siṃhaḥ")) == 0
    (row,) = library.search("vasati").dispersion(4)
    assert {a + b for a, b in zip(row.likely_parts, row.possible_parts, strict=True)} <= {474, 475, 476}
    passages = library.context(row.source, 0, after=99)
    (last,) = library.search("siṃhaḥ")
    assert passages[-1].text[last.start - passages[-1].offset :] == "siṃhaḥ"
    assert "".join(passage.text for passage in passages) == Path(row.source).read_text(encoding="utf-8")


def test_context_stays_within_the_work(library):
    (hit,) = library.search("nadyām")
    assert [passage.ref for passage in library.context(hit.source, hit.position, before=1)] == ["2", "3"]
    for source, position in ((hit.source, 3), (hit.source, -1), ("elsewhere", 0)):
        with pytest.raises(SandhiIndexError, match="no passage"):
            library.context(source, position)


def test_a_query_is_read_without_an_index():
    terms = Library.read_query("kRSNaH NOT (exact:धर्मो OR loose:shiva)")
    assert [(term.typed, term.text, term.kind) for term in terms] == [
        ("kRSNaH", "kṛṣṇaḥ", "word"),
        ("धर्मो", "dharmo", "exact"),
        ("shiva", "shiva", "loose"),
    ]
    assert [term.scheme for term in terms[:2]] == ["hk", "devanagari"]


def test_a_broad_query_is_refused_before_it_runs(library, monkeypatch):
    assert len(library.search("gajaḥ", max_hits=7)) == 7
    monkeypatch.setattr(WhooshSnapshot, "batches", None)
    assert library.estimate("gajaḥ NOT siṃhaḥ") == 9
    with pytest.raises(QueryError, match=r"about 7 times.*limit here is 6"):
        library.search("gajaḥ", max_hits=6)


@pytest.mark.parametrize("options", [{"limit": -1}, {"offset": -1}, {"sort": "size"}])
def test_a_bad_page_is_refused(library, options):
    with pytest.raises(SandhiIndexError):
        library.search("gajaḥ").hits(**options)


def test_a_build_is_seen_at_once_while_older_results_stay_whole(tmp_path):
    plain(tmp_path, "gajo vane")
    reader = Library(tmp_path / "index")
    before = reader.search("gajaḥ")
    index = weakref.ref(before._index)
    plain(tmp_path, "gajaś carati", "gajas tiṣṭhati")
    assert len(reader.search("gajaḥ")) == 2
    assert [hit.text for hit in before] == ["gajo vane"]
    del before
    gc.collect()
    assert index() is None


def test_removed_files_have_no_hits(tmp_path):
    library = shelve(tmp_path, WORKS)
    assert len(library.remove([tmp_path / "texts" / "a.xml", tmp_path / "texts" / "c.txt"])) == 2
    assert places(library.search("gajaḥ NOT work:gita").hits(sort="place")) == ["b1", "b2"]


def test_threads_share_a_library_while_it_is_built(tmp_path):
    reader = Library(plain(tmp_path, "gajo vane").location)

    def search(_):
        results = reader.search("gajaḥ NEAR/5 vane")
        return len(results), len(results.hits(0))

    with ThreadPoolExecutor(4) as pool:
        seen = pool.map(search, range(60))
        plain(tmp_path, "gajo vane", "vane gajaḥ")
        assert set(seen) <= {(2, 2), (4, 4)}
    assert search(0) == (4, 4)


def test_the_index_defaults_to_the_environment(library, monkeypatch):
    monkeypatch.setenv("SANDHI_INDEX", library.location)
    assert Library().location == library.location


def test_the_code_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sandhi_index.library.sample.user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.chdir(tmp_path)
    Path("texts").mkdir()
    Path("texts", "a.txt").write_text("dharmo rakṣati", encoding="utf-8")
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    exec(code, {})
    promised = re.findall(r"# prints: (.*)", code)
    assert promised
    assert set(promised) <= set(capsys.readouterr().out.splitlines())


def test_letters_that_do_not_fit_the_stored_text_are_damage(library, monkeypatch):
    monkeypatch.setattr(WhooshSnapshot, "pieces", lambda _, ids: [Piece("a", "", 1) for _ in ids])
    with pytest.raises(SandhiIndexError, match="Remove it and build"):
        library.search("gajaḥ").hits()
