"""The laws that hold between a search, its tables and its suggestions, on both back ends."""

import random

import pytest
import random_queries
from catalogues import BACK_ENDS, on_back_end
from shelves import cli, plain, tei

from sandhi_index.query.filters import FACETS

CATALOGUE = [
    ["source", "work", "author", "date", "genre", "tags", "duplicate_of"],
    ["vana.xml", "Vanamālā", "Kavi", "400", "kāvya", "a, b", ""],
    ["vana-copy.xml", "Vanamālā", "Kavi", "400", "kāvya", "a", "vana.xml"],
    ["vana-muni.xml", "Vanamālā", "Muni", "900", "kāvya", "b", ""],
    ["vana-both.xml", "Vanamālā", "Kavi; Muni", "950", "ṭīkā", "", ""],
    ["giri.xml", "Giri", "Muni", "", "kathā", "a", ""],
    ["giri-part.xml", "Girisāra", "Kavi", "2nd c. BCE", "kathā", "", "giri.xml"],
    ["giri-scrap.xml", "Girileśa", "", "2nd c. BCE", "kāvya", "b", "giri-part.xml"],
]
FILTERS = ("work:vanamālā", "author:kavi", "genre:kāvya", "(work:girisāra OR author:kavi)")


@pytest.fixture(scope="module", params=BACK_ENDS)
def library(request, tmp_path_factory):
    chance, folder = random.Random(23), tmp_path_factory.mktemp("laws")
    vana, muni, giri = ([random_queries.passage(chance, 9) for _ in range(70)] for _ in range(3))
    texts = [vana, vana, muni, [*vana[:20], *muni[:20], *vana[:5]], giri, giri[:40], giri[:15]]
    files = {row[0]: tei("", "", *text) for row, text in zip(CATALOGUE[1:], texts, strict=True)}
    with on_back_end(request.param, folder, files, CATALOGUE) as library:
        yield library


def rows_of(results, chance):
    """Yield some rows of each table: the arguments that open one, and its likely and possible hits."""

    def some(rows):
        return chance.sample(list(rows), min(len(rows), 3))

    for by in FACETS:
        for row in results.counts(by):
            if row.syllables:
                named = {"work": row.name, "author": row.author} if by == "work" else {by: row.name}
                yield named, row.likely, row.possible
    for row in some(results.forms()):
        yield {"form": row.text}, row.likely, row.possible
    for row in some(results.words()):
        yield {"word": row.text}, row.likely, row.possible
    for row in some(results.dispersion(4)):
        yield {"source": row.source}, row.likely, row.possible
        for part, counts in enumerate(zip(row.likely_parts, row.possible_parts, strict=True)):
            yield {"source": row.source, "part": part, "parts": 4}, *counts
    for pooled in (False, True):
        for row in some(results.collocates(6, window=3, pooled=pooled)):
            yield {"collocate": row.text, "window": 3, "pooled": pooled}, row.together, 0


@pytest.mark.parametrize("seed", range(6))
def test_a_row_opens_exactly_the_hits_that_it_counts(library, seed):
    chance, followed = random.Random(seed), 0
    for query in (random_queries.term(chance), random_queries.query(chance, FILTERS), "lemma:deva OR rāmaḥ"):
        results = library.search(query, likely=chance.random() < 0.3)
        for _ in range(3):  # and so do the rows of what a row opens
            rows = list(rows_of(results, chance))
            for named, *counts in rows:
                opened = results.narrow(**named)
                assert [opened.likely, opened.possible] == counts, (query, named)
            if not (rows := [named for named, likely, _ in rows if likely]):
                break
            followed += len(rows)
            results = results.narrow(**chance.choice(rows[len(rows) // 2 :]))
    assert followed > 30


def test_a_plain_search_finds_duplicates_and_says_how_many(library):
    results = library.search("rāmaḥ")
    (total,) = results.counts().totals
    assert min(results.in_duplicates) >= 0 < results.in_duplicates.likely
    assert (results.likely - total.likely, results.possible - total.possible) == results.in_duplicates
    assert f"Of these, {results.in_duplicates.likely} likely" in cli("query", "rāmaḥ", "-c", on=library).out


def test_a_duplicate_counts_where_its_original_is_not_selected(library):
    results = library.search("rāmaḥ")
    alone = {row.name: row.likely for row in library.count("rāmaḥ work:girisāra") if row.syllables}
    beside = {row.name: row.likely for row in library.count("rāmaḥ (work:girisāra OR work:vanamālā)")}
    assert beside["Girisāra"] == alone["Girisāra"] == results.narrow(work="Girisāra").likely > 0
    assert results.narrow(work=["Giri", "Girileśa"]).likely == results.narrow(work="Giri").likely


@pytest.mark.parametrize("seed", range(4))
def test_likely_means_one_thing(library, seed):
    chance, with_both = random.Random(seed), 0
    for query in [*(random_queries.query(chance, FILTERS) for _ in range(8)), "api NEAR/9 iti", "asi AND ca"]:
        every, likely = library.search(query), library.search(query, likely=True)
        assert [hit for hit in every if hit.grade == "likely"] == list(likely), query
        assert (likely.likely, likely.possible, likely.left_out) == (every.likely, 0, every.possible)
        assert [row.likely for row in library.count(query, likely=True)] == [r.likely for r in every.counts()]
        with_both += bool(every.likely and every.possible)
    assert with_both


@pytest.mark.parametrize("narrowing", [{}, {"author": "Kavi"}, {"genre": ["kāvya", "kathā"]}], ids=str)
def test_a_suggestion_gives_what_it_promises(library, narrowing):
    offered = 0
    for query in ["rāmaḥ", "vuddhiḥ", "kṛsṇaḥ", "deva NEAR/20 rāma", "rājā work:giri", "nadī AND guru"]:
        suggestions = library.search(query).narrow(**narrowing)._suggestions
        assert len(suggestions) <= 2
        for one in suggestions:
            assert library.search(one.instead).narrow(**narrowing).likely == one.likely, one
            assert f"{one.likely:,} likely" in one.message
            offered += 1
    assert offered >= 4


def test_several_bare_stems_are_offered_all_their_forms(library):
    assert "lemma:deva NEAR/20 lemma:rāma" in [
        s.instead for s in library.search("deva NEAR/20 rāma")._suggestions
    ]


def test_a_misprint_is_not_suggested(tmp_path):
    library = plain(tmp_path, *["tat tvam asi śvetaketo"] * 3, "tat tbam asi śvetaketo")
    assert library.search('"tat tvam asi"')._suggestions == ()
    assert [one.instead for one in library.search('"tat tbam asi"')._suggestions] == ['"tat tvam asi"']


def test_two_works_with_one_title_are_two_works(library):
    by_author = {row.author: row for row in library.count("rāmaḥ") if row.name == "Vanamālā"}
    assert by_author.keys() == {"Kavi", "Muni", "Kavi; Muni"}
    assert {row.author: row for row in library.count("rāmaḥ", only="vanamala")} == by_author
    first, second = library.count("rāmaḥ", only=["Vanamālā · Kavi", "muni vanamālā"])
    assert (first.likely, second.likely) == (by_author["Kavi"].likely, by_author["Muni"].likely)
    assert first.log_likelihood is not None


def test_the_order_of_dates_puts_likely_hits_first(library):
    grades = [hit.grade for hit in library.search("iti OR asi").hits(0, sort="date")]
    assert grades == sorted(grades) and set(grades) == {"likely", "possible"}


def test_count_gives_each_note_once(library):
    notes = cli("count", "rāmaḥ", "rāmaḥ OR rāmaḥ", "rāmo", "--likely", on=library).err.splitlines()
    assert len(notes) == len(set(notes)) > 0
